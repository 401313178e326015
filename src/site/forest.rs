//! Which blocks make up each tree, so that a tree can be removed whole or left whole.

use std::collections::{BTreeMap, VecDeque};

use super::{Cover, Point, Rect};
use crate::grid::flood;
use crate::voxel::{BlockId, BlockState, Bounds, Marks, Pos, Volume};

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    /// Logs first, then leaves, then the vines and snow that they carry.
    pub(crate) blocks: Vec<Pos>,
    /// It reaches beyond the site, where nothing may change, or it is part of a building.
    pub(crate) protected: bool,
}

/// How a block belongs to a plant.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tissue {
    Trunk,
    /// A mangrove's, which tangle with the next tree's.
    Roots,
    Leaves,
    Stalk,
    /// A giant mushroom's, whose blocks may meet only at their edges.
    Cap,
    /// Bamboo, cane and cactus: each stem is a plant of its own.
    Stem,
    Vine,
    /// Snow, cocoa, nests and moss: part of a tree only when off the ground.
    Burden,
    Other,
}

impl Tissue {
    fn of(state: &BlockState, cover: Cover) -> Self {
        match (state.short_name(), cover) {
            ("mangrove_roots", _) => Self::Roots,
            ("mushroom_stem", _) => Self::Stalk,
            ("brown_mushroom_block" | "red_mushroom_block", _) => Self::Cap,
            ("bamboo" | "sugar_cane" | "cactus", _) => Self::Stem,
            ("vine", _) => Self::Vine,
            (_, Cover::Trunk) => Self::Trunk,
            (_, Cover::Leaves) => Self::Leaves,
            (_, Cover::Plant) => Self::Burden,
            _ => Self::Other,
        }
    }
}

/// Finds the trees. Each leaf belongs to its nearest log, so felling one tree never leaves
/// another's leaves to decay.
pub(super) fn find(blocks: &Volume, covers: &[Cover], bounds: Bounds) -> Vec<Tree> {
    let tissues: Vec<Tissue> = blocks.palette().iter().zip(covers).map(|(it, cover)| Tissue::of(it, *cover)).collect();
    let cells = blocks.whole_window();
    let tissue = |pos: Pos| tissues[cells.id_at(pos).index()];
    let cover = |pos: Pos| covers[cells.id_at(pos).index()];
    let is_woody = |id: BlockId| matches!(covers[id.index()], Cover::Trunk | Cover::Leaves);
    let woody: Vec<(Pos, Tissue)> = blocks.cells_where(is_woody).map(|(pos, id)| (pos, tissues[id.index()])).collect();

    let (mut taken, mut trees) = (Marks::new(blocks.bounds().unwrap_or(bounds)), Vec::new());
    let gather = |kinds: &[Tissue], trees: &mut Vec<Tree>, taken: &mut Marks| {
        for &(start, kind) in woody.iter().filter(|(_, kind)| kinds.contains(kind)) {
            if taken.raise(start, 1) {
                let found = flood(start, |pos, found| {
                    let joins =
                        |it: Pos| tissue(it) == kind && (kind != Tissue::Stem || Point::of(it) == Point::of(pos));
                    found.extend(pos.touching().filter(|&it| joins(it) && taken.raise(it, 1)));
                });
                let is_in_a_building = |pos: &Pos| pos.beside().any(|it| cover(it) == Cover::Built);
                trees.push(Tree { protected: found.iter().any(is_in_a_building), blocks: found });
            }
        }
    };

    gather(&[Tissue::Trunk, Tissue::Stalk, Tissue::Stem], &mut trees, &mut taken);
    let is_fungus = |pos: Pos| matches!(tissue(pos), Tissue::Stalk | Tissue::Cap);
    if tissues.iter().any(|it| matches!(it, Tissue::Roots | Tissue::Cap)) {
        spread(&mut trees, &mut taken, Pos::touching, |from, pos| match tissue(pos) {
            Tissue::Roots => !is_fungus(from),
            Tissue::Cap => is_fungus(from),
            _ => false,
        });
    }
    let feeds = |pos: Pos| matches!(tissue(pos), Tissue::Trunk | Tissue::Leaves);
    spread(&mut trees, &mut taken, Pos::beside, |from, pos| tissue(pos) == Tissue::Leaves && feeds(from));

    // What is left are bushes, and parts of trees that stand outside.
    gather(&[Tissue::Leaves, Tissue::Cap, Tissue::Roots], &mut trees, &mut taken);

    let is_off_the_ground = |pos: Pos| match tissue(pos) {
        Tissue::Vine => true,
        Tissue::Burden => {
            !matches!(cover(pos.up(-1)), Cover::Ground | Cover::Water | Cover::Built) && !is_upper_half(blocks, pos)
        }
        _ => false,
    };
    let may_be_carried = |id: BlockId| matches!(tissues[id.index()], Tissue::Vine | Tissue::Burden);
    if blocks.cells_where(may_be_carried).any(|(pos, _)| is_off_the_ground(pos)) {
        let carries = |from: Pos, pos: Pos| cover(from) != Cover::Plant || pos.y < from.y;
        spread(&mut trees, &mut taken, Pos::beside, |from, pos| is_off_the_ground(pos) && carries(from, pos));
    }

    let area = Rect::of(bounds);
    for tree in &mut trees {
        tree.blocks.shrink_to_fit();
        tree.protected |= tree.blocks.iter().any(|pos| area.on_edge(Point::of(*pos)) || pos.y == bounds.max.y);
    }
    trees
}

fn is_upper_half(blocks: &Volume, pos: Pos) -> bool {
    blocks.get(pos).is_some_and(|state| state.has("half", "upper"))
}

/// Grows all trees at the same pace into the neighbours that `joins` accepts.
fn spread<I: Iterator<Item = Pos>>(
    trees: &mut [Tree],
    taken: &mut Marks,
    neighbours: impl Fn(Pos) -> I,
    joins: impl Fn(Pos, Pos) -> bool,
) {
    let mut queue: VecDeque<(Pos, u32)> =
        trees.iter().zip(0..).flat_map(|(tree, index)| tree.blocks.iter().map(move |pos| (*pos, index))).collect();
    while let Some((pos, index)) = queue.pop_front() {
        for next in neighbours(pos) {
            if taken.get(next) == Some(0) && joins(pos, next) && taken.raise(next, 1) {
                trees[index as usize].blocks.push(next);
                queue.push_back((next, index));
            }
        }
    }
}

/// The kinds of wood that grow here, commonest first.
pub(super) fn woods(blocks: &Volume, trees: &[Tree]) -> Vec<String> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for tree in trees {
        let log = blocks.get(tree.blocks[0]).filter(|log| log.name().starts_with("minecraft:"));
        if let Some(wood) = log.and_then(|log| log.short_name().strip_suffix("_log")) {
            *counts.entry(wood).or_default() += 1;
        }
    }
    let mut woods: Vec<_> = counts.into_iter().collect();
    woods.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    woods.into_iter().map(|(wood, _)| wood.to_owned()).collect()
}
