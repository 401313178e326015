//! The game's own structure files, `.nbt`. A cell that is not listed is unset.

use super::nbt::{self, Compaction, Edition, Writer, int_list, kind, missing, triple};
use super::palettes::{self, Palettes};
use super::{Format, Loaded, contents, limits};
use crate::base::{Error, Result};
use crate::game::translate::{Losses, state_tags};
use crate::voxel::positions::shifted;
use crate::voxel::{Bounds, Compound, Fields, Pos, Tag, Volume, compound};

const KNOWN_KEYS: &str = "DataVersion size palette palettes blocks entities author version ForgeDataVersion";

/// There is a compound for every block, which as tags would take 800 bytes.
pub(super) const COMPACTION: Compaction =
    Compaction { bulk_keys: &[], row_list: Some(("blocks", plain_block)), int_list_depth: None };

/// The x, y, z and state of a block that has nothing more.
fn plain_block(block: &Tag) -> Option<[i32; 4]> {
    let fields = block.as_compound().filter(|fields| fields.len() == 2)?;
    let Pos { x, y, z } = triple(fields.get("pos"))?;
    Some([x, y, z, fields.int("state")?])
}

/// The tags of a file, in the form that [`COMPACTION`] gives them.
pub(crate) fn parse(bytes: &[u8], budget: u64) -> Result<Compound> {
    nbt::parse_compact(bytes, Edition::Java, budget, COMPACTION).map(|(root, _)| root)
}

/// The blocks as one palette has them.
fn read_blocks(root: &Compound, palette: &[Tag], bounds: Bounds) -> Result<Volume> {
    let mut volume = Volume::new(root.int("DataVersion").unwrap_or(0));
    volume.include(bounds);
    let ids = super::dense::read_palette(palette, &mut volume)?;

    let mut set_block = |pos: Option<Pos>, state: Option<i32>| -> Result<()> {
        let pos = pos.filter(|pos| bounds.contains(*pos));
        let pos = pos.ok_or_else(|| Error::invalid("a block lies outside the declared size"))?;
        let id = state.and_then(|index| ids.get(usize::try_from(index).ok()?));
        volume.set_id(pos, *id.ok_or_else(super::dense::not_in_palette)?);
        Ok(())
    };
    if let Some(Tag::IntArray(plain)) = root.items("blocks").first() {
        for &[x, y, z, state] in plain.as_chunks().0 {
            set_block(Some(Pos::new(x, y, z)), Some(state))?;
        }
    }
    for block in root.children("blocks") {
        set_block(triple(block.get("pos")), block.int("state"))?;
    }
    Ok(volume)
}

pub(crate) fn read(root: &Compound) -> Result<Loaded> {
    let bounds = limits::checked_box(Pos::default(), triple(root.get("size")).ok_or_else(|| missing("size"))?)?;
    let mut losses = Losses::default();
    let choices: Vec<&[Tag]> = root.items("palettes").iter().filter_map(Tag::as_list).collect();
    let mut volume = read_blocks(root, choices.first().copied().unwrap_or(root.items("palette")), bounds)?;

    // One that is damaged is no reason to refuse the first.
    for palette in choices.iter().take(palettes::MOST) {
        volume.palettes.extend(read_blocks(root, palette, bounds));
    }
    losses.dropped("alternative palettes", (choices.len() - volume.palettes.len()) as u64);
    if volume.palettes.len() == 1 {
        volume.palettes.clear();
    }

    for block in root.children("blocks") {
        if let (Some(pos), Some(data)) = (triple(block.get("pos")), block.child("nbt")) {
            contents::add_block_entity(&mut volume, pos, data.clone());
        }
    }

    let mut world_corner = None;
    for entry in root.children("entities") {
        // Some writers leave out the `nbt` wrapper.
        let mut data = entry.child("nbt").unwrap_or(entry).clone();
        // The game leaves an entity's own position as it was in the world.
        if let Some((world, own)) = nbt::position_of(data.get("Pos")).zip(nbt::position_of(entry.get("pos"))) {
            world_corner.get_or_insert(Pos::from([0, 1, 2].map(|axis| (world[axis] - own[axis]).round() as i32)));
        }
        data.put_some("Pos", entry.get("pos").cloned());
        data.retain(|key, _| !matches!(key.as_str(), "pos" | "blockPos"));
        volume.entities.extend(contents::entity_of(data, Pos::default()));
    }
    contents::rebase(&mut volume, world_corner.unwrap_or_default());

    contents::note_strays(0, root.items("entities").len() - volume.entities.len(), &mut losses);
    contents::note_unread(root, &[KNOWN_KEYS, contents::METADATA_KEYS], &mut losses);
    volume.metadata = contents::read_metadata(Some(root));
    volume.metadata.author = root.text("author").map(str::to_owned);
    Ok(Loaded::new(volume, Format::Structure, None, losses))
}

pub(crate) fn write(volume: &Volume, mut out: Writer) -> Result<Vec<u8>> {
    let bounds: Bounds = limits::check_box(super::dense::bounds_of(volume)?)?;
    let counts = volume.counts();
    let mut palette = Vec::new();
    let mut indices = Vec::new();
    for (state, &count) in volume.palette().iter().zip(&counts) {
        indices.push(palette.len() as i32);
        if count > 0 {
            palette.push(Tag::from(state_tags::write(state, volume.data_version)));
        }
    }

    let entities = volume.entities.iter().map(|entity| {
        compound! {
            "pos" => Tag::from_iter(shifted(entity.position, -bounds.min)),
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
    let several = if volume.palettes.is_empty() { None } else { Some(Palettes::of(volume)) };
    if let Some(several) = &several {
        root.remove("palette");
        root.put("palettes", Tag::from_iter(several.tags.iter().cloned()));
    }
    out.entries(&root);

    out.list("blocks", kind::COMPOUND, counts.iter().sum());
    for (pos, id) in volume.cells() {
        out.list("pos", kind::INT, 3);
        out.raw(<[i32; 3]>::from(pos - bounds.min).map(i32::to_be_bytes).as_flattened());
        let index = match &several {
            Some(several) => several.index_at(pos, &volume.palette()[id.index()]),
            None => indices[id.index()],
        };
        out.entry("state", &Tag::Int(index));
        if let Some(entity) = volume.block_entities.get(&pos) {
            out.open("nbt");
            out.entry("id", &entity.id.as_str().into());
            out.entries(&entity.moved(-bounds.min).data);
            out.close();
        }
        out.close();
    }
    out.finish()
}
