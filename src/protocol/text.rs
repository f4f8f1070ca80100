//! A listing as lines of text, and the ways to tell that one has ended.

use std::time::Duration;

use super::dialogue::Dialogue;
use super::input::{first_byte, keep};
use super::{Error, Event, Note, Prompt, Result};
use crate::charset::Charset;
use crate::wire::{self, Burst, Check, Pace, Reporter, Stage, View, Wire};

/// How long a mark inside a numbered line must stay the last byte to count as the end.
const PAUSE_AFTER_MARK: Duration = Duration::from_millis(500);

/// The quiet after the last line that shows that the machine has no more to say.
const LAST_ANSWER: Duration = Duration::from_millis(500);
/// How long that is waited for, because a program that the text has started may print for ever.
const LONGEST_LAST_ANSWER: Duration = Duration::from_secs(3);

/// A text in a machine's bytes, with what it takes to read the machine's answers.
#[derive(Clone, Debug)]
pub struct Text {
    pub lines: Vec<Burst>,
    pub end_mark: Vec<u8>,
    pub charset: Charset,
    /// Empty if the machine's prompt is not known.
    pub prompt: Vec<u8>,
}

/// Sends the lines and the end mark, and tells the user what the machine says to them.
pub async fn send(wire: &Wire, reporter: &Reporter<Event>, text: &Text) -> Result<Check> {
    let mut dialogue = Dialogue::new(reporter, &text.lines, &text.charset, &text.prompt);
    text.lines.iter().for_each(|line| wire.queue(line.clone()));
    wire.queue(Burst { bytes: text.end_mark.clone(), pace: Pace::Keys });
    // What a computer says to its keyboard is not text.
    if text.charset.is_keyboard() {
        wire.drain_as(Stage::Sending).await?;
        return Ok(Check::NONE);
    }
    let sent = converse(wire, &mut dialogue).await;
    if sent == Err(wire::Error::Cancelled) {
        return Err(wire::Error::Cancelled.into());
    }
    match dialogue.conclude() {
        Ok(check) => Ok(sent.map(|()| check)?),
        Err(complaint) => Err(Error::Answered { complaint, then: sent.err().map(Box::new) }),
    }
}

async fn converse(wire: &Wire, dialogue: &mut Dialogue<'_>) -> Result<(), wire::Error> {
    let (total, mut gone) = (wire.view().queued, 0);
    let is_done = || {
        let View { queued, drained, .. } = wire.view();
        // A fault empties the queue, and that is no progress.
        if !wire.has_fault() {
            gone = total.saturating_sub(queued);
            wire.progress(Stage::Sending, gone, Some(total));
        }
        dialogue.hear(&wire.take_input(), gone);
        drained && !wire.has_fault()
    };
    wire.wait(None, is_done).await?;
    wire.stop_clock();
    let deadline = wire.now() + LONGEST_LAST_ANSWER;
    while wire.now() < deadline {
        match wire.wait(Some(LAST_ANSWER + wire.frames(4)), || wire.unread_len() > 0).await {
            Ok(true) => dialogue.hear(&wire.take_input(), total),
            Err(wire::Error::Cancelled) => return Err(wire::Error::Cancelled),
            // All has gone, so a link that fails only ends the listening.
            Ok(false) | Err(_) => break,
        }
    }
    Ok(())
}

/// What ends a text that has no length.
#[derive(Clone, Debug, Default)]
pub struct Ending {
    /// Lines that the machine prints after a listing, such as `READY.`.
    pub trailers: Vec<Vec<u8>>,
    /// Empty if there is none.
    pub mark: Vec<u8>,
    pub silence: Duration,
    /// Bytes that are no part of the text, and are passed over unless the mark has them.
    pub fill: Vec<u8>,
}

/// How a received text ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// With its mark or a trailer.
    Closed,
    /// With silence or a hang-up, so more may have been meant to come.
    Open,
}

/// Receives text into the empty `data`, up to its ending, which is not kept.
pub async fn receive(
    wire: &Wire,
    reporter: &Reporter<Event>,
    prompt: Prompt,
    ending: &Ending,
    data: &mut Vec<u8>,
) -> Result<End> {
    reporter.prompt(prompt);
    first_byte(wire).await?;
    let mut line_start = 0;
    let mut marked = false;
    loop {
        let silence = if marked { ending.silence.min(PAUSE_AFTER_MARK) } else { ending.silence };
        let length = data.len();
        let byte = match wire.byte(silence + wire.frames(4)).await {
            Ok(Some(byte)) if ending.fill.contains(&byte) && !ending.mark.contains(&byte) => {
                continue;
            }
            Ok(Some(byte)) => byte,
            Ok(None) | Err(wire::Error::HungUp) if marked => {
                line_start = length - ending.mark.len();
                break;
            }
            Ok(None) => return Ok(End::Open),
            // A Plus/4 in VICE hangs up at CLOSE.
            Err(wire::Error::HungUp) if ending.mark.is_empty() => {
                reporter.note(Note::HangUpEndedText);
                return Ok(End::Open);
            }
            Err(error) => return Err(error.into()),
        };
        keep(data, &[byte])?;
        wire.progress(Stage::Receiving, length + 1, None);
        match judge(&data[line_start..], ending) {
            Verdict::Continues => marked = false,
            Verdict::LineEnded => (line_start, marked) = (length + 1, false),
            Verdict::MarkInListing => marked = true,
            Verdict::Trailer => break,
            Verdict::Mark => {
                line_start = length + 1 - ending.mark.len();
                break;
            }
        }
    }
    data.truncate(line_start);
    Ok(End::Closed)
}

enum Verdict {
    Continues,
    LineEnded,
    Trailer,
    Mark,
    /// `PRINT "IT'S"` must not end a listing whose mark is the apostrophe.
    MarkInListing,
}

/// What the last byte of the unfinished `line` means.
fn judge(line: &[u8], ending: &Ending) -> Verdict {
    if let Some(before) = line.strip_suffix(&ending.mark[..]).filter(|_| !ending.mark.is_empty()) {
        let numbered = before.trim_ascii_start().first().is_some_and(u8::is_ascii_digit);
        return if numbered { Verdict::MarkInListing } else { Verdict::Mark };
    }
    let [text @ .., b'\r' | b'\n'] = line else { return Verdict::Continues };
    let end = text.iter().rposition(|&byte| byte > b' ').map_or(0, |last| last + 1);
    if ending.trailers.iter().any(|trailer| trailer == &text[..end]) {
        Verdict::Trailer
    } else {
        Verdict::LineEnded
    }
}
