//! The changes to block entities.

use super::Edit::{self, Code, Corner, Effect, Plain, Rename, UuidPair, UuidText, Within};
use super::{Change, Step, change, flattening};
use crate::game::translate::names::Registry;
use crate::game::translate::{DYES, banner_codes, dye_number, full, short, text};
use crate::voxel::{Compound, Fields, Tag, compound};

const FURNACES: &str = "blast_furnace furnace smoker";
const SIGNS: &str = "hanging_sign sign";
const SIGN_LINES: [&str; 4] = ["Text1", "Text2", "Text3", "Text4"];
const POT_SIDES: [&str; 4] = ["back", "left", "right", "front"];

pub(super) const BEE: &[Edit] = &[
    Rename("EntityData", "entity_data"),
    Rename("MinOccupationTicks", "min_ticks_in_hive"),
    Rename("TicksInHive", "ticks_in_hive"),
    Code(bee_timers),
];
pub(super) const SKULL_ID: &[Edit] = &[UuidText("Id", "Id")];

pub(in crate::game::translate) const BLOCK_ENTITIES: &[Change] = &[
    change(1451, "mob_spawner", Code(flattening::spawner)),
    change(1451, "jukebox", Code(flattening::record)),
    change(1451, "piston", Code(flattening::numbered_blocks)),
    change(1458, "", Plain("CustomName")),
    change(2501, FURNACES, Code(recipes_used)),
    change(2514, "conduit", UuidPair("target_uuid", "Target")),
    change(2514, "skull", Rename("Owner", "SkullOwner")),
    change(2514, "skull", Within("SkullOwner", SKULL_ID)),
    change(2518, "jigsaw", Code(jigsaw)),
    change(2831, "mob_spawner", Code(spawner)),
    change(3439, SIGNS, Code(sign_sides)),
    change(3448, "decorated_pot", Rename("shards", "sherds")),
    change(3568, "beacon", Effect("Primary", "primary_effect")),
    change(3568, "beacon", Effect("Secondary", "secondary_effect")),
    change(3813, "beehive", Corner("FlowerPos", "flower_pos")),
    change(3813, "end_gateway", Corner("ExitPortal", "exit_portal")),
    change(3818, "beehive", Rename("Bees", "bees")),
    change(3818, "beehive", Within("bees", BEE)),
    change(3818, "banner", Code(banner)),
    change(3820, "skull", Code(skull)),
    change(3945, "jukebox", Code(jukebox)),
    change(4068, "", Code(|step| lock(step, "Lock"))),
    change(4181, FURNACES, Rename("CookTime", "cooking_time_spent")),
    change(4181, FURNACES, Rename("CookTimeTotal", "cooking_total_time")),
    change(4181, FURNACES, Rename("BurnTime", "lit_time_remaining")),
    change(4181, FURNACES, Code(fuel_total)),
    change(5002, SIGNS, Code(sign_commands)),
    change(5006, "decorated_pot", Code(|step| pot_sides(step, "sherds"))),
];

fn bee_timers(step: &mut Step) {
    if !step.up {
        return;
    }
    for key in ["min_ticks_in_hive", "ticks_in_hive"] {
        step.data.entry(key.to_owned()).or_insert(Tag::Int(0));
    }
}

/// What a furnace has smelted since it was last emptied, which is the experience that it holds.
fn recipes_used(step: &mut Step) {
    let data = &mut *step.data;
    if step.up {
        let mut used = Compound::new();
        for index in 0..data.take_int("RecipesUsedSize").unwrap_or(0).min(i16::MAX.into()) {
            let recipe = data.take_text(&format!("RecipeLocation{index}"));
            let amount = data.remove(&format!("RecipeAmount{index}"));
            if let (Some(recipe), Some(amount)) = (recipe, amount) {
                used.insert(recipe, amount);
            }
        }
        data.put_filled("RecipesUsed", used);
    }
}

fn jigsaw(step: &mut Step) {
    step.rename("target_pool", "pool");
    step.rename("attachement_type", "name");
    if step.up {
        let name = step.data.get("name").cloned();
        step.data.put_some("target", name);
    } else if step.data.get("target") == step.data.get("attachement_type") {
        step.data.remove("target");
    }
}

/// The entity moved down a level, to make room for rules beside it.
pub(super) fn spawner(step: &mut Step) {
    let mut lost_rules = Vec::new();
    let mut entity_of = |mut entry: Compound| {
        let entity = entry.take_child("entity");
        lost_rules.extend(entry.into_keys());
        entity.filter(|entity| !entity.is_empty())
    };

    let up = step.up;
    let data = &mut *step.data;
    if data.child("SpawnData").is_some_and(|next| next.contains_key("entity") != up) {
        let next = data.take_child("SpawnData").unwrap_or_default();
        data.put_some("SpawnData", if up { Some(compound! { "entity" => next }) } else { entity_of(next) });
    }

    for choice in data.children_mut("SpawnPotentials") {
        if up && let Some(entity) = choice.take_child("Entity") {
            let weight = choice.remove("Weight").unwrap_or(Tag::Int(1));
            choice.extend(compound! { "weight" => weight, "data" => compound! { "entity" => entity } });
        } else if !up && let Some(entry) = choice.take_child("data") {
            choice.rename("weight", "Weight");
            choice.put_some("Entity", entity_of(entry));
        }
    }
    for key in lost_rules {
        step.lose(&format!("`{key}`"));
    }
}

fn sign_sides(step: &mut Step) {
    let blank = text::literal("", step.from);
    let data = &mut *step.data;
    if step.up {
        if data.contains_key("front_text") {
            return;
        }
        let side = |lines: [Tag; 4], color: Option<Tag>, glowing: Option<Tag>| {
            compound! {
                "messages" => lines.to_vec(),
                "color" => color.unwrap_or("black".into()),
                "has_glowing_text" => glowing.unwrap_or(false.into()),
            }
        };
        let lines = SIGN_LINES.map(|key| data.remove(key).unwrap_or(blank.clone()));
        let front = side(lines, data.remove("Color"), data.remove("GlowingText"));
        let back = side(SIGN_LINES.map(|_| blank.clone()), None, None);
        return data.extend(compound! { "front_text" => front, "back_text" => back, "is_waxed" => false });
    }

    if let Some(mut front) = data.take_child("front_text") {
        data.extend(SIGN_LINES.map(str::to_owned).into_iter().zip(front.take_items("messages").unwrap_or_default()));
        data.put_some("Color", front.remove("color"));
        data.put_some("GlowingText", front.remove("has_glowing_text"));
    }

    let back = data.take_child("back_text").unwrap_or_default();
    let is_written = back.items("messages").iter().any(|line| !text::plain(line, step.from).is_empty());
    if is_written {
        step.losses.dropped("text on the back of a sign", 1);
    }
    // Before 1.20 no sign could be edited, so wax changes nothing.
    data.remove("is_waxed");
}

/// Since 26.3 a click on a sign does nothing unless the sign allows it.
fn sign_commands(step: &mut Step) {
    step.data.remove("allow_op_features");
    let has_click = |line: &Tag| format!("{line:?}").to_lowercase().replace('_', "").contains("clickevent");
    let mut lines = ["front_text", "back_text"]
        .into_iter()
        .filter_map(|side| step.data.child(side))
        .flat_map(|side| side.items("messages"));
    if step.up && lines.any(has_click) {
        step.data.put("allow_op_features", true);
    }
}

pub(super) fn banner(step: &mut Step) {
    let (source, target) = step.ordered("Patterns", "patterns");
    let Some(layers) = step.data.take_children(source) else { return };
    let convert = |layer: &Compound| {
        if step.up {
            let (_, name) = banner_codes().find(|(code, _)| Some(*code) == layer.text("Pattern"))?;
            return Some(compound! { "pattern" => full(name), "color" => DYES[layer.int("Color")? as usize % 16] });
        }
        let name = Registry("banner_pattern").carry(layer.text("pattern")?, step.from, step.to)?;
        let (code, _) = banner_codes().find(|(_, known)| *known == short(&name))?;
        let dye = dye_number(layer.text("color")?)?;
        Some(compound! { "Pattern" => code, "Color" => dye })
    };
    let kept: Vec<Compound> = layers.iter().filter_map(convert).collect();
    step.losses.dropped("banner patterns", (layers.len() - kept.len()) as u64);
    step.data.put(target, Tag::from_iter(kept));
}

/// A player's head: whose it is, and its skin.
pub(super) fn skull(step: &mut Step) {
    let (source, target) = step.ordered("SkullOwner", "profile");
    let name_key = step.ordered("Name", "name").0;
    let old_name = step.data.take_text("ExtraType").filter(|name| !name.is_empty());
    if let Some(name) = step.data.take_text(source).or(old_name) {
        step.data.entry(source.to_owned()).or_insert(compound! { name_key => name }.into());
    }

    step.data.rename(source, target);
    step.within(target, |owner| {
        owner.rename("Name", "name");
        owner.rename("Id", "id");
        owner.data.retain(|_, tag| tag.as_str() != Some(""));
        if owner.up {
            let Some(mut properties) = owner.data.take_child("Properties") else { return };
            owner.data.put_some("properties", properties.remove("textures"));
        }
        owner.within("properties", |skin| {
            skin.rename("Value", "value");
            skin.rename("Signature", "signature");
            skin.data.remove("name");
            if skin.up {
                skin.data.put("name", "textures");
            }
        });
        if !owner.up
            && let Some(skins) = owner.data.take_items("properties")
        {
            owner.data.put("Properties", compound! { "textures" => skins });
        }
    });
}

fn jukebox(step: &mut Step) {
    let data = &mut *step.data;
    if step.up {
        let [playing, now, start] = ["IsPlaying", "TickCount", "RecordStartTick"].map(|key| data.remove(key)?.as_i64());
        let played = now.unwrap_or(0).saturating_sub(start.unwrap_or(0)).max(0);
        if playing.is_some_and(|playing| playing != 0) {
            data.put("ticks_since_song_started", played);
        }
    } else if let Some(played) = data.remove("ticks_since_song_started") {
        data.extend(compound! { "IsPlaying" => true, "TickCount" => played, "RecordStartTick" => 0i64 });
    }
}

/// The name that a key must have became a test of the whole item.
pub(super) fn lock(step: &mut Step, old: &str) {
    const NAME: &str = "minecraft:custom_name";
    let from = step.from;
    let test = |name: &Tag| {
        let name = name.as_str().filter(|name| !name.is_empty())?;
        Some(compound! { "components" => compound! { NAME => text::literal(name, from) } }.into())
    };
    let name = |test: &Tag| {
        let components =
            test.as_compound().filter(|test| test.len() == 1)?.child("components").filter(|it| it.len() == 1)?;
        Some(text::plain(components.get(NAME).or(components.get(short(NAME)))?, from).into())
    };
    step.convert(old, "lock", test, name);
}

fn fuel_total(step: &mut Step) {
    if step.up
        && let Some(left) = step.data.get("lit_time_remaining").cloned()
    {
        step.data.put("lit_total_time", left);
    }
}

/// The list of a pot's four sherds became a stack for each side.
pub(super) fn pot_sides(step: &mut Step, key: &str) {
    if step.up
        && let Some(sherds) = step.data.take_items(key)
    {
        let sides =
            POT_SIDES.into_iter().zip(sherds).map(|(side, id)| (side.to_owned(), compound! { "id" => id }.into()));
        step.data.put(key, Compound::from_iter(sides));
    } else if !step.up
        && let Some(mut sides) = step.data.take_child(key)
    {
        if sides.values().any(|stack| stack.get("components").is_some()) {
            step.losses.dropped("components of a pot's sherds", 1);
        }
        let id = |stack: Tag| stack.get("id").cloned().unwrap_or(stack);
        step.data
            .put(key, Tag::from_iter(POT_SIDES.map(|side| sides.remove(side).map_or("minecraft:brick".into(), id))));
    }
}
