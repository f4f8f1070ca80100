//! How the screen speaks: advice names a key, or a setting of the profile editor.

use super::base::Action;
use super::base::keys::{Scope, key_in, key_name};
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
        Remedy::NoFastRate => set("Fast rate", "none"),
        Remedy::FastRate => set("Fast rate", "19200"),
        Remedy::Resident => set("Agent stays", "on"),
        Remedy::Send => key_name(Action::SendFile),
        Remedy::MachineProfile => {
            format!("{} to choose a machine's profile", key_name(Action::Connect))
        }
        Remedy::Method(method) => {
            format!(
                "{} in the list of files to choose the method {method}",
                key_in(Scope::Method, Action::Next)
            )
        }
        Remedy::Plain => "`vonal send --plain` on the command line".into(),
        Remedy::Force => "--force on the command line".into(),
    }
}

#[test]
fn advice_on_a_method_names_the_key_that_chooses_it() {
    let voice = Voice { machine: None, spell };
    let said = voice.explain(&crate::job::SendError::NotAsProgram.into());
    assert!(
        said.ends_with(". Use Tab in the list of files to choose the method program"),
        "{said}"
    );
}
