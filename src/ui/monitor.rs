//! What the monitor remembers of a line, and what its keys do.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::action::Action;
use super::app::{App, Entry, View};
use super::field::Field;
use super::notice::Notice;
use crate::link::{Status, Traffic, Way};
use crate::transfer::{Burst, Pace};

/// The time that one column of a trace stands for.
pub const COLUMN: Duration = Duration::from_millis(100);
pub const ROW_BYTES: usize = 16;
pub const TRACES: [&str; 7] = ["RTS", "DTR", "CTS", "DSR", "DCD", "TxD", "RxD"];

const MOST_ROWS: usize = 1000;
const MOST_SAMPLES: usize = 1000;
/// Bytes further apart than this get a time of their own.
const TOGETHER: Duration = Duration::from_millis(300);

/// One station's recent past.
pub struct History {
    pub rows: VecDeque<Row>,
    began: Instant,
    /// One for each column in which something happened.
    samples: VecDeque<Sample>,
}

pub struct Row {
    pub way: Way,
    pub is_text: bool,
    /// Since the port was opened.
    pub at: Duration,
    last_at: Duration,
    length: usize,
    bytes: [u8; ROW_BYTES],
}

impl Row {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

/// A bit for each of the [`TRACES`].
#[derive(Clone, Copy, Default)]
struct Sample {
    column: u64,
    /// At the end of the column.
    on: u8,
    /// During it.
    changed: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Off,
    On,
    Changing,
}

impl Default for History {
    fn default() -> Self {
        Self { rows: VecDeque::new(), began: Instant::now(), samples: VecDeque::new() }
    }
}

impl History {
    pub fn record(&mut self, traffic: &Traffic) {
        let &Traffic { way, at, is_text, .. } = traffic;
        self.sample().changed |= if way == Way::Out { 1 << 5 } else { 1 << 6 };
        let mut rest = &traffic.bytes[..];
        while !rest.is_empty() {
            let has_room = |row: &&mut Row| {
                (row.way, row.is_text) == (way, is_text)
                    && row.length < ROW_BYTES
                    && at < row.last_at + TOGETHER
            };
            let Some(row) = self.rows.back_mut().filter(has_room) else {
                self.rows.drain(..self.rows.len().saturating_sub(MOST_ROWS - 1));
                self.rows.push_back(Row {
                    way,
                    is_text,
                    at,
                    last_at: at,
                    length: 0,
                    bytes: [0; ROW_BYTES],
                });
                continue;
            };
            let count = rest.len().min(ROW_BYTES - row.length);
            row.bytes[row.length..][..count].copy_from_slice(&rest[..count]);
            (row.length, row.last_at, rest) = (row.length + count, at, &rest[count..]);
        }
    }

    pub fn note(&mut self, status: Status) {
        let (outputs, inputs) = (status.outputs, status.inputs.unwrap_or_default());
        let on = [outputs.rts, outputs.dtr, inputs.cts, inputs.dsr, inputs.dcd]
            .iter()
            .rev()
            .fold(0, |bits, &on| bits << 1 | u8::from(on));
        let sample = self.sample();
        (sample.changed, sample.on) = (sample.changed | (sample.on ^ on), on);
    }

    fn column(&self) -> u64 {
        self.began.elapsed().div_duration_f64(COLUMN) as u64
    }

    fn sample(&mut self) -> &mut Sample {
        let (column, last) = (self.column(), self.samples.back().copied());
        if last.is_none_or(|last| last.column != column) {
            self.samples.drain(..self.samples.len().saturating_sub(MOST_SAMPLES - 1));
            self.samples.push_back(Sample { column, on: last.unwrap_or_default().on, changed: 0 });
        }
        let newest = self.samples.len() - 1;
        &mut self.samples[newest]
    }

    /// The last `width` columns of trace number `trace`, oldest first. Before the port was opened
    /// there are none.
    pub fn trace(&self, trace: usize, width: usize) -> Vec<Level> {
        let now = self.column();
        let level = |column| match self
            .samples
            .partition_point(|sample| sample.column <= column)
            .checked_sub(1)
            .map(|at| self.samples[at])
        {
            Some(sample) if sample.column == column && sample.changed >> trace & 1 == 1 => {
                Level::Changing
            }
            Some(sample) if sample.on >> trace & 1 == 1 => Level::On,
            _ => Level::Off,
        };
        ((now + 1).saturating_sub(width as u64)..=now).map(level).collect()
    }
}

#[derive(Default)]
pub struct Monitor {
    pub hex: Field,
    /// How many rows back the view is.
    pub back: usize,
}

impl App {
    pub(super) fn monitor_entry(&mut self, entry: Entry<'_>) {
        let rows = self.station().map_or(0, |station| station.history.rows.len());
        let mut scroll = |by| {
            self.monitor.back =
                self.monitor.back.saturating_add_signed(by).min(rows.saturating_sub(1))
        };
        match entry {
            Entry::Action(Action::Up) => scroll(1),
            Entry::Action(Action::Down) => scroll(-1),
            Entry::Action(Action::PageUp) => scroll(8),
            Entry::Action(Action::PageDown) => scroll(-8),
            Entry::Action(Action::Close) => self.view = View::Chat,
            Entry::Action(Action::Accept) => match parse_hex(self.monitor.hex.text()) {
                Ok(bytes)
                    if bytes.iter().any(|&byte| byte > self.setup.profile.line.format.mask()) =>
                {
                    self.tell(Notice::warning(format!(
                        "Not sent: {} cannot carry that.",
                        self.setup.profile.line.format
                    )));
                }
                Ok(bytes) => {
                    self.monitor = Monitor::default();
                    self.send(vec![Burst { bytes, pace: Pace::Keys }]);
                }
                Err(error) => self.tell(Notice::error(&error)),
            },
            Entry::Action(_) => {}
            Entry::Key(key) => _ = self.monitor.hex.key(key),
            Entry::Paste(text) => self.monitor.hex.paste(text),
        }
    }
}

/// The likes of `41 0d`, `410D` or `$41,0x0D`.
fn parse_hex(text: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for word in text.split([' ', ',']) {
        let digits: Option<Vec<_>> = word
            .trim_start_matches('$')
            .trim_start_matches("0x")
            .chars()
            .map(|c| c.to_digit(16))
            .collect();
        let digits = digits.filter(|digits| digits.len() == 1 || digits.len() % 2 == 0);
        let digits = digits
            .with_context(|| format!("`{word}` is not hex. Give two digits a byte, as in 41 0D"))?;
        bytes.extend(
            digits
                .chunks(2)
                .map(|pair| pair.iter().fold(0, |byte, &digit| byte << 4 | digit as u8)),
        );
    }
    Ok(bytes)
}
