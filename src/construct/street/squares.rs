//! What stands on the squares and quays. Everything can be walked round, so nothing cuts a way.

use rand::Rng;
use rand::seq::SliceRandom;

use super::trails::stand_beside;
use crate::base::seed;
use crate::catalogue::{Prop, Role};
use crate::construct::land::{Land, Lane};
use crate::construct::text::{self, Book};
use crate::game::Turn;
use crate::plan::{Claim, Lot, Plan, Square, SquareKind, Surface};
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Pos};

/// A market has a stall for each so many of its columns, and a quay a stack of cargo.
const COLUMNS_PER_STALL: usize = 42;
const COLUMNS_PER_CARGO: usize = 30;
/// On a smaller square only the last centrepiece is tried.
const SMALLEST_WITH_A_CHOICE: usize = 330;
/// A building of this many columns keeps a clear way to its door, so many blocks long.
const SMALLEST_LANDMARK: usize = 170;
const APPROACH: i32 = 9;

/// The height of a rectangle's paving, if that and the ring around it are level and bare.
pub(super) fn bare_paving(land: &Land, rect: Rect, height: i32) -> Option<i32> {
    let y = land.way(rect.min)?;
    let is_bare =
        |point: Point| land.way(point) == Some(y) && !land.is_occupied(point) && land.is_open(point.at(y + 1));
    let is_free = |point: Point| {
        land.claim(point) != Claim::Way(Surface::Doorstep)
            && land.lanes.get(&point).is_none_or(|lane| *lane == Lane::Pavement)
            && (2..=height).all(|up| land.is_open(point.at(y + up)))
    };
    if rect.grown(1).points().all(is_bare) && rect.points().all(is_free) { Some(y) } else { None }
}

pub(in crate::construct) fn furnish_squares(land: &mut Land) {
    let plan = land.plan;
    let (catalogue, habits) = (&plan.catalogue, &plan.catalogue.habits);
    let repeated =
        |names: &[String], count: usize| names.iter().cycle().take(count).map(|it| catalogue.prop(it)).collect();
    let approaches = approaches(plan);
    let mut furniture = Vec::new();
    for square in plan.squares() {
        let middle = Point::of(square.middle);
        let random = &mut seed::stream(plan.seed, &middle.key());
        let mut cells = square.cells.clone();
        cells.sort_by_key(|cell| (4.0 * cell.distance(middle)) as i32);

        let mut props: Vec<&Prop> = Vec::new();
        if square.kind == SquareKind::Quay {
            cranes(land, square);
            props = repeated(&habits.cargo, cells.len() / COLUMNS_PER_CARGO);
        } else {
            let passed_over =
                if cells.len() < SMALLEST_WITH_A_CHOICE { habits.centrepieces.len().saturating_sub(1) } else { 0 };
            for name in &habits.centrepieces[passed_over..] {
                if put(land, catalogue.prop(name), &cells, middle, 0) {
                    break;
                }
            }
            if square.kind == SquareKind::Market {
                props = repeated(&habits.stalls, cells.len() / COLUMNS_PER_STALL);
            }
            props.extend(catalogue.fixture("bench"));
        }

        // The middle is left to the crowd, and the edges to those who pass.
        cells.shuffle(random);
        cells.sort_by_key(|cell| cell.distance(middle) < 6.0);
        cells.retain(|cell| !approaches.iter().any(|it| it.contains(*cell)));
        furniture.push((props, cells, middle, random.random::<u64>()));
    }

    // Villagers need their bell more than any stall.
    for place in plan.places() {
        meeting_point(land, place.centre);
    }
    for (props, cells, middle, seed) in furniture {
        for (index, prop) in props.into_iter().enumerate() {
            put(land, prop, &cells, middle, seed::derive(seed, &[index as i64]));
        }
    }
}

/// The first of the culture's that fits on the paving near a centre, or else beside a way.
fn meeting_point(land: &mut Land, centre: Point) {
    const ON_THE_SQUARE: f32 = 16.0;
    let catalogue = &land.plan.catalogue;
    let props = || catalogue.habits.meeting.iter().map(|name| catalogue.prop(name));
    let ways = ways_around(land, centre);
    let near: Vec<Point> =
        ways.iter().copied().filter(|way| (5.0..ON_THE_SQUARE).contains(&way.distance(centre))).collect();
    if props().any(|prop| put(land, prop, &near, centre, 0)) {
        return;
    }
    for &way in &ways {
        if props().any(|prop| stand_beside(land, prop, way) || put(land, prop, &[way], centre, 0)) {
            return;
        }
    }
}

/// Where the middle of a stall would put it in front of a landmark's door.
fn approaches(plan: &Plan) -> Vec<Rect> {
    const HALF_WIDTH: i32 = 4;
    let landmarks = plan.lots().iter().filter(|lot| !lot.is_yard() && lot.footprint.area() >= SMALLEST_LANDMARK);
    let way_to =
        |lot: &Lot| Rect::spanning(lot.doorstep, lot.doorstep.step(lot.front.direction(), APPROACH - HALF_WIDTH));
    landmarks.map(|lot| way_to(lot).grown(HALF_WIDTH)).collect()
}

/// Stands a prop on the first of `cells` that takes it, facing `focus`.
fn put(land: &mut Land, prop: &Prop, cells: &[Point], focus: Point, seed: u64) -> bool {
    for &cell in cells {
        let turn = Turn::quarters(focus.towards(cell) as u8);
        let corner = Point::of(prop.centred(cell.at(0), turn));
        if let Some(y) = bare_paving(land, prop.footprint(corner, turn), prop.size.y) {
            let palette = land.civic_with_own(cell, &[Role::Cloth, Role::Flower], &mut seed::stream(seed, &[]));
            land.stand(prop, corner.at(y + 1), turn, &palette);
            return land.tries.note(prop, true);
        }
    }
    land.tries.note(prop, false)
}

/// On stone footings at the quay's edge, with their jibs over the water.
fn cranes(land: &mut Land, quay: &Square) {
    const APART: f32 = 18.0;
    let Some(crane) = land.plan.catalogue.fixture("crane") else { return };
    let y = quay.middle.y;
    let mut standing: Vec<Point> = Vec::new();
    for (cell, out) in quay.cells.iter().flat_map(|cell| Direction::HORIZONTAL.map(|out| (*cell, out))) {
        let foot = cell.step(out, 1);
        let turn = Turn::quarters(out.opposite() as u8);
        let is_water = |it: Point| {
            land.claim(it) == Claim::Free
                && land.column(it).is_wet()
                && !land.is_occupied(it)
                && (0..=crane.size.y).all(|up| land.is_open(it.at(y + up)))
        };
        if standing.iter().all(|other| other.distance(foot) > APART)
            && crane.footprint(foot, turn).points().all(is_water)
        {
            let palette = land.civic(foot);
            land.fill(foot, land.ground[foot] + 1, y, &palette[Role::Masonry]);
            land.draw(crane, foot.at(y + 1), turn, palette);
            land.occupy(crane.footprint(foot, turn).points());
            standing.push(foot);
        }
    }
    land.tries.note(crane, !standing.is_empty());
}

/// The columns of way around a place's centre, nearest first.
fn ways_around(land: &Land, centre: Point) -> Vec<Point> {
    let mut ways: Vec<Point> = centre.disc(60.0).filter(|point| land.way(*point).is_some()).collect();
    ways.sort_by_key(|point| (8.0 * point.distance(centre)) as i32);
    ways
}

/// Where the lectern stands and which way it faces: on the paving, or else beside a way.
fn place_for_lectern(land: &Land) -> Option<(Pos, Direction)> {
    let centre = land.plan.places()[0].centre;
    let ways = ways_around(land, centre);
    for &way in ways.iter().take(400) {
        if let Some(y) = bare_paving(land, way.around(0), 2) {
            return Some((way.at(y + 1), centre.towards(way)));
        }
    }
    for way in ways {
        for point in way.neighbours() {
            if land.is_vacant(point, 2) && land.way(way) == Some(land.ground[point]) {
                return Some((point.at(land.ground[point] + 1), point.towards(way)));
            }
        }
    }
    None
}

/// Puts the chronicle on a lectern near the centre.
pub(in crate::construct) fn lectern(land: &mut Land, chronicle: &Book) -> Option<Pos> {
    let (pos, facing) = place_for_lectern(land)?;
    let point = Point::of(pos);
    land.level(point, pos.y - 1, land.civic(point)[Role::Masonry].block());
    text::lay_on(&BlockState::named("lectern").with("facing", facing.name()), &mut land.built, pos, chronicle);
    land.touch(pos);
    land.occupy([point]);
    Some(pos)
}

/// The bare piece of way nearest the centre.
pub(in crate::construct) fn spawn(land: &Land) -> Pos {
    let centre = land.plan.places()[0].centre;
    let ways = ways_around(land, centre);
    // A spot with room all round is best, but any will do.
    for radius in [1, 0] {
        for way in &ways {
            let feet = land.plan.spots[*way].y + 1;
            if way.around(radius).between(feet, feet + 1).positions().all(|pos| land.get(pos).is_air()) {
                return way.at(feet);
            }
        }
    }

    centre.at(land.column(centre).surface + 1)
}
