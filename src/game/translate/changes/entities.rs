//! The changes to entities and to their effects. Those that take more than a line are here or in `mobs`.

use super::Edit::{Code, Coordinates, Corner, Effect, Plain, Rename, UuidHalves, UuidPair, UuidText, Within};
use super::{Change, Step, attributes, block_entities, flattening, mobs};
use crate::game::translate::{full, short};
use crate::voxel::{Compound, Fields, Tag, compound};

const ARROWS: &str = "arrow spectral_arrow trident";
const THROWN: &str = "egg ender_pearl experience_bottle potion snowball";
const VILLAGERS: &str = "villager zombie_villager";
const HANGING: &str = "glow_item_frame item_frame leash_knot painting";
const LLAMAS: &str = "llama trader_llama";

pub(in crate::game::translate) const ENTITIES: &[Change] = &[
    (1451, "spawner_minecart", Code(flattening::spawner)),
    (1451, "", Code(flattening::numbered_blocks)),
    (1451, "shulker wolf", Code(flattening::colours)),
    (1456, "item_frame", Code(flattening::frame_facing)),
    (1458, "", Plain("CustomName")),
    (1904, "cat ocelot", Code(mobs::cats)),
    (1918, VILLAGERS, Code(mobs::professions)),
    (2505, "", Within("Brain", &[Code(mobs::memories)])),
    (2511, "potion", Rename("Potion", "Item")),
    (2511, THROWN, UuidPair("owner", "Owner")),
    (2511, ARROWS, UuidHalves("OwnerUUID", "Owner")),
    (2514, "", UuidHalves("UUID", "UUID")),
    (2514, "", UuidHalves("LoveCause", "LoveCause")),
    (2514, "", Within("Leash", &[UuidHalves("UUID", "UUID")])),
    (2514, "", Within("Attributes", &[Within("Modifiers", &[UuidHalves("UUID", "UUID")])])),
    (2514, "area_effect_cloud evoker_fangs", UuidHalves("OwnerUUID", "Owner")),
    (
        2514,
        "cat donkey horse llama mule parrot skeleton_horse trader_llama wolf zombie_horse",
        UuidText("OwnerUUID", "Owner"),
    ),
    (2514, "item", UuidPair("Owner", "Owner")),
    (2514, "item", UuidPair("Thrower", "Thrower")),
    (2514, "zombie_villager", UuidHalves("ConversionPlayer", "ConversionPlayer")),
    (2516, VILLAGERS, Within("Gossips", &[UuidHalves("Target", "Target")])),
    (2831, "spawner_minecart", Code(block_entities::spawner)),
    (3086, "cat", Code(mobs::cat_variants)),
    (3090, "painting", Rename("Motive", "variant")),
    (3090, "painting", Rename("Facing", "facing")),
    (3093, "goat", Code(mobs::horns)),
    (3568, "", Rename("ActiveEffects", "active_effects")),
    (3568, "area_effect_cloud", Rename("Effects", "effects")),
    (3568, "arrow", Rename("CustomPotionEffects", "custom_potion_effects")),
    (3568, "mooshroom", Code(mobs::stew)),
    (3683, "tnt", Rename("Fuse", "fuse")),
    (3683, "tnt", Code(primed_block)),
    (3685, "trident", Rename("Trident", "item")),
    (3685, "arrow spectral_arrow", Code(arrow_item)),
    (3808, "horse", Code(mobs::horse_armour)),
    (3808, LLAMAS, Rename("DecorItem", "body_armor_item")),
    (3809, "donkey llama mule trader_llama", Within("Items", &[Code(mobs::pack_slot)])),
    (3813, "", Rename("Leash", "leash")),
    (3813, "", Corner("leash", "leash")),
    (3813, "", Corner("PatrolTarget", "patrol_target")),
    (3813, "bee", Corner("HivePos", "hive_pos")),
    (3813, "bee", Corner("FlowerPos", "flower_pos")),
    (3813, "end_crystal", Corner("BeamTarget", "beam_target")),
    (3813, "wandering_trader", Corner("WanderTarget", "wander_target")),
    (3818, "area_effect_cloud", Code(cloud)),
    (3945, "", Code(attributes::of_entity)),
    (4067, "", Code(boat)),
    (4173, "tnt_minecart", Rename("TNTFuse", "fuse")),
    (4293, "", Code(mobs::drop_chances)),
    (4301, "", Code(mobs::equipment)),
    (4303, "", Rename("FallDistance", "fall_distance")),
    (4306, "lingering_potion potion splash_potion", Code(thrown_potion)),
    (4314, "", Coordinates("Sleeping", "sleeping_pos")),
    (4314, "", Code(minecart_display)),
    (4314, HANGING, Coordinates("Tile", "block_pos")),
    (4314, "phantom", Coordinates("A", "anchor_pos")),
    (4314, "phantom", Rename("Size", "size")),
    (4314, "turtle", Coordinates("HomePos", "home_pos")),
    (4314, "turtle", Rename("HasEgg", "has_egg")),
    (4314, "vex", Coordinates("Bound", "bound_pos")),
    (4314, "vex", Rename("LifeTicks", "life_ticks")),
    (4420, "area_effect_cloud", Rename("Particle", "custom_particle")),
    (4671, "", Rename("AngryAt", "angry_at")),
];

pub(in crate::game::translate) const EFFECTS: &[Change] = &[
    (3568, "", Effect("Id", "id")),
    (3568, "", Rename("Amplifier", "amplifier")),
    (3568, "", Rename("Duration", "duration")),
    (3568, "", Rename("Ambient", "ambient")),
    (3568, "", Rename("ShowParticles", "show_particles")),
    (3568, "", Rename("ShowIcon", "show_icon")),
    (3568, "", Rename("HiddenEffect", "hidden_effect")),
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
            data.put_some("Particle", (short(&name) != "entity_effect").then(|| compound! { "type" => name }));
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
    let is_own =
        |kind: &&str| !name.contains(':') && if step.up { name == *kind } else { name.ends_with(&format!("_{kind}")) };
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
    *step.id = full(step.ordered("potion", if lingers { "lingering_potion" } else { "splash_potion" }).1);
}

/// A minecart now shows a block whenever it names one.
fn minecart_display(step: &mut Step) {
    if !step.name().ends_with("minecart") {
        return;
    }
    if !step.up {
        let shows = step.data.contains_key("DisplayState");
        step.data.put_some("CustomDisplayTile", shows.then_some(true));
    } else if step.data.take_int("CustomDisplayTile").unwrap_or(0) == 0 {
        step.data.retain(|key, _| key != "DisplayState" && key != "DisplayOffset");
    }
}
