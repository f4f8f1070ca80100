//! Containers on the screen, which is drawn into memory.

use std::fs;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use tempfile::TempDir;

use super::*;
use crate::basic::{Dialect, Listing};

fn prg(text: &str) -> Vec<u8> {
    Listing::read(text, Dialect::C64, None).program().unwrap().to_file()
}

/// A `.t64` in which each program prints its own name.
fn tape(names: &[&str]) -> Vec<u8> {
    let word = |number: usize| u16::try_from(number).unwrap().to_le_bytes();
    let mut head = format!("{:\0<32}\0\x01", "C64 tape image file").into_bytes();
    head.extend([word(names.len()), word(names.len()), [0, 0]].concat());
    head.extend(format!("{:24}", "EVENING").bytes());
    let mut bodies = Vec::new();
    for name in names {
        let body = prg(&format!("10 print \"{}\"\n", name.to_lowercase())).split_off(2);
        let at = 64 + 32 * names.len() + bodies.len();
        head.extend([[1, 0x82], word(0x801), word(0x801 + body.len()), [0, 0], word(at)].concat());
        head.extend(format!("\0\0\0\0\0\0{name:16}").bytes());
        bodies.extend(body);
    }
    [head, bodies].concat()
}

struct Desk(TempDir);

impl Desk {
    /// The containers have no extension, since their content has to tell.
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        fs::write(desk.0.path().join("many"), tape(&["MAZE", "SNAKE"])).unwrap();
        fs::write(desk.0.path().join("single"), tape(&["PONG"])).unwrap();
        desk
    }

    fn start(&self, file: Option<(&str, Option<&str>)>) -> App {
        let home = Home::at(self.0.path().join("home"));
        let profile = home.profiles().load("c64").unwrap();
        let file = file.map(|(name, entry)| Location {
            path: self.0.path().join(name),
            entry: entry.map(Into::into),
        });
        let mut app = start(home, profile, &[Address::Loopback], file);
        if app.dialog.is_none() {
            app.folder = self.0.path().canonicalize().unwrap();
        }
        app
    }

    fn picking(&self, purpose: Purpose) -> App {
        let mut app = self.start(None);
        app.pick_file(purpose).unwrap();
        app
    }
}

impl App {
    /// Types `keys`, with `↑` and `↓` for the arrows.
    fn press(&mut self, keys: &str) -> &mut Self {
        for c in keys.chars() {
            self.handle_host_event(Event::Key(match c {
                '\r' => KeyCode::Enter.into(),
                '\t' => KeyCode::Tab.into(),
                '↑' => KeyCode::Up.into(),
                '↓' => KeyCode::Down.into(),
                '\x13' => KeyEvent::new(KeyCode::Char('s'), KeyModifiers::CONTROL),
                '\x18' => KeyEvent::new(KeyCode::Char('x'), KeyModifiers::CONTROL),
                c => KeyCode::Char(c).into(),
            }));
        }
        self
    }

    #[track_caller]
    fn see(&mut self, text: &str) -> &mut Self {
        let mut terminal = Terminal::new(TestBackend::new(200, 30)).unwrap();
        let frame = terminal.draw(|frame| self.draw(frame)).unwrap();
        let shown: String = frame.buffer.content.iter().map(|cell| cell.symbol()).collect();
        assert!(shown.contains(text), "no {text} in {shown}");
        self
    }

    fn task(&self) -> &str {
        &self.session.stations.heard().unwrap().task.as_ref().unwrap().title
    }
}

#[test]
fn the_picker_walks_in_and_out_and_opens_next_where_it_was() {
    let desk = Desk::new();
    let mut app = desk.picking(Purpose::Open);
    app.press("sing\r").see("PONG").press("↑\r").see("many");
    app.press("\r").see("PONG").press("../many\r").see("EVENING");
    app.press("↓\r").see("10 print \"snake\"");
    app.pick_file(Purpose::Send).unwrap();
    assert_eq!(app.press("\r").task(), "Send many/maze.prg");
    app.pick_file(Purpose::Save).unwrap();
    app.see("single");
}

#[test]
fn a_typed_name_takes_the_only_program_or_the_one_that_it_names() {
    let desk = Desk::new();
    desk.picking(Purpose::Open).press("single\r").see("10 print \"pong\"");
    desk.picking(Purpose::Open).press("many/snake\r").see("10 print \"snake\"");
    let path = format!("{}\r", desk.0.path().join("single").display());
    assert_eq!(desk.picking(Purpose::Send).press(&path).task(), "Send single/pong.prg");
}

#[test]
fn a_container_itself_can_be_sent_or_served() {
    let desk = Desk::new();
    assert_eq!(desk.picking(Purpose::Send).press("\tsingle\r").task(), "Send single");
    let mut app = desk.picking(Purpose::Send);
    assert_eq!(app.press("\tman\r").see("Send many as it is").press("\r").task(), "Send many");
    assert_eq!(desk.picking(Purpose::Send).press("many\r↓\t\r").task(), "Send many/snake.prg");
    desk.picking(Purpose::Serve).press("many\r\r").see("Serving");
}

#[test]
fn a_picker_that_writes_stays_outside() {
    let desk = Desk::new();
    desk.picking(Purpose::Receive).press("many\r").see("That file exists");
    for name in ["many\r", "many/new.prg\r"] {
        desk.picking(Purpose::Save).press(name).see("only reads");
    }
}

#[test]
fn the_file_on_the_command_line_opens_or_leaves_the_choice() {
    let desk = Desk::new();
    desk.start(Some(("single", None))).see("10 print \"pong\"");
    desk.start(Some(("many", Some("SNAKE")))).see("10 print \"snake\"");
    desk.start(Some(("many", None))).see("SNAKE").press("\r").see("10 print \"maze\"");
}

#[test]
fn changes_are_a_draft_until_they_are_saved_beside_the_container() {
    let desk = Desk::new();
    let maze = Some(("many", Some("MAZE")));
    desk.start(maze).press("5 rem\r").shut_down(|| None, |_| {}).unwrap();
    let draft = fs::read_to_string(desk.0.path().join("home/drafts/1.ron")).unwrap();
    assert!(draft.contains("version: 1,") && draft.contains("path: None"), "{draft}");
    assert!(desk.start(Some(("many", Some("SNAKE")))).notices.current().is_none());
    desk.start(maze).see("5 rem");

    let mut app = desk.start(None);
    app.folder = desk.0.path().join("home");
    app.view = View::Editor;
    app.press("\x13").see("maze.prg").press("\r").see("Saved");
    assert_eq!(
        fs::read(desk.0.path().join("maze.prg")).unwrap(),
        prg("5 rem\n10 print \"maze\"\n")
    );
    assert_eq!(fs::read(desk.0.path().join("many")).unwrap(), tape(&["MAZE", "SNAKE"]));
    assert!(app.press("\x13").dialog.is_none());
}

#[test]
fn a_damaged_or_foreign_file_is_named_and_can_still_go_as_it_is() {
    let desk = Desk::new();
    fs::write(desk.0.path().join("cut"), b"PK\x03\x04\x14\0\0\0\x08\0").unwrap();
    fs::write(desk.0.path().join("rom"), format!("{:\0<80}", "C64 CARTRIDGE   ")).unwrap();
    for purpose in [Purpose::Open, Purpose::Send] {
        assert!(desk.picking(purpose).press("cut\r").see("cut: ").dialog.is_some());
        assert!(desk.picking(purpose).press("rom\r").see("cartridge").dialog.is_some());
    }
    assert_eq!(desk.picking(Purpose::Send).press("\tcu\r").task(), "Send cut");
}

#[test]
fn marked_files_go_as_a_batch_by_a_method_that_has_names() {
    let desk = Desk::new();
    let mut app = desk.picking(Purpose::Send);
    app.press("many\r\x18\x18\x18\x18").see("* MAZE").see("* SNAKE").see("Send 2 marked files");
    app.press("\r").see("text sends one file at a time");
    assert_eq!(app.press("\t\t\t\r").task(), "Send 2 files");
}

#[test]
fn a_batch_is_received_into_the_folder_that_is_shown() {
    let desk = Desk::new();
    let mut app = desk.picking(Purpose::Receive);
    app.press("\t\t\t").see("Receive into this folder");
    let folder = crate::store::files::name_of(desk.0.path());
    assert_eq!(app.press("\r").task(), format!("Receive {folder}"));
}
