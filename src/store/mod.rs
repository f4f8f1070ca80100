//! The user's files: profiles, themes, received programs and logs.

pub mod arrivals;
mod attachments;
mod catalog;
mod document;
mod drafts;
mod file_form;
pub mod files;
pub mod folder;
mod lock;
mod log;
mod old;
mod profile;
mod replace;
mod scratch;
mod state;
mod theme;
mod watch;

use std::path::PathBuf;

use crate::profile::Profile;

pub use attachments::{AttachmentFile, Attachments};
pub use catalog::{Catalog, CatalogItem};
pub use drafts::{Draft, DraftFile, Fingerprint};
pub use file_form::FileForm;
pub use log::{Log, whole_characters};
pub use old::{Links, write_keeping_old};
pub use state::LastChoice;
pub use theme::Theme;
pub use watch::Watcher;

/// The folder in which vonal keeps the user's things. Nothing is made until something is saved.
#[derive(Clone, Debug)]
pub struct Home(PathBuf);

impl Home {
    /// `VONAL_HOME`, or else the platform's configuration folder.
    pub fn find() -> Self {
        let chosen = std::env::var_os("VONAL_HOME").filter(|path| !path.is_empty());
        let usual =
            || directories::ProjectDirs::from("", "", "vonal").map(|d| d.config_dir().into());
        Self(chosen.map(PathBuf::from).or_else(usual).unwrap_or_else(|| ".vonal".into()))
    }

    /// A home in the given folder.
    #[cfg(test)]
    pub fn at(folder: PathBuf) -> Self {
        Self(folder)
    }

    pub fn profiles(&self) -> Catalog<Profile> {
        Catalog::new(self.0.join("profiles"))
    }

    pub fn themes(&self) -> Catalog<Theme> {
        Catalog::new(self.0.join("themes"))
    }
}
