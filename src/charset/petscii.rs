//! PETSCII. The glyphs follow R. Bettencourt's C64IPRI.TXT and C64IALT.TXT, except that $FF is
//! the ROM's: a copy of $DE.

use super::symbol::{Attribute, Case, Colour, Control, Direction};

/// The glyphs of $A0 to $DF. Every other shifted code repeats one of them.
const SHIFTED_UPPER: &str = "\u{a0}▌▄▔▁▏▒▕🮏◤🮇├▗└┐▂┌┴┬┤▎▍🮈🮂🮃▃🭿▖▝┘▘▚\
                             ─♠🭲🭸🭷🭶🭺🭱🭴╮╰╯🭼╲╱🭽🭾•🭻♥🭰╭╳○♣🭵♦┼🮌│π◥";
const SHIFTED_LOWER: &str = "\u{a0}▌▄▔▁▏▒▕🮏🮙🮇├▗└┐▂┌┴┬┤▎▍🮈🮂🮃▃✓▖▝┘▘▚\
                             ─ABCDEFGHIJKLMNOPQRSTUVWXYZ┼🮌│🮖🮘";

/// The control codes that choose a colour, in the order of the machines' colour numbers.
pub(crate) const COLOUR_CODES: [u8; 16] = [
    0x90, 0x05, 0x1C, 0x9F, 0x9C, 0x1E, 0x1F, 0x9E, 0x81, 0x95, 0x96, 0x97, 0x98, 0x99, 0x9A, 0x9B,
];

/// The codes of F1 to F8.
pub(crate) const FUNCTION_KEYS: [u8; 8] = [0x85, 0x89, 0x86, 0x8A, 0x87, 0x8B, 0x88, 0x8C];

/// A Commodore's variant of PETSCII. All have the same glyphs, but not the same colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub(crate) enum Model {
    Plus4,
    C64,
}

/// What this folder must know of a model. The rest is in `crate::machine`.
struct Spec {
    /// The names of its set with capitals and graphics, and of that with small letters.
    set_names: [&'static [&'static str]; 2],
    /// In sRGB, by colour number.
    palette: [u32; 16],
    /// Bits 6 to 4 of a byte of colour memory are its brightness.
    has_brightness: bool,
    can_flash: bool,
    /// What listings call the control codes that differ between models. The first name is petcat's.
    code_names: &'static [(u8, &'static str)],
}

const C64: Spec = Spec {
    set_names: [&["c64", "c64-upper", "petscii", "petscii-upper"], &["c64-lower", "petscii-lower"]],
    palette: [
        0x000000, 0xFFFFFF, 0xB83A32, 0x70D8D8, 0xA848C0, 0x50B848, 0x4038C0, 0xF0E868, 0xD07828,
        0x805020, 0xF08078, 0x585858, 0x909090, 0xA8F898, 0x8880F8, 0xC0C0C0,
    ],
    has_brightness: false,
    can_flash: false,
    code_names: &[
        (0x1F, "blu blue bl"),
        (0x8C, "f8"),
        (0x96, "lred lightred ltred pink lr lrd"),
        (0x97, "gry1 grey1 darkgrey dkgrey g1 gr1"),
        (0x98, "gry2 grey2 grey mediumgrey medgrey g2 gr2"),
        (0x99, "lgrn lightgreen ltgreen lg lgr"),
        (0x9A, "lblu lightblue ltblue lb lbl"),
        (0x9B, "gry3 grey3 lightgrey ltgrey g3 gr3"),
    ],
};

const PLUS4: Spec = Spec {
    set_names: [&["plus4", "plus4-upper", "petscii-plus4"], &["plus4-lower"]],
    palette: [
        0x000000, 0xFFFFFF, 0xB83A32, 0x48B8B8, 0xB050D0, 0x38A030, 0x5850E0, 0xE0E850, 0xD07828,
        0x805020, 0x98C828, 0xE868A8, 0x40C090, 0x78A8F8, 0x4020B8, 0x88E060,
    ],
    has_brightness: true,
    can_flash: true,
    code_names: &[
        (0x1F, "dblu blue"),
        (0x82, "flon flashon"),
        (0x84, "flof flashoff"),
        (0x8C, "help f8"),
        (0x96, "lred yellowgreen"),
        (0x97, "pink"),
        (0x98, "blgn bluegreen"),
        (0x99, "lblu lightblue ltblue"),
        (0x9A, "blu darkblue"),
        (0x9B, "lgrn lightgreen ltgreen"),
    ],
};

impl Model {
    const fn spec(self) -> &'static Spec {
        match self {
            Self::C64 => &C64,
            Self::Plus4 => &PLUS4,
        }
    }

    pub(super) const fn set_names(self, case: Case) -> &'static [&'static str] {
        self.spec().set_names[case as usize]
    }

    pub const fn can_flash(self) -> bool {
        self.spec().can_flash
    }

    pub const fn code_names(self) -> &'static [(u8, &'static str)] {
        self.spec().code_names
    }

    /// Colour number `index`, approximated in sRGB.
    pub fn colour(self, index: u8) -> Colour {
        let [_, red, green, blue] = self.spec().palette[usize::from(index & 15)].to_be_bytes();
        Colour::Rgb(red, green, blue)
    }

    /// The colour that a byte of colour memory gives. On a Plus/4, bits 6 to 4 are its brightness.
    pub fn shade(self, byte: u8) -> Colour {
        const BRIGHTNESS: [i32; 8] = [44, 58, 70, 88, 128, 156, 192, 255];
        match self.colour(byte) {
            Colour::Rgb(red, green, blue) if self.spec().has_brightness && byte & 15 != 0 => {
                let own = (3 * i32::from(red) + 6 * i32::from(green) + i32::from(blue)) / 10;
                let shift = BRIGHTNESS[usize::from(byte >> 4 & 7)] - own;
                let [red, green, blue] =
                    [red, green, blue].map(|part| (i32::from(part) + shift).clamp(0, 255) as u8);
                Colour::Rgb(red, green, blue)
            }
            colour => colour,
        }
    }

    /// The byte of colour memory that comes nearest to `colour`.
    pub fn nearest_shade(self, colour: Colour) -> u8 {
        let parts = |colour: Colour| colour.rgb().unwrap_or_default();
        let distance = |byte: &u8| -> u32 {
            let pairs = parts(self.shade(*byte)).into_iter().zip(parts(colour));
            pairs.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
        };
        (0..0x80).min_by_key(distance).unwrap_or(0)
    }
}

/// The character that a byte of screen memory shows, whether reversed or not.
pub(crate) const fn of_screen_code(code: u8) -> u8 {
    code & 0x1F | [0x40, 0x20, 0xC0, 0xA0][(code >> 5 & 3) as usize]
}

/// The byte of screen memory that shows the character `byte`.
pub(crate) fn screen_code(byte: u8) -> u8 {
    (0..0x80).find(|&code| fold(of_screen_code(code)) == fold(byte)).unwrap_or(b'?')
}

/// The code that the screen editor stores when `byte` is typed.
pub(crate) const fn fold(byte: u8) -> u8 {
    match byte {
        0x7E | 0xDE => 0xFF,
        0x60..=0x7F => byte + 0x60,
        0xE0..=0xFE => byte - 0x40,
        _ => byte,
    }
}

/// What `byte` looks like, unless it is a control code.
pub(crate) fn glyph(byte: u8, case: Case) -> Option<char> {
    let shifted = if case == Case::Upper { SHIFTED_UPPER } else { SHIFTED_LOWER };
    match fold(byte) {
        0x00..=0x1F | 0x80..=0x9F => None,
        0x5C => Some('£'),
        0x5E => Some('↑'),
        0x5F => Some('←'),
        0x41..=0x5A if case == Case::Lower => Some(char::from(byte.to_ascii_lowercase())),
        0x20..=0x7F => Some(char::from(byte)),
        0xFF => shifted.chars().nth(0xDE - 0xA0),
        code => shifted.chars().nth(usize::from(code - 0xA0)),
    }
}

pub(super) fn control(byte: u8, model: Model) -> Option<Control> {
    if let Some(index) = COLOUR_CODES.iter().position(|&code| code == byte) {
        return Some(Control::Foreground(model.colour(index as u8)));
    }
    Some(match byte {
        0x0A | 0x0D | 0x8D => Control::NewLine,
        0x0E => Control::Case(Case::Lower),
        0x8E => Control::Case(Case::Upper),
        0x11 => Control::Step(Direction::Down),
        0x91 => Control::Step(Direction::Up),
        0x1D => Control::Step(Direction::Right),
        0x9D => Control::Step(Direction::Left),
        0x12 | 0x92 => Control::Attribute(Attribute::Reverse, byte == 0x12),
        0x82 | 0x84 if model.can_flash() => Control::Attribute(Attribute::Blink, byte == 0x82),
        0x13 => Control::MoveTo { row: 0, column: 0 },
        0x93 => Control::Clear,
        0x14 => Control::Rubout,
        0x94 => Control::Insert(1),
        0x08 | 0x09 => Control::Nothing,
        _ => return None,
    })
}
