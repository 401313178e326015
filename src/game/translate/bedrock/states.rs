//! Block states. A Bedrock state is held as a [`BlockState`] whose bytes read `true` or `false`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{JAVA, PEER};
use crate::base::{Error, Result};
use crate::game::translate::{Losses, carry_state, short};
use crate::game::{Blocks, Version};
use crate::voxel::{BlockState, Compound, Fields, Tag, compound};

/// The version that Bedrock has stamped on its block states since 1.21.60.
const BLOCK_VERSION: i32 = i32::from_be_bytes([1, 21, 60, 33]);
/// Bedrock's own bookkeeping, which Java does without.
const SPENT: [&str; 9] = [
    "age",
    "age_bit",
    "allow_underwater_bit",
    "deprecated",
    "infiniburn_bit",
    "stability_check",
    "suspended_bit",
    "update_bit",
    "fill_level",
];

/// One way in which a Java block is written in some release of Bedrock.
#[derive(Clone, Copy)]
struct Case {
    java_name: &'static str,
    java: &'static str,
    name: &'static str,
    /// Both lists of Bedrock properties apply.
    bedrock: [&'static str; 2],
}

/// The current release's cases come first.
static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let patterns: Vec<&str> = include_str!("../data/bedrock-patterns.tsv").lines().collect();
    let mut cases = Vec::new();
    for line in include_str!("../data/bedrock-blocks.tsv").lines() {
        let [java_name, usual, fixed, pattern] = line.split('\t').collect::<Vec<_>>()[..] else { continue };
        for case in
            pattern.parse().ok().and_then(|index: usize| patterns.get(index)).into_iter().flat_map(|it| it.split(' '))
        {
            let [java, name, varying] = case.split('>').collect::<Vec<_>>()[..] else { continue };
            cases.push(Case {
                java_name,
                java,
                name: if name.is_empty() { usual } else { name },
                bedrock: [fixed, varying],
            });
        }
    }
    cases
});

fn grouped(key: fn(&Case) -> &'static str) -> FxHashMap<&'static str, Vec<Case>> {
    let mut groups: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for case in CASES.iter() {
        groups.entry(key(case)).or_default().push(*case);
    }
    groups
}

static BY_JAVA: LazyLock<FxHashMap<&str, Vec<Case>>> = LazyLock::new(|| grouped(|case| case.java_name));
static BY_BEDROCK: LazyLock<FxHashMap<&str, Vec<Case>>> = LazyLock::new(|| grouped(|case| case.name));

fn listed(properties: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    properties.split(',').filter_map(|pair| pair.split_once('='))
}

/// A state of the default release, or its stand-in if Bedrock 1.21.60 lacks the block.
pub(crate) fn available(state: &BlockState) -> BlockState {
    let peer = carry_state(state, JAVA, Version::of(PEER)).state;
    let back = carry_state(&peer, PEER, Version::DEFAULT).state;
    if back.name() == state.name() { state.clone() } else { back }
}

/// The Bedrock state for a Java one. An unknown block passes as it is.
pub(crate) fn from_java(state: &BlockState) -> BlockState {
    let state = &carry_state(state, JAVA, Version::of(PEER)).state;
    let cases = BY_JAVA.get(state.short_name()).map_or(&[][..], Vec::as_slice);
    let best = cases.iter().min_by_key(|case| listed(case.java).filter(|(key, value)| !state.has(key, value)).count());
    best.map_or_else(
        || state.clone(),
        |case| BlockState::from_parts(case.name, case.bedrock.into_iter().flat_map(listed)),
    )
}

/// A Bedrock state as its files hold it.
pub(crate) fn state_tag(bedrock: &BlockState) -> Compound {
    let value = |text: &str| text.parse::<bool>().map(Tag::from).or(text.parse().map(Tag::Int)).unwrap_or(text.into());
    let states: Compound = bedrock.properties().map(|(key, text)| (key.replace('/', ":"), value(text))).collect();
    compound! { "name" => bedrock.name(), "states" => states, "version" => BLOCK_VERSION }
}

/// The Java state for a Bedrock one that `count` cells hold. Frames keep their Bedrock form.
pub(crate) fn read_state(tag: &Compound, count: u64, losses: &mut Losses) -> Result<BlockState> {
    let name = tag.text("name").ok_or_else(|| Error::invalid("a block has no `name`"))?;
    name.parse::<BlockState>()?;
    let values = tag.child("states").into_iter().flatten().filter_map(|(key, value)| match value {
        Tag::Byte(flag) => Some((key.as_str(), (*flag != 0).to_string())),
        Tag::String(text) => Some((key.as_str(), text.clone())),
        number => Some((key.as_str(), number.as_i64()?.to_string())),
    });
    let values: Vec<_> = values.collect();
    let bedrock = BlockState::from_parts(name.trim(), values.iter().map(|(key, value)| (*key, value.as_str())));
    losses.dropped(
        format!("the data value of {}", short(name)),
        if tag.int("val").unwrap_or(0) == 0 { 0 } else { count },
    );
    let Some((java, case)) = best_case(&bedrock) else {
        if bedrock.name().starts_with("minecraft:") && !matches!(bedrock.short_name(), "frame" | "glow_frame") {
            losses.replaced(bedrock.short_name(), "air", count);
            return Ok(BlockState::air());
        }
        // An add-on's properties have a namespace, which Java's states cannot spell with a colon.
        let listed: Vec<String> =
            bedrock.properties().map(|(key, value)| format!("{}={value}", key.replace(':', "/"))).collect();
        return format!("{}[{}]", bedrock.name(), listed.join(",")).parse();
    };
    for (key, value) in case.bedrock.into_iter().flat_map(listed) {
        if bedrock.property(key).is_some() && !is_equal(&bedrock, key, value) && !SPENT.contains(&key) {
            losses.dropped(format!("`{key}` of {}", bedrock.short_name()), count);
        }
    }
    if Blocks::DEFAULT.get(case.java_name).is_none() && Blocks(Version::newest()).get(case.java_name).is_some() {
        losses.replaced(case.java_name, java.short_name(), count);
    }
    Ok(java)
}

/// Older files hold some flags as numbers.
fn is_equal(state: &BlockState, key: &str, value: &str) -> bool {
    state.has(key, value) || state.has(key, if value == "true" { "1" } else { "0" }) && value.parse::<bool>().is_ok()
}

/// The Java state for one of any Bedrock release. An unknown block passes as it is.
pub(crate) fn to_java(state: &BlockState) -> BlockState {
    best_case(state).map_or_else(|| state.clone(), |(java, _)| java)
}

/// A cauldron has six levels, of which Java's three are 3, 4 and 6; lava has only the last.
fn with_known_level(state: &BlockState) -> BlockState {
    match state.property("fill_level") {
        None => state.clone(),
        Some("0") => state.with("cauldron_liquid", "water").renamed("cauldron"),
        Some(_) if state.has("cauldron_liquid", "lava") => state.with("fill_level", "6"),
        Some("1" | "2") => state.with("fill_level", "3"),
        Some("5") => state.with("fill_level", "4"),
        Some(_) => state.clone(),
    }
}

fn best_case(state: &BlockState) -> Option<(BlockState, &'static Case)> {
    let state = &with_known_level(state);
    let cases = BY_BEDROCK.get(short(state.name()))?;
    let misfit = |case: &&Case| {
        let own = || case.bedrock.into_iter().flat_map(listed);
        let equal = |key, value: &str| is_equal(state, key, value);
        let shared = own().filter(|(key, value)| equal(key, value)).count();
        let wrong = own().filter(|(key, value)| state.property(key).is_some() && !equal(key, value)).count();
        (std::cmp::Reverse(shared), wrong, own().count(), case.java_name != case.name)
    };
    let least = cases.iter().map(|case| misfit(&case)).min()?;
    // Of several Java states that Bedrock does not tell apart, the one nearest the default.
    let unusual = |case: &&Case| {
        let usual = Blocks::DEFAULT.get(case.java_name).map(|definition| definition.default_state());
        listed(case.java).filter(|(key, value)| usual.as_ref().is_some_and(|usual| !usual.has(key, value))).count()
    };
    let case = cases.iter().filter(|case| misfit(case) == least).min_by_key(unusual)?;
    let java = BlockState::from_parts(case.java_name, listed(case.java).chain([("waterlogged", "false")]));
    Some((carry_state(&java, JAVA, Version::DEFAULT).state, case))
}
