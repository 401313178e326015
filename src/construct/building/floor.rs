//! The plan of one storey, and the rule that nothing may cut any of it off.

use crate::grid::flood;
use crate::site::{Field, Point};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spot {
    /// A wall, or outside.
    Wall,
    Free,
    /// Must stay walkable: inside a door, at the ends of the stairs, in front of furniture.
    Passage,
    /// The gap in a partition, which belongs to no room.
    Doorway,
    Taken,
}

/// How two floors are joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Climb {
    Stairs,
    Ladder,
}

#[derive(Clone)]
pub(super) struct Floor {
    pub(super) y: i32,
    pub(super) spots: Field<Spot>,
    /// No ladder lies between it and the door, so villagers can come here.
    pub(super) is_walked_to: bool,
}

impl Floor {
    pub(super) fn at(&self, point: Point) -> Spot {
        self.spots.get(point).copied().unwrap_or(Spot::Wall)
    }

    pub(super) fn is_walkable(&self, point: Point) -> bool {
        matches!(self.at(point), Spot::Free | Spot::Passage | Spot::Doorway)
    }

    pub(super) fn walkable(&self) -> impl Iterator<Item = Point> {
        self.spots.rect().points().filter(|point| self.is_walkable(*point))
    }

    /// The spots that can be walked to from `start` in at most `steps`, nearest first.
    pub(super) fn reach(&self, start: Point, steps: u16, through_doors: bool) -> Vec<Point> {
        let mut distances = self.spots.map(|_| u16::MAX);
        distances[start] = 0;
        flood(start, |point, found| {
            for other in point.neighbours() {
                let is_open = self.is_walkable(other) && (through_doors || self.at(other) != Spot::Doorway);
                if distances[point] < steps && is_open && distances[other] == u16::MAX {
                    distances[other] = distances[point] + 1;
                    found.push(other);
                }
            }
        })
    }

    /// The parts between walls and doorways, the largest first.
    pub(super) fn rooms(&self) -> Vec<Vec<Point>> {
        let mut rooms: Vec<Vec<Point>> = Vec::new();
        let mut is_seen = self.spots.map(|spot| *spot == Spot::Doorway);
        for point in self.walkable() {
            if !is_seen[point] {
                let room = self.reach(point, u16::MAX - 1, false);
                for cell in &room {
                    is_seen[*cell] = true;
                }
                rooms.push(room);
            }
        }
        rooms.sort_by_key(|room| std::cmp::Reverse(room.len()));
        rooms
    }

    /// Takes `cells` and keeps `passages` walkable, if all the floor stays in one piece.
    pub(super) fn take(&mut self, cells: &[Point], passages: &[Point]) -> bool {
        let is_passable = |point: &Point| self.is_walkable(*point) && !cells.contains(point);
        if !cells.iter().all(|point| self.at(*point) == Spot::Free) || !passages.iter().all(is_passable) {
            return false;
        }

        self.mark(cells, Spot::Taken);
        let is_whole = |start: Point| self.reach(start, u16::MAX - 1, true).len() == self.walkable().count();
        let fits = self.walkable().next().is_some_and(is_whole);
        if fits {
            self.mark(passages, Spot::Passage);
        } else {
            self.mark(cells, Spot::Free);
        }
        fits
    }

    pub(super) fn mark(&mut self, cells: &[Point], spot: Spot) {
        for cell in cells {
            if self.spots[*cell] != Spot::Doorway {
                self.spots[*cell] = spot;
            }
        }
    }
}
