//! The examples in the README and in `docs/` are true.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::*;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(format!("{ROOT}/docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs
        .chain([Path::new(ROOT).join("README.md")])
        .filter(|path| path.extension() == Some("md".as_ref()));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// The fenced blocks that are marked `kind`.
fn blocks(kind: &str) -> Vec<String> {
    let marked = |block: &str| Some(block.strip_prefix(kind)?.strip_prefix('\n')?.to_owned());
    let found: Vec<_> = pages()
        .iter()
        .flat_map(|(_, page)| page.split("```").skip(1).step_by(2).filter_map(marked))
        .collect();
    assert!(!found.is_empty(), "no block is marked {kind}");
    found
}

/// The arguments of a shell's `line`, as a sandbox takes them.
fn arguments(line: &str) -> Option<String> {
    let parts = line.strip_prefix("vonal")?.split(" #").next()?.split('"').enumerate();
    Some(
        parts
            .map(|(n, part)| if n % 2 == 1 { part.replace(' ', "␣") } else { part.into() })
            .collect(),
    )
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(format!("{ROOT}/samples"), sandbox.path("samples")).unwrap();
    sandbox
}

#[test]
fn each_session_begins_its_output_as_shown() {
    for block in blocks("console") {
        let sandbox = sandbox();
        for (command, shown) in format!("\n{block}")
            .split("\n$ ")
            .skip(1)
            .map(|step| step.split_once('\n').unwrap_or((step, "")))
        {
            let out = sandbox.run(&arguments(command).unwrap()).ok();
            assert!(out.starts_with(shown), "{command} prints\n{out}");
        }
    }
}

#[test]
fn each_command_for_a_real_port_is_understood() {
    let commands =
        Vec::from_iter(blocks("sh").iter().flat_map(|block| block.lines()).filter_map(arguments));
    assert!(!commands.is_empty());
    for args in commands {
        // So that the tests never open an adapter that happens to be plugged in.
        let ended = sandbox().run(&args.replace("/dev/ttyUSB", "absent"));
        let is_understood = match ended.code {
            Some(0 | 1) => !ended.err.contains("panicked"),
            Some(2) => ended.err.contains("needs a terminal"),
            _ => false,
        };
        assert!(is_understood && !ended.err.contains("there is no profile"), "{args}: {ended:?}");
    }
}

#[test]
fn each_line_to_type_is_one_that_vonal_shows() {
    for profile in ["tvc", "tvc-console", "plus4", "c64"] {
        let page = sandbox().run(&format!("profiles show {profile}")).ok();
        for line in blocks(profile).iter().flat_map(|block| block.lines()) {
            assert!(page.contains(line), "{line} is not in\n{page}");
        }
    }
}

#[test]
fn the_profile_and_the_theme_are_read() {
    let sandbox = sandbox();
    sandbox.write(".home/profiles/mine.ron", &blocks("ron profile")[0]);
    sandbox.write(".home/themes/mine.ron", &blocks("ron theme")[0]);
    assert!(sandbox.run("registers -p mine --theme mine").ok().starts_with("Line: 1200 8N1"));
}

#[test]
fn each_link_leads_to_a_file() {
    let mut count = 0;
    for (path, page) in pages() {
        let targets = page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(path.with_file_name(target).exists(), "{target} in {}", path.display());
            count += 1;
        }
    }
    assert_ne!(count, 0);
}

#[test]
fn every_subcommand_and_link_option_is_in_the_manual_and_the_completions() {
    let (sandbox, page) =
        (sandbox(), fs::read_to_string(format!("{ROOT}/docs/command-line.md")).unwrap());
    let [help, man, completions] =
        ["-h", "man", "completions bash"].map(|args| sandbox.run(args).ok());
    let commands = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .take_while(|line| !line.starts_with("  help"));
    let names = commands.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names = Vec::from_iter(names.filter(|name| !name.is_empty()));
    assert!(names.contains(&"send"), "{help}");
    for name in names {
        let command = format!("vonal {name}");
        assert!(
            page.contains(&command) && man.contains(&command) && completions.contains(name),
            "{name}"
        );
    }
    let options = help
        .split("Link:\n")
        .nth(1)
        .unwrap()
        .lines()
        .filter_map(|line| line.split_whitespace().next());
    let options = options.filter(|word| word.starts_with('-'));
    let options = Vec::from_iter(options.filter_map(|word| word.split([',', '[']).next()));
    assert!(options.contains(&"--port"), "{help}");
    for option in options {
        assert!(page.contains(&format!("`{option}")), "{option}");
    }
}

#[test]
fn each_example_in_the_help_is_understood_and_in_the_manual_page() {
    let [help, man] = ["--help", "man"].map(|args| sandbox().run(args).ok());
    let (_, examples) = help.split_once("Examples:\n").unwrap();
    let examples: Vec<_> = examples.lines().filter_map(|line| arguments(line.trim())).collect();
    assert!(!examples.is_empty());
    for args in examples {
        sandbox().run(&format!("{args} --help")).ok();
        assert!(man.replace("\\-", "-").contains(&args), "{args}");
    }
}

#[test]
fn the_completions_offer_values_that_are_accepted() {
    let sandbox = sandbox();
    let script = sandbox.run("completions bash").ok();
    for (option, expected) in [
        ("--method", "zmodem"),
        ("--terminal", "adm-3a"),
        ("--resident", "off"),
        ("--profile", "model-100"),
        ("--fast-baud", "none"),
        ("--flow", "rts-cts"),
        ("--format", "8N2"),
        ("--size", "auto"),
        ("--layout", "hu"),
        ("--keywords", "small"),
    ] {
        let (_, case) = script.split_once(&format!(" {option})\n")).unwrap();
        let offered = case.split('"').nth(1).unwrap();
        assert!(offered.split(' ').any(|value| value == expected), "{option}: {offered}");
        for value in offered.split(' ') {
            sandbox.run(&format!("send {option} {value} --help")).ok();
        }
    }
}
