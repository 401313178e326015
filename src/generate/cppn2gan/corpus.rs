//! Training levels in the layout of the Video Game Level Corpus (Summerville, Snodgrass, Mateas
//! and Ontañón, 2016).

use std::collections::BTreeSet;
use std::path::Path;

use super::domain::{Domain, ROOM, SCREEN, SCREEN_SYMBOLS};
use crate::base::source::Source;
use crate::base::{Error, Result};
use crate::generate::Recipe;
use crate::grid::{CharGrid, Grid, Tile};

/// The corpus draws a room on its side, with walls this thick.
const WALL: usize = 2;

impl Domain {
    /// The distinct segments of `data`: a folder of `.txt` levels, one such file, or a built-in set.
    pub(super) fn samples(self, recipe: &Recipe, data: &str) -> Result<Vec<Vec<Tile>>> {
        let mut samples = BTreeSet::new();
        for source in sources(recipe, data)? {
            let level = CharGrid::parse(&source.text()?);
            let segments = level.and_then(|level| if self == Self::Dungeon { rooms(&level) } else { screens(&level) });
            samples.extend(segments.map_err(|error| error.within(&source))?);
        }
        if samples.is_empty() {
            return Err(Error::invalid(format!("{data}: no level to learn from; it needs `.txt` files")));
        }
        Ok(samples.into_iter().collect())
    }
}

fn sources(recipe: &Recipe, data: &str) -> Result<Vec<Source>> {
    let beside = match recipe.source() {
        Source::Disk(file) => file.parent().map(|folder| folder.join(data)),
        _ => None,
    };
    let Some(folder) = beside.into_iter().chain([Path::new(data).to_owned()]).find(|path| path.is_dir()) else {
        return Ok(vec![recipe.find("level", data)?]);
    };
    let entries = std::fs::read_dir(&folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<_> = entries.map_err(|cause| Error::io(&folder, cause))?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt")));
    paths.sort();
    Ok(paths.into_iter().map(Source::Disk).collect())
}

fn rooms(level: &CharGrid) -> Result<Vec<Vec<Tile>>> {
    let ([width, layers, depth], [lines, columns]) = (level.size(), ROOM.map(|side| side + 2 * WALL));
    if width % columns != 0 || depth % lines != 0 {
        return Err(Error::invalid(format!(
            "{depth} lines of {width} tiles, but a room is {lines} lines of {columns}; is `domain` right?"
        )));
    }
    let room = |[column, y, row]: [usize; 3]| {
        let floor = Grid::new([ROOM[0], 1, ROOM[1]], ()).places();
        let symbols: Vec<char> =
            floor.map(|[x, _, z]| level[[column * columns + WALL + z, y, row * lines + WALL + x]]).collect();
        let tile = |&symbol: &char| match symbol {
            'F' | '-' => Ok(0),
            'W' | 'B' | 'D' | 'S' | 'M' => Ok(1),
            'P' | 'O' | 'I' => Ok(2),
            other => Err(Error::invalid(format!("`{other}` is no tile of a room; use one of FWBDSMPOI-"))),
        };
        let is_a_room = symbols.iter().any(|&symbol| symbol != '-');
        if is_a_room { Some(symbols.iter().map(tile).collect()) } else { None }
    };
    Grid::new([width / columns, layers, depth / lines], ()).places().filter_map(room).collect()
}

/// Every window of a screen's width. Blank lines part several levels of one length.
fn screens(level: &CharGrid) -> Result<Vec<Vec<Tile>>> {
    let [width, layers, rows] = level.size();
    if rows != SCREEN[1] || width < SCREEN[0] {
        let [least, wanted] = SCREEN;
        return Err(Error::invalid(format!(
            "{rows} lines of {width} tiles, but a level is {wanted} lines of {least} or more; is `domain` right?"
        )));
    }
    crate::grid::platformer::check_symbols(level)?;
    let tiles = level.map(|symbol| SCREEN_SYMBOLS.iter().position(|known| known == symbol).unwrap_or(0) as Tile);
    let window = |[left, y, _]: [usize; 3]| {
        Grid::new([SCREEN[0], 1, rows], ()).places().map(|[x, _, row]| tiles[[left + x, y, row]]).collect()
    };
    Ok(Grid::new([width - SCREEN[0] + 1, layers, 1], ()).places().map(window).collect())
}
