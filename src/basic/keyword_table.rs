//! A BASIC's keywords and their tokens.

#[cfg(test)]
mod tests;

use crate::line::Family;

/// A first token, and the keywords that have it and those after it, with spaces between them.
///
/// A Commodore's tokens count up, and a TVC's down. `0xFE02` is the byte $02 behind the prefix $FE.
pub type Run<'a> = (u16, &'a str);

#[derive(Debug, PartialEq, Eq)]
pub struct Keyword {
    pub word: String,
    /// The first byte of a token that has two.
    pub prefix: Option<u8>,
    pub byte: u8,
    /// Its place in the table.
    pub index: usize,
}

impl Keyword {
    pub fn begins_remark(&self) -> bool {
        matches!(self.word.as_str(), "REM" | "!")
    }

    /// How many bytes its token has.
    pub fn size(&self) -> usize {
        1 + usize::from(self.prefix.is_some())
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct KeywordTable {
    /// In the order in which the ROM tries them.
    keywords: Vec<Keyword>,
    by_byte: [Option<usize>; 256],
    is_prefix: [bool; 256],
}

impl KeywordTable {
    /// `runs` are in the order in which the ROM tries them.
    pub fn new(family: Family, runs: &[Run<'_>]) -> Self {
        let step = match family {
            Family::Tvc => -1,
            Family::Commodore => 1,
        };
        let (mut keywords, mut by_byte, mut is_prefix) = (Vec::new(), [None; 256], [false; 256]);
        for &(mut token, words) in runs {
            for word in words.split_whitespace() {
                let ([high, byte], index) = (token.to_be_bytes(), keywords.len());
                let prefix = (high != 0).then_some(high);
                match prefix {
                    Some(prefix) => is_prefix[usize::from(prefix)] = true,
                    None => by_byte[usize::from(byte)] = Some(index),
                }
                keywords.push(Keyword { word: word.into(), prefix, byte, index });
                token = token.wrapping_add_signed(step);
            }
        }
        Self { keywords, by_byte, is_prefix }
    }

    pub fn all(&self) -> &[Keyword] {
        &self.keywords
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.keywords.iter().map(|keyword| keyword.word.as_str())
    }

    /// The keyword whose token `bytes` begin with.
    pub fn at(&self, bytes: &[u8]) -> Option<&Keyword> {
        if let [prefix, byte, ..] = *bytes
            && self.is_prefix[usize::from(prefix)]
            && let Some(found) =
                self.keywords.iter().find(|one| (one.prefix, one.byte) == (Some(prefix), byte))
        {
            return Some(found);
        }
        Some(&self.keywords[self.by_byte[usize::from(*bytes.first()?)]?])
    }
}
