//! What the game would change as soon as a block is updated, and what hangs in the air.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Fault;
use super::scene::Scene;
use crate::game::{falls, holds, support};
use crate::grid::flood;
use crate::site::{Cover, Field, Point, Rect};
use crate::voxel::{Direction, Pos};

pub(super) fn check(scene: &Scene) -> Vec<(Fault, Pos)> {
    let mut faults = halves(scene);
    let checks = [
        (Fault::Floating, floating(scene)),
        (Fault::WouldDrop, unsupported(scene)),
        (Fault::WouldFall, falling(scene)),
        (Fault::WouldDecay, decaying(scene)),
        (Fault::WouldSpill, spilling(scene)),
    ];
    faults.extend(checks.into_iter().flat_map(|(fault, places)| places.into_iter().map(move |pos| (fault, pos))));
    faults
}

/// Blocks hold each other by a face, an edge or a corner, as the courses of a roof do.
fn floating(scene: &Scene) -> Vec<Pos> {
    let (area, heights) = (Rect::of(scene.bounds), scene.bounds.min.y..=scene.bounds.max.y);
    let is_filled = |pos: Pos| scene.at(pos).cover != Cover::Air;
    let Some(bottom) = heights.clone().find(|y| area.points().any(|point| is_filled(point.at(*y)))) else {
        return Vec::new();
    };
    let grounded = Field::from_fn(area, |point| (bottom..).find(|y| !is_filled(point.at(*y))).unwrap_or(bottom));
    let mut seen = vec![false; scene.len()];
    let mut floating = Vec::new();
    for start in area.points().flat_map(|point| (grounded[point]..=*heights.end()).map(move |y| point.at(y))) {
        if !is_filled(start) || std::mem::replace(&mut seen[scene.index(start)], true) {
            continue;
        }
        let mut stands = false;
        let piece = flood(start, |pos, piece| {
            // A crown at the edge may belong to a tree outside.
            stands |= area.on_edge(Point::of(pos)) && matches!(scene.at(pos).cover, Cover::Leaves | Cover::Plant);
            for other in pos.touching().filter(|other| is_filled(*other)) {
                if other.y < grounded[Point::of(other)] {
                    stands = true;
                } else if !std::mem::replace(&mut seen[scene.index(other)], true) {
                    piece.push(other);
                }
            }
        });
        if !stands {
            floating.extend(piece);
        }
    }
    floating
}

fn unsupported(scene: &Scene) -> Vec<Pos> {
    let mut verdicts = FxHashMap::default();
    let sides: Vec<Option<Direction>> = scene.blocks.iter().map(|block| support(&block.state)).collect();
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
    let mut places = scene.find(|block| falls(&block.state));
    places.retain(|pos| {
        pos.y > scene.bounds.min.y
            && scene.at(pos.up(-1)).body.boxes.is_empty()
            && scene.at(pos.up(-1)).cover != Cover::Built
    });
    places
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
        (!matches).then_some((fault, pos))
    };
    let places = scene.find(|block| block.state.name().ends_with("_door") || block.state.name().ends_with("_bed"));
    places.into_iter().filter_map(lacks_half).collect()
}

fn decaying(scene: &Scene) -> Vec<Pos> {
    const REACH: u8 = 6;
    let is_leaves: Vec<bool> = scene.blocks.iter().map(|block| block.state.name().ends_with("_leaves")).collect();
    let is_log: Vec<bool> = scene
        .blocks
        .iter()
        .map(|block| ["_log", "_wood", "_hyphae"].iter().any(|end| block.state.name().ends_with(end)))
        .collect();
    let mut leaves = scene.find(|block| block.state.name().ends_with("_leaves"));
    // Beyond the sides there may be a log.
    let is_fed = |pos: Pos| {
        Direction::ALL
            .iter()
            .map(|side| pos.step(*side))
            .any(|it| is_log[scene.id(it)] || !Rect::of(scene.bounds).contains(Point::of(it)))
    };
    let mut queue: VecDeque<(Pos, u8)> = leaves.iter().filter(|pos| is_fed(**pos)).map(|pos| (*pos, 1)).collect();
    let mut fed: FxHashSet<Pos> = queue.iter().map(|(pos, _)| *pos).collect();
    while let Some((pos, distance)) = queue.pop_front().filter(|(_, distance)| *distance < REACH) {
        let onward = Direction::ALL
            .map(|side| pos.step(side))
            .into_iter()
            .filter(|next| is_leaves[scene.id(*next)] && fed.insert(*next));
        queue.extend(onward.map(|next| (next, distance + 1)));
    }
    leaves.retain(|pos| !fed.contains(pos) && !scene.at(*pos).state.has("persistent", "true"));
    leaves
}

fn spilling(scene: &Scene) -> Vec<Pos> {
    let is_fluid = |pos: Pos| scene.at(pos).is_wet || scene.at(pos).cover == Cover::Lava;
    let mut sources = scene.find(|block| {
        (block.is_wet || block.cover == Cover::Lava) && block.state.property("level").is_none_or(|level| level == "0")
    });
    sources.retain(|&pos| {
        Direction::ALL
            .into_iter()
            .filter(|side| *side != Direction::Up && !scene.at(pos).covers[*side as usize])
            .map(|side| pos.step(side))
            .any(|next| {
                let gives_way = || {
                    scene.at(next).body.boxes.is_empty()
                        && scene.at(next).cover != Cover::Trunk
                        && !scene.at(next).state.name().ends_with("sign")
                };
                scene.bounds.contains(next) && !is_fluid(next) && gives_way()
            })
    });
    sources
}
