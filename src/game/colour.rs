//! One colour for each block, found from the words of its name.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::body::current_name;
use super::twin::{is_disguised, is_modded};
use crate::voxel::BlockState;

/// Red, green, blue and opacity.
pub(crate) type Colour = [u8; 4];

static COLOURS: LazyLock<FxHashMap<&'static str, Colour>> = LazyLock::new(|| {
    let mut colours = FxHashMap::default();
    for (hex, names) in include_str!("data/colours.txt").lines().filter_map(|line| line.split_once(' ')) {
        let colour = u32::from_str_radix(&format!("{hex}ff")[..8], 16).unwrap_or_default().to_be_bytes();
        colours.extend(names.split(' ').map(|name| (name, colour)));
    }
    colours
});

/// The block's overall colour, as seen from above.
pub(crate) fn colour(state: &BlockState) -> Colour {
    // The words of a mod's own name tell more of its colour than a twin that was guessed from them.
    let own_words = state.name().rsplit(':').next().unwrap_or_default();
    if is_modded(state) && !is_disguised(state) && best_match(own_words).is_some() {
        return colour_named(state.name());
    }
    colour_named(current_name(state))
}

pub(super) fn colour_named(name: &str) -> Colour {
    const UNKNOWN: Colour = [150, 130, 150, 255];
    if let Some(&colour) = COLOURS.get(name) {
        return colour;
    }
    if let Some(wood) = name.strip_prefix("stripped_") {
        return colour_named(wood.rsplit_once('_').map_or(wood, |(species, _)| species));
    }
    if name.ends_with("_sapling") {
        return colour_named("sapling");
    }
    let [red, green, blue, alpha] = best_match(name.rsplit(':').next().unwrap_or(name)).unwrap_or(UNKNOWN);
    let own = [red, green, blue, alpha];
    match name {
        _ if name.contains("stained_glass") => [red, green, blue, 120],
        _ if name.ends_with("_terracotta") && !name.contains("glazed") => mixed(own, colour_named("terracotta"), 0.55),
        _ if name.ends_with("_ore") && !name.starts_with("deepslate") => mixed(own, colour_named("stone"), 0.8),
        _ => own,
    }
}

/// The colour of the longest run of words that the table knows; of equals, the first.
fn best_match(name: &str) -> Option<Colour> {
    let name = name.replace("bricks", "brick").replace("tiles", "tile");
    let words: Vec<&str> = name.split('_').take(8).collect();
    let runs = (1..=words.len()).rev().flat_map(|length| words.windows(length));
    runs.filter_map(|run| COLOURS.get(run.join("_").as_str())).copied().find(|colour| colour[3] > 0)
}

fn mixed(from: Colour, to: Colour, share: f32) -> Colour {
    std::array::from_fn(|channel| (f32::from(from[channel]) * (1.0 - share) + f32::from(to[channel]) * share) as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shapes_take_the_colour_of_their_material() {
        for (shape, material) in [
            ("dark_oak_stairs", "dark_oak_planks"),
            ("stone_brick_wall", "stone_bricks"),
            ("light_blue_carpet", "light_blue_wool"),
            ("stripped_spruce_log", "spruce_planks"),
        ] {
            assert_eq!(colour_named(shape), colour_named(material), "{shape}");
        }
        assert_ne!(colour_named("dark_oak_stairs"), colour_named("oak_stairs"));
    }
}
