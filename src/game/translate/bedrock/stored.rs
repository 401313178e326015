//! Block entities and entities. Bedrock keeps in block entities much that Java keeps in states.

use super::states::{BLOCK_VERSION, from_java, to_java};
use crate::game::translate::legacy::{camel_case, flip_banner_colours};
use crate::game::translate::{Carrier, DYES, Losses, block_entity_of, full, is_entity, pairs, short, since, text};
use crate::game::{Blocks, Version};
use crate::voxel::{BlockEntity, BlockState, Compound, Entity, Fields, Tag, compound};

/// Bedrock's stacks, banners and names are closest to those of this Java version.
const HALFWAY: i32 = Version::SERVER.data_version();
const SIDES: [(&str, &str); 2] = [("front_text", "FrontText"), ("back_text", "BackText")];
const SIGN_BLACK: i32 = 0xFF00_0000_u32 as i32;

fn bedrock_id(java: &str) -> Option<&'static str> {
    pairs(include_str!("../data/bedrock-ids.tsv")).find(|(known, _)| *known == java).map(|(_, bedrock)| bedrock)
}

/// The block entity that Bedrock needs for a state, if any, with what `entity` adds.
pub(crate) fn block_entity_from_java(
    state: &BlockState,
    entity: Option<&BlockEntity>,
    losses: &mut Losses,
) -> Option<Compound> {
    let name = state.short_name();
    let mut carried = entity.cloned().unwrap_or_else(|| BlockEntity::new("", Compound::new()));
    Carrier { from: Version::DEFAULT.data_version(), to: HALFWAY, losses }.block_entity(&mut carried);
    let mut data = carried.data;
    let number = |key: &str| state.property(key).and_then(|value| value.parse::<i8>().ok()).unwrap_or(0);
    let dye = DYES.iter().position(|dye| name.starts_with(&format!("{dye}_"))).unwrap_or(0) as i8;
    let id = match block_entity_of(state).map(short) {
        Some(kind) => bedrock_id(kind).map_or_else(|| camel_case(kind), str::to_owned),
        None if name == "note_block" => "Music".to_owned(),
        None if name.starts_with("potted_") => "FlowerPot".to_owned(),
        None => entity?.id.clone(),
    };
    match id.as_str() {
        "Bed" => data.put("color", dye),
        "Music" => data.put("note", number("note")),
        "Skull" => data.put("Rotation", f32::from(number("rotation")) * 22.5),
        "Banner" => {
            data.put("Base", 15 - i32::from(dye));
            flip_banner_colours(&mut data);
        }
        "FlowerPot" => {
            let plant =
                Blocks::DEFAULT.get(name.trim_start_matches("potted_").replace("azalea_bush", "azalea").as_str());
            let plant = from_java(&plant?.default_state());
            data.put(
                "PlantBlock",
                compound! { "name" => plant.name(), "states" => Compound::new(), "version" => BLOCK_VERSION },
            );
        }
        "Sign" | "HangingSign" => {
            for (java, bedrock) in SIDES {
                let side = if let Some(Tag::Compound(side)) = data.remove(java) { side } else { Compound::new() };
                let lines: Vec<String> = side.items("messages").iter().map(|line| text::plain(line, HALFWAY)).collect();
                losses.dropped("dye on signs", side.text("color").is_some_and(|dye| dye != "black").into());
                let glowing = side.int("has_glowing_text") == Some(1);
                let text = lines.join("\n");
                data.put(
                    bedrock,
                    compound! { "Text" => text.trim_end(), "SignTextColor" => SIGN_BLACK, "IgnoreLighting" => glowing },
                );
            }
            data.rename("is_waxed", "IsWaxed");
        }
        "Lectern" => {
            data.rename("Book", "book");
            data.put("hasBook", data.contains_key("book"));
        }
        _ => {}
    }
    for stack in data.children_mut("Items") {
        stack_from_java(stack, losses);
    }
    data.child_mut("book").into_iter().for_each(|book| stack_from_java(book, losses));
    data.entry("CustomName".to_owned()).and_modify(|name| *name = text::plain(name, HALFWAY).into());
    data.put("id", id);
    Some(data)
}

/// The Java state and block entity for a block that has Bedrock's `data`.
pub(crate) fn block_entity_to_java(
    state: &BlockState,
    mut data: Compound,
    losses: &mut Losses,
) -> (BlockState, Option<BlockEntity>) {
    let id = data.text("id").unwrap_or_default().to_owned();
    data.retain(|key, _| !matches!(key.as_str(), "id" | "x" | "y" | "z" | "isMovable"));
    let mut take = |key: &str| data.remove(key).and_then(|tag| tag.as_f64());
    let dyed = |dye: usize, end: &str| state.renamed(&format!("{}_{end}", DYES[dye % 16]));
    let changed = match id.as_str() {
        "Bed" => take("color").map(|dye| dyed(dye as usize, "bed")),
        "Music" => take("note").map(|note| state.with("note", &note.to_string())),
        "Skull" => {
            take("Rotation").map(|turn| state.with("rotation", &((turn / 22.5).round() as i32 & 15).to_string()))
        }
        "Banner" => {
            let end = if state.short_name().contains("wall") { "wall_banner" } else { "banner" };
            let dyed = take("Base").map(|dye| dyed(15 - dye as usize % 16, end));
            flip_banner_colours(&mut data);
            dyed
        }
        "FlowerPot" => data.child("PlantBlock").and_then(|plant| {
            let kinds = plant
                .child("states")
                .into_iter()
                .flatten()
                .filter_map(|(key, kind)| Some((key.as_str(), kind.as_str()?)));
            let plant = to_java(&BlockState::from_parts(plant.text("name")?, kinds));
            Some(BlockState::named(&format!("potted_{}", plant.short_name().replace("azalea", "azalea_bush"))))
        }),
        "Sign" | "HangingSign" => {
            // Before 1.19.80 a sign had one side, and its tags were not nested.
            let only = data.remove("Text").map(|text| Tag::from(compound! { "Text" => text }));
            for ((java, bedrock), old) in SIDES.into_iter().zip([only, None]) {
                let side =
                    if let Some(Tag::Compound(side)) = data.remove(bedrock).or(old) { side } else { Compound::new() };
                let lines = side.text("Text").unwrap_or_default().splitn(4, '\n').chain([""; 4]).take(4);
                let messages = Tag::from_iter(lines.map(|line| text::literal(line, HALFWAY)));
                let glowing = side.int("IgnoreLighting") == Some(1);
                data.put(java, compound! { "messages" => messages, "color" => "black", "has_glowing_text" => glowing });
            }
            data.rename("IsWaxed", "is_waxed");
            None
        }
        "Lectern" => {
            data.rename("book", "Book");
            data.remove("hasBook");
            Some(state.with("has_book", &data.contains_key("Book").to_string()))
        }
        _ => None,
    };
    let valid = |changed: BlockState| Some(Blocks::DEFAULT.get(changed.short_name())?.nearest(&changed));
    let state = changed.and_then(valid).unwrap_or_else(|| state.clone());
    let id = match block_entity_of(&state) {
        Some(kind) => kind.to_owned(),
        None if Blocks::DEFAULT.get(state.short_name()).is_some() => return (state, None),
        None => id,
    };
    data.children_mut("Items").for_each(stack_to_java);
    data.child_mut("Book").into_iter().for_each(stack_to_java);
    name_to_java(&mut data);
    let mut entity = BlockEntity::new(id, data);
    Carrier { from: HALFWAY, to: Version::DEFAULT.data_version(), losses }.block_entity(&mut entity);
    (state, Some(entity))
}

fn name_to_java(data: &mut Compound) {
    if let Some(Tag::String(name)) = data.remove("CustomName").filter(|name| name.as_str() != Some("")) {
        data.put("CustomName", text::literal(&name, HALFWAY));
    }
}

fn stack_from_java(stack: &mut Compound, losses: &mut Losses) {
    stack.rename("id", "Name");
    stack.put("Damage", 0i16);
    let Some(tag) = stack.child_mut("tag") else { return };
    if tag.contains_key("pages") {
        let pages =
            tag.items("pages").iter().map(|page| compound! { "text" => text::plain(page, HALFWAY), "photoname" => "" });
        tag.put("pages", Tag::from_iter(pages));
    }
    if let Some(name) = tag.child_mut("display").and_then(|display| display.get_mut("Name")) {
        *name = text::plain(name, HALFWAY).into();
    }
    losses.dropped("enchantments", tag.remove("Enchantments").is_some().into());
}

fn stack_to_java(stack: &mut Compound) {
    stack.rename("Name", "id");
    stack.retain(|key, _| matches!(key.as_str(), "id" | "Count" | "Slot" | "tag"));
    let signed = stack.text("id").map(short) == Some("written_book");
    let Some(tag) = stack.child_mut("tag") else { return };
    if tag.contains_key("pages") {
        let texts = tag.children("pages").map(|page| page.text("text").unwrap_or_default());
        tag.put(
            "pages",
            Tag::from_iter(texts.map(|page| if signed { text::literal(page, since::FLATTENING) } else { page.into() })),
        );
    }
    if let Some(name) = tag.child_mut("display").and_then(|display| display.get_mut("Name")) {
        *name = text::literal(name.as_str().unwrap_or_default(), HALFWAY);
    }
}

/// The two editions share only an entity's kind, place, direction and name.
fn shared_tags(data: &Compound, id: &str, losses: &mut Losses) -> Compound {
    let shared = |key: &str| matches!(key, "Rotation" | "CustomName");
    let more = data
        .keys()
        .any(|key| !shared(key) && !matches!(key.as_str(), "Pos" | "identifier" | "definitions" | "Persistent"));
    losses.dropped(format!("data of entity {}", short(id)), more.into());
    data.iter().filter(|(key, _)| shared(key)).map(|(key, tag)| (key.clone(), tag.clone())).collect()
}

/// An entity's tags, without its position. Frames and paintings are blocks or absent in Bedrock.
pub(crate) fn entity_from_java(entity: &Entity, losses: &mut Losses) -> Option<Compound> {
    let name = short(&entity.id);
    if name.ends_with("item_frame") || name.ends_with("_display") || name == "painting" {
        losses.dropped(format!("entity {name}"), 1);
        return None;
    }
    let mut data = shared_tags(&entity.data, name, losses);
    data.entry("CustomName".to_owned())
        .and_modify(|name| *name = text::plain(name, Version::DEFAULT.data_version()).into());
    let id = full(bedrock_id(name).unwrap_or(name));
    data.append(
        &mut compound! { "definitions" => vec![format!("+{id}").into()], "identifier" => id, "Persistent" => true },
    );
    Some(data)
}

pub(crate) fn entity_to_java(data: &Compound, position: [f64; 3], losses: &mut Losses) -> Option<Entity> {
    let name = short(data.text("identifier")?);
    let renamed = pairs(include_str!("../data/bedrock-ids.tsv")).find(|(_, bedrock)| *bedrock == name);
    let name = renamed.map_or(name, |(java, _)| java);
    if !is_entity(name) && !name.contains(':') {
        losses.dropped(format!("entity {name}"), 1);
        return None;
    }
    let mut entity = Entity::new(full(name), position, shared_tags(data, name, losses));
    name_to_java(&mut entity.data);
    let mut carrier = Carrier { from: HALFWAY, to: Version::DEFAULT.data_version(), losses };
    carrier.entity(&mut entity.id, &mut entity.data).then_some(entity)
}
