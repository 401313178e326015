//! How a biome colours its grass, leaves and water.

use crate::base::{Result, text};
use crate::game::Colour;

/// Red, green and blue, in hundredths of what they are on the plains.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tint {
    plants: [u16; 3],
    water: [u16; 3],
}

const NONE: [u16; 3] = [100; 3];

/// The first row with a word in a biome's name is its own.
const BIOMES: [(&str, [u16; 3], [u16; 3]); 10] = [
    ("swamp", [86, 74, 80], [135, 108, 52]),
    ("badlands", [125, 84, 100], NONE),
    ("desert savanna", [142, 100, 105], [100, 125, 98]),
    ("snowy frozen ice grove peaks", [100, 98, 160], [95, 80, 95]),
    ("taiga windswept stony cold", [98, 96, 135], [95, 90, 98]),
    ("jungle mushroom", [68, 106, 70], [85, 125, 95]),
    ("dark pale", [78, 84, 80], NONE),
    ("cherry meadow", [118, 110, 118], [110, 135, 105]),
    ("warm lukewarm", NONE, [95, 150, 108]),
    ("plains forest river beach ocean caves", NONE, NONE),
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
        let &(_, plants, water) = BIOMES.iter().find(|row| row.0.split(' ').any(is_named))?;
        Some(Self { plants, water })
    }

    /// A site may have any biome, so one with no row looks like the plains.
    pub(super) fn of(biome: &str) -> Self {
        Self::find(biome).unwrap_or_default()
    }

    pub(super) fn on_block(self, name: &str, colour: Colour) -> Colour {
        if PLANTS.split(' ').any(|plant| plant == name) { scaled(colour, self.plants) } else { colour }
    }

    pub(super) fn on_water(self, colour: Colour) -> Colour {
        scaled(colour, self.water)
    }
}

/// Refuses a name that would have no effect, which is likely a slip.
pub(crate) fn tinted_biome(name: &str) -> Result<String> {
    let words = BIOMES.iter().flat_map(|row| row.0.split(' '));
    Tint::find(name).map(|_| name.to_owned()).ok_or_else(|| text::unknown("overworld biome", name, words))
}

fn scaled(colour: Colour, hundredths: [u16; 3]) -> Colour {
    let channel = |it: usize| (u16::from(colour[it]) * hundredths[it] / 100).min(255) as u8;
    [channel(0), channel(1), channel(2), colour[3]]
}
