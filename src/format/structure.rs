//! The game's own structure files, `.nbt`. A cell that is not listed is unset.

use super::nbt::{self, Writer, int_list, kind, missing, triple};
use super::{Format, Loaded, contents, limits};
use crate::base::{Error, Result};
use crate::game::translate::Losses;
use crate::voxel::{Bounds, Compound, Fields, Pos, Tag, Volume, compound};

pub(crate) fn read(root: &Compound) -> Result<Loaded> {
    let bounds = limits::checked_box(Pos::default(), triple(root.get("size")).ok_or_else(|| missing("size"))?)?;
    let mut volume = Volume::new(root.int("DataVersion").unwrap_or(0));
    volume.include(bounds);
    let mut losses = Losses::default();
    // Shipwrecks and the like have several palettes, of which the game picks one.
    let choices = root.items("palettes");
    losses.dropped("alternative palettes", choices.len().saturating_sub(1) as u64);
    let palette = choices.first().and_then(Tag::as_list).unwrap_or(root.items("palette"));
    let ids = palette.iter().map(|tag| Ok(volume.intern(&nbt::state_of(tag)?))).collect::<Result<Vec<_>>>()?;
    let plain = if let Some(Tag::IntArray(plain)) = root.items("blocks").first() { plain.as_chunks().0 } else { &[] };
    let plain = plain.iter().map(|&[x, y, z, state]| (Some(Pos::new(x, y, z)), Some(state), None));
    let others =
        root.children("blocks").map(|block| (triple(block.get("pos")), block.int("state"), block.child("nbt")));
    for (pos, state, data) in plain.chain(others) {
        let pos = pos.filter(|pos| bounds.contains(*pos));
        let pos = pos.ok_or_else(|| Error::invalid("a block lies outside the declared size"))?;
        let id = state.and_then(|index| ids.get(usize::try_from(index).ok()?));
        volume.set_id(pos, *id.ok_or_else(|| Error::invalid("a block refers to an entry that is not in the palette"))?);
        if let Some(data) = data {
            contents::add_block_entity(&mut volume, pos, data.clone());
        }
    }
    for entry in root.children("entities") {
        // Some writers leave out the `nbt` wrapper.
        let mut data = entry.child("nbt").unwrap_or(entry).clone();
        data.extend(entry.get("pos").map(|pos| ("Pos".to_owned(), pos.clone())));
        data.retain(|key, _| !matches!(key.as_str(), "pos" | "blockPos"));
        volume.entities.extend(contents::entity_of(data, Pos::default()));
    }
    volume.metadata = contents::read_metadata(Some(root));
    volume.metadata.author = root.text("author").map(str::to_owned);
    Ok(Loaded::new(volume, Format::Structure, None, losses))
}

pub(crate) fn write(volume: &Volume, mut out: Writer) -> Result<Vec<u8>> {
    let bounds: Bounds = limits::check_box(super::dense::bounds_of(volume)?)?;
    let counts = volume.counts();
    let (mut palette, mut indices) = (Vec::new(), Vec::new());
    for (state, &count) in volume.palette().iter().zip(&counts) {
        indices.push(palette.len() as i32);
        palette.extend((count > 0).then(|| Tag::from(nbt::state_tag(state))));
    }
    let entities = volume.entities.iter().map(|entity| {
        compound! {
            "pos" => Tag::from_iter(contents::shifted(entity.position, -bounds.min)),
            "blockPos" => int_list(entity.block() - bounds.min),
            "nbt" => contents::entity_tag(entity, -bounds.min),
        }
    });
    let mut root = contents::metadata_tag(&volume.metadata);
    root.rename("Author", "author");
    root.append(&mut compound! {
        "DataVersion" => volume.data_version,
        "size" => int_list(bounds.size()),
        "palette" => palette,
        "entities" => Tag::from_iter(entities),
    });
    out.entries(&root);
    out.list("blocks", kind::COMPOUND, counts.iter().sum());
    for (pos, id) in volume.cells() {
        out.list("pos", kind::INT, 3);
        out.raw(<[i32; 3]>::from(pos - bounds.min).map(i32::to_be_bytes).as_flattened());
        out.entry("state", &Tag::Int(indices[id.index()]));
        if let Some(entity) = volume.block_entities.get(&pos) {
            out.open("nbt");
            out.entry("id", &entity.id.as_str().into());
            out.entries(&entity.data);
            out.close();
        }
        out.close();
    }
    out.finish()
}
