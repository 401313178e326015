//! Floors, walls, frame and roof.

use super::massing::{Course, Massing, STOREY, Wing};
use crate::construct::palette::{Material, Palette, Role};
use crate::construct::style::Roof;
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos, Volume};

pub(in crate::construct) fn draw(sketch: &mut Volume, massing: &Massing, palette: &Palette) {
    let air = BlockState::air();
    for wing in &massing.wings {
        for point in wing.rect.points() {
            (wing.base..wing.ceiling(point)).for_each(|y| sketch.set(point.at(y), &air));
        }
    }
    for wing in &massing.wings {
        for y in (0..wing.storeys).map(|storey| storey * STOREY).filter(|y| *y >= wing.base) {
            wing.rect.points().for_each(|point| sketch.set(point.at(y), palette[Role::Floor].at(point.at(y))));
        }
    }
    // The main roof goes last, so that it runs unbroken into the valleys.
    massing.wings.iter().enumerate().rev().for_each(|(index, wing)| roof(sketch, massing, index, wing, palette));
    for wing in massing.wings.iter().rev() {
        for point in wing.rect.edge() {
            for pos in
                (wing.base..wing.ceiling(point)).map(|y| point.at(y)).filter(|pos| massing.is_wall_of(wing, *pos))
            {
                sketch.set(pos, &wall_block(wing, pos, palette));
            }
        }
    }
}

/// A wall column's outward side, its place along that wall, and the wall's length.
pub(super) fn place_on_wall(wing: &Wing, point: Point) -> (Direction, i32, i32) {
    let rect = wing.rect;
    let (along_x, along_z) = ((point.x - rect.min.x, rect.width()), (point.z - rect.min.z, rect.depth()));
    let (side, (place, length)) = match point {
        _ if point.z == rect.min.z => (Direction::North, along_x),
        _ if point.z == rect.max.z => (Direction::South, along_x),
        _ if point.x == rect.min.x => (Direction::West, along_z),
        _ => (Direction::East, along_z),
    };
    (side, place, length)
}

pub(super) fn is_post(place: i32, length: i32) -> bool {
    let from_end = place.min(length - 1 - place);
    from_end == 0 || (from_end % 4 == 0 && length >= 9)
}

/// A block of the frame, lying along an axis if it has a grain.
pub(super) fn timber(palette: &Palette, along: Direction) -> BlockState {
    let block = palette[Role::Frame].block();
    if block.property("axis").is_some() { block.with("axis", along.axis()) } else { block.clone() }
}

fn wall_block(wing: &Wing, pos: Pos, palette: &Palette) -> BlockState {
    let (side, place, length) = place_on_wall(wing, Point::of(pos));
    let on_beam = pos.y == wing.eave || (pos.y % STOREY == 0 && pos.y < wing.eave - 2);
    match pos.y {
        0 => palette[Role::Stone].at(pos).clone(),
        y if y <= wing.eave && is_post(place, length) => timber(palette, Direction::Up),
        _ if on_beam && length > 3 => timber(palette, side.turned(1)),
        y if y < STOREY => palette[Role::Lower].at(pos).clone(),
        _ => palette[Role::Upper].at(pos).clone(),
    }
}

fn roof(sketch: &mut Volume, massing: &Massing, index: usize, wing: &Wing, palette: &Palette) {
    let Some(shape) = wing.roof else { return };
    let others = || massing.wings.iter().enumerate().filter(move |(other, _)| *other != index).map(|(_, other)| other);
    let mut put = |pos: Pos, state: &BlockState| {
        if !others().any(|other| other.holds(pos) && !(shape == Roof::Flat && pos.y == other.eave)) {
            sketch.set(pos, state);
        }
    };
    for point in wing.rect.grown(1).points() {
        let Some(course) = wing.course(point) else { continue };
        let overhangs = !wing.rect.contains(point);
        let buried = others().any(|other| other.rect.contains(point) && other.eave >= wing.eave - 2);
        let material = &palette[if overhangs && !buried { Role::Trim } else { Role::Roof }];
        let top = point.at(course.top);
        match shape {
            Roof::Flat => {
                put(top, palette[Role::Stone].at(top));
                if massing.is_wall_of(wing, top) {
                    put(top.up(1), palette[Role::Upper].at(top.up(1)));
                    if (point.x + point.z) % 2 == 0 {
                        put(top.up(2), palette[Role::Masonry].shaped("slab"));
                    }
                }
            }
            Roof::Low => {
                put(top, &material.shaped("slab").with("type", if course.inset % 2 == 0 { "top" } else { "bottom" }))
            }
            _ => pitched(&mut put, point, course, material, overhangs && !buried),
        }
    }
    if matches!(shape, Roof::Spire | Roof::Dome) && wing.rect.width() % 2 == 1 && wing.rect.width() == wing.rect.depth()
    {
        let tip = wing.rect.centre().at(wing.peak());
        put(tip, palette[Role::Roof].block());
        put(tip.up(1), palette[Role::Stone].shaped("wall"));
        put(tip.up(2), palette[Role::Wood].shaped("fence"));
    }
}

fn pitched(put: &mut impl FnMut(Pos, &BlockState), point: Point, course: Course, material: &Material, verge: bool) {
    (course.bottom..course.top).for_each(|y| put(point.at(y), material.at(point.at(y))));
    let crown =
        course.uphill.map_or_else(|| material.shaped("slab").clone(), |uphill| material.facing("stairs", uphill));
    put(point.at(course.top), &crown);
    // Under a gable's overhang, upside-down stairs close the steps between the courses.
    if verge && course.inset > 0 {
        let under = course.uphill.map_or_else(|| material.block().clone(), |uphill| material.corbel(uphill.opposite()));
        put(point.at(course.bottom - 1), &under);
    }
}
