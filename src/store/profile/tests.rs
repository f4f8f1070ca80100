use anyhow::Result;
use proptest::prelude::*;

use crate::line::Settings;
use crate::port::Address;
use crate::profile::Profile;
use crate::screen::{Size, Terminal};
use crate::store::{CatalogItem, Theme};
use crate::wire::Wait;

fn parse(text: &str) -> Result<Profile> {
    Profile::parse("own", text, "own.ron")
}

fn mistake(text: &str) -> String {
    parse(text).unwrap_err().to_string()
}

#[test]
fn built_in_profiles_load_without_warnings_and_save_unchanged() {
    for (name, text) in Profile::BUILT_IN {
        let profile = parse(text).unwrap();
        assert_eq!(profile.warnings(), Vec::<String>::new(), "{name}");
        assert_eq!(profile.to_text().unwrap(), *text);
        assert!(Theme::BUILT_IN.iter().any(|(theme, _)| *theme == profile.theme), "{name}");
        assert!(!profile.help().contains('{'), "{name}");
    }
}

#[test]
fn a_machines_help_goes_in_the_order_of_an_evening() {
    let order =
        ["The cable", "First contact", "Load a program", "Edit and run", "Save a program", "Chat"];
    for (name, text) in Profile::BUILT_IN {
        let profile = parse(text).unwrap();
        if profile.target().is_ok() {
            let help = profile.help();
            let headings = Vec::from_iter(help.lines().filter_map(|line| line.strip_prefix("# ")));
            assert_eq!(headings, order, "{name}");
        }
    }
}

#[test]
fn saving_keeps_comments_and_the_form_of_the_line() {
    let text = "Profile( // mine\n  line: Mos8551(control: 22, command: 9), /* why */\n  version: 1 // last\n)";
    let mut profile = parse(text).unwrap();
    profile.line = Settings::new("1200".parse().unwrap(), "7E1".parse().unwrap());
    (profile.pacing.wait, profile.port) = (Wait::Prompt("\"".into()), Some(Address::Loopback));
    let saved = profile.to_text().unwrap();
    assert!(
        saved.contains("// mine\n  line: Mos8551(control: 56, command: 105), /* why */"),
        "{saved}"
    );
    assert_eq!(Profile { source: profile.source.clone(), ..parse(&saved).unwrap() }, profile);

    profile.line.baud = "57600".parse().unwrap();
    assert!(profile.to_text().unwrap().contains("Plain(baud: 57600, format: \"7E1\")"));
}

#[test]
fn saving_keeps_the_comments_inside_a_field() {
    let text = r#"(version: 1,
    line: Mos8551(control: 22, /* one */ command: 5),
    pacing: (
        char_delay_ms: 8, // two
    ),
    keys: {"up": "a", /* three */ "down": "b" // four
    },
)"#;
    let mut profile = parse(text).unwrap();
    (profile.pacing.char_delay_ms, profile.pacing.line_delay_ms) = (9.0, 50.0);
    for (key, text) in [("up", ""), ("down", "c"), ("left", "//")] {
        profile.keys.set(key, text).unwrap();
    }
    for baud in ["1200", "57600"] {
        profile.line.baud = baud.parse().unwrap();
        let saved = profile.to_text().unwrap();
        for kept in ["/* one */", "char_delay_ms: 9.0, // two\n", "/* three */", "\"c\" // four"] {
            assert!(saved.contains(kept), "{kept} in {saved}");
        }
        assert_eq!(Profile { source: profile.source.clone(), ..parse(&saved).unwrap() }, profile);
    }
    let mut profile = parse(&with("pacing: (\n// char_delay_ms: 8,\n)")).unwrap();
    profile.pacing.char_delay_ms = 3.0;
    assert!(profile.to_text().unwrap().contains("char_delay_ms: 3.0,\n// char_delay_ms: 8,"));
}

#[test]
fn mistakes_are_located_and_explained() {
    let line = "line: Tvc(baud: 4, format: 238)";
    assert_eq!(mistake("\n"), "own.ron: the file is empty");
    assert_eq!(
        mistake(&format!("(\n  version: 1,\n  {line},\n  carset: \"tvc\",\n)")),
        "own.ron:4:3: unknown field `carset`; did you mean `charset`?"
    );
    assert!(
        mistake(&format!("(version: 1, {line},\npacing: (char_delay: 8))"))
            .contains("`char_delay_ms`?")
    );
    assert!(
        mistake("(version: 1,\nline: Plain(baud: 0, format: \"8N1\"))").starts_with("own.ron:2:")
    );
    assert!(
        mistake(&format!("(version: 1, {line}, pacing: (line_delay_ms: -1))"))
            .contains("between 0 and")
    );
    assert!(
        mistake("(version: 2, line: Future(1), more: [])").contains("version 2, which is newer")
    );
}

fn with(fields: &str) -> String {
    format!("(version: 1, line: Plain(baud: 300, format: \"8N1\"),\n{fields})")
}

#[test]
fn escapes_give_bytes_and_other_braces_stay() {
    let (ascii, c64) = (parse(&with("")).unwrap(), parse(&with("charset: \"c64\"")).unwrap());
    assert_eq!(ascii.bytes_of("a{$1a}{{$0D}}{$7b}$00}"), b"a\x1a{\r}{$00}");
    for text in ["{}", "}{", "{end}", "{clr}", "{1}", "{$1}", "{$+1}", "{$1a", "$1a}", "{$é}"] {
        assert_eq!(ascii.bytes_of(text), text.as_bytes());
    }
    assert_eq!(c64.bytes_of("{clr}run{$0d}{nothing}"), b"\x93RUN\r(NOTHING)");
}

#[test]
fn keys_are_mapped_by_name_and_saved() {
    use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

    let keys =
        r#"capitals: true, keys: {"PageUp": "{$12}", "alt+d": "dir{$0d}", "shift+tab": "b"}"#;
    let mut profile = parse(&with(keys)).unwrap();
    profile.keys.set("Ctrl+F3", "\"").unwrap();
    profile.keys.set("page-up", "").unwrap();
    profile.terminal = Terminal::Adm3a;
    profile.size = Some(Size { columns: 64, rows: 16 });
    profile.local_echo = Some(false);
    profile.bare = true;
    let saved = parse(&profile.to_text().unwrap()).unwrap();
    assert_eq!(Profile { source: profile.source.clone(), ..saved.clone() }, profile);

    let sent = |code, modifiers| saved.mapped(KeyEvent::new(code, modifiers));
    assert_eq!(sent(KeyCode::Char('d'), KeyModifiers::ALT).unwrap(), b"dir\r");
    assert_eq!(sent(KeyCode::F(3), KeyModifiers::CONTROL).unwrap(), b"\"");
    assert_eq!(sent(KeyCode::BackTab, KeyModifiers::SHIFT).unwrap(), b"b");
    assert_eq!(sent(KeyCode::Char('d'), KeyModifiers::NONE), None);
    assert_eq!(sent(KeyCode::PageUp, KeyModifiers::NONE), None);
}

#[test]
fn a_bad_terminal_size_or_key_is_named() {
    for (fields, expected) in [
        (r#"terminal: "vt220""#, "no terminal called `vt220`; there are teletype, vt100"),
        (r#"size: "80x0""#, "as in 80x24"),
        (r#"size: "80""#, "as in 80x24"),
        (r#"keys: {"upp": "a"}"#, "no key called `upp`"),
        (r#"keys: {"f13": "a"}"#, "no key called `f13`"),
        (r#"keys: {"a": "b"}"#, "no key called `a`"),
        (r#"keys: {"ctrl+t": "a"}"#, "cannot be mapped"),
        (r#"keys: {"Up": "a", "up": "b"}"#, "the same key"),
    ] {
        let said = mistake(&with(fields));
        assert!(said.starts_with("own.ron:2:") && said.contains(expected), "{said}");
    }
}

#[test]
fn the_model_100s_page_spells_the_settings_in_force() {
    let mut profile = parse(include_str!("../../../profiles/model-100.ron")).unwrap();
    assert!(profile.help().contains("STAT 58N1E"));
    profile.line = Settings::new("19200".parse().unwrap(), "7E2".parse().unwrap());
    profile.flow = "none".parse().unwrap();
    assert!(profile.help().contains("LOAD \"COM:97E2D\""));
}

#[test]
fn a_damaged_profile_loads_and_saves_or_names_its_file() {
    let edit = (any::<prop::sample::Index>(), "[-0-9a-z\"(),:{}/ő]{0,3}");
    let cases = (prop::sample::select(Profile::BUILT_IN), prop::collection::vec(edit, 1..4));
    let [loaded, refused] = [0, 0].map(std::cell::Cell::new);
    proptest!(crate::seeded(256), |(((_, text), edits) in cases)| {
        let mut pieces: Vec<String> = text.chars().map(String::from).collect();
        for (at, new) in edits {
            *at.get_mut(&mut pieces) = new;
        }
        match parse(&pieces.concat()) {
            Ok(mut profile) => {
                loaded.update(|count| count + 1);
                profile.pacing.line_delay_ms += 1.0;
                let saved = parse(&profile.to_text().unwrap()).unwrap();
                prop_assert_eq!(Profile { source: profile.source.clone(), ..saved }, profile);
            }
            Err(error) => {
                refused.update(|count| count + 1);
                prop_assert!(error.to_string().starts_with("own.ron"));
            }
        }
    });
    // About half of a built-in profile is comments and titles, where damage does no harm.
    assert!(loaded.get() >= 32 && refused.get() >= 32, "{loaded:?} loaded, {refused:?} refused");
}
