//! What all receivers do with their input.

use super::{Error, Expected, Result};
use crate::wire::{Banner, Wire};

/// No transfer keeps more than this, so that an endless stream cannot fill the memory.
const MOST_KEPT: usize = 16 << 20;

/// Adds `bytes` to what has been received.
pub fn keep(data: &mut Vec<u8>, bytes: &[u8]) -> Result<()> {
    if data.len() + bytes.len() > MOST_KEPT {
        return Err(Error::Endless(MOST_KEPT));
    }
    data.extend(bytes);
    Ok(())
}

/// Waits for the machine to begin, and leaves its first byte to be read.
pub async fn first_byte(wire: &Wire) -> Result<()> {
    let timeout = wire.view().timeout;
    while wire.wait(Some(timeout), || wire.unread_len() > 0).await? {
        if !Banner::Ser2net.pass(wire).await {
            return Ok(());
        }
    }
    Err(Error::Timeout(Expected::FirstByte, wire.timed_out(timeout, &[])))
}
