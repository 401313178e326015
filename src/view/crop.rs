//! Where the surface of the land is, so that the rock beneath it and the sky above can be left out.

use crate::site::Cover;
use crate::voxel::{BlockId, Bounds, Pos, Section, Volume};

/// Columns are sampled on a grid of at most this many each way.
const SAMPLES: i32 = 48;
/// Thinner stone or soil may be a roof.
const THICKNESS: i32 = 4;
/// A shaft or ravine takes the crop at most this far below the rest of the land.
const DEEPEST_PIT: i32 = 8;
/// The share of the columns, one in so many, that count as such pits.
const PITS: usize = 50;
/// No world is taller, so a search of empty space ends here.
const TALLEST: i32 = 4096;

/// Whether a volume is known to be a piece of land: it was read from a world, or it is a settlement on its ground.
pub fn is_a_site(volume: &Volume) -> bool {
    volume.ties.home.is_some() || volume.ties.is_fitted || volume.metadata().spawn.is_some()
}

/// `bounds`, down to `depth` blocks below the lowest land in it. It stays whole if it is not mostly land.
pub(super) fn below_surface(volume: &Volume, bounds: Bounds, depth: i32) -> Bounds {
    let is_ground: Vec<bool> = volume.palette().iter().map(|state| Cover::of(state) == Cover::Ground).collect();
    let surface = |x: i32, z: i32| {
        let mut run = 0;
        for y in (bounds.min.y..=bounds.max.y).rev().take(TALLEST as usize) {
            run = if is_ground[volume.id_at(Pos::new(x, y, z)).index()] { run + 1 } else { 0 };
            if run == THICKNESS {
                return Some(y + THICKNESS - 1);
            }
        }
        None
    };

    let samples = |from: i32, to: i32| (from..=to).step_by((to.abs_diff(from) / SAMPLES as u32 + 1) as usize);
    let mut columns = 0;
    let mut heights = Vec::new();
    let mut layered = 0;
    for x in samples(bounds.min.x, bounds.max.x) {
        for z in samples(bounds.min.z, bounds.max.z) {
            columns += 1;
            let Some(y) = surface(x, z) else { continue };
            heights.push(y);
            if volume.id_at(Pos::new(x, y, z)) != volume.id_at(Pos::new(x, bounds.min.y, z)) {
                layered += 1;
            }
        }
    }
    // Land has soil over its rock. A thing that is made of stone has not.
    let is_land = is_a_site(volume) || layered * 4 >= columns;
    if !is_land || heights.len() * 4 < columns * 3 {
        return bounds;
    }
    heights.sort_unstable();
    let lowest = heights[0].max(heights[heights.len() / PITS] - DEEPEST_PIT);
    Bounds::new(Pos { y: bounds.min.y.max(lowest - depth), ..bounds.min }, bounds.max)
}

/// The height of the highest block that is not air.
pub(super) fn skyline(volume: &Volume) -> Option<i32> {
    let is_air: Vec<bool> = volume.palette().iter().map(|state| state.is_air()).collect();
    let is_block = |id: &BlockId| *id != BlockId::UNSET && !is_air[id.index()];
    let mut top = None;
    for (key, section) in volume.sections() {
        if top < Some(key.y * 16 + 15) && !matches!(section, Section::Uniform(id) if !is_block(id)) {
            top = top.max(section.cells().iter().rposition(is_block).map(|cell| key.y * 16 + Section::offset(cell).y));
        }
    }
    top
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::voxel::BlockState;

    fn floor(boxes: &[(&str, &str)]) -> i32 {
        let mut volume = Volume::default();
        for (bounds, block) in boxes {
            volume.fill(bounds.parse().unwrap(), &BlockState::named(block));
        }
        below_surface(&volume, volume.bounds().unwrap(), 3).min.y
    }

    #[test]
    fn land_is_cropped_below_its_lowest_valley() {
        let land = ("0,-64,0:31,70,31", "stone");
        let soil = ("0,68,0:31,70,31", "dirt");
        assert_eq!(floor(&[land, soil, ("0,61,0:7,70,31", "water")]), 57);
        assert_eq!(floor(&[land, soil, ("5,-40,5:5,70,5", "air")]), 70 - DEEPEST_PIT - 3);
    }

    #[test]
    fn the_skyline_is_the_highest_block_under_any_air() {
        let mut volume = Volume::default();
        volume.fill("0,-64,0:31,319,31".parse().unwrap(), &BlockState::air());
        assert_eq!(skyline(&volume), None);
        for (pos, top) in [([3, -20, 3], -20), ([20, 70, 9], 70), ([1, 66, 30], 70)] {
            volume.set(pos.into(), &BlockState::named("stone"));
            assert_eq!(skyline(&volume), Some(top));
        }
    }

    #[test]
    fn a_building_of_stone_is_not_taken_for_land() {
        assert_eq!(floor(&[("0,0,0:15,30,15", "stone"), ("1,1,1:14,29,14", "air")]), 0);
        assert_eq!(floor(&[("0,0,0:20,20,20", "stone")]), 0);
    }
}
