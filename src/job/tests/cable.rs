//! A null-modem cable between two UARTs with endless buffers, as a USB adapter has.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use crate::line::{Flow, Inputs, Outputs, Settings};
use crate::port::{Port, Wake};

/// One byte on its way.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub byte: u8,
    pub start: Duration,
    pub line: Settings,
}

impl Frame {
    /// The level of the line at `time`, if this frame is on it then.
    pub fn level(&self, time: Duration) -> Option<bool> {
        let (format, bit) = (
            self.line.format,
            time.checked_sub(self.start)?.as_secs_f64() * self.line.baud.as_f64(),
        );
        match bit as u32 {
            _ if bit >= format.frame_bits() => None,
            0 => Some(false),
            data if data <= format.data_bits.into() => Some(self.byte >> (data - 1) & 1 == 1),
            next if next == u32::from(format.data_bits) + 1 => {
                format.parity.bit(self.byte & format.mask()).or(Some(true))
            }
            _ => Some(true),
        }
    }

    /// A UART has the byte in the middle of the first stop bit.
    pub fn arrival(&self) -> Duration {
        let bits = self.line.format.frame_bits() - self.line.format.stop_bits.bits() + 0.5;
        self.start + Duration::from_secs_f64(bits / self.line.baud.as_f64())
    }
}

/// What one end transmits.
#[derive(Default)]
pub struct Channel {
    pub line: Option<Settings>,
    pub outputs: Outputs,
    pub free_at: Duration,
    pub in_flight: VecDeque<Frame>,
    /// Every frame so far.
    pub history: Vec<Frame>,
    pub unplugged: bool,
    pub noise: Option<Noise>,
    /// After this many frames the wire is cut, and all else is lost.
    pub cut_after: Option<usize>,
    pub mishaps: Option<Mishaps>,
    /// The receiver is given its bytes in lumps, this far apart, as through a USB adapter.
    pub latency: Duration,
}

impl Channel {
    /// When the receiver gets the next byte.
    fn next_arrival(&self) -> Option<Duration> {
        let (arrival, period) = (self.in_flight.front()?.arrival(), self.latency.as_nanos().max(1));
        Some(Duration::from_nanos(arrival.as_nanos().next_multiple_of(period) as u64))
    }
}

/// Delays, repeats and drops whole writes, which is how a receiver's answers go. Their order stays.
pub struct Mishaps {
    pub random: fastrand::Rng,
    /// One write in this many is hit.
    pub rarity: u32,
}

impl Mishaps {
    /// How late each copy of a write is. A long delay outlasts the other end's timeout.
    fn delays(&mut self) -> Vec<Duration> {
        let longest = [100, 5000, 14_000][self.random.usize(..3)];
        let delay = Duration::from_millis(self.random.u64(..longest));
        match self.random.u32(..self.rarity * 4) {
            0 => Vec::new(),
            1 => vec![delay],
            2 => vec![Duration::ZERO; 2],
            3 => vec![Duration::ZERO, delay],
            _ => vec![Duration::ZERO],
        }
    }
}

/// Drops, flips, adds and delays bytes.
pub struct Noise {
    pub random: fastrand::Rng,
    /// One byte in this many is hit.
    pub rarity: u32,
    /// How many bytes pass unharmed first.
    pub spared: usize,
}

impl Noise {
    /// What `byte` becomes, and how late.
    fn hit(&mut self, byte: u8) -> (Vec<u8>, Duration) {
        let is_hit = self.spared == 0 && self.random.u32(..self.rarity) == 0;
        self.spared = self.spared.saturating_sub(1);
        match self.random.u8(..4) {
            _ if !is_hit => (vec![byte], Duration::ZERO),
            0 => (Vec::new(), Duration::ZERO),
            1 => (vec![byte ^ 1 << self.random.u8(..8)], Duration::ZERO),
            2 => (vec![self.random.u8(..), byte], Duration::ZERO),
            _ => (vec![byte], Duration::from_millis(self.random.u64(..1500))),
        }
    }
}

#[derive(Clone)]
pub struct End {
    own: Arc<Mutex<Channel>>,
    other: Arc<Mutex<Channel>>,
}

pub fn pair() -> (End, End) {
    let (a, b) = (Arc::<Mutex<Channel>>::default(), Arc::<Mutex<Channel>>::default());
    (End { own: a.clone(), other: b.clone() }, End { own: b, other: a })
}

impl End {
    pub fn outgoing(&self) -> MutexGuard<'_, Channel> {
        self.own.lock().unwrap()
    }

    pub fn incoming(&self) -> MutexGuard<'_, Channel> {
        self.other.lock().unwrap()
    }

    pub fn take(&mut self, now: Duration) -> Option<u8> {
        let mut channel = self.incoming();
        channel.next_arrival().filter(|&at| at <= now)?;
        channel.in_flight.pop_front().map(|frame| frame.byte)
    }

    pub fn put(&mut self, bytes: &[u8], now: Duration) {
        let mut strand = self.outgoing();
        let line = strand.line.expect("an end is configured before it sends");
        for &byte in bytes {
            let (bytes, delay) =
                strand.noise.as_mut().map_or((vec![byte], Duration::ZERO), |noise| noise.hit(byte));
            for byte in bytes {
                if strand.cut_after.is_some_and(|count| strand.history.len() >= count) {
                    return;
                }
                let frame = Frame { byte, start: strand.free_at.max(now + delay), line };
                strand.free_at = frame.start + line.frame_time();
                strand.history.push(frame);
                strand.in_flight.push_back(frame);
            }
        }
    }

    /// Makes both directions noisy.
    pub fn add_noise(&self, seed: u64, rarity: u32, spared: usize) {
        self.incoming().noise =
            Some(Noise { random: fastrand::Rng::with_seed(seed), rarity, spared });
        self.outgoing().noise =
            Some(Noise { random: fastrand::Rng::with_seed(!seed), rarity, spared: 0 });
    }

    /// All the bytes that the other end has sent.
    pub fn heard(&self) -> Vec<u8> {
        self.incoming().history.iter().map(|frame| frame.byte).collect()
    }

    /// The times from each byte that the other end sent to the next.
    pub fn spacings(&self) -> Vec<Duration> {
        self.incoming().history.windows(2).map(|pair| pair[1].start - pair[0].start).collect()
    }
}

impl Port for End {
    fn name(&self) -> String {
        "cable".into()
    }

    fn read(&mut self, buffer: &mut [u8], now: Duration) -> io::Result<usize> {
        if self.outgoing().line.is_some() && self.incoming().unplugged {
            self.outgoing().line = None;
            return Err(io::Error::other("unplugged"));
        }
        let bytes = std::iter::from_fn(|| self.take(now));
        Ok(buffer.iter_mut().zip(bytes).map(|(to, byte)| *to = byte).count())
    }

    fn write(&mut self, bytes: &[u8], now: Duration) -> io::Result<usize> {
        let delays = self.outgoing().mishaps.as_mut().map_or(vec![Duration::ZERO], Mishaps::delays);
        delays.into_iter().for_each(|delay| self.put(bytes, now + delay));
        Ok(bytes.len())
    }

    fn wake(&self) -> Wake<'_> {
        Wake { at: self.incoming().next_arrival(), ..Wake::default() }
    }

    fn configure(&mut self, line: Settings, _: Flow) -> anyhow::Result<Vec<String>> {
        self.outgoing().line = Some(line);
        Ok(Vec::new())
    }

    fn can_change_rate(&self) -> bool {
        true
    }

    fn is_up(&self) -> bool {
        !self.incoming().unplugged
    }

    fn set_outputs(&mut self, outputs: Outputs) {
        self.outgoing().outputs = outputs;
    }

    fn inputs(&mut self) -> Option<Inputs> {
        let Outputs { dtr, rts } = self.incoming().outputs;
        Some(Inputs { cts: rts, dsr: dtr, dcd: dtr })
    }
}
