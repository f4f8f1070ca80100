//! Getting the resident agent's attention: waking it, pinging it, and the rate to talk at.

use std::time::Duration;

use super::request::{Flags, Operation, PARTIAL, SYNC, encode};
use crate::agent::{CRC, Context, Error, Frame, Framing, Note, Result, Stranded};
use crate::line::{Baud, Format, Settings};
use crate::machine::FAST_RATES;
use crate::machine::commodore::{Boot, Image, Pointers, Port};

/// The rate at which a timed port is woken, and the highest that it manages with the screen on.
const WAKING: Baud = Baud::whole(4800);
/// How many bytes of a first stage wake the agent through a port that a program has open.
const KNOCK: usize = 3;
const PING_TIMEOUT: Duration = Duration::from_millis(450);
/// Longer than the pause after which the agent drops a request that has lost bytes.
const PAUSE: Duration = Duration::from_millis(320);
const LONGEST_BLOCK: usize = 4608;
/// After this many failures in a row a timed port goes down to its lower rate.
const TOO_FAST: u8 = 4;

/// Why the agent is awake.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Cause {
    #[default]
    Woken,
    /// It was woken through a port that a program has open.
    Knocked,
    Installed,
    Loading,
    Saving,
}

/// The answer to a ping.
#[derive(Clone, Copy, Default)]
pub struct State {
    pub cause: Cause,
    pub is_half_loaded: bool,
    /// Changes each time that the machine has run in between.
    pub wakes: u8,
    /// The serial number of the last request that was done, of those that must not be done twice.
    pub done: u8,
    /// BASIC's pointers.
    pub pointers: [u8; Pointers::LENGTH],
    pub build: u16,
}

impl State {
    /// Reads the end of what was `heard`.
    fn parse(heard: &[u8]) -> Option<Self> {
        let (message, crc) = heard.split_last_chunk::<2>()?;
        let message = message.last_chunk::<21>()?;
        CRC.verify(message, crc)?;
        let [first, second, why, wakes, done, pointers @ .., high, low] = *message;
        let cause = match why & !PARTIAL {
            1 => Cause::Knocked,
            2 => Cause::Installed,
            4 => Cause::Loading,
            5 => Cause::Saving,
            _ => Cause::Woken,
        };
        let (is_half_loaded, build) = (why & PARTIAL != 0, u16::from_be_bytes([high, low]));
        ([first, second] == SYNC).then_some(Self {
            cause,
            is_half_loaded,
            wakes,
            done,
            pointers,
            build,
        })
    }

    pub fn is_calling(&self) -> bool {
        matches!(self.cause, Cause::Loading | Cause::Saving)
    }
}

pub struct Frames {
    pub(super) cx: Context,
    pub(super) boot: Boot,
    pub(super) image: Image,
    /// The settings of a program that has the port open, and whether one seems to.
    chat: Settings,
    needs_knock: bool,
    /// The rate to go on at with the screen off, or `None` to leave the screen on.
    pub fast: Option<Baud>,
    pub is_held: bool,
    pub serial: u8,
    pub(super) flags: Flags,
    pub state: State,
    /// Failures in a row, and whether the last request was one.
    failures: u8,
    has_failed: bool,
}

impl Frames {
    pub fn new(cx: &Context, boot: Boot, fast: Option<Baud>) -> Self {
        Self {
            cx: cx.clone(),
            boot,
            image: Image::of(&boot),
            chat: cx.wire.view().usual_line,
            needs_knock: false,
            fast,
            is_held: false,
            serial: 0,
            flags: Flags::default(),
            state: State::default(),
            failures: 0,
            has_failed: false,
        }
    }

    fn set_baud(&self, baud: Baud) {
        self.cx.wire.set_line(match self.boot.spec.port {
            Port::Uart { .. } => self.boot.line,
            Port::Timed => Settings::new(baud, Format::EIGHT_N_1),
        });
    }

    /// Does what wakes an agent that is asleep, and gives the bytes that must lead the request.
    async fn wake(&self) -> Result<&'static [u8]> {
        let wire = &self.cx.wire;
        let lead = match self.boot.spec.port {
            Port::Uart { first_stage, .. } => first_stage,
            Port::Timed => &[0xFF, 0xFF],
        };
        if self.needs_knock {
            wire.set_line(self.chat);
            wire.send(&lead[..KNOCK]);
            wire.drain().await?;
            wire.sleep(wire.frames(1) + Duration::from_millis(40)).await?;
        }
        self.set_baud(WAKING);
        Ok(lead)
    }

    /// Asks once for the agent's state, which holds the machine. The error is what came instead.
    pub async fn ping(&mut self) -> Result<Result<State, Vec<u8>>> {
        let lead = match (self.boot.spec.port, self.is_held) {
            (Port::Uart { .. }, true) => &[0xFF],
            (Port::Timed, true) => {
                self.set_baud(WAKING);
                // The zero brings it down from any other rate.
                &[0, 0xFF, 0xFF][..]
            }
            (_, false) => self.wake().await?,
        };
        let wire = self.cx.wire.clone();
        let code = self.fast.map_or(0, |baud| if baud == FAST_RATES[1] { 2 } else { 1 });
        wire.discard_input();
        wire.send(&[lead, &SYNC, &[code]].concat());
        let (end, mut heard) = (wire.now() + wire.frames(lead.len()) + PING_TIMEOUT, Vec::new());
        while let Some(left) = end.checked_sub(wire.now())
            && let Some(byte) = wire.byte(left).await?
        {
            heard.push(byte);
            if let Some(state) = State::parse(&heard).filter(|state| self.knows(state.build)) {
                (self.state, self.is_held) = (state, true);
                // A knock that was only tried after a lost ping would slow every later request.
                self.needs_knock &= state.cause != Cause::Woken;
                self.set_baud(self.fast.unwrap_or(WAKING));
                let release = encode(Operation::Release.at(0), 0, Flags::default());
                wire.on_abort(&[&[0xFF], &release[..]].concat());
                self.cx.set_stranded(Some(Stranded::Held));
                return Ok(Ok(state));
            }
        }
        Ok(Err(heard))
    }

    /// Whether the agent of this `build` can be driven.
    pub fn knows(&self, build: u16) -> bool {
        build == self.image.build() || self.boot.spec.released.contains(&build)
    }

    /// The agent has let the machine go on, so a failure from here on needs no word to it.
    pub fn let_go(&self) {
        self.cx.wire.on_abort(&[]);
        self.cx.set_stranded(None);
    }

    /// Makes the next ping try the other of the ways to an agent that has not answered.
    pub fn try_another_way(&mut self) {
        let may_knock = matches!(self.boot.spec.port, Port::Uart { .. })
            && self.chat != self.boot.line
            && self.cx.wire.view().can_change_rate;
        self.needs_knock = may_knock && !self.needs_knock && !self.is_held;
        self.is_held = false;
    }

    /// Goes on at the lower of the fast rates, now and whenever this agent is woken.
    pub fn step_down(&mut self) {
        let [to, from] = FAST_RATES;
        self.fast = Some(to);
        self.cx.note(Note::SteppedDown { from, to });
        self.cx.change_attachment(self.boot.machine(), |attachment| attachment.fast = to);
    }

    /// Pings after a request has failed, and says whether the agent is still there.
    pub async fn find_again(&mut self) -> Result<bool> {
        (self.failures, self.has_failed) = (self.failures.saturating_add(1), true);
        let can_step_down = matches!(self.boot.spec.port, Port::Timed);
        if can_step_down && self.failures >= TOO_FAST && self.fast == Some(FAST_RATES[1]) {
            self.step_down();
        }
        self.cx.wire.quiet(PAUSE).await?;
        for _ in 0..5 {
            if self.ping().await?.is_ok() {
                return Ok(true);
            }
            self.is_held = !self.is_held;
        }
        Ok(false)
    }
}

impl Framing for Frames {
    type Operation = Operation;
    const WRITE: Operation = Operation::Write;
    const READ: Operation = Operation::Read;

    fn longest_block(&self) -> usize {
        LONGEST_BLOCK
    }

    async fn send(&mut self, frame: Frame<'_, Operation>) -> Result<()> {
        if !std::mem::take(&mut self.has_failed) {
            self.failures = 0;
        }
        let lead = if self.is_held { &[0xFF] } else { self.wake().await? };
        self.cx.wire.send(&[lead, &encode(frame, self.serial, self.flags)].concat());
        self.is_held = frame.operation.holds();
        Ok(())
    }

    /// Fails if the machine has run in between, since what the PC knows of it may no longer hold.
    async fn resync(&mut self, _: usize) -> Result<()> {
        let wakes = self.state.wakes;
        match self.find_again().await? {
            true if self.state.wakes == wakes => Ok(()),
            true => Err(Error::Interrupted),
            false => Err(Error::FellSilent),
        }
    }
}
