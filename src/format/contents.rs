//! Block entities, entities and our own metadata, as the NBT formats store them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::nbt::{self, triple};
use crate::game::translate::{self, Losses};
use crate::voxel::positions::{self, shifted};
use crate::voxel::{BlockEntity, Bounds, Compound, Entity, Fields, Metadata, Pos, Tag, Volume, compound};

/// Where a file keeps what only voxwright knows about a build.
const OWN_KEY: &str = "Voxwright";
/// The keys that [`metadata_tag`] writes.
pub(super) const METADATA_KEYS: &str = "Name Author Description Voxwright";

/// Takes out the id, which Sponge spells with a capital.
fn take_id(data: &mut Compound) -> Option<Tag> {
    let sponge_id = data.remove("Id");
    data.remove("id").or(sponge_id)
}

/// Adds a block entity from the game's own form, if there is a block for it. One with no id takes its block's.
pub(crate) fn add_block_entity(volume: &mut Volume, pos: Pos, mut data: Compound) {
    let Some(state) = volume.get(pos) else { return };
    let stated = take_id(&mut data);
    let stated = stated.as_ref().and_then(Tag::as_str).filter(|id| !id.is_empty());
    let id = stated.or_else(|| translate::block_entity_of(state)).unwrap_or(state.name()).to_owned();
    for key in ["x", "y", "z", "keepPacked"] {
        data.remove(key);
    }
    volume.set_block_entity(pos, BlockEntity::new(id, data));
}

/// Adds the block entities of a list in the game's own form, moved `by`. Returns how many had no block.
pub(crate) fn add_block_entities<'a>(volume: &mut Volume, listed: impl Iterator<Item = &'a Compound>, by: Pos) -> u64 {
    let mut strays = 0;
    for data in listed {
        let Some(pos) = nbt::named_triple(data, ["x", "y", "z"]).filter(|pos| volume.get(*pos + by).is_some()) else {
            strays += 1;
            continue;
        };
        let mut data = data.clone();
        positions::shift(&mut data, by);
        add_block_entity(volume, pos + by, data);
    }
    strays
}

pub(super) fn note_strays(block_entities: u64, entities: usize, losses: &mut Losses) {
    losses.dropped("block entities that have no block", block_entities);
    losses.dropped("entities that have no id or no position", entities as u64);
}

/// Lists the entries of a format's compound that hold something, and that are not among the `known`.
pub(super) fn note_unread(entries: &Compound, known: &[&str], losses: &mut Losses) {
    for (key, tag) in entries {
        if !tag.is_blank() && !known.iter().flat_map(|keys| keys.split(' ')).any(|known| known == key) {
            losses.dropped(format!("the file's `{key}`"), 1);
        }
    }
}

/// An entity from the game's own form, moved `by`.
pub(crate) fn entity_of(mut data: Compound, by: Pos) -> Option<Entity> {
    let position = shifted(nbt::position_of(data.remove("Pos").as_ref())?, by);
    let id = take_id(&mut data)?;
    positions::shift(&mut data, by);
    let mut entity = Entity::new(id.as_str()?, position, data);
    entity.settle();
    Some(entity)
}

/// Specifications place entities relative to the box, but WorldEdit long wrote world coordinates.
/// The reading that puts more of them inside wins; a tie goes to WorldEdit if it wrote the file.
pub(super) fn entities_in(bounds: Bounds, tags: &[Compound], world_corner: Pos, by_worldedit: bool) -> Vec<Entity> {
    let moved = |by: Pos| -> Vec<Entity> { tags.iter().filter_map(|tag| entity_of(tag.clone(), by)).collect() };
    let inside = |entities: &[Entity]| entities.iter().filter(|entity| bounds.contains(entity.block())).count();
    let (relative, absolute) = (moved(Pos::default()), moved(-world_corner));
    let is_absolute = match inside(&absolute).cmp(&inside(&relative)) {
        std::cmp::Ordering::Equal => by_worldedit,
        order => order.is_gt(),
    };
    if is_absolute { absolute } else { relative }
}

/// Other programs leave a villager's bed or a bee's hive at its place in the world that was copied from.
/// If more of a thing's positions fall near the build once `world_corner` is taken off, it is taken off.
pub(super) fn rebase(volume: &mut Volume, world_corner: Pos) {
    const NEAR: Pos = Pos::new(48, 48, 48);
    let Some(bounds) = volume.bounds() else { return };
    if world_corner == Pos::default() {
        return;
    }

    let closeness = |pos: Pos| {
        if bounds.contains(pos) {
            2
        } else if bounds.grown(NEAR).contains(pos) {
            1
        } else {
            0
        }
    };
    let rebase = |data: &mut Compound| {
        // These were made to agree with the entity's own position.
        let settled = ["block_pos", "TileX", "TileY", "TileZ"].map(|key| data.remove_entry(key));
        let mut gain = 0;
        positions::follow(data, &mut |point| {
            let pos = positions::block_at(point);
            gain += closeness(pos - world_corner) - closeness(pos);
            point
        });
        if gain > 0 {
            positions::shift(data, -world_corner);
        }
        data.extend(settled.into_iter().flatten());
    };

    for entity in volume.block_entities.values_mut() {
        rebase(&mut entity.data);
    }
    for entity in &mut volume.entities {
        let mut riders = entity.data.take_children("Passengers");
        rebase(&mut entity.data);
        for rider in riders.iter_mut().flatten() {
            let seat = rider.remove_entry("Pos");
            rebase(rider);
            rider.extend(seat);
        }
        entity.data.put_some("Passengers", riders.map(Tag::from_iter));
        entity.settle();
    }
}

/// Takes out entities that are listed twice: in two regions, or as a rider and on their own.
pub(crate) fn remove_doubles(entities: &mut Vec<Entity>) {
    let mut seen: FxHashSet<_> = FxHashSet::default();
    let mut seats: FxHashMap<_, Vec<Pos>> = FxHashMap::default();
    for vehicle in entities.iter() {
        for uuid in vehicle.rider_uuids() {
            seats.entry(uuid).or_default().push(vehicle.block());
        }
    }
    // Copies of one entity in different places are different entities.
    entities.retain(|entity| {
        let Some(uuid) = entity.uuid() else { return true };
        let around = Bounds::new(entity.block(), entity.block()).grown(Pos::new(3, 8, 3));
        let is_rider = seats.get(&uuid).is_some_and(|vehicles| vehicles.iter().any(|pos| around.contains(*pos)));
        !is_rider && seen.insert((uuid, entity.block()))
    });
}

/// A block entity in the game's own form.
pub(crate) fn block_entity_tag(pos: Pos, entity: &BlockEntity) -> Compound {
    moved_block_entity_tag(pos, entity, Pos::default())
}

pub(super) fn moved_block_entity_tag(pos: Pos, entity: &BlockEntity, by: Pos) -> Compound {
    let mut tag = entity.moved(by).data;
    tag.append(&mut nbt::xyz(pos + by));
    tag.put("id", entity.id.as_str());
    tag
}

/// An entity in the game's own form, moved `by`.
pub(crate) fn entity_tag(entity: &Entity, by: Pos) -> Compound {
    let mut moved = entity.moved(by);
    moved.settle();
    let mut tag = moved.data;
    tag.put("id", moved.id);
    tag.put("Pos", Tag::from_iter(moved.position));
    // WorldEdit refuses an entity without one.
    tag.entry("Rotation".to_owned()).or_insert_with(|| Tag::from_iter([0f32, 0f32]));
    tag
}

/// The name, author, description and spawn in a format's metadata compound.
pub(super) fn read_metadata(tag: Option<&Compound>) -> Metadata {
    let text = |key| tag?.text(key).filter(|text| !text.is_empty()).map(str::to_owned);
    let spawn = tag.and_then(|tag| triple(tag.child(OWN_KEY)?.get("Spawn"))?.checked().ok());
    Metadata {
        name: text("Name"),
        author: text("Author"),
        description: text("Description"),
        spawn,
        ..Metadata::default()
    }
}

pub(super) fn metadata_tag(metadata: &Metadata) -> Compound {
    let mut tag = Compound::new();
    for (key, text) in [("Name", &metadata.name), ("Author", &metadata.author), ("Description", &metadata.description)]
    {
        if let Some(text) = text {
            tag.put(key, text.as_str());
        }
    }
    if let Some(spawn) = metadata.spawn {
        tag.put(OWN_KEY, compound! { "Spawn" => spawn });
    }
    tag
}
