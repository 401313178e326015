//! Block entities. Bedrock keeps in them much that Java keeps in states.

use super::entities::{id_from_java, id_to_java};
use super::states::{from_java, read_state, state_tag, to_java};
use super::{SIDES, banners, containers, note_rest, renames, text_from_java};
use crate::game::Blocks;
use crate::game::translate::legacy::{SKULLS, camel_case, on_wall};
use crate::game::translate::{DYES, Losses, block_entity_of, dye_number, full, index_of, short, substitute, word};
use crate::voxel::{BlockEntity, BlockState, Compound, Fields, Tag, compound};

/// A tag with the same value in both editions.
struct Shared {
    /// The block entities that have it.
    kinds: &'static str,
    java: &'static str,
    bedrock: &'static str,
}

const fn shared(kinds: &'static str, java: &'static str, bedrock: &'static str) -> Shared {
    Shared { kinds, java, bedrock }
}

const SAME: [Shared; 27] = [
    shared(FURNACES, "lit_time_remaining", "BurnTime"),
    shared(FURNACES, "cooking_time_spent", "CookTime"),
    shared(FURNACES, "lit_total_time", "BurnDuration"),
    shared("brewing_stand", "BrewTime", "CookTime"),
    shared("command_block", "Command", "Command"),
    shared("command_block", "SuccessCount", "SuccessCount"),
    shared("command_block", "TrackOutput", "TrackOutput"),
    shared("command_block", "auto", "auto"),
    shared("command_block", "conditionMet", "conditionMet"),
    shared("command_block", "powered", "powered"),
    shared("comparator", "OutputSignal", "OutputSignal"),
    shared("hanging_sign sign", "is_waxed", "IsWaxed"),
    shared("hopper", "TransferCooldown", "TransferCooldown"),
    shared("jigsaw", "joint", "joint"),
    shared("jigsaw", "name", "name"),
    shared("jigsaw", "placement_priority", "placement_priority"),
    shared("jigsaw", "pool", "target_pool"),
    shared("jigsaw", "selection_priority", "selection_priority"),
    shared("jigsaw", "target", "target"),
    shared("lectern", "Page", "page"),
    shared("mob_spawner", "Delay", "Delay"),
    shared("mob_spawner", "MaxNearbyEntities", "MaxNearbyEntities"),
    shared("mob_spawner", "MaxSpawnDelay", "MaxSpawnDelay"),
    shared("mob_spawner", "MinSpawnDelay", "MinSpawnDelay"),
    shared("mob_spawner", "RequiredPlayerRange", "RequiredPlayerRange"),
    shared("mob_spawner", "SpawnCount", "SpawnCount"),
    shared("mob_spawner", "SpawnRange", "SpawnRange"),
];
const FURNACES: &str = "blast_furnace furnace smoker";
/// What each edition works out again, or only uses to draw.
const SPENT_IN_JAVA: &str = "Age CookingTotalTimes LastExecution LastOutput Levels UpdateLastExecution cooking_total_time \
    last_interacted_slot last_vibration_frequency listener ticks_since_song_started";
const SPENT_IN_BEDROCK: &str = "Active Age Direction DisplayEntityHeight DisplayEntityScale DisplayEntityWidth DoingAnimation \
    ExecuteOnFirstTick Findable FuelTotal HideGlowOutline LastExecution LastInteractedSlot LastOutput LastOutputParams \
    LastProgress MouthMoving MouthTickCount NewState PersistFormatting Progress Ringing State Sticky Target TextOwner Ticks \
    Version VibrationListener animation forceunpair hasBook id isMovable lastTouchedPlayerId pairlead pairx pairz rott totalPages x y z";
/// A beacon's effects, by their numbers in both editions.
const BEACON_EFFECTS: &str = "- speed - haste - strength - - jump_boost - regeneration resistance";
const BEACON_KEYS: [(&str, &str); 2] = [("primary_effect", "primary"), ("secondary_effect", "secondary")];
const SIGN_SIDES: [(&str, &str); 2] = [("front_text", "FrontText"), ("back_text", "BackText")];
/// The colour of dyed text, in the order of the dyes.
const INKS: [u32; 16] = [
    0xF9FFFE, 0xF9801D, 0xC74EBD, 0x3AB3DA, 0xFED83D, 0x80C71F, 0xF38BAA, 0x474F52, 0x9D9D97, 0x169C9C, 0x8932B8,
    0x3C44AA, 0x835432, 0x5E7C16, 0xB02E26, 0,
];

fn same_keys(kind: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    SAME.iter().filter(move |tag| index_of(tag.kinds, kind).is_some()).map(|tag| (tag.java, tag.bedrock))
}

fn check_command(data: &Compound, losses: &mut Losses) {
    let is_plain = |command: &str| command.is_empty() || command.trim_start_matches('/').starts_with("say ");
    if data.text("Command").is_some_and(|command| !is_plain(command)) {
        losses.unchecked("a command", 1);
    }
}

/// The block entity that Bedrock needs for a state, if any, with what `entity` adds.
pub(crate) fn block_entity_from_java(
    state: &BlockState,
    entity: Option<&BlockEntity>,
    losses: &mut Losses,
) -> Option<Compound> {
    let name = state.short_name();
    let mut java = entity.map(|entity| entity.data.clone()).unwrap_or_default();
    let kind = block_entity_of(state).map_or("", short);
    let id = match name {
        "note_block" => "Music".to_owned(),
        "piston" | "sticky_piston" => "PistonArm".to_owned(),
        _ if name.starts_with("potted_") => "FlowerPot".to_owned(),
        _ if !kind.is_empty() => match renames("block_entity").find(|(java, _)| *java == kind) {
            Some((_, id)) => id.to_owned(),
            None => camel_case(kind),
        },
        _ if name.contains(':') => {
            if !java.is_empty() {
                losses.unchecked(format!("tags of {}", entity?.id), 1);
            }
            java.put("id", entity?.id.as_str());
            return Some(java);
        }
        _ => {
            if !java.is_empty() {
                losses.dropped(format!("data of {}", short(&entity?.id)), 1);
            }
            return None;
        }
    };

    let mut data = from_state(&id, state);
    for (old, new) in same_keys(kind) {
        data.put_some(new, java.remove(old));
    }
    data.put_some("CustomName", java.remove("CustomName").map(|name| text_from_java(&name, losses)));
    containers::from_java(kind, &mut java, &mut data, losses);
    match kind {
        "banner" => data
            .put_some("Patterns", java.take_children("patterns").map(|all| banners::patterns_from_java(&all, losses))),
        "beacon" => {
            for (old, new) in BEACON_KEYS {
                data.put(new, java.take_text(old).and_then(|effect| index_of(BEACON_EFFECTS, &effect)).unwrap_or(0));
            }
        }
        "brewing_stand" => {
            data.extend(compound! { "FuelAmount" => java.take_int("Fuel").unwrap_or(0) as i16, "FuelTotal" => 20i16 })
        }
        "command_block" => check_command(&data, losses),
        "decorated_pot" => data.put_some("sherds", java.remove("sherds")),
        "jigsaw" => data.put_some("final_state", final_state(&mut java, from_java, losses)),
        "lectern" => {
            let pages =
                data.get("book").map(|book| book.at(&["tag", "pages"]).and_then(Tag::as_list).map_or(0, <[Tag]>::len));
            let page = data.int("page").unwrap_or(0);
            data.extend(
                compound! { "hasBook" => pages.is_some(), "page" => page, "totalPages" => pages.unwrap_or(0) as i32 },
            );
        }
        "mob_spawner" => spawner_from_java(&mut java, &mut data, losses),
        "sign" | "hanging_sign" => sign_from_java(&mut java, &mut data, losses),
        _ => {}
    }

    note_rest(&java, SPENT_IN_JAVA, kind, losses);
    data.put("id", id);
    Some(data)
}

/// What Java has in the state.
fn from_state(id: &str, state: &BlockState) -> Compound {
    let name = state.short_name();
    let number = |key: &str| state.property(key).and_then(|value| value.parse::<i8>().ok()).unwrap_or(0);
    let dye = DYES.iter().position(|dye| name.starts_with(&format!("{dye}_"))).unwrap_or(0) as i8;
    match id {
        "Bed" => compound! { "color" => dye },
        "Music" => compound! { "note" => number("note") },
        "Skull" => compound! { "Rotation" => f32::from(number("rotation")) * 22.5 },
        "Banner" => compound! { "Base" => 15 - i32::from(dye), "Type" => 0 },
        "ShulkerBox" => {
            compound! { "facing" => state.property("facing").and_then(|side| index_of(SIDES, side)).unwrap_or(1) as i8 }
        }
        "PistonArm" => {
            let (phase, progress) = if state.has("extended", "true") { (2i8, 1f32) } else { (0, 0.0) };
            compound! {
                "State" => phase, "NewState" => phase, "Progress" => progress, "LastProgress" => progress,
                "Sticky" => name == "sticky_piston",
            }
        }
        "FlowerPot" => {
            let plant = Blocks::DEFAULT.get(&name.trim_start_matches("potted_").replace("azalea_bush", "azalea"));
            plant
                .map(|plant| compound! { "PlantBlock" => state_tag(&from_java(&plant.default_state())) })
                .unwrap_or_default()
        }
        _ => Compound::new(),
    }
}

/// The other edition's name for the block that a jigsaw turns into. The two spell its states differently.
fn final_state(tags: &mut Compound, carry: fn(&BlockState) -> BlockState, losses: &mut Losses) -> Option<String> {
    let text = tags.take_text("final_state")?;
    let (name, states) = text.split_once('[').unwrap_or((&text, ""));
    if !states.is_empty() {
        losses.dropped("`states` of a jigsaw's final block", 1);
    }
    Some(carry(&name.parse().ok()?).name().to_owned())
}

fn spawner_from_java(java: &mut Compound, data: &mut Compound, losses: &mut Losses) {
    let choices: Vec<Compound> =
        java.children("SpawnPotentials").filter_map(|choice| choice.child("data")).cloned().collect();
    let Some(mut next) = java.take_child("SpawnData").or(choices.first().cloned()) else { return };
    if choices.iter().all(|choice| *choice == next) {
        java.remove("SpawnPotentials");
    }
    let mut entity = next.take_child("entity").unwrap_or_default();
    data.put_some("EntityIdentifier", entity.take_text("id").and_then(|id| id_from_java(&id, losses)));
    note_rest(&entity, "", "a spawner's mob", losses);
    java.extend(next);
}

fn sign_from_java(java: &mut Compound, data: &mut Compound, losses: &mut Losses) {
    for (old, new) in SIGN_SIDES {
        let side = java.take_child(old).unwrap_or_default();
        let lines: Vec<String> = side.items("messages").iter().map(|line| text_from_java(line, losses)).collect();
        let ink = side.text("color").and_then(dye_number).map_or(0, |dye| INKS[dye as usize]);
        let face = compound! {
            "Text" => lines.join("\n").trim_end(), "SignTextColor" => (ink | 0xFF00_0000) as i32,
            "IgnoreLighting" => side.int("has_glowing_text") == Some(1), "PersistFormatting" => true,
        };
        data.put(new, face);
    }
}

/// The Java state and block entity for a block that has Bedrock's `data`.
pub(crate) fn block_entity_to_java(
    state: &BlockState,
    mut data: Compound,
    losses: &mut Losses,
) -> (BlockState, Option<BlockEntity>) {
    let id = data.take_text("id").unwrap_or_default();
    if !state.name().starts_with("minecraft:") {
        data.retain(|key, _| !matches!(key.as_str(), "x" | "y" | "z"));
        if !data.is_empty() {
            losses.unchecked(format!("tags of {id}"), 1);
        }
        return (state.clone(), Some(BlockEntity::new(id, data)));
    }
    let valid = |changed: BlockState| Some(Blocks::DEFAULT.get(changed.short_name())?.nearest(&changed));
    let mut state = to_state(&id, state, &mut data, losses).and_then(valid).unwrap_or_else(|| state.clone());
    let Some(kind) = block_entity_of(&state).map(short) else {
        // A cauldron says with -1 that it holds no potion.
        data.retain(|_, tag| tag.as_i64() != Some(-1));
        note_rest(&data, SPENT_IN_BEDROCK, &id, losses);
        return (state, None);
    };

    let mut java = Compound::new();
    for (new, old) in same_keys(kind) {
        java.put_some(new, data.remove(old));
    }
    java.put_some("CustomName", data.take_text("CustomName").filter(|name| !name.is_empty()));
    containers::to_java(kind, &mut data, &mut java, losses);
    match kind {
        "banner" => {
            java.put_some("patterns", data.take_children("Patterns").map(|all| banners::patterns_to_java(&all, losses)))
        }
        "beacon" => {
            for (new, old) in BEACON_KEYS {
                let effect = data.take_int(old).and_then(|number| word(BEACON_EFFECTS, number));
                java.put_some(new, effect.filter(|effect| *effect != "-").map(full));
            }
        }
        "brewing_stand" => java.put_some("Fuel", data.take_int("FuelAmount").map(|fuel| fuel as i8)),
        "command_block" => check_command(&java, losses),
        "decorated_pot" => {
            let sherd = |id: Tag| if id.is_blank() { "minecraft:brick".into() } else { id };
            java.put_some("sherds", data.take_items("sherds").map(|all| Tag::from_iter(all.into_iter().map(sherd))));
        }
        "furnace" => java.put("cooking_total_time", 200i16),
        "blast_furnace" | "smoker" => java.put("cooking_total_time", 100i16),
        "jigsaw" => java.put_some("final_state", final_state(&mut data, to_java, losses)),
        "jukebox" => state = state.with("has_record", &java.contains_key("RecordItem").to_string()),
        "lectern" => state = state.with("has_book", &java.contains_key("Book").to_string()),
        "mob_spawner" => {
            let mob = data
                .take_text("EntityIdentifier")
                .filter(|id| !id.is_empty())
                .and_then(|id| id_to_java(&id, 0, losses));
            java.put_some("SpawnData", mob.map(|id| compound! { "entity" => compound! { "id" => id } }));
        }
        "sign" | "hanging_sign" => sign_to_java(&mut data, &mut java),
        _ => {}
    }

    note_rest(&data, SPENT_IN_BEDROCK, kind, losses);
    (state, Some(BlockEntity::new(full(kind), java)))
}

/// The inverse of [`from_state`].
fn to_state(id: &str, state: &BlockState, data: &mut Compound, losses: &mut Losses) -> Option<BlockState> {
    let mut take = |key: &str| data.remove(key).and_then(|tag| tag.as_f64());
    let dyed = |dye: usize, end: &str| state.renamed(&format!("{}_{end}", DYES[dye % 16]));
    let is_on_wall = state.short_name().contains("wall");
    match id {
        "Bed" => take("color").map(|dye| dyed(dye as usize, "bed")),
        "Music" => take("note").map(|note| state.with("note", &note.to_string())),
        "Banner" => {
            take("Base").map(|dye| dyed(15 - dye as usize % 16, if is_on_wall { "wall_banner" } else { "banner" }))
        }
        "ShulkerBox" => take("facing").and_then(|side| word(SIDES, side as i32)).map(|side| state.with("facing", side)),
        "PistonArm" => take("State").map(|phase| state.with("extended", if phase == 2.0 { "true" } else { "false" })),
        "Skull" => {
            let sixteenths = (take("Rotation").unwrap_or(0.0) / 22.5).round() as i32 & 15;
            let turned = state.with("rotation", &sixteenths.to_string());
            // Before 1.21.40 every head was one block.
            let kind = take("SkullType").filter(|kind| *kind >= 0.0);
            match kind.and_then(|kind| SKULLS.iter().chain(&["piglin_head"]).nth(kind as usize)) {
                Some(head) if is_on_wall => Some(turned.renamed(&on_wall(head))),
                Some(head) => Some(turned.renamed(head)),
                None => Some(turned),
            }
        }
        "FlowerPot" => {
            let plant = read_state(&data.take_child("PlantBlock")?, 1, losses).ok().filter(|plant| !plant.is_air())?;
            let potted = format!("potted_{}", plant.short_name().replace("azalea", "azalea_bush"));
            if Blocks::DEFAULT.get(&potted).is_none() {
                losses.dropped(format!("{} in a pot", plant.short_name()), 1);
            }
            Some(BlockState::named(&potted))
        }
        _ => None,
    }
}

fn sign_to_java(data: &mut Compound, java: &mut Compound) {
    // Before 1.19.80 a sign had one side, and its tags were not nested.
    let only: Compound =
        ["Text", "SignTextColor", "IgnoreLighting"].into_iter().filter_map(|key| data.remove_entry(key)).collect();
    data.remove("TextIgnoreLegacyBugResolved");
    for ((new, old), unnested) in SIGN_SIDES.into_iter().zip([only, Compound::new()]) {
        let side = data.take_child(old).unwrap_or(unnested);
        let lines = side.text("Text").unwrap_or_default().splitn(4, '\n').chain([""; 4]).take(4);
        let colour = |rgb: u32| (rgb << 8).to_be_bytes();
        let ink = colour(side.int("SignTextColor").unwrap_or(0) as u32);
        let dye = (0..16).min_by_key(|&dye| substitute::colour_distance(ink, colour(INKS[dye]))).unwrap_or(15);
        let glows = side.int("IgnoreLighting") == Some(1);
        java.put(
            new,
            compound! { "messages" => Tag::from_iter(lines), "color" => DYES[dye], "has_glowing_text" => glows },
        );
    }
}
