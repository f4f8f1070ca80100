use std::ffi::OsStr;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use unicode_normalization::UnicodeNormalization;

use super::files;
use crate::charset::closest;

/// A kind of RON file that comes built in and that users can add to.
pub trait CatalogItem: Sized {
    /// The word for this kind in messages, such as "theme".
    const KIND: &str;
    /// The name and text of each built-in one.
    const BUILT_IN: &[(&str, &str)];

    fn parse(name: &str, text: &str, origin: &str) -> Result<Self>;

    /// Takes note that the user gave it as the file at `path`, and not by its name.
    fn given_as(self, _path: &Path) -> Self {
        self
    }
}

/// The built-in files of a kind, shadowed by those in the user's folder.
#[derive(Debug)]
pub struct Catalog<T> {
    folder: PathBuf,
    kind: PhantomData<T>,
}

impl<T: CatalogItem> Catalog<T> {
    pub(super) fn new(folder: PathBuf) -> Self {
        Self { folder, kind: PhantomData }
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    /// The built-in names, then those that the user has added.
    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = T::BUILT_IN.iter().map(|(name, _)| name.to_string()).collect();
        let mut added: Vec<_> =
            self.user_files().map(|(name, _)| name).filter(|n| !names.contains(n)).collect();
        added.sort_by_key(|name| name.to_lowercase());
        names.append(&mut added);
        names
    }

    /// The one called `name`, or the file at `name` if that ends in `.ron`.
    pub fn load(&self, name: &str) -> Result<T> {
        if let Some(stem) = ron_stem(Path::new(name)) {
            return Ok(read::<T>(&stem, Path::new(name))?.given_as(Path::new(name)));
        }
        let name: String = name.nfc().collect();
        if let Some(path) = self.user_file(&name) {
            return read(&name, &path);
        }
        if let Some((_, text)) = T::BUILT_IN.iter().find(|(built_in, _)| *built_in == name) {
            return T::parse(&name, text, &name);
        }
        let names = self.names();
        let hint = match closest(&name, names.iter().map(String::as_str)) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("there are {}", names.join(", ")),
        };
        bail!("there is no {} called `{name}`; {hint}", T::KIND)
    }

    /// Like [`load`](Self::load) for the command line, where a path may be a pipe or not UTF-8.
    pub fn load_argument(&self, name: &OsStr) -> Result<T> {
        let path = Path::new(name);
        match ron_stem(path) {
            Some(stem) => T::parse(&stem, &files::read_text(path)?, &path.display().to_string())
                .map(|item| item.given_as(path)),
            None => self.load(&name.to_string_lossy()),
        }
    }

    /// Whether there is one called `name`, however its accents are written.
    pub fn contains(&self, name: &str) -> bool {
        self.is_built_in(name) || self.user_file(name).is_some()
    }

    /// Whether `name` comes built in, and no file of the user's shadows it.
    pub fn is_built_in(&self, name: &str) -> bool {
        T::BUILT_IN.iter().any(|(built_in, _)| *built_in == name) && self.user_file(name).is_none()
    }

    /// The user's file for `name`, if there is one.
    pub fn user_file(&self, name: &str) -> Option<PathBuf> {
        self.user_files().find(|(stem, _)| stem.chars().eq(name.nfc())).map(|(_, path)| path)
    }

    fn user_files(&self) -> impl Iterator<Item = (String, PathBuf)> {
        let paths =
            self.folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        paths
            .filter_map(|path| Some((ron_stem(&path).filter(|stem| !stem.starts_with('.'))?, path)))
    }
}

fn ron_stem(path: &Path) -> Option<String> {
    path.extension().filter(|extension| extension.eq_ignore_ascii_case("ron"))?;
    Some(path.file_stem()?.to_string_lossy().nfc().collect())
}

fn read<T: CatalogItem>(name: &str, path: &Path) -> Result<T> {
    T::parse(name, &files::read_config(path)?, &path.display().to_string())
}

/// Each name with the text of `FOLDER/NAME.ron` in the source tree.
macro_rules! built_in {
    ($folder:literal: $($name:literal),*) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $folder, "/", $name, ".ron")))),*]
    };
}
pub(super) use built_in;
