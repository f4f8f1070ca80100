//! Telnet, as a terminal speaks it to a host or a bulletin board.

pub mod protocol;
#[cfg(test)]
mod tests;
mod unexpected;

pub use unexpected::Unexpected;

use super::Console;
use super::codec::Codec;
use super::ip232::double_escapes;
use protocol::Choice::{Ours, Theirs};
use protocol::{Agreement, BINARY, Event, IAC, Protocol, message};

const BREAK: u8 = 243;

const ECHO: u8 = 1;
/// RFC 1091.
const TERMINAL_TYPE: u8 = 24;
/// RFC 1073.
const WINDOW_SIZE: u8 = 31;

const IS: u8 = 0;
const SEND: u8 = 1;

const NUL: u8 = 0;

/// Outside binary mode, a CR is always followed by LF or by a NUL that is not data.
#[derive(Default)]
pub struct Telnet {
    protocol: Protocol,
    console: Console,
    /// The last byte sent was a CR that still lacks its LF or NUL.
    has_sent_cr: bool,
    has_received_cr: bool,
    has_given_up: bool,
    has_told_refusal: bool,
    notes: Vec<String>,
}

impl Telnet {
    fn tell_size(&self, out: &mut Vec<u8>) {
        if self.protocol.is_on(Ours(WINDOW_SIZE)) {
            let size = self.console.size;
            message(WINDOW_SIZE, &[&size.columns.to_be_bytes(), &size.rows.to_be_bytes()], out);
        }
    }
}

impl Codec for Telnet {
    fn start(&mut self, out: &mut Vec<u8>) {
        self.protocol.start(&[], &[Theirs(ECHO), Ours(TERMINAL_TYPE), Ours(WINDOW_SIZE)], out);
    }

    fn encode(&mut self, data: &[u8], out: &mut Vec<u8>) {
        if self.protocol.is_on(Ours(BINARY)) {
            self.has_sent_cr = false;
            return double_escapes(data, out);
        }
        for &byte in data {
            if std::mem::take(&mut self.has_sent_cr) && byte != b'\n' {
                out.push(NUL);
            }
            double_escapes(&[byte], out);
            match byte {
                // The LF of a line end may come in a later write.
                b'\r' if self.console.ends_lines_with_cr_lf => self.has_sent_cr = true,
                b'\r' => out.push(NUL),
                _ => {}
            }
        }
    }

    fn decode(&mut self, byte: u8, out: &mut Vec<u8>) -> Option<u8> {
        match self.protocol.feed(byte, out)? {
            Event::Data(byte) => {
                let is_text_cr = byte == b'\r' && !self.protocol.is_on(Theirs(BINARY));
                let follows_cr = std::mem::replace(&mut self.has_received_cr, is_text_cr);
                return (!follows_cr || byte != NUL).then_some(byte);
            }
            Event::Agreed(Ours(WINDOW_SIZE)) => self.tell_size(out),
            Event::Refused(Ours(BINARY) | Theirs(BINARY)) if !self.has_told_refusal => {
                self.has_told_refusal = true;
                self.notes.push("refuses binary mode, so it may pass only text unchanged".into());
            }
            Event::Message(heard)
                if heard == [TERMINAL_TYPE, SEND] && self.protocol.is_on(Ours(TERMINAL_TYPE)) =>
            {
                let name = self.console.terminal.terminfo_name();
                message(TERMINAL_TYPE, &[&[IS], name.as_bytes()], out);
            }
            Event::Agreed(_) | Event::Refused(_) | Event::Message(_) => {}
        }
        None
    }

    fn set_console(&mut self, console: Console, out: &mut Vec<u8>) {
        if std::mem::replace(&mut self.console, console).size != console.size {
            self.tell_size(out);
        }
    }

    fn set_break(&mut self, on: bool, out: &mut Vec<u8>) -> bool {
        if on {
            out.extend([IAC, BREAK]);
        }
        true
    }

    /// Until the server has answered, it is not known how it would read a CR.
    fn is_settled(&self) -> bool {
        self.has_given_up || self.protocol.agreement(Ours(BINARY)) != Agreement::Asked
    }

    fn give_up_settling(&mut self) {
        self.has_given_up = true;
        self.notes.push(
            "has not answered the request for binary mode; if it is no telnet server, use tcp://"
                .into(),
        );
    }

    fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }
}
