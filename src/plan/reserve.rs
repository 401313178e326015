//! Tiles for a recipe's `reserve`: a square in the middle, a keep, or a citadel beside them.

use super::planner::Planner;
use super::tiles::{Reserved, square_kind};
use super::tiling::{Block, Tiling};
use crate::base::Result;
use crate::generate::mchamr::{Fill, Part};
use crate::grid::{Cell, Grid};
use crate::site::{Column, Point, Rect};

impl<'a> Planner<'a> {
    /// Sets tiles aside at the heart for each part that asks, and lays those that the streets will start from.
    pub(super) fn reserve(&mut self, tiling: &Tiling<'a>, heart: Point) -> Result<Reserved<'a>> {
        let mut reserved: Reserved = Vec::new();
        // A square has the first claim on the middle. What is reserved beside it must leave room for a town.
        let mut slots: Vec<_> = tiling.node.slots.iter().collect();
        slots.sort_by_key(|(_, slot)| !matches!(slot.fill, Fill::Part(Part::Market | Part::Well)));
        for (name, slot) in slots {
            let is_beside = !reserved.is_empty() && matches!(slot.fill, Fill::Node(_));
            let needed = |side: usize| if is_beside { side.saturating_mul(3) } else { side + 2 };
            let Some(size) =
                slot.reserve.filter(|it| needed(it.x) <= tiling.tiles[0] && needed(it.z) <= tiling.tiles[2])
            else {
                continue;
            };
            let all = Grid::new(tiling.tiles, ());
            let places = all
                .places()
                .filter_map(|first| Some([first, all.shifted(first, [size.x as isize - 1, 0, size.z as isize - 1])?]));
            let is_apart = |it: &[Cell; 2]| {
                reserved.iter().all(|(_, other)| tiling.rect(*other).clipped(tiling.rect(*it)).area() == 0)
            };
            let is_firm = |it: &[Cell; 2]| {
                let (rect, site) = (tiling.rect(*it), self.board.site);
                let is_poor = |column: Column| column.is_wet() || column.is_closed() || column.slope > 0.7;
                !is_beside || rect.points().filter(|it| site.column(*it).is_none_or(is_poor)).count() * 5 < rect.area()
            };
            let mut places: Vec<_> = places.filter(is_apart).collect();
            // It stands its own width from the middle, which stays the town's.
            let aim = |rect: Rect| if is_beside { rect.width() as f32 } else { 0.0 };
            places.sort_by_key(|it| (tiling.rect(*it).centre().distance(heart) - aim(tiling.rect(*it))).abs() as i32);
            let Some(corners) = places.into_iter().find(is_firm) else {
                continue;
            };
            let rect = tiling.rect(corners);
            let is_laid = match slot.fill {
                Fill::Part(part @ (Part::Market | Part::Well)) => {
                    let middle = if rect.contains(heart) { heart } else { rect.centre() };
                    let [x, z] = [rect.width(), rect.depth()].map(|side| (side * 9 / 20).clamp(2, 12));
                    self.lay_square(Rect { min: middle.plus(-x, -z), max: middle.plus(x, z) }, square_kind(part))
                        .is_some()
                }
                _ => {
                    self.zone(&[Block { rect, slot, name, is_element: false, level: None }]);
                    self.fill(tiling, slot, name, rect).map(|()| true)?
                }
            };
            reserved.extend(is_laid.then_some((name.as_str(), corners)));
        }
        Ok(reserved)
    }
}
