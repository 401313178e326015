//! The storeys of a building: the cellar and the attic, the stairs and ladders between them, and their partitions.

use rand::seq::SliceRandom;

use super::floor::{Floor, Spot};
use super::massing::Massing;
use super::wing::Duty;
use super::{Brief, Drawn, STOREY, is_empty};
use crate::base::seed::Stream;
use crate::catalogue::{Palette, Role, Shape, Tries};
use crate::site::{Field, Point, Rect};
use crate::voxel::{BlockState, Direction, Pos, Volume};

const SMALLEST_ROOM: usize = 10;
/// The room that one enters is left large enough for a table.
const SMALLEST_HALL: usize = 18;
const LARGEST_CELLAR: i32 = 9;

pub(super) struct Interior<'a> {
    pub(super) sketch: &'a mut Volume,
    pub(super) brief: &'a Brief<'a>,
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

impl<'a> Interior<'a> {
    /// `entrances` are the floor blocks inside the outer doors, the front door's first.
    pub(super) fn draw(&mut self, entrances: &[Pos]) -> Drawn {
        let (kind, storeys) = (self.brief.kind, self.massing.storeys());
        let heights = (0..storeys).map(|storey| storey * STOREY).chain(self.massing.attic);
        let mut floors: Vec<Floor> = heights.map(|y| self.floor(y, entrances)).collect();
        let reached = 1
            + (1..floors.len())
                .take_while(|&upper| self.climb(&mut floors, upper - 1, upper, upper < storeys as usize))
                .count();
        self.wall_up(entrances.iter().filter(|door| door.y >= reached as i32 * STOREY));
        let (mut rooms, mut upper_names) = (Vec::new(), kind.upper.iter().cycle());
        let cellar = kind
            .cellar
            .as_deref()
            .filter(|_| self.brief.may_have_a_cellar)
            .and_then(|name| Some((name, self.cellar(&mut floors)?)));
        for (index, floor) in floors.iter_mut().enumerate().take(reached) {
            let wanted = match index {
                0 => kind.ground.len(),
                _ if index == storeys as usize => 1,
                _ => kind.upper.len(),
            };
            while floor.rooms().len() < wanted && self.partition(floor) {}
            let mut own = floor.rooms();
            own.sort_by_key(|cells| index > 0 || !cells.contains(&Point::of(entrances[0])));
            for (number, cells) in own.into_iter().enumerate() {
                let name = match index {
                    0 => kind.ground.get(number),
                    _ if index == storeys as usize => kind.attic.as_ref(),
                    _ => upper_names.next(),
                };
                rooms.extend(name.map(|name| Room { floor: index, name, cells }));
            }
        }
        rooms.extend(cellar.map(|(name, floor)| Room { floor, name, cells: floors[floor].walkable().collect() }));
        let mut drawn = self.furnish(&mut floors, &rooms);
        for floor in &floors {
            self.joists(floor);
            self.light(floor);
        }
        let near_door = floors[0].reach(Point::of(entrances[0]), 6, false).into_iter().skip(1).step_by(2);
        drawn.free_spots = near_door.chain([Point::of(entrances[0])]).map(|point| point.at(1)).collect();
        drawn.rooms = rooms.iter().map(|room| room.name.to_owned()).collect();
        drawn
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

    /// Digs a cellar under the largest wing. Returns the index of its floor.
    fn cellar(&mut self, floors: &mut Vec<Floor>) -> Option<usize> {
        let wings =
            self.massing.wings.iter().filter(|wing| wing.base == 0 && !wing.is_round && wing.duty != Duty::Shaft);
        let under = wings.max_by_key(|wing| (wing.duty == Duty::Nave, wing.rect.area()))?.rect;
        let walls = under.clipped(Rect { min: under.max.plus(-LARGEST_CELLAR, -LARGEST_CELLAR), max: under.max });
        let spots =
            Field::from_fn(
                self.brief.rect(),
                |point| if walls.grown(-1).contains(point) { Spot::Free } else { Spot::Wall },
            );
        floors.push(Floor { y: -STOREY, spots });
        let (index, before) = (floors.len() - 1, self.sketch.clone());
        for pos in walls.between(-STOREY, -1).positions() {
            let is_shell = pos.y == -STOREY || walls.on_edge(Point::of(pos));
            self.sketch.set(pos, &if is_shell { self.palette[Role::Stone].at(pos).clone() } else { BlockState::air() });
        }
        if self.climb(floors, index, 0, false) {
            return Some(index);
        }
        *self.sketch = before;
        floors.pop();
        None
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
        (wants_stairs && is_roomy && options.into_iter().any(|(foot, up)| self.flight(below, above, foot, up)))
            || by_ladder.into_iter().any(|(foot, wall)| self.ladder(below, above, foot, wall))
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
        let (back, heights) = (foot.step(wall, 1), below.y + 1..=above.y);
        let is_plain = heights.clone().all(|y| super::is_solid(self.sketch, back.at(y)));
        let under = if is_plain { vec![foot] } else { vec![foot, back] };
        let sides = [2, 1, 3].map(|quarters| foot.step(wall.turned(quarters), 1));
        let mut pairs = sides.into_iter().flat_map(|start| sides.map(|landing| (start, landing)));
        if is_empty(self.sketch, back.at(above.y))
            || !pairs.any(|(start, landing)| Self::take_both(below, above, [&under, &[foot]], start, landing))
        {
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
        let Some(room) = floor.rooms().into_iter().next().filter(|room| room.len() > 2 * SMALLEST_ROOM + 3) else {
            return false;
        };
        // A partition ends at the stairs, or at a wall where there is no window.
        let is_plain = |point: Point| {
            floor.at(point) == Spot::Taken
                || floor.at(point) == Spot::Wall && super::is_solid(self.sketch, point.at(floor.y + 2))
        };
        let entrance = self.massing.door.step(Direction::South, 1);
        let mut lines = Vec::new();
        for (&start, along) in room.iter().flat_map(|start| [(start, Direction::East), (start, Direction::South)]) {
            let line: Vec<Point> =
                (0..).map(|step| start.step(along, step)).take_while(|it| floor.at(*it) == Spot::Free).collect();
            // It does not run up the inside of a tower.
            let is_ceiled = |point: &Point| (3..3 * STOREY).any(|up| !is_empty(self.sketch, point.at(floor.y + up)));
            if line.len() >= 3
                && is_plain(start.step(along, -1))
                && is_plain(start.step(along, line.len() as i32))
                && line.iter().all(is_ceiled)
            {
                let before = room
                    .iter()
                    .filter(|it| if along == Direction::East { it.z < start.z } else { it.x < start.x })
                    .count();
                lines.push(((2 * before + line.len()).abs_diff(room.len()) + 2 * line.len(), line, along.turned(1)));
            }
        }
        lines.sort_by_key(|(demerit, ..)| *demerit);
        for (_, line, across) in lines.into_iter().take(10) {
            let mut gaps = line.clone();
            gaps.sort_by_key(|gap| gap.distance(line[line.len() / 2]) as i32);
            for gap in gaps.into_iter().take(3) {
                let (mut parted, wall): (_, Vec<Point>) =
                    (floor.clone(), line.iter().copied().filter(|it| *it != gap).collect());
                if !parted.take(&wall, &[gap.step(across, 1), gap.step(across, -1)]) {
                    continue;
                }
                parted.mark(&wall, Spot::Wall);
                parted.spots[gap] = Spot::Doorway;
                let rooms = parted.rooms();
                let is_a_room = |room: &Vec<Point>| {
                    let least = if floor.y == 0 && room.contains(&entrance) { SMALLEST_HALL } else { SMALLEST_ROOM };
                    // Two columns wide is a corridor.
                    room.len() >= least
                        && room.iter().any(|middle| middle.around(1).points().all(|it| room.contains(&it)))
                };
                if rooms.len() > floor.rooms().len() && rooms.iter().all(is_a_room) {
                    *floor = parted;
                    self.raise_partition(&line, gap.at(floor.y), across);
                    return true;
                }
            }
        }
        false
    }

    fn raise_partition(&mut self, line: &[Point], gap: Pos, across: Direction) {
        for point in line {
            let is_doorpost = !self.massing.is_plain && point.neighbours().contains(&Point::of(gap));
            let cells = (1..4 * STOREY).map(|up| point.at(gap.y + up));
            for pos in cells.take_while(|pos| is_empty(self.sketch, *pos)).collect::<Vec<_>>() {
                let post = self.palette[Role::Frame].beam(Direction::Up);
                self.sketch.set(pos, if is_doorpost { post } else { self.palette[Role::Upper].at(pos) });
            }
        }
        let leaf = self.palette[Role::Wood].facing(Shape::Door, across);
        self.sketch.set(gap.up(1), &leaf.with("half", "lower"));
        self.sketch.set(gap.up(2), &leaf.with("half", "upper"));
    }
}
