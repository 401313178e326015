//! What reaches out from a lot over land or water: an aqueduct, or the mole that leads to it.

use crate::catalogue::{Palette, Role, Shape, Stands};
use crate::construct::land::Land;
use crate::plan::{Claim, Lot, Span, Surface};
use crate::site::Point;
use crate::voxel::{BlockState, Direction, Pos};

/// From one tier of arches, or one tie of a trestle, to the next.
const TIER: i32 = 10;
const TIE: i32 = 5;
/// Nothing is built lower than this over a way.
const HEADROOM: i32 = 5;

pub(in crate::construct) fn build_waterworks(land: &mut Land) {
    let plan = land.plan;
    for lot in plan.lots() {
        if let Some(span) = lot.span {
            aqueduct(land, lot, span);
        }
        if lot.content.kind.stands == Stands::Mole {
            mole(land, lot);
        }
    }
}

/// One column of an aqueduct.
#[derive(Clone, Copy)]
struct Column {
    point: Point,
    /// From the building's back wall.
    out: i32,
    /// From the middle line: -1, 0 or 1.
    aside: i32,
    /// The way in which `out` grows.
    onward: Direction,
}

fn aqueduct(land: &mut Land, lot: &Lot, span: Span) {
    let (onward, palette) = (lot.front.direction().opposite(), land.civic(lot.doorstep));
    let is_masonry = lot.content.kind.is_grand();
    let trough = if is_masonry { &palette[Role::Masonry] } else { &palette[Role::Wood] };
    // Water in a slab does not freeze.
    let slab = trough.shaped(Shape::Slab).with("waterlogged", "true");
    let water = if land.column(lot.doorstep).is_snowy { slab } else { BlockState::named("water") };

    for out in 1..=span.length {
        for aside in -1..=1 {
            let point = lot.footprint.side(onward).step(onward, out).step(onward.turned(1), aside);
            let column = Column { point, out, aside, onward };
            if is_masonry {
                arches(land, column, span, palette);
            } else {
                trestle(land, column, span, palette);
            }

            land.clear_above(point, span.level.max(land.ground[point]));
            land.fill(point, span.level - 1, span.level, trough);
            if aside == 0 && out > 1 && out < span.length {
                land.set(point.at(span.level), &water);
            } else if aside != 0 && out % Span::BAY == 0 {
                land.set(point.at(span.level + 1), palette[Role::Masonry].shaped(Shape::Slab));
            }
        }
    }
    let end = lot.footprint.side(onward).step(onward, span.length - 1);
    spring_house(land, end.at(span.level), palette);
}

/// Sets a block unless it is in the ground, or in the way of those who pass beneath.
fn put(land: &mut Land, pos: Pos, state: &BlockState) {
    let point = Point::of(pos);
    if pos.y > land.ground[point] && land.way(point).is_none_or(|way| pos.y >= way + HEADROOM) {
        land.set(pos, state);
    }
}

fn arches(land: &mut Land, Column { point, out, onward, .. }: Column, span: Span, palette: &Palette) {
    let (masonry, ground) = (&palette[Role::Masonry], land.ground[point]);
    if span.has_pier(out) && land.way(point).is_none() {
        for pos in (ground + 1..span.level).map(|y| point.at(y)) {
            put(land, pos, masonry.at(pos));
        }
        return;
    }

    // The four columns between two piers: a haunch, two of the crown, and a haunch.
    let (pier, is_haunch) = match out % Span::BAY {
        2 => (onward.opposite(), true),
        3 => (onward.opposite(), false),
        4 => (onward, false),
        _ => (onward, true),
    };
    let surface = land.column(point).surface;
    let tiers = (0..).map(|tier| span.level - 2 - tier * TIER);
    for top in tiers.take_while(|top| *top == span.level - 2 || *top > surface + 6) {
        let spring = if is_haunch { top - 2 } else { top - 1 };
        for pos in (spring + 1..=top).map(|y| point.at(y)) {
            put(land, pos, masonry.at(pos));
        }
        if spring > surface {
            put(land, point.at(spring), &masonry.corbel(pier));
        }
    }
}

fn trestle(land: &mut Land, Column { point, out, aside, onward }: Column, span: Span, palette: &Palette) {
    let (frame, wood) = (&palette[Role::Frame], &palette[Role::Wood]);
    let is_a_bent = span.has_pier(out) && (out % Span::BAY == 0 || out >= span.length - 2) && land.way(point).is_none();
    let beam = span.level - 2;
    for y in land.ground[point] + 1..beam {
        if is_a_bent && aside != 0 {
            put(land, point.at(y), frame.beam(Direction::Up));
        } else if is_a_bent && (beam - 1 - y) % TIE == 0 {
            put(land, point.at(y), frame.beam(onward.turned(1)));
        }
    }

    // A stringer on each side, with braces to the bents.
    if aside != 0 {
        put(land, point.at(beam), frame.beam(onward));
        match out % Span::BAY {
            1 => put(land, point.at(beam - 1), &wood.corbel(onward.opposite())),
            5 => put(land, point.at(beam - 1), &wood.corbel(onward)),
            _ => {}
        }
    }
}

/// A little roof on four posts, where the water comes from.
fn spring_house(land: &mut Land, water: Pos, palette: &Palette) {
    let (middle, roof) = (Point::of(water), &palette[Role::Roof]);
    for point in middle.around(1).points() {
        let is_a_corner = middle.around(1).corners().contains(&point);
        for y in water.y + 1..=water.y + 3 {
            land.set(
                point.at(y),
                &if is_a_corner { palette[Role::Masonry].shaped(Shape::Wall).clone() } else { BlockState::air() },
            );
        }
        land.set(
            point.at(water.y + 4),
            &if point == middle { roof.block().clone() } else { roof.stairs(point.towards(middle)) },
        );
    }
    land.set(water.up(5), roof.shaped(Shape::Slab));
    land.set(water.up(3), palette[Role::HangingLamp].block());
}

/// Makes solid stone of the pier that leads to a building's door, with a parapet and rubble at its foot.
fn mole(land: &mut Land, lot: &Lot) {
    const BOLLARD_SPACING: i32 = 6;
    let (inland, palette) = (lot.front.direction(), land.civic(lot.doorstep));
    let masonry = &palette[Role::Masonry];
    let is_pier = |out: &i32| *out == 0 || land.claim(lot.doorstep.step(inland, *out)) == Claim::Way(Surface::Pier);
    let length = (0..).take_while(is_pier).count() as i32;

    for out in 0..length {
        for aside in -3..=3i32 {
            let point = lot.doorstep.step(inland, out).step(inland.turned(1), aside);
            let Some(column) = land.site.column(point).filter(|column| column.is_wet()) else { continue };
            let is_free = matches!(land.claim(point), Claim::Free | Claim::Apron);
            let top = match aside.abs() {
                3 if is_free => column.surface - (point.x + point.z).rem_euclid(2),
                2 if land.claim(point) != Claim::Lot => lot.floor,
                0 | 1 if land.way(point).is_none_or(|y| y == lot.floor) => lot.floor,
                _ => continue,
            };
            land.fill(point, column.ground + 1, top, if aside.abs() == 3 { &palette[Role::Stone] } else { masonry });
            land.ground[point] = top.max(column.ground);

            if aside.abs() == 2 && land.way(point).is_none() {
                let is_a_bollard = out % BOLLARD_SPACING == 0;
                land.set(point.at(top + 1), if is_a_bollard { masonry.block() } else { masonry.shaped(Shape::Wall) });
                if is_a_bollard && land.is_open(point.at(top + 2)) {
                    land.set(point.at(top + 2), palette[Role::Lamp].block());
                }
                land.occupy([point]);
            }
        }
    }
}
