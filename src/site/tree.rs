//! Trees of our own shapes, for made terrain and for gardens.

use std::collections::VecDeque;

use rand::Rng;

use super::Point;
use crate::base::seed::Stream;
use crate::voxel::{BlockState, Pos, Volume};

/// The blocks of one kind of tree.
pub(crate) struct Species {
    log: BlockState,
    /// By distance from a log, from 1.
    leaves: [BlockState; 6],
    crown: Crown,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Crown {
    Round,
    Conical,
    Flat,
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
            crown: match wood {
                "spruce" => Crown::Conical,
                "acacia" | "jungle" => Crown::Flat,
                _ => Crown::Round,
            },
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
    let trunk = if species.crown == Crown::Conical { random.random_range(7..=10) } else { random.random_range(5..=7) };
    let spread: f32 = random.random_range(2.3..3.3);

    // With a margin all round, so that a step from a leaf stays inside.
    const SIDE: i32 = 2 * Species::RADIUS + 3;
    let mut crown = [false; (SIDE * SIDE * (Species::HEIGHT + 2)) as usize];
    let cell = |Pos { x, y, z }: Pos| (((y + 1) * SIDE + z + SIDE / 2) * SIDE + x + SIDE / 2) as usize;
    for y in 3..=trunk + 1 {
        let below_top = (trunk + 1 - y) as f32;
        let radius = match species.crown {
            Crown::Flat => [spread - 1.2, spread, 0.0][(below_top as usize).min(2)],
            Crown::Conical => (below_top * 0.33 + if (trunk - y) % 2 == 0 { 0.9 } else { 0.1 }).min(spread),
            Crown::Round => spread * (1.0 - ((below_top - 2.2) / 2.6).powi(2)).max(0.0).sqrt(),
        };
        for point in Point::default().around(Species::RADIUS).points() {
            if point.distance(Point::default()) <= radius + random.random_range(-0.3..0.3f32).max(-radius) {
                crown[cell(point.at(y))] = true;
            }
        }
    }

    // Leaves grow out from the trunk, so that each knows its distance from a log.
    let mut queue: VecDeque<(Pos, usize)> = (0..trunk).map(|y| (root.up(y), 0)).collect();
    for (pos, _) in &queue {
        volume.set(*pos, &species.log);
    }
    while let Some((pos, distance)) = queue.pop_front() {
        for next in pos.beside() {
            let empty = |volume: &Volume| volume.get(next).is_none_or(BlockState::is_air);
            if distance < species.leaves.len()
                && std::mem::take(&mut crown[cell(next - root)])
                && empty(volume)
                && open(next)
            {
                volume.set(next, &species.leaves[distance]);
                queue.push_back((next, distance + 1));
            }
        }
    }
}
