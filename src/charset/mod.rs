//! Machine bytes to and from characters and screen controls.
//!
//! ```
//! use vonal::charset::Charset;
//!
//! let tvc: Charset = "tvc".parse()?;
//! assert_eq!(tvc.encode("Győr").bytes(), b"Gy\x95r");
//! assert_eq!(tvc.decode(b"Gy\x95r\r\n"), "Győr\n");
//!
//! let sent = "plus4".parse::<Charset>()?.encode("Győr");
//! assert_eq!(sent.bytes(), b"GYOR");
//! assert_eq!(sent.substitutes()[0].to_string(), "ő as o");
//! # Ok::<(), vonal::charset::UnknownName>(())
//! ```

mod ansi;
pub(crate) mod captured;
mod decoder;
mod encoder;
mod escapes;
mod fill;
pub(crate) mod guess;
mod key;
pub(crate) mod key_names;
mod keyboard;
mod kind;
mod names;
pub(crate) mod petscii;
mod printable;
mod symbol;
#[cfg(test)]
mod tests;
pub(crate) mod text_file;
pub(crate) mod tvc;

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::line::Family;

use ansi::UpperHalf;
pub use decoder::Decoder;
pub use encoder::{Encoded, Substitute};
pub(crate) use key::Key;
use keyboard::Layout;
use kind::Kind;
pub use names::UnknownName;
pub(crate) use names::{closest, same_name};
use petscii::Model;
pub(crate) use printable::{is_printable, is_terminal_control, printable};
use symbol::Table;
pub use symbol::{Attribute, Case, Colour, Control, Direction, Extent, Symbol};

/// A machine's character set. Get one by parsing one of [`Charset::names`]. Clones are cheap.
#[derive(Clone)]
pub struct Charset(Arc<Tables>);

#[derive(Clone)]
struct Tables {
    kind: Kind,
    own: BTreeMap<u8, char>,
    /// The highest byte that the line can carry.
    limit: u8,
    /// Whether small letters are sent as capitals.
    capitals: bool,
    upper: Table,
    /// Differs from `upper` on a Commodore only.
    lower: Table,
    codes: HashMap<char, u8>,
}

impl Charset {
    /// The names of the built-in sets.
    pub fn names() -> impl Iterator<Item = &'static str> {
        Kind::all().map(Kind::name)
    }

    pub(crate) fn tvc() -> Self {
        Self::of(Kind::Tvc)
    }

    pub(crate) fn petscii(model: Model, case: Case) -> Self {
        Self::of(Kind::Petscii(model, case))
    }

    fn of(kind: Kind) -> Self {
        Self::build(kind, BTreeMap::new(), u8::MAX)
    }

    /// Whether this is the own set of a machine of `family`, unchanged and with all of its codes.
    pub(crate) fn is_native(&self, family: Family) -> bool {
        let is_own = match family {
            Family::Tvc => self.0.kind == Kind::Tvc,
            Family::Commodore => matches!(self.0.kind, Kind::Petscii(..)),
        };
        is_own && self.0.own.is_empty() && self.0.limit == u8::MAX
    }

    /// The Commodore whose set this is, if it is one's.
    pub(crate) fn model(&self) -> Option<Model> {
        if let Kind::Petscii(model, _) = self.0.kind { Some(model) } else { None }
    }

    /// Whether it is ASCII with ANSI escapes, whatever its upper half.
    pub(crate) fn is_ansi(&self) -> bool {
        matches!(self.0.kind, Kind::Ansi(_))
    }

    fn layout(&self) -> Option<Layout> {
        if let Kind::Keyboard(layout) = self.0.kind { Some(layout) } else { None }
    }

    /// Whether its bytes are an AT keyboard's scan codes.
    pub(crate) fn is_keyboard(&self) -> bool {
        self.layout().is_some()
    }

    /// What a keyboard's protocol calls `byte`.
    pub(crate) fn name_of(&self, byte: u8) -> Option<String> {
        self.layout()?.name(byte)
    }

    /// Whether the last of `bytes` ends a line.
    pub(crate) fn ends_line(&self, bytes: &[u8]) -> bool {
        match self.layout() {
            Some(_) => bytes.ends_with(&[keyboard::RELEASE, keyboard::ENTER]),
            None => matches!(bytes, [.., b'\r' | b'\n']),
        }
    }

    /// The name of the built-in set that this is, or is based on.
    pub fn name(&self) -> &'static str {
        self.0.kind.name()
    }

    /// This set with some bytes standing for other characters. Control characters are ignored.
    pub fn with_characters(&self, characters: impl IntoIterator<Item = (u8, char)>) -> Self {
        let mut own = self.0.own.clone();
        own.extend(characters.into_iter().filter(|(_, c)| !c.is_control()));
        Self::build(self.0.kind, own, self.0.limit)
    }

    /// This set on a line that carries no byte above `limit`, as with 7 data bits.
    pub(crate) fn with_max_byte(&self, limit: u8) -> Self {
        Self::build(self.0.kind, self.0.own.clone(), limit)
    }

    /// This set with small letters sent as capitals, or as they are.
    pub(crate) fn with_capitals(&self, capitals: bool) -> Self {
        Self(Arc::new(Tables { capitals, ..Tables::clone(&self.0) }))
    }

    /// What `byte` means when it stands alone.
    pub fn symbol(&self, byte: u8) -> Symbol {
        self.table(self.case())[usize::from(byte)]
    }

    pub(crate) fn case(&self) -> Case {
        match self.0.kind {
            Kind::Petscii(_, case) => case,
            _ => Case::Upper,
        }
    }

    fn table(&self, case: Case) -> &Table {
        if case == Case::Upper { &self.0.upper } else { &self.0.lower }
    }

    fn build(kind: Kind, own: BTreeMap<u8, char>, limit: u8) -> Self {
        let [upper, lower] = [Case::Upper, Case::Lower].map(|case| {
            let mut table = match kind {
                Kind::Tvc => symbol::table(tvc::glyph, tvc::control),
                Kind::Petscii(model, _) => symbol::table(
                    |byte| petscii::glyph(byte, case),
                    |byte| petscii::control(byte, model),
                ),
                Kind::Ansi(upper_half) => {
                    symbol::table(|byte| ansi::glyph(byte, upper_half), ansi::control)
                }
                Kind::Keyboard(_) => symbol::table(|_| None, |_| None),
            };
            own.iter().for_each(|(&byte, &c)| table[usize::from(byte)] = Symbol::Char(c));
            table
        });
        let table = if let Kind::Petscii(_, Case::Lower) = kind { &lower } else { &upper };
        // Of PETSCII's duplicates, send the code that the machine's keyboard makes.
        let typed = |&byte: &u8| !matches!(kind, Kind::Petscii(..)) || petscii::fold(byte) == byte;
        let codes = (0..=limit).filter(typed).chain(own.keys().copied().filter(|&b| b <= limit));
        let codes = codes.filter_map(|byte| match table[usize::from(byte)] {
            Symbol::Char(c) => Some((c, byte)),
            _ => None,
        });
        let codes = codes.collect();
        Self(Arc::new(Tables { kind, own, limit, capitals: false, upper, lower, codes }))
    }
}

impl Default for Charset {
    /// UTF-8.
    fn default() -> Self {
        Self::of(Kind::Ansi(UpperHalf::Utf8))
    }
}

impl PartialEq for Charset {
    fn eq(&self, other: &Self) -> bool {
        (self.0.kind, &self.0.own, self.0.limit) == (other.0.kind, &other.0.own, other.0.limit)
            && self.0.capitals == other.0.capitals
    }
}

impl fmt::Debug for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Charset").field(&self.name()).finish()
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Charset {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        Kind::all()
            .find(|kind| kind.names().iter().any(|name| same_name(name, text)))
            .map(Self::of)
            .ok_or_else(|| UnknownName::new("character set", text, Self::names()))
    }
}
