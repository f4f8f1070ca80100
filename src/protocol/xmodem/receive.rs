use std::time::Duration;

use super::{
    ABORT, ACK, ANSWER, CAN, CRC, EOT, NAK, NEXT_STEP, PAD, PAUSE, SOH, STX, SUM, TRIES, WANT_CRC,
    unpadded,
};
use crate::protocol::file::Announced;
use crate::protocol::input::keep;
use crate::protocol::{
    Arriving, Destination, Error, Event, Expected, Note, Prompt, Protocol, Result,
};
use crate::wire::{self, Check, Checksum, Reporter, Stage, Tally, Wire};

const ASK_EVERY: Duration = Duration::from_secs(3);
/// After this many, every other invitation is a NAK, for a sender that knows no CRC.
const CRC_ONLY: usize = 3;
/// Longer than a USB adapter holds bytes back.
const BRIEF_PAUSE: Duration = Duration::from_millis(20);
const GAVE_UP: Error = Error::BlockDamaged { tries: TRIES };

enum Frame {
    Block(u8, Vec<u8>),
    End,
    /// An EOT and then the sender's prompt, so it is not there to repeat the EOT.
    EndAndPrompt,
    Damaged,
    Nothing,
}

struct Receiver<'a> {
    wire: &'a Wire,
    /// `None` until the first block shows which the sender chose.
    checksum: Option<Checksum>,
    checks: Tally,
    /// The number of a damaged block, until a good one comes.
    damaged: Option<u8>,
    has_offered_sum: bool,
    /// The last of what came before the first block.
    banner: Vec<u8>,
    /// Whether as many bytes have come as were announced, so that an EOT is due.
    has_all: bool,
}

/// Receives a file into the empty `data`, with its padding.
pub async fn receive(wire: &Wire, reporter: &Reporter<Event>, data: &mut Vec<u8>) -> Result<Check> {
    reporter.prompt(Prompt::StartSend(Protocol::Xmodem));
    let mut receiver = Receiver::new(wire);
    let frame = receiver.invite(wire.view().timeout, true).await?;
    if matches!(frame, Frame::Block(0, _)) {
        return Err(Error::SenderSpeaksYmodem);
    }
    receiver.take_file(frame, &mut None, None, data).await?;
    let _ = wire.drain().await;
    if data.is_empty() {
        wire.on_abort(&[]);
        return Err(Error::NoData);
    }
    Ok(receiver.checks.total())
}

/// Receives files by YMODEM.
pub async fn receive_batch(
    wire: &Wire,
    reporter: &Reporter<Event>,
    to: &mut impl Destination,
    arriving: &mut Arriving,
) -> Result<()> {
    reporter.prompt(Prompt::StartSend(Protocol::Ymodem));
    let mut receiver = Receiver::new(wire);
    let Frame::Block(0, mut header) = receiver.invite(wire.view().timeout, false).await? else {
        return Err(Error::SenderSpeaksXmodem);
    };
    if announced(&header).is_none() {
        wire.send(&[ACK]);
        return Err(Error::NoFile);
    }
    while let Some(Announced { name, size: announced }) = announced(&header) {
        let mut size = announced;
        arriving.begin(&name);
        let data = &mut arriving.data;
        let frame = receiver.acknowledge(NEXT_STEP, |frame| frame.is_header(&header)).await?;
        let next = receiver.take_file(frame, &mut size, Some(header), data).await?;
        match size {
            Some(announced) if data.len() < announced => {
                return Err(Error::Short { announced, received: data.len() });
            }
            Some(size) => data.truncate(size),
            None => end_without_size(reporter, name, announced, data),
        }
        arriving.save(to, receiver.checks.total())?;
        header = match next {
            Some(header) => header,
            None => receiver.next_header().await.map_err(|error| match error {
                Error::Wire(_) => error,
                _ => Error::BetweenFiles(error.into()),
            })?,
        };
    }
    wire.send(&[ACK]);
    let _ = wire.drain().await;
    Ok(())
}

/// The name and the length in a header, unless it is the empty one that ends a batch.
fn announced(header: &[u8]) -> Option<Announced> {
    Some(Announced::parse(header)).filter(|file| !file.name.is_empty())
}

/// Ends a file whose length was not announced, or was too small, and says what is unsure about it.
fn end_without_size(
    reporter: &Reporter<Event>,
    name: String,
    announced: Option<usize>,
    data: &mut Vec<u8>,
) {
    if let Some(announced @ 1..) = announced {
        reporter.note(Note::LongerThanAnnounced { name: name.clone(), announced });
    }
    match unpadded(data).map(<[u8]>::len) {
        Some(length) => data.truncate(length),
        None => reporter.note(Note::PaddingKept(name)),
    }
}

fn is_padding(block: &[u8]) -> bool {
    block.iter().all(|&byte| byte == PAD)
}

impl Frame {
    fn is_header(&self, header: &[u8]) -> bool {
        matches!(self, Self::Block(0, data) if data == header)
    }
}

impl<'a> Receiver<'a> {
    fn new(wire: &'a Wire) -> Self {
        wire.set_binary(true);
        wire.on_abort(ABORT);
        Self {
            wire,
            checksum: None,
            checks: Tally::default(),
            damaged: None,
            has_offered_sum: false,
            banner: Vec::new(),
            has_all: false,
        }
    }

    /// Acknowledges and invites, again and again while the sender's answer `is_repeat`.
    async fn acknowledge(
        &mut self,
        timeout: Duration,
        is_repeat: impl Fn(&Frame) -> bool,
    ) -> Result<Frame> {
        self.has_all = false;
        for _ in 0..TRIES {
            self.wire.send(&[ACK]);
            let frame = self.invite(timeout, false).await?;
            if !is_repeat(&frame) {
                return Ok(frame);
            }
        }
        Err(GAVE_UP)
    }

    /// The header that follows a file. A sender that missed our ACK repeats its EOT first.
    async fn next_header(&mut self) -> Result<Vec<u8>> {
        let is_end = |frame: &Frame| matches!(frame, Frame::End);
        let mut frame = self.invite(NEXT_STEP, false).await?;
        if is_end(&frame) {
            frame = self.acknowledge(NEXT_STEP, is_end).await?;
        }
        match frame {
            Frame::Block(0, header) => Ok(header),
            _ => Err(Error::DataForName),
        }
    }

    /// Asks until a block comes, or an end that is repeated.
    async fn invite(&mut self, timeout: Duration, may_offer_sum: bool) -> Result<Frame> {
        let (end, mut damaged) = (self.wire.now() + timeout, 0);
        let mut has_seen_end = false;
        for attempt in 0.. {
            let Some(left) = end.checked_sub(self.wire.now()).filter(|left| !left.is_zero()) else {
                break;
            };
            let offers_sum = may_offer_sum
                && damaged == 0
                && (has_seen_end || attempt >= CRC_ONLY && attempt % 2 == 1);
            let asks_again = damaged > 0 || (has_seen_end && self.checksum.is_some());
            self.has_offered_sum |= offers_sum;
            self.wire.send(&[if offers_sum || asks_again { NAK } else { WANT_CRC }]);
            let frame = self.frame(left.min(ASK_EVERY)).await?;
            let is_repeat = std::mem::replace(&mut has_seen_end, matches!(frame, Frame::End));
            match frame {
                Frame::End if is_repeat => return Ok(frame),
                Frame::Nothing | Frame::End | Frame::EndAndPrompt => damaged = 0,
                Frame::Damaged if damaged < TRIES => damaged += 1,
                Frame::Damaged => return Err(GAVE_UP),
                frame => return Ok(frame),
            }
        }
        Err(Error::Timeout(Expected::XmodemBlock, self.wire.timed_out(timeout, &self.banner)))
    }

    /// Takes blocks from `frame` on, up to an end that cannot have been noise. A sender of a batch
    /// that took noise for our ACK goes straight on from `header` to the next, which is given back.
    /// The `size` becomes unknown if a block of data comes beyond it.
    async fn take_file(
        &mut self,
        mut frame: Frame,
        size: &mut Option<usize>,
        header: Option<Vec<u8>>,
        kept: &mut Vec<u8>,
    ) -> Result<Option<Vec<u8>>> {
        let mut last = header;
        let (wire, mut expected, mut failures) = (self.wire, 1_u8, 0);
        // An end that answered the invitation has been repeated already.
        let mut previous = if matches!(frame, Frame::End) { Frame::End } else { Frame::Nothing };
        let mut has_seen_end = false;
        loop {
            let has_all = size.is_some_and(|size| kept.len() >= size);
            match (&previous, &frame) {
                (_, Frame::Block(0, next))
                    if has_all && expected != 0 && last.as_ref() != Some(next) =>
                {
                    return Ok(Some(next.clone()));
                }
                (_, &Frame::Block(number, ref data)) => {
                    if number == expected {
                        if has_all && !is_padding(data) {
                            *size = None;
                        }
                        keep(kept, data)?;
                        let done = kept.len();
                        wire.progress(Stage::Receiving, done.min(size.unwrap_or(done)), *size);
                        expected = expected.wrapping_add(1);
                        failures = 0;
                        last = Some(data.clone());
                        self.has_all = size.is_some_and(|size| done >= size);
                    } else if number != expected.wrapping_sub(1) {
                        return Err(Error::BlockMissing { came: number, due: expected });
                    }
                    has_seen_end = false;
                    wire.send(&[ACK]);
                }
                // One EOT may be noise, and a sender repeats a real one until it is acknowledged.
                (Frame::End, Frame::End | Frame::EndAndPrompt)
                | (Frame::EndAndPrompt, Frame::Nothing) => break,
                (Frame::End, Frame::Nothing) if has_all => break,
                _ => {
                    has_seen_end |= matches!(frame, Frame::End | Frame::EndAndPrompt);
                    wire.send(&[NAK]);
                }
            }
            failures += 1;
            if failures > TRIES {
                return Err(if has_seen_end { Error::EndUnconfirmed } else { GAVE_UP });
            }
            previous = frame;
            frame = match self.frame(if has_seen_end { ASK_EVERY } else { ANSWER / 2 }).await {
                Err(Error::Wire(wire::Error::HungUp)) if has_seen_end && has_all => {
                    return Ok(None);
                }
                Err(Error::Wire(wire::Error::HungUp)) if has_seen_end => {
                    return Err(Error::EndUnconfirmed);
                }
                frame => frame?,
            };
        }
        // Noise can turn our NAK of the last block into an ACK.
        if self.damaged == Some(expected) {
            return Err(Error::BlockNotRepeated(expected));
        }
        wire.send(&[ACK]);
        Ok(None)
    }

    async fn frame(&mut self, timeout: Duration) -> Result<Frame> {
        let (wire, pause) = (self.wire, PAUSE + self.wire.frames(2));
        let end = wire.now() + timeout;
        let size = loop {
            let Some(first) = wire.byte(end.saturating_sub(wire.now())).await? else {
                return Ok(Frame::Nothing);
            };
            match first {
                SOH => break 128,
                STX => break 1024,
                // Before the first block it may be a banner, with the block right behind it.
                _ if self.checksum.is_none()
                    && is_text(first)
                    && first != EOT
                    && wire.now() < end =>
                {
                    self.banner.drain(..self.banner.len().saturating_sub(63));
                    self.banner.push(first);
                }
                _ => {
                    // A prompt may follow an EOT at once. What follows a block's number 4 is not text.
                    let wait = match first {
                        EOT if self.has_all => BRIEF_PAUSE,
                        EOT => pause / 4,
                        _ => pause,
                    };
                    let rest = wire.quiet(wait).await?;
                    let all = [&[first], &rest[..]].concat();
                    return match first {
                        CAN if rest.first() == Some(&CAN) => Err(Error::PeerCancelled),
                        EOT if all.iter().all(|&byte| is_text(byte)) => {
                            let is_prompt = rest.iter().any(|byte| b"\r\n".contains(byte))
                                && rest.iter().any(u8::is_ascii_graphic);
                            Ok(if is_prompt { Frame::EndAndPrompt } else { Frame::End })
                        }
                        _ if all.iter().all(|&byte| is_text(byte)) => Ok(Frame::Nothing),
                        _ => Ok(wire.quiet(pause).await.map(|_| Frame::Damaged)?),
                    };
                }
            }
        };
        let is_sum = self.checksum == Some(SUM);
        let may_be_sum = is_sum || (self.checksum.is_none() && self.has_offered_sum);
        let block = wire.reply(2 + size + if is_sum { 1 } else { 2 }, pause * 3).await?;
        let checksum = if may_be_sum && block.len() == size + 3 { SUM } else { CRC };
        if let [number, complement, rest @ ..] = &block[..]
            && *number == !complement
        {
            if let Some((data, theirs)) = rest.split_at_checked(size)
                && let Some(check) = checksum.verify(data, theirs)
            {
                self.checksum = Some(checksum);
                self.checks.add(check);
                self.damaged = None;
                return Ok(Frame::Block(*number, data.to_vec()));
            }
            self.damaged = Some(*number);
        }
        Ok(wire.quiet(pause).await.map(|_| Frame::Damaged)?)
    }
}

fn is_text(byte: u8) -> bool {
    matches!(byte, b' '..=b'~' | b'\r' | b'\n' | b'\t' | 0x07 | 0x1B | 0x11 | EOT)
}
