use proptest::prelude::*;

use super::*;
use crate::store::Theme;
use crate::transfer::Wait;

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
        assert!(!profile.help().contains("{open}"));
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
fn mistakes_are_located_and_explained() {
    let line = "line: Tvc(baud: 4, format: 238)";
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

proptest! {
    #![proptest_config(crate::seeded(256))]

    #[test]
    fn a_damaged_profile_loads_and_saves_or_names_its_file(
        (_, text) in proptest::sample::select(Profile::BUILT_IN),
        edits in proptest::collection::vec((any::<prop::sample::Index>(), "[-0-9a-z\"(),:{}/ő]{0,3}"), 1..4),
    ) {
        let mut pieces: Vec<String> = text.chars().map(String::from).collect();
        for (at, new) in edits {
            *at.get_mut(&mut pieces) = new;
        }
        match parse(&pieces.concat()) {
            Ok(profile) => prop_assert_eq!(parse(&profile.to_text().unwrap()).unwrap(), profile),
            Err(error) => prop_assert!(error.to_string().starts_with("own.ron")),
        }
    }
}
