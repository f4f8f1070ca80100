use std::fs::{self, File};
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use portable_pty::{CommandBuilder, MasterPty, PtySize};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal};
use rustix::{pty, termios};

pub const VONAL: &str = env!("CARGO_BIN_EXE_vonal");
pub const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data");

pub const ENTER: &str = "\r";
pub const UP: &str = "\x1b[A";
pub const DOWN: &str = "\x1b[B";
pub const RIGHT: &str = "\x1b[C";

/// Far more than anything takes, because a busy machine is no failure.
const PATIENCE: Duration = Duration::from_secs(45);

/// Polls until `ready` gives something. `state` describes a failure.
pub fn eventually<T>(mut ready: impl FnMut() -> Option<T>, state: impl FnOnce() -> String) -> T {
    let deadline = Instant::now() + PATIENCE;
    while Instant::now() < deadline {
        if let Some(value) = ready() {
            return value;
        }
        thread::sleep(Duration::from_millis(5));
    }
    panic!("gave up waiting: {}", state());
}

/// A capture from a real ROM, or the text typed to get it.
pub fn data(name: &str) -> Vec<u8> {
    fs::read(format!("{DATA}/{name}")).unwrap()
}

pub fn signal(process: u32, signal: Signal) {
    rustix::process::kill_process(Pid::from_raw(process as i32).unwrap(), signal).unwrap();
}

/// A working folder with a configuration folder of its own in it.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Starts vonal without a terminal.
    pub fn start(&self, args: &str) -> Script {
        self.start_reading(args, Stdio::null())
    }

    /// Starts vonal with its output in pipes that are for the caller to read.
    pub fn spawn(&self, args: &str, input: impl Into<Stdio>) -> Child {
        let mut command = Command::new(VONAL);
        command.args(words(args)).current_dir(self.0.path()).env("VONAL_HOME", self.path(".home"));
        command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Starts vonal with `text` as its standard input.
    pub fn start_with(&self, args: &str, text: &str) -> Script {
        self.write(".input", text);
        self.start_reading(args, File::open(self.path(".input")).unwrap())
    }

    pub fn start_reading(&self, args: &str, input: impl Into<Stdio>) -> Script {
        let mut child = self.spawn(args, input);
        let (out, err) = (
            Collector::of(child.stdout.take().unwrap()),
            Collector::of(child.stderr.take().unwrap()),
        );
        Script { child: Guard(child), out, err }
    }

    pub fn run(&self, args: &str) -> Ended {
        self.start(args).finish()
    }

    /// Starts vonal on a terminal of 80 by 24.
    pub fn terminal(&self, args: &str) -> Terminal {
        self.terminal_with(args, &[])
    }

    pub fn terminal_with(&self, args: &str, variables: &[(&str, &str)]) -> Terminal {
        let pair = portable_pty::native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(VONAL);
        command.args(words(args));
        command.cwd(self.0.path());
        command.env_clear();
        command.env("VONAL_HOME", self.path(".home"));
        [("TERM", "xterm-256color")]
            .iter()
            .chain(variables)
            .for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let (keys, output) = (
            pair.master.take_writer().unwrap(),
            Collector::of(pair.master.try_clone_reader().unwrap()),
        );
        let mut terminal = Terminal {
            child,
            master: pair.master,
            keys,
            output,
            parser: parser(80, 24),
            parsed: 0,
        };
        terminal.see("vonal");
        terminal
    }
}

/// Splits at spaces. A `␣` is a space within a word.
fn words(args: &str) -> Vec<String> {
    args.split_whitespace().map(|word| word.replace('␣', " ")).collect()
}

fn parser(columns: u16, rows: u16) -> vt100::Parser {
    vt100::Parser::new(rows.try_into().unwrap(), columns.try_into().unwrap(), 0)
}

/// Copies bytes as they come, on another thread, until either side ends.
pub fn relay(mut from: impl Read + Send + 'static, mut to: impl Write + Send + 'static) {
    thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(count @ 1..) = from.read(&mut buffer)
            && to.write_all(&buffer[..count]).is_ok()
        {}
    });
}

/// Reads a stream to its end on another thread.
struct Collector(Arc<Mutex<Vec<u8>>>);

impl Collector {
    fn of(stream: impl Read + Send + 'static) -> Self {
        let bytes = Arc::<Mutex<Vec<u8>>>::default();
        relay(stream, Self(bytes.clone()));
        Self(bytes)
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.0.lock().unwrap()).into_owned()
    }

    fn has_ended(&self) -> bool {
        Arc::strong_count(&self.0) == 1
    }
}

impl Write for Collector {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

pub struct Script {
    pub child: Guard,
    out: Collector,
    err: Collector,
}

#[derive(Debug)]
pub struct Ended {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Script {
    /// Waits for `text` on standard error, and gives the rest of its line.
    pub fn hear(&self, text: &str) -> String {
        let rest = || Some(self.err.text().split_once(text)?.1.split_once('\n')?.0.to_owned());
        eventually(rest, || format!("{text:?} in {:?}", self.err.text()))
    }

    pub fn finish(mut self) -> Ended {
        let ended = || {
            self.child
                .0
                .try_wait()
                .unwrap()
                .filter(|_| self.out.has_ended() && self.err.has_ended())
        };
        let status = eventually(ended, || format!("the end, after {:?}", self.err.text()));
        Ended { code: status.code(), out: self.out.text(), err: self.err.text() }
    }
}

/// A process that ends with the test, however that ends.
pub struct Guard(pub Child);

impl Drop for Guard {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

impl Ended {
    /// Standard output of a run that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "{self:?}");
        self.out
    }

    #[track_caller]
    pub fn fails(self, code: i32, with: &str) {
        assert!(self.code == Some(code) && self.err.contains(with), "wanted {with:?}: {self:?}");
    }
}

pub struct Terminal {
    child: Box<dyn portable_pty::Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    keys: Box<dyn Write + Send>,
    output: Collector,
    parser: vt100::Parser,
    parsed: usize,
}

impl Terminal {
    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Ctrl+T and a letter.
    pub fn command(&mut self, letter: char) -> &mut Self {
        self.press(&format!("\x14{letter}"))
    }

    /// Esc, in the one spelling that cannot run together with the next key.
    pub fn escape(&mut self) -> &mut Self {
        self.press("\x1b[27u")
    }

    pub fn paste(&mut self, text: &str) -> &mut Self {
        self.press(&format!("\x1b[200~{text}\x1b[201~"))
    }

    pub fn screen(&mut self) -> &vt100::Screen {
        let output = self.output.0.lock().unwrap();
        self.parser.process(&output[self.parsed..]);
        self.parsed = output.len();
        self.parser.screen()
    }

    pub fn text(&mut self) -> String {
        let rows: Vec<_> =
            self.screen().rows(0, u16::MAX).map(|row| row.trim_end().to_owned()).collect();
        rows.join("\n")
    }

    /// Everything that the program wrote, escapes included.
    pub fn raw(&self) -> String {
        self.output.text()
    }

    pub fn until(&mut self, what: &str, ready: impl Fn(&str) -> bool) -> &mut Self {
        let last = std::cell::RefCell::new(String::new());
        let check = || {
            last.replace(self.text());
            ready(&last.borrow()).then_some(())
        };
        eventually(check, || format!("{what}, on\n{}", last.borrow()));
        self
    }

    pub fn see(&mut self, text: &str) -> &mut Self {
        self.until(text, |screen| screen.contains(text))
    }

    pub fn see_no(&mut self, text: &str) -> &mut Self {
        self.until(&format!("no {text}"), |screen| !screen.contains(text))
    }

    /// Waits for `text` below the heading of the receive window.
    pub fn see_received(&mut self, text: &str) -> &mut Self {
        self.until(text, |screen| {
            screen.split_once("vétel").is_some_and(|(_, below)| below.contains(text))
        })
    }

    pub fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.screen();
        self.parser = parser(cols.max(2), rows.max(2));
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        self
    }

    pub fn id(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    pub fn exit_code(&mut self) -> u32 {
        let ended = || self.child.try_wait().unwrap().filter(|_| self.output.has_ended());
        eventually(ended, || "the program to end".into()).exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let (Ok(None), Some(id)) = (self.child.try_wait(), self.child.process_id()) {
            signal(id, Signal::KILL);
            let _ = self.child.wait();
        }
    }
}

/// A server on this computer for vonal to call, with the test at its end.
pub struct Server(TcpListener);

impl Server {
    /// Also gives its `HOST:PORT`.
    pub fn new() -> (Self, SocketAddr) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let address = listener.local_addr().unwrap();
        (Self(listener), address)
    }

    pub fn answer(&self) -> TcpStream {
        let (call, _) = eventually(|| self.0.accept().ok(), || "a call".into());
        call.set_nonblocking(false).and(call.set_read_timeout(Some(PATIENCE))).unwrap();
        call
    }
}

/// A device for vonal to open, with the test as the machine at its other end.
pub struct Wire {
    pub path: String,
    pub master: File,
    slave: File,
}

impl Wire {
    pub fn new() -> Self {
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let master = rustix::fs::open("/dev/ptmx", flags, Mode::empty()).unwrap();
        pty::grantpt(&master).and_then(|()| pty::unlockpt(&master)).unwrap();
        let path = pty::ptsname(&master, []).unwrap().into_string().unwrap();
        let slave = rustix::fs::open(&path, flags, Mode::empty()).unwrap();
        let mut modes = termios::tcgetattr(&slave).unwrap();
        modes.make_raw();
        termios::tcsetattr(&slave, termios::OptionalActions::Now, &modes).unwrap();
        Self { path, master: master.into(), slave: slave.into() }
    }

    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.master.write_all(bytes.as_ref()).unwrap();
    }

    pub fn take(&mut self, count: usize) -> Vec<u8> {
        let (mut bytes, mut filled) = (vec![0; count], 0);
        while filled < count {
            let patience = Timespec::try_from(PATIENCE).unwrap();
            let ready = poll(&mut [PollFd::new(&self.master, PollFlags::IN)], Some(&patience));
            assert_ne!(ready, Ok(0), "only heard {}", bytes[..filled].escape_ascii());
            filled += self.master.read(&mut bytes[filled..]).unwrap();
        }
        bytes
    }

    #[track_caller]
    pub fn expect(&mut self, bytes: impl AsRef<[u8]>) {
        let heard = self.take(bytes.as_ref().len());
        assert_eq!(heard.escape_ascii().to_string(), bytes.as_ref().escape_ascii().to_string());
    }

    /// Reads until `text` has come.
    pub fn skip_past(&mut self, text: &str) {
        let mut heard = Vec::new();
        while !heard.ends_with(text.as_bytes()) {
            heard.extend(self.take(1));
        }
    }

    /// The device itself, to be a program's terminal.
    pub fn slave(&self) -> File {
        self.slave.try_clone().unwrap()
    }

    pub fn modes(&self) -> termios::Termios {
        termios::tcgetattr(&self.master).unwrap()
    }
}

impl Sandbox {
    /// The names in `folder`, in order.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = self.path(folder).read_dir().unwrap();
        let mut names = Vec::from_iter(entries.map(|entry| entry.unwrap().file_name()));
        names.sort();
        names.into_iter().map(|name| name.into_string().unwrap()).collect()
    }
}

impl Terminal {
    /// Waits for the end, which must have this exit status.
    #[track_caller]
    pub fn ends_with(&mut self, code: u32) {
        assert_eq!(self.exit_code(), code, "{}", self.text());
    }
}
