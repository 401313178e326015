//! The blocks of a placed piece.

use super::assemble::Heights;
use super::{Pack, Piece};
use crate::game::translate::Losses;
use crate::game::{Blocks, Turn};
use crate::voxel::{BlockState, Fields, Pos, Volume};

impl Pack {
    /// What the pack has and no drawing shows.
    pub(crate) fn unshown(&self) -> &Losses {
        &self.unread
    }

    /// `heights` are those of the land after it has been levelled.
    pub(crate) fn draw(&self, piece: &Piece, heights: Heights, world: &mut Volume) {
        let turn = Turn::quarters(piece.quarters);
        for id in &piece.element.templates {
            let mut template = self.templates[id].clone();
            let Some(bounds) = template.bounds() else { continue };
            resolve_jigsaws(&mut template);
            template.unset_where(|state| {
                matches!(state.short_name(), "structure_void" | "structure_block")
                    || (piece.element.skips_air && state.is_air())
            });

            let turned = turn.volume(&template);
            let by = piece.origin - turn.shift(bounds);
            if piece.is_rigid {
                world.paste(&turned, by);
            } else {
                drape(&turned, by, heights, world);
            }
        }
    }
}

fn resolve_jigsaws(template: &mut Volume) {
    let mut resolved = Vec::new();
    for (pos, entity) in template.block_entities() {
        if template.get(pos).is_some_and(|state| state.short_name() == "jigsaw") {
            let text = entity.data.text("final_state").unwrap_or("air");
            resolved.push((pos, Blocks::DEFAULT.parse(text).unwrap_or_else(|_| BlockState::air())));
        }
    }
    for (pos, state) in resolved {
        template.set(pos, &state);
    }
}

/// Each column's lowest layer takes the place of the land's top block. Entities stay at the piece's own height.
fn drape(template: &Volume, by: Pos, heights: Heights, world: &mut Volume) {
    for (pos, state) in template.blocks() {
        let (x, z) = (pos.x + by.x, pos.z + by.z);
        let at = Pos::new(x, heights(x, z) - 1 + pos.y, z);
        world.set(at, state);
        if let Some(entity) = template.block_entity(pos) {
            world.set_block_entity(at, entity.clone());
        }
    }
    world.entities.extend(template.entities.iter().map(|entity| entity.moved(by)));
}
