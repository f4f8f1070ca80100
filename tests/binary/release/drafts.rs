//! The editor's unsaved work.

use super::{RELEASES, Release, releases_since};
use crate::support::*;

const SAVE: &str = "\x13";

/// A sandbox with this draft, whose file is in the sandbox instead of in `/home/user`.
fn with_draft(release: Release, number: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    let folder = sandbox.path("").canonicalize().unwrap();
    let folder = folder.to_str().unwrap();
    // A path that is not UTF-8 is stored as its bytes, one a row.
    let bytes = |path: &str| String::from_iter(path.bytes().map(|b| format!("        {b},\n")));
    let draft = release.text(&format!("home/drafts/{number}.ron"));
    let draft = draft.replace("/home/user", folder).replace(&bytes("/home/user"), &bytes(folder));
    sandbox.write(&format!(".home/drafts/{number}.ron"), draft);
    sandbox
}

#[test]
fn drafts_come_back_with_their_name_text_dialect_and_caution() {
    let drafts: [&[&str]; 7] = [
        &["untitled.bas", "10 PRINT \"Árvíztűrő #1\""],
        &["notes.bas", "5 REM CHANGED", "10 PRINT \"OLD\""],
        &["hello.prg", "C64 BASIC 2.0", "1 rem edited", "20 goto 10"],
        &["game.prg", "C64 BASIC 2.0", "2 rem cheat", "3 bytes, probably machine code"],
        &["autorun.cas", "TVC BASIC 1.2", "1 REM STARTS", ";autorun"],
        &["ferry.prg", "C64 BASIC 2.0", "3 rem from a disk"],
        &["k.bas", "5 REM CHANGED"],
    ];
    for release in RELEASES {
        for number in release.stems("home/drafts") {
            let sandbox = release.home_with(&[&format!("drafts/{number}.ron")]);
            let mut terminal = sandbox.terminal("--port loopback");
            terminal.see("unsaved").command('e');
            for text in drafts[number.parse::<usize>().unwrap() - 1] {
                terminal.see(text);
            }
        }
    }
}

#[test]
fn a_draft_comes_back_when_its_file_is_opened() {
    for release in RELEASES {
        let sandbox = with_draft(release, 2);
        sandbox.write("notes.bas", "10 PRINT \"OLD\"\n");
        sandbox.terminal("notes.bas").see("5 REM CHANGED").press(SAVE).see("Saved");
        assert_eq!(sandbox.text("notes.bas"), "5 REM CHANGED\n10 PRINT \"OLD\"\n");
    }
}

#[test]
fn a_draft_notices_that_its_file_has_changed() {
    for &release in releases_since("3949d8b") {
        let sandbox = with_draft(release, 2);
        sandbox.write("notes.bas", "10 PRINT \"NEW\"\n");
        sandbox.terminal("notes.bas").see("5 REM CHANGED").press(SAVE).see("changed on disk");
        assert_eq!(sandbox.text("notes.bas"), "10 PRINT \"NEW\"\n");
    }
}

#[test]
fn a_draft_comes_back_when_its_disk_image_is_opened() {
    for &release in releases_since("3949d8b") {
        let sandbox = with_draft(release, 6);
        sandbox.write("disk.d64", data("conventions/disk.d64"));
        sandbox.terminal("disk.d64").see("3 rem from a disk");
    }
}

/// Other systems refuse such a name.
#[cfg(target_os = "linux")]
#[test]
fn a_draft_is_saved_to_a_file_whose_name_is_not_utf_8() {
    use std::ffi::OsStr;
    use std::fs;
    use std::os::unix::ffi::OsStrExt;

    for &release in releases_since("3949d8b") {
        let sandbox = with_draft(release, 7);
        let file = sandbox.path("").join(OsStr::from_bytes(b"j\xe1t\xe9k.bas"));
        fs::write(&file, "10 PRINT \"OLD\"\n").unwrap();
        let mut terminal = sandbox.terminal("--port loopback");
        terminal.see("unsaved").command('e').see("5 REM CHANGED").press(SAVE).see("Saved");
        assert_eq!(fs::read_to_string(file).unwrap(), "5 REM CHANGED\n10 PRINT \"OLD\"\n");
    }
}
