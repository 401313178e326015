//! Placing over RCON, on the embedded server and through a stand-in that adds a real server's habits.

use std::collections::BTreeSet;
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use serde_json::Value;
use voxwright::format::{self, Format, WriteOptions};
use voxwright::server::{Server, ServerOptions};
use voxwright::voxel::{BlockEntity, Pos, Tag, Volume};

use crate::commands::command;
use crate::support::*;

const PASSWORD: &str = "open sesame";
const CORNER: Pos = Pos::new(120, 4, -10);
const SITE: &str = "120,4,-10:139,9,8";

fn packet(id: i32, kind: i32, text: &str) -> Vec<u8> {
    [[text.len() as i32 + 10, id, kind].map(i32::to_le_bytes).as_flattened(), text.as_bytes(), &[0, 0]].concat()
}

/// The id, the type and the text.
fn receive(stream: &mut TcpStream) -> Option<(i32, i32, String)> {
    let mut head = [[0; 4]; 3];
    stream.read_exact(head.as_flattened_mut()).ok()?;
    let [length, id, kind] = head.map(i32::from_le_bytes);
    let mut text = vec![0; length as usize - 8];
    stream.read_exact(&mut text).ok()?;
    Some((id, kind, String::from_utf8_lossy(&text).trim_end_matches('\0').to_owned()))
}

fn exchange(stream: &mut TcpStream, bytes: &[u8]) -> Option<(i32, i32, String)> {
    stream.write_all(bytes).ok()?;
    receive(stream)
}

fn logged_in(server: &Server) -> TcpStream {
    let mut stream = TcpStream::connect(server.addresses().rcon.unwrap()).unwrap();
    assert_eq!(exchange(&mut stream, &packet(7, 3, PASSWORD)).unwrap().0, 7);
    stream
}

fn ask(server: &Server, line: &str) -> String {
    exchange(&mut logged_in(server), &packet(1, 2, line)).unwrap().2
}

fn start(release: &str) -> Arc<Server> {
    Arc::new(Server::start(ServerOptions::default().version(version(release)).rcon(0, PASSWORD)).unwrap())
}

#[derive(Default)]
struct Habits {
    forced: BTreeSet<(i32, i32)>,
    /// Blocks that were set in chunks that nobody had forced.
    unloaded: Vec<String>,
    placements: usize,
    /// The connection is cut before the reply to each placement of these numbers.
    cuts: Vec<usize>,
    /// From this placement on nothing is answered.
    dies_at: Option<usize>,
}

impl Habits {
    /// Whether the command is answered.
    fn note(&mut self, line: &str) -> bool {
        let words = Vec::from_iter(line.trim_start_matches("execute in minecraft:overworld run ").split(' '));
        let chunk = |x: &str, z: &str| (x.parse::<i32>().unwrap() >> 4, z.parse::<i32>().unwrap() >> 4);
        match words[..] {
            ["forceload", "add", x, z] => _ = self.forced.insert(chunk(x, z)),
            ["forceload", "remove", x, z] => _ = self.forced.remove(&chunk(x, z)),
            ["setblock" | "fill", x, _, z, ..] => {
                if !self.forced.contains(&chunk(x, z)) {
                    self.unloaded.push(line.to_owned());
                }
                self.placements += 1;
                return !self.cuts.contains(&self.placements);
            }
            _ => {}
        }
        true
    }

    fn is_dead(&self) -> bool {
        self.dies_at.is_some_and(|last| self.placements >= last)
    }
}

/// Stands before a server. It keeps track of forced chunks, and writes a save to `world` on `save-all flush`.
fn stand_in(server: &Arc<Server>, world: PathBuf, habits: &Arc<Mutex<Habits>>) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let (server, habits) = (Arc::downgrade(server), habits.clone());
    let save = move |server: &Server| {
        let _ = std::fs::remove_dir_all(&world);
        let blocks = server.read(bounds("112,0,-16:143,15,15")).unwrap();
        format::write(&blocks, &world, &WriteOptions::default().format(Format::Save)).unwrap();
    };
    save(&server.upgrade().unwrap());

    std::thread::spawn(move || {
        for mut client in listener.incoming().flatten() {
            let Some(server) = server.upgrade() else { return };
            let mut inner = TcpStream::connect(server.addresses().rcon.unwrap()).unwrap();
            while let Some((id, kind, line)) = receive(&mut client) {
                if habits.lock().unwrap().is_dead() {
                    break;
                }
                if line == "save-all flush" {
                    save(&server);
                }
                let (id, kind, reply) = exchange(&mut inner, &packet(id, kind, &line)).unwrap();
                if !habits.lock().unwrap().note(&line) || client.write_all(&packet(id, kind, &reply)).is_err() {
                    break;
                }
            }
        }
    });
    address
}

/// The JSON, and all that was printed.
#[track_caller]
fn run(folder: &Path, line: &str, code: i32) -> (Value, String) {
    let output = command(folder, line).env("VOXWRIGHT_RCON_PASSWORD", PASSWORD).output().unwrap();
    let said = String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned();
    assert_eq!(output.status.code(), Some(code), "{line}: {said}");
    assert!(!said.contains(PASSWORD));
    (serde_json::from_slice(&output.stdout).unwrap_or_default(), said)
}

fn folder_with(volume: &Volume) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    format::write(volume, folder.path().join("yard.nbt"), &WriteOptions::default()).unwrap();
    folder
}

/// The yard, with a book in its chest that takes several commands and several packets.
fn yard_with_a_book() -> Volume {
    let page = |number| format!(r#"{{raw:"Page {number}: {}\n\"end\""}}"#, "é long ".repeat(80));
    let pages = Vec::from_iter((0..12).map(page)).join(",");
    let book = format!(
        r#"{{Items:[{{Slot:0b,id:"minecraft:writable_book",count:1,components:{{"minecraft:writable_book_content":{{pages:[{pages}]}}}}}}]}}"#
    );
    let Ok(Tag::Compound(data)) = book.parse() else { panic!("{book}") };
    let mut volume = yard();
    volume.set_block_entity(CHEST, BlockEntity::new("minecraft:chest", data));
    volume
}

fn assert_as_found(server: &Server) {
    assert!(ask(server, "forceload query").ends_with("at: [8, 0]"), "{}", ask(server, "forceload query"));
    assert!(ask(server, "gamerule send_command_feedback").ends_with("true"));
    assert!(ask(server, "gamerule log_admin_commands").ends_with("false"));
    assert!(ask(server, "data get storage voxwright:placing").ends_with("{}"));
}

fn with_own_settings(server: &Server) {
    ask(server, "forceload add 128 0");
    ask(server, "gamerule log_admin_commands false");
}

#[test]
fn a_build_arrives_whole_and_the_servers_settings_stay() {
    let (server, build) = (start("1.21.11"), yard_with_a_book());
    let folder = folder_with(&build);
    with_own_settings(&server);
    let line = format!("place yard.nbt --to rcon://{} --at {CORNER}", server.addresses().rcon.unwrap());
    assert!(run(folder.path(), &line, 1).1.contains("--no-undo"));
    assert!(server.block(CORNER).is_air());

    for _ in 0..2 {
        assert_eq!(run(folder.path(), &format!("{line} --no-undo --verify --strict"), 0).0["different"], 0);
        let found = server.read(bounds(SITE)).unwrap();
        assert_same_blocks(&found, &build.moved_to(CORNER));
        assert_eq!(data_at(&found, CHEST + CORNER), data_at(&build, CHEST));
        assert_eq!(found.entities().len(), 1);
        assert_as_found(&server);
    }
}

#[test]
fn verifying_finds_the_one_wrong_cell_in_a_large_box() {
    let server = start("1.21.11");
    let folder = folder_with(&yard());
    // Passes everything on, and spoils a cell once the villager has come.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let line =
        format!("place yard.nbt --to rcon://{} --at {CORNER} --no-undo --verify", listener.local_addr().unwrap());
    let spoiler = std::thread::spawn(move || {
        let mut client = listener.accept().unwrap().0;
        let mut inner = TcpStream::connect(server.addresses().rcon.unwrap()).unwrap();
        while let Some((id, kind, line)) = receive(&mut client) {
            if line.starts_with("summon") {
                ask(&server, "setblock 130 7 1 dirt");
            }
            let (id, kind, reply) = exchange(&mut inner, &packet(id, kind, &line)).unwrap();
            client.write_all(&packet(id, kind, &reply)).unwrap();
        }
    });

    let report = run(folder.path(), &line, 1).0;
    assert_eq!((&report["different"], &report["differences"][0]["at"]), (&1.into(), &serde_json::json!([130, 7, 1])));
    spoiler.join().unwrap();
}

#[test]
fn an_interrupted_run_is_finished_and_undone_from_the_servers_folder() {
    let (server, folder) = (start("1.20.1"), folder_with(&yard()));
    let before = server.read(bounds(SITE)).unwrap();
    with_own_settings(&server);
    std::fs::write(folder.path().join("server.properties"), "motd=Hi\r\nlevel-name=Mine\r\n").unwrap();
    let habits = Habits { forced: [(8, 0)].into(), cuts: vec![3, 9], dies_at: Some(20), ..Habits::default() };
    let habits = Arc::new(Mutex::new(habits));
    let address = stand_in(&server, folder.path().join("Mine"), &habits);

    let line = format!("place yard.nbt --to rcon://{address} --at {CORNER} --server-folder . --verify --timeout 1");
    assert!(run(folder.path(), &line, 1).1.contains("partly placed"));
    assert!(ask(&server, "gamerule sendCommandFeedback").ends_with("false"));

    habits.lock().unwrap().dies_at = None;
    let report = run(folder.path(), &line, 0).0;
    assert_eq!((&report["resumed"], &report["different"]), (&true.into(), &0.into()));
    assert_as_found(&server);
    for record in std::fs::read_dir(folder.path().join("undo")).unwrap() {
        let bytes = std::fs::read(record.unwrap().path()).unwrap();
        let plain = if bytes.starts_with(&[0x1f, 0x8b]) { gunzip(&bytes) } else { bytes };
        assert!(!String::from_utf8_lossy(&plain).contains(PASSWORD));
    }

    run(folder.path(), &format!("pull --from rcon://{address} --server-folder . --box {SITE} -o pulled.schem"), 0);
    let pulled = format::read(folder.path().join("pulled.schem")).unwrap();
    assert_same_blocks(&pulled.moved_to(CORNER), &server.read(bounds(SITE)).unwrap());

    assert_eq!(run(folder.path(), "undo", 0).0["entities_removed"], 1);
    let after = server.read(bounds(SITE)).unwrap();
    assert_same_blocks(&after, &before);
    assert!(after.entities().is_empty());
    assert_as_found(&server);
    assert_eq!(habits.lock().unwrap().unloaded, [""; 0]);
}

#[test]
fn another_servers_folder_is_refused() {
    let (server, folder) = (start("1.21.11"), folder_with(&yard()));
    format::write(&yard().moved_to(CORNER), folder.path().join("other/"), &WriteOptions::default()).unwrap();
    let address = server.addresses().rcon.unwrap();
    let line = format!("place yard.nbt --to rcon://{address} --at {CORNER} --server-folder other");
    assert!(run(folder.path(), &line, 1).1.contains("is it this server's?"));
    assert!(server.block(CORNER).is_air());
}

#[test]
fn the_password_is_needed_and_never_shown() {
    let (server, folder) = (start("1.21.11"), folder_with(&yard()));
    let address = server.addresses().rcon.unwrap();
    let said = |to: String, password: &str| {
        let mut command = command(folder.path(), &format!("place yard.nbt --no-undo --to {to}"));
        String::from_utf8(command.env("VOXWRIGHT_RCON_PASSWORD", password).output().unwrap().stdout).unwrap()
    };

    assert!(said(format!("rcon://{address}"), "").contains("RCON needs a password"));
    for (to, password) in [
        (format!("rcon://{address}"), "hunter2"),
        (format!("rcon://me:hunter2@{address}"), PASSWORD),
        (format!("rcon://{address}?password=hunter2"), PASSWORD),
    ] {
        let said = said(to, password);
        assert!(said.contains("VOXWRIGHT_RCON_PASSWORD") && !said.contains("hunter2"), "{said}");
    }
    assert!(Server::start(ServerOptions::default().rcon(0, "")).is_err());
    assert_eq!(Server::start(ServerOptions::default()).unwrap().addresses().rcon, None);
}

#[test]
fn the_server_has_the_games_limits() {
    let server = start("1.21.11");
    let mut stranger = TcpStream::connect(server.addresses().rcon.unwrap()).unwrap();
    for (kind, text) in [(2, "setblock 0 9 0 stone"), (3, "open sesam"), (3, "")] {
        assert_eq!(exchange(&mut stranger, &packet(5, kind, text)).unwrap().0, -1);
    }
    assert!(server.block(Pos::new(0, 9, 0)).is_air());

    let say = |length: usize| packet(1, 2, &format!("say {}", "a".repeat(length - 4)));
    assert!(exchange(&mut logged_in(&server), &say(1446)).is_some());
    assert_eq!(exchange(&mut logged_in(&server), &say(1447)), None);
    assert_eq!(exchange(&mut logged_in(&server), &[say(9), say(9)].concat()), None);
    assert_eq!(exchange(&mut logged_in(&server), &packet(1, 100, "")).unwrap().2, "Unknown request 64");

    // Cut short anywhere, or with any length, a packet is answered or ends only its own connection.
    for length in 1..say(9).len() {
        let mut damaged = say(9)[..length].to_vec();
        damaged[0] = length.wrapping_sub(4) as u8;
        assert_eq!(exchange(&mut logged_in(&server), &damaged).is_some(), length >= 12);
    }
}

#[test]
fn a_function_holds_the_same_commands_one_to_a_line() {
    for release in ["1.20.1", "1.21.11"] {
        let (server, mut build) = (start(release), yard_with_a_book());
        let (file, losses) = encode(&build, Format::McFunction, Some(release));
        assert_eq!(losses.to_string().contains("line breaks"), release == "1.20.1", "{losses}");

        let text = String::from_utf8(file).unwrap();
        let lines = Vec::from_iter(text.lines().skip(1));
        assert!(lines.len() < 80, "{} commands for 2,280 cells", lines.len());
        let at = |word: &str| lines.iter().position(|line| line.contains(word)).unwrap();
        assert!(at(" bricks") < at(" ladder") && at("half=lower") < at("half=upper") && at(" sand") < at(" water["));

        let url = format!("http://{}/command?x=120&y=4&z=-10", server.addresses().gdmc);
        ureq::post(url).send(lines.join("\n")).unwrap().body_mut().read_to_string().unwrap();
        build.translate(version(release)).unwrap();
        let found = server.read(bounds(SITE)).unwrap();
        assert_same_blocks(&found, &build.moved_to(CORNER));
        assert_eq!(data_at(&found, SIGN + CORNER), data_at(&build, SIGN));
        assert_eq!(found.entities()[0].position, [122.5, 5.0, 7.5]);
    }
}
