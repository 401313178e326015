//! What stands on the squares and quays. Everything can be walked round, so nothing cuts a way.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::base::seed;
use crate::catalogue::Role;
use crate::construct::land::Land;
use crate::construct::text;
use crate::game::Turn;
use crate::plan::{Claim, Lot, Plan, Square, SquareKind, Surface};
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Pos};

/// A market has a stall for each so many of its columns, and a quay a stack of cargo.
const COLUMNS_PER_STALL: usize = 42;
const COLUMNS_PER_CARGO: usize = 30;
const SMALLEST_WITH_A_FOUNTAIN: usize = 330;
/// A building of this many columns keeps a clear way to its door, so many blocks long.
const SMALLEST_LANDMARK: usize = 170;
const APPROACH: i32 = 9;

const CARGO: [&str; 5] = ["crates", "casks", "goods", "nets", "sacks"];
const STALLS: [&str; 8] = ["greengrocer", "stall", "cart", "fishmonger", "goods", "potter", "bench", "draper"];

/// The height of a rectangle's paving, if that and the ring around it are level and bare.
pub(super) fn bare_paving(land: &Land, rect: Rect, height: i32) -> Option<i32> {
    let y = land.way(rect.min)?;
    let is_bare =
        |point: Point| land.way(point) == Some(y) && !land.is_occupied(point) && land.is_open(point.at(y + 1));
    let is_free = |point: Point| {
        land.claim(point) != Claim::Way(Surface::Doorstep) && (2..=height).all(|up| land.is_open(point.at(y + up)))
    };
    if rect.grown(1).points().all(is_bare) && rect.points().all(is_free) { Some(y) } else { None }
}

pub(in crate::construct) fn furnish_squares(land: &mut Land) {
    let plan = land.plan;
    let approaches = approaches(plan);
    for square in plan.squares() {
        let middle = Point::of(square.middle);
        let random = &mut seed::stream(plan.seed, &middle.key());
        let mut cells = square.cells.clone();
        cells.sort_by_key(|cell| (4.0 * cell.distance(middle)) as i32);

        let mut names = Vec::new();
        if square.kind == SquareKind::Quay {
            cranes(land, square);
            names.extend(CARGO.into_iter().cycle().take(cells.len() / COLUMNS_PER_CARGO));
        } else {
            let has_fountain = cells.len() >= SMALLEST_WITH_A_FOUNTAIN && put(land, "fountain", &cells, middle, 0);
            if !has_fountain {
                put(land, "well", &cells, middle, 0);
            }
            if square.kind == SquareKind::Market {
                names.extend(STALLS.into_iter().cycle().take(cells.len() / COLUMNS_PER_STALL));
            }
            names.push("bench");
        }

        // The middle is left to the crowd, and the edges to those who pass.
        cells.shuffle(random);
        cells.sort_by_key(|cell| cell.distance(middle) < 6.0);
        cells.retain(|cell| !approaches.iter().any(|it| it.contains(*cell)));
        for name in names {
            put(land, name, &cells, middle, random.random());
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
fn put(land: &mut Land, name: &str, cells: &[Point], focus: Point, seed: u64) -> bool {
    let prop = land.plan.catalogue.prop(name);
    for &cell in cells {
        let turn = Turn::quarters(focus.towards(cell) as u8);
        let corner = Point::of(prop.centred(cell.at(0), turn));
        if let Some(y) = bare_paving(land, prop.footprint(corner, turn), prop.size.y) {
            let own = land.kit.style_at(cell).palette(&mut seed::stream(seed, &[]));
            let palette = land.civic(cell).clone().borrowing(&own, &[Role::Cloth, Role::Flower]);
            land.stand(prop, corner.at(y + 1), turn, &palette);
            return land.tries.note(prop, true);
        }
    }
    land.tries.note(prop, false)
}

/// On stone footings at the quay's edge, with their jibs over the water.
fn cranes(land: &mut Land, quay: &Square) {
    const APART: f32 = 18.0;
    let crane = land.plan.catalogue.prop("crane");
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
            for (pos, state) in crane.blocks(foot.at(y + 1), turn, palette) {
                land.set(pos, &state);
            }
            land.occupy(crane.footprint(foot, turn).points());
            standing.push(foot);
        }
    }
    land.tries.note(crane, !standing.is_empty());
}

/// The columns of way around the settlement's centre, nearest first.
fn near_centre(land: &Land) -> Vec<Point> {
    let centre = land.plan.places()[0].centre;
    let mut ways: Vec<Point> = centre.disc(60.0).filter(|point| land.way(*point).is_some()).collect();
    ways.sort_by_key(|point| (8.0 * point.distance(centre)) as i32);
    ways
}

/// Where the lectern stands and which way it faces: on the paving, or else beside a way.
fn place_for_lectern(land: &Land) -> Option<(Pos, Direction)> {
    let centre = land.plan.places()[0].centre;
    let ways = near_centre(land);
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
pub(in crate::construct) fn lectern(land: &mut Land, title: &str, chapters: &[String]) -> Option<Pos> {
    let (pos, facing) = place_for_lectern(land)?;
    let point = Point::of(pos);
    land.level(point, pos.y - 1, land.civic(point)[Role::Masonry].block());
    text::book(&mut land.built, pos, &BlockState::named("lectern").with("facing", facing.name()), title, chapters);
    land.touch(pos);
    land.occupy([point]);
    Some(pos)
}

/// The bare piece of way nearest the centre.
pub(in crate::construct) fn spawn(land: &Land) -> Pos {
    let ways = near_centre(land);
    // A spot with room all round is best, but any will do.
    for radius in [1, 0] {
        for way in &ways {
            let feet = land.plan.spots[*way].y + 1;
            if way.around(radius).between(feet, feet + 1).positions().all(|pos| land.get(pos).is_air()) {
                return way.at(feet);
            }
        }
    }

    let centre = land.plan.places()[0].centre;
    centre.at(land.column(centre).surface + 1)
}
