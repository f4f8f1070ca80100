use std::path::Path;

use anyhow::{Result, anyhow};

use super::output::say;
use crate::basic::{Dialect, Hints, Keywords, Program, Source};
use crate::charset::text_file::Encoding;
use crate::store::files::{self, Opened};

/// The options that settle what a file leaves ambiguous.
#[derive(clap::Args)]
pub struct ReadingArgs {
    /// The file to take from a disk image or an archive; * and ? are wildcards [default: its only program, or a disk's first]
    #[arg(long, value_name = "NAME")]
    pub entry: Option<String>,
    /// The text's encoding: utf-8, utf-16le, utf-16be, windows-1250, latin-2, windows-1252 or cp852 [default: detected]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
    /// How a Commodore listing writes its keywords: small (as petcat does) or capitals [default: detected]
    #[arg(long, value_name = "CASE", value_parser = keywords)]
    pub keywords: Option<Keywords>,
}

impl ReadingArgs {
    /// What messages are to call the file, and what it holds.
    pub fn open(&self, path: &Path, dialect: Option<Dialect>) -> Result<(String, Source)> {
        let Opened { name, bytes, remarks, .. } = files::open(path, self.entry.as_deref())?;
        remarks.iter().for_each(say);
        let hints = Hints { dialect, encoding: self.encoding, keywords: self.keywords };
        let source = Source::open(&name, &bytes, hints).map_err(|why| anyhow!(why.about(&name)))?;
        Ok((name, source))
    }
}

/// How long the `program` of `source` is, and what it is for.
pub fn size_and_basic(program: &Program, source: &Source) -> String {
    let size = program.image().len();
    match source.other_target() {
        Some(target) => format!("{size} bytes, probably for {target}"),
        None => format!("{size} bytes of {}", program.dialect()),
    }
}

fn keywords(text: &str) -> Result<Keywords, &'static str> {
    match text {
        "small" | "lower" | "petcat" => Ok(Keywords::Small),
        "capitals" | "upper" => Ok(Keywords::Capitals),
        _ => Err("give small or capitals"),
    }
}
