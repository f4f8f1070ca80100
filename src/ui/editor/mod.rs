//! The listing editor: its state, and what its keys do.

mod analysis;
mod basic;
mod buffer;
mod completion;
mod document;
mod draw;
mod sending;
#[cfg(test)]
mod tests;
mod viewport;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use crossterm::event::KeyCode;

use super::base::{Action, Field, Input, Notice};
use super::location::Location;
use super::request::{Purpose, Question, Request, Requests, View};
use crate::basic::Hints;
use crate::charset::text_file::{self, Encoding};
use crate::job::SendOptions;
use crate::profile::Profile;
use crate::protocol::Method;
use crate::store::files::{self, Existing};
use crate::store::{Draft, DraftFile, Home};
use analysis::Analysis;
use buffer::Buffer;
use completion::Completion;
use document::Document;

/// At most this much typing is lost when the program is killed outright.
const DRAFT_AFTER: Duration = Duration::from_millis(250);

/// The checks read the whole program, so they wait until the typing pauses for this long.
const CHECK_AFTER: Duration = Duration::from_millis(400);

/// What the editor needs to know of the rest of the program.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub home: &'a Home,
    pub profile: &'a Profile,
    /// How a listing is sent.
    pub options: SendOptions,
    /// A file, and the encoding that the user gave for it.
    pub stated_encoding: Option<&'a (PathBuf, Encoding)>,
}

impl Context<'_> {
    /// How to read the file at `path`.
    fn hints(&self, path: &Path) -> Hints {
        let stated = self.stated_encoding.filter(|(stated, _)| files::is_same(stated, path));
        let encoding = stated.map(|&(_, encoding)| encoding);
        Hints { dialect: self.profile.basic, encoding, ..Hints::default() }
    }
}

pub struct Editor {
    buffer: Buffer,
    document: Document,
    search: Option<Field>,
    completion: Option<Completion>,
    /// The row and column of each jump that was followed, and not yet gone back to.
    followed: Vec<(usize, usize)>,
    /// Only for showing, since it lags behind the typing. `None` if it is to be made at once.
    analysis: Option<Analysis>,
    /// When the analysis is to be made again, if the text has changed since it was made.
    check_at: Option<Instant>,
    /// Rows have come or gone since the analysis, so that its places are wrong.
    have_rows_moved: bool,
    draft_at: Option<Instant>,
    /// The text has changed since the last send began.
    pub is_edited_since_send: bool,
}

impl Default for Editor {
    fn default() -> Self {
        Self::new((Document::untitled(), String::new()))
    }
}

impl Editor {
    fn new((document, text): (Document, String)) -> Self {
        let buffer = Buffer::new(&text);
        Self {
            buffer,
            document,
            search: None,
            completion: None,
            followed: Vec::new(),
            analysis: None,
            check_at: None,
            have_rows_moved: false,
            draft_at: None,
            is_edited_since_send: false,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.buffer.area.is_empty()
    }

    fn is_changed(&self) -> bool {
        self.document.is_changed(&self.buffer.text())
    }

    /// Opens `file`, which need not exist yet. Unsaved changes to it from before come back.
    pub fn open(&mut self, file: &Location, context: &Context<'_>) -> Requests {
        let (path, opened) = (std::path::absolute(&file.path)?, file.open_or_new()?);
        let document = Document::of_opened(&path, &opened, context.hints(&path))?;
        let mut requests = self.replace(document, context.home)?;
        requests.extend(opened.remarks.into_iter().map(Notice::warning).map(Request::AddNotice));
        let mut drafts = context.home.drafts().into_iter();
        let own = drafts.find(|(_, draft)| self.document.is_subject_of(draft, &path));
        if let Some((slot, draft)) = own {
            requests.push(self.restore_draft(slot, draft));
        }
        Ok(requests)
    }

    /// Opens `path` as it is on disk, whatever unsaved changes to it there are.
    pub fn reopen(&mut self, path: &Path, context: &Context<'_>) -> Requests {
        let mut hints = context.hints(path);
        hints.encoding = hints.encoding.or(self.document.encoding());
        self.replace(Document::open(path, hints)?, context.home)
    }

    pub fn open_sample(&mut self, name: &str, text: &str, context: &Context<'_>) -> Requests {
        let hints = Hints { dialect: context.profile.basic, ..Hints::default() };
        self.replace(Document::of_bytes(name, text.as_bytes(), hints)?, context.home)
    }

    /// Puts another document in the editor. Unsaved work on the present one stays as a draft.
    fn replace(&mut self, opened: (Document, String), home: &Home) -> Requests {
        self.save_draft(home)?;
        let mut requests = vec![Request::Show(View::Editor)];
        if self.is_changed() {
            let kept =
                format!("The unsaved {} is kept; Ctrl+B brings it back.", self.document.name());
            requests.push(Request::AddNotice(Notice::info(kept)));
        }
        *self = Self::new(opened);
        Ok(requests)
    }

    pub fn save_as(&mut self, path: &Path, existing: Existing, context: &Context<'_>) -> Requests {
        let remarks =
            self.document.save(&self.buffer.text(), path, existing, context.profile.basic)?;
        self.forget_analysis();
        self.save_draft(context.home)?;
        let lines = [vec![format!("Saved {}", path.display())], remarks].concat();
        Ok(vec![Request::Notify(Notice::info(lines.join("\n")))])
    }

    fn save(&mut self, path: &Path, context: &Context<'_>) -> Requests {
        if !self.document.has_changed_on_disk()? {
            return self.save_as(path, Existing::Replace, context);
        }
        let text = format!("{} has changed on disk since it was read.", self.document.name());
        let question = Question::new(text)
            .answer("Save mine under another name", vec![Request::PickFile(Purpose::Save)])
            .answer("Open it, and keep mine as a draft", vec![Request::Reopen(path.into())])
            .answer("Replace it with mine", vec![Request::SaveAs(path.into(), Existing::Replace)]);
        Ok(vec![Request::Ask(question)])
    }

    /// For the end of the program: keeps unsaved work as a draft, or else in a file that it names.
    pub fn keep_work(&mut self, home: &Home) -> Result<Option<String>> {
        let Err(error) = self.save_draft(home) else { return Ok(None) };
        let name = Path::new(self.document.name()).with_extension("bas");
        let path = files::rescue(&name, self.buffer.text().as_bytes()).ok_or(error)?;
        Ok(Some(format!("The editor's unsaved work is in {}", path.display())))
    }

    pub fn save_draft(&mut self, home: &Home) -> Result<()> {
        self.draft_at = None;
        self.document.save_draft(self.buffer.text(), home)
    }

    /// For the start of the program, while the editor is still empty.
    pub fn restore_newest_draft(&mut self, home: &Home) -> Vec<Request> {
        let newest = home.drafts().into_iter().next();
        Vec::from_iter(newest.map(|(slot, draft)| self.restore_draft(slot, draft)))
    }

    /// The oldest, so that doing it again goes through all the drafts in turn.
    fn restore_oldest_draft(&mut self, home: &Home) -> Requests {
        let Some((slot, draft)) = home.drafts().pop() else {
            bail!("There is no other unsaved work.")
        };
        self.save_draft(home)?;
        Ok(vec![self.restore_draft(slot, draft)])
    }

    fn restore_draft(&mut self, slot: DraftFile, draft: Draft) -> Request {
        *self = Self::new(Document::of_draft(slot, draft));
        Request::AddNotice(Notice::info(format!(
            "The editor has your unsaved {}.",
            self.document.name()
        )))
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.draft_at.into_iter().chain(self.check_at).min()
    }

    pub fn tick(&mut self, now: Instant, home: &Home) -> Result<()> {
        if self.check_at.is_some_and(|at| at <= now) {
            self.forget_analysis();
        }
        if self.draft_at.is_some_and(|at| at <= now) { self.save_draft(home) } else { Ok(()) }
    }

    /// Runs the checks, if they are due.
    pub fn analyse(&mut self, context: &Context<'_>) {
        if self.analysis.is_none() {
            self.analysis = Some(Analysis::new(
                &self.document,
                &self.buffer.text(),
                context.profile,
                context.options,
            ));
        }
    }

    pub fn forget_analysis(&mut self) {
        (self.analysis, self.check_at, self.have_rows_moved) = (None, None, false);
    }

    pub fn handle_input(&mut self, input: Input<'_>, context: &Context<'_>) -> Requests {
        if let Input::Action(action) = input
            && let Some(question) = self.objection(action)
        {
            return Ok(vec![Request::Ask(question.confirmed_by(action))]);
        }
        self.handle_without_asking(input, context)
    }

    pub fn handle_without_asking(&mut self, input: Input<'_>, context: &Context<'_>) -> Requests {
        let before = self.buffer.text();
        let (rows, first) = (self.buffer.area.lines().len(), self.buffer.cursor());
        let mut requests = Ok(Vec::new());
        let is_taken = self.steer_completion(input);
        match (input, &mut self.search) {
            _ if is_taken => {}
            (Input::Action(action), _) => requests = self.handle_action(action, context),
            (Input::Key(key), Some(field)) => {
                let is_next = key.code == KeyCode::Enter;
                if is_next || field.handle_key(key) {
                    requests = Ok(self.find(!is_next));
                }
            }
            (Input::Paste(text), Some(field)) => {
                field.paste(text);
                requests = Ok(self.find(true));
            }
            (Input::Key(key), None) => self.buffer.handle_key(key),
            (Input::Paste(text), None) => self.buffer.paste(text),
        }
        let after = self.buffer.text();
        let inserts = matches!(
            input,
            Input::Key(_) | Input::Paste(_) | Input::Action(Action::Paste | Action::Redo)
        );
        // A text that vonal could save but never open again.
        if inserts
            && let Err(why) = text_file::check_size(after.as_bytes())
            && text_file::check_size(before.as_bytes()).is_ok()
        {
            self.buffer.undo_until(&before);
            bail!("Nothing was added, because with it {why}.");
        }
        if after != before {
            self.is_edited_since_send = true;
            self.check_at = Some(Instant::now() + CHECK_AFTER);
            self.draft_at.get_or_insert(Instant::now() + DRAFT_AFTER);
        }
        let added = self.buffer.area.lines().len() as isize - rows as isize;
        if added != 0 {
            self.move_rows(first.min(self.buffer.cursor()), added);
        }
        if matches!(input, Input::Paste(_)) {
            self.forget_analysis();
        }
        requests
    }

    /// Takes note that rows were `added` at the place `from`, or else removed.
    fn move_rows(&mut self, from: (usize, usize), added: isize) {
        self.have_rows_moved = self.check_at.is_some();
        for (row, _) in self.followed.iter_mut().filter(|place| **place >= from) {
            *row = row.saturating_add_signed(added).max(from.0);
        }
    }

    /// Says whether `input` was for the candidates on show. Any other input closes them.
    fn steer_completion(&mut self, input: Input<'_>) -> bool {
        let Some(mut completion) = self.completion.take() else { return false };
        let step = match input {
            Input::Action(Action::Complete) => 1,
            Input::Key(key) if key.code == KeyCode::BackTab => -1,
            Input::Action(Action::Close) => {
                completion.withdraw(&mut self.buffer);
                return true;
            }
            _ => return false,
        };
        completion.step(step, &mut self.buffer);
        self.completion = Some(completion);
        true
    }

    /// Why the user may not want `action` after all.
    fn objection(&self, action: Action) -> Option<Question> {
        let (text, label) = match action {
            _ if !self.is_changed() => return None,
            Action::New => ("This drops the unsaved changes", "Drop them"),
            Action::SendListing | Action::SendAndRun => (self.document.caution()?, "Send it"),
            Action::Save | Action::SaveAs => (self.document.caution()?, "Save it"),
            _ => return None,
        };
        Some(Question::new(format!("{text}.")).answer(label, vec![Request::EditAnyway(action)]))
    }

    fn handle_action(&mut self, action: Action, context: &Context<'_>) -> Requests {
        self.buffer.withdraw_offer();
        let area = &mut self.buffer.area;
        match action {
            Action::Close if self.search.take().is_some() => return Ok(self.find(true)),
            Action::Close => return Ok(vec![Request::GoBack]),
            Action::Up => self.buffer.scroll(-3, false),
            Action::Down => self.buffer.scroll(3, false),
            Action::SelectAll => area.select_all(),
            Action::Copy => area.copy(),
            Action::Cut => _ = area.cut(),
            Action::Paste => _ = area.paste(),
            Action::Undo => self.buffer.undo(),
            Action::Redo => self.buffer.redo(),
            Action::Find if self.search.is_some() => return Ok(self.find(false)),
            Action::Find => self.search = Some(Field::default()),
            Action::NextProblem => return Ok(self.go_to_next_problem(context)),
            Action::Complete if self.search.is_none() => return Ok(self.complete(context)),
            Action::FollowJump => return Ok(self.follow_jump(context)),
            Action::BackToJump => return Ok(self.go_back_to_jump()),
            Action::Renumber => self.renumber(context)?,
            Action::AutoNumber => {
                self.buffer.numbers_lines = !self.buffer.numbers_lines;
                let state = if self.buffer.numbers_lines { "on" } else { "off" };
                return Ok(vec![Request::Notify(Notice::info(format!(
                    "Automatic line numbers are {state}."
                )))]);
            }
            Action::New => {
                self.document.discard_changes(self.buffer.text());
                self.replace((Document::untitled(), String::new()), context.home)?;
                return Ok(vec![Request::ClearNotice]);
            }
            Action::RestoreDraft => return self.restore_oldest_draft(context.home),
            Action::Open => return Ok(vec![Request::PickFile(Purpose::Open)]),
            Action::Save if let Some(path) = self.document.path().map(Path::to_owned) => {
                return self.save(&path, context);
            }
            Action::Save | Action::SaveAs => {
                let suggestion = self.document.suggested_path();
                return Ok(vec![
                    suggestion.map_or(Request::PickFile(Purpose::Save), Request::PickName),
                ]);
            }
            Action::SendListing => {
                return match self.buffer.selected_lines() {
                    Some(lines) => self.send_part("the selection", lines, context),
                    None => self.send_all(context.options, context),
                };
            }
            Action::SendAndRun => {
                let options =
                    SendOptions { method: Method::Program, run: true, ..SendOptions::default() };
                return self.send_all(options, context);
            }
            Action::SendLine => {
                return self.send_part("the line", self.buffer.current_line().to_owned(), context);
            }
            _ => {}
        }
        Ok(Vec::new())
    }

    /// Moves to the next match of the search, or stays on one if it `may_stay`.
    fn find(&mut self, may_stay: bool) -> Vec<Request> {
        let text = self.search.as_ref().map_or("", Field::text);
        if self.buffer.find(text, may_stay) || text.is_empty() {
            vec![Request::ClearNotice]
        } else {
            vec![Request::Notify(Notice::warning(format!("`{text}` is not in the listing.")))]
        }
    }
}
