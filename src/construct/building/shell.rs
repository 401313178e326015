//! Floors, walls, frame and roof.

use super::massing::Massing;
use super::wing::{Course, Duty, Wing, is_hipped};
use super::{STOREY, is_empty};
use crate::catalogue::{Material, Palette, Role, Roof, Shape};
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos, Volume};

/// From the floor to the top of a nave's arches.
const ARCADE: i32 = 6;

/// A roof that `is_snowy` is laid in whole blocks, on which snow can lie.
pub(super) fn draw(sketch: &mut Volume, massing: &Massing, palette: &Palette, is_snowy: bool) {
    hollow_out(sketch, massing);
    lay_floors(sketch, massing, palette);
    // The main roof goes last, so that it runs unbroken into the valleys.
    for index in (0..massing.wings.len()).rev() {
        Roofer { sketch, massing, index, palette, is_snowy }.lay();
    }
    raise_walls(sketch, massing, palette);
}

fn hollow_out(sketch: &mut Volume, massing: &Massing) {
    let air = BlockState::air();
    for wing in &massing.wings {
        for point in wing.columns() {
            for y in wing.base..wing.ceiling(point) {
                sketch.set(point.at(y), &air);
            }
        }
    }
}

fn lay_floors(sketch: &mut Volume, massing: &Massing, palette: &Palette) {
    for wing in &massing.wings {
        let is_boarded = wing.duty == Duty::Rooms || wing.storeys > 1;
        let floor = if is_boarded { &palette[Role::Floor] } else { &palette[Role::Paving] };
        let attic = massing.attic.filter(|y| *y == wing.eave && wing.duty == Duty::Rooms);
        for y in (0..wing.storeys).map(|storey| storey * STOREY).filter(|y| *y >= wing.base).chain(attic) {
            for point in wing.columns() {
                sketch.set(point.at(y), floor.at(point.at(y)));
            }
        }
    }
}

fn raise_walls(sketch: &mut Volume, massing: &Massing, palette: &Palette) {
    for wing in massing.wings.iter().rev() {
        for point in wing.edge() {
            for pos in (wing.base..wing.ceiling(point)).map(|y| point.at(y)) {
                if massing.is_wall_of(wing, pos) {
                    sketch.set(pos, wall_block(wing, pos, palette, massing.is_plain));
                } else if wing.duty == Duty::Nave {
                    arcade(sketch, massing, wing, pos, palette);
                }
            }
        }
    }
}

fn wall_block<'a>(wing: &Wing, pos: Pos, palette: &'a Palette, is_plain: bool) -> &'a BlockState {
    let face = wing.face(Point::of(pos));
    let on_beam = pos.y == wing.eave || (pos.y % STOREY == 0 && pos.y < wing.eave - 2);
    match pos.y {
        0 => palette[Role::Stone].at(pos),
        // A band at each floor breaks up a tall drum.
        _ if wing.is_round && wing.storeys > 2 && on_beam => palette[Role::Frame].beam(face.side.turned(1)),
        y if !is_plain && y <= wing.eave && face.is_post => palette[Role::Frame].beam(Direction::Up),
        _ if !is_plain && on_beam && face.length > 3 => palette[Role::Frame].beam(face.side.turned(1)),
        y if y < STOREY => palette[Role::Lower].at(pos),
        _ => palette[Role::Upper].at(pos),
    }
}

/// Pillars and arches, where a nave's wall opens into an aisle.
fn arcade(sketch: &mut Volume, massing: &Massing, nave: &Wing, pos: Pos, palette: &Palette) {
    let masonry = &palette[Role::Masonry];
    let point = Point::of(pos);
    let beyond = point.step(nave.face(point).side, 1);
    if pos.y == 0 || massing.wings.iter().any(|other| other.covers(beyond) && other.eave > nave.eave - STOREY) {
        return;
    }
    match ((point.z - nave.rect.min.z) % 4, pos.y) {
        (0, _) | (_, ARCADE..) => sketch.set(pos, masonry.at(pos)),
        (1, y) if y == ARCADE - 1 => sketch.set(pos, &masonry.corbel(Direction::North)),
        (3, y) if y == ARCADE - 1 => sketch.set(pos, &masonry.corbel(Direction::South)),
        _ => {}
    }
}

struct Roofer<'a> {
    sketch: &'a mut Volume,
    massing: &'a Massing,
    index: usize,
    palette: &'a Palette<'a>,
    is_snowy: bool,
}

impl<'a> Roofer<'a> {
    fn others(&self) -> impl Iterator<Item = &'a Wing> + use<'a> {
        let index = self.index;
        self.massing.wings.iter().enumerate().filter(move |(other, _)| *other != index).map(|(_, other)| other)
    }

    /// Sets a block, unless it would be inside another wing.
    fn put(&mut self, pos: Pos, state: &BlockState) {
        let is_flat = self.massing.wings[self.index].roof == Some(Roof::Flat);
        if !self.others().any(|other| other.holds(pos) && !(is_flat && pos.y == other.eave)) {
            self.sketch.set(pos, state);
        }
    }

    fn lay(&mut self) {
        let wing = &self.massing.wings[self.index];
        let palette = self.palette;
        let Some(shape) = wing.roof else { return };
        for point in wing.rect.grown(wing.overhang).points() {
            let Some(course) = wing.course(point) else { continue };
            let is_buried = self.others().any(|other| other.covers(point) && other.eave >= wing.eave - 2);
            let is_verge = !wing.covers(point) && !is_buried;
            let material = if is_verge { &palette[Role::Trim] } else { &palette[Role::Roof] };
            let top = point.at(course.top);
            match shape {
                Roof::Flat => self.terrace(wing, top),
                _ if course.inset < 0 => self.put(top, material.shaped(Shape::Slab)),
                Roof::Low if course.inset % 2 == 0 => self.put(top, &material.top_slab()),
                Roof::Low => self.put(top, material.shaped(Shape::Slab)),
                _ => self.pitched(point, course, material, is_verge),
            }
        }

        match shape {
            Roof::Flat | Roof::Low => {}
            _ if wing.is_round || (is_hipped(shape) && wing.rect.width() == wing.rect.depth()) => self.finial(wing),
            _ if !is_hipped(shape) && wing.duty != Duty::Dormer => self.horns(wing),
            _ => {}
        }
        if shape == Roof::Pagoda && !wing.is_round {
            for corner in wing.rect.grown(wing.overhang).corners() {
                self.put(corner.at(wing.eave), &palette[Role::Trim].top_slab());
                self.put(corner.at(wing.eave + 1), palette[Role::Trim].shaped(Shape::Slab));
            }
        }
    }

    fn terrace(&mut self, wing: &Wing, top: Pos) {
        let palette = self.palette;
        self.put(top, palette[Role::Stone].at(top));
        if !self.massing.is_wall_of(wing, top) {
            return;
        }

        // A parapet. One of masonry has merlons all round, and any other only at its corners.
        self.put(top.up(1), palette[Role::Upper].at(top.up(1)));
        let is_masonry = palette[Role::Upper].block() == palette[Role::Masonry].block();
        let is_a_merlon = is_masonry || wing.rect.corners().contains(&Point::of(top));
        if (top.x + top.z) % 2 == 0 && is_a_merlon && !self.massing.is_sheer {
            self.put(top.up(2), palette[Role::Masonry].shaped(Shape::Slab));
        }
    }

    fn pitched(&mut self, point: Point, course: Course, material: &Material, is_verge: bool) {
        let top = point.at(course.top);
        for pos in (course.bottom..course.top).map(|y| point.at(y)) {
            self.put(pos, material.at(pos));
        }
        let carries_snow = self.is_snowy && !is_verge;
        match course.uphill {
            _ if carries_snow => self.put(top, material.at(top)),
            Some(uphill) => self.put(top, material.stairs_at(top, uphill)),
            None => self.put(top, self.palette[Role::Trim].shaped(Shape::Slab)),
        }

        // Under a gable's overhang, upside-down stairs close the steps between the courses.
        if is_verge && course.inset > 0 {
            let under = match course.uphill {
                Some(uphill) => material.corbel(uphill.opposite()),
                None => material.block().clone(),
            };
            self.put(point.at(course.bottom - 1), &under);
        }
    }

    fn finial(&mut self, wing: &Wing) {
        let tip = wing.rect.centre().at(wing.peak());
        let is_overtopped = self.others().any(|other| other.covers(Point::of(tip)) && other.eave > wing.eave);
        if wing.rect.width() % 2 != 1 || is_overtopped {
            return;
        }

        let palette = self.palette;
        let spike = match wing.duty {
            Duty::Rooms => palette[Role::Wood].shaped(Shape::Fence),
            _ => palette[Role::Stone].shaped(Shape::Wall),
        };
        self.put(tip, palette[Role::Roof].block());
        self.put(tip.up(1), spike);
        if wing.duty == Duty::Shaft {
            self.put(tip.up(2), palette[Role::Spike].block());
        }
    }

    /// The ridge turns up at both ends.
    fn horns(&mut self, wing: &Wing) {
        let along = if wing.ridge_along_x { Direction::East } else { Direction::South };
        for out in [along, along.opposite()] {
            let end = wing.rect.side(out).step(out, wing.overhang);
            let Some(course) = wing.course(end).filter(|course| course.uphill.is_none()) else { continue };
            if is_empty(self.sketch, end.at(course.top + 1)) && !self.others().any(|other| other.covers(end)) {
                self.put(end.at(course.top), &self.palette[Role::Trim].stairs(out));
            }
        }
    }
}
