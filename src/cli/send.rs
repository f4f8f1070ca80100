use std::path::{Path, PathBuf};

use anyhow::Result;

use super::error::{Usage, bail_usage};
use super::link_args::{LinkArgs, method_help};
use super::output::say;
use super::reading_args::ReadingArgs;
use super::runner::Step;
use super::watch::{self, Watched};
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
        bail_usage!("--watch needs a file, because standard input is never saved");
    }
    if args.files.len() > 1 && (args.watch || args.reading.entry.is_some()) {
        let flag = if args.watch { "--watch" } else { "--entry" };
        bail_usage!("{flag} takes one file, and {} were given", args.files.len());
    }
    let setup = args.link.for_method(args.method).resolve_with_ports(home)?;
    let Args { plain, run, verify, reading: ReadingArgs { entry, encoding, keywords }, .. } = args;
    let method = args.method.unwrap_or(if plain { Method::Text } else { setup.profile.method });
    let refuses_foreign = !args.force;
    let options = SendOptions { method, encoding, keywords, plain, run, verify, refuses_foreign };
    match &args.files[..] {
        [path] if args.watch => {
            return watch::prepare(setup, Watched { path: path.clone(), entry, options });
        }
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
