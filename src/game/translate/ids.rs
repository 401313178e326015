//! Names inside tags: of blocks, items, enchantments, attributes and the like.

use super::conform::Fate;
use super::legacy::{self, camel_case, snake_case};
use super::names::Registry;
use super::{Carrier, Losses, carry_counted, full, short, since};
use crate::game::Version;
use crate::voxel::BlockState;

/// 1.16 spelt attributes with underscores.
const SNAKE_ATTRIBUTES: i32 = 2523;
/// 1.21.2 took away their prefixes.
const BARE_ATTRIBUTES: i32 = 4055;
/// 1.20.5 gave every mob a jump strength.
const COMMON_JUMPS: i32 = 3814;
const PLAYERS_ATTRIBUTES: [&str; 7] = [
    "block_break_speed",
    "block_interaction_range",
    "entity_interaction_range",
    "mining_efficiency",
    "sneaking_speed",
    "submerged_mining_speed",
    "sweeping_damage_ratio",
];

impl Carrier<'_> {
    /// Renames an id for the target, unless that lacks it.
    pub(super) fn id(&mut self, registry: &str, id: &mut String) -> Fate {
        if id.is_empty() {
            return Fate::Void;
        }
        let carried = match registry {
            _ if id.starts_with('#') && self.to < since::FLATTENING => None,
            _ if id.starts_with('#') || short(id).contains(':') => Some(id.clone()),
            "block" => self.block_name(id),
            "attribute" => self.attribute(id),
            "painting_variant" => self.painting(id),
            "entity_type" => Registry::ENTITY.carry(id, self.from, self.to),
            _ => Registry(registry).carry(id, self.from, self.to),
        };
        let Some(carried) = carried else {
            self.losses.dropped(format!("{} {}", registry.replace('_', " "), short(id)), 1);
            return Fate::Lost;
        };
        *id = carried;
        Fate::Kept
    }

    fn painting(&self, id: &str) -> Option<String> {
        let carried = Registry("painting_variant").carry(&snake_case(id), self.from, self.to)?;
        Some(if self.to < since::FLATTENING { camel_case(short(&carried)) } else { carried })
    }

    /// A block that a tag names becomes what that block becomes in the build, so a key still fits its lock.
    fn block_name(&mut self, text: &str) -> Option<String> {
        let Ok(mut given) = text.parse::<BlockState>() else {
            self.losses.unchecked(format!("block test `{text}`"), 1);
            return Some(text.to_owned());
        };

        if self.from < since::FLATTENING {
            given = BlockState::named(legacy::flatten_named(&given).name());
        }

        let target = Version::of(self.to);
        let mut lost = Losses::default();
        let carried = match target {
            Version::LEGACY => BlockState::named(legacy::numbered(&given, self.from, &mut lost)?.0),
            _ => carry_counted(&given, 1, self.from, target, &mut lost),
        };
        if lost.iter().any(|loss| loss.became.is_some()) {
            self.losses.replaced(format!("the name {} in tags", given.short_name()), carried.short_name(), 1);
        }

        if carried.is_air() && !given.is_air() {
            return None;
        }
        let stated = carried.properties().filter(|(key, _)| given.property(key).is_some());
        Some(BlockState::from_parts(carried.name(), stated).to_string())
    }

    fn attribute(&self, id: &str) -> Option<String> {
        let name = snake_case(short(id).rsplit('.').next()?);
        Registry("attribute").carry(&name, self.from, self.to)?;

        let prefix = match name.as_str() {
            _ if self.to >= BARE_ATTRIBUTES => "",
            "spawn_reinforcements" => "zombie.",
            "jump_strength" if self.to < COMMON_JUMPS => "horse.",
            name if PLAYERS_ATTRIBUTES.contains(&name) => "player.",
            _ => "generic.",
        };

        if self.to >= SNAKE_ATTRIBUTES {
            return Some(full(&format!("{prefix}{name}")));
        }
        let (first, rest) = name.split_once('_').unwrap_or((&name, ""));
        Some(format!("{prefix}{first}{}", camel_case(rest)))
    }
}
