//! Stairs, partitions, furniture and light.

use rand::Rng;
use rand::seq::SliceRandom;

use super::massing::{Massing, STOREY};
use super::room::{Room, Spot};
use super::{Brief, is_empty};
use crate::base::seed::Stream;
use crate::construct::palette::{Palette, Role};
use crate::game::{Body, Turn};
use crate::site::{Field, Point, Rect};
use crate::voxel::{BlockState, Bounds, Direction, Pos, Volume};

pub(super) struct Interior<'a> {
    pub(super) sketch: &'a mut Volume,
    pub(super) brief: &'a Brief<'a>,
    pub(super) massing: &'a Massing,
    pub(super) palette: &'a Palette<'a>,
    pub(super) random: &'a mut Stream,
}

/// What fitted, of what a villager needs.
pub(super) struct Fittings {
    pub(super) bed: bool,
    pub(super) workplace: bool,
    /// A free spot on the ground floor.
    pub(super) standing: Pos,
}

fn line(from: Point, to: Point) -> Rect {
    Rect::of(Bounds::new(from.at(0), to.at(0)))
}

impl Interior<'_> {
    pub(super) fn draw(&mut self) -> Fittings {
        let mut rooms: Vec<Room> = (0..self.massing.storeys()).map(|storey| self.room(storey * STOREY)).collect();
        let inside_door = self.massing.door.step(Direction::South, 1);
        rooms[0].spots[inside_door] = Spot::Passage;
        let reached = 1 + (1..rooms.len()).take_while(|&upper| self.flight(&mut rooms, upper)).count();
        let (kind, catalogue) = (self.brief.kind, self.brief.catalogue);
        let mut fittings = Fittings { bed: false, workplace: false, standing: inside_door.at(1) };
        for (storey, room) in rooms.iter_mut().enumerate().rev() {
            let floor = storey as i32 * STOREY;
            if storey < reached {
                if storey > 0 {
                    self.partition(room, floor);
                }
                if !fittings.bed {
                    fittings.bed = self.furnish(room, floor, "bed") || self.furnish(room, floor, "bed-along");
                }
                if storey == 0 {
                    fittings.workplace = self.furnish(room, floor, &catalogue.trades[self.brief.trade].workplace);
                }
                for name in if storey == 0 { &kind.downstairs } else { &kind.upstairs } {
                    // Past the first few, each piece is a matter of taste.
                    if room.floor().count() > 8 || name == "chest" {
                        self.furnish(room, floor, name);
                    }
                }
                self.rug(room, floor);
            }
            self.light(room, floor);
        }
        fittings.standing = rooms[0].reach(inside_door, 2).last().map_or(fittings.standing, |point| point.at(1));
        fittings
    }

    fn room(&self, floor: i32) -> Room {
        let outline =
            self.massing.wings.iter().map(|wing| wing.rect).reduce(Rect::union).unwrap_or(self.massing.door.around(1));
        let spot = |point: Point| {
            let lived_in =
                self.massing.wings.iter().any(|wing| wing.storeys * STOREY > floor && wing.holds(point.at(floor + 1)));
            let clear = (1..=2).all(|up| is_empty(self.sketch, point.at(floor + up)));
            if lived_in && clear && !is_empty(self.sketch, point.at(floor)) { Spot::Free } else { Spot::Wall }
        };
        let mut room = Room { spots: Field::from_fn(outline, spot) };
        // The inside of a turret is a niche that nobody can enter.
        let main = room.reach(self.massing.wings[0].rect.centre(), u8::MAX - 1);
        room.floor()
            .filter(|point| !main.contains(point))
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|point| room.spots[point] = Spot::Taken);
        room
    }

    /// A straight flight along a wall, up to the storey `upper`.
    fn flight(&mut self, rooms: &mut [Room], upper: usize) -> bool {
        let mut options: Vec<(Point, Direction, Direction)> = rooms[upper - 1]
            .floor()
            .flat_map(|foot| {
                Direction::HORIZONTAL.into_iter().flat_map(move |up| [1, 3].map(|turn| (foot, up, up.turned(turn))))
            })
            .filter(|&(foot, up, wall)| {
                (1..=STOREY).all(|step| rooms[upper - 1].at(foot.step(up, step).step(wall, 1)) == Spot::Wall)
            })
            .collect();
        options.shuffle(self.random);
        for (foot, up, wall) in options {
            let (run, top) = (line(foot.step(up, 1), foot.step(up, STOREY)), foot.step(up, STOREY));
            for landing in [top.step(up, 1), top.step(wall, -1)] {
                let (mut below, mut above) = (rooms[upper - 1].clone(), rooms[upper].clone());
                if !below.take(run, &[foot]) || !above.take(run, &[landing]) {
                    continue;
                }
                (rooms[upper - 1], rooms[upper]) = (below, above);
                let (wood, floor) = (&self.palette[Role::Wood], (upper as i32 - 1) * STOREY);
                for step in 1..=STOREY {
                    let point = foot.step(up, step);
                    self.sketch.set(point.at(floor + STOREY), &BlockState::air());
                    self.sketch.set(point.at(floor + step), &wood.facing("stairs", up));
                    (1..step).for_each(|y| self.sketch.set(point.at(floor + y), wood.block()));
                }
                return true;
            }
        }
        false
    }

    /// Cuts a long storey into two rooms, with a door between them.
    fn partition(&mut self, room: &mut Room, floor: i32) {
        let rect = self.massing.wings[0].rect;
        let (across, along) = if rect.width() >= rect.depth() {
            (Direction::South, Direction::East)
        } else {
            (Direction::East, Direction::South)
        };
        if rect.width().max(rect.depth()) < 11 {
            return;
        }
        for place in [4, rect.width().max(rect.depth()) - 5] {
            let middle = rect.side(along.opposite()).step(along, place);
            let end = |way: Direction| {
                (1..)
                    .take_while(|out| room.at(middle.step(way, *out)) != Spot::Wall)
                    .last()
                    .map(|out| line(middle.step(way, 1), middle.step(way, out)))
            };
            let (Some(first), Some(second)) = (end(across), end(across.opposite())) else { continue };
            let (mut parted, passages) = (room.clone(), [middle, middle.step(along, 1), middle.step(along, -1)]);
            if room.at(middle) != Spot::Free || !parted.take(first, &passages) || !parted.take(second, &passages) {
                continue;
            }
            for point in first.union(second).points() {
                parted.spots[point] = if point == middle { Spot::Passage } else { Spot::Wall };
                (1..STOREY).for_each(|up| self.sketch.set(point.at(floor + up), self.palette[Role::Floor].block()));
            }
            let leaf = self.palette[Role::Wood].facing("door", along);
            self.sketch.set(middle.at(floor + 1), &leaf.with("half", "lower"));
            self.sketch.set(middle.at(floor + 2), &leaf.with("half", "upper"));
            *room = parted;
            return;
        }
    }

    /// Stands a prop against a wall, where it hides no window and blocks no way.
    fn furnish(&mut self, room: &mut Room, floor: i32, name: &str) -> bool {
        let prop = self.brief.catalogue.prop(name);
        let mut options: Vec<(Point, Direction)> = room
            .floor()
            .flat_map(|point| Direction::HORIZONTAL.map(|wall| (point, wall)))
            .filter(|(point, wall)| {
                (0..prop.size.x).all(|along| room.at(point.step(wall.turned(1), along).step(*wall, 1)) == Spot::Wall)
            })
            .collect();
        options.shuffle(self.random);
        if matches!(name, "altar" | "throne") {
            options.sort_by_key(|(point, wall)| (*wall != Direction::South, (point.x - 1 - self.massing.door.x).abs()));
        }
        for (corner, wall) in options {
            let turn = Turn::quarters(wall as u8);
            let footprint = prop.footprint(corner, turn);
            let backing = |along: i32| corner.step(wall.turned(1), along).step(wall, 1).at(floor + prop.size.y);
            let is_plain = |pos: Pos| self.sketch.get(pos).is_some_and(|it| Body::of(it).is_full_cube());
            let front = corner.step(wall, -prop.size.z).step(wall.turned(1), prop.size.x / 2);
            if (prop.size.y == 1 || (0..prop.size.x).map(backing).all(is_plain)) && room.take(footprint, &[front]) {
                prop.draw(self.sketch, corner.at(floor + 1), turn, self.palette);
                return true;
            }
        }
        false
    }

    fn rug(&mut self, room: &Room, floor: i32) {
        let clear = |point: &Point| {
            point.around(1).points().all(|it| room.is_walkable(it) && is_empty(self.sketch, it.at(floor + 1)))
        };
        let middle: Vec<Point> = room.floor().filter(clear).collect();
        if self.brief.kind.walls.is_none_or(|walls| walls == Role::Masonry) && self.random.random_bool(0.7) {
            middle
                .into_iter()
                .for_each(|point| self.sketch.set(point.at(floor + 1), self.palette[Role::Cloth].shaped("carpet")));
        }
    }

    /// Hangs lanterns until every spot is a few steps from one.
    fn light(&mut self, room: &Room, floor: i32) {
        const RADIUS: u8 = 5;
        // Light does not pass a partition's door.
        let mut room = room.clone();
        let doors: Vec<Point> =
            room.floor().filter(|point| self.sketch.get(point.at(floor + 2)).is_some_and(|it| !it.is_air())).collect();
        doors.into_iter().for_each(|point| room.spots[point] = Spot::Wall);
        let mut dark: Vec<Point> = room.floor().collect();
        let (lantern, chain) = (BlockState::named("lantern").with("hanging", "true"), BlockState::named("iron_chain"));
        while let Some(&first) = dark.first() {
            let openness = |point: &Point| point.around(1).points().filter(|it| room.is_walkable(*it)).count();
            let by_stairs = |point: &Point| {
                point.neighbours().iter().any(|it| room.at(*it) == Spot::Taken) && room.at(*point) == Spot::Passage
            };
            let near =
                room.reach(first, RADIUS - 2).into_iter().filter(|point| is_empty(self.sketch, point.at(floor + 3)));
            let spot = near.max_by_key(|point| (!by_stairs(point), openness(point))).unwrap_or(first);
            let gap = (floor + STOREY..floor + 40).take_while(|y| is_empty(self.sketch, spot.at(*y)));
            let top = gap.last().unwrap_or(floor + 3);
            let hung = if top > floor + STOREY { floor + STOREY } else { floor + 3 };
            (hung + 1..=top).for_each(|y| self.sketch.set(spot.at(y), &chain));
            self.sketch.set(spot.at(hung), &lantern);
            let lit = room.reach(spot, RADIUS);
            dark.retain(|point| *point != first && !lit.contains(point));
        }
    }
}
