//! A datapack whose function places the build in tiles: where it was fitted, or else where the player stands.

use std::collections::BTreeMap;
use std::hash::Hasher;

use serde_json::json;
use twox_hash::XxHash32;

use super::folder::{AddFile, Purpose};
use super::nbt::Writer;
use super::pack_commands::{Loader, Target};
use super::pack_names::{Names, Namespace};
use super::{dense, limits, structure};
use crate::base::Result;
use crate::game::translate::{neighbours, since};
use crate::game::{Version, support};
use crate::voxel::{BlockState, Bounds, Compound, Direction, Fields, Pos, Volume, forget_uuid};

/// From this format on a pack states a range.
const FIRST_RANGED_FORMAT: u32 = 82;
/// The longest side that a structure block handles, since 1.16 and before.
const STRUCTURE_SIDE: i32 = 48;
const OLD_STRUCTURE_SIDE: i32 = 32;

/// A pack may hold the user's own functions, and whatever else they keep with it.
pub(super) const FOLDER: Purpose =
    Purpose { name: "datapack", conflicts_with: |_| false, advice: "Move them away, or choose a new name." };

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
        _ if state.has("extended", "true") => facing,
        _ => None,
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
        _ if state.has("vertical_direction", "down") => sides.push(Direction::Up),
        _ => {}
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
        for side in needs(&state) {
            let needed = pos.step(side);
            if volume.get(needed).is_some() {
                waiting_on.entry(needed).or_default().push(pos);
            }
        }
    }

    // Lateness spreads: what waits for a latecomer is late too.
    let mut late = BTreeMap::new();
    let mut open = Vec::from_iter(waiting_on.keys().copied());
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

fn target_of(volume: &Volume) -> Target {
    Target {
        corner: volume.bounds().map(|bounds| bounds.min).unwrap_or_default(),
        dimension: volume.ties.fitted_to().map(|home| home.dimension.clone()),
        data_version: volume.data_version,
    }
}

/// How many blocks of a fitted build lie at heights that its release does not have.
pub(super) fn blocks_out_of_reach(volume: &Volume) -> u64 {
    let target = target_of(volume);
    if volume.bounds().is_none_or(|bounds| target.reaches(bounds.min.y) && target.reaches(bounds.max.y)) {
        return 0;
    }
    volume.blocks().filter(|(pos, state)| !target.reaches(pos.y) && !state.is_air()).count() as u64
}

/// One template.
struct Tile {
    name: String,
    bounds: Bounds,
    file: Vec<u8>,
    loader: Option<Loader>,
}

/// Cuts a build into tiles, in the order in which they are placed.
fn tiles_of(volume: &Volume, target: &Target) -> Result<Vec<Tile>> {
    let bounds = limits::check_box(dense::bounds_of(volume)?)?;
    let version = volume.data_version;
    let most = if version < since::PADDED_WORDS { OLD_STRUCTURE_SIDE } else { STRUCTURE_SIDE };
    // Latecomers widen a template.
    let has_seams = <[i32; 3]>::from(bounds.size()).iter().any(|&length| length > most);
    let side = if version < since::NBT_TEXT && has_seams { most - 2 } else { most };
    let late = if version < since::NBT_TEXT { latecomers(volume, bounds, side) } else { BTreeMap::new() };

    let mut tiles = Vec::new();
    for (index, tile) in bounds.tiles(Pos::new(side, side, side)).enumerate() {
        let mut part = volume.cropped(tile);
        for (&pos, &own) in &late {
            if tile.contains(pos) {
                part.unset(Bounds::new(pos, pos));
            } else if own == index
                && let Some(state) = volume.get(pos)
            {
                part.set(pos, state);
                if let Some(entity) = volume.block_entity(pos) {
                    part.set_block_entity(pos, entity.clone());
                }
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

        let Pos { x, y, z } = tile.min - bounds.min;
        let own = part.bounds().unwrap_or(tile);
        tiles.push(Tile {
            name: format!("{x}_{y}_{z}"),
            bounds: own,
            file: structure::write(&part, Writer::gzipped(""))?,
            loader: target.loader(&part, own),
        });
    }
    Ok(tiles)
}

/// Differs between packs that place different things, or the same thing in different places.
fn digest(tiles: &[Tile], target: &Target) -> u32 {
    let mut hasher = XxHash32::with_seed(0);
    for tile in tiles {
        hasher.write(target.commands(&tile.name, tile.bounds, None).concat().as_bytes());
        hasher.write(&tile.file);
    }
    hasher.finish_32()
}

/// How a pack is used.
pub(crate) struct Function {
    pub(crate) id: String,
    /// The dimension and the lowest corner, unless that goes where the function is run.
    pub(crate) place: Option<(String, Pos)>,
    /// Whether someone has to keep the site in view meanwhile.
    pub(crate) needs_a_witness: bool,
}

pub(super) struct Pack {
    target: Target,
    tiles: Vec<Tile>,
    names: Names,
    /// Other names for the function.
    alias: Option<Names>,
}

impl Pack {
    /// `stem` is the name of the pack's file or folder.
    pub(super) fn new(volume: &Volume, namespace: Option<Namespace>, stem: &str) -> Result<Self> {
        let target = target_of(volume);
        let tiles = tiles_of(volume, &target)?;
        let (names, alias) = match namespace {
            Some(namespace) => (Names::chosen(namespace), None),
            None => (Names::derived(stem, digest(&tiles, &target)), Some(Names::common())),
        };
        Ok(Self { target, tiles, names, alias })
    }

    pub(super) fn function(&self) -> Function {
        Function {
            id: self.names.id("build"),
            place: self.target.dimension.clone().map(|dimension| (dimension, self.target.corner)),
            needs_a_witness: !self.target.can_load_chunks(),
        }
    }

    pub(super) fn write(&self, add: AddFile) -> Result<()> {
        let description = format!("Made by voxwright. Run /function {}", self.function().id);
        add("pack.mcmeta", mcmeta(&description, self.target.data_version).as_bytes())?;

        let is_plural = self.target.data_version < since::SINGULAR_FOLDERS;
        let (structures, functions) = if is_plural { ("structures", "functions") } else { ("structure", "function") };

        let mut lines = Vec::new();
        for tile in &self.tiles {
            add(&self.names.path(structures, &format!("{}.nbt", tile.name)), &tile.file)?;
            lines.extend(self.target.commands(&self.names.id(&tile.name), tile.bounds, tile.loader.as_ref()));
        }

        let text = lines.join("\n") + "\n";
        for names in std::iter::once(&self.names).chain(&self.alias) {
            add(&names.path(functions, "build.mcfunction"), text.as_bytes())?;
        }
        Ok(())
    }
}

pub(super) fn mcmeta(description: &str, data_version: i32) -> String {
    let format = Version::pack_format(data_version);
    let mut pack = json!({ "description": description, "pack_format": format });
    if format >= FIRST_RANGED_FORMAT {
        pack["min_format"] = format.into();
        pack["max_format"] = format.into();
    }
    format!("{:#}\n", json!({ "pack": pack }))
}
