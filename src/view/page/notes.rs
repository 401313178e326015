//! What the page lists and draws beside the blocks. All is read from the volume, so any file has it.

use serde_json::{Value, json};

use crate::game::translate::text;
use crate::view::figures::Figure;
use crate::voxel::{Bounds, Compound, Pos, Tag, Volume};

const MOST_BOOKS: usize = 20;
const MOST_FIGURES: usize = 5000;

pub(super) fn signs(volume: &Volume) -> impl Iterator<Item = (Pos, String)> {
    volume.block_entities().filter_map(|(pos, entity)| Some((pos, sign_text(&entity.data, volume.data_version())?)))
}

fn sign_text(data: &Compound, data_version: i32) -> Option<String> {
    let lines: Vec<_> = match data.get("front_text") {
        Some(side) => side.get("messages")?.as_list()?.iter().collect(),
        None => ["Text1", "Text2", "Text3", "Text4"].iter().filter_map(|key| data.get(*key)).collect(),
    };
    let plain = lines.into_iter().map(|line| text::plain(line, data_version));
    let words: Vec<String> = plain.filter(|line| !line.is_empty()).collect();
    if words.is_empty() { None } else { Some(words.join(" ")) }
}

/// The title and pages of each written book on a lectern, such as a settlement's chronicle.
pub(super) fn books(volume: &Volume) -> Vec<Value> {
    fn raw(tag: &Tag) -> &Tag {
        tag.get("raw").unwrap_or(tag)
    }
    let book = |data: &Compound| {
        let item = data.get("Book")?;
        let content = item.get("components").map_or(item.get("tag"), |it| it.get("minecraft:written_book_content"))?;
        let pages = content.get("pages")?.as_list()?.iter().map(|page| text::plain(raw(page), volume.data_version()));
        Some(json!({ "title": raw(content.get("title")?).as_str()?, "pages": pages.collect::<Vec<_>>() }))
    };
    volume.block_entities().filter_map(|(_, entity)| book(&entity.data)).take(MOST_BOOKS).collect()
}

pub(super) fn figures(volume: &Volume, near: Bounds) -> Vec<Value> {
    Figure::all_in(volume, near).take(MOST_FIGURES).map(|figure| json!([figure.block, figure.parts])).collect()
}
