//! The last pass: whole trees, retaining walls, and nothing that would drop, fall or spill.

use super::land::{Claim, Land};
use super::palette::Material;
use crate::game::{Body, falls, holds, holds_water, support};
use crate::grid::flood;
use crate::site::{Cover, Point};
use crate::voxel::{BlockId, BlockState, Direction, Pos};

/// Returns the number of trees felled.
pub(super) fn tidy(land: &mut Land, stone: &Material) -> usize {
    let is_cut = |point: &Point| land.ground(*point) < land.site.columns[*point].ground;
    let cuts: Vec<Point> = land.site.area().points().filter(is_cut).collect();
    retain_cuts(land, &cuts, stone);
    dam_water(land, stone);
    let felled = fell_trees(land);
    clear_crumbs(land, &cuts);
    secure(land, stone);
    felled
}

/// Removes, whole, each tree that the works have touched. Returns how many.
fn fell_trees(land: &mut Land) -> usize {
    let is_touched = |pos: &Pos| {
        let changed = |pos: Pos| land.built.id_at(pos) != BlockId::UNSET;
        changed(*pos)
            || (land.site.cover(*pos) == Cover::Trunk
                && (changed(pos.up(-1))
                    || Direction::HORIZONTAL.iter().any(|side| land.claim(Point::of(pos.step(*side))) == Claim::Apron)))
    };
    // A cactus breaks when anything stands beside it.
    let is_crowded = |pos: &Pos| {
        land.get(*pos).short_name() == "cactus"
            && Direction::HORIZONTAL.iter().any(|side| land.built.get(pos.step(*side)).is_some_and(|it| !it.is_air()))
    };
    let doomed: Vec<_> = land
        .site
        .trees
        .iter()
        .filter(|tree| !tree.protected && tree.blocks.iter().any(|pos| is_touched(pos) || is_crowded(pos)))
        .collect();
    let air = BlockState::air();
    for pos in doomed.iter().flat_map(|tree| &tree.blocks) {
        if land.built.id_at(*pos) == BlockId::UNSET {
            land.built.set(*pos, &air);
        }
    }
    doomed.len()
}

/// Faces the earth with stone wherever a cut has laid two or more blocks of it bare.
fn retain_cuts(land: &mut Land, cuts: &[Point], stone: &Material) {
    for (cut, bank) in cuts.iter().flat_map(|&cut| cut.neighbours().map(|bank| (cut, bank))) {
        if land.claim(bank) != Claim::Solid {
            for pos in (land.ground(cut) + 1..land.ground(bank)).map(|y| bank.at(y)) {
                if land.built.id_at(pos) == BlockId::UNSET && land.site.cover(pos) == Cover::Ground {
                    land.set(pos, stone.at(pos));
                }
            }
        }
    }
}

/// Removes what is left of an overhang when a cut has taken away the part that held it.
fn clear_crumbs(land: &mut Land, cuts: &[Point]) {
    const LARGEST_CRUMB: usize = 60;
    let banks = cuts
        .iter()
        .flat_map(|cut| cut.around(1).clipped(land.site.area()).points())
        .map(|bank| bank.at(land.ground(bank)));
    for start in banks
        .filter(|top| (1..=3).any(|down| land.get(top.up(-down)).is_air() && top.y - down >= land.site.bounds.min.y))
        .collect::<Vec<_>>()
    {
        let piece = flood(start, |pos, piece| {
            for other in pos.touching() {
                if piece.len() <= LARGEST_CRUMB && !land.get(other).is_air() && !piece.contains(&other) {
                    piece.push(other);
                }
            }
        });
        if piece.len() <= LARGEST_CRUMB {
            piece.into_iter().for_each(|pos| land.clear(pos));
        }
    }
}

fn changed_cells(land: &Land, wanted: impl Fn(&BlockState) -> bool) -> Vec<Pos> {
    let is_wanted: Vec<bool> = land.built.palette().iter().map(wanted).collect();
    land.built.cells_where(|id| id != BlockId::UNSET && is_wanted[id.index()]).map(|(pos, _)| pos).collect()
}

/// Dams any water that the works have poured or opened up.
fn dam_water(land: &mut Land, stone: &Material) {
    let is_fluid = |state: &BlockState| holds_water(state) || state.short_name() == "lava";
    let lets_in = |state: &BlockState| !is_fluid(state) && Body::of(state).boxes.is_empty();
    let flows = [Direction::North, Direction::East, Direction::South, Direction::West, Direction::Down];
    let poured = changed_cells(land, is_fluid).into_iter().flat_map(|pos| flows.map(|side| pos.step(side)));
    let mut leaks: Vec<Pos> = poured.filter(|pos| lets_in(land.get(*pos))).collect();
    let is_wet: Vec<bool> = land.site.blocks.palette().iter().map(is_fluid).collect();
    let is_old_fluid =
        |pos: Pos| is_wet[land.site.blocks.id_at(pos).index()] && land.built.id_at(pos) == BlockId::UNSET;
    let dug =
        changed_cells(land, lets_in).into_iter().filter(|pos| pos.y <= land.site.columns[Point::of(*pos)].surface);
    leaks.extend(dug.filter(|pos| flows.iter().any(|side| is_old_fluid(pos.step(side.opposite())))));
    for leak in leaks {
        // A weir goes down to the bed of the pool below.
        let mut pos = leak;
        while pos.y > leak.y - 8 && land.may_change(pos) && Body::of(land.get(pos)).boxes.is_empty() {
            land.set(pos, stone.at(pos));
            pos.y -= 1;
        }
    }
}

/// Props up loose blocks over hollows, and takes away ornaments that have lost what held them.
fn secure(land: &mut Land, stone: &Material) {
    for pos in changed_cells(land, falls) {
        if Body::of(land.get(pos.up(-1))).boxes.is_empty() {
            land.set(pos.up(-1), stone.block());
        }
    }
    // Only plants of the site can have lost their footing, and only at the surface.
    let surface = land.site.area().points().map(|point| point.at(land.site.columns[point].surface + 1));
    let undermined =
        surface.filter(|pos| land.site.cover(*pos) == Cover::Plant && land.built.id_at(pos.up(-1)) != BlockId::UNSET);
    let mut suspects: Vec<Pos> = undermined.collect();
    suspects.extend(changed_cells(land, |state| support(state).is_some()));
    let mut verdicts = rustc_hash::FxHashMap::default();
    while let Some(pos) = suspects.pop() {
        let state = land.get(pos).clone();
        let Some(side) = support(&state) else { continue };
        let base = land.get(pos.step(side)).clone();
        if !*verdicts.entry((base, state)).or_insert_with_key(|(base, state)| holds(base, state)) {
            land.clear(pos);
            suspects.extend(land.may_change(pos).then_some(pos.up(1)));
        }
    }
}
