//! Block states. A Bedrock state is held as a [`BlockState`] whose bytes read `true` or `false`.

use std::cmp::Reverse;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{JAVA, alike};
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
struct Case {
    java_name: &'static str,
    java: Vec<(&'static str, &'static str)>,
    name: &'static str,
    bedrock: Vec<(&'static str, &'static str)>,
}

/// The current release's cases come first.
static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let patterns: Vec<&str> = include_str!("../data/bedrock-patterns.tsv").lines().collect();
    let mut cases = Vec::new();
    for line in include_str!("../data/bedrock-blocks.tsv").lines() {
        let [java_name, usual, fixed, pattern] = line.split('\t').collect::<Vec<_>>()[..] else { continue };
        let Some(pattern) = pattern.parse().ok().and_then(|index: usize| patterns.get(index)) else { continue };
        for case in pattern.split(' ') {
            let [java, name, varying] = case.split('>').collect::<Vec<_>>()[..] else { continue };
            cases.push(Case {
                java_name,
                java: listed(java).collect(),
                name: if name.is_empty() { usual } else { name },
                bedrock: listed(fixed).chain(listed(varying)).collect(),
            });
        }
    }
    cases
});

fn grouped(key: fn(&Case) -> &'static str) -> FxHashMap<&'static str, Vec<&'static Case>> {
    let mut groups: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for case in CASES.iter() {
        groups.entry(key(case)).or_default().push(case);
    }
    groups
}

static BY_JAVA: LazyLock<FxHashMap<&str, Vec<&Case>>> = LazyLock::new(|| grouped(|case| case.java_name));
static BY_BEDROCK: LazyLock<FxHashMap<&str, Vec<&Case>>> = LazyLock::new(|| grouped(|case| case.name));

fn listed(properties: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    properties.split(',').filter_map(|pair| pair.split_once('='))
}

/// The Bedrock state for a Java one. An unknown block passes as it is.
pub(crate) fn from_java(state: &BlockState) -> BlockState {
    let Some(cases) = BY_JAVA.get(state.short_name()) else { return state.clone() };
    let properties: Vec<_> = state.properties().collect();
    let misfits = |case: &Case| case.java.iter().filter(|pair| !properties.contains(pair)).count();
    let exact = cases.iter().find(|case| misfits(case) == 0);

    match exact.or_else(|| cases.iter().min_by_key(|case| misfits(case))) {
        Some(case) => BlockState::from_parts(case.name, case.bedrock.iter().copied()),
        None => state.clone(),
    }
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
    let bedrock = alike::in_table(&bedrock);
    if tag.int("val").unwrap_or(0) != 0 {
        losses.dropped(format!("the data value of {}", short(name)), count);
    }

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

    for &(key, value) in &case.bedrock {
        if bedrock.property(key).is_some_and(|found| !is_equal(found, value)) && !SPENT.contains(&key) {
            losses.dropped(format!("`{key}` of {}", bedrock.short_name()), count);
        }
    }
    if Blocks::DEFAULT.get(case.java_name).is_none() && Blocks(Version::newest()).get(case.java_name).is_some() {
        losses.replaced(case.java_name, java.short_name(), count);
    }
    Ok(java)
}

/// Older files hold some flags as numbers.
fn is_equal(found: &str, value: &str) -> bool {
    found == value || matches!((found, value), ("1", "true") | ("0", "false"))
}

/// The Java state for one of any Bedrock release. An unknown block passes as it is.
pub(crate) fn to_java(state: &BlockState) -> BlockState {
    match best_case(&alike::in_table(state)) {
        Some((java, _)) => java,
        None => state.clone(),
    }
}

/// How badly a case fits a Bedrock state. An earlier field outweighs all the later ones.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Misfit {
    /// That means another release, in which the name may have covered more blocks.
    has_other_keys: bool,
    shared: Reverse<usize>,
    wrong: usize,
    /// Bedrock counts more stages than Java, and a plant is rounded down.
    growth_lost: u8,
    keys: usize,
    is_renamed: bool,
}

impl Misfit {
    fn of(case: &Case, properties: &[(&str, &str)]) -> Self {
        let mut shared = 0;
        let mut wrong = 0;
        let mut growth_lost = 0;
        for &(key, value) in &case.bedrock {
            let Some(&(_, found)) = properties.iter().find(|(own, _)| *own == key) else { continue };
            if is_equal(found, value) {
                shared += 1;
                continue;
            }
            wrong += 1;
            if let ("growth", Ok(found), Ok(value)) = (key, found.parse::<u8>(), value.parse::<u8>()) {
                growth_lost = found.checked_sub(value).unwrap_or(u8::MAX);
            }
        }

        let keys = case.bedrock.len();
        Self {
            has_other_keys: shared + wrong != keys || keys != properties.len(),
            shared: Reverse(shared),
            wrong,
            growth_lost,
            keys,
            is_renamed: case.java_name != case.name,
        }
    }
}

/// How many of a case's Java properties are not the default.
fn unusual(case: &Case) -> usize {
    let Some(definition) = Blocks::DEFAULT.get(case.java_name) else { return 0 };
    let usual = definition.default_state();
    case.java.iter().filter(|(key, value)| !usual.has(key, value)).count()
}

fn best_case(state: &BlockState) -> Option<(BlockState, &'static Case)> {
    let cases = BY_BEDROCK.get(short(state.name()))?;
    let properties: Vec<_> = state.properties().collect();
    let misfits: Vec<Misfit> = cases.iter().map(|case| Misfit::of(case, &properties)).collect();
    let least = misfits.iter().min()?;

    // Of several Java states that Bedrock does not tell apart, the one nearest the default.
    let best = cases.iter().zip(&misfits).filter(|(_, misfit)| *misfit == least);
    let case = best.map(|(case, _)| *case).min_by_key(|case| unusual(case))?;
    let java = BlockState::from_parts(case.java_name, case.java.iter().copied().chain([("waterlogged", "false")]));
    Some((carry_state(&java, JAVA, Version::DEFAULT).state, case))
}
