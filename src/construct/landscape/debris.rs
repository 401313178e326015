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

/// The marks on blocks: of the piece that is being followed, and of those that are done with.
const IN_HAND: u8 = 1;
const JUDGED: u8 = 2;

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
    let Some(bounds) = land.built.bounds().into_iter().chain(land.site.blocks.bounds()).reduce(Bounds::union) else {
        return Vec::new();
    };

    let mut marks = Marks::new(bounds);
    let mut debris = Vec::new();
    for start in overhangs(land, &is_filled) {
        if !marks.raise(start, IN_HAND) {
            continue;
        }
        let (piece, is_held) = follow(land, start, &mut marks, &is_filled);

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

/// The blocks joined to `start`, as far as it takes to tell whether they are held; and whether they are.
fn follow(land: &Land, start: Pos, marks: &mut Marks, is_filled: &impl Fn(Pos) -> bool) -> (Vec<Pos>, bool) {
    let mut piece = vec![start];
    let mut open = vec![start];
    while let Some(pos) = open.pop() {
        // A piece that was judged and is met again was not followed to its end, so it is held.
        if is_anchored(land, pos)
            || piece.len() > LARGEST_DEBRIS
            || pos.touching().any(|it| marks.get(it) == Some(JUDGED))
        {
            return (piece, true);
        }

        let first = piece.len();
        for next in pos.touching() {
            if land.site.bounds.contains(next) && is_filled(next) && marks.raise(next, IN_HAND) {
                piece.push(next);
            }
        }
        // Downwards first, since that is where the ground is.
        open.extend(piece[first..].iter().rev());
    }

    let is_held = is_held_from_outside(land, &piece);
    (piece, is_held)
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
    let point = Point::of(pos);
    let column = land.column(point);
    let crust = i32::from(column.crust);
    let is_bedded = pos.y <= land.ground[point] && pos.y > column.ground - crust && crust >= REACH;
    is_bedded || is_in_a_building(land, pos) || pos.y == land.site.bounds.min.y
}
