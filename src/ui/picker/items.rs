//! The rows of the picker, from a folder or from a container.

use std::path::{Path, PathBuf};

use crate::basic::samples::Sample;
use crate::container::Container;

pub struct Item {
    pub name: String,
    pub kind: ItemKind,
    /// `None` for a folder.
    pub size: Option<u64>,
}

#[derive(Clone)]
pub enum ItemKind {
    /// The folder or container that is shown, as a whole.
    Whole,
    Path(PathBuf),
    /// The file of the item's name in the container that is shown.
    Entry {
        kind: String,
    },
    /// A built-in sample, which has no file.
    Sample {
        name: &'static str,
        text: &'static str,
    },
}

impl Item {
    pub fn whole() -> Self {
        Self { name: ".".into(), kind: ItemKind::Whole, size: None }
    }

    pub fn above(folder: &Path) -> Option<Self> {
        Some(Self { name: "..".into(), kind: ItemKind::Path(folder.parent()?.into()), size: None })
    }

    pub fn sample(&Sample { name, text, .. }: &Sample) -> Self {
        let size = Some(text.len() as u64);
        Self { name: format!("sample: {name}"), kind: ItemKind::Sample { name, text }, size }
    }

    pub fn is_hidden(&self) -> bool {
        matches!(self.kind, ItemKind::Path(_)) && self.name.starts_with('.') && self.name != ".."
    }
}

/// The folders, then the files. No file is read, so a container looks like any other.
pub fn of_folder(folder: &Path) -> Vec<Item> {
    let mut items: Vec<_> = (folder.read_dir().into_iter().flatten().flatten())
        .filter_map(|entry| {
            // Reading a pipe or a device could wait for ever.
            let metadata = entry.path().metadata().ok().filter(|m| m.is_dir() || m.is_file())?;
            Some(Item {
                name: entry.file_name().to_string_lossy().into_owned(),
                kind: ItemKind::Path(entry.path()),
                size: metadata.is_file().then_some(metadata.len()),
            })
        })
        .collect();
    items.sort_by_cached_key(|item| (item.size.is_some(), item.name.to_lowercase()));
    items
}

/// The programs, then the rest, each in the order of the container's directory.
pub fn of_container(container: &Container) -> Vec<Item> {
    let mut entries = Vec::from_iter(container.entries());
    entries.sort_by_key(|entry| !entry.is_program);
    let items = entries.into_iter().map(|entry| Item {
        name: entry.name.clone(),
        kind: ItemKind::Entry { kind: entry.kind.clone() },
        size: Some(entry.size as u64),
    });
    items.collect()
}
