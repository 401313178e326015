//! The data of block entities and entities, carried between versions.

use super::names::Registry;
use super::{DYES, Losses, full, legacy, pairs, short, since, text};
use crate::voxel::{BlockEntity, Compound, Fields, Tag, compound};

const ITEM_KEYS: [&str; 12] = [
    "Item",
    "item",
    "Book",
    "RecordItem",
    "buy",
    "buyB",
    "sell",
    "SaddleItem",
    "ArmorItem",
    "DecorItem",
    "body_armor_item",
    "FireworksItem",
];
const ITEM_LIST_KEYS: [&str; 2] = ["Items", "Inventory"];
/// The lists that held what an entity wears before 1.21.5, with the name that each slot has since.
const EQUIPMENT: [(&str, &[&str]); 2] =
    [("HandItems", &["mainhand", "offhand"]), ("ArmorItems", &["feet", "legs", "chest", "head"])];
const SIGN_LINES: [&str; 4] = ["Text1", "Text2", "Text3", "Text4"];

/// Translates stored data from one data version to another, and notes what it cannot keep.
pub(crate) struct Carrier<'a> {
    pub(crate) from: i32,
    pub(crate) to: i32,
    pub(crate) losses: &'a mut Losses,
}

impl Carrier<'_> {
    /// `Some(true)` when going up past a change, `Some(false)` when going down past it.
    pub(super) fn crosses(&self, change: i32) -> Option<bool> {
        ((self.from >= change) != (self.to >= change)).then_some(self.to >= change)
    }

    /// Renames a key that changed in a version, in whichever direction is needed.
    pub(super) fn rekey(&self, data: &mut Compound, change: i32, old: &str, new: &str) {
        match self.crosses(change) {
            Some(true) => data.rename(old, new),
            Some(false) => data.rename(new, old),
            None => {}
        }
    }

    pub(super) fn text(&self, tag: Option<&mut Tag>) {
        if let Some(tag) = tag {
            text::carry(tag, self.from, self.to);
        }
    }

    pub(super) fn texts(&self, list: Option<&mut Tag>) {
        if let Some(Tag::List(items)) = list {
            items.iter_mut().for_each(|item| self.text(Some(item)));
        }
    }

    pub(crate) fn block_entity(&mut self, entity: &mut BlockEntity) {
        let data = &mut entity.data;
        match short(&entity.id) {
            "sign" | "hanging_sign" => self.sign(data),
            "banner" => self.banner(data),
            "skull" => self.skull(data),
            "beehive" => self.rekey(data, since::COMPONENTS, "Bees", "bees"),
            _ => {}
        }
        if self.crosses(since::COMPONENTS) == Some(false)
            && data.remove("components").is_some_and(|tag| tag != Tag::Compound(Compound::new()))
        {
            self.losses.dropped(format!("components of {}", short(&entity.id)), 1);
        }
        self.belongings(data);
    }

    /// Returns whether the target has such an entity.
    pub(crate) fn entity(&mut self, id: &mut String, data: &mut Compound) -> bool {
        self.boat(id, data);
        let carried = match short(id) {
            "boat" | "chest_boat" if self.to >= since::PAINTING_VARIANTS => Some(full(id)),
            _ => Registry::Entity.carry(id, self.from, self.to),
        };
        let Some(carried) = carried else {
            self.losses.dropped(format!("entity {}", short(id)), 1);
            return false;
        };
        *id = carried;
        match short(id) {
            "painting" => {
                self.rekey(data, since::PAINTING_VARIANTS, "Motive", "variant");
                self.rekey(data, since::PAINTING_VARIANTS, "Facing", "facing");
            }
            "text_display" => self.text(data.get_mut("text")),
            _ => {}
        }
        self.anchor(data);
        self.equipment(data);
        self.belongings(data);
        if let Some(Tag::List(offers)) = data.child_mut("Offers").and_then(|offers| offers.get_mut("Recipes")) {
            offers.retain_mut(|offer| {
                let Tag::Compound(offer) = offer else { return false };
                self.belongings(offer);
                offer.contains_key("buy") && offer.contains_key("sell")
            });
        }
        if let Some(Tag::List(riders)) = data.get_mut("Passengers") {
            riders.retain_mut(|rider| {
                let Tag::Compound(rider) = rider else { return false };
                let Some(Tag::String(mut id)) = rider.remove("id") else { return false };
                let kept = self.entity(&mut id, rider);
                rider.put("id", id);
                kept
            });
        }
        true
    }

    /// The name and the item stacks that anything may have.
    pub(super) fn belongings(&mut self, data: &mut Compound) {
        if data.text("CustomName") == Some("") {
            data.remove("CustomName");
        }
        match (self.to < since::FLATTENING, data.get_mut("CustomName")) {
            (true, Some(name)) => *name = text::plain(name, self.from).into(),
            (_, name) => self.text(name),
        }
        for key in ITEM_KEYS {
            if data.child_mut(key).is_some_and(|stack| !self.stack(stack)) {
                data.remove(key);
            }
        }
        for key in ITEM_LIST_KEYS {
            if let Some(Tag::List(stacks)) = data.get_mut(key) {
                stacks.retain_mut(|stack| if let Tag::Compound(stack) = stack { self.stack(stack) } else { true });
            }
        }
    }

    /// Returns whether anything is left of the stack.
    pub(super) fn stack(&mut self, stack: &mut Compound) -> bool {
        if self.from < since::FLATTENING && !legacy::flatten_stack(stack, self.losses) {
            return false;
        }
        let Some(id) = stack.text("id").filter(|id| short(id) != "air").map(str::to_owned) else { return false };
        let Some(carried) = Registry::Item.carry(&id, self.from.max(since::FLATTENING), self.to) else {
            self.losses.dropped(format!("item {}", short(&id)), 1);
            return false;
        };
        self.stack_data(short(&carried), stack);
        stack.put("id", carried);
        self.to >= since::FLATTENING || legacy::number_stack(stack, self.losses)
    }

    fn sign(&mut self, data: &mut Compound) {
        let blank = text::literal("", self.from);
        if self.crosses(since::TWO_SIDED_SIGNS) == Some(true) && !data.contains_key("front_text") {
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
            data.append(&mut compound! { "front_text" => front, "back_text" => back, "is_waxed" => false });
        }
        SIGN_LINES.into_iter().for_each(|key| self.text(data.get_mut(key)));
        for side in ["front_text", "back_text"] {
            if let Some(side) = data.child_mut(side) {
                self.texts(side.get_mut("messages"));
                self.texts(side.get_mut("filtered_messages"));
            }
        }
        if self.crosses(since::TWO_SIDED_SIGNS) == Some(false) {
            if let Some(Tag::Compound(mut front)) = data.remove("front_text") {
                SIGN_LINES.into_iter().zip(front.items("messages")).for_each(|(key, line)| data.put(key, line.clone()));
                for (new, old) in [("color", "Color"), ("has_glowing_text", "GlowingText")] {
                    data.extend(front.remove(new).map(|tag| (old.to_owned(), tag)));
                }
            }
            let back = data.remove("back_text");
            let mut lines = back.iter().filter_map(Tag::as_compound).flat_map(|back| back.items("messages"));
            let written = lines.any(|line| !text::plain(line, self.to).is_empty());
            self.losses.dropped("text on the back of a sign", written.into());
            data.remove("is_waxed");
        }
    }

    fn banner(&mut self, data: &mut Compound) {
        let codes = || pairs(include_str!("data/banner-patterns.tsv"));
        let Some(up) = self.crosses(since::COMPONENTS) else { return };
        let (old_key, new_key) = if up { ("Patterns", "patterns") } else { ("patterns", "Patterns") };
        let Some(Tag::List(layers)) = data.remove(old_key) else { return };
        let convert = |layer: &Compound| {
            Some(if up {
                let (_, name) = codes().find(|(code, _)| Some(*code) == layer.text("Pattern"))?;
                compound! { "pattern" => full(name), "color" => DYES[layer.int("Color")? as usize % 16] }
            } else {
                let (code, _) = codes().find(|(_, name)| Some(*name) == layer.text("pattern").map(short))?;
                let dye = DYES.iter().position(|dye| Some(*dye) == layer.text("color"))?;
                compound! { "Pattern" => code, "Color" => dye as i32 }
            })
        };
        let kept: Vec<Tag> = layers.iter().filter_map(|layer| Some(convert(layer.as_compound()?)?.into())).collect();
        self.losses.dropped("banner patterns", (layers.len() - kept.len()) as u64);
        data.put(new_key, kept);
    }

    /// A player's head: whose it is, and its skin.
    pub(super) fn skull(&mut self, data: &mut Compound) {
        self.rekey(data, since::PADDED_WORDS, "Owner", "SkullOwner");
        let Some(up) = self.crosses(since::COMPONENTS) else { return };
        self.rekey(data, since::COMPONENTS, "SkullOwner", "profile");
        let Some(owner) = data.child_mut(if up { "profile" } else { "SkullOwner" }) else { return };
        self.rekey(owner, since::COMPONENTS, "Name", "name");
        self.rekey(owner, since::COMPONENTS, "Id", "id");
        let mut skins: Vec<Compound> = match owner.remove(if up { "Properties" } else { "properties" }) {
            Some(Tag::Compound(properties)) => properties.children("textures").cloned().collect(),
            Some(Tag::List(properties)) => properties.iter().filter_map(Tag::as_compound).cloned().collect(),
            _ => return,
        };
        for skin in &mut skins {
            self.rekey(skin, since::COMPONENTS, "Value", "value");
            self.rekey(skin, since::COMPONENTS, "Signature", "signature");
            skin.remove("name");
            skin.extend(up.then(|| ("name".to_owned(), "textures".into())));
        }
        if up {
            // Ids before 1.16 were text, which a profile may not hold.
            owner.retain(|key, tag| key != "id" || matches!(tag, Tag::IntArray(_)));
            owner.put("properties", Tag::from_iter(skins));
        } else {
            owner.put("Properties", compound! { "textures" => Tag::from_iter(skins) });
        }
    }

    fn boat(&self, id: &mut String, data: &mut Compound) {
        let name = short(id).replace("raft", "boat");
        let Some(kind) = ["chest_boat", "boat"].into_iter().find(|kind| name.ends_with(kind) && !name.contains(':'))
        else {
            return;
        };
        match self.crosses(since::BOAT_TYPES) {
            Some(true) => {
                let wood = data.remove("Type");
                *id = match wood.as_ref().and_then(Tag::as_str).unwrap_or("oak") {
                    "bamboo" => format!("bamboo_{}", kind.replace("boat", "raft")),
                    wood => format!("{wood}_{kind}"),
                };
            }
            Some(false) => {
                data.put("Type", name.trim_end_matches(kind).trim_end_matches('_'));
                *id = kind.to_owned();
            }
            None => {}
        }
    }

    /// The block that a frame or painting hangs in.
    fn anchor(&self, data: &mut Compound) {
        const KEYS: [&str; 3] = ["TileX", "TileY", "TileZ"];
        match self.crosses(since::NBT_TEXT) {
            Some(true) if data.contains_key("TileX") => {
                let block = KEYS.map(|key| data.remove(key).and_then(|tag| tag.as_i64()).unwrap_or(0) as i32);
                data.put("block_pos", Tag::IntArray(block.to_vec()));
            }
            Some(false) => {
                if let Some(Tag::IntArray(block)) = data.remove("block_pos") {
                    KEYS.into_iter().zip(block).for_each(|(key, value)| data.put(key, value));
                }
            }
            _ => {}
        }
    }

    fn equipment(&mut self, data: &mut Compound) {
        let mut worn = if let Some(Tag::Compound(worn)) = data.remove("equipment") { worn } else { Compound::new() };
        for (key, slots) in EQUIPMENT {
            if let Some(Tag::List(stacks)) = data.remove(key) {
                worn.extend(slots.iter().map(|slot| slot.to_string()).zip(stacks));
            }
        }
        worn.retain(|_, stack| if let Tag::Compound(stack) = stack { self.stack(stack) } else { false });
        if worn.is_empty() {
            return;
        }
        if self.to >= since::NBT_TEXT {
            return data.put("equipment", worn);
        }
        for (key, slots) in EQUIPMENT {
            data.put(
                key,
                Tag::from_iter(slots.iter().map(|slot| worn.remove(*slot).unwrap_or(Compound::new().into()))),
            );
        }
        self.losses.dropped("saddles and body armour", worn.len() as u64);
    }
}
