//! The server under load, and the GDMC client on a large site. Peak memory is read from Linux's `/proc`.

#[allow(dead_code, reason = "the tests use more of it")]
#[path = "../tests/files_and_worlds/wire.rs"]
mod wire;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use voxwright::server::{Server, ServerOptions};
use voxwright::voxel::Pos;
use voxwright::{Result, Silent, world};

const WRITERS: usize = 16;
const WRITE_BYTES: usize = 50_000_000;
const DEAF_SOCKETS: usize = 128;
const MOST_MEGABYTES: u64 = 700;

fn start(line: &str, undo_folder: &Path) -> Child {
    let binary = std::env::var_os("VOXWRIGHT").unwrap_or(env!("CARGO_BIN_EXE_voxwright").into());
    let mut command = Command::new(binary);
    command.args(line.split(' ')).env("VOXWRIGHT_UNDO_DIR", undo_folder).stdout(Stdio::piped());
    command.spawn().expect("the binary starts")
}

/// A server on free ports, and the address of one of them.
fn serve(arguments: &str, port: &str, folder: &Path) -> (Child, SocketAddr) {
    let mut server =
        start(&format!("serve {arguments}--game-port 0 --evocraft-port 0 --gdmc-port 0 --web-port 0 --json"), folder);
    let first = BufReader::new(server.stdout.take().expect("piped")).lines().next().expect("a line").expect("text");
    let addresses: serde_json::Value = serde_json::from_str(&first).expect("JSON");
    (server, serde_json::from_value(addresses[port].clone()).expect("an address"))
}

/// Peak megabytes and seconds of processor time so far.
fn usage(child: &Child) -> Option<(u64, f64)> {
    let read = |name: &str| std::fs::read_to_string(format!("/proc/{}/{name}", child.id())).ok();
    let peak: u64 = read("status")?.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    let ticks: f64 = read("stat")?.split(' ').skip(13).take(2).filter_map(|field| field.parse::<f64>().ok()).sum();
    Some((peak * 1024 / 1_000_000, ticks / 100.0))
}

fn writes_at_once(request: &str, [open, between, close]: [&str; 3], entry: fn(Pos) -> String, folder: &Path) {
    let (mut body, mut count) = (open.to_owned(), 0);
    while body.len() < WRITE_BYTES {
        body += if count == 0 { "" } else { between };
        body += &entry(Pos::new(count % 256, 4 + count / 65_536, count / 256 % 256));
        count += 1;
    }
    body += close;
    let (mut server, address) = serve("", "gdmc", folder);
    let started = Instant::now();
    let answered = std::thread::scope(|scope| {
        let write = |index: usize| {
            let line = format!("{request}?x={}", index * 256);
            wire::http_with(address, &line, "Host: localhost\r\n", body.as_bytes()).0
        };
        let writers: Vec<_> = (0..WRITERS).map(|index| scope.spawn(move || write(index))).collect();
        writers.into_iter().filter_map(|writer| writer.join().ok()).filter(|status| *status == 200).count()
    });
    let ((peak, cpu), wall) = (usage(&server).unwrap_or_default(), started.elapsed().as_secs_f64());
    let _ = (server.kill(), server.wait());
    println!(
        "{request}: {answered} of {WRITERS} answered, {count} blocks each: {wall:.1} s, {cpu:.1} s CPU, {peak} MB"
    );
}

/// A `readCube` of 128×128×128, as HTTP/2 frames.
fn read_cube() -> Vec<u8> {
    let frame = |kind: u8, flags: u8, stream: u32, body: &[u8]| {
        [&(body.len() as u32).to_be_bytes()[1..], &[kind, flags], &stream.to_be_bytes(), body].concat()
    };
    let mut headers = Vec::new();
    for (name, value) in [
        (":method", "POST"),
        (":scheme", "http"),
        (":path", "/dk.itu.real.ooe.MinecraftService/readCube"),
        ("content-type", "application/grpc"),
    ] {
        headers.extend([&[0, name.len() as u8], name.as_bytes(), &[value.len() as u8], value.as_bytes()].concat());
    }
    let cube = [0, 0, 0, 0, 8, 0x12, 6, 0x08, 127, 0x10, 127, 0x18, 127];
    let preface = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".to_vec();
    [preface, frame(4, 0, 0, &[]), frame(1, 4, 1, &headers), frame(0, 1, 1, &cube)].concat()
}

/// Many sockets ask for the same and read nothing. Then one more asks for it and reads.
fn unread_replies([port, line, accepted, body]: [&str; 4], shared: &Path, folder: &Path) -> bool {
    let ground = format!("{} --build-area -208,-64,-80:47,319,175 ", shared.join("data/sites/plains").display());
    let (mut server, address) = serve(&ground, port, folder);
    let headers = format!("Host: localhost\r\nAccept: {accepted}\r\n");
    let request = |index: usize| match port {
        "evocraft" => read_cube(),
        "game" => wire::login(5, &format!("Deaf{index}")),
        _ => format!("{line} HTTP/1.1\r\n{headers}Content-Length: {}\r\n\r\n{body}", body.len()).into_bytes(),
    };

    // The game has 32 seats, of which one is left for the reader.
    let mut deaf = Vec::new();
    for index in 0..if port == "game" { 31 } else { DEAF_SOCKETS } {
        let mut socket = TcpStream::connect(address).expect("the port is open");
        socket.write_all(&request(index)).expect("the request is taken");
        deaf.push(socket);
    }
    std::thread::sleep(Duration::from_secs(10));

    let started = Instant::now();
    let is_answered = match port {
        "evocraft" => {
            let area = "0,0,0:127,127,127".parse().expect("a box");
            wire::connect(port, address).read(area, &Silent).is_ok()
        }
        "game" => {
            let mut player = TcpStream::connect(address).expect("the port is open");
            player.write_all(&wire::login(5, "Reader")).and_then(|()| player.read_exact(&mut vec![0; 5 << 20])).is_ok()
        }
        _ => wire::http_with(address, line, &headers, body.as_bytes()).0 == 200,
    };
    let wall = started.elapsed().as_secs_f64();
    std::thread::sleep(Duration::from_secs(10));

    let (peak, _) = usage(&server).expect("the server is running");
    let _ = (server.kill(), server.wait());
    let fate = if is_answered { "answered" } else { "refused" };
    println!("{port} {line} as {accepted}, {} unread: {peak} MB; a reader is {fate} in {wall:.1} s", deaf.len());
    is_answered && peak < MOST_MEGABYTES
}

/// A city on sixteen copies of real ground, with its caves and ores, served by this process.
fn large_site(shared: &Path, folder: &Path) -> Result<()> {
    let plains = world::open(&shared.join("data/sites/plains").to_string_lossy())?;
    let ground = plains.read("-208,-64,-80:47,319,175".parse()?, &Silent)?.volume;
    let server = Server::start(ServerOptions::default().build_area("0,-64,0:999,319,999".parse()?))?;
    for index in 0..16 {
        server.paste(&ground.moved_to(Pos::new(index % 4 * 256, -64, index / 4 * 256)))?;
    }
    let line = format!("build city --seed 1 --on gdmc://{0} --to gdmc://{0}", server.addresses().gdmc);
    let (started, mut client, mut last) = (Instant::now(), start(&line, folder), None);
    let status = loop {
        last = usage(&client).or(last);
        match client.try_wait().expect("a child") {
            Some(status) => break status,
            None => std::thread::sleep(Duration::from_millis(20)),
        }
    };
    let ((peak, cpu), wall) = (last.unwrap_or_default(), started.elapsed().as_secs_f64());
    println!("city on 1000×384×1000, {status}: {wall:.1} s, {cpu:.1} s CPU, {peak} MB");
    Ok(())
}

fn main() -> Result<()> {
    let shared = PathBuf::from(std::env::var_os("VOXWRIGHT_SHARED").expect("VOXWRIGHT_SHARED names the sample data"));
    let folder = tempfile::tempdir().expect("a temporary folder");
    let is_wanted = |name: &str| std::env::args().skip(1).find(|it| !it.starts_with('-')).is_none_or(|it| it == name);
    if is_wanted("writes") {
        let block = |Pos { x, y, z }| format!(r#"{{"x":"~{x}","y":{y},"z":{z},"id":"minecraft:stone"}}"#);
        writes_at_once("PUT /blocks", ["[", ",", "]"], block, folder.path());
        let command = |Pos { x, y, z }| format!("setblock ~{x} {y} {z} minecraft:stone");
        writes_at_once("POST /command", ["", "\n", ""], command, folder.path());
    }
    if is_wanted("unread") {
        let failures = "x\n".repeat(500_000);
        let cases = [
            ["gdmc", "GET /blocks?x=-128&dx=128&dy=64&dz=128", "*/*", ""],
            ["gdmc", "GET /biomes?x=-128&dx=128&dy=64&dz=128", "*/*", ""],
            ["gdmc", "GET /structure?x=-128&dx=128&dy=128&dz=128", "*/*", ""],
            ["gdmc", "GET /chunks?x=-33&z=-33&dx=66&dz=66", "*/*", ""],
            ["gdmc", "GET /chunks?x=-13&z=-5&dx=40&dz=40", "text/plain", ""],
            ["gdmc", "POST /command", "*/*", &failures],
            ["web", "GET /api/world", "*/*", ""],
            ["evocraft", "readCube", "*/*", ""],
            ["game", "login", "*/*", ""],
        ];
        let outcomes = cases.map(|case| unread_replies(case, &shared, folder.path()));
        assert!(!outcomes.contains(&false), "a reader was refused, or the server passed {MOST_MEGABYTES} MB");
    }
    if is_wanted("site") {
        large_site(&shared, folder.path())?;
    }
    Ok(())
}
