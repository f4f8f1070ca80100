use std::collections::VecDeque;
use std::time::Duration;

use super::Config;
use super::answer::{Answers, is_line_end};
use crate::line::Flow;
use crate::wire::{Burst, Error, Pace};

/// How far ahead of the wire we may write when nothing can stop us. It rides out a late wake-up.
/// A cancel can take back all but this and one [`WHOLE`] burst.
const LEAD: Duration = Duration::from_millis(12);
/// A binary burst that is on the wire no longer than this is written in one piece, if nothing can
/// stop us. An agent drops a waking request that has a gap, and an emulator, which runs a whole
/// video frame at a time, sees a gap wherever one is written in pieces.
const WHOLE: Duration = Duration::from_millis(45);
/// How much further ahead we may write to make up for a coarse timer. A sleep on Windows' finest
/// timer ends up to this late.
const MAX_CATCH_UP: Duration = Duration::from_millis(2);

/// Meters all output by the clock, because a USB adapter sends whatever it has been given.
///
/// [`push`](Self::push) bursts, write what is [`due`](Self::due), say how much the port
/// [`took`](Self::took), and come back at the [`deadline`](Self::deadline).
pub struct Pacer {
    config: Config,
    queue: VecDeque<Burst>,
    /// How much of the first burst has gone.
    offset: usize,
    queued: usize,
    /// When the last byte will have left the wire.
    clear_at: Duration,
    /// The pause that must follow the last byte.
    rest: Duration,
    /// The lead that is added for as long as wake-ups are late.
    catch_up: Duration,
    line_length: usize,
    /// What has been sent of this text, which the machine may be storing.
    stored: usize,
    answers: Answers,
}

impl Pacer {
    pub fn new(config: Config) -> Self {
        Self {
            answers: Answers::new(&config),
            config,
            queue: VecDeque::new(),
            offset: 0,
            queued: 0,
            clear_at: Duration::ZERO,
            rest: Duration::ZERO,
            catch_up: Duration::ZERO,
            line_length: 0,
            stored: 0,
        }
    }

    pub fn configure(&mut self, config: Config) {
        self.answers = Answers::new(&config);
        self.config = config;
    }

    pub fn push(&mut self, burst: Burst) {
        self.queued += burst.bytes.len();
        if !burst.bytes.is_empty() {
            self.queue.push_back(burst);
        }
    }

    /// The next lines are a text of their own, unless another is still leaving.
    pub fn begin_text(&mut self) {
        if self.queue.is_empty() {
            self.stored = 0;
        }
    }

    pub fn clear(&mut self) {
        *self = Self { clear_at: self.clear_at, ..Self::new(self.config.clone()) };
    }

    /// Bytes not yet handed to the port.
    pub fn queued(&self) -> usize {
        self.queued
    }

    /// When everything will be out and its pause over, once nothing is queued or awaited.
    pub fn drained_at(&self) -> Option<Duration> {
        (self.queued == 0 && self.answers.deadline().is_none()).then(|| self.next_start())
    }

    /// When more bytes fall due, or an answer is overdue.
    pub fn deadline(&self) -> Option<Duration> {
        let early = self.lead() / 2 + self.catch_up();
        let due = (self.queued > 0).then(|| self.next_start().saturating_sub(early));
        self.answers.deadline().or(due)
    }

    /// The last deadline was met this late, so the next one probably will be too.
    pub fn set_lateness(&mut self, lateness: Duration) {
        self.catch_up = lateness.saturating_sub(self.lead() / 2).min(MAX_CATCH_UP);
    }

    /// The bytes to write now, and whether they are text.
    pub fn due(&self, now: Duration) -> Option<(&[u8], bool)> {
        let burst = self.queue.front().filter(|_| self.answers.deadline().is_none())?;
        let ahead =
            (now + self.lead() + self.catch_up()).checked_sub(self.next_start().max(now))?;
        let room = 1 + ahead.div_duration_f64(self.config.line.frame_time()) as usize;
        let bytes = &burst.bytes[self.offset..];
        let bytes = if self.goes_whole(burst) { bytes } else { &bytes[..bytes.len().min(room)] };
        let count = match burst.pace {
            _ if !self.char_rest(&burst.pace).is_zero() => 1,
            Pace::Binary(_) => bytes.len(),
            Pace::Line(_) if self.answers.are_echoes() => 1,
            _ => bytes.iter().position(is_line_end).map_or(bytes.len(), |end| end + 1),
        };
        Some((&bytes[..count], !matches!(burst.pace, Pace::Binary(_))))
    }

    /// The port took the first `count` of the bytes that were due.
    pub fn took(&mut self, count: usize, now: Duration) {
        let Some(burst) = self.queue.front().filter(|_| count > 0) else { return };
        let (sent, left) = burst.bytes[self.offset..].split_at(count);
        // A slightly late wake-up is made good at the next byte, so that lateness does not add up.
        let grace = (self.rest / 8).min(Duration::from_millis(1));
        let start = self.next_start().max(now.saturating_sub(grace));
        self.clear_at = start + self.config.line.frame_time().mul_f64(count as f64);
        self.rest = self.char_rest(&burst.pace);
        if !matches!(burst.pace, Pace::Binary(_)) {
            let ends_line = self.config.charset.ends_line(&burst.bytes[..self.offset + count])
                && (sent.last(), left.first()) != (Some(&b'\r'), Some(&b'\n'));
            self.line_length += count;
            if ends_line {
                let length = std::mem::take(&mut self.line_length);
                self.rest += self.config.pacing.line_delay(length, self.stored);
                self.stored += length;
            }
            if let Pace::Line(name) = &burst.pace {
                self.answers.sent(sent, ends_line, name, self.clear_at);
            }
        }
        self.queued -= count;
        self.offset += count;
        if left.is_empty() {
            self.queue.pop_front();
            self.offset = 0;
        }
    }

    /// Looks for the awaited echo or prompt. After an error, [`clear`](Self::clear) the pacer.
    pub fn hear(&mut self, bytes: &[u8], now: Duration) -> Result<(), Error> {
        let was_waiting = self.answers.deadline().is_some();
        self.answers.hear(bytes, now)?;
        if was_waiting && self.answers.deadline().is_none() {
            // The pause starts at the answer, because the machine was busy until then.
            self.clear_at = self.clear_at.max(now);
        }
        Ok(())
    }

    fn goes_whole(&self, burst: &Burst) -> bool {
        matches!(burst.pace, Pace::Binary(_))
            && self.lead() >= LEAD
            && self.config.line.frame_time().mul_f64(burst.bytes.len() as f64) <= WHOLE
    }

    fn next_start(&self) -> Duration {
        self.clear_at + self.rest
    }

    fn lead(&self) -> Duration {
        // Half a frame keeps the wire busy with at most two bytes beyond recall.
        let half_frame = self.config.line.frame_time() / 2;
        match self.config.flow {
            _ if !self.rest.is_zero() => Duration::ZERO,
            Flow::None if !self.config.charset.is_keyboard() => LEAD.max(half_frame),
            _ => half_frame,
        }
    }

    /// A pause is never cut short.
    fn catch_up(&self) -> Duration {
        if self.rest.is_zero() { self.catch_up } else { Duration::ZERO }
    }

    fn char_rest(&self, pace: &Pace) -> Duration {
        match pace {
            Pace::Binary(spacing) => spacing.saturating_sub(self.config.line.frame_time()),
            Pace::Keys | Pace::Line(_) => self.config.pacing.char_delay(),
        }
    }
}
