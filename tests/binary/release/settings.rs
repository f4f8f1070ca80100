//! Profiles, themes and the last choice.

use vt100::Color;

use super::{RELEASES, has_row, releases_since};
use crate::support::*;

#[test]
fn saved_profiles_show_the_same_settings_and_stay_unchanged() {
    for release in RELEASES {
        for name in release.stems("home/profiles") {
            let file = format!("profiles/{name}.ron");
            let sandbox = release.home_with(&[&file]);
            let shown = sandbox.run(&format!("profiles show {name}")).ok();
            let released = release.text(&format!("shown/{name}.txt"));
            for setting in released.lines() {
                assert!(has_row(&shown, setting), "{release:?}: no {setting} in {shown}");
            }
            // A profile that did not ask for an agent that stays must never get one.
            let is_resident = |text| has_row(text, "resident on");
            assert_eq!(is_resident(&shown), is_resident(&released), "{release:?}: {shown}");
            assert_eq!(
                sandbox.text(&format!(".home/{file}")),
                release.text(&format!("home/{file}"))
            );
        }
    }
}

#[test]
fn a_saved_tvc_keeps_no_agent_although_the_built_in_one_does() {
    for release in RELEASES {
        for (saved, built_in) in [("my-tvc", "tvc"), ("my-tvc22", "tvc22")] {
            let sandbox = release.home_with(&[&format!("profiles/{saved}.ron")]);
            let show = |name| sandbox.run(&format!("profiles show {name}")).ok();
            assert!(has_row(&show(saved), "resident off"), "{release:?}: {saved}");
            assert!(has_row(&show(built_in), "resident on"), "{built_in}");
        }
    }
}

#[test]
fn a_saved_profile_keeps_its_own_characters_and_line_end() {
    for release in RELEASES {
        let sandbox = release.home_with(&["profiles/my-c64-custom.ron"]);
        let mut wire = Wire::new();
        sandbox.write("a.txt", "Á1\n");
        let send = "send a.txt --plain --method text -p my-c64-custom --port";
        let script = sandbox.start(&format!("{send} {}", wire.path));
        wire.expect("[1\n");
        script.finish().ok();
    }
}

#[test]
fn a_saved_profile_keeps_its_rate_for_programs() {
    for release in releases_since("3949d8b") {
        for (name, rate) in [("my-tvc", 4800), ("my-c64", 600)] {
            let sandbox = release.home_with(&[&format!("profiles/{name}.ron")]);
            let wire = Wire::new();
            sandbox.write("a.bas", "10 END\n");
            let _script = sandbox.start(&format!("send a.bas -p {name} --port {}", wire.path));
            let is_set = || (wire.modes().output_speed() == rate).then_some(());
            eventually(is_set, || format!("{rate} baud from {name} of {release:?}"));
        }
    }
}

#[test]
fn a_profile_with_every_field_sends_and_ends_a_text_as_it_says() {
    for release in releases_since("3949d8b") {
        let sandbox = release.home_with(&["profiles/every-field.ron"]);
        let mut wire = Wire::new();
        let link = format!("--method text -p every-field --port {}", wire.path);
        sandbox.write("a.txt", "Áb\n");
        let script = sandbox.start(&format!("send a.txt --plain {link}"));
        wire.expect("[B\r");
        wire.send("> ");
        wire.expect("\x1a");
        script.finish().ok();

        let script = sandbox.start(&format!("receive b.txt {link}"));
        script.hear("");
        wire.send("[B\rDONE\r");
        script.finish().ok();
        assert_eq!(sandbox.text("b.txt"), "ÁB\n");
    }
}

#[test]
fn a_theme_colours_the_screen() {
    for release in RELEASES {
        let sandbox = release.home_with(&["profiles/my-plus4.ron"]);
        let mut terminal =
            sandbox.terminal_with("-p my-plus4 --port loopback", &[("COLORTERM", "truecolor")]);
        terminal.see("4800 8N1").see("vétel");
        let screen = terminal.screen();
        let title = screen.cell(0, 1).unwrap();
        assert_eq!(title.bgcolor(), Color::Rgb(0xD9, 0x95, 0x00));
        assert_eq!(title.fgcolor(), Color::Rgb(0x14, 0x0B, 0x00));
        assert_eq!(screen.cell(5, 5).unwrap().bgcolor(), Color::Rgb(0x14, 0x0B, 0x00));
    }
}

#[test]
fn a_theme_may_name_its_colours() {
    for release in releases_since("3949d8b") {
        let sandbox = release.home_with(&[]);
        let mut terminal = sandbox.terminal("--theme named --port loopback");
        let title = terminal.see("vétel").screen().cell(0, 1).unwrap();
        assert_eq!((title.bgcolor(), title.fgcolor()), (Color::Idx(4), Color::Idx(15)));
    }
}

#[test]
fn the_last_choice_is_preselected() {
    for release in RELEASES {
        let sandbox = release.home_with(&["state.ron"]);
        sandbox.terminal("").see("▸  Videoton TVC, BASIC 1.2").see("▸ loopback").see("▸ 2400");
    }
}
