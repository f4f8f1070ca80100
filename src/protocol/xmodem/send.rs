use std::time::Duration;

use super::{
    ABORT, ACK, ANSWER, CAN, CAN_TAKE_1K, CRC, EOT, NAK, NEXT_STEP, PAD, PAUSE, SOH, STX, SUM,
    TRIES, WANT_CRC,
};
use crate::protocol::{Error, Event, Expected, Note, Outgoing, Prompt, Protocol, Result};
use crate::wire::{Check, Checksum, Reporter, Stage, Tally, Wire};

/// How long answers that are still owed may take. A receiver waits longer before it asks again.
const SETTLE: Duration = Duration::from_secs(2);

pub async fn send(
    wire: &Wire,
    reporter: &Reporter<Event>,
    is_1k: bool,
    data: &[u8],
) -> Result<Check> {
    reporter.prompt(Prompt::StartReceive(Protocol::Xmodem));
    let mut sender = Sender::invited(wire, data.len()).await?;
    sender.put_file(data, is_1k).await?;
    Ok(sender.checks.total())
}

/// Sends `files` by YMODEM.
pub async fn send_batch(
    wire: &Wire,
    reporter: &Reporter<Event>,
    files: &[Outgoing],
    sent: &mut Vec<String>,
) -> Result<Check> {
    reporter.prompt(Prompt::StartReceive(Protocol::Ymodem));
    let total = files.iter().map(|file| file.bytes.len()).sum();
    let mut sender = Sender::invited(wire, total).await?;
    let checksum = sender.checksum;
    sender.invitation = Some(if checksum == CRC { WANT_CRC } else { NAK });
    for (index, file) in files.iter().enumerate() {
        if index > 0 {
            next_invitation(wire, NEXT_STEP).await?;
        }
        let time = file.modified.map(|time| format!(" {time:o}")).unwrap_or_default();
        let header = format!("{}\0{}{time}", file.wire_name(), file.bytes.len());
        let header = block(0, header.as_bytes(), 0, checksum);
        let check = sender.deliver(&header, Role::Header).await?;
        sender.checks.add(check);
        next_invitation(wire, NEXT_STEP).await?;
        sender.put_file(&file.bytes, true).await?;
        sent.push(file.name.clone());
    }
    // The files have arrived. This only tells the receiver that no other follows.
    wire.on_abort(&[]);
    let end = async {
        next_invitation(wire, ANSWER).await?;
        sender.deliver(&block(0, &[], 0, checksum), Role::EndOfBatch).await
    };
    if end.await.is_err() {
        reporter.note(Note::OnlyEndUnconfirmed);
    }
    Ok(sender.checks.total())
}

/// What a frame is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Header,
    Block { is_first: bool, is_last: bool },
    EndOfFile,
    EndOfBatch,
}

struct Sender<'a> {
    wire: &'a Wire,
    checksum: Checksum,
    checks: Tally,
    /// Of the bytes of all the files.
    done: usize,
    total: usize,
    /// In a batch, what the receiver sends after it has acknowledged a header or the end of a file.
    invitation: Option<u8>,
    /// An answer does not name its frame. After a retry or a stray one, they may be a frame behind.
    may_lag: bool,
}

impl<'a> Sender<'a> {
    async fn invited(wire: &'a Wire, total: usize) -> Result<Self> {
        wire.set_binary(true);
        let checksum = invitation(wire, wire.view().timeout).await?;
        wire.on_abort(ABORT);
        wire.progress(Stage::Sending, 0, Some(total));
        let checks = Tally::default();
        Ok(Self { wire, checksum, checks, done: 0, total, invitation: None, may_lag: false })
    }

    async fn put_file(&mut self, data: &[u8], may_use_1k: bool) -> Result<()> {
        let (wire, checksum, mut rest) = (self.wire, self.checksum, data);
        for number in (0..=u8::MAX).cycle().skip(1) {
            wire.progress(Stage::Sending, self.done, Some(self.total));
            if rest.is_empty() {
                break;
            }
            // Short blocks at the end keep the padding short.
            let size = if may_use_1k && checksum == CRC && rest.len() > 896 { 1024 } else { 128 };
            let (part, after) = rest.split_at(rest.len().min(size));
            let frame = block(number, part, PAD, checksum);
            let role =
                Role::Block { is_first: rest.len() == data.len(), is_last: after.is_empty() };
            let check = self.deliver(&frame, role).await?;
            self.checks.add(check);
            self.done += part.len();
            rest = after;
        }
        self.deliver(&[EOT], Role::EndOfFile).await.map(drop)
    }

    /// Sends `frame` until it is acknowledged.
    async fn deliver(&mut self, frame: &[u8], role: Role) -> Result<Check> {
        let (wire, mut has_timed_out, mut was_withdrawn) = (self.wire, false, false);
        for attempt in 0..TRIES {
            // Many receivers refuse the first EOT, to see whether it was noise.
            self.may_lag |= attempt > usize::from(role == Role::EndOfFile);
            wire.send(frame);
            // What came while the frame was leaving is no answer to it.
            wire.wait(None, || wire.view().queued == 0).await?;
            let early = wire.take_input();
            if early.iter().filter(|&&byte| byte == CAN).count() > 1 {
                return Err(Error::PeerCancelled);
            }
            self.may_lag |= early.contains(&ACK);
            let answer = self.answer(role).await?;
            has_timed_out |= answer.is_none();
            if let Some(check) = self.checksum.acknowledged(answer, Some(ACK)) {
                // Only once, since a hasty receiver asks again whenever the line is quiet.
                if was_withdrawn || !self.is_withdrawn(role, has_timed_out).await? {
                    return Ok(check);
                }
                was_withdrawn = true;
            }
        }
        Err(Error::BlockNotAccepted { tries: TRIES })
    }

    /// An ACK or a NAK, unless none comes in time.
    async fn answer(&self, role: Role) -> Result<Option<u8>> {
        let is_first = !matches!(role, Role::Block { is_first: false, .. } | Role::EndOfFile);
        let (wire, mut last) = (self.wire, 0);
        let mut end = wire.now() + ANSWER;
        loop {
            match wire.byte(end.saturating_sub(wire.now())).await? {
                answer @ Some(ACK | NAK) => return Ok(answer),
                Some(CAN) if last == CAN => return Err(Error::PeerCancelled),
                Some(byte) if wire.now() <= end => {
                    // A receiver that missed the first frame goes on inviting.
                    if byte == WANT_CRC && is_first {
                        end = end.min(wire.now() + PAUSE * 4);
                    }
                    last = byte;
                }
                _ => return Ok(None),
            }
        }
    }

    /// Whether a NAK follows an ACK that may have been an earlier frame's. Within a file the next
    /// block's number would show that to the receiver, but at its edges nothing does.
    async fn is_withdrawn(&mut self, role: Role, has_timed_out: bool) -> Result<bool> {
        let is_edge = !matches!(role, Role::Block { is_last: false, .. });
        let settles = has_timed_out || (self.may_lag && is_edge);
        let time = match role {
            Role::EndOfBatch => return Ok(false),
            _ if settles => SETTLE,
            Role::EndOfFile => PAUSE / 2,
            _ => return Ok(false),
        };
        let invitation = self.invitation.filter(|_| !matches!(role, Role::Block { .. }));
        let (wire, mut last) = (self.wire, ACK);
        let end = wire.now() + time + wire.frames(4);
        while let Some(left) = end.checked_sub(wire.now())
            && (settles || Some(last) != invitation)
        {
            match wire.byte(left).await {
                Ok(Some(CAN)) if last == CAN => return Err(Error::PeerCancelled),
                Ok(Some(byte)) if [ACK, NAK, CAN].contains(&byte) || Some(byte) == invitation => {
                    last = byte;
                }
                Ok(Some(_)) => {}
                Ok(None) => break,
                // A receiver that has its only file may hang up.
                Err(_)
                    if role == Role::EndOfFile && invitation.is_none() && !wire.is_cancelled() =>
                {
                    break;
                }
                Err(error) => return Err(error.into()),
            }
        }
        self.may_lag &= !settles;
        if Some(last) == invitation {
            wire.unread(&[last]);
            return Ok(false);
        }
        Ok(last == NAK)
    }
}

fn block(number: u8, data: &[u8], pad: u8, checksum: Checksum) -> Vec<u8> {
    let (start, size) = if data.len() > 128 { (STX, 1024) } else { (SOH, 128) };
    let mut data = data.to_vec();
    data.resize(size, pad);
    [&[start, number, !number], &data[..], &checksum.of(&data)].concat()
}

/// Waits for the receiver to ask, and says for which check. A `C` within a banner is no invitation.
async fn invitation(wire: &Wire, timeout: Duration) -> Result<Checksum> {
    let (mut heard, end) = (Vec::new(), wire.now() + timeout);
    while let Some(left) = end.checked_sub(wire.now()) {
        let invited = match heard[..] {
            [.., WANT_CRC] | [.., WANT_CRC, CAN_TAKE_1K] => Some(CRC),
            [.., NAK] => Some(SUM),
            _ => None,
        };
        match (
            wire.byte(if invited.is_some() { PAUSE / 6 + wire.frames(3) } else { left }).await?,
            invited,
        ) {
            (None, Some(checksum)) => return Ok(checksum),
            (None, None) => break,
            (Some(CAN), _) if heard.last() == Some(&CAN) => return Err(Error::PeerCancelled),
            (Some(byte), _) => heard.push(byte),
        }
        heard.drain(..heard.len().saturating_sub(64));
    }
    Err(Error::Timeout(Expected::XmodemInvitation, wire.timed_out(timeout, &heard)))
}

/// Within a batch no banner is due, so a `C` that comes first is taken without waiting for a pause.
async fn next_invitation(wire: &Wire, timeout: Duration) -> Result<()> {
    match wire.byte(timeout).await? {
        Some(WANT_CRC) => Ok(()),
        Some(other) => {
            wire.unread(&[other]);
            invitation(wire, timeout).await.map(drop)
        }
        None => Err(Error::Timeout(Expected::XmodemInvitation, wire.timed_out(timeout, &[]))),
    }
}
