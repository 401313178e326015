//! The nearest block, by shape and colour, among those that a target has.

use std::sync::LazyLock;

use super::{block_entity_of, fits, pairs};
use crate::game::{Blocks, Body, Colour, Definition, Version, colour, falls, holds_water, support};
use crate::voxel::{BlockState, Direction};

/// Blocks whose name ends alike have one shape. A longer ending comes before its own end.
const FAMILIES: [&str; 21] = [
    "_planks",
    "_stairs",
    "_slab",
    "_fence_gate",
    "_fence",
    "_wall",
    "_trapdoor",
    "_door",
    "_button",
    "_pressure_plate",
    "_wall_sign",
    "_sign",
    "_leaves",
    "_sapling",
    "_carpet",
    "_pane",
    "glass",
    "_wall_banner",
    "_banner",
    "_bed",
    "_log",
];
/// Cubes that melt, burn, tick or hurt, and so cannot stand in for a building material.
const UNFIT: [&str; 26] = [
    "gold_block",
    "iron_block",
    "raw_*",
    "netherrack",
    "*ice",
    "infested_*",
    "*_ore",
    "*coral_block",
    "bedrock",
    "barrier",
    "magma_block",
    "redstone_block",
    "slime_block",
    "honey_block",
    "*sponge",
    "*glass",
    "melon",
    "*pumpkin",
    "*_table",
    "bookshelf",
    "budding_amethyst",
    "diamond_block",
    "emerald_block",
    "netherite_block",
    "ancient_debris",
    "reinforced_deepslate",
];
const GREENERY: [&str; 5] = ["*grass", "*fern", "*bush", "*fungus", "leaf_litter"];
const FLOWERS: [&str; 5] = ["poppy", "dandelion", "blue_orchid", "allium", "oxeye_daisy"];
const LAMPS: [&str; 2] = ["glowstone", "sea_lantern"];
/// How much further in colour a block of the same stuff, wood or not, may be and still win.
const KINSHIP: u32 = 20_000;
/// A shape up to this many sixteenths high is taken for a carpet, and up to this many for a slab.
const CARPET_HEIGHT: i8 = 3;
const SLAB_HEIGHT: i8 = 9;
/// A taller one that is no wider than this is a post.
const POST_WIDTH: i8 = 8;
/// A block that gives this much light is there for its light, whatever its colour.
const LAMP_LIGHT: u8 = 10;

static ALL: LazyLock<Vec<(&Definition, BlockState)>> = LazyLock::new(|| {
    Blocks(Version::newest()).all().into_iter().map(|definition| (definition, definition.default_state())).collect()
});

/// The stand-in for a state of the newest release, among the blocks that are `available`. It keeps
/// the properties that it shares with the original.
pub(crate) fn nearest(state: &BlockState, available: impl Fn(&BlockState) -> bool) -> BlockState {
    let name = state.short_name();
    let best = |wanted: &dyn Fn(&Definition, &BlockState) -> bool| {
        let fitting = ALL.iter().filter(|(definition, usual)| wanted(definition, usual) && available(usual));
        fitting.min_by_key(|(_, usual)| unlikeness(state, usual)).map(|(definition, _)| definition.nearest(state))
    };
    let one_of = |names: &[&str]| best(&|definition, _| names.contains(&definition.name));

    let listed = || {
        let (_, choices) = pairs(include_str!("data/substitutes.tsv")).find(|(pattern, _)| fits(pattern, name))?;
        // A hanging lantern's stand-in must not need a floor.
        let hangs = state.has("hanging", "true");
        choices.split(' ').find_map(|choice| one_of(&[if hangs && choice == "torch" { "end_rod" } else { choice }]))
    };

    let kin = || family(name).and_then(|own| best(&|definition, _| family(definition.name) == Some(own)));

    let shaped = || {
        let body = Body::of(state);
        let height = body.boxes.iter().map(|cuboid| cuboid[4]).max();
        match height {
            None if holds_water(state) => one_of(&["water"]),
            None if support(state) == Some(Direction::Down) && !state.has("half", "upper") => {
                one_of(if GREENERY.iter().any(|pattern| fits(pattern, name)) { &["short_grass"] } else { &FLOWERS })
            }
            None => None,
            Some(..=CARPET_HEIGHT) => best(&|definition, _| family(definition.name) == Some("_carpet")),
            Some(..=SLAB_HEIGHT) => best(&|definition, _| family(definition.name) == Some("_slab")),
            Some(_)
                if body
                    .boxes
                    .iter()
                    .all(|cuboid| cuboid[3] - cuboid[0] <= POST_WIDTH && cuboid[5] - cuboid[2] <= POST_WIDTH) =>
            {
                best(&|definition, _| family(definition.name) == Some("_fence"))
            }
            Some(_) if body.emits >= LAMP_LIGHT => one_of(&LAMPS),
            Some(_) => best(&|definition, usual| is_material(definition, usual)),
        }
    };
    listed().or_else(kin).or_else(shaped).unwrap_or_else(BlockState::air)
}

/// The plain cube that looks most like `state`, whatever its shape.
pub(crate) fn nearest_cube(state: &BlockState, available: impl Fn(&BlockState) -> bool) -> BlockState {
    let cubes = ALL.iter().filter(|(definition, usual)| {
        is_material(definition, usual) && family(definition.name) != Some("_log") && available(usual)
    });
    match cubes.min_by_key(|(_, usual)| unlikeness(state, usual)) {
        Some((_, usual)) => usual.clone(),
        None => BlockState::air(),
    }
}

fn family(name: &str) -> Option<&'static str> {
    if ["_wood", "_hyphae", "crimson_stem", "warped_stem"].iter().any(|end| name.ends_with(end)) {
        return Some("_log");
    }
    // Iron does not open by hand, and a pot is no sapling.
    let apart = name.starts_with("potted_") || name.starts_with("iron_") || name.ends_with("hanging_sign");
    FAMILIES.into_iter().find(|end| name.ends_with(end) && !apart)
}

fn is_material(definition: &Definition, usual: &BlockState) -> bool {
    let body = Body::of(usual);
    let inert = definition.properties.iter().all(|(key, _)| *key == "axis") || definition.name.ends_with("terracotta");
    inert
        && body.is_full_cube()
        && body.emits == 0
        && !falls(usual)
        && block_entity_of(usual).is_none()
        && !UNFIT.iter().any(|pattern| fits(pattern, definition.name))
}

/// The squared distance between two colours. A change of hue shows more than one of brightness.
pub(crate) fn colour_distance(a: Colour, b: Colour) -> u32 {
    let [red, green, blue, opacity] = [0, 1, 2, 3].map(|channel| i32::from(a[channel]) - i32::from(b[channel]));
    let brightness = (3 * red + 6 * green + blue) / 10;
    let hue = (red - green).pow(2) + (green - blue).pow(2) + (blue - red).pow(2);
    (6 * brightness.pow(2) + 5 * hue + 2 * opacity.pow(2) + [red, green, blue].map(i32::abs).iter().sum::<i32>()) as u32
}

fn unlikeness(state: &BlockState, candidate: &BlockState) -> u32 {
    /// Glazed terracotta is patterned, so it wins only where nothing plain comes close.
    const PATTERNED: u32 = 3000;
    let first_word =
        |state: &BlockState| state.short_name().trim_start_matches("stripped_").split('_').next().map(str::to_owned);
    let is_wooden = |state: &BlockState| {
        let planks = |word: String| Blocks(Version::newest()).get(&format!("{word}_planks")).is_some();
        state.short_name().contains("oak") || first_word(state).is_some_and(planks)
    };

    let mut distance = colour_distance(colour(state), colour(candidate));
    if first_word(state) != first_word(candidate) {
        distance += KINSHIP / 20;
    }
    if is_wooden(state) != is_wooden(candidate) {
        distance += KINSHIP;
    }
    if candidate.short_name().ends_with("glazed_terracotta") {
        distance += PATTERNED;
    }
    distance
}

/// The plain cube or the glass of the default release that is nearest to a colour.
pub(crate) fn coloured(shade: Colour) -> BlockState {
    static CUBES: LazyLock<Vec<(Colour, BlockState)>> = LazyLock::new(|| {
        let cubes = Blocks::DEFAULT.all().into_iter().map(|definition| (definition, definition.default_state()));
        let fit = |(definition, usual): &(&Definition, BlockState)| {
            is_material(definition, usual) || definition.name.ends_with("glass") || definition.name == "grass_block"
        };
        cubes.filter(fit).map(|(_, usual)| (colour(&usual), usual)).collect()
    });
    // Of blocks with one colour, the shortest name is the plainest; but wool burns.
    let nearest = CUBES
        .iter()
        .min_by_key(|(own, state)| (colour_distance(shade, *own), state.name().ends_with("wool"), state.name().len()));
    match nearest {
        Some((_, state)) => state.clone(),
        None => BlockState::air(),
    }
}
