//! What a TVC's Z80 sees: memory, paging, the keys CTRL and ESC, and the card.

use super::card::Card;

/// The paging under BASIC: three pages of RAM, and the system ROM.
pub const USUAL_PAGES: u8 = 0x70;
/// Where this stand-in for the ROM has the end of LOAD. Like the real ones, it names the autorun
/// flag eight bytes further on, which is how the agent finds the place.
pub const END_OF_LOAD: u16 = 0xE900;
/// Where it has the system call with which LOAD#6 reads a block.
pub const READ_BLOCK: u16 = END_OF_LOAD + 16;

pub struct Board {
    pub ram: Vec<u8>,
    pub video: Vec<u8>,
    pub card: Card,
    pub slot: u8,
    pub is_escape_down: bool,
    pub pages: u8,
    pub key_row: u8,
    /// Whether the CPU has written to a port, after which the card may have work.
    pub has_written: bool,
}

impl Board {
    pub fn new(slot: u8) -> Self {
        Self {
            ram: vec![0; 0x10000],
            video: vec![0; 0x4000],
            card: Card::default(),
            slot,
            is_escape_down: false,
            pages: USUAL_PAGES,
            key_row: 0,
            has_written: false,
        }
    }

    /// `None` in the ROM.
    fn place(&mut self, address: u16) -> Option<&mut u8> {
        match address {
            0x8000..0xC000 if self.pages & 0x20 == 0 => {
                Some(&mut self.video[address as usize - 0x8000])
            }
            0xC000.. if self.pages & 0xC0 != 0x80 => None,
            _ => Some(&mut self.ram[address as usize]),
        }
    }
}

impl iz80::Machine for Board {
    fn peek(&mut self, address: u16) -> u8 {
        match (self.place(address), address.wrapping_sub(END_OF_LOAD)) {
            (Some(byte), _) => *byte,
            (None, 8) => 0xE3,
            (None, 9) => 0x19,
            (None, 16) => 0xF7,
            (None, 17) => 0xE2,
            (None, _) => 0xFF,
        }
    }

    fn poke(&mut self, address: u16, value: u8) {
        if let Some(byte) = self.place(address) {
            *byte = value;
        }
    }

    fn port_in(&mut self, address: u16) -> u8 {
        match address as u8 {
            0x58 if self.is_escape_down && self.key_row == 7 => !0x18,
            port if port >> 4 != self.slot + 1 => 0xFF,
            port if port & 1 == 1 => self.card.status(),
            _ => self.card.read().unwrap_or(0xFF),
        }
    }

    fn port_out(&mut self, address: u16, value: u8) {
        self.has_written = true;
        match address as u8 {
            2 => self.pages = value,
            3 => self.key_row = value & 15,
            4 => self.card.set_clock_low(value),
            5 => self.card.set_clock_high(value),
            port if port >> 4 != self.slot + 1 => {}
            port if port & 1 == 1 => self.card.control(value),
            _ => self.card.write(value),
        }
    }
}
