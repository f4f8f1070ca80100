//! From the typed line to a running agent, either in place of the user's program or beside it.

use std::time::Duration;

use super::agent::TvcAgent;
use super::boot::{Boot, MACHINE};
use super::console::{expect_ok, explain, type_command};
use super::frames::State;
use super::map::EDITOR_INPUT;
use super::rom::TvcRom;
use super::{image, stream};
use crate::agent::{
    ANSWER_TIMEOUT, Agent, Contact, Context, Error, Expected, Note, Prompt, Reason, Result,
    Stranded,
};
use crate::line::Settings;
use crate::wire::Wire;

const TRIES: usize = 3;
/// The first stage gives up after 1.1 s of silence, and by this time BASIC has gone on.
const GIVING_UP: Duration = Duration::from_millis(1800);
/// The editor is deaf until it has printed `ok`, for which the screen may have to scroll.
const PROMPT_TIME: Duration = Duration::from_millis(400);
/// BASIC takes up to 12 ms a character to read a command.
const COMMAND_ANSWER: Duration = Duration::from_secs(3);

const KEYBOARD: u8 = 2;
/// What goes before the first stage in its string, which lies at 5947 in BASIC's command buffer.
/// [`CALL`] overwrites most of it. The rest does nothing as code, so a string that noise has moved by
/// a byte is still entered safely.
pub const PADDING: &[u8] = &[b'@'; 56];
/// Calls the first stage, but only if its own `6E3` arrived as sent: the PEEKs read that in the
/// command buffer. The first CR may get lost, and the next command must not be taken for its rest.
const CALL: &str = "IFPEEK(5986)*PEEK(5987)-PEEK(5988)=3675THENIFUSR(6E3)THEN!\r";
/// A part of [`CALL`] as BASIC stores it.
pub const STORED_CALL: &[u8] = b"PEEK\x965986\x95";

/// Starts the agent on a TVC that is waiting in LOAD#6, which erases its program. Without an agent,
/// the TVC is in LOAD#6 again. `is_asking` says that its first stage has just been heard.
pub async fn in_load(cx: &Context, boot: Boot, is_asking: bool) -> Result<Contact> {
    let (wire, mut rom) = (&cx.wire, TvcRom::new(cx, boot));
    // LOAD#6 makes an agent take itself out.
    cx.forget_agent(MACHINE);
    let Ok(fast) = boot.fast_line_on(cx) else { return Ok(Contact::Rom(Box::new(rom))) };
    for attempt in 1..=TRIES {
        cx.prompt(Prompt::Starting { attempt });
        if attempt > 1 || !is_asking {
            wire.discard_input();
            stream::queue_program(cx, &image::first_program(fast.baud), true);
            wire.drain().await?;
            match hear_first_stage(wire, GIVING_UP).await? {
                true => {}
                false if attempt > 1 => return Err(Error::TooFast(fast.baud)),
                false if cx.record(MACHINE).has_answered => return Err(Error::Unanswered),
                false => {
                    rom.is_unanswered = true;
                    return Ok(Contact::Rom(Box::new(rom)));
                }
            }
        }
        cx.set_erased(true);
        if let Some(agent) = upload(cx, boot, fast, image::ABANDON).await? {
            return Ok(Contact::Agent(agent));
        }
        wire.sleep(GIVING_UP - ANSWER_TIMEOUT).await?;
    }
    cx.set_erased(false);
    cx.note(Note::RomLoad(fast.baud));
    Ok(Contact::Rom(Box::new(rom)))
}

/// Starts the agent on a TVC whose editor reads from the line. The program, its variables and
/// BASIC's pointers stay as they are, and the TVC has its keyboard back. If it turns out to be in
/// SAVE#6, this fails and leaves the stream to be read.
pub async fn by_typing(cx: &Context, boot: Boot, fast: Settings) -> Result<Box<dyn Agent>> {
    let (wire, mut failure) = (&cx.wire, Error::NotStarted);
    cx.set_stranded((!boot.is_console).then_some(Stranded::KeyboardLent));
    // The editor drops the codes below $20, but stores $80 to $9F as those.
    let typable = |&byte: &u8| if byte < 0x20 { byte + 0x80 } else { byte };
    let string: Vec<u8> =
        PADDING.iter().chain(image::first_stage(fast.baud)).map(typable).collect();
    let echo = [&string[..], b"\r\n"].concat();
    for attempt in 1..=TRIES {
        cx.prompt(Prompt::Starting { attempt });
        await_prompt(cx).await?;
        type_command(wire, [b"PRINT#6:\"", &string[..], b"\""].concat()).await?;
        let heard = wire.reply(echo.len(), COMMAND_ANSWER).await?;
        if heard != echo {
            wire.unread(&heard);
            failure = Error::timeout(Expected::Echo, wire.timed_out(COMMAND_ANSWER, &heard));
            continue;
        }
        await_prompt(cx).await?;
        type_command(wire, CALL).await?;
        if !hear_first_stage(wire, COMMAND_ANSWER).await? {
            continue;
        }
        if let Some(mut agent) = upload(cx, boot, fast, 0).await? {
            if !boot.is_console {
                cx.set_stranded(Some(Stranded::KeyboardLent));
                agent.poke(EDITOR_INPUT, &[KEYBOARD]).await?;
                cx.set_stranded(Some(Stranded::Held));
            }
            return Ok(agent);
        }
        failure = Error::TooFast(fast.baud);
        match boot.is_console {
            true => expect_ok(wire).await?,
            false => wire.sleep(GIVING_UP - ANSWER_TIMEOUT).await?,
        }
    }
    await_prompt(cx).await?;
    if !boot.is_console {
        type_command(wire, format!("POKE {EDITOR_INPUT},{KEYBOARD}")).await?;
    }
    Err(explain(&boot, failure))
}

/// Sends the agent to a first stage that has answered, and gives it if it starts.
async fn upload(
    cx: &Context,
    boot: Boot,
    fast: Settings,
    ending: u16,
) -> Result<Option<Box<dyn Agent>>> {
    let (wire, why_not) = (&cx.wire, boot.why_not_resident());
    cx.remember(MACHINE, |record| record.has_answered = true);
    // The first stage changes its rate only after the stop bits of its answer.
    wire.sleep(Duration::from_millis(3) + wire.frames(1) / 2).await?;
    wire.set_line(fast);
    wire.discard_input();
    let state = State { wakes: 1, ending, stays: why_not.is_none() };
    wire.send(&image::upload(fast.baud, image::ending(ending, state.stays)));
    // Whatever noise has made of the agent's hello, nothing else speaks this soon.
    if wire.reply(2, ANSWER_TIMEOUT).await?.is_empty() {
        wire.set_line(boot.line);
        return Ok(None);
    }
    if why_not == Some(Reason::Handshake) {
        cx.note(Note::DoesNotStay(Reason::Handshake));
    }
    Ok(Some(Box::new(TvcAgent::new(cx, boot, state, true))))
}

/// Whether the first stage says its `1` within `timeout`. One with bytes behind it is an echo's.
async fn hear_first_stage(wire: &Wire, timeout: Duration) -> Result<bool> {
    Ok(wire.wait(Some(timeout), || wire.take_input().last() == Some(&b'1')).await?)
}

/// Gives the editor time to listen again. Fails if the TVC has begun a SAVE#6 instead.
async fn await_prompt(cx: &Context) -> Result<()> {
    cx.wire.sleep(PROMPT_TIME).await?;
    if stream::is_saving(&cx.wire) {
        cx.set_stranded(None);
        return Err(Error::RomSave);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::FAST_RATES;

    #[test]
    fn the_first_stage_can_be_typed_as_a_string() {
        for code in FAST_RATES.map(image::first_stage) {
            assert!(!code.iter().any(|byte| matches!(byte, b'"' | 0x80..=0x9F | 0xFD | 0xFF)));
            assert!("PRINT#6:\"\"".len() + PADDING.len() + code.len() <= 251);
        }
    }
}
