//! The beginning and the end that every operation has.

use std::time::Duration;

use super::{Agent, Contact, Context, Exit, Purpose, Result, Target};
use crate::wire::Check;

/// How long a machine takes to get back to its prompt.
pub const SETTLING: Duration = Duration::from_millis(300);

/// Like [`Target::reach`], but what a broken-off load has left is first cleared away. Says if it was.
pub async fn reach(cx: &Context, target: &dyn Target, purpose: Purpose) -> Result<(Contact, bool)> {
    match target.reach(cx, purpose).await? {
        Contact::Agent(agent) if agent.status().is_half_loaded => {
            agent.leave(Exit::Resume).await?;
            cx.wire.sleep(SETTLING).await?;
            Ok((target.reach(cx, purpose).await?, true))
        }
        contact => Ok((contact, false)),
    }
}

/// Does `work` with the machine's agent, which then leaves as that says.
pub async fn visit<T>(
    cx: &Context,
    target: &dyn Target,
    purpose: Purpose,
    work: impl AsyncFnOnce(&mut dyn Agent) -> Result<(T, Exit)>,
) -> Result<(T, Check)> {
    let agent = reach(cx, target, purpose).await?.0.into_agent()?;
    finish(agent, work).await
}

/// Does `work` with `agent`, which then leaves as that says. If the work fails although the agent
/// still answers, the machine goes on as it was.
pub async fn finish<T>(
    mut agent: Box<dyn Agent>,
    work: impl AsyncFnOnce(&mut dyn Agent) -> Result<(T, Exit)>,
) -> Result<(T, Check)> {
    match work(&mut *agent).await {
        Ok((value, exit)) => {
            let check = agent.check();
            agent.leave(exit).await.map(|()| (value, check))
        }
        Err(error) if error.is_refusal() => {
            // A machine that misses the refusal gives up by itself, and the first cause matters most.
            let _ = agent.leave(Exit::Resume).await;
            Err(error)
        }
        Err(error) => Err(error),
    }
}
