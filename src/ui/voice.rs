//! How the screen speaks: advice names a key, or a setting of the profile editor.

use super::base::Action;
use super::base::keys::key_name;
use crate::basic::Dialect;
use crate::message::{Remedy, Voice};
use crate::profile::Profile;

pub fn voice(profile: &Profile) -> Voice {
    Voice { machine: profile.basic.map(Dialect::machine).or(profile.machine), spell }
}

fn spell(remedy: Remedy) -> String {
    let set =
        |label, value| format!("{} to set \"{label}\" to {value}", key_name(Action::EditProfile));
    match remedy {
        Remedy::NoFastRate => set("Fast loader", "none"),
        Remedy::FastRate => set("Fast loader", "19200"),
        Remedy::Resident => set("Agent stays", "on"),
        Remedy::Send => key_name(Action::SendFile),
        Remedy::MachineProfile => {
            format!("{} to choose a machine's profile", key_name(Action::Connect))
        }
        Remedy::Force => "--force on the command line".into(),
    }
}
