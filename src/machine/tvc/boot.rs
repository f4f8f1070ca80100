//! The typed lines, and what decides how the agent gets in.

use crate::agent::{Capability, Context, Cue, Prompt, Reason, TypedLine, Unsupported};
use crate::basic::Dialect;
use crate::line::registers;
use crate::line::{Baud, Format, Machine, Parity, Settings, StopBits};
use crate::machine::Options;

pub const MACHINE: Machine = Machine::Tvc;
pub const LEND_KEYBOARD: &str = "POKE 2818,6";
/// Makes the editor read from the line, and tells us so. PRINT#6 alone takes up no new rate.
pub const LEND_AND_GREET: &str = "OPEN#6:OUTPUT:PRINT#6:\"?\":POKE 2818,6";
pub const GREETING: &[u8] = b"?\r\n";

/// Below this rate the first stage would have to set the high part of the clock's divisor too.
const SLOWEST_START: Baud = Baud::whole(600);

/// How to reach one TVC.
#[derive(Clone, Copy, Debug)]
pub struct Boot {
    pub dialect: Dialect,
    /// The line as the typed POKEs set it.
    pub line: Settings,
    /// Its editor reads from the line, so we can type the commands ourselves.
    pub is_console: bool,
    options: Options,
}

impl Boot {
    pub fn new(options: Options) -> Self {
        let Options { dialect, mut line, is_console, .. } = options;
        // A program needs all eight bits.
        if line.format.data_bits != 8 || matches!(line.format.parity, Parity::Mark | Parity::Space)
        {
            line.format = Format { stop_bits: StopBits::Two, ..Format::EIGHT_N_1 };
        }
        Self { dialect, line, is_console, options }
    }

    /// The agent's line, if the settings allow an agent.
    pub fn fast_line(&self) -> Result<Settings, Unsupported> {
        let is_slow = self.line.baud < SLOWEST_START;
        Capability::Memory.unless(is_slow.then_some(Reason::SlowLine(SLOWEST_START)))?;
        let fast = self.options.fast.ok_or(Capability::Memory.lacking(Reason::NoFastRate))?;
        Ok(Settings::new(fast, Format::EIGHT_N_1))
    }

    /// The agent's line, if the port can reach it too.
    pub fn fast_line_on(&self, cx: &Context) -> Result<Settings, Unsupported> {
        Capability::Memory
            .unless((!cx.wire.view().can_change_rate).then_some(Reason::FixedRate))?;
        self.fast_line()
    }

    /// Why no agent is to stay, if none is.
    pub fn why_not_resident(&self) -> Option<Reason> {
        (!self.options.is_resident)
            .then_some(Reason::ResidentOff)
            .or(self.is_console.then_some(Reason::Console))
            .or(self.options.has_handshake.then_some(Reason::Handshake))
            .or(self.fast_line().err().map(|lack| lack.reason))
    }

    /// `command` after the POKEs for our settings.
    pub fn line_to_type(&self, command: &str) -> TypedLine {
        let line = Settings { baud: self.line.baud.nearest(MACHINE.rates()), ..self.line };
        let registers = registers::Tvc::encode(line)
            .or_else(|_| registers::Tvc::encode(Settings { format: Format::EIGHT_N_1, ..line }));
        TypedLine {
            after_power_on: (self.dialect == Dialect::Tvc12)
                .then_some("FOR I=0 TO 3:OUT 16*I+17,5:NEXT"),
            text: registers.map_or(command.into(), |it| format!("{}:{command}", it.pokes())),
        }
    }

    /// Asks for `command`, and forgets any agent, since it has not answered.
    pub fn ask_for(&self, cx: &Context, command: &str, cue: Cue) {
        let was_attached = cx.attachment(MACHINE).is_some() && self.why_not_resident().is_none();
        cx.forget_agent(MACHINE);
        let line = self.line_to_type(command);
        cx.prompt(Prompt::Type { line, cue, was_attached, after_reset: None });
    }
}
