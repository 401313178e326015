//! What the game changed in stored data, as tables that can be replayed forwards and backwards.
//!
//! A change touches one compound's own tags. Whatever is nested in it (stacks, entities, states,
//! text) is moved about unread, and stays in the source's form until `conform` reaches it. A change
//! leaves alone what is not in the shape that it expects, so that `conform` lists it.
//!
//! The tables are in `block_entities`, `entities`, `stacks` and `components`. The other files hold the changes that
//! take
//! more than a line.

mod attributes;
mod block_entities;
mod components;
mod entities;
mod flattening;
mod item;
mod item_contents;
mod item_tags;
mod mobs;
mod stacks;

pub(super) use block_entities::BLOCK_ENTITIES;
pub(super) use components::COMPONENTS;
pub(super) use entities::{EFFECTS, ENTITIES};
pub(super) use stacks::STACKS;
use uuid::Uuid;

use super::names::Registry;
use super::{Losses, full, index_of, short, text, word};
use crate::voxel::{Compound, Fields, Tag, compound};

/// One change to how data is stored. Lists of them are oldest first.
pub(super) struct Change {
    /// The data version that brought it.
    since: i32,
    /// The ids that it concerns; all, if empty.
    ids: &'static str,
    edit: Edit,
}

const fn change(since: i32, ids: &'static str, edit: Edit) -> Change {
    Change { since, ids, edit }
}

/// Each takes the old key first.
pub(super) enum Edit {
    Rename(&'static str, &'static str),
    /// `{X, Y, Z}` became an array.
    Corner(&'static str, &'static str),
    /// Three keys that end in `X`, `Y` and `Z` became an array.
    Coordinates(&'static str, &'static str),
    /// Two keys that end in `Most` and `Least` became an array.
    UuidHalves(&'static str, &'static str),
    /// `{M, L}` became an array.
    UuidPair(&'static str, &'static str),
    UuidText(&'static str, &'static str),
    /// An effect's number became its name.
    Effect(&'static str, &'static str),
    /// An index into these words became the word.
    Word(&'static str, &'static str, &'static str),
    /// A string that was shown as it is became text.
    Plain(&'static str),
    /// Edits to the compound at a key, or to each in the list there.
    Within(&'static str, &'static [Edit]),
    Code(fn(&mut Step)),
}

/// One change, being made or taken back.
pub(super) struct Step<'a> {
    pub(super) up: bool,
    /// Emptied if the target has no such thing.
    pub(super) id: &'a mut String,
    pub(super) data: &'a mut Compound,
    /// The version whose form nested things are in.
    pub(super) from: i32,
    pub(super) to: i32,
    pub(super) losses: &'a mut Losses,
}

/// The effects, by their numbers from 1.
const EFFECT_NAMES: &str = "speed slowness haste mining_fatigue strength instant_health instant_damage jump_boost \
    nausea regeneration resistance fire_resistance water_breathing invisibility blindness night_vision hunger weakness \
    poison wither health_boost absorption saturation glowing levitation luck unluck slow_falling conduit_power \
    dolphins_grace bad_omen hero_of_the_village darkness";

pub(super) fn replay(
    changes: &[Change],
    from: i32,
    to: i32,
    id: &mut String,
    data: &mut Compound,
    losses: &mut Losses,
) {
    let up = to > from;
    let count = |version: i32| changes.partition_point(|change| change.since <= version);
    let mut crossed = changes[count(from.min(to))..count(from.max(to))].iter();

    let mut step = Step { up, id, data, from, to, losses };
    while let Some(change) = if up { crossed.next() } else { crossed.next_back() } {
        if change.ids.is_empty() || index_of(change.ids, step.id).is_some() {
            step.apply(&change.edit);
        }
    }
}

impl Step<'_> {
    pub(super) fn name(&self) -> &str {
        short(self.id)
    }

    /// The two in the order that this step goes: the one that is there, and the one to make.
    fn ordered<T>(&self, old: T, new: T) -> (T, T) {
        if self.up { (old, new) } else { (new, old) }
    }

    fn rename(&mut self, old: &str, new: &str) {
        let (source, target) = self.ordered(old, new);
        self.data.rename(source, target);
    }

    /// Moves a value between two keys, if `up` or `down` can convert it.
    fn convert(&mut self, old: &str, new: &str, up: impl Fn(&Tag) -> Option<Tag>, down: impl Fn(&Tag) -> Option<Tag>) {
        let (source, target) = self.ordered(old, new);
        if let Some(value) = self.data.get(source).and_then(|tag| if self.up { up(tag) } else { down(tag) }) {
            self.data.remove(source);
            self.data.put(target, value);
        }
    }

    /// The same step, on a compound inside this one's.
    fn within(&mut self, key: &str, mut edit: impl FnMut(&mut Step)) {
        let Self { up, from, to, .. } = *self;
        for data in self.data.get_mut(key).into_iter().flat_map(Tag::compounds_mut) {
            edit(&mut Step { up, id: self.id, data, from, to, losses: self.losses });
        }
    }

    /// Lists something of this thing as left out.
    pub(super) fn lose(&mut self, what: &str) {
        self.losses.dropped(format!("{what} of {}", short(self.id)), 1);
    }

    fn apply(&mut self, edit: &Edit) {
        match *edit {
            Edit::Rename(old, new) => self.rename(old, new),
            Edit::Corner(old, new) => self.convert(old, new, corner_to_array, array_to_corner),
            Edit::Coordinates(prefix, new) => self.coordinates(prefix, new),
            Edit::UuidHalves(prefix, new) => self.uuid_halves(prefix, new),
            Edit::UuidPair(old, new) => self.convert(
                old,
                new,
                |pair| uuid_of_halves(pair.get("M")?, pair.get("L")?),
                |uuid| halves_of(uuid).map(|(most, least)| compound! { "M" => most, "L" => least }.into()),
            ),
            Edit::UuidText(old, new) => self.convert(
                old,
                new,
                |text| Uuid::parse_str(text.as_str()?).ok().map(Tag::of_uuid),
                |uuid| Some(uuid.as_uuid()?.to_string().into()),
            ),
            Edit::Effect(old, new) => self.effect(old, new),
            Edit::Word(old, new, words) => self.convert(
                old,
                new,
                |index| word(words, index.as_i64()? as i32).map(Tag::from),
                |name| index_of(words, name.as_str()?).map(Tag::Int),
            ),
            Edit::Plain(key) => self.plain(key),
            Edit::Within(key, edits) => self.within(key, |step| {
                let mut edits = edits.iter();
                while let Some(edit) = if step.up { edits.next() } else { edits.next_back() } {
                    step.apply(edit);
                }
            }),
            Edit::Code(change) => change(self),
        }
    }

    fn coordinates(&mut self, prefix: &str, new: &str) {
        let keys = ["X", "Y", "Z"].map(|axis| format!("{prefix}{axis}"));
        if self.up && keys.iter().all(|key| self.data.int(key).is_some()) {
            let values = keys.iter().filter_map(|key| self.data.take_int(key)).collect();
            self.data.put(new, Tag::IntArray(values));
        } else if !self.up
            && let Some(values) = self.data.get(new).and_then(three_ints)
        {
            self.data.remove(new);
            self.data.extend(keys.into_iter().zip(values.map(Tag::Int)));
        }
    }

    fn uuid_halves(&mut self, prefix: &str, new: &str) {
        let [most, least] = ["Most", "Least"].map(|half| format!("{prefix}{half}"));
        if self.up {
            let halves = self.data.remove(&most).zip(self.data.remove(&least));
            self.data.put_some(new, halves.and_then(|(most, least)| uuid_of_halves(&most, &least)));
        } else if let Some((high, low)) = self.data.get(new).and_then(halves_of) {
            self.data.remove(new);
            self.data.extend([(most, high.into()), (least, low.into())]);
        }
    }

    fn effect(&mut self, old: &str, new: &str) {
        if self.up {
            let Some(number) = self.data.take_int(old).filter(|number| *number > 0) else { return };
            match word(EFFECT_NAMES, number - 1) {
                Some(name) => self.data.put(new, full(name)),
                None => self.losses.dropped(format!("mob effect {number}"), 1),
            }
        } else if let Some(name) = self.data.take_text(new) {
            let known = Registry("mob_effect").carry(&name, self.from, self.to);
            match known.and_then(|name| index_of(EFFECT_NAMES, &name)) {
                Some(index) => self.data.put(old, index + 1),
                None => self.losses.dropped(format!("mob effect {}", short(&name)), 1),
            }
        }
    }

    fn plain(&mut self, key: &str) {
        let (up, from) = (self.up, self.from);
        let lines = match self.data.get_mut(key) {
            Some(Tag::List(lines)) if key == "Lore" => &mut lines[..],
            Some(line) => std::slice::from_mut(line),
            None => &mut [],
        };
        for line in lines {
            *line = match line.as_str() {
                Some("") if key == "CustomName" => continue,
                Some(shown) if up => text::literal(shown, from),
                _ if up => continue,
                _ => text::flatten(line, from, self.losses).into(),
            };
        }
    }
}

fn three_ints(tag: &Tag) -> Option<[i32; 3]> {
    match tag {
        Tag::IntArray(values) => values.as_slice().try_into().ok(),
        _ => crate::voxel::positions::point_of(tag).map(|point| point.map(|value| value as i32)),
    }
}

fn corner_to_array(corner: &Tag) -> Option<Tag> {
    let corner = corner.as_compound()?;
    ["X", "Y", "Z"].iter().map(|axis| corner.int(axis)).collect::<Option<_>>().map(Tag::IntArray)
}

fn array_to_corner(array: &Tag) -> Option<Tag> {
    three_ints(array).map(|[x, y, z]| compound! { "X" => x, "Y" => y, "Z" => z }.into())
}

fn uuid_of_halves(most: &Tag, least: &Tag) -> Option<Tag> {
    Some(Tag::of_uuid(Uuid::from_u64_pair(most.as_i64()? as u64, least.as_i64()? as u64)))
}

fn halves_of(uuid: &Tag) -> Option<(i64, i64)> {
    uuid.as_uuid().map(|uuid| uuid.as_u64_pair()).map(|(most, least)| (most as i64, least as i64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_are_in_order() {
        for table in [BLOCK_ENTITIES, COMPONENTS, EFFECTS, ENTITIES, STACKS] {
            assert!(table.is_sorted_by_key(|change| change.since));
        }
    }
}
