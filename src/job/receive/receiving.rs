use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Error, Result, anyhow, bail};

use super::contents::Contents;
use super::{BrokenBatch, NotReceived, ReceiveError, Unsaved};
use crate::agent::{self, Context, Target};
use crate::basic::{Form, Program};
use crate::job::inbox::{Inbox, SavedFile};
use crate::job::send::check_method;
use crate::job::{Cause, Doubt, Failure, Job, Outcome, Partial, Remark, Work, keep_partial};
use crate::profile::Profile;
use crate::protocol::text::{self, End, Ending};
use crate::protocol::{Arriving, Batch, Method, Prompt, raw, xmodem};
use crate::store::files::{self, Existing};
use crate::wire::Check;

/// A file or a batch about to come from a machine, for the screen and the command line alike.
#[derive(Clone, Debug)]
pub struct Receiving {
    pub path: PathBuf,
    pub method: Method,
    plan: Plan,
    existing: Existing,
    profile: Profile,
    inbox: Inbox,
}

#[derive(Clone, Debug)]
enum Plan {
    Text,
    Program(Arc<dyn Target>),
    Xmodem,
    Batch(Batch),
    Raw,
}

/// What came over the line.
#[derive(Clone, Debug)]
pub enum Arrival {
    /// In the machine's bytes.
    Text(Vec<u8>, End),
    Program(Program, Check),
    Padded(Vec<u8>, Check),
    Raw(Vec<u8>),
    /// Its files were saved as they came.
    Batch,
}

#[derive(Debug)]
pub struct Received {
    /// The one that the user named is the first.
    pub files: Vec<SavedFile>,
    /// Whether that is a listing or a BASIC program, which the editor can show.
    pub is_listing: bool,
    pub remarks: Vec<Remark>,
    /// Why the batch broke off after that file.
    pub trouble: Option<Error>,
}

impl Receiving {
    /// Fails if `path` could not be written afterwards. A folder takes a batch.
    pub fn prepare(
        path: &Path,
        existing: Existing,
        method: Method,
        profile: &Profile,
    ) -> Result<Self> {
        let inbox = if !files::names_folder(path) {
            // Only a method for any file can bring a disk image or an archive.
            if !method.is_verbatim() {
                files::check_no_container(path)?;
            }
            files::check_writable(path, existing)?;
            Inbox::of_file(path, existing)
        } else if method.is_batch() {
            files::prepare_folder(path)?;
            Inbox::of_folder(path)
        } else {
            bail!(ReceiveError::NoNames(path.into(), method));
        };
        let method = check_method(method, profile)?;
        if let Some(dialect) = profile.basic.filter(|_| !method.is_verbatim()) {
            Form::of(&path.to_string_lossy()).suits(dialect).map_err(|why| anyhow!(why))?;
        }
        let plan = match method {
            Method::Text | Method::Keys => Plan::Text,
            Method::Program => Plan::Program(profile.target()?),
            Method::Xmodem | Method::Xmodem1k => Plan::Xmodem,
            Method::Ymodem => Plan::Batch(Batch::Ymodem),
            Method::Zmodem => Plan::Batch(Batch::Zmodem),
            Method::Kermit => Plan::Batch(Batch::Kermit),
            Method::Raw => Plan::Raw,
        };
        Ok(Self { path: path.to_owned(), method, plan, existing, profile: profile.clone(), inbox })
    }

    /// What arrives goes into `data` first.
    async fn run(mut self, cx: &Context, data: &mut Vec<u8>) -> Result<Arrival, Cause> {
        let (wire, reporter) = (&cx.wire, &cx.reporter.map(agent::Event::Protocol));
        let (profile, silence) = (&self.profile, self.profile.silence());
        Ok(match &self.plan {
            Plan::Program(target) => {
                let (program, check) = agent::save(cx, &**target, data).await?;
                Arrival::Program(program, check)
            }
            Plan::Text => {
                let trailers = profile.trailers.iter().map(|text| profile.bytes_of(text)).collect();
                let (charset, mark) = (profile.full_charset(), profile.bytes_of(&profile.end_mark));
                let fill = (0..=u8::MAX).filter(|&byte| charset.is_fill(byte)).collect();
                let prompt = profile.list_command().map_or(Prompt::Text, Prompt::List);
                let ending = Ending { trailers, mark, silence, fill };
                let end = text::receive(wire, reporter, prompt, &ending, data).await?;
                Arrival::Text(std::mem::take(data), end)
            }
            Plan::Batch(batch) => {
                wire.set_char_delay(profile.pacing.char_delay());
                let (inbox, mut file) = (&mut self.inbox, Arriving::default());
                let result = batch.receive(wire, reporter, inbox, &mut file).await;
                inbox.set_broken(file.name);
                *data = file.data;
                result.map(|()| Arrival::Batch)?
            }
            Plan::Xmodem => {
                wire.set_char_delay(profile.pacing.char_delay());
                let check = xmodem::receive(wire, reporter, data).await?;
                Arrival::Padded(std::mem::take(data), check)
            }
            Plan::Raw => {
                raw::receive(wire, reporter, silence, data).await?;
                Arrival::Raw(std::mem::take(data))
            }
        })
    }

    /// Keeps what did arrive beside the file, and says why that was not received.
    fn broken_off(&self, failure: Failure) -> Error {
        let part = failure.part.clone();
        let mut contents = Contents::new(&self.path, part.clone());
        match self.plan {
            Plan::Text => _ = contents.read_text(&self.profile, None),
            Plan::Xmodem => contents.unpad(),
            _ => {}
        }
        self.refused(
            if contents.bytes.is_empty() { &part } else { &contents.bytes },
            failure.into(),
        )
    }

    fn refused(&self, bytes: &[u8], why: Error) -> Error {
        keep_partial(&self.path, bytes, why.context(NotReceived::File(self.path.clone())))
    }

    /// A file that the user named is received once it is whole, whatever becomes of those after it.
    fn conclude_batch(&self, failure: Option<Failure>) -> Result<Received> {
        let trouble = failure.map(|failure| self.batch_broken_off(failure));
        let with_saved = |error| match self.inbox.saved() {
            saved if saved.is_empty() => error,
            saved => BrokenBatch { error, saved }.into(),
        };
        let Some((bytes, check)) = self.inbox.first() else {
            let (files, remarks) = (self.inbox.saved(), Vec::new());
            let received = Received { files, is_listing: false, remarks, trouble: None };
            return trouble.map(with_saved).map_or(Ok(received), Err);
        };
        let mut contents = Contents::new(&self.path, bytes);
        // A protocol that announces lengths can say that a file really is empty.
        if contents.bytes.is_empty() {
            contents.doubt(Doubt::EmptyFile).map_err(|why| with_saved(self.refused(&[], why)))?;
        }
        Ok(Received { trouble, ..self.save(contents, check)? })
    }

    fn batch_broken_off(&self, failure: Failure) -> Error {
        let (part, error) = (failure.part.clone(), Error::new(failure));
        let Some(path) = self.inbox.broken() else {
            let has_any = self.inbox.first().is_some() || !self.inbox.saved().is_empty();
            return error.context(match self.inbox.is_folder() {
                _ if has_any => NotReceived::RestOfBatch,
                true => NotReceived::Anything,
                false => NotReceived::File(self.path.clone()),
            });
        };
        let error = error.context(NotReceived::File(path.clone()));
        match self.inbox.grow_partial(&part) {
            Some(kept) => Partial { error, kept: Ok(kept) }.into(),
            None => keep_partial(&path, &part, error),
        }
    }

    fn save(&self, contents: Contents<'_>, check: Check) -> Result<Received> {
        let Contents { bytes, is_listing, remarks, .. } = contents;
        let (path, existing) = (self.path.clone(), self.existing);
        if !self.inbox.is_first_saved() {
            if let Err(error) = files::write_or_rescue(&path, &bytes, existing) {
                bail!(Unsaved { error, path, existing, bytes, remarks });
            }
            self.inbox.set_first_saved(&bytes);
        }
        let first = SavedFile { path, sent_as: None, size: bytes.len(), check };
        let files = [vec![first], self.inbox.saved()].concat();
        Ok(Received { files, is_listing, remarks, trouble: None })
    }
}

impl Job for Receiving {
    type Value = Arrival;
    type Done = Received;

    fn work(&self) -> Work<Arrival> {
        self.inbox.clear();
        let machine = match &self.plan {
            Plan::Program(target) => Some(target.machine()),
            _ => None,
        };
        let receiving = self.clone();
        Work::new(machine, async move |cx, data| receiving.run(cx, data).await)
    }

    /// Saves the file. What is empty, cut off or unreadable is saved beside it instead. If only the
    /// writing fails, the error is an [`Unsaved`].
    fn conclude(&self, outcome: Outcome<Arrival>) -> Result<Received> {
        let arrival = match outcome {
            Ok(finished) => finished.value,
            Err(failure) if self.method.is_batch() => return self.conclude_batch(Some(failure)),
            Err(failure) => return Err(self.broken_off(failure)),
        };
        let (data, check) = match &arrival {
            Arrival::Batch => return self.conclude_batch(None),
            Arrival::Text(data, _) | Arrival::Raw(data) => (data.clone(), Check::NONE),
            Arrival::Padded(data, check) => (data.clone(), *check),
            Arrival::Program(program, check) => (program.to_file(), *check),
        };
        let mut contents = Contents::new(&self.path, data.clone());
        let read = match &arrival {
            Arrival::Text(_, end) => contents.read_text(&self.profile, Some(*end)),
            Arrival::Program(program, _) => contents.read_program(program),
            Arrival::Padded(..) => {
                contents.unpad();
                Ok(())
            }
            Arrival::Raw(_) | Arrival::Batch => Ok(()),
        };
        match (read, contents.bytes.is_empty()) {
            (Ok(()), false) => self.save(contents, check),
            (Ok(()), true) => Err(self.refused(&data, ReceiveError::Empty.into())),
            (Err(why), _) => Err(self.refused(&contents.bytes, why)),
        }
    }
}
