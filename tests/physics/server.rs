use std::time::{Duration, Instant};

use serde_json::Value;
use voxwright::server::{Server, ServerOptions};

use super::wire::gdmc;
use super::*;

const SLIDER: &str = "1,9,0 piston[facing=east]; 2,9,0 stone";

fn frozen(options: ServerOptions) -> Server {
    let server = Server::start(options.physics(true)).unwrap();
    server.freeze().unwrap();
    server
}

fn command(server: &Server, line: &str) -> Value {
    gdmc(server, "POST /command", line).1[0].clone()
}

fn name_at(server: &Server, pos: &str) -> String {
    server.block(pos.parse().unwrap()).name().replace("minecraft:", "")
}

fn wait_until(is_so: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < Duration::from_secs(60));
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn only_writes_with_block_updates_wake_anything() {
    let power = r#"[{"x": 0, "y": 9, "z": 0, "id": "redstone_block"}]"#;
    for (line, body, moved) in [
        ("PUT /blocks?doBlockUpdates=false", power, "air"),
        ("PUT /blocks", power, "stone"),
        ("POST /command", "setblock 0 9 0 redstone_block strict", "air"),
        ("POST /command", "setblock 0 9 0 redstone_block", "stone"),
        ("POST /command", "fill -9 9 -9 0 9 0 redstone_block", "stone"),
    ] {
        let server = frozen(ServerOptions::default().with(build(SLIDER)));
        gdmc(&server, line, body);
        server.step(3).unwrap();
        assert_eq!(name_at(&server, "3,9,0"), moved, "{line} {body}");
    }
}

#[test]
fn a_door_that_a_script_puts_stays_whole() {
    let server = frozen(ServerOptions::default());
    gdmc(&server, "PUT /blocks", r#"[{"x":0,"y":5,"z":0,"id":"oak_door"}, {"x":0,"y":4,"z":0,"id":"stone"}]"#);
    assert_eq!(name_at(&server, "0,6,0"), "oak_door");
    command(&server, "setblock 0 4 0 air");
    assert_eq!(["0,5,0", "0,6,0"].map(|pos| name_at(&server, pos)), ["air", "air"]);
}

#[test]
fn tick_commands_freeze_step_and_hurry_the_clock() {
    let server = Server::start(ServerOptions::default().physics(true)).unwrap();
    for line in ["tick freeze", "setblock 0 200 0 sand", "tick step 1"] {
        assert_eq!(command(&server, line)["status"], 1, "{line}");
    }
    std::thread::sleep(Duration::from_millis(200));
    assert_eq!(name_at(&server, "0,200,0"), "sand");
    command(&server, "tick step");
    assert_eq!(name_at(&server, "0,200,0"), "air");

    for line in ["tick rate 0", "tick rate fast", "tick step -1", "tick step 99999999", "tick freeze now"] {
        assert_eq!(command(&server, line)["status"], 0, "{line}");
    }
    command(&server, "tick rate 1000");
    assert_eq!(command(&server, "tick unfreeze")["message"], "The game is running, at a rate of 1000 ticks a second");
    wait_until(|| name_at(&server, "0,4,0") == "sand");
}

#[test]
fn what_is_under_way_survives_a_restart() {
    let folder = tempfile::tempdir().unwrap();
    let parts =
        "0,9,0 redstone_block; 9,30,0 sand; 20,4,0 water; 40,4,0 redstone_block; 41,4,0 repeater[facing=west,delay=4]";
    let server = frozen(ServerOptions::default().save(folder.path()).with(with(&build(SLIDER), parts)));
    server.wake("0,0,0:50,50,0".parse().unwrap()).unwrap();
    server.step(2).unwrap();
    assert_eq!(["3,9,0", "9,30,0"].map(|pos| name_at(&server, pos)), ["moving_piston", "air"]);
    server.stop().unwrap();

    // A server without physics keeps it all for the next that has them.
    Server::start(ServerOptions::default().save(folder.path())).unwrap().stop().unwrap();
    let server = frozen(ServerOptions::default().save(folder.path()));
    server.step(60).unwrap();
    assert_eq!(["3,9,0", "9,4,0", "27,4,0"].map(|pos| name_at(&server, pos)), ["stone", "sand", "water"]);
    assert_eq!(server.block(Pos::new(41, 4, 0)).property("powered"), Some("true"));
}

#[test]
fn a_server_says_once_what_it_will_not_run() {
    let still = Server::start(ServerOptions::default()).unwrap();
    command(&still, "setblock 0 9 0 stone");
    assert!(still.take_notes().is_empty());
    gdmc(&still, "POST /command", "setblock 0 9 0 sand\nsetblock 1 9 0 piston");
    assert!(matches!(&still.take_notes()[..], [note] if note.contains("--physics")));
    assert!(still.step(1).is_err() && command(&still, "tick step 1")["status"] == 0);

    let running = frozen(ServerOptions::default());
    gdmc(&running, "POST /command", "setblock 0 9 0 hopper\nsetblock 1 9 0 hopper\nsetblock 2 9 0 sand");
    assert_eq!(running.take_notes(), ["hopper is not simulated"]);
}

#[test]
fn the_server_answers_while_a_chain_of_tnt_is_stepped() {
    let server = frozen(ServerOptions::default().with(build("0,4,0:39,43,39 tnt")));
    command(&server, "setblock 0 44 0 redstone_block");
    std::thread::scope(|scope| {
        let stepping = scope.spawn(|| server.step(130));
        wait_until(|| name_at(&server, "0,42,1") == "air");
        assert_eq!(command(&server, "setblock 500 9 500 stone")["status"], 1);
        assert!(!stepping.is_finished());
    });
}
