//! Work is kept: files that changed, their forms, quitting, signals, and unusual paths.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::process::Command;

use rustix::process::Signal;

use crate::support::*;

const SAVE: &str = "\x13";

#[test]
fn a_file_that_changed_since_it_was_read_is_replaced_only_on_request() {
    let sandbox = Sandbox::new();
    sandbox.write("a.bas", "20 END\n");
    let mut terminal = sandbox.terminal("a.bas");
    terminal.paste("10 REM MINE\n").see("MINE").command('q').ends_with(0);
    sandbox.write("a.bas", "20 NEW\n");
    let mut terminal = sandbox.terminal("a.bas");
    terminal.see("MINE").press(SAVE).see("has changed on disk").press(SAVE);
    terminal.press("typed blindly\r").see_no("has changed");
    terminal.press(SAVE).press(DOWN).press(ENTER).see("20 NEW").see("Ctrl+B");
    assert_eq!(sandbox.text("a.bas"), "20 NEW\n");
    terminal
        .press("\x02")
        .see("MINE")
        .press(SAVE)
        .press(DOWN)
        .press(DOWN)
        .press(ENTER)
        .see("Saved");
    assert_eq!(sandbox.text("a.bas"), "10 REM MINE\n20 END\n");
    sandbox.write("a.bas", "30 REM FROM ANOTHER EDITOR\n");
    terminal.press(SAVE).see("has changed on disk");
}

#[test]
fn a_draft_that_cannot_tell_whether_its_file_changed_keeps_a_copy() {
    let sandbox = Sandbox::new();
    sandbox.write("a.bas", "20 NEW\n");
    let draft =
        format!(r#"(version:1,name:"a.bas",path:{:?},text:"1 END")"#, sandbox.path("a.bas"));
    sandbox.write(".home/drafts/1.ron", draft);
    sandbox.terminal("--port loopback").command('e').press(SAVE).see("a.bas.old");
    assert_eq!([sandbox.text("a.bas"), sandbox.text("a.bas.old")], ["1 END\n", "20 NEW\n"]);
}

/// What a file that held `bytes` holds after `line` is put first, kept as a draft, and saved twice.
fn edited(name: &str, bytes: &[u8], line: &str) -> Vec<u8> {
    let sandbox = Sandbox::new();
    sandbox.write(name, bytes);
    sandbox.terminal(name).paste(line).see(" * ").command('q').ends_with(0);
    let mut terminal = sandbox.terminal(name);
    terminal.see("unsaved").press(SAVE).see("Saved").press(SAVE).command('q').ends_with(0);
    sandbox.read(name)
}

#[test]
fn a_program_keeps_its_form_and_flags_whatever_its_name() {
    let prg = edited("GAME", b"\x01\x08\x07\x08\x14\0\x80\0\0\0", "10 rem\n");
    assert_eq!(prg, b"\x01\x08\x07\x08\x0a\0\x8f\0\x0d\x08\x14\0\x80\0\0\0");

    let stream = |image: &[u8]| [&[0, 1, image.len() as u8, 0, 0xFF][..], &[0; 11], image].concat();
    let cas = |image: &[u8]| {
        [&[0x11, 0xFF, 1, 0, 16 + image.len() as u8][..], &[0; 123], &stream(image)].concat()
    };
    let (before, after) = (b"\x05\x14\0A\xff\0", b"\x05\x0a\0B\xff\x05\x14\0A\xff\0");
    assert_eq!(edited("a.cas", &cas(before), "10 B\n"), cas(after));
    assert_eq!(edited("STREAM", &stream(before), "10 B\n"), stream(after));
}

#[test]
fn a_listing_keeps_its_encoding_and_line_ends_as_long_as_they_hold_its_text() {
    let old = b"20 REM t\xfbr\xf5\r\n";
    assert_eq!(edited("a.bas", old, "10 REM é\n"), b"10 REM \xe9\r\n20 REM t\xfbr\xf5\r\n");
    assert_eq!(edited("a.bas", old, "10 REM ♥\n"), "10 REM ♥\r\n20 REM tűrő\r\n".as_bytes());
    assert_eq!(edited("a.bas", b"\xff\xfe2\0\n\0", "1\n"), b"\xff\xfe1\0\n\x002\0\n\0");
}

#[test]
fn the_raw_method_sends_the_editors_file_and_not_its_listing() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let file = data("commodore/c64-hello.prg");
    sandbox.write("g.prg", &file);
    sandbox.write("raw.ron", r#"(version:1,line:Plain(baud:9600,format:"8N1"),method:"raw")"#);
    sandbox.terminal(&format!("g.prg -p raw.ron --port {}", wire.path)).command('s').see("Sent g");
    wire.expect(file);
}

#[test]
fn quitting_asks_when_the_draft_cannot_be_written_and_then_keeps_the_text_elsewhere() {
    let sandbox = Sandbox::new();
    sandbox.write(".home/drafts", "a file in the folder's place");
    let mut terminal = sandbox.terminal("a.bas");
    terminal.paste("10 END").command('q').see("Quit anyway").escape().see_no("Quit anyway");
    assert_eq!(terminal.command('q').press(ENTER).exit_code(), 0);
    assert_eq!(sandbox.text("a.bas.rescued"), "10 END\n");
}

#[test]
fn a_partial_receive_on_the_screen_survives_a_quit_and_a_signal() {
    for end in [None, Some(Signal::TERM), Some(Signal::HUP)] {
        let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
        sandbox
            .write("p.ron", r#"(version:1,line:Plain(baud:9600,format:"8N1"),silence_ms:99000)"#);
        let mut terminal = sandbox.terminal(&format!("-p p.ron --port {}", wire.path));
        terminal.command('r').press("a.txt\r").see("Waiting");
        wire.send("the first half\r");
        terminal.see_received("the first half");
        match end {
            Some(end) => signal(terminal.id(), end),
            None => _ = terminal.command('q').see("under way").press(ENTER),
        }
        terminal.ends_with(if end.is_some() { 130 } else { 0 });
        assert_eq!(sandbox.text("a.txt.partial"), "the first half\n");
        assert!(terminal.raw().contains("a.txt.partial"));
    }
}

#[test]
fn a_partial_receive_survives_a_closed_terminal_and_a_signal_to_the_subcommand() {
    for (args, end) in
        [("", None), ("receive a.txt", Some(Signal::TERM)), ("receive a.txt", Some(Signal::HUP))]
    {
        let (sandbox, mut host, mut wire) = (Sandbox::new(), Wire::new(), Wire::new());
        sandbox
            .write("p.ron", r#"(version:1,line:Plain(baud:9600,format:"8N1"),silence_ms:99000)"#);
        let size = rustix::termios::Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
        rustix::termios::tcsetwinsize(&host.master, size).unwrap();
        let mut command = Command::new(VONAL);
        command.args(args.split_whitespace()).args(["-p", "p.ron", "--log", "log", "--port"]);
        command.arg(&wire.path).current_dir(sandbox.path("")).env("VONAL_HOME", ".home");
        command.stdin(host.slave()).stdout(host.slave()).stderr(host.slave());
        let mut vonal = Guard(command.spawn().unwrap());
        if args.is_empty() {
            host.skip_past("Quit");
            host.send("\x14ra.txt\r");
        }
        host.skip_past("Waiting");
        wire.send("half\r");
        eventually(|| (sandbox.read("log").len() == 5).then_some(()), || "the log".into());
        drop(host);
        if let Some(end) = end {
            signal(vonal.0.id(), end);
        }
        let status = eventually(|| vonal.0.try_wait().unwrap(), || format!("the end of {args:?}"));
        assert_eq!(status.code(), Some(130), "{args:?}");
        assert_eq!(sandbox.text("a.txt.partial"), "half\n");
    }
}

#[test]
fn a_save_that_stopping_the_server_cuts_short_is_kept() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let server = sandbox.start(&format!("serve . -p tvc --log log --port {}", wire.path));
    server.hear("SAVE");
    let part = [&[0, 1, 200, 0][..], &[0; 12], b"\x05\x14\0A\xff"].concat();
    wire.send(&part);
    eventually(|| (sandbox.read("log") == part).then_some(()), || "the log".into());
    signal(server.child.0.id(), Signal::TERM);
    server.finish().fails(130, "unnamed.partial");
    assert_eq!(sandbox.read("unnamed.partial"), part);
}

#[test]
fn a_receive_that_ends_leaves_the_editor_alone_while_the_user_is_in_it() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("--end-mark ' --port {}", wire.path));
    terminal.command('r').press("new.bas\r").see("Waiting").command('e').press("1 mi").see("1 mi");
    wire.send("10 THEIRS\r'");
    terminal.see("opens new.bas").press("ne").see("1 mine");
}

#[test]
fn a_profile_that_changed_on_disk_is_replaced_only_on_request() {
    let sandbox = Sandbox::new();
    let file = ".home/profiles/plain.ron";
    let mut terminal = sandbox.terminal("--port loopback");
    terminal.command('p').press(RIGHT).press(SAVE).see("Saved");
    terminal.press("300\r").press(SAVE);
    eventually(|| sandbox.text(file).contains("baud: 300").then_some(()), || sandbox.text(file));
    sandbox.write(file, sandbox.text(file) + "// a note\n");
    terminal.press(SAVE).see("has changed on disk").escape().see_no("has changed");
    assert!(sandbox.text(file).ends_with("// a note\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn the_screen_refuses_a_pipe_and_a_subcommand_reads_it() {
    let sandbox = Sandbox::new();
    let pipe = sandbox.path("pipe");
    rustix::fs::mkfifoat(rustix::fs::CWD, &pipe, 0o600.into()).unwrap();
    for keys in ["\x14s", "\x14r", "\x14e\x0f", "\x14e\x17"] {
        sandbox.terminal("--port loopback").press(keys).press("pipe\r").see("not a regular file");
    }
    sandbox.run("./pipe").fails(1, "not a regular file");
    let check = sandbox.start("check pipe -p c64");
    fs::write(&pipe, "10 end\n").unwrap();
    check.finish().ok();
}

#[cfg(target_os = "linux")]
#[test]
fn paths_need_not_be_utf_8() {
    let sandbox = Sandbox::new();
    let folder = sandbox.path("").join(OsStr::from_bytes(b"r\xe9gi"));
    let [file, profile] = [&b"j\xe1t\xe9k.bas"[..], b"g\xe9p.ron"].map(OsStr::from_bytes);
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join(file), "20 END\n").unwrap();
    let mut terminal = sandbox.terminal("--port loopback");
    terminal.command('e').press("\x0f\u{fffd}gi\rk.bas\r").see("20 END").paste("10 REM\n");
    assert_eq!(terminal.command('q').exit_code(), 0);
    sandbox.terminal("--port loopback").command('e').press(SAVE).see("Saved");
    assert_eq!(fs::read(folder.join(file)).unwrap(), b"10 REM\n20 END\n");

    let run = |args: &[&OsStr]| {
        let mut command = Command::new(VONAL);
        let ended = command.args(args).current_dir(&folder).env("VONAL_HOME", &folder).output();
        assert!(ended.as_ref().unwrap().status.success(), "{ended:?}");
    };
    run(&["profiles", "duplicate", "tvc", "mine"].map(OsStr::new));
    symlink("profiles/mine.ron", folder.join(profile)).unwrap();
    run(&["check".as_ref(), file, "-p".as_ref(), profile]);
    run(&["registers".as_ref(), "--json".as_ref(), "-p".as_ref(), profile]);
}

#[test]
fn a_draft_comes_back_however_its_file_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("g/a.bas", "20 END\n");
    symlink("g/a.bas", sandbox.path("link.bas")).unwrap();
    symlink("g", sandbox.path("h")).unwrap();
    for (name, others) in [
        ("g/a.bas", &["g/../g/a.bas", "link.bas", "h/a.bas"][..]),
        ("g/new.bas", &["g/../g/new.bas", "h/new.bas"]),
    ] {
        sandbox.terminal(name).paste("10 REM MINE\n").see("MINE").command('q').ends_with(0);
        for other in others {
            sandbox.terminal(other).see("unsaved").see("MINE").command('q').ends_with(0);
        }
    }
}

#[test]
fn a_lock_that_cannot_be_written_hides_no_draft_and_stops_no_new_one() {
    let sandbox = Sandbox::new();
    sandbox.write(".home/drafts/1.ron", r#"(version:1,name:"a.bas",text:"1 REM EARLIER")"#);
    // Not even root can open these for writing.
    fs::create_dir(sandbox.path(".home/drafts/1.lock")).unwrap();
    symlink("/", sandbox.path(".home/drafts/2.lock")).unwrap();
    let mut terminal = sandbox.terminal("b.bas");
    terminal.paste("1 REM LATER").see("LATER").press("\x02").see("EARLIER").press("\x02");
    assert_eq!(terminal.see("LATER").command('q').exit_code(), 0);
}

#[test]
fn a_received_file_that_could_not_be_written_is_written_at_the_end() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    fs::create_dir(sandbox.path("in")).unwrap();
    let mut terminal = sandbox.terminal(&format!("--end-mark ' --port {}", wire.path));
    terminal.command('r').press("in/a.txt\r").see("Waiting");
    fs::remove_dir(sandbox.path("in")).unwrap();
    wire.send("precious\r'");
    terminal.see("elsewhere");
    fs::create_dir(sandbox.path("in")).unwrap();
    signal(terminal.id(), Signal::TERM);
    terminal.ends_with(130);
    assert_eq!(sandbox.text("in/a.txt"), "precious\n");
    assert!(terminal.raw().contains("which could not be written"));
}

#[test]
fn a_limit_on_the_size_of_files_is_an_error_and_leaves_the_old_file() {
    let sandbox = Sandbox::new();
    sandbox.write("a.bas", "10 end\n");
    sandbox.write("a.prg", "old");
    for args in ["convert a.bas a.prg -p c64 --force", "profiles save mine"] {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("ulimit -f 0; exec \"$0\" {args}"), VONAL]);
        let ended = shell.current_dir(sandbox.path("")).env("VONAL_HOME", "home").output().unwrap();
        assert_eq!(ended.status.code(), Some(1), "{ended:?}");
        assert!(String::from_utf8_lossy(&ended.stderr).contains("too large"), "{ended:?}");
    }
    assert_eq!(sandbox.names(""), ["a.bas", "a.prg", "home"]);
    assert_eq!((sandbox.text("a.prg"), sandbox.names("home/profiles")), ("old".into(), vec![]));
}

#[test]
fn a_killed_saves_scratch_file_is_cleared_away_and_a_running_ones_is_not() {
    let sandbox = Sandbox::new();
    for name in [".vonal-Killed", ".vonal-Living", ".vonal-notes", "a.bas"] {
        sandbox.write(name, "10 end\n");
    }
    let living = fs::File::open(sandbox.path(".vonal-Living")).unwrap();
    living.lock().unwrap();
    sandbox.run("convert a.bas a.prg -p c64").ok();
    assert_eq!(sandbox.names(""), [".vonal-Living", ".vonal-notes", "a.bas", "a.prg"]);
}

#[test]
fn a_transcript_has_a_prompt_before_its_answer() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("--transcript talk --port {}", wire.path));
    wire.send("login:");
    terminal.see_received("login:").press("bob\r").see("↑5");
    wire.send("\r\nhello\r\n");
    terminal.see_received("hello").command('q').ends_with(0);
    let talk = sandbox.text("talk");
    let lines = talk.lines().map(|line| line.splitn(3, ' ').last().unwrap());
    assert_eq!(Vec::from_iter(lines), ["< login:", "> bob", "< hello"]);
}

#[test]
fn the_terminal_reads_its_file_in_the_encoding_that_is_given() {
    let sandbox = Sandbox::new();
    sandbox.write("a.bas", b"20 REM \xf5\n");
    sandbox.terminal("a.bas --encoding windows-1250").see("20 REM ő");
    let mut terminal = sandbox.terminal("a.bas --encoding windows-1252");
    terminal.see("20 REM õ").paste("10 REM\n").see(" * ").command('q').ends_with(0);
    let mut terminal = sandbox.terminal("--port loopback");
    terminal.command('e').see("20 REM õ").press(SAVE).see("It is UTF-8");
    assert_eq!(sandbox.text("a.bas"), "10 REM\n20 REM õ\n");
}
