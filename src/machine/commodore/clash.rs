//! Whether a program and the resident agent can share the machine.

use super::chat::is_chat;
use super::{Boot, Image, basic};
use crate::agent::Reason;
use crate::basic::{Flaw, Program};
use crate::machine::description::staying;

/// What a program is taken to need for its variables.
const VARIABLES: usize = 2048;
/// More bytes than this behind the lines are no padding.
const PADDING: usize = 8;
/// A top of memory that is set this near to the agent's is meant to make room where the agent is.
const NEAR: usize = 0x1800;
/// The high byte of BASIC's top of memory.
const TOP_PAGE: usize = 56;

const REM: u8 = 0x8F;
const POKE: u8 = 0x97;
const SYS: u8 = 0x9E;
const TO: u8 = 0xA4;
const EQUALS: u8 = 0xB2;
const USR: u8 = 0xB7;

/// Why the agent must go before `program` is run at `address`, if it must.
pub fn reason(boot: &Boot, program: &Program, address: u16) -> Option<Reason> {
    let (agent, areas) = (Image::of(boot), || staying(boot.spec.regions));
    if is_chat(boot.spec, program.image()) {
        return None;
    }
    let Some(lines) = basic::lines(program.image()).filter(|_| program.is_basic()) else {
        return Some(Reason::MachineCode);
    };
    let texts: Vec<_> = lines.lines.iter().map(|line| bare(&line[2..])).collect();
    let calls = texts.iter().flatten().any(|token| [SYS, USR].contains(token));
    let is_code = |flaw: &Flaw| match flaw {
        Flaw::CodeBehind(count) => *count > PADDING,
        Flaw::CodeInside(_) => calls,
        _ => false,
    };
    if program.flaws().iter().any(is_code) {
        return Some(Reason::MachineCode);
    }
    if usize::from(address) + program.image().len() + VARIABLES > agent.top.into() {
        return Some(Reason::NeedsMemory);
    }
    let reaches_in = |text: &[u8], at: usize| {
        let (value, rest) = number(&text[at + 1..])?;
        let is_inside = areas().any(|area| area.contains(&value));
        let is_in_stub = areas().next()?.contains(&value);
        Some(match (text[at], value) {
            (POKE, TOP_PAGE) => {
                number(rest.strip_prefix(b",")?)?.0 * 256 + NEAR >= agent.top.into()
            }
            (POKE, _) => is_inside,
            // At the body's addresses, SYS finds the ROM.
            (SYS, _) => is_in_stub,
            // The ends of a loop that POKEs machine code, or its address in a variable.
            (EQUALS | TO, _) => is_in_stub && calls,
            _ => false,
        })
    };
    texts
        .iter()
        .any(|text| (0..text.len()).any(|at| reaches_in(text, at) == Some(true)))
        .then_some(Reason::UsesMemory)
}

/// A line's text without its strings, blanks and remark.
fn bare(text: &[u8]) -> Vec<u8> {
    let unquoted = text.split(|&byte| byte == b'"').step_by(2).flatten().copied();
    unquoted.take_while(|&byte| byte != REM).filter(|&byte| byte != b' ').collect()
}

/// The address or byte that `text` begins with, and what follows it.
fn number(text: &[u8]) -> Option<(usize, &[u8])> {
    let (digits, rest) = text.split_at(text.iter().take_while(|c| c.is_ascii_digit()).count());
    Some((str::from_utf8(digits).ok()?.parse::<u16>().ok()?.into(), rest))
}
