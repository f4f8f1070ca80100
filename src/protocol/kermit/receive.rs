use super::packet::{Packet, kind};
use super::session::{ASK_EVERY, Heard, Session};
use super::terms::InitParams;
use super::{TRIES, from_char};
use crate::protocol::input::keep;
use crate::protocol::{
    Arriving, Destination, Error, Event, Expected, Note, Prompt, Protocol, Result,
};
use crate::wire::{Check, Checksum, Reporter, Stage, Tally, Wire};

pub async fn receive(
    wire: &Wire,
    reporter: &Reporter<Event>,
    to: &mut impl Destination,
    arriving: &mut Arriving,
) -> Result<()> {
    let session = Session::begin(wire, reporter);
    reporter.prompt(Prompt::StartSend(Protocol::Kermit));
    let mut receiver = Receiver { session, last_ack: Vec::new() };
    let result = receiver.take_batch(to, arriving).await;
    receiver.session.conclude(result)
}

struct Receiver<'a> {
    session: Session<'a>,
    /// Goes again if its packet does.
    last_ack: Vec<u8>,
}

/// What a sender has said about a file.
#[derive(Default)]
struct Attributes {
    size: Option<usize>,
    /// Its line ends are converted, so its size is only a guide.
    is_text: Option<bool>,
}

impl Attributes {
    fn read(&mut self, mut data: &[u8]) {
        while let [tag, length, rest @ ..] = data
            && let Some((value, rest)) = from_char(*length).and_then(|at| rest.split_at_checked(at))
        {
            match tag {
                b'1' => self.size = str::from_utf8(value).ok().and_then(|size| size.parse().ok()),
                b'"' => self.is_text = Some(value.starts_with(b"A")),
                _ => {}
            }
            data = rest;
        }
    }
}

impl Receiver<'_> {
    async fn take_batch(
        &mut self,
        to: &mut impl Destination,
        arriving: &mut Arriving,
    ) -> Result<()> {
        self.negotiate().await?;
        let (wire, mut has_file) = (self.session.wire, false);
        if !self.session.carries_eight_bits() {
            self.session.reporter.note(Note::SevenBitsOnly);
        }
        loop {
            let (packet, check) = self.next().await?;
            match packet.kind {
                kind::FILE => {
                    let name = String::from_utf8_lossy(&self.decode(&packet)?).into_owned();
                    self.take_file(name, check, to, arriving).await?;
                    has_file = true;
                }
                kind::END_OF_BATCH => break,
                _ => return Err(Error::PacketOutOfPlace(packet.kind)),
            }
        }
        self.acknowledge();
        self.session.part();
        // The files have arrived, so nothing that happens now is a failure.
        let _ = wire.drain().await;
        if has_file { Ok(()) } else { Err(Error::NoFile) }
    }

    async fn negotiate(&mut self) -> Result<()> {
        let (wire, session) = (self.session.wire, &mut self.session);
        let end = wire.now() + wire.view().timeout;
        // A sender that is waiting already may have no timer, and repeats itself only when asked.
        let mut wait = ASK_EVERY / 5;
        while wire.now() < end {
            let until = end.min(wire.now() + wait);
            while let Heard::Packet(packet, _) = session.listen(until).await? {
                if packet.kind == kind::INIT {
                    let theirs = InitParams::parse(&packet.data);
                    let ours = session.params().answering(theirs);
                    session.agree(ours, theirs);
                    let ack = Packet { kind: kind::ACK, data: ours.to_data(), ..packet };
                    self.last_ack = session.terms.frame(&ack, Checksum::KermitSum6);
                    wire.send(&self.last_ack);
                    return Ok(());
                }
            }
            session.put(&session.frame(kind::NAK, &[])).await?;
            wait = ASK_EVERY;
        }
        Err(session.timed_out(Expected::KermitSender))
    }

    /// Takes a file, from the acknowledgement of the packet that named it and passed `named`.
    async fn take_file(
        &mut self,
        name: String,
        named: Check,
        to: &mut impl Destination,
        arriving: &mut Arriving,
    ) -> Result<()> {
        let (wire, mut attributes) = (self.session.wire, Attributes::default());
        let mut checks = Tally::default();
        checks.add(named);
        arriving.begin(&name);
        let end = loop {
            self.acknowledge();
            let (packet, check) = self.next().await?;
            checks.add(check);
            match packet.kind {
                kind::ATTRIBUTES => attributes.read(&packet.data),
                kind::DATA => keep(&mut arriving.data, &self.decode(&packet)?)?,
                kind::END_OF_FILE => break packet,
                _ => return Err(Error::PacketOutOfPlace(packet.kind)),
            }
            let done = arriving.data.len();
            wire.progress(Stage::Receiving, done, attributes.size.map(|size| size.max(done)));
        };
        let received = arriving.data.len();
        let announced = attributes.size.filter(|&size| received < size);
        if end.data.starts_with(b"D") {
            return Err(Error::PeerCancelled);
        } else if let (Some(announced), Some(false)) = (announced, attributes.is_text) {
            return Err(Error::Short { announced, received });
        }
        // Saved first, so that the sender learns of a full disk.
        arriving.save(to, checks.total())?;
        if attributes.is_text == Some(true) {
            self.session.reporter.note(Note::TextMode);
        }
        if let Some(announced) = announced {
            self.session.reporter.note(Note::ShorterThanAnnounced { name, announced, received });
        }
        self.acknowledge();
        Ok(())
    }

    fn decode(&self, packet: &Packet) -> Result<Vec<u8>> {
        let bytes = self.session.terms.incoming.decode(&packet.data);
        bytes.ok_or(Error::PacketCut)
    }

    fn acknowledge(&mut self) {
        self.last_ack = self.session.frame(kind::ACK, &[]);
        self.session.wire.send(&self.last_ack);
        self.session.advance();
    }

    /// The packet that is due.
    async fn next(&mut self) -> Result<(Packet, Check)> {
        let (wire, session) = (self.session.wire, &mut self.session);
        for _ in 0..TRIES {
            let unsent = wire.view().queued;
            let end = wire.now() + wire.frames(unsent) + session.terms.timeout();
            let answer = loop {
                match session.listen(end).await? {
                    // Our own, from a line that echoes.
                    Heard::Packet(Packet { kind: kind::ACK | kind::NAK, .. }, _) => {}
                    Heard::Packet(packet, check) if packet.number == session.number => {
                        return Ok((packet, check));
                    }
                    Heard::Packet(packet, _) if packet.number.next() == session.number => {
                        break self.last_ack.clone();
                    }
                    _ => break session.frame(kind::NAK, &[]),
                }
            };
            session.put(&answer).await?;
        }
        Err(Error::PacketDamaged { tries: TRIES })
    }
}
