//! Bytes with no protocol at all.

use std::time::Duration;

use super::input::{first_byte, keep};
use super::{Event, Note, Prompt, Result};
use crate::charset::Charset;
use crate::wire::{self, Burst, MOST_UNREAD, Pace, Reporter, Stage, Wire};

/// How much of what the machine says during a send is quoted.
const MOST_QUOTED: usize = 120;

/// How long a network peer that does not hang up must be silent to count as having read all.
const LINGER: Duration = Duration::from_secs(5);

/// Sends `bytes`. Whatever comes back, other than their echo, is quoted in `charset`.
pub async fn send(
    wire: &Wire,
    reporter: &Reporter<Event>,
    bytes: &[u8],
    charset: &Charset,
) -> Result<()> {
    wire.queue(Burst { bytes: bytes.to_vec(), pace: Pace::Keys });
    let sent = wire.drain_as(Stage::Sending).await;
    let heard = wire.take_input();
    let echoed = heard.iter().zip(bytes).take_while(|(heard, sent)| heard == sent).count();
    let said = charset.decode(&heard[echoed.max(heard.len().saturating_sub(MOST_QUOTED))..]);
    // Of a full inbox the start is lost, so an echo cannot be told from an answer.
    if !said.trim().is_empty() && heard.len() < MOST_UNREAD && !charset.is_keyboard() {
        reporter.note(Note::SaidMeanwhile(said.trim().replace('\n', " ")));
    }
    Ok(sent?)
}

/// Ends the output, and reads until the other end hangs up. A connection that is closed while its
/// peer still talks is reset, and the peer then loses what it has not read.
pub async fn close(wire: &Wire, reporter: &Reporter<Event>) -> Result<()> {
    wire.close_output();
    let deadline = wire.now() + wire.view().timeout;
    while wire.now() < deadline {
        match wire.byte(LINGER).await {
            Ok(Some(_)) => wire.discard_input(),
            Ok(None) | Err(wire::Error::HungUp) => return Ok(()),
            Err(error) => return Err(error.into()),
        }
    }
    reporter.note(Note::StillTalking);
    Ok(())
}

/// Keeps every byte until the line has been quiet for `silence`.
pub async fn receive(
    wire: &Wire,
    reporter: &Reporter<Event>,
    silence: Duration,
    data: &mut Vec<u8>,
) -> Result<()> {
    wire.set_binary(true);
    reporter.prompt(Prompt::Bytes);
    first_byte(wire).await?;
    for count in 1.. {
        match wire.byte(silence + wire.frames(4)).await {
            Ok(Some(byte)) => keep(data, &[byte])?,
            Ok(None) => break,
            Err(wire::Error::HungUp) => {
                reporter.note(Note::HangUpEndedFile);
                break;
            }
            Err(error) => return Err(error.into()),
        }
        wire.progress(Stage::Receiving, count, None);
    }
    Ok(())
}
