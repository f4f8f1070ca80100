//! Other programs' ways, with frames that are made here from the specification.

use super::super::batches::{contents, sending_all};
use super::*;
use crate::line::Flow;

const ZRINIT: u8 = 1;
const ZSINIT: u8 = 2;
const ZACK: u8 = 3;
const ZFILE: u8 = 4;
const ZSKIP: u8 = 5;
const ZFIN: u8 = 8;
const ZRPOS: u8 = 9;
const ZDATA: u8 = 10;
const ZEOF: u8 = 11;
/// Full duplex and overlapped disk access, but no 32-bit CRC.
const STREAMING: u32 = 3 << 24;

fn with_crc(bytes: &[u8]) -> Vec<u8> {
    [bytes, &crc::Crc::<u16>::new(&crc::CRC_16_XMODEM).checksum(bytes).to_be_bytes()].concat()
}

fn header(kind: u8, value: u32) -> Vec<u8> {
    let body = with_crc(&[&[kind][..], &value.to_le_bytes()].concat());
    let digits: String = body.iter().map(|byte| format!("{byte:02x}")).collect();
    format!("**\x18B{digits}\r\n").into()
}

/// With every control character escaped.
fn subpacket(data: &[u8], end: u8) -> Vec<u8> {
    let escape = |bytes: &[u8]| {
        let one = |&byte: &u8| if byte & 0x60 == 0 { vec![0x18, byte ^ 0x40] } else { vec![byte] };
        Vec::from_iter(bytes.iter().flat_map(one))
    };
    let crc = with_crc(&[data, &[end]].concat()).split_off(data.len() + 1);
    [escape(data), vec![0x18, end], escape(&crc)].concat()
}

/// A receiver with only the 16-bit CRC, for files of letters. It has the file `a` already.
#[derive(Default)]
struct Receiver {
    abilities: u32,
    first_delay: Duration,
    heard: Vec<u8>,
    /// Of the last header.
    kind: u8,
    is_open: bool,
    files: Vec<(String, Vec<u8>)>,
    /// What ended each subpacket of data.
    ends: String,
}

impl Receiver {
    fn length(&self) -> u32 {
        self.files.last().map_or(0, |(_, bytes)| bytes.len() as u32)
    }

    fn hear(&mut self, byte: u8) -> Option<Vec<u8>> {
        self.heard.extend((byte != 0x11).then_some(byte));
        let plain = |escaped: &[u8]| {
            let (mut bytes, mut plain) = (escaped.iter(), Vec::new());
            while let Some(&byte) = bytes.next() {
                plain.push(if byte == 0x18 { bytes.next()? ^ 0x40 } else { byte });
            }
            Some(plain)
        };
        let heard = self.heard.clone();
        if let Some(digits) = heard.strip_prefix(b"**\x18B") {
            digits.strip_suffix(b"\r\n")?;
            self.heard.clear();
            let is_end = digits.starts_with(b"08");
            return Some(if is_end { header(ZFIN, 0) } else { header(ZRINIT, self.abilities) });
        }
        if let Some(body) = heard.strip_prefix(b"*\x18A") {
            let body = plain(body).filter(|body| body.len() == 7)?;
            assert_eq!(with_crc(&body[..5]), body);
            self.heard.clear();
            self.kind = body[0];
            let is_whole = self.kind == ZEOF && body[1..5] == self.length().to_le_bytes();
            self.is_open &= !is_whole;
            return is_whole.then(|| header(ZRINIT, self.abilities));
        }
        let at = heard.windows(2).position(|pair| matches!(pair, [0x18, b'h'..=b'k']))?;
        let (data, end) = (plain(&heard[..at])?, heard[at + 1]);
        let crc = plain(&heard[at + 2..]).filter(|crc| crc.len() == 2)?;
        assert!(with_crc(&[&data[..], &[end]].concat()).ends_with(&crc));
        self.heard.clear();
        match self.kind {
            ZSINIT => Some(header(ZACK, 0)),
            ZFILE if self.is_open => Some(header(ZRPOS, self.length())),
            ZFILE if data[0] == b'a' => Some(header(ZSKIP, 0)),
            ZFILE => {
                self.is_open = true;
                self.files.push((char::from(data[0]).into(), Vec::new()));
                Some(header(ZRPOS, 0))
            }
            _ => {
                self.files.last_mut()?.1.extend(data);
                self.ends.push(end.into());
                (end == b'k').then(|| header(ZACK, self.length()))
            }
        }
    }
}

impl Peer for Receiver {
    fn turn(&mut self, end: &mut End, now: Duration) -> Option<Duration> {
        while let Some(byte) = end.take(now) {
            let Some(answer) = self.hear(byte) else { continue };
            let is_offer = self.kind == ZFILE;
            let delay =
                if is_offer { std::mem::take(&mut self.first_delay) } else { Duration::ZERO };
            end.put(&answer, now + delay);
        }
        None
    }
}

fn letters(names: &str, size: usize) -> Vec<(String, Vec<u8>)> {
    names.bytes().map(|name| (char::from(name).into(), vec![name; size])).collect()
}

#[test]
fn a_late_refusal_is_not_taken_for_the_next_files() {
    for seconds in [0, 4, 12, 25] {
        let (mut rig, files) = (rig(), letters("abc", 100));
        rig.far.put(&header(ZRINIT, STREAMING), Duration::ZERO);
        let first_delay = MS * 1000 * seconds;
        let mut receiver = Receiver { abilities: STREAMING, first_delay, ..Receiver::default() };
        let job = sending_all(&files, Method::Zmodem, &profile("plain", ""));
        let outcome = rig.run(&job, &mut receiver);
        assert_eq!(receiver.files, files[1..]);
        let why = format!("{:#}", job.conclude(outcome).unwrap_err());
        assert!(
            why.starts_with("of 3 files, only b, c arrived: the receiver refused a, which"),
            "{why}"
        );
    }
}

#[test]
fn a_streaming_receiver_is_never_waited_for_and_one_with_a_buffer_is_when_that_is_full() {
    for (abilities, ends) in [(STREAMING, "iiiih"), (STREAMING | 2048, "ikikh"), (0, "kkkkh")] {
        let files = letters("b", 5000);
        let mut receiver = Receiver { abilities, ..Receiver::default() };
        let job = sending_all(&files, Method::Zmodem, &profile("plain", ""));
        assert_eq!(sent(&rig().run(&job, &mut receiver)).unwrap().kind(), CheckKind::Crc);
        assert_eq!((receiver.files, receiver.ends.as_str()), (files, ends));
    }
}

#[test]
fn an_xoff_stops_the_sender_until_the_xon() {
    let mut profile = profile("plain", "");
    profile.flow = Flow::XON_XOFF;
    let (mut rig, files) = (Rig::new(&profile), letters("b", 5000));
    let mut receiver = Receiver { abilities: STREAMING, ..Receiver::default() };
    let ticket = rig.start(&sending_all(&files, Method::Zmodem, &profile));
    rig.advance(MS * 1000, &mut receiver);
    let before = rig.far.heard().len();
    rig.far.put(b"\x13", rig.now);
    rig.advance(MS * 20_000, &mut receiver);
    assert!(rig.far.heard().len() <= before + 3);
    rig.far.put(b"\x11", rig.now);
    rig.advance(MS * 20_000, &mut receiver);
    assert!(ticket.take().unwrap().is_ok());
    assert_eq!(receiver.files, files);
}

/// Receives the file `f` from a sender that announces `size`, and sends `frames` whatever it hears.
fn receive_from(size: usize, frames: &[Vec<u8>]) -> (Outcome<Arrival>, Vec<(String, Vec<u8>)>) {
    let (mut rig, folder) = (rig(), tempfile::tempdir().unwrap());
    let offer = [header(ZFILE, 0), subpacket(format!("f\0{size}\0").as_bytes(), b'k')].concat();
    rig.far.put(&[offer, frames.concat(), header(ZFIN, 0)].concat(), MS * 100);
    let profile = profile("plain", "");
    let receiving = Receiving::prepare(folder.path(), Existing::Keep, Method::Zmodem, &profile);
    (rig.run(&receiving.unwrap(), &mut deaf), contents(folder.path()))
}

#[test]
fn blocks_of_8_kb_arrive_and_after_a_damaged_one_all_up_to_a_header_is_skipped() {
    let data = b"*\x01*\x03".repeat(2048);
    let mut damaged = subpacket(&data, b'i');
    damaged.insert(9, b'x');
    let lost = [header(ZDATA, 0), damaged, subpacket(&data, b'h')].concat();
    let frames = [lost, header(ZDATA, 0), subpacket(&data, b'h'), header(ZEOF, 8192)];
    let (outcome, saved) = receive_from(8192, &frames);
    assert!(outcome.is_ok() && saved == [("f".into(), data)]);
}

#[test]
fn a_file_that_ends_before_its_announced_size_is_not_saved() {
    let frames = [header(ZDATA, 0), subpacket(&[7; 1000], b'h'), header(ZEOF, 1000)];
    let (outcome, saved) = receive_from(50_000, &frames);
    assert!(failure(&outcome).contains("announced 50000 bytes and ended after 1000"));
    assert!(saved.is_empty() && data(&outcome) == [7; 1000]);
}

#[test]
fn data_after_the_offer_of_another_file_is_not_taken() {
    let other = [header(ZFILE, 0), subpacket(b"g\x001\0", b'k')].concat();
    let frames = [other, header(ZDATA, 0), subpacket(b"g", b'h'), header(ZEOF, 1)];
    let (outcome, saved) = receive_from(1, &frames);
    assert!(failure(&outcome).contains("another file") && saved.is_empty());
}
