//! The embedded server's world, kept across restarts and releases.

use std::io::Read;
use std::net::TcpStream;

use voxwright::server::{Server, ServerOptions};

use crate::game_commands::play;
use crate::support::*;
use crate::wire::connect;

#[test]
fn stopping_frees_the_ports_and_a_saved_world_comes_back() {
    let folder = tempfile::tempdir().unwrap();
    let options = || ServerOptions::default().save(folder.path());
    let first = Server::start(options().build_area(bounds("0,0,0:9,9,9"))).unwrap();
    first.paste(&yard()).unwrap();
    assert!(Server::start(options()).unwrap_err().to_string().contains("another server"));
    let mut open = TcpStream::connect(first.addresses().game).unwrap();
    let before = first.read(yard().bounds().unwrap()).unwrap();
    first.stop().unwrap();
    assert!(matches!(open.read(&mut [0]), Ok(0) | Err(_)));

    let second = Server::start(options()).unwrap();
    let after = second.read(yard().bounds().unwrap()).unwrap();
    assert_same_blocks(&after, &yard());
    assert!(after.block_entities().eq(before.block_entities()) && after.entities() == before.entities());
    assert_eq!(connect("gdmc", second.addresses().gdmc).build_area().unwrap(), Some(bounds("0,0,0:9,9,9")));
}

#[test]
fn a_world_saved_by_the_first_release_opens() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("world.voxwright"), include_bytes!("fixtures/world-1.voxwright")).unwrap();
    let found =
        Server::start(ServerOptions::default().save(folder.path())).unwrap().read(yard().bounds().unwrap()).unwrap();
    assert_same_blocks(&found, &yard());
    let yard = yard();
    assert!(found.block_entities().eq(yard.block_entities()) && found.entities().len() == 1);
}

#[test]
fn a_world_of_version_1_keeps_its_settings_biomes_and_players() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("world.voxwright"), include_bytes!("fixtures/world-1-settings.voxwright"))
        .unwrap();
    let script = "
        execute if block 0 4 0 bricks
        gamerule random_tick_speed => set to: 0
        time query daytime => is 13000
        forceload query => at: [-1, 0]
        execute if biome 3 3 3 swamp if biome 4 0 0 plains if data storage kept {a:1}
        data get entity @p Pos => [7.5d, 80.0d, -1.5d]
        clear @p stick => Removed 3 item(s) from Player";
    play(&Server::start(ServerOptions::default().save(folder.path())).unwrap(), script);
}

#[test]
fn what_its_release_cannot_hold_at_the_start_is_listed() {
    let options = ServerOptions::default().with(row("1.21.11", &["cherry_planks", "stone"]));
    assert!(Server::start(options.clone()).unwrap().losses().is_empty());
    let older = Server::start(options.version("1.18.2".parse().unwrap())).unwrap();
    let losses: Vec<_> = older.losses().iter().map(|loss| (loss.what, loss.became.is_some(), loss.count)).collect();
    assert_eq!(losses, [("cherry_planks", true, 1)]);
}
