use anyhow::Result;

/// Calls `stop` on another thread when the process is asked to end, instead of ending it.
#[cfg(unix)]
pub fn on_signal(stop: impl Fn() + Send + 'static) -> Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    let listen = move || signals.forever().for_each(|_| stop());
    std::thread::Builder::new().name("signals".into()).spawn(listen)?;
    Ok(())
}

/// Calls `stop` on another thread when the process is asked to end, instead of ending it.
#[cfg(windows)]
pub fn on_signal(stop: impl Fn() + Send + 'static) -> Result<()> {
    Ok(ctrlc::set_handler(stop)?)
}

/// Makes a file that outgrows its limit an error of that write, like a full disk.
pub fn survive_file_size_limit() {
    // Any handler keeps the signal from ending the process, so nobody reads the flag.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
}
