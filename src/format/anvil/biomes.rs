//! The biomes of a chunk of 1.18 or later: one for each 4×4×4 blocks.

use super::{ChunkKey, Save, biome_cell, chunk, column};
use crate::base::Result;
use crate::format::bits;
use crate::voxel::{BlockState, Bounds, Compound, Fields, Pos, Tag, Volume, compound};

const CELL: Pos = Pos::new(4, 4, 4);

/// Gives a new chunk the biomes of a build that has been moved `by`. Above and below it they go on as at its edge.
pub(super) fn paint(chunk: &mut Compound, (x, z): ChunkKey, biomes: &Volume, by: Pos, usual: &str) {
    let Some(bounds) = biomes.bounds() else { return };

    for section in chunk.children_mut("sections") {
        let key = Pos::new(x, section.int("Y").unwrap_or(0), z);
        let mut names: Vec<&str> = Vec::new();
        let mut indices = [0; 64];
        for cell in Bounds::of_section(key).tiles(CELL) {
            let own = cell.moved(-by);
            let nearest = (own.min + Pos::new(2, 2, 2)).highest(bounds.min).lowest(bounds.max);
            let is_covered = own.contains(Pos { y: own.min.y, ..nearest });
            let name = match biomes.get(nearest) {
                Some(biome) if is_covered => biome.name(),
                _ => usual,
            };

            if !names.contains(&name) {
                names.push(name);
            }
            indices[biome_cell(cell.min)] = names.iter().take_while(|known| **known != name).count() as u32;
        }

        let mut tags = compound! { "palette" => Tag::from_iter(names.iter().copied()) };
        if names.len() > 1 {
            tags.put("data", Tag::LongArray(bits::pack_padded(&indices, bits::width(names.len(), 1))));
        }
        section.put("biomes", tags);
    }
}

impl Save {
    /// The biome of each cell of a box, where its chunk names one.
    pub(crate) fn read_biomes(&self, bounds: Bounds) -> Result<Volume> {
        let mut biomes = Volume::new(0);
        self.visit_chunks(bounds, |key, tags| {
            for cell in column(key, bounds.min.y & !3..=bounds.max.y | 3).tiles(CELL) {
                let biome = chunk::biome(tags, cell.min).and_then(|name| name.parse::<BlockState>().ok());
                if let (Some(inside), Some(biome)) = (cell.intersection(bounds), biome) {
                    biomes.fill(inside, &biome);
                }
            }
        })?;
        Ok(biomes)
    }
}
