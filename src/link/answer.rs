use std::collections::VecDeque;
use std::time::Duration;

use super::Config;
use crate::charset::Charset;
use crate::wire::{Answer, Error, LineName, Wait};

/// How much of what came instead of an answer is kept to be quoted.
const MAX_QUOTED: usize = 60;

/// Waits for the echo or the prompt that a profile's pacing asks for.
pub struct Answers {
    wait: Wait,
    prompt: Vec<u8>,
    timeout: Duration,
    charset: Charset,
    line_name: LineName,
    /// Bytes of this line sent so far.
    column: usize,
    /// What was sent and has not come back. It keeps the echo of `A>B` from passing for a prompt.
    unechoed: VecDeque<u8>,
    awaited: Option<(Awaited, Duration)>,
    heard: Vec<u8>,
}

#[derive(Clone, Copy)]
enum Awaited {
    Echo(u8),
    LineEnd,
    Prompt,
}

impl Answers {
    pub fn new(config: &Config) -> Self {
        let wait = config.pacing.wait.clone();
        let prompt = if let Wait::Prompt(text) = &wait { text.as_str() } else { "" };
        Self {
            prompt: config.charset.encode_escaped(prompt),
            wait,
            timeout: config.pacing.timeout(),
            charset: config.charset.clone(),
            line_name: LineName::default(),
            column: 0,
            unechoed: VecDeque::new(),
            awaited: None,
            heard: Vec::new(),
        }
    }

    /// Whether each byte has to come back before the next may go.
    pub fn are_echoes(&self) -> bool {
        self.wait == Wait::Echo
    }

    /// When the awaited answer is overdue. Until it comes, nothing may be sent.
    pub fn deadline(&self) -> Option<Duration> {
        self.awaited.map(|(_, deadline)| deadline)
    }

    /// `bytes` of the line called `name` will have left at `clear_at`.
    pub fn sent(&mut self, bytes: &[u8], ends_line: bool, name: &LineName, clear_at: Duration) {
        if self.wait == Wait::Nothing {
            return;
        }
        if self.column == 0 {
            name.clone_into(&mut self.line_name);
            self.unechoed.clear();
        }
        self.column = if ends_line { 0 } else { self.column + bytes.len() };
        self.unechoed.extend(bytes);
        self.heard.clear();
        let awaited = match (&self.wait, bytes.last()) {
            (Wait::Echo, _) if ends_line => Awaited::LineEnd,
            (Wait::Echo, Some(byte)) if !is_line_end(byte) => Awaited::Echo(*byte),
            (Wait::Prompt(_), _) if ends_line => Awaited::Prompt,
            _ => return,
        };
        self.awaited = Some((awaited, clear_at + self.timeout));
    }

    pub fn hear(&mut self, bytes: &[u8], now: Duration) -> Result<(), Error> {
        if self.wait != Wait::Nothing {
            bytes.iter().try_for_each(|&byte| self.hear_byte(byte))?;
        }
        match self.awaited {
            Some((awaited, deadline)) if now >= deadline => Err(self.overdue(awaited)),
            _ => Ok(()),
        }
    }

    fn hear_byte(&mut self, byte: u8) -> Result<(), Error> {
        // Many interpreters echo in capitals.
        let is_echo = self.unechoed.pop_front_if(|sent| sent.eq_ignore_ascii_case(&byte)).is_some();
        let Some((awaited, _)) = self.awaited else { return Ok(()) };
        if !is_echo {
            if self.charset.is_fill(byte) && !self.prompt.contains(&byte) {
                return Ok(());
            }
            let surplus = self.heard.len().saturating_sub(MAX_QUOTED + self.prompt.len());
            self.heard.drain(..surplus);
            self.heard.push(byte);
        }
        let answered = match awaited {
            Awaited::Echo(_) if is_echo => true,
            // Before a line's first echo, the machine may still be printing its prompt.
            Awaited::Echo(sent) if self.column > 1 && byte >= b' ' => {
                return Err(self.wrong_echo(sent));
            }
            Awaited::Echo(_) => false,
            Awaited::LineEnd => is_line_end(&byte),
            Awaited::Prompt => self.heard.ends_with(&self.prompt),
        };
        if answered {
            self.awaited = None;
        }
        Ok(())
    }

    fn decode(&self, bytes: &[u8]) -> String {
        self.charset.decode(bytes).trim_matches('\n').replace('\n', " ")
    }

    fn wrong_echo(&self, sent: u8) -> Error {
        let (sent, heard) = (self.decode(&[sent]), self.decode(&self.heard));
        Error::WrongEcho { line: self.line_name.clone(), column: self.column, sent, heard }
    }

    fn overdue(&self, awaited: Awaited) -> Error {
        let heard = (!self.heard.iter().all(is_line_end)).then(|| self.decode(&self.heard));
        let answer = match awaited {
            Awaited::Echo(sent) if heard.is_some() => return self.wrong_echo(sent),
            Awaited::Echo(sent) => Answer::Echo(self.decode(&[sent])),
            Awaited::LineEnd => Answer::LineEnd,
            Awaited::Prompt => Answer::Prompt(self.decode(&self.prompt)),
        };
        Error::Unanswered { line: self.line_name.clone(), answer, waited: self.timeout, heard }
    }
}

pub fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}
