//! Makes an evolved dungeon one that a player can always finish.
//!
//! The paper asks only that some order of keys and locks works, and lets water or walls cut a
//! room in two. Here every door can be walked to, and no choice of lock can waste a key.

use std::collections::VecDeque;

use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::dungeon::{DOOR, Dungeon, FLOOR, GOAL, KEY, LOCKED_DOOR, WALL, WATER, is_passable};
use crate::base::seed::Stream;
use crate::grid::{Cell, Grid};

/// What had to change.
#[derive(Debug, Default)]
pub(super) struct Repairs {
    /// Walls and water turned to floor.
    pub(super) tiles_cleared: usize,
    pub(super) keys_moved: usize,
    /// Locks into a part that another lock already opens.
    pub(super) locks_walled_up: usize,
}

/// The floor between locks.
struct Zone {
    floor: Vec<Cell>,
    locks: Vec<Cell>,
    /// The zone before it, and the key that lies there for the lock between them.
    entry: Option<(usize, Option<Cell>)>,
}

/// Returns the repairs, and a way to the goal that fetches each key before its lock.
/// The dungeon must have a room.
pub(super) fn make_playable(dungeon: &mut Dungeon, random: &mut Stream) -> (Repairs, Vec<Cell>) {
    let evolved_keys = dungeon.tiles.map(|&tile| tile == KEY);
    for tile in dungeon.tiles.cells_mut().iter_mut().filter(|tile| **tile == KEY) {
        *tile = FLOOR;
    }

    let last_room = dungeon.rooms[dungeon.rooms.len() - 1];
    let goal = dungeon.goal.unwrap_or_else(|| dungeon.mark_centre(last_room, GOAL));
    let tiles = &mut dungeon.tiles;
    let tiles_cleared = dungeon.rooms.iter().map(|&corner| join_room(tiles, corner)).sum();
    let mut repairs = Repairs { tiles_cleared, ..Repairs::default() };

    // Zones form a tree, and each holds one key for each lock out of it.
    let mut zone_of = Grid::new(tiles.size(), None);
    let mut zones = vec![flood(tiles, dungeon.start, 0, &mut zone_of)];
    let mut current = 0;
    while let Some(zone) = zones.get_mut(current) {
        let (mut floor, locks) = (std::mem::take(&mut zone.floor), std::mem::take(&mut zone.locks));
        for lock in locks {
            let beyond = tiles.neighbours(lock).find(|&next| is_passable(tiles[next]) && zone_of[next].is_none());
            let Some(beyond) = beyond else {
                tiles[lock] = WALL;
                repairs.locks_walled_up += 1;
                continue;
            };

            let kept = floor.iter().copied().find(|&cell| evolved_keys[cell]);
            let key = kept.or_else(|| floor.choose(random).copied());
            if kept.is_none() {
                repairs.keys_moved += 1;
            }
            floor.retain(|&cell| Some(cell) != key);
            match key {
                Some(key) => tiles[key] = KEY,
                None => tiles[lock] = DOOR,
            }

            let number = zones.len();
            zone_of[lock] = Some(number);
            zones.push(Zone { entry: Some((current, key)), ..flood(tiles, beyond, number, &mut zone_of) });
        }
        current += 1;
    }

    let entries = std::iter::successors(zone_of[goal].and_then(|zone| zones[zone].entry), |entry| zones[entry.0].entry);
    let mut stops: Vec<Cell> = [goal].into_iter().chain(entries.filter_map(|entry| entry.1)).collect();
    stops.reverse();

    let mut way = vec![dungeon.start];
    for stop in stops {
        let cost = |cell: Cell| if is_passable(tiles[cell]) { Some(1) } else { None };
        let leg = cheapest_way(tiles, way[way.len() - 1], stop, cost);
        way.extend(leg.into_iter().skip(1));
    }
    (repairs, way)
}

/// Claims the zone around `first`, and the locks out of it that no other zone has claimed.
fn flood(tiles: &Grid, first: Cell, number: usize, zone_of: &mut Grid<Option<usize>>) -> Zone {
    let mut zone = Zone { floor: Vec::new(), locks: Vec::new(), entry: None };
    let mut pending = vec![first];
    while let Some(cell) = pending.pop() {
        if !is_passable(tiles[cell]) || zone_of[cell].is_some() {
            continue;
        }
        zone_of[cell] = Some(number);
        match tiles[cell] {
            LOCKED_DOOR => zone.locks.push(cell),
            tile => {
                // A key's chest keeps clear of doorways, where switches and keyholes go.
                let is_clear = tile == FLOOR && tiles.neighbours(cell).all(|next| tiles[next] < DOOR);
                if is_clear {
                    zone.floor.push(cell);
                }
                pending.extend(tiles.neighbours(cell));
            }
        }
    }
    zone
}

/// Clears the fewest tiles that join a room's doors, start and goal, and the tiles to either
/// side of each doorway. Returns how many.
fn join_room(tiles: &mut Grid, corner: Cell) -> usize {
    let inside: Vec<Cell> = Dungeon::cells_of(corner).collect();
    let (low, high) = (corner, inside[inside.len() - 1]);
    let is_inside = |[x, _, z]: Cell| (low[0]..=high[0]).contains(&x) && (low[2]..=high[2]).contains(&z);
    let is_doorstep = |cell: Cell| tiles.neighbours(cell).any(|next| !is_inside(next) && is_passable(tiles[next]));
    let stops: Vec<Cell> = inside.iter().copied().filter(|&cell| is_doorstep(cell) || tiles[cell] > KEY).collect();
    let on_edge = |cell: &Cell| is_inside(*cell) && tiles.neighbours(*cell).any(|next| !is_inside(next));

    let mut to_clear: Vec<Cell> = stops
        .iter()
        .filter(|&&stop| is_doorstep(stop))
        .flat_map(|&stop| tiles.neighbours(stop).filter(on_edge))
        .collect();
    to_clear.extend(&stops);

    let mut cleared = 0;
    for index in 0..stops.len() {
        for cell in to_clear.drain(..) {
            if matches!(tiles[cell], WALL | WATER) {
                tiles[cell] = FLOOR;
                cleared += 1;
            }
        }
        if let Some(&stop) = stops.get(index + 1) {
            let cost = |cell: Cell| match is_inside(cell) {
                true if is_passable(tiles[cell]) => Some(0),
                true => Some(1),
                false => None,
            };
            to_clear = cheapest_way(tiles, stop, stops[0], cost);
        }
    }
    cleared
}

/// The way from `start` to `end`, where entering a cell costs 0, 1 or is barred.
fn cheapest_way(tiles: &Grid, start: Cell, end: Cell, cost: impl Fn(Cell) -> Option<usize>) -> Vec<Cell> {
    let mut parents = FxHashMap::from_iter([(start, None)]);
    let mut pending = VecDeque::from([start]);
    while let Some(cell) = pending.pop_front() {
        if cell == end {
            let mut way: Vec<Cell> = std::iter::successors(Some(cell), |cell| parents[cell]).collect();
            way.reverse();
            return way;
        }
        for next in tiles.neighbours(cell) {
            if let Some(cost) = cost(next)
                && !parents.contains_key(&next)
            {
                parents.insert(next, Some(cell));
                if cost == 0 { pending.push_front(next) } else { pending.push_back(next) }
            }
        }
    }
    Vec::new()
}
