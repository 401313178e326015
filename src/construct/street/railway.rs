//! Rails from a great work towards the first link of its chain. Villagers will not cross rails, so they cross no way.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::trails::chains;
use crate::catalogue::{Role, creature};
use crate::construct::land::{Land, Lane};
use crate::plan::{Claim, Surface};
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Compound, Direction, Pos};

const SHORTEST: usize = 6;
/// No column further than this from the work is tried.
const FURTHEST: f32 = 70.0;

/// A rail, and how a cart comes onto it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Rail {
    point: Point,
    heading: Direction,
    /// It is a ramp down from the one before.
    descends: bool,
}

pub(in crate::construct) fn lay_rails(land: &mut Land) {
    for (livelihood, stops) in chains(land.plan) {
        if livelihood.rails
            && let [door, link, ..] = stops[..]
            && let Some(work) = land.plan.lots().iter().find(|lot| lot.doorstep == door)
        {
            let line = survey(land, work.footprint, link);
            if line.len() >= SHORTEST {
                lay(land, &line);
            }
        }
    }
}

/// From any side of a `work`, as near to `goal` as a cart can get.
fn survey(land: &Land, work: Rect, goal: Point) -> Vec<Point> {
    let mut before: FxHashMap<Rail, Option<Rail>> = FxHashMap::default();
    let mut waiting = VecDeque::new();
    for point in [1, 2].into_iter().flat_map(|out| work.grown(out).edge()).filter(|point| takes_a_rail(land, *point)) {
        let first = Rail { point, heading: work.nearest(point).towards(point), descends: false };
        before.insert(first, None);
        waiting.push_back((first, 1));
    }

    // The line is the better for ending near the goal, and for being long enough to be seen.
    let demerit =
        |rail: Rail, length: usize| rail.point.distance(goal) + 10.0 * (2 * SHORTEST).saturating_sub(length) as f32;
    let (mut best, mut least) = (None, f32::MAX);
    while let Some((rail, length)) = waiting.pop_front() {
        if demerit(rail, length) < least {
            (best, least) = (Some(rail), demerit(rail, length));
        }
        for next in onwards(land, rail) {
            if next.point.distance(work.centre()) < FURTHEST && !before.contains_key(&next) {
                before.insert(next, Some(rail));
                waiting.push_back((next, length + 1));
            }
        }
    }

    let line: Vec<Point> = std::iter::successors(best, |rail| before[rail]).map(|rail| rail.point).collect();
    // A line that turns by a loop would cross itself.
    let sound = (0..line.len()).take_while(|index| !line[..*index].contains(&line[*index])).count();
    line[..sound].to_vec()
}

/// Unused ground, or the edge of a street where nothing else comes in and there is room to pass.
fn takes_a_rail(land: &Land, point: Point) -> bool {
    let is_a_street = |it: Point| land.claim(it) == Claim::Way(Surface::Street);
    let is_an_edge = |side: Direction| {
        land.way(point.step(side, -1)).is_none() && (1..=2).all(|out| is_a_street(point.step(side, out)))
    };
    let is_spare = match land.claim(point) {
        Claim::Free | Claim::Apron => true,
        Claim::Way(Surface::Street) => {
            Direction::HORIZONTAL.into_iter().any(is_an_edge)
                && point.neighbours().into_iter().all(|it| is_a_street(it) || land.way(it).is_none())
                && land.lanes.get(&point).is_none_or(|lane| *lane == Lane::Pavement)
        }
        _ => false,
    };
    is_spare && land.has_room(point, 2)
}

/// Straight on first. A ramp cannot bend, nor rise at both ends.
fn onwards(land: &Land, rail: Rail) -> Vec<Rail> {
    let mut rails = Vec::new();
    for heading in [0, 1, 3].map(|turns| rail.heading.turned(turns)) {
        let point = rail.point.step(heading, 1);
        if !takes_a_rail(land, point) {
            continue;
        }
        let is_straight = heading == rail.heading;
        let rise = land.ground[point] - land.ground[rail.point];
        let is_possible = match rise {
            1 => is_straight && !rail.descends,
            -1 | 0 => is_straight || !rail.descends,
            _ => false,
        };
        if is_possible {
            rails.push(Rail { point, heading, descends: rise < 0 });
        }
    }
    rails
}

fn lay(land: &mut Land, line: &[Point]) {
    let beds: Vec<Pos> = line.iter().map(|point| point.at(land.ground[*point])).collect();
    for (index, &bed) in beds.iter().enumerate() {
        let point = Point::of(bed);
        let joined: Vec<Pos> =
            [index.wrapping_sub(1), index + 1].iter().filter_map(|it| beds.get(*it).copied()).collect();
        land.level(point, bed.y, land.civic(point)[Role::Stone].at(bed));
        land.set(bed.up(1), &BlockState::named("rail").with("shape", &shape(bed, &joined)));
    }
    land.occupy(line.iter().copied());

    if let Some(level) = beds.windows(3).rev().find(|three| three.iter().all(|bed| bed.y == three[0].y)) {
        land.built.add_entity(creature("minecraft:minecart", &Compound::new(), level[1].up(1)));
    }
}

/// That of a rail which is `joined` to one or two others.
fn shape(bed: Pos, joined: &[Pos]) -> String {
    let side_of = |other: &Pos| Point::of(bed).towards(Point::of(*other));
    if let Some(higher) = joined.iter().find(|other| other.y > bed.y) {
        return format!("ascending_{}", side_of(higher).name());
    }
    let sides: Vec<Direction> = joined.iter().map(side_of).collect();
    let on_axis = |axis: &str| sides.iter().find(|side| side.axis() == axis);
    match (on_axis("z"), on_axis("x")) {
        (Some(first), Some(second)) => format!("{}_{}", first.name(), second.name()),
        (Some(_), None) => "north_south".to_owned(),
        _ => "east_west".to_owned(),
    }
}
