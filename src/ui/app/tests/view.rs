//! The bare view, fixed sizes and the local echo, drawn into memory. The tests play the link's part.

mod search;

use crossterm::event::{KeyCode, KeyModifiers};
use ratatui::backend::TestBackend;
use tempfile::TempDir;

use super::*;
use crate::link::{self, Direction, Traffic};
use crate::screen::Terminal;
use crate::ui::session::WindowId;

struct Desk {
    app: App,
    size: (u16, u16),
    _home: TempDir,
}

impl Desk {
    fn new(size: (u16, u16), change: impl FnOnce(&mut Profile)) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let home = Home::at(folder.path().into());
        let mut profile = home.profiles().load("plain").unwrap();
        change(&mut profile);
        let app = start(home, profile, &[Address::Loopback], None);
        let mut desk = Self { app, size, _home: folder };
        desk.rows();
        desk
    }

    /// A bare view whose hint has gone.
    fn bare(size: (u16, u16), fixed: Option<&str>) -> Self {
        let mut desk = Self::new(size, |profile| {
            (profile.bare, profile.terminal) = (true, Terminal::Vt100);
            profile.size = fixed.map(|size| size.parse().unwrap());
        });
        desk.app.tick(Instant::now() + Duration::from_secs(5));
        desk
    }

    fn press(&mut self, key: KeyCode) -> &mut Self {
        self.app.handle_host_event(HostEvent::Key(key.into()));
        self
    }

    fn prefix(&mut self) -> &mut Self {
        let prefix = KeyEvent::new(KeyCode::Char('t'), KeyModifiers::CONTROL);
        self.app.handle_host_event(HostEvent::Key(prefix));
        self
    }

    fn command(&mut self, letter: char) -> &mut Self {
        self.prefix().press(KeyCode::Char(letter))
    }

    fn cross(&mut self, direction: Direction, text: &str) -> &mut Self {
        let traffic = Traffic { direction, bytes: text.into(), at: Duration::ZERO, is_text: true };
        self.app.handle_link_event(0, Event::Link(link::Event::Traffic(traffic)));
        self
    }

    fn hear_rows(&mut self, count: usize) -> &mut Self {
        self.cross(Direction::In, &numbered(1..=count).join("\r\n"))
    }

    fn rows(&mut self) -> Vec<String> {
        let mut host = ratatui::Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        let cells = &host.draw(|frame| self.app.draw(frame)).unwrap().buffer.content;
        let rows = cells.chunks(usize::from(self.size.0).max(1));
        rows.map(|row| String::from_iter(row.iter().map(|c| c.symbol())).trim_end().into())
            .collect()
    }

    fn shows(&mut self, text: &str) -> bool {
        self.rows().iter().any(|row| row.contains(text))
    }

    fn machine_rows(&self) -> usize {
        self.app.session.stations.heard().unwrap().window(WindowId::Received).height()
    }
}

fn numbered(numbers: impl Iterator<Item = usize>) -> Vec<String> {
    numbers.map(|number| format!("row {number:02}")).collect()
}

#[test]
fn the_bare_view_tells_the_exit_hint_and_then_gives_every_row() {
    let mut desk = Desk::new((80, 24), |profile| profile.bare = true);
    assert!(desk.hear_rows(24).shows("Ctrl+T f") && desk.shows("row 24"));
    assert!(desk.app.tick(Instant::now() + Duration::from_secs(5)));
    assert_eq!(desk.rows(), numbered(1..=24));
    assert_eq!(desk.app.deadline(), None);
    assert!(desk.command('f').shows("F10 Quit"));
}

#[test]
fn what_lies_over_the_bare_view_leaves_its_size_and_its_text_alone() {
    let mut desk = Desk::bare((80, 24), None);
    assert!(desk.hear_rows(24).prefix().shows("Hide the bars"));
    assert!(desk.press(KeyCode::Char('h')).shows("Everywhere"));
    assert_eq!(desk.machine_rows(), 24);
    desk.press(KeyCode::Esc).app.handle_link_event(
        0,
        Event::Link(link::Event::Note(link::Note::Port("mind the cable".into()))),
    );
    assert!(desk.shows("mind the cable") && desk.shows("row 24"));
    assert_eq!(desk.machine_rows(), 24);
    desk.app.notices.clear();
    assert_eq!(desk.rows(), numbered(1..=24));
    desk.app.session.detect().unwrap();
    assert!(desk.shows("Detect") && desk.shows("Esc Cancel"));
    assert_eq!(desk.machine_rows(), 24);
}

#[test]
fn a_fixed_size_has_edges_in_a_larger_area() {
    let rows = Desk::bare((12, 4), Some("6x2")).hear_rows(2).rows();
    assert_eq!(rows, ["  ┌──────┐", "  │row 01│", "  │row 02│", "  └──────┘"]);
}

#[test]
fn a_smaller_area_follows_the_cursor_and_scrolls_through_every_row() {
    let mut desk = Desk::bare((40, 11), Some("80x24"));
    assert_eq!(desk.hear_rows(31).rows(), numbered(21..=31));
    assert_eq!(desk.press(KeyCode::PageUp).rows(), numbered(11..=21));
    assert_eq!(desk.press(KeyCode::PageUp).rows(), numbered(1..=11));
    assert_eq!(desk.press(KeyCode::PageDown).rows(), numbered(11..=21));
    assert_eq!(desk.press(KeyCode::Char('x')).rows(), numbered(21..=31));
    assert_eq!(desk.cross(Direction::In, "\x1b[H").rows(), numbered(8..=18));
    assert!(desk.cross(Direction::In, "\x1b[1;70Hfar").shows("far"));
    desk.size = (80, 24);
    assert!(desk.command('f').shows("rows 1–12 of 24"));
    for width in [0, 1, 2, 79, 81, 82] {
        for height in [0, 1, 2, 25, 26] {
            desk.size = (width, height);
            desk.command('f').prefix().rows();
            assert!(desk.press(KeyCode::Esc).machine_rows() == 24);
        }
    }
}

fn commodore(name: &str) -> Desk {
    let folder = tempfile::tempdir().unwrap();
    Desk::new((80, 24), |profile| {
        *profile = Home::at(folder.path().into()).profiles().load(name).unwrap();
    })
}

#[test]
fn a_commodores_chat_has_40_columns_and_stays_where_it_is_read() {
    for name in ["plus4", "c64"] {
        let mut desk = commodore(name);
        let hear = |desk: &mut Desk, numbers: std::ops::RangeInclusive<usize>| {
            numbers.for_each(|number| _ = desk.cross(Direction::In, &format!("NO. {number}.\r")));
            desk.rows()
        };
        desk.cross(Direction::Out, &"S".repeat(41)).cross(Direction::In, &"R".repeat(41));
        for letter in ["S", "R"] {
            assert!(desk.shows(&format!("{:19}│{}│", "", letter.repeat(40))));
        }
        desk.press(KeyCode::PageDown).press(KeyCode::PageUp);
        hear(&mut desk, 1..=30);
        assert!(desk.shows("NO. 30.") && !desk.shows("rows"));
        let read = desk.press(KeyCode::PageUp).rows();
        assert_eq!(hear(&mut desk, 31..=60)[10..22], read[10..22]);
        assert!(desk.shows("41 rows back"));
        assert!((0..4).fold(&mut desk, |desk, _| desk.press(KeyCode::PageDown)).shows("NO. 60."));
    }
}

#[test]
fn a_board_has_its_codes_obeyed_between_quotes_and_a_machine_has_them_shown() {
    assert!(commodore("petscii-bbs").cross(Direction::In, "\"1\x1e2").shows("\"12"));
    assert!(commodore("c64").cross(Direction::In, "\"1\x1e2").shows("\"1↑2"));
}

#[test]
fn an_echoing_machine_shows_once_without_the_local_echo() {
    for (terminal, local_echo, shown, switched) in [
        (Terminal::Teletype, None, "RRUU", "RU"),
        (Terminal::Teletype, Some(false), "RU", "RRUU"),
        (Terminal::Vt100, None, "RU", "RRUU"),
        (Terminal::Vt100, Some(true), "RRUU", "RU"),
    ] {
        let mut desk = Desk::new((80, 24), |profile| {
            (profile.one_window, profile.terminal) = (true, terminal);
            profile.local_echo = local_echo;
        });
        for key in ["R", "U"] {
            desk.cross(Direction::Out, key).cross(Direction::In, key);
        }
        assert_eq!(desk.rows()[2], shown);
        assert_eq!(desk.command('a').rows()[2], switched);
    }
}
