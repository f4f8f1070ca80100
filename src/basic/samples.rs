//! Listings that come with the program, so that there is something to send.

use super::Dialect;

pub struct Sample {
    pub name: &'static str,
    pub text: &'static str,
    dialects: &'static [Dialect],
}

macro_rules! sample {
    ($name:literal, $dialects:expr) => {
        Sample {
            name: $name,
            text: include_str!(concat!("../../samples/", $name)),
            dialects: $dialects,
        }
    };
}

const TVC: &[Dialect] = &[Dialect::Tvc12, Dialect::Tvc22];

static SAMPLES: [Sample; 6] = [
    sample!("primes.bas", &[Dialect::Tvc12, Dialect::Tvc22, Dialect::C64, Dialect::Plus4]),
    sample!("tvc-szia.bas", TVC),
    sample!("tvc-kitalalo.bas", TVC),
    sample!("commodore-colours.bas", &[Dialect::C64, Dialect::Plus4]),
    sample!("commodore-guess.bas", &[Dialect::C64, Dialect::Plus4]),
    sample!("plus4-circles.bas", &[Dialect::Plus4]),
];

/// Those that run in `dialect`, or all of them.
pub fn samples(dialect: Option<Dialect>) -> impl Iterator<Item = &'static Sample> {
    SAMPLES
        .iter()
        .filter(move |sample| dialect.is_none_or(|dialect| sample.dialects.contains(&dialect)))
}
