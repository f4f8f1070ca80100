//! The RON files that people edit: versions, and errors that point at the mistake.

use anyhow::{Result, anyhow, bail};
use ron::extensions::Extensions;
use serde::de::DeserializeOwned;

use crate::charset::closest;

/// The format version that this release writes, and the newest that it reads.
pub const VERSION: u32 = 1;

pub fn options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

/// Reads `text`, which came from `origin`.
pub fn parse<T: DeserializeOwned>(text: &str, origin: &str) -> Result<T> {
    refuse_newer(text, origin)?;
    if text.trim().is_empty() {
        bail!("{origin}: the file is empty");
    } else if version_of(text) == Some(0) {
        bail!("{origin}: there is no format version 0; write `version: {VERSION}`");
    }
    options().from_str(text).map_err(|error: ron::error::SpannedError| {
        let ron::error::Position { line, col } = error.span.start;
        anyhow!("{origin}:{line}:{col}: {}", describe(&error.code))
    })
}

pub fn refuse_newer(text: &str, origin: &str) -> Result<()> {
    match version_of(text) {
        Some(version) if version > VERSION => bail!(
            "{origin} has format version {version}, which is newer than this vonal reads \
             ({VERSION}). It was left untouched; update vonal to use it"
        ),
        _ => Ok(()),
    }
}

/// The version that `text` states, whatever else it holds.
fn version_of(text: &str) -> Option<u32> {
    let ron::Value::Map(fields) = options().from_str(text).ok()? else { return None };
    fields.get(&ron::Value::String("version".into()))?.clone().into_rust().ok()
}

fn describe(error: &ron::Error) -> String {
    let (what, found, expected) = match error {
        ron::Error::NoSuchStructField { expected, found, .. } => ("field", found, expected),
        ron::Error::NoSuchEnumVariant { expected, found, .. } => ("value", found, expected),
        other => return other.to_string(),
    };
    match closest(found, expected.iter().copied()) {
        Some(meant) => format!("unknown {what} `{found}`; did you mean `{meant}`?"),
        None => format!("unknown {what} `{found}`; expected one of {}", expected.join(", ")),
    }
}
