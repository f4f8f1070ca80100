//! The view of the machine's screen, drawn into memory. The tests play the link's part.

use crossterm::event::KeyCode;
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier};
use tempfile::TempDir;

use super::*;
use crate::charset::{Case, Colour};
use crate::screen::Cell;
use crate::transfer::{Cursor, Failure, Report, Sight, Snapshot};

const PAPER: Colour = Colour::Rgb(0, 0, 200);
const BORDER: Colour = Colour::Rgb(100, 100, 255);

/// The program just after the key for the machine's screen.
fn mirroring(profile: &str) -> (App, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let home = Home::at(folder.path().into());
    let mut profile = home.profiles().load(profile).unwrap();
    profile.resident = true;
    let mut app = start(home, profile, &[Address::Loopback], None);
    app.styles = Styles::new(&Theme::default(), Depth::True);
    press(&mut app, KeyCode::F(12));
    (app, folder)
}

fn press(app: &mut App, key: KeyCode) {
    app.handle_host_event(HostEvent::Key(key.into()));
}

fn report(app: &mut App, sight: Sight) {
    app.handle_link_event(0, Event::Background(Report::Sight(sight)));
}

/// Shows a screen whose first `filled` rows say ROW and their number, from 1.
fn see(app: &mut App, filled: usize, cursor_row: usize) {
    let row = |number| {
        let text = if number <= filled { format!("ROW {number:02}") } else { String::new() };
        let mut cell = Cell::default();
        (cell.pen.foreground, cell.pen.background) = (BORDER, PAPER);
        format!("{text:40}").chars().map(|c| Cell { glyph: Some(c), ..cell }).collect()
    };
    let cursor = Some(Cursor { row: cursor_row, column: 7 });
    let rows = (1..=25).map(row).collect();
    report(app, Sight::Screen(Snapshot { rows, border: BORDER, case: Case::Upper, cursor }.into()));
}

fn drawn(app: &mut App, width: u16, height: u16) -> Buffer {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(|frame| app.draw(frame)).unwrap().buffer.clone()
}

fn text(app: &mut App, width: u16, height: u16) -> String {
    drawn(app, width, height).content.iter().map(|cell| cell.symbol()).collect()
}

fn rows_in(text: &str) -> Vec<usize> {
    (1..=25).filter(|number| text.contains(&format!("ROW {number:02}"))).collect()
}

fn is_polling(app: &App) -> bool {
    app.mirrored().unwrap().is_live()
}

#[test]
fn every_row_and_the_key_for_run_stop_show_wherever_they_fit() {
    let (mut app, _home) = mirroring("c64");
    see(&mut app, 25, 24);
    for (width, height) in [(80, 25), (40, 26), (60, 40), (80, 30), (200, 60)] {
        let text = text(&mut app, width, height);
        assert_eq!(rows_in(&text).len(), 25, "{width}x{height}");
        assert!(text.contains("RUN/STOP"), "{width}x{height}");
    }
    assert_eq!(rows_in(&text(&mut app, 40, 25)).len(), 25);
    see(&mut app, 24, 3);
    let text = text(&mut app, 40, 25);
    assert!(rows_in(&text).len() == 24 && text.contains("RUN/STOP"));
}

#[test]
fn with_24_rows_the_cursor_stays_in_view_and_an_arrow_counts_the_rest() {
    let (mut app, _home) = mirroring("plus4");
    for (cursor, first, mark) in [(0, 1, "▼1"), (24, 2, "▲1"), (5, 2, "▲1"), (0, 1, "▼1")] {
        see(&mut app, 25, cursor);
        let text = text(&mut app, 80, 24);
        assert_eq!(rows_in(&text), Vec::from_iter(first..first + 24));
        assert!(text.contains(mark));
    }
    press(&mut app, KeyCode::PageDown);
    assert_eq!(rows_in(&text(&mut app, 80, 24)), Vec::from_iter(2..=25));
}

#[test]
fn it_has_the_machines_colours_and_cursor_and_survives_any_size() {
    let (mut app, _home) = mirroring("c64");
    see(&mut app, 25, 2);
    let buffer = drawn(&mut app, 80, 25);
    assert_eq!(buffer[(0, 0)].bg, Color::Rgb(100, 100, 255));
    assert_eq!((buffer[(4, 0)].symbol(), buffer[(4, 0)].bg), ("R", Color::Rgb(0, 0, 200)));
    assert!(buffer[(4 + 7, 2)].modifier.contains(Modifier::REVERSED));
    for width in [0, 1, 2, 39, 41, 73, 74] {
        for height in [0, 1, 2, 3, 26, 30] {
            let has_cursor_row = text(&mut app, width, height).contains("ROW 03");
            assert!(has_cursor_row || width < 39 || height < 2, "{width}x{height}");
        }
    }
}

#[test]
fn silence_and_untyped_keys_are_told() {
    let (mut app, _home) = mirroring("c64");
    see(&mut app, 1, 1);
    report(&mut app, Sight::Silence);
    app.handle_host_event(HostEvent::Paste("run\n".into()));
    report(&mut app, Sight::Settled(1));
    let shown = text(&mut app, 80, 24);
    assert!(shown.contains("does not answer") && shown.contains("3 keys wait"), "{shown}");
    press(&mut app, KeyCode::F(12));
    app.handle_link_event(0, Event::BackgroundEnded(Ok(())));
    assert!(text(&mut app, 80, 24).contains("Up to 3 keys were left untyped"));
}

#[test]
fn it_gives_way_to_the_editor_and_a_transfer_and_comes_back_by_itself() {
    let (mut app, _home) = mirroring("c64");
    see(&mut app, 1, 1);
    press(&mut app, KeyCode::F(4));
    assert!(!is_polling(&app));
    app.handle_link_event(0, Event::BackgroundEnded(Ok(())));
    app.handle_host_event(HostEvent::Paste("10 print\n".into()));
    press(&mut app, KeyCode::F(2));
    assert!(app.view == View::Editor && app.session.stations.has_transfer());
    press(&mut app, KeyCode::F(12));
    assert!(app.view == View::Mirror && !is_polling(&app));
    let (data, progress, time, advice) = Default::default();
    let outcome = crate::transfer::Outcome {
        result: Err(Failure::Cancelled),
        data,
        progress,
        time,
        advice,
        batch: Default::default(),
    };
    app.handle_link_event(0, Event::Finished(outcome));
    assert!(is_polling(&app));
    press(&mut app, KeyCode::F(10));
    assert!(app.has_quit());
}

#[test]
fn a_profile_or_a_port_that_cannot_have_it_says_why() {
    let (mut app, _home) = mirroring("tvc");
    assert!(
        app.view == View::Chat && text(&mut app, 120, 24).contains("Only a Plus/4's or a C64's")
    );
    let (mut app, _home) = mirroring("c64");
    app.handle_link_event(0, Event::BackgroundEnded(Err("a fixed rate".to_owned().into())));
    assert!(app.view == View::Chat && text(&mut app, 80, 24).contains("a fixed rate"));
    assert!(!app.mirrored().unwrap().has_line());
}
