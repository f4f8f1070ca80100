use std::time::Duration;

/// A part of a transfer that has a progress of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Sending,
    Receiving,
    Verifying,
    Colouring,
}

/// How far one stage of a transfer has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub stage: Stage,
    pub done: usize,
    pub total: Option<usize>,
    pub elapsed: Duration,
}

impl Progress {
    /// From 0 to 1, if the total is known.
    pub fn fraction(&self) -> Option<f64> {
        self.total.map(|total| (self.done as f64 / total.max(1) as f64).min(1.0))
    }
}

/// What is known of any transfer that has ended, well or not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    /// The last that it reported.
    pub progress: Option<Progress>,
    /// From the first byte that it moved.
    pub time: Duration,
}
