//! How a biome colours its grass, leaves and water.

use crate::base::{Result, text};
use crate::game::Colour;
use crate::voxel::BlockState;

/// Red, green and blue, in hundredths of what they are on the plains.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tint {
    plants: [u16; 3],
    water: [u16; 3],
}

const NONE: [u16; 3] = [100; 3];

/// The first row with a word in a biome's name is its own.
const BIOMES: [(&str, Tint); 10] = [
    ("swamp", Tint { plants: [86, 74, 80], water: [135, 108, 52] }),
    ("badlands", Tint { plants: [125, 84, 100], water: NONE }),
    ("desert savanna", Tint { plants: [142, 100, 105], water: [100, 125, 98] }),
    ("snowy frozen ice grove peaks", Tint { plants: [100, 98, 160], water: [95, 80, 95] }),
    ("taiga windswept stony cold", Tint { plants: [98, 96, 135], water: [95, 90, 98] }),
    ("jungle mushroom", Tint { plants: [68, 106, 70], water: [85, 125, 95] }),
    ("dark pale", Tint { plants: [78, 84, 80], water: NONE }),
    ("cherry meadow", Tint { plants: [118, 110, 118], water: [110, 135, 105] }),
    ("warm lukewarm", Tint { plants: NONE, water: [95, 150, 108] }),
    ("plains forest river beach ocean caves", Tint { plants: NONE, water: NONE }),
];

/// The blocks that take the colour of the plants. Birch, spruce and cherry leaves keep their own.
const PLANTS: &str = "grass_block grass short_grass tall_grass fern large_fern vine bush sugar_cane oak_leaves \
    jungle_leaves acacia_leaves dark_oak_leaves mangrove_leaves";

impl Default for Tint {
    fn default() -> Self {
        Self { plants: NONE, water: NONE }
    }
}

impl Tint {
    fn find(biome: &str) -> Option<Self> {
        let is_named = |word: &str| biome.split([':', '_', ' ']).any(|own| own.eq_ignore_ascii_case(word));
        BIOMES.iter().find(|(words, _)| words.split(' ').any(is_named)).map(|(_, tint)| *tint)
    }

    /// A site may have any biome, so one with no row looks like the plains.
    pub(super) fn of(biome: &str) -> Self {
        Self::find(biome).unwrap_or_default()
    }

    pub(super) fn on_block(self, name: &str, colour: Colour) -> Colour {
        if PLANTS.split(' ').any(|plant| plant == name) { scaled(colour, self.plants) } else { colour }
    }

    /// What the tinted faces of a pack's block are multiplied by. The game has these in its code.
    pub(super) fn of_texture(self, state: &BlockState) -> Colour {
        let number = |key: &str| state.property(key).and_then(|value| value.parse::<u8>().ok()).unwrap_or(0);
        match state.short_name() {
            "birch_leaves" => [128, 167, 85, 255],
            "spruce_leaves" => [97, 153, 97, 255],
            "lily_pad" => [32, 128, 48, 255],
            "leaf_litter" => [163, 117, 70, 255],
            "redstone_wire" => [76 + number("power").min(15) * 11, 0, 0, 255],
            "water_cauldron" | "cauldron" => self.of_water_texture(),
            "cherry_leaves"
            | "pale_oak_leaves"
            | "lava_cauldron"
            | "powder_snow_cauldron"
            | "stonecutter"
            | "bamboo" => [255; 4],
            name if name.starts_with("attached_") => [224, 199, 28, 255],
            name if name.ends_with("_stem") => [number("age").min(7) * 32, 255 - number("age").min(7) * 8, 0, 255],
            name if name.ends_with("leaves") || name.ends_with("vine") => scaled([119, 171, 47, 255], self.plants),
            _ => scaled([145, 189, 89, 255], self.plants),
        }
    }

    pub(super) fn of_water_texture(self) -> Colour {
        self.on_water([63, 118, 228, 255])
    }

    pub(super) fn on_water(self, colour: Colour) -> Colour {
        scaled(colour, self.water)
    }
}

/// Checks a name for [`Picture::biome`](super::Picture::biome). One that would have no effect is likely a slip.
pub fn tinted_biome(name: &str) -> Result<String> {
    if Tint::find(name).is_some() {
        return Ok(name.to_owned());
    }
    Err(text::unknown("overworld biome", name, BIOMES.iter().flat_map(|(words, _)| words.split(' '))))
}

fn scaled(colour: Colour, hundredths: [u16; 3]) -> Colour {
    let channel = |it: usize| (u16::from(colour[it]) * hundredths[it] / 100).min(255) as u8;
    [channel(0), channel(1), channel(2), colour[3]]
}
