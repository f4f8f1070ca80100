//! The sender.
//!
//! An answer does not say which file it is for, but answers come in order. So all that belong to a
//! file have passed once one comes that can only follow its end. That is the ZRINIT for its ZEOF,
//! or after a refusal the ZACK that [`Sender::synchronise`] asks for.

use super::header::{
    Header, ZACK, ZCHALLENGE, ZCRC, ZDATA, ZEOF, ZFILE, ZFIN, ZNAK, ZRINIT, ZRPOS, ZRQINIT, ZSINIT,
    ZSKIP, flags,
};
use super::line::Line;
use super::subpacket::{Encoder, End};
use super::{CRC_32, MAX_TIMEOUTS, Retries, SHORT_TIMEOUT, TIMEOUT, position};
use crate::protocol::{Error, Event, Expected, Note, Outgoing, Prompt, Protocol, Result};
use crate::wire::{Check, Reporter, Stage, Tally, Wire};

/// The next block is framed when no more than this waits, so the line never idles and little is
/// wasted after an error.
const AHEAD: usize = 128;
/// For a question that the transfer can do without an answer to.
const FEW_TRIES: usize = 3;
/// A regular file that all may read. Without a mode, `rz` hides the file and changes its name's case.
const MODE: u32 = 0o100_644;

pub async fn send(
    wire: &Wire,
    reporter: &Reporter<Event>,
    files: &[Outgoing],
    sent: &mut Vec<String>,
) -> Result<Check> {
    let mut line = Line::new(wire, reporter);
    wire.obey_xoff();
    reporter.prompt(Prompt::StartReceive(Protocol::Zmodem));
    let abilities = invitation(&mut line).await?;
    line.set_in_session(true);
    let total = files.iter().map(|file| file.bytes.len()).sum();
    let encoder = Encoder::new(abilities);
    let mut sender = Sender { line, abilities, encoder, block: BlockSize::FULL, done: 0, total };
    let (mut checks, mut refused) = (Tally::default(), Vec::new());
    for (number, file) in (1..).zip(files) {
        if let Some(check) = sender.send_file(file).await? {
            checks.add(check);
            sent.push(file.name.clone());
        } else {
            refused.push(file.name.clone());
            if number < files.len() {
                sender.synchronise(file).await?;
            }
        }
        sender.done += file.bytes.len();
    }
    sender.line.set_in_session(false);
    if !sender.end_batch().await.unwrap_or(false) {
        reporter.note(Note::EndUnconfirmed);
    }
    match refused.is_empty() {
        true => Ok(checks.total()),
        false => Err(Error::Refused(refused)),
    }
}

/// Waits for the receiver, and gives the value of its ZRINIT.
async fn invitation(line: &mut Line<'_>) -> Result<u32> {
    let timeout = line.wire.view().timeout;
    let deadline = line.now() + timeout;
    line.send_hex(ZRQINIT, 0);
    while let Some(left) = line.left(deadline) {
        match line.header(TIMEOUT.min(left)).await? {
            Some(Header { kind: ZRINIT, value }) => return Ok(value),
            Some(Header { kind: ZCHALLENGE, value }) => line.send_hex(ZACK, value),
            Some(_) => {}
            None => line.send_hex(ZRQINIT, 0),
        }
    }
    Err(Error::Timeout(Expected::ZmodemReceiver, line.wire.timed_out(timeout, &line.heard)))
}

/// How much data a subpacket holds. A short one is hit less often, and costs less when it is.
#[derive(Clone, Copy)]
struct BlockSize {
    bytes: usize,
    /// How many have gone since the size last changed.
    streak: usize,
}

impl BlockSize {
    const FULL: Self = Self { bytes: 1024, streak: 0 };
    const SMALLEST: usize = 64;
    const GROWS_AFTER: usize = 8;

    fn shrink(&mut self) {
        *self = Self { bytes: (self.bytes / 2).max(Self::SMALLEST), streak: 0 };
    }

    fn count_one(&mut self) {
        self.streak += 1;
        if self.streak == Self::GROWS_AFTER {
            *self = Self { bytes: (self.bytes * 2).min(Self::FULL.bytes), streak: 0 };
        }
    }
}

struct Sender<'a> {
    line: Line<'a>,
    abilities: u32,
    encoder: Encoder,
    block: BlockSize,
    /// The bytes of the files before this one.
    done: usize,
    total: usize,
}

/// How far a file has come.
struct Place {
    /// The receiver has all before this.
    confirmed: usize,
    /// Where the next block begins.
    next: usize,
    /// What the receiver has before this did not come from this send.
    had: usize,
    /// Whether it asked for the CRC of what it had, and was content with that.
    is_compared: bool,
    /// The end of all that has been sent.
    furthest: usize,
    has_sent_end: bool,
}

impl Place {
    const fn at(offset: usize, is_compared: bool) -> Self {
        let (confirmed, next, had, furthest) = (offset, offset, offset, offset);
        Self { confirmed, next, had, is_compared, furthest, has_sent_end: false }
    }

    /// The receiver asks for the file from `offset` on.
    fn go_to(&mut self, offset: usize) {
        if offset > self.furthest {
            *self = Self::at(offset, false);
        }
        (self.confirmed, self.next, self.had) = (offset, offset, self.had.min(offset));
    }
}

impl Sender<'_> {
    /// There is no check if the receiver refuses the file.
    async fn send_file(&mut self, file: &Outgoing) -> Result<Option<Check>> {
        let (size, name) = (file.bytes.len(), file.wire_name());
        self.progress(0);
        let Some(mut place) = self.offer(file).await? else { return Ok(None) };
        let mut retries = Retries::default();
        loop {
            if place.next > size {
                return Err(Error::LongerFile(name));
            }
            let answer = self.send_frame(&file.bytes, &mut place, retries.count() > 1).await?;
            let Some(Header { kind, value }) = answer else {
                retries.timeout()?;
                // After the last block only the ZEOF goes again, and the receiver says what it lacks.
                if place.next < size {
                    place.next = place.confirmed;
                }
                continue;
            };
            if place.has_sent_end
                && let Some(check) = self.encoder.form.checksum().acknowledged(kind, ZRINIT)
            {
                self.progress(size);
                if place.had > 0 {
                    self.line.reporter.note(Note::ReceiverHad { name, length: place.had });
                }
                let is_whole = place.had == 0 || place.is_compared;
                return Ok(Some(if is_whole { check } else { check.of_the_rest() }));
            }
            let offset = match kind {
                ZSKIP => return Ok(None),
                ZACK => place.next,
                ZRPOS => value as usize,
                // The receiver has left the file, so it would confirm a ZEOF without having it.
                ZRINIT => {
                    retries.error()?;
                    let Some(anew) = self.offer(file).await? else { return Ok(None) };
                    place = anew;
                    continue;
                }
                _ => place.confirmed,
            };
            if offset > place.confirmed {
                retries = Retries::default();
            }
            if kind != ZACK {
                retries.error()?;
                self.block.shrink();
            }
            place.go_to(offset);
        }
    }

    /// Offers a file until the receiver asks for it, or refuses it.
    async fn offer(&mut self, file: &Outgoing) -> Result<Option<Place>> {
        let (size, time) = (position(file.bytes.len())?, file.modified.unwrap_or(0));
        let details = format!("{}\0{size} {time:o} {MODE:o}\0", file.wire_name());
        let frame = self.question(ZFILE, flags::ZCBIN, details.as_bytes());
        let (line, mut summed, mut timeout) = (&mut self.line, None, TIMEOUT);
        line.wire.send(&frame);
        let mut retries = Retries::default();
        loop {
            let answer = line.answer(std::mem::replace(&mut timeout, TIMEOUT)).await?;
            match answer {
                Some(Header { kind: ZRPOS, value }) => {
                    return Ok(Some(Place::at(value as usize, summed == Some(value as usize))));
                }
                Some(Header { kind: ZSKIP, .. }) => return Ok(None),
                Some(Header { kind: ZCRC, value }) => {
                    let part = file.bytes.get(..value as usize).filter(|_| value > 0);
                    let part = part.unwrap_or(&file.bytes);
                    summed = Some(part.len());
                    let crc = u32::from_le_bytes(CRC_32.of(part).try_into().unwrap_or_default());
                    line.send_hex(ZCRC, crc);
                }
                Some(Header { kind: ZNAK, .. }) | None => line.wire.send(&frame),
                // An invitation may have crossed the offer, whose answer then follows.
                Some(_) => timeout = SHORT_TIMEOUT,
            }
            let counted = if answer.is_some() { retries.error() } else { retries.timeout() };
            counted.map_err(|_| Error::OfferUnanswered)?;
        }
    }

    /// Sends from `place` on until the receiver interrupts, its buffer is full or the file ends, and
    /// gives its answer. A sender that `is_careful` waits after one block.
    async fn send_frame(
        &mut self,
        bytes: &[u8],
        place: &mut Place,
        is_careful: bool,
    ) -> Result<Option<Header>> {
        let (wire, encoder, start) = (self.line.wire, self.encoder, place.next);
        let window = match (self.abilities & flags::BUFFER) as usize {
            0 if self.abilities & flags::CANOVIO == 0 => BlockSize::FULL.bytes,
            0 => usize::MAX,
            buffer => buffer,
        };
        let window = if is_careful { window.min(self.block.bytes) } else { window };
        let stop = start.saturating_add(window).min(bytes.len());
        if start < stop {
            wire.send(&encoder.header(ZDATA, position(start)?));
        }
        while place.next < stop {
            self.progress(place.next);
            let after = stop.min(place.next + self.block.bytes);
            let end = match after {
                _ if after == bytes.len() => End::Last,
                _ if after == stop => End::Wait,
                _ => End::More,
            };
            wire.send(&encoder.subpacket(&bytes[place.next..after], end));
            self.block.count_one();
            (place.next, place.furthest) = (after, place.furthest.max(after));
            while let Some(header) = self.line.interruption(AHEAD).await? {
                if is_interruption(header) {
                    if end == End::More {
                        wire.send(&encoder.subpacket(&[], End::Last));
                    }
                    return Ok(Some(header));
                }
            }
        }
        let is_end = stop == bytes.len();
        if is_end {
            wire.send(&encoder.header(ZEOF, position(stop)?));
            place.has_sent_end = true;
        }
        // Some receivers name a block's start in its ZACK, which looks like an earlier block's ZACK.
        let mut unsure = None;
        for _ in 0..MAX_TIMEOUTS {
            match self.line.answer(if unsure.is_some() { SHORT_TIMEOUT } else { TIMEOUT }).await? {
                Some(header) if is_interruption(header) => return Ok(Some(header)),
                Some(ack @ Header { kind: ZACK, value }) if !is_end => match value as usize {
                    offset if offset == stop => return Ok(Some(ack)),
                    offset if (start..stop).contains(&offset) => unsure = Some(ack),
                    _ => {}
                },
                Some(_) => {}
                None => break,
            }
        }
        Ok(unsure)
    }

    /// Lets all answers to the `refused` file pass. There is one for each copy of its offer.
    async fn synchronise(&mut self, refused: &Outgoing) -> Result<()> {
        let frame = self.question(ZSINIT, self.abilities & flags::ESCCTL, b"\0");
        for _ in 0..FEW_TRIES {
            self.line.wire.send(&frame);
            let deadline = self.line.now() + TIMEOUT;
            while let Some(left) = self.line.left(deadline) {
                match self.line.header(left).await?.map(|header| header.kind) {
                    Some(ZACK) => return Ok(()),
                    Some(ZRPOS) => {
                        return Err(Error::Contradiction(refused.name.clone()));
                    }
                    _ => {}
                }
            }
        }
        // A receiver that does not know ZSINIT has had time enough for its answers.
        Ok(())
    }

    /// Says whether the receiver confirmed it.
    async fn end_batch(&mut self) -> Result<bool> {
        let line = &mut self.line;
        for _ in 0..FEW_TRIES {
            line.send_hex(ZFIN, 0);
            let deadline = line.now() + SHORT_TIMEOUT;
            while let Some(left) = line.left(deadline) {
                if let Some(Header { kind: ZFIN, .. }) = line.answer(left).await? {
                    line.wire.send(b"OO");
                    line.wire.drain().await?;
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// A header with one subpacket, which the receiver has to answer.
    fn question(&self, kind: u8, value: u32, data: &[u8]) -> Vec<u8> {
        [self.encoder.header(kind, value), self.encoder.subpacket(data, End::Wait)].concat()
    }

    fn progress(&self, offset: usize) {
        self.line.wire.progress(Stage::Sending, self.done + offset, Some(self.total));
    }
}

/// Whether `header` ends the frame that is being sent.
const fn is_interruption(header: Header) -> bool {
    matches!(header.kind, ZRPOS | ZSKIP | ZNAK | ZRINIT)
}
