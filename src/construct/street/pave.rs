//! The surface of every way, and a half step wherever it rises.

use super::deck;
use crate::base::seed;
use crate::catalogue::{Material, Role, Shape};
use crate::construct::land::Land;
use crate::plan::{Claim, Purpose, Surface};
use crate::site::Point;
use crate::voxel::{BlockState, Direction};

/// Streets are paved this far from the centre for each root of the number of lots, and are earth beyond.
const PAVED_REACH: f32 = 4.2;
/// The width of the band in which the two are mixed.
const PAVING_FADE: f32 = 10.0;
/// Walkers, and a jump from a step.
const HEADROOM: i32 = 4;

pub(in crate::construct) fn pave(land: &mut Land) {
    let plan = land.plan;
    let mut lots = vec![0.0f32; plan.places.len()];
    for lot in &plan.lots {
        lots[plan.districts[lot.district].place] += f32::from(plan.districts[lot.district].purpose != Purpose::Hamlet);
    }
    let is_paved = |point: Point| {
        let whim = PAVING_FADE * seed::fraction(plan.seed, &point.key());
        plan.spots[point].ring > 0 && whim < 0.9 * PAVING_FADE
            || plan
                .places
                .iter()
                .zip(&lots)
                .any(|(place, lots)| place.centre.distance(point) + whim < PAVED_REACH * lots.sqrt())
    };
    let bridges = deck::stone_bridges(plan);
    for point in land.site.area().points() {
        let (Claim::Way(surface), y) = (plan.spots[point].claim, plan.spots[point].y) else { continue };
        let palette = land.civic(point);
        let (top, steps) = match surface {
            _ if land.column(point).is_wet() => {
                let is_stone = deck::span(land, point.at(y), surface, bridges.get(&point).copied());
                (None, if is_stone { Role::Masonry } else { Role::Wood })
            }
            // A door stands a little above trodden earth, so its step is firm.
            Surface::Doorstep => (Some(Role::Stone), Role::Stone),
            Surface::Paving | Surface::Pier => (Some(Role::Paving), Role::Masonry),
            Surface::Street if is_paved(point) => (Some(Role::Paving), Role::Stone),
            Surface::Street => (Some(Role::Street), Role::Steps),
            Surface::Path => (Some(Role::Path), Role::Steps),
        };
        let step = step(point, &|it| land.way(it), &palette[steps]).filter(|_| surface != Surface::Doorstep);
        // Under a porch there is no room to jump onto the side of a stair.
        let is_from_a_door = |side: Direction| {
            land.claim(point.step(side, 1)) == Claim::Way(Surface::Doorstep) && land.way(point.step(side, 1)) == Some(y)
        };
        let bars_a_door = |up: Direction| [1, 3].into_iter().any(|quarters| is_from_a_door(up.turned(quarters)));
        let step = step.map(|it| {
            if it.facing().is_some_and(bars_a_door) { palette[steps].shaped(Shape::Slab).clone() } else { it }
        });
        if let Some(role) = top {
            // Trodden earth would turn back to dirt under a step.
            land.level(point, y, if step.is_some() { palette[steps].block() } else { palette[role].at(point.at(y)) });
        }
        for up in 1..=HEADROOM {
            land.clear(point.at(y + up));
        }
        if let Some(step) = step {
            land.set(point.at(y + 1), &step);
        }
    }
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
    // The side of a stair is too high to step onto from below.
    let is_open = |up: &Direction| [1, 3].into_iter().all(|quarters| rise(up.turned(quarters)) != Some(-1));
    let is_steep = |up: &Direction| rise(up.opposite()) == Some(-1) || height(point.step(*up, 2)) == Some(y + 2);
    Some(match climbs().find(is_steep).or(Some(first).filter(|up| rise(up.opposite()).is_none())).filter(is_open) {
        Some(up) => material.stairs(up),
        None => material.shaped(Shape::Slab).clone(),
    })
}
