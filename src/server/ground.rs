//! Made terrain under a server's build area.

use crate::base::{Error, Result};
use crate::format::anvil::HEIGHTS;
use crate::site::Terrain;
use crate::voxel::{BlockState, Bounds, Pos, Volume};

/// The build area, if there is terrain and no other is given.
pub(super) const USUAL_AREA: Bounds = Bounds { min: Pos::new(0, 0, 0), max: Pos::new(127, 255, 127) };
/// Scripts often read a little beyond their build area.
const MARGIN: i32 = 16;
const WIDEST: i32 = 2048;
/// The first y above the flat world's grass.
const ABOVE_THE_GRASS: i32 = super::store::SURFACE + 1;

/// Terrain that starts at the area's floor, with rock down to the flat world.
pub(super) fn make(terrain: Terrain, seed: u64, area: Bounds) -> Result<Volume> {
    let area = Bounds::new(area.min.checked()?, area.max.checked()?);
    if area.size().x.max(area.size().z) > WIDEST {
        return Err(Error::too_large(format!("terrain covers a build area of at most {WIDEST}×{WIDEST}")));
    }
    let Bounds { min, max } = area.grown(Pos::new(MARGIN, 0, MARGIN));
    let made = terrain.make([max.x - min.x + 1, max.z - min.z + 1].map(|side| side as usize), seed);
    let height = made.bounds().map_or(0, |bounds| bounds.size().y);
    let floor = min.y.min(HEIGHTS.end() - height).max(0);
    let mut ground = made.moved_to(Pos { y: floor, ..min });
    if floor > ABOVE_THE_GRASS {
        let rock = Bounds::new(Pos { y: ABOVE_THE_GRASS, ..min }, Pos { y: floor - 1, ..max });
        ground.fill(rock, &BlockState::named("stone"));
    }
    Ok(ground)
}
