//! A double of the GDMC mod's habits, in front of the embedded server. It handles one request at a time, finishes
//! those that are abandoned, takes its time, finds entities only in loaded chunks, takes an unknown dimension for the
//! overworld, and does not save a spawner's default light limits.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use serde_json::{Value, json};
use voxwright::server::Server;
use voxwright::voxel::Tag;

use crate::support::{entries, value_at};
use crate::wire::http_with;

const HOST: &str = "Host: localhost\r\n";
const OVERWORLD: &str = "minecraft:overworld";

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
    /// Each chunk's corner, as `X Z`.
    pub forced: BTreeSet<String>,
    /// The ids of the dimensions beside the overworld, each with the server that stands for it.
    pub dimensions: Vec<(String, SocketAddr)>,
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
        } else if body.contains(" dimension ") {
            Some((200, json!([self.test_dimension(line, body)])))
        } else {
            None
        }
    }

    /// The dimension that a request reaches, unless that is the overworld. The mod ignores namespaces.
    fn dimension(&self, line: &str) -> Option<&(String, SocketAddr)> {
        let name = line.split_once("dimension=")?.1;
        self.dimensions.iter().find(|(id, _)| id.split_once(':').unwrap().1 == name)
    }

    fn test_dimension(&self, line: &str, command: &str) -> Value {
        let ["execute", verb, "dimension", named] = command.split(' ').collect::<Vec<_>>()[..] else { panic!() };
        if named != OVERWORLD && self.dimensions.iter().all(|(id, _)| id != named) {
            return json!({ "status": 0, "message": format!("Unknown dimension '{named}'") });
        }

        let reached = self.dimension(line).map_or(OVERWORLD, |(id, _)| id);
        let passes = (reached == named) == (verb == "if");
        json!({ "status": u8::from(passes), "message": if passes { "Test passed" } else { "Test failed" } })
    }

    /// The UUIDs of the entities in chunks that are not loaded.
    fn hidden(&self, behind: SocketAddr) -> Vec<Value> {
        let mut hidden = Vec::new();
        if !self.is_deserted {
            return hidden;
        }

        let (_, reply) = http_with(behind, "GET /entities?selector=@e&includeData=true", HOST, b"");
        for entity in serde_json::from_slice::<Vec<Value>>(&reply).unwrap() {
            let data: Tag = entity["data"].as_str().unwrap().parse().unwrap();
            let [x, z] = ["0", "2"].map(|axis| data.at(&["Pos", axis]).unwrap().as_f64().unwrap().floor() as i32 & !15);
            if !self.forced.contains(&format!("{x} {z}")) {
                hidden.push(entity["uuid"].clone());
            }
        }
        hidden
    }

    /// Has the embedded server answer, as far as the game would.
    fn forward(&self, overworld: SocketAddr, line: &str, body: &str) -> (u16, Vec<u8>) {
        let behind = self.dimension(line).map_or(overworld, |(_, address)| *address);
        let line = line.split("dimension=").next().unwrap().trim_end_matches(['?', '&']);
        let hidden = if line.contains("/entities") { self.hidden(behind) } else { Vec::new() };

        let mut body = body.to_owned();
        if line.starts_with("DELETE") {
            for uuid in &hidden {
                body = body.replace(uuid.as_str().unwrap(), "00000000-0000-0000-0000-000000000000");
            }
        }

        let (status, mut reply) = http_with(behind, line, HOST, body.as_bytes());
        if line.starts_with("GET /entities") {
            let mut listed: Vec<Value> = serde_json::from_slice(&reply).unwrap();
            listed.retain(|entity| !hidden.contains(&entity["uuid"]));
            reply = json!(listed).to_string().into_bytes();
        } else if line.starts_with("GET /chunks") && reply.windows(11).any(|it| it == b"light_limit") {
            reply = without_default_limits(&reply);
        }
        (status, reply)
    }
}

fn without_default_limits(chunks: &[u8]) -> Vec<u8> {
    fn strip(value: &mut fastnbt::Value) {
        match value {
            fastnbt::Value::List(items) => items.iter_mut().for_each(strip),
            fastnbt::Value::Compound(_) => {
                let any_light = fastnbt::nbt!({ "min_inclusive": 0, "max_inclusive": 15 });
                entries(value).retain(|key, limit| !key.ends_with("light_limit") || *limit != any_light);
                entries(value).values_mut().for_each(strip);
            }
            _ => {}
        }
    }

    let mut root = fastnbt::from_bytes(chunks).unwrap();
    strip(value_at(&mut root, "Chunks"));
    fastnbt::to_bytes(&root).unwrap()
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
                    None => habits.lock().unwrap().forward(behind, &line, &body),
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
