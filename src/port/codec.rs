//! The protocols that a TCP connection can speak.

use super::Console;
use crate::line::{Errors, Flow, Inputs, Outputs, Settings};

/// How one connection carries data, settings and modem lines in a single stream. Each method may
/// add bytes to `out`, to be sent.
pub trait Codec: Default + Send {
    const CAN_CHANGE_RATE: bool = false;

    fn start(&mut self, _out: &mut Vec<u8>) {}

    fn encode(&mut self, data: &[u8], out: &mut Vec<u8>);

    /// The data byte that `byte` completes, if any.
    fn decode(&mut self, byte: u8, out: &mut Vec<u8>) -> Option<u8>;

    fn set_outputs(&mut self, _: Outputs, _out: &mut Vec<u8>) {}

    fn configure(&mut self, _: Settings, _: Flow, _out: &mut Vec<u8>) {}

    fn set_console(&mut self, _: Console, _out: &mut Vec<u8>) {}

    fn set_break(&mut self, _on: bool, _out: &mut Vec<u8>) -> bool {
        false
    }

    fn inputs(&self) -> Option<Inputs> {
        None
    }

    fn errors(&self) -> Option<Errors> {
        None
    }

    /// Whether the other end has confirmed the settings.
    fn is_settled(&self) -> bool {
        true
    }

    fn give_up_settling(&mut self) {}

    /// Whether the other end has asked for a pause.
    fn is_suspended(&self) -> bool {
        false
    }

    /// Notes for the user. Each is a sentence that lacks its subject, the port's name.
    fn take_notes(&mut self) -> Vec<String> {
        Vec::new()
    }
}

/// Data and nothing else.
#[derive(Default)]
pub struct Plain;

impl Codec for Plain {
    fn encode(&mut self, data: &[u8], out: &mut Vec<u8>) {
        out.extend(data);
    }

    fn decode(&mut self, byte: u8, _: &mut Vec<u8>) -> Option<u8> {
        Some(byte)
    }
}
