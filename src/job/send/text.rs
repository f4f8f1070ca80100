//! A text or a listing as the paced lines that a machine is sent.

use anyhow::{Result, anyhow, bail};

use super::{Remark, SendError, remarks};
use crate::basic::{Content, Hints, Keywords, Source};
use crate::charset::Substitute;
use crate::profile::Profile;
use crate::wire::{Burst, LineName, Pace};

pub type Lines = (Vec<Burst>, Vec<Remark>);

pub fn of_source(name: &str, source: &Source, profile: &Profile) -> Result<Lines> {
    let (text, listing) = match &source.content {
        Content::Text(text, listing) => (text, listing),
        Content::Program(program) => {
            if let Some(flaw) = program.flaws().into_iter().next() {
                bail!(SendError::DamagedAsText { name: name.into(), flaw });
            }
            let keywords =
                if profile.basic.is_some() { Keywords::Small } else { Keywords::Capitals };
            let hints =
                Hints { dialect: source.dialect, keywords: Some(keywords), ..Hints::default() };
            return of_source(name, &Source::of_text(program.list(keywords), hints), profile);
        }
    };
    let is_bas = name.to_lowercase().ends_with(".bas");
    let rows = || text.lines().filter(|line| !line.trim().is_empty()).count();
    let is_listing = listing.line_count() > 0
        && (is_bas || listing.has_labels() || listing.line_count() * 2 >= rows());
    let is_native =
        source.dialect.is_some_and(|dialect| profile.full_charset().is_native(dialect.family()));
    if is_listing && is_native {
        let remarks = remarks(name, &source.diagnostics()).map_err(|error| match error {
            SendError::Listing { errors, .. } => SendError::Listing { errors, may_go_plain: true },
            other => other,
        })?;
        let typed = listing.keystrokes().map_err(|why| anyhow!(why.about(name)))?.into_iter();
        let lines = typed.map(|(row, keys)| paced(row, [&keys, profile.newline.bytes()].concat()));
        return Ok((lines.collect(), remarks));
    }
    let is_outlined = is_listing && source.dialect.is_none() && is_bas;
    let said = if is_outlined { source.diagnostics() } else { source.notes().to_vec() };
    Ok(of_prose(text.clone(), profile, remarks(name, &said)?))
}

pub fn of_prose(mut text: String, profile: &Profile, mut remarks: Vec<Remark>) -> Lines {
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
    let (lines, substitutes) = encode(&text, profile);
    remarks.extend(substitutes.map(Remark::Substitutes));
    (lines, remarks)
}

pub fn encode(text: &str, profile: &Profile) -> (Vec<Burst>, Option<String>) {
    let mut substitutes = Vec::new();
    let lines = profile.encode_lines(text).enumerate().map(|(row, line)| {
        line.substitutes.into_iter().for_each(|one| one.note_in(&mut substitutes));
        paced(row, line.bytes)
    });
    (lines.collect(), Substitute::summary(&substitutes, &profile.full_charset()))
}

fn paced(row: usize, bytes: Vec<u8>) -> Burst {
    let digits = bytes.trim_ascii_start().iter().take_while(|byte| byte.is_ascii_digit());
    let number = digits.map(|&digit| char::from(digit)).collect();
    Burst { bytes, pace: Pace::Line(LineName { row, number }) }
}
