//! Small gables on the slopes of a roof.

use rand::Rng;

use super::wing::{Duty, Wing, rect};
use crate::base::seed::Stream;
use crate::catalogue::Roof;
use crate::site::Point;

/// On both slopes of the main roof, clear of the other wings.
pub(super) fn dormers(main: &Wing, wings: &[Wing], random: &mut Stream) -> Vec<Wing> {
    let (wide, deep) = (main.rect.width(), main.rect.depth());
    let (length, span) = if main.ridge_along_x { (wide, deep) } else { (deep, wide) };
    let has_two_a_side = length >= 13 || (length == 11 && random.random());
    let starts = if has_two_a_side { vec![2, length - 5] } else { vec![length / 2 - 1] };

    let is_pitched = matches!(main.roof, Some(Roof::Gable | Roof::Steep | Roof::Curved));
    if !is_pitched || span < 7 {
        return Vec::new();
    }

    let Point { x, z } = main.rect.min;
    let mut dormers = Vec::new();
    for start in starts {
        for side in [0, span - span / 2] {
            let rect = if main.ridge_along_x {
                rect(x + start, z + side, 3, span / 2)
            } else {
                rect(x + side, z + start, span / 2, 3)
            };
            let is_clear = |other: &Wing| {
                other.roof.is_none() || other.rect == main.rect || other.rect.grown(2).clipped(rect).area() == 0
            };
            if wings.iter().all(is_clear) {
                let dormer = Wing::tall(rect, Duty::Dormer, main.eave + 2, Roof::Gable);
                dormers.push(Wing { base: main.eave, storeys: 0, ridge_along_x: !main.ridge_along_x, ..dormer });
            }
        }
    }
    dormers
}
