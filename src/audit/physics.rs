//! What the game would change as soon as a block is updated.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::scene::{Block, Scene};
use super::{Fault, IsAsked};
use crate::game::{falls, holds, support};
use crate::site::{Cover, Point};
use crate::voxel::{Direction, Marks, Pos};

pub(super) fn check(scene: &Scene, is_asked: IsAsked) -> Vec<(Fault, Pos)> {
    type Find = fn(&Scene) -> Vec<Pos>;
    let mut faults = if is_asked(Fault::HalfDoor) || is_asked(Fault::HalfBed) { halves(scene) } else { Vec::new() };
    let checks: [(Fault, Find); 5] = [
        (Fault::WouldDecay, decaying),
        (Fault::Floating, super::floating::find),
        (Fault::WouldDrop, unsupported),
        (Fault::WouldFall, falling),
        (Fault::WouldSpill, spilling),
    ];
    for (fault, find) in checks.into_iter().filter(|(fault, _)| is_asked(*fault)) {
        faults.extend(find(scene).into_iter().map(|pos| (fault, pos)));
    }
    faults
}

fn unsupported(scene: &Scene) -> Vec<Pos> {
    let mut verdicts = FxHashMap::default();
    let sides = scene.table(|block| support(&block.state));
    // The upper half of a door is the business of `halves`.
    let mut places = scene.find(|block| {
        support(&block.state).is_some() && !(block.state.name().ends_with("_door") && block.state.has("half", "upper"))
    });
    places.retain(|&pos| {
        let base = sides[scene.id(pos)].map_or(pos, |side| pos.step(side));
        let verdict = verdicts.entry((scene.id(base), scene.id(pos)));
        scene.bounds.contains(base) && !*verdict.or_insert_with(|| holds(&scene.at(base).state, &scene.at(pos).state))
    });
    places
}

fn falling(scene: &Scene) -> Vec<Pos> {
    let is_over_a_gap = |pos: Pos| {
        let below = scene.at(pos.up(-1));
        pos.y > scene.bounds.min.y && below.body.boxes.is_empty() && below.cover != Cover::Built
    };
    scene.find_where(|block| falls(&block.state), is_over_a_gap)
}

fn halves(scene: &Scene) -> Vec<(Fault, Pos)> {
    let lacks_half = |pos: Pos| {
        let state = &scene.at(pos).state;
        let (fault, key, side, value) = match (state.property("half"), state.property("part")) {
            (Some("upper"), _) => (Fault::HalfDoor, "half", Direction::Down, "lower"),
            (Some(_), _) => (Fault::HalfDoor, "half", Direction::Up, "upper"),
            (_, Some("head")) => (Fault::HalfBed, "part", state.facing()?.opposite(), "foot"),
            _ => (Fault::HalfBed, "part", state.facing()?, "head"),
        };
        let other = &scene.at(pos.step(side)).state;
        let matches = other.name() == state.name()
            && other.has(key, value)
            && (key == "half" || other.facing() == state.facing());
        if matches { None } else { Some((fault, pos)) }
    };
    let places = scene.find(|block| block.state.name().ends_with("_door") || block.state.name().ends_with("_bed"));
    places.into_iter().filter_map(lacks_half).collect()
}

fn decaying(scene: &Scene) -> Vec<Pos> {
    /// The game's: leaves live this many steps from a log.
    const REACH: u8 = 6;
    let is_leaves = scene.table(|block| block.state.name().ends_with("_leaves"));
    let is_log = scene.table(|block| ["_log", "_wood", "_hyphae"].iter().any(|end| block.state.name().ends_with(end)));
    // Beyond the sides there may be a log.
    let is_by_a_log = |pos: Pos| {
        scene.area().on_edge(Point::of(pos)) || Direction::ALL.iter().any(|it| is_log[scene.id(pos.step(*it))])
    };
    let nearest = scene.find_where(|block| block.state.name().ends_with("_leaves"), is_by_a_log);

    // For each leaf, the steps that the sap has left.
    let mut sap = Marks::new(scene.bounds);
    let mut queue: VecDeque<(Pos, u8)> = VecDeque::new();
    for pos in nearest {
        sap.raise(pos, REACH);
        queue.push_back((pos, REACH));
    }
    while let Some((pos, steps)) = queue.pop_front().filter(|(_, steps)| *steps > 1) {
        for next in pos.beside() {
            if is_leaves[scene.id(next)] && sap.raise(next, steps - 1) {
                queue.push_back((next, steps - 1));
            }
        }
    }

    let may_decay = |block: &Block| block.state.name().ends_with("_leaves") && !block.state.has("persistent", "true");
    scene.find_where(may_decay, |pos| sap.get(pos) == Some(0))
}

fn spilling(scene: &Scene) -> Vec<Pos> {
    let is_fluid = |block: &Block| block.is_wet || block.cover == Cover::Lava;
    let gives_way = scene.table(|block| {
        let is_passable = block.body.boxes.is_empty() && block.cover != Cover::Trunk;
        is_passable && !is_fluid(block) && !block.state.name().ends_with("sign")
    });
    let is_source = |block: &Block| is_fluid(block) && block.state.property("level").is_none_or(|level| level == "0");
    scene.find_where(is_source, |pos| {
        let sides = Direction::ALL.into_iter().filter(|side| *side != Direction::Up);
        let mut outlets = sides.filter(|side| gives_way[scene.id(pos.step(*side))]);
        outlets.any(|side| !scene.at(pos).covers[side as usize] && scene.bounds.contains(pos.step(side)))
    })
}
