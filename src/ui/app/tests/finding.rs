//! The list of commands, the connect screen and the picker's preview, drawn into memory.

use std::fs;

use crossterm::event::{KeyCode, KeyModifiers};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use tempfile::TempDir;

use super::*;

const SIZES: [(u16, u16); 2] = [(80, 24), (40, 25)];
const HELLO: &[u8] = include_bytes!("../../../../tests/data/commodore/c64-hello.prg");

struct Desk {
    app: App,
    size: (u16, u16),
    folder: TempDir,
}

impl Desk {
    fn new(profile: &str, ports: &[Address], size: (u16, u16)) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let home = Home::at(folder.path().join(".home"));
        let profile = home.profiles().load(profile).unwrap();
        let mut app = start(home, profile, ports, None);
        app.folder = folder.path().into();
        Self { app, size, folder }
    }

    fn connected(profile: &str, size: (u16, u16)) -> Self {
        Self::new(profile, &[Address::Loopback], size)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// Types `keys`, in which `^` is the prefix and `②` is F2.
    fn press(&mut self, keys: &str) -> &mut Self {
        for c in keys.chars() {
            self.app.handle_host_event(HostEvent::Key(match c {
                '^' => KeyEvent::new(KeyCode::Char('t'), KeyModifiers::CONTROL),
                '②' => KeyCode::F(2).into(),
                '\r' => KeyCode::Enter.into(),
                '\t' => KeyCode::Tab.into(),
                '\x1b' => KeyCode::Esc.into(),
                '↓' => KeyCode::Down.into(),
                c => KeyCode::Char(c).into(),
            }));
        }
        self
    }

    fn text(&mut self) -> String {
        let mut terminal = Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        terminal.draw(|frame| self.app.draw(frame)).unwrap();
        terminal.backend().to_string()
    }

    /// Holds that the screen has `parts`, in this order.
    #[track_caller]
    fn see(&mut self, parts: &[&str]) -> &mut Self {
        let text = self.text();
        parts.iter().fold(&*text, |rest, part| {
            rest.split_once(part).unwrap_or_else(|| panic!("no {part} in its place:\n{text}")).1
        });
        self
    }

    #[track_caller]
    fn see_no(&mut self, part: &str) -> &mut Self {
        let text = self.text();
        assert!(!text.contains(part), "{part} in\n{text}");
        self
    }
}

#[test]
fn a_word_finds_a_command_with_its_key_and_enter_runs_it() {
    for size in SIZES {
        let mut desk = Desk::connected("tvc", size);
        desk.see(&["Ctrl+T Space"]).press("^").see(&["Space: all commands"]);
        desk.press(" BREAK").see(&["▸ Send a break", "Ctrl+T b"]).press("\x1b");
        desk.press("^ moni").see(&["▸ Open or leave the line monitor", "F6"]).press("\r");
        assert!(desk.app.view == View::Monitor && desk.app.commands.is_none());
        desk.press("^ xyzzy\r").see(&["No command here"]);
    }
}

#[test]
fn only_the_commands_that_apply_are_listed() {
    let size = (80, 60);
    let mut desk = Desk::connected("tvc", size);
    desk.press("^ ").see(&["Clear the chosen window", "Send a file"]);
    desk.see_no("Renumber").see_no("station").see_no("screen live").see_no("Cancel it");
    desk.press("^e^ ").see(&["Send the selection", "Renumber"]).see_no("Send a file");
    Desk::connected("c64", size).press("^ ").see(&["screen live"]);
    Desk::new("tvc", &[], size).press("^ ").see(&["Quit"]).see_no("Send a");
}

#[test]
fn the_menu_and_the_help_offer_only_what_the_machine_can_do() {
    for keys in ["^", "^h"] {
        let mut desk = Desk::connected("tvc", (80, 150));
        desk.press(keys).see(&["Serve a folder"]).see(&["Stop the machine's program"]);
        desk.see_no("machine's screen").see_no("RUN/STOP");
        Desk::connected("plain", (80, 150)).press(keys).see_no("Serve").see_no("Stop the");
        Desk::connected("c64", (80, 150))
            .press(keys)
            .see(&["screen live", "Stop the machine's program"]);
    }
}

#[test]
fn the_list_leaves_a_dialog_as_it_was_and_the_keys_that_it_shows_work() {
    let mut desk = Desk::connected("c64", SIZES[0]);
    desk.press("^ ②abc^ method\r").see(&["Send a file", "abc", "xmodem"]);
    desk.press("\x1b^e10 rem\r^ selection\r^ cancel").see(&["▸ Cancel it"]);
}

#[test]
fn profiles_are_listed_by_title_in_groups_with_the_users_own_first() {
    for width in [80, 40] {
        let mut desk = Desk::connected("c64", (width, 40));
        let line = r#"line: Plain(baud: 300, format: "8N1")"#;
        desk.write(".home/profiles/attic.ron", format!(r#"(version: 1, title: "Dad's", {line})"#));
        desk.write(".home/profiles/cpm.ron", "(");
        desk.press("^o").see(&["Your own", "(damaged)", "cpm", "Dad's", "attic", "Machines"]);
        desk.see(&["Machines", "BASIC 2.2", "tvc22", "▸  Commodore 64", "c64", "Terminals"]);
        desk.see(&["Terminals", "vt100", "petscii-bbs", "Other equipment", "plain"]);
        desk.press("↓↓↓\r");
        assert_eq!(desk.app.session.profile().name, "vt100");
    }
}

#[test]
fn the_picker_shows_the_machine_the_size_the_time_and_the_first_lines() {
    for size in SIZES {
        let mut desk = Desk::connected("c64", size);
        desk.write("a.prg", HELLO);
        desk.write("b", [b"C64File\0HELLO\0\0\0\0\0\0\0\0\0\0\0\0\0", HELLO].concat());
        desk.write("c.prg", include_bytes!("../../../../tests/data/commodore/plus4-hello.prg"));
        desk.write("d", include_bytes!("../../../../tests/data/tvc/02_tiny.save6.bin"));
        let facts = format!("C64 · {} bytes", HELLO.len());
        let hello = [&*facts, "s to send", "10 print \"hello, world\"", "20 goto 10"];
        desk.press("^s").see(&hello).press("↓").see(&["─ HELLO ─"]).see(&hello);
        desk.press("\r").see(&hello).press("..\r↓").see(&["Plus/4 · "]);
        desk.press("↓").see(&["TVC · ", "profile"]).see_no("to send");
    }
}

#[test]
fn the_time_follows_the_method_and_a_huge_file_is_not_read() {
    let mut desk = Desk::connected("plain", SIZES[0]);
    let baud: u64 = desk.app.session.profile().line.baud.to_string().parse().unwrap();
    for (name, size) in [("a", baud / 10 * 1200), ("b", 1 << 30), ("c", 0)] {
        fs::File::create(desk.folder.path().join(name)).unwrap().set_len(size).unwrap();
    }
    desk.press("^s").see(&["too large to check"]);
    desk.press("\t\t\t\t\t\t").see(&["raw", "20 min to send"]);
    desk.press("↓").see(&["1024 MB", "The limit is 16 MB"]).press("↓").see(&["Empty"]);
}

#[test]
fn a_waiting_zmodem_receiver_chooses_the_method_of_one_send() {
    let mut desk = Desk::connected("plain", SIZES[0]);
    desk.write("a.prg", HELLO);
    desk.app.answer_call(0, Call::Receive);
    desk.press("^s").see(&["Method  zmodem"]).press("\r");
    assert!(desk.app.session.stations.has_transfer() && !desk.app.is_zmodem_wanted());
}

#[test]
fn they_survive_any_size() {
    for keys in ["^ ", "^o", "^s"] {
        let mut desk = Desk::connected("c64", SIZES[0]);
        desk.write("a.prg", HELLO);
        let before = desk.press(keys).text();
        for size in [0, 1, 2, 5, 9, 76].into_iter().flat_map(|x| [0, 1, 3, 6].map(|y| (x, y))) {
            let mut terminal = Terminal::new(TestBackend::new(size.0, size.1)).unwrap();
            terminal.draw(|frame| desk.app.draw(frame)).unwrap();
        }
        assert_eq!(desk.text(), before);
    }
}
