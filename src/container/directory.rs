//! The files of a container, and the choice of one.

use std::collections::HashMap;

use super::{Entry, Error, Fault, Kind, entry};

/// A directory and its files. The folders and disks within it are flattened.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Container {
    kind: Kind,
    pub(super) label: Option<String>,
    pub(super) entries: Vec<Entry>,
    pub(super) notes: Vec<String>,
    /// The first reason why the entries may not be all that it holds.
    pub(super) why_incomplete: Option<String>,
    /// The names of the Commodore disk that all its programs lie on, if there is such a disk.
    pub(super) disk_names: Option<Vec<String>>,
}

impl Container {
    pub(super) fn new(kind: Kind, label: String) -> Self {
        let label = Some(label).filter(|label| !label.is_empty());
        let is_disk = matches!(kind, Kind::D64 | Kind::D71 | Kind::D81);
        let disk_names = is_disk.then(|| Vec::from_iter(label.clone()));
        Self {
            kind,
            label,
            entries: Vec::new(),
            notes: Vec::new(),
            why_incomplete: None,
            disk_names,
        }
    }

    pub(super) fn note_gap(&mut self, note: String) {
        self.why_incomplete.get_or_insert_with(|| note.clone());
        self.notes.push(note);
    }

    /// Gives each entry a name of its own, and each unreadable one a note.
    pub(super) fn finished(mut self) -> Self {
        let mut taken: HashMap<String, usize> =
            self.entries.iter().map(|entry| (entry.name.clone(), 0)).collect();
        for entry in &mut self.entries {
            let name = entry.name.clone();
            while let Some(count) = taken.get_mut(&name) {
                *count += 1;
                if *count == 1 {
                    break;
                }
                entry.name = format!("{name}~{count}");
                if !taken.contains_key(&entry.name) {
                    break;
                }
            }
            self.notes.extend(entry.error().map(|error| error.to_string()));
        }
        self
    }

    /// Its format.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The name of the disk or tape.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// Its files, in the directory's order.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// What is damaged or doubtful in it.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Why its entries may not be all that it holds.
    pub fn why_incomplete(&self) -> Option<&str> {
        self.why_incomplete.as_deref()
    }

    /// The program that starts a Commodore's disk: the one named like the disk or like its file
    /// `stem`, or else the first, which `LOAD"*"` takes.
    pub fn boot_program(&self, stem: &str) -> Option<&Entry> {
        let names = self.disk_names.as_ref()?;
        let programs = || self.entries.iter().filter(|entry| entry.is_program);
        let is_namesake = |entry: &&Entry| {
            (entry.is_titled(stem) || names.iter().any(|name| entry.is_titled(name)))
                && entry.is_runnable()
        };
        programs().find(is_namesake).or_else(|| programs().next())
    }

    /// The bytes of one of its files, as a PC would store them.
    pub fn read(&self, entry: &Entry) -> Result<Vec<u8>, Error> {
        entry.content.clone().map_err(|fault| Error::Unreadable(entry.name.clone(), fault))
    }

    /// The file called `name`, or without a name the only program.
    ///
    /// A name may leave out the folder and the extension, and its case counts only to break a tie.
    /// A pattern with `*` or `?` means the first program that fits, or else the first file.
    pub fn choose(&self, name: Option<&str>) -> Result<&Entry, Error> {
        let all = || self.entries.iter();
        let names = |entries: Vec<&Entry>| entries.iter().map(|entry| entry.name.clone()).collect();
        let Some(name) = name else {
            let programs: Vec<_> = all().filter(|entry| entry.is_program).collect();
            return match programs[..] {
                [only] => Ok(only),
                [] => Err(self.why_no_program()),
                _ => Err(Error::Several(names(programs))),
            };
        };
        let rank = |entry: &Entry| Some((entry.distance(name)?, !entry.is_program));
        let Some(best) = all().filter_map(rank).min() else {
            let fitting = all().filter(|entry| name.contains(['*', '?']) && entry.matches(name));
            return (fitting.min_by_key(|entry| !entry.is_program))
                .ok_or_else(|| Error::NotFound(entry::shown(name), names(all().collect())));
        };
        let found: Vec<_> = all().filter(|entry| rank(entry) == Some(best)).collect();
        match found[..] {
            [only] => Ok(only),
            _ => Err(Error::Ambiguous(entry::shown(name), names(found))),
        }
    }

    fn why_no_program(&self) -> Error {
        let all = || self.entries.iter();
        let is_foreign = |entry: &&Entry| matches!(entry.content, Err(Fault::Foreign(_)));
        (self.why_incomplete.clone().map(Error::Incomplete))
            .or_else(|| all().find(is_foreign).and_then(Entry::error))
            .or_else(|| all().find_map(Entry::error))
            .or(self.entries.is_empty().then_some(Error::Empty))
            .unwrap_or_else(|| Error::NoProgram(all().map(|entry| entry.name.clone()).collect()))
    }
}
