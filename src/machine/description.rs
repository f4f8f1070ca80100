//! What a description holds. No field has a default, so a new machine must answer each.

use std::ops::Range;
use std::sync::Arc;

use crate::agent::Target;
use crate::basic::Dialect;
use crate::line::{Baud, Settings};

/// The rates that an agent can step up to.
pub const FAST_RATES: [Baud; 2] = [Baud::whole(9600), Baud::whole(19200)];

/// One machine. In its texts, `{open}` stands for the command that sets up the port.
#[derive(Debug)]
pub struct Description {
    /// The parts of its help page, in order.
    pub help: &'static [&'static str],
    /// What to type to make it list its program over the line.
    pub list_command: &'static str,
    /// What to type to make it print text for a good while.
    pub print_loop: &'static str,
    /// The key that stops a program.
    pub stop_key: &'static str,
    /// From this rate up it reads reliably only if it expects one stop bit and is sent two.
    pub extra_stop_bit_from: Option<Baud>,
    /// Its ROM crashes when it sends XON.
    pub crashes_on_xon: bool,
    /// Whether its agent steps up from the typed line's rate to one of the [`FAST_RATES`].
    pub steps_up: bool,
    pub target: fn(Options) -> Arc<dyn Target>,
}

/// What a profile says about reaching its machine.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub dialect: Dialect,
    /// The typed line's rate, and the format that is wanted if the machine lets us choose.
    pub line: Settings,
    pub fast: Option<Baud>,
    /// Whether the agent is to stay in the machine.
    pub is_resident: bool,
    /// The machine's editor reads from the line.
    pub is_console: bool,
    pub has_handshake: bool,
}

/// A row in the table of what lies where in a machine's memory.
#[derive(Debug)]
pub struct Region(pub Range<usize>, pub Use);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    /// The agent needs it for as long as it stays.
    Stays,
    /// The agent needs it only while it works, and puts its code there again if that is gone.
    Scratch,
    /// Nothing lies there yet. It is kept for the capability that the row's comment names.
    Reserved,
}

/// The ranges of `regions` that the agent needs for as long as it stays.
pub fn staying(regions: &[Region]) -> impl Iterator<Item = &Range<usize>> {
    regions.iter().filter(|region| region.1 == Use::Stays).map(|region| &region.0)
}

/// Fails unless no two `regions` overlap, and each of the assembled `pieces` lies in one of its use.
#[cfg(test)]
pub fn assert_fits(regions: &[Region], pieces: &[(Range<usize>, Use)]) {
    assert!(regions.is_sorted_by(|a, b| a.0.end <= b.0.start), "{regions:x?}");
    for (piece, wanted) in pieces {
        let holds = |Region(range, usage): &Region| {
            usage == wanted && range.start <= piece.start && piece.end <= range.end
        };
        assert!(!piece.is_empty() && regions.iter().any(holds), "{piece:x?} is not {wanted:?}");
    }
}

#[cfg(test)]
impl Options {
    /// For an agent that stays, with the typed line at `baud`.
    pub fn at(dialect: Dialect, baud: u32) -> Self {
        let line = Settings::new(Baud::whole(baud), crate::line::Format::EIGHT_N_1);
        let fast = Some(FAST_RATES[1]);
        Self { dialect, line, fast, is_resident: true, is_console: false, has_handshake: false }
    }
}
