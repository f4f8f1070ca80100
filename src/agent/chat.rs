//! Starting a machine's own chat program, without replacing the user's program unasked.

use std::time::Duration;

use super::load::{load, load_through};
use super::visit::reach;
use super::{
    Agent, ChatProgram, Contact, Context, Error, Exit, Expected, LoadOptions, Prompt, Purpose,
    Reply, Result, Target,
};

/// How long a chat program may take from its start to its sign.
const STARTING: Duration = Duration::from_secs(8);
/// An agent that hears nothing gives the PC up, so it is spoken to while the user thinks.
const KEEP_AWAKE: Duration = Duration::from_millis(200);
/// How much of the machine's program is read to tell whether it is the chat program.
const SAMPLE: usize = 64;

const RUN: LoadOptions = LoadOptions { run: true, verify: false };

/// Loads and runs `chat`, and waits for its sign. Says `false` if the user keeps their program.
pub async fn start_chat(cx: &Context, target: &dyn Target, chat: &ChatProgram) -> Result<bool> {
    match reach(cx, target, Purpose::Visit).await {
        Ok((contact, _)) => {
            let mut agent = contact.into_agent()?;
            if !may_replace(cx, target, &mut *agent, chat).await? {
                return agent.leave(Exit::Resume).await.map(|()| false);
            }
            load_through(cx, target, Contact::Agent(agent), &chat.program, RUN).await?;
        }
        // Without an agent the PC cannot look.
        Err(Error::Unsupported(_)) => {
            if !agrees(cx, false, async || Ok(())).await? {
                return Ok(false);
            }
            load(cx, target, &chat.program, RUN).await?;
        }
        Err(error) => return Err(error),
    }
    let wire = &cx.wire;
    wire.drain().await?;
    wire.set_line(chat.line);
    cx.prompt(Prompt::StartingChat);
    if wire.wait(Some(STARTING), || wire.peek(usize::MAX).contains(&ChatProgram::READY)).await? {
        return Ok(true);
    }
    Err(Error::timeout(Expected::ChatSign, wire.timed_out(STARTING, &wire.take_input())))
}

async fn may_replace(
    cx: &Context,
    target: &dyn Target,
    agent: &mut dyn Agent,
    chat: &ChatProgram,
) -> Result<bool> {
    let start = target.extent(agent).await?.start;
    let sample = agent.read(start, SAMPLE).await?;
    let is_empty = target.lines(&sample).is_some_and(|program| program.lines.is_empty());
    // A program that has moved has another link in its first two bytes.
    let is_chat = chat.program.image().get(2..SAMPLE) == sample.get(2..);
    Ok(is_empty || is_chat || agrees(cx, true, async || agent.peek(start).await.map(drop)).await?)
}

/// No answer in time is a no.
async fn agrees(
    cx: &Context,
    is_seen: bool,
    mut keep_awake: impl AsyncFnMut() -> Result<()>,
) -> Result<bool> {
    cx.prompt(Prompt::ReplaceProgram { is_seen });
    let end = cx.wire.now() + cx.wire.view().timeout;
    while cx.wire.now() < end {
        if let Some(reply) = cx.wire.until(Some(KEEP_AWAKE), || cx.reply()).await? {
            return Ok(reply == Reply::Yes);
        }
        keep_awake().await?;
    }
    Ok(false)
}
