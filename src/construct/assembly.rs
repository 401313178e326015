//! Maps that are built as they are: each tile, schematic or level in its box.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::level::{self, Level};
use crate::base::{Result, seed};
use crate::catalogue::Style;
use crate::game::translate::{DYES, add_blank_block_entities};
use crate::game::{Blocks, connect, paint};
use crate::generate::mchamr::{Assembly, Filling, Piece};
use crate::voxel::{BlockState, Bounds, Pos, Volume};

/// `level_style` is for a maze or dungeon that is the whole assembly; others use their recipes'.
pub(crate) fn build(assembly: &Assembly, style: &Style, level_style: Option<&str>) -> Result<Level> {
    if let [(_, Piece::Level { builder, recipe, layout, seed })] = &assembly.pieces[..] {
        return level::build(builder, layout, recipe, level_style, *seed);
    }
    let mut volume = Volume::default();
    volume.include(Bounds::sized(Pos::default(), assembly.size));
    let mut known = BTreeMap::new();
    for (bounds, piece) in &assembly.pieces {
        match piece {
            Piece::Tile { name, blocks } => {
                let filling = blocks.as_deref().or(style.tiles.get(&**name));
                let states = match known.entry((&**name, filling.map(Filling::blocks))) {
                    Entry::Occupied(found) => found.into_mut(),
                    Entry::Vacant(free) => free.insert(states(name, filling)?),
                };
                let is_layered = matches!(filling, Some(Filling::Layers(_)));
                for (state, y) in states.iter().zip(bounds.min.y..) {
                    let layer = Bounds::new(Pos { y, ..bounds.min }, Pos { y, ..bounds.max });
                    volume.fill(if is_layered { layer } else { *bounds }, state);
                }
            }
            Piece::Schematic(schematic) => paste_within(&mut volume, schematic, *bounds),
            Piece::Level { builder, recipe, layout, seed } => {
                paste_within(&mut volume, &level::build(builder, layout, recipe, None, *seed)?.volume, *bounds);
            }
        }
    }

    // Tiles that came from a schematic carry their own states, and their windows must stay as they are.
    if known.keys().all(|(name, _)| !name.contains(':')) {
        connect(&mut volume);
    }
    add_blank_block_entities(&mut volume);
    Ok(Level { volume, path: Vec::new(), steps: Vec::new() })
}

/// With nothing said, a tile is the block or the colour of its name, or else wool of a colour that its name picks.
fn states(name: &str, filling: Option<&Filling>) -> Result<Vec<BlockState>> {
    if let Some(filling) = filling {
        return filling.blocks().iter().map(|block| Blocks::DEFAULT.parse(block)).collect();
    }
    if let Some(colour) = paint::parse(name) {
        return Ok(vec![paint::block(colour)]);
    }
    if let Ok(block) = Blocks::DEFAULT.parse(name) {
        return Ok(vec![block]);
    }

    let letters: Vec<i64> = name.bytes().map(i64::from).collect();
    let dye = DYES[seed::derive(0, &letters) as usize % DYES.len()];
    Ok(vec![BlockState::named(&format!("{dye}_wool"))])
}

/// Centres a volume on the floor of a box. What is too wide is cut off; its height is kept.
fn paste_within(volume: &mut Volume, inner: &Volume, bounds: Bounds) {
    let Some(own) = inner.bounds() else { return };
    let spare = bounds.size() - own.size();
    let shift = bounds.min + Pos::new(spare.x / 2, 0, spare.z / 2) - own.min;
    let column = Bounds::new(bounds.min, Pos { y: bounds.min.y + own.size().y, ..bounds.max });
    if let Some(part) = column.moved(-shift).intersection(own) {
        volume.paste_part(inner, part, shift);
    }
}
