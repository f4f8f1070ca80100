//! Sleeping until the port has news, a command comes or a deadline passes.

pub use system::{Alarm, Sleeper, pair};

#[cfg(unix)]
mod system {
    use std::io::{self, PipeReader, PipeWriter, Read, Write};
    use std::os::fd::AsFd;
    use std::time::Duration;

    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    use crate::port::Source;

    pub struct Alarm(PipeWriter);
    pub struct Sleeper(PipeReader);

    pub fn pair() -> io::Result<(Alarm, Sleeper)> {
        let (sleeper, alarm) = io::pipe()?;
        rustix::io::ioctl_fionbio(&alarm, true)?;
        Ok((Alarm(alarm), Sleeper(sleeper)))
    }

    impl Alarm {
        pub fn ring(&self) {
            // A full pipe is ringing already.
            let _ = (&self.0).write(&[0]);
        }
    }

    impl Sleeper {
        pub fn sleep(&self, source: Option<Source<'_>>, patience: Option<Duration>) {
            let sources = [Some(self.0.as_fd()), source].into_iter().flatten();
            let mut watched: Vec<_> =
                sources.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)).collect();
            let patience = patience.and_then(|patience| Timespec::try_from(patience).ok());
            // Waking early, as on a signal, does no harm.
            let _ = poll(&mut watched, patience.as_ref());
            if !watched[0].revents().is_empty() {
                let _ = (&self.0).read(&mut [0; 256]);
            }
        }
    }
}

#[cfg(not(unix))]
mod system {
    use std::io;
    use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
    use std::time::Duration;

    use crate::port::Source;

    const LOOK_EVERY: Duration = Duration::from_millis(2);

    pub struct Alarm(SyncSender<()>);
    pub struct Sleeper(Receiver<()>);

    pub fn pair() -> io::Result<(Alarm, Sleeper)> {
        let (alarm, sleeper) = sync_channel(1);
        Ok((Alarm(alarm), Sleeper(sleeper)))
    }

    impl Alarm {
        pub fn ring(&self) {
            let _ = self.0.try_send(());
        }
    }

    impl Sleeper {
        pub fn sleep(&self, source: Option<Source<'_>>, patience: Option<Duration>) {
            let patience = patience.into_iter().chain(source.map(|_| LOOK_EVERY)).min();
            let _ = self.0.recv_timeout(patience.unwrap_or(Duration::MAX));
        }
    }
}
