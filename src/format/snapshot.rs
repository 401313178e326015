//! A volume exactly as it is, unset cells and coordinates included. Undo records and the embedded
//! server's saved world are made of these, so later releases must go on reading this layout.

use std::path::Path;

use super::nbt::{self, Edition, Writer, kind, missing, triple};
use super::{bits, contents, dense, limits};
use crate::base::{Error, Result, files};
use crate::game::translate::state_tags;
use crate::voxel::{BlockId, Bounds, Compound, Fields, Pos, SECTION_CELLS, Section, Tag, Tick, Volume, compound};

const REVISION: i32 = 1;

/// Replaces the file at `path` with `volume` and the entries of `extra`. `purpose` names the kind of file.
pub(crate) fn write(path: &Path, purpose: &str, volume: &Volume, extra: &Compound) -> Result<()> {
    write_with(path, purpose, volume, extra, None)
}

/// As [`write`], with a second volume under a key of its own, which [`volume_of`] reads.
pub(crate) fn write_with(
    path: &Path,
    purpose: &str,
    volume: &Volume,
    extra: &Compound,
    second: Option<(&str, &Volume)>,
) -> Result<()> {
    let mut out = Writer::gzipped("");
    out.entry(purpose, &Tag::Int(REVISION));
    out.entries(extra);
    write_volume(&mut out, volume);

    if let Some((key, second)) = second {
        out.open(key);
        write_volume(&mut out, second);
        out.close();
    }
    files::replace(path, &out.finish()?)
}

fn write_volume(out: &mut Writer, volume: &Volume) {
    out.entry("DataVersion", &volume.data_version.into());
    if let Some(bounds) = volume.bounds() {
        out.entry("Bounds", &bounds.to_string().into());
    }
    out.entry("Palette", &volume.palette()[1..].iter().map(|state| state.as_str()).collect());
    out.entry(
        "BlockEntities",
        &volume.block_entities().map(|(pos, entity)| contents::block_entity_tag(pos, entity)).collect(),
    );
    out.entry("Entities", &volume.entities.iter().map(|entity| contents::entity_tag(entity, Pos::default())).collect());
    if !volume.ticks.is_empty() {
        out.entry("Ticks", &volume.ticks.iter().map(tick_tag).collect());
    }

    let sections = volume.sections();
    let width = width_for(volume.palette().len());
    out.list("Sections", kind::COMPOUND, sections.len() as u64);
    for (key, section) in sections {
        out.entry("At", &key.into());
        match section {
            Section::Uniform(id) => out.entry("All", &Tag::Int(id.0 as i32)),
            mixed => out.entry("Cells", &Tag::LongArray(bits::pack_padded(&mixed.cells().map(|id| id.0), width))),
        }
        out.close();
    }
}

fn tick_tag(tick: &Tick) -> Compound {
    compound! {
        "At" => tick.pos, "Target" => tick.target.as_str(), "Fluid" => tick.is_fluid,
        "Delay" => tick.delay, "Priority" => tick.priority, "Order" => tick.order,
    }
}

fn tick_of(tag: &Compound) -> Option<Tick> {
    Some(Tick {
        pos: triple(tag.get("At"))?,
        target: tag.text("Target")?.to_owned(),
        is_fluid: tag.int("Fluid")? != 0,
        delay: tag.int("Delay")?,
        priority: tag.int("Priority")?,
        order: tag.get("Order")?.as_i64()?,
    })
}

/// Whole bytes compress best.
fn width_for(palette_length: usize) -> u32 {
    bits::width(palette_length, 8).next_power_of_two()
}

/// The volume in a file, and the file's other entries.
pub(crate) fn read(path: &Path, purpose: &str) -> Result<(Volume, Compound)> {
    let bytes = files::read(path, limits::FILE_BYTES)?;
    let parse = || {
        let root = nbt::parse(&bytes, Edition::Java, 4 * limits::UNPACKED_BYTES)?;
        if root.int(purpose).ok_or_else(|| missing(purpose))? != REVISION {
            return Err(Error::invalid("written by a later release of voxwright; use that one"));
        }
        Ok((volume_of(&root)?, root))
    };
    parse().map_err(|error| error.within(path.display()))
}

pub(crate) fn volume_of(root: &Compound) -> Result<Volume> {
    let mut volume = Volume::new(root.int("DataVersion").ok_or_else(|| missing("DataVersion"))?);
    let mut ids = vec![BlockId::UNSET];
    for state in root.items("Palette") {
        ids.push(volume.intern(&state_tags::read(state, 0)?));
    }
    let id = |index: u32| ids.get(index as usize).copied().ok_or_else(|| missing("Palette"));
    for entry in root.children("Sections") {
        let key = triple(entry.get("At")).ok_or_else(|| missing("At"))?;
        if !is_in_a_world(key) {
            return Err(Error::invalid(format!("the section {key} lies outside any world")));
        }
        *volume.section_mut(key) = match (entry.int("All"), entry.get("Cells")) {
            (Some(index), _) => Section::Uniform(id(index as u32)?),
            (_, Some(Tag::LongArray(words))) => {
                let cells = bits::padded(words, width_for(ids.len())).map(id).collect::<Result<Vec<_>>>()?;
                let cells = <&[BlockId; SECTION_CELLS]>::try_from(&cells[..]);
                Section::from_cells(cells.map_err(|_| dense::too_short(Bounds::of_section(Pos::default())))?)
            }
            _ => return Err(missing("Cells")),
        };
    }
    if let Some(bounds) = root.text("Bounds") {
        volume.include(bounds.parse()?);
    }
    contents::add_block_entities(&mut volume, root.children("BlockEntities"), Pos::default());
    volume.entities =
        root.children("Entities").filter_map(|tag| contents::entity_of(tag.clone(), Pos::default())).collect();
    volume.ticks = root.children("Ticks").filter_map(tick_of).collect();
    Ok(volume)
}

fn is_in_a_world(section: Pos) -> bool {
    <[i32; 3]>::from(section).iter().all(|key| key.unsigned_abs() <= Pos::LIMIT as u32 / 16 + 1)
}
