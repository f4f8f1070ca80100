//! The typed line, and what decides how the agent gets in.

use super::{Port, Spec};
use crate::agent::{Context, Reason};
use crate::line::{Baud, Format, Machine, Settings, StopBits};
use crate::machine::Options;

/// Below this rate an agent that polls a chip takes the gaps between bytes for pauses.
const SLOWEST_POLLED: Baud = Baud::whole(4800);

/// How to reach one Commodore.
#[derive(Clone, Copy, Debug)]
pub struct Boot {
    pub spec: &'static Spec,
    /// The line as the typed OPEN sets it.
    pub line: Settings,
    /// The rate that a timed port steps up to.
    pub fast: Option<Baud>,
    /// Whether the agent is to stay in the machine afterwards.
    pub is_resident: bool,
}

impl Boot {
    pub fn new(spec: &'static Spec, options: Options) -> Self {
        let mut line = Settings::new(options.line.baud, Format::EIGHT_N_1);
        if spec.extra_stop_bit_from.is_some_and(|from| line.baud >= from) {
            // The KERNAL must itself be set to one.
            line.format.stop_bits = StopBits::Two;
        }
        let fast = options.fast.filter(|_| matches!(spec.port, Port::Timed));
        Self { spec, line, fast, is_resident: options.is_resident }
    }

    pub fn machine(&self) -> Machine {
        self.spec.dialect.machine()
    }

    /// The line that lets the agent in. It sends `request`, or else only a CR, as its greeting.
    pub fn line_to_type(&self, request: Option<&str>) -> String {
        let request = request.map(|request| format!(",\"{request}\"")).unwrap_or_default();
        let control = self.control().to_string();
        self.spec.typed_line.replace("{control}", &control).replace("{request}", &request)
    }

    /// The byte with which the typed line sets the rate.
    pub fn control(&self) -> u8 {
        let baud = self.line.baud.nearest(self.machine().rates());
        (self.spec.control)(Settings::new(baud, Format::EIGHT_N_1))
    }

    fn why_too_slow(&self) -> Option<Reason> {
        let is_polled = matches!(self.spec.port, Port::Uart { .. });
        (is_polled && self.line.baud < SLOWEST_POLLED).then_some(Reason::SlowLine(SLOWEST_POLLED))
    }

    /// Why the resident agent cannot be talked to on this line, if it cannot.
    pub fn why_unreachable(&self, cx: &Context) -> Option<Reason> {
        let is_fixed = matches!(self.spec.port, Port::Timed) && !cx.wire.view().can_change_rate;
        self.why_too_slow().or(is_fixed.then_some(Reason::FixedRate))
    }

    /// Why the profile lets no agent stay, if it does not.
    pub fn why_not_by_profile(&self) -> Option<Reason> {
        let lacks_rate = matches!(self.spec.port, Port::Timed) && self.fast.is_none();
        (!self.is_resident)
            .then_some(Reason::ResidentOff)
            .or(self.why_too_slow())
            .or(lacks_rate.then_some(Reason::NoFastRate))
    }

    /// Why no agent is to stay, if none is.
    pub fn why_not_resident(&self, cx: &Context) -> Option<Reason> {
        self.why_not_by_profile().or_else(|| self.why_unreachable(cx))
    }
}
