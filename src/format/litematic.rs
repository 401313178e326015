//! Litematica's `.litematic`, versions 4 to 7.

use super::bits::{self, Packer};
use super::dense::{self, Dense};
use super::nbt::{self, Bulks, Writer, kind, missing, triple, xyz};
use super::{Format, Loaded, contents, limits};
use crate::base::{Error, Result};
use crate::game::translate::{Losses, since};
use crate::voxel::{BlockId, BlockState, Bounds, Compound, Fields, Pos, Tag, Volume, compound};

const LEAST_BITS: u32 = 2;
const UNNAMED: &str = "Unnamed";

struct Region<'a> {
    tag: &'a Compound,
    /// The corner that the region's signed size and its entities are measured from.
    position: Pos,
    bounds: Bounds,
}

impl<'a> Region<'a> {
    fn new(tag: &'a Compound) -> Result<Self> {
        let position = triple(tag.get("Position")).ok_or_else(|| missing("Position"))?.checked()?;
        let size = <[i32; 3]>::from(triple(tag.get("Size")).ok_or_else(|| missing("Size"))?);
        let back = size.map(|side| if side < 0 { side + 1 } else { 0 });
        let at_origin = limits::checked_box(Pos::default(), size.map(i32::saturating_abs).into())?;
        Ok(Self { tag, position, bounds: at_origin.moved(position + back.into()) })
    }

    fn read(&self, bulks: &Bulks, by: Pos, volume: &mut Volume) -> Result<()> {
        let bounds = self.bounds.moved(by);
        let palette = self.tag.items("BlockStatePalette").iter();
        let ids = palette.map(|tag| Ok(volume.intern(&nbt::state_of(tag)?))).collect::<Result<Vec<_>>>()?;
        let data = bulks.get(self.tag, "BlockStates").ok_or_else(|| missing("BlockStates"))?;
        let width = bits::width(ids.len(), LEAST_BITS);
        if data.length() / 8 * 64 < bounds.cells() * u64::from(width) {
            return Err(dense::too_short(bounds));
        }
        let (mut cursor, mut words, mut first_bit) = (data.cursor(), Vec::new(), 0);
        let next_row = |row: &mut [BlockId]| {
            let end = first_bit + row.len() * width as usize;
            words.clear();
            words.extend(cursor.peek(8 * end.div_ceil(64)).as_chunks().0.iter().map(|&word| i64::from_be_bytes(word)));
            cursor.skip(8 * (end / 64));
            let indices = bits::spanning(&words, width, std::mem::replace(&mut first_bit, end % 64));
            if words.iter().all(|&word| word == 0) {
                dense::all_first(&ids, row)
            } else {
                dense::look_up(&ids, indices, row)
            }
        };
        if volume.bounds().is_some_and(|earlier| earlier.intersection(bounds).is_some()) {
            // Where regions overlap, one's air must not erase another's blocks.
            let is_air: Vec<bool> = volume.palette().iter().map(BlockState::is_air).collect();
            let (mut own, earlier) = (Volume::new(0), &*volume);
            own.adopt_palette(earlier);
            own.fill_rows(bounds, next_row)?;
            let own = own.select(earlier, |own, earlier| !is_air[own.index()] || earlier == BlockId::UNSET);
            volume.paste(&own, Pos::default());
        } else {
            volume.fill_rows(bounds, next_row)?;
        }
        contents::add_block_entities(volume, self.tag.children("TileEntities"), bounds.min);
        let entities = self.tag.children("Entities");
        volume.entities.extend(entities.filter_map(|tag| contents::entity_of(tag.clone(), self.position + by)));
        Ok(())
    }
}

pub(super) fn read(root: &Compound, bulks: &Bulks) -> Result<Loaded> {
    let revision = root.int("Version");
    if let Some(unknown) = revision.filter(|revision| !(2..=7).contains(revision)) {
        return Err(Error::invalid(format!("Litematica version {unknown} is unknown; 4 to 7 can be read")));
    }
    let mut regions = Vec::new();
    for (name, tag) in root.child("Regions").ok_or_else(|| missing("Regions"))? {
        let region = tag.as_compound().ok_or_else(|| missing("Regions")).and_then(Region::new);
        regions.push((name, region.map_err(|error| error.within(format!("region `{name}`")))?));
    }
    let enclosing = regions.iter().map(|(_, region)| region.bounds).reduce(Bounds::union);
    let corner = enclosing.ok_or_else(|| Error::invalid("it has no regions"))?.min;
    let mut volume = Volume::new(root.int("MinecraftDataVersion").unwrap_or(0));
    let mut losses = Losses::default();
    for (name, region) in &regions {
        region.read(bulks, -corner, &mut volume).map_err(|error| error.within(format!("region `{name}`")))?;
        let ticks = region.tag.items("PendingBlockTicks").len() + region.tag.items("PendingFluidTicks").len();
        losses.dropped("scheduled ticks", ticks as u64);
    }
    volume.metadata = contents::read_metadata(root.child("Metadata"));
    volume.metadata.name.take_if(|name| name == UNNAMED);
    volume.metadata.offset = corner;
    Ok(Loaded::new(volume, Format::Litematic, revision, losses))
}

pub(super) fn write(volume: &Volume) -> Result<Vec<u8>> {
    let dense = Dense::new(volume)?;
    let (corner, size) = (dense.bounds.min, dense.bounds.size());
    let name = volume.metadata.name.as_deref().unwrap_or(UNNAMED);
    let capped = |count: u64| i32::try_from(count).unwrap_or(i32::MAX);
    let blocks = dense.counts.iter().zip(&dense.palette).filter(|(_, state)| !state.is_air()).map(|(count, _)| count);
    // The times stay 0, so that the same build always gives the same bytes.
    let mut metadata = compound! {
        "Name" => name, "Author" => "", "Description" => "", "RegionCount" => 1, "EnclosingSize" => xyz(size),
        "TotalBlocks" => capped(blocks.sum()), "TotalVolume" => capped(dense.bounds.cells()),
        "TimeCreated" => 0i64, "TimeModified" => 0i64,
    };
    metadata.append(&mut contents::metadata_tag(&volume.metadata));
    // Each release of the mod refuses versions later than its own.
    let revision = match volume.data_version {
        since::COMPONENTS.. => 7,
        since::TALL_WORLDS.. => 6,
        _ => 5,
    };
    let mut out = Writer::gzipped("");
    out.entries(&compound! {
        "Version" => revision, "SubVersion" => 1, "MinecraftDataVersion" => volume.data_version, "Metadata" => metadata,
    });
    out.open("Regions");
    out.open(name);
    let block_entities = volume.block_entities().map(|(pos, entity)| contents::block_entity_tag(pos - corner, entity));
    out.entries(&compound! {
        "Position" => xyz(volume.metadata.offset),
        "Size" => xyz(size),
        "BlockStatePalette" => Tag::from_iter(dense.palette.iter().map(nbt::state_tag)),
        "TileEntities" => Tag::from_iter(block_entities),
        "Entities" => Tag::from_iter(volume.entities.iter().map(|entity| contents::entity_tag(entity, -corner))),
        "PendingBlockTicks" => Vec::new(),
        "PendingFluidTicks" => Vec::new(),
    });
    let width = bits::width(dense.palette.len(), LEAST_BITS);
    out.array("BlockStates", kind::LONG_ARRAY, (dense.bounds.cells() * u64::from(width)).div_ceil(64));
    let (mut packer, mut bytes) = (Packer::new(width), Vec::new());
    dense.rows(|row| {
        bytes.clear();
        packer.pack(row, &mut bytes);
        out.raw(&bytes);
    });
    if let Some(last) = packer.finish() {
        out.raw(&last);
    }
    out.close();
    out.close();
    out.finish()
}
