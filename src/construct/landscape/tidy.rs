//! The last pass: retaining walls, and nothing that would drop, fall, spill, hang in the air or be dark.

use rustc_hash::FxHashMap;

use super::Woods;
use crate::catalogue::Role;
use crate::construct::land::Land;
use crate::game::{Body, falls, holds, holds_water, support};
use crate::site::{Cover, Point};
use crate::voxel::{BlockState, Direction, Pos};

pub(in crate::construct) fn tidy(land: &mut Land, woods: &mut Woods) {
    retain_cuts(land);
    woods.fell_the_damaged(land);
    dam_water(land);
    secure(land);
    if super::debris::clear(land) {
        secure(land);
    }
    super::pockets::light(land);
    super::terraces::light(land);
}

fn stone(land: &Land, pos: Pos) -> BlockState {
    land.civic(Point::of(pos))[Role::Stone].at(pos).clone()
}

/// Faces the earth with stone wherever a cut has laid two or more blocks of it bare.
fn retain_cuts(land: &mut Land) {
    let area = land.site.area();
    let cuts: Vec<Point> = area.points().filter(|point| land.ground[*point] < land.column(*point).ground).collect();
    for (cut, bank) in cuts.into_iter().flat_map(|cut| cut.neighbours().map(|bank| (cut, bank))) {
        let Some(&top) = land.ground.get(bank) else { continue };
        for pos in (land.ground[cut] + 1..top).map(|y| bank.at(y)) {
            if !land.is_changed(pos) && land.site.cover(pos) == Cover::Ground {
                land.set(pos, &stone(land, pos));
            }
        }
    }
}

fn changed_cells(land: &Land, wanted: impl Fn(&BlockState) -> bool) -> Vec<Pos> {
    let is_wanted: Vec<bool> = land.built.palette().iter().map(wanted).collect();
    land.built.gather(&is_wanted, |pos, found| found.push(pos))
}

/// Each changed cell that is `wanted` with each unchanged block on one of its `sides` that `matters`.
fn contacts(
    land: &Land,
    wanted: impl Fn(&BlockState) -> bool,
    sides: &[Direction],
    matters: impl Fn(&BlockState) -> bool,
) -> Vec<(Pos, Pos)> {
    let old = land.site.blocks.whole_window();
    let matters: Vec<bool> = land.site.blocks.palette().iter().map(matters).collect();
    if !matters.contains(&true) {
        return Vec::new();
    }
    let is_wanted: Vec<bool> = land.built.palette().iter().map(wanted).collect();
    land.built.gather(&is_wanted, |pos, found| {
        for other in sides.iter().map(|side| pos.step(*side)) {
            if matters[old.id_at(other).index()] && !land.is_changed(other) {
                found.push((pos, other));
            }
        }
    })
}

/// Dams any water that the works have poured or opened up.
fn dam_water(land: &mut Land) {
    let is_fluid = |state: &BlockState| holds_water(state) || state.short_name() == "lava";
    let lets_in = |state: &BlockState| !is_fluid(state) && Body::of(state).boxes.is_empty();
    let flows = [Direction::North, Direction::East, Direction::South, Direction::West, Direction::Down];

    let mut leaks = Vec::new();
    for pos in changed_cells(land, is_fluid) {
        for outlet in flows.map(|side| pos.step(side)) {
            if !land.site.bounds.contains(outlet) || !lets_in(land.get(outlet)) {
                continue;
            }
            // Water that closed over a root gives way itself, where its outlet may not be built in.
            let takes_a_dam = land.may_change(outlet) && land.way(Point::of(outlet)).is_none_or(|y| outlet.y <= y);
            leaks.push(if takes_a_dam { outlet } else { pos });
        }
    }
    for (pos, spring) in contacts(land, lets_in, &flows.map(Direction::opposite), is_fluid) {
        // A spring is stopped at its source, so that no dam stands in a way or a room.
        leaks.push(if land.may_change(spring) { spring } else { pos });
    }

    for leak in leaks {
        let is_felled = land.site.cover(leak) != Cover::Ground
            && land.site.blocks.get(leak).is_some_and(|it| it.name().contains("mangrove"));
        let dam = if is_felled { BlockState::named("mud") } else { stone(land, leak) };
        land.replace(leak, &dam);
    }
}

/// Props up loose blocks over hollows, and takes away plants and ornaments that have lost what held them.
fn secure(land: &mut Land) {
    let mut suspects = changed_cells(land, |state| support(state).is_some() || falls(state));
    let is_fragile = |it: &BlockState| support(it).is_some() || falls(it) || it.short_name() == "vine";
    suspects.extend(contacts(land, |_| true, &Direction::ALL, is_fragile).into_iter().map(|(_, old)| old));

    // The game's rules are slow to look up, and the same few states come again and again.
    let mut needs = FxHashMap::default();
    let mut verdicts = FxHashMap::default();
    while let Some(pos) = suspects.pop() {
        let state = land.get(pos).clone();
        let (is_loose, base) = *needs.entry(state.clone()).or_insert_with_key(|it| (falls(it), support(it)));
        if is_loose {
            let below = pos.up(-1);
            if land.site.bounds.contains(below) && Body::of(land.get(below)).boxes.is_empty() {
                land.set(pos, &stone(land, pos));
                // What grew on the sand cannot grow on the stone.
                if land.site.bounds.contains(pos.up(1)) {
                    suspects.push(pos.up(1));
                }
            }
            continue;
        }

        let is_held = match base {
            Some(side) if land.site.bounds.contains(pos.step(side)) => {
                let pair = (land.get(pos.step(side)).clone(), state.clone());
                let is_held = *verdicts.entry(pair).or_insert_with_key(|(base, state)| holds(base, state));
                // The lower half of a tall plant goes with the upper.
                is_held && (!state.has("half", "lower") || land.get(pos.up(1)).name() == state.name())
            }
            None if state.short_name() == "vine" => clings(land, pos, &state),
            _ => true,
        };
        if !is_held && land.site.cover(pos) != Cover::Built {
            land.replace(pos, &BlockState::named(if holds_water(&state) { "water" } else { "air" }));
            suspects.extend(pos.beside().filter(|next| may_depend_on(land, *next, pos)));
        }
    }
}

fn may_depend_on(land: &Land, pos: Pos, removed: Pos) -> bool {
    if !land.site.bounds.contains(pos) {
        return false;
    }
    let state = land.get(pos);
    support(state).is_some_and(|side| pos.step(side) == removed)
        || state.short_name() == "vine"
        || state.has("half", "lower")
}

fn clings(land: &Land, pos: Pos, vine: &BlockState) -> bool {
    let is_on =
        |side: &Direction| vine.has(side.name(), "true") && !Body::of(land.get(pos.step(*side))).boxes.is_empty();
    land.get(pos.up(1)).short_name() == "vine" || Direction::ALL.iter().any(is_on)
}
