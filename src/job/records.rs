use anyhow::Result;
use jiff::ZonedDateTime;

use crate::charset::Charset;
use crate::link::{Direction, Event, Traffic};
use crate::store::{Log, whole_characters};

/// A line without an end is written out at this length.
const LONGEST_LINE: usize = 240;

/// The files that a link's traffic goes to. One that fails is reported once, and given up.
pub struct Records {
    /// The bytes received, as they are.
    raw: Option<Log>,
    /// Both directions as lines of text, each with the time of its first byte.
    transcript: Option<Log>,
    charset: Charset,
    /// At most one line of each direction, in the order in which they began.
    unfinished: Vec<Line>,
}

struct Line {
    began: ZonedDateTime,
    direction: Direction,
    is_text: bool,
    bytes: Vec<u8>,
}

impl Records {
    pub fn new(raw: Option<Log>, transcript: Option<Log>, charset: Charset) -> Self {
        Self { raw, transcript, charset, unfinished: Vec::new() }
    }

    pub fn record(&mut self, event: &Event) -> Result<()> {
        match event {
            Event::Traffic(traffic) => return self.record_traffic(traffic),
            Event::Charset(charset) => self.charset = charset.clone(),
            _ => {}
        }
        Ok(())
    }

    fn record_traffic(&mut self, traffic: &Traffic) -> Result<()> {
        let raw = if traffic.direction == Direction::In {
            append(&mut self.raw, &traffic.bytes)
        } else {
            Ok(())
        };
        if self.transcript.is_none() {
            return raw;
        }
        let Traffic { direction, is_text, .. } = *traffic;
        let mut text = String::new();
        let own = |lines: &[Line]| lines.iter().position(|line| line.direction == direction);
        if let Some(at) = own(&self.unfinished).filter(|&at| self.unfinished[at].is_text != is_text)
        {
            text += &self.finish(at);
        }
        for &byte in &traffic.bytes {
            if is_text && direction == Direction::In && self.charset.is_fill(byte) {
                continue;
            }
            let at = own(&self.unfinished).unwrap_or_else(|| {
                self.unfinished.push(Line::begin(direction, is_text, Vec::new()));
                self.unfinished.len() - 1
            });
            let bytes = &mut self.unfinished[at].bytes;
            bytes.push(byte);
            let is_whole = match is_text {
                true => bytes.len() >= LONGEST_LINE || self.charset.ends_line(bytes),
                false => bytes.len() >= 16,
            };
            if is_whole {
                text += &self.finish(at);
            }
        }
        append(&mut self.transcript, text.as_bytes()).and(raw)
    }

    /// The text of the unfinished line `at`, after that of an older one such as a prompt.
    fn finish(&mut self, at: usize) -> String {
        let text = self.unfinished.remove(at).spell(&self.charset);
        if at == 0 || text.is_empty() {
            return text;
        }
        let mut older = self.unfinished.remove(0);
        if older.is_text && self.charset.name() == Charset::default().name() {
            let cut = older.bytes.split_off(whole_characters(&older.bytes));
            self.unfinished
                .extend((!cut.is_empty()).then(|| Line::begin(older.direction, true, cut)));
        }
        older.spell(&self.charset) + &text
    }
}

impl Line {
    fn begin(direction: Direction, is_text: bool, bytes: Vec<u8>) -> Self {
        Self { began: ZonedDateTime::now(), direction, is_text, bytes }
    }

    fn spell(self, charset: &Charset) -> String {
        let text = match self.is_text {
            true => charset.decode(&self.bytes).replace('\n', ""),
            false => format!(
                "[{}]",
                self.bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
            ),
        };
        if text.is_empty() {
            return text;
        }
        let mark = if self.direction == Direction::Out { '>' } else { '<' };
        format!("{} {mark} {text}\n", self.began.strftime("%Y-%m-%d %H:%M:%S%.3f"))
    }
}

fn append(log: &mut Option<Log>, bytes: &[u8]) -> Result<()> {
    log.as_mut().map_or(Ok(()), |log| log.append(bytes)).inspect_err(|_| *log = None)
}

impl Drop for Records {
    fn drop(&mut self) {
        let text: String =
            self.unfinished.drain(..).map(|line| line.spell(&self.charset)).collect();
        // The link is closing, so a failure can no longer be reported.
        let _ = append(&mut self.transcript, text.as_bytes());
    }
}
