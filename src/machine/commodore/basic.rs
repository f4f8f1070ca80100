//! Where a Commodore's BASIC keeps its program.

use std::ops::Range;

use super::Spec;
use crate::agent::{Agent, Area, BasicError, Context, Extent, Length, Lines, Note, Result, span};

/// What OPEN takes from the top of memory, where it does.
const RINGS: u16 = 512;

/// Where each of BASIC's areas begins, from the lowest up.
#[derive(Clone, Copy, Default)]
pub struct Pointers {
    pub program: u16,
    pub variables: u16,
    pub arrays: u16,
    pub free: u16,
    pub strings: u16,
    pub top: u16,
}

impl Pointers {
    pub const AT: u16 = 0x2B;
    pub const LENGTH: usize = 14;
    /// The address of the one to the lowest string.
    pub const STRINGS: u16 = Self::AT + 8;
    /// The room that a command which starts the agent takes after the program, for its variables.
    pub const BOOT_VARIABLES: u16 = 42;

    pub fn parse(bytes: &[u8]) -> Self {
        let byte = |at| bytes.get(at).copied().unwrap_or(0);
        let [program, variables, arrays, free, strings, _, top] =
            std::array::from_fn(|n| u16::from_le_bytes([byte(2 * n), byte(2 * n + 1)]));
        Self { program, variables, arrays, free, strings, top }
    }

    pub async fn read(agent: &mut dyn Agent) -> Result<Self> {
        Ok(Self::parse(&agent.read(Self::AT, Self::LENGTH).await?))
    }
}

/// `None` unless the agent would find the same lines in `image` as the ROM does.
pub fn lines(image: &[u8]) -> Option<Lines<'_>> {
    let (mut lines, mut rest) = (Vec::new(), image);
    // BASIC takes a link whose high byte is zero for the end.
    while *rest.get(1)? != 0 {
        let end = 4 + rest.get(4..)?.iter().position(|&byte| byte == 0)?;
        if !(5..=255).contains(&end) {
            return None;
        }
        lines.push(&rest[2..=end]);
        rest = &rest[end + 1..];
    }
    Some(Lines { has_links: true, lines, rest })
}

/// Whether the typed line's OPEN has just cleared the variables.
fn has_lost_variables(spec: &Spec, agent: &dyn Agent) -> bool {
    spec.open_takes_memory && agent.status().is_new
}

/// What the `top` of memory would be without the resident agent.
fn top_without_agent(agent: &dyn Agent, top: u16, full_top: u16) -> u16 {
    if agent.occupies(&span(top, 1)) { full_top } else { top }
}

pub async fn room(spec: &Spec, agent: &mut dyn Agent, full_top: u16) -> Result<Range<usize>> {
    let Pointers { program, top, .. } = Pointers::read(agent).await?;
    Ok(match spec.open_takes_memory {
        // OPEN may have lowered the top for now, and files may go past it anyway.
        true => program.into()..spec.memory.writable.end,
        false => program.into()..top_without_agent(agent, top, full_top).into(),
    })
}

pub async fn extent(agent: &mut dyn Agent) -> Result<Extent> {
    let Pointers { program, variables, .. } = Pointers::read(agent).await?;
    let likely_length = variables.saturating_sub(program).into();
    let length = if likely_length < 2 { Length::Endless } else { Length::Exactly(likely_length) };
    Ok(Extent { start: program, likely_length, length: Box::new(move |_| length) })
}

pub async fn inspect(
    cx: &Context,
    spec: &Spec,
    agent: &mut dyn Agent,
    full_top: u16,
) -> Result<()> {
    if has_lost_variables(spec, agent) {
        let Pointers { variables, top, .. } = Pointers::read(agent).await?;
        // The resident agent's first stage has closed the port, which gave its rings back.
        let top = top.min(full_top - RINGS);
        if variables.saturating_add(Pointers::BOOT_VARIABLES) > top {
            cx.note(Note::Overwritten(top));
        }
    }
    Ok(())
}

pub async fn used(
    spec: &Spec,
    agent: &mut dyn Agent,
    full_top: u16,
) -> Result<Vec<(Area, Range<u16>)>> {
    let Pointers { program, variables, free, strings, top, .. } = Pointers::read(agent).await?;
    // RUN stumbles unless the byte before the program is a zero.
    let mut used = vec![(Area::Program, program.saturating_sub(1)..variables)];
    // Where OPEN has cleared the variables, those that exist are the starting command's own.
    if !has_lost_variables(spec, agent) {
        let top = if strings < top { top_without_agent(agent, top, full_top) } else { top };
        used.extend([(Area::Variables, variables..free), (Area::Strings, strings..top)]);
    }
    Ok(used)
}

pub async fn is_running(spec: &Spec, agent: &mut dyn Agent) -> Result<bool> {
    Ok(!agent.status().is_new && agent.peek(spec.addresses.is_direct).await? == 0)
}

pub const fn error_number(error: BasicError) -> u8 {
    match error {
        BasicError::FileNotFound => 4,
        BasicError::DeviceNotPresent => 5,
        BasicError::Syntax => 11,
        BasicError::OutOfMemory => 16,
    }
}
