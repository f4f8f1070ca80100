use std::path::PathBuf;

use anyhow::Result;

use super::drive::drive;
use super::link_args::LinkArgs;
use super::output::{print, warn};
use crate::charset::text_file::Encoding;
use crate::link::{SendOptions, Sending};
use crate::store::{Home, files};
use crate::transfer::Method;

#[derive(clap::Args)]
pub struct Args {
    /// The file, or - for standard input
    file: PathBuf,
    /// text or raw [default: the profile's]
    #[arg(long, value_name = "M")]
    method: Option<Method>,
    /// The text file's encoding, where it cannot be told
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    #[command(flatten)]
    link: LinkArgs,
}

pub fn run(args: Args, home: &Home) -> Result<()> {
    let setup = args.link.resolve_with_port(home)?;
    let options = SendOptions {
        method: args.method.unwrap_or(setup.profile.method),
        encoding: args.encoding,
    };
    let name = args.file.display().to_string();
    let sending = Sending::prepare(&name, files::read(&args.file)?, &setup.profile, options)?;
    sending.warnings.iter().for_each(warn);
    drive(&setup, || sending.job(), |outcome| print(sending.conclude(outcome)?))
}
