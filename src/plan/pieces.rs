//! Parts of a map that take no notice of the ground, such as a maze or a user's schematic: generated, then seated.

use std::sync::Arc;

use super::board::{Board, Claim};
use super::claims;
use super::draft::Draft;
use super::features::Piece;
use super::tiling::{Block, Tiling};
use crate::base::{Progress, Result, seed};
use crate::game::Turn;
use crate::generate::mchamr::{self, Assembly, Fill};
use crate::site::{Point, Rect};
use crate::voxel::{Bounds, Direction, Pos};

pub(super) fn generate(fill: &Fill, name: &str, room: Pos, seed: u64, progress: &dyn Progress) -> Result<Assembly> {
    let pieces = mchamr::fill(fill, &name.into(), Bounds::sized(Pos::default(), room), seed, progress)?;
    Ok(Assembly { size: room, pieces })
}

pub(super) fn place(board: &mut Board, draft: &mut Draft, tiling: &Tiling, block: &Block) -> Result<()> {
    let height = match &block.slot.fill {
        Fill::Node(node) if tiling.node.tile[1] == 1 => node.size.and_then(|size| size.y).unwrap_or(1),
        _ => tiling.node.tile[1],
    };
    // A margin keeps neighbours apart and leaves room for a way in.
    let inside = if block.rect.width().min(block.rect.depth()) > 6 { block.rect.grown(-1) } else { block.rect };
    let room = Pos::new(inside.width(), height as i32, inside.depth());
    let seed = seed::derive(tiling.seed, &inside.min.key());
    let assembly = generate(&block.slot.fill, block.name, room, seed, draft.brief.progress)?;

    let (size, entrance) = (assembly.blocks(), assembly.entrance());
    let corner = block.rect.min.plus((block.rect.width() - size.x) / 2, (block.rect.depth() - size.z) / 2);
    let footprint = Rect::sized(corner, size.x, size.z);
    if !footprint.points().all(|point| board.claim(point) == Claim::Free) {
        draft.repairs.lots_dropped += 1;
        return Ok(());
    }

    // Its entrance is level with the mean of its ground.
    let (low, high) = board.site.relief(footprint);
    let ground = (low + high + 1) / 2;
    let mut base = ground;
    if let Some(entrance) = entrance {
        base -= entrance.y - 1;
        draft.wanted.entrances.extend(way_out(footprint, corner.plus(entrance.x, entrance.z)).map(|it| it.at(ground)));
    }

    let base = base.max(board.site.bounds.min.y);
    let part = tiling.path_to(block.name);
    let piece = Piece { part, room, seed, assembly: Arc::new(assembly), footprint, base, turn: Turn::default() };
    claims::piece(board, &piece);
    draft.features.pieces.push(piece);
    Ok(())
}

/// The nearest column outside, in a straight line.
fn way_out(footprint: Rect, inside: Point) -> Option<Point> {
    let outside = |side: Direction| (1..).map(|out| inside.step(side, out)).find(|point| !footprint.contains(*point));
    Direction::HORIZONTAL.into_iter().filter_map(outside).min_by_key(|it| it.distance(inside) as i32)
}
