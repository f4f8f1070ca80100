//! The title bar, the status bar and the row of key hints.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::base::keys::{self, Binding, PREFIX, Scope};
use super::base::widgets::{self, cut, padded, tail};
use super::base::{Action, Styles};
use super::session::Session;
use crate::line::Flow;
use crate::link::Status;

/// Below this width the status bar takes two rows.
const ONE_ROW: u16 = 76;
const BETWEEN: &str = " │ ";

pub fn title(frame: &mut Frame<'_>, area: Rect, session: &Session, styles: &Styles) {
    frame.buffer_mut().set_style(area, styles.bar);
    let area = padded(area);
    let width = usize::from(area.width);
    let name = if session.stations.heard().is_some() { &*session.profile().title } else { "" };
    let (key, purpose) =
        if session.stations.are_several() { ("n", "stations") } else { ("Space", "commands") };
    let (mut own, mut between) = ("vonal", if name.is_empty() { "" } else { " · " });
    let state = if session.stations.is_serving() { "Serving · " } else { "" };
    let mut offer = format!("{state}{PREFIX} {key} for {purpose}");
    let needed = [own, between, name, "  "].concat().width();
    // The key leads to every command, so the other words give way to it.
    if needed + offer.width() > width {
        offer = format!("{state}{PREFIX} {key}");
    }
    if needed + offer.width() > width && area.width < ONE_ROW && !name.is_empty() {
        (own, between) = ("", "");
    }
    let room = area.width.saturating_sub(offer.width() as u16 + 2);
    frame.render_widget(Line::from(offer).right_aligned(), area);
    let spans = [Span::styled(own, styles.bar.bold()), Span::raw(between), Span::raw(name)];
    frame.render_widget(cut(Line::from_iter(spans), room), area);
}

pub fn status_rows(session: &Session, width: u16) -> u16 {
    if width < ONE_ROW && session.stations.heard().is_some() { 2 } else { 1 }
}

pub fn status(frame: &mut Frame<'_>, area: Rect, session: &Session, styles: &Styles) {
    frame.buffer_mut().set_style(area, styles.bar);
    let area = padded(area);
    let Some(station) = session.stations.heard() else {
        return frame.render_widget(Line::from("Not connected"), area);
    };
    let profile = session.typing_profile();
    let line = station.status.map_or(profile.line, |status| status.line);
    let settings = format!("{}{BETWEEN}{line}", cut(Line::from(&*profile.name), 14));
    let is_attached = station.is_attached();
    let flow = match profile.flow {
        // There is no room for both, and that there is no flow control is the lesser news.
        Flow::None if is_attached => String::new(),
        Flow::None => "no flow".into(),
        Flow::XonXoff { .. } => Flow::XON_XOFF.to_string(),
        flow => flow.to_string(),
    };
    let mut signals = Vec::from_iter(is_attached.then(|| "attached".to_owned()));
    if station.hears_noise(session.charset()) {
        signals.push(format!("Wrong rate? {PREFIX} d"));
    } else {
        signals.extend([flow, station.status.map(modem_lines).unwrap_or_default()]);
    }
    signals.retain(|part| !part.is_empty());
    let signals = signals.join(BETWEEN);
    let counts = format!("↑{} ↓{}", count(station.sent.count), count(station.received.count));
    let with_port = |rest: &str, beside: usize| {
        let room = usize::from(area.width).saturating_sub(rest.width() + BETWEEN.width() + beside);
        format!("{}{BETWEEN}{rest}", tail(station.connection.name(), room.max(4)))
    };
    let rows = match area.height {
        1 => vec![with_port(&format!("{settings}{BETWEEN}{signals}"), counts.width() + 1)],
        _ => vec![with_port(&settings, 0), signals],
    };
    for (text, row) in rows.into_iter().zip(area.rows()) {
        let beside = if row.bottom() == area.bottom() { counts.width() as u16 + 1 } else { 0 };
        let room = Rect { width: row.width.saturating_sub(beside), ..row };
        widgets::text(frame, room, [Line::from(text)]);
    }
    if let Some(last) = area.rows().next_back() {
        frame.render_widget(Line::from(counts).right_aligned(), last);
    }
}

/// Capitals for a line that is on, small letters for one that is off.
fn modem_lines(status: Status) -> String {
    let inputs = match status.inputs {
        _ if !status.up => return "not connected".into(),
        None => return "no modem lines".into(),
        Some(inputs) => inputs,
    };
    let Status { outputs, .. } = status;
    let lines = [
        ("DTR", outputs.dtr),
        ("RTS", outputs.rts),
        ("CTS", inputs.cts),
        ("DSR", inputs.dsr),
        ("DCD", inputs.dcd),
    ];
    lines.map(|(name, on)| if on { name.to_owned() } else { name.to_lowercase() }).join(" ")
}

fn count(bytes: u64) -> String {
    match bytes {
        0..100_000 => bytes.to_string(),
        100_000..10_000_000 => format!("{}k", bytes / 1000),
        _ => format!("{}M", bytes / 1_000_000),
    }
}

pub fn hints(
    frame: &mut Frame<'_>,
    area: Rect,
    scopes: &[Scope],
    is_offered: impl Fn(&Binding) -> bool,
    styles: &Styles,
) {
    let is_vital = |binding: &Binding| {
        binding.action == Action::Help
            || (binding.action == Action::Quit && scopes[0] == Scope::Chat)
    };
    // The general keys crowd out a feature's own, so only the windows show them all.
    let own = if matches!(scopes[0], Scope::Transfer | Scope::Finding) {
        &scopes[..1]
    } else {
        &scopes[..scopes.len() - 1]
    };
    let is_own = |binding: &Binding| {
        own.iter().flat_map(|scope| scope.bindings()).any(|own| own.action == binding.action)
    };
    let mut hints: Vec<_> = keys::in_force(scopes)
        .into_iter()
        .filter(is_offered)
        .filter(|binding| {
            scopes[0] == Scope::Chat
                || is_own(binding)
                || matches!(binding.action, Action::Help | Action::Quit)
        })
        .filter_map(|binding| {
            Some((binding.chord?.to_string(), binding)).filter(|_| !binding.hint.is_empty())
        })
        .collect();
    let width = |hints: &[(String, Binding)]| -> usize {
        hints.iter().map(|(key, binding)| key.width() + binding.hint.width() + 3).sum()
    };
    while width(&hints) > usize::from(area.width) {
        let first_to_go = hints.iter().skip(1).rposition(|(_, binding)| !is_vital(binding));
        hints.remove(first_to_go.map_or(hints.len() - 1, |at| at + 1));
    }
    let spans = hints.into_iter().flat_map(|(key, binding)| {
        [Span::styled(format!(" {key} "), styles.accent), Span::raw(format!("{} ", binding.hint))]
    });
    frame.render_widget(Line::from_iter(spans), area);
}
