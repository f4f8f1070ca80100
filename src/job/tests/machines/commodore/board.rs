//! The memory and the chips that the agents use.

use std::collections::VecDeque;
use std::time::Duration;

use mos6502::memory::Bus;

use crate::charset::petscii::Model;
use crate::job::tests::cable::Frame;

/// In CIA 2's interrupt register.
const TIMER: u8 = 0x01;
pub const FLAG: u8 = 0x10;

pub struct Board {
    pub ram: Vec<u8>,
    pub is_stop_down: bool,
    /// The C64 misreads what comes faster than this, as through a slow level shifter.
    pub fastest: f64,
    pub(super) model: Model,
    pub(super) now: Duration,
    pub(super) cycles: u64,
    pub(super) frames: VecDeque<Frame>,
    /// The 8551's one byte, or the KERNAL's ring.
    pub(super) received: VecDeque<u8>,
    pub(super) sent: Vec<(Duration, u8)>,
    /// Each change of the C64's transmit line.
    pub(super) edges: VecDeque<(Duration, bool)>,
    pub(super) has_plus4_rom: bool,
    /// CIA 2's mask, its flags, and the cycle at which its timer next runs out.
    pub(super) mask: u8,
    pub(super) flags: u8,
    underflow: u64,
}

impl Board {
    pub(super) fn new(model: Model) -> Self {
        Self {
            ram: vec![0; 0x10000],
            is_stop_down: false,
            fastest: f64::MAX,
            model,
            now: Duration::ZERO,
            cycles: 0,
            frames: VecDeque::new(),
            received: VecDeque::new(),
            sent: Vec::new(),
            edges: VecDeque::new(),
            has_plus4_rom: true,
            mask: 0,
            flags: 0,
            underflow: u64::MAX,
        }
    }

    pub fn word(&self, at: usize) -> u16 {
        u16::from_le_bytes([self.ram[at], self.ram[at + 1]])
    }

    pub fn set_word(&mut self, at: usize, word: u16) {
        self.ram[at..at + 2].copy_from_slice(&word.to_le_bytes());
    }

    /// What stands in for the byte of a ROM.
    pub const fn rom(address: u16) -> u8 {
        (address % 251) as u8
    }

    pub(super) fn is_rom(&self, address: u16) -> bool {
        match (self.model, address) {
            (Model::Plus4, 0xFD00..0xFF40) => false,
            (Model::Plus4, 0x8000..) => self.has_plus4_rom,
            (Model::C64, 0xA000..0xC000) => self.ram[1] & 3 == 3,
            (Model::C64, 0xE000..) => self.ram[1] & 2 != 0,
            _ => false,
        }
    }

    pub(super) fn is_port_open(&self) -> bool {
        self.ram[if self.model == Model::C64 { 0xF8 } else { 0x07D8 }] != 0
    }

    pub(super) const fn keys(&self) -> u8 {
        if self.is_stop_down { 0x7F } else { 0xFF }
    }

    fn run_timer(&mut self) {
        if self.underflow <= self.cycles {
            let period = u64::from(self.word(0xDD04)) + 1;
            self.underflow += ((self.cycles - self.underflow) / period + 1) * period;
            self.flags |= TIMER;
        }
    }

    fn level(&self) -> bool {
        let level = |frame: &Frame| {
            let is_blurred = frame.line.baud.as_f64() > self.fastest;
            frame.level(self.now).map(|level| level || is_blurred && self.cycles.is_multiple_of(7))
        };
        self.frames.iter().take(2).find_map(level).unwrap_or(true)
    }
}

impl Bus for Board {
    fn get_byte(&mut self, address: u16) -> u8 {
        match (self.model, address) {
            (Model::Plus4, 0xFD00) => self.received.pop_front().unwrap_or(0),
            (Model::Plus4, 0xFD01) => 0x10 | u8::from(!self.received.is_empty()) << 3,
            (Model::Plus4, 0xFF08) if self.ram[0xFD30] == 0x7F => self.keys(),
            (Model::C64, 0xDC01 | 0x91) => self.keys(),
            (Model::C64, 0x029B) => self.ram[0x029C].wrapping_add(self.received.len() as u8),
            (Model::C64, 0xDD01) => self.level().into(),
            (Model::C64, 0xDD0D) => {
                self.run_timer();
                std::mem::take(&mut self.flags)
            }
            // The colour memory has only four bits.
            (Model::C64, 0xD800..0xDBE8) => {
                self.ram[usize::from(address)] & 15 | (self.now.subsec_micros() as u8) << 4
            }
            _ if self.is_rom(address) => Self::rom(address),
            _ => self.ram[usize::from(address)],
        }
    }

    fn set_byte(&mut self, address: u16, value: u8) {
        match (self.model, address) {
            (Model::Plus4, 0xFD00) => self.sent.push((self.now, value)),
            (Model::Plus4, 0xFF3E | 0xFF3F) => self.has_plus4_rom = address == 0xFF3E,
            (Model::C64, 0x029C) => self.received.clear(),
            (Model::C64, 0xDD00) if (value ^ self.ram[0xDD00]) & 4 != 0 => {
                self.edges.push_back((self.now, value & 4 != 0))
            }
            (Model::C64, 0xDD04 | 0xDD05) => self.run_timer(),
            (Model::C64, 0xDD0D) if value & 0x80 == 0 => self.mask &= !value,
            (Model::C64, 0xDD0D) => self.mask |= value,
            (Model::C64, 0xDD0E) => self.underflow = self.cycles + u64::from(self.word(0xDD04)) + 3,
            _ => {}
        }
        self.ram[usize::from(address)] = value;
    }
}
