//! Finds out from a whole listing how its lines are to be read.

use std::ops::Range;

use super::convention::{Convention, Shifted, address_of};
use super::dialect::Basic;
use super::keys::{self, Style};
use super::letter_case::{KeywordSet, Letters, Part, parts};
use super::limits::Budget;
use super::token::Key;
use super::{Diagnostic, Keywords, Severity};
use crate::charset::Case;
use crate::line::Family;

impl Style {
    /// How to read `lines`, which are the numbered lines of `source`, and the one note that says so
    /// unless it is the plain way. The source's convention comes with the row that shows it.
    /// `keywords` settles the letter case.
    pub fn of(
        source: &str,
        (convention, row): (&'static Convention, Option<usize>),
        lines: &str,
        basic: Option<Basic>,
        keywords: Option<Keywords>,
    ) -> (Self, Option<Diagnostic>) {
        let plain = Self::plain(keywords.unwrap_or_default());
        let Some(basic) = basic.filter(|basic| basic.dialect.family() == Family::Commodore) else {
            return (plain, None);
        };
        let mut style = Self { convention, ..plain };
        if keywords.is_none() {
            style.letters = Letters::of(lines, basic, convention, convention.shifted_in(source));
        }
        let tool = row.map(|_| format!("read as a listing of {}", convention.name));
        let guess =
            style.letters.guess().map(|guess| format!("{guess} (--keywords says otherwise)"));
        let note = match (tool, guess) {
            (Some(tool), Some(guess)) => Some(format!("{tool}: {guess}")),
            (None, Some(guess)) => Some(format!("read as a listing in mixed case: {guess}")),
            (tool, None) => tool,
        };
        (style, note.map(|note| Diagnostic::new(Severity::Note, note).at(row.unwrap_or(0), 0)))
    }

    /// Whether `text`, which was written plainly with such `keywords`, would be read another way.
    pub fn is_misread(text: &str, basic: Basic, keywords: Keywords) -> bool {
        let (style, _) = Self::of(text, Convention::of(text), text, Some(basic), None);
        style.convention.has_brackets
            || (keywords == Keywords::Small && style.letters != Letters::Uniform(keywords))
    }
}

impl Letters {
    /// The reading that `text` calls for. `shifted` is where its tool takes capitals for shifted
    /// keys, if that is known.
    fn of(
        text: &str,
        basic: Basic,
        convention: &'static Convention,
        shifted: Option<Shifted>,
    ) -> Self {
        let seen = Evidence::of(text, basic, convention);
        let in_strings = if seen.small_in_strings { Shifted::InStrings } else { Shifted::Nowhere };
        let small = seen.small_keywords + seen.abbreviations;
        let has_small = small + seen.small_names > 0;
        // `aB=1` shows that `aB` is a name, and not ABS, all through the listing.
        let allowed = if convention.has_abbreviations { KeywordSet::ALL } else { KeywordSet::NONE };
        let free = |shifted| Self::Free(shifted, allowed.without(seen.assigned));
        let abbreviates = seen.abbreviated.without(seen.assigned) != KeywordSet::NONE;
        let has_capital_name = seen.capital_names > 0 || seen.assigned != KeywordSet::NONE;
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
    fn guess(self) -> Option<&'static str> {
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
}

/// What a text shows of its letter case.
#[derive(Default)]
struct Evidence {
    small_keywords: usize,
    capital_keywords: usize,
    abbreviations: usize,
    abbreviated: KeywordSet,
    /// Those of them whose abbreviation is somewhere used as only a name can be.
    assigned: KeywordSet,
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
    fn of(text: &str, basic: Basic, convention: &'static Convention) -> Self {
        let style = Style { convention, letters: Letters::Uniform(Keywords::Capitals) };
        let (mut seen, mut budget) = (Self::default(), Budget::default());
        for line in text.lines() {
            let typed = keys::read(line, Some(basic), style);
            let first = typed.keys.iter().find(|key| !key.is(b' '));
            if !first.is_some_and(|key| key.code.is_ascii_digit()) {
                continue;
            }
            if budget.spend(typed.keys.len(), typed.errors).is_err() {
                break;
            }
            seen.add(&typed.keys, &typed.cases, basic);
        }
        seen
    }

    fn add(&mut self, keys: &[Key], cases: &[Option<Case>], basic: Basic) {
        let parts = parts(keys, cases, basic, KeywordSet::ALL);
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
                    Part::Abbreviation(keyword) => {
                        self.abbreviations += 1;
                        self.abbreviated.insert(keyword);
                        let next = keys[range.end..].iter().find(|key| !key.is(b' '));
                        if next.is_some_and(|key| b"=$%".contains(&key.code)) {
                            self.assigned.insert(keyword);
                        }
                    }
                    Part::Quoted => self.small_in_strings |= has_small,
                    Part::Data => {
                        self.capital_data |= has_capital && basic.dialect.spec().drops_shifted_data
                    }
                    Part::Remark | Part::QuotedInRemark => {}
                }
            }
        }
    }
}
