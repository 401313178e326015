//! Trees of our own shapes, for made terrain and for gardens.

use std::collections::VecDeque;

use rand::Rng;
use rustc_hash::FxHashSet;

use super::Point;
use crate::base::seed::Stream;
use crate::voxel::{BlockState, Direction, Pos, Volume};

/// The blocks of one kind of tree.
pub(crate) struct Species {
    log: BlockState,
    /// By distance from a log, from 1.
    leaves: [BlockState; 6],
    conical: bool,
}

impl Species {
    /// No crown reaches further from its trunk.
    pub(crate) const RADIUS: i32 = 3;
    /// No tree is taller.
    pub(crate) const HEIGHT: i32 = 12;

    pub(crate) fn new(wood: &str) -> Self {
        let leaves = |distance: usize| {
            let properties = [("distance", &*distance.to_string()), ("persistent", "false"), ("waterlogged", "false")];
            BlockState::from_parts(&format!("{wood}_leaves"), properties)
        };
        Self {
            log: BlockState::from_parts(&format!("{wood}_log"), [("axis", "y")]),
            leaves: std::array::from_fn(|index| leaves(index + 1)),
            conical: wood == "spruce",
        }
    }
}

/// Grows a tree whose lowest log is at `root`. Leaves fill only cells that are empty in `volume`
/// and `open`, and carry their true distance from the trunk, so none decays.
pub(crate) fn plant(
    volume: &mut Volume,
    root: Pos,
    species: &Species,
    random: &mut Stream,
    open: impl Fn(Pos) -> bool,
) {
    let trunk = if species.conical { random.random_range(7..=10) } else { random.random_range(5..=7) };
    let spread: f32 = random.random_range(2.3..3.3);
    let mut crown = FxHashSet::default();
    for y in 3..=trunk + 1 {
        let below_top = (trunk + 1 - y) as f32;
        let radius = match species.conical {
            true => (below_top * 0.33 + if (trunk - y) % 2 == 0 { 0.9 } else { 0.1 }).min(spread),
            false => spread * (1.0 - ((below_top - 2.2) / 2.6).powi(2)).max(0.0).sqrt(),
        };
        for point in Point::default().around(Species::RADIUS).points() {
            if point.distance(Point::default()) <= radius + random.random_range(-0.3..0.3f32).max(-radius) {
                crown.insert(root + point.at(y));
            }
        }
    }
    let mut queue: VecDeque<(Pos, usize)> = (0..trunk).map(|y| (root.up(y), 0)).collect();
    queue.iter().for_each(|(pos, _)| volume.set(*pos, &species.log));
    while let Some((pos, distance)) = queue.pop_front() {
        for next in Direction::ALL.map(|side| pos.step(side)) {
            let empty = |volume: &Volume| volume.get(next).is_none_or(BlockState::is_air);
            if distance < species.leaves.len() && crown.remove(&next) && empty(volume) && open(next) {
                volume.set(next, &species.leaves[distance]);
                queue.push_back((next, distance + 1));
            }
        }
    }
}
