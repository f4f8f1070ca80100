//! What every use of telnet shares: the commands among the data (RFC 854), and the agreeing of
//! options (RFC 855).

use std::collections::HashMap;

use crate::port::ip232::double_escapes;

pub const IAC: u8 = 255;
pub const DONT: u8 = 254;
pub const DO: u8 = 253;
pub const WONT: u8 = 252;
pub const WILL: u8 = 251;
const BEGIN: u8 = 250;
const END: u8 = 240;

pub const BINARY: u8 = 0;
pub const NO_GO_AHEAD: u8 = 3;

/// No message that we understand is longer, so bytes beyond this are dropped.
const LONGEST_MESSAGE: usize = 16;

/// An option, at the end that performs it. The two ends are agreed separately.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Choice {
    Ours(u8),
    Theirs(u8),
}

impl Choice {
    /// The command that turns it on or off.
    fn command(self, on: bool) -> [u8; 3] {
        match self {
            Self::Ours(option) => [IAC, if on { WILL } else { WONT }, option],
            Self::Theirs(option) => [IAC, if on { DO } else { DONT }, option],
        }
    }
}

/// Every byte as it is, in both directions, with no taking of turns.
const TRANSPARENT: [Choice; 4] = [
    Choice::Ours(BINARY),
    Choice::Theirs(BINARY),
    Choice::Ours(NO_GO_AHEAD),
    Choice::Theirs(NO_GO_AHEAD),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agreement {
    Off,
    Asked,
    On,
}

/// What a byte from the server completes.
pub enum Event {
    Data(u8),
    Agreed(Choice),
    /// The server has declined our request, or has turned the option off.
    Refused(Choice),
    /// A subnegotiation, which begins with its option.
    Message(Vec<u8>),
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Data,
    Command,
    Option(u8),
    Message,
    MessageEscape,
}

/// The client's end of one connection. Each method may add bytes to `out`, to be sent.
#[derive(Default)]
pub struct Protocol {
    state: State,
    message: Vec<u8>,
    /// Only the options that we are willing to have.
    choices: HashMap<Choice, Agreement>,
}

impl Protocol {
    /// Asks for a transparent connection and for `wanted`. Besides those, the server may turn on
    /// what is `allowed`.
    pub fn start(&mut self, wanted: &[Choice], allowed: &[Choice], out: &mut Vec<u8>) {
        for &choice in TRANSPARENT.iter().chain(wanted) {
            self.choices.insert(choice, Agreement::Asked);
            out.extend(choice.command(true));
        }
        self.choices.extend(allowed.iter().map(|&choice| (choice, Agreement::Off)));
    }

    pub fn agreement(&self, choice: Choice) -> Agreement {
        self.choices.get(&choice).copied().unwrap_or(Agreement::Off)
    }

    pub fn is_on(&self, choice: Choice) -> bool {
        self.agreement(choice) == Agreement::On
    }

    pub fn feed(&mut self, byte: u8, out: &mut Vec<u8>) -> Option<Event> {
        match (std::mem::take(&mut self.state), byte) {
            (State::Data, IAC) => self.state = State::Command,
            (State::Data, _) | (State::Command, IAC) => return Some(Event::Data(byte)),
            (State::Command, WILL..=DONT) => self.state = State::Option(byte),
            (State::Command, BEGIN) => {
                self.state = State::Message;
                self.message.clear();
            }
            (State::Option(verb), _) => return self.negotiate(verb, byte, out),
            (State::Message, IAC) => self.state = State::MessageEscape,
            (State::Message, _) | (State::MessageEscape, IAC) => {
                self.message.extend((self.message.len() < LONGEST_MESSAGE).then_some(byte));
                self.state = State::Message;
            }
            (State::MessageEscape, END) => {
                return Some(Event::Message(std::mem::take(&mut self.message)));
            }
            (State::Command | State::MessageEscape, _) => {}
        }
        None
    }

    /// Answers neither an answer nor a request for what holds already, so no loop can start.
    fn negotiate(&mut self, verb: u8, option: u8, out: &mut Vec<u8>) -> Option<Event> {
        let choice = match verb {
            DO | DONT => Choice::Ours(option),
            _ => Choice::Theirs(option),
        };
        let on = matches!(verb, DO | WILL);
        let Some(agreement) = self.choices.get_mut(&choice) else {
            if on {
                out.extend(choice.command(false));
            }
            return None;
        };
        let new = if on { Agreement::On } else { Agreement::Off };
        match std::mem::replace(agreement, new) {
            old if old == new => return None,
            Agreement::Asked => {}
            _ => out.extend(choice.command(on)),
        }
        Some(if on { Event::Agreed(choice) } else { Event::Refused(choice) })
    }
}

/// Adds a subnegotiation of `option` to `out`.
pub fn message(option: u8, parts: &[&[u8]], out: &mut Vec<u8>) {
    out.extend([IAC, BEGIN, option]);
    double_escapes(&parts.concat(), out);
    out.extend([IAC, END]);
}

#[test]
fn a_message_without_an_end_does_not_grow() {
    let mut protocol = Protocol::default();
    for byte in [IAC, BEGIN].into_iter().chain([0; 1000]) {
        protocol.feed(byte, &mut Vec::new());
    }
    assert_eq!(protocol.message.len(), LONGEST_MESSAGE);
}
