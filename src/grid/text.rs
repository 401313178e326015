//! A grid as text: one character a tile, x along a line, z down the lines, and layers from the
//! bottom up with a blank line between them.

use std::fmt::{self, Write};

use super::Grid;
use crate::base::{Error, Result};

pub(crate) type CharGrid = Grid<char>;

impl CharGrid {
    /// Spaces around a line are not tiles, and neither are extra blank lines.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let lines: Vec<(usize, Vec<char>)> =
            (1..).zip(text.lines().map(|line| line.trim().chars().collect())).collect();
        let layers: Vec<_> = lines.split(|(_, line)| line.is_empty()).filter(|layer| !layer.is_empty()).collect();
        let first = layers.first().ok_or_else(|| Error::invalid("the grid has no tiles"))?;
        let size = [first[0].1.len(), layers.len(), first.len()];

        for layer in &layers {
            if layer.len() != size[2] {
                let (start, count) = (layer[0].0, layer.len());
                return Err(Error::invalid(format!(
                    "line {start}: this layer has {count} lines, but the first has {}",
                    size[2]
                )));
            }
            for (number, line) in *layer {
                if let Some(odd) = line.iter().find(|symbol| symbol.is_whitespace() || symbol.is_control()) {
                    return Err(Error::invalid(format!(
                        "line {number}: {odd:?} cannot be a tile; use a visible character such as `.`"
                    )));
                }
                if line.len() != size[0] {
                    return Err(Error::invalid(format!(
                        "line {number}: {} tiles, but the first line has {}",
                        line.len(),
                        size[0]
                    )));
                }
            }
        }
        Ok(Self::from_fn(size, |[x, y, z]| layers[y][z].1[x]))
    }
}

impl fmt::Display for CharGrid {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for cell @ [x, y, z] in self.places() {
            if x == 0 && z == 0 && y > 0 {
                out.write_char('\n')?;
            }
            out.write_char(self[cell])?;
            if x + 1 == self.size()[0] {
                out.write_char('\n')?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layers_run_from_the_bottom_up() {
        let grid = CharGrid::parse("\nabc \ndef\n\n\n ghi\njkl\n\n").unwrap();
        assert_eq!((grid.size(), grid[[2, 0, 1]], grid[[0, 1, 0]]), ([3, 2, 2], 'f', 'g'));
        assert_eq!(grid.to_string(), "abc\ndef\n\nghi\njkl\n");
    }

    #[test]
    fn a_ragged_line_is_named() {
        assert_eq!(CharGrid::parse("ab\nabc").unwrap_err().to_string(), "line 2: 3 tiles, but the first line has 2");
    }
}
