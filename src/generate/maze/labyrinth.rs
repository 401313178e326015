//! One maze of any size, from rooms that the door policy fills. A winding tour passes through
//! every room once, and each room's exit is the next one's entrance.

use rand::Rng;
use rand::seq::IndexedRandom;
use rayon::prelude::*;
use serde_json::json;

use super::delivery::Delivery;
use super::task::{AIR, SOLID};
use super::{Door, Pcgrl, Task, doors};
use crate::base::seed::{self, Stream};
use crate::base::{Error, Result};
use crate::generate::limits::check_size;
use crate::generate::{Generator, Layout, Recipe, Request};
use crate::grid::{Cell, Grid};

/// A room of the size that the policy was trained in, and the wall after it.
const PITCH: usize = 8;
const SMALLEST_SIDE: usize = 3;
const MOST_TILES: usize = 1 << 24;
/// Enough moves for a tour to forget the snake that it began as. Each move takes time by the rooms, hence the cap.
const MOVES_A_ROOM: usize = 20;
const MOST_MOVES: usize = 50_000;

pub(crate) struct Labyrinth(Pcgrl);

#[derive(Clone, Copy, Debug)]
struct Room {
    corner: Cell,
    size: Cell,
}

impl Room {
    /// Every door that the room could have, in the labyrinth's coordinates.
    fn doors(self) -> Vec<Door> {
        let global = |door: Door| [0, 1, 2].map(|axis| door[axis] + self.corner[axis] as isize);
        doors::all(self.size).into_iter().map(global).collect()
    }

    fn local(self, door: Door) -> Door {
        [0, 1, 2].map(|axis| door[axis] - self.corner[axis] as isize)
    }

    fn global(self, cell: Cell) -> Cell {
        [0, 1, 2].map(|axis| cell[axis] + self.corner[axis])
    }
}

impl Labyrinth {
    pub(crate) fn load(recipe: &Recipe) -> Result<Self> {
        let rooms = Pcgrl::load(recipe)?;
        let settings = &rooms.settings;
        if settings.task != Task::Doors || settings.doors.is_some() || settings.repair == Some(false) {
            return Err(recipe.error("a labyrinth needs task = \"doors\", places its own `doors`, and always repairs"));
        }
        Ok(Self(rooms))
    }
}

impl Generator for Labyrinth {
    fn generate(&self, request: &Request) -> Result<Layout> {
        check_size(request.size, MOST_TILES)?;
        if request.size.iter().any(|&side| side < SMALLEST_SIDE) {
            return Err(Error::impossible(format!("each side of a labyrinth must be at least {SMALLEST_SIDE} tiles")));
        }

        let mut random = seed::stream(request.seed, &[]);
        let rooms = rooms(request.size, &mut random);
        let doors = doors_between(&rooms, request.size, &mut random)?;
        let fill = |(index, room): (usize, &Room)| {
            let own = [doors[index], doors[index + 1]].map(|door| room.local(door));
            self.0.deliver(room.size, Some(own), seed::derive(request.seed, &[index as i64]), request.progress)
        };
        let filled: Vec<Delivery> = rooms.par_iter().enumerate().map(fill).collect::<Result<_>>()?;

        let mut layout = Layout::new(Grid::new(request.size, SOLID), Task::Doors.legend());
        let inner = |door: Door| Grid::new(request.size, ()).shifted([0; 3], door);
        for (room, &entrance) in rooms.iter().zip(&doors) {
            let doorway = inner(entrance).into_iter().flat_map(|[x, y, z]| [[x, y, z], [x, y + 1, z]]);
            let inside = Grid::new(room.size, ()).places().map(|cell| room.global(cell));
            for cell in doorway.chain(inside) {
                layout.grid[cell] = AIR;
            }
        }

        layout.edits =
            layout.grid.places().filter(|&cell| layout.grid[cell] == SOLID).map(|cell| (cell, SOLID)).collect();
        for ((room, &entrance), delivery) in rooms.iter().zip(&doors).zip(&filled) {
            for &(cell, tile) in &delivery.edits {
                layout.grid[room.global(cell)] = tile;
                layout.edits.push((room.global(cell), tile));
            }
            layout.path.extend(inner(entrance));
            layout.path.extend(delivery.draft.path().into_iter().map(|cell| room.global(cell)));
        }

        let ends = [doors[0], doors[rooms.len()]];
        self.0.add_hints(&mut layout, Some(ends));
        let total = |of: fn(&Delivery) -> u64| filled.iter().map(of).sum::<u64>();
        layout.note("rooms", rooms.len());
        layout.note("doors", json!(ends));
        layout.note(
            "path_length",
            1 + total(|room| room.draft.survey.metrics.length.map_or(0, |length| length - 1).into()),
        );
        layout.note("jumps", total(|room| room.draft.survey.metrics.jumps.into()));
        layout.note("resamples", total(|room| room.resamples));
        layout.note("repaired_tiles", total(|room| room.repaired_tiles as u64));
        Ok(layout)
    }
}

/// Cuts a side into rooms of nearly equal length with a wall between them: the start and length of each.
fn cut(side: usize) -> Vec<(usize, usize)> {
    let count = ((side + 1 + PITCH / 2) / PITCH).max(1);
    let start = |index: usize| index * (side + 1) / count;
    (0..count).map(|index| (start(index), start(index + 1) - start(index) - 1)).collect()
}

/// The rooms in the order of the tour, storey by storey. Doors are only ever in side walls, so
/// the last room of a storey and the first of the next are one tall room.
fn rooms(size: Cell, random: &mut Stream) -> Vec<Room> {
    let [across, storeys, along] = size.map(cut);
    let width = across.len();
    let snake = |index: usize| {
        let (row, step) = (index / width, index % width);
        [if row % 2 == 0 { step } else { width - 1 - step }, row]
    };
    let mut tour: Vec<[usize; 2]> = (0..width * along.len()).map(snake).collect();
    let mut rooms: Vec<Room> = Vec::new();
    for (y, height) in storeys {
        wind(&mut tour, [width, along.len()], random);
        for (step, &[column, row]) in tour.iter().enumerate() {
            let ((x, width), (z, depth)) = (across[column], along[row]);
            match rooms.last_mut() {
                // A storey begins above the room in which the last one ended.
                Some(below) if step == 0 => below.size[1] += 1 + height,
                _ => rooms.push(Room { corner: [x, y, z], size: [width, height, depth] }),
            }
        }
        tour.reverse();
    }
    rooms
}

/// Scrambles a tour of a grid, keeping its start, until it ends at the grid's edge. Each move
/// joins the end to a neighbour and reverses what came after that (the "backbite" of Mansfield, 1982).
fn wind(tour: &mut [[usize; 2]], [width, depth]: [usize; 2], random: &mut Stream) {
    let last = tour.len() - 1;
    for moves in 0.. {
        let [x, z] = tour[last];
        if moves >= (MOVES_A_ROOM * tour.len()).min(MOST_MOVES)
            && (x == 0 || z == 0 || x + 1 == width || z + 1 == depth)
        {
            return;
        }
        let beside = [[x + 1, z], [x.wrapping_sub(1), z], [x, z + 1], [x, z.wrapping_sub(1)]]
            [random.random_range(0..4u8) as usize];
        if let Some(place) = tour.iter().rposition(|&room| room == beside) {
            tour[place + 1..].reverse();
        }
    }
}

/// The entrance, the door out of each room into the next, and the exit.
fn doors_between(rooms: &[Room], size: Cell, random: &mut Stream) -> Result<Vec<Door>> {
    let is_outer = |door: &Door| [0, 2].iter().any(|&axis| door[axis] < 0 || door[axis] == size[axis] as isize);
    let mut doors: Vec<Door> = Vec::new();
    for index in 0..=rooms.len() {
        let room = rooms[index.min(rooms.len() - 1)];
        let mut choices = room.doors();
        if index == 0 || index == rooms.len() {
            choices.retain(|door| is_outer(door) && (index > 0 || door[1] == 0));
        } else {
            let shared = rooms[index - 1].doors();
            choices.retain(|door| shared.contains(door));
        }

        if let Some(&before) = doors.last() {
            choices.retain(|&door| doors::can_be_joined(room.size, [before, door].map(|door| room.local(door))));
        }
        // A narrow room has no space for a long flight of stairs.
        let rise = |door: &Door| doors.last().map_or(0, |before| before[1].abs_diff(door[1]));
        let comfortable = choices.iter().map(rise).min().unwrap_or(0).max(room.size[0].min(room.size[2]) - 2);
        choices.retain(|door| rise(door) <= comfortable);
        doors
            .push(*choices.choose(random).ok_or_else(|| Error::impossible("the rooms have no space for their doors"))?);
    }
    Ok(doors)
}
