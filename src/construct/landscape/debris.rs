//! What the works have cut loose: pieces of rock or tree that no longer touch the ground or a building.

use crate::construct::land::Land;
use crate::plan::Claim;
use crate::site::{Cover, Point};
use crate::voxel::{BlockState, Bounds, Marks, Pos};

/// A piece that is larger than this is taken to be held somewhere.
const LARGEST_DEBRIS: usize = 2000;
/// At the site's edge, rock up to this size is a scrap, and anything larger an overhang that is held from outside.
const LARGEST_SCRAP: usize = 24;
/// How far below the ground the works can have loosened anything.
const REACH: i32 = 8;

/// Removes them. Returns whether there were any.
pub(super) fn clear(land: &mut Land) -> bool {
    let debris = find(land);
    for pos in &debris {
        land.replace(*pos, &BlockState::air());
    }
    !debris.is_empty()
}

fn find(land: &Land) -> Vec<Pos> {
    let now = land.snapshot();
    let is_air = now.table(BlockState::is_air);
    let is_filled = |pos: Pos| !is_air[now.index(pos)];
    const IN_HAND: u8 = 1;
    const JUDGED: u8 = 2;
    let Some(bounds) = land.built.bounds().into_iter().chain(land.site.blocks.bounds()).reduce(Bounds::union) else {
        return Vec::new();
    };
    let (mut marks, mut debris) = (Marks::new(bounds), Vec::new());
    for start in overhangs(land, &is_filled) {
        if !marks.raise(start, IN_HAND) {
            continue;
        }
        let (mut piece, mut open, mut is_held) = (vec![start], vec![start], false);
        while let Some(pos) = open.pop() {
            // A piece that was judged and is met again was not followed to its end, so it is held.
            is_held = is_anchored(land, pos)
                || piece.len() > LARGEST_DEBRIS
                || pos.touching().any(|it| marks.get(it) == Some(JUDGED));
            if is_held {
                break;
            }
            let first = piece.len();
            piece.extend(
                pos.touching()
                    .filter(|it| land.site.bounds.contains(*it) && is_filled(*it) && marks.raise(*it, IN_HAND)),
            );
            // Downwards first, since that is where the ground is.
            open.extend(piece[first..].iter().rev());
        }
        is_held = is_held || is_held_from_outside(land, &piece);
        // What hung there before, with none of the works touching it, is not ours to remove.
        if !is_held && piece.iter().any(|pos| pos.touching().any(|it| land.is_changed(it))) {
            debris.extend(&piece);
        }
        for pos in piece {
            marks.raise(pos, JUDGED);
        }
    }
    debris
}

/// The blocks near the works that have air beneath them. Every loose piece has one.
fn overhangs(land: &Land, is_filled: &(impl Fn(Pos) -> bool + Sync)) -> Vec<Pos> {
    let bounds = land.site.bounds;
    land.site.area().gather(|point, found| {
        let top = point.around(1).points().filter_map(|it| land.touched.get(it).copied()).fold(i32::MIN, i32::max);
        let heights = (land.ground[point] - REACH).max(bounds.min.y + 1)..(top + 1).min(bounds.max.y) + 1;
        let mut is_on_something = heights.is_empty() || is_filled(point.at(heights.start - 1));
        for pos in heights.map(|y| point.at(y)) {
            let is_block = is_filled(pos);
            if is_block && !is_on_something && !is_in_a_building(land, pos) {
                found.push(pos);
            }
            is_on_something = is_block;
        }
    })
}

fn is_in_a_building(land: &Land, pos: Pos) -> bool {
    land.claim(Point::of(pos)) == Claim::Lot && land.is_changed(pos)
}

fn is_held_from_outside(land: &Land, piece: &[Pos]) -> bool {
    let is_rock = |pos: &Pos| matches!(land.site.cover(*pos), Cover::Ground | Cover::Plant) && !land.is_changed(*pos);
    let is_a_scrap = piece.len() <= LARGEST_SCRAP && piece.iter().all(is_rock);
    !is_a_scrap && piece.iter().any(|pos| land.site.area().on_edge(Point::of(*pos)))
}

/// In thick ground or a building.
fn is_anchored(land: &Land, pos: Pos) -> bool {
    let (point, column) = (Point::of(pos), land.column(Point::of(pos)));
    let crust = i32::from(column.crust);
    let is_bedded = pos.y <= land.ground[point] && pos.y > column.ground - crust && crust >= REACH;
    is_bedded || is_in_a_building(land, pos) || pos.y == land.site.bounds.min.y
}
