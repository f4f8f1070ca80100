use std::cell::{RefCell, RefMut};
use std::collections::VecDeque;
use std::future::poll_fn;
use std::rc::Rc;
use std::task::Poll;
use std::time::Duration;

use super::banner::Banner;
use super::batch::Batch;
use super::{Attachment, Burst, Failure, Order, Pace, Progress, Prompt, Report, seconds};
use crate::line::Settings;

/// No transfer keeps more than this, so that an endless stream cannot fill the memory.
pub const MOST_KEPT: usize = 16 << 20;

/// What a transfer can see of the link.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// The time since the link was made.
    pub now: Duration,
    pub line: Settings,
    /// Bytes that the pacer has yet to hand to the port.
    pub queued: usize,
    /// Everything sent has left the wire, and has been answered if the pacing asks for that.
    pub drained: bool,
    /// Whether the handshake line is on, if one is in use.
    pub handshake: Option<bool>,
    /// Whether anything is connected. Until then, what is sent waits.
    pub is_up: bool,
    /// Whether a change of rate reaches the other end's wire, which over TCP it does not.
    pub can_change_rate: bool,
    /// How long to wait for the machine to begin.
    pub patience: Duration,
    /// The machine has yet to give the sign that an earlier transfer named in [`Request::BusyUntil`].
    pub is_machine_busy: bool,
}

/// What a transfer wants from the link.
#[derive(Debug)]
pub enum Request {
    Send(Burst),
    /// Whether the bytes from here on are data: no text for the screen, and no XON or XOFF.
    Binary(bool),
    /// The protocol escapes XON and XOFF, so they keep their meaning although its bytes are data.
    ObeyXoff,
    /// Tells a network peer that no more will come. Any other port answers with [`Failure::HungUp`].
    CloseOutput,
    /// Other settings, until the transfer ends.
    Line(Settings),
    /// The machine is busy until it has sent these bytes, however long after the transfer that is.
    BusyUntil(&'static [u8]),
    /// What to remember for the transfers after this one.
    Attach(Option<Attachment>),
    Report(Report),
}

pub(super) struct State {
    pub view: View,
    pub inbox: VecDeque<u8>,
    pub requests: Vec<Request>,
    pub deadline: Option<Duration>,
    pub fault: Option<Failure>,
    pub proceed: bool,
    pub orders: VecDeque<Order>,
    pub kept: Vec<u8>,
    pub batch: Batch,
    pub progress: Option<Progress>,
    pub if_stopped: (Vec<u8>, &'static str),
    pub began: Option<Duration>,
    /// When the last byte moved, if the transfer went on listening after it.
    pub ended: Option<Duration>,
    /// The rest after each byte that [`Wire::send`] queues.
    pub char_delay: Duration,
    stage_began: Duration,
    attachment: Option<Attachment>,
}

/// A protocol's end of the link. Every wait fails if the link does.
#[derive(Clone)]
pub struct Wire(Rc<RefCell<State>>);

impl Wire {
    pub(super) fn new(view: View, attachment: Option<Attachment>) -> Self {
        Self(Rc::new(RefCell::new(State {
            view,
            inbox: VecDeque::new(),
            requests: Vec::new(),
            deadline: None,
            fault: None,
            proceed: false,
            orders: VecDeque::new(),
            kept: Vec::new(),
            batch: Batch::default(),
            progress: None,
            if_stopped: Default::default(),
            began: None,
            ended: None,
            char_delay: Duration::ZERO,
            stage_began: view.now,
            attachment,
        })))
    }

    pub(super) fn state(&self) -> RefMut<'_, State> {
        self.0.borrow_mut()
    }

    pub(super) fn view(&self) -> View {
        self.state().view
    }

    /// How long `count` bytes take on the line.
    pub(super) fn frames(&self, count: usize) -> Duration {
        self.view().line.frame_time().mul_f64(count as f64)
    }

    /// Waits until `ready` gives something, or gives `None` after `patience`.
    pub(super) async fn until<T>(
        &self,
        patience: Option<Duration>,
        mut ready: impl FnMut(&mut State) -> Option<T>,
    ) -> Result<Option<T>, Failure> {
        let deadline = patience.map(|patience| self.view().now + patience);
        poll_fn(|_| {
            let mut state = self.state();
            // What arrived before a fault still counts.
            if let Some(value) = ready(&mut state) {
                Poll::Ready(Ok(Some(value)))
            } else if let Some(failure) = state.fault.take() {
                Poll::Ready(Err(failure))
            } else if deadline.is_some_and(|deadline| state.view.now >= deadline) {
                Poll::Ready(Ok(None))
            } else {
                state.deadline = deadline;
                Poll::Pending
            }
        })
        .await
    }

    pub(super) fn queue(&self, burst: Burst) {
        let mut state = self.state();
        state.view.queued += burst.bytes.len();
        state.view.drained = false;
        state.began = state.began.or(Some(state.view.now));
        state.requests.push(Request::Send(burst));
    }

    /// Queues a protocol's bytes, to go at the speed of the line unless it has set a delay.
    pub(super) fn send(&self, bytes: &[u8]) {
        let delay = self.state().char_delay;
        let spacing = if delay.is_zero() { delay } else { delay + self.frames(1) };
        self.queue(Burst { bytes: bytes.to_vec(), pace: Pace::Binary(spacing) });
    }

    pub(super) async fn sleep(&self, time: Duration) -> Result<(), Failure> {
        self.until(Some(time), |_| None::<()>).await.map(drop)
    }

    /// Waits until all that was queued has gone.
    pub(super) async fn drain(&self) -> Result<(), Failure> {
        self.until(None, |s| (s.view.drained && s.fault.is_none()).then_some(())).await.map(drop)
    }

    /// Up to `count` bytes: those that come before a pause of `patience` after our own have left.
    pub(super) async fn reply(&self, count: usize, patience: Duration) -> Result<Vec<u8>, Failure> {
        self.until(None, |s| (s.view.queued == 0 || s.inbox.len() >= count).then_some(())).await?;
        let mut bytes = Vec::with_capacity(count);
        while bytes.len() < count
            && let Some(byte) = self.byte(patience + self.frames(4)).await?
        {
            bytes.push(byte);
        }
        Ok(bytes)
    }

    /// Takes bytes until there is a pause, or for as long as any block could last.
    pub(super) async fn quiet(&self, pause: Duration) -> Result<Vec<u8>, Failure> {
        self.reply(8192, pause).await
    }

    /// Drops each `unwanted` byte that comes before a pause or another byte.
    pub(super) async fn skip(&self, unwanted: u8, pause: Duration) -> Result<(), Failure> {
        while self.until(Some(pause), |s| s.inbox.front().copied()).await? == Some(unwanted) {
            self.state().inbox.pop_front();
        }
        Ok(())
    }

    /// Puts back bytes that turned out to be for another to read.
    pub(super) fn unread(&self, bytes: &[u8]) {
        bytes.iter().rev().for_each(|&byte| self.state().inbox.push_front(byte));
    }

    pub(super) fn discard_input(&self) {
        self.state().inbox.clear();
    }

    /// Waits until all that was queued has gone, reporting it as the progress of `stage`.
    pub(super) async fn drain_as(&self, stage: &'static str) -> Result<(), Failure> {
        let total = self.view().queued;
        loop {
            // First, because a fault empties the queue, and that is no progress.
            if let Some(failure) = self.state().fault.take() {
                return Err(failure);
            }
            let View { queued, drained, .. } = self.view();
            self.progress(stage, total.saturating_sub(queued), Some(total));
            if drained {
                return Ok(());
            }
            self.until(None, |s| (s.view.queued != queued || s.view.drained).then_some(())).await?;
        }
    }

    /// The next byte, or `None` after `patience`.
    pub(super) async fn byte(&self, patience: Duration) -> Result<Option<u8>, Failure> {
        self.until(Some(patience), |s| s.inbox.pop_front()).await
    }

    /// Waits for the machine to begin, and leaves its first byte to be read.
    pub(super) async fn first_byte(&self) -> Result<(), Failure> {
        let patience = self.view().patience;
        loop {
            let heard = self.until(Some(patience), |s| s.inbox.front().map(drop)).await?;
            heard.ok_or_else(|| self.timed_out("the first byte", patience, &[]))?;
            if !Banner::Ser2net.pass(self).await {
                return Ok(());
            }
        }
    }

    /// The failure for a machine that did not say what was `expected`.
    pub(super) fn timed_out(&self, expected: &str, waited: Duration, heard: &[u8]) -> Failure {
        let hex: Vec<_> = heard.iter().take(8).map(|byte| format!("{byte:02X}")).collect();
        let (heard, check) = match heard.len() {
            0 => ("nothing".into(), "the cable (transmit and receive must cross), "),
            count => (
                format!(
                    "only other bytes ({}{})",
                    hex.join(" "),
                    if count > hex.len() { " ..." } else { "" }
                ),
                "",
            ),
        };
        Failure::Other(format!(
            "timed out: waited {} for {expected} and heard {heard}. Check {check}what was typed on the machine, \
             and that both ends are at {}",
            seconds(waited),
            self.view().line
        ))
    }

    /// What to send, and what to tell the user, if the transfer fails or is cancelled from here on.
    pub(super) fn if_stopped(&self, last_bytes: &[u8], advice: &'static str) {
        self.state().if_stopped = (last_bytes.to_vec(), advice);
    }

    /// Takes effect at once, so [`drain`](Self::drain) first.
    pub(super) fn set_line(&self, line: Settings) {
        let mut state = self.state();
        state.view.line = line;
        state.requests.push(Request::Line(line));
    }

    /// The agent that an earlier transfer left in the profile's machine.
    pub(super) fn attachment(&self) -> Option<Attachment> {
        self.state().attachment.clone()
    }

    /// Takes effect at once, and holds however the transfer ends.
    pub(super) fn set_attachment(&self, attachment: Option<Attachment>) {
        let mut state = self.state();
        if state.attachment != attachment {
            state.attachment.clone_from(&attachment);
            state.requests.push(Request::Attach(attachment));
        }
    }

    /// Adds to what has been received, which outlives a failure.
    pub fn keep(&self, bytes: &[u8]) -> Result<(), Failure> {
        let kept = &mut self.state().kept;
        if kept.len() + bytes.len() > MOST_KEPT {
            return Err(format!("more than {} MB arrived without an end", MOST_KEPT >> 20).into());
        }
        kept.extend(bytes);
        Ok(())
    }

    /// Forgets what one request left behind, for a server that goes on to the next.
    pub(super) fn begin_again(&self) {
        let mut state = self.state();
        state.kept.clear();
        state.progress = None;
        state.if_stopped = Default::default();
    }

    pub(super) fn set_busy_until(&self, sign: &'static [u8]) {
        self.state().requests.push(Request::BusyUntil(sign));
    }

    pub(super) fn set_binary(&self, binary: bool) {
        self.state().requests.push(Request::Binary(binary));
    }

    pub(super) fn obey_xoff(&self) {
        self.state().requests.push(Request::ObeyXoff);
    }

    /// Ends the sending for good. The transfer's time is counted up to here.
    pub(super) fn close_output(&self) {
        let mut state = self.state();
        state.ended = state.ended.or(Some(state.view.now));
        state.requests.push(Request::CloseOutput);
    }

    pub(super) fn prompt(&self, prompt: Prompt) {
        self.state().proceed = false;
        self.report(Report::Prompt(prompt));
    }

    pub(super) fn note(&self, note: impl Into<String>) {
        self.report(Report::Note(note.into()));
    }

    pub(super) fn progress(&self, stage: &'static str, done: usize, total: Option<usize>) {
        let mut state = self.state();
        let last = state.progress.filter(|last| last.stage == stage && last.done <= done);
        if last.is_none() {
            state.stage_began = state.view.now;
            state.began = state.began.or(Some(state.view.now));
        }
        if last.is_none_or(|last| last.done != done) {
            let elapsed = state.view.now - state.stage_began;
            state.progress = Some(Progress { stage, done, total, elapsed });
        }
    }

    pub(super) fn report(&self, report: Report) {
        self.state().requests.push(Request::Report(report));
    }
}
