use std::fmt;

use unicode_normalization::UnicodeNormalization;

use super::symbol::{Case, Control, Symbol};
use super::{Charset, Kind, UpperHalf};

/// Substitutes to try before plain ASCII, and substitutes for the ASCII that PETSCII lacks.
const SUBSTITUTES: [(char, char); 17] = [
    ('ő', 'ö'),
    ('ű', 'ü'),
    ('Ő', 'Ö'),
    ('Ű', 'Ü'),
    ('õ', 'ő'),
    ('û', 'ű'),
    ('Õ', 'Ő'),
    ('Û', 'Ű'),
    ('^', '↑'),
    ('_', '▁'),
    ('|', '│'),
    ('\\', '/'),
    ('{', '('),
    ('}', ')'),
    ('`', '\''),
    ('~', '-'),
    ('\t', ' '),
];

/// How many substitutes a summary names.
const MOST_NAMED: usize = 8;

/// Text in a machine's bytes, with a record of what could not be said exactly.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Encoded {
    pub(crate) bytes: Vec<u8>,
    pub(crate) substitutes: Vec<Substitute>,
}

impl Encoded {
    /// The bytes to send.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The characters that the machine lacks, in order.
    pub fn substitutes(&self) -> &[Substitute] {
        &self.substitutes
    }
}

/// A character that the machine lacks, and what went in its place. Prints as `ő as o`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Substitute {
    wanted: char,
    sent: String,
}

impl Substitute {
    /// The character that was asked for.
    pub fn wanted(&self) -> char {
        self.wanted
    }

    /// The text that stands in for it; `?` where nothing is like it.
    pub fn sent(&self) -> &str {
        &self.sent
    }

    /// Adds this to `distinct` if it makes a difference to their [`summary`](Self::summary).
    pub(crate) fn note_in(self, distinct: &mut Vec<Self>) {
        if distinct.len() <= MOST_NAMED && !distinct.contains(&self) {
            distinct.push(self);
        }
    }

    /// One sentence about all of `substitutes`, unless there are none.
    pub(crate) fn summary(substitutes: &[Self], charset: &Charset) -> Option<String> {
        let mut distinct = Vec::new();
        substitutes.iter().for_each(|substitute| substitute.clone().note_in(&mut distinct));
        let mut distinct: Vec<_> = distinct.iter().map(Self::to_string).collect();
        if let Some(last) = distinct.get_mut(MOST_NAMED) {
            *last = "and more".into();
        }
        let limit = if charset.0.limit == u8::MAX { "" } else { " with fewer than 8 data bits" };
        let list = distinct.join(", ");
        (!list.is_empty())
            .then(|| format!("Sent {list}: not in the {charset} character set{limit}"))
    }
}

impl fmt::Display for Substitute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sent = if self.sent == " " { "a space" } else { &self.sent };
        match self.wanted {
            '\'' | '"' | '\\' => write!(f, "{} as {sent}", self.wanted),
            _ => write!(f, "{} as {sent}", self.wanted.escape_debug()),
        }
    }
}

impl Charset {
    /// The bytes for `text`. A character that the set lacks is replaced by a similar one, and recorded.
    ///
    /// Control characters pass as they are. In a set with capitals only, small letters give
    /// capitals without a record, as they do on the machine's own keyboard.
    pub fn encode(&self, text: &str) -> Encoded {
        self.encode_with(text, |substitute, all| all.push(substitute))
    }

    /// Like [`encode`](Self::encode), but records only the substitutes that a summary needs.
    pub(crate) fn encode_for_summary(&self, text: &str) -> Encoded {
        self.encode_with(text, Substitute::note_in)
    }

    fn encode_with(&self, text: &str, record: fn(Substitute, &mut Vec<Substitute>)) -> Encoded {
        let mut encoded = Encoded::default();
        let capitals = self.0.capitals.then(|| text.to_uppercase());
        for wanted in capitals.as_deref().unwrap_or(text).nfc() {
            if !self.push(wanted, &mut encoded.bytes) {
                let sent = self.substitute_for(wanted);
                sent.chars().for_each(|c| _ = self.push(c, &mut encoded.bytes));
                record(Substitute { wanted, sent }, &mut encoded.substitutes);
            }
        }
        encoded
    }

    /// Whether the set has `c`.
    pub fn has(&self, c: char) -> bool {
        self.push(c, &mut Vec::new())
    }

    fn push(&self, c: char, bytes: &mut Vec<u8>) -> bool {
        if let Some(layout) = self.layout() {
            return layout.strokes(c).map(|strokes| bytes.extend(strokes)).is_some();
        }
        let tables = &self.0;
        let typed = match tables.kind {
            Kind::Petscii(_, Case::Upper) => c.to_ascii_uppercase(),
            _ => c,
        };
        match tables.codes.get(&c).or(tables.codes.get(&typed)) {
            Some(&byte) => bytes.push(byte),
            None if c == '\t' && self.symbol(b'\t') != Symbol::Control(Control::Tab) => {
                return false;
            }
            None if c < ' ' => bytes.push(c as u8),
            None if tables.kind == Kind::Ansi(UpperHalf::Utf8) && tables.limit == u8::MAX => {
                bytes.extend(c.encode_utf8(&mut [0; 4]).bytes());
            }
            None => return false,
        }
        true
    }

    fn substitute_for(&self, wanted: char) -> String {
        let special =
            SUBSTITUTES.iter().find(|(c, _)| *c == wanted).map(|(_, like)| like.to_string());
        // An emoji's transliteration is its whole name, which nobody meant to type.
        let ascii = deunicode::deunicode_char(wanted).filter(|text| (1..=3).contains(&text.len()));
        let mut candidates = special.into_iter().chain(ascii.map(str::to_owned));
        candidates.find(|text| text.chars().all(|c| self.has(c))).unwrap_or_else(|| "?".into())
    }
}
