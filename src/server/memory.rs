//! About how much memory tags take.

use crate::voxel::{Compound, Tag, Volume};

pub(super) fn of_tag(tag: &Tag) -> usize {
    size_of::<Tag>()
        + match tag {
            Tag::String(text) => text.len(),
            Tag::ByteArray(values) => values.len(),
            Tag::IntArray(values) => 4 * values.len(),
            Tag::LongArray(values) => 8 * values.len(),
            Tag::List(items) => items.iter().map(of_tag).sum(),
            Tag::Compound(entries) => of_tags(entries),
            _ => 0,
        }
}

pub(super) fn of_tags(data: &Compound) -> usize {
    /// One node of a map.
    const LEAST: usize = 640;
    LEAST + data.iter().map(|(key, tag)| 64 + key.len() + of_tag(tag)).sum::<usize>()
}

pub(super) fn of_volume(volume: &Volume) -> usize {
    let of_blocks = volume.block_entities.values().map(|entity| &entity.data);
    of_blocks.chain(volume.entities.iter().map(|entity| &entity.data)).map(of_tags).sum()
}
