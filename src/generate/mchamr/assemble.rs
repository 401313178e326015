//! The paper's Algorithm 1, for trees that take no notice of the ground.

use std::sync::Arc;

use rayon::prelude::*;

use super::coalesce::coalesce;
use super::tree::{Fill, Node, blocks_of, cell_of};
use super::{Assembly, Piece};
use crate::base::{Progress, Result, seed};
use crate::generate::{Layout, Request, scale};
use crate::grid::Cell;
use crate::voxel::{Bounds, Pos};

/// Fills a box of `size` blocks (tiles, for a maze or dungeon), and gives the root's map too.
pub(crate) fn assemble(root: &Node, size: Cell, seed: u64, progress: &dyn Progress) -> Result<(Assembly, Layout)> {
    let bounds = Bounds::sized(Pos::default(), size.map(|side| side as i32).into());
    let tiles = match root.builder {
        Some(_) => size,
        None => std::array::from_fn(|axis| (size[axis] / root.tile[axis]).max(1)),
    };
    let layout = root.generate(&Request::with_progress(tiles, seed, progress))?;
    let pieces = expand(root, bounds, &layout, seed, progress)?;
    Ok((Assembly { size: bounds.size(), pieces }, layout))
}

/// The pieces that fill one box. `name` is the tile that it stands for.
pub(crate) fn fill(
    fill: &Fill,
    name: &Arc<str>,
    bounds: Bounds,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Vec<(Bounds, Piece)>> {
    Ok(match fill {
        Fill::Node(node) => {
            let blocks = cell_of(bounds.size());
            let tiles = match &node.builder {
                Some(builder) => scale::tiles_for(builder, blocks),
                None => node.tiles_in(blocks),
            };
            expand(node, bounds, &node.generate(&Request::with_progress(tiles, seed, progress))?, seed, progress)?
        }
        Fill::Schematic(volume) => vec![(bounds, Piece::Schematic(volume.clone()))],
        Fill::Tile(blocks) => vec![(bounds, Piece::Tile { name: name.clone(), blocks: blocks.clone() })],
        Fill::Part(_) => Vec::new(),
    })
}

fn expand(
    node: &Node,
    bounds: Bounds,
    layout: &Layout,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Vec<(Bounds, Piece)>> {
    if let Some(builder) = node.builder.clone() {
        let level = Piece::Level { builder, recipe: node.recipe.clone(), layout: Arc::new(layout.clone()), seed };
        return Ok(vec![(bounds, level)]);
    }

    let names: Vec<Arc<str>> = layout.legend.iter().map(|kind| kind.name.as_str().into()).collect();
    let slots: Vec<_> = names.iter().map(|name| node.slots.get(&**name)).collect();
    // Plain tiles merge along the ground only, so that each layer keeps its own stack of blocks.
    let cap = |tile: &u8| match slots[usize::from(*tile)] {
        Some(slot) if !matches!(slot.fill, Fill::Tile(_)) => slot.cap,
        _ => [usize::MAX, 1, usize::MAX],
    };
    let fill_box = |corners: [Cell; 2]| {
        let tile = usize::from(layout.grid[corners[0]]);
        let inner = blocks_of(bounds, layout.grid.size(), corners);
        let seed = seed::derive(seed, &corners[0].map(|it| it as i64));
        fill(slots[tile].map_or(&Fill::Tile(None), |slot| &slot.fill), &names[tile], inner, seed, progress)
    };

    // All are filled before any error is looked at, so that the one that is told does not depend on the threads.
    let filled: Vec<Result<_>> = coalesce(&layout.grid, cap).into_par_iter().map(fill_box).collect();
    let mut pieces = Vec::new();
    for own in filled {
        pieces.extend(own?);
    }
    Ok(pieces)
}
