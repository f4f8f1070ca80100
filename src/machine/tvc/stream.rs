//! What the TVC's own LOAD#6 and SAVE#6 carry: a header of 16 bytes and the program, with no checksum.

use std::time::Duration;

use crate::agent::{Context, Error, Expected, Result, Stranded};
use crate::basic::cas::{self, HEADER, Header};
use crate::line::Settings;
use crate::wire::{Burst, Pace, Stage, Wire};

/// How a header begins.
pub const START: [u8; 2] = [0, 1];
pub const ANSWER_TIMEOUT: Duration = Duration::from_secs(5);

/// The ROM overruns unless bytes start this far apart, which up to 4800 baud they do anyway.
const SAFE_SPACING: Duration = Duration::from_millis(2);
/// The safe spacing, with a margin for a late wake-up. The ROM is slower still over the header.
const BODY_SPACING: Duration = Duration::from_micros(2250);
const HEADER_SPACING: Duration = Duration::from_millis(5);

/// About how long a program of `length` bytes takes.
pub fn time(line: Settings, length: usize) -> Duration {
    let frame = line.frame_time();
    (if frame < SAFE_SPACING { BODY_SPACING } else { frame }).mul_f64((length + HEADER) as f64)
}

/// A USB adapter overshoots a handshake by more than the ROM can take, so it needs spacing too.
fn queue(wire: &Wire, bytes: &[u8], spacing: Duration) {
    let spacing = if wire.frames(1) < SAFE_SPACING { spacing } else { Duration::ZERO };
    wire.queue(Burst { bytes: bytes.to_vec(), pace: Pace::Binary(spacing) });
}

/// Queues a header, or a command for the editor, over which the ROM is as slow.
pub fn queue_slowly(wire: &Wire, bytes: &[u8]) {
    queue(wire, bytes, HEADER_SPACING);
}

pub fn queue_body(wire: &Wire, image: &[u8]) {
    queue(wire, image, BODY_SPACING);
}

pub fn header(image: &[u8], run: bool) -> Vec<u8> {
    cas::stream(image, run)[..HEADER].to_vec()
}

/// Queues the program `image` for a TVC that is waiting in LOAD#6.
pub fn queue_program(cx: &Context, image: &[u8], run: bool) {
    cx.set_stranded(Some(Stranded::Waiting));
    queue_slowly(&cx.wire, &header(image, run));
    queue_body(&cx.wire, image);
}

/// Ends a LOAD#6 with `Bad file`, which leaves the TVC's program as it is.
pub async fn refuse_load(wire: &Wire) -> Result<()> {
    queue_slowly(wire, &[0xFF; HEADER]);
    Ok(wire.drain().await?)
}

/// Whether the unread input begins as SAVE#6 does.
pub fn is_saving(wire: &Wire) -> bool {
    wire.peek(START.len()) == START
}

/// Passes over input until the header of SAVE#6, which it leaves to be read. Given a `greeting`, it
/// also stops after that, or when the user says to go on.
pub async fn await_header(cx: &Context, timeout: Duration, greeting: Option<&[u8]>) -> Result<()> {
    let wire = &cx.wire;
    let (mut heard, end) = (Vec::new(), wire.now() + timeout);
    loop {
        if let Some(header) = heard.last_chunk::<HEADER>().filter(|header| is_header(header)) {
            wire.unread(header);
            return Ok(());
        } else if greeting.is_some_and(|greeting| heard.ends_with(greeting)) {
            return Ok(());
        }
        // A header that began in time may take its time.
        let left = end.saturating_sub(wire.now()).max(wire.frames(3));
        let next = wire.until(Some(left), || match wire.pop() {
            None => (cx.is_told_to_go_on() && greeting.is_some()).then_some(None),
            byte => Some(byte),
        });
        match next.await?.filter(|_| wire.now() < end + wire.frames(HEADER * 2)) {
            Some(Some(byte)) => heard.push(byte),
            Some(None) => return Ok(()),
            None => {
                let expected = greeting.map_or(Expected::RomHeader, |_| Expected::TypedLine);
                return Err(Error::timeout(expected, wire.timed_out(timeout, &heard)));
            }
        }
        heard.drain(..heard.len().saturating_sub(64));
    }
}

fn is_header(bytes: &[u8; HEADER]) -> bool {
    Header::read(bytes).is_some_and(|header| header.length > 0)
        && bytes[5..].iter().all(|&byte| byte == 0)
}

/// Takes the stream whose header [`await_header`] has found into `stream`, and gives its program.
pub async fn take(wire: &Wire, stage: Stage, stream: &mut Vec<u8>) -> Result<Vec<u8>> {
    *stream = wire.reply(HEADER, ANSWER_TIMEOUT).await?;
    let length = Header::read(stream).map_or(0, |header| header.length);
    for done in 0..length {
        wire.progress(stage, done, Some(length));
        let byte = wire.byte(ANSWER_TIMEOUT.min(wire.view().timeout) + wire.frames(2)).await?;
        stream.push(byte.ok_or(Error::CutShort)?);
    }
    wire.progress(stage, length, Some(length));
    let image = stream.get(HEADER..).unwrap_or_default();
    // SAVE#6 ends at the zero that the chain of line lengths leads to.
    (cas::basic_length(image) == Some(length)).then(|| image.to_vec()).ok_or(Error::Garbled)
}
