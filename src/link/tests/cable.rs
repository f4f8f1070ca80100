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
    /// A UART has the byte in the middle of the first stop bit.
    fn arrival(&self) -> Duration {
        let bits = self.line.format.frame_bits() - self.line.format.stop_bits.bits() + 0.5;
        self.start + Duration::from_secs_f64(bits / self.line.baud.as_f64())
    }
}

/// What one end transmits.
#[derive(Default)]
pub struct Strand {
    line: Option<Settings>,
    pub outputs: Outputs,
    free_at: Duration,
    pub in_flight: VecDeque<Frame>,
    /// Every frame so far.
    pub history: Vec<Frame>,
    pub unplugged: bool,
}

#[derive(Clone)]
pub struct End {
    own: Arc<Mutex<Strand>>,
    other: Arc<Mutex<Strand>>,
}

pub fn pair() -> (End, End) {
    let (a, b) = (Arc::<Mutex<Strand>>::default(), Arc::<Mutex<Strand>>::default());
    (End { own: a.clone(), other: b.clone() }, End { own: b, other: a })
}

impl End {
    pub fn outgoing(&self) -> MutexGuard<'_, Strand> {
        self.own.lock().unwrap()
    }

    pub fn incoming(&self) -> MutexGuard<'_, Strand> {
        self.other.lock().unwrap()
    }

    pub fn take(&mut self, now: Duration) -> Option<u8> {
        self.incoming()
            .in_flight
            .pop_front_if(|frame| frame.arrival() <= now)
            .map(|frame| frame.byte)
    }

    pub fn put(&mut self, bytes: &[u8], now: Duration) {
        let mut strand = self.outgoing();
        let line = strand.line.expect("an end is configured before it sends");
        for &byte in bytes {
            let frame = Frame { byte, start: strand.free_at.max(now), line };
            strand.free_at = frame.start + line.frame_time();
            strand.history.push(frame);
            strand.in_flight.push_back(frame);
        }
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
        self.put(bytes, now);
        Ok(bytes.len())
    }

    fn wake(&self) -> Wake<'_> {
        Wake { at: self.incoming().in_flight.front().map(Frame::arrival), ..Wake::default() }
    }

    fn configure(&mut self, line: Settings, _: Flow) -> anyhow::Result<Vec<String>> {
        self.outgoing().line = Some(line);
        Ok(Vec::new())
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
