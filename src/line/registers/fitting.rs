//! Settings that a machine cannot be given, and the nearest that it can.

use crate::line::{Machine, Settings};

/// Settings that a machine cannot be given.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{why}; the nearest is {nearest}")]
pub struct Unsupported {
    why: String,
    nearest: Settings,
}

impl Unsupported {
    /// The closest settings that it can be given.
    pub fn nearest(&self) -> Settings {
        self.nearest
    }
}

/// Register values that set up no line, or text that names none. The message says why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Invalid(pub(super) String);

/// Settings being brought within a machine's reach, one limit at a time.
pub struct Fitting {
    pub nearest: Settings,
    reasons: Vec<String>,
}

impl Fitting {
    pub fn new(line: Settings) -> Self {
        Self { nearest: line, reasons: Vec::new() }
    }

    /// Makes `change`, and records `why` if that was any change.
    pub fn limit(&mut self, why: &str, change: impl FnOnce(&mut Settings)) {
        let before = self.nearest;
        change(&mut self.nearest);
        self.reasons.extend((self.nearest != before).then(|| why.to_owned()));
    }

    /// Moves to one of the machine's rates, and gives its place among them.
    pub fn rate_of(&mut self, machine: Machine) -> u8 {
        let (wanted, rates) = (self.nearest.baud, machine.rates());
        let nearest = wanted.nearest(rates);
        if !nearest.matches(wanted) {
            self.limit(&format!("a stock {machine} has no {wanted} baud"), |line| {
                line.baud = nearest
            });
        }
        rates.partition_point(|&rate| rate < nearest) as u8
    }

    pub fn finish(self) -> Result<(), Unsupported> {
        let Self { nearest, reasons } = self;
        if reasons.is_empty() {
            Ok(())
        } else {
            Err(Unsupported { why: reasons.join(", and "), nearest })
        }
    }
}
