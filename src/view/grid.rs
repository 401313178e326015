//! A population side by side in a world, each with a sign.

use super::image::columns_for;
use crate::base::text::wrap;
use crate::base::{Error, Result};
use crate::game::Version;
use crate::game::translate::{self, Losses, text};
use crate::voxel::{BlockEntity, Pos, Tag, Volume, compound};

/// In characters.
const SIGN_WIDTH: usize = 15;
const SIGN_LINES: usize = 4;

/// Lays volumes out in rows, as a [sheet](super::Drawing::sheet) does, with `gap` blocks between their plots. A sign
/// with its label stands south of each. The result starts at the origin, and has the newest of their releases.
pub fn grid<V: AsRef<Volume>>(labelled: &[(String, V)], gap: u16) -> Result<(Volume, Losses)> {
    let volumes = || labelled.iter().map(|(_, volume)| volume.as_ref());
    let version =
        volumes().map(Volume::version).max().ok_or_else(|| Error::invalid("a grid needs at least one volume"))?;
    let largest =
        volumes().filter_map(Volume::bounds).map(|bounds| bounds.size()).fold(Pos::new(1, 1, 1), Pos::highest);
    // A plot has a free row, and then its sign.
    let pitch = [largest.x, largest.z + 2].map(|side| i64::from(side) + i64::from(gap));
    let columns = columns_for(labelled.len());
    if pitch[0].max(pitch[1]) * columns as i64 > Pos::LIMIT.into() {
        return Err(Error::too_large("the grid would reach beyond the world's edge"));
    }

    let mut losses = Losses::default();
    let mut all = Volume::new(version.data_version());
    for (index, (label, volume)) in labelled.iter().enumerate() {
        let corner =
            Pos::new((index % columns) as i32 * pitch[0] as i32, 0, (index / columns) as i32 * pitch[1] as i32);
        let sign = sign(label, corner + Pos::new(largest.x / 2, 0, largest.z + 1))?;
        for part in [&volume.as_ref().moved_to(corner), &sign] {
            all.paste(&translate::translate(part, version, &mut losses), Pos::default());
        }
    }
    Ok((all, losses))
}

fn sign(label: &str, pos: Pos) -> Result<Volume> {
    let mut lines = wrap(label, SIGN_WIDTH);
    lines.resize(SIGN_LINES, String::new());

    let mut volume = Volume::default();
    let side = |lines: &[String]| {
        let messages: Tag = lines.iter().map(|line| text::literal(line, volume.data_version())).collect();
        compound! { "messages" => messages }
    };
    let data = compound! { "front_text" => side(&lines), "back_text" => side(&lines) };
    volume.set(pos, &Version::default().block("oak_sign")?);
    volume.set_block_entity(pos, BlockEntity::new("minecraft:sign", data));
    Ok(volume)
}
