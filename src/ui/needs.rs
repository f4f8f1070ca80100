//! Whether what a command needs is there. Whatever shows commands asks here.

use super::base::keys::Need;
use super::session::Session;
use crate::job::{Chatting, Detaching, Mirroring};
use crate::store::Profile;

/// Whether the machine of `profile` can ever meet `need`.
pub fn is_supported(need: Need, profile: &Profile) -> bool {
    match need {
        Need::Nothing | Need::Port | Need::Stations | Need::WaitingTransfer => true,
        Need::Mirror => Mirroring::is_offered(profile),
        Need::Detach => Detaching::prepare(profile).is_ok(),
        Need::Chat => Chatting::is_offered(profile),
        Need::Drive => profile.basic.is_some() && !profile.console,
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
        _ if stations.is_empty() => need == Need::Chat,
        _ => is_supported(need, session.profile()),
    }
}
