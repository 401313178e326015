//! What gives the walls depth: the door and porch, windows, shutters, sills and brackets.

use rand::Rng;

use super::massing::Massing;
use super::wing::{Duty, Face, Wing};
use super::{Brief, Outside, STOREY, is_empty};
use crate::base::seed::Stream;
use crate::catalogue::{Feature, Palette, Role, Roof, Shape, Tries};
use crate::construct::text;
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos, Volume};

pub(super) struct Facade<'a> {
    pub(super) sketch: &'a mut Volume,
    pub(super) brief: &'a Brief<'a>,
    pub(super) massing: &'a Massing,
    pub(super) palette: &'a Palette<'a>,
    pub(super) random: &'a mut Stream,
    pub(super) tries: &'a mut Tries,
}

impl Facade<'_> {
    /// Returns the cells just inside the outer doors, which must stay clear.
    pub(super) fn draw(&mut self) -> Vec<Pos> {
        let (shapes, kind) = (&self.brief.style.shapes, self.brief.kind);
        let is_grand = kind.walls == Some(Role::Masonry);
        let mut entrances = vec![self.massing.door.step(Direction::South, 1).at(0)];
        self.entrance();
        if kind.has(Feature::Chimney) || (!is_grand && !self.massing.wings[0].is_round && self.chance(shapes.chimney)) {
            self.chimney();
        }
        self.colonnade();
        self.features();
        if !is_grand && !kind.has(Feature::Hoist) && self.chance(shapes.balcony) {
            entrances.extend(self.balcony());
        }
        let (shutters, tall) = (!is_grand && self.chance(shapes.shutters), is_grand || self.chance(0.5));
        for wing in &self.massing.wings {
            for point in wing.edge() {
                let face = wing.face(point);
                match wing.duty {
                    Duty::Dormer if face.is_bay => self.dormer_window(wing, point, face),
                    Duty::Hall | Duty::Nave if face.is_bay => self.lancet(wing, point, face),
                    Duty::Shaft if face.is_middle => self.slits(wing, point, face),
                    Duty::Rooms if face.is_bay => self.windows(wing, point, face, shutters && face.length > 3, tall),
                    Duty::Hall | Duty::Nave | Duty::Shaft if face.is_post && wing.base == 0 => {
                        self.buttress(wing, point)
                    }
                    Duty::Rooms if face.is_post => self.brackets(wing, point),
                    _ => {}
                }
                if wing.is_round && wing.duty == Duty::Rooms && wing.base > 0 {
                    self.adorn(point.at(wing.base - 1), &self.palette[Role::Masonry].corbel(face.side.opposite()));
                }
                if face.is_middle && face.length > 3 && !wing.is_round {
                    self.gable_window(wing, point, face.side);
                }
                if wing.roof == Some(Roof::Flat) && !is_grand && (point.x + point.z) % 2 == 1 && !face.is_post {
                    self.adorn(point.step(face.side, 1).at(wing.eave), self.palette[Role::Frame].beam(face.side));
                }
            }
        }
        if !is_grand && entrances.len() == 1 && self.chance(shapes.balcony) {
            entrances.extend(self.outside_stairs());
        }
        entrances
    }

    pub(super) fn chance(&mut self, share: f32) -> bool {
        self.random.random_bool(share.into())
    }

    pub(super) fn outside(&self, point: Point) -> Outside {
        let door = self.massing.door;
        if point.x == door.x && point.z < door.z { Outside::Way } else { (self.brief.outside)(point) }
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
        let leaf = self.palette[Role::Wood].facing(Shape::Door, facing);
        self.sketch.set(floor.up(1), &leaf.with("half", "lower"));
        self.sketch.set(floor.up(2), &leaf.with("half", "upper"));
    }

    fn entrance(&mut self) {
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
        let torch = BlockState::named("wall_torch").with("facing", "north");
        let mut light = front.at(3);
        if self.brief.kind.has(Feature::Lancets) {
            self.portal();
        } else if is_bare
            && self.is_open(left.at(3))
            && self.is_open(right.at(3))
            && self.chance(self.brief.style.shapes.porch)
        {
            let is_awning = self.massing.wings[0].roof == Some(Roof::Flat) && self.brief.kind.walls.is_none();
            for (point, towards) in [(left, Direction::East), (right, Direction::West)] {
                let eave =
                    if is_awning { palette[Role::Cloth].block().clone() } else { palette[Role::Trim].stairs(towards) };
                self.sketch.set(point.at(3), &eave);
            }
            self.sketch.set(front.at(3), &palette[Role::Trim].top_slab());
            light = left.at(2);
        }
        self.sketch.set(light, &torch);
        text::sign(
            self.sketch,
            right.at(2),
            &palette[Role::Wood].facing(Shape::WallSign, Direction::North),
            self.brief.title,
        );
    }

    /// Posts along the edge of a veranda or an arcade, up to what they carry.
    fn colonnade(&mut self) {
        let (Some(rect), palette) = (self.massing.colonnade, self.palette) else { return };
        let (outline, is_arcade) = (Wing::new(rect, 1, Roof::Flat), rect.depth() == 1);
        for point in self.brief.rect().points().filter(|point| !self.massing.stands_on(*point)) {
            self.sketch.set(point.at(0), palette[if is_arcade { Role::Paving } else { Role::Floor }].at(point.at(0)));
        }
        for point in rect.edge().filter(|point| outline.face(*point).is_post) {
            let shaft: Vec<Pos> =
                (1..).map(|y| point.at(y)).take_while(|pos| self.is_open(*pos)).take(8 * STOREY as usize).collect();
            for pos in &shaft {
                let is_pillar = is_arcade || rect.corners().contains(&point);
                self.sketch.set(
                    *pos,
                    if is_pillar {
                        palette[Role::Frame].beam(Direction::Up)
                    } else {
                        palette[Role::Wood].shaped(Shape::Fence)
                    },
                );
            }
            for along in [Direction::East, Direction::West]
                .into_iter()
                .filter(|it| is_arcade && rect.contains(point.step(*it, 1)))
            {
                self.adorn(point.step(along, 1).at(STOREY - 1), &palette[Role::Wood].corbel(along.opposite()));
            }
        }
        for point in rect.edge().filter(|point| !is_arcade && (point.x - self.massing.door.x).abs() + point.z > 1) {
            self.adorn(point.at(1), palette[Role::Wood].shaped(Shape::Fence));
        }
    }

    fn dormer_window(&mut self, wing: &Wing, point: Point, face: Face) {
        for pos in [1, 2].map(|up| point.at(wing.base + up)) {
            if self.is_exposed(wing, pos, face.side) && wing.ridge_along_x == (face.side.axis() == "x") {
                self.sketch.set(pos, self.palette[Role::Window].block());
            }
        }
    }

    fn windows(&mut self, wing: &Wing, point: Point, Face { side, .. }: Face, shutters: bool, tall: bool) {
        let (wood, shapes) = (&self.palette[Role::Wood], &self.brief.style.shapes);
        for floor in (wing.base..wing.eave - 2).step_by(STOREY as usize) {
            let panes = (2..3 + i32::from(tall)).map(|up| point.at(floor + up));
            let panes: Vec<Pos> = panes.take_while(|pos| self.is_exposed(wing, *pos, side)).collect();
            let Some(outside) = panes.first().map(|pane| pane.step(side)) else { continue };
            for pane in &panes {
                self.sketch.set(*pane, self.palette[Role::Window].block());
                for along in
                    [1, 3].map(|quarters| side.turned(quarters)).into_iter().filter(|_| shutters && !wing.is_round)
                {
                    // A shutter must not hang before the next window.
                    if !wing.face(Point::of(pane.step(along))).is_bay {
                        self.adorn(pane.step(side).step(along), &wood.panel(side));
                    }
                }
            }
            if self.brief.kind.walls == Some(Role::Masonry) {
                continue;
            }
            let blooms = self.chance(shapes.flowers);
            if blooms && floor == 0 && self.outside(Point::of(outside)) == Outside::Ground(0) && shapes.flowers > 0.35 {
                let bush = if self.random.random() { "flowering_azalea_leaves" } else { "azalea_leaves" };
                self.adorn(outside.up(-1), &BlockState::named(bush).with("persistent", "true"));
            } else if !shutters && !self.massing.is_plain {
                self.adorn(outside.up(-1), &self.palette[Role::Stone].corbel(side.opposite()));
            } else if self.adorn(outside.up(-1), &wood.facing(Shape::Trapdoor, side).with("half", "top")) && blooms {
                self.adorn(outside, self.palette[Role::Flower].shaped(Shape::Potted));
            }
        }
    }

    /// A window from above head height to the eaves, wherever the wall is clear of lower roofs.
    fn lancet(&mut self, wing: &Wing, point: Point, face: Face) {
        const COLOURS: [&str; 5] = ["blue", "red", "yellow", "light_blue", "purple"];
        let is_over_door = point == self.massing.door;
        let is_clear = |pos: &Pos| {
            !is_over_door && self.is_exposed(wing, *pos, face.side) && self.is_exposed(wing, pos.up(-1), face.side)
        };
        let panes: Vec<Pos> = (3..wing.eave - 1).map(|y| point.at(y)).filter(is_clear).collect();
        let first = self.random.random_range(0..COLOURS.len());
        for (index, pane) in panes.iter().enumerate() {
            let stained =
                BlockState::named(&format!("{}_stained_glass_pane", COLOURS[(first + index / 2) % COLOURS.len()]));
            self.sketch.set(
                *pane,
                if self.brief.kind.has(Feature::Lancets) { &stained } else { self.palette[Role::Window].block() },
            );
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
        let masonry = &self.palette[Role::Masonry];
        for side in
            Direction::HORIZONTAL.into_iter().filter(|side| self.massing.is_plain && !wing.covers(point.step(*side, 1)))
        {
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
        for pos in [2, 3].map(|up| point.at(wing.eave + up - i32::from(self.massing.attic.is_none()))) {
            if wing.holds(pos.up(1)) && self.is_exposed(wing, pos, side) {
                self.sketch.set(pos, self.palette[Role::Window].block());
            }
        }
    }

    /// Beam ends at each floor, and a bracket under whatever juts out.
    fn brackets(&mut self, wing: &Wing, point: Point) {
        for side in Direction::HORIZONTAL
            .into_iter()
            .filter(|side| !self.massing.is_plain && !wing.covers(point.step(*side, 1)))
        {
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
