//! Typing at a TVC whose editor reads from the line.

use std::time::Duration;

use super::boot::{Boot, GREETING, LEND_AND_GREET};
use super::stream::{self, ANSWER_TIMEOUT};
use crate::agent::{Context, Cue, Error, Expected, Precondition, Prompt, Result};
use crate::wire::Wire;

/// The time that the ROM needs to begin to listen after a command, or to get back to its prompt.
pub const COMMAND_TIME: Duration = Duration::from_millis(200);
const CONSOLE: Precondition = Precondition::Console("POKE 2818,6:POKE 2826,6");

/// How BASIC ends `ok`, `STOP` and an error. PRINT ends a line without the first byte.
const END_OF_MESSAGE: &[u8] = b"\x0b\r\n";

/// Adds to a timeout why this TVC may be silent.
pub fn explain(boot: &Boot, error: Error) -> Error {
    error.given(if boot.is_console { CONSOLE } else { Precondition::ModemLines })
}

/// Takes note that a console's program has been started.
pub fn note_running(wire: &Wire) {
    wire.look_out_for(END_OF_MESSAGE);
}

/// Waits until a program that we started has ended. Nothing on the line can stop one, and typing at
/// it overruns the card, after which the TVC takes no more commands from the line.
pub async fn await_program_end(cx: &Context, boot: &Boot) -> Result<()> {
    let wire = &cx.wire;
    if !boot.is_console || wire.has_seen_sign() {
        return Ok(());
    }
    cx.prompt(Prompt::StopProgram);
    if !wire
        .wait(Some(wire.view().timeout), || cx.is_told_to_go_on() || wire.has_seen_sign())
        .await?
    {
        return Err(Error::StillRunning);
    }
    wire.look_out_for(&[]);
    // More lines follow STOP and an error.
    wire.quiet(COMMAND_TIME * 2).await?;
    wire.set_binary(true);
    cx.prompt(Prompt::AwaitingReady);
    type_command(wire, "REM").await?;
    if wire.reply(2, COMMAND_TIME * 5).await? != b"ok" {
        // CTRL+ESC during INPUT gives the TVC its keyboard back. The line's OPEN also clears the
        // overrun that REM has just caused.
        borrow_keyboard(cx, boot).await?;
    }
    wire.quiet(COMMAND_TIME * 2).await?;
    Ok(())
}

/// Asks for the line that makes the editor read from us, and waits for its greeting.
pub async fn borrow_keyboard(cx: &Context, boot: &Boot) -> Result<()> {
    boot.ask_for(cx, LEND_AND_GREET, Cue::Greeting);
    let greeted = stream::await_header(cx, cx.wire.view().timeout, Some(GREETING)).await;
    greeted.map_err(|error| explain(boot, error))
}

pub async fn type_command(wire: &Wire, command: impl AsRef<[u8]>) -> Result<()> {
    wire.discard_input();
    stream::queue_slowly(wire, &[command.as_ref(), b"\r"].concat());
    Ok(wire.drain().await?)
}

pub async fn expect_ok(wire: &Wire) -> Result<()> {
    let mut heard = Vec::new();
    while !heard.ends_with(b"\r\n") || heard.trim_ascii().is_empty() {
        let byte = wire.byte(ANSWER_TIMEOUT).await?.filter(|_| heard.len() < 256);
        let timeout = || Error::timeout(Expected::Ready, wire.timed_out(ANSWER_TIMEOUT, &heard));
        heard.push(byte.ok_or_else(|| timeout().given(CONSOLE))?);
    }
    if !heard.trim_ascii().starts_with(b"ok") {
        heard.retain(|byte| (b' '..=b'~').contains(byte));
        return Err(Error::Said(String::from_utf8_lossy(&heard).into()));
    }
    Ok(wire.sleep(COMMAND_TIME / 4).await?)
}
