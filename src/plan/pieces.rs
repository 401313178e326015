//! Parts of a map that take no notice of the ground, such as a maze or a user's schematic: built first, then seated.

use std::sync::Arc;

use super::Piece;
use super::board::Claim;
use super::planner::Planner;
use super::tiling::{Block, Tiling};
use crate::base::{Result, seed};
use crate::generate::mchamr::{self, Assembly, Fill};
use crate::site::Rect;
use crate::voxel::{Bounds, Direction, Pos};

impl Planner<'_> {
    pub(super) fn place_piece(&mut self, tiling: &Tiling, block: &Block) -> Result<()> {
        let height = match &block.slot.fill {
            Fill::Node(node) if tiling.node.tile[1] == 1 => node.size.and_then(|size| size.y).unwrap_or(1),
            _ => tiling.node.tile[1],
        };
        // A margin keeps neighbours apart and leaves room for a way in.
        let inside = if block.rect.width().min(block.rect.depth()) > 6 { block.rect.grown(-1) } else { block.rect };
        let (size, seed) =
            (Pos::new(inside.width(), height as i32, inside.depth()), seed::derive(tiling.seed, &inside.min.key()));
        let bounds = Bounds::sized(Pos::default(), size);
        let pieces = mchamr::fill(&block.slot.fill, &block.name.into(), bounds, seed, self.brief.caller)?;
        let volume = (self.brief.assemble)(&Assembly { size, pieces })?;
        let Some(size) = volume.bounds().map(Bounds::size) else { return Ok(()) };
        let corner = block.rect.min.plus((block.rect.width() - size.x) / 2, (block.rect.depth() - size.z) / 2);
        let footprint = Rect::sized(corner, size.x, size.z);
        if !footprint.points().all(|point| self.board.claim(point) == Claim::Free) {
            self.repairs.lots_dropped += 1;
            return Ok(());
        }
        self.board.take(footprint.points(), Claim::Lot);
        let (low, high) = self.board.site.relief(footprint);
        let (ground, spawn) = ((low + high + 1) / 2, volume.metadata().spawn);
        if let Some(inside) = spawn.map(|spawn| corner.plus(spawn.x, spawn.z)) {
            let way_out =
                |side: Direction| (1..).map(|out| inside.step(side, out)).find(|point| !footprint.contains(*point));
            let entrance =
                Direction::HORIZONTAL.into_iter().filter_map(way_out).min_by_key(|it| it.distance(inside) as i32);
            self.entrances.extend(entrance.map(|point| point.at(ground)));
        }
        let base = (ground - spawn.map_or(0, |spawn| spawn.y - 1)).max(self.board.site.bounds.min.y);
        self.pieces.push(Piece { volume: Arc::new(volume.moved_to(Pos::default())), footprint, base });
        Ok(())
    }
}
