//! What a block is to a body and to light: collision boxes, light given and light absorbed.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::twin::twin_of;
use super::{Blocks, Version};
use crate::base::text::pairs;
use crate::voxel::{BlockState, Direction};

/// `[x0, y0, z0, x1, y1, z1]`, in sixteenths of a block.
pub(crate) type Cuboid = [i8; 6];

pub(crate) const CUBE: Cuboid = [0, 0, 0, 16, 16, 16];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Body {
    /// What a player bumps into. They never overlap.
    pub(crate) boxes: &'static [Cuboid],
    /// The light level that it gives.
    pub(crate) emits: u8,
    /// The light levels that it absorbs; 15 is opaque.
    pub(crate) filters: u8,
}

struct Row {
    emits: u8,
    filters: u8,
    /// One shape for every state, or one for each.
    shapes: Vec<usize>,
}

static SHAPES: LazyLock<Vec<Vec<Cuboid>>> = LazyLock::new(|| {
    let cuboid = |text: &str| text.split(',').filter_map(|side| side.parse().ok()).collect::<Vec<_>>().try_into().ok();
    include_str!("data/boxes.tsv").lines().map(|line| line.split(' ').filter_map(cuboid).collect()).collect()
});

static ROWS: LazyLock<FxHashMap<&'static str, Row>> = LazyLock::new(|| {
    let row = |line: &'static str| {
        let mut fields = line.split('\t');
        let name = fields.next()?;
        let emits = fields.next()?.parse().ok()?;
        let filters = fields.next()?.parse().ok()?;
        let shapes = fields.next()?.split(',').filter_map(|index| index.parse().ok()).collect();
        Some((name, Row { emits, filters, shapes }))
    };
    include_str!("data/bodies.tsv").lines().filter_map(row).collect()
});

/// The newest release's name for a block of any release from 1.13 on. A mod's block has its twin's.
pub(super) fn current_name(state: &BlockState) -> &str {
    match state.short_name() {
        "grass" => "short_grass",
        "grass_path" => "dirt_path",
        "chain" => "iron_chain",
        "sign" => "oak_sign",
        "wall_sign" => "oak_wall_sign",
        modded if modded.contains(':') => twin_of(modded).unwrap_or(modded),
        name => name,
    }
}

impl Body {
    /// In sixteenths of a block, as its boxes are.
    pub(crate) const PLAYER_HEIGHT: i32 = 29;

    /// An unknown block is taken for an opaque cube.
    pub(crate) fn of(state: &BlockState) -> Self {
        let name = current_name(state);
        let (Some(row), Some(definition)) = (ROWS.get(name), Blocks(Version::newest()).get(name)) else {
            return Self { boxes: &[CUBE], emits: 0, filters: 15 };
        };
        let shape = row.shapes.get(definition.index_of(state)).or(row.shapes.first());
        let boxes = shape.and_then(|&index| SHAPES.get(index)).map_or(&[][..], Vec::as_slice);
        let filters = if state.has("type", "double") { 15 } else { row.filters };
        Self { boxes, emits: emitted(state, row.emits), filters }
    }

    pub(crate) fn is_full_cube(self) -> bool {
        self.boxes == [CUBE]
    }

    /// Whether it covers the whole of one side of its cell.
    pub(crate) fn covers(self, side: Direction) -> bool {
        let (axis, far) = match side {
            Direction::West => (0, false),
            Direction::East => (0, true),
            Direction::Down => (1, false),
            Direction::Up => (1, true),
            Direction::North => (2, false),
            Direction::South => (2, true),
        };
        let span = |cuboid: &Cuboid, axis: usize| i32::from(cuboid[axis + 3].min(16) - cuboid[axis].max(0));
        let touching = self.boxes.iter().filter(|cuboid| if far { cuboid[axis + 3] >= 16 } else { cuboid[axis] <= 0 });
        touching.map(|cuboid| span(cuboid, (axis + 1) % 3) * span(cuboid, (axis + 2) % 3)).sum::<i32>() >= 256
    }
}

/// The table holds the light of each block's default state only.
fn emitted(state: &BlockState, default: u8) -> u8 {
    let number = |key: &str| state.property(key).and_then(|value| value.parse::<u8>().ok());
    match (current_name(state), state.property("lit")) {
        (_, Some("false")) => 0,
        ("furnace" | "blast_furnace" | "smoker", Some(_)) => 13,
        ("redstone_lamp", Some(_)) => 15,
        (name, Some(_)) if name.ends_with("copper_bulb") => {
            if name.contains("exposed") {
                12
            } else if name.contains("weathered") {
                8
            } else if name.contains("oxidized") {
                4
            } else {
                15
            }
        }
        (name, Some(_)) if name.contains("candle") => 3 * number("candles").unwrap_or(1).min(4),
        ("light", _) => number("level").unwrap_or(15).min(15),
        ("glow_lichen", _) => 7,
        _ if state.has("berries", "true") => 14,
        _ => default,
    }
}

/// How much of a blast it takes up. An unknown block is taken for stone.
pub(crate) fn blast_resistance(state: &BlockState) -> f32 {
    static RESISTANCES: LazyLock<FxHashMap<&'static str, f32>> = LazyLock::new(|| {
        let rows = pairs(include_str!("data/resistances.tsv"));
        rows.flat_map(|(value, names)| names.split(' ').filter_map(move |name| Some((name, value.parse().ok()?))))
            .collect()
    });
    let name = if holds_water(state) { "water" } else { current_name(state) };
    RESISTANCES.get(name).copied().unwrap_or(6.0)
}

/// Whether the cell holds water, as a block or around one.
pub(crate) fn holds_water(state: &BlockState) -> bool {
    state.has("waterlogged", "true")
        || matches!(
            state.short_name(),
            "water" | "bubble_column" | "kelp" | "kelp_plant" | "seagrass" | "tall_seagrass"
        )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn body(text: &str) -> Body {
        Body::of(&text.parse().unwrap())
    }

    #[test]
    fn stairs_cover_their_back_and_bottom() {
        let stairs = body("oak_stairs[facing=east]");
        let covered: Vec<_> = Direction::ALL.into_iter().filter(|side| stairs.covers(*side)).collect();
        assert_eq!(covered, [Direction::East, Direction::Down]);
    }

    #[test]
    fn light_follows_the_state() {
        let levels = ["campfire[lit=false]", "campfire", "furnace[lit=true]", "candle[lit=true,candles=3]"];
        assert_eq!(levels.map(|text| body(text).emits), [0, 15, 13, 9]);
    }
}
