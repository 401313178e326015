//! Block numbers, and the states of 1.13 that they became.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::flattened;
use crate::game::Blocks;
use crate::game::translate::{pairs, short};
use crate::voxel::BlockState;

/// A mod's numbered block is kept as `legacy:block_1234[data=5]`.
const UNKNOWN_PREFIX: &str = "legacy:block_";
/// Flowing water and lava, whose states the still ones have too.
const FLOWING: [u16; 2] = [8, 10];

/// A mushroom block's `variant`, by its data value.
const MUSHROOM_CAPS: [&str; 16] = [
    "all_inside",
    "north_west",
    "north",
    "north_east",
    "west",
    "center",
    "east",
    "south_west",
    "south",
    "south_east",
    "stem",
    "",
    "",
    "",
    "all_outside",
    "all_stem",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Number {
    pub(crate) id: u16,
    pub(crate) data: u8,
}

/// One numbered block or item.
pub(super) struct Row {
    pub(super) id: u16,
    pub(super) name: &'static str,
    /// What each data value became, with only the properties that the value decides.
    pub(super) values: Vec<(u8, BlockState)>,
}

pub(super) fn rows(table: &'static str) -> Vec<Row> {
    let value =
        |text: &str| text.split_once(':').and_then(|(data, state)| Some((data.parse().ok()?, state.parse().ok()?)));
    let row = |(id, rest): (&str, &'static str)| {
        let (name, listed) = rest.split_once('\t')?;
        let mut values: Vec<(u8, BlockState)> = listed.split(' ').filter_map(value).collect();
        values.sort_by_key(|(data, _)| *data);
        Some(Row { id: id.parse().ok()?, name, values })
    };
    pairs(table).filter_map(row).collect()
}

pub(super) static BLOCKS: LazyLock<Vec<Row>> = LazyLock::new(|| rows(include_str!("../data/legacy-blocks.tsv")));

static BY_NAME: LazyLock<FxHashMap<&str, Vec<(Number, &BlockState)>>> = LazyLock::new(|| {
    let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for row in BLOCKS.iter().filter(|row| !FLOWING.contains(&row.id)) {
        for (data, state) in &row.values {
            by_name.entry(state.name()).or_default().push((Number { id: row.id, data: *data }, state));
        }
    }
    by_name
});

/// Each block of 1.12: its name and its number.
pub(crate) fn named_blocks() -> impl Iterator<Item = (&'static str, u16)> {
    BLOCKS.iter().map(|row| (row.name, row.id))
}

/// The number of a block of 1.12, by its name there.
pub(crate) fn id_of_name(name: &str) -> Option<u16> {
    named_blocks().find(|(known, _)| *known == short(name)).map(|(_, id)| id)
}

/// Whether a state stands for a mod's block of which only the number is known.
pub(crate) fn is_unnamed(state: &BlockState) -> bool {
    state.name().starts_with(UNKNOWN_PREFIX)
}

fn complete(state: &BlockState) -> BlockState {
    match Blocks(flattened()).get(state.short_name()) {
        Some(definition) => definition.nearest(state),
        None => state.clone(),
    }
}

/// The state of 1.13 that a number became. A data value with no meaning counts as the block's first.
pub(crate) fn state_of(Number { id, data }: Number) -> BlockState {
    let values = BLOCKS.iter().find(|row| row.id == id).map_or(&[][..], |row| &row.values);
    let with = |data: u8| values.iter().find(|(known, _)| *known == data);
    match with(data).or(with(data & 7)).or(values.first()) {
        Some((_, state)) => complete(state),
        None => BlockState::from_parts(&format!("{UNKNOWN_PREFIX}{id}"), [("data", data.to_string().as_str())]),
    }
}

/// The number whose state shares most properties with a state of 1.13.
pub(crate) fn number_of(state: &BlockState) -> Option<Number> {
    if let Some(id) = state.name().strip_prefix(UNKNOWN_PREFIX) {
        let id = id.parse().ok()?;
        let data = state.property("data")?.parse().ok()?;
        return if id < 1 << 12 && data < 16 { Some(Number { id, data }) } else { None };
    }

    let weight = |key: &str| if matches!(key, "half" | "face" | "part" | "type") { 8 } else { 1 };
    // A door's lower half stores no hinge and its upper half no facing, so those tie.
    let misses = |known: &BlockState| -> u32 {
        known.properties().filter(|(key, value)| !state.has(key, value)).map(|(key, _)| weight(key)).sum()
    };
    let (number, _) = BY_NAME.get(state.name())?.iter().min_by_key(|(_, known)| misses(known))?;
    Some(*number)
}

/// The state of 1.13 for one that is written with 1.12's names, such as `wool[color=silver]`.
pub(crate) fn flatten_named(old: &BlockState) -> BlockState {
    let Some(row) = BLOCKS.iter().find(|row| row.name == old.short_name()) else { return old.clone() };
    let cap = old.property("variant").and_then(|variant| MUSHROOM_CAPS.iter().position(|known| *known == variant));
    if let Some(data) = cap
        && row.name.ends_with("mushroom_block")
    {
        return state_of(Number { id: row.id, data: data as u8 });
    }

    // The old properties give words that the new name should have.
    let respell = |word| {
        pairs(include_str!("../data/legacy-names.tsv")).find(|(old, _)| *old == word).map_or(word, |(_, new)| new)
    };
    let kinds = ["variant", "color", "type", "contents"].into_iter().filter_map(|key| old.property(key));
    let mut words: Vec<&str> = kinds.flat_map(|kind| respell(kind).split('_')).collect();
    let on_wall = old.facing().is_some_and(|facing| facing.axis() != "y");
    if on_wall {
        words.push("wall");
    }
    if old.has("wet", "true") {
        words.push("wet");
    }
    if old.has("axis", "none") {
        words.push("wood");
    }
    if old.has("seamless", "true") {
        words.push("smooth");
    }
    if let Some(Ok(damage)) = old.property("damage").map(str::parse::<usize>) {
        words.extend(["", "chipped", "damaged"].get(damage));
    }

    let misfit = |state: &BlockState| {
        let own = || state.short_name().split('_');
        let lacking = words.iter().filter(|word| !own().any(|part| part == **word)).count();
        (lacking, if lacking < words.len() || row.name.ends_with("torch") { own().count() } else { 0 })
    };
    let Some((_, base)) = row.values.iter().min_by_key(|(_, state)| misfit(state)) else { return old.clone() };

    let mut properties: Vec<(&str, &str)> = base.properties().chain(old.properties()).collect();
    match (old.property("half"), old.property("facing"), old.property("decayable")) {
        (Some(half), ..) if base.has("type", "bottom") => properties.push(("type", half)),
        (_, _, Some(decays)) => properties.push(("persistent", if decays == "true" { "false" } else { "true" })),
        (_, Some(facing), _) if base.property("face").is_some() => {
            let face = if facing.starts_with("up") { "floor" } else { "ceiling" };
            properties.push(("face", if on_wall { "wall" } else { face }));
        }
        _ => properties
            .extend(old.property("variant").and_then(|kind| kind.strip_prefix("lines_")).map(|axis| ("axis", axis))),
    }
    complete(&BlockState::from_parts(base.name(), properties))
}
