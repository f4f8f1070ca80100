use std::path::PathBuf;

use anyhow::{Result, anyhow};

use super::error::Interrupted;
use super::link_args::LinkArgs;
use super::runner::Step;
use crate::agent::Command;
use crate::job;
use crate::store::Home;

#[derive(clap::Args)]
pub struct Args {
    /// The folder, disk image or archive that holds the programs
    dir: PathBuf,
    #[command(flatten)]
    link: LinkArgs,
}

pub fn prepare(args: Args, home: &Home) -> Result<Step> {
    let setup = args.link.resolve_with_ports(home)?;
    let server = job::server(&args.dir, &setup.profile)?;
    Ok(Step::new(setup, move |stations| {
        stations.begin(|| Some(Command::Serve(Some(server.clone()))))?;
        let stopped = |_, _: &_| Err(anyhow!("the server has stopped").context(Interrupted));
        stations.finish(|| Command::Serve(None), stopped)
    }))
}
