//! The biomes of a `.schem`: one for each column in version 2, and one for each cell in version 3.

use super::dense::Dense;
use super::nbt::{Bulks, Writer};
use super::sponge_cells::{read_cells, write_cells};
use crate::base::Result;
use crate::game::translate::Losses;
use crate::voxel::{BlockState, Bounds, Compound, Fields, Pos, Tag, Volume};

/// For the cells that have no biome of their own.
const USUAL: &str = "plains";

fn lowest_layer(bounds: Bounds) -> Bounds {
    Bounds::new(bounds.min, Pos { y: bounds.min.y, ..bounds.max })
}

/// Biomes that cannot be read are no reason to refuse the blocks.
pub(super) fn read(root: &Compound, bulks: &Bulks, bounds: Bounds, losses: &mut Losses) -> Option<Box<Volume>> {
    let mut biomes = Volume::new(0);
    let outcome = if let Some(cells) = root.child("Biomes") {
        read_cells(cells, bulks, ["Palette", "Data"], bounds, &mut biomes)
    } else if root.contains_key("BiomeData") {
        read_columns(root, bulks, bounds, &mut biomes)
    } else {
        return None;
    };

    if outcome.is_err() {
        losses.dropped("biomes, which are damaged", 1);
        return None;
    }
    Some(Box::new(biomes))
}

fn read_columns(root: &Compound, bulks: &Bulks, bounds: Bounds, biomes: &mut Volume) -> Result<()> {
    let mut layer = Volume::new(0);
    read_cells(root, bulks, ["BiomePalette", "BiomeData"], lowest_layer(bounds), &mut layer)?;

    biomes.adopt_palette(&layer);
    let mut starts = bounds.row_starts();
    biomes.fill_rows(bounds, |row| {
        layer.read_row(Pos { y: bounds.min.y, ..starts.next().unwrap_or_default() }, row);
        Ok(())
    })
}

/// The biomes of a box, with none missing.
fn complete(biomes: &Volume, bounds: Bounds) -> Volume {
    let mut whole = Volume::new(0);
    whole.fill(bounds, &BlockState::named(USUAL));
    whole.paste_part(biomes, bounds, Pos::default());
    whole
}

pub(super) fn write_cells_of(biomes: &Volume, bounds: Bounds, out: &mut Writer) -> Result<()> {
    out.open("Biomes");
    write_cells(&Dense::without_air(&complete(biomes, bounds))?, ["Palette", "Data"], out);
    out.close();
    Ok(())
}

/// Each column gets its highest biome, which is that of the surface and not of a cave.
pub(super) fn write_columns(biomes: &Volume, bounds: Bounds, out: &mut Writer, losses: &mut Losses) -> Result<()> {
    let top = Bounds::new(Pos { y: bounds.max.y, ..bounds.min }, bounds.max);
    let varies =
        |column: &Pos| (bounds.min.y..column.y).any(|y| biomes.get(Pos { y, ..*column }) != biomes.get(*column));
    losses.replaced("columns of several biomes", "their highest", top.positions().filter(varies).count() as u64);

    let layer = complete(biomes, top);
    let dense = Dense::without_air(&layer)?;
    out.entry("BiomePaletteMax", &Tag::Int(dense.palette.len() as i32));
    write_cells(&dense, ["BiomePalette", "BiomeData"], out);
    Ok(())
}
