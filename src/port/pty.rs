use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::fs::{Mode, OFlags};
use rustix::{pty, termios};

use super::{Port, Wake, or_zero, source};

/// A new pseudo-terminal, which another program opens as if it were a serial port.
pub struct Pty {
    master: File,
    /// Held open so that the master does not hang up while nobody else has it.
    slave: OwnedFd,
    path: PathBuf,
    link: Option<PathBuf>,
}

impl Pty {
    pub fn open(link: Option<PathBuf>) -> Result<Self> {
        let mut pty = Self::create().context("cannot make a pty")?;
        if let Some(link) = link {
            pty.make_link(&link)?;
            pty.link = Some(link);
        }
        Ok(pty)
    }

    fn create() -> io::Result<Self> {
        let master = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY)?;
        pty::grantpt(&master)?;
        pty::unlockpt(&master)?;
        let path = PathBuf::from(OsString::from_vec(pty::ptsname(&master, [])?.into_bytes()));
        let slave = rustix::fs::open(&path, OFlags::RDWR | OFlags::NOCTTY, Mode::empty())?;
        let mut modes = termios::tcgetattr(&slave)?;
        modes.make_raw();
        termios::tcsetattr(&slave, termios::OptionalActions::Now, &modes)?;
        rustix::fs::fcntl_setfl(&master, OFlags::NONBLOCK)?;
        Ok(Self { master: master.into(), slave, path, link: None })
    }

    fn make_link(&self, link: &Path) -> Result<()> {
        // A run that was killed leaves a link to a pty that is gone, or whose number we now have.
        let stale = fs::read_link(link)
            .is_ok_and(|to| to == self.path || (to.starts_with("/dev") && !to.exists()));
        if stale {
            let _ = fs::remove_file(link);
        } else if link.symlink_metadata().is_ok() {
            bail!(
                "{} exists already; remove it or choose another name for the pty",
                link.display()
            );
        }
        std::os::unix::fs::symlink(&self.path, link)
            .with_context(|| format!("cannot make the link {}", link.display()))
    }
}

impl Port for Pty {
    fn name(&self) -> String {
        format!("pty {}", self.link.as_ref().unwrap_or(&self.path).display())
    }

    fn read(&mut self, buffer: &mut [u8], _: Duration) -> io::Result<usize> {
        or_zero(self.master.read(buffer))
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> io::Result<usize> {
        or_zero(self.master.write(bytes))
    }

    fn wake(&self) -> Wake<'_> {
        Wake { source: Some(source(&self.master)), ..Wake::default() }
    }

    /// Closing the master throws away what the other program has not read yet.
    fn is_backed_up(&self) -> bool {
        let mut unread = [PollFd::new(&self.slave, PollFlags::IN)];
        rustix::event::poll(&mut unread, Some(&Timespec::default())).is_ok_and(|ready| ready > 0)
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if let Some(link) =
            self.link.as_ref().filter(|l| fs::read_link(l).is_ok_and(|to| to == self.path))
        {
            let _ = fs::remove_file(link);
        }
    }
}
