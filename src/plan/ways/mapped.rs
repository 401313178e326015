//! The roads of a generator's map: what each tile is to `repair`, and which tiles `links` is to join.

use super::links::{self, Network};
use super::repair::{self, Role};
use crate::generate::mchamr::{Fill, Part};
use crate::grid::{Cell, Grid, Tile};
use crate::plan::board::{Board, Claim, Surface};
use crate::plan::draft::Draft;
use crate::plan::features::{Origin, Rank};
use crate::plan::siting::Extent;
use crate::plan::tiling::{Map, Tiling};
use crate::site::Point;

// What it costs a repair to pave a tile. It takes first what the map would miss least.
const THROUGH_A_GARDEN: u32 = 2;
const THROUGH_THE_REST: u32 = 3;
const THROUGH_A_HOUSE: u32 = 5;
const THROUGH_THE_WILD: u32 = 9;
/// A tile that belongs to no element is a unit of its own, numbered from here.
const FIRST_LONE_UNIT: u32 = 1 << 30;

/// Whether a way runs through the middle of each tile.
pub(in crate::plan) fn paved_tiles(board: &Board, extent: &Extent, tiling: &Tiling) -> Grid<bool> {
    let is_street = |point: Point| board.is_thoroughfare(point) && board.claim(point) != Claim::Way(Surface::Path);
    Grid::from_fn(tiling.tiles, |cell| {
        let rect = tiling.tile(cell);
        extent.reach(rect.centre()) < Extent::COUNTRY && rect.grown(-rect.width() / 3).points().any(is_street)
    })
}

/// Repairs the map's roads, and lays their streets.
pub(in crate::plan) fn lay(board: &mut Board, draft: &mut Draft, tiling: &Tiling, map: &mut Map) {
    let (Some(road), Some(wild)) = (tiling.road_tile(&map.layout), map.layout.tile("wild")) else { return };
    let paved = paved_tiles(board, &draft.extent, tiling);
    let mut roles = Grid::from_fn(tiling.tiles, |cell| role(board, tiling, map, cell, paved[cell]));

    let repairs = tiling.node.settlement.repair != Some(false);
    let before = roles.clone();
    // A map that somebody drew loses no road: what is cut off gets a street to it.
    if repairs && !tiling.node.settlement.as_drawn {
        let starts = starts(tiling, &roles, &paved);
        draft.repairs.tiles_repaired += join_up(map, &mut roles, &starts, [road, wild]);
    }
    let repaired = Grid::from_fn(tiling.tiles, |cell| roles[cell] == Role::Road && before[cell] != Role::Road);

    // A district with no way through it has to be joined, whether or not maps are repaired.
    let joins = repairs || !paved.cells().contains(&true);
    let keeps_dead_ends = tiling.is_coarse() || tiling.node.settlement.as_drawn;
    let links = repair::streets(&roles, |cell| keeps_dead_ends || paved[cell] || map.owners[cell] != 0);
    links::lay(board, draft, &Network { tiling, links, paved, repaired }, joins);

    for entrance in std::mem::take(&mut draft.wanted.entrances) {
        if let Some(course) = super::to_network(board, Point::of(entrance), Some(entrance.y), Rank::Path) {
            super::add(board, &mut draft.features, &course, Rank::Path, Origin::Rule);
        }
    }
}

/// The middle of the map's road tile that is nearest its own middle.
pub(in crate::plan) fn middle_road(board: &Board, tiling: &Tiling, map: &Map) -> Option<Point> {
    let road = tiling.road_tile(&map.layout)?;
    let middles =
        map.owners.places().filter(|cell| map.layout.grid[*cell] == road).map(|cell| tiling.tile(cell).centre());
    middles.filter(|it| board.is_dry_and_free(*it)).min_by_key(|it| it.distance(tiling.area.centre()) as i32)
}

fn role(board: &Board, tiling: &Tiling, map: &Map, cell: Cell, is_paved: bool) -> Role {
    let owner = map.owners[cell];
    let is_built_on = matches!(board.claim(tiling.tile(cell).centre()), Claim::Wall | Claim::Tower | Claim::Lot);
    match tiling.slot(&map.layout, cell).map(|(_, slot)| &slot.fill) {
        _ if is_paved && owner == 0 => Role::Road,
        Some(Fill::Part(Part::Road | Part::Gate | Part::Bridge | Part::Market | Part::Well)) => Role::Road,
        _ if is_built_on => Role::Barrier,
        Some(Fill::Part(Part::Farm | Part::Outlying | Part::Moat)) if owner != 0 => Role::Barrier,
        Some(Fill::Part(Part::Garden | Part::Farm | Part::Nothing)) => Role::Open(THROUGH_A_GARDEN),
        None if Some(map.layout.grid[cell]) == map.layout.tile("wild") => Role::Open(THROUGH_THE_WILD),
        None => Role::Open(THROUGH_THE_REST),
        Some(_) if owner == 0 => {
            Role::Served { unit: FIRST_LONE_UNIT + map.owners.index_of(cell) as u32, crossing: Some(THROUGH_A_HOUSE) }
        }
        Some(_) => Role::Served { unit: owner, crossing: None },
    }
}

/// The road tiles that have a way already, or else the one nearest the middle.
fn starts(tiling: &Tiling, roles: &Grid<Role>, paved: &Grid<bool>) -> Vec<Cell> {
    let roads = || roles.places().filter(|cell| roles[*cell] == Role::Road);
    let mut starts: Vec<Cell> = roads().filter(|cell| paved[*cell]).collect();
    if starts.is_empty() {
        starts.extend(roads().min_by_key(|cell| tiling.tile(*cell).centre().distance(tiling.area.centre()) as i32));
    }
    starts
}

/// Makes the roads one network that reaches every house, and returns the rest to the wild. Counts what it changes.
fn join_up(map: &mut Map, roles: &mut Grid<Role>, starts: &[Cell], [road, wild]: [Tile; 2]) -> usize {
    if starts.is_empty() || !roles.cells().iter().any(|it| matches!(it, Role::Served { .. })) {
        return 0;
    }
    let before = roles.clone();
    let network = repair::repair(roles, starts);

    let mut changed = 0;
    for cell in network.places() {
        let was_a_road = before[cell] == Role::Road;
        if network[cell] && !was_a_road {
            map.layout.grid[cell] = road;
            changed += 1;
        } else if !network[cell] && was_a_road && map.layout.grid[cell] == road && map.owners[cell] == 0 {
            map.layout.grid[cell] = wild;
            roles[cell] = Role::Barrier;
            changed += 1;
        }
    }
    changed
}
