use super::packet::{LONGEST_SHORT, kind};
use super::session::{ASK_EVERY, Heard, Session};
use super::terms::InitParams;
use super::{TRIES, to_char};
use crate::protocol::file::check_names_as;
use crate::protocol::{Error, Event, Expected, Note, Outgoing, Prompt, Protocol, Result};
use crate::wire::{Check, Reporter, Stage, Tally, Wire};

pub async fn send(
    wire: &Wire,
    reporter: &Reporter<Event>,
    files: &[Outgoing],
    sent: &mut Vec<String>,
) -> Result<Check> {
    let session = Session::begin(wire, reporter);
    reporter.prompt(Prompt::StartReceive(Protocol::Kermit));
    let mut sender = Sender { session, checks: Tally::default(), size: Size::FIRST, done: 0 };
    let result = sender.send_batch(files, sent).await;
    sender.session.conclude(result).map(|()| sender.checks.total())
}

/// How much data the next packet is to hold.
///
/// A packet that is sent again cannot shrink, since the receiver may have taken its first copy.
/// So packets begin small and grow slowly, the more so once the line has shown a fault.
#[derive(Clone, Copy)]
struct Size {
    characters: usize,
    has_shrunk: bool,
}

impl Size {
    const FIRST: Self = Self { characters: 256, has_shrunk: false };

    fn grow(&mut self, room: usize) {
        let step = self.characters / if self.has_shrunk { 8 } else { 4 };
        self.characters = room.min(self.characters + step);
    }

    fn shrink(&mut self) {
        *self = Self { characters: (self.characters / 2).max(LONGEST_SHORT / 2), has_shrunk: true };
    }
}

struct Sender<'a> {
    session: Session<'a>,
    checks: Tally,
    size: Size,
    /// The bytes of the batch that have been acknowledged.
    done: usize,
}

impl Sender<'_> {
    async fn send_batch(&mut self, files: &[Outgoing], sent: &mut Vec<String>) -> Result<()> {
        self.negotiate().await?;
        check_names_as(files, |file| self.name_of(file))?;
        if !self.session.carries_eight_bits()
            && let Some(file) = files.iter().find(|file| !file.bytes.is_ascii())
        {
            return Err(Error::NoEighthBit(file.name.clone()));
        }
        let total = files.iter().map(|file| file.bytes.len()).sum();
        for file in files {
            let is_taken = self.send_file(file, total).await?;
            let discard = if is_taken { &b""[..] } else { b"D" };
            self.deliver(kind::END_OF_FILE, discard, TRIES).await?;
            if !is_taken {
                self.end_batch().await;
                return Err(Error::Declined(file.name.clone()));
            }
            sent.push(file.name.clone());
        }
        if !self.end_batch().await {
            self.session.reporter.note(Note::OnlyEndUnconfirmed);
        }
        Ok(())
    }

    async fn negotiate(&mut self) -> Result<()> {
        let session = &mut self.session;
        let (wire, ours) = (session.wire, session.params());
        // Until a receiver answers, an error packet would only be typed at a prompt.
        session.part();
        let end = wire.now() + wire.view().timeout;
        while wire.now() < end {
            session.put(&session.frame(kind::INIT, &ours.to_data())).await?;
            // Requests that piled up while the receiver waited are not answered one by one.
            let again = end.min(wire.now() + ASK_EVERY);
            let mut until = again;
            loop {
                match session.listen(until).await? {
                    Heard::Packet(packet, _)
                        if packet.kind == kind::ACK && packet.number == session.number =>
                    {
                        session.agree(ours, InitParams::parse(&packet.data));
                        return Ok(());
                    }
                    Heard::Packet(packet, _) if packet.kind == kind::INIT => {}
                    Heard::Packet(..) | Heard::Damaged => {
                        until = until.min(wire.now() + ASK_EVERY / 10 + wire.frames(40));
                    }
                    Heard::Nothing => break,
                }
            }
        }
        Err(session.timed_out(Expected::KermitReceiver))
    }

    /// As much of the file's name as fits in a packet.
    fn name_of(&self, file: &Outgoing) -> String {
        let (terms, name) = (self.session.terms, file.wire_name());
        let (_, taken) = terms.outgoing.encode(name.as_bytes(), terms.room);
        name.chars().take(taken).collect()
    }

    /// Sends all but the end of `file`, and says whether the receiver wanted it.
    async fn send_file(&mut self, file: &Outgoing, total: usize) -> Result<bool> {
        let (wire, terms) = (self.session.wire, self.session.terms);
        wire.progress(Stage::Sending, self.done, Some(total));
        let (name, short) = (file.wire_name(), self.name_of(file));
        let (text, _) = terms.outgoing.encode(short.as_bytes(), terms.room);
        if short != name {
            self.session.reporter.note(Note::NameCut { name, short });
        }
        self.deliver(kind::FILE, &text, TRIES).await?;
        if terms.has_attributes {
            let attributes = attributes(file.bytes.len(), terms.room);
            if self.deliver(kind::ATTRIBUTES, &attributes, TRIES).await?.starts_with(b"N") {
                return Ok(false);
            }
        }
        let mut rest = &file.bytes[..];
        while !rest.is_empty() {
            let (text, taken) = terms.outgoing.encode(rest, self.size.characters.min(terms.room));
            if let [b'X' | b'Z', ..] = self.deliver(kind::DATA, &text, TRIES).await?[..] {
                return Ok(false);
            }
            rest = &rest[taken..];
            self.done += taken;
            wire.progress(Stage::Sending, self.done, Some(total));
        }
        Ok(true)
    }

    /// Says whether the receiver confirmed it. One whose answer was lost has left, so it tries little.
    async fn end_batch(&mut self) -> bool {
        let answer = self.deliver(kind::END_OF_BATCH, &[], 3).await;
        self.session.part();
        answer.is_ok()
    }

    /// Sends a packet until it is acknowledged, and gives the data of the acknowledgement.
    async fn deliver(&mut self, kind: u8, data: &[u8], tries: usize) -> Result<Vec<u8>> {
        let session = &mut self.session;
        let (frame, number) = (session.frame(kind, data), session.number);
        for attempt in 0..tries {
            session.put(&frame).await?;
            let end = session.wire.now() + session.terms.timeout();
            while let Heard::Packet(answer, _) = session.listen(end).await? {
                // To ask for the next packet is to acknowledge this one.
                let taken = match answer.kind {
                    kind::ACK => answer.number,
                    // The lost acknowledgement of the attributes may have refused the file.
                    kind::NAK if answer.number == number.next() && kind == kind::ATTRIBUTES => {
                        break;
                    }
                    kind::NAK if answer.number == number.next() => number,
                    kind::NAK if answer.number == number => break,
                    _ => continue,
                };
                // An acknowledgement of an earlier packet is passed over, or all would go twice.
                if let Some(check) = session.terms.checksum.acknowledged(taken, number) {
                    self.checks.add(check);
                    if attempt == 0 && kind == kind::DATA {
                        self.size.grow(session.terms.room);
                    }
                    session.advance();
                    return Ok(answer.data);
                }
            }
            self.size.shrink();
        }
        Err(Error::PacketNotAccepted { tries })
    }
}

/// That the file is binary, and its size in bytes and in kilobytes, as far as there is `room`.
fn attributes(size: usize, room: usize) -> Vec<u8> {
    let all = [
        (b'"', "B8".to_owned()),
        (b'1', size.to_string()),
        (b'!', size.div_ceil(1024).to_string()),
    ];
    let mut data = Vec::new();
    for (tag, value) in all {
        if data.len() + 2 + value.len() <= room {
            data.extend([tag, to_char(value.len())]);
            data.extend(value.bytes());
        }
    }
    data
}
