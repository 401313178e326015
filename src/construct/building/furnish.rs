//! Furniture and light. Nothing hides a window or blocks a way.

use rand::seq::SliceRandom;

use super::floor::{Floor, Spot};
use super::interior::{Interior, Room};
use super::{Drawn, STOREY, hang_lamp, is_empty};
use crate::catalogue::{Form, Prop, Role, Shape, WORKPLACE};
use crate::construct::lights;
use crate::game::Turn;
use crate::site::{Point, Rect};
use crate::voxel::Direction;

/// A room is full when this share of its floor is left.
const LEAST_OPEN: f32 = 0.5;
/// Every spot is within this many steps of a light.
const LIGHT_REACH: u16 = 5;
/// Seats on each side of the aisle.
const ROW_LENGTH: i32 = 3;

impl Interior<'_> {
    /// Returns what fitted. What a household needs comes first, in every room, and then the rest.
    pub(super) fn furnish(&mut self, floors: &mut [Floor], rooms: &[Room]) -> Drawn {
        let mut drawn = Drawn::default();
        // With no bedroom, a hearth might take the only place where a bed fits.
        let catalogue = self.brief.catalogue;
        let is_a_bed = |name: &String| name != WORKPLACE && catalogue.prop(name).beds() > 0;
        let walked_to = rooms.iter().filter(|room| floors[room.floor].is_walked_to);
        if !walked_to.filter_map(|room| catalogue.rooms[room.name].walls.first()).any(is_a_bed) {
            self.one_bed(floors, rooms, &mut drawn);
        }
        for room in rooms {
            self.essentials(&mut floors[room.floor], room, &mut drawn);
        }

        self.one_bed(floors, rooms, &mut drawn);
        for adults in 1..=drawn.beds.clamp(1, 2) {
            // Nobody works in a bedroom while another room has space.
            let has_a_bed = |room: &&Room| catalogue.rooms[room.name].walls.first().is_some_and(is_a_bed);
            for room in rooms.iter().filter(|room| !has_a_bed(room)).chain(rooms.iter().filter(has_a_bed)) {
                self.workplace(&mut floors[room.floor], room, adults, &mut drawn);
            }
        }

        for room in rooms {
            self.fill_up(&mut floors[room.floor], room, &mut drawn);
        }
        drawn
    }

    /// Somebody lives here, so if there is no bed yet, one goes in the highest room that takes it.
    fn one_bed(&mut self, floors: &mut [Floor], rooms: &[Room], drawn: &mut Drawn) {
        for room in rooms.iter().rev() {
            let floor = &mut floors[room.floor];
            let has_pews = self.brief.catalogue.rooms[room.name].rows.is_some();
            if drawn.beds == 0 && floor.y >= 0 && !has_pews {
                self.bed(floor, room, None, drawn);
            }
        }
    }

    /// What makes a room the kind that it is.
    fn essentials(&mut self, floor: &mut Floor, room: &Room, drawn: &mut Drawn) {
        let catalogue = self.brief.catalogue;
        let design = &catalogue.rooms[room.name];
        if design.flagged && floor.y == 0 {
            for pos in room.cells.iter().map(|cell| cell.at(0)) {
                self.sketch.set(pos, self.palette[Role::Masonry].at(pos));
            }
        }
        if let Some(focus) = &design.focus {
            self.against_wall(floor, room, catalogue.prop(focus), true);
        }
        if let Some(seat) = &design.rows {
            self.rows(floor, room, catalogue.prop(seat));
        }
        if let Some(first) = design.walls.first() {
            self.place(floor, room, first, drawn);
        }
    }

    /// One prop in the middle for every two along the walls, until the room is full or its lists end.
    fn fill_up(&mut self, floor: &mut Floor, room: &Room, drawn: &mut Drawn) {
        let catalogue = self.brief.catalogue;
        let design = &catalogue.rooms[room.name];
        let luxuries: &[String] = if self.brief.kind.rich { &design.rich } else { &[] };
        let mut walls = design.walls.iter().skip(1).chain(luxuries);
        let mut middle = design.middle.iter();

        while !is_full(floor, room) {
            let free = middle.next();
            let backed: Vec<&String> = walls.by_ref().take(2).collect();
            if free.is_none() && backed.is_empty() {
                break;
            }
            if let Some(name) = free
                && name != WORKPLACE
            {
                self.in_the_middle(floor, room, catalogue.prop(name));
            }
            for name in backed {
                self.place(floor, room, name, drawn);
            }
        }

        if design.rug {
            self.rug(floor, room);
        }
    }

    /// Stands a prop against a wall.
    fn place(&mut self, floor: &mut Floor, room: &Room, name: &str, drawn: &mut Drawn) {
        if name == WORKPLACE {
            return self.workplace(floor, room, 1, drawn);
        }
        match self.brief.catalogue.prop(name) {
            bed if bed.beds() > 0 => self.bed(floor, room, Some(bed), drawn),
            prop => _ = self.against_wall(floor, room, prop, false),
        }
    }

    /// The next workplace, unless so many `adults` have theirs.
    fn workplace(&mut self, floor: &mut Floor, room: &Room, adults: usize, drawn: &mut Drawn) {
        let (catalogue, next) = (self.brief.catalogue, drawn.workplaces.len());
        if let Some(trade) = self.brief.trades.get(next)
            && next < adults
            && self.against_wall(floor, room, catalogue.prop(&catalogue.trades[trade].workplace), false)
        {
            drawn.workplaces.push(trade.clone());
        }
    }

    /// A bed that does not fit gives way to a smaller one.
    fn bed(&mut self, floor: &mut Floor, room: &Room, wanted: Option<&Prop>, drawn: &mut Drawn) {
        let catalogue = self.brief.catalogue;
        for prop in [wanted, catalogue.fixture("bed"), catalogue.fixture("bed-along")].into_iter().flatten() {
            if self.against_wall(floor, room, prop, false) {
                drawn.beds += prop.beds();
                return;
            }
        }
    }

    fn try_prop(&mut self, floor: &mut Floor, prop: &Prop, corner: Point, turn: Turn, passages: &[Point]) -> bool {
        let cells: Vec<Point> = prop.footprint(corner, turn).points().collect();
        let has_headroom = |point: &Point| {
            floor.at(*point) == Spot::Free && (1..=prop.size.y).all(|up| is_empty(self.sketch, point.at(floor.y + up)))
        };
        let is_of_use = floor.is_walked_to || !prop.draws_villagers();
        let fits = is_of_use && cells.iter().all(has_headroom) && floor.take(&cells, passages);
        if fits {
            prop.draw(self.sketch, corner.at(floor.y + 1), turn, self.palette);
        }
        self.tries.note(prop, fits)
    }

    /// A focus stands at the far end, in line with the door.
    fn against_wall(&mut self, floor: &mut Floor, room: &Room, prop: &Prop, is_focus: bool) -> bool {
        let backs = |corner: Point, wall: Direction| {
            (0..prop.size.x).map(move |along| corner.step(wall.turned(1), along).step(wall, 1))
        };
        let mut options: Vec<(Point, Direction)> =
            room.cells.iter().flat_map(|point| Direction::HORIZONTAL.map(|wall| (*point, wall))).collect();
        options.retain(|&(corner, wall)| {
            floor.at(corner) == Spot::Free && backs(corner, wall).all(|it| floor.at(it) == Spot::Wall)
        });
        options.shuffle(self.random);
        if is_focus {
            options.sort_by_key(|(point, wall)| {
                (*wall != Direction::South, (point.x - prop.size.x / 2 - self.massing.door.x).abs(), -point.z)
            });
        }

        for (corner, wall) in options {
            let turn = Turn::quarters(wall as u8);
            let is_free = prop.footprint(corner, turn).points().all(|point| floor.at(point) == Spot::Free);
            // A block has hardly any blank wall, so there low furniture may stand before glass.
            let lowest = if self.brief.kind.form == Form::Block && !prop.hangs() { 3 } else { 2 };
            let is_windowless =
                |point: Point| (lowest..=prop.size.y).all(|up| super::is_solid(self.sketch, point.at(floor.y + up)));
            let front = corner.step(wall, -prop.size.z).step(wall.turned(1), prop.size.x / 2);
            if is_free && backs(corner, wall).all(is_windowless) && self.try_prop(floor, prop, corner, turn, &[front]) {
                return true;
            }
        }
        self.tries.note(prop, false)
    }

    fn in_the_middle(&mut self, floor: &mut Floor, room: &Room, prop: &Prop) -> bool {
        let Some(middle) = Rect::enclosing(room.cells.iter().copied()).map(Rect::centre) else { return false };
        let mut options: Vec<(Point, Turn)> =
            room.cells.iter().flat_map(|corner| [0, 1].map(|it| (*corner, Turn::quarters(it)))).collect();
        options.retain(|&(corner, turn)| {
            let around = prop.footprint(corner, turn).grown(1);
            let crowded = around.edge().filter(|it| !floor.is_walkable(*it)).count();
            around.grown(-1).points().all(|it| floor.at(it) == Spot::Free) && crowded * 4 <= around.edge().count()
        });

        options.sort_by_key(|&(corner, turn)| (4.0 * prop.footprint(corner, turn).centre().distance(middle)) as i32);
        let fits = options.into_iter().take(12).any(|(corner, turn)| self.try_prop(floor, prop, corner, turn, &[]));
        self.tries.note(prop, fits)
    }

    /// Seats on both sides of an aisle that runs from the door to the far end.
    fn rows(&mut self, floor: &mut Floor, room: &Room, seat: &Prop) {
        let door = self.massing.door;
        let end = room.cells.iter().filter(|it| it.x == door.x).map(|it| it.z).max().unwrap_or(0);
        let aisle: Vec<Point> =
            (door.z + 1..end).map(|z| Point::new(door.x, z)).filter(|it| floor.at(*it) == Spot::Free).collect();
        floor.mark(&aisle, Spot::Passage);
        for point in aisle {
            self.sketch.set(point.at(floor.y + 1), self.palette[Role::Cloth].shaped(Shape::Carpet));
        }

        for z in (door.z + 5..end - (end - door.z) / 4).step_by(1 + seat.size.z as usize) {
            for aside in (1..=ROW_LENGTH).flat_map(|aside| [aside, -aside]) {
                self.try_prop(floor, seat, Point::new(door.x + aside, z), Turn::default(), &[]);
            }
        }
    }

    fn rug(&mut self, floor: &Floor, room: &Room) {
        let is_bare = |point: Point| floor.is_walkable(point) && is_empty(self.sketch, point.at(floor.y + 1));
        let is_inner =
            |point: &&Point| point.around(1).points().all(|it| floor.at(it) != Spot::Wall) && is_bare(**point);
        let cells: Vec<Point> = room.cells.iter().filter(is_inner).copied().collect();
        for point in cells.iter().filter(|cell| cell.neighbours().iter().filter(|it| cells.contains(it)).count() >= 2) {
            self.sketch.set(point.at(floor.y + 1), self.palette[Role::Cloth].shaped(Shape::Carpet));
        }
    }

    /// Hangs lamps until every spot is a few steps from one. Light does not pass a door.
    pub(super) fn light(&mut self, floor: &Floor) {
        let mut dark: Vec<Point> = floor.walkable().filter(|point| floor.at(*point) != Spot::Doorway).collect();
        while let Some(&first) = dark.first() {
            let openness = |point: &Point| point.around(1).points().filter(|it| floor.is_walkable(*it)).count();
            // One jumps at the ends of stairs, and needs the headroom.
            let is_passage = |point: &Point| floor.at(*point) == Spot::Passage;
            let has_room = |point: &Point| {
                is_empty(self.sketch, point.at(floor.y + 3)) && self.massing.holds(point.at((floor.y + 3).max(0)))
            };
            let near = floor.reach(first, LIGHT_REACH - 2, false).into_iter().filter(has_room);
            let spot = near.filter(|point| !is_passage(point)).max_by_key(openness);

            if let Some(spot) = spot {
                let is_tall = (STOREY..STOREY + 2).all(|up| is_empty(self.sketch, spot.at(floor.y + up)));
                let height = if is_tall { 4 } else { 3 };
                hang_lamp(self.sketch, spot.at(floor.y + height), self.palette);
            } else {
                let light = self.palette[Role::FloorLight].block();
                self.sketch.set(lights::at_the_feet(light, first.at(floor.y + 1)), light);
            }

            let lit = floor.reach(spot.unwrap_or(first), LIGHT_REACH, false);
            dark.retain(|point| *point != first && !lit.contains(point));
        }
    }
}

fn is_full(floor: &Floor, room: &Room) -> bool {
    let open = room.cells.iter().filter(|cell| floor.is_walkable(**cell)).count();
    (open as f32) < LEAST_OPEN * room.cells.len() as f32
}
