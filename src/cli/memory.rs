use std::path::PathBuf;

use anyhow::{Result, bail};

use super::error::Usage;
use super::link_args::LinkArgs;
use super::output::say;
use super::runner::Step;
use crate::agent::Capability;
use crate::job::{ReadingMemory, WritingMemory};
use crate::line::parse_number;
use crate::store::Home;
use crate::store::files::{self, Existing, Opened};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Save a range of the machine's memory in a file
    Read {
        /// The first address, such as 3072, 0xC00 or '$C00'
        #[arg(id = "FROM", value_parser = address)]
        from: u16,
        /// How many bytes
        #[arg(value_parser = length)]
        length: usize,
        /// Where to save the bytes, with no header
        file: PathBuf,
        /// Replace the file if it exists
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        link: LinkArgs,
    },
    /// Put a file's bytes into the machine's memory
    Write {
        /// The first address, such as 49152, 0xC000 or '$C000'
        #[arg(value_parser = address)]
        at: u16,
        /// The bytes, with no header, or - for standard input
        file: PathBuf,
        /// Take the bytes of this file inside a disk image or an archive
        #[arg(long, value_name = "NAME")]
        entry: Option<String>,
        /// Write even over the BASIC program or its variables
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        link: LinkArgs,
    },
}

pub fn prepare(command: Command, home: &Home) -> Result<Step> {
    let (Command::Read { link, .. } | Command::Write { link, .. }) = &command;
    let setup = link.clone().resolve_with_port(home)?;
    let target = setup.profile.require(Capability::Memory).map_err(Usage::of)?;
    match command {
        Command::Read { from, length, file, force, .. } => {
            let existing = Existing::forced(force);
            let reading = ReadingMemory { target, from, length, file, existing };
            reading.check().map_err(Usage::of)?;
            files::check_replaces_no_container(&reading.file)?;
            files::check_writable(&reading.file, existing)?;
            Ok(Step::of_job(setup, reading))
        }
        Command::Write { at, file, entry, force, .. } => {
            let Opened { name, bytes, remarks, .. } =
                Opened::any(&file.display().to_string(), files::read(&file)?, entry.as_deref())?;
            remarks.iter().for_each(say);
            if bytes.is_empty() {
                bail!("{name} is empty");
            }
            let writing = WritingMemory { target, at, bytes, is_forced: force };
            writing.check().map_err(Usage::of)?;
            Ok(Step::of_job(setup, writing))
        }
    }
}

fn address(text: &str) -> Result<u16, &'static str> {
    parse_number(text).ok_or("give 0 to 65535, or 0x0 to 0xFFFF")
}

fn length(text: &str) -> Result<usize, &'static str> {
    parse_number(text).filter(|length| (1..=0x10000).contains(length)).ok_or("give 1 to 65536")
}
