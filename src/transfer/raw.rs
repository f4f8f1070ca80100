//! Bytes with no protocol at all.

use std::time::Duration;

use super::{Burst, Check, Done, Failure, MOST_UNREAD, Pace, Prompt, Wire};
use crate::charset::Charset;

/// How much of what the machine says during a send is quoted.
const MOST_QUOTED: usize = 120;

/// How long a network peer that does not hang up must be silent to count as having read all.
const LINGER: Duration = Duration::from_secs(5);

/// Sends `bytes`. Whatever comes back, other than their echo, is quoted in `charset`.
pub async fn send(wire: &Wire, bytes: Vec<u8>, charset: &Charset) -> Result<Done, Failure> {
    wire.queue(Burst { bytes: bytes.clone(), pace: Pace::Keys });
    let sent = wire.drain_as("Sending").await;
    let heard = Vec::from(std::mem::take(&mut wire.state().inbox));
    let echoed = heard.iter().zip(&bytes).take_while(|(heard, sent)| heard == sent).count();
    let said = charset.decode(&heard[echoed.max(heard.len().saturating_sub(MOST_QUOTED))..]);
    // Of a full inbox the start is lost, so an echo cannot be told from an answer.
    if !said.trim().is_empty() && heard.len() < MOST_UNREAD && !charset.is_keyboard() {
        wire.note(format!("Meanwhile the machine said `{}`.", said.trim().replace('\n', " ")));
    }
    sent.map(|()| Check::NONE.into())
}

/// Ends the output, and reads until the other end hangs up. A connection that is closed while its
/// peer still talks is reset, and the peer then loses what it has not read.
pub(super) async fn close(wire: &Wire) -> Result<(), Failure> {
    wire.close_output();
    let deadline = wire.view().now + wire.view().patience;
    while wire.view().now < deadline {
        match wire.byte(LINGER).await {
            Ok(Some(_)) => wire.discard_input(),
            Ok(None) | Err(Failure::HungUp) => return Ok(()),
            Err(failure) => return Err(failure),
        }
    }
    wire.note("The other end was still talking, so it may not have read all that was sent.");
    Ok(())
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
    Ok(Done { is_open_ended: true, ..Check::NONE.into() })
}
