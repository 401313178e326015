//! Patterns of light and dark that a block's colour is multiplied by. All are computed here.

use std::sync::LazyLock;

use crate::base::seed;
use crate::voxel::BlockState;

/// A pattern is this many dots each way, and repeats with each block.
pub(super) const SIDE: usize = 16;
/// Each level averages squares twice as wide as the last, for blocks that cover few pixels.
const LEVELS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pattern {
    Plain,
    Grain,
    Rock,
    Cobbles,
    Planks,
    Bricks,
    Masonry,
    Tiles,
    Thatch,
    Leaves,
    Bark,
    BarkAcross,
    Rings,
    Turf,
    Ripples,
    Panel,
    Shelves,
}

use Pattern::*;

/// The first pattern with a word in a block's name is its own.
const WORDS: [(Pattern, &str); 13] = [
    (Plain, "torch lantern fire sapling sign banner pot potted bed candle button bars chain"),
    (Leaves, "leaves azalea wart"),
    (Thatch, "hay bamboo wheat dried"),
    (Shelves, "bookshelf"),
    (Panel, "door trapdoor chest table glass polished chiseled furnace smoker copper glazed shulker"),
    (Tiles, "tile tiles prismarine purpur"),
    (Cobbles, "cobblestone cobbled gravel blackstone"),
    (Masonry, "brick bricks cut"),
    (Planks, "planks barrel composter oak spruce birch jungle acacia mangrove cherry crimson warped"),
    (Ripples, "water lava ice"),
    (Grain, "smooth"),
    (Rock, "stone andesite diorite granite deepslate tuff ore bedrock sandstone basalt netherrack calcite"),
    (Turf, "grass moss podzol mycelium dirt farmland mud"),
];

static DOTS: LazyLock<Vec<[[f32; SIDE * SIDE]; LEVELS]>> = LazyLock::new(|| {
    let level = |pattern: Pattern, level: usize| {
        let fine: [f32; SIDE * SIDE] = std::array::from_fn(|dot| pattern.dot(dot % SIDE, dot / SIDE));
        // A pattern leaves a block's mean colour as it is.
        let mean = fine.iter().sum::<f32>() / fine.len() as f32;
        let width = 1 << level;
        std::array::from_fn(|dot| {
            let corner = dot / SIDE / width * width * SIDE + dot % SIDE / width * width;
            let sum: f32 = (0..width * width).map(|it| fine[corner + it / width * SIDE + it % width]).sum();
            sum / (width * width) as f32 / mean
        })
    };
    Pattern::ALL.iter().map(|pattern| std::array::from_fn(|it| level(*pattern, it))).collect()
});

impl Pattern {
    pub(super) const ALL: [Self; 17] = [
        Plain, Grain, Rock, Cobbles, Planks, Bricks, Masonry, Tiles, Thatch, Leaves, Bark, BarkAcross, Rings, Turf,
        Ripples, Panel, Shelves,
    ];

    /// For the sides that face along x, y and z.
    pub(super) fn of(state: &BlockState) -> [Self; 3] {
        let name = state.short_name();
        let has = |words: &str| words.split(' ').any(|word| name.split('_').any(|own| own == word));
        if has("log wood stem hyphae") && state.property("age").is_none() {
            return match state.property("axis") {
                Some("x") => [Rings, BarkAcross, BarkAcross],
                Some("z") => [BarkAcross, Bark, Rings],
                _ => [Bark, Rings, Bark],
            };
        }
        match WORDS.iter().find(|(_, words)| has(words)).map_or(Grain, |(pattern, _)| *pattern) {
            // Stairs and slabs of fired clay are mostly roofs.
            Masonry if !has("stone deepslate tuff cut quartz") => [if has("stairs slab") { Tiles } else { Bricks }; 3],
            Shelves => [Shelves, Planks, Shelves],
            pattern => [pattern; 3],
        }
    }

    /// Row by row from the bottom, blurred as suits a block this many pixels wide.
    pub(super) fn dots(self, pixels: f32) -> &'static [f32; SIDE * SIDE] {
        let level = (0..LEVELS).find(|level| pixels * 1.2 >= (SIDE >> level) as f32).unwrap_or(LEVELS - 1);
        &DOTS[self as usize][level]
    }

    fn dot(self, x: usize, y: usize) -> f32 {
        let noise = |a: usize, b: usize| seed::fraction(self as u64, &[a as i64, b as i64]) - 0.5;
        let speck = noise(x + SIDE, y);
        // Courses of stones, each laid half a stone along from the last.
        let bond = |width: usize, height: usize, joint: f32, variety: f32| {
            let along = (x + y / height % 2 * width / 2) % SIDE;
            let is_joint = y.is_multiple_of(height) || along.is_multiple_of(width);
            if is_joint { joint } else { 1.0 + variety * noise(along / width, y / height) + 0.06 * speck }
        };
        let from_edge = x.min(y).min(SIDE - 1 - x).min(SIDE - 1 - y);
        match self {
            Plain => 1.0,
            Grain => 1.0 + 0.06 * speck,
            Rock => 1.0 + 0.14 * noise((x + y / 2 * 3) % SIDE / 4, y / 2) + 0.06 * speck,
            Cobbles => cobble(x, y, noise) + 0.08 * speck,
            Planks if y.is_multiple_of(4) => 0.74,
            Planks if x == y / 4 * 7 % SIDE => 0.85,
            Planks => 1.0 + 0.1 * noise(0, y / 4) + 0.08 * noise(1 + (x + y * 5) % SIDE / 6, y),
            Bricks => bond(8, 4, 1.3, 0.22),
            Masonry => bond(16, 8, 0.7, 0.12),
            Tiles => bond(4, 4, 0.72, 0.18) * (1.08 - 0.05 * (y % 4) as f32),
            Thatch => 1.0 + 0.3 * noise(x, (y + x * 3) % SIDE / 8) - if y % 8 == 3 { 0.18 } else { 0.0 },
            Leaves => 1.0 + 0.5 * noise((x + y / 2) % SIDE / 2, y / 2) + 0.22 * speck,
            Bark => 1.0 + 0.2 * noise(x, 0) + 0.16 * noise(x, 1 + (y + x * 5) % SIDE / 6),
            BarkAcross => Bark.dot(y, x),
            Rings => [0.75, 1.1, 1.1, 0.92, 1.1, 0.92, 1.1, 0.92][from_edge],
            Turf => 1.0 + 0.14 * speck + 0.07 * noise(x / 3, y / 3),
            Ripples => 1.0 + 0.14 * noise((x + y * 5) % SIDE / 8, y),
            Panel => [0.8, 1.07, 1.0][from_edge.min(2)] + 0.04 * speck,
            Shelves if y % 8 < 2 => 1.15,
            Shelves => 0.75 + 0.8 * noise(x / 2, y / 8),
        }
    }
}

/// One stone about a point in each square of a 4×4 grid, with a dark joint where two are equally near.
fn cobble(x: usize, y: usize, noise: impl Fn(usize, usize) -> f32) -> f32 {
    let stone = |stone: usize| {
        let gap = |dot: usize, square: usize, key: usize| {
            let gap = (dot as f32 - (square as f32 * 4.0 + 2.0 + 3.0 * noise(stone, key))).abs();
            gap.min(SIDE as f32 - gap)
        };
        (gap(x, stone % 4, 0).powi(2) + gap(y, stone / 4, 1).powi(2)).sqrt()
    };
    let mut stones: Vec<(f32, usize)> = (0..16).map(|it| (stone(it), it)).collect();
    stones.sort_by(|a, b| a.0.total_cmp(&b.0));
    if stones[1].0 - stones[0].0 < 0.6 { 0.74 } else { 1.0 + 0.24 * noise(stones[0].1, 2) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_has_the_pattern_of_its_material() {
        let cases = [
            ("spruce_stairs", Planks),
            ("oak_leaves", Leaves),
            ("bricks", Bricks),
            ("brick_stairs", Tiles),
            ("stone_brick_stairs", Masonry),
            ("hay_block", Thatch),
            ("oak_log[axis=x]", Rings),
            ("oak_log[axis=y]", Bark),
        ];
        for (block, pattern) in cases {
            assert_eq!(Pattern::of(&block.parse().unwrap())[0], pattern, "{block}");
        }
    }

    #[test]
    fn from_afar_every_pattern_is_plain() {
        for (index, pattern) in Pattern::ALL.into_iter().enumerate() {
            assert_eq!(pattern as usize, index);
            assert!(pattern.dots(1.0).iter().all(|dot| (dot - 1.0).abs() < 1e-4), "{pattern:?}");
        }
    }
}
