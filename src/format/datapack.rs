//! A datapack whose function, `voxwright:build`, places the build where the player stands.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::json;

use super::folder::{AddFile, Purpose};
use super::nbt::Writer;
use super::{dense, limits, structure};
use crate::base::Result;
use crate::game::translate::{neighbours, since};
use crate::game::{Version, support};
use crate::voxel::{BlockState, Bounds, Compound, Direction, Fields, Pos, Volume, forget_uuid};

/// 1.19, which brought `/place template`.
const PLACE_COMMAND: i32 = 3105;
/// 1.15, by which `/forceload` took relative coordinates.
const RELATIVE_FORCELOAD: i32 = 2225;
/// Chunks this near a player are loaded at any usual view distance.
const ALWAYS_LOADED: i32 = 64;
const DESCRIPTION: &str = "Made by voxwright. Run /function voxwright:build";
/// From this format on a pack states a range.
const FIRST_RANGED_FORMAT: u32 = 82;
/// The longest side that a structure block handles, before 1.16 and since.
const STRUCTURE_SIDES: [i32; 2] = [32, 48];

/// A pack may hold the user's own functions, and whatever else they keep with it.
pub(super) const FOLDER: Purpose =
    Purpose { name: "datapack", conflicts_with: |_| false, advice: "Move them away, or choose a new name." };

/// Loads a tile with a structure block in its corner and a redstone block above. The tile overwrites
/// both, unless its own cells there are unset. Its template begins at `start`, relative to that corner.
fn with_structure_block(Pos { x, y, z }: Pos, start: Pos, clear_corner: bool, clear_above: bool) -> String {
    let settings = format!(
        r#"{{mode:"LOAD",name:"voxwright:{x}_{y}_{z}",posX:{},posY:{},posZ:{},ignoreEntities:0b,integrity:1.0f}}"#,
        start.x, start.y, start.z
    );
    let steps = [
        (true, 0, format!("structure_block[mode=load]{settings}")),
        (true, 1, "redstone_block".into()),
        (clear_corner, 0, "air".into()),
        (clear_above, 1, "air".into()),
    ];
    let lines = steps
        .iter()
        .filter(|(wanted, ..)| *wanted)
        .map(|(_, up, block)| format!("setblock ~{x} ~{} ~{z} {block}", y + up));
    lines.collect::<Vec<_>>().join("\n")
}

/// The sides on which a block has its other half, or something that it cannot stay without.
fn needs(state: &BlockState) -> Vec<Direction> {
    let facing = state.facing();
    let half = match (state.property("part"), state.property("half"), state.property("type")) {
        (Some("foot"), ..) => facing,
        (Some("head"), ..) => facing.map(Direction::opposite),
        (_, Some("lower"), _) => Some(Direction::Up),
        (_, Some("upper"), _) => Some(Direction::Down),
        (.., Some("left")) => facing.map(|facing| facing.turned(1)),
        (.., Some("right")) => facing.map(|facing| facing.turned(3)),
        _ if state.short_name() == "piston_head" => facing.map(Direction::opposite),
        _ => facing.filter(|_| state.has("extended", "true")),
    };
    let mut sides: Vec<Direction> = half.into_iter().chain(support(state)).collect();
    match state.short_name() {
        "vine" | "glow_lichen" | "sculk_vein" | "resin_clump" => {
            sides.extend(Direction::ALL.into_iter().filter(|side| state.has(side.name(), "true")));
        }
        name if name.ends_with("wall_hanging_sign") => {
            sides.extend(facing.into_iter().flat_map(|it| [it.turned(1), it.turned(3)]))
        }
        name if name.starts_with("cave_vines") || name.starts_with("weeping_vines") => sides.push(Direction::Up),
        _ => sides.extend(state.has("vertical_direction", "down").then_some(Direction::Up)),
    }
    sides
}

/// Before 1.21.5 the game drops a bed's half or a wall sign whose neighbour is yet to come. So such a block
/// waits for the tile that completes it. This gives each one the index of that tile.
fn latecomers(volume: &Volume, bounds: Bounds, side: i32) -> BTreeMap<Pos, usize> {
    let along = |length: i32| ((length - 1) / side + 1) as usize;
    let own_tile = |pos: Pos| {
        let [x, y, z] = <[i32; 3]>::from(pos - bounds.min).map(|offset| (offset / side) as usize);
        (y * along(bounds.size().z) + z) * along(bounds.size().x) + x
    };
    let mut waiting_on: BTreeMap<Pos, Vec<Pos>> = BTreeMap::new();
    for (pos, state) in neighbours::cells_with(volume, |state| !needs(state).is_empty()) {
        for needed in
            needs(&state).into_iter().map(|side| pos.step(side)).filter(|needed| volume.get(*needed).is_some())
        {
            waiting_on.entry(needed).or_default().push(pos);
        }
    }
    let (mut late, mut open) = (BTreeMap::new(), Vec::from_iter(waiting_on.keys().copied()));
    while let Some(needed) = open.pop() {
        let tile = late.get(&needed).copied().unwrap_or(own_tile(needed));
        for &pos in waiting_on.get(&needed).into_iter().flatten() {
            if late.get(&pos).copied().unwrap_or(own_tile(pos)) < tile {
                late.insert(pos, tile);
                open.push(pos);
            }
        }
    }
    late
}

/// The game gives a placed entity a new UUID, but not its riders.
fn forget_riders(data: &mut Compound) {
    for rider in data.children_mut("Passengers") {
        forget_uuid(rider);
        forget_riders(rider);
    }
}

pub(super) fn write(volume: &Volume, add: AddFile) -> Result<()> {
    let bounds = limits::check_box(dense::bounds_of(volume)?)?;
    let version = volume.data_version;
    let format = Version::pack_format(version);
    let mut pack = json!({ "description": DESCRIPTION, "pack_format": format });
    if format >= FIRST_RANGED_FORMAT {
        (pack["min_format"], pack["max_format"]) = (format.into(), format.into());
    }
    add("pack.mcmeta", format!("{:#}\n", json!({ "pack": pack })).as_bytes())?;

    let plural = if version < since::SINGULAR_FOLDERS { "s" } else { "" };
    // `strict` stops blocks at a tile's edge from reacting to neighbours that are yet to come.
    let options = if version >= since::NBT_TEXT { " none none 1.0 0 strict" } else { "" };
    let mut function = String::new();
    let most = STRUCTURE_SIDES[usize::from(version >= since::PADDED_WORDS)];
    // Latecomers widen a template.
    let has_seams = <[i32; 3]>::from(bounds.size()).iter().any(|&length| length > most);
    let side = if version < since::NBT_TEXT && has_seams { most - 2 } else { most };
    let late = if version < since::NBT_TEXT { latecomers(volume, bounds, side) } else { BTreeMap::new() };
    for (index, tile) in bounds.tiles(Pos::new(side, side, side)).enumerate() {
        let mut part = volume.cropped(tile);
        for (&pos, &own) in &late {
            if tile.contains(pos) {
                part.unset(Bounds::new(pos, pos));
            } else if let Some(state) = volume.get(pos).filter(|_| own == index) {
                part.set(pos, state);
                part.block_entities.extend(volume.block_entity(pos).map(|entity| (pos, entity.clone())));
            }
        }
        // Entities beyond the blocks go with the nearest tile.
        let strays = volume.entities.iter().filter(|entity| !bounds.contains(entity.block()));
        part.entities.extend(
            strays.filter(|entity| tile.contains(entity.block().highest(bounds.min).lowest(bounds.max))).cloned(),
        );
        for entity in &mut part.entities {
            forget_riders(&mut entity.data);
        }
        if part.cells().next().is_none() && part.entities.is_empty() {
            continue;
        }
        let (Pos { x, y, z }, own) = (tile.min - bounds.min, part.bounds().unwrap_or(tile));
        let (near, far) = (own.min - bounds.min, own.max - bounds.min);
        add(
            &format!("data/voxwright/structure{plural}/{x}_{y}_{z}.nbt"),
            &structure::write(&part, Writer::gzipped(""))?,
        )?;
        let place = match version {
            PLACE_COMMAND.. => {
                format!("place template voxwright:{x}_{y}_{z} ~{} ~{} ~{}{options}", near.x, near.y, near.z)
            }
            _ => with_structure_block(
                tile.min - bounds.min,
                own.min - tile.min,
                part.get(tile.min).is_none(),
                part.get(tile.min.up(1)).is_none(),
            ),
        };
        let chunks = format!("~{} ~{} ~{} ~{}", near.x, near.z, far.x, far.z);
        let _ = match far.x.max(far.z) < ALWAYS_LOADED || version < RELATIVE_FORCELOAD {
            true => writeln!(function, "{place}"),
            false => writeln!(function, "forceload add {chunks}\n{place}\nforceload remove {chunks}"),
        };
    }
    add(&format!("data/voxwright/function{plural}/build.mcfunction"), function.as_bytes())
}
