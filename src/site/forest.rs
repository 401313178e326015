//! Which blocks make up each tree, so that a tree can be removed whole or left whole.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::{Cover, Point, Rect};
use crate::grid::flood;
use crate::voxel::{Bounds, Direction, Pos, SECTION_CELLS, Section, Volume};

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    /// Logs first, then leaves, then the vines and snow that they carry.
    pub(crate) blocks: Vec<Pos>,
    /// It reaches beyond the site, where nothing may change, or it is part of a building.
    pub(crate) protected: bool,
}

/// A set of positions, as bits by section: a large forest has millions.
#[derive(Default)]
struct Taken(FxHashMap<Pos, Box<[u64; SECTION_CELLS / 64]>>);

impl Taken {
    /// Returns whether it is new.
    fn insert(&mut self, pos: Pos) -> bool {
        let (bits, cell) = (self.0.entry(pos.section()).or_insert_with(|| Box::new([0; _])), Section::cell(pos));
        let old = bits[cell / 64];
        bits[cell / 64] |= 1 << (cell % 64);
        bits[cell / 64] != old
    }
}

/// Finds the trees. Each leaf belongs to its nearest log, so felling one tree never leaves
/// another's leaves to decay.
pub(super) fn find(blocks: &Volume, covers: &[Cover], bounds: Bounds) -> Vec<Tree> {
    let cover = |pos: Pos| covers[blocks.id_at(pos).index()];
    let of_kind = |kind: Cover| blocks.cells_where(move |id| covers[id.index()] == kind).map(|(pos, _)| pos);
    let mut taken = Taken::default();
    let mut trees: Vec<Tree> = Vec::new();
    let gather = |start: Pos, taken: &mut Taken| {
        let kind = cover(start);
        let found =
            flood(start, |pos, found| found.extend(pos.touching().filter(|&it| cover(it) == kind && taken.insert(it))));
        let built = found.iter().any(|pos| Direction::ALL.iter().any(|&side| cover(pos.step(side)) == Cover::Built));
        Tree { blocks: found, protected: built }
    };
    for log in of_kind(Cover::Trunk) {
        if taken.insert(log) {
            trees.push(gather(log, &mut taken));
        }
    }
    spread(&mut trees, &mut taken, |_, pos| cover(pos) == Cover::Leaves);
    // What is left are bushes, mushroom caps, and the crowns of trees that stand outside.
    for leaf in of_kind(Cover::Leaves) {
        if taken.insert(leaf) {
            trees.push(gather(leaf, &mut taken));
        }
    }
    spread(&mut trees, &mut taken, |from, pos| {
        let hangs = cover(pos.up(-1)) != Cover::Ground || blocks.get(pos).is_some_and(|it| it.short_name() == "vine");
        cover(pos) == Cover::Plant && hangs && (cover(from) != Cover::Plant || pos.y < from.y)
    });
    let area = Rect::of(bounds);
    for tree in &mut trees {
        tree.protected |= tree.blocks.iter().any(|pos| area.on_edge(Point::of(*pos)) || pos.y == bounds.max.y);
    }
    trees
}

/// Grows all trees at the same pace into the neighbours that `joins` accepts.
fn spread(trees: &mut [Tree], taken: &mut Taken, joins: impl Fn(Pos, Pos) -> bool) {
    let mut queue: VecDeque<(Pos, usize)> =
        trees.iter().enumerate().flat_map(|(index, tree)| tree.blocks.iter().map(move |pos| (*pos, index))).collect();
    while let Some((pos, index)) = queue.pop_front() {
        for next in Direction::ALL.map(|side| pos.step(side)) {
            if joins(pos, next) && taken.insert(next) {
                trees[index].blocks.push(next);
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
