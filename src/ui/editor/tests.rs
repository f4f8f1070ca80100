use std::fs;
use std::path::PathBuf;

use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer as Screen;
use ratatui::style::Modifier;
use tempfile::TempDir;

use super::*;
use crate::basic::{Dialect, Listing, Program};
use crate::ui::base::Styles;

/// An editor with a home and a folder of its own.
struct Desk {
    folder: TempDir,
    home: Home,
    profile: Profile,
    editor: Editor,
}

impl Desk {
    fn new(profile: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let home = Home::at(folder.path().join("home"));
        let profile = home.profiles().load(profile).unwrap();
        Self { folder, home, profile, editor: Editor::default() }
    }

    fn with<T>(&mut self, act: impl FnOnce(&mut Editor, &Context<'_>) -> T) -> T {
        let options = SendOptions { method: self.profile.method, ..SendOptions::default() };
        act(
            &mut self.editor,
            &Context { home: &self.home, profile: &self.profile, options, stated_encoding: None },
        )
    }

    fn open(&mut self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join(name);
        fs::write(&path, bytes).unwrap();
        self.with(|editor, context| editor.open(&path.clone().into(), context)).unwrap();
        path
    }

    fn press(&mut self, action: Action) -> Vec<Request> {
        self.with(|editor, context| editor.handle_input(Input::Action(action), context)).unwrap()
    }

    fn type_text(&mut self, text: &str) {
        for c in text.chars() {
            let key = if c == '\n' { KeyCode::Enter } else { KeyCode::Char(c) };
            self.with(|editor, context| editor.handle_input(Input::Key(key.into()), context))
                .unwrap();
        }
    }

    fn screen(&mut self) -> Screen {
        self.with(Editor::analyse);
        let mut terminal = Terminal::new(TestBackend::new(70, 16)).unwrap();
        let frame =
            terminal.draw(|frame| self.editor.draw(frame, frame.area(), &Styles::default()));
        frame.unwrap().buffer.clone()
    }

    /// The characters on the screen that have `modifier`, from the row below the title on.
    fn shown(&mut self, modifier: Modifier) -> String {
        let cells = self.screen().content.into_iter().skip(70);
        cells
            .filter(|cell| cell.modifier.contains(modifier))
            .map(|c| c.symbol().to_owned())
            .collect()
    }

    fn shows(&mut self, text: &str) -> bool {
        self.shown(Modifier::empty()).contains(text)
    }

    fn text(&self) -> String {
        self.editor.buffer.text()
    }
}

fn program(text: &str, dialect: Dialect) -> Program {
    Listing::read(text, dialect, None).program().unwrap()
}

#[test]
fn lines_are_numbered_and_renumbering_can_be_undone() {
    let mut desk = Desk::new("c64");
    desk.type_text("5 print 1\ngoto 5\n");
    assert_eq!(desk.text(), "5 print 1\n15 goto 5\n");
    desk.press(Action::Renumber);
    assert_eq!(desk.text(), "10 print 1\n20 goto 10\n");
    desk.press(Action::Undo);
    assert_eq!(desk.text(), "5 print 1\n15 goto 5\n");
}

#[test]
fn save_writes_the_opened_file_and_asks_for_a_name_when_there_is_none() {
    let mut desk = Desk::new("c64");
    desk.type_text("10 end");
    assert!(matches!(desk.press(Action::Save)[..], [Request::PickFile(Purpose::Save)]));
    let path = desk.open("game.prg", program("20 end\n", Dialect::C64).to_file());
    desk.type_text("10 print\n");
    desk.press(Action::Save);
    assert_eq!(fs::read(path).unwrap(), program("10 print\n20 end\n", Dialect::C64).to_file());
}

#[test]
fn unsaved_work_is_dropped_only_after_a_question() {
    let mut desk = Desk::new("plain");
    desk.type_text("10 end");
    assert!(matches!(desk.press(Action::New)[..], [Request::Ask(_)]));
    assert_eq!(desk.text(), "10 end\n");
    let new = Input::Action(Action::New);
    desk.with(|editor, context| editor.handle_without_asking(new, context)).unwrap();
    assert_eq!(desk.text(), "");
    assert!(desk.home.drafts().is_empty());
}

#[test]
fn opening_another_file_keeps_unsaved_work_as_a_draft() {
    let mut desk = Desk::new("tvc");
    desk.type_text("10 PRINT 1");
    desk.open("other.bas", "10 END\n");
    assert_eq!(desk.text(), "10 END\n");
    desk.press(Action::RestoreDraft);
    assert_eq!(desk.text(), "10 PRINT 1\n");
}

#[test]
fn sending_is_a_request_and_a_listing_with_errors_makes_none() {
    let mut desk = Desk::new("tvc");
    desk.open("hello.bas", "10 PRINT 1\n");
    assert!(
        matches!(&desk.press(Action::SendListing)[0], Request::Send(sending) if sending.name == "hello.bas")
    );
    desk.open("bad.bas", "99999 PRINT 1\n");
    let refusal = desk
        .with(|editor, context| editor.handle_input(Input::Action(Action::SendListing), context));
    assert!(refusal.err().unwrap().to_string().starts_with("bad.bas:1:"));
}

#[test]
fn keywords_show_as_they_are_typed_wherever_the_line_is_scrolled() {
    let mut desk = Desk::new("c64");
    desk.screen();
    desk.type_text("10 score=1");
    assert_eq!(desk.shown(Modifier::BOLD), "or");
    desk.open("wide.bas", format!("10 print\"{}\":\tpoke1,1", "x".repeat(56)));
    desk.editor.buffer.go_to(0, usize::MAX);
    assert_eq!(desk.shown(Modifier::BOLD), "poke");
    assert_eq!(desk.shown(Modifier::REVERSED), " ");
}

#[test]
fn the_checks_wait_for_a_pause_and_then_nothing_is_left_to_wake_for() {
    let mut desk = Desk::new("c64");
    desk.screen();
    desk.type_text("10 goto 7");
    assert!(!desk.shows("no line 7"));
    desk.editor.tick(Instant::now() + CHECK_AFTER, &desk.home).unwrap();
    assert!(desk.shows("no line 7"));
    assert_eq!(desk.editor.deadline(), None);
}

#[test]
fn sending_saving_and_finding_problems_do_not_wait_for_the_checks() {
    let mut desk = Desk::new("c64");
    let path = desk.open("a.prg", program("20 end\n", Dialect::C64).to_file());
    desk.screen();
    desk.type_text("10 goto 7\n");
    desk.press(Action::NextProblem);
    assert_eq!(desk.editor.buffer.cursor(), (0, 8));
    desk.type_text("1");
    desk.press(Action::Save);
    assert_eq!(fs::read(path).unwrap(), program("10 goto 17\n20 end\n", Dialect::C64).to_file());
    assert!(matches!(desk.press(Action::SendListing)[..], [Request::Send(_)]));
    desk.screen();
    desk.type_text("{nothing}");
    let send = Input::Action(Action::SendListing);
    assert!(desk.with(|editor, context| editor.handle_input(send, context)).is_err());
}

#[test]
fn tab_steps_through_the_candidates_and_esc_takes_them_back() {
    let mut desk = Desk::new("c64");
    desk.type_text("10 ri");
    desk.press(Action::Complete);
    desk.press(Action::Complete);
    desk.type_text("re");
    for expected in ["read", "rem", "restore", "return", "read"] {
        desk.press(Action::Complete);
        assert_eq!(desk.text(), format!("10 right$ {expected}\n"));
        assert!(desk.shows("restore  return"));
    }
    assert!(desk.press(Action::Close).is_empty());
    desk.type_text("\"{hom");
    desk.press(Action::Complete);
    assert_eq!(desk.text(), "10 right$ re\"{home}\n");
}

#[test]
fn the_way_back_from_a_jump_outlasts_new_lines() {
    let mut desk = Desk::new("tvc");
    desk.open("a.bas", "10 END\n20 GOTO 10\n30 GOSUB 20\n");
    desk.editor.buffer.go_to(2, 4);
    desk.press(Action::FollowJump);
    desk.press(Action::FollowJump);
    assert_eq!(desk.editor.buffer.cursor(), (0, 0));
    desk.type_text("5 CLS\n");
    for place in [(2, 0), (3, 4), (3, 4)] {
        desk.press(Action::BackToJump);
        assert_eq!(desk.editor.buffer.cursor(), place);
    }
}

#[test]
fn a_program_without_lines_is_not_taken_for_an_empty_editor() {
    let mut desk = Desk::new("c64");
    assert!(desk.shows("Type or paste"));
    desk.open("none.prg", b"\x01\x08\x00\x00");
    assert!(desk.shows("no BASIC lines") && !desk.shows("Type or paste"));
    assert!(matches!(desk.press(Action::SendListing)[..], [Request::Send(_)]));
}

impl Desk {
    fn paste(&mut self, text: &str) -> Requests {
        self.with(|editor, context| editor.handle_input(Input::Paste(text), context))
    }

    fn key(&mut self, key: impl Into<crossterm::event::KeyEvent>) {
        self.with(|editor, context| editor.handle_input(Input::Key(key.into()), context)).unwrap();
    }
}

#[test]
fn the_view_follows_the_cursor_past_row_and_column_65535() {
    let mut desk = Desk::new("plain");
    desk.paste(&"x".repeat(100_000)).unwrap();
    desk.type_text("!");
    assert!(desk.shows("xxx!"));
    desk.paste(&("\n".repeat(66_000) + "10 END")).unwrap();
    desk.editor.buffer.go_to(0, 0);
    assert!(!desk.shows("10 END"));
    desk.editor.buffer.go_to(usize::MAX, usize::MAX);
    assert!(desk.shows("10 END"));
    desk.key(KeyCode::PageUp);
    assert_eq!(desk.editor.buffer.cursor().0, 66_000 - desk.editor.buffer.viewport.get().height);
}

#[test]
fn the_selection_and_what_was_found_are_marked() {
    let mut desk = Desk::new("plain");
    desk.open("a.txt", "ő漢b\tab\n");
    for _ in 0..2 {
        desk.key(crossterm::event::KeyEvent::new(
            KeyCode::Right,
            crossterm::event::KeyModifiers::SHIFT,
        ));
    }
    assert_eq!(desk.shown(Modifier::REVERSED).replace(' ', ""), "ő漢b");
    desk.press(Action::Find);
    desk.type_text("AB");
    assert_eq!(desk.shown(Modifier::UNDERLINED), "b");
}

#[test]
fn a_paste_that_would_pass_the_limit_changes_nothing() {
    let (mut desk, lines) = (Desk::new("plain"), "a\n".repeat(100_000));
    desk.paste(&lines).and_then(|_| desk.paste(&lines)).unwrap();
    let refusal = desk.paste("one more").err().unwrap();
    assert!(refusal.to_string().contains("200000 lines"), "{refusal}");
    assert!(desk.text() == lines.repeat(2));
}
