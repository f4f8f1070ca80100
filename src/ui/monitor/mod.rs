//! The monitor: traces of the lines, the last byte as its frame, and both directions in hex.

mod draw;

use std::time::Instant;

use anyhow::{Context, Result};

use super::base::{Action, Field, Input, Notice};
use super::request::{Request, Requests};
use super::session::Session;
use super::session::history::COLUMN;
use crate::line::Format;
use crate::wire::{Burst, Pace};

const PAGE: isize = 8;

pub struct Monitor {
    hex: Field,
    /// How many rows back the view is.
    back: usize,
    /// When the traces last moved.
    ticked_at: Instant,
}

impl Default for Monitor {
    fn default() -> Self {
        Self { hex: Field::default(), back: 0, ticked_at: Instant::now() }
    }
}

impl Monitor {
    pub fn handle_input(&mut self, input: Input<'_>, session: &Session) -> Requests {
        let rows = session.stations.heard().map_or(0, |station| station.history.rows.len());
        let mut scroll =
            |by| self.back = self.back.saturating_add_signed(by).min(rows.saturating_sub(1));
        match input {
            Input::Action(Action::Up) => scroll(1),
            Input::Action(Action::Down) => scroll(-1),
            Input::Action(Action::PageUp) => scroll(PAGE),
            Input::Action(Action::PageDown) => scroll(-PAGE),
            Input::Action(Action::Close) => return Ok(vec![Request::GoBack]),
            Input::Action(Action::Accept) => {
                return self.send_hex(session.typing_profile().line.format);
            }
            Input::Action(_) => {}
            Input::Key(key) => _ = self.hex.handle_key(key),
            Input::Paste(text) => self.hex.paste(text),
        }
        Ok(Vec::new())
    }

    fn send_hex(&mut self, format: Format) -> Requests {
        let bytes = parse_hex(self.hex.text())?;
        if bytes.iter().any(|&byte| byte > format.mask()) {
            return Ok(vec![Request::Notify(Notice::warning(format!(
                "Not sent: {format} cannot carry that."
            )))]);
        }
        *self = Self::default();
        Ok(vec![Request::Transmit(vec![Burst { bytes, pace: Pace::Keys }])])
    }

    pub fn scroll_to_end(&mut self) {
        self.back = 0;
    }

    /// When the traces move on by a column.
    pub fn deadline(&self) -> Instant {
        self.ticked_at + COLUMN
    }

    pub fn tick(&mut self, now: Instant) {
        self.ticked_at = now;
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
