//! A stretch of defence along the back of its lot: a stone wall with a tower, or a palisade. Either may be derelict.

use rand::Rng;

use super::BuildingBrief;
use crate::base::seed::Stream;
use crate::catalogue::{Feature, Palette, Role, Shape};
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Volume};

const HEIGHT: i32 = 7;
const TOWER: i32 = 10;

pub(super) fn draw(sketch: &mut Volume, brief: &BuildingBrief, palette: &Palette, random: &mut Stream) {
    if brief.kind.is_grand() {
        stone_wall(sketch, brief, palette, random);
    } else {
        palisade(sketch, brief, palette);
    }
}

fn stone_wall(sketch: &mut Volume, brief: &BuildingBrief, palette: &Palette, random: &mut Stream) {
    let (lot, masonry, is_derelict) = (brief.rect(), &palette[Role::Masonry], brief.kind.has(Feature::Derelict));
    let is_at_the_east_end = random.random();
    let tower = Point::new(if is_at_the_east_end { lot.max.x - 1 } else { 1 }, lot.max.z - 1).around(1);
    let wall = Rect::spanning(Point::new(0, lot.max.z - 1), lot.max);

    for point in wall.points().chain(tower.points()) {
        let from_the_tower = (point.x - tower.centre().x).abs();
        let mut top = if tower.contains(point) { TOWER } else { HEIGHT };
        if is_derelict {
            // It crumbles away from its tower.
            top -= (from_the_tower - lot.width() / 2).max(0) * 2 / 3 + random.random_range(0..2);
        }
        if point.z == lot.max.z && point.x % 2 == 0 {
            top += 1;
        }
        for pos in (0..=top.max(2)).map(|y| point.at(y)) {
            sketch.set(pos, if pos.y < 2 { palette[Role::Stone].at(pos) } else { masonry.at(pos) });
        }
        if is_derelict && random.random_bool(0.25) && top < HEIGHT {
            sketch.set(point.at(top.max(2) + 1), palette[Role::Bush].at(point.at(top)));
        }
    }

    // The arch of a gate that leads nowhere now.
    for point in Rect::spanning(Point::new(brief.door - 1, wall.min.z), Point::new(brief.door + 1, wall.max.z)).points()
    {
        sketch.fill(point.around(0).between(1, 4), &BlockState::air());
        if point.x != brief.door {
            let jamb = if point.x < brief.door { Direction::West } else { Direction::East };
            sketch.set(point.at(4), &masonry.corbel(jamb));
        }
    }
    sketch.set(Point::new(brief.door, wall.min.z).at(4), palette[Role::HangingLamp].block());
}

/// Pointed stakes, with a fighting deck behind them.
fn palisade(sketch: &mut Volume, brief: &BuildingBrief, palette: &Palette) {
    const DECK: i32 = 3;
    let (lot, frame, wood) = (brief.rect(), &palette[Role::Frame], &palette[Role::Wood]);
    for x in 0..=lot.max.x {
        let (stake, deck) = (Point::new(x, lot.max.z), Point::new(x, lot.max.z - 1));
        let top = DECK + 1 + x % 2;
        sketch.fill(stake.around(0).between(0, top), frame.beam(Direction::Up));
        sketch.set(stake.at(top + 1), if x % 6 == 3 { palette[Role::Lamp].block() } else { wood.shaped(Shape::Fence) });

        sketch.set(deck.at(DECK), &wood.top_slab());
        if x % 4 == 0 {
            sketch.fill(deck.around(0).between(0, DECK), frame.beam(Direction::Up));
        }
    }
    for y in 1..=DECK {
        sketch.set(Point::new(4, lot.max.z - 2).at(y), &BlockState::named("ladder").with("facing", "north"));
    }
}
