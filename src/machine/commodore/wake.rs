//! Getting hold of an agent: the one that stayed in the machine, or else a new one by the typed line.

use std::time::Duration;

use super::resident::SYNC;
use super::{Arrival, Boot, CommodoreAgent, Frames, Image, Loader, Port, Resident, TRIES};
use crate::agent::{Context, Cue, Error, Expected, Note, Prompt, Purpose, Result, Stranded};
use crate::wire::Banner;

/// How many pings may go unanswered, and how many there may be with the damaged answers.
const PINGS: usize = 3;
const MOST_PINGS: usize = 8;
/// How long a port that listens is given to be called.
const CONNECTING: Duration = Duration::from_millis(500);
/// The silence after a ring. A stray byte from the typed line's OPEN has the greeting right after it.
const AFTER_RING: Duration = Duration::from_millis(150);
/// The same for a server, which must not keep a machine waiting that loads part after part.
const AFTER_CALL: Duration = Duration::from_millis(30);

const GREETED: Arrival = Arrival::Greeted { tries: TRIES };

/// Whether a lone byte at the typed line's rate may be the resident agent asking for the PC.
const fn is_ring(byte: u8) -> bool {
    byte >= 0xF0
}

pub struct Contacting<'a> {
    pub cx: &'a Context,
    pub boot: Boot,
    pub loader: &'static dyn Loader,
    pub purpose: Purpose,
}

enum Sign {
    Greeting,
    Ring,
    Reply,
}

impl Contacting<'_> {
    pub fn is_remembered(&self) -> bool {
        let knows = |build| Frames::new(self.cx, self.boot, None).knows(build);
        self.boot.why_unreachable(self.cx).is_none()
            && self.cx.attachment(self.boot.machine()).is_some_and(|known| knows(known.build))
    }

    /// Wakes the agent that is remembered, or else asks for the typed line and lets one in.
    pub async fn reach(&self) -> Result<CommodoreAgent> {
        let (Self { cx, boot, .. }, wire, was_there) = (self, &self.cx.wire, self.is_remembered());
        let may_stay = boot.why_not_resident(cx).is_none();
        // From an agent that was there, any byte may be of an answer that came late.
        let is_call = |byte| was_there || may_stay && is_ring(byte);
        let end = wire.now() + wire.view().timeout;
        let (mut pings, mut is_typed) = (if was_there { PINGS } else { 0 }, false);
        let mut heard = Vec::new();
        loop {
            if let Some(agent) = self.wake(pings).await? {
                return Ok(agent);
            } else if is_typed {
                return self.install(GREETED).await;
            }
            cx.forget_agent(boot.machine());
            if self.purpose == Purpose::Variables && boot.spec.open_takes_memory {
                return Err(Error::WouldClearVariables);
            }
            wire.set_line(boot.line);
            cx.prompt(self.prompt(was_there, Cue::Greeting));
            (pings, is_typed) = match self.sign(end, is_call, &mut heard).await? {
                Sign::Greeting => return self.install(GREETED).await,
                Sign::Ring => (2, false),
                Sign::Reply => (was_there.into(), true),
            };
        }
    }

    pub fn prompt(&self, was_attached: bool, cue: Cue) -> Prompt {
        let after_reset = was_attached.then(|| format!("SYS{}", Image::of(&self.boot).stub));
        Prompt::Type { line: self.boot.line_to_type(None).into(), cue, was_attached, after_reset }
    }

    /// Starts an agent after the typed line.
    pub async fn install(&self, arrival: Arrival) -> Result<CommodoreAgent> {
        let Self { cx, boot, .. } = *self;
        cx.wire.set_line(boot.line);
        cx.prompt(Prompt::Starting { attempt: 1 });
        cx.set_stranded(Some(Stranded::Waiting));
        cx.forget_agent(boot.machine());
        if let Some(reason) = boot.why_not_resident(cx).filter(|_| boot.is_resident) {
            cx.note(Note::DoesNotStay(reason));
        }
        self.loader.install(cx, boot, self.purpose, arrival).await
    }

    /// Pings a sleeping agent up to `tries` times. If the typed line turns out to be waiting instead,
    /// it lets one in.
    pub async fn wake(&self, mut tries: usize) -> Result<Option<CommodoreAgent>> {
        let (&Self { cx, boot, purpose, .. }, wire) = (self, &self.cx.wire);
        wire.set_binary(true);
        // Pings that waited for a connection would reach the typed line that makes it.
        if tries == 0 || !wire.wait(Some(CONNECTING), || wire.view().is_up).await? {
            return Ok(None);
        }
        let known = cx.attachment(boot.machine());
        let fast = match (purpose, boot.spec.port) {
            (Purpose::Watch, _) => None,
            (_, Port::Uart { .. }) => Some(boot.line.baud),
            (_, Port::Timed) => boot.fast.map(|fast| known.map_or(fast, |it| fast.min(it.fast))),
        };
        let mut frames = Frames::new(cx, boot, fast);
        for _ in 0..MOST_PINGS {
            let heard = match frames.ping().await {
                Ok(Ok(_)) => return self.bring_up_to_date(Resident::new(frames)).await.map(Some),
                Ok(Err(heard)) => heard,
                // An emulator that was ended or reset may come back.
                Err(error) if error.is_hang_up() => break,
                Err(error) => return Err(error),
            };
            match (boot.spec.port, heard.strip_prefix(b"\r").unwrap_or(&heard)) {
                (Port::Uart { asks, .. }, &[said]) if said == asks => {
                    return self.install(Arrival::FirstStage).await.map(Some);
                }
                (Port::Uart { .. }, []) if !heard.is_empty() => {
                    return self.install(GREETED).await.map(Some);
                }
                // It is there, and its answer was damaged.
                _ if heard.windows(SYNC.len()).any(|pair| pair == SYNC) => frames.is_held = true,
                _ if tries == 1 => break,
                _ => {
                    tries -= 1;
                    frames.try_another_way();
                }
            }
        }
        Ok(None)
    }

    /// An earlier release's agent is replaced at a load, which loses the variables anyway.
    async fn bring_up_to_date(&self, resident: Resident) -> Result<CommodoreAgent> {
        if resident.is_outdated() && resident.status().stays && self.purpose == Purpose::Load {
            self.cx.prompt(Prompt::Starting { attempt: 1 });
            return self.loader.replace(resident).await;
        }
        Ok(resident.into())
    }

    /// Takes the next byte if it is the agent's ring.
    pub async fn has_rung(&self) -> Result<bool> {
        let wire = &self.cx.wire;
        Ok(wire.peek(1).into_iter().any(is_ring)
            && !wire.wait(Some(AFTER_CALL + wire.frames(2)), || wire.unread_len() > 1).await?
            && wire.pop().is_some())
    }

    /// Waits until `end` for the machine or the user. `heard` gathers the first of any other bytes.
    async fn sign(
        &self,
        end: Duration,
        is_call: impl Fn(u8) -> bool,
        heard: &mut Vec<u8>,
    ) -> Result<Sign> {
        let (cx, wire) = (self.cx, &self.cx.wire);
        let has_sign = || cx.is_told_to_go_on() || wire.unread_len() > 0;
        while let Some(left) = end.checked_sub(wire.now())
            && wire.wait(Some(left), has_sign).await?
        {
            if Banner::Any.pass(wire).await {
                continue;
            }
            let bytes = wire.take_input();
            heard.extend(bytes.iter().take(64_usize.saturating_sub(heard.len())));
            if bytes.contains(&b'\r') {
                return Ok(Sign::Greeting);
            } else if cx.is_told_to_go_on() {
                return Ok(Sign::Reply);
            } else if bytes.last().copied().is_some_and(&is_call)
                && !wire.wait(Some(AFTER_RING + wire.frames(2)), has_sign).await?
            {
                return Ok(Sign::Ring);
            }
        }
        Err(Error::timeout(Expected::TypedLine, wire.timed_out(wire.view().timeout, heard)))
    }
}
