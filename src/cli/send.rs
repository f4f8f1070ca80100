use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::error::Usage;
use super::link_args::{LinkArgs, method_help};
use super::output::say;
use super::reading_args::ReadingArgs;
use super::runner::Step;
use super::watch;
use crate::job::{SendOptions, Sending};
use crate::protocol::Method;
use crate::store::{Home, files};

#[derive(clap::Args)]
pub struct Args {
    /// The file to send, or - for standard input; ymodem, zmodem and kermit take several files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[arg(long, value_name = "METHOD", help = method_help())]
    method: Option<Method>,
    /// Start the program when it has arrived
    #[arg(long)]
    run: bool,
    /// Read the program back and compare it
    #[arg(long)]
    verify: bool,
    /// Keep the port open, and send the file again whenever it is saved
    #[arg(long)]
    watch: bool,
    /// Send a text as it is, without reading it as a listing
    #[arg(long)]
    plain: bool,
    /// Send a program although it seems to be for another machine or BASIC
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    reading: ReadingArgs,
    #[command(flatten)]
    link: LinkArgs,
}

pub fn prepare(args: Args, home: &Home) -> Result<Step> {
    if args.watch && args.files.iter().any(|file| file == Path::new("-")) {
        bail!(Usage("--watch needs a file, because standard input is never saved".into()));
    }
    if args.files.len() > 1 && (args.watch || args.reading.entry.is_some()) {
        let flag = if args.watch { "--watch" } else { "--entry" };
        bail!(Usage(format!("{flag} takes one file, and {} were given", args.files.len())));
    }
    let setup = args.link.for_method(args.method).resolve_with_ports(home)?;
    let ReadingArgs { entry, encoding, keywords } = args.reading;
    let method =
        args.method.unwrap_or(if args.plain { Method::Text } else { setup.profile.method });
    let options = SendOptions {
        method,
        encoding,
        keywords,
        plain: args.plain,
        run: args.run,
        verify: args.verify,
        refuses_foreign: !args.force,
    };
    match &args.files[..] {
        [file] if args.watch => return watch::prepare(setup, file, entry, options),
        [_] => {}
        _ => options.check_several().map_err(Usage::of)?,
    }
    let open = |path: &PathBuf| {
        let file =
            options.open(&path.display().to_string(), files::read(path)?, entry.as_deref())?;
        Ok((file, files::modified(path)))
    };
    let sending = Sending::of_files(args.files.iter().map(open), &setup.profile, options)?;
    sending.remarks.iter().for_each(say);
    Ok(Step::of_job(setup, sending.before_closing()))
}
