//! The view of the machine's screen, drawn into memory. The tests play the link's part.

use crossterm::event::{KeyCode, KeyModifiers};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier};
use tempfile::TempDir;

use super::*;
use crate::agent::{self, Cue, Cursor, MirrorEvent, Prompt, Reason, Snapshot};
use crate::charset::{Case, Colour};
use crate::link;
use crate::screen::Cell;
use crate::wire::{Progress, Stage};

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

fn tell(app: &mut App, event: agent::Event) {
    app.handle_link_event(0, Event::Session(event));
}

fn report(app: &mut App, event: MirrorEvent) {
    tell(app, agent::Event::Mirror(event));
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
    report(
        app,
        MirrorEvent::Screen(
            Snapshot { rows, border: BORDER, case: Case::Upper, cursor, is_bitmap: false }.into(),
        ),
    );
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
    app.mirror_state().unwrap().is_live()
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
    report(&mut app, MirrorEvent::Silence);
    app.handle_host_event(HostEvent::Paste("run\n".into()));
    report(&mut app, MirrorEvent::Settled(1));
    let shown = text(&mut app, 80, 24);
    assert!(shown.contains("does not answer") && shown.contains("3 keys wait"), "{shown}");
    press(&mut app, KeyCode::F(12));
    report(&mut app, MirrorEvent::Ended(Ok(())));
    assert!(text(&mut app, 80, 24).contains("Up to 3 keys were left untyped"));
}

fn control(app: &mut App, letter: char) {
    let key = KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL);
    app.handle_host_event(HostEvent::Key(key));
}

#[track_caller]
fn assert_shows(app: &mut App, part: &str) {
    let shown = text(app, 200, 40);
    assert!(shown.contains(part), "no {part} in {shown}");
}

fn type_this(line: &str) -> agent::Event {
    let (line, cue) = (line.to_owned().into(), Cue::Greeting);
    agent::Event::Prompt(Prompt::Type { line, cue, was_attached: false, after_reset: None })
}

#[test]
fn the_editors_listing_is_sent_from_it_and_it_stays_on() {
    let (mut app, _home) = mirroring("c64");
    see(&mut app, 1, 1);
    press(&mut app, KeyCode::F(4));
    assert!(!is_polling(&app));
    report(&mut app, MirrorEvent::Ended(Ok(())));
    app.handle_host_event(HostEvent::Paste("10 print\n".into()));
    press(&mut app, KeyCode::F(12));
    control(&mut app, 'g');
    assert!(app.view == View::Mirror && app.session.stations.has_transfer() && is_polling(&app));
    tell(&mut app, agent::Event::Began);
    let progress =
        Progress { stage: Stage::Sending, done: 5, total: Some(10), elapsed: Duration::ZERO };
    app.handle_link_event(0, Event::Link(link::Event::Progress(progress)));
    let shown = text(&mut app, 80, 24);
    assert!(shown.contains("50%") && shown.contains("ROW 01"), "{shown}");
    tell(&mut app, agent::Event::Finished);
    assert!(!app.session.stations.has_transfer() && is_polling(&app));
}

#[test]
fn each_prompt_goes_to_its_owner_and_esc_ends_the_request_before_the_server() {
    let (mut app, home) = mirroring("c64");
    app.respond(Ok(vec![Request::Serve(home.path().into())]));
    tell(&mut app, type_this("FOR THE SCREEN"));
    tell(&mut app, agent::Event::Prompt(Prompt::ServeByLine("FOR THE SERVER".into())));
    assert_shows(&mut app, "FOR THE SCREEN");
    press(&mut app, KeyCode::F(4));
    app.handle_host_event(HostEvent::Paste("10 print\n".into()));
    control(&mut app, 'g');
    tell(&mut app, agent::Event::Began);
    tell(&mut app, type_this("FOR THE SEND"));
    app.respond(Ok(vec![Request::Show(View::Chat)]));
    assert_shows(&mut app, "FOR THE SEND");
    press(&mut app, KeyCode::Esc);
    tell(&mut app, agent::Event::Finished);
    assert_shows(&mut app, "FOR THE SERVER");
    assert_shows(&mut app, "Serving");
    press(&mut app, KeyCode::Char('a'));
    assert_shows(&mut app, "the server has the line. Ctrl+T v stops it");
    press(&mut app, KeyCode::Esc);
    assert!(!app.session.stations.is_serving());
}

#[test]
fn a_profile_or_a_port_that_cannot_have_it_says_why() {
    let (mut app, _home) = mirroring("tvc");
    assert_shows(&mut app, "cannot show the live screen on a TVC");
    assert_eq!(app.view, View::Chat);
    let (mut app, _home) = mirroring("c64");
    let lack = Capability::Watch.lacking(Reason::FixedRate);
    report(&mut app, MirrorEvent::Ended(Err(lack.into())));
    assert_shows(&mut app, "cannot change its rate");
    assert!(app.view == View::Chat && app.mirror_state().unwrap().is_off());
}

#[test]
fn advice_names_a_setting_that_the_profile_editor_has() {
    let (mut app, _home) = mirroring("c64");
    let mut profile = app.session.profile().clone();
    profile.resident = false;
    app.respond(Ok(vec![Request::SetProfile(profile.into())]));
    press(&mut app, KeyCode::F(12));
    assert_shows(&mut app, "F5 to set \"Agent stays\" to on");
    for profile in ["c64", "tvc"] {
        let (mut app, _home) = mirroring(profile);
        press(&mut app, KeyCode::F(5));
        assert_shows(&mut app, "Agent stays");
        assert_shows(&mut app, "Fast rate");
    }
}
