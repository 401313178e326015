//! Comparing what a block entity was sent with what a world gives back.
//!
//! The game fills in defaults, leaves out others, retypes numbers and runs timers, and none of that is a difference.

use std::sync::LazyLock;

use crate::format::nbt;
use crate::game::translate::{is_default, short, text};
use crate::voxel::{Compound, Fields, Tag};

/// What a running game changes by itself.
const RUNNING: &str = "Age BrewTime BurnTime CookTime CookingTimes Delay LastExecution LastOutput Levels OutputSignal \
    SuccessCount TicksInHive TransferCooldown conditionMet cooking_time_spent lit_time_remaining listener powered \
    server_data shared_data ticks_in_hive ticks_since_song_started";
/// What is a difference if it is there and was not sent.
const CONTENTS: [&str; 9] =
    ["Book", "CustomName", "Items", "LootTable", "Patterns", "RecordItem", "components", "item", "patterns"];

/// The sides of a sign, which the game saves even when they are blank.
const SIDES: [&str; 2] = ["back_text", "front_text"];
/// Groups of settings. The game leaves out the whole group if each setting has its default.
const GROUPS: [&str; 4] = ["components", "config", "normal_config", "ominous_config"];
/// Ranges, which may be written in three ways.
const RANGES: [&str; 2] = ["block_light_limit", "sky_light_limit"];
const ANY_LIGHT: [i64; 2] = [0, 15];

/// The values, other than zero, that the game does not save. Each key lists those that it has somewhere.
static UNSAVED: LazyLock<Compound> =
    LazyLock::new(|| nbt::text::parse(include_str!("unsaved.snbt")).unwrap_or_default());

/// A tag is quoted up to this many characters.
const LONGEST_SHOWN: usize = 200;

/// A tag that does not read as it was sent.
pub(super) struct Mismatch {
    /// Keys and indices, joined by dots.
    pub(super) path: String,
    pub(super) expected: String,
    pub(super) found: String,
}

impl Mismatch {
    fn of(expected: Option<&Tag>, found: Option<&Tag>) -> Self {
        let shown = |tag: Option<&Tag>| match tag {
            None => "nothing".to_owned(),
            Some(tag) => tag.to_string().chars().take(LONGEST_SHOWN).collect(),
        };
        Self { path: String::new(), expected: shown(expected), found: shown(found) }
    }

    fn under(self, step: &str) -> Self {
        Self { path: if self.path.is_empty() { step.to_owned() } else { format!("{step}.{}", self.path) }, ..self }
    }
}

/// The first tag that differs, in data of this version.
pub(super) fn compare(expected: &Compound, found: &Compound, version: i32) -> Option<Mismatch> {
    for (key, sent) in expected.iter().filter(|(key, _)| !RUNNING.split(' ').any(|running| running == *key)) {
        let mismatch = match found.get(key) {
            Some(read) if RANGES.contains(&key.as_str()) && range(sent).is_some() && range(sent) == range(read) => None,
            Some(read) => compare_tags(sent, read, version),
            None if is_assumed(key, sent, version) => None,
            None if key == "filtered_messages" && expected.get("messages") == Some(sent) => None,
            None => Some(Mismatch::of(Some(sent), None)),
        };
        if let Some(mismatch) = mismatch {
            return Some(mismatch.under(key));
        }
    }

    // The game fills a container from its loot table when anything looks inside.
    if expected.contains_key("LootTable") {
        return None;
    }

    for key in CONTENTS.into_iter().chain(SIDES) {
        let Some(read) = found.get(key) else { continue };
        if !expected.contains_key(key) && !is_assumed(key, read, version) {
            return Some(Mismatch::of(None, Some(read)).under(key));
        }
    }
    None
}

/// Whether someone has named, tamed, equipped or filled an entity. What it does by itself does not count.
pub(super) fn is_customised(sent: &Compound, found: &Compound, version: i32) -> bool {
    const HANDIWORK: [&str; 9] =
        ["ArmorItems", "CustomName", "HandItems", "Item", "Items", "Owner", "SaddleItem", "Tags", "equipment"];

    let [sent, found] = [sent, found].map(|data| {
        let mut kept = data.clone();
        kept.retain(|key, _| HANDIWORK.contains(&key.as_str()));
        kept
    });
    compare(&sent, &found, version).is_some() || compare(&found, &sent, version).is_some()
}

/// Whether the game may leave a tag out because it has this value.
fn is_assumed(key: &str, sent: &Tag, version: i32) -> bool {
    if RANGES.contains(&key) {
        return range(sent) == Some(ANY_LIGHT);
    }
    if UNSAVED.items(short(key)).iter().any(|default| compare_tags(sent, default, version).is_none()) {
        return true;
    }

    match sent {
        Tag::Compound(side) if SIDES.contains(&key) => {
            side.items("messages").iter().all(|line| text::plain(line, version).is_empty())
        }
        Tag::Compound(group) if GROUPS.contains(&key) => group.iter().all(|(key, tag)| is_assumed(key, tag, version)),
        _ => is_default(key, sent),
    }
}

/// The ends of a range, which is one number, a list of two, or a compound.
fn range(tag: &Tag) -> Option<[i64; 2]> {
    match tag {
        Tag::Compound(ends) => Some([ends.get("min_inclusive")?.as_i64()?, ends.get("max_inclusive")?.as_i64()?]),
        Tag::List(ends) if ends.len() == 2 => Some([ends[0].as_i64()?, ends[1].as_i64()?]),
        Tag::IntArray(ends) if ends.len() == 2 => Some([ends[0].into(), ends[1].into()]),
        number => Some([number.as_i64()?; 2]),
    }
}

/// The value of a compound that may also be written as that value alone, such as a book's page.
fn unwrapped(tag: &Tag) -> &Tag {
    const WRAPPERS: [&str; 4] = ["levels", "name", "potion", "raw"];

    match tag.as_compound() {
        Some(entries) if entries.len() == 1 => WRAPPERS.iter().find_map(|key| entries.get(*key)).unwrap_or(tag),
        _ => tag,
    }
}

fn compare_tags(sent: &Tag, read: &Tag, version: i32) -> Option<Mismatch> {
    if sent == read || unwrapped(sent) == unwrapped(read) {
        return None;
    }

    let is_same = match (sent, read) {
        (Tag::Compound(sent), Tag::Compound(read)) => return compare(sent, read, version),
        (Tag::List(sent), Tag::List(read)) if by_slot(sent).len() == by_slot(read).len() => {
            let mut pairs = by_slot(sent).into_iter().zip(by_slot(read)).enumerate();
            return pairs
                .find_map(|(index, (sent, read))| Some(compare_tags(sent, read, version)?.under(&index.to_string())));
        }
        // One thing and a list of it are two spellings of the same.
        (Tag::List(only), other) | (other, Tag::List(only)) if only.len() == 1 && other.as_list().is_none() => {
            compare_tags(&only[0], other, version).is_none()
        }
        (Tag::String(sent), Tag::String(read)) if short(sent) == short(read) => true,
        _ => match sent.as_f64().zip(read.as_f64()) {
            Some(_) if sent.as_i64().is_some() && read.as_i64().is_some() => sent.as_i64() == read.as_i64(),
            Some((sent, read)) => sent as f32 == read as f32,
            None => text::is_same(unwrapped(sent), unwrapped(read), version),
        },
    };
    if is_same { None } else { Some(Mismatch::of(Some(sent), Some(read))) }
}

/// The items of a list in the order of their slots, without the empty stacks, which the game does not save.
fn by_slot(items: &[Tag]) -> Vec<&Tag> {
    let is_empty =
        |item: &Tag| item.get("Slot").is_some() && item.get("id").and_then(Tag::as_str).map(short) == Some("air");
    let mut sorted: Vec<&Tag> = items.iter().filter(|item| !is_empty(item)).collect();
    sorted.sort_by_key(|item| item.get("Slot").or(item.get("slot")).and_then(Tag::as_i64));
    sorted
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(sent: &str, read: &str) -> Option<String> {
        compare(&nbt::text::parse(sent).unwrap(), &nbt::text::parse(read).unwrap(), 4671).map(|mismatch| mismatch.path)
    }

    #[test]
    fn contents_differ_and_spellings_do_not() {
        let chest = r#"{Items:[{Slot:2b,id:"bread",count:1},{Slot:0b,id:"stick",count:3}],CustomName:{text:"A"}}"#;
        let respelt =
            r#"{Items:[{Slot:0b,id:"minecraft:stick",count:3b},{Slot:2b,id:"bread"}],CustomName:"A",components:{}}"#;
        assert_eq!(path(chest, respelt), None);
        assert_eq!(path(chest, &respelt.replace("3b", "2b")).as_deref(), Some("Items.0.count"));
        assert_eq!(path(chest, &respelt.replace("\"A\"", "\"B\"")).as_deref(), Some("CustomName"));
        assert_eq!(path(chest, r#"{Items:[],CustomName:"A"}"#).as_deref(), Some("Items"));
        assert_eq!(path("{}", chest).as_deref(), Some("CustomName"));
    }

    #[test]
    fn defaults_that_the_game_does_not_save_are_no_difference_but_other_values_are() {
        let light = |most| format!("{{rules:{{sky_light_limit:{{min_inclusive:0,max_inclusive:{most}}}}}}}");
        assert_eq!(path(&light(15), "{rules:{}}"), None);
        assert_eq!(path(&light(7), "{rules:{sky_light_limit:[0,7]}}"), None);
        assert_eq!(path(&light(0), "{rules:{sky_light_limit:0}}"), None);
        assert_eq!(path(&light(0), "{rules:{}}").as_deref(), Some("rules.sky_light_limit"));
        assert_eq!(path(&light(7), "{rules:{sky_light_limit:[0,8]}}").as_deref(), Some("rules.sky_light_limit"));

        let trial = "{required_player_range:14,normal_config:{total_mobs:6.0f,spawn_range:4}}";
        assert_eq!(path(trial, "{}"), None);
        assert_eq!(path(&trial.replace("6.0", "7.0"), "{}").as_deref(), Some("normal_config"));

        let book = r#"{Book:{components:{"minecraft:repair_cost":0,book:{title:"A",pages:["B"]}}}}"#;
        let saved = r#"{Book:{components:{book:{title:{raw:"A"},pages:[{raw:"B"}]}}}}"#;
        assert_eq!(path(book, saved), None);
        assert!(path(book, &saved.replace("\"B\"", "\"C\"")).is_some());

        assert_eq!(
            path(r#"{sherds:["brick","brick","brick","brick"],Items:[{Slot:0b,id:"air"}]}"#, "{Items:[]}"),
            None
        );
    }
}
