//! Subcommands, flags, exit statuses and JSON.

use std::collections::BTreeSet;

use rustix::process::Signal;

use super::{RELEASES, has_row, releases_since};
use crate::support::*;

/// Values that a release took for a flag, separated by spaces.
fn values_of(flag: &str) -> &'static str {
    match flag {
        "--port" => {
            "loopback pty pty:link COM3 tcp://localhost:1 listen://1 listen://localhost:1 ip232://1 \
             ip232://localhost:1 telnet://localhost telnet://localhost:1 rfc2217://localhost:1"
        }
        "--baud" => "1200",
        "--fast-baud" => "9600 19200 none",
        "--resident" | "--local-echo" | "--capitals" => "on off ON",
        "--format" => "8N2",
        "--from" => "8551:control=22",
        "--flow" => "none rts-cts rts-dsr xon-xoff xon-xoff:17,19",
        "--charset" => {
            "utf-8 ascii tvc plus4 plus4-lower c64 c64-lower latin-1 latin-2 cp437 cp852 at-us at-hu"
        }
        "--layout" => "us hu",
        "--newline" => "cr lf crlf",
        "--terminal" => "teletype vt100 ansi-bbs vt52 adm-3a",
        "--size" => "80x24 auto",
        "--method" => "program text xmodem xmodem-1k ymodem zmodem kermit raw keys",
        "--encoding" => "utf-8 utf-16le utf-16be windows-1250 latin-2 windows-1252 cp852",
        "--keywords" => "small capitals",
        "--color" => "auto always never",
        "--palette" => "0,85,68,65",
        "--send-to" => "1,2,4,5",
        "--profile" | "--theme" => "c64",
        _ => "1",
    }
}

/// A flag on a help page.
struct Flag<'a> {
    short: Option<&'a str>,
    long: &'a str,
    /// What stands between it and its value, if it takes one.
    separator: Option<&'a str>,
}

impl<'a> Flag<'a> {
    /// Reads the likes of `  -b, --baud <N>` and `      --capitals[=<on|off>]`.
    fn parse(line: &'a str) -> Option<Self> {
        let usage = line.trim().split("  ").next()?;
        let (names, separator) = match (usage.split_once("[="), usage.split_once(" <")) {
            (Some((names, _)), _) => (names, Some("=")),
            (_, Some((names, _))) => (names, Some(" ")),
            _ => (usage, None),
        };
        let (short, long) = names.split_once(", ").unzip();
        let is_flag = line.starts_with("  -") || line.starts_with("      --");
        is_flag.then_some(Self { short, long: long.unwrap_or(names), separator })
    }

    /// The flag under this name, once with each of its values.
    fn uses(&self, name: &str) -> Vec<String> {
        let Some(separator) = self.separator else { return vec![name.into()] };
        let values = values_of(self.long).split_whitespace();
        values.map(|value| format!("{name}{separator}{value}")).collect()
    }
}

#[test]
fn every_subcommand_and_flag_is_accepted() {
    let sandbox = Sandbox::new();
    let (mut commands, mut tried) = (BTreeSet::new(), BTreeSet::new());
    for release in RELEASES {
        for page in release.stems("help") {
            let command = page.trim_start_matches("vonal").replace('-', " ");
            let help = release.text(&format!("help/{page}.txt"));
            // These two would end the reading of the arguments, and so go alone.
            let (alone, flags): (Vec<_>, Vec<_>) = (help.lines().filter_map(Flag::parse))
                .partition(|flag| ["--help", "--version"].contains(&flag.long));
            let mut add = |args: &str| commands.insert(format!("{command} {args}"));
            add(&Vec::from_iter(flags.iter().map(|flag| flag.uses(flag.long).remove(0))).join(" "));
            let shorts = flags.iter().filter_map(|flag| Some(flag.uses(flag.short?).remove(0)));
            add(&Vec::from_iter(shorts).join(" "));
            // Subcommands share their flags, so each value is tried only once.
            let names = alone.iter().flat_map(|flag| [flag.short.unwrap(), flag.long]);
            for args in
                flags.iter().flat_map(|flag| flag.uses(flag.long)).chain(names.map(Into::into))
            {
                if tried.insert(args.clone()) {
                    add(&args);
                }
            }
        }
    }
    assert!(tried.contains("--capitals=off") && tried.contains("--method kermit"));
    // Arguments before `--help` are checked, but nothing is run.
    for command in commands {
        let ended = sandbox.run(&format!("{command} --help"));
        assert_eq!(ended.code, Some(0), "{command}: {}", ended.err);
    }
    sandbox.run("send --no-such-flag --help").fails(2, "--no-such-flag");
    sandbox.run("send --method pigeon --help").fails(2, "pigeon");
}

#[test]
fn each_link_option_sets_what_it_did() {
    let sandbox = Sandbox::new();
    for release in releases_since("3949d8b") {
        for (args, setting) in release.rows("options.tsv") {
            let shown = sandbox.run(&format!("profiles show {args}")).ok();
            assert!(has_row(&shown, &setting), "{args}: no {setting} in {shown}");
        }
    }
}

#[test]
fn every_built_in_profile_is_still_there() {
    let listed = Sandbox::new().run("profiles list").ok();
    let names = Vec::from_iter(listed.lines().filter_map(|row| row.split(' ').next()));
    for release in releases_since("3949d8b") {
        for row in release.text("profiles.txt").lines() {
            assert!(names.contains(&row.split(' ').next().unwrap()), "no {row} in {listed}");
        }
    }
}

#[test]
fn commands_end_with_the_same_status() {
    for release in releases_since("3949d8b") {
        let sandbox = Sandbox::new();
        sandbox.write("good.bas", "10 PRINT 1\n");
        sandbox.write("bad.bas", "10 PRINT 1\n70000 END\n");
        sandbox.write("disk.d64", data("conventions/disk.d64"));
        for (status, args) in release.rows("statuses.tsv") {
            let ended = sandbox.run(&args);
            assert_eq!(ended.code, Some(status.parse().unwrap()), "{args}: {}", ended.err);
        }
    }
}

#[test]
fn an_interrupted_transfer_ends_with_status_130() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let script = sandbox.start(&format!("receive a.bin --method xmodem --port {}", wire.path));
    wire.take(1);
    signal(script.child.0.id(), Signal::INT);
    assert_eq!(script.finish().code, Some(130));
}

#[test]
fn registers_prints_the_same_json() {
    let sandbox = Sandbox::new();
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    for release in RELEASES {
        for (name, args) in release.rows("registers/arguments.tsv") {
            let printed = sandbox.run(&format!("registers --json {args}")).ok();
            let released = release.text(&format!("registers/{name}.json"));
            assert_eq!(json(&printed), json(&released), "{release:?}: {args}");
        }
    }
}
