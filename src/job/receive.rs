use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, anyhow, bail};

use super::inbox::Inbox;
use super::remarks;
use super::send::needs_data_bits;
use crate::basic::{Form, Keywords, Listing, Program, capture};
use crate::charset::{Case, Symbol};
use crate::store::Profile;
use crate::store::files::{self, Existing};
use crate::transfer::text::{self, Ending};
use crate::transfer::xmodem::Variant;
use crate::transfer::{Check, Done, Job, Method, Outcome, Prompt, batch, detect, raw, xmodem};

/// A file or a batch about to come from a machine, for the screen and the command line alike.
#[derive(Clone, Debug)]
pub struct Receiving {
    pub path: PathBuf,
    existing: Existing,
    method: Method,
    profile: Profile,
    inbox: Inbox,
}

/// What arrived, in the form in which it is to be saved.
#[derive(Clone, Debug)]
pub struct Received {
    pub bytes: Vec<u8>,
    /// Whether it is a listing or a BASIC program, which the editor can show.
    pub is_listing: bool,
    /// What the user should know about it, each a whole line.
    pub remarks: Vec<String>,
    check: Check,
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
            bail!(
                "{} is a folder, and {method} carries no names; give the name of a file, or use {}",
                path.display(),
                Method::batch_choices()
            );
        };
        let method = method.for_charset(&profile.charset).map_err(Error::msg)?;
        match method {
            Method::Program => _ = profile.route()?,
            Method::Xmodem(_) | Method::Zmodem => needs_data_bits(8, profile)?,
            Method::Kermit => needs_data_bits(7, profile)?,
            Method::Text | Method::Keys | Method::Raw => {}
        }
        if let Some(dialect) =
            profile.basic.filter(|_| matches!(method, Method::Text | Method::Program))
        {
            Form::of(&path.to_string_lossy()).suits(dialect).map_err(|why| anyhow!(why))?;
        }
        Ok(Self { path: path.to_owned(), existing, method, profile: profile.clone(), inbox })
    }

    pub fn job(&self) -> Job {
        let (profile, method) = (self.profile.clone(), self.method);
        let (silence, char_delay) = (profile.silence(), profile.pacing.char_delay());
        let inbox = self.inbox.clone();
        Job::new(async move |wire| match method {
            Method::Text | Method::Keys => {
                let trailers = profile.trailers.iter().map(|text| profile.bytes_of(text)).collect();
                let charset = profile.full_charset();
                let fill = (0..=u8::MAX).filter(|&byte| charset.is_fill(byte)).collect();
                let ending =
                    Ending { trailers, mark: profile.bytes_of(&profile.end_mark), silence, fill };
                let prompt = match profile.list_command() {
                    Some(line) => Prompt {
                        lines: vec![line],
                        ..Prompt::say("To list its program, type this on the machine:")
                    },
                    None => Prompt::say("Waiting for the machine to send its text."),
                };
                text::receive(wire, prompt, &ending).await
            }
            Method::Program => profile.route().map_err(|why| why.to_string())?.save(wire).await,
            Method::Xmodem(Variant::Ymodem) | Method::Zmodem | Method::Kermit => {
                batch::receive(wire, method, &inbox, char_delay).await
            }
            Method::Xmodem(_) => xmodem::receive(wire, char_delay).await,
            Method::Raw => raw::receive(wire, silence).await,
        })
    }

    /// The file's contents. What is empty, cut off or unreadable is saved beside the file instead.
    pub fn conclude(&self, outcome: &Outcome) -> Result<Received> {
        if self.method.is_batch() {
            return self.conclude_batch(outcome);
        }
        let name = self.path.display().to_string();
        let mut received = Received {
            bytes: outcome.data.clone(),
            is_listing: false,
            remarks: Vec::new(),
            check: Check::NONE,
        };
        let converted = match self.method {
            Method::Text => self.read_text(&mut received, outcome.result.as_ref().ok()),
            Method::Program if outcome.result.is_ok() => match self.read_program(&mut received) {
                // Its listing is empty, so there is nothing to keep beside the file.
                Ok(()) if received.bytes.is_empty() => {
                    bail!("{name} was not received: the machine has no program")
                }
                read => read,
            },
            Method::Xmodem(_) => {
                match xmodem::unpadded(&outcome.data) {
                    Some(text) => received.bytes.truncate(text.len()),
                    None => received.remarks.push(format!("{name}: note: XMODEM does not say where a file ends, so its padding was kept")),
                }
                Ok(())
            }
            _ => Ok(()),
        };
        let converted = converted.and_then(|()| match received.bytes[..] {
            [] => bail!("what arrived is empty"),
            _ => Ok(()),
        });
        let why = match (outcome.explained(), converted) {
            (Ok(done), Ok(())) => return Ok(Received { check: done.check, ..received }),
            (Err(why), _) => why,
            (_, Err(why)) => format!("{why:#}"),
        };
        let bytes = if received.bytes.is_empty() { &outcome.data } else { &received.bytes };
        Err(keep_partial(&self.path, bytes, &format!("{name} was not received: {why}")))
    }

    /// A file that the user named is received once it is whole, whatever becomes of those after it.
    fn conclude_batch(&self, outcome: &Outcome) -> Result<Received> {
        let trouble = outcome.explained().err().map(|why| self.inbox.broken_off(outcome, &why));
        let with_saved = |error: Error| {
            anyhow!([vec![format!("{error:#}")], self.inbox.sentences()].concat().join("\n"))
        };
        let ((bytes, check), trouble) = match (self.inbox.first(), trouble) {
            (Some(first), trouble) => (first, trouble),
            (None, Some(error)) => return Err(with_saved(error)),
            (None, None) if self.inbox.sentences().is_empty() => bail!("no file was received"),
            (None, None) => ((Vec::new(), Check::NONE), None),
        };
        let remarks = Vec::from_iter(trouble.map(|error| format!("warning: {error:#}")));
        let mut received = Received { bytes, is_listing: false, remarks, check };
        // A protocol that announces lengths can say that a file really is empty.
        if received.bytes.is_empty() && !self.inbox.is_folder() {
            self.doubt(&mut received, "the file is empty").map_err(|why| {
                with_saved(anyhow!("{} was not received: {why}", self.path.display()))
            })?;
        }
        Ok(received)
    }

    /// A doubtful result may become a new file, with a warning, but never takes the place of one.
    fn doubt(&self, received: &mut Received, why: &str) -> Result<()> {
        if self.path.is_file() {
            bail!("{why}, so the old file stays");
        }
        received.remarks.push(format!("{}: warning: {why}", self.path.display()));
        Ok(())
    }

    /// Saves `received` where it was meant to go, and says so in a sentence for each file.
    pub fn save(&self, received: &Received) -> Result<String> {
        let (Received { bytes, check, .. }, mut sentences) = (received, self.inbox.sentences());
        if !self.inbox.is_folder() {
            if !self.inbox.is_first_saved() {
                files::write_or_rescue(&self.path, bytes, self.existing)?;
                self.inbox.set_first_saved(bytes);
            }
            let name = self.path.display();
            sentences.insert(0, format!("Received {name}: {} bytes, {check}", bytes.len()));
        }
        Ok(sentences.join("\n"))
    }

    /// Gives the program the form that the file's name asks for.
    fn read_program(&self, received: &mut Received) -> Result<()> {
        let (name, program) = (
            self.path.display().to_string(),
            Program::from_file(&received.bytes, self.profile.basic)?,
        );
        if program.is_basic() && program.image().len() <= 2 {
            self.doubt(received, "the machine has no program")?;
        }
        let form = Form::of(&name);
        received.bytes = form.write(&program, Keywords::Small).map_err(|why| anyhow!(why))?;
        received.is_listing = program.is_basic();
        let loss = program.losses().next();
        if let Some(flaw) = loss.filter(|_| form == Form::Listing) {
            let whole = files::free_name(&self.path, program.dialect().extension());
            files::write(&whole, &program.to_file(), Existing::Keep)?;
            received.remarks.push(format!(
                "{name}: warning: {flaw}, so the whole program is in {}",
                whole.display()
            ));
        }
        Ok(())
    }

    /// Makes UTF-8 of the machine's text, and a program of a whole listing if the name asks for one.
    fn read_text(&self, received: &mut Received, done: Option<&Done>) -> Result<()> {
        let (name, charset) = (self.path.display().to_string(), self.profile.full_charset());
        received.bytes = charset.without_spare_returns(&received.bytes);
        received.is_listing = capture::is_listing(&received.bytes);
        let doubt = done.and_then(|done| self.doubt_about_text(received, done));
        let dialect = self
            .profile
            .basic
            .filter(|dialect| received.is_listing && charset.is_native(dialect.family()));
        let Some(dialect) = dialect else {
            // Machines put blank lines around what they list, and a TVC's editor erases to the end of each.
            let text = charset.decode_captured(&received.bytes).replace("{$0b}\n", "\n");
            received.bytes = text
                .trim_matches('\n')
                .lines()
                .flat_map(|line| [line, "\n"])
                .collect::<String>()
                .into();
            return match doubt {
                _ if received.bytes.is_empty() => Ok(()),
                _ if matches!(Form::of(&name), Form::Prg | Form::Cas) => {
                    bail!("what arrived is not a listing that a program can be made of")
                }
                Some(doubt) => self.weigh(received, doubt),
                None => Ok(()),
            };
        };
        // The letter case that the receive window showed it in.
        let keywords =
            if charset.case() == Case::Upper { Keywords::Capitals } else { Keywords::Small };
        let (text, garbled) = capture::text(&received.bytes, dialect, keywords);
        received.remarks.extend(garbled.map(|garbled| garbled.about(&name)));
        received.bytes = text.clone().into();
        if let Some(doubt) = doubt {
            self.weigh(received, doubt)?;
        }
        if done.is_some() && Form::of(&name) != Form::Listing {
            let listing = Listing::read(&text, dialect, Some(keywords));
            received.remarks.extend(remarks("the listing", listing.diagnostics())?);
            let program = listing.program().context("the listing has errors")?;
            received.bytes =
                Form::of(&name).write(&program, keywords).map_err(|why| anyhow!(why))?;
        }
        Ok(())
    }

    /// What speaks against the text in `received`, which is still in the machine's bytes.
    fn doubt_about_text(&self, received: &Received, done: &Done) -> Option<Doubt> {
        let Received { bytes, is_listing, .. } = received;
        let Profile { basic, trailers, end_mark, .. } = &self.profile;
        let charset = self.profile.full_charset();
        let is_closed = match &bytes[..] {
            // A Plus/4 that closes the port after LIST ends with an empty line, not with READY.
            [.., b'\r', b'\r'] => true,
            [.., b'\r' | b'\n'] => trailers.is_empty(),
            _ => trailers.is_empty() && basic.is_none(),
        };
        // A board echoes the LIST before it lists.
        let has_lines = *is_listing
            || bytes
                .splitn(2, |byte| b"\r\n".contains(byte))
                .last()
                .is_some_and(capture::is_listing);
        let is_utf8 = || str::from_utf8(bytes).is_ok();
        let is_legible =
            |&byte: &u8| matches!(charset.symbol(byte), Symbol::Char(c) if c.is_ascii_graphic());
        if done.is_open_ended && has_lines && !is_closed {
            Some(Doubt::CutListing)
        } else if done.is_open_ended && !end_mark.is_empty() {
            Some(Doubt::NoEndMark)
        } else if detect::is_noise(bytes, &charset)
            || !(bytes.iter().any(is_legible) || !bytes.is_ascii() && is_utf8())
        {
            Some(Doubt::Noise)
        } else {
            (basic.is_some() && self.is_named_as_program() && !is_listing)
                .then_some(Doubt::NoListing)
        }
    }

    fn weigh(&self, received: &mut Received, doubt: Doubt) -> Result<()> {
        let why = match doubt {
            Doubt::CutListing => "the line fell silent before the listing's end",
            Doubt::NoEndMark => {
                "the line fell silent before the end mark, and the text may be incomplete"
            }
            Doubt::Noise => "what arrived looks like noise, as at a wrong rate",
            Doubt::NoListing => "what arrived is not a listing",
        };
        if matches!(doubt, Doubt::CutListing) && self.is_named_as_program() {
            bail!(why);
        }
        self.doubt(received, why)
    }

    fn is_named_as_program(&self) -> bool {
        let name = self.path.to_string_lossy().to_lowercase();
        name.ends_with(".bas") || matches!(Form::of(&name), Form::Prg | Form::Cas)
    }
}

/// Why a text that has ended may not be what the user wanted.
#[derive(Clone, Copy)]
enum Doubt {
    CutListing,
    NoEndMark,
    Noise,
    NoListing,
}

/// Saves the `bytes` of a failed receive beside `path`. The error is the `failure`, and where they are.
pub fn keep_partial(path: &Path, bytes: &[u8], failure: &str) -> Error {
    if bytes.is_empty() {
        return anyhow!("{failure}");
    }
    let partial = files::free_name(path, "partial");
    let kept = match files::write(&partial, bytes, Existing::Keep) {
        Ok(()) => Ok(partial),
        Err(error) => files::rescue(&partial, bytes).ok_or(error),
    };
    match kept {
        Ok(kept) => anyhow!("{failure}. What did arrive is in {}", kept.display()),
        Err(error) => anyhow!("{failure}; {error:#}"),
    }
}
