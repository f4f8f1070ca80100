//! The methods, and what their protocols have to say.

use std::fmt;

use super::link::ignored_banner;
use super::wire::timed_out;
use super::{Instruction, seconds};
use crate::protocol::{Complaint, Error, Expected, Method, Note, Prompt};

impl Method {
    pub const fn description(self) -> &'static str {
        match self {
            Self::Program => "exact and fast, for a stock TVC, Plus/4 or C64",
            Self::Text => "a paced listing in the machine's characters",
            Self::Xmodem => "any file, in checked blocks of 128 bytes",
            Self::Xmodem1k => "any file, in checked blocks of 1024 bytes",
            Self::Ymodem => "any files, with their names and exact lengths",
            Self::Zmodem => "any files, streamed, and resumed after a break",
            Self::Kermit => "any files, with their names, even over 7 bits",
            Self::Raw => "the bytes, untouched",
            Self::Keys => "typed as an AT keyboard's scan codes",
        }
    }

    /// Every name, for a line of help: `program, text, ... or keys`.
    pub fn choices() -> String {
        let [others @ .., last] = Self::ALL.map(Self::name);
        format!("{} or {last}", others.join(", "))
    }

    /// The names of those that carry several files, as choices in a sentence.
    pub fn batch_choices() -> String {
        let batch = Self::ALL.into_iter().filter(|method| method.is_batch());
        Vec::from_iter(batch.map(Self::name)).join(" or ")
    }
}

impl From<&Prompt> for Instruction {
    fn from(prompt: &Prompt) -> Self {
        let start =
            |protocol, what| Self::say(format!("Start the {protocol} {what} on the machine."));
        match prompt {
            Prompt::StartSend(protocol) => start(protocol, "send"),
            Prompt::StartReceive(protocol) => start(protocol, "receive"),
            Prompt::Bytes => Self::say("Waiting for the machine to send."),
            Prompt::Text => Self::say("Waiting for the machine to send its text."),
            Prompt::List(line) => Self {
                lines: vec![line.clone()],
                ..Self::say("To list its program, type this on the machine:")
            },
            Prompt::PrintLoop(line) => Self {
                lines: vec![line.clone()],
                then: "Listening begins by itself.".into(),
                ..Self::say(
                    "With its port open, make the machine list a long program, or print in a loop \
                     like this:",
                )
            },
            Prompt::Trying(baud) => Self::say(format!("Trying {baud} baud.")),
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sentence = match self {
            Self::Banner(text) => &ignored_banner(text),
            Self::Said { after: Some(line), text } => {
                &format!("After {line} the machine said `{text}`.")
            }
            Self::Said { after: None, text } => &format!("At the start the machine said `{text}`."),
            Self::SaidMeanwhile(text) => &format!("Meanwhile the machine said `{text}`."),
            Self::AnswersNotShown(count) => {
                &format!("Answers not shown: {count}. --transcript keeps them all.")
            }
            Self::EchoDiffers => {
                "The echo was not exactly the text, so the machine may have it wrong."
            }
            Self::HangUpEndedText => {
                "The other end hung up, which was taken as the end of the text."
            }
            Self::HangUpEndedFile => {
                "The other end hung up, which was taken as the end of the file."
            }
            Self::HangUpCutInput => "The other end hung up before all of the input was sent.",
            Self::StillTalking => {
                "The other end was still talking, so it may not have read all that was sent."
            }
            Self::OnlyEndUnconfirmed => {
                "The receiver has every file, but did not confirm the end of the batch."
            }
            Self::EndUnconfirmed => "The receiver did not confirm the end of the batch.",
            Self::LongerThanAnnounced { name, announced } => &format!(
                "The sender announced {announced} bytes for {} and sent more, which were kept.",
                name.escape_debug()
            ),
            Self::ShorterThanAnnounced { name, announced, received } => &format!(
                "The sender announced {announced} bytes for {}, and ended after {received}.",
                name.escape_debug()
            ),
            Self::ShortText { name, announced, received } => &format!(
                "The sender announced {announced} bytes for the text {}, and ended after {received}.",
                name.escape_debug()
            ),
            Self::PaddingKept(name) => &format!(
                "The length of {} is not known, so its padding was kept.",
                name.escape_debug()
            ),
            Self::ReceiverHad { name, length } => {
                &format!("The receiver had the first {length} bytes of {name}.")
            }
            Self::Resumed { name, length } => &format!(
                "Resumed {} after the {length} bytes of an earlier try.",
                name.escape_debug()
            ),
            Self::NotResumed(name) => &format!(
                "The sender did not confirm an earlier part of {} as its own, so that was not used.",
                name.escape_debug()
            ),
            Self::NameCut { name, short } => {
                &format!("{name} goes as {short}, since no more fits in a packet.")
            }
            Self::SevenBitsOnly => {
                "The line carries 7 bits and the other Kermit refuses eighth-bit prefixing, so only \
                 7-bit text can arrive whole."
            }
            Self::TextMode => "The sender is in text mode, so the file's lines end with CR LF.",
        };
        f.write_str(sentence)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = match self {
            Self::Wire(error) => &error.to_string(),
            Self::Timeout(expected, timeout) => &timed_out(awaited(*expected), timeout),
            Self::NoConnection(waited) => {
                &format!("timed out: nothing connected in {}", seconds(*waited))
            }
            Self::Endless(bytes) => &format!("more than {} MB arrived without an end", bytes >> 20),
            Self::TooManyFiles(count) => &format!("more than {count} files arrived without an end"),
            Self::Answered { complaint, then: None } => &complaint.to_string(),
            Self::Answered { complaint, then: Some(error) } => {
                &format!("{complaint}; then {error}")
            }
            Self::NoRate => {
                "cannot tell the rate on this port, which carries only bytes; use a serial device \
                 or rfc2217://"
            }
            Self::NoTextAtAnyRate => {
                "cannot tell: bytes arrive, but at none of the machine's rates do they read as text"
            }
            Self::SilentTooSoon => {
                "cannot tell: the machine fell silent too soon. Make it print in a loop"
            }
            Self::NoKeyboard => {
                "keys needs the at-keyboard profile, or the character set at-us or at-hu"
            }
            Self::SameName(name) => {
                &format!("two of the files are called {name}, and the receiver could keep only one")
            }
            Self::SameWireName { files: [first, second], name } => &format!(
                "{first} and {second} would both arrive as {name}, and the receiver could keep only \
                 one; rename one of them"
            ),
            Self::NotSaved(why) => why,
            Self::PeerCancelled => "the other end cancelled the transfer",
            Self::PeerStopped(text) if text.is_empty() => "the other end stopped the transfer",
            Self::PeerStopped(text) => {
                &format!("the other end stopped the transfer, saying \"{text}\"")
            }
            Self::PeerFileAccess => "the other end could not read or write the file",
            Self::NoFile => "the sender has no file to send",
            Self::NoData => "the sender ended without sending any data",
            Self::Short { announced, received } => {
                &format!("the sender announced {announced} bytes and ended after {received}")
            }
            Self::PartlySent { error, .. } => &error.to_string(),
            Self::BetweenFiles(error) => &format!("the batch has no end: {error}"),
            Self::SenderSpeaksYmodem => "the sender speaks YMODEM, not XMODEM",
            Self::SenderSpeaksXmodem => "the sender speaks XMODEM, not YMODEM",
            Self::BlockDamaged { tries } => {
                &format!("gave up: a block was damaged or missing {tries} times")
            }
            Self::BlockNotAccepted { tries } => {
                &format!("gave up: the receiver did not accept a block in {tries} tries")
            }
            Self::BlockMissing { came, due } => {
                &format!("block {came} came where {due} was due, so data is missing")
            }
            Self::BlockNotRepeated(number) => {
                &format!("the sender ended without repeating the damaged block {number}")
            }
            Self::DataForName => "data came where a file's name was due",
            Self::EndUnconfirmed => {
                "the sender did not confirm the end of the file, so its one EOT may have been noise"
            }
            Self::FileTooLarge => "ZMODEM carries no file of 4 GB or more",
            Self::NoProgress { tries } => {
                &format!("gave up: no block got through in {tries} tries")
            }
            Self::OfferUnanswered => "gave up: the receiver did not answer the offer of a file",
            Self::Refused(names) => {
                &format!("the receiver refused {}, which it may already have", names.join(", "))
            }
            Self::Contradiction(name) => {
                &format!("the receiver both refused {name} and asked for it")
            }
            Self::LongerFile(name) => &format!("the receiver has a longer file of the name {name}"),
            Self::NoEndOfBatch => "the sender fell silent before the end of its batch",
            Self::AnotherFile => "the sender began another file",
            Self::NoEndOfFile => "the sender ended in the middle of a file",
            Self::Command => "the sender asked to run a command, which vonal never does",
            Self::PacketDamaged { tries } => {
                &format!("gave up: a packet was damaged or missing {tries} times")
            }
            Self::PacketNotAccepted { tries } => {
                &format!("gave up: the receiver did not accept a packet in {tries} tries")
            }
            Self::PacketOutOfPlace(kind) => {
                &format!("the sender's packet of type {} is out of place", kind.escape_ascii())
            }
            Self::PacketCut => "the sender ended a packet in the middle of a byte",
            Self::Declined(name) => &format!("the other end declined {name}"),
            Self::NoEighthBit(name) => &format!(
                "{name} has 8-bit bytes, the line carries 7 bits, and the other Kermit refuses \
                 eighth-bit prefixing. Set its parity, or use 8 data bits"
            ),
        };
        f.write_str(cause)
    }
}

impl std::error::Error for Error {}

const fn awaited(expected: Expected) -> &'static str {
    match expected {
        Expected::FirstByte => "the first byte",
        Expected::XmodemBlock => "the first block",
        Expected::XmodemInvitation => "the receiver's C or NAK",
        Expected::ZmodemSender => "the ZMODEM sender",
        Expected::ZmodemReceiver => "the ZMODEM receiver",
        Expected::KermitSender => "the first packet",
        Expected::KermitReceiver => "the receiver's answer",
    }
}

impl fmt::Display for Complaint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the machine answered {} with `{}`", self.line, self.said)?;
        match self.others {
            0 => Ok(()),
            count => write!(f, ", and gave {count} more like it"),
        }
    }
}

#[test]
fn the_help_names_every_method() {
    let all = "program, text, xmodem, xmodem-1k, ymodem, zmodem, kermit, raw or keys";
    assert_eq!(Method::choices(), all);
}
