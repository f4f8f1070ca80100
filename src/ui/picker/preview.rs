//! What the file under the cursor is, how it begins and how long it would take to send.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};

use crate::basic::{Content, Hints, Program, Source};
use crate::container::{Container, Entry};
use crate::job::{SendOptions, Sending};
use crate::message::seconds;
use crate::profile::Profile;
use crate::protocol::Method;
use crate::store::files::{self, name_of};

/// The cursor must not wait for a larger file. Every disk image is smaller.
const MOST_READ: u64 = 1 << 20;
/// Checking a longer text would hold the cursor up, and no machine has room for such a program.
const MOST_CHECKED: usize = 96 << 10;
/// How much is looked at of a file that is too large to check.
const BEGINNING: usize = 4096;
const MOST_LINES: usize = 100;

#[derive(Debug, Default)]
pub struct Preview {
    pub name: String,
    /// The machine or the kind of file, the size, and the time to send it.
    pub facts: Vec<String>,
    /// Why it cannot be read, or cannot go by the chosen method.
    pub obstacle: Option<String>,
    pub lines: Vec<String>,
}

/// A preview, with the row and the method that it was made for.
pub struct CachedPreview {
    pub row: String,
    pub method: Method,
    pub preview: Preview,
}

/// Makes previews for one way of sending.
#[derive(Clone, Copy)]
pub struct Previewer<'a> {
    pub profile: &'a Profile,
    pub options: SendOptions,
}

impl Previewer<'_> {
    /// `size` is what the folder says, and no more than that is read: some of a system's own files
    /// claim to be empty and then never end.
    pub fn of_file(self, path: &Path, size: u64) -> Preview {
        let name = name_of(path);
        let preview = if size > MOST_READ {
            read(path, BEGINNING as u64).map(|start| self.of_large(&name, &start, size))
        } else {
            read(path, size).map(|bytes| match files::container_in(&name, &bytes) {
                Ok(Some(container)) => self.of_container(&name, &container),
                Err(why) if !self.options.method.is_verbatim() => Preview::failed(&name, &why),
                Ok(None) | Err(_) => self.of_bytes(&name, &bytes),
            })
        };
        preview.unwrap_or_else(|why| Preview::failed(&name, &why))
    }

    pub fn of_container(self, name: &str, container: &Container) -> Preview {
        if let Ok(only) = container.choose(None) {
            return self.of_entry(container, only);
        }
        let (programs, others): (Vec<_>, Vec<_>) =
            container.entries().iter().partition(|entry| entry.is_program);
        let count = match programs.len() {
            0 => "no program".into(),
            count if others.is_empty() => format!("{count} programs"),
            count => format!("{count} programs in {} files", count + others.len()),
        };
        let names = programs.iter().chain(&others).map(|entry| entry.name.clone());
        Preview {
            name: name.into(),
            facts: vec![container.kind().to_string(), count],
            obstacle: None,
            lines: names.take(MOST_LINES).collect(),
        }
    }

    pub fn of_entry(self, container: &Container, entry: &Entry) -> Preview {
        let file_name = entry.file_name();
        let preview = match container.read(entry) {
            Ok(bytes) => self.of_bytes(&file_name, &bytes),
            Err(why) => Preview::failed(&file_name, &why.into()),
        };
        Preview { name: entry.name.clone(), ..preview }
    }

    pub fn of_bytes(self, name: &str, bytes: &[u8]) -> Preview {
        if bytes.len() > MOST_CHECKED {
            return self.of_large(name, bytes, bytes.len() as u64);
        }
        let open = |dialect| Source::open(name, bytes, Hints { dialect, ..Hints::default() }).ok();
        // Another machine's program is shown too.
        let source = open(self.profile.basic).or_else(|| open(None));
        let preview = Preview {
            name: name.into(),
            facts: vec![kind(source.as_ref(), bytes), size_in_words(bytes.len() as u64)],
            obstacle: None,
            lines: source.map(|source| first_lines(&source.text())).unwrap_or_default(),
        };
        self.with_time(preview, bytes.to_vec())
    }

    fn of_large(self, name: &str, start: &[u8], size: u64) -> Preview {
        let start = start.get(..BEGINNING).unwrap_or(start);
        let text = if start.contains(&0) { "".into() } else { String::from_utf8_lossy(start) };
        let mut preview = Preview {
            name: name.into(),
            facts: vec![size_in_words(size)],
            obstacle: None,
            lines: first_lines(&text),
        };
        match usize::try_from(size) {
            // These methods take as long for any bytes, so the file's own need not be read.
            Ok(size @ ..=files::LARGEST) if self.options.method.is_verbatim() => {
                return self.with_time(preview, vec![0; size]);
            }
            Ok(..=files::LARGEST) => preview.facts.push("too large to check here".into()),
            _ => preview.obstacle = Some(format!("The limit is {} MB.", files::LARGEST >> 20)),
        }
        preview
    }

    fn with_time(self, mut preview: Preview, bytes: Vec<u8>) -> Preview {
        match Sending::prepare(&preview.name, bytes, self.profile, self.options) {
            Ok(sending) => {
                preview.facts.push(format!("{} to send", seconds(sending.time(self.profile))));
            }
            Err(why) => preview.obstacle = Some(first_line(&why)),
        }
        preview
    }
}

impl Preview {
    fn failed(name: &str, why: &anyhow::Error) -> Self {
        Self { name: name.into(), obstacle: Some(first_line(why)), ..Self::default() }
    }
}

fn read(path: &Path, most: u64) -> Result<Vec<u8>> {
    files::check_regular(path)?;
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes));
    read.context("cannot read it")?;
    Ok(bytes)
}

/// It names a machine only where the file itself does, whatever the profile is for.
fn kind(source: Option<&Source>, bytes: &[u8]) -> String {
    match source.map(|source| &source.content) {
        _ if bytes.is_empty() => "Empty".into(),
        Some(Content::Program(_)) if let Some(kind) = source.and_then(Source::other_target) => {
            format!("For {kind}")
        }
        Some(Content::Program(program)) => match Program::from_file(bytes, None) {
            Ok(own) => own.dialect().machine().to_string(),
            Err(_) => format!("Code at ${:04X}", program.address()),
        },
        Some(Content::Text(_, listing)) if listing.line_count() > 0 => "Listing".into(),
        Some(Content::Text(..)) => "Text".into(),
        None => "Data".into(),
    }
}

fn size_in_words(size: u64) -> String {
    match size {
        1 => "1 byte".into(),
        0..10_000_000 => format!("{size} bytes"),
        _ => format!("{} MB", size >> 20),
    }
}

fn first_lines(text: &str) -> Vec<String> {
    let lines = text.lines().filter(|line| !line.trim().is_empty()).take(MOST_LINES);
    lines.map(|line| line.replace(char::is_control, " ")).collect()
}

fn first_line(why: &anyhow::Error) -> String {
    format!("{why:#}").lines().next().unwrap_or_default().into()
}
