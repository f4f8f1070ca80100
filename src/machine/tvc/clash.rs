//! Whether a program and the agent can share a TVC.

use super::map::REGIONS;
use crate::agent::Reason;
use crate::basic::{Flaw, Program};
use crate::machine::description::staying;

/// More bytes than this behind the lines are no padding.
const PADDING: usize = 8;

const EXT: u8 = 0xD1;
const POKE: u8 = 0xDE;
const REMARKS: [u8; 2] = [0xFC, 0xFE];

/// Why the agent must go before `program` is run, if it must. Machine code may use the tape's buffers
/// or take a hook, and nothing tells whether it does.
pub fn reason(program: &Program) -> Option<Reason> {
    let texts: Vec<_> = program.lines().iter().map(|line| bare(line.bytes())).collect();
    let calls = |text: &Vec<u8>| text.contains(&EXT) || text.windows(3).any(|word| word == b"USR");
    let is_code = |flaw: &Flaw| match flaw {
        Flaw::CodeBehind(count) => *count > PADDING,
        flaw => matches!(flaw, Flaw::BrokenChain { .. }),
    };
    if texts.iter().any(calls) || program.flaws().iter().any(is_code) {
        return Some(Reason::MachineCode);
    }
    let pokes = texts.iter().flat_map(|text| text.split(|&token| token == POKE).skip(1));
    let mut addresses = pokes.filter_map(|after| {
        let digits = after.split(|byte| !byte.is_ascii_digit()).next()?;
        str::from_utf8(digits).ok()?.parse().ok()
    });
    let is_ours = |address: usize| staying(REGIONS).any(|area| area.contains(&address));
    addresses.any(is_ours).then_some(Reason::UsesMemory)
}

/// A line's text without its strings, blanks and remark.
fn bare(text: &[u8]) -> Vec<u8> {
    let unquoted = text.split(|&byte| byte == b'"').step_by(2).flatten().copied();
    unquoted.take_while(|byte| !REMARKS.contains(byte)).filter(|&byte| byte != b' ').collect()
}
