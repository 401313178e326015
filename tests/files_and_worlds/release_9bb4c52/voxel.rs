//! `voxel`.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use serde::Serialize;
use serde::de::DeserializeOwned;
use voxwright::format::Losses;
use voxwright::voxel::{BlockEntity, BlockState, Bounds, Compound, Entity, Metadata, Pos, Tag, Volume};
use voxwright::{Error, Result, Version};

implement!(Bounds: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Hash + Serialize + DeserializeOwned);
implement!(Bounds: Display + FromStr<Err = Error>);
const _: fn(Bounds) -> Pos = |it| it.min;
const _: fn(Bounds) -> Pos = |it| it.max;
const _: fn(Bounds) -> Result<Bounds> = Bounds::checked;
const _: fn(Pos, Pos) -> Bounds = Bounds::new;
const _: fn(Bounds) -> Pos = Bounds::size;
const _: fn(Bounds, Pos) -> bool = Bounds::contains;
const _: fn(Bounds, Bounds) -> Bounds = Bounds::union;

fn _bounds_positions(it: Bounds) -> impl Iterator<Item = Pos> {
    Bounds::positions(it)
}

implement!(BlockEntity: Send + Sync + Clone + Debug + PartialEq);
const _: fn(BlockEntity) -> String = |it| it.id;
const _: fn(BlockEntity) -> Compound = |it| it.data;

fn _block_entity_new(id: impl Into<String>, data: Compound) -> BlockEntity {
    BlockEntity::new(id, data)
}

implement!(Entity: Send + Sync + Clone + Debug + PartialEq);
const _: fn(Entity) -> String = |it| it.id;
const _: fn(Entity) -> [f64; 3] = |it| it.position;
const _: fn(Entity) -> Compound = |it| it.data;

fn _entity_new(id: impl Into<String>, position: [f64; 3], data: Compound) -> Entity {
    Entity::new(id, position, data)
}

implement!(Pos: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq + Hash + PartialOrd + Ord + Serialize);
implement!(Pos: DeserializeOwned + Add<Output = Pos> + Sub<Output = Pos> + Mul<i32, Output = Pos>);
implement!(Pos: Neg<Output = Pos> + From<[i32; 3]> + Display + FromStr<Err = Error>);
implement!([i32; 3]: From<Pos>);
implement!(Tag: From<Pos>);
const _: fn(Pos) -> i32 = |it| it.x;
const _: fn(Pos) -> i32 = |it| it.y;
const _: fn(Pos) -> i32 = |it| it.z;
const _: fn(i32, i32, i32) -> Pos = |x, y, z| Pos { x, y, z };
const _: fn(i32, i32, i32) -> Pos = Pos::new;
const _: fn(Pos) -> Result<Pos> = Pos::checked;
const _: Pos = Pos::new(0, 0, 0);

implement!(BlockState: Send + Sync + Clone + PartialEq + Eq + Hash + PartialOrd + Ord + FromStr<Err = Error>);
implement!(BlockState: Display + Debug);
const _: fn() -> BlockState = BlockState::air;
const _: fn(&BlockState) -> &str = BlockState::as_str;
const _: fn(&BlockState) -> &str = BlockState::name;

fn _block_state_properties(it: &BlockState) -> impl Iterator<Item = (&str, &str)> {
    BlockState::properties(it)
}

const _: for<'a> fn(&'a BlockState, &str) -> Option<&'a str> = BlockState::property;
const _: fn(&BlockState) -> bool = BlockState::is_air;

const _: fn(Compound) -> BTreeMap<String, Tag> = |it| it;

implement!(Tag: Send + Sync + Display + FromStr<Err = Error> + From<fastnbt::Value> + Clone + Debug + PartialEq);
implement!(Tag: for<'a> From<&'a str> + From<Pos> + From<bool> + From<i8> + From<i16> + From<i32> + From<i64>);
implement!(Tag: From<f32> + From<f64> + From<String> + From<Vec<Tag>> + From<BTreeMap<String, Tag>>);
implement!(Tag: FromIterator<Tag> + FromIterator<i32>);
implement!(fastnbt::Value: From<Tag>);
const _: fn(i8) -> Tag = Tag::Byte;
const _: fn(i16) -> Tag = Tag::Short;
const _: fn(i32) -> Tag = Tag::Int;
const _: fn(i64) -> Tag = Tag::Long;
const _: fn(f32) -> Tag = Tag::Float;
const _: fn(f64) -> Tag = Tag::Double;
const _: fn(String) -> Tag = Tag::String;
const _: fn(Vec<i8>) -> Tag = Tag::ByteArray;
const _: fn(Vec<i32>) -> Tag = Tag::IntArray;
const _: fn(Vec<i64>) -> Tag = Tag::LongArray;
const _: fn(Vec<Tag>) -> Tag = Tag::List;
const _: fn(Compound) -> Tag = Tag::Compound;
const _: fn(Tag) = |it| match it {
    Tag::Byte(_)
    | Tag::Short(_)
    | Tag::Int(_)
    | Tag::Long(_)
    | Tag::Float(_)
    | Tag::Double(_)
    | Tag::String(_)
    | Tag::ByteArray(_)
    | Tag::IntArray(_)
    | Tag::LongArray(_)
    | Tag::List(_)
    | Tag::Compound(_) => {}
};
const _: fn(&Tag) -> Option<i64> = Tag::as_i64;
const _: fn(&Tag) -> Option<f64> = Tag::as_f64;
const _: fn(&Tag) -> Option<&str> = Tag::as_str;
const _: fn(&Tag) -> Option<&[Tag]> = Tag::as_list;
const _: fn(&Tag) -> Option<&Compound> = Tag::as_compound;
const _: for<'a> fn(&'a Tag, &str) -> Option<&'a Tag> = Tag::get;
const _: for<'a> fn(&'a Tag, &[&str]) -> Option<&'a Tag> = Tag::at;

implement!(Metadata: Send + Sync + Clone + Debug + Default + PartialEq);
const _: fn(Metadata) -> Option<String> = |it| it.name;
const _: fn(Metadata) -> Option<String> = |it| it.author;
const _: fn(Metadata) -> Pos = |it| it.offset;
const _: fn(Metadata) -> Option<Pos> = |it| it.spawn;
const _: fn(Metadata) -> Option<String> = |it| it.description;

implement!(Volume: Send + Sync + Default + Clone + Debug);
const _: fn(&mut Volume, Version) -> Result<Losses> = Volume::translate;
const _: fn(&Volume) -> Version = Volume::version;
const _: fn(&Volume) -> Vec<(&BlockState, u64)> = Volume::block_counts;

fn _volume_to_array<T: Copy>(it: &Volume, value: impl FnMut(Option<&BlockState>) -> T) -> Result<Vec<T>> {
    Volume::to_array(it, value)
}

const _: fn(&mut Volume, Bounds, &[Option<BlockState>], &[u32]) -> Result<()> = Volume::set_array;
const _: fn(&Volume, Pos) -> Option<&BlockEntity> = Volume::block_entity;
const _: fn(&mut Volume, Pos) -> Option<&mut BlockEntity> = Volume::block_entity_mut;
const _: fn(&mut Volume, Pos) -> Option<BlockEntity> = Volume::remove_block_entity;
const _: fn(&mut Volume) -> &mut [Entity] = Volume::entities_mut;

fn _volume_remove_entities(it: &mut Volume, is_unwanted: impl FnMut(&Entity) -> bool) -> Vec<Entity> {
    Volume::remove_entities(it, is_unwanted)
}

const _: fn(&mut Volume, Bounds) = Volume::unset;

fn _volume_unset_where(it: &mut Volume, is_unwanted: impl FnMut(&BlockState) -> bool) {
    Volume::unset_where(it, is_unwanted)
}

fn _volume_replace(it: &mut Volume, change: impl FnMut(&BlockState) -> Option<BlockState>) -> u64 {
    Volume::replace(it, change)
}

const _: fn(&mut Volume, Bounds) = Volume::crop;
const _: fn(&mut Volume, &Volume, Pos) = Volume::paste;
const _: fn(&Volume, Pos) -> Volume = Volume::moved_to;
const _: fn(i32) -> Volume = Volume::new;
const _: fn(&Volume) -> i32 = Volume::data_version;
const _: fn(&Volume) -> &Metadata = Volume::metadata;
const _: fn(&mut Volume) -> &mut Metadata = Volume::metadata_mut;
const _: fn(&Volume) -> Option<Bounds> = Volume::bounds;
const _: fn(&Volume, Pos) -> Option<&BlockState> = Volume::get;
const _: fn(&mut Volume, Pos, &BlockState) = Volume::set;
const _: fn(&mut Volume, Bounds, &BlockState) = Volume::fill;

fn _volume_blocks(it: &Volume) -> impl Iterator<Item = (Pos, &BlockState)> {
    Volume::blocks(it)
}

const _: fn(&Volume) -> u64 = Volume::block_count;

fn _volume_block_entities(it: &Volume) -> impl Iterator<Item = (Pos, &BlockEntity)> {
    Volume::block_entities(it)
}

const _: fn(&mut Volume, Pos, BlockEntity) = Volume::set_block_entity;
const _: fn(&Volume) -> &[Entity] = Volume::entities;
const _: fn(&mut Volume, Entity) = Volume::add_entity;
