//! Mazes, dungeons and courses in blocks.
//!
//! `maze`, `crypt` and `course` build a layout alone, in the blocks of a `style`. To stand in the world, a level gets
//! an `opening` in its side and a `stairwell` to the ground; `setting` puts both where `plan::level` says.

mod course;
mod crypt;
mod maze;
mod opening;
mod setting;
mod stairwell;
mod style;

use std::collections::BTreeMap;

use crate::base::{Error, Result, text};
use crate::generate::{Layout, Recipe};
use crate::grid::Grid;
use crate::voxel::{BlockState, Pos, Volume};
pub(crate) use opening::Opened;
pub use setting::PlacedLevel;
pub(crate) use setting::on_site;
pub(super) use setting::{catacombs, tower};
use style::Style;

/// The values of `builder` that [`build`] knows.
pub(crate) const BUILDERS: &[&str] = &["maze", "flat-maze", "crypt", "course"];

type Steps = Vec<Vec<(Pos, BlockState)>>;

/// A level in blocks, with its lowest corner at the origin and its spawn at the entrance.
pub(crate) struct Level {
    pub(crate) volume: Volume,
    /// Where a player's feet pass, from entrance to exit.
    pub(crate) path: Vec<Pos>,
    /// The construction, in order. Played to the end, it leaves the blocks of `volume`.
    pub(crate) steps: Steps,
}

/// Builds a layout in the named style, or else in the recipe's.
pub(crate) fn build(builder: &str, layout: &Layout, recipe: &Recipe, style: Option<&str>, seed: u64) -> Result<Level> {
    let build = match builder {
        "maze" => maze::build,
        "flat-maze" => maze::build_flat,
        "crypt" => crypt::build,
        "course" => course::build,
        _ => return Err(text::unknown("builder", builder, BUILDERS.iter().copied())),
    };
    let mut level =
        build(layout, &Style::choose(recipe, style, seed)?).map_err(|error| error.within(recipe.source()))?;
    let metadata = level.volume.metadata_mut();
    metadata.spawn = metadata.spawn.or(level.path.first().copied());
    Ok(level)
}

/// The layout's tiles as indices into `names`, which a builder knows what to do with.
fn tiles_as(layout: &Layout, names: &[&str]) -> Result<Grid> {
    let index = |name: &str| {
        let known = names.iter().position(|known| *known == name).map(|index| index as u8);
        known.ok_or_else(|| text::unknown("tile", name, names.iter().copied()).within("this builder"))
    };
    let indices: Vec<u8> = layout.legend.iter().map(|kind| index(&kind.name)).collect::<Result<_>>()?;
    if layout.grid.cells().iter().any(|&tile| usize::from(tile) >= indices.len()) {
        return Err(Error::invalid("the layout holds a tile that its legend lacks"));
    }
    Ok(layout.grid.map(|&tile| indices[usize::from(tile)]))
}

/// A construction that places the blocks in the order of their `stage`.
fn steps_by(volume: &Volume, stage: impl Fn(Pos) -> i32) -> Steps {
    let mut stages: BTreeMap<i32, Vec<_>> = BTreeMap::new();
    for (pos, state) in volume.blocks() {
        stages.entry(stage(pos)).or_default().push((pos, state.clone()));
    }
    stages.into_values().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::{Request, Size, learned, scale};

    #[test]
    fn every_construction_ends_in_the_finished_blocks() {
        for name in ["dungeon", "maze-nca", "flat-maze", "crypt", "course"] {
            let recipe = Recipe::open(name).unwrap();
            let size = recipe.get::<Size>("size").unwrap().unwrap().or_height(1);
            let layout = learned::load(&recipe).unwrap().generate(&Request::new(size, 1)).unwrap();
            let builder: String = recipe.get("builder").unwrap().unwrap();
            let level = build(&builder, &layout, &recipe, None, 1).unwrap();
            let mut replayed = Volume::default();
            for (at, state) in level.steps.iter().flatten() {
                replayed.set(*at, state);
            }
            assert!(replayed.blocks().eq(level.volume.blocks()), "{name}");
            let bounds = level.volume.bounds().unwrap();
            let blocks = <[i32; 3]>::from(bounds.size()).map(|side| side as usize);
            assert_eq!((bounds.min, scale::tiles_for(&builder, blocks)), (Pos::new(0, 0, 0), size), "{name}");
            assert_eq!(scale::blocks(&builder, &layout), bounds.size(), "{name}");
            assert_eq!(scale::entrance(&builder, &layout), level.volume.metadata().spawn, "{name}");
        }
    }
}
