//! What a machine says while it is sent text: its echo, its prompts, and its answers to lines.

use std::collections::HashMap;

use super::{Complaint, Event, Note};
use crate::charset::Charset;
use crate::wire::{Banner, Burst, Check, LineName, Pace, Reporter};

/// How many answers are shown, of errors and of others each.
const MOST_SHOWN: usize = 20;
/// How often the same harmless answer is shown.
const MOST_REPEATS: usize = 3;
const LONGEST_QUOTE: usize = 120;
/// What is heard without a line end is cut into lines this much longer than the longest sent.
const SLACK: usize = 256;
/// How many lines in a row may lose their echo before the later echoes go unrecognised.
const MOST_SKIPPED: usize = 8;
const PROMPT_ENDS: &[u8] = b">:*#$]%.=-)!?";
/// How errors begin on the interpreters that do not say "error".
const ERRORS: [&str; 9] = [
    "what?",
    "how?",
    "sorry",
    "mistake",
    "no room",
    "bad ",
    "out of memory",
    "illegal ",
    "line too long",
];

struct Line {
    name: LineName,
    /// Without its line end.
    text: Vec<u8>,
    /// How many bytes go before it.
    offset: usize,
}

/// Tell it how much has gone and what was [`heard`](Self::hear), then [`conclude`](Self::conclude).
/// Each answer becomes a note at once, so that it reaches the user however the transfer ends.
pub(super) struct Dialogue<'a> {
    reporter: &'a Reporter<Event>,
    charset: &'a Charset,
    prompt: Vec<u8>,
    lines: Vec<Line>,
    longest: usize,
    /// How many bytes have gone.
    gone: usize,
    /// The line that the machine has not ended yet, and how many of ours had gone at its first word.
    heard: Vec<u8>,
    heard_after: Option<usize>,
    /// How many lines there are up to the last one that was echoed.
    echoed: usize,
    echo: Vec<u8>,
    /// What stood before and after the echoes on their lines, and how often.
    margins: HashMap<Vec<u8>, usize>,
    shown: Vec<String>,
    errors: usize,
    /// The name of its line, and its text.
    first_error: Option<(LineName, String)>,
    unshown: usize,
}

impl<'a> Dialogue<'a> {
    /// `prompt` is empty if the machine's is not known.
    pub fn new(
        reporter: &'a Reporter<Event>,
        bursts: &[Burst],
        charset: &'a Charset,
        prompt: &[u8],
    ) -> Self {
        let content = |bytes: &[u8]| -> Vec<u8> {
            bytes.iter().copied().filter(|&byte| is_content(byte, charset)).collect()
        };
        let (mut lines, mut offset) = (Vec::new(), 0);
        for Burst { bytes, pace } in bursts {
            let text = content(bytes);
            if let Pace::Line(name) = pace
                && !text.trim_ascii().is_empty()
            {
                lines.push(Line { name: name.clone(), text, offset });
            }
            offset += bytes.len();
        }
        Self {
            reporter,
            charset,
            prompt: content(prompt),
            longest: lines.iter().map(|line| line.text.len()).max().unwrap_or(0) + SLACK,
            lines,
            gone: 0,
            heard: Vec::new(),
            heard_after: None,
            echoed: 0,
            echo: Vec::new(),
            margins: HashMap::new(),
            shown: Vec::new(),
            errors: 0,
            first_error: None,
            unshown: 0,
        }
    }

    /// Takes the machine's `bytes`, and then notes that `gone` of ours have been sent.
    pub fn hear(&mut self, bytes: &[u8], gone: usize) {
        for &byte in bytes {
            if is_content(byte, self.charset) {
                self.heard.push(byte);
                if byte.is_ascii_alphanumeric() && self.heard_after.is_none() {
                    self.heard_after = Some(self.lines_gone());
                }
            }
            let is_in_echo = || {
                self.lines.get(self.echoed).is_some_and(|line| line.text.starts_with(&self.heard))
            };
            if self.heard == self.prompt && !is_in_echo() {
                self.heard.clear();
                self.heard_after = None;
            } else if matches!(byte, b'\r' | b'\n') || self.heard.len() >= self.longest {
                self.end_line();
            }
        }
        self.gone = gone;
    }

    /// Fails if the machine answered with an error.
    pub fn conclude(mut self) -> Result<Check, Complaint> {
        if is_prompt(&self.heard) && !is_error(&self.charset.decode(&self.heard)) {
            *self.margins.entry(std::mem::take(&mut self.heard)).or_default() += 1;
        }
        self.end_line();
        if self.unshown > 0 {
            self.reporter.note(Note::AnswersNotShown(self.unshown));
        }
        if let Some((line, said)) = self.first_error {
            return Err(Complaint { line, said, others: self.errors - 1 });
        }
        let sent: Vec<u8> =
            self.lines.iter().flat_map(|line| line.text.iter().chain(b"\n")).copied().collect();
        // A prompt recurs. What stood beside an echo only once may be noise that the machine took in.
        let is_clean = self.margins.iter().all(|(margin, &count)| margin.is_empty() || count > 1);
        let check = Check::echo(&sent, &self.echo).filter(|_| is_clean);
        if check.is_none() && self.echoed > 0 {
            self.reporter.note(Note::EchoDiffers);
        }
        Ok(check.unwrap_or(Check::NONE))
    }

    fn lines_gone(&self) -> usize {
        self.lines.partition_point(|line| line.offset + line.text.len() < self.gone)
    }

    fn end_line(&mut self) {
        let heard = std::mem::take(&mut self.heard);
        let gone = self.heard_after.take().unwrap_or_else(|| self.lines_gone());
        // An echo says exactly where the machine is. Without one, only the time can.
        let after = if self.echoed > 0 { self.echoed } else { gone };
        let begun = self.lines.partition_point(|line| line.offset < self.gone);
        let found = (self.echoed..begun)
            .take(MOST_SKIPPED)
            .find_map(|index| Some((index, split_echo(&heard, &self.lines[index].text)?)));
        let Some((index, [before, echo, behind])) = found else {
            return self.tell(&heard, after);
        };
        self.echo.extend(echo.iter().chain(b"\n"));
        self.echoed = index + 1;
        for margin in [before, behind] {
            *self.margins.entry(margin.to_vec()).or_default() += 1;
        }
        if before.contains(&b'?') || before.trim_ascii().contains(&b' ') {
            self.tell(before, index);
        }
        self.tell(behind, index + 1);
    }

    /// Shows what the machine said `after` so many lines.
    fn tell(&mut self, said: &[u8], after: usize) {
        let text = self.charset.decode(said);
        let text = text.trim_start_matches(['>', ' ']).trim_end();
        if text.is_empty() {
            return;
        }
        let quote: String = text.chars().take(LONGEST_QUOTE).collect();
        if text.starts_with(Banner::Ser2net.opening()) {
            return self.reporter.note(Note::Banner(quote));
        }
        let line = after.checked_sub(1).and_then(|index| self.lines.get(index));
        // A piece of an echo is no error, whatever its words.
        let mut near = self.lines.iter().skip(after.saturating_sub(1)).take(MOST_SKIPPED);
        let is_ours = near.any(|line| line.text.windows(said.len()).any(|part| part == said));
        let is_shown = match line {
            Some(line) if is_error(text) && !(is_ours && self.echoed > 0) => {
                self.first_error.get_or_insert_with(|| (line.name.clone(), quote.clone()));
                self.errors += 1;
                self.errors <= MOST_SHOWN
            }
            _ => {
                let repeats = self.shown.iter().filter(|shown| **shown == quote).count();
                let has_room = self.shown.len() < MOST_SHOWN && repeats < MOST_REPEATS;
                self.shown.extend(has_room.then(|| quote.clone()));
                has_room
            }
        };
        if is_shown {
            let after = line.map(|line| line.name.clone());
            self.reporter.note(Note::Said { after, text: quote });
        } else {
            self.unshown += 1;
        }
    }
}

/// Line ends, fill, flow control and a TVC's erase code are not part of what a line says.
fn is_content(byte: u8, charset: &Charset) -> bool {
    !matches!(byte, b'\r' | b'\n' | 0 | 0x0B | 0x11 | 0x13) && !charset.is_fill(byte)
}

fn is_prompt(bytes: &[u8]) -> bool {
    bytes.trim_ascii().last().is_none_or(|last| PROMPT_ENDS.contains(last) || bytes.contains(&0x1B))
}

/// `heard` as a prompt, the echo of `sent`, and an answer on the same line, as a Forth gives.
fn split_echo<'a>(heard: &'a [u8], sent: &[u8]) -> Option<[&'a [u8]; 3]> {
    (0..=heard.len().checked_sub(sent.len())?).find_map(|at| {
        let (before, rest) = heard.split_at(at);
        let (echo, behind) = rest.split_at(sent.len());
        let stands_alone = || is_prompt(before) && matches!(behind, [] | [b' ' | 0x1B, ..]);
        (echo.eq_ignore_ascii_case(sent) && stands_alone()).then_some([before, echo, behind])
    })
}

fn is_error(answer: &str) -> bool {
    let answer = answer.to_lowercase();
    let mut words = answer.split(|c: char| !c.is_alphabetic());
    // Microsoft's BASICs begin an error with a question mark, and the TVC's with stars.
    answer.strip_prefix('?').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
        || (answer.starts_with("***") && !answer.ends_with('*'))
        || ERRORS.iter().any(|start| answer.starts_with(start))
        || (words.any(|word| word.ends_with("error")) && !answer.contains("no error"))
}

#[cfg(test)]
mod tests {
    use super::is_error;

    #[test]
    fn errors_are_told_from_other_answers() {
        for error in
            ["?OM Error", "?SYNTAX  ERROR IN 10", "*** Not understood", "WHAT?", "NameError: x"]
        {
            assert!(is_error(error), "{error}");
        }
        for other in ["Ok", "READY.", "? ", "0 errors", "No error", "**** BASIC V2 ****"] {
            assert!(!is_error(other), "{other}");
        }
    }
}
