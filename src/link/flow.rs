use super::Config;
use super::keyboard::Keyboard;
use crate::line::{Flow, Inputs};
use crate::wire::Hold;

/// Whether the other end lets us send. To most binary transfers every byte is data, so then only a
/// handshake line can hold output.
#[derive(Debug)]
pub struct FlowControl {
    flow: Flow,
    has_xoff: bool,
    /// Present when the PC acts as an AT keyboard, which the other end can tell to stop.
    pub keyboard: Option<Keyboard>,
    pub mode: Mode,
}

/// What the bytes on the line are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Text,
    Binary,
    /// Binary, but the usual XON and XOFF are never data.
    Escaped,
}

impl FlowControl {
    pub fn new(config: &Config) -> Self {
        let keyboard = config.charset.is_keyboard().then(Keyboard::default);
        Self { flow: config.flow, has_xoff: false, keyboard, mode: Mode::Text }
    }

    /// Whether a byte can stop the output.
    fn has_signals(&self) -> bool {
        match self.mode {
            Mode::Text => true,
            Mode::Binary => false,
            Mode::Escaped => self.flow == Flow::XON_XOFF && self.keyboard.is_none(),
        }
    }

    /// Acts on the first XON, XOFF or keyboard command in `bytes`, and gives its position.
    pub fn find_signal(&mut self, bytes: &[u8]) -> Option<usize> {
        let has_signals = self.has_signals();
        match (&mut self.keyboard, self.flow) {
            _ if !has_signals => None,
            (Some(keyboard), _) => bytes.iter().position(|&byte| keyboard.hear(byte)),
            (None, Flow::XonXoff { xon, xoff }) => {
                let at = bytes.iter().position(|&byte| byte == xon || byte == xoff)?;
                self.has_xoff = bytes[at] == xoff;
                Some(at)
            }
            (None, _) => None,
        }
    }

    /// Forgets an XOFF, or a command that stopped the keyboard.
    pub fn resume(&mut self) {
        self.has_xoff = false;
        if let Some(keyboard) = &mut self.keyboard {
            keyboard.is_stopped = false;
        }
    }

    pub fn hold(&self, inputs: Option<Inputs>) -> Option<Hold> {
        match self.handshake(inputs) {
            Some(false) if self.flow == Flow::RtsCts => Some(Hold::Cts),
            Some(false) => Some(Hold::Dsr),
            _ if !self.has_signals() => None,
            _ if self.keyboard.as_ref().is_some_and(|keyboard| keyboard.is_stopped) => {
                Some(Hold::KeyboardStopped)
            }
            _ => self.has_xoff.then_some(Hold::Xoff),
        }
    }

    /// Whether the handshake line is on, if one is in use and the port has it.
    pub fn handshake(&self, inputs: Option<Inputs>) -> Option<bool> {
        inputs
            .filter(|_| self.flow.is_handshake())
            .map(|inputs| if self.flow == Flow::RtsCts { inputs.cts } else { inputs.dsr })
    }
}
