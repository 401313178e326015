//! Woodpiles, carts and kitchen gardens, on the free ground around each building.

use rand::seq::SliceRandom;

use crate::base::seed;
use crate::construct::land::Land;
use crate::game::Turn;
use crate::plan::{Claim, Content};
use crate::site::Point;

const MOST_PROPS: usize = 3;
/// From the walls, beyond the eaves.
const YARD: i32 = 5;

pub(in crate::construct) fn furnish_yards(land: &mut Land) {
    let plan = land.plan;
    for lot in plan.lots.iter().filter(|lot| !lot.is_yard()) {
        let Content::Kind(kind) = &lot.content else { continue };
        let random = &mut seed::stream(lot.seed, &[17]);
        let palette = land.kit.style_at(lot.footprint.centre()).palette(random);
        let mut names: Vec<&String> = kind.outside.iter().collect();
        names.shuffle(random);
        let mut spots: Vec<Point> =
            lot.footprint.grown(YARD).points().filter(|it| land.claim(*it) == Claim::Free).collect();
        spots.shuffle(random);
        spots.sort_by_key(|spot| lot.footprint.nearest(*spot).distance(*spot) as i32);
        for prop in names.into_iter().take(MOST_PROPS).map(|name| plan.catalogue.prop(name)) {
            let fits = |corner: &Point| {
                // Its back is to the wall.
                let turn = Turn::quarters(corner.towards(lot.footprint.nearest(*corner)) as u8);
                let rect = prop.footprint(*corner, turn);
                let y = land.level_and_vacant(rect, prop.size.y).filter(|y| (y - lot.floor).abs() <= 2)?;
                rect.grown(1).points().all(|it| !land.is_occupied(it)).then_some((corner.at(y + 1), turn))
            };
            let found = spots.iter().find_map(fits);
            land.tries.note(prop, found.is_some());
            if let Some((corner, turn)) = found {
                land.stand(prop, corner, turn, &palette);
            }
        }
    }
}
