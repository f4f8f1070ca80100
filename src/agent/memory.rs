//! Ranges of any machine's memory.

use super::visit::visit;
use super::{Agent, Context, Exit, Purpose, RangeError, Result, Target, overlaps, span};
use crate::wire::{Check, Stage};

/// Adds the range to `into`. After a failure, what did arrive is there.
pub async fn read_memory(
    cx: &Context,
    target: &dyn Target,
    at: u16,
    length: usize,
    into: &mut Vec<u8>,
) -> Result<Check> {
    target.memory().check_readable(at, length)?;
    let work = async |agent: &mut dyn Agent| {
        agent.read_into(at.into(), length, into, Some(Stage::Receiving)).await?;
        Ok(((), Exit::Resume))
    };
    Ok(visit(cx, target, Purpose::Visit, work).await?.1)
}

/// Unless it `is_forced`, it spares whatever BASIC is using.
pub async fn write_memory(
    cx: &Context,
    target: &dyn Target,
    at: u16,
    bytes: &[u8],
    is_forced: bool,
) -> Result<Check> {
    target.memory().check_writable(at, bytes.len())?;
    let work = async |agent: &mut dyn Agent| {
        let wanted = span(at, bytes.len());
        for (area, used) in if is_forced { Vec::new() } else { target.used(agent).await? } {
            let used = used.start.into()..used.end.into();
            if overlaps(&wanted, &used) {
                return Err(RangeError::InUse { wanted, area, used }.into());
            }
        }
        agent.write(at.into(), bytes, Some(Stage::Sending)).await?;
        Ok(((), Exit::Resume))
    };
    Ok(visit(cx, target, Purpose::Visit, work).await?.1)
}
