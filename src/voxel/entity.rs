//! Block entities and entities: the things in a volume that carry tags.

use std::collections::{BTreeSet, VecDeque};

use uuid::Uuid;

use super::positions::{self, block_at, point_of, shifted};
use super::{Compound, Fields, Pos, Tag};

/// The extra data of one block, such as a chest's items or a sign's text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlockEntity {
    /// Its type, such as `minecraft:chest`.
    pub id: String,
    /// Its tags, without `id`, `x`, `y` and `z`.
    pub data: Compound,
}

impl BlockEntity {
    /// A block entity of type `id`.
    pub fn new(id: impl Into<String>, data: Compound) -> Self {
        Self { id: id.into(), data }
    }

    /// A copy in which every stored position has moved.
    pub(crate) fn moved(&self, by: Pos) -> Self {
        let mut moved = self.clone();
        positions::shift(&mut moved.data, by);
        moved
    }
}

/// A mob, item frame or other entity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entity {
    /// Its type, such as `minecraft:villager`.
    pub id: String,
    /// Where its feet are, in the volume's coordinates.
    pub position: [f64; 3],
    /// Its tags, without `id` and `Pos`.
    pub data: Compound,
}

impl Entity {
    /// An entity of type `id`.
    pub fn new(id: impl Into<String>, position: [f64; 3], data: Compound) -> Self {
        Self { id: id.into(), position, data }
    }

    /// The block that holds its feet.
    pub(crate) fn block(&self) -> Pos {
        block_at(self.position)
    }

    /// A moved copy. Its riders and every stored position go along.
    pub(crate) fn moved(&self, by: Pos) -> Self {
        let mut moved = self.clone();
        moved.position = shifted(self.position, by);
        positions::shift(&mut moved.data, by);
        moved
    }

    pub(crate) fn uuid(&self) -> Option<Uuid> {
        uuid_in(&self.data)
    }

    pub(crate) fn is_among(&self, uuids: &BTreeSet<Uuid>) -> bool {
        self.uuid().is_some_and(|uuid| uuids.contains(&uuid))
    }

    #[cfg(feature = "server")]
    pub(crate) fn set_uuid(&mut self, uuid: Uuid) {
        put_uuid(&mut self.data, uuid);
    }

    /// The UUIDs of its riders, and of theirs.
    pub(crate) fn rider_uuids(&self) -> Vec<Uuid> {
        let mut uuids = Vec::new();
        let mut waiting = Vec::from_iter(self.data.children("Passengers"));
        while let Some(rider) = waiting.pop() {
            uuids.extend(uuid_in(rider));
            waiting.extend(rider.children("Passengers"));
        }
        uuids
    }

    fn take_riders(&mut self) -> Vec<Self> {
        let mut riders = Vec::new();
        for mut rider in self.data.take_children("Passengers").unwrap_or_default() {
            let id = rider.take_text("id").unwrap_or_default();
            let seat = rider.remove("Pos").as_ref().and_then(point_of);
            riders.push(Self::new(id, seat.unwrap_or(self.position), rider));
        }
        riders
    }

    /// It and each of its riders, as entities that carry nobody.
    pub(crate) fn dismounted(&self) -> Vec<Self> {
        let mut all = Vec::new();
        let mut waiting = vec![self.clone()];
        while let Some(mut entity) = waiting.pop() {
            waiting.extend(entity.take_riders());
            all.push(entity);
        }
        all
    }

    /// Makes its riders, and the block that it hangs in, agree with its position: files often keep
    /// the coordinates of the world that they were copied from.
    pub(crate) fn settle(&mut self) {
        seat_riders(&mut self.data, self.position);
        let block = self.hanging_block();
        if self.data.contains_key("TileX") {
            for (key, value) in ["TileX", "TileY", "TileZ"].into_iter().zip(<[i32; 3]>::from(block)) {
                self.data.put(key, value);
            }
        }
        if self.data.contains_key("block_pos") {
            self.data.put("block_pos", block);
        }
    }

    /// The block that a frame or a painting at this position hangs in.
    pub(crate) fn hanging_block(&self) -> Pos {
        let mut anchor = self.position;
        if self.id.to_lowercase().ends_with("painting") {
            // A painting of even size is centred half a block above and beside its own block.
            let facing = self.data.int("facing").or(self.data.int("Facing")).unwrap_or(0);
            let (east, south) = [(0.25, 0.0), (0.0, 0.25), (-0.25, 0.0), (0.0, -0.25)][(facing & 3) as usize];
            anchor = [anchor[0] - east, anchor[1] - 0.25, anchor[2] - south];
        }
        block_at(anchor)
    }
}

fn seat_riders(vehicle: &mut Compound, position: [f64; 3]) {
    /// No seat is further than this from its vehicle's feet, along each axis.
    const REACH: [f64; 3] = [2.5, 6.0, 2.5];
    for rider in vehicle.children_mut("Passengers") {
        let is_near = |seat: &[f64; 3]| (0..3).all(|axis| (seat[axis] - position[axis]).abs() <= REACH[axis]);
        let seat = rider.get("Pos").and_then(point_of).filter(is_near).unwrap_or(position);
        rider.put("Pos", Tag::from_iter(seat));
        seat_riders(rider, seat);
    }
}

/// The UUIDs of these entities and of their riders.
pub(crate) fn uuids_of(entities: &[Entity]) -> BTreeSet<Uuid> {
    let mut uuids = BTreeSet::new();
    for entity in entities {
        uuids.extend(entity.uuid());
        uuids.extend(entity.rider_uuids());
    }
    uuids
}

/// Those of `entities` and of their riders that have one of these UUIDs. Each keeps whoever rides it.
pub(crate) fn with_uuids(entities: Vec<Entity>, uuids: &BTreeSet<Uuid>) -> Vec<Entity> {
    let mut found = Vec::new();
    let mut waiting = VecDeque::from(entities);
    while let Some(mut entity) = waiting.pop_front() {
        if entity.is_among(uuids) {
            found.push(entity);
        } else {
            waiting.extend(entity.take_riders());
        }
    }
    found
}

/// An entity's UUID, as any release stores it.
pub(crate) fn uuid_in(data: &Compound) -> Option<Uuid> {
    if let Some(uuid) = data.get("UUID").and_then(Tag::as_uuid) {
        return Some(uuid);
    }
    let most = data.get("UUIDMost")?.as_i64()?;
    let least = data.get("UUIDLeast")?.as_i64()?;
    Some(Uuid::from_u64_pair(most as u64, least as u64))
}

pub(crate) fn forget_uuid(data: &mut Compound) {
    data.retain(|key, _| !key.starts_with("UUID"));
}

pub(crate) fn put_uuid(data: &mut Compound, uuid: Uuid) {
    data.retain(|key, _| key != "UUIDMost" && key != "UUIDLeast");
    data.put("UUID", Tag::of_uuid(uuid));
}
