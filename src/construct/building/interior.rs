//! The storeys of a building: the cellar, the attic and those between, and their rooms.

use super::floor::{Climb, Floor, Spot};
use super::massing::Massing;
use super::wing::Duty;
use super::{BuildingBrief, Drawn, STOREY, is_empty};
use crate::base::seed::Stream;
use crate::catalogue::{Palette, Role, Shape, Tries};
use crate::construct::doors;
use crate::site::{Field, Point, Rect};
use crate::voxel::{BlockState, Direction, Pos, Volume};

const SMALLEST_ROOM: usize = 10;
/// The room that one enters is left large enough for a table.
const SMALLEST_HALL: usize = 18;
const LARGEST_CELLAR: i32 = 9;
/// A smaller ground floor has no space for a second flight.
const ROOM_FOR_CELLAR_STAIRS: usize = 56;

pub(super) struct Interior<'a> {
    pub(super) sketch: &'a mut Volume,
    pub(super) brief: &'a BuildingBrief<'a>,
    pub(super) massing: &'a Massing,
    pub(super) palette: &'a Palette<'a>,
    pub(super) random: &'a mut Stream,
    pub(super) tries: &'a mut Tries,
}

/// A part of a floor, and the name of its furnishing.
pub(super) struct Room<'a> {
    pub(super) floor: usize,
    pub(super) name: &'a str,
    pub(super) cells: Vec<Point>,
}

/// A line of floor on which a partition could stand.
struct Cut {
    line: Vec<Point>,
    across: Direction,
    /// Lower for a short wall between equal halves.
    demerit: usize,
}

impl<'a> Interior<'a> {
    /// `entrances` are the floor blocks inside the outer doors, the front door's first.
    pub(super) fn draw(&mut self, entrances: &[Pos]) -> Drawn {
        let storeys = self.massing.storeys();
        let heights = (0..storeys).map(|storey| storey * STOREY).chain(self.massing.attic);
        let mut floors: Vec<Floor> = heights.map(|y| self.floor(y, entrances)).collect();

        // Each storey gets stairs from the one below, and the attic a ladder.
        let mut reached = 1;
        while reached < floors.len() {
            let wanted = if reached < storeys as usize { Climb::Stairs } else { Climb::Ladder };
            let Some(climb) = self.climb(&mut floors, [reached - 1, reached], wanted) else { break };
            floors[reached].is_walked_to = climb == Climb::Stairs && floors[reached - 1].is_walked_to;
            reached += 1;
        }
        self.wall_up(entrances.iter().filter(|door| door.y >= reached as i32 * STOREY));

        let cellar = self.cellar(&mut floors);
        let entrance = Point::of(entrances[0]);
        let mut rooms = self.divide(&mut floors[..reached], entrance);
        rooms.extend(cellar);

        let mut drawn = self.furnish(&mut floors, &rooms);
        for floor in &floors {
            if self.brief.style.shapes.joists {
                self.joists(floor);
            }
            self.light(floor);
        }

        let near_door = floors[0].reach(entrance, 6, false).into_iter().skip(1).step_by(2);
        drawn.free_spots = near_door.chain([entrance]).map(|point| point.at(1)).collect();
        drawn.rooms = rooms.iter().map(|room| room.name.to_owned()).collect();
        drawn
    }

    /// Partitions each floor into as many rooms as the kind lists for it, and names them.
    fn divide(&mut self, floors: &mut [Floor], entrance: Point) -> Vec<Room<'a>> {
        let kind = self.brief.kind;
        let attic = self.massing.storeys() as usize;
        let mut upper_names = kind.upper.iter().cycle();
        let mut rooms = Vec::new();
        for (index, floor) in floors.iter_mut().enumerate() {
            let wanted = match index {
                0 => kind.ground.len(),
                _ if index == attic => 1,
                _ => kind.upper.len(),
            };
            while floor.rooms().len() < wanted {
                if !self.partition(floor) {
                    break;
                }
            }

            let mut parts = floor.rooms();
            if index == 0 {
                // The kind's first room is the one that is entered.
                parts.sort_by_key(|cells| !cells.contains(&entrance));
            }
            for (number, cells) in parts.into_iter().enumerate() {
                let name = match index {
                    0 => kind.ground.get(number),
                    _ if index == attic => kind.attic.as_ref(),
                    _ => upper_names.next(),
                };
                if let Some(name) = name {
                    rooms.push(Room { floor: index, name, cells });
                }
            }
        }
        rooms
    }

    /// An outer door on a storey that no stairs reach becomes a window.
    fn wall_up<'b>(&mut self, doors: impl Iterator<Item = &'b Pos>) {
        for door in doors.flat_map(|inside| Direction::HORIZONTAL.map(|side| inside.step(side))) {
            if !self.sketch.get(door.up(1)).is_some_and(|it| it.name().ends_with("_door")) {
                continue;
            }
            self.sketch.set(door.up(1), self.palette[Role::Upper].block());
            self.sketch.set(door.up(2), self.palette[Role::Window].block());
        }
    }

    fn floor(&self, y: i32, entrances: &[Pos]) -> Floor {
        let spot = |point: Point| {
            let is_clear =
                (1..=2).all(|up| is_empty(self.sketch, point.at(y + up))) && !is_empty(self.sketch, point.at(y));
            if is_clear && self.massing.holds(point.at(y + 2)) { Spot::Free } else { Spot::Wall }
        };
        let mut floor = Floor { y, spots: Field::from_fn(self.brief.rect(), spot), is_walked_to: y == 0 };
        // The inside of a turret may be a niche that nobody can enter.
        for niche in floor.rooms().into_iter().skip(1) {
            floor.mark(&niche, Spot::Taken);
        }
        for entrance in entrances.iter().filter(|pos| pos.y == y) {
            floor.spots[Point::of(*entrance)] = Spot::Passage;
        }
        floor
    }

    /// Digs a cellar under the largest wing, if the kind has one and it can be reached.
    fn cellar(&mut self, floors: &mut Vec<Floor>) -> Option<Room<'a>> {
        let name = self.brief.kind.cellar.as_deref()?;
        if self.brief.ground.depth < STOREY {
            return None;
        }

        let wings =
            self.massing.wings.iter().filter(|wing| wing.base == 0 && !wing.is_round && wing.duty != Duty::Shaft);
        let under = wings.max_by_key(|wing| (wing.duty == Duty::Nave, wing.rect.area()))?.rect;
        let walls = under.clipped(Rect { min: under.max.plus(-LARGEST_CELLAR, -LARGEST_CELLAR), max: under.max });
        let spot = |point: Point| if walls.grown(-1).contains(point) { Spot::Free } else { Spot::Wall };
        let index = floors.len();
        floors.push(Floor { y: -STOREY, spots: Field::from_fn(self.brief.rect(), spot), is_walked_to: false });

        let undug = self.sketch.clone();
        for pos in walls.between(-STOREY, -1).positions() {
            if pos.y == -STOREY || walls.on_edge(Point::of(pos)) {
                self.sketch.set(pos, self.palette[Role::Stone].at(pos));
            } else {
                self.sketch.set(pos, &BlockState::air());
            }
        }

        let has_room = floors[0].walkable().count() >= ROOM_FOR_CELLAR_STAIRS;
        let Some(climb) = self.climb(floors, [index, 0], if has_room { Climb::Stairs } else { Climb::Ladder }) else {
            *self.sketch = undug;
            floors.pop();
            return None;
        };
        floors[index].is_walked_to = climb == Climb::Stairs;
        Some(Room { floor: index, name, cells: floors[index].walkable().collect() })
    }

    /// Cuts the largest room in two, as evenly as its windows and stairs allow.
    fn partition(&mut self, floor: &mut Floor) -> bool {
        let rooms = floor.rooms();
        let Some(largest) = rooms.first() else { return false };
        if largest.len() <= 2 * SMALLEST_ROOM + 3 {
            return false;
        }

        let mut cuts = self.cuts(floor, largest);
        cuts.sort_by_key(|cut| cut.demerit);
        for cut in cuts.iter().take(10) {
            let middle = cut.line[cut.line.len() / 2];
            let mut gaps = cut.line.clone();
            gaps.sort_by_key(|gap| gap.distance(middle) as i32);
            for gap in gaps.into_iter().take(3) {
                if let Some(parted) = self.parted(floor, cut, gap) {
                    *floor = parted;
                    self.raise_partition(cut, gap.at(floor.y));
                    return true;
                }
            }
        }
        false
    }

    fn cuts(&self, floor: &Floor, room: &[Point]) -> Vec<Cut> {
        // A partition ends at the stairs, or at a wall where there is no window.
        let is_an_end = |point: Point| match floor.at(point) {
            Spot::Taken => true,
            Spot::Wall => super::is_solid(self.sketch, point.at(floor.y + 2)),
            _ => false,
        };
        // It does not run up the inside of a tower.
        let is_ceiled = |point: &Point| (3..3 * STOREY).any(|up| !is_empty(self.sketch, point.at(floor.y + up)));

        let mut cuts = Vec::new();
        for &start in room {
            for along in [Direction::East, Direction::South] {
                let line: Vec<Point> =
                    (0..).map(|step| start.step(along, step)).take_while(|it| floor.at(*it) == Spot::Free).collect();
                let ends = [start.step(along, -1), start.step(along, line.len() as i32)];
                if line.len() < 3 || !ends.into_iter().all(is_an_end) || !line.iter().all(is_ceiled) {
                    continue;
                }

                let is_before = |it: &&Point| if along == Direction::East { it.z < start.z } else { it.x < start.x };
                let before = room.iter().filter(is_before).count();
                let imbalance = (2 * before + line.len()).abs_diff(room.len());
                cuts.push(Cut { demerit: imbalance + 2 * line.len(), across: along.turned(1), line });
            }
        }
        cuts
    }

    /// The floor with a partition whose door is at `gap`, if that leaves a proper room on each side.
    fn parted(&self, floor: &Floor, cut: &Cut, gap: Point) -> Option<Floor> {
        let wall: Vec<Point> = cut.line.iter().copied().filter(|it| *it != gap).collect();
        let mut parted = floor.clone();
        if !parted.take(&wall, &[gap.step(cut.across, 1), gap.step(cut.across, -1)]) {
            return None;
        }
        parted.mark(&wall, Spot::Wall);
        parted.spots[gap] = Spot::Doorway;

        let entrance = self.massing.door.step(Direction::South, 1);
        let is_a_room = |room: &Vec<Point>| {
            let least = if floor.y == 0 && room.contains(&entrance) { SMALLEST_HALL } else { SMALLEST_ROOM };
            // Two columns wide is a corridor.
            room.len() >= least && room.iter().any(|middle| middle.around(1).points().all(|it| room.contains(&it)))
        };
        let rooms = parted.rooms();
        if rooms.len() > floor.rooms().len() && rooms.iter().all(is_a_room) { Some(parted) } else { None }
    }

    fn raise_partition(&mut self, cut: &Cut, gap: Pos) {
        let post = self.palette[Role::Frame].beam(Direction::Up);
        for point in &cut.line {
            let is_doorpost = !self.massing.is_plain && point.neighbours().contains(&Point::of(gap));
            for pos in (1..4 * STOREY).map(|up| point.at(gap.y + up)) {
                if !is_empty(self.sketch, pos) {
                    break;
                }
                self.sketch.set(pos, if is_doorpost { post } else { self.palette[Role::Upper].at(pos) });
            }
        }
        doors::hang(self.sketch, gap.up(1), &self.palette[Role::Wood].facing(Shape::Door, cut.across));
    }
}
