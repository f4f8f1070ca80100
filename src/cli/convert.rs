use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use super::error::bail_usage;
use super::output::{print, print_file, say};
use super::reading_args::{SourceArgs, size_and_basic};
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
    /// Replace OUT if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: Args, home: &Home) -> Result<()> {
    files::check_no_container(&args.output)?;
    let form = Form::of(&args.output.to_string_lossy());
    let (name, mut source) = args.source.open(&args.input, home)?;
    let mut said = source.notes().to_vec();
    if let (None, Some(dialect)) = (source.dialect, form.usual_dialect()) {
        let others = Dialect::flags(form.dialects().filter(|&other| other != dialect));
        say(format_args!("{name}: note: taken as {dialect}; {others} names the other"));
        let hints = Hints { dialect: Some(dialect), ..Hints::default() };
        source = Source::of_text(source.text(), hints);
    }
    match &source.content {
        Content::Text(_, listing) => said.extend_from_slice(listing.diagnostics()),
        Content::Program(_) if form != Form::Listing => said = source.diagnostics_as_program(),
        Content::Program(_) => {}
    }
    said.extend(source.empty_warning());
    let remarks = remarks(&name, &said)?;
    let Some(program) = source.program() else {
        let flags = Dialect::flags(form.dialects());
        bail_usage!("{name} does not show which machine it is for; give {flags}");
    };
    remarks.iter().for_each(say);
    let keywords = args.source.reading.keywords.unwrap_or_default();
    let bytes = form.write(&program, keywords).map_err(|why| anyhow!("{name}: {why}"))?;
    if args.output == Path::new("-") {
        return print_file(&bytes);
    }
    files::write(&args.output, &bytes, Existing::forced(args.force))?;
    let is_inside = name != args.input.to_string_lossy();
    let origin = if is_inside { format!(", from {name}") } else { String::new() };
    let (output, size) = (args.output.display(), size_and_basic(&program, &source));
    print(format_args!("Wrote {output}: {size}{origin}"))
}
