//! A maze: its tiles block for block, in a shell one block thick.
//!
//! The paper's player walks through chests, enemies and the marks of its path. In the game they
//! would stop it, so they go into the floor beneath.

use super::style::Style;
use super::{Level, Steps, tiles_as};
use crate::base::{Error, Result};
use crate::generate::Layout;
use crate::generate::maze::{CHEST, DOORS_HINT, ENEMY, SOLID, TRAIL_HINT};
use crate::generate::scale::{FLAT_HEIGHT, MAZE_INSET, pos};
use crate::grid::flat_maze::FlatMaze;
use crate::grid::{Cell, Grid, Tile};
use crate::voxel::{BlockState, Bounds, Pos, Volume};

/// In the order of the maze generators' own tiles.
const TILES: [&str; 4] = ["air", "solid", "chest", "enemy"];
/// An animation shows several edits at once rather than run longer than this.
const MOST_STEPS: usize = 600;

struct Maze<'a> {
    tiles: Grid,
    doors: Option<[Pos; 2]>,
    path: Vec<Cell>,
    edits: &'a [(Cell, Tile)],
    trail: bool,
}

pub(super) fn build(layout: &Layout, style: &Style) -> Result<Level> {
    let doors = layout.hints.get(DOORS_HINT).map(|doors| serde_json::from_value(doors.clone()));
    let maze = Maze {
        tiles: tiles_as(layout, &TILES)?,
        doors: doors.transpose().map_err(Error::invalid)?,
        path: layout.path.clone(),
        edits: &layout.edits,
        trail: layout.hints.get(TRAIL_HINT).is_some_and(|trail| trail == true),
    };
    maze.build(style)
}

/// A flat maze, with doors beside its first and last tiles.
pub(super) fn build_flat(layout: &Layout, style: &Style) -> Result<Level> {
    let flat = tiles_as(layout, &TILES[..2])?;
    let [width, _, depth] = flat.size();
    let maze = Maze {
        tiles: Grid::from_fn([width, FLAT_HEIGHT, depth], |[x, _, z]| flat[[x, 0, z]]),
        doors: Some([Pos::new(-1, 0, 0), pos([width, 0, depth - 1])]),
        path: FlatMaze(&flat).solve().map(|solution| solution.states).unwrap_or_default(),
        edits: &[],
        trail: false,
    };
    maze.build(style)
}

impl Maze<'_> {
    fn build(&self, style: &Style) -> Result<Level> {
        let block = |cell: Cell| pos(cell) + MAZE_INSET;
        let doors = self.doors.map(|doors| doors.map(|door| door + MAZE_INSET));
        let mut path: Vec<Pos> = self.path.iter().map(|&cell| block(cell)).collect();
        if let Some([entrance, exit]) = doors
            && !path.is_empty()
        {
            path = [&[entrance], &path[..], &[exit]].concat();
        }
        let ends = doors.or_else(|| Some([*path.first()?, *path.last()?]));

        let mut volume = Volume::default();
        let inside = Bounds::sized(MAZE_INSET, pos(self.tiles.size()));
        volume.fill(inside, &BlockState::air());
        for at in inside.grown(MAZE_INSET).positions().filter(|&at| !inside.contains(at)) {
            style.put(&mut volume, "shell", at);
        }
        for door in doors.into_iter().flatten() {
            volume.fill(Bounds::new(door, door.up(1)), &BlockState::air());
        }
        let empty = volume.clone();

        let cells_of = |tile: Tile| self.tiles.places().filter(move |&cell| self.tiles[cell] == tile).map(block);
        for at in cells_of(SOLID) {
            style.put(&mut volume, "solid", at);
        }
        if self.trail {
            for feet in &path {
                style.put(&mut volume, "trail", feet.up(-1));
            }
        }
        for at in cells_of(ENEMY) {
            style.put(&mut volume, "enemy", at.up(-1));
        }
        for at in cells_of(CHEST) {
            style.put_loot(&mut volume, at.up(-1))?;
        }
        for (end, role) in ends.into_iter().flatten().zip(["entrance", "exit"]) {
            style.put(&mut volume, role, end.up(-1));
        }
        volume.metadata_mut().spawn = ends.map(|[entrance, _]| entrance);
        Ok(Level { steps: self.replay(empty, &volume, style), volume, path })
    }

    /// The empty shell, then each edit under the paper's red cursor, then the finishing touches.
    fn replay(&self, mut shown: Volume, finished: &Volume, style: &Style) -> Steps {
        let mut steps = vec![shown.blocks().map(|(at, state)| (at, state.clone())).collect()];
        let mut pending: Vec<(Pos, BlockState)> = Vec::new();
        for group in self.edits.chunks(self.edits.len().div_ceil(MOST_STEPS).max(1)) {
            // A cell may be edited twice in a group, and a step holds it once.
            let places = group.iter().map(|&(cell, tile)| (pos(cell) + MAZE_INSET, tile));
            let edited: std::collections::BTreeMap<Pos, Tile> = places.collect();
            pending.retain(|(at, _)| !edited.contains_key(at));
            pending.extend(edited.keys().map(|&at| (at, style.block("cursor", at).clone())));
            for (at, state) in &pending {
                shown.set(*at, state);
            }

            let result = |(at, tile): (Pos, Tile)| {
                (at, if tile == SOLID { style.block("solid", at).clone() } else { BlockState::air() })
            };
            steps.push(std::mem::replace(&mut pending, edited.into_iter().map(result).collect()));
        }

        let differing = finished.blocks().filter(|&(at, state)| shown.get(at) != Some(state));
        steps.push(differing.map(|(at, state)| (at, state.clone())).collect());
        steps
    }
}
