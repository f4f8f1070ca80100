use std::time::Duration;

use crate::wire::Progress;

const REPORT_EVERY: Duration = Duration::from_millis(100);

/// A limit on how often progress is reported.
#[derive(Default)]
pub struct Throttle {
    reported: Option<Progress>,
    next_at: Duration,
}

impl Throttle {
    /// When a report falls due, if `progress` has changed since the last.
    pub fn deadline(&self, progress: Option<Progress>) -> Option<Duration> {
        (progress.is_some() && progress != self.reported).then_some(self.next_at)
    }

    /// `progress`, if it is to be reported now.
    pub fn take(&mut self, progress: Option<Progress>, now: Duration) -> Option<Progress> {
        self.deadline(progress).filter(|&at| at <= now)?;
        *self = Self { reported: progress, next_at: now + REPORT_EVERY };
        progress
    }
}
