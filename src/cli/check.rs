use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Result, bail};

use super::output::{print, say};
use super::reading_args::{ReadingArgs, size_and_basic};
use crate::basic::Severity;
use crate::store::Home;

#[derive(clap::Args)]
pub struct Args {
    /// A listing, a program, a disk image or an archive
    file: PathBuf,
    /// The profile that says which BASIC this is [default: detected from the file]
    #[arg(short, long, value_name = "NAME|FILE.ron")]
    profile: Option<OsString>,
    #[command(flatten)]
    reading: ReadingArgs,
}

pub fn run(args: Args, home: &Home) -> Result<()> {
    let dialect = args
        .profile
        .map(|name| home.profiles().load_argument(&name))
        .transpose()?
        .and_then(|profile| profile.basic);
    let (name, source) = args.reading.open(&args.file, dialect)?;
    let mut diagnostics = source.diagnostics();
    diagnostics.extend(source.emptiness());
    diagnostics.iter().try_for_each(|found| print(found.about(&name)))?;
    let count = |severity, what: &str| match diagnostics
        .iter()
        .filter(|found| found.severity() == severity)
        .count()
    {
        0 => None,
        1 => Some(format!("1 {what}")),
        count => Some(format!("{count} {what}s")),
    };
    if let Some(errors) = count(Severity::Error, "error") {
        bail!("{name} cannot be sent: {errors}");
    }
    let verdict = match (count(Severity::Warning, "warning"), count(Severity::Note, "note")) {
        (Some(warnings), Some(notes)) => format!("{warnings} and {notes}"),
        (warnings, notes) => warnings.or(notes).unwrap_or_else(|| "nothing to report".into()),
    };
    say(match source.program() {
        Some(program) => format!("{name}: {}; {verdict}", size_and_basic(&program, &source)),
        None => format!(
            "{name}: {verdict} in its numbers and jumps; for the other checks, name the machine with -p"
        ),
    });
    Ok(())
}
