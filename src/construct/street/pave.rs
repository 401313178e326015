//! The surface of every way, and a half step wherever it rises.

use super::{deck, kerbs};
use crate::base::seed;
use crate::catalogue::{Material, Role, Shape};
use crate::construct::land::{Land, Lane};
use crate::plan::{Claim, Plan, Purpose, Surface};
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos};

/// Streets are paved this far from the centre for each root of the number of lots, and are earth beyond.
const PAVED_REACH: f32 = 4.2;
/// The width of the band in which the two are mixed.
const PAVING_FADE: f32 = 10.0;
/// Walkers, and a jump from a step.
const HEADROOM: i32 = 4;

pub(in crate::construct) fn pave(land: &mut Land) {
    let plan = land.plan;
    let reaches = paved_reaches(plan);
    let is_within = |point: Point, margin: f32| {
        plan.places().iter().zip(&reaches).any(|(place, reach)| place.centre.distance(point) + margin < *reach)
    };
    let is_near_paving = |point: Point| plan.spots[point].ring > 0 || is_within(point, 0.0);
    let is_paved = |point: Point| {
        let whim = PAVING_FADE * seed::fraction(plan.seed, &point.key());
        (plan.spots[point].ring > 0 && whim < 0.9 * PAVING_FADE) || is_within(point, whim)
    };

    kerbs::divide(land);
    let bridges = deck::stone_bridges(plan);
    for point in land.site.area().points() {
        let (Claim::Way(surface), y) = (plan.spots[point].claim, plan.spots[point].y) else { continue };
        let palette = land.civic(point);
        let lane = land.lanes.get(&point).copied();
        let (top, steps) = match surface {
            _ if land.column(point).is_wet() => {
                let is_stone = deck::span(land, point.at(y), surface, bridges.get(&point).copied());
                (None, if is_stone { Role::Masonry } else { Role::Wood })
            }
            _ if lane == Some(Lane::Carriageway) => (Some(Role::Road), Role::Road),
            _ if lane == Some(Lane::Marking) => (Some(Role::Marking), Role::Marking),
            // A door stands a little above trodden earth, so its step is firm.
            Surface::Doorstep => (Some(Role::Stone), Role::Stone),
            Surface::Paving | Surface::Pier => (Some(Role::Paving), Role::Masonry),
            Surface::Street if lane.is_some() || is_paved(point) => (Some(Role::Paving), Role::Stone),
            // A flight is all of one stone, even where the paving fades.
            Surface::Street if is_near_paving(point) => (Some(Role::Street), Role::Stone),
            Surface::Street => (Some(Role::Street), Role::Steps),
            Surface::Path => (Some(Role::Path), Role::Steps),
        };

        let mut step = if surface == Surface::Doorstep { None } else { street_step(land, point, y, &palette[steps]) };
        match top {
            Some(role @ (Role::Road | Role::Marking)) => {
                land.level(point, y, &kerbs::lowered(step.take().as_ref(), &palette[role]));
            }
            // Trodden earth would turn back to dirt under a step.
            Some(_) if step.is_some() => land.level(point, y, palette[steps].block()),
            Some(role) => land.level(point, y, palette[role].at(point.at(y))),
            None => {}
        }
        for up in 1..=HEADROOM {
            land.clear(point.at(y + up));
        }
        if let Some(step) = step {
            land.set(point.at(y + 1), &step);
            if let (Surface::Street, Some(up)) = (surface, step.facing()) {
                retain_flight(land, point.at(y + 1), up);
            }
        }
    }
}

/// Walls up the free ground on each side of a `stair`, at least to its own height.
fn retain_flight(land: &mut Land, stair: Pos, up: Direction) {
    const TALLEST: i32 = 3;
    for bank in [1, 3].map(|turns| Point::of(stair.step(up.turned(turns)))) {
        if !land.is_vacant(bank, TALLEST) || (land.ground[bank] - stair.y).abs() >= TALLEST {
            continue;
        }
        let (foot, top) = (land.ground[bank].min(stair.y - 1), land.ground[bank].max(stair.y));
        land.clear_above(bank, top);
        land.fill(bank, foot, top, &land.civic(bank)[Role::Stone]);
        land.ground[bank] = top;
    }
}

/// How far the paving goes from the centre of each place. A hamlet has none.
fn paved_reaches(plan: &Plan) -> Vec<f32> {
    let mut lots = vec![0.0f32; plan.places().len()];
    for lot in plan.lots() {
        let district = &plan.districts()[lot.district];
        if district.purpose != Purpose::Hamlet {
            lots[district.place] += 1.0;
        }
    }
    lots.into_iter().map(|lots| PAVED_REACH * lots.sqrt()).collect()
}

fn street_step(land: &Land, point: Point, y: i32, material: &Material) -> Option<BlockState> {
    let step = step(point, &|it| land.way(it), material)?;

    // Under a porch there is no room to jump onto the side of a stair.
    let is_doorstep = |it: Point| land.claim(it) == Claim::Way(Surface::Doorstep) && land.way(it) == Some(y);
    if let Some(up) = step.facing()
        && (is_doorstep(point.step(up.turned(1), 1)) || is_doorstep(point.step(up.turned(3), 1)))
    {
        return Some(material.shaped(Shape::Slab).clone());
    }
    Some(step)
}

/// What stands on a walked column that has a neighbour one higher: stairs in a flight, and else a slab.
pub(in crate::construct) fn step(
    point: Point,
    height: &dyn Fn(Point) -> Option<i32>,
    material: &Material,
) -> Option<BlockState> {
    let y = height(point)?;
    let rise = |side: Direction| height(point.step(side, 1)).map(|other| other - y);
    let climbs = || Direction::HORIZONTAL.into_iter().filter(|side| rise(*side) == Some(1));
    let first = climbs().next()?;

    // Stairs belong in a flight, or at the dead end of a way.
    let is_steep = |up: &Direction| rise(up.opposite()) == Some(-1) || height(point.step(*up, 2)) == Some(y + 2);
    let mut stairs = climbs().find(is_steep);
    if stairs.is_none() && rise(first.opposite()).is_none() {
        stairs = Some(first);
    }

    // The side of a stair is too high to step onto from below.
    match stairs {
        Some(up) if rise(up.turned(1)) != Some(-1) && rise(up.turned(3)) != Some(-1) => Some(material.stairs(up)),
        _ => Some(material.shaped(Shape::Slab).clone()),
    }
}
