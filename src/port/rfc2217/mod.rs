//! Telnet with the COM-PORT option of RFC 2217: a serial port in another room.

use super::codec::Codec;
use super::ip232::double_escapes;
use super::telnet::protocol::Choice::Ours;
use super::telnet::protocol::{Agreement, Event, Protocol, message};
use crate::line::{Errors, Flow, Inputs, Outputs, Settings, StopBits};

const COM_PORT: u8 = 44;

const RATE: u8 = 1;
const DATA_BITS: u8 = 2;
const PARITY: u8 = 3;
const STOP_BITS: u8 = 4;
const CONTROL: u8 = 5;
const LINE_STATE: u8 = 6;
const MODEM_STATE: u8 = 7;
const SUSPEND: u8 = 8;
const RESUME: u8 = 9;
const LINE_STATE_MASK: u8 = 10;
const MODEM_STATE_MASK: u8 = 11;
/// The server's commands are the client's plus this.
const SERVER: u8 = 100;

const TWO_STOP_BITS: u8 = 2;
const ONE_AND_HALF_STOP_BITS: u8 = 3;
const NO_FLOW: u8 = 1;
const HARDWARE_FLOW: u8 = 3;

#[derive(Default)]
pub struct Rfc2217 {
    protocol: Protocol,
    /// Requests held back until the server has taken the option.
    waiting: Vec<u8>,
    /// Each setting asked for that the server has not confirmed, with the value.
    unconfirmed: Vec<(u8, Vec<u8>)>,
    is_suspended: bool,
    inputs: Option<Inputs>,
    errors: Option<Errors>,
    notes: Vec<String>,
}

impl Rfc2217 {
    fn agreement(&self) -> Agreement {
        self.protocol.agreement(Ours(COM_PORT))
    }

    fn request(&mut self, command: u8, value: &[u8], out: &mut Vec<u8>) {
        let out = match self.agreement() {
            Agreement::On => out,
            Agreement::Off => return,
            Agreement::Asked => &mut self.waiting,
        };
        message(COM_PORT, &[&[command], value], out);
    }

    fn read_message(&mut self, message: &[u8], out: &mut Vec<u8>) {
        let [COM_PORT, command, value @ ..] = message else { return };
        match (command.wrapping_sub(SERVER), value) {
            (MODEM_STATE, [bits]) => {
                self.inputs = Some(Inputs {
                    cts: bits & 0x10 != 0,
                    dsr: bits & 0x20 != 0,
                    dcd: bits & 0x80 != 0,
                })
            }
            (LINE_STATE, [bits]) => {
                let Errors { framing, parity, overrun } = self.errors.get_or_insert_default();
                for (count, bit) in [(overrun, 2), (parity, 4), (framing, 8)] {
                    *count = count.saturating_add((bits & bit != 0).into());
                }
            }
            (command @ (SUSPEND | RESUME), _) => self.is_suspended = command == SUSPEND,
            (CONTROL, [NO_FLOW..=HARDWARE_FLOW]) => self.notice_skipped_stop_bits(out),
            (command, value) => {
                let Some(at) = self.unconfirmed.iter().position(|(asked, _)| *asked == command)
                else {
                    return;
                };
                // ser2net answers a run of requests with the last value, so only the last counts.
                if self.unconfirmed.remove(at).1 != value && !self.awaits(command) {
                    self.notes.push(format!("did not take the {} as asked", setting_name(command)));
                }
            }
        }
    }

    fn ask_for(&mut self, command: u8, value: Vec<u8>, out: &mut Vec<u8>) {
        self.request(command, &value, out);
        self.unconfirmed.extend((self.agreement() != Agreement::Off).then_some((command, value)));
    }

    fn awaits(&self, command: u8) -> bool {
        self.unconfirmed.iter().any(|(asked, _)| *asked == command)
    }

    /// ser2net refuses 1.5 stop bits by silence, and goes on to answer the request for flow control.
    fn notice_skipped_stop_bits(&mut self, out: &mut Vec<u8>) {
        if self.unconfirmed.first() != Some(&(STOP_BITS, vec![ONE_AND_HALF_STOP_BITS])) {
            return;
        }
        self.unconfirmed.remove(0);
        if !self.awaits(STOP_BITS) {
            self.ask_for(STOP_BITS, vec![TWO_STOP_BITS], out);
            self.notes
                .push("refuses 1.5 stop bits, so it sends 2, which any receiver accepts".into());
        }
    }
}

fn setting_name(command: u8) -> &'static str {
    match command {
        RATE => "rate",
        DATA_BITS => "data bits",
        PARITY => "parity",
        _ => "stop bits",
    }
}

impl Codec for Rfc2217 {
    const CAN_CHANGE_RATE: bool = true;

    fn start(&mut self, out: &mut Vec<u8>) {
        self.protocol.start(&[Ours(COM_PORT)], &[], out);
        self.request(LINE_STATE_MASK, &[0x0E], out);
        self.request(MODEM_STATE_MASK, &[0xFF], out);
    }

    fn encode(&mut self, data: &[u8], out: &mut Vec<u8>) {
        double_escapes(data, out);
    }

    fn decode(&mut self, byte: u8, out: &mut Vec<u8>) -> Option<u8> {
        match self.protocol.feed(byte, out)? {
            Event::Data(byte) => return Some(byte),
            Event::Agreed(Ours(COM_PORT)) => out.append(&mut self.waiting),
            Event::Refused(Ours(COM_PORT)) => {
                self.unconfirmed.clear();
                self.notes.push(
                    "refuses RFC 2217, so its rate and format cannot be set from here".into(),
                );
            }
            Event::Message(message) => self.read_message(&message, out),
            Event::Agreed(_) | Event::Refused(_) => {}
        }
        None
    }

    fn configure(&mut self, line: Settings, flow: Flow, out: &mut Vec<u8>) {
        let Settings { baud, format } = line;
        let stop_bits = match format.stop_bits {
            StopBits::One => 1,
            StopBits::Two => TWO_STOP_BITS,
            StopBits::OneAndHalf => ONE_AND_HALF_STOP_BITS,
        };
        if !baud.is_whole() {
            self.notes
                .push(format!("cannot do {baud} baud exactly, and runs at {}", baud.rounded()));
        }
        let rate = baud.rounded().to_be_bytes().to_vec();
        for (command, value) in [
            (RATE, rate),
            (DATA_BITS, vec![format.data_bits]),
            (PARITY, vec![format.parity as u8 + 1]),
            (STOP_BITS, vec![stop_bits]),
        ] {
            self.ask_for(command, value, out);
        }
        self.request(CONTROL, &[if flow == Flow::RtsCts { HARDWARE_FLOW } else { NO_FLOW }], out);
    }

    fn set_outputs(&mut self, outputs: Outputs, out: &mut Vec<u8>) {
        self.request(CONTROL, &[if outputs.dtr { 8 } else { 9 }], out);
        self.request(CONTROL, &[if outputs.rts { 11 } else { 12 }], out);
    }

    fn set_break(&mut self, on: bool, out: &mut Vec<u8>) -> bool {
        self.request(CONTROL, &[if on { 5 } else { 6 }], out);
        self.agreement() == Agreement::On
    }

    fn inputs(&self) -> Option<Inputs> {
        self.inputs
    }

    fn errors(&self) -> Option<Errors> {
        self.errors
    }

    fn is_settled(&self) -> bool {
        self.unconfirmed.is_empty()
    }

    fn give_up_settling(&mut self) {
        let unanswered = (RATE..=STOP_BITS).filter(|&command| self.awaits(command));
        let names: Vec<_> = unanswered.map(setting_name).collect();
        self.notes.push(match self.agreement() {
            Agreement::On => format!("has not confirmed the {}", names.join(" or the ")),
            _ => "has not confirmed the settings; is it an RFC 2217 server?".into(),
        });
        self.unconfirmed.clear();
    }

    fn is_suspended(&self) -> bool {
        self.is_suspended
    }

    fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }
}

#[cfg(test)]
mod tests;
