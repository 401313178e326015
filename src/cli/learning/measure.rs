//! `voxwright measure`

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::base::{Error, Result, files, text};
use crate::cli::Console;
use crate::cli::figures::figures;
use crate::generate::maze;
use crate::grid::metrics::Measures;
use crate::grid::{CharGrid, Grid, platformer};

const LARGEST_GRID: u64 = 32 << 20;

/// Measure levels given as text grids
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright measure maze maze.txt\n  voxwright measure platformer levels/*.txt")]
pub(in crate::cli) struct Arguments {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(clap::Subcommand)]
enum Kind {
    /// The exact diameter of a 3D maze, and the jumps along it
    #[command(after_help = "Example:\n  voxwright build maze -o maze.txt\n  voxwright measure maze maze.txt")]
    Maze {
        /// `.` is air and `#` solid; x runs along a line, z down the lines, and layers from the bottom up
        grid: PathBuf,
    },
    /// Solvability, leniency, difficulty and diversity of flat mazes, run from top left to bottom right
    #[command(after_help = "Example:\n  voxwright measure flat-maze a.txt b.txt")]
    FlatMaze {
        /// `.` is open and `#` a wall; blank lines part several mazes of one size
        #[arg(required = true)]
        grids: Vec<PathBuf>,
    },
    /// The same for platform levels
    #[command(visible_alias = "mario", after_help = "Example:\n  voxwright measure platformer vglc/mario/*.txt")]
    Platformer {
        /// In the symbols of the Video Game Level Corpus
        #[arg(required = true)]
        grids: Vec<PathBuf>,
    },
}

fn read<T>(path: &Path, convert: impl Fn(CharGrid) -> Result<T>) -> Result<T> {
    let bytes = files::read(path, LARGEST_GRID)?;
    text::decode(&bytes)
        .and_then(|text| CharGrid::parse(&text))
        .and_then(convert)
        .map_err(|error| error.within(path.display()))
}

/// Each layer of each file.
fn read_layers<T: Copy>(paths: &[PathBuf], convert: impl Fn(CharGrid) -> Result<Grid<T>>) -> Result<Vec<Grid<T>>> {
    let mut levels = Vec::new();
    for path in paths {
        let grid = read(path, &convert)?;
        let [width, layers, depth] = grid.size();
        levels.extend((0..layers).map(|y| Grid::from_fn([width, 1, depth], |[x, _, z]| grid[[x, y, z]])));
    }
    Ok(levels)
}

/// A dungeon's chests and enemies are passable.
fn maze_tiles(symbols: CharGrid) -> Result<Grid> {
    match symbols.places().find(|&cell| !".#CE".contains(symbols[cell])) {
        Some(cell) => {
            let [column, layer, row] = cell.map(|along| along + 1);
            let place = format!("layer {layer}, row {row}, column {column}");
            Err(Error::invalid(format!(
                "{place}: `{}` is no tile of a maze; use `.` for air and `#` for solid",
                symbols[cell]
            )))
        }
        None => Ok(symbols.map(|&symbol| if symbol == '#' { maze::SOLID } else { maze::AIR })),
    }
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let report = match &self.kind {
            Kind::Maze { grid } => {
                let metrics = maze::measure(&read(grid, maze_tiles)?);
                json!({ "diameter": metrics.length.unwrap_or(0), "jumps": metrics.jumps })
            }
            Kind::FlatMaze { grids } => json!(Measures::of_flat_mazes(&read_layers(grids, maze_tiles)?)),
            Kind::Platformer { grids } => {
                let checked = |level: CharGrid| platformer::check_symbols(&level).map(|()| level);
                json!(Measures::of_platformers(&read_layers(grids, checked)?))
            }
        };
        console.report(&report, figures(&report));
        Ok(())
    }
}
