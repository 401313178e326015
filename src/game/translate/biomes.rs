//! Biomes' names in each release, and their numbers in Bedrock.

use std::sync::LazyLock;

use super::{Losses, short, since};
use crate::voxel::{BlockState, Volume};

struct Biome {
    name: &'static str,
    bedrock: i32,
    since: i32,
    /// What is most like it in the releases before.
    stand_in: &'static str,
    /// Those that became it in 1.18. The first is the one to go back to.
    older_names: Vec<&'static str>,
}

static BIOMES: LazyLock<Vec<Biome>> = LazyLock::new(|| {
    let row = |line: &'static str| {
        let [name, bedrock, since, stand_in, older] = line.split('\t').collect::<Vec<_>>().try_into().ok()?;
        let older_names = older.split(' ').collect();
        Some(Biome { name, bedrock: bedrock.parse().ok()?, since: since.parse().ok()?, stand_in, older_names })
    };
    include_str!("data/biomes.tsv").lines().filter_map(row).collect()
});

fn find(name: &str) -> Option<&'static Biome> {
    BIOMES.iter().find(|biome| biome.name == name || biome.older_names.contains(&name))
}

/// Gives a grid of biomes the names of another release. One that we do not know stays.
pub(super) fn carry(biomes: &mut Volume, to: i32, losses: &mut Losses) {
    biomes.map_states(|old| {
        let Some(own) = find(old.short_name()) else { return old.clone() };
        let mut biome = own;
        while biome.since > to
            && let Some(stand_in) = find(biome.stand_in)
        {
            biome = stand_in;
        }

        let name = if to < since::TALL_WORLDS { biome.older_names[0] } else { biome.name };
        if biome.name != own.name {
            losses.replaced(format!("biome {}", own.name), name, 1);
        }
        BlockState::named(name)
    });
}

pub(crate) fn bedrock_number(name: &str) -> Option<i32> {
    find(short(name)).map(|biome| biome.bedrock)
}

/// As they are called today.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    BIOMES.iter().map(|biome| biome.name)
}
