//! A dungeon: rooms on a grid, doors, locks and keys, and the shortest way through them.

use std::cell::RefCell;

use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::domain::ROOM;
use super::encoding::Encoding;
use super::gan::Gan;
use crate::base::seed;
use crate::grid::search::{self, Game};
use crate::grid::{Cell, Grid, Tile, flood};
use crate::learn::dense::Scratch;

// The first three are the GAN's.
pub(crate) const FLOOR: Tile = 0;
pub(crate) const WALL: Tile = 1;
pub(crate) const WATER: Tile = 2;
/// Outside every room that can be reached.
pub(crate) const VOID: Tile = 3;
pub(crate) const DOOR: Tile = 4;
/// The paper's soft lock, which opens once a room's enemies are dealt with.
pub(crate) const GUARDED_DOOR: Tile = 5;
/// The paper's bombable wall.
pub(crate) const SECRET_DOOR: Tile = 6;
pub(crate) const LOCKED_DOOR: Tile = 7;
pub(crate) const KEY: Tile = 8;
pub(crate) const START: Tile = 9;
pub(crate) const GOAL: Tile = 10;

/// The name and symbol of each tile.
pub(crate) const LEGEND: [(&str, char); 11] = [
    ("floor", '.'),
    ("wall", '#'),
    ("water", '~'),
    ("void", '-'),
    ("door", '+'),
    ("guarded-door", 'g'),
    ("secret-door", 's'),
    ("locked-door", 'L'),
    ("key", 'k'),
    ("start", '@'),
    ("goal", '*'),
];

/// A room and one wall: neighbouring rooms share the wall between them.
pub(crate) const PITCH: [usize; 2] = [ROOM[0] + 1, ROOM[1] + 1];
/// The paper's limit on the states that A* expands.
const BUDGET: usize = 100_000;

pub(super) fn is_passable(tile: Tile) -> bool {
    !matches!(tile, WALL | WATER | VOID)
}

/// What a genome says about one room, besides its latent vector.
struct RoomPlan {
    present: bool,
    /// To the right and down: the gene that decides its kind, if there is a door.
    doors: [Option<f32>; 2],
    preference: f32,
}

fn door_kind(gene: f32) -> Tile {
    match gene {
        ..=0.0 => DOOR,
        ..=0.33 => GUARDED_DOOR,
        ..=0.66 => SECRET_DOOR,
        _ => LOCKED_DOOR,
    }
}

/// Which rooms of the grid exist.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rooms {
    AsEvolved,
    /// For a genome that has none at the size asked for.
    All,
}

#[derive(Clone)]
pub(super) struct Dungeon {
    pub(super) tiles: Grid,
    /// The corner of the floor of each room that doors lead to from the start. The start's is first.
    pub(super) rooms: Vec<Cell>,
    pub(super) start: Cell,
    /// `None` if no door leads to its room.
    pub(super) goal: Option<Cell>,
    /// How many tiles of those rooms the GAN drew as floor, wall and water.
    counts: [usize; 3],
}

impl Dungeon {
    pub(super) fn new(gan: &Gan, encoding: &Encoding, shape @ [columns, rows]: [usize; 2], rooms: Rooms) -> Self {
        let (genes, latent) = (encoding.segments(gan.domain, shape), gan.domain.latent());
        let is_present = |room: usize| rooms == Rooms::All || genes[room][latent] > 0.0;
        let plan = |room: usize| {
            let own = &genes[room][latent..];
            let leads_on = [(room % columns + 1 < columns, room + 1), (room / columns + 1 < rows, room + columns)]
                .map(|(inside, next)| inside && is_present(room) && is_present(next));
            let door = |way: usize| if leads_on[way] && own[1 + way] > 0.0 { Some(own[3 + way]) } else { None };
            let doors = [door(0), door(1)];
            RoomPlan { present: is_present(room), doors, preference: own[5] }
        };
        let plans: Vec<RoomPlan> = (0..genes.len()).map(plan).collect();

        let present: Vec<usize> = (0..plans.len()).filter(|&room| plans[room].present).collect();
        let by_preference = |a: &&usize, b: &&usize| plans[**a].preference.total_cmp(&plans[**b].preference);
        let (first, last) = (present.iter().min_by(by_preference), present.iter().max_by(by_preference));
        let reachable = first.map_or_else(Vec::new, |&first| reachable(&plans, columns, first));

        let corner = |room: usize| [room % columns * PITCH[0] + 1, 0, room / columns * PITCH[1] + 1];
        let tiles = Grid::new([columns * PITCH[0] + 1, 1, rows * PITCH[1] + 1], VOID);
        let mut dungeon = Self { tiles, rooms: Vec::new(), start: [0; 3], goal: None, counts: [0; 3] };
        let mut scratch = Scratch::default();
        for &room in &reachable {
            dungeon.add_room(corner(room), &gan.draw(&genes[room][..latent], &mut scratch));
        }

        for &room in &reachable {
            let [x, _, z] = corner(room);
            let places = [[x + ROOM[0], 0, z + ROOM[1] / 2], [x + ROOM[0] / 2, 0, z + ROOM[1]]];
            for (place, gene) in places.into_iter().zip(plans[room].doors) {
                dungeon.tiles[place] = gene.map_or(WALL, door_kind);
            }
        }

        if let Some(&first) = first {
            dungeon.start = dungeon.mark_centre(corner(first), START);
        }
        dungeon.goal =
            last.filter(|last| reachable.contains(last)).map(|&last| dungeon.mark_centre(corner(last), GOAL));

        // Each lock has a key, somewhere.
        for (room, plan) in plans.iter().enumerate() {
            for gene in plan.doors.into_iter().flatten().filter(|&gene| door_kind(gene) == LOCKED_DOOR) {
                // The gene is the seed, so that one genome always gives one dungeon.
                let mut random = seed::stream(gene.to_bits().into(), &[room as i64]);
                let floor = present.choose(&mut random).map(|&room| dungeon.floor_of(corner(room)));
                if let Some(&place) = floor.unwrap_or_default().choose(&mut random) {
                    dungeon.tiles[place] = KEY;
                }
            }
        }
        dungeon
    }

    fn add_room(&mut self, corner @ [left, _, top]: Cell, floor: &Grid) {
        for row in 0..ROOM[1] + 2 {
            let first = self.tiles.index_of([left - 1, 0, top - 1 + row]);
            let line = &mut self.tiles.cells_mut()[first..][..ROOM[0] + 2];
            line.fill(WALL);
            if (1..=ROOM[1]).contains(&row) {
                line[1..=ROOM[0]].copy_from_slice(&floor.cells()[(row - 1) * ROOM[0]..][..ROOM[0]]);
            }
        }
        for &tile in floor.cells().iter() {
            self.counts[usize::from(tile)] += 1;
        }
        self.rooms.push(corner);
    }

    /// The cells inside the walls of the room at `corner`.
    pub(super) fn cells_of([left, _, top]: Cell) -> impl Iterator<Item = Cell> {
        (top..top + ROOM[1]).flat_map(move |z| (left..left + ROOM[0]).map(move |x| [x, 0, z]))
    }

    fn floor_of(&self, corner: Cell) -> Vec<Cell> {
        Self::cells_of(corner).filter(|&cell| self.tiles[cell] == FLOOR).collect()
    }

    /// Puts `tile` on the floor nearest a room's centre, or at the centre if it has no floor.
    pub(super) fn mark_centre(&mut self, corner: Cell, tile: Tile) -> Cell {
        let rank = |&cell: &Cell| {
            let [x, _, z] = cell;
            let off_centre = x.abs_diff(corner[0] + ROOM[0] / 2) + z.abs_diff(corner[2] + ROOM[1] / 2);
            (self.tiles[cell] == START, self.tiles[cell] != FLOOR, off_centre)
        };
        let place = Self::cells_of(corner).min_by_key(rank).unwrap_or(corner);
        self.tiles[place] = tile;
        place
    }

    /// The shortest way from the start to the goal, picking up keys and spending them on locks.
    pub(super) fn solve(&self) -> Option<Vec<Cell>> {
        let quest = Quest::new(&self.tiles, self.goal?);
        let start = self.tiles.index_of(self.start) as u32;
        if !quest.may_succeed(start) {
            return None;
        }

        let solution = search::solve(&quest, (start, 0), BUDGET)?;
        Some(solution.states.iter().map(|&(place, _)| self.tiles.place_of(place as usize)).collect())
    }

    /// The share of the reachable rooms that the shortest way passes through; 0 with no way.
    #[cfg(feature = "train")]
    pub(super) fn fitness(&self) -> f64 {
        let inside = self.solve().into_iter().flatten().filter(|[x, _, z]| x % PITCH[0] > 0 && z % PITCH[1] > 0);
        let visited: std::collections::BTreeSet<_> = inside.map(|[x, _, z]| (x / PITCH[0], z / PITCH[1])).collect();
        visited.len() as f64 / self.rooms.len().max(1) as f64
    }

    /// The tenths of water and of wall in the reachable rooms, and the number of those rooms.
    #[cfg(feature = "train")]
    pub(super) fn bins(&self) -> Vec<usize> {
        let tenths =
            |tile: Tile| (10 * self.counts[usize::from(tile)] / self.counts.iter().sum::<usize>().max(1)).min(9);
        vec![tenths(WATER), tenths(WALL), self.rooms.len()]
    }
}

fn reachable(plans: &[RoomPlan], columns: usize, first: usize) -> Vec<usize> {
    let mut seen = vec![false; plans.len()];
    seen[first] = true;
    flood(first, |room, rooms| {
        for (way, step) in [1, columns].into_iter().enumerate() {
            let forward = plans[room].doors[way].map(|_| room + step);
            let back = room.checked_sub(step).filter(|&before| plans[before].doors[way].is_some());
            rooms.extend(forward.into_iter().chain(back).filter(|&other| !std::mem::replace(&mut seen[other], true)));
        }
    })
}

/// The keys taken and the locks opened, as their sorted places, and how many keys are left.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Pockets {
    used: Vec<u32>,
    keys: u32,
}

/// A state is a place and the number of its [`Pockets`], which keeps states small however many locks there are.
struct Quest<'a> {
    tiles: &'a Grid,
    goal: Cell,
    pockets: RefCell<(Vec<Pockets>, FxHashMap<Pockets, u32>)>,
}

impl<'a> Quest<'a> {
    fn new(tiles: &'a Grid, goal: Cell) -> Self {
        Self { tiles, goal, pockets: RefCell::new((vec![Pockets::default()], FxHashMap::default())) }
    }

    /// A passable tile is never on the grid's edge, so all four are inside.
    fn around(&self, place: u32) -> impl Iterator<Item = (u32, Tile)> {
        let width = self.tiles.size()[0] as u32;
        let next =
            [place + 1, place + width, place - 1, place - width].map(|next| (next, self.tiles.cells()[next as usize]));
        next.into_iter().filter(|&(_, tile)| is_passable(tile))
    }

    /// Whether the goal can be reached if every key in reach may be spent on the best lock. Most
    /// hopeless dungeons fail this, which spares the search its whole budget.
    fn may_succeed(&self, start: u32) -> bool {
        let mut seen = vec![false; self.tiles.cells().len()];
        let (mut open, mut keys) = (vec![start], 0);
        for locks_opened in 0.. {
            let mut locks = Vec::new();
            while let Some(place) = open.pop() {
                for (next, tile) in self.around(place) {
                    if std::mem::replace(&mut seen[next as usize], true) {
                        continue;
                    }
                    match tile {
                        GOAL => return true,
                        LOCKED_DOOR => locks.push(next),
                        _ => open.push(next),
                    }
                    if tile == KEY {
                        keys += 1;
                    }
                }
            }

            if locks.is_empty() || keys <= locks_opened {
                break;
            }
            open = locks;
        }
        false
    }

    /// The pockets after stepping on the key or lock at `place`; `None` at a lock with no key.
    fn after(&self, number: u32, place: u32, tile: Tile) -> Option<u32> {
        let (all, numbers) = &mut *self.pockets.borrow_mut();
        let before = &all[number as usize];
        let Err(position) = before.used.binary_search(&place) else { return Some(number) };
        let keys = if tile == KEY { before.keys + 1 } else { before.keys.checked_sub(1)? };
        let used = [&before.used[..position], &[place], &before.used[position..]].concat();
        Some(*numbers.entry(Pockets { used, keys }).or_insert_with_key(|pockets| {
            all.push(pockets.clone());
            all.len() as u32 - 1
        }))
    }
}

impl Game for Quest<'_> {
    type State = (u32, u32);

    fn estimate(&self, (place, _): Self::State) -> u32 {
        let width = self.tiles.size()[0] as u32;
        (place % width).abs_diff(self.goal[0] as u32) + (place / width).abs_diff(self.goal[2] as u32)
    }

    fn moves(&self, (place, pockets): Self::State, mut visit: impl FnMut(u8, Self::State)) {
        for (next, tile) in self.around(place) {
            if let Some(pockets) =
                if matches!(tile, KEY | LOCKED_DOOR) { self.after(pockets, next, tile) } else { Some(pockets) }
            {
                visit(0, (next, pockets));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::CharGrid;

    fn steps(corridor: &str) -> Option<usize> {
        let wall = "#".repeat(corridor.len() + 2);
        let symbols = CharGrid::parse(&format!("{wall}\n#{corridor}#\n{wall}")).unwrap();
        let tiles = symbols.map(|symbol| LEGEND.iter().position(|tile| tile.1 == *symbol).unwrap() as Tile);
        let find = |tile| tiles.places().find(|&cell| tiles[cell] == tile);
        let dungeon =
            Dungeon { start: find(START).unwrap(), goal: find(GOAL), rooms: Vec::new(), counts: [0; 3], tiles };
        dungeon.solve().map(|way| way.len() - 1)
    }

    #[test]
    fn each_lock_takes_one_key_that_must_be_fetched_first() {
        assert_eq!(steps("@.gs+*"), Some(5));
        assert_eq!(steps("k.@L*"), Some(6));
        assert_eq!(steps("@Lk*"), None);
        assert_eq!(steps("k@LL*"), None);
        assert_eq!(steps("kkLk@LL*"), Some(11));
        assert_eq!(steps("@~*"), None);
    }
}
