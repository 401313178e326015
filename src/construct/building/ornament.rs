//! What a kind's features and a style's shapes add to a facade: chimneys, balconies, shop fronts, sails and the like.

use rand::Rng;

use super::facade::Facade;
use super::wing::{Duty, Wing, is_hipped};
use super::{Outside, STOREY, hang_lamp, is_empty};
use crate::catalogue::{Feature, Form, Role, Shape};
use crate::construct::doors;
use crate::game::{Body, Turn};
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Pos};

impl Facade<'_> {
    pub(super) fn features(&mut self) {
        let towers: Vec<Wing> =
            self.massing.wings.iter().filter(|wing| wing.duty == Duty::Shaft && wing.base == 0).copied().collect();
        for feature in &self.brief.kind.features {
            match feature {
                Feature::Shopfront => self.shopfront(),
                Feature::Hoist => self.hoist(),
                Feature::Sails => self.sails(),
                Feature::Wheel => self.wheel(),
                Feature::Beacon => self.beacon(),
                Feature::Bell | Feature::Clock => {
                    for tower in &towers {
                        if *feature == Feature::Bell { self.belfry(tower) } else { self.clock(tower) }
                    }
                }
                Feature::Arcade
                | Feature::Chimney
                | Feature::Lancets
                | Feature::Graves
                | Feature::Maze
                | Feature::Catacombs
                | Feature::Aqueduct
                | Feature::Glazed
                | Feature::Ribbons
                | Feature::Balconies
                | Feature::Derelict => {}
            }
        }
    }

    /// The wall furthest forward at this x and height.
    fn front_wall(&self, x: i32, y: i32) -> Option<(Wing, Pos)> {
        let walls = self.massing.wings.iter().map(|wing| (*wing, Pos::new(x, y, wing.rect.min.z)));
        walls.filter(|(wing, pos)| self.is_exposed(wing, *pos, Direction::North)).min_by_key(|(_, pos)| pos.z)
    }

    /// Against a side wall where there is room, and else out of the roof.
    pub(super) fn chimney(&mut self) {
        let Some(wing) = self.massing.highest_rooms() else { return };
        let side = if self.random.random() { Direction::East } else { Direction::West };
        let is_gable = wing.ridge_along_x && !wing.roof.is_some_and(is_hipped);
        let wall = if is_gable {
            wing.rect.side(side).plus(0, 1)
        } else {
            Point::new(wing.rect.side(side).x, wing.rect.max.z - 1)
        };
        let clear_of_the_roof = if is_gable { wing.peak() + 1 } else { (wing.eave + wing.peak()) / 2 + 2 };
        let top = clear_of_the_roof.min(self.brief.headroom - 1);

        let stone = &self.palette[Role::Stone];
        let beside = wall.step(side, 1);
        let (point, bottom) = match self.outside(beside) {
            Outside::Ground(y) if !self.brief.is_in_a_row && !self.brief.rect().contains(beside) && y > -3 => {
                (beside, y.min(0))
            }
            _ => (wall, wing.eave + 1),
        };
        for pos in (bottom..=top).map(|y| point.at(y)) {
            self.sketch.set(pos, stone.at(pos));
        }

        // One that stands on the ground has shoulders.
        for along in [Direction::North, Direction::South] {
            let flank = point.step(along, 1);
            if point == beside
                && self.outside(flank) == Outside::Ground(0)
                && self.adorn(flank.at(1), stone.at(flank.at(1)))
            {
                self.adorn(flank.at(2), &stone.stairs(along.opposite()));
            }
        }
        self.sketch.set(point.at(top + 1), self.palette[Role::Smoke].block());
    }

    /// A door on the first floor, with a railed ledge before it. Returns the floor inside that door.
    pub(super) fn balcony(&mut self) -> Option<Pos> {
        let (wing, wall) =
            self.front_wall(self.massing.door.x, STOREY + 1).filter(|(wing, _)| wing.storeys > 1 && !wing.is_round)?;
        let ledge = [-1, 0, 1].map(|aside| wall + Pos::new(aside, -1, -1));
        let has_room = ledge
            .iter()
            .all(|pos| (0..=2).all(|up| self.is_open(pos.up(up))) && wing.covers(Point::of(*pos).plus(0, 1)));
        if !has_room
            || !self.is_exposed(&wing, wall.up(1), Direction::North)
            || is_empty(self.sketch, wall + Pos::new(0, -1, 1))
        {
            return None;
        }

        let wood = &self.palette[Role::Wood];
        for pos in ledge {
            self.sketch.set(pos, &wood.top_slab());
            self.sketch.set(pos.up(1), &wood.panel(Direction::South));
        }
        self.hang_door(wall.up(-1), Direction::South);
        Some(wall + Pos::new(0, -1, 1))
    }

    /// A flight up a side wall, to a door on the first floor. Returns the floor inside that door.
    pub(super) fn outside_stairs(&mut self) -> Option<Pos> {
        let sides = [(0, Direction::West), (self.brief.rect().max.x, Direction::East)];
        let (x, side) = sides.into_iter().find(|&(x, side)| self.has_room_for_stairs(x, side))?;

        let stone = &self.palette[Role::Stone];
        for z in 0..=STOREY + 2 {
            let point = Point::new(x, z).step(side, 1);
            let top = z.min(STOREY);
            for y in 1..=STOREY + 3 {
                self.sketch.set(point.at(y), &BlockState::air());
            }
            for pos in (0..=top).map(|y| point.at(y)) {
                self.sketch.set(pos, stone.at(pos));
            }
            if (1..=STOREY).contains(&z) {
                self.sketch.set(point.at(top), &stone.stairs(Direction::South));
            }
        }

        let post = Point::new(x, STOREY + 2).step(side, 1).at(STOREY + 1);
        self.sketch.set(post, self.palette[Role::Wood].shaped(Shape::Fence));
        self.sketch.set(post.up(1), self.palette[Role::Lamp].block());

        let sill = Pos::new(x, STOREY, STOREY + 1);
        self.hang_door(sill, side.opposite());
        Some(sill.step(side.opposite()))
    }

    /// Whether the wall at `x` has a room behind it, and level, clear ground on its `side`.
    fn has_room_for_stairs(&self, x: i32, side: Direction) -> bool {
        let doorway = Pos::new(x, STOREY + 1, STOREY + 1);
        let takes_a_door = |wing: &Wing| {
            wing.storeys > 1
                && !wing.is_round
                && !wing.face(Point::of(doorway)).is_post
                && self.massing.is_wall_of(wing, doorway)
                && self.massing.is_wall_of(wing, doorway.up(1))
        };
        let inside = doorway.step(side.opposite());
        let has_a_floor = is_empty(self.sketch, inside) && !is_empty(self.sketch, inside.up(-1));
        if !has_a_floor || !self.massing.wings.iter().any(takes_a_door) {
            return false;
        }

        // Nothing but trim may give way: no chimney, and no roof.
        let is_trim = |pos: Pos| {
            self.sketch.get(pos).is_none_or(|it| !Body::of(it).is_full_cube() || it.name().ends_with("_leaves"))
        };
        for z in 0..=STOREY + 2 {
            let foot = Point::new(x, z).step(side, 1);
            let is_level = matches!(self.outside(foot), Outside::Ground(-1..=0));
            let is_clear = |y: i32| is_trim(foot.at(y)) && self.massing.holds(Pos::new(x, y, z.max(1)));
            if !is_level || !(1..=STOREY + 3).all(is_clear) {
                return false;
            }
        }
        true
    }

    /// Great leaves of timber under a pointed arch. A nave has three doors in them, and a round window above.
    /// Returns the floor inside the two outer doors.
    pub(super) fn portal(&mut self) -> Vec<Pos> {
        let (door, masonry) = (self.massing.door, &self.palette[Role::Masonry]);
        let nave = self.massing.wings.iter().find(|wing| wing.duty == Duty::Nave);
        self.great_leaves(if nave.is_some() { 7 } else { 4 });
        let Some(nave) = nave else {
            self.pointed_arch(0);
            return Vec::new();
        };

        self.pointed_arch(3);
        let colours = self.palette[Role::Stained].mix();
        for Point { x, z: up } in Point::default().disc(2.5) {
            self.sketch
                .set(door.plus(x, 0).at(nave.eave - 3 + up), &colours[x.abs().max(up.abs()) as usize % colours.len()]);
        }
        for (aside, hinge) in [(-1, "right"), (1, "left")] {
            let leaf = self.palette[Role::Wood].facing(Shape::Door, Direction::South).with("hinge", hinge);
            self.sketch.set(door.plus(aside, 0).at(0), masonry.block());
            doors::hang(self.sketch, door.plus(aside, 0).at(1), &leaf);
        }
        vec![door.plus(-1, 1).at(0), door.plus(1, 1).at(0)]
    }

    /// The wall around the door is timber, up to this height.
    fn great_leaves(&mut self, height: i32) {
        let door = self.massing.door;
        for pos in Rect::spanning(door.plus(-1, 0), door.plus(1, 0)).between(1, height).positions() {
            if super::is_solid(self.sketch, pos) {
                self.sketch.set(pos, self.palette[Role::Wood].block());
            }
        }
    }

    /// Before the wall, and `lift` higher than the least.
    fn pointed_arch(&mut self, lift: i32) {
        let (door, masonry) = (self.massing.door, &self.palette[Role::Masonry]);
        for side in [Direction::West, Direction::East] {
            let at = |out: i32, y: i32| door.step(side, out).plus(0, -1).at(y + lift);
            for y in 1 - lift..=4 {
                self.adorn(at(2, y), masonry.at(at(2, y)));
            }
            self.adorn(at(2, 5), &masonry.stairs(side.opposite()));
            self.adorn(at(1, 4), &masonry.corbel(side));
            self.adorn(at(1, 5), masonry.block());
            self.adorn(at(1, 6), &masonry.stairs(side.opposite()));
        }
        let crown = door.plus(0, -1).at(5 + lift);
        self.adorn(crown, &masonry.top_slab());
        self.adorn(crown.up(1), masonry.block());
        self.adorn(crown.up(2), masonry.shaped(Shape::Wall));
    }

    /// The ground floor's front is glazed from post to post, under a striped awning.
    fn shopfront(&mut self) {
        let (door, palette) = (self.massing.door, self.palette);
        for x in 1..self.brief.size[0] - 1 {
            let Some((wing, wall)) = self.front_wall(x, 2) else { continue };
            if (x - door.x).abs() <= 1 || wing.face(Point::of(wall)).is_post {
                continue;
            }

            let outside = wall.step(Direction::North);
            let stripe = palette[if x % 2 == 0 { Role::Cloth } else { Role::Canvas }].block();
            self.sketch.set(wall, palette[Role::Window].block());
            self.adorn(outside.up(-1), &palette[Role::Wood].corbel(Direction::South));
            self.adorn(outside.up(1), stripe);
        }
    }

    fn hoist(&mut self) {
        let top = (self.massing.storeys() - 1) * STOREY;
        if top <= 0 {
            return;
        }
        let Some((_, wall)) = self.front_wall(self.brief.size[0] / 2, top + 2) else { return };

        let outside = wall.step(Direction::North);
        for pos in [outside.up(-1), outside] {
            self.adorn(pos, &self.palette[Role::Wood].panel(Direction::North));
        }
        self.adorn(outside.up(1), self.palette[Role::Frame].beam(Direction::North));
        for aside in [-1, 1] {
            self.adorn(outside + Pos::new(aside, 1, 0), &self.palette[Role::Wood].corbel(Direction::South));
        }
    }

    fn sails(&mut self) {
        if let [_, cap] = self.massing.wings[..]
            && self.brief.kind.form == Form::Mill
        {
            return self.great_sails(&cap);
        }
        let wing = &self.massing.wings[0];
        let hub = wing.rect.side(Direction::North).at(wing.eave - 1);
        for out in 1..=2 {
            self.sketch.set(hub + Pos::new(0, 0, -out), self.palette[Role::Frame].beam(Direction::North));
        }

        let Some(sails) = self.brief.catalogue.fixture("sails") else { return };
        let corner = hub - Pos::new(sails.size.x / 2, sails.size.y / 2, 2);
        // They turn in the two columns before the wall, above people's heads.
        let fits = sails.size.z <= 2
            && sails.size.x <= self.brief.size[0] + 2
            && corner.y > 3
            && corner.y + sails.size.y <= self.brief.headroom;
        if self.tries.note(sails, fits) {
            sails.draw(self.sketch, corner, Turn::default(), self.palette);
        }
    }

    /// As long as the lot is wide: four spars, each with a lattice and a cloth.
    fn great_sails(&mut self, cap: &Wing) {
        let palette = self.palette;
        let hub = Pos::new(self.brief.size[0] / 2, cap.eave - 1, 1);
        for z in 0..=cap.rect.min.z {
            self.sketch.set(Pos { z, ..hub }, palette[Role::Frame].beam(Direction::North));
        }

        let length = (self.brief.size[0] / 2 + 1).min(hub.y - 5).min(self.brief.headroom - hub.y);
        let arms = [Direction::Up, Direction::East, Direction::Down, Direction::West];
        for (arm, trailing) in arms.into_iter().zip(arms.into_iter().cycle().skip(1)) {
            for out in 1..=length {
                let spar = hub + arm.offset() * out;
                self.sketch.set(spar, palette[Role::Frame].beam(arm));
                if out >= 3 {
                    self.sketch.set(spar + trailing.offset(), palette[Role::Canvas].block());
                    self.sketch.set(spar + trailing.offset() * 2, palette[Role::Canvas].block());
                    self.sketch.set(spar + trailing.offset() * 3, palette[Role::Wood].shaped(Shape::Fence));
                }
            }
        }
    }

    /// On the side that has most water.
    fn wheel(&mut self) {
        let rect = self.brief.rect();
        let waters = |side: Direction| -> Vec<i32> {
            let beside = (-3..=3).map(|along| self.outside(rect.side(side).step(side, 1).step(side.turned(1), along)));
            beside.filter_map(|it| if let Outside::Water(y) = it { Some(y) } else { None }).collect()
        };
        let sides = [Direction::East, Direction::West, Direction::South];
        let Some(side) = sides.into_iter().max_by_key(|side| waters(*side).len()) else { return };
        let level = waters(side).first().copied().unwrap_or(0);

        let Some(wheel) = self.brief.catalogue.fixture("water-wheel") else { return };
        let turn = Turn::quarters(side as u8);
        let corner = wheel.centred(rect.side(side).step(side, 1).at(level), turn);
        // It has the one column beside the wall.
        let wall = if side == Direction::South { rect.width() } else { rect.depth() };
        let fits = wheel.size.z == 1 && wheel.size.x <= wall + 2 && level + wheel.size.y <= self.brief.headroom;
        if !self.tries.note(wheel, fits) {
            return;
        }

        for (pos, state) in wheel.blocks(corner, turn, self.palette) {
            // A fence would not hold the river back.
            let is_wet = pos.y <= level;
            self.sketch.set(pos, if is_wet { self.palette[Role::Wood].block() } else { &state });
        }
    }

    /// Pale and dark bands, and a glazed light on the roof.
    fn beacon(&mut self) {
        let wing = self.massing.wings[0];
        for pos in wing.edge().flat_map(|point| (STOREY..wing.eave).map(move |y| point.at(y))) {
            let band = if pos.y / STOREY % 2 == 1 { Role::Dial } else { Role::Band };
            self.sketch.set(pos, self.palette[band].at(pos));
        }

        let palette = self.palette;
        let middle = wing.rect.centre();
        for point in middle.around(1).points() {
            let block = if point == middle {
                palette[Role::SunkLight].block().clone()
            } else if point.x == middle.x || point.z == middle.z {
                palette[Role::Glass].block().clone()
            } else {
                palette[Role::Masonry].shaped(Shape::Wall).clone()
            };
            self.sketch.set(point.at(wing.eave + 1), palette[Role::Masonry].block());
            for up in 2..=4 {
                self.sketch.set(point.at(wing.eave + up), &block);
            }
            self.sketch.set(point.at(wing.eave + 5), palette[Role::Roof].block());
        }

        for point in middle.around(2).edge() {
            self.sketch.set(point.at(wing.eave + 5), &palette[Role::Roof].stairs(point.towards(middle)));
        }
        self.sketch.set(middle.at(wing.eave + 6), palette[Role::Roof].block());
        self.sketch.set(middle.at(wing.eave + 7), palette[Role::Spike].block());
    }

    /// The tower's top storey is open on all sides, around a bell.
    fn belfry(&mut self, tower: &Wing) {
        let wood = &self.palette[Role::Wood];
        let floor = tower.eave - 5;
        for point in tower.columns().filter(|point| !tower.is_edge(*point)) {
            for y in [floor, tower.eave] {
                self.sketch.set(point.at(y), wood.shaped(Shape::Slab));
            }
        }

        for side in Direction::HORIZONTAL {
            let offsets: &[i32] = if tower.rect.width() > 5 && !tower.is_round { &[-1, 1] } else { &[0] };
            for opening in offsets.iter().map(|along| tower.rect.side(side).step(side.turned(1), *along)) {
                self.sketch.set(opening.at(floor + 1), wood.shaped(Shape::Fence));
                for up in 2..=3 {
                    self.sketch.set(opening.at(floor + up), &BlockState::air());
                }
            }
        }
        for point in tower.edge() {
            let side = tower.face(point).side;
            self.adorn(point.step(side, 1).at(floor), &self.palette[Role::Masonry].corbel(side.opposite()));
        }

        let middle = tower.rect.centre();
        self.sketch.set(middle.at(tower.eave - 1), &BlockState::named("bell").with("attachment", "ceiling"));
        hang_lamp(self.sketch, middle.plus(1, 0).at(tower.eave - 1), self.palette);
    }

    /// A white face on each side, with thin hands at three o'clock.
    fn clock(&mut self, tower: &Wing) {
        for side in Direction::HORIZONTAL {
            let hub = tower.rect.side(side).at(tower.eave - 3);
            let right = side.turned(3);
            for Point { x: along, z: up } in Point::default().around(1).points() {
                let block = self.palette[if (along, up) == (0, 0) { Role::Band } else { Role::Dial }].block();
                self.sketch.set(hub.up(up) + right.offset() * along, block);
            }
            for hand in [Direction::Up, right] {
                self.adorn(hub.step(side).step(hand), self.palette[Role::Chain].beam(hand));
            }
        }
    }
}
