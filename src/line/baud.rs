use std::fmt;
use std::str::FromStr;

use super::ParseError;

/// A rate in bits a second, exact to a hundredth because the 8551 has 109.92 and 134.58.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Baud(u32);

impl Baud {
    /// `None` unless the rate is between 1 and 12 000 000.
    pub fn new(rate: f64) -> Option<Self> {
        (1.0..=12e6).contains(&rate).then(|| Self((rate * 100.0).round() as u32))
    }

    pub(crate) const fn whole(rate: u32) -> Self {
        Self(rate * 100)
    }

    pub(super) const fn hundredths(rate: u32) -> Self {
        Self(rate)
    }

    /// The rate in bits a second.
    pub fn as_f64(self) -> f64 {
        f64::from(self.0) / 100.0
    }

    /// The nearest whole rate, which is what a PC's port can be asked for.
    pub const fn rounded(self) -> u32 {
        (self.0 + 50) / 100
    }

    pub(crate) const fn is_whole(self) -> bool {
        self.0.is_multiple_of(100)
    }

    /// Whether the two are one rate under two names, such as 110 and 109.92.
    pub(crate) fn matches(self, other: Self) -> bool {
        self.distance(other) < 0.005
    }

    /// The closest of `rates` by ratio.
    pub(crate) fn nearest(self, rates: &[Self]) -> Self {
        let closer = |a: &Self, b: &Self| self.distance(*a).total_cmp(&self.distance(*b));
        rates.iter().copied().min_by(closer).unwrap_or(self)
    }

    fn distance(self, other: Self) -> f64 {
        (self.as_f64() / other.as_f64()).ln().abs()
    }
}

impl fmt::Display for Baud {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_f64().fmt(f)
    }
}

impl FromStr for Baud {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        text.trim().parse().ok().and_then(Self::new).ok_or_else(|| {
            ParseError(format!("`{text}` is not a rate: give 1 to 12000000 baud, such as 1200"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_print_as_they_were_written() {
        for text in ["50", "109.92", "134.5", "115200"] {
            assert_eq!(text.parse::<Baud>().unwrap().to_string(), text);
        }
    }

    #[test]
    fn impossible_rates_are_refused() {
        for text in ["0", "-300", "fast", "NaN", "inf", "99999999999", ""] {
            assert!(text.parse::<Baud>().is_err(), "{text}");
        }
    }
}
