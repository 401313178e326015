//! The changes to an item stack up to 1.20.5, which turned its `tag` into `components`.

use super::Edit::{Code, Plain, Rename, UuidHalves, Within};
use super::item::Item;
use super::{Change, Step, block_entities, change, item_contents, item_tags, mobs};
use crate::game::translate::short;
use crate::voxel::Fields;

pub(in crate::game::translate) const STACKS: &[Change] = &[
    change(1458, "", Within("tag", &[Within("display", &[Plain("Name")])])),
    change(1803, "", Within("tag", &[Within("display", &[Plain("Lore")])])),
    change(2514, "", Within("tag", &[Within("AttributeModifiers", &[UuidHalves("UUID", "UUID")])])),
    change(2514, "", Within("tag", &[Within("SkullOwner", block_entities::SKULL_ID)])),
    change(3568, "", Within("tag", &[Rename("CustomPotionEffects", "custom_potion_effects")])),
    change(
        3568,
        "suspicious_stew",
        Within("tag", &[Rename("Effects", "effects"), Within("effects", mobs::STEW_EFFECT)]),
    ),
    change(3818, "", Code(components)),
];

fn components(step: &mut Step) {
    let count = step.data.take_int("count").or(step.data.take_int("Count")).unwrap_or(1);
    let tag = step.data.take_child("tag").unwrap_or_default();
    let given = step.data.take_child("components").unwrap_or_default();
    let components = given.into_iter().map(|(key, tag)| (short(&key).to_owned(), tag)).collect();
    let mut item = Item { step, tag, components };

    if !item.step.up
        && let Some(own) = item.components.take_child("custom_data")
    {
        item.tag.extend(own);
    }
    item_tags::exchange(&mut item);
    item_contents::exchange(&mut item);

    let Item { step, tag, mut components } = item;
    if step.up {
        // Whatever else the tag holds is a data pack's or a plugin's.
        components.put_filled("custom_data", tag);
        step.data.put("count", count);
        step.data.put_filled("components", components);
    } else {
        for name in components.keys() {
            step.losses.dropped(format!("item component {name}"), 1);
        }
        step.data.put("Count", count.min(i8::MAX.into()) as i8);
        step.data.put_filled("tag", tag);
    }
}
