//! One line of a listing, from its keys to its tokens.

use super::Keywords;
use super::dialect::Basic;
use super::keys::{self, Style, Typed};
use super::token::{Key, Token};
use super::tokeniser::tokenise;
use crate::line::Family;

/// A numbered line of the text.
#[derive(Clone, Debug)]
pub struct NumberedLine {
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

impl NumberedLine {
    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.tokens().len());
        for token in self.tokens() {
            if let Some(prefix) = token.prefix() {
                bytes.push(prefix);
            }
            bytes.push(token.byte);
        }
        bytes
    }

    /// How many [`bytes`](Self::bytes) it has.
    pub fn size(&self) -> usize {
        self.tokens().len() + self.tokens().iter().filter(|token| token.prefix().is_some()).count()
    }

    pub fn tokens(&self) -> &[Token] {
        self.tokens.as_deref().unwrap_or_default()
    }

    /// `None` unless the line begins with a number.
    pub fn new(row: usize, typed: &Typed, basic: Option<Basic>) -> Option<Self> {
        let family = basic.map(|basic| basic.dialect.family());
        let is_digit = |key: &Key| key.code.is_ascii_digit() && !key.exact;
        let first = typed
            .keys
            .iter()
            .position(|key| !key.is(b' '))
            .filter(|&at| is_digit(&typed.keys[at]))?;
        let mut keys = &typed.keys[first..];
        // A Commodore sees no trailing spaces, and none inside the number.
        while family != Some(Family::Tvc)
            && let [rest @ .., last] = keys
            && last.is(b' ')
        {
            keys = rest;
        }
        let is_commodore = family == Some(Family::Commodore);
        let in_number =
            keys.iter().take_while(|key| is_digit(key) || (is_commodore && key.is(b' '))).count();
        let digits = || keys[..in_number].iter().filter(|key| is_digit(key));
        let number = digits()
            .fold(0_u32, |n, key| n.saturating_mul(10).saturating_add((key.code - b'0').into()));
        let text_from = in_number + keys[in_number..].iter().take_while(|key| key.is(b' ')).count();
        let tokens = tokenise(&keys[text_from..], basic);
        let is_lone = match family {
            Some(Family::Tvc) => in_number == keys.len(),
            Some(Family::Commodore) | None => tokens.is_empty(),
        };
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

pub fn read_line(line: &str, basic: Basic, keywords: Keywords) -> Option<NumberedLine> {
    NumberedLine::new(0, &keys::read(line, Some(basic), Style::plain(keywords)), Some(basic))
}
