//! The HWFC paper's structural complexity: how often parts of the top level's elements occur in flat levels.

use std::collections::BTreeSet;

use crate::base::{Error, Result};
use crate::grid::{Grid, Tile};

/// The tiles that a square part of an element has, each with its x and z. Its open cells match anything.
type Part = Vec<(usize, usize, Tile)>;

/// The different parts of this side. Those with less than a line's worth of tiles are left out: they say nothing.
pub(super) fn parts<'a>(shapes: impl Iterator<Item = &'a Grid<Option<Tile>>>, side: usize) -> BTreeSet<Part> {
    let mut parts = BTreeSet::new();
    for shape in shapes {
        let [width, _, depth] = shape.size();
        for [left, _, top] in shape.places().filter(|[x, _, z]| x + side <= width && z + side <= depth) {
            let cells = Grid::new([side, 1, side], ()).places();
            let part: Part = cells.filter_map(|[x, _, z]| Some((x, z, shape[[left + x, 0, top + z]]?))).collect();
            if part.len() >= side {
                parts.insert(part);
            }
        }
    }
    parts
}

/// How many of a level's windows of this side match one of the parts.
pub(super) fn count(level: &Grid, parts: &BTreeSet<Part>, side: usize) -> Result<u32> {
    let [width, _, depth] = level.size();
    if width > 64 || side > width.min(depth) {
        return Err(Error::invalid("parts are counted in levels that hold them, up to 64 tiles wide"));
    }

    // For each row and tile, a bit for each x that holds it. So all of a row's windows are tried at once.
    let mut rows = vec![[0u64; 256]; depth];
    for cell @ [x, _, z] in level.places() {
        rows[z][usize::from(level[cell])] |= 1 << x;
    }

    let mut count = 0;
    for rows in rows.windows(side) {
        let mut matched = 0;
        for part in parts {
            let mut corners = u64::MAX >> (63 - (width - side));
            for &(x, z, tile) in part {
                corners &= rows[z][usize::from(tile)] >> x;
                if corners == 0 {
                    break;
                }
            }
            matched |= corners;
        }
        count += matched.count_ones();
    }
    Ok(count)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::CharGrid;

    #[test]
    fn a_ring_is_found_whole_and_in_pieces() {
        let tiles = |text: &str| CharGrid::parse(text).unwrap().map(|&symbol| symbol as Tile);
        let ring = tiles("###\n#?#\n###").map(|&tile| if tile == b'?' { None } else { Some(tile) });
        let level = tiles("###..\n#.#.#\n###.#\n...##");
        let found = [2, 3].map(|side| count(&level, &parts([&ring].into_iter(), side), side).unwrap());
        assert_eq!(found, [5, 1]);
    }
}
