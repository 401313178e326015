//! Props along the way that a livelihood's goods take, from its great work through each link to the centre.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::catalogue::{Livelihood, Prop};
use crate::construct::land::Land;
use crate::game::Turn;
use crate::plan::{Claim, Plan, Surface};
use crate::site::Point;
use crate::voxel::Direction;

const SPACING: usize = 13;

/// A place's livelihood, with the doorsteps of those of its works and links that were built, in order.
pub(super) fn chains(plan: &Plan) -> Vec<(&Livelihood, Vec<Point>)> {
    let mut chains = Vec::new();
    for (index, place) in plan.places().iter().enumerate() {
        let Some(livelihood) = place.lives_by.as_ref().and_then(|name| plan.catalogue.livelihood(name)) else {
            continue;
        };
        let mut doorsteps = Vec::new();
        for kind in livelihood.works.iter().chain(&livelihood.chain).filter_map(|name| plan.catalogue.built_as(name)) {
            let mut own = plan.lots().iter().filter(|lot| plan.districts()[lot.district].place == index);
            doorsteps.extend(own.find(|lot| lot.kind() == kind.name).map(|lot| lot.doorstep));
        }
        doorsteps.push(place.centre);
        chains.push((livelihood, doorsteps));
    }
    chains
}

pub(in crate::construct) fn mark_trails(land: &mut Land) {
    let plan = land.plan;
    for (livelihood, stops) in chains(plan) {
        let mut props = livelihood.trail.iter().map(|name| plan.catalogue.prop(name)).cycle();
        let mut standing: Vec<Point> = Vec::new();
        let walk: Vec<Point> = stops.windows(2).flat_map(|leg| shortest_walk(land, leg[0], leg[1])).collect();
        for stretch in walk.chunks(SPACING) {
            let Some(prop) = props.next() else { break };
            let is_apart = |way: &&Point| standing.iter().all(|other| other.distance(**way) > SPACING as f32 / 2.0);
            let found = stretch.iter().filter(is_apart).find(|way| stand_beside(land, prop, **way)).copied();
            land.tries.note(prop, found.is_some());
            standing.extend(found);
        }
    }
}

/// Facing the way, on free ground that is about level with it, and clear of any door.
pub(super) fn stand_beside(land: &mut Land, prop: &Prop, way: Point) -> bool {
    let Some(height) = land.way(way) else { return false };
    for (side, gap) in (0..=2).flat_map(|gap| Direction::HORIZONTAL.map(|side| (side, gap))) {
        let turn = Turn::quarters(side as u8);
        let corner = way.step(side, prop.size.z + gap).step(side.turned(3), prop.size.x / 2);
        let footprint = prop.footprint(corner, turn);
        if let Some(y) = land.level_and_vacant(footprint, prop.size.y)
            && (y - height).abs() <= 1
            && !footprint.grown(1).points().any(|it| land.is_occupied(it))
            && !footprint.grown(2).points().any(|it| land.claim(it) == Claim::Way(Surface::Doorstep))
        {
            land.stand(prop, corner.at(y + 1), turn, land.civic(way));
            return true;
        }
    }
    false
}

/// The columns of way from one to the other. None if they are not joined.
fn shortest_walk(land: &Land, from: Point, to: Point) -> Vec<Point> {
    let mut onwards = FxHashMap::from_iter([(to, to)]);
    let mut waiting = VecDeque::from([to]);
    while let Some(point) = waiting.pop_front() {
        if point == from {
            return std::iter::successors(Some(from), |it| if *it == to { None } else { Some(onwards[it]) }).collect();
        }
        for next in point.neighbours() {
            if land.way(next).is_some() && !onwards.contains_key(&next) {
                onwards.insert(next, point);
                waiting.push_back(next);
            }
        }
    }
    Vec::new()
}
