use std::path::Path;

use anyhow::{Result, anyhow};

use crate::basic::{Dialect, Hints, Keywords, Source};
use crate::charset::text_file::Encoding;
use crate::store::files;

/// The options that settle what a listing leaves ambiguous.
#[derive(clap::Args, Clone, Copy)]
pub struct ReadingArgs {
    /// The text's encoding: utf-8, utf-16le, utf-16be, windows-1250, latin-2, windows-1252 or cp852 [default: detected]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
    /// A Commodore listing's letter case: small (as petcat) or capitals [default: detected]
    #[arg(long, value_name = "CASE", value_parser = keywords)]
    pub keywords: Option<Keywords>,
}

impl ReadingArgs {
    pub fn open(self, path: &Path, dialect: Option<Dialect>) -> Result<Source> {
        let (name, Self { encoding, keywords }) = (path.display().to_string(), self);
        Source::open(&name, &files::read(path)?, Hints { dialect, encoding, keywords })
            .map_err(|why| anyhow!(why.about(&name)))
    }
}

fn keywords(text: &str) -> Result<Keywords, &'static str> {
    match text {
        "small" | "lower" | "petcat" => Ok(Keywords::Small),
        "capitals" | "upper" => Ok(Keywords::Capitals),
        _ => Err("give small or capitals"),
    }
}
