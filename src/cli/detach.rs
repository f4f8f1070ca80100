use anyhow::Result;

use super::link_args::LinkArgs;
use super::output::print;
use super::runner::Step;
use crate::job::Detaching;
use crate::store::Home;

pub fn prepare(link: LinkArgs, home: &Home) -> Result<Step> {
    let mut setup = link.clone().resolve_with_ports(home)?;
    // Without a profile that names the machine, it is the one that is remembered.
    if setup.profile.basic.is_none() {
        let mut records = setup.ports.iter().filter_map(|port| setup.attachments.of(port)?.load());
        let Some(record) = records.find(|record| record.attachment.is_some()) else {
            let nothing = "No machine is attached, so there was nothing to take out.";
            return Ok(Step::new(setup, move |_| print(nothing)));
        };
        let catalog = home.profiles();
        let machine = |name: &str| Some(catalog.load(name).ok()?.basic?.machine());
        let fits = |name: &&String| machine(name) == Some(record.machine);
        if let Some(name) = catalog.names().iter().find(fits) {
            setup = link.starting_from(name).resolve_stations(home)?;
        }
    }
    let detaching = Detaching::prepare(&setup.profile)?;
    Ok(Step::of_job(setup, detaching))
}
