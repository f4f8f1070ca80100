use anyhow::Result;

use super::output::{print, say};
use crate::port;

pub fn run() -> Result<()> {
    let devices = port::devices();
    if devices.is_empty() {
        say("No serial port was found. Plug an adapter in, or try `vonal --port loopback`.");
    }
    for found in devices {
        let line = format!(
            "{:16}{}  {}",
            found.path,
            found.description,
            found.stable_path.unwrap_or_default()
        );
        print(line.trim_end())?;
    }
    Ok(())
}
