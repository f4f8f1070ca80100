//! What the editor's text is the text of. A document knows where it came from, and saves itself.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

use super::buffer::joined;
use crate::basic::{
    Content, Diagnostic, Dialect, Form, Hints, Keywords, Program, Severity, Source,
};
use crate::charset::text_file::Encoding;
use crate::job::remarks;
use crate::store::files::{self, Existing, Opened};
use crate::store::{Draft, DraftFile, FileForm, Fingerprint, Home, Links, write_keeping_old};
use crate::ui::location::Location;

/// Everything about the editor's text but the text itself, which its methods are given.
#[derive(Default)]
pub struct Document {
    name: String,
    /// The file that Save writes without asking for a name.
    origin: Option<Origin>,
    /// The container that it was taken from, with the fingerprint of the file inside. It is never
    /// written.
    container: Option<Origin>,
    /// The text as it was opened or last saved. `None` for work restored from a draft.
    clean: Option<String>,
    /// The file as it was last read or written, byte for byte.
    file_bytes: Option<Vec<u8>>,
    form: FileForm,
    /// The encoding that the user gave for the file.
    encoding: Option<Encoding>,
    /// The binary file that the clean text is the listing of.
    program: Option<Program>,
    /// A draft's autorun flag, for a text that has no line to say so.
    autorun: bool,
    /// The document's own BASIC, for when the profile has none.
    dialect: Option<Dialect>,
    /// What of the original program is not in the text.
    caution: Option<String>,
    notes: Vec<Diagnostic>,
    slot: Option<DraftFile>,
}

/// A document's file.
struct Origin {
    path: PathBuf,
    /// What it held when it was last read or written. `None` after a draft that does not say.
    held: Option<Fingerprint>,
}

/// What `path` holds, which is nothing if there is no such file yet.
fn contents(path: &Path) -> Result<Vec<u8>> {
    if path.try_exists().is_ok_and(|exists| !exists) {
        Ok(Vec::new())
    } else {
        files::read_regular(path)
    }
}

impl Document {
    pub fn untitled() -> Self {
        Self { name: "untitled.bas".into(), clean: Some(String::new()), ..Self::default() }
    }

    /// The document at `path`, which need not exist yet, and its text.
    pub fn open(path: &Path, hints: Hints) -> Result<(Self, String)> {
        Self::of_opened(path, &Location::from(path.to_owned()).open_or_new()?, hints)
    }

    /// The document that was read from the file or the container at `path`, and its text.
    pub fn of_opened(path: &Path, opened: &Opened, hints: Hints) -> Result<(Self, String)> {
        let name = files::name_of(opened.name.as_ref());
        let (mut document, text) = Self::of_bytes(&name, &opened.bytes, hints)?;
        let origin = Origin { path: path.to_owned(), held: Some(Fingerprint::of(&opened.bytes)) };
        if opened.is_inside {
            document.container = Some(origin);
        } else {
            // Saving must not put a listing in the place of the whole program.
            document.origin = document.caution.is_none().then_some(origin);
        }
        Ok((document, text))
    }

    /// A document that has no file, and its text.
    pub fn of_bytes(name: &str, bytes: &[u8], hints: Hints) -> Result<(Self, String)> {
        let source = Source::open(name, bytes, hints).map_err(|why| anyhow!(why.about(name)))?;
        let program = match &source.content {
            Content::Program(program) if !program.is_basic() => {
                bail!("{name} is machine code, with no BASIC to edit")
            }
            Content::Program(program) => Some(program.clone()),
            Content::Text(..) => None,
        };
        let flaw = program.as_ref().and_then(|program| program.losses().next());
        let text = source.text();
        let document = Self {
            name: name.to_owned(),
            clean: Some(joined(text.lines())),
            file_bytes: Some(bytes.to_vec()).filter(|bytes| !bytes.is_empty()),
            form: FileForm::of_file(name, bytes, &source),
            encoding: hints.encoding,
            program,
            dialect: source.dialect,
            caution: flaw.map(|flaw| {
                format!("In {name}, {flaw}. The edited listing is not that whole program")
            }),
            notes: source.notes().to_vec(),
            ..Self::default()
        };
        Ok((document, text))
    }

    /// Unsaved work from an earlier run, and its text.
    pub fn of_draft(slot: DraftFile, draft: Draft) -> (Self, String) {
        let encoding = draft.encoding.as_ref().and_then(|name| name.parse().ok());
        let Draft { name, path, dialect, caution, held, autorun, container, text, .. } = draft;
        let note =
            Diagnostic::new(Severity::Note, "this is unsaved work from before; Ctrl+N drops it");
        let hints = Hints { dialect, encoding, ..Hints::default() };
        let on_disk = path.as_ref().and_then(|path| Some(Self::open(path, hints).ok()?.0));
        let document = Self {
            form: on_disk.as_ref().map_or(FileForm::of_name(&name), |file| file.form),
            autorun: autorun
                .or_else(|| Some(on_disk.as_ref()?.program.as_ref()?.autorun()))
                .unwrap_or(false),
            file_bytes: on_disk.and_then(|file| file.file_bytes),
            name,
            encoding,
            origin: path.map(|path| Origin { path, held }),
            container: container.map(|path| Origin { path, held }),
            dialect,
            caution,
            notes: vec![note],
            slot: Some(slot),
            ..Self::default()
        };
        (document, text)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn path(&self) -> Option<&Path> {
        self.origin.as_ref().map(|origin| &*origin.path)
    }

    pub fn encoding(&self) -> Option<Encoding> {
        self.encoding
    }

    /// Whether `draft` is unsaved work on this document.
    pub fn is_subject_of(&self, draft: &Draft, path: &Path) -> bool {
        match &self.container {
            None => draft.path.as_ref().is_some_and(|other| files::is_same(other, path)),
            Some(Origin { path, held }) => {
                draft.container.as_ref().is_some_and(|other| files::is_same(other, path))
                    && (&draft.name, draft.held) == (&self.name, *held)
            }
        }
    }

    /// Where to save a document that came from a container: beside it, under its own name.
    pub fn suggested_path(&self) -> Option<PathBuf> {
        let container = &self.container.as_ref()?.path;
        // A .p00 may go by the very name of the program in it.
        let is_taken = files::name_of(container).eq_ignore_ascii_case(&self.name);
        Some(container.with_file_name([if is_taken { "edited-" } else { "" }, &self.name].concat()))
    }

    pub fn caution(&self) -> Option<&str> {
        self.caution.as_deref()
    }

    /// Whether `text` stands for a binary file that has no lines to list.
    pub fn is_unlisted(&self, text: &str) -> bool {
        self.program.is_some() && text.is_empty() && !self.is_changed(text)
    }

    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    pub fn is_changed(&self, text: &str) -> bool {
        self.clean.as_deref() != Some(text)
    }

    /// Counts `text` as needing no saving, so that no draft keeps it.
    pub fn discard_changes(&mut self, text: String) {
        self.clean = Some(text);
    }

    pub fn dialect(&self, of_profile: Option<Dialect>) -> Option<Dialect> {
        of_profile.or(self.dialect)
    }

    /// The program to send or save. Until its listing is changed, that is the very file opened.
    pub fn source(&self, text: &str, of_profile: Option<Dialect>) -> Result<Source, Diagnostic> {
        match self.program.clone().filter(|_| !self.is_changed(text)) {
            Some(program) => Source::of_program(program, of_profile),
            None => {
                let hints = Hints { dialect: self.dialect(of_profile), ..Hints::default() };
                Ok(Source::of_text(text.to_owned(), hints))
            }
        }
    }

    /// Whether saving would erase something that was put in the file after it was read.
    pub fn has_changed_on_disk(&self) -> Result<bool> {
        let Some(Origin { path, held: Some(held) }) = &self.origin else { return Ok(false) };
        let bytes = contents(path)?;
        Ok(!bytes.is_empty() && Fingerprint::of(&bytes) != *held)
    }

    /// Writes `text` to `path`, which becomes the document's file. Gives what the user should know.
    pub fn save(
        &mut self,
        text: &str,
        path: &Path,
        existing: Existing,
        of_profile: Option<Dialect>,
    ) -> Result<Vec<String>> {
        let name = files::name_of(path);
        let is_own = self.path().is_some_and(|own| files::is_same(own, path));
        let keeps_form = is_own || path.extension().is_none();
        let form = if keeps_form { self.form } else { FileForm::of_name(&name) };
        let (bytes, remark) = self.to_bytes(text, form, of_profile)?;
        files::check_regular(path)?;
        files::check_no_container(path)?;
        // Where nothing tells whether the file has changed, what it holds is kept.
        let is_unknown = is_own && self.origin.as_ref().is_some_and(|origin| origin.held.is_none());
        let old = if is_unknown && existing == Existing::Replace {
            write_keeping_old(path, &bytes, Links::Follow)?
        } else {
            files::write(path, &bytes, existing).map(|()| None)?
        };
        let backup = old.map(|old| format!("What it held before is in {}.", files::name_of(&old)));
        // The stated encoding was that of the bytes that have just been replaced.
        self.encoding.take_if(|_| form != self.form || remark.is_some());
        if self.is_changed(text) {
            self.program = None;
            self.caution = None;
            self.notes.clear();
        }
        let origin = Origin { path: path.to_owned(), held: Some(Fingerprint::of(&bytes)) };
        self.origin = self.caution.is_none().then_some(origin);
        self.container = None;
        self.name = name;
        self.form = form;
        self.clean = Some(text.to_owned());
        self.file_bytes = Some(bytes);
        Ok(remark.into_iter().chain(backup).collect())
    }

    /// The file as it would be saved. Until its listing is changed, that is the very file opened.
    pub fn file(&self, text: &str, of_profile: Option<Dialect>) -> Result<Vec<u8>> {
        Ok(self.to_bytes(text, self.form, of_profile)?.0)
    }

    fn to_bytes(
        &self,
        text: &str,
        form: FileForm,
        of_profile: Option<Dialect>,
    ) -> Result<(Vec<u8>, Option<String>)> {
        let form = match (form, &self.file_bytes) {
            (_, Some(bytes)) if form == self.form && !self.is_changed(text) => {
                return Ok((bytes.clone(), None));
            }
            (FileForm::Text(form), _) => return Ok(form.write(text)),
            (FileForm::Program(form), _) => form,
        };
        let source = self.source(text, of_profile)?;
        remarks(&self.name, &source.diagnostics())?;
        let Some(program) = source.program() else {
            bail!("This profile has no BASIC that vonal can tokenise; save it as .bas")
        };
        let autorun = program.autorun() || self.autorun;
        let bytes = form.write(&program.with_autorun(autorun), Keywords::Small);
        let mut bytes = bytes.map_err(|why| anyhow!(why))?;
        if (form, self.form) == (Form::Cas, FileForm::Program(Form::Cas)) {
            FileForm::copy_flags(self.file_bytes.as_deref().unwrap_or_default(), &mut bytes);
        }
        Ok((bytes, None))
    }

    /// Makes the draft on disk match `text`: there is one while there are unsaved changes.
    pub fn save_draft(&mut self, text: String, home: &Home) -> Result<()> {
        if !self.is_changed(&text) {
            if let Some(slot) = self.slot.take() {
                slot.clear();
            }
            return Ok(());
        }
        let draft = Draft {
            name: self.name.clone(),
            path: self.path().map(Path::to_owned),
            dialect: self.dialect,
            caution: self.caution.clone(),
            held: self.origin.as_ref().or(self.container.as_ref()).and_then(|origin| origin.held),
            container: self.container.as_ref().map(|container| container.path.clone()),
            autorun: Some(self.autorun),
            encoding: self.encoding.map(|encoding| encoding.to_string()),
            text,
            ..Draft::default()
        };
        let claimed = self.slot.take().map_or_else(|| home.new_draft(), Ok);
        claimed.and_then(|claimed| self.slot.insert(claimed).write(&draft)).map_err(|error| {
            anyhow!("The editor's unsaved work cannot be kept, so save it yourself: {error:#}")
        })
    }
}
