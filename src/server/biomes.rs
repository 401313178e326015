//! The world's biomes: one for each 4×4×4 cell where a save gave them, and a usual one elsewhere.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::tables::numbered_biome;
use crate::format::anvil::{ChunkKey, HEIGHTS, biome_cell};
use crate::format::{bits, nbt};
use crate::game::translate::full;
use crate::voxel::{Compound, Fields, Pos, Tag, compound};

const CELLS: usize = 64;

#[derive(Clone, Default)]
pub(crate) struct Biomes {
    names: Vec<Arc<str>>,
    /// Cells run x fastest, then z, then y, as in the game's files.
    sections: FxHashMap<Pos, [u16; CELLS]>,
}

impl Biomes {
    fn intern(&mut self, name: &str) -> u16 {
        let name = full(name);
        let index = self.names.iter().position(|known| **known == name).unwrap_or(self.names.len());
        if index == self.names.len() {
            self.names.push(name.into());
        }
        index.try_into().unwrap_or(0)
    }

    pub(super) fn get(&self, pos: Pos) -> Option<&str> {
        Some(&self.names[usize::from(self.sections.get(&pos.section())?[biome_cell(pos)])])
    }

    /// Sets the cell that holds `pos`, and tells whether it changed.
    pub(super) fn set(&mut self, pos: Pos, name: &str, usual: &str) -> bool {
        let id = self.intern(name);
        let usual = self.intern(usual);
        let cells = self.sections.entry(pos.section()).or_insert([usual; CELLS]);
        let old = std::mem::replace(&mut cells[biome_cell(pos)], id);
        old != id
    }

    pub(super) fn section_count(&self) -> usize {
        self.sections.len()
    }

    /// Takes the biomes of a chunk of any release.
    pub(crate) fn read_chunk(&mut self, (x, z): ChunkKey, chunk: &Compound) {
        let body = chunk.child("Level").unwrap_or(chunk);
        let numbers = match body.get("Biomes") {
            Some(Tag::IntArray(numbers)) => numbers.clone(),
            Some(Tag::ByteArray(bytes)) => bytes.iter().map(|&byte| i32::from(byte as u8)).collect(),
            _ => Vec::new(),
        };
        if numbers.len() >= 256 {
            return self.read_numbers((x, z), &numbers);
        }

        for section in body.children("sections").chain(body.children("Sections")) {
            if let Some((y, tags)) = section.int("Y").zip(section.child("biomes")) {
                self.read_section(Pos::new(x, y, z), tags);
            }
        }
    }

    /// Before 1.15 there is a number for each column; then, until 1.18, one for each cell.
    fn read_numbers(&mut self, (x, z): ChunkKey, numbers: &[i32]) {
        let mut ids = FxHashMap::default();
        let layers = numbers.len() as i32 / 16;
        let lowest_layer = if layers > 64 { HEIGHTS.start() / 4 } else { 0 };
        for y in HEIGHTS.start() >> 4..=HEIGHTS.end() >> 4 {
            let mut cells = [0; CELLS];
            for (cell, id) in cells.iter_mut().enumerate() {
                let layer = (y * 4 + cell as i32 / 16 - lowest_layer).clamp(0, layers - 1) as usize;
                let index =
                    if numbers.len() == 256 { (cell & 12) * 16 + (cell & 3) * 4 } else { layer * 16 + cell % 16 };
                *id = *ids.entry(numbers[index]).or_insert_with(|| self.intern(numbered_biome(numbers[index])));
            }
            self.sections.insert(Pos::new(x, y, z), cells);
        }
    }

    fn read_section(&mut self, key: Pos, tags: &Compound) {
        let ids: Vec<u16> = tags.items("palette").iter().filter_map(Tag::as_str).map(|it| self.intern(it)).collect();
        let Some(&first) = ids.first() else { return };
        let mut cells = [first; CELLS];
        if let Some(Tag::LongArray(words)) = tags.get("data") {
            for (cell, index) in cells.iter_mut().zip(bits::padded(words, bits::width(ids.len(), 1))) {
                *cell = ids.get(index as usize).copied().unwrap_or(first);
            }
        }
        self.sections.insert(key, cells);
    }

    /// A section's `biomes` as a chunk holds them.
    pub(super) fn section_tags(&self, key: Pos) -> Option<Compound> {
        let cells = self.sections.get(&key)?;
        let mut ids = cells.to_vec();
        ids.sort_unstable();
        ids.dedup();
        let mut tags = compound! { "palette" => Tag::from_iter(ids.iter().map(|&id| &*self.names[usize::from(id)])) };
        if ids.len() > 1 {
            let indices = cells.map(|id| ids.partition_point(|other| *other < id) as u32);
            tags.put("data", Tag::LongArray(bits::pack_padded(&indices, bits::width(ids.len(), 1))));
        }
        Some(tags)
    }

    /// For the saved world.
    pub(super) fn to_tags(&self) -> Compound {
        let keys = self.sections.keys().flat_map(|key| <[i32; 3]>::from(*key));
        let cells = self.sections.values().flatten().flat_map(|id| id.to_be_bytes()).map(|byte| byte as i8);
        compound! {
            "Names" => Tag::from_iter(self.names.iter().map(|name| &**name)),
            "Sections" => Tag::IntArray(keys.collect()), "Cells" => Tag::ByteArray(cells.collect()),
        }
    }

    pub(super) fn from_tags(tags: &Compound) -> crate::base::Result<Self> {
        let (Some(Tag::IntArray(keys)), Some(Tag::ByteArray(cells))) = (tags.get("Sections"), tags.get("Cells")) else {
            return Err(nbt::missing("Biomes"));
        };
        let names: Vec<Arc<str>> = tags.items("Names").iter().filter_map(Tag::as_str).map(Arc::from).collect();
        let mut sections = FxHashMap::default();
        for (key, bytes) in keys.as_chunks::<3>().0.iter().zip(cells.as_chunks::<{ 2 * CELLS }>().0) {
            let ids =
                std::array::from_fn(|cell| u16::from_be_bytes([bytes[2 * cell] as u8, bytes[2 * cell + 1] as u8]));
            if ids.iter().any(|&id| usize::from(id) >= names.len()) {
                return Err(nbt::missing("Names"));
            }
            sections.insert(Pos::from(*key), ids);
        }
        Ok(Self { names, sections })
    }
}
