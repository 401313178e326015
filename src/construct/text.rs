//! Signs and books. Text goes in as plain strings, so it is never read as a command or a style.

use crate::voxel::{BlockEntity, BlockState, Pos, Tag, Volume, compound};

/// About what fits across a sign.
const SIGN_WIDTH: usize = 15;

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
                if !line.is_empty() {
                    line.push(' ');
                }
                line.extend(piece);
            }
        }
        lines.push(line);
    }
    lines
}

pub(super) fn fits_a_sign(text: &str) -> bool {
    wrap(text, SIGN_WIDTH).len() <= 4
}

pub(super) fn sign(volume: &mut Volume, pos: Pos, board: &BlockState, text: &str) {
    let side = |mut lines: Vec<String>| {
        if lines.len() < 3 {
            lines.insert(0, String::new());
        }
        lines.resize(4, String::new());
        compound! { "messages" => Tag::from_iter(lines), "color" => "black", "has_glowing_text" => false }
    };
    let data =
        compound! { "front_text" => side(wrap(text, SIGN_WIDTH)), "back_text" => side(Vec::new()), "is_waxed" => true };
    volume.set(pos, board);
    volume.set_block_entity(pos, BlockEntity::new("minecraft:sign", data));
}

/// Puts a written book on a lectern. Each chapter starts a page.
pub(super) fn book(volume: &mut Volume, pos: Pos, lectern: &BlockState, title: &str, chapters: &[String]) {
    const PAGE_WIDTH: usize = 19;
    const PAGE_LINES: usize = 14;
    const MOST_PAGES: usize = 100;
    const LONGEST_TITLE: usize = 32;

    let mut pages = Vec::new();
    for chapter in chapters {
        for lines in wrap(chapter, PAGE_WIDTH).chunks(PAGE_LINES) {
            pages.push(lines.join("\n"));
        }
    }
    pages.truncate(MOST_PAGES);

    // The game counts a title's length in UTF-16.
    let mut short_title = wrap(title, LONGEST_TITLE).into_iter().next().unwrap_or_default();
    while short_title.encode_utf16().count() > LONGEST_TITLE {
        short_title.pop();
    }

    let raw = |text: String| compound! { "raw" => text };
    let content = compound! {
        "title" => raw(short_title), "author" => "The town clerk",
        "pages" => Tag::from_iter(pages.into_iter().map(raw)), "resolved" => true,
    };
    let components = compound! { "minecraft:written_book_content" => content };
    let item = compound! { "id" => "minecraft:written_book", "count" => 1, "components" => components };
    volume.set(pos, &lectern.with("has_book", "true"));
    volume.set_block_entity(pos, BlockEntity::new("minecraft:lectern", compound! { "Book" => item, "Page" => 0 }));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_spaces_and_inside_long_words() {
        assert_eq!(wrap("ab cd efghijk\n§4x", 5), ["ab cd", "efghi", "jk", "4x"]);
    }
}
