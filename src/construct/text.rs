//! Signs and books. Text goes in as plain strings, so it is never read as a command or a style.

use crate::voxel::{BlockEntity, BlockState, Compound, Pos, Tag, Volume};

/// About what fits across a sign.
const SIGN_WIDTH: usize = 15;

pub(super) fn compound<'a>(entries: impl IntoIterator<Item = (&'a str, Tag)>) -> Compound {
    entries.into_iter().map(|(key, tag)| (key.to_owned(), tag)).collect()
}

/// Breaks text at spaces and line ends into lines of at most `width` characters.
fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        for word in paragraph.split_whitespace() {
            // The section sign starts a formatting code.
            let letters: Vec<char> = word.chars().filter(|it| *it != '§' && !it.is_control()).collect();
            for piece in letters.chunks(width) {
                if !line.is_empty() && line.chars().count() + 1 + piece.len() > width {
                    lines.push(std::mem::take(&mut line));
                }
                line.extend((!line.is_empty()).then_some(&' ').into_iter().chain(piece));
            }
        }
        lines.push(line);
    }
    lines
}

pub(super) fn sign(volume: &mut Volume, pos: Pos, board: &BlockState, text: &str) {
    let side = |mut lines: Vec<String>| {
        if lines.len() < 3 {
            lines.insert(0, String::new());
        }
        lines.resize(4, String::new());
        let messages = Tag::List(lines.into_iter().map(Tag::String).collect());
        Tag::compound([("messages", messages), ("color", "black".into()), ("has_glowing_text", Tag::Byte(0))])
    };
    let data =
        [("front_text", side(wrap(text, SIGN_WIDTH))), ("back_text", side(Vec::new())), ("is_waxed", Tag::Byte(1))];
    volume.set(pos, board);
    volume.set_block_entity(pos, BlockEntity::new("minecraft:sign", compound(data)));
}

/// Puts a written book on a lectern. Each chapter starts a page.
pub(super) fn book(volume: &mut Volume, pos: Pos, lectern: &BlockState, title: &str, chapters: &[String]) {
    const PAGE: [usize; 2] = [19, 14];
    const LONGEST_TITLE: usize = 32;
    let raw = |text: String| Tag::compound([("raw", Tag::String(text))]);
    let pages = chapters
        .iter()
        .flat_map(|chapter| wrap(chapter, PAGE[0]).chunks(PAGE[1]).map(|page| page.join("\n")).collect::<Vec<_>>());
    let mut short_title = wrap(title, LONGEST_TITLE).into_iter().next().unwrap_or_default();
    while short_title.encode_utf16().count() > LONGEST_TITLE {
        short_title.pop();
    }
    let content = Tag::compound([
        ("title", raw(short_title)),
        ("author", "The town clerk".into()),
        ("pages", Tag::List(pages.take(100).map(raw).collect())),
        ("resolved", Tag::Byte(1)),
    ]);
    let components = Tag::compound([("minecraft:written_book_content", content)]);
    let item =
        Tag::compound([("id", "minecraft:written_book".into()), ("count", Tag::Int(1)), ("components", components)]);
    volume.set(pos, &lectern.with("has_book", "true"));
    volume.set_block_entity(
        pos,
        BlockEntity::new("minecraft:lectern", compound([("Book", item), ("Page", Tag::Int(0))])),
    );
}

/// The game draws these blocks from their block entities, so without one they are invisible.
pub(super) fn fill_blank_block_entities(volume: &mut Volume) {
    let kind = |state: &BlockState| {
        let last_word = state.short_name().rsplit('_').next().filter(|_| state.name().starts_with("minecraft:"));
        ["bed", "bell", "banner", "campfire"].into_iter().find(|kind| Some(*kind) == last_word)
    };
    let kinds: Vec<_> = volume.palette().iter().map(kind).collect();
    let found: Vec<_> = volume.cells_where(|id| kinds[id.index()].is_some()).collect();
    for (pos, kind) in found.into_iter().filter_map(|(pos, id)| Some((pos, kinds[id.index()]?))) {
        volume
            .block_entities
            .entry(pos)
            .or_insert_with(|| BlockEntity::new(format!("minecraft:{kind}"), Compound::new()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_spaces_and_inside_long_words() {
        assert_eq!(wrap("ab cd efghijk\n§4x", 5), ["ab cd", "efghi", "jk", "4x"]);
    }
}
