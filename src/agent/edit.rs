//! The few moves and writes that turn one BASIC program into another.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::{Agent, Context, Lines, Result, Target, span};
use crate::wire::Stage;

/// The bytes that take as long on the line as one more request does.
const REQUEST: usize = 80;
/// How many bytes the agent moves in the time that one takes on the line.
const MOVED: usize = 32;

/// Its places are offsets into the program.
enum Step {
    Move { from: Range<usize>, to: usize },
    Write { to: usize, bytes: Vec<u8> },
}

/// Turns the program at `at` into `new`, if it seems to be `old` and that is quicker than sending
/// all of `new`. Gives what the memory then holds, unless its CRC shows that this did not work.
pub async fn edit(
    cx: &Context,
    target: &dyn Target,
    agent: &mut dyn Agent,
    at: u16,
    old: &[u8],
    new: &[u8],
) -> Result<Option<Vec<u8>>> {
    let Some((before, after)) = target.lines(old).zip(target.lines(new)) else { return Ok(None) };
    let can_patch = agent.require_patch().is_ok() && !agent.occupies(&span(at, new.len()));
    let Some(steps) = can_patch.then(|| steps(&before, &after)).flatten() else { return Ok(None) };
    let extent = target.extent(agent).await?;
    if (extent.start, extent.likely_length) != (at, old.len()) {
        return Ok(None);
    }
    let place = |offset: usize| at.wrapping_add(offset as u16);
    agent.require_patch()?.begin().await?;
    for (done, step) in steps.iter().enumerate() {
        cx.wire.progress(Stage::Sending, new.len() * done / steps.len(), Some(new.len()));
        match step {
            Step::Write { to, bytes } => agent.poke(place(*to), bytes).await?,
            Step::Move { from, to } => {
                let from = place(from.start)..place(from.end);
                if !agent.require_patch()?.move_bytes(from, place(*to)).await? {
                    return Ok(None);
                }
            }
        }
    }
    let whole = after.linked(at);
    if !agent.require_patch()?.holds(at, &whole, true).await? {
        return Ok(None);
    }
    cx.wire.progress(Stage::Sending, whole.len(), Some(whole.len()));
    Ok(Some(whole))
}

/// The steps from `old` to `new`, links aside, unless sending all of `new` packed is as quick.
fn steps(old: &Lines<'_>, new: &Lines<'_>) -> Option<Vec<Step>> {
    let ((before, old_places), (after, new_places)) = (pieces(old), pieces(new));
    let image = new.unlinked();
    let (mut down, mut up, mut writes) = (Vec::new(), Vec::new(), Vec::new());
    for change in capture_diff_slices(Algorithm::Myers, &before, &after) {
        let (tag, was, is) = change.as_tag_tuple();
        let to = new_places[is.start];
        if tag == DiffTag::Equal {
            let from = old_places[was.start]..old_places[was.end];
            if to < from.start {
                down.push(Step::Move { from, to });
            } else if to > from.start {
                up.push(Step::Move { from, to });
            }
        } else if !is.is_empty() {
            writes.push(Step::Write { to, bytes: image[to..new_places[is.end]].to_vec() });
        }
    }
    // In this order no move overwrites what another has yet to take.
    let steps: Vec<_> = down.into_iter().chain(up.into_iter().rev()).chain(writes).collect();
    let cost = |step: &Step| match step {
        Step::Move { from, .. } => REQUEST + from.len() / MOVED,
        Step::Write { bytes, .. } => REQUEST + bytes.len(),
    };
    (steps.iter().map(cost).sum::<usize>() <= image.len() / 2).then_some(steps)
}

/// Each line and then the rest, with whether it has a link; and where each begins and the last ends.
fn pieces<'a>(program: &Lines<'a>) -> (Vec<(bool, &'a [u8])>, Vec<usize>) {
    let pieces: Vec<_> =
        program.lines.iter().map(|line| (true, *line)).chain([(false, program.rest)]).collect();
    let ends = pieces.iter().scan(0, |end, (has_link, bytes)| {
        *end += program.link_length() * usize::from(*has_link) + bytes.len();
        Some(*end)
    });
    let places = std::iter::once(0).chain(ends).collect();
    (pieces, places)
}
