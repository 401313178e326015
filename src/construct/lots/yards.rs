//! Woodpiles, carts and kitchen gardens, on the free ground around each building.

use rand::seq::SliceRandom;

use crate::catalogue::Prop;
use crate::construct::draws::Draw;
use crate::construct::land::Land;
use crate::game::Turn;
use crate::plan::{Claim, Lot};
use crate::site::Point;
use crate::voxel::Pos;

const MOST_PROPS: usize = 3;
/// From the walls, beyond the eaves.
const YARD: i32 = 5;

pub(in crate::construct) fn furnish_yards(land: &mut Land) {
    let plan = land.plan;
    for lot in plan.lots().iter().filter(|lot| !lot.is_yard()) {
        let kind = &lot.content.kind;
        let random = &mut Draw::YardProps.stream(lot.seed);
        let palette = land.kit.style_of(plan, lot).palette(random);
        let mut names: Vec<&String> = kind.outside.iter().collect();
        names.shuffle(random);

        let mut spots: Vec<Point> =
            lot.footprint.grown(YARD).points().filter(|it| land.claim(*it) == Claim::Free).collect();
        spots.shuffle(random);
        spots.sort_by_key(|spot| lot.footprint.nearest(*spot).distance(*spot) as i32);

        for name in names.into_iter().take(MOST_PROPS) {
            let prop = plan.catalogue.prop(name);
            let found = spots.iter().find_map(|corner| fit(land, lot, prop, *corner));
            land.tries.note(prop, found.is_some());
            if let Some((corner, turn)) = found {
                land.stand(prop, corner, turn, &palette);
            }
        }
    }
}

/// How a prop stands at `corner` with its back to the wall, if the ground there is free and about level with the floor.
fn fit(land: &Land, lot: &Lot, prop: &Prop, corner: Point) -> Option<(Pos, Turn)> {
    let turn = Turn::quarters(corner.towards(lot.footprint.nearest(corner)) as u8);
    let rect = prop.footprint(corner, turn);
    let y = land.level_and_vacant(rect, prop.size.y)?;
    if (y - lot.floor).abs() > 2 || rect.grown(1).points().any(|it| land.is_occupied(it)) {
        return None;
    }
    // A villager must get to its work, and a yard may be a ledge or shut in.
    if prop.is_worked_at() && !rect.grown(1).points().any(|it| land.way(it) == Some(y)) {
        return None;
    }
    Some((corner.at(y + 1), turn))
}
