//! Connections that notice when the other machine has gone.
//!
//! A busy mod and a dead host are equally silent. TCP keep-alive tells them apart, and ureq does not set it.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use socket2::{SockRef, TcpKeepalive};
use ureq::unversioned::transport::{Buffers, ConnectionDetails, Connector, LazyBuffers, NextTimeout, Transport};

const PROBE_EVERY: Duration = Duration::from_secs(1);
const PROBES: u32 = 5;

#[derive(Debug)]
pub(super) struct KeptAlive;

#[derive(Debug)]
pub(super) struct Socket {
    stream: TcpStream,
    buffers: LazyBuffers,
}

impl Connector for KeptAlive {
    type Out = Socket;

    fn connect(&self, details: &ConnectionDetails, _: Option<()>) -> Result<Option<Socket>, ureq::Error> {
        let mut failure = io::Error::from(io::ErrorKind::AddrNotAvailable);
        // `localhost` has two addresses, and the server may listen on either.
        for address in &details.addrs {
            let connected = match limit(details.timeout) {
                Some(limit) => TcpStream::connect_timeout(address, limit / details.addrs.len() as u32),
                None => TcpStream::connect(address),
            };
            match connected {
                Ok(stream) => {
                    let probes = TcpKeepalive::new().with_time(PROBE_EVERY).with_interval(PROBE_EVERY);
                    SockRef::from(&stream).set_tcp_keepalive(&probes.with_retries(PROBES))?;
                    stream.set_nodelay(true)?;
                    let (input, output) = (details.config.input_buffer_size(), details.config.output_buffer_size());
                    return Ok(Some(Socket { stream, buffers: LazyBuffers::new(input, output) }));
                }
                Err(cause) => failure = cause,
            }
        }
        Err(failure.into())
    }
}

fn limit(timeout: NextTimeout) -> Option<Duration> {
    timeout.not_zero().map(|limit| *limit)
}

/// Unix reports our own time limit as `WouldBlock`, and Windows as `TimedOut`.
fn explain(cause: io::Error, timeout: NextTimeout) -> ureq::Error {
    let own = if cfg!(windows) { io::ErrorKind::TimedOut } else { io::ErrorKind::WouldBlock };
    if cause.kind() == own { ureq::Error::Timeout(timeout.reason) } else { cause.into() }
}

impl Transport for Socket {
    fn buffers(&mut self) -> &mut dyn Buffers {
        &mut self.buffers
    }

    fn transmit_output(&mut self, amount: usize, timeout: NextTimeout) -> Result<(), ureq::Error> {
        self.stream.set_write_timeout(limit(timeout))?;
        self.stream.write_all(&self.buffers.output()[..amount]).map_err(|cause| explain(cause, timeout))
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, ureq::Error> {
        // macOS refuses this once the peer has closed, when the reply can still be read.
        let _ = self.stream.set_read_timeout(limit(timeout));
        let length = loop {
            match self.stream.read(self.buffers.input_append_buf()) {
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                read => break read.map_err(|cause| explain(cause, timeout))?,
            }
        };
        self.buffers.input_appended(length);
        Ok(length > 0)
    }

    /// Never used twice: keep-alive is silent while a request is unacknowledged, but connecting has a time limit.
    fn is_open(&mut self) -> bool {
        false
    }
}
