//! Making room for the resident agent at the top of a Plus/4's memory, where the strings are.

use crate::agent::{Agent, Purpose, Result};
use crate::machine::commodore::{GARBAGE, Image, Pointers};

/// More variables and strings than this take too long to move.
const MOST_MOVED: u16 = 8192;
/// What BASIC must have left.
const SPARE: u16 = 256;

/// Moves the strings down to end where the agent begins, and says whether that could be done.
pub async fn free_the_top(
    agent: &mut dyn Agent,
    old: Pointers,
    image: &Image,
    purpose: Purpose,
) -> Result<bool> {
    let (shift, mut new) = (image.full_top - image.top, Pointers { top: image.top, ..old });
    if purpose == Purpose::Load {
        (new.arrays, new.free, new.strings) = (old.variables, old.variables, old.top);
    }
    new.strings = new.strings.saturating_sub(shift);
    if old.top != image.full_top || new.free.saturating_add(SPARE) > new.strings {
        return Ok(false);
    }
    if new.strings < new.top {
        let (table_size, size) = (old.free.saturating_sub(old.variables), old.top - old.strings);
        if table_size.saturating_add(size) > MOST_MOVED {
            return Ok(false);
        }
        let strings = agent.read(old.strings, size.into()).await?;
        let mut table = agent.read(old.variables, table_size.into()).await?;
        if repoint(&mut table, old.variables, &strings, new.strings).is_none() {
            return Ok(false);
        }
        agent.poke(new.strings, &strings).await?;
        agent.poke(old.variables, &table).await?;
    }
    // With no strings the agent lowers the pointers itself, which saves a request.
    if old.strings < old.top || new.free != old.free {
        let words = [new.arrays, new.free, new.strings, new.strings, new.top];
        agent.poke(Pointers::AT + 4, words.map(u16::to_le_bytes).as_flattened()).await?;
    }
    Ok(true)
}

/// Makes the variables in `table`, which lies at `table_at`, point at `strings` as they will lie at
/// `strings_at`. Gives `None` if a string belongs to something else.
fn repoint(table: &mut [u8], table_at: u16, strings: &[u8], strings_at: u16) -> Option<()> {
    let mut below = strings;
    while let Some((text, &link)) = below.split_last_chunk::<2>() {
        let start = if let [length, GARBAGE] = link {
            text.len().checked_sub(length.into())?
        } else {
            let offset = u16::from_le_bytes(link).checked_sub(table_at)?;
            let [length, address @ ..] = table.get_mut(offset.into()..)?.first_chunk_mut::<3>()?;
            let start = text.len().checked_sub((*length).into())?;
            *address = (strings_at + start as u16).to_le_bytes();
            start
        };
        below = &text[..start];
    }
    below.is_empty().then_some(())
}
