//! The profiles on offer, in their groups.

use crate::profile::Profile;
use crate::screen::Terminal;
use crate::store::Home;

/// In the order in which they are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Own,
    Machines,
    Terminals,
    Others,
}

impl Group {
    pub const fn title(self) -> &'static str {
        match self {
            Self::Own => "Your own",
            Self::Machines => "Machines",
            Self::Terminals => "Terminals",
            Self::Others => "Other equipment",
        }
    }

    fn of_built_in(profile: &Profile) -> Self {
        if profile.machine.is_some() {
            Self::Machines
        } else if profile.bare || profile.terminal != Terminal::Teletype {
            Self::Terminals
        } else {
            Self::Others
        }
    }
}

pub struct Listed {
    pub name: String,
    pub group: Group,
    /// A damaged profile is listed too, with its mistake.
    pub profile: Result<Profile, String>,
}

impl Listed {
    pub fn title(&self) -> &str {
        match &self.profile {
            Ok(profile) if profile.title.is_empty() => &self.name,
            Ok(profile) => &profile.title,
            Err(_) => "(damaged)",
        }
    }
}

/// Every profile, group by group. The one `in_force` stands in for the stored one of its name.
pub fn list(home: &Home, in_force: Option<&Profile>) -> Vec<Listed> {
    let catalog = home.profiles();
    let mut names = catalog.names();
    names.extend(in_force.map(|profile| profile.name.clone()).filter(|name| !names.contains(name)));
    let listed = names.into_iter().map(|name| {
        let stored = catalog.load(&name).map_err(|error| format!("{error:#}"));
        let built_in = stored.as_ref().ok().filter(|_| catalog.is_built_in(&name));
        let group = built_in.map_or(Group::Own, Group::of_built_in);
        let profile = in_force.filter(|profile| profile.name == name).cloned().map_or(stored, Ok);
        Listed { name, group, profile }
    });
    let mut listed = Vec::from_iter(listed);
    listed.sort_by_key(|one| one.group);
    listed
}
