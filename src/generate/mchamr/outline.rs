//! Where a settlement's heart is, and where it gives way to wild land.

use crate::base::seed;
use crate::site::{Point, Rect, Site};

pub(super) struct Outline {
    pub(super) centre: Point,
    area: Rect,
    /// How far the edge lies towards the site's, at each of eight compass points.
    reach: Option<[f32; 8]>,
}

impl Outline {
    /// Below this a site has no room to spare for wild corners.
    const SMALLEST_RAGGED: i32 = 72;

    pub(super) fn new(site: &Site, ragged: bool, seed: u64) -> Self {
        let area = site.area();
        let span = area.width().min(area.depth());
        let (radius, stride) = ((span / 6).clamp(2, 24), (span / 24).max(2));
        let merit = |point: &Point| {
            let (low, high) = site.relief(point.around(radius / 2));
            let off_centre = point.distance(area.centre()) / span as f32;
            site.buildable_share(point.around(radius)) - off_centre * 0.9 - (high - low) as f32 * 0.015
        };
        let candidates = area.grown(-span / 5).points().filter(|point| point.x % stride == 0 && point.z % stride == 0);
        let best = candidates.map(|point| (merit(&point), point)).max_by(|a, b| a.0.total_cmp(&b.0));
        let reach = (ragged && span >= Self::SMALLEST_RAGGED)
            .then(|| std::array::from_fn(|octant| 0.72 + 0.28 * seed::fraction(seed, &[-1, octant as i64])));
        Self { centre: best.map_or(area.centre(), |(_, point)| point), area, reach }
    }

    pub(super) fn is_wild(&self, point: Point) -> bool {
        let Some(reach) = self.reach else { return false };
        let share = |at: i32, centre: i32, low: i32, high: i32| {
            (at - centre) as f32 / (if at < centre { centre - low } else { high - centre }).max(1) as f32
        };
        let x = share(point.x, self.centre.x, self.area.min.x, self.area.max.x);
        let z = share(point.z, self.centre.z, self.area.min.z, self.area.max.z);
        let turn = (libm::atan2f(z, x) / std::f32::consts::TAU + 1.0) * 8.0;
        let [before, after] = [0, 1].map(|next| reach[(turn as usize + next) % 8]);
        (x * x + z * z).sqrt() > before + (after - before) * turn.fract()
    }
}
