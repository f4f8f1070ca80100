//! A TVC as far as its agent can tell: a real Z80 core running the shipped bytes, with the card
//! and the few things that the ROM does modelled around it.

mod basic;
mod board;
mod card;

use std::collections::VecDeque;
use std::time::Duration;

use board::{Board, END_OF_LOAD, READ_BLOCK, USUAL_PAGES};
use iz80::{Cpu, Reg16};

use super::{Activity, End, MS, Model, Peer, Prompt};
use crate::basic::cas;

/// Where BASIC's programs begin, and how many bytes of one BASIC 1.2 takes.
pub const START: usize = 0x19EF;
pub const LONGEST: usize = 42511;

const BAUD: usize = 2921;
const FORMAT: usize = 2922;
const EDITOR_INPUT: usize = 2818;
const EDITOR_OUTPUT: usize = 2826;
const HIGH_MEMORY: usize = 0x0B19;
const LOW_MEMORY: usize = 0x1720;
const PROGRAM: usize = 0x1722;
const VARIABLES_END: usize = 0x1726;
/// Where the string of a `PRINT#6:"…"` lies in the command buffer.
const STRING: usize = 0x173B;
/// The header of the last LOAD, with the length at 2 and the autorun flag at 4.
const HEADER: usize = 0x19DF;
const STOP_FLAG: usize = 0x0B16;
const BASIC_FLAGS: usize = 0x1700;
/// The jump of RST 30h and the end of the interrupt, as the ROM sets them.
const HOOKS: [(usize, [u8; 3]); 2] = [(0x30, [0xC3, 0x23, 0x0B]), (0x0B46, [0xF1, 0xFB, 0xC9])];
const SYSTEM_CALL: u16 = 0x0B23;
/// The cycles between two interrupts, and where one returns to.
const TICK: u64 = 62_500;
const INTERRUPTED: u16 = 0xF100;
const KEPT: [Reg16; 5] = [Reg16::BC, Reg16::DE, Reg16::HL, Reg16::IX, Reg16::IY];
/// Where USR returns to, and the stack that it runs on.
const BASIC: u16 = 0xF000;
const STACK: u16 = 0x1690;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Prompt,
    /// In LOAD#6, after this many bytes.
    Loading(usize),
    /// In machine code.
    Running,
    /// The user's program has started by itself.
    Started,
}

pub struct Videoton {
    cpu: Cpu,
    pub board: Board,
    pub state: State,
    /// Whether a user types the line that a prompt shows.
    pub is_attended: bool,
    /// What the interrupt that the CPU is in has come out of.
    interrupted: State,
    next_tick: u64,
    /// The cycles that passed outside the core.
    skipped: u64,
    /// What the editor has read from the line.
    line: String,
    /// The rest of the line that BASIC is carrying out.
    statements: VecDeque<String>,
    /// What the ROM has yet to hand to the card.
    output: VecDeque<u8>,
}

impl Videoton {
    /// One that has just been switched on, with its card in `slot`.
    pub fn new(slot: u8) -> Self {
        let (line, statements, output) = Default::default();
        let (cpu, board, state) = (Cpu::new(), Board::new(slot), State::Prompt);
        let mut tvc = Self {
            cpu,
            board,
            state,
            is_attended: true,
            interrupted: state,
            next_tick: 0,
            skipped: 0,
            line,
            statements,
            output,
        };
        tvc.reset();
        for (at, byte) in [
            (3, USUAL_PAGES),
            (0x0B07, slot),
            (BAUD, 4),
            (FORMAT, 238),
            (EDITOR_INPUT, 2),
            (EDITOR_OUTPUT, 2),
        ] {
            tvc.board.ram[at] = byte;
        }
        for (at, word) in [(HIGH_MEMORY, 0xBFFF), (LOW_MEMORY, START), (PROGRAM, START)] {
            tvc.set_word(at, word);
        }
        tvc.board.card.cts = true;
        tvc.open_card();
        tvc
    }

    /// Whether BASIC's program begins with `image`.
    pub fn holds(&self, image: &[u8]) -> bool {
        self.word(PROGRAM) == START && self.board.ram[START..].starts_with(image)
    }

    pub fn word(&self, at: usize) -> usize {
        u16::from_le_bytes([self.board.ram[at], self.board.ram[at + 1]]).into()
    }

    fn set_word(&mut self, at: usize, word: usize) {
        self.board.ram[at..at + 2].copy_from_slice(&(word as u16).to_le_bytes());
    }

    fn open_card(&mut self) {
        self.board.card.open(self.board.ram[BAUD], self.board.ram[FORMAT]);
    }

    fn now(&self) -> u64 {
        self.cpu.cycle_count() + self.skipped
    }

    fn call(&mut self, address: usize) {
        self.set_word(STACK.into(), BASIC.into());
        let registers = self.cpu.registers();
        registers.set16(Reg16::SP, STACK);
        registers.set_pc(address as u16);
        self.state = State::Running;
    }

    /// Runs the end of the interrupt, with a known value in each register.
    fn interrupt(&mut self) {
        self.board.ram[BASIC_FLAGS] = if self.state == State::Started { 4 } else { 0 };
        self.interrupted = self.state;
        self.call(HOOKS[1].0);
        self.set_word(STACK.into(), INTERRUPTED.into());
        self.cpu.registers().set16(Reg16::SP, STACK - 2);
        KEPT.into_iter().zip(1..).for_each(|(it, value)| self.cpu.registers().set16(it, value));
    }

    /// Runs one instruction, or one of the ROM's routines, and says whether machine code goes on.
    fn step(&mut self) -> bool {
        match self.cpu.registers().pc() {
            BASIC => {
                let value = self.cpu.registers().get16(Reg16::HL);
                self.end_usr(value);
            }
            INTERRUPTED => {
                assert_eq!(KEPT.map(|it| self.cpu.registers().get16(it)), [1, 2, 3, 4, 5]);
                assert_eq!(self.cpu.registers().get16(Reg16::SP), STACK + 2);
                let is_stopped = std::mem::take(&mut self.board.ram[STOP_FLAG]) != 0;
                self.state = if is_stopped { State::Prompt } else { self.interrupted };
            }
            END_OF_LOAD => self.end_load(),
            SYSTEM_CALL => {
                let stack = self.cpu.registers().get16(Reg16::SP);
                let at = self.word(stack.into());
                match iz80::Machine::peek(&mut self.board, at as u16) {
                    0xE3 => self.open_card(),
                    0xE2 => self.state = State::Loading(0),
                    0x21 => {}
                    other => panic!("the system call {other:02X} is not modelled"),
                }
                self.cpu.registers().set16(Reg16::SP, stack + 2);
                self.cpu.registers().set_pc(at as u16 + 1);
            }
            _ => self.cpu.execute_instruction(&mut self.board),
        }
        matches!(self.state, State::Running)
    }

    fn run_until(&mut self, end: u64) {
        while self.now() < end {
            let now = self.now();
            self.board.card.run_until(now);
            if self.state != State::Running && self.run_rom() {
                continue;
            }
            // The ROM waits for the card with the interrupts off.
            let can_tick = matches!(self.state, State::Prompt | State::Started)
                && self.board.ram[EDITOR_INPUT] != 6
                && !self.is_stock();
            if now >= self.next_tick {
                self.next_tick = now + TICK;
                if can_tick {
                    self.interrupt();
                }
            }
            let next = self.board.card.next_event().min(end).min(self.next_tick);
            if self.state != State::Running {
                self.skipped += next.saturating_sub(now);
                continue;
            }
            self.board.has_written = false;
            while !self.board.has_written && self.now() < next && self.step() {}
        }
    }
}

impl Model for Videoton {
    fn ram(&mut self) -> &mut [u8] {
        &mut self.board.ram[..]
    }

    fn activity(&self) -> Activity {
        match self.state {
            State::Prompt => Activity::Prompt,
            State::Started => Activity::Program,
            State::Loading(_) | State::Running => Activity::Transfer,
        }
    }

    fn press_stop(&mut self) {
        self.board.is_escape_down = true;
    }

    fn reset(&mut self) {
        HOOKS.iter().for_each(|(at, code)| self.board.ram[*at..][..3].copy_from_slice(code));
    }

    fn is_stock(&self) -> bool {
        HOOKS.iter().all(|(at, code)| self.board.ram[*at..].starts_with(code))
    }

    fn program(&self) -> &[u8] {
        let image = &self.board.ram[START..];
        &image[..cas::basic_length(image).unwrap()]
    }

    fn hold(&mut self, image: &[u8]) {
        self.board.ram[START..][..image.len()].copy_from_slice(image);
        self.set_word(VARIABLES_END, START + cas::basic_length(image).unwrap());
        self.board.ram[HEADER + 1] = 1;
        self.set_word(HEADER + 2, image.len());
    }

    fn is_restored(&self) -> bool {
        let (interrupts, _) = self.cpu.immutable_registers().get_interrupt_mode();
        interrupts
            && (self.board.pages, self.board.ram[3]) == (USUAL_PAGES, USUAL_PAGES)
            && (self.word(LOW_MEMORY), self.board.ram[EDITOR_INPUT]) == (START, 2)
    }
}

impl Peer for Videoton {
    fn obey(&mut self, prompt: &Prompt) {
        if let (Prompt::Type { line, .. }, true) = (prompt, self.is_attended) {
            // CTRL+ESC ends a program, or a LOAD#6 that still waits.
            self.state = State::Prompt;
            self.enter(&line.text);
        }
    }

    fn turn(&mut self, end: &mut End, now: Duration) -> Option<Duration> {
        self.board.card.take_from(end);
        self.run_until(card::cycles(now));
        self.board.card.give_to(end);
        let card = &self.board.card;
        let is_busy = self.state == State::Running
            || card.next_event() != u64::MAX
            || card.status() & 0x10 != 0 && !self.is_stock();
        is_busy.then_some(now + MS * 2)
    }
}
