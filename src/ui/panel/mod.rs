//! The rows above the status bar: a transfer's instructions and progress, what the detection found,
//! and notices.

mod draw;

pub use draw::Content;

use super::base::Action;
use super::base::keys::Scope;
use super::request::Request;
use super::session::Stations;
use crate::profile::Profile;
use crate::protocol::detect::Finding;

#[derive(Default)]
pub struct Panel {
    /// What the detection found, until the next key takes it or leaves it.
    finding: Option<Finding>,
}

impl Panel {
    pub fn offer(&mut self, finding: Finding) {
        self.finding = Some(finding);
    }

    /// The scopes in which the panel takes keys from the view, the strongest first.
    pub fn scopes(&self, stations: &Stations) -> Vec<Scope> {
        let finding = self.finding.as_ref().map(|_| Scope::Finding);
        finding.into_iter().chain(stations.can_cancel().then_some(Scope::Transfer)).collect()
    }

    /// Sees the action of every key, if the key has one. Gives `None` unless it is the panel's.
    pub fn handle_action(
        &mut self,
        action: Option<Action>,
        profile: &Profile,
    ) -> Option<Vec<Request>> {
        let finding = self.finding.take();
        Some(vec![match action? {
            Action::ApplyFinding => {
                let Finding { line, charset } = finding?;
                let mut profile = profile.clone();
                profile.line = line;
                profile.charset = charset;
                Request::SetProfile(profile.into())
            }
            Action::DismissFinding => Request::ClearNotice,
            Action::Proceed => Request::Proceed,
            Action::Cancel => Request::Cancel,
            _ => return None,
        }])
    }
}
