//! A village's squares, streets and their ends.

use super::{Pool, Village};
use crate::catalogue::{Material, Role};
use crate::construct::people::mob;
use crate::format::worldgen::Jigsaw;
use crate::game::{Turn, falls};
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Pos, Volume};

/// From a street's middle to its verge, on which the lamps stand.
const VERGE: i32 = 2;
const PLOT_SPACING: usize = 7;
const LAMP_SPACING: usize = 7;

/// It runs south from its entrance.
pub(super) struct Street {
    length: i32,
    /// The sides on which it goes on, at its far end.
    exits: &'static [Direction],
    pub(super) weight: u32,
}

const fn street(length: i32, exits: &'static [Direction], weight: u32) -> Street {
    Street { length, exits, weight }
}

impl Street {
    pub(super) const AVENUES: [Self; 4] = {
        use Direction::*;
        [
            street(26, &[South], 1),
            street(30, &[South, East], 2),
            street(30, &[South, West], 2),
            street(33, &[East, West], 1),
        ]
    };
    pub(super) const OTHERS: [Self; 7] = {
        use Direction::*;
        [
            street(12, &[South], 2),
            street(19, &[South], 4),
            street(26, &[South], 3),
            street(16, &[East], 2),
            street(16, &[West], 2),
            street(23, &[South, East], 1),
            street(23, &[South, West], 1),
        ]
    };

    pub(super) fn draw(&self, village: &Village) -> Volume {
        let palette = village.style.civic_palette();
        let mut piece = Volume::default();
        let last = self.length - 1;
        piece.include(Rect::spanning(Point::new(-VERGE, 0), Point::new(VERGE, last)).between(0, 1));
        pave(&mut piece, Rect::spanning(Point::new(-1, 0), Point::new(1, last)), &palette[Role::Street]);

        let crossing = Point::new(0, last - 1);
        for &side in self.exits {
            let exit = crossing.step(side, if side == Direction::South { 1 } else { VERGE });
            pave(&mut piece, crossing.step(side, side.offset().x.abs()).around(1), &palette[Role::Street]);
            Jigsaw::exit(exit.at(1), side, &village.street(), &village.pool(Pool::Streets)).put(&mut piece);
        }

        for (side, first_lamp) in [(Direction::West, 1), (Direction::East, 1 + LAMP_SPACING as i32)] {
            let verge = |z: i32| Point::new(0, z).step(side, VERGE);
            // A house at the corner would stand in the way of the street that turns off there.
            let end = if self.exits.contains(&side) { last - 8 } else { last };
            for z in (4..end).step_by(PLOT_SPACING) {
                pave(&mut piece, verge(z).around(0), &palette[Role::Path]);
                Jigsaw::exit(verge(z).at(1), side, &village.plot(), &village.pool(Pool::Houses)).put(&mut piece);
            }
            for z in (first_lamp..last - 2).step_by(2 * LAMP_SPACING) {
                lamp(village, &mut piece, verge(z));
            }
        }

        Jigsaw::entrance(Pos::new(0, 1, 0), Direction::North, &village.street()).put(&mut piece);
        piece
    }
}

/// A way may lie on water or over a cave, so nothing in it may fall.
pub(super) fn pave(piece: &mut Volume, rect: Rect, material: &Material) {
    let firm = BlockState::named("cobblestone");
    for pos in rect.between(0, 0).positions() {
        let choices = [material.at(pos), material.block()];
        piece.set(pos, choices.into_iter().find(|state| !falls(state)).unwrap_or(&firm));
    }
}

fn lamp(village: &Village, piece: &mut Volume, point: Point) {
    let palette = village.style.civic_palette();
    let Some(prop) = village.catalogue.fixture("lamp") else { return };
    pave(piece, point.around(0), &palette[Role::Stone]);
    // What would reach beyond the verge is left off, since a wider piece could take no houses.
    for (pos, state) in prop.blocks(prop.centred(point.at(1), Turn::default()), Turn::default(), &palette) {
        if piece.bounds().is_some_and(|bounds| Rect::of(bounds).contains(Point::of(pos))) {
            piece.set(pos, &state);
        }
    }
}

/// A street peters out at a lamp.
pub(super) fn end(village: &Village) -> Volume {
    let palette = village.style.civic_palette();
    let mut piece = Volume::default();
    pave(&mut piece, Rect::spanning(Point::new(-1, 0), Point::new(1, 0)), &palette[Role::Path]);
    pave(&mut piece, Rect::spanning(Point::new(0, 1), Point::new(0, 2)), &palette[Role::Path]);
    lamp(village, &mut piece, Point::new(1, 1));
    Jigsaw::entrance(Pos::new(0, 1, 0), Direction::North, &village.street()).put(&mut piece);
    piece
}

/// With a well, a bell at which the villagers gather, and their golem.
pub(super) fn square(village: &Village, index: usize) -> Volume {
    /// The air that is cleared above it.
    const SKY: i32 = 8;

    let palette = village.style.civic_palette();
    let (catalogue, habits) = (village.catalogue, &village.catalogue.habits);
    let centrepiece = habits.centrepieces.iter().rev().cycle().nth(index).map(|name| catalogue.prop(name));
    let radius = centrepiece.map_or(0, |prop| prop.size.x.max(prop.size.z) / 2) + 5 + index as i32 / 2;
    let middle = Point::default();

    let mut piece = Volume::default();
    piece.fill(middle.around(radius).between(1, SKY), &BlockState::air());
    pave(&mut piece, middle.around(radius), &palette[Role::Paving]);
    let bell = habits.meeting.last().map(|name| catalogue.prop(name));
    for (prop, point) in [(centrepiece, middle), (bell, Point::new(radius - 3, 3 - radius))] {
        if let Some(prop) = prop {
            prop.draw(&mut piece, prop.centred(point.at(1), Turn::default()), Turn::default(), &palette);
        }
    }
    for corner in middle.around(radius - 1).corners() {
        lamp(village, &mut piece, corner);
    }

    if let Some(guard) = habits.guards.first() {
        piece.add_entity(mob(guard, Pos::new(3 - radius, 1, radius - 3)));
    }

    for side in Direction::HORIZONTAL {
        let (target, pool) = match side {
            Direction::North => (village.plot(), Pool::Landmarks),
            _ => (village.street(), Pool::Avenues),
        };
        Jigsaw::exit(middle.step(side, radius).at(1), side, &target, &village.pool(pool)).put(&mut piece);
    }
    piece
}
