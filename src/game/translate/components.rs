//! What an item stack carries: a `tag` before 1.20.5, `components` since.

use super::{Carrier, full, short, since};
use crate::voxel::{Compound, Fields, Tag, compound};

/// Tags that became a component with the same value.
const SAME: [(&str, &str); 4] =
    [("Damage", "damage"), ("RepairCost", "repair_cost"), ("map", "map_id"), ("Trim", "trim")];
const DISPLAY: [(&str, &str); 2] = [("Name", "custom_name"), ("Lore", "lore")];
const ENCHANTMENTS: [(&str, &str); 2] =
    [("Enchantments", "enchantments"), ("StoredEnchantments", "stored_enchantments")];

const BLOCK_LISTS: [(&str, &str); 2] = [("CanPlaceOn", "can_place_on"), ("CanDestroy", "can_break")];

impl Carrier<'_> {
    /// Works on components whatever the two versions, since they can say all that a tag can.
    pub(super) fn stack_data(&mut self, item: &str, stack: &mut Compound) {
        if self.from.max(self.to) < since::COMPONENTS {
            if let Some(contents) = stack.child_mut("tag").and_then(|tag| tag.child_mut("BlockEntityTag")) {
                self.belongings(contents);
            }
            return;
        }
        let count = [stack.remove("Count"), stack.remove("count")].into_iter().flatten().find_map(|tag| tag.as_i64());
        let mut components: Compound = match (stack.remove("tag"), stack.remove("components")) {
            (_, Some(Tag::Compound(given))) => {
                given.into_iter().map(|(key, tag)| (short(&key).to_owned(), tag)).collect()
            }
            (Some(Tag::Compound(tag)), _) => self.components_of(item, tag),
            _ => Compound::new(),
        };
        self.components(&mut components);
        let (key, data) = if self.to >= since::COMPONENTS {
            stack.put("count", count.unwrap_or(1) as i32);
            let named =
                |key: String| key.strip_prefix('!').map_or_else(|| full(&key), |name| format!("!{}", full(name)));
            ("components", components.into_iter().map(|(key, tag)| (named(key), tag)).collect())
        } else {
            stack.put("Count", count.unwrap_or(1).clamp(0, 127) as i8);
            ("tag", self.tag_of(components))
        };
        if !data.is_empty() {
            stack.put(key, data);
        }
    }

    /// The changes within components themselves.
    fn components(&mut self, components: &mut Compound) {
        self.text(components.get_mut("custom_name"));
        self.text(components.get_mut("item_name"));
        self.texts(components.get_mut("lore"));
        if let Some(Tag::List(pages)) =
            components.child_mut("written_book_content").and_then(|book| book.get_mut("pages"))
        {
            for page in pages {
                let mut raw = page.get("raw").unwrap_or(page).clone();
                self.text(Some(&mut raw));
                *page = compound! { "raw" => raw }.into();
            }
        }
        for (_, key) in ENCHANTMENTS {
            if let Some(given) = components.get_mut(key) {
                let levels = given.get("levels").unwrap_or(given).clone();
                *given = if self.to >= since::NBT_TEXT { levels } else { compound! { "levels" => levels }.into() };
            }
        }
        if let Some(colour) = components.get_mut("dyed_color") {
            let rgb = colour.get("rgb").unwrap_or(colour).clone();
            *colour = if self.to >= since::NBT_TEXT { rgb } else { compound! { "rgb" => rgb }.into() };
        }
        if let Some(Tag::List(slots)) = components.get_mut("container") {
            slots.retain_mut(|slot| match slot {
                Tag::Compound(slot) => slot.child_mut("item").is_some_and(|stack| self.stack(stack)),
                _ => false,
            });
        }
        for key in ["bundle_contents", "charged_projectiles"] {
            if let Some(Tag::List(stacks)) = components.get_mut(key) {
                stacks.retain_mut(|stack| if let Tag::Compound(stack) = stack { self.stack(stack) } else { false });
            }
        }
    }

    fn components_of(&mut self, item: &str, mut tag: Compound) -> Compound {
        let mut components = Compound::new();
        self.skull(&mut tag);
        tag.retain(|key, value| !(matches!(key.as_str(), "Damage" | "RepairCost") && value.as_i64() == Some(0)));
        for (old, new) in SAME.into_iter().chain([("profile", "profile")]) {
            components.extend(tag.remove(old).map(|value| (new.to_owned(), value)));
        }
        if let Some(Tag::Compound(mut display)) = tag.remove("display") {
            for (old, new) in DISPLAY.into_iter().chain([("color", "dyed_color")]) {
                components.extend(display.remove(old).map(|value| (new.to_owned(), value)));
            }
        }
        for (old, new) in ENCHANTMENTS {
            let level = |entry: &Compound| {
                let name =
                    if entry.text("id").map(short) == Some("sweeping") { "sweeping_edge" } else { entry.text("id")? };
                Some((full(name), entry.int("lvl")?.into()))
            };
            let levels: Compound = tag.children(old).filter_map(level).collect();
            components.extend(tag.remove(old).map(|_| (new.to_owned(), levels.into())));
        }
        if tag.remove("Unbreakable").is_some_and(|flag| flag.as_i64() != Some(0)) {
            components.put("unbreakable", Compound::new());
        }
        for (old, new) in BLOCK_LISTS {
            components.extend(tag.remove(old).map(|blocks| (new.to_owned(), compound! { "blocks" => blocks }.into())));
        }
        if let Some(potion) = tag.remove("Potion") {
            components.put("potion_contents", compound! { "potion" => potion });
        }
        if let Some(Tag::List(pages)) = tag.remove("pages") {
            let mut book =
                compound! { "pages" => Tag::from_iter(pages.into_iter().map(|page| compound! { "raw" => page })) };
            if item == "written_book" {
                book.put("title", compound! { "raw" => tag.remove("title").unwrap_or("".into()) });
                book.put("author", tag.remove("author").unwrap_or("".into()));
                book.extend(["generation", "resolved"].into_iter().filter_map(|key| tag.remove_entry(key)));
            }
            components.put(&format!("{}_content", if item == "written_book" { item } else { "writable_book" }), book);
        }
        if let Some(block) = tag.child_mut("BlockEntityTag").filter(|block| block.contains_key("Items")) {
            let slots = block.children("Items").cloned().map(|mut stack| {
                let slot = stack.remove("Slot").and_then(|slot| slot.as_i64()).unwrap_or(0);
                compound! { "slot" => slot as i32, "item" => stack }
            });
            components.put("container", Tag::from_iter(slots));
            tag.remove("BlockEntityTag");
        }
        if !tag.is_empty() {
            // The game keeps what it does not know in the same place, but knows more than we do.
            for key in [
                "AttributeModifiers",
                "BlockEntityTag",
                "EntityTag",
                "Fireworks",
                "CustomModelData",
                "CustomPotionEffects",
            ] {
                self.losses.dropped(format!("the effect of item tag {key}"), tag.contains_key(key).into());
            }
            components.put("custom_data", tag);
        }
        components
    }

    fn tag_of(&mut self, mut components: Compound) -> Compound {
        let mut tag =
            if let Some(Tag::Compound(own)) = components.remove("custom_data") { own } else { Compound::new() };
        for (old, new) in SAME.into_iter().chain([("profile", "profile")]) {
            tag.extend(components.remove(new).map(|value| (old.to_owned(), value)));
        }
        self.skull(&mut tag);
        let mut display: Compound =
            DISPLAY.into_iter().filter_map(|(old, new)| Some((old.to_owned(), components.remove(new)?))).collect();
        display.extend(
            components.remove("dyed_color").and_then(|dye| Some(("color".to_owned(), dye.get("rgb")?.clone()))),
        );
        if !display.is_empty() {
            tag.put("display", display);
        }
        for (old, new) in ENCHANTMENTS {
            let Some(Tag::Compound(given)) = components.remove(new) else { continue };
            let levels = given.child("levels").into_iter().flatten().map(|(name, level)| {
                compound! { "id" => name.replace("sweeping_edge", "sweeping"), "lvl" => level.as_i64().unwrap_or(1) as i16 }
            });
            tag.put(old, Tag::from_iter(levels));
        }
        tag.extend(components.remove("unbreakable").map(|_| ("Unbreakable".to_owned(), true.into())));
        for (old, new) in BLOCK_LISTS {
            // A predicate that says more than which blocks stays, and is reported below.
            if let Some(blocks) =
                components.child(new).filter(|given| given.len() == 1).and_then(|given| given.get("blocks"))
            {
                tag.put(old, blocks.as_list().unwrap_or(std::slice::from_ref(blocks)).to_vec());
                components.remove(new);
            }
        }
        if let Some(contents) = components.remove("potion_contents") {
            let potion = contents.get("potion").unwrap_or(&contents).as_str();
            tag.extend(potion.map(|potion| ("Potion".to_owned(), potion.into())));
        }
        for key in ["written_book_content", "writable_book_content"] {
            let Some(Tag::Compound(mut book)) = components.remove(key) else { continue };
            let raw = |text: &Tag| text.get("raw").unwrap_or(text).clone();
            book.put("pages", Tag::from_iter(book.items("pages").iter().map(raw)));
            book.entry("title".to_owned()).and_modify(|title| *title = raw(title));
            tag.append(&mut book);
        }
        if components.contains_key("container") {
            let stacks = components.children("container").filter_map(|slot| {
                let mut stack = slot.child("item")?.clone();
                stack.put("Slot", slot.int("slot")? as i8);
                Some(stack)
            });
            tag.put("BlockEntityTag", compound! { "Items" => Tag::from_iter(stacks) });
            components.remove("container");
        }
        components.keys().for_each(|key| self.losses.dropped(format!("item component {key}"), 1));
        tag
    }
}
