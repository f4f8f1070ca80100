//! BASIC's simple variables.

use async_trait::async_trait;

use super::{Pointers, Spec};
use crate::agent::{Agent, Error, Result, Variable, Variables};
use crate::basic::variable::{Name, SIZE, Value};

/// In BASIC 3.5 each string is followed by the address of its variable, or else by its length and this.
pub const GARBAGE: u8 = 0xFF;

/// The five bytes of a variable's value, and the length and address that they are if it is a string.
async fn stored(agent: &mut dyn Agent, variable: Variable) -> Result<([u8; 5], u8, u16)> {
    let bytes = agent.read(variable.at, 5).await?;
    Ok((std::array::from_fn(|n| bytes[n]), bytes[0], u16::from_le_bytes([bytes[1], bytes[2]])))
}

#[async_trait(?Send)]
impl Variables for Spec {
    async fn list(&self, agent: &mut dyn Agent) -> Result<Vec<Variable>> {
        let Pointers { variables, arrays, .. } = Pointers::read(agent).await?;
        let table = agent.read(variables, arrays.saturating_sub(variables).into()).await?;
        let variable = |(index, entry)| {
            Some(Variable {
                name: Name::of_entry(entry)?,
                at: variables + (index * SIZE + 2) as u16,
            })
        };
        Ok(table.as_chunks::<SIZE>().0.iter().enumerate().filter_map(variable).collect())
    }

    async fn get(&self, agent: &mut dyn Agent, variable: Variable) -> Result<Value> {
        let (bytes, length, at) = stored(agent, variable).await?;
        match variable.name.number(bytes) {
            Some(number) => Ok(number),
            None => agent.read(at, length.into()).await.map(Value::Text),
        }
    }

    async fn set(&self, agent: &mut dyn Agent, variable: Variable, value: &Value) -> Result<()> {
        let Value::Text(text) = value else {
            return agent.poke(variable.at, &value.stored()).await;
        };
        let Pointers { free, strings, .. } = Pointers::read(agent).await?;
        let (_, old_length, old_at) = stored(agent, variable).await?;
        let has_link = self.links_its_strings && !text.is_empty();
        let linked = [text, &variable.at.to_le_bytes()[..if has_link { 2 } else { 0 }]].concat();
        let at = strings.checked_sub(linked.len() as u16).filter(|&at| at > free);
        let at = at.ok_or(Error::NoRoomForString)?;
        let [low, high] = at.to_le_bytes();
        agent.poke(at, &linked).await?;
        agent.poke(Pointers::STRINGS, &[low, high]).await?;
        agent.poke(variable.at, &[text.len() as u8, low, high]).await?;
        if self.links_its_strings && old_length > 0 && old_at >= strings {
            agent.poke(old_at.wrapping_add(old_length.into()), &[old_length, GARBAGE]).await?;
        }
        Ok(())
    }
}
