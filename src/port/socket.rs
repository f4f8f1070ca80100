use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream, ToSocketAddrs};
use std::time::Duration;

use anyhow::{Context, Result};
use socket2::{SockRef, TcpKeepalive};

use super::codec::Codec;
use super::endpoint::Endpoint;
use super::{Console, Port, Wake, bytes_only, or_zero, source};
use crate::line::{Errors, Flow, Inputs, Outputs, Settings};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// Short, because the link handles no command while it reconnects.
const RECONNECT_TIMEOUT: Duration = Duration::from_millis(400);
/// How long data waits for the other end to confirm new settings.
const CONFIRM_TIMEOUT: Duration = Duration::from_secs(3);
/// Bounds the answers kept for a peer that sends requests but does not read.
const MAX_UNSENT: usize = 1 << 16;
/// Notices within half a minute that a quiet peer has lost power, and so frees the port.
const KEEPALIVE: TcpKeepalive = TcpKeepalive::new()
    .with_time(Duration::from_secs(10))
    .with_interval(Duration::from_secs(5))
    .with_retries(4);

enum Role {
    Caller(Endpoint),
    /// Serves one caller at a time.
    Listener(TcpListener),
}

/// A TCP connection that is made again when it ends.
pub struct Socket<C> {
    name: String,
    role: Role,
    stream: Option<TcpStream>,
    codec: C,
    /// Encoded bytes that the system has not taken yet.
    out: Vec<u8>,
    /// Whether this connection has carried data of ours.
    has_sent: bool,
    /// Since when data has been waiting for the settings to be confirmed.
    unsettled_since: Option<Duration>,
}

impl<C: Codec> Socket<C> {
    pub fn dial(scheme: &str, peer: &Endpoint) -> Result<Self> {
        let mut socket = Self::new(format!("{scheme}://{peer}"), Role::Caller(peer.clone()));
        dial(peer, CONNECT_TIMEOUT)
            .and_then(|stream| socket.adopt(stream))
            .with_context(|| format!("cannot connect to {peer} (is something listening there?)"))?;
        Ok(socket)
    }

    pub fn listen(scheme: &str, at: &Endpoint) -> Result<Self> {
        let bind = || {
            let listener = TcpListener::bind((at.host.as_str(), at.port))?;
            listener.set_nonblocking(true)?;
            let name = format!("{scheme}://{}", listener.local_addr()?);
            io::Result::Ok(Self::new(name, Role::Listener(listener)))
        };
        bind().with_context(|| format!("cannot listen on {at}"))
    }

    fn new(name: String, role: Role) -> Self {
        Self {
            name,
            role,
            stream: None,
            codec: C::default(),
            out: Vec::new(),
            has_sent: false,
            unsettled_since: None,
        }
    }

    fn adopt(&mut self, stream: TcpStream) -> io::Result<()> {
        stream.set_nonblocking(true)?;
        stream.set_nodelay(true)?;
        // Older systems lack some of these options, and the connection works without them.
        let _ = SockRef::from(&stream).set_tcp_keepalive(&KEEPALIVE);
        self.stream = Some(stream);
        self.codec = C::default();
        self.out = Vec::new();
        self.has_sent = false;
        self.codec.start(&mut self.out);
        Ok(())
    }

    /// Runs `action` on the stream, and lets go of the stream if that fails.
    fn attempt(
        stream: &mut Option<TcpStream>,
        action: impl FnOnce(&mut TcpStream) -> io::Result<usize>,
    ) -> io::Result<usize> {
        or_zero(stream.as_mut().map_or(Ok(0), action)).inspect_err(|_| *stream = None)
    }

    /// A failure shows at the next read, so nothing that has been read is lost to it.
    fn flush_quietly(&mut self) {
        if let Some(stream) = self.stream.as_mut().filter(|_| !self.out.is_empty()) {
            self.out.drain(..stream.write(&self.out).unwrap_or(0));
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.out.is_empty() {
            let taken = Self::attempt(&mut self.stream, |stream| stream.write(&self.out))?;
            self.out.drain(..taken);
        }
        Ok(())
    }
}

fn dial(peer: &Endpoint, timeout: Duration) -> io::Result<TcpStream> {
    let mut result = Err(io::Error::other("the name has no address"));
    for address in (peer.host.as_str(), peer.port).to_socket_addrs()? {
        result = result.or_else(|_| TcpStream::connect_timeout(&address, timeout));
    }
    result
}

impl<C: Codec> Port for Socket<C> {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn read(&mut self, buffer: &mut [u8], _: Duration) -> io::Result<usize> {
        let count = Self::attempt(&mut self.stream, |stream| match stream.read(buffer)? {
            0 => Err(io::ErrorKind::UnexpectedEof.into()),
            count => Ok(count),
        })?;
        let mut kept = 0;
        for at in 0..count {
            if let Some(byte) = self.codec.decode(buffer[at], &mut self.out) {
                buffer[kept] = byte;
                kept += 1;
            }
        }
        self.out.truncate(MAX_UNSENT);
        self.flush_quietly();
        Ok(kept)
    }

    fn write(&mut self, bytes: &[u8], now: Duration) -> io::Result<usize> {
        self.flush()?;
        self.unsettled_since =
            (!self.codec.is_settled()).then(|| self.unsettled_since.unwrap_or(now));
        if self.unsettled_since.take_if(|since| now > *since + CONFIRM_TIMEOUT).is_some() {
            self.codec.give_up_settling();
        }
        if !self.out.is_empty() || !self.codec.is_settled() || self.codec.is_suspended() {
            return Ok(0);
        }
        self.codec.encode(bytes, &mut self.out);
        self.has_sent = true;
        self.flush().map(|()| bytes.len())
    }

    fn wake(&self) -> Wake<'_> {
        let source = match (&self.stream, &self.role) {
            (Some(stream), _) => Some(source(stream)),
            (None, Role::Listener(listener)) => Some(source(listener)),
            (None, Role::Caller(_)) => None,
        };
        // Polling also retries a write that the system refused.
        Wake { source, at: None, polled_lines: self.is_backed_up() }
    }

    fn is_up(&self) -> bool {
        self.stream.is_some()
    }

    fn reconnect(&mut self) {
        let stream = match &self.role {
            Role::Caller(peer) => dial(peer, RECONNECT_TIMEOUT),
            Role::Listener(listener) => listener.accept().map(|(stream, _)| stream),
        };
        let _ = stream.and_then(|stream| self.adopt(stream));
    }

    fn set_outputs(&mut self, outputs: Outputs) {
        self.codec.set_outputs(outputs, &mut self.out);
        self.flush_quietly();
    }

    fn configure(&mut self, line: Settings, flow: Flow) -> Result<Vec<String>> {
        self.codec.configure(line, flow, &mut self.out);
        self.flush_quietly();
        Ok(if C::CAN_CHANGE_RATE { Vec::new() } else { bytes_only(&self.name, line) })
    }

    fn set_console(&mut self, console: Console) {
        self.codec.set_console(console, &mut self.out);
        self.flush_quietly();
    }

    fn can_change_rate(&self) -> bool {
        C::CAN_CHANGE_RATE
    }

    fn set_break(&mut self, on: bool, _: Duration) -> bool {
        let can = self.codec.set_break(on, &mut self.out);
        self.flush_quietly();
        can
    }

    fn errors(&self) -> Option<Errors> {
        self.codec.errors()
    }

    fn take_notes(&mut self) -> Vec<String> {
        self.codec.take_notes().into_iter().map(|note| format!("{} {note}", self.name)).collect()
    }

    fn inputs(&mut self) -> Option<Inputs> {
        self.codec.inputs()
    }

    fn close_output(&mut self) -> bool {
        let stream = self.stream.as_ref().filter(|_| self.has_sent);
        // If this fails the connection has been reset, which the next read reports.
        stream.map(|stream| stream.shutdown(Shutdown::Write)).is_some()
    }

    fn is_backed_up(&self) -> bool {
        self.is_up() && !self.out.is_empty()
    }
}

#[cfg(all(test, unix))]
#[test]
fn both_ends_probe_a_quiet_peer_and_give_up_within_half_a_minute() {
    use super::codec::Plain;
    let at = |port| Endpoint { host: "127.0.0.1".into(), port };
    let mut listener = Socket::<Plain>::listen("listen", &at(0)).unwrap();
    let port = listener.name.rsplit(':').next().unwrap().parse().unwrap();
    let caller = Socket::<Plain>::dial("tcp", &at(port)).unwrap();
    while !listener.is_up() {
        listener.reconnect();
    }
    for end in [listener, caller] {
        let socket = SockRef::from(end.stream.as_ref().unwrap());
        let probing =
            socket.tcp_keepalive_interval().unwrap() * socket.tcp_keepalive_retries().unwrap();
        assert!(socket.keepalive().unwrap());
        assert!(socket.tcp_keepalive_time().unwrap() + probing <= Duration::from_secs(30));
    }
}
