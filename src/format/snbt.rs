//! A structure as text, `.snbt`, as the game's tests keep them: its blocks are under `data`, and
//! each names its state as `oak_log{axis:x}`.

use super::nbt::{self, Edition, Writer, text, triple};
use super::{Format, Loaded, limits, structure};
use crate::base::{Error, Result};
use crate::game::translate::state_tags;
use crate::voxel::{BlockState, Compound, Fields, Pos, Tag, Volume, compound};

/// As tags, a text takes some thirty times its size.
const TEXT_BYTES: usize = 64 << 20;
/// About what fits in that.
const MOST_BLOCKS: u64 = 1 << 20;

pub(super) fn read(bytes: &[u8]) -> Result<Loaded> {
    if bytes.len() > TEXT_BYTES {
        return Err(Error::too_large(format!("a .snbt may have at most {} MiB", TEXT_BYTES >> 20)));
    }
    let source = std::str::from_utf8(bytes).map_err(|_| Error::invalid("it begins as SNBT, but is not UTF-8"))?;
    let mut root = text::parse(source.trim_start_matches('\u{FEFF}'))?;
    if !root.contains_key("size") {
        return Err(Error::invalid("it is JSON or SNBT, but not a structure"));
    }

    if let Some(mut blocks) = root.take_children("data") {
        let mut palette: rustc_hash::FxHashMap<String, i32> = Default::default();
        let mut states = Vec::new();
        for block in &mut blocks {
            let state = block.take_text("state").ok_or_else(|| nbt::missing("state"))?;
            let index = *palette.entry(state).or_insert_with_key(|state| {
                states.push(Tag::from(with_brackets(state)));
                states.len() as i32 - 1
            });
            block.put("state", index);
        }
        // With `data`, each block names its state in the first palette.
        if let Some(palettes) = root.take_items("palettes") {
            root.put("palettes", Tag::from_iter(other_palettes(&palettes, &states)));
        }
        root.extend(compound! { "palette" => states, "blocks" => Tag::from_iter(blocks) });
    }
    Ok(Loaded { format: Format::Snbt, ..structure::read(&root)? })
}

/// Each palette, in the order in which the blocks first use the `states` of the first. As in the game, a palette is
/// a compound from those states to its own.
fn other_palettes(palettes: &[Tag], states: &[Tag]) -> Vec<Tag> {
    let mut all = Vec::new();
    for palette in palettes {
        let mut own = rustc_hash::FxHashMap::default();
        for (first, state) in palette.as_compound().into_iter().flatten() {
            own.insert(with_brackets(first), Tag::from(with_brackets(state.as_str().unwrap_or(first))));
        }
        all.push(
            states.iter().map(|state| own.get(state.as_str().unwrap_or_default()).unwrap_or(state).clone()).collect(),
        );
    }
    all
}

fn with_brackets(state: &str) -> String {
    match state.split_once('{') {
        Some((name, listed)) => format!("{name}[{}]", listed.trim_end_matches('}').replace(':', "=")),
        None => state.to_owned(),
    }
}

fn with_braces(state: &BlockState) -> String {
    let listed: Vec<String> = state.properties().map(|(key, value)| format!("{key}:{value}")).collect();
    if listed.is_empty() { state.name().to_owned() } else { format!("{}{{{}}}", state.name(), listed.join(",")) }
}

/// One entry of a structure's `blocks`.
struct Listed {
    pos: Pos,
    state: i32,
    data: Option<Tag>,
}

pub(super) fn write(volume: &Volume) -> Result<Vec<u8>> {
    if volume.cell_count() > MOST_BLOCKS {
        return Err(Error::too_large(format!("a .snbt holds at most {MOST_BLOCKS} cells; write .nbt")));
    }
    let binary = structure::write(volume, Writer::plain(Edition::Java))?;
    let mut root = structure::parse(&binary, limits::UNPACKED_BYTES)?;
    let states = root.items("palette").iter().map(|tag| Ok(with_braces(&state_tags::read(tag, 0)?)));
    let states: Vec<String> = states.collect::<Result<_>>()?;

    let mut blocks = Vec::new();
    for entry in root.take_items("blocks").unwrap_or_default() {
        match entry {
            Tag::IntArray(plain) => {
                for &[x, y, z, state] in plain.as_chunks().0 {
                    blocks.push(Listed { pos: Pos::new(x, y, z), state, data: None });
                }
            }
            Tag::Compound(mut block) => blocks.push(Listed {
                pos: triple(block.get("pos")).unwrap_or_default(),
                state: block.int("state").unwrap_or(0),
                data: block.remove("nbt"),
            }),
            _ => {}
        }
    }
    blocks.sort_by_key(|block| (block.pos.y, block.pos.x, block.pos.z));

    let mut lines = Vec::new();
    for Listed { pos, state, data } in blocks {
        let mut block: Compound = compound! { "pos" => nbt::int_list(pos), "state" => states[state as usize].as_str() };
        block.put_some("nbt", data);
        lines.push(text::print(&block));
    }
    root.put("palette", Tag::from_iter(states));
    // A line for each block keeps the file's differences readable.
    Ok(format!("{{data:[\n{}\n],\n{}\n", lines.join(",\n"), &text::print(&root)[1..]).into_bytes())
}
