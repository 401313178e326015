//! A volume as a parcel. Unlike any file, that keeps all of it.

use super::nbt::{position_of, triple};
use super::parcel::{self, Parcel, bytes_in, bytes_tag};
use crate::base::Result;
use crate::voxel::{
    BlockEntity, BlockId, Bounds, Compound, Entity, Fields, Home, Metadata, Pos, Region, SECTION_CELLS, Section, Tag,
    Tick, Ties, Volume, compound,
};

impl Parcel for Volume {
    fn to_parcel(&self) -> Result<Vec<u8>> {
        parcel::seal(wrap(self))
    }

    fn from_parcel(bytes: &[u8]) -> Result<Self> {
        parcel::open(bytes, unwrap)
    }
}

pub(crate) fn wrap_bounds(bounds: Bounds) -> Compound {
    compound! { "min" => bounds.min, "max" => bounds.max }
}

pub(crate) fn unwrap_bounds(tags: &Compound) -> Option<Bounds> {
    Some(Bounds::new(pos(tags, "min")?, pos(tags, "max")?))
}

pub(crate) fn wrap(volume: &Volume) -> Compound {
    let block_entity =
        |(at, it): (Pos, &BlockEntity)| compound! { "at" => at, "id" => it.id.clone(), "data" => it.data.clone() };
    let entity = |it: &Entity| {
        compound! { "at" => Tag::from_iter(it.position), "id" => it.id.clone(), "data" => it.data.clone() }
    };
    let region =
        |it: &Region| compound! { "name" => it.name.clone(), "anchor" => it.anchor, "opposite" => it.opposite };

    let mut tags = compound! {
        "version" => volume.data_version,
        "palette" => Tag::from_iter(volume.palette()[1..].iter().map(|state| state.as_str())),
        "sections" => Tag::from_iter(volume.filled_sections().map(wrap_section)),
        "block entities" => Tag::from_iter(volume.block_entities().map(block_entity)),
        "entities" => Tag::from_iter(volume.entities.iter().map(entity)),
        "ticks" => Tag::from_iter(volume.ticks.iter().map(wrap_tick)),
        "regions" => Tag::from_iter(volume.regions.iter().map(region)),
        "palettes" => Tag::from_iter(volume.palettes.iter().map(wrap)),
        "metadata" => wrap_metadata(&volume.metadata),
        "ties" => wrap_ties(&volume.ties),
    };
    tags.put_some("bounds", volume.bounds().map(wrap_bounds));
    tags.put_some("biomes", volume.biomes.as_deref().map(wrap));
    tags
}

pub(crate) fn unwrap(tags: &Compound) -> Option<Volume> {
    let mut volume = Volume::new(tags.int("version")?);
    let mut ids = vec![BlockId::UNSET];
    for state in tags.items("palette") {
        ids.push(volume.intern(&state.as_str()?.parse().ok()?));
    }
    if let Some(bounds) = tags.child("bounds") {
        volume.include(unwrap_bounds(bounds)?);
    }
    for section in tags.children("sections") {
        *volume.section_mut(pos(section, "at")?) = unwrap_section(section, &ids)?;
    }

    for it in tags.children("block entities") {
        volume.set_block_entity(pos(it, "at")?, BlockEntity::new(it.text("id")?, it.child("data")?.clone()));
    }
    for it in tags.children("entities") {
        volume.add_entity(Entity::new(it.text("id")?, position_of(it.get("at"))?, it.child("data")?.clone()));
    }
    for it in tags.children("regions") {
        let name = it.text("name")?.to_owned();
        volume.regions.push(Region { name, anchor: pos(it, "anchor")?, opposite: pos(it, "opposite")? });
    }
    if let Some(biomes) = tags.child("biomes") {
        volume.biomes = Some(Box::new(unwrap(biomes)?));
    }
    volume.ticks = tags.children("ticks").map(unwrap_tick).collect::<Option<_>>()?;
    volume.palettes = tags.children("palettes").map(unwrap).collect::<Option<_>>()?;
    volume.metadata = unwrap_metadata(tags.child("metadata")?)?;
    volume.ties = unwrap_ties(tags.child("ties")?)?;
    Some(volume)
}

fn pos(tags: &Compound, key: &str) -> Option<Pos> {
    triple(tags.get(key))
}

fn wrap_section((key, section): (Pos, &Section)) -> Compound {
    if let Section::Uniform(id) = section {
        return compound! { "at" => key, "all" => id.0.cast_signed() };
    }
    let cells = section.cells().map(|id| id.0.to_le_bytes());
    compound! { "at" => key, "cells" => bytes_tag(&lz4_flex::compress(cells.as_flattened())) }
}

fn unwrap_section(tags: &Compound, ids: &[BlockId]) -> Option<Section> {
    if let Some(index) = tags.int("all") {
        return Some(Section::Uniform(*ids.get(index as usize)?));
    }

    let mut numbers = [[0; 4]; SECTION_CELLS];
    lz4_flex::decompress_into(&bytes_in(tags, "cells")?, numbers.as_flattened_mut()).ok()?;
    let mut cells = [BlockId::UNSET; SECTION_CELLS];
    for (cell, number) in cells.iter_mut().zip(numbers) {
        *cell = *ids.get(u32::from_le_bytes(number) as usize)?;
    }
    Some(Section::from_cells(&cells))
}

fn wrap_tick(Tick { pos, target, is_fluid, delay, priority, order }: &Tick) -> Compound {
    compound! {
        "at" => *pos,
        "target" => target.clone(),
        "is fluid" => *is_fluid,
        "delay" => *delay,
        "priority" => *priority,
        "order" => *order,
    }
}

fn unwrap_tick(tags: &Compound) -> Option<Tick> {
    Some(Tick {
        pos: pos(tags, "at")?,
        target: tags.text("target")?.to_owned(),
        is_fluid: tags.int("is fluid")? != 0,
        delay: tags.int("delay")?,
        priority: tags.int("priority")?,
        order: tags.get("order")?.as_i64()?,
    })
}

fn wrap_metadata(Metadata { name, author, offset, spawn, description, litematica, twins }: &Metadata) -> Compound {
    let twin = |(block, twin): (&String, &String)| compound! { "block" => block.clone(), "twin" => twin.clone() };
    let twins = Tag::from_iter(twins.iter().map(twin));
    let mut tags = compound! { "offset" => *offset, "litematica" => litematica.clone(), "twins" => twins };
    tags.put_some("spawn", *spawn);
    for (key, text) in [("name", name), ("author", author), ("description", description)] {
        tags.put_some(key, text.as_ref().map(|text| bytes_tag(text.as_bytes())));
    }
    tags
}

fn unwrap_metadata(tags: &Compound) -> Option<Metadata> {
    let twin = |it: &Compound| Some((it.text("block")?.to_owned(), it.text("twin")?.to_owned()));
    Some(Metadata {
        twins: tags.children("twins").map(twin).collect::<Option<_>>()?,
        name: parcel::text_in(tags, "name"),
        author: parcel::text_in(tags, "author"),
        offset: pos(tags, "offset")?,
        spawn: pos(tags, "spawn"),
        description: parcel::text_in(tags, "description"),
        litematica: tags.child("litematica")?.clone(),
    })
}

fn wrap_ties(Ties { home, is_fitted, spares_the_world }: &Ties) -> Compound {
    let mut tags = compound! { "is fitted" => *is_fitted, "spares the world" => *spares_the_world };
    if let Some(Home { dimension, data_version }) = home {
        tags.put("home", compound! { "dimension" => dimension.clone(), "version" => *data_version });
    }
    tags
}

fn unwrap_ties(tags: &Compound) -> Option<Ties> {
    let mut home = None;
    if let Some(tags) = tags.child("home") {
        home = Some(Home { dimension: tags.text("dimension")?.to_owned(), data_version: tags.int("version")? });
    }
    Some(Ties { home, is_fitted: tags.int("is fitted")? != 0, spares_the_world: tags.int("spares the world")? != 0 })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::voxel::BlockState;

    #[test]
    fn what_no_file_keeps_comes_back() {
        let (at, mut volume) = (Pos::new(-20, 3, 40), Volume::new(3700));
        volume.fill(Bounds::new(Pos::default(), Pos::new(17, 15, 15)), &BlockState::named("mod:rock"));
        volume.set(at, &BlockState::air());
        volume.biomes = Some(Box::new(volume.clone()));
        volume.palettes.push(volume.clone());
        volume.ticks.push(Tick { pos: at, target: "lava".into(), is_fluid: true, delay: 3, priority: -1, order: 9 });
        volume.regions.push(Region { name: "east".into(), anchor: at, opposite: Pos::default() });
        volume.metadata.spawn = Some(at);
        volume.ties.home = Some(Home { dimension: "minecraft:the_end".into(), data_version: 3800 });
        volume.ties.spares_the_world = true;

        let bytes = volume.to_parcel().unwrap();
        let back = Volume::from_parcel(&bytes).unwrap();
        for copy in [&back, back.biomes.as_deref().unwrap(), &back.palettes[0]] {
            assert!(copy.blocks().eq(volume.blocks()) && copy.bounds() == volume.bounds());
        }
        assert_eq!((&back.ticks, &back.regions, &back.metadata), (&volume.ticks, &volume.regions, &volume.metadata));
        assert_eq!(format!("{:?}", back.ties), format!("{:?}", volume.ties));
        assert!((0..bytes.len()).step_by(7).all(|length| Volume::from_parcel(&bytes[..length]).is_err()));
    }
}
