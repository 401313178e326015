//! Which blocks realise a level.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use crate::base::source::Source;
use crate::base::{Error, Result, seed, text};
use crate::game::translate::typed;
use crate::game::{Blocks, Body, falls};
use crate::generate::Recipe;
use crate::voxel::{BlockEntity, BlockState, Compound, Pos, Tag, Volume, compound};

const KIND: &str = "level-style";
const FORMAT_VERSION: u32 = 1;
/// The style that supplies whatever another leaves out.
const BASE: &str = "stone";

#[derive(Deserialize)]
#[serde(untagged, expecting = "write a block, or a table of blocks with whole weights")]
enum Choice {
    One(String),
    Weighted(BTreeMap<String, u16>),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StyleFile {
    version: Option<u32>,
    #[serde(rename = "description")]
    _description: Option<String>,
    loot: Option<Spanned<String>>,
    mobs: Option<Vec<Spanned<String>>>,
    #[serde(default)]
    blocks: BTreeMap<Spanned<String>, Choice>,
}

#[derive(Default)]
pub(super) struct Style {
    seed: u64,
    loot: String,
    mobs: Vec<String>,
    /// For each role, its blocks with their weights.
    blocks: BTreeMap<String, Vec<(BlockState, u64)>>,
}

impl Style {
    pub(super) fn choose(recipe: &Recipe, name: Option<&str>, seed: u64) -> Result<Self> {
        let chosen = match (name, recipe.get::<String>("style")?) {
            (Some(name), _) => Some(Source::find(KIND, name, None)?),
            (None, Some(name)) => Some(recipe.find(KIND, &name)?),
            (None, None) => None,
        };
        let mut style = Self { seed, ..Self::default() };
        for source in [Source::built_in(KIND, BASE)?].into_iter().chain(chosen) {
            style.apply(&source.text()?).map_err(|error| error.within(&source))?;
        }
        Ok(style)
    }

    fn apply(&mut self, text: &str) -> Result<()> {
        let file: StyleFile = text::parse_toml(text)?;
        text::check_version("style", file.version, FORMAT_VERSION)?;

        if let Some(loot) = &file.loot {
            self.loot = typed::loot_table(loot.get_ref()).map_err(|error| text::at_line_of(error, text, loot))?;
        }
        if let Some(mobs) = &file.mobs {
            self.mobs.clear();
            for mob in mobs {
                self.mobs.push(typed::entity(mob.get_ref()).map_err(|error| text::at_line_of(error, text, mob))?);
            }
        }
        if self.mobs.is_empty() {
            return Err(Error::invalid("`mobs` must name at least one"));
        }

        let is_base = self.blocks.is_empty();
        for (key, choice) in file.blocks {
            let role = key.get_ref();
            let at_line = |error: Error| text::at_line_of(error, text, &key);
            if !is_base && !self.blocks.contains_key(role) {
                let roles = self.blocks.keys().map(String::as_str);
                return Err(at_line(text::unknown("key", role, roles).within("[blocks]")));
            }
            let blocks = blocks_for(role, choice).map_err(|error| at_line(error.within(format!("`{role}`"))))?;
            self.blocks.insert(role.clone(), blocks);
        }
        Ok(())
    }

    fn roll(&self, at: Pos, sides: u64) -> u64 {
        seed::derive(self.seed, &[at.x, at.y, at.z].map(i64::from)) % sides
    }

    /// The block for `role` at a place. Roles are the keys of the base style.
    pub(super) fn block(&self, role: &str, at: Pos) -> &BlockState {
        let choices = &self.blocks[role];
        let mut roll = self.roll(at, choices.iter().map(|(_, weight)| weight).sum());
        for (state, weight) in choices {
            if roll < *weight {
                return state;
            }
            roll -= weight;
        }
        &choices[0].0
    }

    /// The names of every block that `role` may be.
    pub(super) fn names(&self, role: &str) -> Tag {
        self.blocks[role].iter().map(|(state, _)| state.name()).collect()
    }

    /// Sets the block for `role`; a spawner gets one of the style's mobs.
    pub(super) fn put(&self, volume: &mut Volume, role: &str, at: Pos) {
        let state = self.block(role, at);
        volume.set(at, state);
        if state.short_name() == "spawner" {
            let mob = &self.mobs[self.roll(at.up(1), self.mobs.len() as u64) as usize];
            // Without these rules, monsters do not spawn in a lit room.
            let any_light = || compound! { "min_inclusive" => 0, "max_inclusive" => 15 };
            let rules = compound! { "block_light_limit" => any_light(), "sky_light_limit" => any_light() };
            let spawn = compound! { "entity" => compound! { "id" => mob.as_str() }, "custom_spawn_rules" => rules };
            let data = compound! {
                "SpawnData" => spawn,
                "SpawnCount" => 2i16,
                "SpawnRange" => 3i16,
                "MaxNearbyEntities" => 3i16,
                "RequiredPlayerRange" => 6i16,
                "MinSpawnDelay" => 200i16,
                "MaxSpawnDelay" => 800i16,
            };
            volume.set_block_entity(at, BlockEntity::new("minecraft:mob_spawner", data));
        }
    }

    /// A chest that the game fills from the style's loot table.
    pub(super) fn put_loot(&self, volume: &mut Volume, at: Pos) -> Result<()> {
        put_chest(volume, at, compound! { "LootTable" => self.loot.as_str() })
    }
}

pub(super) fn put_chest(volume: &mut Volume, at: Pos, data: Compound) -> Result<()> {
    volume.set(at, &Blocks::DEFAULT.parse("chest")?);
    volume.set_block_entity(at, BlockEntity::new("minecraft:chest", data));
    Ok(())
}

/// A level's path is only sure if what it runs over is whole and stays where it is.
fn blocks_for(role: &str, choice: Choice) -> Result<Vec<(BlockState, u64)>> {
    let weighted = match choice {
        Choice::One(block) => [(block, 1)].into(),
        Choice::Weighted(blocks) => blocks,
    };
    if weighted.values().all(|&weight| weight == 0) {
        return Err(Error::invalid("needs a block with a weight above 0"));
    }

    let mut blocks = Vec::new();
    for (text, weight) in weighted {
        let mut state = Blocks::DEFAULT.parse(&text)?;
        if role == "door" {
            if !state.name().ends_with("_door") || state.short_name() == "iron_door" {
                return Err(Error::invalid(format!("`{text}` is not a door that opens by hand")));
            }
        } else if role == "trail" && state.name().ends_with("_trapdoor") {
            state = state.with("half", "top").with("open", "false");
        } else if !Body::of(&state).is_full_cube() || falls(&state) {
            return Err(Error::invalid(format!("`{text}` is not a full cube that does not fall")));
        }
        blocks.push((state, weight.into()));
    }
    Ok(blocks)
}
