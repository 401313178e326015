//! `item replace`, `give` and `clear`.

use serde_json::json;

use super::actors::{summary, title};
use super::holder::Holder;
use super::reader::Reader;
use super::syntax::bracketed;
use super::syntax::expected;
use super::{Done, Scene};
use crate::base::{Error, Result};
use crate::format::nbt::text;
use crate::game::stack_size;
use crate::game::translate::{full, is_item, short, since};
use crate::server::store::Contents;
use crate::voxel::{Compound, Fields, Tag, compound};

const INVENTORY_SLOTS: i8 = 36;
/// A place where something is worn or held.
struct Equipment {
    name: &'static str,
    /// Its slot in a player's inventory.
    number: i8,
    /// A mob's list before 1.21.5, and the index in that.
    list: &'static str,
    index: usize,
}

const EQUIPMENT: [Equipment; 6] = [
    Equipment { name: "mainhand", number: 0, list: "HandItems", index: 0 },
    Equipment { name: "offhand", number: -106, list: "HandItems", index: 1 },
    Equipment { name: "feet", number: 100, list: "ArmorItems", index: 0 },
    Equipment { name: "legs", number: 101, list: "ArmorItems", index: 1 },
    Equipment { name: "chest", number: 102, list: "ArmorItems", index: 2 },
    Equipment { name: "head", number: 103, list: "ArmorItems", index: 3 },
];

/// Where a holder's tags keep one stack.
enum Slot {
    /// In a list whose entries have a `Slot`.
    Numbered(&'static str, i8),
    /// At a place in a list of fixed length.
    Listed(&'static str, usize),
    Single(&'static str),
    Equipment(String),
}

impl Slot {
    fn of(holder: &Holder, name: &str, contents: &Contents) -> Result<Self> {
        let slot = match holder {
            Holder::Actor(actor) if actor.is_player() => Self::of_player(name, contents.written().data_version),
            Holder::Actor(actor) => Self::of_container(short(&actor.kind), name)
                .or_else(|| Self::of_equipment(name, contents.written().data_version, false)),
            _ => {
                let refusal = || Error::impossible(format!("Target position {holder} is not a container"));
                let tags = holder.tags(contents).map_err(|_| refusal())?;
                let kind = short(tags.text("id").unwrap_or_default());
                Self::of_container(kind, "container.0").ok_or_else(refusal)?;
                Self::of_container(kind, name)
            }
        };
        slot.ok_or_else(|| Error::impossible(format!("The target does not have slot {name}")))
    }

    fn of_container(kind: &str, name: &str) -> Option<Self> {
        let number: i8 = if name == "contents" { 0 } else { name.strip_prefix("container.")?.parse().ok()? };
        let (size, slot) = match kind {
            "item" | "item_frame" | "glow_item_frame" => (1, Self::Single("Item")),
            "decorated_pot" | "item_display" => (1, Self::Single("item")),
            "jukebox" => (1, Self::Single("RecordItem")),
            "furnace" | "blast_furnace" | "smoker" | "shelf" => (3, Self::Numbered("Items", number)),
            "hopper" | "hopper_minecart" | "brewing_stand" => (5, Self::Numbered("Items", number)),
            "chiseled_bookshelf" => (6, Self::Numbered("Items", number)),
            "dispenser" | "dropper" | "crafter" => (9, Self::Numbered("Items", number)),
            "barrel" | "shulker_box" => (27, Self::Numbered("Items", number)),
            _ if kind.contains("chest") && kind != "ender_chest" => (27, Self::Numbered("Items", number)),
            _ => return None,
        };
        if (0..size).contains(&number) { Some(slot) } else { None }
    }

    fn of_player(name: &str, data_version: i32) -> Option<Self> {
        let (family, number) = name.split_once('.').unwrap_or((name, ""));
        let (list, first, size) = match family {
            "container" => ("Inventory", 0, INVENTORY_SLOTS),
            "hotbar" => ("Inventory", 0, 9),
            "inventory" => ("Inventory", 9, 27),
            "enderchest" => ("EnderItems", 0, 27),
            _ => return Self::of_equipment(name, data_version, true),
        };
        number.parse().ok().filter(|number| (0..size).contains(number)).map(|it: i8| Self::Numbered(list, first + it))
    }

    fn of_equipment(name: &str, data_version: i32, is_player: bool) -> Option<Self> {
        let part = match name {
            "weapon" | "weapon.mainhand" => "mainhand",
            "weapon.offhand" => "offhand",
            "saddle" => name,
            _ => name.strip_prefix("armor.").filter(|part| ["feet", "legs", "chest", "head", "body"].contains(part))?,
        };
        if data_version >= since::NBT_TEXT && !(is_player && part == "mainhand") {
            return Some(Self::Equipment(part.into()));
        }
        let Equipment { number, list, index, .. } = EQUIPMENT.into_iter().find(|known| known.name == part)?;
        Some(if is_player { Self::Numbered("Inventory", number) } else { Self::Listed(list, index) })
    }

    /// Puts a stack here, and gives the one that was here.
    fn swap(&self, tags: &mut Compound, stack: Option<Compound>) -> Option<Compound> {
        let swap_entry = |tags: &mut Compound, key: &str, stack: Option<Compound>| match stack {
            Some(stack) => tags.insert(key.into(), stack.into()),
            None => tags.remove(key),
        };
        let old = match self {
            Self::Single(key) => swap_entry(tags, key, stack),
            Self::Equipment(part) => {
                tags.entry("equipment".into()).or_insert_with(|| Compound::new().into());
                swap_entry(tags.child_mut("equipment")?, part, stack)
            }
            Self::Listed(key, index) => {
                let mut items = tags.items(key).to_vec();
                items.resize(if *key == "HandItems" { 2 } else { 4 }, Compound::new().into());
                let old = std::mem::replace(&mut items[*index], stack.unwrap_or_default().into());
                tags.put(key, items);
                Some(old)
            }
            Self::Numbered(key, number) => {
                let number_of = |item: &Compound| item.int("Slot").unwrap_or(0);
                let mut items: Vec<Compound> = tags.children(key).cloned().collect();
                let old = items.extract_if(.., |item| number_of(item) == i32::from(*number)).last();
                if let Some(mut stack) = stack {
                    stack.put("Slot", *number);
                    items.push(stack);
                }
                items.sort_by_key(number_of);
                tags.put(key, Tag::from_iter(items));
                old.map(Tag::from)
            }
        };
        let mut old = old?.as_compound().filter(|old| old.contains_key("id"))?.clone();
        old.remove("Slot");
        Some(old)
    }
}

/// An item as commands write it, `bow[enchantments={power:2}]`, without a count.
fn read_item(line: &mut Reader) -> Result<Compound> {
    let argument = line.argument();
    let (id, rest) = argument.split_at(argument.find(['[', '{']).unwrap_or(argument.len()));
    if short(id) != "air" && !is_item(id) {
        return Err(Error::invalid(format!("Unknown item '{}'", full(id))));
    }

    let mut item = compound! { "id" => full(id) };
    if rest.is_empty() {
        return Ok(item);
    }
    if line.version.data_version() < since::COMPONENTS {
        item.put("tag", text::parse(rest)?);
        return Ok(item);
    }

    let (entries, rest) = bracketed(rest)?;
    if !rest.is_empty() {
        let version = line.version;
        return Err(expected(&format!("components in `[…]`, as {version} has them; `--mc 1.20.4` takes tags"), rest));
    }
    let mut components = Compound::new();
    for (key, value) in entries {
        match key.strip_prefix('!') {
            Some(removed) => components.put(&format!("!{}", full(removed)), Compound::new()),
            None => components.put(&full(key), value.parse::<Tag>()?),
        }
    }
    item.put_filled("components", components);
    Ok(item)
}

fn id_of(item: &Compound) -> &str {
    item.text("id").unwrap_or("minecraft:air")
}

fn count_of(stack: &Compound) -> i32 {
    stack.int("count").or(stack.int("Count")).unwrap_or(1)
}

fn largest_stack(item: &Compound) -> i32 {
    let own = item.child("components").and_then(|components| components.int("minecraft:max_stack_size"));
    own.unwrap_or_else(|| stack_size(id_of(item))).clamp(1, 99)
}

/// `None` for no items.
fn stack_of(item: &Compound, count: i32, line: &Reader) -> Option<Compound> {
    if count <= 0 || short(id_of(item)) == "air" {
        return None;
    }

    let mut stack = item.clone();
    if line.version.data_version() < since::COMPONENTS {
        stack.put("Count", count as i8);
    } else {
        stack.put("count", count);
    }
    Some(stack)
}

pub(super) fn replace(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    line.one_of(&["replace"])?;
    let (place, holders) = if line.one_of(&["block", "entity"])? == "block" {
        let block = Holder::Block(line.block_pos()?);
        (format!("at {block}"), vec![block])
    } else {
        let actors = line.actors(scene)?;
        (format!("on {}", summary(&actors, "entities")), actors.into_iter().map(Holder::Actor).collect())
    };

    let slot = line.word();
    let stack = if line.one_of(&["with", "from"])? == "with" {
        let item = read_item(line)?;
        let count = if line.is_done() { 1 } else { line.number(1..=99)? };
        let most = largest_stack(&item);
        if count > most {
            return Err(Error::invalid(format!("{} can only stack up to {most}", id_of(&item))));
        }
        stack_of(&item, count, line)
    } else {
        let origin = Holder::read(line, scene)?;
        Slot::of(&origin, line.word(), scene.contents)?.swap(&mut origin.tags(scene.contents)?, None)
    };

    line.end()?;

    // It has succeeded if any holder has that slot.
    let outcomes: Vec<_> = holders.iter().map(|holder| put(holder, slot, stack.clone(), scene.contents)).collect();
    outcomes.into_iter().reduce(Result::or).transpose()?;
    Ok(Done::saying(format!("Replaced a slot {place} with [{}]", title(stack.as_ref().map_or("air", id_of)))))
}

fn put(holder: &Holder, name: &str, stack: Option<Compound>, contents: &mut Contents) -> Result<()> {
    let slot = Slot::of(holder, name, contents)?;
    let mut tags = holder.tags(contents)?;
    let is_filled = stack.is_some();
    slot.swap(&mut tags, stack);
    holder.set_tags(tags, contents)?;
    // A bookshelf and a jukebox show what they hold.
    if let Holder::Block(pos) = holder {
        let key =
            if let Slot::Numbered(_, number) = slot { format!("slot_{number}_occupied") } else { "has_record".into() };
        let state = contents.block(*pos);
        if state.property(&key).is_some() {
            contents.restate(*pos, &state.with(&key, &is_filled.to_string()));
        }
    }
    Ok(())
}

/// Adds items to the stacks that have room, and then to free slots. Gives how many did not fit.
fn add(tags: &mut Compound, item: &Compound, mut count: i32, line: &Reader) -> i32 {
    for takes_free_slots in [false, true] {
        for slot in (0..INVENTORY_SLOTS).map(|number| Slot::Numbered("Inventory", number)) {
            if count == 0 {
                break;
            }
            let mut stack = slot.swap(tags, None);
            let held = stack.as_ref().map_or(0, count_of);
            if stack == stack_of(item, held, line) && (held > 0 || takes_free_slots) {
                let added = count.min(largest_stack(item) - held).max(0);
                stack = stack_of(item, held + added, line);
                count -= added;
            }
            slot.swap(tags, stack);
        }
    }
    count
}

pub(super) fn give(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let players = line.players(scene)?;
    let item = read_item(line)?;
    let count = if line.is_done() { 1 } else { line.number(1..=100 * largest_stack(&item))? };
    line.end()?;
    for player in &players {
        let mut tags = player.tags(scene.contents)?;
        let mut left = add(&mut tags, &item, count, line);
        player.set_tags(tags, scene.contents)?;
        // What does not fit is dropped.
        while let Some(stack) = stack_of(&item, left.min(largest_stack(&item)), line) {
            left -= count_of(&stack);
            crate::server::edit::summon(scene.contents, "item", player.position, compound! { "Item" => stack })?;
        }
    }
    let message = format!("Gave {count} [{}] to {}", title(id_of(&item)), summary(&players, "players"));
    Ok(Done::saying(message).with("commands.give.success.single", json!([count])))
}

pub(super) fn clear(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let players = line.players_or_own(scene)?;
    let id = line.word();
    let most = if line.is_done() { i32::MAX } else { line.number(1..=i32::MAX)? };
    line.end()?;
    if !id.is_empty() && !is_item(id) {
        return Err(expected("an item's name", id));
    }

    let mut removed = 0i64;
    for player in &players {
        let mut tags = player.tags(scene.contents)?;
        let mut left = most;
        let worn = EQUIPMENT[1..]
            .iter()
            .flat_map(|it| [Slot::Numbered("Inventory", it.number), Slot::Equipment(it.name.into())]);
        for slot in (0..INVENTORY_SLOTS).map(|number| Slot::Numbered("Inventory", number)).chain(worn) {
            let Some(stack) = slot.swap(&mut tags, None) else { continue };
            let taken = if id.is_empty() || id_of(&stack) == full(id) { left.min(count_of(&stack)).max(0) } else { 0 };
            slot.swap(&mut tags, stack_of(&stack, count_of(&stack) - taken, line));
            left -= taken;
        }
        player.set_tags(tags, scene.contents)?;
        removed += i64::from(most - left);
    }

    let who = summary(&players, "players");
    if removed == 0 {
        return Err(Error::impossible(format!("No items were found on {who}")));
    }
    Ok(Done::saying(format!("Removed {removed} item(s) from {who}")))
}
