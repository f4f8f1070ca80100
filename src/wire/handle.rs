use std::cell::{RefCell, RefMut};
use std::future::poll_fn;
use std::rc::Rc;
use std::task::Poll;
use std::time::Duration;

use super::state::{Lookout, State, Transfer};
use super::{Burst, Claim, Error, Pace, Progress, Request, Stage, Summary, Timeout, View};
use crate::line::Settings;

/// A protocol's end of the link. Whoever starts the protocol [`claim`](Self::claim)s the line
/// before it, and [`release`](Self::release)s it afterwards.
#[derive(Clone)]
pub struct Wire(Rc<RefCell<State>>);

/// The claim of the line.
impl Wire {
    pub(super) fn new(view: View) -> Self {
        Self(Rc::new(RefCell::new(State::new(view))))
    }

    pub(super) fn state(&self) -> RefMut<'_, State> {
        self.0.borrow_mut()
    }

    pub(super) fn request(&self, request: Request) {
        self.state().requests.push(request);
    }

    /// Begins a transfer, which has no progress yet and has not been cancelled.
    pub fn claim(&self, claim: Claim) {
        self.state().transfer = Transfer::default();
        self.request(Request::Claim(claim));
    }

    /// Drops the output of a transfer that has failed, and tells the other end.
    pub fn abort(&self) {
        let bytes = std::mem::take(&mut self.state().transfer.abort);
        self.forget_output();
        self.request(Request::Abort(bytes));
    }

    pub fn release(&self) -> Summary {
        self.request(Request::Release);
        let state = &mut *self.state();
        let Transfer { progress, began, ended, .. } = std::mem::take(&mut state.transfer);
        state.view.line = state.view.usual_line;
        let ended = ended.unwrap_or(state.view.now);
        Summary { progress, time: ended.saturating_sub(began.unwrap_or(ended)) }
    }

    /// Drops the output. Until the next claim or release every wait fails and nothing is sent, so a
    /// protocol returns at once, with whatever it has received.
    pub fn cancel(&self) {
        self.state().transfer.is_cancelled = true;
        self.forget_output();
        self.request(Request::Cancel);
    }

    pub fn is_cancelled(&self) -> bool {
        self.state().transfer.is_cancelled
    }

    fn forget_output(&self) {
        self.state().view.queued = 0;
    }

    /// What [`abort`](Self::abort) is to send.
    pub fn on_abort(&self, bytes: &[u8]) {
        self.state().transfer.abort = bytes.to_vec();
    }
}

/// The time, and the line's settings.
impl Wire {
    pub fn view(&self) -> View {
        self.state().view
    }

    pub fn now(&self) -> Duration {
        self.view().now
    }

    /// How long `count` bytes take on the line.
    pub fn frames(&self, count: usize) -> Duration {
        self.view().line.frame_time().mul_f64(count as f64)
    }

    /// Waits until `ready` gives something, or gives `None` after `timeout`.
    pub async fn until<T>(
        &self,
        timeout: Option<Duration>,
        mut ready: impl FnMut() -> Option<T>,
    ) -> Result<Option<T>, Error> {
        let deadline = timeout.map(|timeout| self.now() + timeout);
        poll_fn(|_| {
            if self.state().transfer.is_cancelled {
                return Poll::Ready(Err(Error::Cancelled));
            }
            // What arrived before a fault still counts.
            if let Some(value) = ready() {
                return Poll::Ready(Ok(Some(value)));
            }
            let state = &mut *self.state();
            if let Some(error) = state.transfer.fault.take() {
                Poll::Ready(Err(error))
            } else if deadline.is_some_and(|deadline| state.view.now >= deadline) {
                Poll::Ready(Ok(None))
            } else {
                state.deadline = state.deadline.into_iter().chain(deadline).min();
                Poll::Pending
            }
        })
        .await
    }

    /// Whether `is_so` comes true within `timeout`.
    pub async fn wait(
        &self,
        timeout: Option<Duration>,
        mut is_so: impl FnMut() -> bool,
    ) -> Result<bool, Error> {
        Ok(self.until(timeout, || is_so().then_some(())).await?.is_some())
    }

    pub async fn sleep(&self, time: Duration) -> Result<(), Error> {
        self.wait(Some(time), || false).await.map(drop)
    }

    /// Whether the link has failed, which the next wait that has to wait will say.
    pub fn has_fault(&self) -> bool {
        self.state().transfer.fault.is_some()
    }

    /// The facts of a wait that ran out.
    pub fn timed_out(&self, waited: Duration, heard: &[u8]) -> Timeout {
        Timeout { waited, heard: heard.to_vec(), line: self.view().line }
    }

    /// Takes effect at once, so [`drain`](Self::drain) first.
    pub fn set_line(&self, line: Settings) {
        if std::mem::replace(&mut self.state().view.line, line) != line {
            self.request(Request::Line(line));
        }
    }

    pub fn set_binary(&self, is_binary: bool) {
        self.request(Request::Binary(is_binary));
    }

    pub fn obey_xoff(&self) {
        self.request(Request::ObeyXoff);
    }
}

/// Output.
impl Wire {
    pub fn queue(&self, burst: Burst) {
        let state = &mut *self.state();
        if !state.transfer.is_cancelled {
            state.view.queued += burst.bytes.len();
            state.view.drained = false;
            state.transfer.began.get_or_insert(state.view.now);
            state.requests.push(Request::Send(burst));
        }
    }

    /// Queues a protocol's bytes, to go at the speed of the line unless it has set a delay.
    pub fn send(&self, bytes: &[u8]) {
        let delay = self.char_delay();
        let spacing = if delay.is_zero() { delay } else { delay + self.frames(1) };
        self.queue(Burst { bytes: bytes.to_vec(), pace: Pace::Binary(spacing) });
    }

    /// Sets the rest after each byte that [`send`](Self::send) queues.
    pub fn set_char_delay(&self, delay: Duration) {
        self.state().transfer.char_delay = delay;
    }

    pub fn char_delay(&self) -> Duration {
        self.state().transfer.char_delay
    }

    /// Ends the sending for good. The transfer's time is counted up to here.
    pub fn close_output(&self) {
        if !self.is_cancelled() {
            self.stop_clock();
            self.request(Request::CloseOutput);
        }
    }

    /// Waits until all that was queued has gone.
    pub async fn drain(&self) -> Result<(), Error> {
        // A fault empties the queue, and that is not the same.
        self.wait(None, || self.view().drained && !self.has_fault()).await.map(drop)
    }

    /// Like [`drain`](Self::drain), reporting it as the progress of `stage`.
    pub async fn drain_as(&self, stage: Stage) -> Result<(), Error> {
        let total = self.view().queued;
        let is_done = || {
            let View { queued, drained, .. } = self.view();
            if !self.has_fault() {
                self.progress(stage, total.saturating_sub(queued), Some(total));
            }
            drained && !self.has_fault()
        };
        self.wait(None, is_done).await.map(drop)
    }
}

/// Input.
impl Wire {
    /// Takes the next byte, if one has come.
    pub fn pop(&self) -> Option<u8> {
        self.state().inbox.pop_front()
    }

    /// Up to `count` of the bytes that have come, which are left to be read.
    pub fn peek(&self, count: usize) -> Vec<u8> {
        self.state().inbox.iter().copied().take(count).collect()
    }

    /// How many bytes have come and not been read.
    pub fn unread_len(&self) -> usize {
        self.state().inbox.len()
    }

    /// Takes all the bytes that have come.
    pub fn take_input(&self) -> Vec<u8> {
        std::mem::take(&mut self.state().inbox).into()
    }

    pub fn discard_input(&self) {
        self.state().inbox.clear();
    }

    /// Puts back bytes that turned out to be for another to read.
    pub fn unread(&self, bytes: &[u8]) {
        bytes.iter().rev().for_each(|&byte| self.state().inbox.push_front(byte));
    }

    /// The next byte, or `None` after `timeout`.
    pub async fn byte(&self, timeout: Duration) -> Result<Option<u8>, Error> {
        self.until(Some(timeout), || self.pop()).await
    }

    /// Up to `count` bytes: those that come before a pause of `timeout` after our own have left.
    pub async fn reply(&self, count: usize, timeout: Duration) -> Result<Vec<u8>, Error> {
        self.wait(None, || self.view().queued == 0 || self.unread_len() >= count).await?;
        let mut bytes = Vec::with_capacity(count);
        while bytes.len() < count
            && let Some(byte) = self.byte(timeout + self.frames(4)).await?
        {
            bytes.push(byte);
        }
        Ok(bytes)
    }

    /// Takes bytes until there is a pause, or for as long as any block could last.
    pub async fn quiet(&self, pause: Duration) -> Result<Vec<u8>, Error> {
        self.reply(8192, pause).await
    }

    /// Drops each `unwanted` byte that comes before a pause or another byte.
    pub async fn skip(&self, unwanted: u8, pause: Duration) -> Result<(), Error> {
        while self.until(Some(pause), || self.peek(1).pop()).await? == Some(unwanted) {
            self.pop();
        }
        Ok(())
    }

    /// Begins to look for `sign` in all input, also between transfers.
    pub fn look_out_for(&self, sign: &'static [u8]) {
        self.state().lookout = Lookout { sign, heard: Vec::new() };
    }

    /// Whether the sign of [`look_out_for`](Self::look_out_for) has come, or none is awaited.
    pub fn has_seen_sign(&self) -> bool {
        self.state().lookout.has_seen()
    }
}

/// Progress.
impl Wire {
    pub fn progress(&self, stage: Stage, done: usize, total: Option<usize>) {
        let now = self.now();
        let transfer = &mut self.state().transfer;
        let last = transfer.progress.filter(|last| last.stage == stage && last.done <= done);
        if last.is_none() {
            transfer.stage_began = now;
            transfer.began.get_or_insert(now);
        }
        if last.is_none_or(|last| last.done != done) {
            let elapsed = now - transfer.stage_began;
            transfer.progress = Some(Progress { stage, done, total, elapsed });
        }
    }

    /// Keeps the progress so far from being reported, since it would take a prompt down.
    pub fn hide_progress(&self) {
        let transfer = &mut self.state().transfer;
        transfer.hidden = transfer.progress;
    }

    /// Leaves what has been sent so far out of the transfer's time.
    pub fn restart_clock(&self) {
        self.state().transfer.began = None;
    }

    /// Stops the transfer's clock, if it goes on listening after its last byte.
    pub fn stop_clock(&self) {
        let now = self.now();
        self.state().transfer.ended.get_or_insert(now);
    }
}
