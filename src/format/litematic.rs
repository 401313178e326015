//! Litematica's `.litematic`, versions 4 to 7.

use super::bits::{self, Packer};
use super::dense::{self, Dense};
use super::nbt::{self, Bulks, Writer, kind, missing, triple, xyz};
use super::{Format, Loaded, contents, limits};
use crate::base::{Error, Result};
use crate::game::translate::{Losses, since, state_tags};
use crate::voxel::{self, BlockId, BlockState, Bounds, Compound, Entity, Fields, Pos, Tag, Tick, Volume, compound};

const LEAST_BITS: u32 = 2;
const UNNAMED: &str = "Unnamed";
const KNOWN_KEYS: &str = "Version SubVersion MinecraftDataVersion Metadata Regions";
const KNOWN_REGION_KEYS: &str =
    "Position Size BlockStatePalette BlockStates TileEntities Entities PendingBlockTicks PendingFluidTicks";
/// What is passed on to the next litematic unread.
const PASSED_ON: [&str; 3] = ["TimeCreated", "TimeModified", "PreviewImageData"];
/// One of a region's two lists of ticks.
struct TickList {
    key: &'static str,
    /// The key that names what is ticked.
    target: &'static str,
    is_fluid: bool,
}

const TICK_LISTS: [TickList; 2] = [
    TickList { key: "PendingBlockTicks", target: "Block", is_fluid: false },
    TickList { key: "PendingFluidTicks", target: "Fluid", is_fluid: true },
];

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

    fn read(&self, bulks: &Bulks, by: Pos, volume: &mut Volume, losses: &mut Losses) -> Result<()> {
        let bounds = self.bounds.moved(by);
        let ids = dense::read_palette(self.tag.items("BlockStatePalette"), volume)?;
        let data = bulks.get(self.tag, "BlockStates").ok_or_else(|| missing("BlockStates"))?;
        let width = bits::width(ids.len(), LEAST_BITS);
        if data.length() / 8 * 64 < bounds.cells() * u64::from(width) {
            return Err(dense::too_short(bounds));
        }

        let mut cursor = data.cursor();
        let mut words = Vec::new();
        let mut first_bit = 0;
        let next_row = |row: &mut [BlockId]| {
            let end = first_bit + row.len() * width as usize;
            words.clear();
            words.extend(cursor.peek(8 * end.div_ceil(64)).as_chunks().0.iter().map(|&word| i64::from_be_bytes(word)));
            cursor.skip(8 * (end / 64));
            let indices = bits::spanning(&words, width, first_bit);
            first_bit = end % 64;
            if words.iter().all(|&word| word == 0) {
                dense::all_first(&ids, row)
            } else {
                dense::look_up(&ids, indices, row)
            }
        };

        if volume.bounds().is_some_and(|earlier| earlier.intersection(bounds).is_some()) {
            // Where regions overlap, one's air must not erase another's blocks.
            let is_air: Vec<bool> = volume.palette().iter().map(BlockState::is_air).collect();
            let earlier = &*volume;
            let mut own = Volume::new(0);
            own.adopt_palette(earlier);
            own.fill_rows(bounds, next_row)?;
            let own = own.select(earlier, |own, earlier| !is_air[own.index()] || earlier == BlockId::UNSET);
            volume.paste(&own, Pos::default());
        } else {
            volume.fill_rows(bounds, next_row)?;
        }
        self.read_contents(by, volume, losses);
        Ok(())
    }

    fn read_contents(&self, by: Pos, volume: &mut Volume, losses: &mut Losses) {
        let corner = self.bounds.min + by;
        let strays = contents::add_block_entities(volume, self.tag.children("TileEntities"), corner);
        let listed = self.tag.items("Entities").len();
        let earlier = volume.entities.len();
        let entities = self.tag.children("Entities");
        volume.entities.extend(entities.filter_map(|tag| contents::entity_of(tag.clone(), self.position + by)));
        contents::note_strays(strays, listed - (volume.entities.len() - earlier), losses);
        contents::note_unread(self.tag, &[KNOWN_REGION_KEYS], losses);

        for TickList { key, target, is_fluid } in TICK_LISTS {
            for tag in self.tag.children(key) {
                let place = nbt::named_triple(tag, ["x", "y", "z"]).zip(tag.text(target));
                let Some((pos, target)) = place.filter(|(pos, _)| self.bounds.contains(*pos + self.bounds.min)) else {
                    losses.dropped("scheduled ticks that have no block", 1);
                    continue;
                };
                let (delay, priority) = (tag.int("Time").unwrap_or(0), tag.int("Priority").unwrap_or(0));
                let order = tag.get("SubTick").and_then(Tag::as_i64).unwrap_or(0);
                volume.ticks.push(Tick {
                    pos: pos + corner,
                    target: target.to_owned(),
                    is_fluid,
                    delay,
                    priority,
                    order,
                });
            }
        }
    }

    /// Where this region's position was in the world, if a frame or a painting still says so.
    fn world_position(&self) -> Option<Pos> {
        self.tag.children("Entities").find_map(|tag| {
            let stated = triple(tag.get("block_pos")).or(nbt::named_triple(tag, ["TileX", "TileY", "TileZ"]))?;
            Some(stated - contents::entity_of(tag.clone(), Pos::default())?.hanging_block())
        })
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
        let named = |error: Error| error.within(format!("region `{name}`"));
        region.read(bulks, -corner, &mut volume, &mut losses).map_err(named)?;
        let anchor = region.position - corner;
        let Bounds { min, max } = region.bounds.moved(-corner);
        volume.regions.push(voxel::Region { name: (*name).clone(), anchor, opposite: min + max - anchor });
    }

    if let [(_, only)] = &regions[..]
        && let Some(moved) = only.world_position()
    {
        contents::rebase(&mut volume, moved);
    }

    contents::note_unread(root, &[KNOWN_KEYS], &mut losses);
    let metadata = root.child("Metadata");
    volume.metadata = contents::read_metadata(metadata);
    let passed_on = PASSED_ON.into_iter().filter_map(|key| Some((key.to_owned(), metadata?.get(key)?.clone())));
    volume.metadata.litematica = passed_on.filter(|(_, tag)| !tag.is_blank()).collect();
    volume.metadata.name.take_if(|name| name == UNNAMED);
    volume.metadata.offset = corner;
    Ok(Loaded::new(volume, Format::Litematic, revision, losses))
}

/// The volume's own regions, if they still hold all its blocks; or else one region for the whole.
pub(super) fn regions_of(volume: &Volume) -> Result<Vec<voxel::Region>> {
    let bounds = dense::bounds_of(volume)?;
    let is_whole = match &volume.regions[..] {
        [] => false,
        [only] => only.bounds() == bounds,
        several => {
            let mut outside = volume.clone();
            for region in several {
                outside.unset(region.bounds());
            }
            several.iter().map(voxel::Region::bounds).reduce(Bounds::union) == Some(bounds)
                && outside.cells().next().is_none()
        }
    };
    let name = volume.metadata.name.as_deref().unwrap_or(UNNAMED).to_owned();
    if is_whole {
        return Ok(volume.regions.clone());
    }
    Ok(vec![voxel::Region { name, anchor: bounds.min, opposite: bounds.max }])
}

pub(super) fn write(volume: &Volume) -> Result<Vec<u8>> {
    let bounds = limits::check_box(dense::bounds_of(volume)?)?;
    let regions = regions_of(volume)?;
    // One region is the whole volume, which need not be copied.
    let mut cut = Vec::new();
    if regions.len() > 1 {
        cut.extend(regions.iter().map(|region| volume.cropped(region.bounds())));
    }
    let parts: Vec<&Volume> = if cut.is_empty() { vec![volume] } else { cut.iter().collect() };
    let dense = parts.iter().map(|part| Dense::new(part)).collect::<Result<Vec<_>>>()?;
    let counted = dense.iter().flat_map(|dense| dense.counts.iter().zip(&dense.palette));
    let blocks = counted.filter(|(_, state)| !state.is_air()).map(|(count, _)| count).sum();
    let capped = |count: u64| i32::try_from(count).unwrap_or(i32::MAX);

    // New files have no times, so that the same build always gives the same bytes.
    let mut metadata = compound! {
        "Name" => UNNAMED, "Author" => "", "Description" => "", "RegionCount" => regions.len() as i32,
        "EnclosingSize" => xyz(bounds.size()), "TotalBlocks" => capped(blocks),
        "TotalVolume" => capped(dense.iter().map(|dense| dense.bounds.cells()).sum()),
        "TimeCreated" => 0i64, "TimeModified" => 0i64,
    };
    metadata.extend(contents::metadata_tag(&volume.metadata).into_iter().chain(volume.metadata.litematica.clone()));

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
    let home =
        |entity: &Entity| regions.iter().position(|region| region.bounds().contains(entity.block())).unwrap_or(0);
    for (index, region) in regions.iter().enumerate() {
        out.open(&region.name);
        let reach = <[i32; 3]>::from(region.opposite - region.anchor);
        let entities = volume.entities.iter().filter(|entity| home(entity) == index);
        out.entries(&compound! {
            "Position" => xyz(region.anchor - bounds.min + volume.metadata.offset),
            "Size" => xyz(reach.map(|step| if step < 0 { step - 1 } else { step + 1 }).into()),
            "Entities" => Tag::from_iter(entities.map(|entity| contents::entity_tag(entity, -region.anchor))),
        });
        write_blocks(parts[index], &dense[index], &mut out);
        out.close();
    }
    out.close();
    out.finish()
}

fn write_blocks(part: &Volume, dense: &Dense, out: &mut Writer) {
    let corner = dense.bounds.min;
    let block_entities =
        part.block_entities().map(|(pos, entity)| contents::moved_block_entity_tag(pos, entity, -corner));
    out.entry("TileEntities", &block_entities.collect());
    out.entry(
        "BlockStatePalette",
        &dense.palette.iter().map(|state| state_tags::write(state, part.data_version)).collect(),
    );

    for TickList { key, target, is_fluid } in TICK_LISTS {
        let ticks = part.ticks.iter().filter(|tick| tick.is_fluid == is_fluid).map(|tick| {
            let mut tag = xyz(tick.pos - corner);
            tag.extend(compound! {
                target => tick.target.as_str(), "Time" => tick.delay, "Priority" => tick.priority, "SubTick" => tick.order,
            });
            tag
        });
        out.entry(key, &ticks.collect());
    }

    let width = bits::width(dense.palette.len(), LEAST_BITS);
    out.array("BlockStates", kind::LONG_ARRAY, (dense.bounds.cells() * u64::from(width)).div_ceil(64));
    let mut packer = Packer::new(width);
    let mut bytes = Vec::new();
    dense.rows(|row| {
        bytes.clear();
        packer.pack(row, &mut bytes);
        out.raw(&bytes);
    });
    if let Some(last) = packer.finish() {
        out.raw(&last);
    }
}
