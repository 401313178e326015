//! The records of one chunk. Within a sub-chunk, cells run y fastest, then z, then x.

use super::database::Record;
use crate::base::Result;
use crate::format::anvil::{ChunkKey, Footing, HEIGHTS};
use crate::format::bedrock_blocks::{BedrockBlocks, UNSET};
use crate::format::nbt::{self, Edition};
use crate::game::Blocks;
use crate::game::translate::{Losses, bedrock, biomes};
use crate::voxel::{BlockId, BlockState, Bounds, Pos, SECTION_CELLS, Volume};

pub(super) const PLAINS: i32 = 1;
const CHUNK_VERSION: u8 = 42;
const SUB_CHUNK_VERSION: u8 = 9;
const FINISHED: i32 = 2;
/// The widths that an index may have.
const WIDTHS: [u32; 8] = [1, 2, 3, 4, 5, 6, 8, 16];

/// The byte that follows the chunk in a record's key.
mod tag {
    pub(super) const HEIGHTS_AND_BIOMES: u8 = 0x2B;
    pub(super) const VERSION: u8 = 0x2C;
    pub(super) const SUB_CHUNK: u8 = 0x2F;
    pub(super) const BLOCK_ENTITIES: u8 = 0x31;
    pub(super) const STATE: u8 = 0x36;
}

type Cells = [i32; SECTION_CELLS];

pub(super) fn prefix((x, z): ChunkKey) -> Vec<u8> {
    [x.to_le_bytes(), z.to_le_bytes()].concat()
}

pub(super) struct Chunks<'a> {
    blocks: &'a BedrockBlocks,
    by: Pos,
    /// Each state as a palette lists it: the build's, then air, then the ground's.
    entries: Vec<Vec<u8>>,
    air: i32,
    /// The ground's entry at each height, from the bottom of the world.
    ground: Vec<i32>,
    /// Bedrock's number for each id of the build's biomes.
    biomes: Vec<i32>,
    top: i32,
}

impl<'a> Chunks<'a> {
    pub(super) fn new(blocks: &'a BedrockBlocks, footing: &Footing, losses: &mut Losses) -> Result<Self> {
        let mut palette = blocks.palette.clone();
        let mut entry_for = |state: &BlockState| {
            let state = bedrock::from_java(state);
            if !palette.contains(&state) {
                palette.push(state.clone());
            }
            palette.iter().take_while(|known| **known != state).count() as i32
        };

        let air = entry_for(&BlockState::air());
        let mut ground = Vec::new();
        for (name, count) in footing.layers() {
            ground.extend(std::iter::repeat_n(entry_for(&Blocks::DEFAULT.parse(name)?), count as usize));
        }

        let mut numbers = vec![PLAINS];
        for biome in blocks.volume.biomes.iter().flat_map(|biomes| &biomes.palette()[1..]) {
            let number = biomes::bedrock_number(biome.name());
            if number.is_none() {
                losses.replaced(format!("biome {}", biome.short_name()), "plains", 1);
            }
            numbers.push(number.unwrap_or(PLAINS));
        }

        let entries = palette.iter().map(|state| nbt::to_bytes(&bedrock::state_tag(state), Edition::Bedrock));
        let entries = entries.collect::<Result<_>>()?;
        Ok(Self { blocks, by: footing.by, entries, air, ground, biomes: numbers, top: footing.bounds.max.y })
    }

    /// `holders` are the chunk's cells that have block entities, as the build has them.
    pub(super) fn records(&self, key: ChunkKey, holders: &[Pos]) -> Result<(Vec<Record>, Losses)> {
        let record = |tag: &[u8], value: Vec<u8>| ([&prefix(key), tag].concat(), value);
        let mut records = vec![record(&[tag::VERSION], vec![CHUNK_VERSION])];
        records.push(record(&[tag::STATE], FINISHED.to_le_bytes().to_vec()));

        let mut heights = [0i16; 256];
        for y in HEIGHTS.start() >> 4..=self.top >> 4 {
            if let Some(sub_chunk) = self.sub_chunk(Pos::new(key.0, y, key.1), &mut heights) {
                records.push(record(&[tag::SUB_CHUNK, y as u8], sub_chunk));
            }
        }

        let mut surface: Vec<u8> = heights.iter().flat_map(|height| height.to_le_bytes()).collect();
        for y in HEIGHTS.start() >> 4..=HEIGHTS.end() >> 4 {
            self.add_biomes(Pos::new(key.0, y, key.1), &mut surface);
        }
        records.push(record(&[tag::HEIGHTS_AND_BIOMES], surface));

        let mut losses = Losses::default();
        let mut block_entities = Vec::new();
        for tags in holders.iter().filter_map(|pos| self.blocks.block_entity(*pos, self.by, &mut losses)) {
            block_entities.extend(nbt::to_bytes(&tags, Edition::Bedrock)?);
        }
        if !block_entities.is_empty() {
            records.push(record(&[tag::BLOCK_ENTITIES], block_entities));
        }
        Ok((records, losses))
    }

    /// `None` if it is all air. It raises the `heights` of the columns in which it has a block.
    fn sub_chunk(&self, key: Pos, heights: &mut [i16; 256]) -> Option<Vec<u8>> {
        let floor = key.y * 16 - HEIGHTS.start();
        let mut blocks = [self.air; SECTION_CELLS];
        let mut water = [self.air; SECTION_CELLS];
        let mut row = [BlockId::UNSET; 16];
        for start in Bounds::of_section(key).row_starts() {
            let (y, z) = (start.y as usize & 15, start.z as usize & 15);
            let otherwise = self.ground.get(floor as usize + y).copied().unwrap_or(self.air);
            self.blocks.volume.read_row(start - self.by, &mut row);

            for (x, id) in row.iter().enumerate() {
                let [own, liquid] = self.blocks.layers[id.index()];
                let cell = x << 8 | z << 4 | y;
                blocks[cell] = if own == UNSET { otherwise } else { own };
                if liquid != UNSET {
                    water[cell] = liquid;
                }
                if blocks[cell] != self.air {
                    heights[z << 4 | x] = (floor as usize + y + 1) as i16;
                }
            }
        }

        let is_empty = |cells: &Cells| cells.iter().all(|entry| *entry == self.air);
        if is_empty(&blocks) {
            return None;
        }
        let layers = if is_empty(&water) { vec![&blocks] } else { vec![&blocks, &water] };
        let mut bytes = vec![SUB_CHUNK_VERSION, layers.len() as u8, key.y as u8];
        for cells in layers {
            for entry in pack(cells, self.entries.len(), false, &mut bytes) {
                bytes.extend(&self.entries[entry as usize]);
            }
        }
        Some(bytes)
    }

    fn add_biomes(&self, key: Pos, bytes: &mut Vec<u8>) {
        let Some(biomes) = &self.blocks.volume.biomes else {
            // Indices of no bits, and the one value.
            bytes.push(1);
            bytes.extend(PLAINS.to_le_bytes());
            return;
        };

        let ids = biome_ids(biomes, Bounds::of_section(key).moved(-self.by));
        let numbers = ids.map(|id| self.biomes[id.index()]);
        for number in pack(&numbers, 256, true, bytes) {
            bytes.extend(number.to_le_bytes());
        }
    }
}

/// Above and below the build, biomes go on as at its edge.
fn biome_ids(biomes: &Volume, part: Bounds) -> [BlockId; SECTION_CELLS] {
    let mut ids = [BlockId::UNSET; SECTION_CELLS];
    let Some(bounds) = biomes.bounds() else { return ids };

    let mut row = [BlockId::UNSET; 16];
    for start in part.row_starts() {
        biomes.read_row(Pos { y: start.y.clamp(bounds.min.y, bounds.max.y), ..start }, &mut row);
        let Pos { y, z, .. } = start - part.min;
        for (x, id) in row.iter().enumerate() {
            ids[x << 8 | (z << 4 | y) as usize] = *id;
        }
    }
    ids
}

/// Writes the cells as indices into a palette, and the palette's length. Gives the palette, for the caller to write.
/// Each value is below `limit`.
fn pack(cells: &Cells, limit: usize, are_numbers: bool, bytes: &mut Vec<u8>) -> Vec<i32> {
    let mut palette = Vec::new();
    let mut indices = vec![u32::MAX; limit];
    for &value in cells {
        if indices[value as usize] == u32::MAX {
            indices[value as usize] = palette.len() as u32;
            palette.push(value);
        }
    }

    let width = WIDTHS.into_iter().find(|width| palette.len() <= 1 << width).unwrap_or(16);
    bytes.push((width as u8) << 1 | u8::from(are_numbers));
    for values in cells.chunks((32 / width) as usize) {
        let word = values.iter().rev().fold(0, |word, value| word << width | indices[*value as usize]);
        bytes.extend(word.to_le_bytes());
    }
    bytes.extend((palette.len() as i32).to_le_bytes());
    palette
}
