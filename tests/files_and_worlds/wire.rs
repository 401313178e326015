//! Plain HTTP and game packets, for talking to the embedded server without the library's own clients.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};

use serde_json::Value;
use voxwright::server::{Server, ServerOptions};
use voxwright::world::{self, World};

pub fn server() -> Server {
    Server::start(ServerOptions::default()).unwrap()
}

/// With a timeout that a loaded machine does not reach.
pub fn connect(scheme: &str, address: SocketAddr) -> World {
    world::open_with_timeout(&format!("{scheme}://{address}"), std::time::Duration::from_secs(60)).unwrap()
}

/// Sends bytes, and gives all that comes back before the server closes.
pub fn exchange(address: SocketAddr, request: &[u8]) -> Vec<u8> {
    let (mut stream, mut reply) = (TcpStream::connect(address).unwrap(), Vec::new());
    let _ = stream.write_all(request);
    let _ = stream.read_to_end(&mut reply);
    reply
}

/// `line` is a method and a path; `headers` end in CRLF.
pub fn http_with(address: SocketAddr, line: &str, headers: &str, body: &[u8]) -> (u16, Vec<u8>) {
    let head = format!("{line} HTTP/1.1\r\n{headers}Connection: close\r\nContent-Length: {}\r\n\r\n", body.len());
    let reply = exchange(address, &[head.as_bytes(), body].concat());
    let start = reply.windows(4).position(|end| end == b"\r\n\r\n").unwrap() + 4;
    (String::from_utf8_lossy(&reply[9..12]).parse().unwrap(), reply[start..].to_vec())
}

pub fn gdmc(server: &Server, line: &str, body: &str) -> (u16, Value) {
    let (status, reply) = http_with(server.addresses().gdmc, line, "Host: localhost\r\n", body.as_bytes());
    (status, serde_json::from_slice(&reply).unwrap())
}

pub fn packet(body: &[u8]) -> Vec<u8> {
    [&[body.len() as u8], body].concat()
}

/// A handshake of protocol `0x80 * high + 0x7B`, where 5 gives 763, and a login.
pub fn login(high: u8, name: &str) -> Vec<u8> {
    [packet(&[0, 0xFB, high, 1, b'x', 0, 0, 2]), packet(&[&[0, name.len() as u8], name.as_bytes(), &[0]].concat())]
        .concat()
}
