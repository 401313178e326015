//! A crypt: CPPN2GAN's dungeon, with doors that work by the game's own mechanisms.
//!
//! A key is a lever that adventure mode lets a player place only on a keyhole, the block beside
//! an iron door. It cannot be taken back, so one key opens one lock.

use std::collections::BTreeSet;

use super::style::{Style, put_chest};
use super::{Level, steps_by, tiles_as};
use crate::base::Result;
use crate::construct::doors;
use crate::game::translate::text::literal;
use crate::game::{Blocks, Version};
use crate::generate::Layout;
use crate::generate::cppn2gan::dungeon::{
    DOOR, FLOOR, GOAL, GUARDED_DOOR, KEY, LEGEND, LOCKED_DOOR, SECRET_DOOR, START, VOID, WALL, WATER,
};
use crate::generate::scale::{CRYPT_FEET, CRYPT_HEADROOM, pos};
use crate::grid::{Cell, Grid, Tile, flood};
use crate::voxel::{BlockState, Bounds, Compound, Direction, Pos, Tag, Volume, compound};

const LAMP_SPACING: usize = 4;

fn feet([x, _, z]: Cell) -> Pos {
    pos([x, 0, z]).up(CRYPT_FEET)
}

fn is_door(tile: Tile) -> bool {
    (DOOR..=LOCKED_DOOR).contains(&tile)
}

pub(super) fn build(layout: &Layout, style: &Style) -> Result<Level> {
    let tiles = tiles_as(layout, &LEGEND.map(|tile| tile.0))?;
    let mut volume = Volume::default();
    volume.include(Bounds::new(Pos::new(0, 0, 0), feet(tiles.size().map(|side| side - 1)).up(CRYPT_HEADROOM)));

    let cells = || tiles.places().take_while(|cell| cell[1] == 0).filter(|&cell| tiles[cell] != VOID);
    let water = Blocks::DEFAULT.parse("water")?;
    for cell @ [x, _, z] in cells() {
        let at = feet(cell);
        let tile = tiles[cell];
        let is_wall = tile == WALL || is_door(tile);
        style.put(&mut volume, "floor", at.up(-2));
        match tile {
            WATER => volume.set(at.up(-1), &water),
            _ => style.put(&mut volume, "floor", at.up(-1)),
        }
        for up in 0..CRYPT_HEADROOM {
            if is_wall { style.put(&mut volume, "wall", at.up(up)) } else { volume.set(at.up(up), &BlockState::air()) }
        }
        let ceiling = if is_wall {
            "wall"
        } else if x % LAMP_SPACING == 2 && z % LAMP_SPACING == 2 {
            "lamp"
        } else {
            "roof"
        };
        style.put(&mut volume, ceiling, at.up(CRYPT_HEADROOM));
    }

    for cell in cells() {
        furnish(&mut volume, &tiles, cell, style)?;
    }
    let path = layout.path.iter().map(|&cell| feet(cell)).collect();
    Ok(Level { steps: steps_by(&volume, |at| at.y), volume, path })
}

/// Chests go into the floor, where they block no passage.
fn furnish(volume: &mut Volume, tiles: &Grid, cell: Cell, style: &Style) -> Result<()> {
    let floor = feet(cell).up(-1);
    match tiles[cell] {
        KEY => {
            let key =
                tool("lever", "Key: place it beside an iron door", "minecraft:can_place_on", style.names("keyhole"));
            put_chest(volume, floor, key)?;
        }
        START => {
            let pick = tool("iron_pickaxe", "Breaks cracked walls", "minecraft:can_break", style.names("secret"));
            if let Some(near) = free_floor_near(volume, tiles, cell) {
                put_chest(volume, feet(near).up(-1), pick)?;
            }
            style.put(volume, "entrance", floor);
            // The way in, from the roof.
            let scaffolding = Blocks::DEFAULT.parse("scaffolding[distance=0]")?;
            volume.fill(Bounds::new(feet(cell), feet(cell).up(CRYPT_HEADROOM)), &scaffolding);
        }
        GOAL => {
            if let Some(near) = free_floor_near(volume, tiles, cell) {
                style.put_loot(volume, feet(near).up(-1))?;
            }
            style.put(volume, "exit", floor);
        }
        tile if is_door(tile) => {
            let leads_east = tiles.shifted(cell, [1, 0, 0]).is_some_and(|next| tiles[next] != WALL);
            doorway(volume, tile, feet(cell), if leads_east { Direction::East } else { Direction::South }, style)?;
        }
        _ => {}
    }
    Ok(())
}

fn doorway(volume: &mut Volume, kind: Tile, at: Pos, facing: Direction, style: &Style) -> Result<()> {
    if kind == SECRET_DOOR {
        style.put(volume, "secret", at);
        style.put(volume, "secret", at.up(1));
        return Ok(());
    }
    let door = if kind == DOOR { style.block("door", at).clone() } else { Blocks::DEFAULT.parse("iron_door")? };
    doors::hang(volume, at, &door.with("facing", facing.name()));

    if kind == LOCKED_DOOR {
        style.put(volume, "keyhole", at.up(1).step(facing.turned(1)));
    } else if kind == GUARDED_DOOR {
        let plate = Blocks::DEFAULT.parse("stone_pressure_plate")?;
        for side in [facing, facing.opposite()] {
            volume.set(at.step(side), &plate);
        }
        style.put(volume, "enemy", at.up(-1));
    }
    Ok(())
}

/// The nearest floor in the same room that holds no chest and is no doorstep.
fn free_floor_near(volume: &Volume, tiles: &Grid, start: Cell) -> Option<Cell> {
    let is_free = |cell: Cell| {
        let has_chest = volume.block_entities.contains_key(&feet(cell).up(-1));
        tiles[cell] == FLOOR && !has_chest && !tiles.neighbours(cell).any(|next| is_door(tiles[next]))
    };
    let mut seen = BTreeSet::from([start]);
    let room = flood(start, |cell, reached| {
        let is_inside = |next: &Cell| matches!(tiles[*next], FLOOR | WATER | KEY | START | GOAL);
        reached.extend(tiles.neighbours(cell).filter(is_inside).filter(|next| seen.insert(*next)));
    });
    room.into_iter().find(|cell| is_free(*cell))
}

/// A chest's data with one named item, which adventure mode lets a player use on `blocks`.
fn tool(item: &str, name: &str, permission: &str, blocks: Tag) -> Compound {
    let components = compound! {
        "minecraft:custom_name" => literal(name, Version::DEFAULT.data_version()),
        permission => compound! { "blocks" => blocks },
    };
    let item =
        compound! { "Slot" => 13i8, "id" => format!("minecraft:{item}"), "count" => 1, "components" => components };
    compound! { "Items" => vec![Tag::from(item)] }
}
