//! A castle: a curtain wall with corner towers and a gatehouse, around a bailey with a hall and a keep.

use rand::Rng;

use super::wing::rect;
use super::{Brief, Drawn, Outside, draw_roofed, tower, yard};
use crate::base::seed;
use crate::catalogue::{Form, Kind, Palette, Role, Roof, Shape};
use crate::construct::text;
use crate::game::Turn;
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Pos, Volume};

/// From the bailey to the walkway.
const CURTAIN: i32 = 7;
/// The curtain's outer face is this far in, so that the towers stand out from it.
const INSET: i32 = 2;

pub(super) fn draw(brief: &Brief) -> Drawn {
    let (random, palette, [width, depth]) = (&mut seed::stream(brief.seed, &[2]), brief.palette(), brief.size);
    let mut drawn = Drawn { door: Point::new(brief.door, INSET), ..Drawn::default() };
    let (outer, bailey) = (brief.rect().grown(-INSET), brief.rect().grown(-INSET - 2));
    curtain(&mut drawn.volume, outer, bailey, &palette);
    let cap = brief.style.shapes.tower_roof(random);
    let corners = brief
        .rect()
        .grown(-3)
        .corners()
        .map(|middle| (middle.around(3), true, cap, CURTAIN + random.random_range(2..6)));
    let gate = [-4, 4].map(|aside| (Point::new(brief.door + aside, INSET).around(2), false, Roof::Flat, CURTAIN + 1));
    for (rect, is_round, roof, floor) in corners.into_iter().chain(gate) {
        let room = tower::guard_room(rect, is_round, roof, &palette, brief.is_snowy, &|_| false);
        for point in rect.points().filter(|point| !is_round || rect.disc_contains(*point)) {
            for pos in (0..floor).map(|y| point.at(y)) {
                drawn.volume.set(pos, palette[Role::Masonry].at(pos));
            }
        }
        drawn.volume.paste(&room, Pos::new(0, floor, 0));
    }
    gateway(&mut drawn.volume, drawn.door, brief.title, &palette);

    let side = if width.min(depth) >= 35 {
        15
    } else if width >= 33 {
        13
    } else {
        11
    };
    let keep = rect(width - 7 - side, depth - 5 - side, side, side);
    let hall = rect(bailey.min.x + 1, 8, 7, (depth - 17).min(17));
    let great_hall = Kind {
        form: Form::Hall,
        upper: Vec::new(),
        attic: None,
        cellar: None,
        ground: brief.kind.ground.iter().take(1).cloned().collect(),
        ..brief.kind.clone()
    };
    let donjon = Kind {
        form: Form::Keep,
        ground: brief.kind.ground.iter().rev().take(1).cloned().collect(),
        ..brief.kind.clone()
    };
    let level = |_| Outside::Ground(0);
    for (kind, rect, front, storeys) in
        [(&donjon, keep, Direction::North, brief.storeys), (&great_hall, hall, Direction::East, 1)]
    {
        let size = if front == Direction::North { [rect.width(), rect.depth()] } else { [rect.depth(), rect.width()] };
        let title = if kind.form == Form::Keep { "The Keep" } else { "The Hall" };
        let part = draw_roofed(&Brief { kind, size, door: size[0] / 2, storeys, title, outside: &level, ..*brief });
        let (turn, origin) = (Turn::quarters(front as u8), rect.corners()[front as usize].at(0));
        for (pos, state) in part.volume.blocks() {
            drawn.volume.set(origin + turn.pos(pos), &turn.state(state));
        }
        for (pos, entity) in part.volume.block_entities() {
            drawn.volume.set_block_entity(origin + turn.pos(pos), entity.clone());
        }
        drawn.free_spots.extend(part.free_spots.iter().map(|pos| origin + turn.pos(*pos)));
        drawn.beds += part.beds;
        drawn.rooms.extend(part.rooms);
        drawn.tries.add(part.tries);
    }
    let is_open = |point: Point| {
        bailey.contains(point)
            && (point.x - brief.door).abs() > 1
            && [keep, hall].iter().all(|it| !it.grown(2).contains(point))
    };
    yard::scatter(&mut drawn, brief, &is_open, &palette, random);
    let lamps = bailey.points().filter(|point| point.x % 7 == 3 && point.z % 7 == 1);
    for point in lamps
        .filter(|point| drawn.volume.get(point.at(0)).is_some() && drawn.volume.get(point.at(1)).is_none())
        .collect::<Vec<_>>()
    {
        drawn.volume.set(point.at(1), &BlockState::named("torch"));
    }
    drawn
}

fn curtain(sketch: &mut Volume, outer: Rect, bailey: Rect, palette: &Palette) {
    let masonry = &palette[Role::Masonry];
    for point in outer.points() {
        if bailey.contains(point) {
            sketch.set(point.at(0), palette[Role::Paving].at(point.at(0)));
            continue;
        }
        for pos in (0..=CURTAIN).map(|y| point.at(y)) {
            sketch.set(pos, masonry.at(pos));
        }
        if (point.x + point.z) % 8 == 0 && !outer.on_edge(point) {
            sketch.set(point.at(CURTAIN + 1), &BlockState::named("lantern"));
        }
    }
    for point in outer.grown(1).edge() {
        let (inwards, is_merlon) = (point.towards(outer.nearest(point)), (point.x + point.z) % 2 == 0);
        for pos in (CURTAIN..=CURTAIN + 1 + i32::from(is_merlon)).map(|y| point.at(y)) {
            sketch.set(pos, masonry.at(pos));
        }
        if is_merlon {
            sketch.set(point.at(CURTAIN - 1), &masonry.corbel(inwards));
        }
        sketch.set(point.at(0), masonry.block());
        sketch.set(point.at(1), &masonry.stairs(inwards));
    }
}

/// A timber gate with a wicket, under a raised portcullis.
fn gateway(sketch: &mut Volume, door: Point, title: &str, palette: &Palette) {
    let wood = &palette[Role::Wood];
    for point in rect(door.x - 1, 0, 3, INSET + 2).points() {
        sketch.set(point.at(0), palette[Role::Paving].block());
        for y in 1..=4 {
            sketch.set(point.at(y), &if point.z == door.z { wood.block().clone() } else { BlockState::air() });
        }
        if point.z == door.z - 1 {
            sketch.set(point.at(4), &BlockState::named("iron_bars"));
            sketch.set(point.at(5), palette[Role::Masonry].block());
        }
    }
    for (y, half) in [(1, "lower"), (2, "upper")] {
        sketch.set(door.at(y), &wood.facing(Shape::Door, Direction::South).with("half", half));
    }
    for side in [Direction::North, Direction::South] {
        sketch.set(door.step(side, 1).at(3), &BlockState::named("wall_torch").with("facing", side.name()));
    }
    text::sign(sketch, door.plus(1, -1).at(2), &wood.facing(Shape::WallSign, Direction::North), title);
    for aside in [-4, 4] {
        sketch.set(Pos::new(door.x + aside, 6, -1), &palette[Role::Cloth].facing(Shape::WallBanner, Direction::North));
    }
}
