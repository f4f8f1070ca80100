use std::ffi::OsString;
use std::path::Path;

use anyhow::{Result, anyhow};

use super::output::say;
use crate::basic::{Hints, Keywords, Program, Source};
use crate::charset::text_file::Encoding;
use crate::store::Home;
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

/// The same for a subcommand without a port, to which a profile only names the BASIC.
#[derive(clap::Args)]
pub struct SourceArgs {
    /// The profile that says which BASIC this is [default: detected from the file]
    #[arg(short, long, value_name = "NAME|FILE.ron")]
    profile: Option<OsString>,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

impl SourceArgs {
    /// What messages are to call the file, and what it holds.
    pub fn open(&self, path: &Path, home: &Home) -> Result<(String, Source)> {
        let profile = self.profile.as_ref().map(|name| home.profiles().load_argument(name));
        let dialect = profile.transpose()?.and_then(|profile| profile.basic);
        let ReadingArgs { ref entry, encoding, keywords } = self.reading;
        let Opened { name, bytes, remarks, .. } = files::open(path, entry.as_deref())?;
        remarks.iter().for_each(say);
        let hints = Hints { dialect, encoding, keywords };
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
