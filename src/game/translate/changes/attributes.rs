//! Attributes and their modifiers, whose UUIDs and names became ids in 1.21.

use uuid::Uuid;

use super::{Edit, Step};
use crate::game::translate::{full, short};
use crate::voxel::{Fields, Tag};

pub(super) const OPERATIONS: &str = "add_value add_multiplied_base add_multiplied_total";
/// The modifiers that the game knows by their UUID.
const KNOWN: [(u128, &str); 3] = [
    (0xCB3F_55D3_645C_4F38_A497_9C13_A33D_B5CF, "base_attack_damage"),
    (0xFA23_3E1C_4180_4865_B01B_BCCE_9785_ACA3, "base_attack_speed"),
    (0xB976_6B59_9566_4402_BC1F_2EE2_A276_D836, "baby"),
];
const SPAWN_BONUS: (&str, &str) = ("Random spawn bonus", "random_spawn_bonus");

const MODIFIER: &[Edit] = &[
    Edit::Rename("UUID", "uuid"),
    Edit::Rename("Name", "name"),
    Edit::Rename("Amount", "amount"),
    Edit::Word("Operation", "operation", OPERATIONS),
    Edit::Code(modifier_id),
];
const ATTRIBUTE: &[Edit] = &[
    Edit::Rename("Name", "id"),
    Edit::Rename("Base", "base"),
    Edit::Rename("Modifiers", "modifiers"),
    Edit::Within("modifiers", MODIFIER),
];

pub(super) fn of_entity(step: &mut Step) {
    step.apply(&Edit::Within(step.ordered("Attributes", "attributes").0, ATTRIBUTE));
    step.rename("Attributes", "attributes");
}

/// The `attribute_modifiers` component is a list, or a compound that holds one.
pub(super) fn of_item(step: &mut Step) {
    let is_wrapped = step.data.child("attribute_modifiers").is_some();
    step.within("attribute_modifiers", |step| {
        if is_wrapped { step.within("modifiers", modifier_id) } else { modifier_id(step) }
    });
}

fn modifier_id(step: &mut Step) {
    let data = &mut *step.data;
    if step.up && !data.contains_key("id") {
        let uuid = data.remove("uuid").and_then(|uuid| uuid.as_uuid());
        let name = data.take_text("name").unwrap_or_default();
        let uuid = uuid.unwrap_or_else(|| uuid_for(&name));
        let id = match KNOWN.iter().find(|(known, _)| *known == uuid.as_u128()) {
            Some((_, id)) => full(id),
            None if name == SPAWN_BONUS.0 => full(SPAWN_BONUS.1),
            None => full(&uuid.to_string()),
        };
        data.put("id", id);
    } else if !step.up
        && let Some(id) = data.text("id").map(|id| short(id).to_owned())
    {
        let known = KNOWN.iter().find(|(_, known)| *known == id).map(|(uuid, _)| Uuid::from_u128(*uuid));
        data.remove("id");
        data.put("uuid", Tag::of_uuid(known.or(Uuid::parse_str(&id).ok()).unwrap_or_else(|| uuid_for(&id))));
        data.put("name", if id == SPAWN_BONUS.1 { SPAWN_BONUS.0 } else { &id });
    }
}

pub(super) fn uuid_for(name: &str) -> Uuid {
    let [most, least] = [0, 1].map(|seed| twox_hash::XxHash64::oneshot(seed, name.as_bytes()));
    Uuid::from_u64_pair(most, least)
}
