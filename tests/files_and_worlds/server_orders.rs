//! The command's server: builds ordered through its page, and how it stops.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::path::Path;
use std::time::Duration;

use serde_json::{Value, json};
use voxwright::server::{Server, ServerOptions};
use voxwright::voxel::Pos;

use crate::commands::{FREE_PORTS, Serving, command};
use crate::support::*;
use crate::wire::{exchange, gdmc, http_with};

/// It takes seconds, unless it is cancelled.
const LONG_BUILD: &str = r#"{"recipe":"hwfc-hamlet","seed":"1","size":"96x96"}"#;
const GOLD: Pos = Pos::new(5, 230, 5);

struct Served {
    serving: Serving,
    web: SocketAddr,
    gdmc: SocketAddr,
}

impl Served {
    fn start(folder: &Path) -> Self {
        Self::of(&mut command(folder, &format!("serve --save kept {FREE_PORTS}")))
    }

    fn of(command: &mut std::process::Command) -> Self {
        let (serving, addresses) = Serving::start(command);
        let [web, gdmc] = ["web", "gdmc"].map(|port| addresses[port].as_str().unwrap().parse().unwrap());
        Self { serving, web, gdmc }
    }

    fn ask(&self, line: &str, body: &str) -> Value {
        serde_json::from_slice(&http_with(self.web, line, "Host: localhost\r\n", body.as_bytes()).1).unwrap()
    }

    fn run(&self, command: &str) -> bool {
        let (_, reply) = http_with(self.gdmc, "POST /command", "Host: localhost\r\n", command.as_bytes());
        reply.starts_with(br#"[{"status":1"#)
    }

    fn is_building(&self) -> bool {
        self.ask("POST /api/undo", "")["message"].as_str().expect("a build was placed").contains("under way")
    }

    /// Gives the connection that waits for it.
    fn begin_long_build(&self) -> TcpStream {
        loop {
            let mut stream = TcpStream::connect(self.web).unwrap();
            write!(stream, "POST /api/build HTTP/1.0\r\nContent-Length: {}\r\n\r\n{LONG_BUILD}", LONG_BUILD.len())
                .unwrap();
            std::thread::sleep(Duration::from_millis(200));
            if self.is_building() {
                return stream;
            }
        }
    }

    #[cfg(target_os = "linux")]
    fn signal(&self, signal: rustix::process::Signal) {
        rustix::process::kill_process(rustix::process::Pid::from_child(&self.serving.0), signal).unwrap();
    }
}

fn reopened(folder: &Path) -> Server {
    Server::start(ServerOptions::default().save(folder.join("kept"))).unwrap()
}

#[test]
fn save_all_has_saved_when_it_answers() {
    for save in ["save-all", "save-all flush", "execute as @p run save-all"] {
        let home = tempfile::tempdir().unwrap();
        let served = Served::start(home.path());
        assert!(served.run("setblock 5 230 5 gold_block") && served.run(save));
        drop(served);
        assert_eq!(reopened(home.path()).block(GOLD), state("gold_block"), "{save}");
    }
}

#[test]
fn save_all_tells_that_it_could_not_save() {
    let home = tempfile::tempdir().unwrap();
    let server = reopened(home.path());
    std::fs::rename(home.path().join("kept"), home.path().join("gone")).unwrap();
    std::fs::write(home.path().join("kept"), "a file").unwrap();
    let (_, reply) = gdmc(&server, "POST /command", "setblock 5 230 5 gold_block\nsave-all");
    assert!(reply[1]["status"] == 0 && reply[1]["message"].as_str().unwrap().contains("kept"), "{reply}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_cancels_a_build_and_saves_the_world() {
    use rustix::process::Signal;

    for signal in [Signal::HUP, Signal::TERM, Signal::INT] {
        let home = tempfile::tempdir().unwrap();
        // The tests themselves may run with hangups ignored.
        let mut served = served_with(home.path(), "--default-signal=HUP");
        let mut waiting = served.begin_long_build();
        assert!(served.run("setblock 5 230 5 gold_block"));
        served.signal(signal);
        assert!(served.serving.0.wait().unwrap().success(), "{signal:?}");

        let mut reply = String::new();
        let _ = waiting.read_to_string(&mut reply);
        assert!(!reply.contains(" 200 "));
        let kept = reopened(home.path());
        assert_eq!(
            (kept.block(GOLD), kept.read(bounds("0,4,0:99,9,99")).unwrap().block_count()),
            (state("gold_block"), 0)
        );
    }
}

/// Through GNU `env`, which sets what a signal does.
#[cfg(target_os = "linux")]
fn served_with(folder: &Path, disposition: &str) -> Served {
    let mut env = std::process::Command::new("env");
    env.args([disposition, env!("CARGO_BIN_EXE_voxwright"), "serve", "--save", "kept", "--json"]);
    Served::of(env.args(FREE_PORTS.split(' ')).current_dir(folder))
}

#[cfg(target_os = "linux")]
#[test]
fn under_nohup_a_hangup_is_ignored() {
    let home = tempfile::tempdir().unwrap();
    let served = served_with(home.path(), "--ignore-signal=HUP");
    assert!(served.run("setblock 5 230 5 gold_block"));
    served.signal(rustix::process::Signal::HUP);
    std::thread::sleep(Duration::from_millis(300));
    assert!(served.run("execute if block 5 230 5 gold_block"));
}

#[test]
fn a_build_is_cancelled_when_its_client_leaves() {
    let home = tempfile::tempdir().unwrap();
    let served = Served::start(home.path());
    drop(served.begin_long_build());
    while served.is_building() {
        std::thread::sleep(Duration::from_millis(20));
    }
    assert_eq!(served.ask("GET /api/world", "")["bounds"], Value::Null);
}

#[test]
fn three_dimensions_have_a_smaller_limit() {
    let home = tempfile::tempdir().unwrap();
    let served = Served::start(home.path());
    for (recipe, size) in [("hwfc-hamlet", "512x512"), ("wfc", "512x64x512"), ("paper-walled", "128x9x128")] {
        for route in ["POST /api/build", "POST /api/download"] {
            let reply = served.ask(route, &json!({ "recipe": recipe, "seed": "1", "size": size }).to_string());
            assert!(reply["message"].as_str().unwrap().contains("128x8x128"), "{reply}");
        }
    }
}

#[test]
fn undo_frees_the_place_and_restores_what_was_there() {
    let home = tempfile::tempdir().unwrap();
    let served = Served::start(home.path());
    let build = || served.ask("POST /api/build", r#"{"recipe":"town","seed":"1","size":"48x48"}"#)["bounds"].clone();
    let undo = || assert_eq!(served.ask("POST /api/undo", ""), json!({}));
    let built = || served.ask("GET /api/world?near=0,0,0:0,0,0", "")["bounds"].clone();

    let first = build();
    let second = build();
    undo();
    assert_eq!(build(), second);
    undo();
    undo();
    assert_eq!((built(), build()), (Value::Null, first));
    undo();

    // A hole is nothing built, so the next build covers it. A script's later block stays.
    assert!(served.run("setblock 3 3 3 air"));
    build();
    assert!(served.run("execute unless block 3 3 3 air") && served.run("setblock 5 230 5 gold_block"));
    undo();
    assert!(served.run("execute if block 3 3 3 air if block 4 3 4 grass_block unless entity @e[type=!player]"));
    assert_eq!(built(), json!({ "min": [5, 230, 5], "max": [5, 230, 5] }));
}

#[test]
fn a_download_tells_its_losses_and_its_function() {
    let home = tempfile::tempdir().unwrap();
    let served = Served::start(home.path());
    let notes = |format: &str| -> Value {
        let form = json!({ "recipe": "building", "seed": "1", "format": format }).to_string();
        let request = format!("POST /api/download HTTP/1.0\r\nContent-Length: {}\r\n\r\n{form}", form.len());
        let reply = String::from_utf8_lossy(&exchange(served.web, request.as_bytes())).into_owned();
        serde_json::from_str(reply.lines().find_map(|line| line.strip_prefix("x-voxwright-notes: ")).unwrap()).unwrap()
    };
    assert_eq!(notes("schem"), json!({ "losses": [], "function": null }));
    assert!(notes("glb")["losses"].to_string().contains("block entities"));
    assert!(notes("datapack")["function"].as_str().unwrap().starts_with("voxwright:building_1_"));
}
