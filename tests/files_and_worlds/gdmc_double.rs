//! A double of the GDMC mod's habits, in front of the embedded server. It handles one request at a time, finishes
//! those that are abandoned, takes its time, and finds entities only in loaded chunks.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use serde_json::{Value, json};
use voxwright::server::Server;

use crate::wire::http_with;

#[derive(Default)]
pub struct Habits {
    pub per_chunk: Duration,
    pub per_block: Duration,
    /// The next `/chunks` takes this much longer.
    pub generating: Duration,
    /// After this many more `PUT /blocks`, each gets HTTP 500.
    pub writes_left: Option<usize>,
    /// No chunk is loaded unless it is forced.
    pub is_deserted: bool,
    pub refuses_commands: bool,
    pub forced: BTreeSet<String>,
    /// Each request's method and path, its body, and how long it was made to take.
    pub seen: Vec<(String, String, Duration)>,
    is_closed: bool,
}

pub struct SlowMod {
    pub address: SocketAddr,
    habits: Arc<Mutex<Habits>>,
}

fn receive(stream: &TcpStream) -> Option<(String, String)> {
    let mut reader = BufReader::new(stream);
    let head: Vec<String> = reader.by_ref().lines().map_while(Result::ok).take_while(|it| !it.is_empty()).collect();
    let length = head.iter().find_map(|line| line.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
    let mut body = vec![0; length.unwrap_or(0)];
    reader.read_exact(&mut body).ok()?;
    Some((head.first()?.rsplit_once(' ')?.0.to_owned(), String::from_utf8(body).ok()?))
}

impl Habits {
    fn delay(&mut self, line: &str, body: &str) -> Duration {
        let number = |key: &str| line.split(['?', '&']).find_map(|pair| pair.strip_prefix(key)?.parse::<u32>().ok());
        if line.starts_with("GET /chunks") {
            std::mem::take(&mut self.generating) + self.per_chunk * number("dx=").unwrap() * number("dz=").unwrap()
        } else if body.starts_with("fill") {
            let corners: Vec<i32> = body.split(' ').filter_map(|word| word.parse().ok()).collect();
            self.per_block * (0..3).map(|axis| corners[axis].abs_diff(corners[axis + 3]) + 1).product::<u32>()
        } else {
            self.per_block * body.matches(r#""x":"#).count() as u32
        }
    }

    fn load(&mut self, command: &str) -> Value {
        let (is_done, message) = match command.split(' ').collect::<Vec<_>>()[..] {
            ["forceload", "add", x, z] => (self.forced.insert(format!("{x} {z}")), "Marked"),
            ["forceload", "remove", x, z] => (self.forced.remove(&format!("{x} {z}")), "Unmarked"),
            [.., x, _, z] => (!self.is_deserted || self.forced.contains(&format!("{x} {z}")), "Test passed"),
            _ => panic!("{command}"),
        };
        json!({ "status": u8::from(is_done), "message": if is_done { message } else { "Failed" } })
    }

    /// `None` leaves the request to the embedded server.
    fn answer(&mut self, line: &str, body: &str) -> Option<(u16, Value)> {
        if line.starts_with("PUT /blocks")
            && let Some(left) = &mut self.writes_left
        {
            let fails = *left == 0;
            *left = left.saturating_sub(1);
            fails.then(|| (500, json!({ "status": 500, "message": "out of memory" })))
        } else if line.starts_with("POST") && self.refuses_commands {
            Some((200, body.lines().map(|_| json!({ "status": 0, "message": "Unknown command" })).collect()))
        } else if body.starts_with("forceload") || body.starts_with("execute if loaded") {
            Some((200, body.lines().map(|command| self.load(command)).collect()))
        } else if line.starts_with("DELETE") && self.is_deserted && !self.forced.contains("0 16") {
            Some((200, body.split(',').map(|_| json!({ "status": 0 })).collect()))
        } else {
            None
        }
    }
}

impl SlowMod {
    pub fn start(server: &Server) -> Self {
        let (listener, behind) = (TcpListener::bind("127.0.0.1:0").unwrap(), server.addresses().gdmc);
        let double = Self { address: listener.local_addr().unwrap(), habits: Arc::default() };
        let habits = double.habits.clone();
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten().take_while(|_| !habits.lock().unwrap().is_closed) {
                let Some((line, body)) = receive(&stream) else { continue };
                let delay = habits.lock().unwrap().delay(&line, &body);
                std::thread::sleep(delay);
                let own = habits.lock().unwrap().answer(&line, &body);
                let (status, reply) = match own {
                    Some((status, reply)) => (status, reply.to_string().into_bytes()),
                    None => http_with(behind, &line, "Host: localhost\r\n", body.as_bytes()),
                };
                habits.lock().unwrap().seen.push((line, body, delay));
                let head =
                    format!("HTTP/1.1 {status} -\r\nConnection: close\r\nContent-Length: {}\r\n\r\n", reply.len());
                let _ = stream.write_all(&[head.as_bytes(), &reply].concat());
            }
        });
        double
    }

    pub fn habits(&self) -> MutexGuard<'_, Habits> {
        self.habits.lock().unwrap()
    }

    pub fn url(&self) -> String {
        format!("gdmc://{}", self.address)
    }
}

impl Drop for SlowMod {
    fn drop(&mut self) {
        self.habits.lock().unwrap_or_else(std::sync::PoisonError::into_inner).is_closed = true;
        let _ = TcpStream::connect(self.address);
    }
}
