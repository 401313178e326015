//! A platform level: screens side by side, and the paper's measures of them.

use super::domain::{SCREEN, SCREEN_SYMBOLS};
use super::encoding::Encoding;
use super::gan::Gan;
use crate::grid::CharGrid;
use crate::learn::dense::Scratch;

/// The level with each pipe and cannon as its one top tile.
pub(super) fn sketch(gan: &Gan, encoding: &Encoding, screens: usize) -> CharGrid {
    let mut scratch = Scratch::default();
    let drawn: Vec<_> =
        encoding.segments(gan.domain, [screens, 1]).iter().map(|genes| gan.draw(genes, &mut scratch)).collect();
    let mut level = CharGrid::new([screens * SCREEN[0], 1, SCREEN[1]], '-');
    for (index, part) in level.cells_mut().chunks_mut(SCREEN[0]).enumerate() {
        let tiles = &drawn[index % screens].cells()[index / screens * SCREEN[0]..];
        for (symbol, &tile) in part.iter_mut().zip(tiles) {
            *symbol = SCREEN_SYMBOLS[usize::from(tile)];
        }
    }
    level
}

/// Grows each pipe and cannon down to the first thing beneath it.
pub(super) fn complete(mut level: CharGrid) -> CharGrid {
    let width = level.size()[0];
    let cells = level.cells_mut();
    for index in 0..cells.len() {
        let below = match cells[index] {
            '<' | '[' => '[',
            '>' | ']' => ']',
            'B' | 'b' => 'b',
            _ => continue,
        };
        if cells[index] == '<' && (index + 1) % width > 0 {
            cells[index + 1] = '>';
        }
        if let Some(next) = cells.get_mut(index + width).filter(|next| **next == '-') {
            *next = below;
        }
    }
    level
}

/// The bins of a [`sketch`]: decoration, space coverage and leniency, ten each.
///
/// As in the authors' code, the bottom row is left out of the counts; with it, no level that has
/// a floor would fall in any coverage bin but the last.
#[cfg(feature = "train")]
pub(super) fn bins(sketch: &CharGrid) -> Vec<usize> {
    use crate::learn::elites::bin;
    let (above, bottom) = sketch.cells().split_at(sketch.cells().len() - sketch.size()[0]);
    let count =
        |cells: &[char], symbols: &[char]| cells.iter().filter(|symbol| symbols.contains(symbol)).count() as f64;
    // The paper sums the shares of its ten screens.
    let total = |count: f64| 10.0 * count / sketch.cells().len() as f64;
    let leniency =
        count(above, &['?', 'Q']) - count(above, &['E']) - 0.5 * (count(above, &['<', 'B']) + count(bottom, &['-']));
    vec![
        bin(3.0 * total(count(above, &['S', '?', 'Q', '<', 'E'])), 10),
        bin(3.0 * total(count(above, &['X', 'S', '?', 'Q', '<', 'B'])), 10),
        bin(5.0 * total(leniency) + 0.5, 10),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pipes_and_cannons_grow_down_to_the_ground() {
        let level = complete(CharGrid::parse("<--B\n----\n----\nXXXX").unwrap());
        assert_eq!(level.to_string(), "<>-B\n[]-b\n[]-b\nXXXX\n");
    }

    #[test]
    #[cfg(feature = "train")]
    fn bins_scale_as_in_the_paper() {
        let mut level = CharGrid::from_fn([280, 1, 14], |[_, _, row]| if row == 13 { 'X' } else { '-' });
        assert_eq!(bins(&level), [0, 0, 5]);
        // 20 prizes and 40 enemies: sums of 60, 20 and −20, over 392.
        for x in 0..60 {
            level[[x, 0, 5]] = if x < 20 { '?' } else { 'E' };
        }
        assert_eq!(bins(&level), [4, 1, 2]);
    }
}
