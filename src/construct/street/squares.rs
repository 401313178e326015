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

/// The height of a rectangle's paving, if that and the ring around it are level and bare.
pub(super) fn bare_paving(land: &Land, rect: Rect, height: i32) -> Option<i32> {
    let y = land.way(rect.min)?;
    let is_bare =
        |point: Point| land.way(point) == Some(y) && !land.is_occupied(point) && land.is_open(point.at(y + 1));
    let is_free = |point: Point| {
        land.claim(point) != Claim::Way(Surface::Doorstep) && (2..=height).all(|up| land.is_open(point.at(y + up)))
    };
    (rect.grown(1).points().all(is_bare) && rect.points().all(is_free)).then_some(y)
}

pub(in crate::construct) fn furnish_squares(land: &mut Land) {
    let (plan, approaches) = (land.plan, approaches(land.plan));
    for square in &plan.squares {
        let (middle, count) = (Point::of(square.middle), square.cells.len());
        let random = &mut seed::stream(plan.seed, &middle.key());
        let mut cells = square.cells.clone();
        cells.sort_by_key(|cell| (4.0 * cell.distance(middle)) as i32);
        let names: Vec<&str> = match square.kind {
            SquareKind::Quay => {
                cranes(land, square);
                ["crates", "casks", "goods", "nets", "sacks"]
                    .into_iter()
                    .cycle()
                    .take(count / COLUMNS_PER_CARGO)
                    .collect()
            }
            kind => {
                if count < SMALLEST_WITH_A_FOUNTAIN || !put(land, "fountain", &cells, middle, 0) {
                    put(land, "well", &cells, middle, 0);
                }
                let stalls = if kind == SquareKind::Market { count / COLUMNS_PER_STALL } else { 0 };
                ["greengrocer", "stall", "cart", "fishmonger", "goods", "potter", "bench", "draper"]
                    .into_iter()
                    .cycle()
                    .take(stalls)
                    .chain(["bench"])
                    .collect()
            }
        };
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
    let landmarks = plan.lots.iter().filter(|lot| !lot.is_yard() && lot.footprint.area() >= SMALLEST_LANDMARK);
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
            land.stand(
                prop,
                corner.at(y + 1),
                turn,
                &land.civic(cell).clone().borrowing(&own, &[Role::Cloth, Role::Flower]),
            );
            return land.tries.note(prop, true);
        }
    }
    land.tries.note(prop, false)
}

/// On stone footings at the quay's edge, with their jibs over the water.
fn cranes(land: &mut Land, quay: &Square) {
    const APART: f32 = 18.0;
    let (crane, mut standing) = (land.plan.catalogue.prop("crane"), Vec::<Point>::new());
    for (cell, out) in quay.cells.iter().flat_map(|cell| Direction::HORIZONTAL.map(|out| (*cell, out))) {
        let (foot, y) = (cell.step(out, 1), quay.middle.y);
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
    let centre = land.plan.places[0].centre;
    let mut ways: Vec<Point> = centre.disc(60.0).filter(|point| land.way(*point).is_some()).collect();
    ways.sort_by_key(|point| (8.0 * point.distance(centre)) as i32);
    ways
}

/// Puts the chronicle on a lectern near the centre: on the paving, or else beside a way.
pub(in crate::construct) fn lectern(land: &mut Land, title: &str, chapters: &[String]) -> Option<Pos> {
    let (ways, centre) = (near_centre(land), land.plan.places[0].centre);
    let on_paving = ways
        .iter()
        .take(400)
        .find_map(|way| Some((way.at(bare_paving(land, way.around(0), 2)? + 1), centre.towards(*way))));
    let beside = |way: &Point| {
        let is_level = |point: &Point| land.is_vacant(*point, 2) && land.way(*way) == Some(land.ground[*point]);
        way.neighbours().into_iter().find(is_level).map(|point| (point.at(land.ground[point] + 1), point.towards(*way)))
    };
    let (pos, facing) = on_paving.or_else(|| ways.iter().find_map(beside))?;
    let point = Point::of(pos);
    land.level(point, pos.y - 1, land.civic(point)[Role::Masonry].block());
    text::book(&mut land.built, pos, &BlockState::named("lectern").with("facing", facing.name()), title, chapters);
    land.touch(pos);
    land.occupy([point]);
    Some(pos)
}

/// The bare piece of way nearest the centre.
pub(in crate::construct) fn spawn(land: &Land) -> Pos {
    let (ways, centre) = (near_centre(land), land.plan.places[0].centre);
    let feet = || ways.iter().map(|way| way.at(land.plan.spots[*way].y + 1));
    let is_bare = |pos: &Pos, radius: i32| {
        Point::of(*pos).around(radius).points().all(|it| (0..2).all(|up| land.get(it.at(pos.y + up)).is_air()))
    };
    let bare = [1, 0].into_iter().find_map(|radius| feet().find(|pos| is_bare(pos, radius)));
    bare.unwrap_or(centre.at(land.column(centre).surface + 1))
}
