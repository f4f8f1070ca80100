use std::path::PathBuf;

use anyhow::Result;

use super::link_args::{LinkArgs, method_help};
use super::output::say;
use super::runner::Step;
use crate::job::Receiving;
use crate::protocol::Method;
use crate::store::Home;
use crate::store::files::Existing;

#[derive(clap::Args)]
pub struct Args {
    /// The file to save, or a folder in which ymodem, zmodem and kermit save files under the sender's names
    #[arg(value_name = "FILE|DIR")]
    file: PathBuf,
    #[arg(long, value_name = "METHOD", help = method_help())]
    method: Option<Method>,
    /// Replace the file if it exists; nothing in a folder is ever replaced
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    link: LinkArgs,
}

pub fn prepare(args: Args, home: &Home) -> Result<Step> {
    let setup = args.link.for_method(args.method).resolve_with_port(home)?;
    let existing = Existing::forced(args.force);
    let method = args.method.unwrap_or(setup.profile.method);
    let receiving = Receiving::prepare(&args.file, existing, method, &setup.profile)?;
    Ok(Step::new(setup, move |stations| {
        stations.run(&receiving, |received| {
            received.warnings().iter().for_each(say);
            Ok(received.to_string())
        })
    }))
}
