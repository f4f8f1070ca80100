//! Saving, renaming, duplicating and deleting the user's profiles.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use unicode_normalization::UnicodeNormalization;

use crate::charset::text_file;
use crate::profile::Profile;
use crate::store::catalog::CatalogItem;
use crate::store::files::{self, Existing};
use crate::store::lock::FolderLock;
use crate::store::replace::folder_of;
use crate::store::{Catalog, Links, document, write_keeping_old};

impl Catalog<Profile> {
    /// The file that `profile` stands for: the one that the user gave, or else theirs of its name.
    pub fn file_of(&self, profile: &Profile) -> Option<PathBuf> {
        profile.given_file.clone().or_else(|| self.user_file(&profile.name))
    }

    /// Saves `profile` as `name`, which shadows a built-in one of that name, and gives the file.
    /// A profile that was given as a file, and replaces itself, goes to that file.
    pub fn save(&self, name: &str, profile: &Profile, existing: Existing) -> Result<PathBuf> {
        let is_itself = existing == Existing::Replace && name == profile.name;
        let path = match profile.given_file.clone().filter(|_| is_itself) {
            Some(path) => path,
            None => self.path_for(name)?,
        };
        let _lock = lock_for(&path)?;
        if existing == Existing::Keep && path.exists() {
            bail!("there is already a profile called `{name}`");
        }
        files::write_config(&path, &checked_text(name, profile, &path)?, existing).map(|()| path)
    }

    /// Saves as `name` the profile that `make` gives, while no other vonal can change a profile.
    /// Gives the file and, unless the new profile was made from it, the copy of what it held.
    pub fn update(
        &self,
        name: &str,
        make: impl FnOnce() -> Result<Profile>,
    ) -> Result<(PathBuf, Option<PathBuf>)> {
        let path = self.path_for(name)?;
        let _lock = lock_for(&path)?;
        let profile = make()?;
        let text = checked_text(name, &profile, &path)?;
        let old = if holds_other_than(&path, &profile) {
            write_keeping_old(&path, text.as_bytes(), Links::Follow)?
        } else {
            files::write_config(&path, &text, Existing::Replace).map(|()| None)?
        };
        Ok((path, old))
    }

    /// Whether the file of `profile` holds something else than `profile` was read from.
    pub fn has_changed(&self, profile: &Profile) -> bool {
        self.file_of(profile).is_some_and(|path| holds_other_than(&path, profile))
    }

    /// Gives the profile called `old` the name `new`.
    pub fn rename(&self, old: &str, new: &str) -> Result<PathBuf> {
        let from = self.changeable(old)?;
        let (_lock, to) = (lock_for(&from)?, self.path_for(new)?);
        if self.user_file(new).is_some() {
            bail!("there is already a profile called `{new}`");
        }
        rename_file(&from, &to).map(|()| to)
    }

    /// Renames the file of `profile` within its folder, and gives `profile` under its `new` name.
    pub fn rename_own(&self, profile: &Profile, new: &str) -> Result<Profile> {
        let name = checked_name(new)?;
        let given_file = match &profile.given_file {
            None => self.rename(&profile.name, new).map(|_| None)?,
            Some(from) => {
                let (_lock, to) = (lock_for(from)?, from.with_file_name(format!("{name}.ron")));
                rename_file(from, &to).map(|()| Some(to))?
            }
        };
        Ok(Profile { name, given_file, ..profile.clone() })
    }

    pub fn delete(&self, name: &str) -> Result<()> {
        delete_file(&self.changeable(name)?)
    }

    /// Deletes the file of `profile`.
    pub fn delete_own(&self, profile: &Profile) -> Result<()> {
        profile.given_file.as_deref().map_or_else(|| self.delete(&profile.name), delete_file)
    }

    fn changeable(&self, name: &str) -> Result<PathBuf> {
        checked_name(name)?;
        let Some(path) = self.user_file(name) else {
            self.load(name)?;
            bail!("`{name}` is built in, so it can be duplicated but not renamed or deleted");
        };
        Ok(path)
    }

    fn path_for(&self, name: &str) -> Result<PathBuf> {
        let name = checked_name(name)?;
        Ok(self.user_file(&name).unwrap_or_else(|| self.folder().join(format!("{name}.ron"))))
    }
}

impl Profile {
    /// The file that the user gave, or else its name.
    pub fn origin(&self) -> String {
        self.given_file
            .as_ref()
            .map_or_else(|| self.name.clone(), |path| path.display().to_string())
    }

    /// Takes note that it has been saved as `name` at `path`, so that it counts as read from there.
    pub fn mark_saved(&mut self, name: &str, path: &Path) -> Result<()> {
        self.source = self.to_text()?.into();
        self.name = name.nfc().collect();
        self.given_file.take_if(|given| given != path);
        Ok(())
    }
}

/// `name` with its accents composed.
fn checked_name(name: &str) -> Result<String> {
    let name: String = name.nfc().collect();
    if let Some(fault) = files::fault_in_name(&name) {
        bail!("`{name}` cannot be a profile's name: {fault}");
    } else if name.to_lowercase().ends_with(".ron") {
        bail!("`{name}` cannot be a profile's name: leave out the .ron");
    }
    Ok(name)
}

fn lock_for(path: &Path) -> Result<FolderLock> {
    files::prepare_config(path).map(|()| FolderLock::wait_for(folder_of(path)))
}

/// The text of `profile`, if it may take the place of what is at `path`.
fn checked_text(name: &str, profile: &Profile, path: &Path) -> Result<String> {
    if path.exists() {
        // One that we cannot read may hold what we would not write back.
        let parse = |text: String| Profile::parse(name, &text, &path.display().to_string());
        files::read_config(path)
            .and_then(parse)
            .with_context(|| format!("`{name}` was not replaced"))?;
    }
    let text = profile.to_text()?;
    Profile::parse(name, &text, name).context("the profile would not load again")?;
    Ok(text)
}

fn holds_other_than(path: &Path, profile: &Profile) -> bool {
    files::read_config(path).is_ok_and(|text| text != text_file::tidy(&profile.source))
}

fn refuse_newer(path: &Path) -> Result<()> {
    document::refuse_newer(
        &files::read_config(path).unwrap_or_default(),
        &path.display().to_string(),
    )
}

fn rename_file(from: &Path, to: &Path) -> Result<()> {
    refuse_newer(from)?;
    // A file system that ignores case sees `Iskola` in `iskola`.
    let folded = |path| files::name_of(path).to_lowercase();
    let is_respelt = folded(from) == folded(to) && files::is_same(from, to);
    if to.symlink_metadata().is_ok() && !is_respelt {
        bail!("there is already a profile at {}", to.display());
    }
    fs::rename(from, to).with_context(|| format!("cannot rename {}", from.display()))
}

fn delete_file(path: &Path) -> Result<()> {
    let _lock = FolderLock::wait_for(folder_of(path));
    refuse_newer(path)?;
    fs::remove_file(path).with_context(|| format!("cannot delete {}", path.display()))
}
