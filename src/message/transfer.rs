//! Sending and receiving files.

use std::fmt;

use super::{Remedy, Voice, seconds};
use crate::charset::printable;
use crate::job::{
    BrokenBatch, Doubt, NotReceived, NotSent, ReceiveError, Received, Remark, SavedFile, SendError,
    Sending, Sent, Unsaved,
};
use crate::protocol::Method;

pub(super) const UNANSWERED: &str = "no TVC answered, so it may not have arrived. For a fast and checked load, \
    join the TVC's CTS (pin 5) to its pin 23, and its pin 2 to the PC's RXD";

fn lines(items: &[impl ToString]) -> String {
    Vec::from_iter(items.iter().map(ToString::to_string)).join("\n")
}

fn title(name: &str, count: usize) -> String {
    if count == 1 { name.into() } else { format!("{count} files") }
}

impl Sending {
    /// The file's name, or how many there are.
    pub fn title(&self) -> String {
        title(&self.name, self.count())
    }
}

impl fmt::Display for Sent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { size, delivery, .. } = self;
        let (name, time) = (title(&self.name, self.count), seconds(self.time));
        if delivery.is_unanswered {
            write!(f, "Put {name} on the line: {size} bytes in {time}, unchecked: {UNANSWERED}")
        } else {
            write!(f, "Sent {name}: {size} bytes in {time}, {}", delivery.check)
        }
    }
}

impl fmt::Display for NotSent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(name) => write!(f, "{name} was not sent"),
            Self::Batch { count, arrived } if arrived.is_empty() => {
                write!(f, "none of the {count} files was sent")
            }
            Self::Batch { count, arrived } => {
                write!(f, "of {count} files, only {} arrived", arrived.join(", "))
            }
        }
    }
}

impl fmt::Display for SendError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAsProgram => {
                f.write_str("only the method program can run or verify what it sends")
            }
            Self::DataBits { least, format } => {
                write!(f, "this method needs {least} data bits, and the line is {format}")
            }
            Self::ByteTooWide { name, at, format } => {
                write!(f, "{name}: byte {at} does not fit in {format}; use 8 data bits")
            }
            Self::Listing { errors, .. } => f.write_str(&lines(errors)),
            Self::DamagedAsText { name, flaw } => {
                write!(f, "{name} cannot go as text, which would damage it: {flaw}")
            }
            Self::NoProgram { name } => write!(f, "{name} is no program"),
            Self::NoLines { name } => write!(
                f,
                "{name} has no BASIC lines, so sending it would only erase the machine's program"
            ),
            Self::Foreign { name, message } => {
                write!(f, "{name} was not sent: {message}")
            }
            Self::Unloadable { name } => write!(f, "{name} cannot be sent"),
            Self::NoFile => f.write_str("there is no file to send"),
            Self::OneAtATime(method) => write!(
                f,
                "{method} sends one file at a time; for several, use {}",
                Method::batch_choices()
            ),
            Self::TooLarge(limit) => {
                write!(f, "the files are too large together: the limit is {} MB", limit >> 20)
            }
        }
    }
}

impl Voice {
    /// What to do about `error`, with what sets that off from the error's own words.
    pub(super) fn send_advice(&self, error: &SendError) -> Option<String> {
        let (lead, remedy) = match error {
            SendError::NotAsProgram | SendError::DamagedAsText { .. } => {
                (". Use", Remedy::Method(Method::Program))
            }
            SendError::Listing { may_go_plain: true, .. } => {
                ("\nTo send it as it is, without checks, use", Remedy::Plain)
            }
            SendError::Foreign { .. } => (". To send it anyway, use", Remedy::Force),
            _ => return None,
        };
        Some(format!("{lead} {}", (self.spell)(remedy)))
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finding(line) => f.write_str(line),
            Self::MoreFindings { name, count } => {
                write!(f, "{name}: and {count} more, which `vonal check` shows")
            }
            Self::ReadAs { name, encoding } => write!(f, "{name}: note: read as {encoding}"),
            Self::Substitutes(summary) => write!(f, "warning: {summary}"),
            Self::HasEndMark { name } => {
                write!(f, "warning: {name} contains the end mark, so the receiver may stop early")
            }
            Self::CtrlZLeftOut { name } => write!(
                f,
                "{name}: note: its final Ctrl-Z is left out; --end-mark '{{$1a}}' sends one"
            ),
            Self::FillsMemory { name } => write!(
                f,
                "{name}: warning: it fills BASIC's memory, so the line that you type for the next \
                 transfer needs NEW first, or it may end in ?OUT OF MEMORY"
            ),
            Self::PaddingKept { name } => write!(
                f,
                "{name}: note: XMODEM does not say where a file ends, so its padding was kept"
            ),
            Self::Doubt { name, doubt } => write!(f, "{name}: warning: {doubt}"),
            Self::WholeElsewhere { name, flaw, whole } => {
                write!(f, "{name}: warning: {flaw}, so the whole program is in {}", whole.display())
            }
        }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::CutListing => "the line fell silent before the listing's end",
            Self::NoEndMark => {
                "the line fell silent before the end mark, and the text may be incomplete"
            }
            Self::Noise => "what arrived looks like noise, as at a wrong rate",
            Self::NoListing => "what arrived is not a listing",
            Self::NoProgram => "the machine has no program",
            Self::EmptyFile => "the file is empty",
        })
    }
}

impl Received {
    /// What the user should know beside the result, each a whole line.
    pub fn warnings(&self) -> Vec<String> {
        let trouble = self.trouble.iter().map(|error| format!("warning: {error:#}"));
        trouble.chain(self.remarks.iter().map(Remark::to_string)).collect()
    }
}

/// A line for each file, without the [`warnings`](Received::warnings).
impl fmt::Display for Received {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&lines(&self.files))
    }
}

impl fmt::Display for SavedFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Received {}", self.path.display())?;
        if let Some(name) = &self.sent_as {
            write!(f, " (sent as \"{:.60}\")", printable(name).replace(['\n', '\t'], " "))?;
        }
        write!(f, ": {} bytes, {}", self.size, self.check)
    }
}

impl fmt::Display for NotReceived {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => write!(f, "{} was not received", path.display()),
            Self::Anything => f.write_str("nothing was received"),
            Self::RestOfBatch => f.write_str("some files may be missing"),
        }
    }
}

impl fmt::Display for ReceiveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoNames(path, method) => write!(
                f,
                "{} is a folder, and {method} carries no names; give the name of a file, or use {}",
                path.display(),
                Method::batch_choices()
            ),
            Self::Empty => f.write_str("what arrived is empty"),
            Self::NoListing => {
                f.write_str("what arrived is not a listing that a program can be made of")
            }
            Self::ListingHasErrors => f.write_str("the listing has errors"),
            Self::Refused(doubt) => doubt.fmt(f),
            Self::OldFileStays(doubt) => write!(f, "{doubt}, so the old file stays"),
        }
    }
}

impl fmt::Display for BrokenBatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}\n{}", self.error, lines(&self.saved))
    }
}

impl fmt::Display for Unsaved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}", self.error)?;
        self.remarks.iter().try_for_each(|remark| write!(f, "\n{remark}"))
    }
}

impl std::error::Error for SendError {}
impl std::error::Error for ReceiveError {}
impl std::error::Error for BrokenBatch {}
impl std::error::Error for Unsaved {}
