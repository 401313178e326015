//! What gives the walls depth: the door and porch, windows, shutters, sills, brackets and the chimney.

use rand::Rng;

use super::massing::{Massing, STOREY, Wing, is_bay};
use super::shell::{is_post, place_on_wall, timber};
use super::{Brief, is_empty};
use crate::base::seed::Stream;
use crate::construct::catalogue::Form;
use crate::construct::palette::{Palette, Role};
use crate::construct::style::Roof;
use crate::construct::text;
use crate::game::Turn;
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos, Volume};

pub(super) struct Facade<'a> {
    pub(super) sketch: &'a mut Volume,
    pub(super) brief: &'a Brief<'a>,
    pub(super) massing: &'a Massing,
    pub(super) palette: &'a Palette<'a>,
    pub(super) random: &'a mut Stream,
}

impl Facade<'_> {
    pub(super) fn draw(&mut self) {
        let shapes = &self.brief.style.shapes;
        let grand = self.brief.kind.walls == Some(Role::Masonry);
        if !grand
            && self.brief.kind.form != Form::Mill
            && (self.chance(shapes.chimney) || self.brief.kind.name == "smithy")
        {
            self.chimney();
        }
        self.entrance();
        let (shutters, tall) = (!grand && self.chance(shapes.shutters), grand || self.chance(0.45));
        for wing in &self.massing.wings {
            for point in wing.rect.edge() {
                let (side, place, length) = place_on_wall(wing, point);
                if is_bay(place, length) {
                    self.bay(wing, point, side, shutters && length > 3, tall);
                } else if is_post(place, length) && wing.storeys > 0 {
                    self.post(wing, point);
                }
                if place == length / 2 && length > 3 {
                    self.attic_window(wing, point, side);
                }
            }
        }
        match self.brief.kind.form {
            Form::Mill => self.sails(),
            Form::Temple => self.belfry(),
            _ => {}
        }
    }

    fn chance(&mut self, share: f32) -> bool {
        self.random.random_bool(share.into())
    }

    /// Whether a cell outside the walls is free for ornament.
    fn is_open(&self, pos: Pos) -> bool {
        let in_the_way = pos.y <= 3 && (self.brief.ground)(Point::of(pos)).is_none();
        !in_the_way && !self.massing.holds(pos) && is_empty(self.sketch, pos)
    }

    fn adorn(&mut self, pos: Pos, state: &BlockState) -> bool {
        let open = self.is_open(pos);
        if open {
            self.sketch.set(pos, state);
        }
        open
    }

    /// Whether a cell is outside wall, with the open air before it.
    fn is_exposed(&self, wing: &Wing, pos: Pos, side: Direction) -> bool {
        let outside = pos.step(side);
        self.massing.is_wall_of(wing, pos)
            && !self.massing.holds(outside)
            && is_empty(self.sketch, outside)
            && is_empty(self.sketch, pos.step(side.opposite()))
    }

    fn entrance(&mut self) {
        let (door, wood) = (self.massing.door, &self.palette[Role::Wood]);
        let leaf = wood.facing("door", Direction::South);
        self.sketch.set(door.at(1), &leaf.with("half", "lower"));
        self.sketch.set(door.at(2), &leaf.with("half", "upper"));
        for z in 0..door.z {
            self.sketch.set(Pos::new(door.x, 0, z), self.palette[Role::Stone].block());
        }
        let front = door.step(Direction::North, 1);
        let [left, right] = [Direction::West, Direction::East].map(|side| front.step(side, 1));
        let sheltered = self.massing.holds(front.at(STOREY));
        if !sheltered && self.chance(self.brief.style.shapes.porch) {
            let flat =
                self.massing.wings.iter().any(|wing| wing.roof == Some(Roof::Flat)) && self.brief.kind.walls.is_none();
            for (point, towards) in [(left, Direction::East), (right, Direction::West)] {
                let eave = if flat {
                    self.palette[Role::Cloth].block().clone()
                } else {
                    self.palette[Role::Trim].facing("stairs", towards)
                };
                self.sketch.set(point.at(3), &eave);
                if (self.brief.ground)(point) == Some(0) {
                    self.adorn(point.at(1), self.palette[Role::Stone].shaped("wall"));
                    self.adorn(point.at(2), wood.shaped("fence"));
                }
            }
            let crown = if flat {
                BlockState::named("white_wool")
            } else {
                self.palette[Role::Trim].shaped("slab").with("type", "top")
            };
            self.sketch.set(front.at(3), &crown);
        } else {
            self.sketch.set(front.at(3), &BlockState::named("wall_torch").with("facing", "north"));
        }
        // Beyond a porch's posts it needs plain wall behind it, not a window.
        let is_plain_wall = |point: Point| {
            self.massing.wings.iter().filter(|wing| self.massing.is_wall_of(wing, point.at(2))).any(|wing| {
                let (_, place, length) = place_on_wall(wing, point);
                !is_bay(place, length)
            })
        };
        let beyond = [Direction::East, Direction::West].into_iter().filter(|side| is_plain_wall(door.step(*side, 2)));
        let beside = [right.at(2), left.at(2), right.at(3), left.at(3)].into_iter();
        let spot = beside
            .filter(|pos| is_empty(self.sketch, *pos) && !self.massing.holds(*pos))
            .chain(beyond.map(|side| front.step(side, 2).at(2)).filter(|pos| self.is_open(*pos)))
            .next()
            .unwrap_or(right.at(2));
        text::sign(self.sketch, spot, &wood.facing("wall_sign", Direction::North), self.brief.title);
    }

    fn chimney(&mut self) {
        let Some(wing) = self.massing.wings.iter().find(|wing| wing.roof.is_some()) else { return };
        let side = if self.random.random() { Direction::East } else { Direction::West };
        let middle = wing.rect.side(side).step(side, 1);
        // On an eaves side it keeps clear of the dormer.
        let point = if wing.ridge_along_x { middle } else { Point::new(middle.x, wing.rect.max.z - 1) };
        let Some(ground) = (self.brief.ground)(point).filter(|_| !self.massing.stands_on(point)) else { return };
        let top = if wing.ridge_along_x && !wing.roof.is_some_and(Roof::is_hipped) {
            wing.peak() + 1
        } else {
            (wing.eave + wing.peak()) / 2 + 2
        };
        let stone = &self.palette[Role::Stone];
        (ground.min(0)..=top).for_each(|y| self.sketch.set(point.at(y), stone.at(point.at(y))));
        for along in [Direction::North, Direction::South] {
            let flank = point.step(along, 1);
            if (self.brief.ground)(flank) == Some(0) && self.adorn(flank.at(1), stone.at(flank.at(1))) {
                self.adorn(flank.at(2), &stone.facing("stairs", along.opposite()));
            }
        }
        self.sketch.set(point.at(top + 1), &BlockState::named("campfire"));
    }

    fn bay(&mut self, wing: &Wing, point: Point, side: Direction, shutters: bool, tall: bool) {
        let temple = self.brief.kind.form == Form::Temple;
        let (wood, is_dormer) = (&self.palette[Role::Wood], wing.storeys == 0 && wing.eave - wing.base == 2);
        let glass = match temple {
            true => BlockState::named(
                ["red_stained_glass_pane", "blue_stained_glass_pane", "yellow_stained_glass_pane"]
                    [self.random.random_range(0..3)],
            ),
            false => self.palette[Role::Window].block().clone(),
        };
        if is_dormer {
            for pos in [1, 2].map(|up| point.at(wing.base + up)) {
                if self.is_exposed(wing, pos, side) && wing.ridge_along_x == (side.axis() == "x") {
                    self.sketch.set(pos, &glass);
                }
            }
            return;
        }
        for floor in (wing.base..wing.eave - 2).step_by(STOREY as usize) {
            let pos = point.at(floor + 2);
            if !self.is_exposed(wing, pos, side) || (floor == 0 && point == self.massing.door) {
                continue;
            }
            let height = if wing.eave == 6 { 3 } else { 1 + i32::from(tall) };
            let panes: Vec<Pos> =
                (0..height).map(|up| pos.up(up)).take_while(|pos| self.is_exposed(wing, *pos, side)).collect();
            panes.iter().for_each(|pane| self.sketch.set(*pane, &glass));
            let outside = pos.step(side);
            let shutter = wood.facing("trapdoor", side).with("open", "true");
            for along in [1, 3].map(|quarters| side.turned(quarters)).into_iter().filter(|_| shutters) {
                for pane in &panes {
                    self.adorn(pane.step(side).step(along), &shutter);
                }
            }
            let blooms = !temple && self.chance(self.brief.style.shapes.flowers);
            if blooms
                && floor == 0
                && (self.brief.ground)(Point::of(outside)) == Some(0)
                && self.brief.style.shapes.flowers > 0.35
            {
                let bush = if self.random.random() { "flowering_azalea_leaves" } else { "azalea_leaves" };
                self.adorn(outside.up(-1), &BlockState::named(bush).with("persistent", "true"));
            } else if !shutters {
                self.adorn(outside.up(-1), &self.palette[Role::Stone].corbel(side.opposite()));
            } else if self.adorn(outside.up(-1), &wood.facing("trapdoor", side).with("half", "top")) && blooms {
                self.adorn(outside, self.palette[Role::Flower].shaped("potted"));
            }
        }
    }

    fn attic_window(&mut self, wing: &Wing, point: Point, side: Direction) {
        for pos in [1, 2].map(|up| point.at(wing.eave + up)) {
            if wing.holds(pos.up(1)) && self.is_exposed(wing, pos, side) {
                self.sketch.set(pos, self.palette[Role::Window].block());
            }
        }
    }

    /// A footing below each post, beam ends at each floor, and a bracket under whatever juts out.
    fn post(&mut self, wing: &Wing, point: Point) {
        for side in Direction::HORIZONTAL.into_iter().filter(|side| !wing.rect.contains(point.step(*side, 1))) {
            let outside = point.step(side, 1);
            if wing.base == 0 && self.brief.kind.walls == Some(Role::Masonry) && (self.brief.ground)(outside) == Some(0)
            {
                let masonry = &self.palette[Role::Masonry];
                if self.adorn(outside.at(1), masonry.at(outside.at(1)))
                    && self.adorn(outside.at(2), masonry.shaped("wall"))
                {
                    self.adorn(outside.at(3), masonry.shaped("wall"));
                }
            }
            for y in (wing.base + STOREY..=wing.eave).step_by(STOREY as usize) {
                if !self.massing.is_wall_of(wing, point.at(y - 1)) {
                    continue;
                }
                if !is_empty(self.sketch, outside.at(y)) {
                    self.adorn(outside.at(y - 1), &self.palette[Role::Wood].corbel(side.opposite()));
                } else if wing.roof == Some(Roof::Flat) && self.brief.kind.walls.is_none() {
                    self.adorn(outside.at(y), self.palette[Role::Wood].shaped("fence"));
                } else if y == wing.eave && wing.roof != Some(Roof::Flat) {
                    self.adorn(outside.at(y), &timber(self.palette, side));
                }
            }
        }
    }

    fn sails(&mut self) {
        let wing = &self.massing.wings[0];
        let hub = wing.rect.side(Direction::North).at(wing.eave - 1);
        (1..=2).for_each(|out| self.sketch.set(hub + Pos::new(0, 0, -out), &timber(self.palette, Direction::North)));
        let sails = self.brief.catalogue.prop("sails");
        let corner = hub - Pos::new(sails.size.x / 2, sails.size.y / 2, 2);
        sails.draw(self.sketch, corner, Turn::default(), self.palette);
    }

    /// The tower's top storey is open on all sides, around a bell.
    fn belfry(&mut self) {
        let tower = &self.massing.wings[1];
        let (floor, middle) = (tower.eave - STOREY, tower.rect.centre());
        for point in tower.rect.grown(-1).points() {
            for y in [floor, tower.eave] {
                self.sketch.set(point.at(y), &self.palette[Role::Wood].shaped("slab").with("type", "bottom"));
            }
        }
        for side in Direction::HORIZONTAL {
            let opening = tower.rect.side(side);
            self.sketch.set(opening.at(floor + 1), self.palette[Role::Wood].shaped("fence"));
            (2..=3).for_each(|up| self.sketch.set(opening.at(floor + up), &BlockState::air()));
        }
        self.sketch.set(middle.at(tower.eave - 1), &BlockState::named("bell").with("attachment", "ceiling"));
        self.sketch.set(
            Point::new(middle.x + 1, middle.z + 1).at(tower.eave - 1),
            &BlockState::named("lantern").with("hanging", "true"),
        );
    }
}
