//! The changes to entities and to their effects. Those that take more than a line are here or in `mobs`.

use super::Edit::{Code, Coordinates, Corner, Effect, Plain, Rename, UuidHalves, UuidPair, UuidText, Within};
use super::{Change, Step, attributes, block_entities, change, flattening, mobs};
use crate::game::translate::{full, short};
use crate::voxel::{Compound, Fields, Tag, compound};

const ARROWS: &str = "arrow spectral_arrow trident";
const THROWN: &str = "egg ender_pearl experience_bottle potion snowball";
const VILLAGERS: &str = "villager zombie_villager";
const HANGING: &str = "glow_item_frame item_frame leash_knot painting";
const LLAMAS: &str = "llama trader_llama";

pub(in crate::game::translate) const ENTITIES: &[Change] = &[
    change(1451, "spawner_minecart", Code(flattening::spawner)),
    change(1451, "", Code(flattening::numbered_blocks)),
    change(1451, "shulker wolf", Code(flattening::colours)),
    change(1456, "item_frame", Code(flattening::frame_facing)),
    change(1458, "", Plain("CustomName")),
    change(1904, "cat ocelot", Code(mobs::cats)),
    change(1918, VILLAGERS, Code(mobs::professions)),
    change(2505, "", Within("Brain", &[Code(mobs::memories)])),
    change(2511, "potion", Rename("Potion", "Item")),
    change(2511, THROWN, UuidPair("owner", "Owner")),
    change(2511, ARROWS, UuidHalves("OwnerUUID", "Owner")),
    change(2514, "", UuidHalves("UUID", "UUID")),
    change(2514, "", UuidHalves("LoveCause", "LoveCause")),
    change(2514, "", Within("Leash", &[UuidHalves("UUID", "UUID")])),
    change(2514, "", Within("Attributes", &[Within("Modifiers", &[UuidHalves("UUID", "UUID")])])),
    change(2514, "area_effect_cloud evoker_fangs", UuidHalves("OwnerUUID", "Owner")),
    change(
        2514,
        "cat donkey horse llama mule parrot skeleton_horse trader_llama wolf zombie_horse",
        UuidText("OwnerUUID", "Owner"),
    ),
    change(2514, "item", UuidPair("Owner", "Owner")),
    change(2514, "item", UuidPair("Thrower", "Thrower")),
    change(2514, "zombie_villager", UuidHalves("ConversionPlayer", "ConversionPlayer")),
    change(2516, VILLAGERS, Within("Gossips", &[UuidHalves("Target", "Target")])),
    change(2831, "spawner_minecart", Code(block_entities::spawner)),
    change(3086, "cat", Code(mobs::cat_variants)),
    change(3090, "painting", Rename("Motive", "variant")),
    change(3090, "painting", Rename("Facing", "facing")),
    change(3093, "goat", Code(mobs::horns)),
    change(3568, "", Rename("ActiveEffects", "active_effects")),
    change(3568, "area_effect_cloud", Rename("Effects", "effects")),
    change(3568, "arrow", Rename("CustomPotionEffects", "custom_potion_effects")),
    change(3568, "mooshroom", Code(mobs::stew)),
    change(3683, "tnt", Rename("Fuse", "fuse")),
    change(3683, "tnt", Code(primed_block)),
    change(3685, "trident", Rename("Trident", "item")),
    change(3685, "arrow spectral_arrow", Code(arrow_item)),
    change(3808, "horse", Code(mobs::horse_armour)),
    change(3808, LLAMAS, Rename("DecorItem", "body_armor_item")),
    change(3809, "donkey llama mule trader_llama", Within("Items", &[Code(mobs::pack_slot)])),
    change(3813, "", Rename("Leash", "leash")),
    change(3813, "", Corner("leash", "leash")),
    change(3813, "", Corner("PatrolTarget", "patrol_target")),
    change(3813, "bee", Corner("HivePos", "hive_pos")),
    change(3813, "bee", Corner("FlowerPos", "flower_pos")),
    change(3813, "end_crystal", Corner("BeamTarget", "beam_target")),
    change(3813, "wandering_trader", Corner("WanderTarget", "wander_target")),
    change(3818, "area_effect_cloud", Code(cloud)),
    change(3945, "", Code(attributes::of_entity)),
    change(4067, "", Code(boat)),
    change(4173, "tnt_minecart", Rename("TNTFuse", "fuse")),
    change(4293, "", Code(mobs::drop_chances)),
    change(4301, "", Code(mobs::equipment)),
    change(4303, "", Rename("FallDistance", "fall_distance")),
    change(4306, "lingering_potion potion splash_potion", Code(thrown_potion)),
    change(4314, "", Coordinates("Sleeping", "sleeping_pos")),
    change(4314, "", Code(minecart_display)),
    change(4314, HANGING, Coordinates("Tile", "block_pos")),
    change(4314, "phantom", Coordinates("A", "anchor_pos")),
    change(4314, "phantom", Rename("Size", "size")),
    change(4314, "turtle", Coordinates("HomePos", "home_pos")),
    change(4314, "turtle", Rename("HasEgg", "has_egg")),
    change(4314, "vex", Coordinates("Bound", "bound_pos")),
    change(4314, "vex", Rename("LifeTicks", "life_ticks")),
    change(4420, "area_effect_cloud", Rename("Particle", "custom_particle")),
    change(4671, "", Rename("AngryAt", "angry_at")),
];

pub(in crate::game::translate) const EFFECTS: &[Change] = &[
    change(3568, "", Effect("Id", "id")),
    change(3568, "", Rename("Amplifier", "amplifier")),
    change(3568, "", Rename("Duration", "duration")),
    change(3568, "", Rename("Ambient", "ambient")),
    change(3568, "", Rename("ShowParticles", "show_particles")),
    change(3568, "", Rename("ShowIcon", "show_icon")),
    change(3568, "", Rename("HiddenEffect", "hidden_effect")),
];

fn primed_block(step: &mut Step) {
    let block = step.data.get("block_state").map(|state| state.get("Name").or(state.get("id")).unwrap_or(state));
    if !step.up && block.and_then(Tag::as_str).map(short) == Some("tnt") {
        step.data.remove("block_state");
    }
}

/// An arrow that is picked up as a plain one need not say so.
fn arrow_item(step: &mut Step) {
    let is_plain = |item: &Compound| !item.contains_key("tag") && !item.contains_key("components");
    if !step.up && step.data.child("item").is_some_and(is_plain) {
        step.data.remove("item");
    }
}

fn cloud(step: &mut Step) {
    const KEYS: [(&str, &str); 3] = [("Potion", "potion"), ("Color", "custom_color"), ("effects", "custom_effects")];
    let data = &mut *step.data;
    if step.up {
        let contents = KEYS.into_iter().filter_map(|(old, new)| Some((new.to_owned(), data.remove(old)?))).collect();
        data.put_filled("potion_contents", contents);
        // The usual particle now takes its colour from the potion.
        if let Some(name) = data.text("Particle").filter(|name| !name.contains(' ')).map(full) {
            data.remove("Particle");
            if short(&name) != "entity_effect" {
                data.put("Particle", compound! { "type" => name });
            }
        }
        return;
    }
    if let Some(mut contents) = data.take_child("potion_contents") {
        for (old, new) in KEYS {
            data.put_some(old, contents.remove(new));
        }
        data.put_filled("potion_contents", contents);
    }
    let only_type = |particle: &Tag| particle.as_compound().filter(|it| it.len() == 1)?.get("type").cloned();
    step.convert("Particle", "Particle", |_| None, only_type);
}

/// Each wood got its own boat.
fn boat(step: &mut Step) {
    let name = step.name().replace("raft", "boat");
    if name.contains(':') {
        return;
    }
    let is_own = |kind: &&str| if step.up { name == *kind } else { name.ends_with(&format!("_{kind}")) };
    let Some(kind) = ["chest_boat", "boat"].into_iter().find(is_own) else { return };
    if step.up {
        *step.id = match step.data.take_text("Type").as_deref().unwrap_or("oak") {
            "bamboo" => format!("bamboo_{}", kind.replace("boat", "raft")),
            wood => format!("{wood}_{kind}"),
        };
    } else {
        step.data.put("Type", name.trim_end_matches(kind).trim_end_matches('_'));
        *step.id = kind.to_owned();
    }
}

fn thrown_potion(step: &mut Step) {
    let lingers = step.data.child("Item").and_then(|item| item.text("id")).map(short) == Some("lingering_potion");
    let split = if lingers { "lingering_potion" } else { "splash_potion" };
    *step.id = full(if step.up { split } else { "potion" });
}

/// A minecart now shows a block whenever it names one.
fn minecart_display(step: &mut Step) {
    if !step.name().ends_with("minecart") {
        return;
    }
    if !step.up {
        if step.data.contains_key("DisplayState") {
            step.data.put("CustomDisplayTile", true);
        }
    } else if step.data.take_int("CustomDisplayTile").unwrap_or(0) == 0 {
        step.data.retain(|key, _| key != "DisplayState" && key != "DisplayOffset");
    }
}
