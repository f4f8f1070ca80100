/// One way in which a machine asks for files, and what it expects of the answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Device {
    pub(super) listing: Listing,
    /// Whether `?` and `*` in a name to load are a pattern.
    pub(super) has_patterns: bool,
    /// The names of the directory.
    directories: &'static [&'static str],
    /// What may stand before and after a name, and is no part of it.
    prefixes: &'static [&'static str],
    suffixes: &'static [&'static str],
}

/// How a directory looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Listing {
    /// A remark for each file, which any BASIC can list.
    Remarks,
    /// As a Commodore's drive has it, so that LOAD can be typed over the start of a line.
    Blocks,
}

/// What a name to load stands for.
pub(super) enum Wanted<'a> {
    Directory { pattern: &'a str },
    File(&'a str),
}

impl Device {
    /// A request that is printed on the line, such as `LOAD GAME`.
    pub const PRINTED: Self = Self {
        listing: Listing::Remarks,
        has_patterns: false,
        directories: &["$"],
        prefixes: &["@0:", "@:"],
        suffixes: &[],
    };

    /// The LOAD, SAVE and VERIFY of a Commodore's KERNAL.
    pub const KERNAL: Self = Self {
        listing: Listing::Blocks,
        has_patterns: true,
        directories: &["$", "$0"],
        prefixes: &["@0:", "@:", "0:", ":"],
        suffixes: &[",P,R", ",P,W", ",PRG", ",P"],
    };

    /// `name` without what only a disk drive needs: `@` to replace, its number, the type and the mode.
    pub(super) fn file_name<'a>(&self, name: &'a str) -> &'a str {
        let name = self.prefixes.iter().find_map(|it| name.strip_prefix(it)).unwrap_or(name);
        self.suffixes.iter().find_map(|it| name.strip_suffix(it)).unwrap_or(name).trim()
    }

    pub(super) fn wanted<'a>(&self, name: &'a str) -> Wanted<'a> {
        let name = self.file_name(name);
        match name.split_once(':').unwrap_or((name, "")) {
            (first, "") if self.directories.contains(&first) => Wanted::Directory { pattern: "*" },
            (first, pattern) if self.directories.contains(&first) => Wanted::Directory { pattern },
            _ => Wanted::File(name),
        }
    }
}
