//! The world that runs: each mechanism through `tick`, and then through the embedded server.

mod fluids;
mod pistons;
mod redstone;
mod runs;
#[cfg(feature = "server")]
mod server;
#[cfg(feature = "server")]
#[allow(dead_code, reason = "shared with other tests")]
#[path = "../files_and_worlds/wire.rs"]
mod wire;

use voxwright::tick::{Simulation, Start};
use voxwright::voxel::{BlockState, Bounds, Pos, Volume};
use voxwright::{Silent, Version};

/// Blocks written as `X,Y,Z state` or `X,Y,Z:X,Y,Z state`, with semicolons between them.
fn build(text: &str) -> Volume {
    with(&Volume::default(), text)
}

fn with(volume: &Volume, text: &str) -> Volume {
    let mut volume = volume.clone();
    for entry in text.split(';') {
        let (place, state) = entry.trim().split_once(' ').unwrap();
        let (first, last) = place.split_once(':').unwrap_or((place, place));
        let bounds = Bounds::new(first.parse().unwrap(), last.parse().unwrap());
        volume.fill(bounds, &Version::default().block(state).unwrap());
    }
    volume
}

/// Woken, on ground whose top is at y = -1.
fn run(volume: &Volume, ticks: u32) -> Volume {
    Simulation::new(ticks).floor(-1).run(volume, &Silent).unwrap()
}

fn frames(volume: &Volume, start: Start, ticks: u32) -> Vec<Volume> {
    Simulation::new(ticks).floor(-1).start(start).frames(volume, 1, &Silent).unwrap()
}

fn state(volume: &Volume, pos: &str) -> BlockState {
    volume.get(pos.parse().unwrap()).cloned().unwrap_or_else(BlockState::air)
}

fn name(volume: &Volume, pos: &str) -> String {
    state(volume, pos).name().replace("minecraft:", "")
}

fn property(volume: &Volume, pos: &str, key: &str) -> String {
    state(volume, pos).property(key).unwrap_or("-").to_owned()
}

/// One character for each frame: 1 where the property is true.
fn trace(frames: &[Volume], pos: &str, key: &str) -> String {
    frames.iter().map(|frame| if property(frame, pos, key) == "true" { '1' } else { '0' }).collect()
}

fn blocks(volume: &Volume) -> Vec<(Pos, BlockState)> {
    let mut blocks: Vec<_> =
        volume.blocks().filter(|(_, it)| !it.is_air()).map(|(pos, it)| (pos, it.clone())).collect();
    blocks.sort();
    blocks
}

fn count(volume: &Volume, name: &str) -> usize {
    volume.blocks().filter(|(_, state)| state.name() == format!("minecraft:{name}")).count()
}
