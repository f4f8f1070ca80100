//! What a Commodore listing's capitals mean, and petcat's header, which can settle it.

use std::ops::Range;

use super::convention::{Convention, Style};
use super::limits::Budget;
use super::token::{Context, Key};
use super::{Dialect, Keywords, commodore, keys};
use crate::charset::Case;

const SHIFT: u8 = 0x80;

/// Which capitals of a listing are shifted keys. Every other letter is an unshifted key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Letters {
    /// All of them or none, as `--keywords` has it.
    Uniform(Keywords),
    /// Case does not matter in keywords and names, but for a capital that ends an abbreviation of
    /// one of these keywords.
    Free(Shifted, Tokens),
}

/// A set of keywords, by their tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tokens(u128);

impl Tokens {
    const NONE: Self = Self(0);
    const ALL: Self = Self(u128::MAX);

    fn insert(&mut self, token: u8) {
        self.0 |= 1 << (token & 0x7F);
    }

    fn contains(self, token: u8) -> bool {
        self.0 & 1 << (token & 0x7F) != 0
    }

    fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }
}

/// Where capitals are shifted keys in a listing whose code may be in either case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shifted {
    Nowhere,
    InStrings,
    InStringsAndRemarks,
}

/// The address in a petcat header, `;name ==0801==`, above the first line.
pub fn address_of(text: &str) -> Option<u16> {
    let above = text
        .lines()
        .take_while(|line| !line.trim_start().starts_with(|c: char| c.is_ascii_digit()));
    above.into_iter().find_map(|line| {
        let (_, digits) = line.trim().strip_prefix(';')?.strip_suffix("==")?.rsplit_once("==")?;
        u16::from_str_radix(digits, 16).ok()
    })
}

impl Letters {
    /// The reading that `text` calls for. `shifted` is where its tool takes capitals for shifted
    /// keys, if that is known.
    pub fn of(
        text: &str,
        dialect: Dialect,
        convention: &'static Convention,
        shifted: Option<Shifted>,
    ) -> Self {
        let seen = Evidence::of(text, dialect, convention);
        let in_strings = if seen.small_in_strings { Shifted::InStrings } else { Shifted::Nowhere };
        let small = seen.small_keywords + seen.abbreviations;
        let has_small = small + seen.small_names > 0;
        // `aB=1` shows that `aB` is a name, and not ABS, all through the listing.
        let allowed = if convention.has_abbreviations { Tokens::ALL } else { Tokens::NONE };
        let free = |shifted| Self::Free(shifted, allowed.without(seen.assigned));
        let abbreviates = seen.abbreviated.without(seen.assigned) != Tokens::NONE;
        let has_capital_name = seen.capital_names > 0 || seen.assigned != Tokens::NONE;
        if let Some(shifted) = shifted {
            free(shifted)
        } else if seen.capital_keywords > 0 {
            // Editors that ignore case leave a few small keywords among the capitals.
            let is_in_capitals = seen.capital_keywords >= 4 * small
                && !(convention.has_small_strings && seen.small_in_strings);
            match (is_in_capitals, abbreviates) {
                (true, false) => Self::Uniform(Keywords::Capitals),
                (true, true) => free(Shifted::Nowhere),
                (false, _) => free(in_strings),
            }
        } else if !has_small {
            let is_small = seen.capital_names == 0
                && !seen.lone_capital
                && (seen.small_in_text || address_of(text).is_some());
            Self::Uniform(if is_small { Keywords::Small } else { Keywords::Capitals })
        } else if has_capital_name || (seen.capital_data && !seen.lone_capital) {
            free(Shifted::InStringsAndRemarks)
        } else {
            Self::Uniform(Keywords::Small)
        }
    }

    /// How the letters were taken, if that is a guess which the listing's keywords do not show.
    pub fn guess(self) -> Option<&'static str> {
        match self {
            Self::Uniform(_) => None,
            Self::Free(Shifted::Nowhere, _) => {
                Some("every letter is an unshifted key, unless it ends an abbreviation")
            }
            Self::Free(Shifted::InStrings | Shifted::InStringsAndRemarks, _) => Some(
                "keywords and names may be in either case, and capitals in strings are shifted keys",
            ),
        }
    }

    /// Shifts those of a line's `keys` that are meant so. `cases` says how each was written.
    pub fn shift(self, keys: &mut [Key], cases: &[Option<Case>], dialect: Dialect) {
        let mut ranges = Vec::new();
        match self {
            Self::Uniform(Keywords::Capitals) => {}
            Self::Uniform(Keywords::Small) => ranges.push(0..keys.len()),
            Self::Free(shifted, abbreviated) => {
                let is_shifted = |part: Part| match part {
                    Part::Abbreviation(_) => true,
                    Part::Keyword | Part::Code => false,
                    Part::Quoted | Part::QuotedInRemark => shifted != Shifted::Nowhere,
                    Part::Data if dialect.drops_shifted_data() => false,
                    Part::Remark | Part::Data => shifted == Shifted::InStringsAndRemarks,
                };
                let parts = parts(keys, cases, dialect, abbreviated).into_iter();
                ranges.extend(parts.filter(|(part, _)| is_shifted(*part)).map(|(_, range)| range));
            }
        }
        for at in ranges.into_iter().flatten().filter(|&at| cases[at] == Some(Case::Upper)) {
            keys[at].code |= SHIFT;
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Keyword,
    Abbreviation(u8),
    /// One key of a name or a number, or punctuation.
    Code,
    Quoted,
    Remark,
    QuotedInRemark,
    Data,
}

/// Divides a line whose letters are all plain keys so far. Only `abbreviated` may be abbreviated.
fn parts(
    keys: &[Key],
    cases: &[Option<Case>],
    dialect: Dialect,
    abbreviated: Tokens,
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
        } else if let Some((part, token, length)) =
            keyword(&keys[at..], &cases[at..], dialect, abbreviated, begins_statement)
        {
            context.note_keyword(dialect.keyword(token));
            next_begins_statement = matches!(dialect.keyword(token), Some("THEN" | "ELSE"));
            (part, length)
        } else {
            (Part::Code, 1)
        };
        parts.push((part, at..at + length));
        at += length;
    }
    parts
}

/// The keyword that `keys` begin with, whole or abbreviated, with its token and its length.
fn keyword(
    keys: &[Key],
    cases: &[Option<Case>],
    dialect: Dialect,
    abbreviated: Tokens,
    begins_statement: bool,
) -> Option<(Part, u8, usize)> {
    cases.first()?.as_ref()?;
    let whole = commodore::search(keys, dialect);
    let small = cases.iter().take(10).take_while(|case| **case == Some(Case::Lower)).count();
    let short = || {
        let mut typed = keys.get(..=small)?.to_vec();
        typed[small].code |= SHIFT;
        let (token, length) = commodore::search(&typed, dialect)?;
        // `pRINT` is a slip of Caps Lock, but `fOr` is FOR and a variable.
        let is_slip = whole.is_some_and(|(_, whole)| {
            whole > length && !cases[length..whole].contains(&Some(Case::Lower))
        });
        // `aTOb` is a name and TO. No statement begins so, and there `pON` is POKE and a name.
        let is_name = !begins_statement
            && commodore::search(&keys[small..], dialect).is_some_and(|(_, length)| {
                cases[small..][..length].iter().all(|case| *case != Some(Case::Lower))
            });
        let is_short = length > small && length < dialect.keyword(token)?.len();
        let is_meant = abbreviated.contains(token) && !is_slip && !is_name;
        (is_short && is_meant).then_some((Part::Abbreviation(token), token, length))
    };
    let may_be_short = small > 0 && cases.get(small) == Some(&Some(Case::Upper));
    (may_be_short.then(short).flatten()).or(whole.map(|(token, n)| (Part::Keyword, token, n)))
}

/// What a text shows of its letter case.
#[derive(Default)]
struct Evidence {
    small_keywords: usize,
    capital_keywords: usize,
    abbreviations: usize,
    abbreviated: Tokens,
    /// Those of them whose abbreviation is somewhere used as only a name can be.
    assigned: Tokens,
    small_names: usize,
    capital_names: usize,
    /// A statement is one word with a capital, which no name can be: it is a key typed so.
    lone_capital: bool,
    /// There is a capital in DATA where the ROM would drop a shifted key.
    capital_data: bool,
    small_in_strings: bool,
    small_in_text: bool,
}

impl Evidence {
    fn of(text: &str, dialect: Dialect, convention: &'static Convention) -> Self {
        let style = Style { convention, letters: Letters::Uniform(Keywords::Capitals) };
        let (mut seen, mut budget) = (Self::default(), Budget::default());
        for line in text.lines() {
            let typed = keys::read(line, Some(dialect), style);
            let first = typed.keys.iter().find(|key| !key.is(b' '));
            if !first.is_some_and(|key| key.code.is_ascii_digit()) {
                continue;
            }
            if budget.spend(&typed).is_err() {
                break;
            }
            seen.add(&typed.keys, &typed.cases, dialect);
        }
        seen
    }

    fn add(&mut self, keys: &[Key], cases: &[Option<Case>], dialect: Dialect) {
        let parts = parts(keys, cases, dialect, Tokens::ALL);
        let is = |(part, range): &(Part, Range<usize>), codes: &[u8]| {
            *part == Part::Code && codes.contains(&keys[range.start].code)
        };
        let number = parts.iter().take_while(|part| is(part, b" 0123456789")).count();
        for statement in parts[number..].split(|part| is(part, b":")) {
            let is_letter = |(part, range): &(Part, Range<usize>)| {
                *part == Part::Code && cases[range.start].is_some()
            };
            let is_one_word =
                matches!(statement, [(Part::Keyword, _)]) || statement.iter().all(is_letter);
            for (part, range) in statement {
                let written = &cases[range.clone()];
                let (has_small, has_capital) =
                    (written.contains(&Some(Case::Lower)), written.contains(&Some(Case::Upper)));
                self.small_in_text |= has_small;
                match part {
                    Part::Keyword if written[0] == Some(Case::Upper) => self.capital_keywords += 1,
                    Part::Keyword | Part::Code if has_capital && is_one_word => {
                        self.lone_capital = true;
                        self.small_names += usize::from(has_small);
                    }
                    Part::Keyword if !has_capital => self.small_keywords += 1,
                    Part::Keyword | Part::Code => {
                        self.capital_names += usize::from(has_capital);
                        self.small_names += usize::from(has_small);
                    }
                    Part::Abbreviation(token) => {
                        self.abbreviations += 1;
                        self.abbreviated.insert(*token);
                        let next = keys[range.end..].iter().find(|key| !key.is(b' '));
                        if next.is_some_and(|key| b"=$%".contains(&key.code)) {
                            self.assigned.insert(*token);
                        }
                    }
                    Part::Quoted => self.small_in_strings |= has_small,
                    Part::Data => self.capital_data |= has_capital && dialect.drops_shifted_data(),
                    Part::Remark | Part::QuotedInRemark => {}
                }
            }
        }
    }
}
