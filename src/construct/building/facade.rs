//! What gives the walls depth: the door and porch, windows, shutters, sills and brackets.

use rand::Rng;

use super::massing::Massing;
use super::wing::{Duty, Face, Wing};
use super::{BuildingBrief, Outside, STOREY, is_empty};
use crate::base::seed::Stream;
use crate::catalogue::{Feature, Form, Palette, Role, Roof, Shape, Tries};
use crate::construct::{doors, lights, text};
use crate::game::Body;
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos, Volume};

pub(super) struct Facade<'a> {
    pub(super) sketch: &'a mut Volume,
    pub(super) brief: &'a BuildingBrief<'a>,
    pub(super) massing: &'a Massing,
    pub(super) palette: &'a Palette<'a>,
    pub(super) random: &'a mut Stream,
    pub(super) tries: &'a mut Tries,
}

/// How all the windows of one building look.
#[derive(Clone, Copy)]
struct Glazing {
    has_shutters: bool,
    is_tall: bool,
}

impl Facade<'_> {
    /// Returns the cells just inside the outer doors, which must stay clear.
    pub(super) fn draw(&mut self) -> Vec<Pos> {
        let kind = self.brief.kind;
        let shapes = &self.brief.style.shapes;
        let is_grand = kind.is_grand();

        let mut entrances = vec![self.massing.door.step(Direction::South, 1).at(0)];
        entrances.extend(self.entrance());
        if kind.form == Form::Block {
            self.dress_block();
            return entrances;
        }
        if kind.has(Feature::Chimney) || (!is_grand && !self.massing.wings[0].is_round && self.chance(shapes.chimney)) {
            self.chimney();
        }
        self.colonnade();
        self.features();
        if !is_grand && !kind.has(Feature::Hoist) && self.chance(shapes.balcony) {
            entrances.extend(self.balcony());
        }

        // Windows come after the features, and take the wall that those have left.
        let has_shutters = !is_grand && self.chance(shapes.shutters);
        let is_tall = is_grand || self.chance(0.5);
        for wing in &self.massing.wings {
            for point in wing.edge() {
                self.dress_column(wing, point, Glazing { has_shutters, is_tall });
            }
        }

        let has_a_balcony = entrances.iter().any(|inside| inside.y > 0);
        if !is_grand && !has_a_balcony && self.chance(shapes.balcony) {
            entrances.extend(self.outside_stairs());
        }
        entrances
    }

    /// Gives one column of a wall its windows or its supports.
    fn dress_column(&mut self, wing: &Wing, point: Point, glazing: Glazing) {
        let face = wing.face(point);
        match wing.duty {
            Duty::Dormer if face.is_bay => self.dormer_window(wing, point, face),
            Duty::Hall | Duty::Nave if face.is_bay => self.lancet(wing, point, face),
            Duty::Shaft if face.is_middle => self.slits(wing, point, face),
            Duty::Rooms if face.is_bay => self.windows(wing, point, face, glazing),
            Duty::Hall | Duty::Nave | Duty::Shaft if face.is_post && wing.base == 0 => self.buttress(wing, point),
            Duty::Rooms if face.is_post => self.brackets(wing, point),
            _ => {}
        }

        let is_a_gallery = wing.is_round && wing.duty == Duty::Rooms && wing.base > 0;
        if is_a_gallery {
            self.adorn(point.at(wing.base - 1), &self.palette[Role::Masonry].corbel(face.side.opposite()));
        }
        if face.is_middle && face.length > 3 && !wing.is_round {
            self.gable_window(wing, point, face.side);
        }

        let shows_rafters =
            wing.roof == Some(Roof::Flat) && !self.brief.kind.is_grand() && self.brief.style.shapes.joists;
        if shows_rafters && (point.x + point.z) % 2 == 1 && !face.is_post {
            self.adorn(point.step(face.side, 1).at(wing.eave), self.palette[Role::Frame].beam(face.side));
        }
    }

    pub(super) fn chance(&mut self, share: f32) -> bool {
        self.random.random_bool(share.into())
    }

    pub(super) fn outside(&self, point: Point) -> Outside {
        let door = self.massing.door;
        if point.x == door.x && point.z < door.z { Outside::Way } else { (self.brief.ground.outside)(point) }
    }

    /// Whether a cell outside the walls is free for ornament.
    pub(super) fn is_open(&self, pos: Pos) -> bool {
        let is_clear = match self.outside(Point::of(pos)) {
            Outside::Ground(y) | Outside::Water(y) => pos.y > y,
            Outside::Way => pos.y > 3,
            Outside::Taken => false,
        };
        is_clear && !self.massing.holds(pos) && is_empty(self.sketch, pos)
    }

    pub(super) fn adorn(&mut self, pos: Pos, state: &BlockState) -> bool {
        let is_open = self.is_open(pos);
        if is_open {
            self.sketch.set(pos, state);
        }
        is_open
    }

    /// Whether a cell is outside wall, with the open air before it and a room behind.
    pub(super) fn is_exposed(&self, wing: &Wing, pos: Pos, side: Direction) -> bool {
        let outside = pos.step(side);
        let sees_out = match self.outside(Point::of(outside)) {
            Outside::Ground(y) => pos.y > y,
            other => other != Outside::Taken,
        };
        let is_wall = self.sketch.get(pos).is_some_and(|it| !it.name().ends_with("_door") && !it.is_air());
        sees_out
            && is_wall
            && is_empty(self.sketch, outside)
            && is_empty(self.sketch, pos.step(side.opposite()))
            && !self.massing.holds(outside)
            && self.massing.is_wall_of(wing, pos)
    }

    pub(super) fn hang_door(&mut self, floor: Pos, facing: Direction) {
        doors::hang(self.sketch, floor.up(1), &self.palette[Role::Wood].facing(Shape::Door, facing));
    }

    /// Returns the floor inside any doors that stand beside the main one.
    fn entrance(&mut self) -> Vec<Pos> {
        let (door, palette) = (self.massing.door, self.palette);
        self.hang_door(door.at(0), Direction::South);
        for z in 0..door.z {
            self.sketch.set(Pos::new(door.x, 0, z), palette[Role::Stone].block());
        }

        let front = door.step(Direction::North, 1);
        let [left, right] = [Direction::West, Direction::East].map(|side| front.step(side, 1));
        let is_bare = !self.massing.holds(front.at(STOREY))
            && self.massing.colonnade.is_none()
            && !self.brief.kind.has(Feature::Shopfront);
        let fits_a_porch = is_bare && self.is_open(left.at(3)) && self.is_open(right.at(3));
        let is_great = self.brief.kind.has(Feature::Lancets) || (self.brief.kind.is_grand() && self.brief.kind.rich);
        let (mut light, mut side_doors) = (front.at(3), Vec::new());
        if is_great && self.brief.kind.form != Form::Block {
            side_doors = self.portal();
        } else if fits_a_porch && self.brief.kind.form != Form::Block && self.chance(self.brief.style.shapes.porch) {
            self.porch(front);
            light = left.at(2);
        }

        // One that can be bumped into would stop whoever steps down to the door.
        let lamp = lights::on_a_wall(palette, Direction::North);
        if light != front.at(3) || Body::of(&lamp).boxes.is_empty() {
            self.sketch.set(light, &lamp);
        } else if !self.adorn(left.at(3), &lamp) {
            self.sketch.set(door.at(3), palette[Role::SunkLight].block());
        }
        let board = palette[Role::Wood].facing(Shape::WallSign, Direction::North);
        text::sign(self.sketch, right.at(if side_doors.is_empty() { 2 } else { 3 }), &board, self.brief.title);
        side_doors
    }

    /// A little roof over the doorstep. A flat-roofed house has an awning.
    fn porch(&mut self, doorstep: Point) {
        let (trim, cloth) = (&self.palette[Role::Trim], &self.palette[Role::Cloth]);
        let is_awning = self.massing.wings[0].roof == Some(Roof::Flat) && self.brief.kind.walls.is_none();
        for side in [Direction::West, Direction::East] {
            let eave = if is_awning { cloth.block().clone() } else { trim.stairs(side.opposite()) };
            self.sketch.set(doorstep.step(side, 1).at(3), &eave);
        }
        self.sketch.set(doorstep.at(3), &trim.top_slab());
    }

    /// Posts along the edge of a veranda or an arcade, up to what they carry.
    fn colonnade(&mut self) {
        let Some(rect) = self.massing.colonnade else { return };
        let palette = self.palette;
        let is_arcade = rect.depth() == 1;
        let fence = palette[Role::Wood].shaped(Shape::Fence);

        let floor = if is_arcade { &palette[Role::Paving] } else { &palette[Role::Floor] };
        for point in self.brief.rect().points().filter(|point| !self.massing.stands_on(*point)) {
            self.sketch.set(point.at(0), floor.at(point.at(0)));
        }

        let outline = Wing::new(rect, 1, Roof::Flat);
        for point in rect.edge().filter(|point| outline.face(*point).is_post) {
            let is_pillar = is_arcade || rect.corners().contains(&point);
            let post = if is_pillar { palette[Role::Frame].beam(Direction::Up) } else { fence };
            for y in 1..=8 * STOREY {
                if !self.adorn(point.at(y), post) {
                    break;
                }
            }
            for along in [Direction::East, Direction::West] {
                let beside = point.step(along, 1);
                if is_arcade && rect.contains(beside) {
                    self.adorn(beside.at(STOREY - 1), &palette[Role::Wood].corbel(along.opposite()));
                }
            }
        }

        // A veranda has a rail, with a gap before the door.
        if !is_arcade {
            for point in rect.edge().filter(|point| (point.x - self.massing.door.x).abs() + point.z > 1) {
                self.adorn(point.at(1), fence);
            }
        }
    }

    fn dormer_window(&mut self, wing: &Wing, point: Point, face: Face) {
        for pos in [1, 2].map(|up| point.at(wing.base + up)) {
            if self.is_exposed(wing, pos, face.side) && wing.ridge_along_x == (face.side.axis() == "x") {
                self.sketch.set(pos, self.palette[Role::Window].block());
            }
        }
    }

    fn windows(&mut self, wing: &Wing, point: Point, face: Face, glazing: Glazing) {
        let side = face.side;
        let has_shutters = glazing.has_shutters && face.length > 3;
        let head = if glazing.is_tall { 3 } else { 2 };
        for floor in (wing.base..wing.eave - 2).step_by(STOREY as usize) {
            let cells = (2..=head).map(|up| point.at(floor + up));
            let panes: Vec<Pos> = cells.take_while(|pos| self.is_exposed(wing, *pos, side)).collect();
            let Some(&lowest) = panes.first() else { continue };

            for pane in panes {
                self.sketch.set(pane, self.palette[Role::Window].block());
                if has_shutters && !wing.is_round {
                    self.shutters(wing, pane, side);
                }
            }
            if !self.brief.kind.is_grand() {
                self.sill(lowest.step(side), side, floor == 0, has_shutters);
            }
        }
    }

    fn shutters(&mut self, wing: &Wing, pane: Pos, side: Direction) {
        for along in [side.turned(1), side.turned(3)] {
            // A shutter must not hang before the next window.
            if !wing.face(Point::of(pane.step(along))).is_bay {
                self.adorn(pane.step(side).step(along), &self.palette[Role::Wood].panel(side));
            }
        }
    }

    /// A bush, a stone corbel or a shelf for a pot, under the cell that is `outside` a window.
    fn sill(&mut self, outside: Pos, side: Direction, is_ground_floor: bool, has_shutters: bool) {
        let flowers = self.brief.style.shapes.flowers;
        let blooms = self.chance(flowers);
        let has_soil = is_ground_floor && self.outside(Point::of(outside)) == Outside::Ground(0);
        let below = outside.up(-1);

        if blooms && has_soil && flowers > 0.35 {
            self.adorn(below, self.palette[Role::Bush].at(below));
        } else if !has_shutters && !self.massing.is_plain {
            self.adorn(below, &self.palette[Role::Stone].corbel(side.opposite()));
        } else {
            let shelf = self.palette[Role::Wood].facing(Shape::Trapdoor, side).with("half", "top");
            if self.adorn(below, &shelf) && blooms {
                self.adorn(outside, self.palette[Role::Flower].shaped(Shape::Potted));
            }
        }
    }

    /// A window from above head height to the eaves, wherever the wall is clear of lower roofs.
    fn lancet(&mut self, wing: &Wing, point: Point, face: Face) {
        let colours = self.palette[Role::Stained].mix();
        let is_over_door = point == self.massing.door;
        let is_clear = |pos: &Pos| {
            !is_over_door && self.is_exposed(wing, *pos, face.side) && self.is_exposed(wing, pos.up(-1), face.side)
        };
        let panes: Vec<Pos> = (3..wing.eave - 1).map(|y| point.at(y)).filter(is_clear).collect();

        let first = self.random.random_range(0..colours.len() as u32) as usize;
        for (index, pane) in panes.iter().enumerate() {
            if self.brief.kind.has(Feature::Lancets) {
                self.sketch.set(*pane, &colours[(first + index / 2) % colours.len()]);
            } else {
                self.sketch.set(*pane, self.palette[Role::Window].block());
            }
        }
        if let [sill, _, ..] = panes[..] {
            self.adorn(sill.step(face.side).up(-1), &self.palette[Role::Masonry].corbel(face.side.opposite()));
        }
    }

    fn slits(&mut self, wing: &Wing, point: Point, face: Face) {
        for y in (wing.base + 6..wing.eave - 6).step_by(STOREY as usize).flat_map(|y| [y, y + 1]) {
            if self.is_exposed(wing, point.at(y), face.side) {
                self.sketch.set(point.at(y), self.palette[Role::Window].block());
            }
        }
    }

    /// A pier against a tall wall, which thins as it rises.
    fn buttress(&mut self, wing: &Wing, point: Point) {
        if !self.massing.is_plain {
            return;
        }
        let masonry = &self.palette[Role::Masonry];
        for side in wing.outwards(point) {
            let foot = point.step(side, 1);
            let Outside::Ground(ground) = self.outside(foot) else { continue };
            let shoulder = wing.eave * 3 / 5;
            for pos in (ground + 1..wing.eave - 1).map(|y| foot.at(y)) {
                let is_borne = pos.y == ground + 1 || !is_empty(self.sketch, pos.up(-1));
                if is_borne && (pos.y < 1 || self.massing.is_wall_of(wing, point.at(pos.y))) {
                    self.adorn(pos, if pos.y < shoulder { masonry.at(pos) } else { masonry.shaped(Shape::Wall) });
                }
            }
        }
    }

    fn gable_window(&mut self, wing: &Wing, point: Point, side: Direction) {
        let sill = if self.massing.attic.is_some() { wing.eave + 2 } else { wing.eave + 1 };
        for pos in [point.at(sill), point.at(sill + 1)] {
            if wing.holds(pos.up(1)) && self.is_exposed(wing, pos, side) {
                self.sketch.set(pos, self.palette[Role::Window].block());
            }
        }
    }

    /// Beam ends at each floor, and a bracket under whatever juts out.
    fn brackets(&mut self, wing: &Wing, point: Point) {
        if self.massing.is_plain {
            return;
        }
        for side in wing.outwards(point) {
            let outside = point.step(side, 1);
            for y in (wing.base + STOREY..=wing.eave).step_by(STOREY as usize) {
                if !self.massing.is_wall_of(wing, point.at(y - 1)) {
                    continue;
                }
                if !is_empty(self.sketch, outside.at(y)) {
                    self.adorn(outside.at(y - 1), &self.palette[Role::Wood].corbel(side.opposite()));
                } else if y == wing.eave && wing.roof != Some(Roof::Flat) {
                    self.adorn(outside.at(y), self.palette[Role::Frame].beam(side));
                }
            }
        }
    }
}
