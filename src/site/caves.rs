//! Cave mouths in made ground: tunnels that open at the surface and wind down.

use rand::Rng;

use super::{Field, Point};
use crate::base::seed;
use crate::voxel::{BlockId, Volume};

/// One tunnel starts in each square of this side.
const SPACING: i32 = 44;
const LENGTH: i32 = 40;
const LOWEST_FLOOR: i32 = 2;

pub(super) fn dig(volume: &mut Volume, heights: &Field<i32>, seed: u64) {
    let area = heights.rect();
    for corner in area.points().filter(|point| point.x % SPACING == 0 && point.z % SPACING == 0) {
        let random = &mut seed::stream(seed ^ 2, &corner.key());
        let mouth = area.nearest(corner.plus(random.random_range(0..SPACING), random.random_range(0..SPACING)));
        let (mut x, mut y, mut z) = (mouth.x as f32, heights[mouth] as f32, mouth.z as f32);
        let mut heading = random.random_range(0.0..std::f32::consts::TAU);
        let (radius, dive): (f32, f32) = (random.random_range(2.5..5.0), random.random_range(0.25..0.9));
        for _ in 0..LENGTH {
            let middle = Point::new(x as i32, z as i32);
            for point in middle.disc(radius).filter(|point| area.contains(*point)) {
                let half = (radius * radius - point.distance(middle).powi(2)).sqrt();
                for y in ((y - half) as i32).max(LOWEST_FLOOR)..=((y + half) as i32).min(heights[point]) {
                    volume.set_id(point.at(y), BlockId::UNSET);
                }
            }
            heading += random.random_range(-0.25..0.25);
            (x, y, z) = (x + libm::cosf(heading), y - dive, z + libm::sinf(heading));
        }
    }
}
