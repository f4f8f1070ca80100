use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};

use crate::store::Profile;
use crate::store::files::{self, Existing};
use crate::transfer::text::{self, Ending};
use crate::transfer::{Check, Job, Method, Outcome, Prompt, raw};

/// A file about to come from a machine, for the screen and the command line alike.
#[derive(Clone, Debug)]
pub struct Receiving {
    path: PathBuf,
    existing: Existing,
    method: Method,
    profile: Profile,
}

/// What arrived, in the form in which it is to be saved.
#[derive(Clone, Debug)]
pub struct Received {
    pub bytes: Vec<u8>,
    check: Check,
}

impl Receiving {
    /// Fails if `path` could not be written afterwards.
    pub fn prepare(
        path: &Path,
        existing: Existing,
        method: Method,
        profile: &Profile,
    ) -> Result<Self> {
        files::check_writable(path, existing)?;
        Ok(Self { path: path.to_owned(), existing, method, profile: profile.clone() })
    }

    /// The machine has `patience` to begin.
    pub fn job(&self, patience: Duration) -> Job {
        let (profile, method) = (self.profile.clone(), self.method);
        let silence = profile.silence().min(patience);
        Job::new(async move |wire| match method {
            Method::Text => {
                let charset = profile.full_charset();
                let trailers =
                    profile.trailers.iter().map(|text| charset.encode(text).bytes).collect();
                let ending =
                    Ending { trailers, mark: charset.encode(&profile.end_mark).bytes, silence };
                let prompt = Prompt::say("Waiting for the machine to send its text.");
                text::receive(wire, prompt, &ending, patience).await
            }
            Method::Raw => raw::receive(wire, silence, patience).await,
        })
    }

    /// The file's contents. After a failure, what did arrive is saved beside the file instead.
    pub fn conclude(&self, outcome: &Outcome) -> Result<Received> {
        let bytes = match self.method {
            Method::Text => self.text(&outcome.data).into_bytes(),
            Method::Raw => outcome.data.clone(),
        };
        let name = self.path.display();
        let why = match outcome.explained() {
            Ok(done) => return Ok(Received { bytes, check: done.check }),
            Err(why) => why,
        };
        if bytes.is_empty() {
            bail!("{name} was not received: {why}");
        }
        let partial = files::free_name(&self.path, "partial");
        match files::write(&partial, &bytes, Existing::Keep) {
            Ok(()) => {
                bail!("{name} was not received: {why}. What did arrive is in {}", partial.display())
            }
            Err(error) => bail!("{name} was not received: {why}; {error:#}"),
        }
    }

    /// Saves `received` where it was meant to go, and says so in a sentence.
    pub fn save(&self, received: &Received) -> Result<String> {
        files::write(&self.path, &received.bytes, self.existing)?;
        let Received { bytes, check } = received;
        Ok(format!("Received {}: {} bytes, {check}", self.path.display(), bytes.len()))
    }

    /// UTF-8 without the blank lines that machines put around a listing.
    fn text(&self, data: &[u8]) -> String {
        // A TVC's editor erases to the end of each line that it prints.
        let text = self.profile.full_charset().decode(data).replace("{$0b}\n", "\n");
        match text.trim_matches('\n') {
            "" => String::new(),
            text => format!("{text}\n"),
        }
    }
}
