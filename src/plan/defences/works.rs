//! What a wall gets once the main roads have crossed it: gate towers, a moat, and the heights of its walkway.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use crate::plan::board::{Board, Claim, Zone};
use crate::plan::districts::patches;
use crate::plan::planner::Planner;
use crate::plan::ways::{self, Errand};
use crate::plan::{Gate, Rank, Tower, Wall};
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

impl Planner<'_> {
    pub(in crate::plan) fn open_gates(&mut self, centre: Pos) {
        for index in 0..self.walls.len() {
            if !self.walls[index].gates.is_empty() {
                continue;
            }
            if gateways(&self.board, &self.walls[index]).is_empty() {
                self.lead_one_road_out(index, centre);
            }
            let (board, wall) = (&mut self.board, &mut self.walls[index]);
            wall.gates = gateways(board, wall);
            for gate in wall.gates.clone() {
                if !span(board, wall, Point::of(gate.at)) {
                    flank(board, wall, Point::of(gate.at));
                }
            }
            wall.moat = moat(board, wall);
            board.take(wall.moat.iter().flat_map(|pos| Point::of(*pos).around(1).points()), Claim::Moat);
        }
    }

    /// Where no road could leave the site, the wall still needs a gate.
    fn lead_one_road_out(&mut self, index: usize, centre: Pos) {
        let board = &self.board;
        let is_outside = |point: Point, _| {
            board.spots[point].ring == 0
                && point.around(2).points().all(|it| matches!(board.claim(it), Claim::Free | Claim::Kept))
        };
        let start = Rect::enclosing(self.walls[index].course.iter().copied())
            .and_then(|it| board.nearest_way(it.centre()))
            .unwrap_or(centre);
        let mut errand = Errand::new(Point::of(start), Some(start.y), Point::of(start), Rank::Road, &is_outside);
        errand.patience *= 8.0;
        if let Some(course) = ways::find(board, &errand) {
            self.add_street(&course, Rank::Road);
        }
    }

    pub(in crate::plan) fn finish_walls(&mut self) {
        let board = &self.board;
        for wall in &mut self.walls {
            wall.gates = gateways(board, wall);
            let is_river = |it: &Point| board.column(*it).water == Some(Water::River) && !board.spots[*it].is_way();
            let crossings = patches(wall.walkway.iter().copied().map(Point::of).filter(is_river).collect());
            for middle in crossings.iter().filter(|it| it.len() >= 9).map(|it| middle_of(it)) {
                wall.gates.push(Gate { at: middle.at(board.column(middle).surface), is_water_gate: true });
            }
            raise_walkway(board, wall);
        }
    }
}

fn middle_of(cells: &[Point]) -> Point {
    let middle = Rect::enclosing(cells.iter().copied()).map(Rect::centre).unwrap_or_default();
    cells.iter().copied().min_by_key(|cell| (4.0 * cell.distance(middle)) as i32).unwrap_or(middle)
}

fn gateways(board: &Board, wall: &Wall) -> Vec<Gate> {
    let ways = wall.walkway.iter().copied().map(Point::of).filter(|cell| board.spots[*cell].is_way());
    let gate =
        |cells: Vec<Point>| Gate { at: middle_of(&cells).at(board.spots[middle_of(&cells)].y), is_water_gate: false };
    patches(ways.collect()).into_iter().filter(|cells| cells.len() >= 3).map(gate).collect()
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
    for point in tower.footprint.grown(1).points() {
        if matches!(board.claim(point), Claim::Free | Claim::Wall) {
            board.spots[point].claim = Claim::Tower;
        }
    }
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
    let Some(rect) =
        Rect::enclosing(wall.course.iter().copied()).map(|it| it.grown(14).clipped(board.site.area().grown(-2)))
    else {
        return Vec::new();
    };
    let mut is_built = Field::from_fn(rect, |_| false);
    for cell in wall
        .walkway
        .iter()
        .copied()
        .map(Point::of)
        .chain(wall.towers.iter().flat_map(Tower::cells))
        .filter(|it| rect.contains(*it))
    {
        is_built[cell] = true;
    }
    let (distances, is_tiled) = (is_built.distances(), rect.points().any(|it| board.spots[it].zone == Zone::Moat));
    let is_wanted = |it: &Point| match is_tiled {
        true => board.spots[*it].zone == Zone::Moat,
        false => (MOAT[0]..MOAT[1]).contains(&f32::from(distances[*it])) && board.spots[*it].ring == 0,
    };
    let mut band: BTreeSet<Point> = rect.points().filter(is_wanted).collect();
    let holds = |point: Point, level: i32| {
        let (column, spot) = (board.column(point), board.spots[point]);
        let is_diggable =
            !column.is_wet() && column.ground - level <= 2 && i32::from(spot.cut) >= column.ground - level + 2;
        let is_open = spot.claim == Claim::Free || (board.is_thoroughfare(point) && spot.y > level);
        let is_banked = |it: Point| {
            board.column(it).ground > level && board.column(it).obstacle.is_none() && board.spots[it].y > level
        };
        is_diggable && is_open && column.ceiling > column.ground + 3 && point.around(1).points().all(is_banked)
    };
    let mut moat = Vec::new();
    loop {
        let levels: BTreeSet<i32> = band.iter().map(|point| board.column(*point).ground - 1).collect();
        let pools = levels.into_iter().flat_map(|level| {
            patches(band.iter().copied().filter(|it| holds(*it, level)).collect())
                .into_iter()
                .map(move |pool| (pool, level))
        });
        let Some((pool, level)) =
            pools.max_by_key(|(pool, _)| pool.len()).filter(|(pool, _)| pool.len() >= SHORTEST_MOAT)
        else {
            return moat;
        };
        // Pools of different levels keep well apart, or they would make a chain of steps.
        for point in pool.iter().flat_map(|point| point.around(8).points()) {
            band.remove(&point);
        }
        moat.extend(pool.into_iter().map(|point| point.at(level)));
    }
}

/// Gives the walkway the lowest heights that clear the ground and can be walked, level through each tower.
fn raise_walkway(board: &Board, wall: &mut Wall) {
    let area = board.site.area();
    let least = |cell: Point| {
        let clears = |it: Point| {
            if board.spots[it].is_way() {
                board.spots[it].y + GATE_HEIGHT
            } else {
                board.column(it).surface + HEIGHT - 2
            }
        };
        let own = board.site.smooth[cell].round() as i32 + HEIGHT;
        cell.around(2)
            .clipped(area)
            .points()
            .map(clears)
            .fold(own, i32::max)
            .min(board.column(cell).surface + TALLEST + 8)
    };
    let cells = wall.walkway.iter().copied().map(Point::of).chain(wall.towers.iter().flat_map(Tower::cells));
    let mut tops: BTreeMap<Point, i32> =
        cells.filter(|cell| area.contains(*cell)).map(|cell| (cell, least(cell))).collect();
    for _ in 0..2 {
        for tower in &mut wall.towers {
            tower.floor = tower.cells().filter_map(|cell| tops.get(&cell).copied()).max().unwrap_or(0);
            for cell in tower.footprint.grown(1).points() {
                tops.entry(cell).and_modify(|top| *top = tower.floor.max(*top));
            }
        }
        let mut queue: BinaryHeap<(i32, Point)> = tops.iter().map(|(cell, top)| (*top, *cell)).collect();
        while let Some((top, cell)) = queue.pop() {
            // Corners count too, so that the walkway is level across its width.
            for next in cell.around(1).points() {
                if let Some(own) =
                    tops.get_mut(&next).filter(|own| **own < top - 1 && top - 1 <= board.column(next).surface + TALLEST)
                {
                    *own = top - 1;
                    queue.push((top - 1, next));
                }
            }
        }
    }
    for pos in &mut wall.walkway {
        pos.y = tops[&Point::of(*pos)];
    }
}
