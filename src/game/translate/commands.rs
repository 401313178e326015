//! Commands that blocks and text hold.

use super::names::Registry;
use super::{Losses, carry_state, short, since};
use crate::game::{Blocks, Version};

/// Commands are not translated. One is listed if its syntax, or a name in it, may differ in the target.
pub(super) fn check_command(command: &str, from: i32, to: i32, losses: &mut Losses) {
    const CHANGEABLE: [&str; 6] = ["attribute", "gamerule", "item", "locate", "particle", "replaceitem"];
    let command = command.trim().trim_start_matches('/');
    if command.is_empty() || command.starts_with("say ") {
        return;
    }
    let differs = |word: &str| {
        let is_renamed = |registry: Registry| registry.carry(word, from, to).is_none_or(|new| short(&new) != word);
        let block = Blocks(Version::following(from)).get(word).map(|block| block.default_state());
        CHANGEABLE.contains(&word)
            || [Registry::ITEM, Registry::ENTITY].into_iter().any(is_renamed)
            || block.is_some_and(|block| carry_state(&block, from, Version::of(to)).state.name() != block.name())
    };
    let mut words = command.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
    if from.min(to) < since::FLATTENING || command.contains(['{', '[']) || words.any(differs) {
        losses.unchecked("a command", 1);
    }
}
