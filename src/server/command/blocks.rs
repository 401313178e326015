//! `setblock`, `fill`, `clone` and `fillbiome`.

use serde_json::json;

use super::holder::Holder;
use super::path::is_within;
use super::reader::Reader;
use super::syntax::expected;
use super::{Done, Scene, settings};
use crate::base::{Error, Result};
use crate::game::translate::full;
use crate::server::edit::{self, block_entity, parse_block, split_block};
use crate::server::store::{Contents, check_inside, joins};
use crate::server::tables::BlockTag;
use crate::voxel::{BlockState, Bounds, Pos, Tag, Volume};

/// However far the game rule is raised.
const MOST_CHANGED: u64 = 1 << 26;
const MODES: [&str; 6] = ["replace", "destroy", "strict", "keep", "hollow", "outline"];
/// A plain box of more cells than this is filled in one step, which has to copy the box to count what changed.
const MOST_CELLS_ONE_BY_ONE: u64 = 64;

/// A block or a `#tag`, with any properties and tags that it must have.
pub(super) struct Filter {
    state: BlockState,
    tag: Option<BlockTag>,
    data: Option<Tag>,
}

impl Filter {
    pub(super) fn read(line: &mut Reader) -> Result<Self> {
        let (text, data, rest) = split_block(line.rest)?;
        line.resume(rest);
        let (name, properties) = text.split_at(text.find('[').unwrap_or(text.len()));
        let tag = name.strip_prefix('#').map(|name| BlockTag::named(name, line.version)).transpose()?;
        let state = if tag.is_some() { format!("air{properties}").parse()? } else { text.parse()? };
        Ok(Self { state, tag, data: data.map(Tag::from) })
    }

    pub(super) fn passes(&self, contents: &Contents, pos: Pos) -> bool {
        let state = contents.block(pos);
        let has = |data| Holder::Block(pos).tags(contents).is_ok_and(|tags| is_within(data, &tags.into()));
        let is_named = match self.tag {
            Some(tag) => tag.contains(state),
            None => self.state.name() == state.name(),
        };
        is_named
            && self.state.properties().all(|(key, value)| state.has(key, value))
            && self.data.as_ref().is_none_or(has)
    }
}

/// Fails for a box that is outside the world, or larger than the game rule allows.
pub(super) fn check_size(bounds: Bounds, contents: &Contents) -> Result<()> {
    check_inside(bounds)?;
    let most = settings::rule(contents, "max_block_modifications")?.parse().unwrap_or(0).min(MOST_CHANGED);
    let cells = bounds.cells();
    if cells > most.max(1) {
        return Err(Error::too_large(format!(
            "Too many blocks in the specified area (maximum {most}, specified {cells})"
        )));
    }
    Ok(())
}

pub(super) fn set_block(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let pos @ Pos { x, y, z } = line.block_pos()?;
    if fill_box(Bounds::new(pos, pos), line, scene.contents)? == 0 {
        return Err(Error::impossible("Could not set the block"));
    }
    Ok(Done::saying(format!("Changed the block at {x}, {y}, {z}")).with("commands.setblock.success", json!([x, y, z])))
}

pub(super) fn fill(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let bounds = line.bounds()?;
    check_size(bounds, scene.contents)?;
    let count = fill_box(bounds, line, scene.contents)?;
    if count == 0 {
        return Err(Error::impossible("No blocks were filled"));
    }
    Ok(Done::saying(format!("Successfully filled {count} block(s)")).with("commands.fill.success", json!([count])))
}

/// Reads a block and a mode, and gives the number of blocks that changed.
fn fill_box(bounds: Bounds, line: &mut Reader, contents: &mut Contents) -> Result<u64> {
    let (state, data, rest) = parse_block(line.rest, line.version)?;
    line.resume(rest);
    check_inside(bounds)?;

    let mut mode = if line.is_done() { "replace" } else { line.one_of(&MODES)? };
    let filter = if mode == "replace" && !line.is_done() { Some(Filter::read(line)?) } else { None };
    mode = line.optional(&MODES).unwrap_or(mode);
    line.end()?;

    let entity = block_entity(contents, &state, data);
    let has_updates = mode != "strict";
    let is_joining = has_updates && joins(&state);
    let is_plain = entity.is_none() && filter.is_none() && !matches!(mode, "keep" | "hollow" | "outline");
    if is_plain && !is_joining && bounds.cells() > MOST_CELLS_ONE_BY_ONE {
        let old = contents.copy(bounds);
        let same = old.palette().iter().zip(old.counts()).filter(|(old, _)| **old == state).map(|(_, count)| count);
        contents.fill(bounds, &state)?;
        if has_updates {
            contents.note_placed(&state);
            contents.wake_around(bounds);
        }
        return Ok(bounds.cells() - same.sum::<u64>());
    }

    let id = contents.intern(&state);
    let air = contents.intern(&BlockState::air());
    let step = Pos::new(1, 1, 1);
    let mut changed = 0;
    let mut updates = edit::Updates::default();
    for pos in bounds.positions() {
        let is_core = bounds.contains(pos - step) && bounds.contains(pos + step);
        let is_changed = match mode {
            _ if filter.as_ref().is_some_and(|filter| !filter.passes(contents, pos)) => false,
            "hollow" if is_core => updates.set(contents, pos, air, None)?,
            "outline" if is_core => false,
            "keep" if !contents.block(pos).is_air() => false,
            _ => updates.set(contents, pos, id, entity.clone())?,
        };
        if is_changed {
            changed += 1;
        }
    }

    if is_joining {
        updates.join_up(contents);
    }
    if has_updates {
        updates.announce(contents);
    }
    Ok(changed)
}

pub(super) fn clone(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    if line.take("from") {
        line.overworld()?;
    }
    let from = line.bounds()?;
    if line.take("to") {
        line.overworld()?;
    }
    let by = line.block_pos()? - from.min;
    let has_updates = !line.take("strict");

    let mask = line.optional(&["replace", "masked", "filtered"]);
    let filter = if mask == Some("filtered") { Some(Filter::read(line)?) } else { None };
    let mode = line.optional(&["force", "move", "normal"]);
    line.end()?;

    let contents = &mut *scene.contents;
    check_size(from, contents)?;
    check_inside(from.moved(by))?;
    if !matches!(mode, Some("force" | "move")) && from.intersection(from.moved(by)).is_some() {
        return Err(Error::impossible("The source and destination areas cannot overlap"));
    }

    let mut copy = Volume::new(contents.written().data_version);
    let mut left = Volume::new(copy.data_version);
    let air = BlockState::air();
    let mut count = 0u64;
    for pos in from.positions() {
        let state = contents.block(pos);
        if (mask == Some("masked") && state.is_air()) || filter.as_ref().is_some_and(|it| !it.passes(contents, pos)) {
            continue;
        }
        copy.restate(pos + by, state);
        if let Some(entity) = contents.written().block_entities.get(&pos) {
            copy.set_block_entity(pos + by, entity.clone());
        }
        if mode == Some("move") {
            left.restate(pos, &air);
        }
        count += 1;
    }

    if count == 0 {
        return Err(Error::impossible("No blocks were cloned"));
    }
    // One paste, so that a world that is full loses nothing.
    left.paste(&copy, Pos::default());
    contents.paste(&left)?;
    if has_updates {
        contents.wake_around(from.moved(by));
        if mode == Some("move") {
            contents.wake_around(from);
        }
    }
    Ok(Done::saying(format!("Successfully cloned {count} block(s)")).with("commands.clone.success", json!([count])))
}

pub(super) fn read_biome(line: &mut Reader) -> Result<String> {
    let name = line.word();
    let is_plain = |letter: char| letter.is_ascii_lowercase() || letter.is_ascii_digit() || "_:/.-".contains(letter);
    if (1..100).contains(&name.len()) && name.chars().all(is_plain) {
        Ok(full(name))
    } else {
        Err(expected("a biome's name", name))
    }
}

pub(super) fn fill_biome(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let bounds = line.bounds()?;
    let biome = read_biome(line)?;
    let only = if line.take("replace") { Some(read_biome(line)?) } else { None };
    line.end()?;
    check_size(bounds, scene.contents)?;

    let cell = |pos: Pos| Pos::new(pos.x >> 2, pos.y >> 2, pos.z >> 2);
    let mut count = 0;
    for pos in Bounds::new(cell(bounds.min), cell(bounds.max)).positions().map(|cell| cell * 4) {
        if only.as_ref().is_none_or(|only| only == scene.contents.biome_at(pos)) {
            scene.contents.set_biome(pos, &biome)?;
            count += 1;
        }
    }
    Ok(Done::saying(format!("{count} biome entry/entries set")))
}
