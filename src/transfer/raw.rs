//! Bytes with no protocol at all.

use std::time::Duration;

use super::{Burst, Check, Done, Failure, Pace, Prompt, Wire};

pub async fn send(wire: &Wire, bytes: Vec<u8>) -> Result<Done, Failure> {
    wire.queue(Burst { bytes, pace: Pace::Keys });
    wire.drain_as("Sending").await?;
    Ok(Check::Unchecked.into())
}

/// Keeps every byte until the line has been quiet for `silence`.
pub async fn receive(wire: &Wire, silence: Duration) -> Result<Done, Failure> {
    wire.set_binary(true);
    wire.prompt(Prompt::say("Waiting for the machine to send."));
    wire.first_byte().await?;
    for count in 1.. {
        match wire.byte(silence + wire.frames(4)).await {
            Ok(Some(byte)) => wire.keep(&[byte])?,
            Ok(None) => break,
            Err(Failure::HungUp) => {
                wire.note("The other end hung up, which was taken as the end of the file.");
                break;
            }
            Err(failure) => return Err(failure),
        }
        wire.progress("Receiving", count, None);
    }
    Ok(Check::Unchecked.into())
}
