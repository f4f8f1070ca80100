//! What the empty window offers, while a machine has yet to say anything.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::agent::Capability;
use crate::port::Address;
use crate::ui::base::keys::key_name;
use crate::ui::base::{Action, Styles, widgets};
use crate::ui::session::{Session, Station};

/// Whether keys would go to a machine that has given no sign of listening.
pub fn is_due(station: &Station, session: &Session) -> bool {
    session.profile().machine.is_some()
        && station.address != Address::Loopback
        && station.chat().is_none()
        && station.server.is_none()
        && !station.received.has_text
}

pub fn draw(frame: &mut Frame<'_>, area: Rect, session: &Session, styles: &Styles) {
    let profile = session.profile();
    let steps = [
        (Action::StartChat, "Chat with the machine", profile.require(Capability::Chat).is_ok()),
        (Action::SendFile, "Send a program", profile.basic.is_some()),
        (Action::MachineHelp, "The cable, and what to type", true),
    ];
    let rows = steps.into_iter().filter(|&(.., applies)| applies).map(|(action, text, _)| {
        let key = Span::styled(format!("{:10}", key_name(action)), styles.accent);
        Line::from_iter([key, Span::styled(text, styles.text)])
    });
    let mut lines = Vec::from_iter(rows);
    if usize::from(area.height) >= lines.len() + 2 {
        let lead = Line::styled("The machine is silent. What next?", styles.dim);
        lines.splice(..0, [lead, Line::default()]);
    }
    widgets::text(frame, area, lines);
}
