//! A real serial port, through the serialport crate.

#[cfg(any(windows, test))]
mod dcb;
mod error;
mod settings;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::io;
use std::time::Duration;

use anyhow::{Result, anyhow};
use serialport::{ClearBuffer, SerialPort};

use super::{Port, Wake, or_zero};
use crate::line::{Errors, Flow, Inputs, Outputs, Settings};

pub struct Device {
    path: String,
    /// `None` while the adapter is unplugged. Holding on would make it return under a new name.
    handle: Option<system::Handle>,
    has_lines: bool,
    /// Windows sets the modem lines with every other setting, so they have to be remembered.
    outputs: Outputs,
    /// The system's counts when the port was opened. They go on from one user to the next.
    first_errors: Option<Errors>,
}

impl Device {
    pub fn open(path: &str) -> Result<Self> {
        let mut device = Self {
            path: path.to_owned(),
            handle: None,
            has_lines: false,
            outputs: Outputs::default(),
            first_errors: None,
        };
        device.adopt(system::open(path).map_err(|why| anyhow!(why.explain(path)))?);
        Ok(device)
    }

    fn adopt(&mut self, mut handle: system::Handle) {
        self.has_lines = handle.port.read_clear_to_send().is_ok();
        self.first_errors = handle.errors();
        self.handle = Some(handle);
    }

    fn attempt(
        &mut self,
        action: impl FnOnce(&mut system::Handle) -> io::Result<usize>,
    ) -> io::Result<usize> {
        or_zero(self.handle.as_mut().map_or(Ok(0), action)).inspect_err(|_| self.close())
    }

    fn close(&mut self) {
        // Closing waits, for up to half a minute, on output that a handshake is holding.
        self.discard();
        self.handle = None;
    }
}

impl Port for Device {
    fn name(&self) -> String {
        self.path.clone()
    }

    fn read(&mut self, buffer: &mut [u8], _: Duration) -> io::Result<usize> {
        self.attempt(|handle| handle.read(buffer))
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> io::Result<usize> {
        self.attempt(|handle| handle.write(bytes))
    }

    fn wake(&self) -> Wake<'_> {
        let source = self.handle.as_ref().map(system::Handle::source);
        Wake { polled_lines: self.has_lines && source.is_some(), source, at: None }
    }

    fn configure(&mut self, line: Settings, flow: Flow) -> Result<Vec<String>> {
        match &mut self.handle {
            Some(handle) => {
                settings::apply(&self.path, line, flow, |uart| handle.configure(uart, self.outputs))
            }
            None => Ok(Vec::new()),
        }
    }

    fn can_change_rate(&self) -> bool {
        true
    }

    fn is_up(&self) -> bool {
        self.handle.is_some()
    }

    fn reconnect(&mut self) {
        if can_come_back(&self.path)
            && let Ok(handle) = system::open(&self.path)
        {
            self.adopt(handle);
        }
    }

    fn set_outputs(&mut self, outputs: Outputs) {
        self.outputs = outputs;
        if let Some(handle) = self.handle.as_mut().filter(|_| self.has_lines) {
            // A port that fails here has gone, which the next read reports.
            let _ = handle.port.write_data_terminal_ready(outputs.dtr);
            let _ = handle.port.write_request_to_send(outputs.rts);
        }
    }

    fn inputs(&mut self) -> Option<Inputs> {
        let port = &mut self.handle.as_mut().filter(|_| self.has_lines)?.port;
        Some(Inputs {
            cts: port.read_clear_to_send().unwrap_or(false),
            dsr: port.read_data_set_ready().unwrap_or(false),
            dcd: port.read_carrier_detect().unwrap_or(false),
        })
    }

    fn set_break(&mut self, on: bool, _: Duration) -> bool {
        let Some(handle) = self.handle.as_ref().filter(|_| self.has_lines) else { return false };
        if on { handle.port.set_break() } else { handle.port.clear_break() }.is_ok()
    }

    fn errors(&self) -> Option<Errors> {
        let first = self.first_errors?;
        let now = self.handle.as_ref()?.errors()?;
        Some(Errors {
            framing: now.framing.wrapping_sub(first.framing),
            parity: now.parity.wrapping_sub(first.parity),
            overrun: now.overrun.wrapping_sub(first.overrun),
        })
    }

    fn is_backed_up(&self) -> bool {
        self.handle.as_ref().is_some_and(|handle| handle.port.bytes_to_write().is_ok_and(|n| n > 0))
    }

    fn discard(&mut self) {
        // On a pty this would also drop bytes that did leave, hence the condition.
        if let Some(handle) = self.handle.as_ref().filter(|_| self.is_backed_up()) {
            let _ = handle.port.clear(ClearBuffer::Output);
        }
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // Time for the last few bytes, such as those that cancel a transfer.
        for _ in 0..10 {
            if !self.is_backed_up() {
                break;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        self.close();
    }
}

/// The number of a closed pseudo-terminal goes to the next terminal that anybody opens, and reading
/// that one would take its user's keys.
fn can_come_back(path: &str) -> bool {
    !["/dev/pts/", "/dev/ttys0"].iter().any(|prefix| path.starts_with(prefix))
}

#[test]
fn a_pseudo_terminal_is_opened_again_only_through_a_link() {
    assert!(!can_come_back("/dev/pts/3") && !can_come_back("/dev/ttys004"));
    assert!(["/dev/ttyS0", "/dev/ttyUSB0", "COM3", "wire"].into_iter().all(can_come_back));
}
