//! Streets with a marked carriageway, half a block lower than its pavements, and the vehicles on it.

use rand::Rng;
use rand::seq::IndexedRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::seed;
use crate::catalogue::{Form, Material, Role, Shape};
use crate::construct::draws::Draw;
use crate::construct::land::{Land, Lane};
use crate::game::Turn;
use crate::plan::{Claim, Rank, Street, Surface};
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos};

/// The middle line is painted for `DASH` blocks in every `DASH_SPACING`.
const DASH: usize = 3;
const DASH_SPACING: usize = 6;
/// A street this short has no crossing of its own.
const SHORTEST_WITH_A_CROSSING: usize = 18;
const VEHICLE_SPACING: usize = 9;

/// From the middle line to the last column of the carriageway. `None` if there is no room for one.
fn half_width(street: &Street) -> Option<i32> {
    let half = street.width / 2;
    match half {
        _ if street.rank == Rank::Path || street.is_pier => None,
        ..2 => None,
        2..4 => Some(half - 1),
        _ => Some(half - 2),
    }
}

/// The streets that have kerbs, each with its [`half_width`].
fn kerbed<'a>(land: &Land<'a>) -> Vec<(&'a Street, i32)> {
    let has_kerbs =
        |street: &&Street| street.course.first().is_some_and(|pos| land.style(Point::of(*pos)).streets.kerbs);
    land.plan.streets().iter().filter(has_kerbs).filter_map(|street| Some((street, half_width(street)?))).collect()
}

/// The direction of a course at one of its blocks, if it runs straight there.
fn heading(course: &[Pos], index: usize) -> Option<Direction> {
    let (before, after) = (course.get(index.checked_sub(2)?)?, course.get(index + 2)?);
    if before.x == after.x || before.z == after.z { Some(Point::of(*before).towards(Point::of(*after))) } else { None }
}

/// Says which columns are pavement, carriageway and marking.
pub(super) fn divide(land: &mut Land) {
    let streets = kerbed(land);
    if streets.is_empty() {
        return;
    }
    let squares: FxHashSet<Point> =
        land.plan.squares().iter().flat_map(|square| square.cells.iter().copied()).collect();
    let is_a_street = |point: Point| {
        matches!(land.claim(point), Claim::Way(Surface::Street | Surface::Paving))
            && !squares.contains(&point)
            && !land.column(point).is_wet()
    };
    let mut lanes = FxHashMap::default();
    // For each column of carriageway, its street; `None` at a junction.
    let mut owners: FxHashMap<Point, Option<usize>> = FxHashMap::default();
    for (index, (street, half)) in streets.iter().enumerate() {
        for pos in street.course.iter().chain(&street.verge).filter(|pos| is_a_street(Point::of(**pos))) {
            lanes.entry(Point::of(*pos)).or_insert(Lane::Pavement);
        }
        for point in street.course.iter().flat_map(|pos| Point::of(*pos).disc(*half as f32 + 0.45)) {
            if is_a_street(point) && point.neighbours().into_iter().all(|it| land.way(it).is_some()) {
                lanes.insert(point, Lane::Carriageway);
                let owner = owners.entry(point).or_insert(Some(index));
                if *owner != Some(index) {
                    *owner = None;
                }
            }
        }
    }

    // From a lowered road, a way that climbs on would be too high a step. So the pavement goes down to the foot.
    let mut in_doubt: Vec<Point> = owners.keys().copied().collect();
    while let Some(point) = in_doubt.pop() {
        let climbs_on = |next: Point| !owners.contains_key(&next) && land.way(next) > land.way(point);
        if owners.contains_key(&point) && point.neighbours().into_iter().any(climbs_on) {
            owners.remove(&point);
            lanes.insert(point, Lane::Pavement);
            in_doubt.extend(point.neighbours());
        }
    }

    for (street, half) in streets {
        for point in markings(street, half, &owners) {
            if owners.contains_key(&point) {
                lanes.insert(point, Lane::Marking);
            }
        }
    }
    land.lanes = lanes;
}

/// A broken line between junctions, and a crossing at the street's first and last.
fn markings(street: &Street, half: i32, owners: &FxHashMap<Point, Option<usize>>) -> Vec<Point> {
    let course = &street.course;
    let is_clear =
        |index: usize| Point::of(course[index]).around(half).points().all(|it| owners.get(&it) != Some(&None));
    let plain: Vec<(usize, Direction)> =
        (0..course.len()).filter(|index| is_clear(*index)).filter_map(|it| Some((it, heading(course, it)?))).collect();

    let (mut painted, mut crossings) = (Vec::new(), Vec::new());
    if course.len() >= SHORTEST_WITH_A_CROSSING {
        for (end, nearest) in [(0, plain.first()), (course.len() - 1, plain.last())] {
            let Some(&(index, along)) = nearest else { break };
            if is_clear(end) {
                continue;
            }
            crossings.push(index);
            for aside in (-half..=half).step_by(2) {
                let stripe = Point::of(course[index]).step(along.turned(1), aside);
                painted.extend([-1, 0, 1].map(|ahead| stripe.step(along, ahead)));
            }
        }
    }
    for (index, _) in plain {
        if index % DASH_SPACING < DASH && crossings.iter().all(|crossing| crossing.abs_diff(index) > 3) {
            painted.push(Point::of(course[index]));
        }
    }
    painted
}

/// The block that lies half a block lower than a pavement would with this `step` on it.
pub(super) fn lowered(step: Option<&BlockState>, material: &Material) -> BlockState {
    match step.map(BlockState::facing) {
        None => material.shaped(Shape::Slab).clone(),
        Some(None) => material.block().clone(),
        Some(Some(up)) => material.stairs(up),
    }
}

/// Carries the pavement on to the fronts of flat-roofed blocks, over ground that is about level with their floors.
pub(in crate::construct) fn pave_forecourts(land: &mut Land) {
    const DEEPEST: i32 = 4;
    let plan = land.plan;
    for lot in plan.lots().iter().filter(|lot| lot.content.kind.form == Form::Block) {
        let out = lot.front.direction();
        for wall in lot.footprint.edge().filter(|wall| !lot.footprint.contains(wall.step(out, 1))) {
            let strip: Vec<Point> = (1..=DEEPEST).map(|ahead| wall.step(out, ahead)).collect();
            let Some(end) = strip.iter().position(|point| land.lanes.contains_key(point)) else { continue };
            for &point in &strip[..end] {
                let is_unused = matches!(land.claim(point), Claim::Free | Claim::Apron | Claim::Party);
                if is_unused && land.has_room(point, 2) && (land.ground[point] - lot.floor).abs() <= 1 {
                    land.level(point, lot.floor, land.civic(point)[Role::Paving].at(point.at(lot.floor)));
                }
            }
        }
    }
}

/// Each keeps to the right, on a level stretch.
pub(in crate::construct) fn park_traffic(land: &mut Land) {
    let plan = land.plan;
    let random = &mut Draw::Traffic.stream(plan.seed);
    for (street, half) in kerbed(land) {
        for index in (0..street.course.len()).step_by(VEHICLE_SPACING) {
            let Some(name) = plan.catalogue.habits.traffic.choose(random) else { return };
            let Some(along) = heading(&street.course, index) else { continue };
            if random.random_bool(0.45) {
                continue;
            }

            // It is drawn going north, so its east side is at the kerb.
            let (vehicle, middle) = (plan.catalogue.prop(name), street.course[index]);
            let turn = Turn::quarters(if random.random() { along } else { along.opposite() } as u8);
            let corner = middle + turn.pos(Pos::new(half + 1 - vehicle.size.x, 1, -vehicle.size.z / 2));
            let footprint = vehicle.footprint(Point::of(corner), turn);
            let is_level = |point: Point| land.way(point) == Some(middle.y) && !land.is_occupied(point);
            let is_free = |point: Point| match land.lanes.get(&point) {
                Some(Lane::Marking) => street.course.contains(&point.at(middle.y)),
                lane => lane == Some(&Lane::Carriageway),
            };
            let fits = footprint.grown(1).points().all(is_level)
                && footprint.points().all(is_free)
                && footprint.between(corner.y, corner.y + vehicle.size.y).positions().all(|pos| land.is_open(pos));
            if land.tries.note(vehicle, fits) {
                let paint = &mut seed::stream(random.random(), &[]);
                let palette = land.civic_with_own(Point::of(middle), &[Role::Cloth], paint);
                land.draw(vehicle, corner, turn, &palette);
                land.occupy(footprint.points());
            }
        }
    }
}
