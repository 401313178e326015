//! Entities. The two editions share their kind, place, direction, name and the stacks that they carry,
//! and `mobs` and `villagers` add more.
//! An item frame is a block in Bedrock.

use super::items::{stack_from_java, stack_to_java};
use super::{JAVA, SIDES, bedrock_name, java_name, mobs, note_rest, text_from_java, villagers};
use crate::game::translate::names::Registry;
use crate::game::translate::{Losses, full, index_of, is_default, short, word};
use crate::voxel::{BlockState, Compound, Direction, Entity, Fields, Pos, Tag, compound};

/// A boat's woods, by its `Variant`.
const WOODS: &str = "oak spruce birch jungle acacia dark_oak mangrove bamboo cherry pale_oak";
/// What each edition sets by itself when an entity appears, or works out again from the rest.
const SPENT: &str = "Air Attributes BodyRot Brain CanPickUpLoot DwellingUniqueID Fire FoodLevel Health HurtTime \
    InventoryVersion LeasherID Motion OnGround OwnerNew PersistenceRequired Persistent PickupDelay Pos \
    PreferredProfession SkinID TargetID TradeTablePath UUID UniqueID attributes definitions fall_distance \
    hasSetCanPickupItems internalComponents";
/// How far a frame's middle is from the middle of its block.
const FRAME_DEPTH: f64 = 15.0 / 32.0;

pub(super) fn id_from_java(id: &str, losses: &mut Losses) -> Option<String> {
    let id = if short(id).ends_with("_potion") { "potion" } else { id };
    let carried = Registry::ENTITY.carry(id, JAVA, JAVA).filter(|id| !Registry::ENTITY.is_unheard_of(id));
    let name = carried.as_deref().map(short).and_then(|name| match wood_of(name) {
        Some(_) => Some(if name.contains("chest") { "chest_boat" } else { "boat" }),
        None => bedrock_name("entity", name),
    });
    if name.is_none() {
        losses.dropped(format!("entity {}", short(id)), 1);
    }
    name.map(full)
}

fn wood_of(name: &str) -> Option<i32> {
    index_of(WOODS, name.strip_suffix("_boat").or(name.strip_suffix("_raft"))?.trim_end_matches("_chest"))
}

pub(super) fn id_to_java(id: &str, variant: i32, losses: &mut Losses) -> Option<String> {
    let name = match (short(id), word(WOODS, variant).unwrap_or("oak")) {
        (kind @ ("boat" | "chest_boat"), "bamboo") => format!("bamboo_{}", kind.replace("boat", "raft")),
        (kind @ ("boat" | "chest_boat"), wood) => format!("{wood}_{kind}"),
        (name @ "splash_potion", _) => name.to_owned(),
        (name, _) => java_name("entity", name).to_owned(),
    };
    let is_shared = |id: &String| !Registry::ENTITY.is_unheard_of(id) && bedrock_name("entity", short(id)).is_some();
    let carried = Registry::ENTITY.carry(&name, JAVA, JAVA).filter(is_shared);
    if carried.is_none() {
        losses.dropped(format!("entity {}", short(id)), 1);
    }
    carried
}

/// Too much of an entity differs for a line on each tag.
fn note_data(rest: &Compound, name: &str, losses: &mut Losses) {
    let has_more = rest.iter().any(|(key, tag)| index_of(SPENT, key).is_none() && !is_default(key, tag));
    if has_more {
        losses.dropped(format!("data of entity {name}"), 1);
    }
}

/// An entity's tags, without its position.
pub(crate) fn entity_from_java(entity: &Entity, losses: &mut Losses) -> Option<Compound> {
    let id = id_from_java(&entity.id, losses)?;
    let name = short(&entity.id);
    let mut java = entity.data.clone();

    let mut data =
        compound! { "definitions" => vec![format!("+{id}").into()], "identifier" => id, "Persistent" => true };
    data.put_some("Rotation", java.remove("Rotation"));
    data.put_some("CustomName", java.remove("CustomName").map(|name| text_from_java(&name, losses)));
    data.put_some("Variant", wood_of(name));
    if name == "item" {
        data.put("Item", stack_from_java(java.take_child("Item")?, losses)?);
    }
    let stacks = java.take_children("Items").into_iter().flatten().filter_map(|stack| stack_from_java(stack, losses));
    let stacks = Tag::from_iter(stacks);
    if !stacks.is_blank() {
        data.put("ChestItems", stacks);
    }

    mobs::from_java(name, &mut java, &mut data, losses);
    if name == "villager" {
        villagers::from_java(&mut java, &mut data, losses);
    }
    note_data(&java, name, losses);
    Some(data)
}

pub(crate) fn entity_to_java(given: &Compound, position: [f64; 3], losses: &mut Losses) -> Option<Entity> {
    let mut data = given.clone();
    let id = data.take_text("identifier").unwrap_or_else(|| "with no identifier".to_owned());
    let variant = if id.ends_with("boat") { data.take_int("Variant") } else { None };
    let id = id_to_java(&id, variant.unwrap_or(0), losses)?;
    let mut java = Compound::new();
    java.put_some("Rotation", data.remove("Rotation"));
    java.put_some("CustomName", data.take_text("CustomName").filter(|name| !name.is_empty()));
    if short(&id) == "item" {
        java.put("Item", stack_to_java(data.take_child("Item")?, losses)?);
    } else if id.contains("chest_") || id.contains("hopper_") {
        let items = data.take_children("ChestItems");
        java.put_some(
            "Items",
            items.map(|all| Tag::from_iter(all.into_iter().filter_map(|item| stack_to_java(item, losses)))),
        );
    }

    mobs::to_java(short(&id), &mut data, &mut java, losses);
    if short(&id) == "villager" {
        villagers::to_java(&mut data, &mut java, losses);
    }
    // Bedrock gives every mob a colour, and lists an inventory's empty slots too.
    if data.int("Color") == Some(0) {
        data.remove("Color");
    }
    if data.children("ChestItems").all(|item| item.int("Count") == Some(0)) {
        data.remove("ChestItems");
    }
    note_data(&data, short(&id), losses);
    Some(Entity::new(id, position, java))
}

/// The block and the block entity that stand for an item frame.
pub(crate) fn frame_from_java(frame: &Entity, losses: &mut Losses) -> (BlockState, Compound) {
    let glows = frame.id.contains("glow");
    let mut java = frame.data.clone();
    let mut data = compound! { "id" => if glows { "GlowItemFrame" } else { "ItemFrame" } };
    data.put_some("Item", java.take_child("Item").and_then(|stack| stack_from_java(stack, losses)));
    data.put("ItemRotation", (java.take_int("ItemRotation").unwrap_or(0) & 7) as f32 * 45.0);
    data.put("ItemDropChance", java.remove("ItemDropChance").unwrap_or(1f32.into()));
    let holds_map = data.child("Item").and_then(|item| item.text("Name")) == Some("minecraft:filled_map");
    let holds_map = holds_map.to_string();
    let facing = java.take_int("Facing").unwrap_or(3).clamp(0, 5).to_string();
    note_rest(&java, &format!("{SPENT} Rotation block_pos"), short(&frame.id), losses);
    let states =
        [("facing_direction", facing.as_str()), ("item_frame_map_bit", &holds_map), ("item_frame_photo_bit", "false")];
    (BlockState::from_parts(if glows { "glow_frame" } else { "frame" }, states), data)
}

/// The entity for a `frame` or `glow_frame` block, with its block entity's `data`.
pub(crate) fn frame_to_java(state: &BlockState, mut data: Compound, pos: Pos, losses: &mut Losses) -> Entity {
    let side = state.property("facing_direction").and_then(|side| side.parse().ok()).unwrap_or(3).clamp(0, 5);
    let facing = word(SIDES, side).and_then(Direction::named).unwrap_or(Direction::South);
    let (block, out) = (<[i32; 3]>::from(pos), <[i32; 3]>::from(facing.offset()));
    let position = [0, 1, 2].map(|axis| f64::from(block[axis]) + 0.5 - FRAME_DEPTH * f64::from(out[axis]));
    let angles = [[0f32, 90.0], [0.0, -90.0], [180.0, 0.0], [0.0, 0.0], [90.0, 0.0], [270.0, 0.0]][side as usize];
    let mut java = compound! { "Facing" => side as i8, "block_pos" => pos, "Rotation" => Tag::from_iter(angles) };
    java.put_some("Item", data.take_child("Item").and_then(|item| stack_to_java(item, losses)));
    let eighths = match data.remove("ItemRotation") {
        Some(Tag::Float(degrees)) => (degrees / 45.0).round() as i64,
        older => older.and_then(|eighths| eighths.as_i64()).unwrap_or(0),
    };
    java.put("ItemRotation", (eighths & 7) as i8);
    java.put_some("ItemDropChance", data.remove("ItemDropChance"));
    note_rest(&data, "id isMovable x y z", "item_frame", losses);
    Entity::new(full(if state.short_name() == "frame" { "item_frame" } else { "glow_item_frame" }), position, java)
}
