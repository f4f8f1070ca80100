//! How a job ended.

use std::fmt;

use super::{Remedy, Voice, agent};
use crate::agent::{Detached, Error, Stopped, Unsupported};
use crate::job::{
    Cause, ChatStart, Failure, MemoryRead, MemoryWritten, OfMachine, Partial, PictureSaved,
    TextWritten,
};
use crate::profile::Refusal;
use crate::protocol::Error::SenderSpeaksYmodem;
use crate::protocol::Method;

impl Voice {
    /// `error` with its causes, and then its advice.
    pub fn explain(&self, error: &anyhow::Error) -> String {
        let lack = |lack: &Unsupported| self.advice(&Error::Unsupported(lack.clone()));
        let advise = |remedy| Some(format!("Use {}", (self.spell)(remedy)));
        let advice = match (Failure::behind(error), error.downcast_ref()) {
            (Some(Failure { cause: Cause::Agent(error), .. }), _) => self.advice(error),
            (Some(Failure { cause: Cause::Protocol(SenderSpeaksYmodem), .. }), _) => {
                advise(Remedy::Method(Method::Ymodem))
            }
            (_, Some(Refusal::NoMachine { .. })) => advise(Remedy::MachineProfile),
            (_, Some(Refusal::Unsupported { lack: it, .. })) => lack(it),
            _ => error.downcast_ref().and_then(lack),
        };
        let advice = advice.map(|advice| format!(". {advice}"));
        let advice = advice.or_else(|| self.send_advice(error.downcast_ref()?));
        format!("{error:#}{}", advice.unwrap_or_default())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::Agent(error) => f.write_str(&agent::cause(error, self.machine))?,
            Cause::Protocol(error) => error.fmt(f)?,
        }
        if let Some(progress) = self.progress.filter(|it| it.total != Some(it.done)) {
            let stage = progress.stage.to_string().to_lowercase();
            write!(f, " (stopped {stage} after {})", progress.amount())?;
        }
        f.write_str(&agent::aftermath(self.aftermath, self.machine))
    }
}

impl fmt::Display for Partial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kept {
            Ok(path) => write!(f, "{:#}. What did arrive is in {}", self.error, path.display()),
            Err(why) => write!(f, "{:#}; {why:#}", self.error),
        }
    }
}

impl std::error::Error for Failure {}
impl std::error::Error for Partial {}

impl fmt::Display for OfMachine<Stopped> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.1 {
            Stopped::Stopped => write!(f, "The {}'s program has stopped.", self.0),
            Stopped::WasNotRunning => write!(f, "No program is running on the {}.", self.0),
        }
    }
}

impl fmt::Display for OfMachine<Detached> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.1 {
            Detached::Removed => write!(f, "The agent has been taken out of the {}.", self.0),
            Detached::NotAttached => {
                write!(
                    f,
                    "No {} is attached on this port, so there was nothing to take out.",
                    self.0
                )
            }
        }
    }
}

impl fmt::Display for ChatStart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Started { machine, line, leave_key } => write!(
                f,
                "The chat is on, at {line}. Type here or there, both at once if you like. \
                 {leave_key} on the {machine} leaves to BASIC."
            ),
            Self::Declined => f.write_str("The chat was not started."),
        }
    }
}

impl fmt::Display for MemoryRead {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { from, length, file, check } = self;
        write!(f, "Read {length} bytes from ${from:04X} into {}, {check}", file.display())
    }
}

impl fmt::Display for MemoryWritten {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Wrote {} bytes at ${:04X}, {}", self.length, self.at, self.check)
    }
}

impl fmt::Display for TextWritten {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Sent {} to the screen, {}", self.name, self.check)
    }
}

impl fmt::Display for PictureSaved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { machine, file, colours, check, .. } = self;
        write!(f, "Saved the {colours}-colour picture as {}, {check}", file.display())?;
        match (self.uses_palette, self.was_given_palette) {
            (true, false) => write!(
                f,
                ". A {machine} cannot tell its palette, so the colours are those that GRAPHICS sets; \
                 --palette gives others"
            ),
            (false, true) => f.write_str(". That mode has no palette, so --palette was not used"),
            _ => Ok(()),
        }
    }
}
