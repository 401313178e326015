//! Evolves a flying machine from nothing with MAP-Elites: `cargo run --release --example evolve_flyer [SEED]`.

use std::collections::BTreeMap;
use std::time::Instant;

use rand::seq::IteratorRandom;
use rand::{Rng, SeedableRng};
use voxwright::format::{self, WriteOptions};
use voxwright::tick::Simulation;
use voxwright::voxel::{BlockState, Bounds, Pos, Volume};
use voxwright::{Result, Silent, Version};

const TICKS: u32 = 200;
const BATCH: usize = 500;
/// Nothing that merely unfolds or shuttles gets this far.
const FLYING: f64 = 8.0;

/// The mean position of the blocks.
fn centre(volume: &Volume) -> [f64; 3] {
    let blocks: Vec<Pos> = volume.blocks().filter(|(_, state)| !state.is_air()).map(|(pos, _)| pos).collect();
    [0, 1, 2].map(|axis| {
        let sum: i32 = blocks.iter().map(|pos| <[i32; 3]>::from(*pos)[axis]).sum();
        f64::from(sum) / blocks.len().max(1) as f64
    })
}

fn count(volume: &Volume, name: &str) -> u64 {
    volume.block_counts().iter().filter(|(state, _)| state.name().ends_with(name)).map(|(_, count)| count).sum()
}

fn main() -> Result<()> {
    let seed = std::env::args().nth(1).and_then(|seed| seed.parse().ok()).unwrap_or(0);
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    let cells: Vec<Pos> = Bounds::new(Pos::new(4, 4, 4), Pos::new(8, 5, 5)).positions().collect();
    let mut palette = vec![BlockState::air(); 3];
    for name in ["slime_block", "slime_block", "redstone_block"] {
        palette.push(Version::default().block(name)?);
    }
    for name in
        ["piston[facing=east]", "piston[facing=west]", "sticky_piston[facing=east]", "sticky_piston[facing=west]"]
    {
        palette.push(Version::default().block(name)?);
    }

    // The archive keeps the machine that got furthest for each number of pistons, slime blocks and redstone blocks.
    let mut archive: BTreeMap<[u64; 3], (f64, Volume)> = BTreeMap::from([([0; 3], (0.0, Volume::default()))]);
    let start = Instant::now();
    for generation in 1..=20_000 {
        let mut children = Vec::new();
        for _ in 0..BATCH {
            let mut child = archive.values().choose(&mut random).map(|(_, parent)| parent.clone()).unwrap_or_default();
            for _ in 0..random.random_range(1..=4) {
                child.set(cells[random.random_range(..cells.len())], &palette[random.random_range(..palette.len())]);
            }
            children.push(child);
        }

        let results = Simulation::new(TICKS).run_all(&children, &Silent)?;
        for (child, after) in children.into_iter().zip(results) {
            let distance = (centre(&after)[0] - centre(&child)[0]).abs();
            if distance >= FLYING {
                let tried = generation * BATCH;
                println!("{distance:.1} blocks in {TICKS} ticks, after {tried} machines and {:.1?}", start.elapsed());
                return format::write(&child, "flyer.schem", &WriteOptions::default()).map(drop);
            }
            let niche = ["piston", "slime_block", "redstone_block"].map(|name| count(&child, name));
            if archive.get(&niche).is_none_or(|(best, _)| distance >= *best) {
                archive.insert(niche, (distance, child));
            }
        }
    }
    println!("nothing flew; try another seed");
    Ok(())
}
