//! What the agents can tell of the ROMs: their vectors, and the few routines that they call.

use std::ops::Range;

use mos6502::registers::{StackPointer, Status};

use super::{Commodore, State};
use crate::charset::petscii::Model;

/// Where the typed line's SYS returns to, and the KERNAL's LOAD or SAVE.
const AFTER_SYS: u16 = 0xFFF6;
const AFTER_DEVICE: u16 = 0xFFF7;

/// Where one machine keeps things.
pub(super) struct Map {
    /// Each vector and its routine: BASIC's next line, the interrupt, CLOSE, LOAD, SAVE and STOP.
    pub vectors: [(usize, u16); 6],
    pub start: u16,
    pub top: u16,
    pub kernal_top: usize,
    pub is_direct: usize,
    pub queue: usize,
    pub queued: usize,
    /// The name's length and address, the secondary address, the device, and where to load and save.
    file: [usize; 7],
}

const C64: Map = Map {
    vectors: [
        (0x302, 0xA483),
        (0x318, 0xFE47),
        (0x31C, 0xF291),
        (0x330, 0xF4A5),
        (0x332, 0xF5ED),
        (0x328, 0xF6ED),
    ],
    start: 0x0801,
    top: 0xA000,
    kernal_top: 0x0283,
    is_direct: 0x9D,
    queue: 0x0277,
    queued: 0xC6,
    file: [0xB7, 0xBB, 0xB9, 0xBA, 0xC3, 0xC1, 0xAE],
};

const PLUS4: Map = Map {
    vectors: [
        (0x302, 0x8712),
        (0x314, 0xCE0E),
        (0x31A, 0xEE5D),
        (0x32E, 0xF04A),
        (0x330, 0xF1A4),
        (0x326, 0xF265),
    ],
    start: 0x1001,
    top: 0xFD00,
    kernal_top: 0x0533,
    is_direct: 0x9A,
    queue: 0x0527,
    queued: 0xEF,
    file: [0xAB, 0xAF, 0xAD, 0xAE, 0xB4, 0xB2, 0x9D],
};

/// A call of the KERNAL's for device 2. Without `at`, a file goes to its own address.
pub enum Device<'a> {
    Load { name: &'a [u8], at: Option<u16> },
    Verify { name: &'a [u8], at: Option<u16> },
    Save { name: &'a [u8], range: Range<u16> },
}

impl Commodore {
    pub(super) fn map(&self) -> &'static Map {
        if self.cpu.memory.model == Model::C64 { &C64 } else { &PLUS4 }
    }

    /// Where vector number `n` leads, unless that is into the ROM.
    pub(super) fn hook(&self, n: usize) -> Option<u16> {
        let (vector, usual) = self.map().vectors[n];
        Some(self.cpu.memory.word(vector)).filter(|&to| to != usual)
    }

    /// Runs the code at `address`, which may return to `back`.
    pub(super) fn enter(&mut self, address: u16, back: u16) {
        // Zeros stand for the flags of what an interrupt has interrupted.
        self.board().ram[0x01F0..0x0200].fill(0);
        self.board().set_word(0x01F5, back - 1);
        self.cpu.registers.program_counter = address;
        self.cpu.registers.stack_pointer = StackPointer(0xF4);
        self.cpu.registers.status.remove(Status::PS_DISABLE_INTERRUPTS);
        self.is_busy = true;
    }

    pub fn sys(&mut self, address: u16) {
        self.enter(address, AFTER_SYS);
        self.state = State::Running;
    }

    /// Runs the hook on the Plus/4's IRQ or the C64's NMI, and says whether there is one.
    pub(super) fn interrupt(&mut self) -> bool {
        let Some(hook) = self.hook(1) else { return false };
        self.enter(hook, 1);
        self.cpu.registers.status.insert(Status::PS_DISABLE_INTERRUPTS);
        true
    }

    /// Calls LOAD or SAVE for device 2, which must have been hooked. See `device_result`.
    pub fn call_device(&mut self, call: Device<'_>) {
        let [length, name_at, secondary, device, load_at, save_start, save_end] = self.map().file;
        let (name, at, vector, is_verify, range) = match call {
            Device::Load { name, at } => (name, at, 3, false, 0..0),
            Device::Verify { name, at } => (name, at, 3, true, 0..0),
            Device::Save { name, range } => (name, None, 4, false, range),
        };
        let board = self.board();
        board.ram[0x0205..][..name.len()].copy_from_slice(name);
        (board.ram[length], board.ram[device]) = (name.len() as u8, 2);
        board.ram[secondary] = at.is_none().into();
        board.set_word(name_at, 0x0205);
        board.set_word(load_at, at.unwrap_or(0));
        board.set_word(save_start, range.start);
        board.set_word(save_end, range.end);
        self.enter(self.hook(vector).expect("no agent is in"), AFTER_DEVICE);
        (self.cpu.registers.accumulator, self.device_result) = (is_verify.into(), None);
    }

    fn rest(&mut self) {
        self.cpu.registers.status.remove(Status::PS_DISABLE_INTERRUPTS);
        self.is_busy = false;
    }

    /// Goes to BASIC's prompt, by way of its vector.
    fn prompt(&mut self, state: State) {
        let (map, board) = (self.map(), &mut self.cpu.memory);
        board.ram[map.is_direct] = 0x80;
        self.cpu.registers.program_counter = board.word(map.vectors[0].0);
        self.coming = state;
    }

    pub(super) fn clear(&mut self) {
        let board = self.board();
        for (to, from) in [(0x2F, 0x2D), (0x31, 0x2D), (0x33, 0x37)] {
            board.set_word(to, board.word(from));
        }
    }

    pub(super) fn close(&mut self) {
        let (map, board) = (self.map(), &mut self.cpu.memory);
        if board.model == Model::Plus4 {
            board.ram[0x07D1..=0x07D8].fill(0);
            return;
        }
        board.ram[map.kernal_top + 1] += if board.is_port_open() { 2 } else { 0 };
        (board.ram[0xF8], board.ram[0x99], board.ram[0x02A1], board.mask) = (0, 0, 0, 0);
        (self.cpu.registers.index_x, self.cpu.registers.index_y) =
            (0, board.ram[map.kernal_top + 1]);
    }

    /// Does what the ROM would at the program counter.
    pub(super) fn run_rom(&mut self) {
        let map = self.map();
        let (registers, board) = (&mut self.cpu.registers, &mut self.cpu.memory);
        match registers.program_counter {
            // The end of LOAD, an error, READY, and the wait for the next line.
            0xA838 | 0xE1AB => return self.prompt(State::Loaded),
            0x8683 | 0xA437 => return self.prompt(State::Failed(self.cpu.registers.index_x)),
            0x867E | 0xA474 | AFTER_SYS => return self.prompt(self.coming),
            0x8712 | 0xA483 => {
                self.state = std::mem::replace(&mut self.coming, State::Returned);
                return self.rest();
            }
            // The interpreter's loop.
            0x8BDC | 0xA7AE => {
                (board.ram[map.is_direct], self.state) = (0, State::Started);
                return self.rest();
            }
            // The rest of the interrupt.
            0xCE0E => {
                let byte = board.is_port_open().then(|| board.received.pop_front()).flatten();
                self.rest();
                return byte.into_iter().for_each(|byte| self.fill_ring(byte));
            }
            0xFE54 => {
                board.mask |= board.ram[0x02A1];
                return self.rest();
            }
            0xF265 | 0xF6ED => {
                self.was_stopped = board.ram[0x91] == 0x7F;
                return self.prompt(State::Returned);
            }
            AFTER_DEVICE => {
                let end = u16::from_le_bytes([registers.index_x, registers.index_y]);
                let has_failed = registers.status.contains(Status::PS_CARRY);
                self.device_result = Some(if has_failed {
                    Err(registers.accumulator)
                } else {
                    Ok((end, board.ram[0x90]))
                });
                return self.rest();
            }
            // NEW, CLR and RUN.
            0x8A7B | 0xA644 => {
                let start = board.word(0x2B);
                board.set_word(start.into(), 0);
                board.set_word(0x2D, start + 2);
                self.clear();
            }
            0x8A93 | 0xA659 => {
                self.coming = State::Loaded;
                self.clear();
            }
            0x8BBC | 0xA871 => self.clear(),
            0xFFC3 | 0xFFE7 | 0xF291 | 0xEE5D | 0xEB46 => self.close(),
            0xFFD2 => board.sent.push((board.now, registers.accumulator)),
            0xFFE4 => registers.accumulator = board.received.pop_front().unwrap_or(0),
            0xDB70 => registers.status.set(Status::PS_NEGATIVE, !board.is_stop_down),
            0xFFCC | 0xFFF0 | 0xF0A4 | 0xC7C9 | 0xEA13 | 0x8818 | 0xA533 => {}
            other => panic!("a jump into the ROM at ${other:04X}"),
        }
        let at = 0x101 + usize::from(self.cpu.registers.stack_pointer.0);
        self.cpu.registers.program_counter = self.cpu.memory.word(at) + 1;
        self.cpu.registers.stack_pointer.0 += 2;
    }
}
