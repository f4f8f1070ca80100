//! A folder of programs that machines ask for by name.

mod directories;
mod names;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Error, Result, bail, ensure};

use super::files::{self, Opened, is_named_as_container};
use super::lock::FolderLock;
use super::{Links, write_keeping_old};
use crate::basic::Dialect;
use crate::drive::name::{self, typable};
use directories::Directories;
use names::{container_stem, offer, readable_name};

/// A served folder or container. Subfolders, and symbolic links that lead out of it, are ignored.
#[derive(Debug)]
pub struct Folder {
    /// Beside a served container, this is the folder for saves, which the first of them makes.
    path: PathBuf,
    /// The container, if one is served in place of a folder.
    container: Option<PathBuf>,
    dialect: Dialect,
    directories: Directories,
}

/// A file in a [`Folder`], or in one of its containers, that the machine can load.
#[derive(Clone, Debug)]
pub struct ProgramFile {
    /// The name to ask for, without an extension and in small letters.
    pub stem: String,
    pub kind: &'static str,
    pub size: u64,
    /// Its own, or its container's.
    pub path: PathBuf,
    modified: Option<SystemTime>,
    inside: Option<Inside>,
}

#[derive(Clone, Debug)]
struct Inside {
    /// Its name in the container.
    entry: String,
    /// The typable names that it answers to, from the handiest to the most exact.
    names: Vec<String>,
    /// It is its container's only program, and goes by the container's name.
    is_alone: bool,
}

impl ProgramFile {
    pub fn open(&self) -> Result<Opened> {
        let entry = self.inside.as_ref().map(|inside| &*inside.entry);
        Opened::program(&files::name_of(&self.path), files::read(&self.path)?, entry)
    }

    fn names(&self) -> &[String] {
        self.inside.as_ref().map_or(&[], |inside| &inside.names)
    }
}

impl Folder {
    pub fn open(path: &Path, dialect: Dialect) -> Result<Self> {
        let open = || -> Result<Self> {
            let (mut path, mut container) = (path.canonicalize()?, None);
            if !path.is_dir() {
                container = Some(path.clone());
                path.add_extension("saved");
            }
            let directories = Directories::default();
            let folder = Self { path, container, dialect, directories };
            match &folder.container {
                Some(path) => drop(folder.programs_in(path, &path.metadata()?)?),
                None => drop(folder.path.read_dir()?),
            }
            Ok(folder)
        };
        open().with_context(|| format!("cannot serve {}", path.display()))
    }

    /// What the log is to call the saved file at `path`.
    pub fn describe(&self, path: &Path) -> String {
        if self.container.is_some() { path.display().to_string() } else { files::name_of(path) }
    }

    /// The folder's files for which `wanted` holds.
    fn files(&self, wanted: impl Fn(&Path) -> bool) -> Result<Vec<(PathBuf, Metadata)>> {
        if self.container.is_some() && !self.path.is_dir() {
            return Ok(Vec::new());
        }
        let file = |path: PathBuf| {
            let target =
                path.canonicalize().ok().filter(|target| target.starts_with(&self.path))?;
            let is_hidden = files::name_of(&path).starts_with('.');
            Some((path, target.metadata().ok().filter(|file| file.is_file() && !is_hidden)?))
        };
        let listed =
            self.path.read_dir().with_context(|| format!("cannot read {}", self.path.display()))?;
        let paths = listed.flatten().map(|entry| entry.path()).filter(|path| wanted(path));
        Ok(paths.filter_map(file).collect())
    }

    /// The programs that are files of their own.
    fn plain(&self) -> Result<Vec<ProgramFile>> {
        let split = |path: &Path| self.split(&readable_name(path.file_name().unwrap_or_default()));
        let program = |(path, file): (PathBuf, Metadata)| {
            let ((stem, kind), modified) = (split(&path), file.modified().ok());
            Some(ProgramFile { stem, kind: kind?, size: file.len(), path, modified, inside: None })
        };
        Ok(self.files(|path| split(path).1.is_some())?.into_iter().filter_map(program).collect())
    }

    fn containers(&self) -> Result<Vec<(PathBuf, Metadata)>> {
        let Some(path) = &self.container else { return self.files(is_named_as_container) };
        Ok(Vec::from_iter(path.metadata().map(|file| (path.clone(), file))))
    }

    /// The machine's programs in the container at `path`, in its own order.
    fn programs_in(&self, path: &Path, file: &Metadata) -> Result<Vec<ProgramFile>> {
        let entries = self.directories.of(path, file).map_err(Error::msg)?;
        let own = Vec::from_iter(entries.iter().filter_map(|entry| {
            let (stem, kind) = self.split(&entry.file_name);
            Some((entry, stem, kind?))
        }));
        let (outer, is_alone) = (container_stem(path), own.len() == 1);
        let file_name = readable_name(path.file_name().unwrap_or_default());
        let programs = own.into_iter().map(|(entry, stem, kind)| {
            let whole = self.split(&entry.name).0;
            let names =
                [&stem, &format!("{outer}/{stem}"), &whole, &format!("{file_name}/{whole}")]
                    .map(|name| typable(name))
                    .into();
            ProgramFile {
                stem: if is_alone && self.container.is_none() { outer.clone() } else { stem },
                kind,
                size: entry.size,
                path: path.into(),
                modified: file.modified().ok(),
                inside: Some(Inside { entry: entry.name.clone(), names, is_alone }),
            }
        });
        Ok(programs.collect())
    }

    /// Every program, under a name that finds it. They are sorted by name, except that a served
    /// container keeps its own order, since `*` means a disk's first file.
    pub fn entries(&self) -> Result<Vec<ProgramFile>> {
        let by_name = |a: &ProgramFile, b: &ProgramFile| (&a.stem, a.kind).cmp(&(&b.stem, b.kind));
        let (mut plain, containers) = (self.plain()?, self.containers()?);
        let inside = containers.iter().flat_map(|(path, file)| self.programs_in(path, file));
        let mut entries: Vec<_> = inside.flatten().collect();
        if self.container.is_some() {
            for entry in &mut entries {
                let is_same = |saved: &ProgramFile| typable(&entry.stem) == typable(&saved.stem);
                if let Some(saved) = plain.iter().position(is_same) {
                    *entry = plain.remove(saved);
                }
            }
        }
        plain.sort_by(by_name);
        entries.extend(plain);
        tell_apart(&mut entries);
        if self.container.is_none() {
            entries.sort_by(by_name);
        }
        Ok(entries)
    }

    /// The program that `name` means: a file, or else the one in a container of that name, or else
    /// an entry of any container. Of several files, it is the one named most exactly, and then the
    /// newest.
    pub fn find(&self, name: &str) -> Result<ProgramFile> {
        let (stem, kind) = self.split(name);
        ensure!(!stem.is_empty(), "the name is missing");
        let typed = typable(&stem);
        let best = |like: Vec<_>| like.into_iter().max_by_key(|file| self.rank(file, &stem, kind));
        let mut like = self.plain()?;
        like.retain(|entry| typable(&entry.stem) == typed);
        if let Some(file) = best(like) {
            return Ok(file);
        }
        // Only the containers that the name points to are unpacked for this.
        let (mut like, mut refusal) = (Vec::new(), None);
        for (path, file) in self.containers()? {
            let (own, outer) = (files::name_of(&path), typable(&container_stem(&path)));
            if outer != typed && typable(&own) != typed {
                continue;
            }
            match self.programs_in(&path, &file) {
                Ok(programs) if programs.len() == 1 => like.extend(programs),
                Ok(programs) if programs.is_empty() => {
                    refusal = Some(format!("{own} holds no .{} or .bas", self.dialect.extension()));
                }
                Ok(programs) => {
                    let names = offer(programs.iter().map(|one| format!("{outer}/{}", one.stem)));
                    refusal = Some(format!("{own} holds several programs; ask for {names}"));
                    let is_namesake = |one: &ProgramFile| typable(&one.stem) == typed;
                    like.extend(programs.into_iter().find(is_namesake));
                }
                Err(why) => refusal = Some(format!("{why:#}")),
            }
        }
        if let Some(file) = best(like) {
            return Ok(file);
        }
        let mut like = self.entries()?;
        like.retain(|entry| entry.names().contains(&typed));
        // Where no name tells them apart, the first is taken, as a drive would.
        if like.iter().any(|entry| like.first().is_some_and(|first| first.stem != entry.stem)) {
            let names = offer(like.iter().map(|one| one.stem.clone()));
            bail!("several programs are called {stem}; ask for {names}");
        }
        like.into_iter().next().with_context(|| {
            refusal.unwrap_or_else(|| {
                format!("there is no {stem}.{} or {stem}.bas", self.dialect.extension())
            })
        })
    }

    /// Of the programs that answer to one name, the one with the highest rank is meant.
    fn rank(&self, file: &ProgramFile, stem: &str, kind: Option<&str>) -> impl Ord + use<> {
        let (is_plain, is_exact) = (file.inside.is_none(), file.stem == stem);
        // Some disks keep times only to two seconds, and what a machine saves is no listing.
        let is_binary = is_plain && file.kind == self.dialect.extension();
        (is_plain, is_exact, Some(file.kind) == kind, file.modified, is_binary)
    }

    /// Saves `bytes` as `stem.kind`, and gives its path and the new one of an earlier version.
    pub fn save(&self, stem: &str, kind: &str, bytes: &[u8]) -> Result<(PathBuf, Option<PathBuf>)> {
        if let Some(fault) = files::fault_in_name(stem) {
            bail!("that is no name for a file: {fault}");
        }
        if self.container.is_some() {
            fs::create_dir_all(&self.path)
                .with_context(|| format!("cannot make {}", self.path.display()))?;
        }
        let _lock = FolderLock::wait_for(&self.path);
        let same =
            self.plain()?.into_iter().find(|entry| (&*entry.stem, entry.kind) == (stem, kind));
        let path =
            same.map_or_else(|| self.path.join(format!("{stem}.{kind}")), |entry| entry.path);
        let earlier = write_keeping_old(&path, bytes, Links::Break)?;
        Ok((path, earlier))
    }

    fn split(&self, name: &str) -> (String, Option<&'static str>) {
        name::split(name, self.dialect)
    }
}

/// Gives each program in a container the handiest of its names that no other program has.
fn tell_apart(entries: &mut [ProgramFile]) {
    let mut owners = HashMap::<String, Option<usize>>::new();
    for (index, entry) in entries.iter().enumerate() {
        for name in entry.names().iter().cloned().chain([typable(&entry.stem)]) {
            owners.entry(name).or_insert(Some(index)).take_if(|owner| *owner != index);
        }
    }
    for (index, entry) in entries.iter_mut().enumerate() {
        let Some(inside) = entry.inside.as_ref().filter(|inside| !inside.is_alone) else {
            continue;
        };
        let is_own = |name: &&String| owners.get(*name) == Some(&Some(index));
        if let Some(name) = inside.names.iter().find(is_own) {
            entry.stem = name.clone();
        }
    }
}
