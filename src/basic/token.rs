//! What goes into a tokeniser and what comes out. Both remember their place in the text.

use super::keyword_table::Keyword;

/// A code as the machine's keyboard would give it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub code: u8,
    /// Written as `{=$xx}`: it is stored as it is, and is part of no keyword.
    pub exact: bool,
    /// Counted in characters from zero.
    pub column: usize,
}

impl Key {
    pub fn is(self, code: u8) -> bool {
        self.code == code && !self.exact
    }

    pub const fn stored(self, byte: u8, kind: Kind) -> Token {
        Token { byte, kind, column: self.column }
    }

    pub const fn begins(self, keyword: &'static Keyword) -> Token {
        self.stored(keyword.byte, Kind::Keyword(keyword))
    }
}

/// A stored character or keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// The last byte, if it has two.
    pub byte: u8,
    pub kind: Kind,
    pub column: usize,
}

impl Token {
    pub fn word(self) -> Option<&'static str> {
        if let Kind::Keyword(keyword) = self.kind { Some(&keyword.word) } else { None }
    }

    pub fn prefix(self) -> Option<u8> {
        if let Kind::Keyword(keyword) = self.kind { keyword.prefix } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Keyword(&'static Keyword),
    /// Part of a name or a number, or punctuation.
    Code,
    /// In quotes, a remark or DATA.
    Literal,
}

/// Where in a line a tokeniser or the lister is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context {
    pub quoted: bool,
    pub remark: bool,
    pub data: bool,
}

impl Context {
    /// Whether `byte` stands for itself here. Notes a quote, or the colon that ends DATA.
    pub fn is_literal(&mut self, byte: u8, colon: u8) -> bool {
        self.quoted ^= byte == b'"';
        self.data &= self.quoted || byte != colon;
        self.quoted || self.remark || self.data || byte == b'"'
    }

    pub fn note_keyword(&mut self, keyword: &Keyword) {
        self.remark = keyword.begins_remark();
        self.data = keyword.word == "DATA";
    }
}
