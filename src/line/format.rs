use std::fmt;
use std::str::FromStr;

use super::ParseError;

/// What follows the data bits of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// No parity bit.
    None,
    /// A bit that makes the number of ones odd.
    Odd,
    /// A bit that makes the number of ones even.
    Even,
    /// A bit that is always 1.
    Mark,
    /// A bit that is always 0.
    Space,
}

impl Parity {
    pub(crate) const ALL: [Self; 5] = [Self::None, Self::Odd, Self::Even, Self::Mark, Self::Space];

    /// The parity bit that goes with `data`, if there is one.
    pub const fn bit(self, data: u8) -> Option<bool> {
        let odd = data.count_ones() % 2 == 1;
        match self {
            Self::None => None,
            Self::Odd => Some(!odd),
            Self::Even => Some(odd),
            Self::Mark => Some(true),
            Self::Space => Some(false),
        }
    }

    const fn letter(self) -> char {
        match self {
            Self::None => 'N',
            Self::Odd => 'O',
            Self::Even => 'E',
            Self::Mark => 'M',
            Self::Space => 'S',
        }
    }
}

/// How long the line rests after a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopBits {
    /// One bit.
    One,
    /// One and a half bits.
    OneAndHalf,
    /// Two bits.
    Two,
}

impl StopBits {
    pub(crate) const ALL: [Self; 3] = [Self::One, Self::OneAndHalf, Self::Two];

    /// The length in bits.
    pub const fn bits(self) -> f64 {
        match self {
            Self::One => 1.0,
            Self::OneAndHalf => 1.5,
            Self::Two => 2.0,
        }
    }
}

/// Data bits, parity and stop bits, written like `8N2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    /// Always 5 to 8.
    pub(crate) data_bits: u8,
    pub(crate) parity: Parity,
    pub(crate) stop_bits: StopBits,
}

impl Format {
    pub(crate) const EIGHT_N_1: Self =
        Self { data_bits: 8, parity: Parity::None, stop_bits: StopBits::One };

    /// `None` unless there are 5 to 8 data bits.
    pub fn new(data_bits: u8, parity: Parity, stop_bits: StopBits) -> Option<Self> {
        (5..=8).contains(&data_bits).then_some(Self { data_bits, parity, stop_bits })
    }

    /// The number of data bits, 5 to 8.
    pub const fn data_bits(self) -> u8 {
        self.data_bits
    }

    /// The parity.
    pub const fn parity(self) -> Parity {
        self.parity
    }

    /// The stop bits.
    pub const fn stop_bits(self) -> StopBits {
        self.stop_bits
    }

    /// The length of a frame in bits, the start bit included.
    pub fn frame_bits(self) -> f64 {
        let parity = u8::from(self.parity != Parity::None);
        f64::from(1 + self.data_bits + parity) + self.stop_bits.bits()
    }

    /// The bits of a byte that a frame carries.
    pub(crate) const fn mask(self) -> u8 {
        u8::MAX >> (8 - self.data_bits)
    }

    /// `byte` with a mark parity bit on top, where there is room. Any port can send that.
    pub(crate) const fn with_mark(self, byte: u8) -> u8 {
        if matches!(self.parity, Parity::Mark) { byte | self.mask().wrapping_add(1) } else { byte }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.data_bits, self.parity.letter(), self.stop_bits.bits())
    }
}

impl FromStr for Format {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let parse = || {
            let mut chars = text.chars().filter(|c| !" -,/".contains(*c));
            let data_bits = chars.next()?.to_digit(10)? as u8;
            let letter = chars.next()?.to_ascii_uppercase();
            let parity = Parity::ALL.into_iter().find(|p| p.letter() == letter)?;
            let stop: String = chars.collect();
            let stop_bits = StopBits::ALL.into_iter().find(|s| s.bits().to_string() == stop)?;
            Self::new(data_bits, parity, stop_bits)
        };
        parse().ok_or_else(|| {
            ParseError(format!(
                "`{text}` is not a format: give 5 to 8 data bits, parity N, O, E, M or S, \
                 and 1, 1.5 or 2 stop bits, such as 8N2"
            ))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_count_start_parity_and_stop_bits() {
        for (text, bits) in [("8N1", 10.0), ("8n2", 11.0), ("7-E-1", 10.0), ("5N1.5", 7.5)] {
            assert_eq!(text.parse::<Format>().unwrap().frame_bits(), bits, "{text}");
        }
    }

    #[test]
    fn impossible_formats_are_refused() {
        for text in ["9N1", "4N1", "8X1", "8N3", "8N", "", "8N11", "ő"] {
            assert!(text.parse::<Format>().is_err(), "{text}");
        }
    }
}
