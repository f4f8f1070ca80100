use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::files;
use super::{Home, document};

/// What was last chosen on the connect screen.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LastChoice {
    version: u32,
    pub profile: String,
    pub port: String,
    pub baud: String,
}

impl LastChoice {
    pub fn new(profile: String, port: String, baud: String) -> Self {
        Self { version: document::VERSION, profile, port, baud }
    }
}

impl Home {
    /// A missing or damaged file only means that nothing is preselected.
    pub fn last_choice(&self) -> LastChoice {
        let text = files::read_config(&self.0.join("state.ron"));
        text.and_then(|text| document::parse(&text, "state.ron")).unwrap_or_default()
    }

    pub fn remember(&self, choice: &LastChoice) -> Result<()> {
        let path = self.0.join("state.ron");
        let is_newer =
            files::read_config(&path).is_ok_and(|text| document::refuse_newer(&text, "").is_err());
        if is_newer || self.last_choice() == *choice {
            return Ok(());
        }
        let text = ron::ser::to_string_pretty(choice, ron::ser::PrettyConfig::default())?;
        files::write_cache(&path, &text)
    }
}
