//! Listings that come with the program, so that there is something to send.

use std::collections::HashSet;

use strum::VariantArray;

use super::Dialect;
pub use super::dialect::Sample;

/// Those that run in `dialect`, or all of them.
pub fn samples(dialect: Option<Dialect>) -> impl Iterator<Item = &'static Sample> {
    let dialects = Dialect::VARIANTS.iter().filter(move |&&one| dialect.is_none_or(|d| d == one));
    let mut names = HashSet::new();
    dialects.flat_map(|one| one.spec().samples).filter(move |sample| names.insert(sample.name))
}
