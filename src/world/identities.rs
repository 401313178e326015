//! Fresh UUIDs for everything that a placement brings, so that placing a build twice makes two of each.

use rustc_hash::FxHashMap;
use uuid::Uuid;

use crate::base::seed;
use crate::voxel::{Compound, Tag, Volume, forget_uuid, put_uuid, uuid_in};

/// The keys of entities that are not in the world yet: bees in hives, and the mobs of spawners and eggs.
const DORMANT: [&str; 7] =
    ["Entity", "EntityData", "EntityTag", "SpawnData", "entity", "entity_data", "minecraft:entity_data"];

/// The UUIDs follow from `fingerprint`, so that an interrupted placement makes the same ones again.
pub(super) fn renew(build: &mut Volume, fingerprint: u64) {
    let fresh = |path: &[i64]| {
        let random = [0, 1].map(|half| seed::derive(fingerprint, &[path, &[half]].concat()).to_be_bytes());
        uuid::Builder::from_random_bytes(std::array::from_fn(|at| random[at / 8][at % 8])).into_uuid()
    };
    let mut renewed = FxHashMap::default();
    let mut waiting: Vec<_> =
        build.entities.iter_mut().zip(0..).map(|(entity, index)| (&mut entity.data, vec![index])).collect();
    while let Some((data, path)) = waiting.pop() {
        if let Some(old) = uuid_in(data) {
            renewed.insert(old, fresh(&path));
        }
        put_uuid(data, fresh(&path));
        let riders = data.get_mut("Passengers").into_iter().flat_map(Tag::compounds_mut);
        waiting.extend(riders.zip(0..).map(|(rider, seat)| (rider, [&path[..], &[seat]].concat())));
    }

    for entity in &mut build.entities {
        follow(&mut entity.data, &renewed, false);
    }
    for entity in build.block_entities.values_mut() {
        follow(&mut entity.data, &renewed, false);
    }
}

/// Points leads, owners and the like at the new UUIDs. A dormant entity gets its own from the game when it wakes.
fn follow(data: &mut Compound, renewed: &FxHashMap<Uuid, Uuid>, is_dormant: bool) {
    if is_dormant && data.contains_key("id") {
        forget_uuid(data);
    }
    for (key, tag) in data.iter_mut() {
        if let Some(new) = tag.as_uuid().and_then(|old| renewed.get(&old)) {
            *tag = Tag::of_uuid(*new);
        }
        let is_dormant = DORMANT.contains(&key.as_str()) || is_dormant && key == "Passengers";
        for inner in tag.compounds_mut() {
            follow(inner, renewed, is_dormant);
        }
    }
}
