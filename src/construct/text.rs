//! Signs and books. Text goes in as plain strings, so it is never read as a command or a style.

use crate::base::text::wrap;
use crate::voxel::{BlockEntity, BlockState, Compound, Pos, Tag, Volume, compound};

/// About what fits across a sign.
const SIGN_WIDTH: usize = 15;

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

/// A chronicle, a ledger or a letter.
pub(super) struct Book {
    pub(super) title: String,
    pub(super) author: String,
    /// Each starts a page.
    pub(super) chapters: Vec<String>,
}

pub(super) fn lay_on(lectern: &BlockState, volume: &mut Volume, pos: Pos, book: &Book) {
    volume.set(pos, &lectern.with("has_book", "true"));
    volume
        .set_block_entity(pos, BlockEntity::new("minecraft:lectern", compound! { "Book" => item(book), "Page" => 0 }));
}

/// A written book.
pub(super) fn item(Book { title, author, chapters }: &Book) -> Compound {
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
        "title" => raw(short_title), "author" => wrap(author, 2 * LONGEST_TITLE).into_iter().next().unwrap_or_default(),
        "pages" => Tag::from_iter(pages.into_iter().map(raw)), "resolved" => true,
    };
    let components = compound! { "minecraft:written_book_content" => content };
    compound! { "id" => "minecraft:written_book", "count" => 1, "components" => components }
}
