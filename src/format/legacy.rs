//! The `.schematic` of MCEdit and of WorldEdit for 1.12, with numbered blocks.

use super::dense::{self, Dense};
use super::nbt::{self, Bulks, Writer, kind, missing};
use super::sponge::{self, PASTE_OFFSET_KEYS};
use super::{Format, Loaded, contents};
use crate::base::{Error, Result};
use crate::game::translate::Losses;
use crate::game::translate::legacy::{self, Number};
use crate::voxel::{BlockId, Compound, Fields, Tag, Volume, compound};

const WORLD_CORNER_KEYS: [&str; 3] = ["WEOriginX", "WEOriginY", "WEOriginZ"];

/// The ids that a volume gives to block numbers, found as they are met.
pub(super) struct Numbering(Vec<BlockId>);

impl Numbering {
    pub(super) fn new() -> Self {
        Self(vec![BlockId::UNSET; 1 << 16])
    }

    /// `number` is twelve bits of block, then four of data.
    pub(super) fn id(&mut self, number: u16, volume: &mut Volume) -> BlockId {
        let id = &mut self.0[usize::from(number)];
        if *id == BlockId::UNSET {
            *id = volume.intern(&legacy::state_of(Number { id: number >> 4, data: number as u8 & 15 }));
        }
        *id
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
    let first_half = usize::from(root.contains_key("SchematicaMapping"));
    let high = |cell: usize| added.get(cell / 2).map_or(0, |&byte| byte as u8 >> (4 * ((cell + first_half) % 2)) & 15);
    // The palette grows in a volume of its own, since the other is being filled.
    let (mut volume, mut states, mut numbering) = (Volume::new(0), Volume::new(0), Numbering::new());
    let (mut blocks, mut data, mut cells) = (blocks.cursor(), data.cursor(), 0..);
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
    contents::add_block_entities(&mut volume, root.children("TileEntities"), bounds.min);
    let corner = nbt::named_triple(root, WORLD_CORNER_KEYS);
    let entities = root.children("Entities").cloned().collect();
    volume.entities = contents::entities_in(bounds, entities, corner.unwrap_or_default(), corner.is_some());
    volume.metadata = contents::read_metadata(Some(root));
    volume.metadata.offset = nbt::named_triple(root, PASTE_OFFSET_KEYS).unwrap_or_default();
    let mut losses = Losses::default();
    legacy::upgrade(&mut volume, &mut losses);
    Ok(Loaded::new(volume, Format::Legacy, None, losses))
}

pub(super) fn write(volume: &Volume, losses: &mut Losses) -> Result<Vec<u8>> {
    let volume = legacy::downgrade(volume, losses);
    let dense = Dense::new(&volume)?;
    let corner = dense.bounds.min;
    let numbers: Vec<Number> =
        dense.palette.iter().map(|state| legacy::number_of(state).unwrap_or(Number { id: 0, data: 0 })).collect();
    let block_entities = volume.block_entities().map(|(pos, entity)| contents::block_entity_tag(pos - corner, entity));
    let mut root = contents::metadata_tag(&volume.metadata);
    root.append(&mut compound! {
        "Materials" => "Alpha",
        "TileEntities" => Tag::from_iter(block_entities),
        "Entities" => Tag::from_iter(volume.entities.iter().map(|entity| contents::entity_tag(entity, -corner))),
    });
    PASTE_OFFSET_KEYS
        .into_iter()
        .zip(<[i32; 3]>::from(volume.metadata.offset))
        .for_each(|(key, value)| root.put(key, value));
    WORLD_CORNER_KEYS.into_iter().for_each(|key| root.put(key, 0));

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
