//! Line numbers for the lines of a source that have none.

use std::ops::RangeInclusive;

/// The distance between numbers, and the first number, unless the source says otherwise.
const STEP: u32 = 10;

/// What a source asks of one line's number.
#[derive(Clone, Copy, Debug, Default)]
pub struct Constraint {
    pub fixed: Option<u32>,
    pub multiple_of: Option<u32>,
    pub step: Option<u32>,
}

/// A number for each constraint. Lines move closer where the next fixed number or the last `allowed` one
/// leaves too little room. Fails with the index of the first line of those that do not fit.
pub fn assign(
    constraints: &[Constraint],
    allowed: &RangeInclusive<u32>,
) -> Result<Vec<u32>, usize> {
    let mut numbers: Vec<u32> = Vec::new();
    for run in constraints.chunk_by(|_, next| next.fixed.is_none()) {
        let limit = constraints.get(numbers.len() + run.len()).and_then(|next| next.fixed);
        let limit = limit.unwrap_or(allowed.end() + 1);
        let attempt = |widest: u32| {
            let mut last = 0_u32;
            let number = |constraint: &Constraint| {
                let free = match constraint.multiple_of {
                    Some(unit) => last.checked_add(1)?.checked_next_multiple_of(unit)?,
                    None => last.saturating_add(constraint.step.unwrap_or(STEP).min(widest)),
                };
                last = constraint.fixed.or((free < limit).then_some(free))?;
                Some(last)
            };
            run.iter().map(number).collect::<Option<Vec<_>>>()
        };
        let fitted = [u32::MAX, 5, 2, 1].into_iter().find_map(attempt);
        numbers.extend(fitted.ok_or(numbers.len())?);
    }
    Ok(numbers)
}
