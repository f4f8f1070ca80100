//! What the family's code must know of one Commodore.

use crate::agent::{Address, MemoryMap};
use crate::basic::Dialect;
use crate::charset::petscii::Model;
use crate::line::{Baud, Settings};
use crate::machine::description::Region;

#[derive(Debug)]
pub struct Spec {
    pub dialect: Dialect,
    pub model: Model,
    pub port: Port,
    /// The byte with which OPEN sets these settings.
    pub control: fn(Settings) -> u8,
    /// The typed line, in which `{control}` stands for that byte and `{request}` for what it prints.
    pub typed_line: &'static str,
    /// From this rate up, its KERNAL needs the time of a second stop bit.
    pub extra_stop_bit_from: Option<Baud>,
    /// OPEN takes the port's two rings from the top of BASIC's memory, and clears the variables.
    pub open_takes_memory: bool,
    /// Each string is followed by the address of its variable, as in BASIC 3.5.
    pub links_its_strings: bool,

    /// The small agent, and where it lies.
    pub small: (&'static [u8], u16),
    pub resident: &'static [u8],
    /// The builds of earlier releases' resident agents. They speak the same protocol.
    pub released: &'static [u16],
    /// If the resident agent's body can be written over, the code that starts the small agent in its
    /// place, given the control byte.
    pub handover: Option<fn(u8) -> Vec<u8>>,
    /// The chat program as a file.
    pub chat: &'static [u8],
    /// Its rate, given the typed line's and the one that is wanted.
    pub chat_rate: fn(Baud, Baud) -> Baud,

    /// The agents' places. Of those that stay, the stub is the first.
    pub regions: &'static [Region],
    pub memory: MemoryMap,
    pub addresses: Addresses,
    pub file: FileParameters,
    pub screen: Screen,
}

/// How bytes get in and out, which decides how the resident agent is woken.
#[derive(Clone, Copy, Debug)]
pub enum Port {
    /// A chip, which the agent polls in the interrupt, at the typed line's rate.
    Uart {
        /// What wakes it. That outlasts the time between two polls, and is what the typed line is
        /// waiting for if the user has typed that instead.
        first_stage: &'static [u8],
        /// What that first stage says when it runs.
        asks: u8,
    },
    /// The processor times each bit, at a rate of the agent's own. A start bit wakes it.
    Timed,
}

#[derive(Debug)]
pub struct Addresses {
    /// The end of LOAD, which mends the links, clears the variables and says READY.
    pub after_load: u16,
    /// Where BASIC reports the error whose number is in X.
    pub error: u16,
    /// At least 15 bytes of a first stage's place, which are free once the agent runs.
    pub scratch: u16,
    pub key_queue: u16,
    pub key_count: u16,
    /// A byte that is zero while a program runs.
    pub is_direct: u16,
}

/// The addresses at which the KERNAL keeps what a LOAD or a SAVE was given.
#[derive(Debug)]
pub struct FileParameters {
    pub name_length: u16,
    pub name: u16,
    pub secondary_address: u16,
    pub load_start: u16,
    pub save_start: u16,
    pub save_end: u16,
    /// Where the status of device 2 is kept, if not where that of the others is.
    pub port_status: Option<u16>,
}

/// The text screen.
#[derive(Debug)]
pub struct Screen {
    pub columns: usize,
    pub rows: usize,
    /// Where the characters' screen codes are.
    pub codes: ScreenAddress,
    /// The address of the colour memory.
    pub colours: Address,
    /// The address of the colour that is being printed in.
    pub text_colour: u16,
    /// The address of the background's colour.
    pub background: u16,
    /// The register and the bit that choose small letters.
    pub small_letters: (u16, u8),
    /// The cursor's place among the cells, from the last three registers that a look gives.
    pub cursor: fn([usize; 3]) -> Option<usize>,
}

impl Screen {
    pub const fn cells(&self) -> usize {
        self.columns * self.rows
    }
}

#[derive(Clone, Copy, Debug)]
pub enum ScreenAddress {
    Fixed(u16),
    /// The byte at this address is the high byte of the screen's.
    PageAt(u16),
}
