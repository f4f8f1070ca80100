//! Searching and saving a window.

use ratatui::style::Modifier;

use super::*;

impl Desk {
    fn write(&mut self, text: &str) -> &mut Self {
        text.chars().fold(self, |desk, c| desk.press(KeyCode::Char(c)))
    }

    /// The text that is drawn with all of `marks`, above the last row.
    fn marked(&mut self, marks: Modifier) -> String {
        let mut host = ratatui::Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        let cells = &host.draw(|frame| self.app.draw(frame)).unwrap().buffer.content;
        let cells = cells.iter().take(cells.len() - usize::from(self.size.0));
        cells.filter(|cell| cell.modifier.contains(marks)).map(|cell| cell.symbol()).collect()
    }

    fn current(&mut self) -> String {
        self.marked(Modifier::REVERSED | Modifier::UNDERLINED)
    }
}

#[test]
fn it_finds_as_one_types_and_steps_round_the_matches() {
    for fixed in [None, Some("40x25"), Some("20x4")] {
        let mut desk = Desk::bare((40, 10), fixed);
        let rows = desk.machine_rows();
        assert!(desk.hear_rows(60).command('/').write("ROW").shows("60 of 60"));
        assert!(desk.shows("row 60") && desk.current() == "row");
        assert!(desk.write(" 1").shows("10 of 10") && desk.shows("row 19"));
        assert!(desk.press(KeyCode::Up).press(KeyCode::Enter).shows("8 of 10"));
        assert!(desk.shows("row 17"));
        assert!(
            desk.press(KeyCode::Down).press(KeyCode::Down).press(KeyCode::Down).shows("1 of 10")
        );
        assert!(desk.shows("row 10"));
        assert!(desk.write("x").shows("no match") && desk.current().is_empty());
        assert!(desk.press(KeyCode::Up).press(KeyCode::Backspace).shows("1 of 10"));
        assert_eq!(desk.machine_rows(), rows);
        assert!(desk.press(KeyCode::Esc).shows("row 60") && !desk.shows("Find"));
    }
}

#[test]
fn it_finds_what_wraps_or_lies_beside_the_view_but_nothing_across_a_line_end() {
    let mut desk = Desk::bare((40, 10), Some("10x5"));
    desk.cross(Direction::In, "0123456Árvíz\r\nárv\r\níz ÁRVÍZ").command('/').write("árvíz");
    assert!(desk.shows("2 of 2"));
    assert_eq!(desk.marked(Modifier::REVERSED), "ÁrvízÁRVÍZ");
    assert_eq!(desk.press(KeyCode::Up).current(), "Árvíz");

    let mut desk = Desk::bare((40, 10), Some("80x24"));
    desk.cross(Direction::In, "\x1b[20;70Hfar\x1b[H").command('/').write("far");
    assert_eq!(desk.current(), "far");
}

#[test]
fn it_keeps_its_place_while_text_arrives() {
    for (fixed, heard) in [(None, 5), (None, 8), (None, 60), (Some("40x25"), 8)] {
        let mut desk = Desk::bare((40, 10), fixed);
        desk.hear_rows(heard).cross(Direction::In, "\r\n").command('/').write("row 04");
        let row = |desk: &mut Desk| desk.rows().iter().position(|row| row == "row 04").unwrap();
        let before = row(&mut desk);
        desk.hear_rows(50).cross(Direction::In, "\x1b[H\x1b[K");
        assert_eq!(row(&mut desk), before);
        assert!(desk.shows("1 of 2") && desk.current() == "row 04");
        // The match is forgotten with the oldest rows.
        assert!(desk.cross(Direction::In, &"\r\n".repeat(3000)).shows("no match"));
    }
}

#[test]
fn it_searches_the_chosen_window_at_any_size() {
    let mut desk = Desk::new((80, 24), |_| {});
    desk.cross(Direction::Out, "ab ab").cross(Direction::In, "ab");
    assert!(desk.command('/').write("ab").shows("1 of 1"));
    assert!(desk.press(KeyCode::Esc).command('w').command('/').write("ab").shows("2 of 2"));
    for size in [(0, 0), (1, 1), (2, 5), (5, 7), (80, 2)] {
        desk.size = size;
        desk.rows();
        desk.press(KeyCode::Up).press(KeyCode::PageUp).rows();
    }
    desk.size = (80, 24);
    assert!(desk.shows(" of 2"));
}

#[test]
fn leaving_a_search_cancels_no_transfer() {
    let mut desk = Desk::new((80, 24), |_| {});
    desk.app.session.detect().unwrap();
    assert!(!desk.command('/').press(KeyCode::Esc).shows("Find"));
    assert!(desk.shows("Esc Cancel"));
}

#[test]
fn saving_joins_wrapped_rows_and_asks_before_it_replaces_a_file() {
    let mut desk = Desk::new((40, 25), |_| {});
    assert!(desk.command('y').shows("no text to save"));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.txt");
    std::fs::write(&path, "old").unwrap();
    desk.app.folder = folder.path().into();
    let long = "tükörfúró ".repeat(9) + "gép";
    desk.cross(Direction::In, &format!("{long}\r\n\r\n")).hear_rows(60);
    assert!(desk.command('y').write("log.txt").press(KeyCode::Enter).shows("That file exists"));
    desk.press(KeyCode::Esc);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
    assert!(desk.press(KeyCode::Enter).press(KeyCode::Enter).shows("Saved 62 lines"));
    let text = format!("{long}\n\n{}\n", numbered(1..=60).join("\n"));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), text);
}
