//! What cannot be turned with certainty: a mod's own states and tags, commands, and mirrored displays.

use super::Turn;
use crate::game::translate::{Losses, legacy, short};
use crate::voxel::{BlockState, Compound, Direction, Fields, Volume};

const GUESS: &str = "a guess at its turned form";
/// Properties that have no direction, wherever the game uses them.
const UNDIRECTED: &str = "active age attached bottom color colour distance enabled face half hanging layers level lit \
    moisture occupied open part persistent power powered snowy stage top triggered up down variant waterlogged";
/// The tags of any mod's container or mob, which we know.
const ORDINARY: &str = "Air CustomName FallDistance Fire Health Invulnerable Items LootTable LootTableSeed Motion OnGround \
    Passengers PortalCooldown Rotation UUID fall_distance";

/// Whether a property is one of the game's, with one of the game's values.
fn is_understood(key: &str, value: &str) -> bool {
    let is_made_of = |words: &str| value.split('_').all(|word| words.split(' ').any(|known| known == word));
    match key {
        "facing" | "orientation" => is_made_of("north east south west up down"),
        "axis" => matches!(value, "x" | "y" | "z"),
        "shape" => is_made_of("straight inner outer left right ascending north east south west"),
        "hinge" | "type" => is_made_of("left right single top bottom double"),
        _ => Direction::named(key).is_some() || UNDIRECTED.split(' ').any(|known| known == key),
    }
}

fn is_certain(state: &BlockState) -> bool {
    let is_sign = state.name().ends_with("sign") || state.name().ends_with("banner");
    state.name().starts_with("minecraft:")
        || !legacy::is_unnamed(state)
            && state.properties().all(|(key, value)| is_understood(key, value) || key == "rotation" && is_sign)
}

impl Turn {
    /// What in a volume this turn may get wrong, such as a mod's states that the game has no rule for.
    pub fn doubts(self, volume: &Volume) -> Losses {
        let mut doubts = Losses::default();
        if self == Self::default() {
            return doubts;
        }
        for (state, count) in volume.palette().iter().zip(volume.counts()).filter(|(state, _)| !is_certain(state)) {
            doubts.replaced(state.name(), GUESS, count);
        }
        for (_, entity) in volume.block_entities() {
            self.doubt(&entity.id, &entity.data, &mut doubts);
        }
        for entity in volume.entities() {
            self.doubt(&entity.id, &entity.data, &mut doubts);
        }
        doubts
    }

    fn doubt(self, id: &str, data: &Compound, doubts: &mut Losses) {
        let is_strange = |(key, tag): (&String, &crate::voxel::Tag)| {
            !tag.is_blank() && !ORDINARY.split(' ').any(|known| known == key)
        };
        if short(id).contains(':') && data.iter().any(is_strange) {
            doubts.replaced(format!("tags of {id}"), GUESS, 1);
        }
        if data.text("Command").is_some_and(has_coordinates) {
            doubts.unchecked("a command with coordinates", 1);
        }
        // The game cannot draw a display inside out.
        if self.mirror
            && (short(id) == "block_display" || id.ends_with("_display") && data.contains_key("transformation"))
        {
            doubts.replaced(format!("the shape of {}", short(id)), GUESS, 1);
        }
        for rider in data.children("Passengers") {
            self.doubt(rider.text("id").unwrap_or_default(), rider, doubts);
        }
    }
}

fn has_coordinates(command: &str) -> bool {
    let words: Vec<&str> = command.split_whitespace().collect();
    let is_coordinate = |word: &&str| word.starts_with(['~', '^']) || word.parse::<f64>().is_ok();
    // `~ ~1 ~` is above the block, however that turns.
    words.windows(3).any(|three| three.iter().all(is_coordinate) && (three[0] != "~" || three[2] != "~"))
}
