use anyhow::Result;

use super::error::Usage;
use super::link_args::LinkArgs;
use super::output::warn;
use super::runner::Step;
use crate::agent::Capability;
use crate::basic::variable::Name;
use crate::charset::Substitute;
use crate::job::AccessingVariable;
use crate::store::Home;

#[derive(clap::Args)]
pub struct Args {
    /// A variable that the machine has, such as A, N% or 'A$'
    name: Name,
    /// The value to set; without one, the variable is printed
    #[arg(allow_negative_numbers = true)]
    value: Option<String>,
    #[command(flatten)]
    link: LinkArgs,
}

pub fn prepare(Args { name, value, link }: Args, home: &Home) -> Result<Step> {
    let setup = link.resolve_with_port(home)?;
    let target = setup.profile.require(Capability::Variables).map_err(Usage::of)?;
    let charset = setup.profile.full_charset();
    let new = value.as_ref().map(|text| name.value(text, &charset)).transpose().map_err(Usage)?;
    let lacking =
        value.and_then(|text| Substitute::summary(charset.encode(&text).substitutes(), &charset));
    if let Some(lacking) = lacking {
        warn(lacking);
    }
    Ok(Step::of_job(setup, AccessingVariable { target, name, new, charset }))
}
