//! Block entities, entities, item stacks and the other parts that have a history, carried between versions.

use super::changes::{self, Change};
use super::conform::{Fate, Place};
use super::names::Registry;
use super::schema::{self, Part};
use super::{Carrier, block_entity_of, carry_counted, commands, full, legacy, short, since, state_tags, text};
use crate::game::Version;
use crate::voxel::{BlockEntity, BlockState, Compound, Entity, Fields, Tag, compound};

/// The largest count that a stack may have since 1.20.5.
const MOST_IN_A_STACK: i32 = 99;

impl Carrier<'_> {
    pub(crate) fn block_entity(&mut self, entity: &mut BlockEntity) {
        if self.from != self.to {
            self.block_data(&mut entity.id, &mut entity.data);
        }
    }

    /// Takes out those that the target lacks.
    pub(crate) fn entities(&mut self, entities: &mut Vec<Entity>) {
        if self.from != self.to {
            entities.retain_mut(|entity| self.entity(&mut entity.id, &mut entity.data));
            for entity in entities {
                entity.settle();
            }
        }
    }

    fn replay(&mut self, changes: &[Change], id: &mut String, data: &mut Compound) {
        changes::replay(changes, self.from, self.to, id, data, self.losses);
    }

    /// Holds a compound against the schema's definitions of these names.
    fn fit_named(&mut self, data: &mut Compound, names: &[&str], owner: &str, is_modded: bool) -> Fate {
        let shapes: Vec<_> = names.iter().filter_map(|name| schema::named(name)).collect();
        self.fit_fields(data, &shapes, Place { owner, key: "", is_modded })
    }

    fn block_data(&mut self, id: &mut String, data: &mut Compound) {
        self.replay(changes::BLOCK_ENTITIES, id, data);
        let name = short(id);
        if name.contains(':') || name.is_empty() {
            self.fit_named(data, &["ModdedBlock"], if name.is_empty() { "a block in an item" } else { name }, true);
        } else {
            self.fit_named(data, &["AnyBlock", &format!("block_entity/{name}")], name, false);
        }
    }

    /// Returns whether the target has such an entity.
    fn entity(&mut self, id: &mut String, data: &mut Compound) -> bool {
        if self.from < since::FIRST_FLAT_SNAPSHOT {
            legacy::entities::modernise(id, data);
        }
        let given = short(id).to_owned();
        self.replay(changes::ENTITIES, id, data);
        let carried = if id.is_empty() { None } else { Registry::ENTITY.carry(id, self.from, self.to) };
        let Some(carried) = carried else {
            self.losses.dropped(format!("entity {given}"), 1);
            return false;
        };

        let name = short(&carried);
        if Registry::ENTITY.is_unheard_of(name) {
            self.losses.unchecked(format!("unknown entity {name}"), 1);
        }
        let definition = format!("entity/{name}");
        match schema::named(&definition) {
            Some(_) => self.fit_named(data, &[&definition], name, false),
            None => self.fit_named(data, &["ModdedEntity"], name, true),
        };
        *id = if self.to < since::FLATTENING { legacy::entities::name_in_1_12(&carried) } else { carried };
        true
    }

    pub(super) fn part(&mut self, part: Part, tag: &mut Tag, place: Place) -> Fate {
        match (part, &mut *tag) {
            (Part::Text, Tag::String(name)) if name.is_empty() && place.key == "CustomName" => return Fate::Void,
            (Part::Text, _) => text::carry(tag, self.from, self.to, self.losses),
            (Part::Command, Tag::String(command)) => commands::check_command(command, self.from, self.to, self.losses),
            (Part::State, _) => return self.state(tag, place),
            (Part::Stack, Tag::String(id)) => {
                *tag = compound! { "id" => id.as_str() }.into();
                return self.part(part, tag, place);
            }
            (Part::Stack, Tag::Compound(stack)) => return self.stack(stack, place),
            (Part::Components, Tag::Compound(components)) => {
                self.replay_components(components);
                // `!name` takes away a component that the item has by default, in any release.
                let (removed, present): (Compound, Compound) =
                    std::mem::take(components).into_iter().partition(|(key, _)| key.starts_with('!'));
                *components = present;
                self.fit_named(components, &["Components"], place.owner, false);
                components.extend(removed);
            }
            (Part::Effect, Tag::Compound(effect)) => {
                self.replay(changes::EFFECTS, &mut String::new(), effect);
                self.fit_named(effect, &["EffectInstance"], place.owner, place.is_modded);
                if !effect.contains_key("id") && !effect.contains_key("Id") {
                    return Fate::Lost;
                }
            }
            (Part::BlockEntity, Tag::Compound(data)) => {
                let mut id = data.take_text("id").unwrap_or_default();
                self.block_data(&mut id, data);
                if !id.is_empty() {
                    data.put("id", id);
                }
            }
            (Part::Entity, Tag::Compound(data)) => return self.nested_entity(data, place),
            _ => return self.misfit(tag, place),
        }
        Fate::Kept
    }

    fn nested_entity(&mut self, data: &mut Compound, place: Place) -> Fate {
        let Some(mut id) = data.take_text("id").filter(|id| !id.is_empty()) else {
            // An empty spawner has an entity with no id.
            self.fit_named(data, &["ModdedEntity"], place.owner, true);
            return Fate::Kept;
        };
        if !self.entity(&mut id, data) {
            return Fate::Lost;
        }
        data.put("id", id);
        Fate::Kept
    }

    fn state(&mut self, tag: &mut Tag, place: Place) -> Fate {
        if self.to < since::FLATTENING {
            return self.misfit(tag, place);
        }
        let Ok(state) = state_tags::read(tag, self.from) else { return self.misfit(tag, place) };
        let carried = carry_counted(&state, 1, self.from, Version::of(self.to), self.losses);
        *tag = state_tags::write(&carried, self.to).into();
        Fate::Kept
    }

    /// The changes within components, which are written for names without `minecraft:`.
    fn replay_components(&mut self, components: &mut Compound) {
        let mut named =
            std::mem::take(components).into_iter().map(|(key, tag)| (short(&key).to_owned(), tag)).collect();
        self.replay(changes::COMPONENTS, &mut String::new(), &mut named);
        for (key, tag) in named {
            let key = match key.strip_prefix('!') {
                Some(name) => format!("!{}", full(name)),
                None => full(&key),
            };
            components.insert(key, tag);
        }
    }

    fn stack(&mut self, stack: &mut Compound, place: Place) -> Fate {
        if !stack.contains_key("id") {
            return if stack.keys().all(|key| key == "Slot") {
                Fate::Void
            } else {
                self.misfit(&stack.clone().into(), place)
            };
        }
        let count = stack.int("count").or(stack.int("Count")).unwrap_or(1);
        if count <= 0 || stack.int("id") == Some(0) || stack.text("id").map(short) == Some("air") {
            return Fate::Void;
        }

        if self.from < since::FIRST_FLAT_SNAPSHOT && !legacy::flatten_stack(stack, self.losses) {
            return Fate::Lost;
        }
        let Some(given) = stack.text("id").map(str::to_owned) else { return self.misfit(&stack.clone().into(), place) };
        let Some(mut id) = Registry::ITEM.carry(&given, self.from, self.to) else {
            self.losses.dropped(format!("item {}", short(&given)), 1);
            return Fate::Lost;
        };

        let owner = format!("item {}", short(&id));
        if Registry::ITEM.is_unheard_of(&id) {
            self.losses.unchecked(format!("unknown {owner}"), 1);
        }
        stack.put("id", id.as_str());

        if self.to < since::COMPONENTS
            && let Some(components) = stack.child_mut("components")
        {
            self.replay_components(components);
        }
        name_contents(short(&id), stack);
        self.replay(changes::STACKS, &mut id, stack);
        name_contents(short(&id), stack);

        if self.to < since::FLATTENING && !legacy::number_stack(stack, self.losses) {
            return Fate::Lost;
        }
        if self.to >= since::COMPONENTS && count > MOST_IN_A_STACK {
            self.losses.replaced(format!("a stack of {count}"), format!("one of {MOST_IN_A_STACK}"), 1);
            stack.put("count", MOST_IN_A_STACK);
        }
        if short(&id) == "written_book"
            && let Some(tag) = stack.child_mut("tag")
            && let Some(Tag::List(pages)) = tag.get_mut("pages")
        {
            for page in pages {
                text::carry(page, self.from, self.to, self.losses);
            }
        }
        self.fit_named(stack, &["Stack"], &owner, false)
    }
}

/// An item's tag need not say what kind of block entity or entity it holds, but the schema is found by that.
fn name_contents(item: &str, stack: &mut Compound) {
    let Some(tag) = stack.child_mut("tag") else { return };
    if let Some(block) = tag.child_mut("BlockEntityTag") {
        block.put_some("id", block_entity_of(&BlockState::named(if item == "shield" { "white_banner" } else { item })));
    }
    if let Some(entity) = tag.child_mut("EntityTag").filter(|entity| !entity.contains_key("id")) {
        let name = item.trim_end_matches("_spawn_egg").trim_end_matches("_bucket");
        if super::is_entity(name) {
            entity.put("id", full(name));
        }
    }
}
