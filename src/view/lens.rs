//! What a painter asks of a camera. Points are counted from the scenery's lowest corner.

use std::ops::Range;

use super::faces::{Face, Scenery};
use super::vectors::Vector;

/// The directions to the right, downwards and towards the viewer, who looks from a compass bearing
/// (0 is from the south, then eastwards) and an elevation, in degrees.
pub(super) fn axes(bearing: f32, elevation: f32) -> [Vector; 3] {
    let (sin, cos) = libm::sincosf(bearing.to_radians());
    let (rise, run) = libm::sincosf(elevation.to_radians());
    [[cos, 0.0, -sin], [sin * rise, -run, cos * rise], [sin * run, rise, cos * run]]
}

/// Faces overlap by this much, or rounding would open cracks between them.
pub(super) const HAIR: f32 = 0.002;

pub(super) trait Lens: Sync {
    /// In pixels.
    fn size(&self) -> [usize; 2];

    /// A point's column, row and nearness.
    fn project(&self, point: Vector) -> Vector;

    /// Pixels to a block at this nearness; not above 0 behind the viewer.
    fn scale(&self, nearness: f32) -> f32;

    /// Calls `draw` for each band of rows, in parallel, with the faces in it. Bands have an even height.
    fn bands<T: Send>(&self, scenery: &Scenery, draw: impl Fn(Range<usize>, &[Face]) -> T + Sync) -> Vec<T>;

    /// Whether a quick look shows that all of a face is behind `nearest`, which holds each pixel of the band.
    fn is_hidden(&self, _face: &Face, _rows: &Range<usize>, _nearest: &[f32]) -> bool {
        false
    }

    /// Calls `plot` with the index within the band, the nearness and the place of each pixel of a face.
    fn scan(&self, face: &Face, rows: &Range<usize>, plot: impl FnMut(usize, f32, Vector));

    /// If the sky shows: the sine of a row's angle above the horizon, and how much haze hides what is this near.
    fn air(&self, _row: usize, _nearness: f32) -> Option<(f32, f32)> {
        None
    }
}
