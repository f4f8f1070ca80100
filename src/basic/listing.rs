//! Text to program.

use std::collections::BTreeMap;

use super::commodore::prg;
use super::keys::{self, Typed};
use super::token::{Key, Kind, Token};
use super::{Diagnostic, Dialect, Keywords, Line, Program, Severity, check, jumps};

/// The text of a program, read as a ROM would read it, with all that there is to say about it.
#[derive(Clone, Debug)]
pub struct Listing {
    /// `None` for some other machine's BASIC, of which we know only line numbers and jumps.
    pub(super) dialect: Option<Dialect>,
    address: Option<u16>,
    pub(super) entries: Vec<Entry>,
    diagnostics: Vec<Diagnostic>,
}

/// A numbered line of the text.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub row: usize,
    pub number: u32,
    pub number_columns: std::ops::Range<usize>,
    /// All of it, from the first digit.
    pub keys: Vec<Key>,
    /// Where the text begins among the keys.
    pub text_from: usize,
    /// `None` for a lone number, which deletes its line.
    pub tokens: Option<Vec<Token>>,
}

impl Entry {
    pub fn bytes(&self) -> Vec<u8> {
        self.tokens().iter().map(|token| token.byte).collect()
    }

    pub fn tokens(&self) -> &[Token] {
        self.tokens.as_deref().unwrap_or_default()
    }

    /// `None` unless the line begins with a number.
    fn new(row: usize, typed: &Typed, dialect: Option<Dialect>) -> Option<Self> {
        let is_tvc = dialect.is_some_and(Dialect::is_tvc);
        let is_digit = |key: &Key| key.code.is_ascii_digit() && !key.exact;
        let first = typed
            .keys
            .iter()
            .position(|key| !key.is(b' '))
            .filter(|&at| is_digit(&typed.keys[at]))?;
        let mut keys = &typed.keys[first..];
        // A Commodore sees no trailing spaces, and none inside the number.
        while let (false, [rest @ .., last]) = (is_tvc, keys)
            && last.is(b' ')
        {
            keys = rest;
        }
        let is_commodore = dialect.is_some() && !is_tvc;
        let in_number =
            keys.iter().take_while(|key| is_digit(key) || (is_commodore && key.is(b' '))).count();
        let digits = || keys[..in_number].iter().filter(|key| is_digit(key));
        let number = digits()
            .fold(0_u32, |n, key| n.saturating_mul(10).saturating_add((key.code - b'0').into()));
        let text_from = in_number + keys[in_number..].iter().take_while(|key| key.is(b' ')).count();
        let tokens = dialect.unwrap_or(Dialect::Plus4).tokenise(&keys[text_from..]);
        let is_lone = if is_tvc { in_number == keys.len() } else { tokens.is_empty() };
        Some(Self {
            row,
            number,
            number_columns: keys[0].column..digits().next_back()?.column + 1,
            keys: keys.to_vec(),
            text_from,
            tokens: (!is_lone || typed.has_empty_escape).then_some(tokens),
        })
    }
}

pub(super) fn read_line(line: &str, dialect: Dialect, keywords: Keywords) -> Option<Entry> {
    Entry::new(0, &keys::read(line, Some(dialect), keywords), Some(dialect))
}

impl Listing {
    /// Reads and checks `text`. Without `keywords`, a Commodore listing's letter case is detected.
    pub fn read(text: &str, dialect: Dialect, keywords: Option<Keywords>) -> Self {
        Self::new(text, Some(dialect), keywords)
    }

    pub(crate) fn new(text: &str, dialect: Option<Dialect>, keywords: Option<Keywords>) -> Self {
        let mut listing =
            Self { dialect, address: None, entries: Vec::new(), diagnostics: Vec::new() };
        let keywords = match keywords {
            None if dialect.is_some_and(|dialect| !dialect.is_tvc()) => Self::keywords_of(text)
                .unwrap_or_else(|ambiguity| {
                    listing.diagnostics.push(ambiguity);
                    Keywords::Capitals
                }),
            _ => keywords.unwrap_or_default(),
        };
        listing.address = Self::address_of(text);
        listing.read_lines(text, keywords);
        listing.diagnostics.extend(check::all(&listing));
        listing.diagnostics.sort_by_key(Diagnostic::place);
        listing
    }

    fn read_lines(&mut self, text: &str, keywords: Keywords) {
        let (mut tidied, mut folded) = (None, None);
        let mut unnumbered: Vec<(usize, String)> = Vec::new();
        for (row, line) in text.lines().enumerate() {
            let typed = keys::read(line, self.dialect, keywords);
            let Some(entry) = Entry::new(row, &typed, self.dialect) else {
                let words: String = line.chars().filter(|&c| keys::plain(c) != Some("")).collect();
                unnumbered
                    .extend((!words.trim().is_empty()).then(|| (row, words.trim().to_owned())));
                continue;
            };
            let is_title = self.entries.is_empty();
            unnumbered.drain(..).for_each(|(row, words)| self.skip(row, &words, is_title));
            tidied = tidied.or(typed.tidied.map(|column| (row, column)));
            folded = folded.or(typed.folded.map(|column| (row, column)));
            self.diagnostics.extend(
                typed.problems.into_iter().map(|(column, problem)| problem.at(row, column)),
            );
            self.entries.push(entry);
        }
        for (row, words) in unnumbered {
            let is_trailer = ["ready.", "ready", "ok"].contains(&&*words.to_lowercase());
            self.skip(
                row,
                &words,
                is_trailer || (self.entries.is_empty() && Self::address_of(&words).is_some()),
            );
        }
        for (place, what) in [
            (
                tidied,
                "tabs, no-break spaces, curly quotes and the like were made plain, from here on",
            ),
            (folded, "the keywords are in capitals, so small letters were taken as capitals too"),
        ] {
            self.diagnostics.extend(
                place.map(|(row, column)| Diagnostic::new(Severity::Note, what).at(row, column)),
            );
        }
    }

    fn skip(&mut self, row: usize, words: &str, is_framing: bool) {
        let words: String = words.chars().take(30).filter(|c| !c.is_control()).collect();
        let diagnostic = match self.dialect {
            None if is_framing => return,
            _ if is_framing => Diagnostic::new(
                Severity::Note,
                format!("skipped `{words}`, which is no part of the program"),
            ),
            None => Diagnostic::new(Severity::Warning, format!("`{words}` has no line number")),
            _ => Diagnostic::new(
                Severity::Error,
                format!("`{words}` has no line number; was a long line wrapped?"),
            ),
        };
        self.diagnostics.push(diagnostic.at(row, 0));
    }

    /// The address in a petcat header, `;name ==0801==`, above the first line.
    pub(crate) fn address_of(text: &str) -> Option<u16> {
        let above = text
            .lines()
            .take_while(|line| !line.trim_start().starts_with(|c: char| c.is_ascii_digit()));
        above.into_iter().find_map(|line| {
            let (_, digits) =
                line.trim().strip_prefix(';')?.strip_suffix("==")?.rsplit_once("==")?;
            u16::from_str_radix(digits, 16).ok()
        })
    }

    /// The letter case in which a Commodore listing writes its keywords.
    pub(super) fn keywords_of(text: &str) -> Result<Keywords, Diagnostic> {
        let (mut small, mut capital) = (Vec::new(), Vec::new());
        let (mut small_letters, mut capitals) = (0, 0);
        for (row, line) in text.lines().enumerate() {
            let Some(entry) = read_line(line, Dialect::C64, Keywords::Capitals) else { continue };
            let chars: Vec<char> = line.chars().collect();
            for token in entry.tokens().iter().filter(|token| token.kind != Kind::Literal) {
                let length = Dialect::C64.keyword(token.byte).map_or(1, str::len);
                let letters = chars.iter().skip(token.column).take(length);
                match chars.get(token.column) {
                    Some('a'..='z') if length == 1 => small_letters += 1,
                    Some('A'..='Z') if length == 1 => capitals += 1,
                    Some('a'..='z') if !letters.clone().any(char::is_ascii_uppercase) => {
                        small.push((row, token.column))
                    }
                    Some('A'..='Z') => capital.push((row, token.column)),
                    _ => {}
                }
            }
        }
        match (small.first().copied(), capital.first().copied()) {
            // Editors that ignore case leave a few small keywords among the capitals.
            (Some(_), Some(_)) if capital.len() >= 4 * small.len() => Ok(Keywords::Capitals),
            (Some(a), Some(b)) => {
                let ((row, column), (first, _)) = (a.max(b), a.min(b));
                let message = format!(
                    "this keyword's letter case is not that of line {}; say --keywords capitals if case does not \
                     matter, or --keywords small if capitals are shifted keys, as for petcat",
                    first + 1
                );
                Err(Diagnostic::new(Severity::Error, message).at(row, column))
            }
            (None, Some(_)) => Ok(Keywords::Capitals),
            (None, None) if small_letters == 0 && capitals > 0 => Ok(Keywords::Capitals),
            (None, None) if small_letters == 0 && Self::address_of(text).is_none() => {
                let mut unnamed = text
                    .split('{')
                    .map(|part| part.split_once('}').map_or(part, |(_, after)| after));
                let has_small = unnamed.any(|part| part.contains(|c: char| c.is_ascii_lowercase()));
                Ok(if has_small { Keywords::Small } else { Keywords::Capitals })
            }
            _ => Ok(Keywords::Small),
        }
    }

    /// All that there is to say, in the order of the text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The program, unless a diagnostic is an error.
    pub fn program(&self) -> Option<Program> {
        self.assemble().filter(|_| self.diagnostics.iter().all(|d| d.severity() < Severity::Error))
    }

    /// What the ROM would hold after all the lines that it does not refuse.
    pub(crate) fn assemble(&self) -> Option<Program> {
        let dialect = self.dialect?;
        let stored: Vec<_> = (self.surviving().into_iter())
            .filter(|(number, entry)| {
                dialect.line_numbers().contains(number)
                    && entry.tokens().len() <= dialect.longest_stored()
            })
            .map(|(number, entry)| (number as u16, entry.bytes()))
            .collect();
        let lines: Vec<_> =
            stored.iter().map(|(number, bytes)| Line { number: *number, bytes }).collect();
        let is_own = |&address: &u16| {
            !dialect.is_tvc()
                && address & 0xFF == 1
                && address > 0xFF
                && prg::dialect_at(address).is_none_or(|d| d == dialect)
        };
        Some(Program::of_lines(
            dialect,
            self.address.filter(is_own).unwrap_or(dialect.start()),
            &lines,
        ))
    }

    /// The entries that no later one replaces or deletes.
    pub(super) fn surviving(&self) -> BTreeMap<u32, &Entry> {
        let mut lines: BTreeMap<_, _> =
            self.entries.iter().map(|entry| (entry.number, entry)).collect();
        lines.retain(|_, entry| entry.tokens.is_some());
        lines
    }

    /// How many lines of the text have a number.
    pub(crate) fn line_count(&self) -> usize {
        self.entries.len()
    }

    /// Each numbered line's row and the codes that type it. Fails at an escape that no key gives.
    pub(crate) fn keystrokes(&self) -> Result<Vec<(usize, Vec<u8>)>, Diagnostic> {
        let line = |entry: &Entry| match entry.keys.iter().find(|key| key.exact) {
            None => Ok((entry.row, entry.keys.iter().map(|key| key.code).collect())),
            Some(key) => {
                let message = "this byte cannot be typed; send the program with --method program";
                Err(Diagnostic::new(Severity::Error, message).at(entry.row, key.column))
            }
        };
        self.entries.iter().map(line).collect()
    }

    /// `text`, which this was read from, with its lines numbered `first`, `first + step` and so on.
    /// The jumps follow. Fails if one leads nowhere, or if the numbers run out.
    pub fn renumber(&self, text: &str, first: u16, step: u16) -> Result<String, Diagnostic> {
        jumps::renumber(self, text, first.into(), step.into())
    }
}
