//! The built-in character sets, and their names.

use strum::VariantArray;

use super::ansi::UpperHalf;
use super::keyboard::Layout;
use super::petscii::Model;
use super::symbol::Case;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Tvc,
    Petscii(Model, Case),
    /// ASCII with ANSI escapes, and this upper half.
    Ansi(UpperHalf),
    /// Scan codes, of which a character takes several.
    Keyboard(Layout),
}

impl Kind {
    /// In the order in which they are offered: the machines' sets come before the PC's code pages.
    pub fn all() -> impl Iterator<Item = Self> {
        let ansi = UpperHalf::VARIANTS.iter().copied().map(Self::Ansi);
        let cases = |&model| [Case::Upper, Case::Lower].map(|case| Self::Petscii(model, case));
        let machines = [Self::Tvc].into_iter().chain(Model::VARIANTS.iter().flat_map(cases));
        let keyboards = Layout::VARIANTS.iter().copied().map(Self::Keyboard);
        ansi.clone().take(2).chain(machines).chain(ansi.skip(2)).chain(keyboards)
    }

    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    /// Its name, and then the others that are understood.
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::Tvc => &["tvc"],
            Self::Petscii(model, case) => model.set_names(case),
            Self::Ansi(UpperHalf::Utf8) => &["utf-8"],
            Self::Ansi(UpperHalf::None) => &["ascii"],
            Self::Ansi(UpperHalf::Latin1) => &["latin-1", "iso-8859-1"],
            Self::Ansi(UpperHalf::Latin2) => &["latin-2", "iso-8859-2"],
            Self::Ansi(UpperHalf::Cp437) => &["cp437"],
            Self::Ansi(UpperHalf::Cp852) => &["cp852"],
            Self::Keyboard(Layout::Us) => &["at-us"],
            Self::Keyboard(Layout::Hungarian) => &["at-hu"],
        }
    }
}
