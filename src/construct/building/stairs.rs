//! The flights and ladders between a building's floors.

use rand::seq::SliceRandom;

use super::floor::{Climb, Floor, Spot};
use super::interior::Interior;
use super::{STOREY, is_empty};
use crate::catalogue::Role;
use crate::site::Point;
use crate::voxel::{BlockState, Direction};

/// The quarter turns before the second, third and fourth steps of a flight: straight, then with one bend, then two.
const BENDS: [[u8; 3]; 7] = [[0, 0, 0], [1, 0, 0], [0, 0, 1], [0, 1, 0], [1, 0, 1], [1, 1, 0], [0, 1, 1]];

/// Each step's column, with the way in which it is climbed.
type Flight = [(Point, Direction); STOREY as usize];

/// `hand` is 1 to bend right and 3 to bend left.
fn flight_from(foot: Point, first: Direction, bends: [u8; 3], hand: u8) -> Flight {
    let (mut point, mut way) = (foot, first);
    [0, bends[0], bends[1], bends[2]].map(|bend| {
        way = way.turned(bend * hand);
        point = point.step(way, 1);
        (point, way)
    })
}

impl Interior<'_> {
    /// Joins two floors by stairs if they are wanted and fit, and else by a ladder.
    pub(super) fn climb(&mut self, floors: &mut [Floor], [lower, upper]: [usize; 2], wanted: Climb) -> Option<Climb> {
        let [below, above] = floors.get_disjoint_mut([lower, upper]).ok()?;
        let mut options: Vec<(Point, Direction)> =
            below.walkable().flat_map(|foot| Direction::HORIZONTAL.map(|way| (foot, way))).collect();
        options.shuffle(self.random);
        if wanted == Climb::Stairs && BENDS.into_iter().any(|bends| self.stairs(below, above, &options, bends)) {
            return Some(Climb::Stairs);
        }

        options.sort_by_cached_key(|&(foot, way)| {
            (below.at(foot.step(way, 1)) != Spot::Wall, 4 - walls_beside(below, foot))
        });
        if options.into_iter().any(|(foot, wall)| self.ladder(below, above, foot, wall)) {
            Some(Climb::Ladder)
        } else {
            None
        }
    }

    fn stairs(&mut self, below: &mut Floor, above: &mut Floor, feet: &[(Point, Direction)], bends: [u8; 3]) -> bool {
        let hands: &[u8] = if bends == [0; 3] { &[1] } else { &[1, 3] };
        let mut flights = Vec::new();
        for &(foot, way) in feet {
            flights.extend(hands.iter().map(|hand| (foot, flight_from(foot, way, bends, *hand))));
        }
        flights.retain(|(_, flight)| {
            flight.iter().all(|(it, _)| below.at(*it) == Spot::Free && above.at(*it) == Spot::Free)
        });

        // They belong against a wall, where they leave most floor.
        flights.sort_by_cached_key(|(_, flight)| flight.iter().filter(|(it, _)| walls_beside(above, *it) == 0).count());
        flights.into_iter().any(|(foot, flight)| self.flight(below, above, foot, flight))
    }

    fn flight(&mut self, below: &mut Floor, above: &mut Floor, foot: Point, flight: Flight) -> bool {
        let (run, (top, way)) = (flight.map(|(point, _)| point), flight[flight.len() - 1]);
        let landings = [0, 1, 3].map(|quarters| top.step(way.turned(quarters), 1));
        if !landings.into_iter().any(|landing| Self::take_both(below, above, [&run, &run], foot, landing)) {
            return false;
        }

        let wood = &self.palette[Role::Wood];
        for (step, (point, way)) in (1..).zip(flight) {
            self.sketch.set(point.at(above.y), &BlockState::air());
            self.sketch.set(point.at(below.y + step), &wood.stairs(way));
            for y in 1..step {
                self.sketch.set(point.at(below.y + y), wood.block());
            }
        }
        true
    }

    /// Takes cells on two floors, or on neither.
    fn take_both(
        below: &mut Floor,
        above: &mut Floor,
        [under, over]: [&[Point]; 2],
        foot: Point,
        landing: Point,
    ) -> bool {
        if !under.iter().all(|it| below.at(*it) == Spot::Free)
            || !over.iter().all(|it| above.at(*it) == Spot::Free)
            || !above.is_walkable(landing)
        {
            return false;
        }
        let mut tried = below.clone();
        let fits = tried.take(under, &[foot]) && above.take(over, &[landing]);
        if fits {
            *below = tried;
        }
        fits
    }

    /// On a wall if that is plain all the way up, and else on a post of its own.
    fn ladder(&mut self, below: &mut Floor, above: &mut Floor, foot: Point, wall: Direction) -> bool {
        let back = foot.step(wall, 1);
        if is_empty(self.sketch, back.at(above.y)) {
            return false;
        }

        let heights = below.y + 1..=above.y;
        let is_plain = heights.clone().all(|y| super::is_solid(self.sketch, back.at(y)));
        let under = if is_plain { vec![foot] } else { vec![foot, back] };
        let sides = [2, 1, 3].map(|quarters| foot.step(wall.turned(quarters), 1));
        let mut pairs = sides.into_iter().flat_map(|start| sides.map(|landing| (start, landing)));
        if !pairs.any(|(start, landing)| Self::take_both(below, above, [&under, &[foot]], start, landing)) {
            return false;
        }

        for y in heights {
            self.sketch.set(foot.at(y), &BlockState::named("ladder").with("facing", wall.opposite().name()));
            if !is_plain {
                self.sketch.set(back.at(y), self.palette[Role::Frame].beam(Direction::Up));
            }
        }
        true
    }
}

fn walls_beside(floor: &Floor, point: Point) -> usize {
    point.neighbours().into_iter().filter(|it| floor.at(*it) == Spot::Wall).count()
}
