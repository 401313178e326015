//! What stands beside a village's streets: buildings on their ground, and fields.

use super::Village;
use super::ways::pave;
use crate::base::Result;
use crate::catalogue::{Kind, Role, Shape};
use crate::construct::alone::{self, Lone, Wishes};
use crate::construct::people::mob;
use crate::format::worldgen::Jigsaw;
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Pos, Volume};

/// Of a village's fields, so many have crops, and the rest animals.
const SOWN: usize = 4;

/// A building on a level yard, with a path from its door to its entrance.
pub(super) fn building(village: &Village, kind: &Kind, seed: u64) -> Result<Volume> {
    let wishes = Wishes { size: None, storeys: None, maze: None };
    let Lone { volume, building, .. } = alone::of_kind(kind, wishes, village.style, village.catalogue, seed)?;
    let ground = building.door.y - 1;
    let drawn = volume.moved_to(Pos::new(0, -ground, 0));
    let bounds = drawn.bounds().unwrap_or(Point::default().around(0).between(0, 0));

    // One more row in front, so that the way in is free whatever stands before the door.
    let yard = Rect::of(bounds).union(Point::new(0, -1).around(0));
    let entrance = Point::new(building.door.x, -1);
    let mut piece = level_ground(village, yard, bounds.max.y);
    pave(&mut piece, Rect::spanning(entrance, Point::of(building.door)), &village.style.civic_palette()[Role::Path]);
    piece.paste(&drawn, Pos::default());

    // The same piece stands in many places, and positions in tags are not turned with it.
    for entity in &mut piece.entities {
        entity.data.retain(|key, _| !matches!(key.as_str(), "Brain" | "CustomName" | "UUID"));
    }
    Jigsaw::entrance(entrance.at(1), Direction::North, &village.plot()).put(&mut piece);
    Ok(piece)
}

fn level_ground(village: &Village, rect: Rect, top: i32) -> Volume {
    let mut piece = Volume::default();
    piece.fill(rect.between(1, top.max(1)), &BlockState::air());
    piece.fill(rect.between(0, 0), &village.soil);
    piece
}

/// Crops on both sides of a ditch, or a paddock. Each is fenced, with a way in from the street.
pub(super) fn field(village: &Village, index: usize) -> Volume {
    let palette = village.style.civic_palette();
    let half_width = 4 + index as i32 % 2;
    let rect = Rect::spanning(Point::new(-half_width, 1), Point::new(half_width, 9 + 2 * (index as i32 % 3)));
    let (entrance, gate) = (Point::new(0, 0), Point::new(0, 1));

    let mut piece = level_ground(village, rect.union(entrance.around(0)), 3);
    for point in rect.edge() {
        piece.set(point.at(1), palette[Role::Wood].shaped(Shape::Fence));
    }
    piece.set(gate.at(1), &palette[Role::Wood].facing(Shape::FenceGate, Direction::South));
    pave(&mut piece, Rect::spanning(entrance, gate), &palette[Role::Path]);

    let inside = rect.grown(-1);
    let habits = &village.catalogue.habits;
    // From the end, since a list starts by repeating its commonest.
    if index < SOWN
        && let Some(crop) = habits.crops.iter().rev().cycle().nth(index)
    {
        sow(&mut piece, inside, crop);
        // A farmer opens no gate.
        piece.set(gate.at(1), &BlockState::air());
    } else if let Some(animal) = habits.livestock.iter().cycle().nth(2 * index.saturating_sub(SOWN)) {
        piece.entities.extend([-2, 0, 2].map(|x| mob(animal, inside.centre().plus(x, x / 2).at(1))));
    }
    Jigsaw::entrance(entrance.at(1), Direction::North, &village.plot()).put(&mut piece);
    piece
}

fn sow(piece: &mut Volume, rect: Rect, crop: &BlockState) {
    let farmland = BlockState::named("farmland").with("moisture", "7");
    piece.fill(rect.between(0, 0), &farmland);
    piece.fill(rect.between(1, 1), crop);

    let ditch = Rect::spanning(Point::new(0, rect.min.z + 1), Point::new(0, rect.max.z));
    piece.fill(ditch.between(-1, -1), &BlockState::named("dirt"));
    piece.fill(ditch.between(0, 0), &BlockState::named("water"));
    piece.fill(ditch.between(1, 1), &BlockState::air());
    piece.set(rect.min.at(0), &BlockState::named("dirt"));
    piece.set(rect.min.at(1), &BlockState::named("composter"));
}
