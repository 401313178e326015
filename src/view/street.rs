//! Where to stand for a view from the street, and which way to look.

use super::faces::Scenery;
use super::lens;
use super::vectors::{Vector, middle};
use crate::voxel::{Bounds, Pos, Volume};

const EYE_HEIGHT: f32 = 1.62;
/// A little upwards, to take in the roofs.
const ELEVATION: f32 = -7.0;
/// Directions are tried this many degrees apart, and a view spans `FAN` of them.
const STEP: usize = 6;
const FAN: usize = 13;
/// A wall nearer than this fills the view, and one beyond `FAR` is lost in it.
const NEAR: f32 = 12.0;
const FAR: f32 = 48.0;
/// Places to stand are tried on a grid of this spacing, up to `STROLL` from the spawn.
const SPACING: usize = 3;
const STROLL: i32 = 12;

/// The spawn, or else on top of the middle column.
pub(super) fn usual_feet(volume: &Volume, bounds: Bounds) -> Pos {
    if let Some(spawn) = volume.metadata().spawn {
        return bounds.min + spawn;
    }
    let size = bounds.size();
    let column = (0..size.y).rev().map(|y| bounds.min + Pos::new(size.x / 2, y, size.z / 2));
    let mut column = column.skip_while(|pos| pos.y > bounds.min.y && volume.get(*pos).is_none_or(|it| it.is_air()));
    column.next().unwrap_or(bounds.min).up(1)
}

/// Counted from the scenery's lowest corner.
pub(super) fn eye(scenery: &Scenery, feet: Pos) -> Vector {
    let [x, y, z] = middle(feet - scenery.bounds.min);
    [x, y - 0.5 + EYE_HEIGHT, z]
}

/// The bearing and elevation of a look at a block.
pub(super) fn angles_towards(scenery: &Scenery, eye: Vector, target: Pos) -> [f32; 2] {
    let target = middle(target - scenery.bounds.min);
    let [x, y, z] = std::array::from_fn(|it| eye[it] - target[it]);
    [libm::atan2f(x, z), libm::atan2f(y, libm::hypotf(x, z))].map(f32::to_degrees)
}

/// The place on the ground near `feet` that has the best view.
pub(super) fn best_feet(scenery: &Scenery, feet: Pos) -> Pos {
    let at = |pos: Pos| &scenery.appearances[scenery.volume.id_at(pos).index()];
    // Clear overhead, so that it is not in a house or under a tree.
    let is_stand = |pos: &Pos| at(pos.up(-1)).is_opaque && (0..STROLL).all(|up| at(pos.up(up)).look.parts.is_empty());
    let offsets = || (-STROLL..=STROLL).step_by(SPACING);
    let columns = offsets().flat_map(|x| offsets().map(move |z| feet + Pos::new(x, 0, z)));
    let stands = columns.filter_map(|column| (-2..=2).map(|up| column.up(up)).find(is_stand));
    let judged = stands.map(|stand| (best_view(scenery, eye(scenery, stand)).0, stand));
    judged.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(feet, |(_, stand)| stand)
}

/// The merit of the view that has most in its middle distance, and its bearing and elevation.
pub(super) fn best_view(scenery: &Scenery, eye: Vector) -> (f32, [f32; 2]) {
    let merit = |bearing: usize, elevation: f32| {
        let back = lens::axes(bearing as f32, elevation)[2];
        let is_blocked = |distance: &f32| {
            let cell: Pos = [0, 1, 2].map(|it| (eye[it] - back[it] * distance).floor() as i32).into();
            !scenery.appearances[scenery.volume.id_at(scenery.bounds.min + cell).index()].look.parts.is_empty()
        };
        match (1..FAR as usize * 2).map(|half| half as f32 / 2.0).find(is_blocked) {
            Some(distance) => (2.0 * distance / NEAR - 1.0).min(1.0),
            None => 0.0,
        }
    };
    let merits: Vec<f32> = (0..360).step_by(STEP).map(|it| merit(it, 0.0) + merit(it, ELEVATION * 1.5)).collect();
    let view = |first: usize| (first..first + FAN).map(|it| merits[it % merits.len()]).sum::<f32>();
    let best = (0..merits.len()).max_by(|a, b| view(*a).total_cmp(&view(*b))).unwrap_or(0);
    (view(best), [((best + FAN / 2) * STEP) as f32, ELEVATION])
}
