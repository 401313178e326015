//! The main roads: out of the site, and to the villages that were there before.

use std::f32::consts::{PI, TAU};

use super::route::Errand;
use crate::base::seed;
use crate::plan::board::Board;
use crate::plan::draft::Draft;
use crate::plan::draws::Draw;
use crate::plan::features::{Features, Origin, Rank, Reason, Street};
use crate::plan::{claims, shape};
use crate::site::{Point, Water};
use crate::voxel::Pos;

/// A road may leave the site this far from where it was heading.
const LEEWAY: f32 = 45.0;
/// Fewer columns of path than this are no village.
const SMALLEST_VILLAGE: usize = 12;
const VILLAGE_RADIUS: f32 = 70.0;
const HOUSES_FOR_A_FOURTH_ROAD: usize = 90;
/// Out to this reach a city's main road is an avenue.
const AVENUE_REACH: f32 = 0.9;

/// Leads roads from `centre` to the edge of the site, in different directions. Returns the indices of their streets.
pub(in crate::plan) fn lead_out(board: &mut Board, draft: &mut Draft, centre: Pos) -> Vec<usize> {
    let (area, start) = (board.area(), Point::of(centre));
    let count = if draft.size() > HOUSES_FOR_A_FOURTH_ROAD { 4 } else { 3 };
    let first = first_heading(board, draft, start);
    let mut exits = shape::along(&[&area.corners()[..], &[area.min]].concat());
    exits.retain(|point| board.way_heights(*point, false).is_some() && board.column(*point).slope < 0.8);

    // The directions between the wanted ones are tried last, in case those lead to the sea or a cliff.
    let turns = (0..count).map(|it| it as f32).chain((0..count).map(|it| it as f32 + 0.5));
    let mut roads = Vec::new();
    for heading in turns.map(|turn| first + TAU * turn / count as f32) {
        let demerit = |exit: &&Point| {
            let climb = (board.column(**exit).ground - centre.y).abs() as f32;
            (100.0 * angle_between(start.angle_to(**exit), heading) + 0.1 * start.distance(**exit) + climb) as i32
        };
        let Some(&exit) = exits.iter().min_by_key(demerit) else { break };
        exits.retain(|other| angle_between(start.angle_to(*other), start.angle_to(exit)) > 1.0);

        let arrived = |point: Point, _| area.on_edge(point) && point.distance(exit) < LEEWAY;
        if let Some(course) = super::find(board, &Errand::new(start, Some(centre.y), exit, Rank::Road, &arrived)) {
            roads.extend(super::add(board, &mut draft.features, &course, Rank::Road, Origin::Rule));
        }
        if roads.len() == count {
            break;
        }
    }
    roads
}

/// A ford is there to be crossed. Elsewhere the seed decides.
fn first_heading(board: &Board, draft: &Draft, start: Point) -> f32 {
    if draft.charter.seat.reason == Reason::Ford {
        let is_river = |it: &Point| board.site.column(*it).is_some_and(|it| it.water == Some(Water::River));
        if let Some(water) = start.disc(36.0).filter(is_river).min_by_key(|it| it.distance(start) as i32) {
            return start.angle_to(water);
        }
    }
    TAU * seed::fraction(draft.charter.seed, &[Draw::Roads as i64])
}

/// Makes an avenue of the part of a main road that is in town.
pub(in crate::plan) fn make_an_avenue(board: &mut Board, draft: &mut Draft, road: usize) {
    let road = &mut draft.features.streets[road];
    let in_town = road.course.iter().take_while(|pos| draft.extent.reach(Point::of(**pos)) < AVENUE_REACH).count();
    // The road keeps at least two blocks, and the two share one.
    let length = in_town.min(road.course.len() - 1);
    if length < 2 {
        return;
    }

    let mut avenue = Street::new(road.course[..length].to_vec(), Rank::Avenue, Origin::Rule);
    road.course.drain(..length - 1);
    claims::street(board, &avenue);
    super::widen(board, &mut avenue);

    // Where the avenue found no room, what the road had is its verge all the same.
    let is_nearer_the_avenue = |pos: &Pos| {
        let gap = |course: &[Pos]| course.iter().map(|it| (it.x - pos.x).abs() + (it.z - pos.z).abs()).min();
        gap(&avenue.course) < gap(&road.course)
    };
    let (mut inner, outer): (Vec<Pos>, Vec<Pos>) = road.verge.iter().partition(|pos| is_nearer_the_avenue(pos));
    inner.retain(|pos| !avenue.verge.contains(pos));
    road.verge = outer;
    avenue.verge.extend(inner);
    draft.features.streets.push(avenue);
}

/// Leads a road to the paths of each village on the site.
pub(in crate::plan) fn join_old_villages(board: &mut Board, features: &mut Features) {
    let site = board.site;
    let mut paths: Vec<Point> = site.area().points().filter(|point| site.columns[*point].is_trodden).collect();
    while let Some(&first) = paths.first() {
        let village: Vec<Point> = paths.extract_if(.., |path| path.distance(first) < VILLAGE_RADIUS).collect();
        let is_near = |end: &Point| village.iter().any(|path| path.distance(*end) < VILLAGE_RADIUS / 2.0);
        if village.len() < SMALLEST_VILLAGE || features.neighbours.iter().any(is_near) {
            continue;
        }
        if let Some(course) = road_to_village(board, &village) {
            features.neighbours.extend(course.last().copied().map(Point::of));
            super::add(board, features, &course, Rank::Road, Origin::Rule);
        }
    }
}

fn road_to_village(board: &Board, paths: &[Point]) -> Option<Vec<Pos>> {
    let start = board.nearest_way(paths[paths.len() / 2])?;
    let towards = paths.iter().copied().min_by_key(|path| path.distance(Point::of(start)) as i32)?;

    // The path's own block lies on the ground.
    let meets =
        |it: Point, y: i32| board.site.column(it).is_some_and(|it| it.is_trodden && (it.ground + 1 - y).abs() <= 1);
    let arrived = |point: Point, y| {
        point.distance(paths[0]) < VILLAGE_RADIUS && point.neighbours().into_iter().any(|it| meets(it, y))
    };
    let mut errand = Errand::new(Point::of(start), Some(start.y), towards, Rank::Road, &arrived);
    errand.patience *= 3.0;
    super::find(board, &errand)
}

fn angle_between(a: f32, b: f32) -> f32 {
    ((a - b + PI).rem_euclid(TAU) - PI).abs()
}
