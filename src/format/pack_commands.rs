//! The commands that put a datapack's tiles in place.

use super::anvil::OLD_HEIGHTS;
use crate::game::translate::{short, since};
use crate::voxel::{Bounds, Pos, Volume};

/// 1.13.1, since which `execute in` takes a namespace.
const NAMESPACED_DIMENSIONS: i32 = 1628;
/// 1.15, by which a function could use `/forceload`, with relative coordinates too.
const FORCELOAD: i32 = 2225;
/// 1.19, which brought `/place template`.
const PLACE_COMMAND: i32 = 3105;
/// Chunks this near a player are loaded at any usual view distance.
const ALWAYS_LOADED: i32 = 64;

/// Where a build goes.
pub(super) struct Target {
    /// The build's lowest corner, in its own coordinates.
    pub(super) corner: Pos,
    /// The dimension in which it goes to those coordinates. Otherwise the corner goes where the function is run.
    pub(super) dimension: Option<String>,
    pub(super) data_version: i32,
}

/// Two cells of a tile, for a structure block and the redstone block above it.
pub(super) struct Loader {
    at: Pos,
    /// Those that the tile does not overwrite.
    to_clear: Vec<Pos>,
}

impl Target {
    /// Whether the world has room at a height of the build, as far as that can be known.
    pub(super) fn reaches(&self, y: i32) -> bool {
        self.dimension.is_none() || self.data_version >= since::TALL_WORLDS || OLD_HEIGHTS.contains(&y)
    }

    pub(super) fn can_load_chunks(&self) -> bool {
        self.data_version >= FORCELOAD
    }

    /// What a tile needs to be loaded, in a release with no command for that.
    pub(super) fn loader(&self, tile: &Volume, bounds: Bounds) -> Option<Loader> {
        if self.data_version >= PLACE_COMMAND {
            return None;
        }

        // Cells that the tile overwrites are best, since the world's own blocks are lost in any others.
        let is_set = |pos: &Pos| tile.get(*pos).is_some();
        let usable = || tile.cells().map(|(pos, _)| pos).filter(|pos| self.reaches(pos.y) && self.reaches(pos.y + 1));
        let under_a_block = usable().find(|pos| is_set(&pos.up(1)));
        let on_top = || usable().max_by_key(|pos| (pos.y, std::cmp::Reverse(*pos)));
        let by_an_entity = || Some(tile.entities.first()?.block().highest(bounds.min).lowest(bounds.max));
        let at = under_a_block.or_else(on_top).or_else(by_an_entity).unwrap_or(bounds.min);

        Some(Loader { at, to_clear: [at, at.up(1)].into_iter().filter(|pos| !is_set(pos)).collect() })
    }

    /// The lines that put the template `id` in `bounds`.
    pub(super) fn commands(&self, id: &str, bounds: Bounds, loader: Option<&Loader>) -> Vec<String> {
        let mut lines = match loader {
            Some(loader) => self.with_structure_block(id, bounds.min, loader),
            None => {
                // `strict` stops blocks at a tile's edge from reacting to neighbours that are yet to come.
                let options = if self.data_version >= since::NBT_TEXT { " none none 1.0 0 strict" } else { "" };
                vec![format!("place template {id} {}{options}", self.spelt(bounds.min).join(" "))]
            }
        };

        let far = bounds.max - self.corner;
        let is_near_the_player = self.dimension.is_none() && far.x.max(far.z) < ALWAYS_LOADED;
        if self.can_load_chunks() && !is_near_the_player {
            let ([west, _, north], [east, _, south]) = (self.spelt(bounds.min), self.spelt(bounds.max));
            lines.insert(0, format!("forceload add {west} {north} {east} {south}"));
            lines.push(format!("forceload remove {west} {north} {east} {south}"));
        }

        if let Some(dimension) = &self.dimension {
            let dimension = if self.data_version < NAMESPACED_DIMENSIONS { short(dimension) } else { dimension };
            for line in &mut lines {
                *line = format!("execute in {dimension} run {line}");
            }
        }
        lines
    }

    fn with_structure_block(&self, id: &str, start: Pos, loader: &Loader) -> Vec<String> {
        let set = |pos: Pos, block: &str| format!("setblock {} {block}", self.spelt(pos).join(" "));
        let Pos { x, y, z } = start - loader.at;
        let settings =
            format!(r#"mode:"LOAD",name:"{id}",posX:{x},posY:{y},posZ:{z},ignoreEntities:0b,integrity:1.0f"#);

        let mut lines = vec![
            set(loader.at, &format!("structure_block[mode=load]{{{settings}}}")),
            set(loader.at.up(1), "redstone_block"),
        ];
        lines.extend(loader.to_clear.iter().map(|pos| set(*pos, "air")));
        lines
    }

    /// A position of the build as a command's three coordinates.
    fn spelt(&self, pos: Pos) -> [String; 3] {
        match self.dimension {
            Some(_) => <[i32; 3]>::from(pos).map(|value| value.to_string()),
            None => <[i32; 3]>::from(pos - self.corner).map(|offset| format!("~{offset}")),
        }
    }
}
