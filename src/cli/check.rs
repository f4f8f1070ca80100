use std::path::PathBuf;

use anyhow::{Result, bail};

use super::output::{counted, print, say};
use super::reading_args::{SourceArgs, size_and_basic};
use crate::basic::Severity;
use crate::store::Home;

#[derive(clap::Args)]
pub struct Args {
    /// A listing, a program, a disk image or an archive
    file: PathBuf,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: Args, home: &Home) -> Result<()> {
    let (name, source) = args.source.open(&args.file, home)?;
    let mut diagnostics = source.diagnostics();
    diagnostics.extend(source.empty_warning());
    diagnostics.iter().try_for_each(|found| print(found.about(&name)))?;
    let count = |severity, what| {
        let count = diagnostics.iter().filter(|found| found.severity() == severity).count();
        (count > 0).then(|| counted(count, what))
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
