//! The TVC's RS-232 card: an 8251A, and the divider that clocks it. Times are in the CPU's cycles.

use std::collections::VecDeque;
use std::time::Duration;

use crate::job::tests::cable::{End, Frame};

/// The CPU runs at 3.125 MHz.
const CYCLE_NANOS: u64 = 320;

const TRANSMIT: u8 = 0x01;
const RECEIVE: u8 = 0x04;
const CLEAR: u8 = 0x10;
const RESET: u8 = 0x40;

const OVERRUN: u8 = 0x10;
const FRAMING: u8 = 0x20;

pub fn cycles(time: Duration) -> u64 {
    time.as_nanos() as u64 / CYCLE_NANOS
}

fn time(cycles: u64) -> Duration {
    Duration::from_nanos(cycles * CYCLE_NANOS)
}

#[derive(Default)]
pub struct Card {
    /// Without it nothing is sent.
    pub cts: bool,
    /// How many bytes were lost because the one before had not been read.
    pub overruns: usize,
    /// The divider counts from here up to 4096.
    clock: u16,
    /// `None` after a reset.
    mode: Option<u8>,
    command: u8,
    errors: u8,
    received: Option<u8>,
    held: Option<u8>,
    /// The byte being sent, and when it began.
    shifting: Option<(u8, u64)>,
    arriving: VecDeque<(u64, Frame)>,
    /// Each byte that has left, with its start and the length of its bits.
    sent: Vec<(u8, u64, u64)>,
}

impl Card {
    /// Resets it, and sets it as the ROM does for `$BAUD` and `$FORMAT`.
    pub fn open(&mut self, baud: u8, format: u8) {
        const DIVISORS: [u16; 9] = [888, 651, 326, 163, 81, 41, 20, 10, 5];
        self.clock = 4096 - DIVISORS[usize::from(baud.min(8))];
        (self.received, self.held, self.shifting, self.errors) = (None, None, None, 0);
        (self.mode, self.command) = (Some(format & 0xB4 | 0x4A), TRANSMIT | RECEIVE);
    }

    pub fn set_clock_low(&mut self, value: u8) {
        self.clock = self.clock & 0xF00 | u16::from(value);
    }

    pub fn set_clock_high(&mut self, value: u8) {
        self.clock = self.clock & 0xFF | u16::from(value & 15) << 8;
    }

    pub fn has_room(&self) -> bool {
        self.held.is_none()
    }

    fn bit(&self) -> u64 {
        let factor = [1, 1, 16, 64][usize::from(self.mode.unwrap_or(0) & 3)];
        2 * (4096 - u64::from(self.clock)) * factor
    }

    fn shifted_at(&self) -> Option<u64> {
        let bits = if self.mode.unwrap_or(0) >> 6 == 3 { 11 } else { 10 };
        self.shifting.map(|(_, start)| start + bits * self.bit())
    }

    /// When its status next changes by itself.
    pub fn next_event(&self) -> u64 {
        let arrival = self.arriving.front().map_or(u64::MAX, |&(at, _)| at);
        arrival.min(self.shifted_at().unwrap_or(u64::MAX))
    }

    pub fn run_until(&mut self, now: u64) {
        let mut free_at = now;
        if let Some(end) = self.shifted_at().filter(|&end| end <= now)
            && let Some((byte, start)) = self.shifting.take()
        {
            self.sent.push((byte, start, self.bit()));
            free_at = end;
        }
        if self.shifting.is_none() && self.cts && self.command & TRANSMIT != 0 {
            self.shifting = self.held.take().map(|byte| (byte, free_at));
        }
        while let Some((_, frame)) = self.arriving.pop_front_if(|(at, _)| *at <= now) {
            if self.command & RECEIVE != 0 {
                let bit = 1.0 / frame.line.baud.as_f64();
                let ratio = time(self.bit()).as_secs_f64() / bit;
                if self.received.replace(sample(frame.byte, ratio)).is_some() {
                    (self.overruns, self.errors) = (self.overruns + 1, self.errors | OVERRUN);
                }
                self.errors |= if level(frame.byte, ratio, 8) == 0 { FRAMING } else { 0 };
            }
        }
    }

    pub fn status(&self) -> u8 {
        let has_room = self.has_room();
        let is_empty = has_room && self.shifting.is_none();
        let is_ready = self.received.is_some();
        0x80 | self.errors | u8::from(is_empty) << 2 | u8::from(is_ready) << 1 | u8::from(has_room)
    }

    pub fn read(&mut self) -> Option<u8> {
        self.received.take()
    }

    pub fn write(&mut self, byte: u8) {
        self.held = Some(byte);
    }

    pub fn control(&mut self, value: u8) {
        match self.mode {
            None => self.mode = Some(value),
            Some(_) if value & RESET != 0 => {
                (self.mode, self.command) = (None, 0);
                (self.received, self.held, self.shifting, self.errors) = (None, None, None, 0);
            }
            Some(_) => {
                self.command = value;
                self.errors = if value & CLEAR == 0 { self.errors } else { 0 };
            }
        }
    }

    pub fn take_from(&mut self, end: &End) {
        let frames = &mut end.incoming().in_flight;
        self.arriving.extend(frames.drain(..).map(|frame| (cycles(frame.arrival()), frame)));
    }

    /// Hands the PC each byte that has left, as a receiver at the PC's rate sees it.
    pub fn give_to(&mut self, end: &mut End) {
        for (byte, start, bit) in self.sent.drain(..) {
            let Some(line) = end.incoming().line else { continue };
            let ratio = 1.0 / line.baud.as_f64() / time(bit).as_secs_f64();
            let mut channel = end.outgoing();
            // The card has timed the byte already, so the cable must not queue it.
            (channel.line, channel.free_at) = (Some(line), Duration::ZERO);
            drop(channel);
            end.put(&[sample(byte, ratio)], time(start));
        }
    }
}

/// What a receiver makes of `byte` if its own bits are `ratio` times as long as the sender's.
fn sample(byte: u8, ratio: f64) -> u8 {
    (0..8).map(|bit| level(byte, ratio, bit) << bit).sum()
}

/// What that receiver finds at its data `bit`, or at the stop bit for 8.
fn level(byte: u8, ratio: f64, bit: u8) -> u8 {
    let frame = 0xFE00 | u16::from(byte) << 1;
    (frame >> (((f64::from(bit) + 1.5) * ratio) as u16).min(15) & 1) as u8
}
