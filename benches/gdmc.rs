//! The GDMC server under load, and the client on a large site. Peak memory is read from Linux's `/proc`.

#[allow(dead_code, reason = "the tests use more of it")]
#[path = "../tests/files_and_worlds/wire.rs"]
mod wire;

use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use voxwright::server::{Server, ServerOptions};
use voxwright::voxel::Pos;
use voxwright::{Result, Silent, world};

const WRITERS: usize = 16;
const WRITE_BYTES: usize = 50_000_000;

fn start(line: &str, undo_folder: &Path) -> Child {
    let binary = std::env::var_os("VOXWRIGHT").unwrap_or(env!("CARGO_BIN_EXE_voxwright").into());
    let mut command = Command::new(binary);
    command.args(line.split(' ')).env("VOXWRIGHT_UNDO_DIR", undo_folder).stdout(Stdio::piped());
    command.spawn().expect("the binary starts")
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
    let mut server = start("serve --game-port 0 --evocraft-port 0 --gdmc-port 0 --web-port 0 --json", folder);
    let first = BufReader::new(server.stdout.take().expect("piped")).lines().next().expect("a line").expect("text");
    let addresses: serde_json::Value = serde_json::from_str(&first).expect("JSON");
    let address: SocketAddr = serde_json::from_value(addresses["gdmc"].clone()).expect("an address");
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
    if is_wanted("site") {
        large_site(&shared, folder.path())?;
    }
    Ok(())
}
