use anyhow::Result;

use super::output::{print, say};
use crate::port;

pub fn run() -> Result<()> {
    let devices = port::devices();
    if devices.is_empty() {
        say("No serial port was found. Plug an adapter in, or try `vonal --port loopback`.");
    }
    for found in devices {
        let stable = found.stable_path.unwrap_or_default();
        print(format!("{:16}{}  {stable}", found.path, found.description).trim_end())?;
    }
    Ok(())
}
