//! The entities that a culture names: animals, golems, carts and paintings.

use crate::base::{Error, Result};
use crate::game::translate::{short, typed};
use crate::voxel::{Compound, Entity, Pos, Tag, compound};

/// From the middle of its cell to a picture on the wall behind it.
const TO_THE_WALL: f64 = 15.0 / 32.0;

/// Reads `horse` or `horse{Variant:2}` as an id and its tags.
pub(super) fn parse(written: &str) -> Result<(String, Compound)> {
    let (name, tags) = written.split_at(written.find('{').unwrap_or(written.len()));
    let id = typed::entity(name)?;
    if tags.is_empty() {
        return Ok((id, Compound::new()));
    }
    match tags.parse::<Tag>().map_err(|error| error.within(format!("the tags of `{}`", name.trim())))? {
        Tag::Compound(tags) => Ok((id, tags)),
        _ => Err(Error::invalid(format!("the tags of `{}` must be in braces", name.trim()))),
    }
}

/// In a cell and facing south. A picture hangs on the cell's north side, and a mob never despawns.
pub(crate) fn creature(id: &str, tags: &Compound, cell: Pos) -> Entity {
    let [x, y, z] = [f64::from(cell.x) + 0.5, f64::from(cell.y), f64::from(cell.z) + 0.5];
    let on_the_wall = [x, y + 0.5, z - TO_THE_WALL];
    let (position, mut data) = match short(id) {
        "painting" => (on_the_wall, compound! { "facing" => 0i8, "block_pos" => cell }),
        "item_frame" | "glow_item_frame" => (on_the_wall, compound! { "Facing" => 3i8, "block_pos" => cell }),
        thing if ["minecart", "boat", "raft", "stand", "display"].iter().any(|end| thing.ends_with(end)) => {
            ([x, y + 0.1, z], Compound::new())
        }
        _ => ([x, y + 0.1, z], compound! { "PersistenceRequired" => true }),
    };

    data.extend(compound! { "Rotation" => Tag::from_iter([0f32, 0.0]) });
    data.extend(tags.clone());
    Entity::new(id, position, data)
}
