//! The `.schematic` of MCEdit and of WorldEdit for 1.12, with numbered blocks.

use rustc_hash::FxHashMap;

use super::dense::{self, Dense};
use super::nbt::{self, Bulks, Writer, kind, missing};
use super::sponge::{self, PASTE_OFFSET_KEYS};
use super::{Format, Loaded, contents};
use crate::base::{Error, Result};
use crate::game::translate::Losses;
use crate::game::translate::legacy::{self, Number};
use crate::voxel::{BlockId, BlockState, Compound, Fields, Tag, Volume, compound};

const WORLD_CORNER_KEYS: [&str; 3] = ["WEOriginX", "WEOriginY", "WEOriginZ"];

const KNOWN_KEYS: &str = "Width Height Length Materials Platform Blocks Data AddBlocks TileEntities Entities TileTicks \
    Biomes SchematicaMapping BlockIDs ItemIDs Icon itemStackVersion WEOriginX WEOriginY WEOriginZ WEOffsetX WEOffsetY WEOffsetZ";

/// The ids that a volume gives to block numbers, found as they are met.
pub(super) struct Numbering {
    ids: Vec<BlockId>,
    /// The names that a file gives to its numbers, which decide over the game's own.
    names: FxHashMap<u16, BlockState>,
}

impl Numbering {
    pub(super) fn new() -> Self {
        Self { ids: vec![BlockId::UNSET; 1 << 16], names: FxHashMap::default() }
    }

    /// With the table that Schematica or MCEdit Unified put in the file.
    fn of_file(root: &Compound) -> Self {
        let entries = |key: &str| root.child(key).into_iter().flatten();
        let by_name = entries("SchematicaMapping").map(|(name, id)| (id.as_i64(), Some(name.as_str())));
        let by_number = entries("BlockIDs").map(|(id, name)| (id.parse().ok(), name.as_str()));
        let named = by_name.chain(by_number).filter_map(|(id, name)| Some((id?.try_into().ok()?, name?.parse().ok()?)));
        Self { names: named.collect(), ..Self::new() }
    }

    /// `number` is twelve bits of block, then four of data.
    #[inline]
    pub(super) fn id(&mut self, number: u16, volume: &mut Volume) -> BlockId {
        if self.ids[usize::from(number)] == BlockId::UNSET {
            self.ids[usize::from(number)] = volume.intern(&self.state(number >> 4, number as u8 & 15));
        }
        self.ids[usize::from(number)]
    }

    fn state(&self, id: u16, data: u8) -> BlockState {
        match self.names.get(&id) {
            Some(modded) if !modded.name().starts_with("minecraft:") && data == 0 => modded.clone(),
            Some(modded) if !modded.name().starts_with("minecraft:") => modded.with("data", &data.to_string()),
            named => {
                legacy::state_of(Number { id: named.and_then(|it| legacy::id_of_name(it.name())).unwrap_or(id), data })
            }
        }
    }
}

pub(super) fn read(root: &Compound, bulks: &Bulks) -> Result<Loaded> {
    if let Some(materials) = root.text("Materials").filter(|materials| *materials != "Alpha") {
        return Err(Error::invalid(format!(
            "its blocks are numbered for `{materials}`; only Java's `Alpha` can be read"
        )));
    }

    let bounds = sponge::read_box(root)?;
    let array = |key: &str| bulks.get(root, key).ok_or_else(|| missing(key));
    let (blocks, data) = (array("Blocks")?, array("Data")?);
    if blocks.length().min(data.length()) < bounds.cells() {
        return Err(dense::too_short(bounds));
    }
    let added = if let Some(Tag::ByteArray(added)) = root.get("AddBlocks") { &added[..] } else { &[] };
    // WorldEdit puts the first block's high bits in the low half of a byte; Schematica in the high half.
    let starts_high = root.contains_key("SchematicaMapping");
    let high = |cell: usize| {
        let byte = added.get(cell / 2).copied().unwrap_or(0) as u8;
        if cell.is_multiple_of(2) == starts_high { byte >> 4 } else { byte & 15 }
    };

    // The palette grows in a volume of its own, since the other is being filled.
    let mut states = Volume::new(0);
    let mut volume = Volume::new(0);
    let mut numbering = Numbering::of_file(root);
    let (mut blocks, mut data) = (blocks.cursor(), data.cursor());
    let mut cells = 0..;
    volume.fill_rows(bounds, |row| {
        let length = row.len();
        for ((id, (&block, &data)), cell) in
            row.iter_mut().zip(blocks.peek(length).iter().zip(data.peek(length))).zip(&mut cells)
        {
            *id = numbering.id(u16::from_be_bytes([high(cell), block]) << 4 | u16::from(data & 15), &mut states);
        }
        blocks.skip(length);
        data.skip(length);
        Ok(())
    })?;
    volume.adopt_palette(&states);

    let strays = contents::add_block_entities(&mut volume, root.children("TileEntities"), bounds.min);
    let corner = nbt::named_triple(root, WORLD_CORNER_KEYS);
    let entities: Vec<_> = root.children("Entities").cloned().collect();
    volume.entities = contents::entities_in(bounds, &entities, corner.unwrap_or_default(), corner.is_some());
    contents::rebase(&mut volume, corner.unwrap_or_default());
    volume.metadata = contents::read_metadata(Some(root));
    volume.metadata.offset = nbt::named_triple(root, PASTE_OFFSET_KEYS).unwrap_or_default();

    let mut losses = Losses::default();
    contents::note_strays(strays, entities.len().saturating_sub(volume.entities.len()), &mut losses);
    contents::note_unread(root, &[KNOWN_KEYS, contents::METADATA_KEYS], &mut losses);
    losses.dropped("scheduled ticks", root.items("TileTicks").len() as u64);
    if root.contains_key("Biomes") {
        losses.dropped("biomes", 1);
    }
    if !numbering.names.is_empty() {
        for (state, count) in volume.palette().iter().zip(volume.counts()) {
            if state.property("data").is_some() && !legacy::is_unnamed(state) {
                losses.replaced(format!("the data value of {}", state.name()), "its property `data`", count);
            }
        }
    }
    legacy::upgrade(&mut volume, &mut losses);
    Ok(Loaded::new(volume, Format::Legacy, None, losses))
}

pub(super) fn write(volume: &Volume, losses: &mut Losses) -> Result<Vec<u8>> {
    let volume = legacy::downgrade(volume, losses);
    let dense = Dense::new(&volume)?;
    let corner = dense.bounds.min;
    let numbers: Vec<Number> =
        dense.palette.iter().map(|state| legacy::number_of(state).unwrap_or(Number { id: 0, data: 0 })).collect();

    let block_entities =
        volume.block_entities().map(|(pos, entity)| contents::moved_block_entity_tag(pos, entity, -corner));
    let mut root = contents::metadata_tag(&volume.metadata);
    root.append(&mut compound! {
        "Materials" => "Alpha",
        "TileEntities" => Tag::from_iter(block_entities),
        "Entities" => Tag::from_iter(volume.entities.iter().map(|entity| contents::entity_tag(entity, -corner))),
    });
    for (key, value) in PASTE_OFFSET_KEYS.into_iter().zip(<[i32; 3]>::from(volume.metadata.offset)) {
        root.put(key, value);
    }
    for key in WORLD_CORNER_KEYS {
        root.put(key, 0);
    }

    let mut out = Writer::gzipped("Schematic");
    sponge::write_box(dense.bounds, &mut out)?;
    out.entries(&root);
    let mut write_bytes = |key: &str, byte: fn(Number) -> u8| {
        out.array(key, kind::BYTE_ARRAY, dense.bounds.cells());
        dense.rows(|row| out.raw(&row.iter().map(|&index| byte(numbers[index as usize])).collect::<Vec<_>>()));
    };
    write_bytes("Blocks", |number| number.id as u8);
    write_bytes("Data", |number| number.data);

    if numbers.iter().any(|number| number.id > 255) {
        out.array("AddBlocks", kind::BYTE_ARRAY, dense.bounds.cells().div_ceil(2));
        let mut waiting = None;
        dense.rows(|row| {
            for high in row.iter().map(|&index| (numbers[index as usize].id >> 8) as u8) {
                match waiting.take() {
                    Some(first) => out.raw(&[first | high << 4]),
                    None => waiting = Some(high),
                }
            }
        });
        out.raw(waiting.as_slice());
    }
    out.finish()
}
