//! The walls of a file, with their towers, gates and moats.

use super::canvas::Canvas;
use crate::base::Result;
use crate::plan::board::Claim;
use crate::plan::defences::{self, works};
use crate::plan::features::{Origin, Rank, Tower, Wall};
use crate::plan::file::{Drawn, Subject};
use crate::plan::{claims, shape, ways};
use crate::site::{Point, Rect};

/// A line whose ends are nearer than this closes.
const LARGEST_GAP: f32 = 4.0;
/// The least distance from a tower at a corner to any other, and from one along a stretch.
const CORNER_SPACING: f32 = 14.0;
const STRETCH_SPACING: f32 = 24.0;
/// A turn of at least this, in radians, is a corner that gets a tower.
const CORNER: f32 = 0.35;
/// A tower, gate or moat is this near its wall.
const NEAR: f32 = 16.0;
/// The road through a gate that was drawn reaches this far each way.
const GATE_ROAD: f32 = 7.0;

/// Lays a wall's body. It gets its towers once the streets are there.
pub(super) fn body<'a>(canvas: &mut Canvas<'a>, drawn: &'a Drawn) -> Result<()> {
    let mut course = drawn.line()?;
    let is_open = course.len() < 4 || course[0].distance(course[course.len() - 1]) > LARGEST_GAP;
    if !is_open && course.first() == course.last() {
        course.pop();
    }

    let mut wall = Wall::new(course, is_open, drawn.origin()?);
    if canvas.is_kept(drawn) {
        if let Some(body) = drawn.get::<Vec<[i32; 2]>>("body")? {
            wall.body = body.into_iter().map(|[x, z]| Point::new(x, z)).collect();
            canvas.check_inside(drawn, wall.body.iter().copied(), 0)?;
        }
        canvas.check_inside(drawn, wall.course.iter().copied(), -1)?;
    } else {
        canvas.check_inside(drawn, wall.course.iter().copied(), 2)?;
        if wall.course.len() < 2 {
            return Err(drawn.error("it is less than a block long; a plan's coordinates are x and z in blocks"));
        }
        canvas.own(drawn, wall.body.iter().copied());
    }

    defences::add(&mut canvas.board, &mut canvas.features, wall);
    canvas.sources.walls.push(drawn);
    let wall = &canvas.features.walls[canvas.features.walls.len() - 1];
    if !canvas.is_kept(drawn) && wall.walkway.len() < wall.body.len() {
        canvas.warn(drawn, "it breaks off where it meets lava, a building or an area to keep out of");
    }
    Ok(())
}

/// The index of the wall that a tower, gate or moat belongs to. One that we wrote goes with its wall.
fn wall_of(canvas: &Canvas, drawn: &Drawn, columns: &[Point]) -> Result<Option<usize>> {
    let gap = |wall: &Wall| {
        let sample = columns.iter().step_by(columns.len() / 16 + 1);
        sample.flat_map(|point| wall.body.iter().map(|cell| cell.distance(*point))).fold(f32::MAX, f32::min)
    };
    let gaps = canvas.features.walls.iter().map(gap).enumerate();
    let nearest = gaps.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|(_, gap)| *gap < NEAR).map(|(index, _)| index);
    match nearest {
        Some(index) if !canvas.is_kept(drawn) || canvas.is_kept(canvas.sources.walls[index]) => Ok(Some(index)),
        None if drawn.origin()? == Origin::Given => Err(drawn.error("it is on no wall")),
        _ => Ok(None),
    }
}

/// A short road through the wall at each gate that was drawn, unless a street passes there.
pub(super) fn open_drawn_gates(canvas: &mut Canvas) -> Result<()> {
    for drawn in canvas.file.all(Subject::Gate) {
        if drawn.origin()? != Origin::Given || drawn.flag("water")? {
            continue;
        }
        let Some(index) = wall_of(canvas, drawn, &[drawn.point()])? else { continue };
        let line = shape::along(&canvas.features.walls[index].line());
        let at = (0..line.len()).min_by_key(|at| line[*at].distance(drawn.point()) as i32).unwrap_or(0);
        if line[at].around(3).points().any(|it| canvas.board.is_thoroughfare(it)) {
            continue;
        }

        let along = line[at.saturating_sub(4)].angle_to(line[(at + 4).min(line.len() - 1)]);
        let across = along + std::f32::consts::FRAC_PI_2;
        let road = shape::along(&[line[at].radial(across, -GATE_ROAD), line[at].radial(across, GATE_ROAD)]);
        canvas.check_inside(drawn, road.iter().copied(), 0)?;
        let course = ways::grade::best_heights(&canvas.board, &road, Rank::Road, |at| canvas.way_heights(road[at]));
        let course = course.map_err(|point| canvas.impassable(drawn, point))?;
        if ways::add(&mut canvas.board, &mut canvas.features, &course, Rank::Road, Origin::Given).is_some() {
            canvas.sources.streets.push(drawn);
        }
    }
    Ok(())
}

/// The towers of the file, and ours for a wall that is new.
pub(super) fn towers(canvas: &mut Canvas) -> Result<()> {
    for drawn in canvas.file.all(Subject::Tower) {
        let cells = if drawn.is_a_point() { drawn.point().around(3).points().collect() } else { drawn.cells()? };
        let Some(index) = wall_of(canvas, drawn, &cells)? else { continue };
        let footprint = Rect::enclosing(cells.iter().copied()).unwrap_or(drawn.extent());
        let tower = Tower { footprint, floor: 0, is_round: drawn.is_a_point() || drawn.flag("round")? };
        canvas.check_inside(drawn, footprint.corners(), 0)?;
        if !canvas.is_kept(drawn) {
            check_tower(canvas, drawn, &tower, index)?;
        }
        claims::tower(&mut canvas.board, &tower);
        canvas.own(drawn, tower.cells().filter(|it| !canvas.board.spots[*it].is_way()).collect::<Vec<_>>());
        canvas.features.walls[index].towers.push(tower);
    }

    for index in 0..canvas.features.walls.len() {
        if !canvas.is_kept(canvas.sources.walls[index]) {
            add_towers(canvas, index);
        }
    }
    Ok(())
}

fn check_tower(canvas: &Canvas, drawn: &Drawn, tower: &Tower, wall: usize) -> Result<()> {
    let (width, depth) = (tower.footprint.width(), tower.footprint.depth());
    if !(5..=15).contains(&width) || width != depth || width % 2 == 0 {
        return Err(drawn.error(format!("it is {width}x{depth}, and must be a point, or a square of 5, 7… 15 blocks")));
    }
    if !tower.cells().any(|cell| canvas.features.walls[wall].body.binary_search(&cell).is_ok()) {
        return Err(drawn.error("it is on no wall"));
    }
    match tower.cells().find(|it| canvas.board.claim(*it) == Claim::Lot || canvas.board.column(*it).is_closed()) {
        Some(point) => Err(canvas.impassable(drawn, point)),
        None => Ok(()),
    }
}

/// At a wall's ends and corners, and along its long stretches, wherever no street or building is in the way.
fn add_towers(canvas: &mut Canvas, index: usize) {
    let wall = &canvas.features.walls[index];
    let line = shape::along(&wall.line());
    let turn = |at: usize| {
        let (before, after) = (line[at.saturating_sub(6)], line[(at + 6).min(line.len() - 1)]);
        let turn = (before.angle_to(line[at]) - line[at].angle_to(after)).abs();
        turn.min(std::f32::consts::TAU - turn)
    };
    let is_corner =
        |at: &usize| *at == 0 || at + 1 == line.len() || (wall.course.contains(&line[*at]) && turn(*at) > CORNER);
    let corners = (0..line.len()).filter(is_corner).map(|at| (line[at], CORNER_SPACING));
    let spots: Vec<(Point, f32)> = corners.chain(line.iter().map(|it| (*it, STRETCH_SPACING))).collect();

    for (spot, spacing) in spots {
        let (board, towers) = (&mut canvas.board, &mut canvas.features.walls[index].towers);
        if towers.iter().any(|other| other.footprint.centre().distance(spot) < spacing) {
            continue;
        }
        // A gate needs room for its own towers.
        let is_clear = |it: Point| !matches!(board.claim(it), Claim::Way(_) | Claim::Lot);
        if spot.around(4).points().all(is_clear)
            && let Some(tower) = defences::round_towers(board, &[spot]).pop()
        {
            claims::tower(board, &tower);
            towers.push(tower);
        }
    }
}

/// Towers at the gates of the walls that are new, and at new gates in the others.
pub(super) fn guard_new_gates(canvas: &mut Canvas) {
    let is_changed = canvas
        .file
        .features
        .iter()
        .any(|it| !canvas.is_kept(it) && matches!(it.subject, Subject::Street | Subject::Wall | Subject::Gate));
    if is_changed {
        for wall in &mut canvas.features.walls {
            works::guard_gates(&mut canvas.board, wall);
        }
    }
}

pub(super) fn moats(canvas: &mut Canvas) -> Result<()> {
    for drawn in canvas.file.all(Subject::Moat) {
        let mut cells = drawn.cells()?;
        canvas.check_inside(drawn, cells.iter().copied(), 2)?;
        let Some(index) = wall_of(canvas, drawn, &cells)? else { continue };

        let lowest = cells.iter().map(|cell| canvas.board.column(*cell).ground).min().unwrap_or(0);
        let stated: Option<i32> = if canvas.heights_hold(drawn) { drawn.get("y")? } else { None };
        let level = stated.filter(|y| y.abs_diff(lowest) < 8).unwrap_or(lowest - 1);
        let drawn_columns = cells.len();
        cells.retain(|cell| holds_water(canvas, drawn, *cell, level));
        if cells.len() < drawn_columns {
            canvas
                .warn(drawn, format!("{} of its columns cannot hold water, and stay dry", drawn_columns - cells.len()));
        }
        canvas.features.walls[index].moat.extend(cells.into_iter().map(|cell| cell.at(level)));
    }
    for wall in &canvas.features.walls {
        claims::moat(&mut canvas.board, wall);
    }
    Ok(())
}

/// A moat that we wrote was dug before its neighbours came, so only a new building or a low street ends it.
fn holds_water(canvas: &Canvas, drawn: &Drawn, cell: Point, level: i32) -> bool {
    if !canvas.is_kept(drawn) {
        return works::holds_water(&canvas.board, cell, level);
    }
    let is_breached = |it: Point| canvas.board.spots[it].y <= level || canvas.board.column(it).is_closed();
    canvas.board.claim(cell) != Claim::Lot && !cell.around(1).points().any(is_breached)
}
