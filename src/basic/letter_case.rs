//! What a Commodore listing's capitals mean.

use std::ops::Range;

use super::convention::Shifted;
use super::dialect::Basic;
use super::keyword_table::Keyword;
use super::token::{Context, Key};
use super::{Keywords, commodore};
use crate::charset::Case;

const SHIFT: u8 = 0x80;

/// Which capitals of a listing are shifted keys. Every other letter is an unshifted key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Letters {
    /// All of them or none, as `--keywords` has it.
    Uniform(Keywords),
    /// Case does not matter in keywords and names, but for a capital that ends an abbreviation of
    /// one of these keywords.
    Free(Shifted, KeywordSet),
}

/// Some keywords of one table. Past the 256th, they share their places with earlier ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KeywordSet([u128; 2]);

impl KeywordSet {
    pub const NONE: Self = Self([0; 2]);
    pub const ALL: Self = Self([u128::MAX; 2]);

    pub fn insert(&mut self, keyword: &Keyword) {
        self.0[keyword.index / 128 % 2] |= 1 << (keyword.index % 128);
    }

    fn contains(self, keyword: &Keyword) -> bool {
        self.0[keyword.index / 128 % 2] & 1 << (keyword.index % 128) != 0
    }

    pub fn without(self, others: Self) -> Self {
        Self([0, 1].map(|half| self.0[half] & !others.0[half]))
    }
}

impl Letters {
    /// Shifts those of a line's `keys` that are meant so. `cases` says how each was written.
    pub fn shift(self, keys: &mut [Key], cases: &[Option<Case>], basic: Basic) {
        let mut ranges = Vec::new();
        match self {
            Self::Uniform(Keywords::Capitals) => {}
            Self::Uniform(Keywords::Small) => ranges.push(0..keys.len()),
            Self::Free(shifted, abbreviated) => {
                let is_shifted = |part: Part| match part {
                    Part::Abbreviation(_) => true,
                    Part::Keyword | Part::Code => false,
                    Part::Quoted | Part::QuotedInRemark => shifted != Shifted::Nowhere,
                    Part::Data if basic.dialect.spec().drops_shifted_data => false,
                    Part::Remark | Part::Data => shifted == Shifted::InStringsAndRemarks,
                };
                let parts = parts(keys, cases, basic, abbreviated).into_iter();
                ranges.extend(parts.filter(|(part, _)| is_shifted(*part)).map(|(_, range)| range));
            }
        }
        for at in ranges.into_iter().flatten().filter(|&at| cases[at] == Some(Case::Upper)) {
            keys[at].code |= SHIFT;
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Keyword,
    Abbreviation(&'static Keyword),
    /// One key of a name or a number, or punctuation.
    Code,
    Quoted,
    Remark,
    QuotedInRemark,
    Data,
}

/// Divides a line whose letters are all plain keys so far. Only `abbreviated` may be abbreviated.
pub fn parts(
    keys: &[Key],
    cases: &[Option<Case>],
    basic: Basic,
    abbreviated: KeywordSet,
) -> Vec<(Part, Range<usize>)> {
    let (mut parts, mut context, mut at) = (Vec::new(), Context::default(), 0);
    let mut next_begins_statement = true;
    while let Some(key) = keys.get(at) {
        let begins_statement = next_begins_statement;
        next_begins_statement =
            key.is(b':') || (begins_statement && matches!(key.code, b' ' | b'0'..=b'9'));
        let (part, length) = if key.exact {
            (Part::Code, 1)
        } else if context.is_literal(key.code, b':') {
            match (context.remark, context.quoted) {
                (true, true) => (Part::QuotedInRemark, 1),
                (true, false) => (Part::Remark, 1),
                (false, true) => (Part::Quoted, 1),
                (false, false) => (Part::Data, 1),
            }
        } else if let Some((part, keyword, length)) =
            keyword_at(&keys[at..], &cases[at..], basic, abbreviated, begins_statement)
        {
            context.note_keyword(keyword);
            next_begins_statement = matches!(keyword.word.as_str(), "THEN" | "ELSE");
            (part, length)
        } else {
            (Part::Code, 1)
        };
        parts.push((part, at..at + length));
        at += length;
    }
    parts
}

/// The keyword that `keys` begin with, whole or abbreviated, and how many keys it takes.
fn keyword_at(
    keys: &[Key],
    cases: &[Option<Case>],
    basic: Basic,
    abbreviated: KeywordSet,
    begins_statement: bool,
) -> Option<(Part, &'static Keyword, usize)> {
    cases.first()?.as_ref()?;
    let whole = commodore::search(keys, basic.keywords);
    let small = cases.iter().take(10).take_while(|case| **case == Some(Case::Lower)).count();
    let short = || {
        let mut typed = keys.get(..=small)?.to_vec();
        typed[small].code |= SHIFT;
        let (keyword, length) = commodore::search(&typed, basic.keywords)?;
        // `pRINT` is a slip of Caps Lock, but `fOr` is FOR and a variable.
        let is_slip = whole.is_some_and(|(_, whole)| {
            whole > length && !cases[length..whole].contains(&Some(Case::Lower))
        });
        // `aTOb` is a name and TO. No statement begins so, and there `pON` is POKE and a name.
        let is_name = !begins_statement
            && commodore::search(&keys[small..], basic.keywords).is_some_and(|(_, length)| {
                cases[small..][..length].iter().all(|case| *case != Some(Case::Lower))
            });
        let is_short = length > small && length < keyword.word.len();
        let is_meant = abbreviated.contains(keyword) && !is_slip && !is_name;
        (is_short && is_meant).then_some((Part::Abbreviation(keyword), keyword, length))
    };
    let may_be_short = small > 0 && cases.get(small) == Some(&Some(Case::Upper));
    (may_be_short.then(short).flatten()).or(whole.map(|(keyword, n)| (Part::Keyword, keyword, n)))
}
