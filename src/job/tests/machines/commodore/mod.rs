//! A Plus/4 or a C64 as far as the loader can tell: a real 6502 core running the shipped bytes,
//! with the port, the keyboard and the few ROM routines that it calls modelled around it.

mod board;
mod rom;

use mos6502::cpu::CPU;
use mos6502::instruction::Nmos6502;
use mos6502::registers::Status;

use super::{Activity, Duration, End, MS, Peer, Prompt, cable};
use crate::charset::petscii::Model;
pub use board::Board;
use board::FLAG;
pub use rom::Device;

/// The longest time between two of a Plus/4's interrupts.
const JIFFY: Duration = Duration::from_millis(17);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// In the typed line, before any machine code runs.
    Listening,
    Running,
    /// At the prompt, with the variables cleared.
    Loaded,
    /// At the prompt.
    Returned,
    /// At the prompt, after this error of BASIC's.
    Failed(u8),
    /// In a BASIC program.
    Started,
}

pub struct Commodore {
    cpu: CPU<Board, Nmos6502>,
    pub state: State,
    /// Whether a user types the line when a prompt shows it.
    pub is_attended: bool,
    /// The keys that BASIC has taken from the queue.
    pub typed: Vec<u8>,
    /// A program was told that RUN/STOP is down.
    pub was_stopped: bool,
    /// The end address and status of the last call for device 2, or its error.
    pub device_result: Option<Result<(u16, u8), u8>>,
    /// The state at the next prompt.
    coming: State,
    /// The processor is in code of ours.
    is_busy: bool,
    next_jiffy: Duration,
    /// The end of this turn.
    until: Duration,
    clock: f64,
    /// What BASIC has read of the starting command and the code after it.
    command: Vec<u8>,
}

impl Commodore {
    /// A machine at its prompt. `clock` is in cycles a second.
    pub fn new(model: Model, clock: f64) -> Self {
        let mut machine = Self {
            cpu: CPU::new(Board::new(model), Nmos6502),
            state: State::Returned,
            is_attended: true,
            typed: Vec::new(),
            was_stopped: false,
            device_result: None,
            coming: State::Returned,
            is_busy: false,
            next_jiffy: JIFFY,
            until: Duration::ZERO,
            clock,
            command: Vec::new(),
        };
        super::Model::reset(&mut machine);
        machine
    }

    /// Opens the port, as a program does for chat.
    pub fn open_port(&mut self) {
        let (kernal_top, board) = (self.map().kernal_top, self.board());
        if board.model == Model::Plus4 {
            board.received.clear();
            board.ram[0x07D8] = 0x80;
        } else {
            board.ram[kernal_top + 1] -= 2;
            board.set_word(0x37, board.word(kernal_top));
            (board.ram[0xF8], board.ram[0x02A1], board.mask) = (board.ram[0x38] + 1, 0x90, FLAG);
            self.clear();
        }
    }

    /// Types the loader's line, which sends `greeting`.
    pub fn type_line(&mut self, greeting: &[u8]) {
        self.open_port();
        let board = self.board();
        match board.model {
            Model::C64 => board.ram[0x99] = 2,
            // OPEN's token in the input line, and no cursor.
            Model::Plus4 => (board.ram[0x0200], board.ram[0xFF0D]) = (0x9F, 0xFF),
        }
        let at = board.now + MS;
        board.sent.extend(greeting.iter().map(|&byte| (at, byte)));
        self.state = State::Listening;
    }

    fn display(&self) -> usize {
        if self.cpu.memory.model == Model::C64 { 0xD011 } else { 0xFF06 }
    }

    pub fn board(&mut self) -> &mut Board {
        &mut self.cpu.memory
    }

    pub fn word(&self, at: usize) -> usize {
        self.cpu.memory.word(at).into()
    }

    pub fn poke(&mut self, runs: &[(usize, &[u8])]) {
        runs.iter()
            .for_each(|(at, bytes)| self.board().ram[*at..][..bytes.len()].copy_from_slice(bytes));
    }

    /// Whether the processor is in none of our code.
    pub const fn is_in_basic(&self) -> bool {
        !self.is_busy
    }

    fn receive(&mut self, frame: cable::Frame) {
        let is_masked =
            self.is_busy && self.cpu.registers.status.contains(Status::PS_DISABLE_INTERRUPTS);
        let (byte, board) = (frame.byte, &mut self.cpu.memory);
        let is_for_rom = board.is_port_open() && !is_masked;
        match board.model {
            // A byte that is not read in time is overrun.
            Model::Plus4 if !is_for_rom => board.received = [byte].into(),
            Model::Plus4 => {
                if !self.is_busy && self.interrupt() {
                    self.board().received = [byte].into();
                } else {
                    self.fill_ring(byte);
                }
            }
            // What is too fast for the KERNAL gives a byte or two that BASIC drops.
            Model::C64 if !is_for_rom || frame.line.baud.as_f64() > 2400.0 => {}
            Model::C64 if self.state == State::Listening => {
                if byte != 0 && (byte != b'\r' || !self.command.is_empty()) {
                    self.interpret(byte);
                }
            }
            Model::C64 => board.received.extend((board.received.len() < 255).then_some(byte)),
        }
    }

    /// Does what a Plus/4's ROM does with a byte, and the typed line with the 32nd.
    fn fill_ring(&mut self, byte: u8) {
        let ram = &mut self.board().ram;
        ram[0x07D5] = if byte == 0 { ram[0x07D5] } else { byte };
        if ram[0x07D3] < 63 {
            ram[0x07D3] += 1;
            let count = usize::from(ram[0x07D3]);
            ram[0x03F7 + count] = ram[0x07D5];
            if count == 32 && self.state == State::Listening {
                self.sys(0x03F8);
            }
        }
    }

    /// Does what BASIC would with the starting command, from the numbers in it.
    fn interpret(&mut self, byte: u8) {
        self.command.push(byte);
        let Some(end) = self.command.iter().position(|&byte| byte == b'\r') else { return };
        let (line, code) =
            (String::from_utf8_lossy(&self.command[..end]), &self.command[end + 1..]);
        let numbers: Vec<usize> = line
            .split(|c: char| !c.is_ascii_digit())
            .filter_map(|word| word.parse().ok())
            .collect();
        let [0, 65487, 780, 255, first, last, raise, sum, entry] = numbers[..] else {
            return self.command.clear();
        };
        if code.len() == last + 1 - first {
            let is_good = code.iter().map(|&byte| usize::from(byte)).sum::<usize>() == sum;
            self.cpu.memory.ram[first..]
                .iter_mut()
                .zip(code)
                .for_each(|(to, byte)| *to = byte.wrapping_sub(raise as u8));
            self.command.clear();
            if is_good {
                self.sys(entry as u16);
            }
        }
    }

    /// Hurries through the agent's wait for a byte while none is near, to keep the tests quick. Each
    /// round of that loop ends with a DEX and a BNE to its read of the port.
    fn skip_polls(&mut self) {
        let (registers, board) = (&mut self.cpu.registers, &self.cpu.memory);
        let at = usize::from(registers.program_counter);
        let cycles = match board.ram[at..] {
            [0xAD, 0x01, 0xFD, 0x29, 0x08, 0xD0, _, 0xCA, 0xD0, ..] => 13,
            [0x2C, 0x01, 0xDD, 0xF0, _, 0xCA, 0xD0, ..] => 11,
            _ => return,
        };
        let is_plus4 = board.model == Model::Plus4;
        let next =
            board.frames.front().map(|frame| if is_plus4 { frame.arrival() } else { frame.start });
        if board.received.is_empty() && registers.index_x > 8 {
            let free = next.unwrap_or(Duration::MAX).min(self.until).saturating_sub(board.now);
            let rounds = ((free.as_secs_f64() * self.clock) as u64 / cycles)
                .min(u64::from(registers.index_x) - 1);
            registers.index_x -= rounds as u8;
            self.cpu.cycles += rounds * cycles;
        }
    }

    /// Lets a little time pass in BASIC, which takes keys, asks for RUN/STOP and is interrupted.
    fn idle(&mut self) {
        let (map, board) = (self.map(), &mut self.cpu.memory);
        let next = board.frames.front().map_or(self.until, |frame| frame.start.min(self.until));
        let free = next.saturating_sub(board.now).as_secs_f64() * self.clock;
        self.cpu.cycles += (free as u64).max(60);
        let is_new =
            |frame: &cable::Frame| frame.start <= board.now && board.now < frame.start + MS / 10;
        if board.mask & FLAG != 0 && board.frames.iter().take(2).any(is_new) {
            board.flags |= FLAG;
            self.interrupt();
        } else if board.now >= self.next_jiffy {
            self.next_jiffy = board.now + JIFFY;
            let count = std::mem::take(&mut board.ram[map.queued]);
            self.typed.extend(&board.ram[map.queue..][..count.into()]);
            if count > 0 && self.typed.ends_with(b"RUN\r") {
                (board.ram[map.is_direct], self.state) = (0, State::Started);
            }
            match self.hook(5) {
                Some(stop) if self.state == State::Started => self.enter(stop, 1),
                _ if self.cpu.memory.model == Model::Plus4 => _ = self.interrupt(),
                _ => {}
            }
        }
    }
}

impl super::Model for Commodore {
    fn ram(&mut self) -> &mut [u8] {
        &mut self.board().ram[..]
    }

    fn activity(&self) -> Activity {
        match self.state {
            State::Listening | State::Running => Activity::Transfer,
            State::Started => Activity::Program,
            State::Loaded | State::Returned | State::Failed(_) => Activity::Prompt,
        }
    }

    fn press_stop(&mut self) {
        self.board().is_stop_down = true;
    }

    fn program(&self) -> &[u8] {
        &self.cpu.memory.ram[self.word(0x2B)..self.word(0x2D)]
    }

    fn hold(&mut self, image: &[u8]) {
        let start = self.word(0x2B);
        self.board().ram[start..][..image.len()].copy_from_slice(image);
        self.board().set_word(0x2D, (start + image.len()) as u16);
        self.clear();
    }

    fn is_restored(&self) -> bool {
        let board = &self.cpu.memory;
        !board.is_port_open()
            && self.state != State::Running
            && board.has_plus4_rom
            && (board.ram[0x01], board.ram[self.display()]) == (0x37, 0x1B)
    }

    fn is_stock(&self) -> bool {
        let map = self.map();
        (0..map.vectors.len()).all(|n| self.hook(n).is_none())
            && [0x37, map.kernal_top].map(|at| self.cpu.memory.word(at)) == [map.top; 2]
    }

    fn reset(&mut self) {
        self.close();
        let (map, is_pal) = (self.map(), self.clock < 1e6);
        let board = self.board();
        let words = [(0x2B, map.start), (0x2D, map.start + 2), (map.start.into(), 0)];
        let tops = [(0x37, map.top), (map.kernal_top, map.top)];
        for (at, word) in words.into_iter().chain(tops).chain(map.vectors) {
            board.set_word(at, word);
        }
        let own: &[_] = match board.model {
            Model::C64 => &[
                (0x02A6, is_pal.into()),
                (0x0288, 4),
                (0x0286, 0x0E),
                (0xDC00, 0x7F),
                (0xDD00, 0x97),
            ],
            Model::Plus4 => &[(0x053B, 0x10), (0xFF14, 0x08)],
        };
        for &(at, byte) in own.iter().chain(&[(0x01, 0x37), (map.is_direct, 0x80)]) {
            board.ram[at] = byte;
        }
        let display = self.display();
        (self.board().ram[display], self.board().has_plus4_rom) = (0x1B, true);
        self.clear();
        (self.state, self.is_busy) = (State::Returned, false);
    }
}

impl Peer for Commodore {
    fn obey(&mut self, prompt: &Prompt) {
        let is_free = self.is_attended && !matches!(self.state, State::Listening | State::Running);
        if is_free && matches!(prompt, Prompt::Type { .. }) {
            self.type_line(b"\r");
        }
    }

    fn turn(&mut self, end: &mut End, now: Duration) -> Option<Duration> {
        self.board().frames.extend(end.incoming().in_flight.drain(..));
        self.until = now;
        while self.board().now < now {
            if !self.is_busy {
                self.idle();
            } else if self.cpu.memory.is_rom(self.cpu.registers.program_counter) {
                self.run_rom();
            } else {
                assert!(self.cpu.single_step(), "no such instruction");
                self.skip_polls();
            }
            let time = Duration::from_nanos((self.cpu.cycles as f64 * 1e9 / self.clock) as u64);
            (self.board().now, self.board().cycles) = (time, self.cpu.cycles);
            if let Some(frame) = self
                .board()
                .frames
                .pop_front_if(|frame| frame.start <= time && frame.arrival() <= time)
            {
                self.receive(frame);
            }
        }
        // The PC's UART, sampling in the middle of each bit at its own rate.
        let Some(line) = end.incoming().line else { return Some(now + MS) };
        let (bit, board) = (Duration::from_secs_f64(1.0 / line.baud.as_f64()), self.board());
        while let Some(&(start, _)) =
            board.edges.front().filter(|(start, _)| *start + bit * 10 <= now)
        {
            let level = |n: u32| {
                board
                    .edges
                    .iter()
                    .take_while(|(at, _)| *at <= start + bit * n + bit / 2)
                    .last()
                    .is_some_and(|edge| edge.1)
            };
            board.sent.push((start, (0..8).map(|n| u8::from(level(n + 1)) << n).sum()));
            board.edges.retain(|(at, _)| *at > start + bit * 9 + bit / 2);
            board.edges.pop_front_if(|(_, is_rise)| *is_rise);
        }
        end.outgoing().line = Some(line);
        board.sent.drain(..).for_each(|(at, byte)| end.put(&[byte], at));
        Some(now + MS)
    }
}
