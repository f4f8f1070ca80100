use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use super::error::Usage;
use super::output::{print, print_file, say};
use super::reading_args::{ReadingArgs, size_and_basic};
use crate::basic::{Content, Dialect, Form, Hints, Source};
use crate::job::remarks;
use crate::store::Home;
use crate::store::files::{self, Existing};

#[derive(clap::Args)]
pub struct Args {
    /// A listing, a .prg, a .cas, a SAVE#6 stream, a LIST capture, a disk image or an archive; - is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// A .prg, a .cas, a .bin (the SAVE#6 stream), or else a listing; - prints the listing
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// The profile that says which BASIC this is [default: detected from the file]
    #[arg(short, long, value_name = "NAME|FILE.ron")]
    profile: Option<OsString>,
    /// Replace OUT if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    reading: ReadingArgs,
}

pub fn run(args: Args, home: &Home) -> Result<()> {
    files::check_no_container(&args.output)?;
    let form = Form::of(&args.output.to_string_lossy());
    let dialect = args
        .profile
        .map(|name| home.profiles().load_argument(&name))
        .transpose()?
        .and_then(|profile| profile.basic);
    let (name, mut source) = args.reading.open(&args.input, dialect)?;
    let mut said = source.notes().to_vec();
    if let (None, Form::Cas) = (source.dialect, form) {
        say(format_args!("{name}: note: taken as {}; -p tvc22 names the other", Dialect::Tvc12));
        source = Source::of_text(
            source.text(),
            Hints { dialect: Some(Dialect::Tvc12), ..Hints::default() },
        );
    }
    match &source.content {
        Content::Text(_, listing) => said.extend_from_slice(listing.diagnostics()),
        Content::Program(_) if form != Form::Listing => said = source.diagnostics_as_program(),
        Content::Program(_) => {}
    }
    said.extend(source.emptiness());
    let remarks = remarks(&name, &said)?;
    let program = source.program().ok_or_else(|| {
        Usage(format!(
            "{name} does not show which machine it is for; give -p tvc, -p tvc22, -p plus4 or -p c64"
        ))
    })?;
    remarks.iter().for_each(say);
    let bytes = form
        .write(&program, args.reading.keywords.unwrap_or_default())
        .map_err(|why| anyhow!("{name}: {why}"))?;
    if args.output == Path::new("-") {
        return print_file(&bytes);
    }
    files::write(&args.output, &bytes, Existing::forced(args.force))?;
    let is_inside = name != args.input.to_string_lossy();
    let origin = if is_inside { format!(", from {name}") } else { String::new() };
    print(format_args!(
        "Wrote {}: {}{origin}",
        args.output.display(),
        size_and_basic(&program, &source)
    ))
}
