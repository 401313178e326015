//! Builds to test with, and NBT through fastnbt, which shares no code with the library's own codec.

use std::collections::BTreeMap;
use std::io::{Read, Write};

use fastnbt::Value;
use voxwright::Version;
use voxwright::format::{self, Format, Losses, WriteOptions};
use voxwright::voxel::{BlockEntity, BlockState, Bounds, Compound, Entity, Pos, Tag, Volume};

pub fn state(text: &str) -> BlockState {
    text.parse().unwrap()
}

pub fn bounds(text: &str) -> Bounds {
    text.parse().unwrap()
}

pub fn version(name: &str) -> Version {
    name.parse().unwrap()
}

pub fn tags<const N: usize>(entries: [(&str, Tag); N]) -> Compound {
    entries.into_iter().map(|(key, tag)| (key.to_owned(), tag)).collect()
}

/// The tag at a path such as `Items/0/id`.
pub fn tag_at<'a>(root: &'a Compound, path: &str) -> &'a Tag {
    let mut steps = path.split('/');
    let first = root.get(steps.next().unwrap()).unwrap_or_else(|| panic!("no {path} in {root:?}"));
    steps.fold(first, |tag, step| match tag {
        Tag::List(items) => &items[step.parse::<usize>().unwrap()],
        Tag::Compound(entries) => entries.get(step).unwrap_or_else(|| panic!("no {path} in {root:?}")),
        _ => panic!("no {path} in {root:?}"),
    })
}

/// States in a row along x.
pub fn row(release: &str, states: &[&str]) -> Volume {
    let mut volume = Volume::new(version(release).data_version());
    for (text, x) in states.iter().zip(0..) {
        volume.set(Pos::new(x, 0, 0), &state(text));
    }
    volume
}

pub const SIGN: Pos = Pos::new(1, 1, 0);
pub const CHEST: Pos = Pos::new(2, 1, 0);
pub const SIGN_TEXT: &str = "It's \"é\" \\ <b>😀";

/// 20×6×19 of 1.21.11, with every cell set, and with things that hang, fall, flow and hold data.
pub fn yard() -> Volume {
    let mut volume = Volume::new(Version::default().data_version());
    volume.fill(bounds("0,0,0:19,5,18"), &BlockState::air());
    volume.fill(bounds("0,0,0:19,0,18"), &state("stone"));
    volume.fill(bounds("4,1,4:15,5,15"), &state("bricks"));
    for (pos, text) in [
        (SIGN, "oak_sign[rotation=4,waterlogged=false]"),
        (CHEST, "chest[facing=west,type=single,waterlogged=false]"),
        (Pos::new(0, 1, 2), "oak_door[facing=south,half=lower,hinge=right,open=false,powered=false]"),
        (Pos::new(0, 2, 2), "oak_door[facing=south,half=upper,hinge=right,open=false,powered=false]"),
        (Pos::new(17, 1, 2), "spruce_stairs[facing=east,half=bottom,shape=straight,waterlogged=false]"),
        (Pos::new(17, 1, 5), "torch"),
        (Pos::new(17, 1, 7), "sand"),
        (Pos::new(17, 2, 7), "sand"),
        (Pos::new(17, 0, 9), "water[level=0]"),
        (Pos::new(17, 1, 11), "blue_bed[facing=south,occupied=false,part=foot]"),
        (Pos::new(17, 1, 12), "blue_bed[facing=south,occupied=false,part=head]"),
        (Pos::new(17, 1, 14), "potted_poppy"),
        (Pos::new(3, 2, 6), "ladder[facing=west,waterlogged=false]"),
        (Pos::new(19, 5, 18), "red_wool"),
    ] {
        volume.set(pos, &state(text));
    }
    let side = |first: &str| Tag::Compound(tags([("messages", Tag::from_iter([first, "", "", ""]))]));
    volume.set_block_entity(
        SIGN,
        BlockEntity::new("minecraft:sign", tags([("front_text", side(SIGN_TEXT)), ("back_text", side(""))])),
    );
    let bread = tags([("Slot", Tag::Byte(3)), ("id", "minecraft:bread".into()), ("count", Tag::Int(5))]);
    volume.set_block_entity(CHEST, BlockEntity::new("minecraft:chest", tags([("Items", Tag::from_iter([bread]))])));
    volume.add_entity(Entity::new(
        "minecraft:villager",
        [2.5, 1.0, 17.5],
        tags([("Rotation", Tag::from_iter([90f32, 0.0]))]),
    ));
    volume
}

pub fn blocks(volume: &Volume) -> BTreeMap<Pos, String> {
    volume.blocks().map(|(pos, state)| (pos, state.to_string())).collect()
}

pub fn data_at(volume: &Volume, at: Pos) -> &Compound {
    &volume.block_entities().find(|(pos, _)| *pos == at).unwrap().1.data
}

#[track_caller]
pub fn assert_same_blocks(found: &Volume, expected: &Volume) {
    let (found, expected) = (blocks(found), blocks(expected));
    let wrong: Vec<_> = expected
        .iter()
        .filter(|(pos, state)| found.get(pos) != Some(state))
        .map(|(pos, state)| (pos, state, found.get(pos)))
        .take(5)
        .collect();
    assert!(
        wrong.is_empty() && found.len() == expected.len(),
        "{} cells for {}: {wrong:?}",
        found.len(),
        expected.len()
    );
}

pub fn encode(volume: &Volume, format: Format, release: Option<&str>) -> (Vec<u8>, Losses) {
    let options = release.map(version).into_iter().fold(WriteOptions::default(), WriteOptions::version);
    format::encode(volume, format, &options).unwrap()
}

pub fn through(volume: &Volume, format: Format, release: Option<&str>) -> Volume {
    format::decode(&encode(volume, format, release).0).unwrap().volume
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn gunzip(bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    flate2::read::GzDecoder::new(bytes).read_to_end(&mut plain).unwrap();
    plain
}

pub fn nbt_of(gzipped: &[u8]) -> Value {
    fastnbt::from_bytes(&gunzip(gzipped)).unwrap()
}

pub fn decode_nbt(root: &Value) -> voxwright::Result<Volume> {
    format::decode(&gzip(&fastnbt::to_bytes(root).unwrap())).map(|loaded| loaded.volume)
}

/// The value at a path such as `Regions/Unnamed/Size`.
pub fn value_at<'a>(root: &'a mut Value, path: &str) -> &'a mut Value {
    path.split('/').fold(root, |value, step| match value {
        Value::List(items) => &mut items[step.parse::<usize>().unwrap()],
        Value::Compound(entries) => entries.get_mut(step).unwrap_or_else(|| panic!("no {path}")),
        _ => panic!("no {path}"),
    })
}

pub fn entries(value: &mut Value) -> &mut std::collections::HashMap<String, Value> {
    let Value::Compound(entries) = value else { panic!("not a compound") };
    entries
}
