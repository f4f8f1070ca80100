use anyhow::Result;

use super::error::Usage;
use super::link_args::LinkArgs;
use super::runner::Step;
use crate::job::Stopping;
use crate::store::Home;

pub fn prepare(link: LinkArgs, home: &Home) -> Result<Step> {
    let setup = link.resolve_with_ports(home)?;
    let stopping = Stopping::prepare(&setup.profile).map_err(Usage::of)?;
    Ok(Step::of_job(setup, stopping))
}
