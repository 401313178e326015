//! Small builds written as SNBT, and assertions on their tags.

use voxwright::format::{self, Format, Loaded};
use voxwright::voxel::{Compound, Pos, Tag, Volume};

use crate::support::*;

/// A row of blocks along x, each a state with its block entity's tags, and the entities around them.
pub fn scene(release: &str, blocks: &[(&str, &str)], entities: &[&str]) -> Volume {
    let block = |(x, (state, data)): (usize, &(&str, &str))| {
        let data = if data.is_empty() { String::new() } else { format!(",nbt:{data}") };
        format!(r#"{{pos:[{x},0,0],state:"{state}"{data}}}"#)
    };
    let listed: Vec<String> = blocks.iter().enumerate().map(block).collect();
    let text = format!(
        "{{DataVersion:{},size:[{},1,1],data:[{}],entities:[{}]}}",
        version(release).data_version(),
        blocks.len(),
        listed.join(","),
        entities.iter().map(|entity| format!("{{nbt:{entity}}}")).collect::<Vec<_>>().join(",")
    );
    format::decode(text.as_bytes()).unwrap().volume
}

pub fn snbt(text: &str) -> Tag {
    data_at(&scene("1.21.11", &[("chest", &format!("{{value:{text}}}"))], &[]), Pos::default())["value"].clone()
}

/// The file of this NBT, read.
pub fn load(root: &str) -> Loaded {
    format::decode(&gzip(&fastnbt::to_bytes(&fastnbt::Value::from(snbt(root))).unwrap())).unwrap()
}

pub fn at(x: i32) -> Pos {
    Pos::new(x, 0, 0)
}

/// Each path must lead to the value that its SNBT spells; `-` says that nothing is there.
#[track_caller]
pub fn assert_tags(data: &Compound, expected: &[(&str, &str)]) {
    let whole = Tag::Compound(data.clone());
    for (path, value) in expected {
        let found = whole.at(&path.split(' ').collect::<Vec<_>>());
        assert_eq!(found.cloned(), (*value != "-").then(|| snbt(value)), "{path} in {data:?}");
    }
}

/// The volume in another release, and the lines of what was lost.
pub fn carried(volume: &Volume, release: &str) -> (Volume, String) {
    let (bytes, losses) = encode(volume, Format::Litematic, Some(release));
    (format::decode(&bytes).unwrap().volume, losses.to_string())
}

#[track_caller]
pub fn carried_whole(volume: &Volume, release: &str) -> Volume {
    let (carried, losses) = carried(volume, release);
    assert_eq!(losses, "", "on the way to {release}");
    carried
}
