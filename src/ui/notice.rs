//! What the screen has to say to the user.

use std::time::{Duration, Instant};

use super::app::App;

/// A notice stays at least this long, and then until the next key.
const READING_TIME: Duration = Duration::from_secs(4);

#[derive(Clone)]
pub struct Notice {
    pub text: String,
    pub level: Level,
    since: Instant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Info,
    Warning,
    Error,
}

impl Notice {
    pub fn is_read(&self) -> bool {
        self.since.elapsed() >= READING_TIME
    }

    pub fn info(text: impl Into<String>) -> Self {
        Self { text: text.into(), level: Level::Info, since: Instant::now() }
    }

    pub fn warning(text: impl Into<String>) -> Self {
        Self { level: Level::Warning, ..Self::info(text) }
    }

    pub fn error(error: &dyn std::fmt::Display) -> Self {
        Self { level: Level::Error, ..Self::info(format!("{error:#}")) }
    }
}

impl App {
    pub fn tell(&mut self, notice: Notice) {
        self.notice = Some(notice);
    }

    /// Like [`tell`](Self::tell), but keeps a notice that nobody has had the time to read.
    pub fn add_notice(&mut self, mut notice: Notice) {
        if let Some(old) = self.notice.take().filter(|old| !old.is_read()) {
            let unread = old.text.lines().rev().take(3).filter(|line| *line != notice.text);
            notice.text = unread.fold(notice.text.clone(), |text, line| format!("{line}\n{text}"));
        }
        self.tell(notice);
    }
}
