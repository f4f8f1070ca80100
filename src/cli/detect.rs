use anyhow::{Context, Result, bail};

use super::link_args::LinkArgs;
use super::output::say;
use super::runner::Step;
use crate::job::Detecting;
use crate::profile::Profile;
use crate::store::Home;
use crate::store::files::Existing;

pub fn prepare(link: LinkArgs, home: &Home) -> Result<Step> {
    let (mut profile, catalog) = (link.base(home)?, home.profiles());
    let was_as_on_disk = !catalog.has_changed(&profile);
    let setup = link.resolve_with_port(home)?;
    let detecting = Detecting::prepare(&setup.profile);
    Ok(Step::new(setup, move |stations| {
        let mut found = None;
        stations.run(&detecting, |finding| Ok(found.insert(finding).line.to_string()))?;
        let finding = found.context("cannot tell")?;
        (profile.line, profile.charset) = (finding.line, finding.charset);
        say(format_args!(
            "The character set is probably {}. Stop bits cannot be detected, so the profile's are kept.",
            profile.charset
        ));
        let origin = profile.origin();
        if !stations.inbox.has_keyboard {
            say(how_to_apply(&profile));
        } else if stations.confirm(&format!("Save that in the profile {origin}?"))? {
            if was_as_on_disk && catalog.has_changed(&profile) {
                bail!("the profile {origin} has changed on disk meanwhile, and was left as it is");
            }
            let path = catalog.save(&profile.name, &profile, Existing::Replace)?;
            say(format_args!("Saved {}", path.display()));
        }
        Ok(())
    }))
}

fn how_to_apply(Profile { name, given_file, line, charset, .. }: &Profile) -> String {
    let flags = format!("-b {} --format {} --charset {charset}", line.baud, line.format);
    match given_file {
        // `profiles save` writes only in the configuration folder.
        Some(file) => format!("To use it, give -p \"{}\" {flags}", file.display()),
        None => format!("To apply it: vonal profiles save \"{name}\" {flags}"),
    }
}
