use super::packet::{Packet, kind};
use super::session::{ASK_EVERY, Heard, Session};
use super::terms::Wishes;
use super::{TRIES, from_char};
use crate::transfer::batch::Destination;
use crate::transfer::{Check, Checksum, Done, Failure, Prompt, Tally, Wire};

pub async fn receive(wire: &Wire, destination: &impl Destination) -> Result<Done, Failure> {
    let session = Session::begin(wire);
    wire.prompt(Prompt::say("Start the Kermit send on the machine."));
    let mut receiver = Receiver { session, last_ack: Vec::new() };
    let result = receiver.take_batch(destination).await;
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
    async fn take_batch(&mut self, destination: &impl Destination) -> Result<Done, Failure> {
        self.negotiate().await?;
        let (wire, mut checks, mut has_file) = (self.session.wire, Tally::default(), false);
        if !self.session.carries_eight_bits() {
            wire.note(
                "The line carries 7 bits and the other Kermit refuses eighth-bit prefixing, \
                 so only 7-bit text can arrive whole.",
            );
        }
        loop {
            let (packet, check) = self.next().await?;
            match packet.kind {
                kind::FILE => {
                    let name = String::from_utf8_lossy(&self.decode(&packet)?).into_owned();
                    checks.add(self.take_file(&name, check, destination).await?);
                    has_file = true;
                }
                kind::END_OF_BATCH => break,
                _ => return Err(out_of_place(&packet)),
            }
        }
        self.acknowledge();
        self.session.part();
        // The files have arrived, so nothing that happens now is a failure.
        let _ = wire.drain().await;
        match has_file {
            true => Ok(checks.total().into()),
            false => Err("the sender has no file to send".to_owned().into()),
        }
    }

    async fn negotiate(&mut self) -> Result<(), Failure> {
        let (wire, session) = (self.session.wire, &mut self.session);
        let end = wire.view().now + wire.view().patience;
        // A sender that is waiting already may have no timer, and repeats itself only when asked.
        let mut wait = ASK_EVERY / 5;
        while wire.view().now < end {
            let until = end.min(wire.view().now + wait);
            while let Heard::Packet(packet, _) = session.listen(until).await? {
                if packet.kind == kind::INIT {
                    let theirs = Wishes::parse(&packet.data);
                    let ours = session.wishes().answering(theirs);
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
        Err(session.timed_out("the first packet"))
    }

    /// Takes a file, from the acknowledgement of the packet that named it and passed `named`.
    async fn take_file(
        &mut self,
        name: &str,
        named: Check,
        destination: &impl Destination,
    ) -> Result<Check, Failure> {
        let (wire, mut attributes) = (self.session.wire, Attributes::default());
        let mut checks = Tally::default();
        checks.add(named);
        wire.begin_file(name);
        let end = loop {
            self.acknowledge();
            let (packet, check) = self.next().await?;
            checks.add(check);
            match packet.kind {
                kind::ATTRIBUTES => attributes.read(&packet.data),
                kind::DATA => wire.keep(&self.decode(&packet)?)?,
                kind::END_OF_FILE => break packet,
                _ => return Err(out_of_place(&packet)),
            }
            let done = wire.state().kept.len();
            wire.progress("Receiving", done, attributes.size.map(|size| size.max(done)));
        };
        let done = wire.state().kept.len();
        if end.data.starts_with(b"D") {
            return Err("the other end cancelled the transfer".to_owned().into());
        } else if let Attributes { size: Some(size), is_text: Some(false) } = attributes
            && done < size
        {
            return Err(format!("the sender announced {size} bytes and ended after {done}").into());
        }
        // Saved first, so that the sender learns of a full disk.
        wire.save_file(destination, checks.total())?;
        if attributes.is_text == Some(true) {
            wire.note("The sender is in text mode, so the file's lines end with CR LF.");
        }
        if let Some(size) = attributes.size.filter(|&size| done < size) {
            let name = name.escape_debug();
            wire.note(format!(
                "The sender announced {size} bytes for {name}, and ended after {done}."
            ));
        }
        self.acknowledge();
        Ok(checks.total())
    }

    fn decode(&self, packet: &Packet) -> Result<Vec<u8>, Failure> {
        let bytes = self.session.terms.incoming.decode(&packet.data);
        bytes.ok_or_else(|| "the sender ended a packet in the middle of a byte".to_owned().into())
    }

    fn acknowledge(&mut self) {
        self.last_ack = self.session.frame(kind::ACK, &[]);
        self.session.wire.send(&self.last_ack);
        self.session.advance();
    }

    /// The packet that is due.
    async fn next(&mut self) -> Result<(Packet, Check), Failure> {
        let (wire, session) = (self.session.wire, &mut self.session);
        for _ in 0..TRIES {
            let unsent = wire.view().queued;
            let end = wire.view().now + wire.frames(unsent) + session.terms.timeout();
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
        Err(format!("gave up: a packet was damaged or missing {TRIES} times").into())
    }
}

fn out_of_place(packet: &Packet) -> Failure {
    format!("the sender's packet of type {} is out of place", packet.kind.escape_ascii()).into()
}
