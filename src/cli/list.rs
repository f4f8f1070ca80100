use std::path::PathBuf;

use anyhow::{Context, Result};

use super::output::{counted, print, say};
use crate::store::files;

#[derive(clap::Args)]
pub struct Args {
    /// A .d64, .d71, .d81, .t64, .p00, .dsk or .zip; - is standard input
    file: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    let name = args.file.display().to_string();
    let container = files::container_in(&name, &files::read(&args.file)?)?
        .with_context(|| format!("{name} is no disk image or archive, so it has no directory"))?;
    let entries = container.entries();
    let programs = entries.iter().filter(|entry| entry.is_program).count();
    let label = container.label().map(|label| format!(" \"{label}\"")).unwrap_or_default();
    let (files, programs) = (counted(entries.len(), "file"), counted(programs, "program"));
    print(format_args!("{name}: {}{label} with {files}, {programs}", container.kind()))?;
    for entry in entries {
        let role = if entry.is_program { "program" } else { "" };
        print(format_args!("{:>8}  {:4} {role:7}  {}", entry.size, entry.kind, entry.name))?;
    }
    files::damage(&name, &container).iter().for_each(say);
    Ok(())
}
