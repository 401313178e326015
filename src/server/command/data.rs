//! `data get`, `merge`, `modify` and `remove`.

use super::holder::Holder;
use super::path::{self, Path};
use super::reader::Reader;
use super::{Done, Scene};
use crate::base::{Error, Result};
use crate::format::nbt::text;
use crate::server::edit::merge;
use crate::server::memory;
use crate::voxel::{Compound, Tag};

/// What one command may add, counting each place that a path leads to.
const MOST_ADDED_BYTES: usize = 16 << 20;

/// As the game shows a tag in chat, with a space after each comma and colon.
fn shown(tag: &Tag) -> String {
    match tag {
        Tag::List(items) => format!("[{}]", items.iter().map(shown).collect::<Vec<_>>().join(", ")),
        Tag::Compound(entries) => {
            let pair = |(key, tag): (&String, _)| format!("{}: {}", text::print_key(key), shown(tag));
            format!("{{{}}}", entries.iter().map(pair).collect::<Vec<_>>().join(", "))
        }
        Tag::String(_) => tag.to_string(),
        _ => tag.to_string().replace(',', ", ").replace(';', "; "),
    }
}

pub(super) fn run(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let verb = line.one_of(&["get", "merge", "modify", "remove"])?;
    let holder = Holder::read(line, scene)?;
    let old = holder.tags(scene.contents)?;
    if verb == "get" {
        return get(line, &holder, old);
    }

    let mut new = Tag::Compound(old.clone());
    match verb {
        "merge" => merge_into(&mut new, &line.compound()?.into())?,
        "remove" => Path::parse(line.argument())?.remove(&mut new),
        _ => modify(line, scene, &mut new)?,
    }
    line.end()?;
    match (new, &holder) {
        (_, Holder::Actor(actor)) if actor.is_player() => {
            return Err(Error::impossible("Unable to modify player data"));
        }
        (Tag::Compound(new), _) if new != old => holder.set_tags(new, scene.contents)?,
        _ => return Err(Error::impossible("Nothing changed. The specified properties already have these values")),
    }
    Ok(Done::saying(match holder {
        Holder::Block(_) => format!("Modified block data of {holder}"),
        Holder::Actor(_) => format!("Modified entity data of {holder}"),
        Holder::Storage(_) => format!("Modified storage {holder}"),
    }))
}

fn get(line: &mut Reader, holder: &Holder, tags: Compound) -> Result<Done> {
    let name = line.argument();
    let found = if name.is_empty() { vec![Tag::Compound(tags)] } else { Path::parse(name)?.get_some(tags)? };
    let [tag] = &found[..] else { return Err(Error::impossible("This argument accepts a single NBT value")) };

    if !line.is_done() {
        let scale = line.number(f64::MIN..=f64::MAX)?;
        let value = tag
            .as_f64()
            .ok_or_else(|| Error::impossible(format!("Can't get {name}; only numeric tags are allowed")))?;
        let scaled = (value * scale).floor();
        return Ok(Done::saying(format!("{name} on {holder} after scale factor of {scale:.2} is {scaled}")));
    }
    Ok(Done::saying(match holder {
        Holder::Block(_) => format!("{holder} has the following block data: {}", shown(tag)),
        Holder::Actor(_) => format!("{holder} has the following entity data: {}", shown(tag)),
        Holder::Storage(_) => format!("Storage {holder} has the following contents: {}", shown(tag)),
    }))
}

fn merge_into(tag: &mut Tag, changes: &Tag) -> Result<()> {
    let (Tag::Compound(tags), Tag::Compound(changes)) = (tag, changes) else {
        return Err(Error::impossible("Expected an object"));
    };
    merge(tags, changes);
    Ok(())
}

fn modify(line: &mut Reader, scene: &Scene, root: &mut Tag) -> Result<()> {
    let path = Path::parse(line.argument())?;
    let verb = line.one_of(&["set", "merge", "append", "prepend", "insert"])?;
    let index = match verb {
        "insert" => line.number(i32::MIN..=i32::MAX)?,
        "prepend" => 0,
        _ => -1,
    };
    let values = values(line, scene)?;
    let blank = if matches!(verb, "set" | "merge") { Compound::new().into() } else { Tag::List(Vec::new()) };
    let bytes: usize = values.iter().map(memory::of_tag).sum();
    let mut added = 0;

    path.change(root, &blank, |tag| {
        added += bytes;
        match verb {
            _ if added > MOST_ADDED_BYTES => Err(Error::too_large("Resulting NBT too large")),
            "set" => {
                *tag = values[values.len() - 1].clone();
                Ok(())
            }
            "merge" => values.iter().try_for_each(|value| merge_into(tag, value)),
            _ => insert(tag, index, &values),
        }
    })
}

fn insert(list: &mut Tag, index: i32, values: &[Tag]) -> Result<()> {
    let inserted = path::as_items(list, |items| {
        let at = path::resolve(index, items.len() + 1)?;
        items.splice(at..at, values.iter().cloned());
        Some(())
    });
    let inserted = inserted.ok_or_else(|| Error::impossible("Expected a list"))?;
    inserted.ok_or_else(|| Error::impossible(format!("Invalid list index: {index}")))
}

/// At least one.
fn values(line: &mut Reader, scene: &Scene) -> Result<Vec<Tag>> {
    let origin = line.one_of(&["value", "from", "string"])?;
    if origin == "value" {
        return Ok(vec![line.tag()?]);
    }
    let tags = Holder::read(line, scene)?.tags(scene.contents)?;
    if line.is_done() && origin == "from" {
        return Ok(vec![tags.into()]);
    }

    let found = Path::parse(line.argument())?.get_some(tags)?;
    if origin == "from" {
        return Ok(found);
    }

    let mut optional_index = || if line.is_done() { Ok(None) } else { line.number(i32::MIN..=i32::MAX).map(Some) };
    let start = optional_index()?;
    let end = optional_index()?;
    let cut = |tag: &Tag| {
        let letters: Vec<char> = match tag.as_str() {
            Some(text) => text.chars().collect(),
            None => shown(tag).chars().collect(),
        };
        let place = |index: i32| usize::try_from(if index < 0 { index + letters.len() as i32 } else { index }).ok();
        let from = place(start.unwrap_or(0))?;
        let to = match end {
            Some(end) => place(end)?,
            None => letters.len(),
        };
        Some(Tag::String(letters.get(from..to)?.iter().collect()))
    };
    found.iter().map(cut).collect::<Option<_>>().ok_or_else(|| Error::impossible("Invalid substring indices"))
}
