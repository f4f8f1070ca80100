use super::Hold;
use crate::line::{Flow, Inputs};

/// Whether the other end lets us send.
#[derive(Debug, Default)]
pub struct Gate {
    has_xoff: bool,
}

impl Gate {
    /// Takes note of `byte` if it is XON or XOFF, and says whether it was.
    pub fn hear(&mut self, flow: Flow, byte: u8) -> bool {
        let Flow::XonXoff { xon, xoff } = flow else { return false };
        self.has_xoff = byte == xoff || (self.has_xoff && byte != xon);
        byte == xon || byte == xoff
    }

    pub fn open(&mut self) {
        self.has_xoff = false;
    }

    pub fn hold(&self, flow: Flow, inputs: Option<Inputs>) -> Option<Hold> {
        match flow {
            Flow::XonXoff { .. } => self.has_xoff.then_some(Hold::Xoff),
            _ if handshake(flow, inputs) != Some(false) => None,
            Flow::RtsCts => Some(Hold::Cts),
            _ => Some(Hold::Dsr),
        }
    }
}

/// Whether the handshake line is on, if one is in use and the port has it.
pub fn handshake(flow: Flow, inputs: Option<Inputs>) -> Option<bool> {
    inputs
        .filter(|_| flow.is_handshake())
        .map(|inputs| if flow == Flow::RtsCts { inputs.cts } else { inputs.dsr })
}
