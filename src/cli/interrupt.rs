use anyhow::Result;

/// Calls `stop` on another thread when the process is asked to end, instead of ending it.
#[cfg(unix)]
pub fn on_signal(stop: impl Fn() + Send + 'static) -> Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    let mut signals =
        signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ])?;
    // A file that outgrows its limit is an error of that write, like a full disk.
    let listen = move || signals.forever().filter(|&signal| signal != SIGXFSZ).for_each(|_| stop());
    std::thread::Builder::new().name("signals".into()).spawn(listen)?;
    Ok(())
}

/// Calls `stop` on another thread when the process is asked to end, instead of ending it.
#[cfg(windows)]
pub fn on_signal(stop: impl Fn() + Send + 'static) -> Result<()> {
    Ok(ctrlc::set_handler(stop)?)
}
