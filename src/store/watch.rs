//! Noticing that a file has been saved.
//!
//! The file is read again and again by its path. That costs little for a file that a serial line can
//! carry. Unlike the system's notifications it works the same for every way of saving, through
//! symbolic links, and on network and virtual machines' shared folders. Notifications
//! only add what reading cannot show: that a program which has paused still has the file open.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant, SystemTime};

use anyhow::Result;
use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _, WatcherKind};

use super::files;

const LOOK_EVERY: Duration = Duration::from_millis(50);
/// A large file is read less often.
const REST_PER_KB: Duration = Duration::from_micros(100);
/// Contents that have stayed the same for this long are a finished save.
const SETTLED: Duration = Duration::from_millis(100);
/// A file that is missing or empty is usually in the middle of a save.
const SETTLED_AS_GONE: Duration = Duration::from_secs(1);
/// Some programs never close the file that they write.
const SETTLED_WHILE_OPEN: Duration = Duration::from_secs(30);

pub struct Watcher {
    path: PathBuf,
    seen: Look,
    /// Since when the file has been as `seen`, until that has been reported.
    changed_at: Option<Instant>,
    next_look: Instant,
    writer: Option<Writer>,
}

#[derive(PartialEq)]
struct Look {
    modified: Option<SystemTime>,
    contents: Result<Vec<u8>, String>,
}

impl Watcher {
    /// Also gives what the file holds to begin with.
    pub fn new(path: PathBuf, now: Instant) -> Result<(Self, Vec<u8>)> {
        let mut writer = Writer::new();
        writer.iter_mut().for_each(|writer| writer.follow(&path));
        let seen = Look::at(&path);
        let bytes = seen.contents.clone().map_err(anyhow::Error::msg)?;
        Ok((Self { path, seen, changed_at: None, next_look: now, writer }, bytes))
    }

    /// When [`poll`](Self::poll) has something to do.
    pub fn deadline(&self) -> Instant {
        self.next_look
    }

    /// Gives the file's contents once for each save, even if they are the same as before, or else
    /// why it has become unreadable.
    pub fn poll(&mut self, now: Instant) -> Option<Result<Vec<u8>>> {
        if now < self.next_look {
            return None;
        }
        // Asked first, so that what is read after a close is whole.
        let is_open = self.writer.as_mut().is_some_and(|writer| writer.has_open(&self.path));
        let look = Look::at(&self.path);
        let length = look.contents.as_ref().map_or(0, Vec::len);
        self.next_look = now + LOOK_EVERY + REST_PER_KB * (length / 1024) as u32;
        if look != self.seen {
            self.seen = look;
            self.changed_at = Some(now);
        }
        let settled = match length {
            _ if is_open => SETTLED_WHILE_OPEN,
            0 => SETTLED_AS_GONE,
            _ => SETTLED,
        };
        self.changed_at.take_if(|since| now >= *since + settled)?;
        Some(self.seen.contents.clone().map_err(anyhow::Error::msg))
    }
}

impl Look {
    fn at(path: &Path) -> Self {
        Self {
            modified: path.metadata().and_then(|metadata| metadata.modified()).ok(),
            contents: files::read_regular(path).map_err(|why| format!("{why:#}")),
        }
    }
}

/// Whichever program writes the file.
struct Writer {
    notifier: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    /// The file without symbolic links. Its folder is watched, since a save may replace it.
    target: PathBuf,
    is_open: bool,
}

impl Writer {
    /// Only Linux tells of a close.
    fn new() -> Option<Self> {
        if RecommendedWatcher::kind() != WatcherKind::Inotify {
            return None;
        }
        let (sender, events) = channel();
        let notifier = notify::recommended_watcher(sender).ok()?;
        Some(Self { notifier, events, target: PathBuf::new(), is_open: false })
    }

    /// Watches the file that `path` leads to now.
    fn follow(&mut self, path: &Path) {
        let Some(target) = path.canonicalize().ok().filter(|target| *target != self.target) else {
            return;
        };
        // Without notifications a save is still noticed, so failures are passed over.
        if let Some(folder) = self.target.parent() {
            let _ = self.notifier.unwatch(folder);
        }
        if let Some(folder) = target.parent() {
            let _ = self.notifier.watch(folder, RecursiveMode::NonRecursive);
        }
        (self.target, self.is_open) = (target, false);
    }

    /// Whether it has written to `path` and has not closed it since.
    fn has_open(&mut self, path: &Path) -> bool {
        self.follow(path);
        let events = self.events.try_iter().flatten();
        for event in events.filter(|event| event.paths.contains(&self.target)) {
            match event.kind {
                EventKind::Modify(ModifyKind::Data(_)) => self.is_open = true,
                EventKind::Access(AccessKind::Close(AccessMode::Write))
                | EventKind::Modify(ModifyKind::Name(_))
                | EventKind::Remove(_) => self.is_open = false,
                _ => {}
            }
        }
        self.is_open
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    /// A watched file, on a clock that only the test moves.
    struct Watched {
        folder: tempfile::TempDir,
        path: PathBuf,
        watcher: Watcher,
        now: Instant,
    }

    impl Watched {
        fn new() -> Self {
            let (folder, now) = (tempfile::tempdir().unwrap(), Instant::now());
            let path = folder.path().join("a.bas");
            fs::write(&path, "first").unwrap();
            let (mut watcher, bytes) = Watcher::new(path.clone(), now).unwrap();
            // Notifications come by the real clock.
            watcher.writer = None;
            assert_eq!(bytes, b"first");
            Self { folder, path, watcher, now }
        }

        fn saves_in(&mut self, milliseconds: u32) -> Vec<String> {
            let tick = |_| {
                self.now += Duration::from_millis(10);
                let save = self.watcher.poll(self.now)?;
                Some(save.map_or("unreadable".into(), |bytes| String::from_utf8(bytes).unwrap()))
            };
            (0..milliseconds / 10).filter_map(tick).collect()
        }

        fn set_modified(&self, time: SystemTime) {
            fs::File::options().write(true).open(&self.path).unwrap().set_modified(time).unwrap();
        }
    }

    #[test]
    fn each_way_of_saving_is_one_save() {
        let mut file = Watched::new();
        let (path, other) = (file.path.clone(), file.folder.path().join("other"));
        assert!(file.saves_in(3000).is_empty());

        fs::write(&path, "").unwrap();
        assert!(file.saves_in(500).is_empty());
        for part in ["in", "in pl", "in place"] {
            fs::write(&path, part).unwrap();
            assert!(file.saves_in(70).is_empty());
        }
        assert_eq!(file.saves_in(150), ["in place"]);

        fs::write(&other, "renamed over").unwrap();
        fs::rename(&other, &path).unwrap();
        assert_eq!(file.saves_in(3000), ["renamed over"]);

        fs::remove_file(&path).unwrap();
        assert!(file.saves_in(500).is_empty());
        fs::write(&path, "made anew").unwrap();
        assert_eq!(file.saves_in(3000), ["made anew"]);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_writer_that_pauses_is_waited_for() {
        use std::io::Write;

        fn until_open_is(is_open: bool, file: &mut Watched) {
            let deadline = Instant::now() + Duration::from_secs(45);
            while file.watcher.writer.as_mut().unwrap().has_open(&file.path) != is_open {
                assert!(Instant::now() < deadline);
                std::thread::yield_now();
            }
        }
        let mut file = Watched::new();
        file.watcher = Watcher::new(file.path.clone(), file.now).unwrap().0;
        let mut build = fs::File::create(&file.path).unwrap();
        build.write_all(b"20 GOTO 1").unwrap();
        until_open_is(true, &mut file);
        assert!(file.saves_in(5000).is_empty());
        build.write_all(b"00").unwrap();
        drop(build);
        until_open_is(false, &mut file);
        assert_eq!(file.saves_in(300), ["20 GOTO 100"]);
    }

    #[test]
    fn new_contents_or_a_new_time_alone_are_a_save() {
        let mut file = Watched::new();
        let time = file.path.metadata().unwrap().modified().unwrap();
        fs::write(&file.path, "frist").unwrap();
        file.set_modified(time);
        assert_eq!(file.saves_in(3000), ["frist"]);
        file.set_modified(time + Duration::from_secs(10));
        assert_eq!(file.saves_in(3000), ["frist"]);
    }

    #[test]
    fn a_file_that_stays_away_is_reported_once_and_found_again() {
        let mut file = Watched::new();
        fs::remove_file(&file.path).unwrap();
        assert_eq!(file.saves_in(5000), ["unreadable"]);
        fs::write(&file.path, "back").unwrap();
        assert_eq!(file.saves_in(3000), ["back"]);
    }

    #[cfg(unix)]
    #[test]
    fn a_symbolic_link_is_followed_wherever_it_leads_next() {
        let mut file = Watched::new();
        for name in ["one", "two"] {
            fs::remove_file(&file.path).unwrap();
            std::os::unix::fs::symlink(name, &file.path).unwrap();
            for text in [name, "edited"] {
                fs::write(file.folder.path().join(name), text).unwrap();
                assert_eq!(file.saves_in(3000), [text]);
            }
        }
    }
}
