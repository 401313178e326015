//! Block states. A Bedrock state is held as a [`BlockState`] whose bytes read `true` or `false`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::game::translate::{carry_state, short};
use crate::game::{Blocks, Version};
use crate::voxel::BlockState;

/// The version that Bedrock has stamped on its block states since 1.21.60.
pub(crate) const BLOCK_VERSION: i32 = i32::from_be_bytes([1, 21, 60, 33]);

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
    CASES.iter().for_each(|case| groups.entry(key(case)).or_default().push(*case));
    groups
}

static BY_JAVA: LazyLock<FxHashMap<&str, Vec<Case>>> = LazyLock::new(|| grouped(|case| case.java_name));
static BY_BEDROCK: LazyLock<FxHashMap<&str, Vec<Case>>> = LazyLock::new(|| grouped(|case| case.name));

fn listed(properties: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    properties.split(',').filter_map(|pair| pair.split_once('='))
}

/// The Bedrock state for a complete Java one. An unknown block passes as it is.
pub(crate) fn from_java(state: &BlockState) -> BlockState {
    let cases = BY_JAVA.get(state.short_name()).map_or(&[][..], Vec::as_slice);
    let best = cases.iter().min_by_key(|case| listed(case.java).filter(|(key, value)| !state.has(key, value)).count());
    best.map_or_else(
        || state.clone(),
        |case| BlockState::from_parts(case.name, case.bedrock.into_iter().flat_map(listed)),
    )
}

/// The Java state for one of any Bedrock release. An unknown block passes as it is.
pub(crate) fn to_java(state: &BlockState) -> BlockState {
    let Some(cases) = BY_BEDROCK.get(short(state.name())) else { return state.clone() };
    let misfit = |case: &&Case| {
        let own = || case.bedrock.into_iter().flat_map(listed);
        // Older files hold some flags as numbers.
        let equal = |key, value: &str| {
            state.has(key, value)
                || state.has(key, if value == "true" { "1" } else { "0" }) && value.parse::<bool>().is_ok()
        };
        let shared = own().filter(|(key, value)| equal(key, value)).count();
        let wrong = own().filter(|(key, value)| state.property(key).is_some() && !equal(key, value)).count();
        (std::cmp::Reverse(shared), wrong, own().count(), case.java_name != case.name)
    };
    let Some(least) = cases.iter().map(|case| misfit(&case)).min() else { return state.clone() };
    // Of several Java states that Bedrock does not tell apart, the one nearest the default.
    let unusual = |case: &&Case| {
        let usual = Blocks::DEFAULT.get(case.java_name).map(|definition| definition.default_state());
        listed(case.java).filter(|(key, value)| usual.as_ref().is_some_and(|usual| !usual.has(key, value))).count()
    };
    let Some(case) = cases.iter().filter(|case| misfit(case) == least).min_by_key(unusual) else {
        return state.clone();
    };
    let java = BlockState::from_parts(case.java_name, listed(case.java).chain([("waterlogged", "false")]));
    carry_state(&java, Version::DEFAULT.data_version(), Version::DEFAULT).state
}
