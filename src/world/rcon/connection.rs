//! RCON's packets. The game takes one at a time, each in one write, and marks no end to a long reply.

use std::io::{self, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

use crate::base::{Error, ErrorKind, Result};
use crate::world::retry;

pub(crate) const PASSWORD_VARIABLE: &str = "VOXWRIGHT_RCON_PASSWORD";
/// The game reads at most 1460 bytes, of which 14 frame the text.
pub(crate) const LONGEST_COMMAND: usize = 1446;
/// A reply is cut into packets of this many UTF-16 units.
pub(crate) const REPLY_UNITS: usize = 4096;
const LONGEST_REPLY: usize = 16 << 20;

/// The types of packet.
pub(crate) mod kind {
    pub(crate) const REPLY: i32 = 0;
    /// It also answers a login.
    pub(crate) const COMMAND: i32 = 2;
    pub(crate) const LOGIN: i32 = 3;
}

pub(crate) fn packet(id: i32, kind: i32, text: &str) -> Vec<u8> {
    let head = [text.len() as i32 + 10, id, kind].map(i32::to_le_bytes);
    [head.as_flattened(), text.as_bytes(), &[0, 0]].concat()
}

/// The password that both ends take from the environment.
pub(crate) fn password() -> Result<String> {
    match std::env::var(PASSWORD_VARIABLE) {
        Ok(password) if (1..=LONGEST_COMMAND).contains(&password.len()) => Ok(password),
        _ => Err(Error::invalid(format!("RCON needs a password; put it in the variable {PASSWORD_VARIABLE}"))),
    }
}

pub(super) struct Connection {
    stream: TcpStream,
    timeout: Duration,
    last_id: i32,
}

impl Connection {
    pub(super) fn open(authority: &str, password: &str, timeout: Duration) -> Result<Self> {
        let mut stream = Err(io::Error::other("the name has no address"));
        for address in authority.to_socket_addrs().map_err(unreachable)? {
            stream = stream.or_else(|_| TcpStream::connect_timeout(&address, timeout));
        }
        let stream = stream.map_err(unreachable)?;
        stream.set_nodelay(true).and_then(|()| stream.set_write_timeout(Some(timeout))).map_err(unreachable)?;

        let mut connection = Self { stream, timeout, last_id: 0 };
        connection.set_timeout(timeout)?;
        let id = connection.send(kind::LOGIN, password)?;
        if connection.receive()?.0 != id {
            return Err(Error::new(ErrorKind::Refused, format!("the password in {PASSWORD_VARIABLE} is wrong")));
        }
        Ok(connection)
    }

    pub(super) fn set_timeout(&mut self, timeout: Duration) -> Result<()> {
        self.timeout = timeout;
        self.stream.set_read_timeout(Some(timeout)).map_err(unreachable)
    }

    pub(super) fn run(&mut self, command: &str) -> Result<String> {
        if command.len() > LONGEST_COMMAND {
            return Err(Error::too_large(format!("a command of {} bytes is too long for RCON", command.len())));
        }
        let id = self.send(kind::COMMAND, command)?;
        let (answered, mut reply) = self.receive()?;
        if answered != id {
            return Err(not_rcon());
        }
        if reply.encode_utf16().count() < REPLY_UNITS {
            return Ok(reply);
        }

        // More may follow. The answer to a packet that the game does not know comes after all of it.
        let end = self.send(kind::REPLY, "")?;
        while reply.len() < LONGEST_REPLY {
            match self.receive()? {
                (answered, _) if answered == end => return Ok(reply),
                (_, more) if !more.is_empty() => reply += &more,
                _ => return Err(not_rcon()),
            }
        }
        Err(Error::too_large(format!("a reply is longer than {} MiB", LONGEST_REPLY >> 20)))
    }

    fn send(&mut self, kind: i32, text: &str) -> Result<i32> {
        // An id of -1 means a failed login.
        self.last_id = self.last_id % i32::MAX + 1;
        self.stream.write_all(&packet(self.last_id, kind, text)).map_err(unreachable)?;
        Ok(self.last_id)
    }

    /// The id and the text of the next packet.
    fn receive(&mut self) -> Result<(i32, String)> {
        let mut head = [[0; 4]; 3];
        self.read(head.as_flattened_mut())?;
        let [length, id, _] = head.map(i32::from_le_bytes);
        if !(10..=4 * REPLY_UNITS as i32).contains(&length) {
            return Err(not_rcon());
        }

        let mut text = vec![0; length as usize - 8];
        self.read(&mut text)?;
        Ok((id, String::from_utf8_lossy(&text[..text.len() - 2]).into_owned()))
    }

    fn read(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.stream.read_exact(bytes).map_err(|cause| match cause.kind() {
            io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut => retry::timed_out(self.timeout),
            io::ErrorKind::UnexpectedEof => unreachable(io::Error::other("the connection was closed")),
            _ => unreachable(cause),
        })
    }
}

fn unreachable(cause: io::Error) -> Error {
    Error::new(ErrorKind::Network, format!("{cause}; is the server running, with enable-rcon=true and this rcon.port?"))
}

fn not_rcon() -> Error {
    Error::invalid("what answers there does not speak RCON")
}
