//! The receiver.

use super::header::{
    Header, ZACK, ZCOMMAND, ZCRC, ZDATA, ZEOF, ZFILE, ZFIN, ZFREECNT, ZNAK, ZRINIT, ZRPOS, ZRQINIT,
    ZSINIT, flags,
};
use super::line::Line;
use super::subpacket::{End, Subpacket};
use super::{CRC_32, MAX_TIMEOUTS, Retries, SHORT_TIMEOUT, TIMEOUT, position};
use crate::protocol::file::Announced;
use crate::protocol::input::keep;
use crate::protocol::{
    Arriving, Destination, Error, Event, Expected, Note, Prompt, Protocol, Result,
};
use crate::wire::{Reporter, Stage, Tally, Wire};

/// With no size of a buffer, so the sender may stream.
const ABILITIES: u32 = flags::CANFDX | flags::CANOVIO | flags::CANFC32;
/// How much may still be on its way when the sender hears that it has to go back.
const IN_FLIGHT: usize = 4096;

/// A file that is arriving.
struct Incoming<'a> {
    announced: Announced,
    is_text: bool,
    data: &'a mut Vec<u8>,
    checks: Tally,
}

pub async fn receive(
    wire: &Wire,
    reporter: &Reporter<Event>,
    to: &mut impl Destination,
    arriving: &mut Arriving,
) -> Result<()> {
    let mut line = Line::new(wire, reporter);
    line.set_in_session(true);
    reporter.prompt(Prompt::StartSend(Protocol::Zmodem));
    let mut has_file = false;
    while let Some((offer, is_text)) = invite(&mut line, !has_file).await? {
        let (announced, mut checks) = (Announced::parse(&offer.data), Tally::default());
        checks.add(offer.check);
        arriving.begin(&announced.name);
        let partial = to.partial(&announced.name);
        let mut file = Incoming { announced, is_text, data: &mut arriving.data, checks };
        resume(&mut line, &mut file, &partial).await?;
        take_data(&mut line, &mut file).await?;
        check_length(reporter, &file)?;
        let check = file.checks.total();
        arriving.save(to, check)?;
        has_file = true;
    }
    line.set_in_session(false);
    // The files have arrived, so nothing that happens now is a failure.
    let _ = end_batch(&mut line).await;
    let _ = wire.drain().await;
    if has_file { Ok(()) } else { Err(Error::NoFile) }
}

/// Asks until the batch ends, or a file is offered. With the offer comes whether it is of a text.
async fn invite(line: &mut Line<'_>, is_first: bool) -> Result<Option<(Subpacket, bool)>> {
    let timeout = if is_first { line.wire.view().timeout } else { TIMEOUT * 6 };
    let deadline = line.now() + timeout;
    line.send_hex(ZRINIT, ABILITIES);
    while let Some(left) = line.left(deadline) {
        match line.header(TIMEOUT.min(left)).await? {
            Some(Header { kind: ZFILE, value }) => match line.first_subpacket().await? {
                Some(offer) => return Ok(Some((offer, value & flags::CONVERSION == flags::ZCNL))),
                None => line.send_hex(ZNAK, 0),
            },
            // It names a way to interrupt the sender, which a line that goes both ways does not need.
            Some(Header { kind: ZSINIT, .. }) => {
                let is_sound = line.first_subpacket().await?.is_some();
                line.send_hex(if is_sound { ZACK } else { ZNAK }, 0);
            }
            Some(Header { kind: ZFREECNT, .. }) => line.send_hex(ZACK, u32::MAX),
            Some(Header { kind: ZCOMMAND, .. }) => return Err(Error::Command),
            Some(Header { kind: ZFIN, .. }) => return Ok(None),
            // With a ZEOF, the sender missed the invitation that confirmed its last file.
            Some(Header { kind: ZRQINIT | ZEOF, .. }) | None => line.send_hex(ZRINIT, ABILITIES),
            Some(_) => {}
        }
    }
    Err(match is_first {
        true => Error::Timeout(Expected::ZmodemSender, line.wire.timed_out(timeout, &line.heard)),
        false => Error::NoEndOfBatch,
    })
}

/// Begins the file with `partial` if the sender's CRC of as many bytes proves them to be its own.
async fn resume(line: &mut Line<'_>, file: &mut Incoming<'_>, partial: &[u8]) -> Result<()> {
    let (name, length) = (file.announced.name.clone(), partial.len());
    if partial.is_empty() {
        return Ok(());
    }
    let mut check = None;
    if file.announced.size.is_none_or(|size| size == 0 || length <= size) {
        line.send_hex(ZCRC, position(length)?);
        for _ in 0..MAX_TIMEOUTS {
            match line.answer(TIMEOUT).await? {
                Some(Header { kind: ZCRC, value }) => {
                    check = CRC_32.verify(partial, &value.to_le_bytes());
                    break;
                }
                Some(Header { kind: ZFILE, .. }) => repeated_offer(line, file).await?,
                Some(_) => {}
                None => break,
            }
        }
    }
    let Some(check) = check else {
        line.reporter.note(Note::NotResumed(name));
        return Ok(());
    };
    keep(file.data, partial)?;
    line.reporter.note(Note::Resumed { name, length });
    file.checks.add(check);
    Ok(())
}

/// Reads an offer that comes while `file` is open. Data after another file's offer is not for it.
async fn repeated_offer(line: &mut Line<'_>, file: &Incoming<'_>) -> Result<()> {
    match line.first_subpacket().await? {
        Some(offer) if Announced::parse(&offer.data) != file.announced => Err(Error::AnotherFile),
        _ => Ok(()),
    }
}

/// Takes data up to a ZEOF that names its length.
async fn take_data(line: &mut Line<'_>, file: &mut Incoming<'_>) -> Result<()> {
    let (start, mut retries) = (file.data.len(), Retries::default());
    let timeout = TIMEOUT + line.wire.frames(IN_FLIGHT);
    progress(line.wire, file);
    line.send_hex(ZRPOS, position(start)?);
    loop {
        let length = file.data.len();
        match line.header_unless_paused(timeout, SHORT_TIMEOUT).await? {
            Some(Header { kind: ZDATA, value }) if value as usize == length => {
                let is_whole = take_frame(line, file).await?;
                if file.data.len() > length {
                    retries = Retries::default();
                } else {
                    retries.error()?;
                }
                if is_whole {
                    continue;
                }
            }
            Some(Header { kind: ZEOF, value }) if value as usize == length => return Ok(()),
            // The sender has started afresh, and its file may have changed.
            Some(Header { kind: ZFILE, .. }) if length > start => {
                return Err(Error::AnotherFile);
            }
            Some(Header { kind: ZFILE, .. }) => {
                repeated_offer(line, file).await?;
                retries.error()?;
            }
            Some(Header { kind: ZFIN, .. }) => return Err(Error::NoEndOfFile),
            Some(Header { kind: ZDATA, .. }) => retries.error()?,
            // A ZEOF at another place may have crossed our ZRPOS, and then the data is coming.
            Some(_) => {
                retries.error()?;
                if line.wire.wait(Some(SHORT_TIMEOUT), || line.wire.unread_len() > 0).await? {
                    continue;
                }
            }
            None => retries.timeout()?,
        }
        line.send_hex(ZRPOS, position(file.data.len())?);
    }
}

/// Takes the subpackets of a ZDATA header, and says whether all of them were sound.
async fn take_frame(line: &mut Line<'_>, file: &mut Incoming<'_>) -> Result<bool> {
    let mut next = line.first_subpacket().await?;
    while let Some(Subpacket { data, end, check }) = next {
        keep(file.data, &data)?;
        file.checks.add(check);
        progress(line.wire, file);
        if matches!(end, End::MoreWithAck | End::Wait) {
            line.send_hex(ZACK, position(file.data.len())?);
        }
        if matches!(end, End::Last | End::Wait) {
            return Ok(true);
        }
        next = line.next_subpacket().await?;
    }
    Ok(false)
}

/// A text may shrink as its sender converts it, but any other file that ends early is cut off.
fn check_length(reporter: &Reporter<Event>, file: &Incoming<'_>) -> Result<()> {
    let (Announced { name, size }, received) = (&file.announced, file.data.len());
    match size.filter(|&size| received < size) {
        Some(announced) if file.is_text => {
            reporter.note(Note::ShortText { name: name.clone(), announced, received })
        }
        Some(announced) => return Err(Error::Short { announced, received }),
        None => {}
    }
    Ok(())
}

/// Answers the sender's ZFIN, and keeps its last word, OO, off the screen.
async fn end_batch(line: &mut Line<'_>) -> Result<()> {
    line.send_hex(ZFIN, 0);
    for _ in 0..8 {
        match line.byte(SHORT_TIMEOUT / 3 + line.wire.frames(32)).await? {
            Some(b'O') => return line.byte(SHORT_TIMEOUT / 10).await.map(drop),
            Some(_) => {}
            None => break,
        }
    }
    Ok(())
}

fn progress(wire: &Wire, file: &Incoming<'_>) {
    wire.progress(
        Stage::Receiving,
        file.data.len(),
        file.announced.size.filter(|&size| size >= file.data.len().max(1)),
    );
}
