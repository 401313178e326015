//! What a wall gets once the main roads have crossed it: gate towers, a moat, and the heights of its walkway.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use crate::plan::board::{Board, Claim, Zone};
use crate::plan::claims;
use crate::plan::features::{Features, Gate, Origin, Rank, Tower, Wall};
use crate::plan::shape::{middle_of, patches};
use crate::plan::ways::{self, Errand};
use crate::site::{Field, Point, Rect, Water};
use crate::voxel::Pos;

/// From the ground to the walkway.
const HEIGHT: i32 = 6;
/// From a road to the walkway over it.
const GATE_HEIGHT: i32 = 7;
/// Under a cliff the walkway breaks off rather than stand higher than this.
const TALLEST: i32 = 13;
const GATEHOUSE_RADIUS: i32 = 4;
const GATE_TOWER_RADIUS: i32 = 2;
/// The moat lies between these distances from the wall's body.
const MOAT: [f32; 2] = [3.5, 6.9];
const SHORTEST_MOAT: usize = 110;

/// Gives each wall that has no gates yet at least one, with its towers, and then its moat.
pub(in crate::plan) fn open_gates(board: &mut Board, features: &mut Features) {
    for index in 0..features.walls.len() {
        let wall = &features.walls[index];
        if !wall.gates.is_empty() {
            continue;
        }
        if !wall.is_open
            && gateways(board, wall).is_empty()
            && let Some(course) = one_road_out(board, wall)
        {
            ways::add(board, features, &course, Rank::Road, Origin::Rule);
        }

        let wall = &mut features.walls[index];
        guard_gates(board, wall);
        wall.moat = moat(board, wall);
        claims::moat(board, wall);
    }
}

pub(in crate::plan) fn guard_gates(board: &mut Board, wall: &mut Wall) {
    wall.gates = gateways(board, wall);
    for gate in wall.gates.clone() {
        let is_guarded = wall.towers.iter().any(|tower| tower.footprint.contains(Point::of(gate.at)));
        if !is_guarded && !span(board, wall, Point::of(gate.at)) {
            flank(board, wall, Point::of(gate.at));
        }
    }
}

/// Where no road could leave the site, the wall still needs a gate.
fn one_road_out(board: &Board, wall: &Wall) -> Option<Vec<Pos>> {
    let is_outside = |point: Point, _| {
        board.ring(point) == 0
            && point.around(2).points().all(|it| matches!(board.claim(it), Claim::Free | Claim::Kept))
    };
    let start = board.nearest_way(Rect::enclosing(wall.course.iter().copied())?.centre())?;
    let mut errand = Errand::new(Point::of(start), Some(start.y), Point::of(start), Rank::Road, &is_outside);
    errand.patience *= 8.0;
    ways::find(board, &errand)
}

/// Works out what follows from a wall's body and the ways through it: its gates, and the heights of its walkway.
pub(in crate::plan) fn finish(board: &Board, wall: &mut Wall) {
    wall.walkway = claims::walkway(board, wall);
    wall.gates = gateways(board, wall);
    wall.moat.sort_unstable();

    let is_river = |it: &Point| board.column(*it).water == Some(Water::River) && !board.spots[*it].is_way();
    let crossings = patches(wall.walkway.iter().copied().map(Point::of).filter(is_river).collect());
    for middle in crossings.iter().filter(|it| it.len() >= 9).map(|it| middle_of(it)) {
        wall.gates.push(Gate { at: middle.at(board.column(middle).surface), is_water_gate: true });
    }
    raise_walkway(board, wall);
}

fn gateways(board: &Board, wall: &Wall) -> Vec<Gate> {
    let ways = wall.walkway.iter().copied().map(Point::of).filter(|cell| board.spots[*cell].is_way());
    let middles = patches(ways.collect()).into_iter().filter(|cells| cells.len() >= 3).map(|it| middle_of(&it));
    middles.map(|middle| Gate { at: middle.at(board.spots[middle].y), is_water_gate: false }).collect()
}

/// A gatehouse over the road, if there is room for one.
fn span(board: &mut Board, wall: &mut Wall, gate: Point) -> bool {
    let footprint = gate.around(GATEHOUSE_RADIUS);
    let is_clear = |it: Point| match board.claim(it) {
        Claim::Way(_) => board.is_thoroughfare(it) && (board.spots[it].y - board.spots[gate].y).abs() <= 2,
        claim => matches!(claim, Claim::Free | Claim::Wall),
    };
    let is_borne =
        footprint.points().filter(|it| matches!(board.claim(*it), Claim::Way(_))).count() * 5 < footprint.area() * 3;
    let fits = is_borne && footprint.grown(1).points().all(is_clear);
    if fits {
        claim_tower(board, wall, Tower { footprint, floor: 0, is_round: false });
    }
    fits
}

fn claim_tower(board: &mut Board, wall: &mut Wall, tower: Tower) {
    claims::tower(board, &tower);
    wall.towers.push(tower);
}

/// A tower on the wall on each side of a gate, unless there is one already.
fn flank(board: &mut Board, wall: &mut Wall, gate: Point) {
    let body: BTreeSet<Point> = wall.walkway.iter().copied().map(Point::of).collect();
    let mut spots: Vec<Point> =
        gate.disc(8.5).filter(|it| it.around(1).points().all(|it| body.contains(&it))).collect();
    spots.sort_by_key(|spot| (4.0 * spot.distance(gate)) as i32);
    for spot in spots {
        let tower = Tower { footprint: spot.around(GATE_TOWER_RADIUS), floor: 0, is_round: false };
        let is_apart = wall.towers.iter().all(|other| other.footprint.grown(2).clipped(tower.footprint).area() == 0);
        if is_apart && tower.footprint.points().all(|it| matches!(board.claim(it), Claim::Free | Claim::Wall)) {
            claim_tower(board, wall, tower);
        }
    }
}

/// Water outside the wall, along those stretches where one level holds it.
fn moat(board: &Board, wall: &Wall) -> Vec<Pos> {
    let mut band = moat_band(board, wall);
    let mut moat = Vec::new();
    while let Some((pool, level)) = largest_pool(board, &band)
        && pool.len() >= SHORTEST_MOAT
    {
        // Pools of different levels keep well apart, or they would make a chain of steps.
        for point in pool.iter().flat_map(|point| point.around(8).points()) {
            band.remove(&point);
        }
        moat.extend(pool.into_iter().map(|point| point.at(level)));
    }
    moat
}

/// Where a map has moat tiles, or else a strip along the outside of a ring.
fn moat_band(board: &Board, wall: &Wall) -> BTreeSet<Point> {
    let Some(rect) = Rect::enclosing(wall.course.iter().copied()) else { return BTreeSet::new() };
    let rect = rect.grown(14).clipped(board.area().grown(-2));
    let tiled: BTreeSet<Point> = rect.points().filter(|it| board.zone(*it) == Zone::Moat).collect();
    // Nobody asked for water beside a wall that they drew themselves.
    if !tiled.is_empty() || wall.origin == Origin::Given {
        return tiled;
    }

    let mut is_built = Field::from_fn(rect, |_| false);
    for cell in built_cells(wall).filter(|it| rect.contains(*it)) {
        is_built[cell] = true;
    }
    let distances = is_built.distances();
    rect.points().filter(|it| (MOAT[0]..MOAT[1]).contains(&f32::from(distances[*it])) && board.ring(*it) == 0).collect()
}

fn built_cells(wall: &Wall) -> impl Iterator<Item = Point> {
    wall.walkway.iter().copied().map(Point::of).chain(wall.towers.iter().flat_map(Tower::cells))
}

fn largest_pool(board: &Board, band: &BTreeSet<Point>) -> Option<(Vec<Point>, i32)> {
    let levels: BTreeSet<i32> = band.iter().map(|point| board.column(*point).ground - 1).collect();
    let mut pools = Vec::new();
    for level in levels {
        let wet = band.iter().copied().filter(|it| holds_water(board, *it, level)).collect();
        pools.extend(patches(wet).into_iter().map(|pool| (pool, level)));
    }
    pools.into_iter().max_by_key(|(pool, _)| pool.len())
}

pub(in crate::plan) fn holds_water(board: &Board, point: Point, level: i32) -> bool {
    let (column, spot) = (board.column(point), board.spots[point]);
    let depth = column.ground - level;
    let is_diggable = !column.is_wet() && depth <= 2 && i32::from(spot.cut) >= depth + 2;
    let is_open = spot.claim == Claim::Free || (board.is_thoroughfare(point) && spot.y > level);
    let is_banked =
        |it: Point| board.column(it).ground > level && board.column(it).obstacle.is_none() && board.spots[it].y > level;
    is_diggable && is_open && column.ceiling > column.ground + 3 && point.around(1).points().all(is_banked)
}

/// Gives the walkway the lowest heights that clear the ground and can be walked, level through each tower.
fn raise_walkway(board: &Board, wall: &mut Wall) {
    let cells = built_cells(wall).filter(|cell| board.area().contains(*cell));
    let mut tops: BTreeMap<Point, i32> = cells.map(|cell| (cell, least_top(board, cell))).collect();

    // Raising the walkway to one tower may raise the next.
    for _ in 0..2 {
        for tower in &mut wall.towers {
            tower.floor = tower.cells().filter_map(|cell| tops.get(&cell).copied()).max().unwrap_or(0);
            for cell in tower.footprint.grown(1).points() {
                tops.entry(cell).and_modify(|top| *top = tower.floor.max(*top));
            }
        }
        ramp(board, &mut tops);
    }
    for pos in &mut wall.walkway {
        pos.y = tops[&Point::of(*pos)];
    }
}

/// High enough over the ground and the roads around.
fn least_top(board: &Board, cell: Point) -> i32 {
    let mut top = board.site.smooth[cell].round() as i32 + HEIGHT;
    for near in cell.around(2).clipped(board.area()).points() {
        let spot = board.spots[near];
        let clear = if spot.is_way() { spot.y + GATE_HEIGHT } else { board.column(near).surface + HEIGHT - 2 };
        top = top.max(clear);
    }
    top.min(board.column(cell).surface + TALLEST + 8)
}

/// Raises each top to within one of its neighbours'. Corners count too, so that the walkway is level across.
fn ramp(board: &Board, tops: &mut BTreeMap<Point, i32>) {
    let mut queue: BinaryHeap<(i32, Point)> = tops.iter().map(|(cell, top)| (*top, *cell)).collect();
    while let Some((top, cell)) = queue.pop() {
        let step = top - 1;
        for next in cell.around(1).points() {
            if let Some(own) = tops.get_mut(&next)
                && *own < step
                && step <= board.column(next).surface + TALLEST
            {
                *own = step;
                queue.push((step, next));
            }
        }
    }
}
