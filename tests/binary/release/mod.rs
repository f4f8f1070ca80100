//! What each release stored, accepted and printed still holds. `tests/data/README.md` says how the
//! data was made.

mod attached;
mod commands;
mod drafts;
mod settings;

use std::fs;

use crate::support::*;

/// A release, by its commit.
#[derive(Clone, Copy, Debug)]
struct Release(&'static str);

/// Oldest first.
const RELEASES: [Release; 2] = [Release("f9740ce"), Release("3949d8b")];

/// The releases from the one that brought a feature onwards.
fn releases_since(commit: &str) -> &'static [Release] {
    &RELEASES[RELEASES.iter().position(|release| release.0 == commit).unwrap()..]
}

impl Release {
    fn text(self, name: &str) -> String {
        String::from_utf8(data(&format!("release-{}/{name}", self.0))).unwrap()
    }

    /// The names, without extensions, of its files in `folder`.
    fn stems(self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(format!("{DATA}/release-{}/{folder}", self.0)).unwrap();
        let paths = entries.map(|entry| entry.unwrap().path());
        let stems: Vec<_> =
            paths.map(|path| path.file_stem().unwrap().to_str().unwrap().into()).collect();
        assert!(!stems.is_empty(), "{self:?}: {folder}");
        stems
    }

    /// The first column of each row of one of its tables, and the rest of that row.
    fn rows(self, name: &str) -> Vec<(String, String)> {
        let text = self.text(name);
        let rows = text.lines().map(|row| row.split_once('\t').unwrap());
        let rows: Vec<_> = rows.map(|(first, rest)| (first.into(), rest.into())).collect();
        assert!(!rows.is_empty(), "{self:?}: {name}");
        rows
    }

    /// A sandbox with its themes and these other files in the configuration folder.
    fn home_with(self, files: &[&str]) -> Sandbox {
        let sandbox = Sandbox::new();
        let copy = |file: &str| {
            sandbox.write(&format!(".home/{file}"), self.text(&format!("home/{file}")));
        };
        self.stems("home/themes").iter().for_each(|theme| copy(&format!("themes/{theme}.ron")));
        files.iter().copied().for_each(copy);
        sandbox
    }
}

/// Whether `text` has this row, however it is spaced.
fn has_row(text: &str, row: &str) -> bool {
    text.lines().any(|line| line.split_whitespace().eq(row.split_whitespace()))
}
