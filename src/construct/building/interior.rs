//! The storeys of a building: the cellar and the attic, the stairs and ladders between them, and their rooms.

use rand::seq::SliceRandom;

use super::floor::{Floor, Spot};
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
        while reached < floors.len() && self.climb(&mut floors, reached - 1, reached, reached < storeys as usize) {
            reached += 1;
        }
        self.wall_up(entrances.iter().filter(|door| door.y >= reached as i32 * STOREY));

        let cellar = self.cellar(&mut floors);
        let entrance = Point::of(entrances[0]);
        let mut rooms = self.divide(&mut floors[..reached], entrance);
        rooms.extend(cellar);

        let mut drawn = self.furnish(&mut floors, &rooms);
        for floor in &floors {
            self.joists(floor);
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
        let mut floor = Floor { y, spots: Field::from_fn(self.brief.rect(), spot) };
        // The inside of a turret may be a niche that nobody can enter.
        for niche in floor.rooms().into_iter().skip(1) {
            floor.mark(&niche, Spot::Taken);
        }
        for entrance in entrances.iter().filter(|pos| pos.y == y) {
            floor.spots[Point::of(*entrance)] = Spot::Passage;
        }
        floor
    }

    /// Digs a cellar under the largest wing, if the kind has one and a ladder can reach it.
    fn cellar(&mut self, floors: &mut Vec<Floor>) -> Option<Room<'a>> {
        let name = self.brief.kind.cellar.as_deref()?;
        if !self.brief.may_have_a_cellar {
            return None;
        }

        let wings =
            self.massing.wings.iter().filter(|wing| wing.base == 0 && !wing.is_round && wing.duty != Duty::Shaft);
        let under = wings.max_by_key(|wing| (wing.duty == Duty::Nave, wing.rect.area()))?.rect;
        let walls = under.clipped(Rect { min: under.max.plus(-LARGEST_CELLAR, -LARGEST_CELLAR), max: under.max });
        let spot = |point: Point| if walls.grown(-1).contains(point) { Spot::Free } else { Spot::Wall };
        let index = floors.len();
        floors.push(Floor { y: -STOREY, spots: Field::from_fn(self.brief.rect(), spot) });

        let undug = self.sketch.clone();
        for pos in walls.between(-STOREY, -1).positions() {
            if pos.y == -STOREY || walls.on_edge(Point::of(pos)) {
                self.sketch.set(pos, self.palette[Role::Stone].at(pos));
            } else {
                self.sketch.set(pos, &BlockState::air());
            }
        }

        if !self.climb(floors, index, 0, false) {
            *self.sketch = undug;
            floors.pop();
            return None;
        }
        Some(Room { floor: index, name, cells: floors[index].walkable().collect() })
    }

    /// Joins two floors by stairs if they are wanted and fit, and else by a ladder.
    fn climb(&mut self, floors: &mut [Floor], lower: usize, upper: usize, wants_stairs: bool) -> bool {
        let Ok([below, above]) = floors.get_disjoint_mut([lower, upper]) else { return false };
        let mut options: Vec<(Point, Direction)> =
            below.walkable().flat_map(|foot| Direction::HORIZONTAL.map(|way| (foot, way))).collect();
        options.shuffle(self.random);

        let walls_beside =
            |point: Point| point.neighbours().into_iter().filter(|it| below.at(*it) == Spot::Wall).count();
        // Both belong against a wall, where they leave most floor.
        options.sort_by_cached_key(|&(foot, way)| {
            (1..=STOREY).filter(|step| walls_beside(foot.step(way, *step)) == 0).count()
        });
        let mut by_ladder = options.clone();
        by_ladder
            .sort_by_cached_key(|&(foot, way)| (below.at(foot.step(way, 1)) != Spot::Wall, 4 - walls_beside(foot)));

        let is_roomy = below.walkable().count() > 15;
        if wants_stairs && is_roomy {
            for (foot, up) in options {
                if self.flight(below, above, foot, up) {
                    return true;
                }
            }
        }
        by_ladder.into_iter().any(|(foot, wall)| self.ladder(below, above, foot, wall))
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

    fn flight(&mut self, below: &mut Floor, above: &mut Floor, foot: Point, up: Direction) -> bool {
        let run: Vec<Point> = (1..=STOREY).map(|step| foot.step(up, step)).collect();
        let landings = [0, 1, 3].map(|quarters| foot.step(up, STOREY).step(up.turned(quarters), 1));
        if !landings.into_iter().any(|landing| Self::take_both(below, above, [&run, &run], foot, landing)) {
            return false;
        }

        let wood = &self.palette[Role::Wood];
        for (step, point) in (1..).zip(run) {
            self.sketch.set(point.at(above.y), &BlockState::air());
            self.sketch.set(point.at(below.y + step), &wood.stairs(up));
            for y in 1..step {
                self.sketch.set(point.at(below.y + y), wood.block());
            }
        }
        true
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
