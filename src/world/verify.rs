//! Comparing what a block entity was sent with what a world gives back.
//!
//! The game fills in defaults, leaves out others, retypes numbers and runs timers, and none of that is a difference.

use crate::game::translate::{is_default, short, text};
use crate::voxel::{Compound, Fields, Tag};

/// What a running game changes by itself.
const RUNNING: &str = "Age BrewTime BurnTime CookTime CookingTimes Delay LastExecution LastOutput Levels OutputSignal \
    SuccessCount TicksInHive TransferCooldown conditionMet cooking_time_spent lit_time_remaining listener powered \
    server_data shared_data ticks_in_hive ticks_since_song_started";
/// What is a difference if it is there and was not sent.
const CONTENTS: [&str; 9] =
    ["Book", "CustomName", "Items", "LootTable", "Patterns", "RecordItem", "components", "item", "patterns"];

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
            Some(read) => compare_tags(sent, read, version),
            None if is_assumed(key, sent, version) => None,
            None => Some(Mismatch::of(Some(sent), None)),
        };
        if let Some(mismatch) = mismatch {
            return Some(mismatch.under(key));
        }
    }
    let is_extra = |key: &&str| !expected.contains_key(*key) && found.get(*key).is_some_and(|read| !read.is_blank());
    // The game fills a container from its loot table when anything looks inside.
    let extra = CONTENTS.into_iter().find(is_extra).filter(|_| !expected.contains_key("LootTable"))?;
    Some(Mismatch::of(None, found.get(extra)).under(extra))
}

/// Whether the game may leave a tag out because it has this value.
fn is_assumed(key: &str, sent: &Tag, version: i32) -> bool {
    match key {
        "count" => sent.as_i64() == Some(1),
        "color" => sent.as_str() == Some("black"),
        "front_text" | "back_text" => sent
            .as_compound()
            .is_some_and(|side| side.items("messages").iter().all(|line| text::plain(line, version).is_empty())),
        _ => is_default(key, sent),
    }
}

fn compare_tags(sent: &Tag, read: &Tag, version: i32) -> Option<Mismatch> {
    let is_same = match (sent, read) {
        _ if sent == read => true,
        (Tag::Compound(sent), Tag::Compound(read)) => return compare(sent, read, version),
        (Tag::List(sent), Tag::List(read)) if sent.len() == read.len() => {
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
            None => text::is_same(sent, read, version),
        },
    };
    (!is_same).then(|| Mismatch::of(Some(sent), Some(read)))
}

fn by_slot(items: &[Tag]) -> Vec<&Tag> {
    let mut sorted: Vec<&Tag> = items.iter().collect();
    sorted.sort_by_key(|item| item.get("Slot").or(item.get("slot")).and_then(Tag::as_i64));
    sorted
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::nbt;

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
}
