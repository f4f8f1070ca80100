//! BASIC's simple variables, on any machine that can say where they are.

use super::visit::visit;
use super::{Agent, Context, Error, Exit, Purpose, Result, Target};
use crate::basic::variable::{Name, Value};

/// The value of `name`, after giving it `new` if there is one.
pub async fn variable(
    cx: &Context,
    target: &dyn Target,
    name: Name,
    new: Option<Value>,
) -> Result<Value> {
    let variables = target.variables()?;
    let work = async |agent: &mut dyn Agent| {
        // BASIC may be in the middle of making a string, or of collecting the dead ones.
        if matches!(new, Some(Value::Text(_))) && target.is_running(agent).await? {
            return Err(Error::StringWhileRunning);
        }
        let all = variables.list(agent).await?;
        let Some(&variable) = all.iter().find(|variable| variable.name == name) else {
            return Err(Error::NoVariable { name, others: all.iter().map(|it| it.name).collect() });
        };
        let value = match new {
            Some(new) => variables.set(agent, variable, &new).await.map(|()| new)?,
            None => variables.get(agent, variable).await?,
        };
        Ok((value, Exit::Resume))
    };
    Ok(visit(cx, target, Purpose::Variables, work).await?.0)
}
