//! Choosing a file: typing narrows the list, and a path may be typed whole. A disk image or an
//! archive is walked into like a folder.

mod cursor;
mod draw;
mod items;
mod preview;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use anyhow::bail;

use super::base::keys::Scope;
use super::base::widgets::{cycled, moved};
use super::base::{Action, Field, Input, Notice};
use super::location::{Location, container_at, has_one_program};
use super::request::{Purpose, Question, Request, Requests, View};
use crate::basic::Dialect;
use crate::basic::samples::samples;
use crate::container::Container;
use crate::job::SendOptions;
use crate::protocol::Method;
use crate::store::files::{self, Existing};
use items::{Item, ItemKind};
use preview::CachedPreview;

const PAGE: isize = 10;
const NOTES_SHOWN: usize = 3;

impl Purpose {
    const fn title(self) -> &'static str {
        match self {
            Self::Send => "Send a file",
            Self::Receive => "Receive into a file or a folder",
            Self::Serve => "Serve a folder of programs",
            Self::Open => "Open a listing or a program",
            Self::Save => "Save as .bas, .cas or .prg",
            Self::Rescue => "Save what was received elsewhere",
            Self::Window(_) => "Save the window's text",
        }
    }

    const fn writes(self) -> bool {
        matches!(self, Self::Receive | Self::Save | Self::Rescue | Self::Window(_))
    }

    const fn is_transfer(self) -> bool {
        matches!(self, Self::Send | Self::Receive)
    }
}

/// Opens `file` in the editor, or lets the user choose if it is a container that leaves a choice.
pub fn open_or_pick(file: Location) -> Requests {
    let is_choice = file.entry.is_none()
        && container_at(&file.path)?.is_some_and(|container| !has_one_program(&container));
    if !is_choice {
        return Ok(vec![Request::Open(file)]);
    }
    Ok(vec![
        Request::Show(View::Editor),
        Request::RememberFolder(file.path.canonicalize()?),
        Request::PickFile(Purpose::Open),
    ])
}

pub struct Picker {
    purpose: Purpose,
    /// The BASIC whose samples are offered.
    dialect: Option<Dialect>,
    options: SendOptions,
    /// The folder that is shown, or the file of the container.
    folder: PathBuf,
    container: Option<Container>,
    items: Vec<Item>,
    name: Field,
    /// Among the items that match the name. `None` takes the name as it is typed.
    chosen: Option<usize>,
    /// The files to send as one batch, from whatever folders.
    marked: Vec<Location>,
    cached: Option<CachedPreview>,
}

impl Picker {
    /// With `samples_first`, the samples stand above the files of `folder`, where they cannot be missed.
    pub fn new(
        purpose: Purpose,
        folder: PathBuf,
        options: SendOptions,
        dialect: Option<Dialect>,
        samples_first: bool,
    ) -> Self {
        let mut picker = Self {
            purpose,
            dialect,
            options,
            folder: PathBuf::new(),
            container: None,
            items: Vec::new(),
            name: Field::default(),
            chosen: None,
            marked: Vec::new(),
            cached: None,
        };
        if folder.is_file() {
            match container_at(&folder).ok().flatten().filter(|_| !purpose.writes()) {
                Some(container) => picker.go_to(folder, Some(container)),
                None => picker.go_to(folder.parent().unwrap_or(&folder).into(), None),
            }
        } else {
            picker.go_to(folder, None);
        }
        if samples_first {
            picker.items.sort_by_key(|item| !matches!(item.kind, ItemKind::Sample { .. }));
            picker.choose_first();
        }
        picker
    }

    /// For saving, with `path` as the answer that Enter gives.
    pub fn suggesting(path: &Path) -> Self {
        let folder = path.parent().unwrap_or(path).into();
        let picker = Self::new(Purpose::Save, folder, SendOptions::default(), None, false);
        Self { name: Field::new(&files::name_of(path)), ..picker }
    }

    /// What is wrong with the container that is shown, whose sound files can still be chosen.
    pub fn damage(&self) -> Option<Notice> {
        let mut lines = files::damage(&files::name_of(&self.folder), self.container.as_ref()?);
        lines.truncate(NOTES_SHOWN);
        (!lines.is_empty()).then(|| Notice::warning(lines.join("\n")))
    }

    pub fn scopes(&self) -> Vec<Scope> {
        [Scope::Picker]
            .into_iter()
            .chain(self.purpose.is_transfer().then_some(Scope::Method))
            .chain((self.purpose == Purpose::Send).then_some(Scope::Sending))
            .collect()
    }

    fn go_to(&mut self, folder: PathBuf, container: Option<Container>) {
        self.items = [Item::whole()].into_iter().chain(Item::above(&folder)).collect();
        match &container {
            Some(container) => self.items.extend(items::of_container(container)),
            None => self.items.extend(items::of_folder(&folder)),
        }
        if self.purpose == Purpose::Open && container.is_none() {
            self.items.extend(samples(self.dialect).map(Item::sample));
        }
        self.folder = folder;
        self.container = container;
        self.cached = None;
        self.name = Field::default();
        self.choose_first();
    }

    pub fn handle_input(&mut self, input: Input<'_>) -> Requests {
        match input {
            // Leaving the picker on purpose is the one way to give up a file that could not be written.
            Input::Action(Action::Close) if self.purpose == Purpose::Rescue => {
                return Ok(vec![Request::DropUnsaved, Request::CloseDialog]);
            }
            Input::Action(Action::Close) => return Ok(vec![Request::CloseDialog]),
            Input::Action(Action::Accept) => return self.accept(),
            Input::Action(Action::Next) => self.next_method(),
            Input::Action(Action::Run) => self.options.run ^= self.purpose == Purpose::Send,
            Input::Action(Action::Verify) => self.options.verify ^= self.purpose == Purpose::Send,
            Input::Action(Action::Toggle) if self.purpose == Purpose::Send => self.mark(),
            Input::Action(Action::Up) => self.step(-1),
            Input::Action(Action::Down) => self.step(1),
            Input::Action(Action::PageUp) => self.step(-PAGE),
            Input::Action(Action::PageDown) => self.step(PAGE),
            Input::Key(key) if self.name.handle_key(key) => self.choose_first(),
            Input::Paste(text) => {
                self.name.paste(text);
                self.choose_first();
            }
            _ => {}
        }
        Ok(Vec::new())
    }

    /// Whether a container may go as the file that it is.
    fn sends_verbatim(&self) -> bool {
        self.purpose == Purpose::Send && self.options.method.is_verbatim()
    }

    /// Whether the folder that is shown can be the answer.
    fn takes_folder(&self) -> bool {
        self.purpose == Purpose::Serve
            || (self.purpose == Purpose::Receive && self.options.method.is_batch())
    }

    /// Where `item` is, if it is a file.
    fn location_of(&self, item: &Item) -> Option<Location> {
        match &item.kind {
            ItemKind::Path(path) if item.size.is_some() => Some(path.clone().into()),
            ItemKind::Entry { .. } => {
                Some(Location { path: self.folder.clone(), entry: Some(item.name.clone()) })
            }
            ItemKind::Path(_) | ItemKind::Whole | ItemKind::Sample { .. } => None,
        }
    }

    /// Marks the file at the cursor, or takes its mark off, and goes on to the next.
    fn mark(&mut self) {
        if let Some(file) = self.chosen.and_then(|at| self.location_of(self.matching().nth(at)?)) {
            match self.marked.iter().position(|marked| *marked == file) {
                Some(at) => _ = self.marked.remove(at),
                None => self.marked.push(file),
            }
        }
        self.step(1);
    }

    /// The row for the whole container comes and goes with the method, and the cursor stays put.
    fn next_method(&mut self) {
        let before = self.matching().count();
        self.options.method = cycled(&Method::ALL, &self.options.method, 1);
        let after = self.matching().count();
        match self.chosen.map(|at| (at + after).checked_sub(before)) {
            Some(None) => self.choose_first(),
            moved => self.chosen = moved.flatten(),
        }
    }

    fn matching(&self) -> impl Iterator<Item = &Item> {
        let typed = self.name.text().to_lowercase();
        let shows_hidden = typed.starts_with('.');
        let shows_whole =
            self.takes_folder() || (self.container.is_some() && self.sends_verbatim());
        self.items.iter().filter(move |item| {
            item.name.to_lowercase().contains(&typed)
                && (shows_hidden || !item.is_hidden())
                && (shows_whole || !matches!(item.kind, ItemKind::Whole))
        })
    }

    fn choose_first(&mut self) {
        let exact = self.matching().position(|item| item.name == self.name.text());
        let first = self.matching().position(|item| item.name != "..");
        self.chosen = exact.or(first).filter(|_| !self.purpose.writes());
    }

    fn step(&mut self, step: isize) {
        let count = self.matching().count();
        self.chosen = (count > 0).then(|| self.chosen.map_or(0, |at| moved(at, step, count)));
    }

    fn accept(&mut self) -> Requests {
        let typed = self.name.text().trim();
        let Some(item) = self.chosen.and_then(|at| self.matching().nth(at)) else {
            return self.accept_typed(&self.path_of(typed));
        };
        match item.kind.clone() {
            ItemKind::Sample { name, text } => Ok(vec![
                Request::ClearNotice,
                Request::OpenSample { name: name.into(), text },
                Request::CloseDialog,
            ]),
            ItemKind::Whole => self.take(self.folder.clone().into()),
            ItemKind::Entry { .. } => {
                self.take(Location { path: self.folder.clone(), entry: Some(item.name.clone()) })
            }
            ItemKind::Path(path) => self.accept_path(path, item.name == typed),
        }
    }

    fn path_of(&self, typed: &str) -> PathBuf {
        let in_home = || Some(std::env::home_dir()?.join(typed.strip_prefix("~/")?));
        // The system knows no way up from inside a file.
        let outside = || {
            let rest = Path::new(typed).strip_prefix("..").ok()?;
            Some(self.folder.parent().filter(|_| self.container.is_some())?.join(rest))
        };
        in_home().or_else(outside).unwrap_or_else(|| self.folder.join(typed))
    }

    fn accept_typed(&mut self, path: &Path) -> Requests {
        match Location::of_path(path) {
            _ if self.purpose.writes() => self.accept_path(path.into(), true),
            Location { path, entry: None } => self.accept_path(path, true),
            Location { .. } if self.purpose == Purpose::Serve => {
                bail!("There is no folder {}.", path.display())
            }
            inside => self.take(inside),
        }
    }

    /// A container whose whole name `is_typed` is taken at once, unless that leaves a choice.
    fn accept_path(&mut self, path: PathBuf, is_typed: bool) -> Requests {
        if self.takes_folder() && path == self.folder {
            return self.take(path.into());
        } else if path.is_dir() {
            return self.walk_into(path, None);
        } else if !self.marked.is_empty() {
            return self.take(path.into());
        }
        files::check_regular(&path)?;
        let container = match self.purpose {
            Purpose::Receive | Purpose::Save | Purpose::Rescue | Purpose::Window(_) => None,
            // Even a damaged container can be sent as it is.
            _ if self.sends_verbatim() => container_at(&path).ok().flatten().filter(|_| !is_typed),
            Purpose::Serve => container_at(&path)?,
            Purpose::Send | Purpose::Open => {
                container_at(&path)?.filter(|container| !(is_typed && has_one_program(container)))
            }
        };
        match container {
            Some(container) => self.walk_into(path, Some(container)),
            None => self.take(path.into()),
        }
    }

    fn walk_into(&mut self, path: PathBuf, container: Option<Container>) -> Requests {
        let left = self.container.is_some().then(|| self.folder.clone());
        self.go_to(path.canonicalize().unwrap_or(path), container);
        // Someone who looks through a folder of archives goes on from the last one.
        let is_left =
            |item: &Item| matches!(&item.kind, ItemKind::Path(path) if Some(path) == left.as_ref());
        let at = self.matching().position(is_left);
        self.chosen = at.or(self.chosen);
        Ok(vec![self.damage().map_or(Request::ClearNotice, Request::Notify)])
    }

    fn take(&self, file: Location) -> Requests {
        if self.purpose == Purpose::Save {
            files::check_no_container(&file.path)?;
        }
        if self.purpose.writes() && !file.path.is_dir() && file.path.symlink_metadata().is_ok() {
            let question = Question::new(format!("That file exists: {}", file.path.display()))
                .answer("Replace it", self.requests_for(file, Existing::Replace)?);
            return Ok(vec![Request::Ask(question)]);
        }
        self.requests_for(file, Existing::Keep)
    }

    fn requests_for(&self, file: Location, existing: Existing) -> Requests {
        let path = file.path.clone();
        let folder = match file.entry {
            Some(_) => path.clone(),
            None if path.is_dir() => path.clone(),
            None => path.parent().unwrap_or(&self.folder).to_owned(),
        };
        let request = match self.purpose {
            Purpose::Send if self.marked.is_empty() => Request::SendFiles(vec![file], self.options),
            Purpose::Send => Request::SendFiles(self.marked.clone(), self.options),
            Purpose::Receive => Request::Receive(path, existing, self.options.method),
            Purpose::Serve if path == self.folder || path.is_file() => {
                return Ok(vec![
                    Request::ClearNotice,
                    Request::RememberFolder(self.folder.clone()),
                    Request::Serve(self.folder.clone()),
                    Request::ShowServer,
                    Request::CloseDialog,
                ]);
            }
            Purpose::Serve => bail!("There is no folder {}.", path.display()),
            Purpose::Open => Request::Open(file),
            Purpose::Save => Request::SaveAs(path, existing),
            Purpose::Rescue => Request::Rescue(path, existing),
            Purpose::Window(id) => Request::SaveWindow(id, path, existing),
        };
        Ok(vec![
            Request::ClearNotice,
            request,
            Request::RememberFolder(folder),
            Request::CloseDialog,
        ])
    }
}
