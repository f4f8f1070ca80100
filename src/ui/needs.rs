//! Whether what a command needs is there. Whatever shows commands asks here.

use super::base::keys::Need;
use super::session::{Session, Station};
use crate::agent::Capability;
use crate::profile::Profile;

/// Whether the machine of `profile` can ever meet `need`.
pub fn is_supported(need: Need, profile: &Profile) -> bool {
    match need {
        Need::Can(capability) => profile.require(capability).is_ok(),
        Need::Nothing | Need::Port | Need::Stations | Need::WaitingTransfer => true,
    }
}

/// Whether `need` is met at this moment.
pub fn is_met(need: Need, session: &Session) -> bool {
    let stations = &session.stations;
    match need {
        Need::Nothing => true,
        Need::Stations => stations.are_several(),
        Need::WaitingTransfer => stations.want_enter(),
        // Without a port, the chat begins by asking for one and for a profile.
        _ if stations.is_empty() => need == Need::Can(Capability::Chat),
        // An agent that has stayed can be taken out after the setting has been turned off.
        Need::Can(Capability::Stay) if stations.in_use().any(Station::is_attached) => true,
        _ => is_supported(need, session.profile()),
    }
}
