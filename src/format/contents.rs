//! Block entities, entities and our own metadata, as the NBT formats store them.

use super::nbt::{self, int_array, triple};
use crate::game::translate;
use crate::voxel::{BlockEntity, Bounds, Compound, Entity, Fields, Metadata, Pos, Tag, Volume, compound};

/// Where a file keeps what only voxwright knows about a build.
const OWN_KEY: &str = "Voxwright";

/// Adds a block entity from the game's own form. One with no id takes its block's.
pub(crate) fn add_block_entity(volume: &mut Volume, pos: Pos, mut data: Compound) {
    let Some(state) = volume.get(pos) else { return };
    let stated = ["id", "Id"].map(|key| data.remove(key)).into_iter().flatten().next();
    let stated = stated.as_ref().and_then(Tag::as_str).filter(|id| !id.is_empty());
    let id = stated.or_else(|| translate::block_entity_of(state)).unwrap_or(state.name()).to_owned();
    for key in ["x", "y", "z", "keepPacked"] {
        data.remove(key);
    }
    volume.set_block_entity(pos, BlockEntity::new(id, data));
}

/// Adds the block entities of a list in the game's own form, moved `by`.
pub(crate) fn add_block_entities<'a>(volume: &mut Volume, listed: impl Iterator<Item = &'a Compound>, by: Pos) {
    for data in listed {
        if let Some(pos) = nbt::named_triple(data, ["x", "y", "z"]) {
            add_block_entity(volume, pos + by, data.clone());
        }
    }
}

/// An entity from the game's own form, moved `by`.
pub(crate) fn entity_of(mut data: Compound, by: Pos) -> Option<Entity> {
    let position = shifted(nbt::position_of(data.remove("Pos").as_ref())?, by);
    let id = ["id", "Id"].map(|key| data.remove(key)).into_iter().flatten().next()?;
    let mut entity = Entity::new(id.as_str()?, position, data);
    entity.rehang();
    Some(entity)
}

/// Specifications place entities relative to the box, but WorldEdit long wrote world coordinates.
/// The reading that puts more of them inside wins; a tie goes to WorldEdit if it wrote the file.
pub(super) fn entities_in(bounds: Bounds, tags: Vec<Compound>, world_corner: Pos, by_worldedit: bool) -> Vec<Entity> {
    let moved = |by: Pos| -> Vec<Entity> { tags.iter().filter_map(|tag| entity_of(tag.clone(), by)).collect() };
    let inside = |entities: &[Entity]| entities.iter().filter(|entity| bounds.contains(entity.block())).count();
    let (relative, absolute) = (moved(Pos::default()), moved(-world_corner));
    if inside(&absolute) + usize::from(by_worldedit) > inside(&relative) { absolute } else { relative }
}

pub(crate) fn shifted([x, y, z]: [f64; 3], by: Pos) -> [f64; 3] {
    [x + f64::from(by.x), y + f64::from(by.y), z + f64::from(by.z)]
}

/// A block entity in the game's own form.
pub(crate) fn block_entity_tag(pos: Pos, entity: &BlockEntity) -> Compound {
    let mut tag = entity.data.clone();
    tag.append(&mut nbt::xyz(pos));
    tag.put("id", entity.id.as_str());
    tag
}

/// An entity in the game's own form, moved `by`.
pub(crate) fn entity_tag(entity: &Entity, by: Pos) -> Compound {
    let mut moved = Entity::new(entity.id.as_str(), shifted(entity.position, by), entity.data.clone());
    moved.rehang();
    let mut tag = moved.data;
    tag.put("id", moved.id);
    tag.put("Pos", Tag::from_iter(moved.position));
    // WorldEdit refuses an entity without one.
    tag.entry("Rotation".to_owned()).or_insert_with(|| Tag::from_iter([0f32, 0f32]));
    tag
}

/// The name, author and spawn in a format's metadata compound.
pub(super) fn read_metadata(tag: Option<&Compound>) -> Metadata {
    let text = |key| tag?.text(key).filter(|text| !text.is_empty()).map(str::to_owned);
    let spawn = tag.and_then(|tag| triple(tag.child(OWN_KEY)?.get("Spawn"))?.checked().ok());
    Metadata { name: text("Name"), author: text("Author"), offset: Pos::default(), spawn }
}

pub(super) fn metadata_tag(metadata: &Metadata) -> Compound {
    let mut tag = Compound::new();
    for (key, text) in [("Name", &metadata.name), ("Author", &metadata.author)] {
        tag.extend(text.as_deref().map(|text| (key.to_owned(), text.into())));
    }
    if let Some(spawn) = metadata.spawn {
        tag.put(OWN_KEY, compound! { "Spawn" => int_array(spawn) });
    }
    tag
}
