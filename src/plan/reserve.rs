//! Tiles for a recipe's `reserve`: a square in the middle, a keep, or a citadel beside them.

use super::board::{Board, Claim};
use super::tiling::Tiling;
use crate::generate::mchamr::{Fill, Part, Slot};
use crate::grid::{Cell, Grid};
use crate::site::{Point, Rect};

/// Tiles that are set aside before the generator runs, by the name of their part.
pub(super) type Reserved<'a> = Vec<(&'a str, [Cell; 2])>;

/// The parts that ask for tiles. A square has the first claim on the middle.
pub(super) fn askers<'a>(tiling: &Tiling<'a>) -> Vec<(&'a String, &'a Slot)> {
    let mut slots: Vec<_> = tiling.node.slots.iter().filter(|(_, slot)| slot.reserve.is_some()).collect();
    slots.sort_by_key(|(_, slot)| !matches!(slot.fill, Fill::Part(Part::Market | Part::Well)));
    slots
}

/// The first and last of the tiles nearest `heart` that a part can have.
pub(super) fn find(
    board: &Board,
    tiling: &Tiling,
    slot: &Slot,
    heart: Point,
    reserved: &Reserved,
) -> Option<[Cell; 2]> {
    let size = slot.reserve?;
    // What is reserved beside the square must leave room for a town.
    let is_beside = !reserved.is_empty() && matches!(slot.fill, Fill::Node(_));
    let needed = |side: usize| if is_beside { side.saturating_mul(3) } else { side + 2 };
    if needed(size.x) > tiling.tiles[0] || needed(size.z) > tiling.tiles[2] {
        return None;
    }

    let all = Grid::new(tiling.tiles, ());
    let to_last = [size.x as isize - 1, 0, size.z as isize - 1];
    let mut places: Vec<[Cell; 2]> = all.places().filter_map(|it| Some([it, all.shifted(it, to_last)?])).collect();
    places.retain(|it| reserved.iter().all(|(_, other)| tiling.rect(*other).clipped(tiling.rect(*it)).area() == 0));

    // It stands its own width from the middle, which stays the town's.
    let aim = |rect: Rect| if is_beside { rect.width() as f32 } else { 0.0 };
    places.sort_by_key(|it| (tiling.rect(*it).centre().distance(heart) - aim(tiling.rect(*it))).abs() as i32);
    places.into_iter().find(|it| !is_beside || is_firm(board, tiling.rect(*it)))
}

fn is_firm(board: &Board, rect: Rect) -> bool {
    let is_poor = |point: &Point| {
        let column = board.column(*point);
        column.is_wet() || column.is_closed() || column.slope > 0.7
    };
    let is_taken = |point: Point| matches!(board.claim(point), Claim::Lot | Claim::Wall | Claim::Way(_));
    rect.points().filter(is_poor).count() * 5 < rect.area() && !rect.points().any(is_taken)
}
