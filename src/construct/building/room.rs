//! One storey's floor, and the rule that nothing may cut any of it off.

use crate::grid::flood;
use crate::site::{Field, Point, Rect};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spot {
    /// A wall, or outside.
    Wall,
    Free,
    /// Must stay walkable: inside a door, at the ends of the stairs, in front of furniture.
    Passage,
    Taken,
}

#[derive(Clone)]
pub(super) struct Room {
    pub(super) spots: Field<Spot>,
}

impl Room {
    pub(super) fn at(&self, point: Point) -> Spot {
        self.spots.get(point).copied().unwrap_or(Spot::Wall)
    }

    pub(super) fn is_walkable(&self, point: Point) -> bool {
        matches!(self.at(point), Spot::Free | Spot::Passage)
    }

    pub(super) fn floor(&self) -> impl Iterator<Item = Point> {
        self.spots.rect().points().filter(|point| self.is_walkable(*point))
    }

    /// The walkable spots within `steps` of `start`, nearest first.
    pub(super) fn reach(&self, start: Point, steps: u8) -> Vec<Point> {
        let mut distances = Field::from_fn(self.spots.rect(), |_| u8::MAX);
        distances[start] = 0;
        flood(start, |point, found| {
            for other in point.neighbours() {
                if distances[point] < steps && self.is_walkable(other) && distances[other] == u8::MAX {
                    distances[other] = distances[point] + 1;
                    found.push(other);
                }
            }
        })
    }

    /// Takes `rect` and keeps `passages` walkable, if all the floor stays in one piece.
    pub(super) fn take(&mut self, rect: Rect, passages: &[Point]) -> bool {
        if !rect.points().all(|point| self.at(point) == Spot::Free) {
            return false;
        }
        rect.points().for_each(|point| self.spots[point] = Spot::Taken);
        let whole = |start: Point| self.reach(start, u8::MAX - 1).len() == self.floor().count();
        let fits = passages.iter().all(|point| self.is_walkable(*point)) && self.floor().next().is_some_and(whole);
        match fits {
            true => passages.iter().for_each(|point| self.spots[*point] = Spot::Passage),
            false => rect.points().for_each(|point| self.spots[point] = Spot::Free),
        }
        fits
    }
}
