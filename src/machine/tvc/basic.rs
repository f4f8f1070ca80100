//! Where the TVC's BASIC keeps its program.

use std::ops::Range;

use super::install::{PADDING, STORED_CALL};
use super::map::{HIGH_MEMORY, LAST_LENGTH, LOW_MEMORY, POINTERS};
use crate::agent::{Agent, Area, Context, Error, Extent, Length, Lines, Note, Result};
use crate::basic::{Program, cas};

/// What BASIC's own stack takes at the top of its memory, to carry out a typed line.
const BASIC_STACK: u16 = 128;

/// A line begins with its length, and has no link.
pub fn lines(image: &[u8]) -> Option<Lines<'_>> {
    let (mut lines, mut rest) = (Vec::new(), image);
    while let length @ 1.. = *rest.first()? {
        let (line, after) = rest.split_at_checked(length.into())?;
        lines.push(line);
        rest = after;
    }
    Some(Lines { has_links: false, lines, rest })
}

pub async fn room(agent: &mut dyn Agent) -> Result<Range<usize>> {
    let ([start], [top]) = (agent.words(LOW_MEMORY).await?, agent.words(HIGH_MEMORY).await?);
    Ok(start.into()..top.saturating_sub(1).into())
}

/// The lengths are counted from `start`.
struct Layout {
    start: u16,
    /// The lines and the variables behind them.
    used: u16,
    room: u16,
    /// Only the last LOAD knows of machine code, and it is still remembered after NEW or an edit.
    loaded: u16,
}

async fn layout(agent: &mut dyn Agent) -> Result<Layout> {
    let [start, _, variables_end] = agent.words(POINTERS).await?;
    let ([top], [loaded]) = (agent.words(HIGH_MEMORY).await?, agent.words(LAST_LENGTH).await?);
    let (used, room) = (variables_end.saturating_sub(start), top.saturating_sub(start));
    Ok(Layout { start, used, room, loaded: if loaded <= room { loaded } else { 0 } })
}

/// The lines, and what was loaded behind them.
pub async fn extent(agent: &mut dyn Agent) -> Result<Extent> {
    let Layout { start, used, room, loaded } = layout(agent).await?;
    // What an edit leaves of a longer BASIC program still ends as a last line does.
    let ends_as_basic =
        loaded > used.max(1) && agent.read(start + loaded - 2, 2).await? == [0xFF, 0];
    let [used, room, loaded] = [used, room, loaded].map(usize::from);
    let length = move |image: &[u8]| match cas::basic_length(image) {
        Some(lines) if loaded > lines.max(used) => {
            let calls_code = image[..lines].windows(3).any(|word| word == b"USR");
            Length::Exactly(if ends_as_basic && !calls_code { lines } else { loaded })
        }
        Some(lines) => Length::Exactly(lines),
        None if image.len() < used.min(room) => Length::UpTo(used.min(room)),
        None if image.len() < room => Length::UpTo(room),
        None if loaded > 0 => Length::Exactly(loaded),
        None => Length::Endless,
    };
    Ok(Extent { start, likely_length: loaded, length: Box::new(length) })
}

pub async fn inspect(cx: &Context, agent: &mut dyn Agent, program: &Program) -> Result<()> {
    // A digit of noise before a command that we type makes a numbered line of it. No way to begin a
    // command rules that out, except one that makes a variable and so overwrites machine code.
    for line in program.lines() {
        let has = |mark: &[u8]| line.bytes().windows(mark.len()).any(|part| part == mark);
        if has(PADDING) || has(STORED_CALL) {
            return Err(Error::CommandStored(line.number()));
        }
    }
    if let Some(lines) = cas::basic_length(program.image()).filter(|&it| it < program.image().len())
        && let Some(count @ 1..) = usize::from(layout(agent).await?.used).checked_sub(lines)
    {
        cx.note(Note::CodeOverwritten(count));
    }
    Ok(())
}

pub async fn used(agent: &mut dyn Agent) -> Result<Vec<(Area, Range<u16>)>> {
    let Layout { start, used, room, loaded } = layout(agent).await?;
    let top = (start + room).saturating_add(1);
    Ok(vec![
        (Area::ProgramAndVariables, start..start + used),
        (Area::LastLoaded, start..start + loaded),
        (Area::Stack, top.saturating_sub(BASIC_STACK)..top),
    ])
}
