//! The streets and squares of a file.

use rustc_hash::FxHashSet;

use super::canvas::{Canvas, way_heights};
use crate::base::Result;
use crate::plan::board::{Board, Claim};
use crate::plan::claims;
use crate::plan::features::{Rank, Square, SquareKind, Street};
use crate::plan::file::Drawn;
use crate::plan::shape::{self, patches};
use crate::plan::ways::{self, grade};
use crate::site::Point;
use crate::voxel::Pos;

const WIDEST: i32 = 15;
/// Trees that reach beyond the site lie within this of its edge.
const WIDEST_CROWN: i32 = 16;
/// A square of fewer columns has room for a well, and not for stalls.
const SMALLEST_MARKET: usize = 120;

/// A street whose middle line is on the board.
pub(super) fn street<'a>(canvas: &mut Canvas<'a>, drawn: &'a Drawn) -> Result<Street> {
    let corners = drawn.line()?;
    // A line that is drawn to the site's far edge ends on its last block.
    let area = canvas.board.area();
    let is_on_the_edge = |it: Point| area.grown(1).contains(it);
    let corners: Vec<Point> =
        corners.into_iter().map(|it| if is_on_the_edge(it) { area.nearest(it) } else { it }).collect();
    canvas.check_inside(drawn, corners.iter().copied(), 0)?;
    let columns = short_of_the_trees(canvas, drawn, shape::along(&corners));
    if columns.len() < 2 && !canvas.is_kept(drawn) {
        return Err(drawn.error("it is less than a block long; a plan's coordinates are x and z in blocks"));
    }

    let mut street = Street::new(Vec::new(), drawn.get("rank")?.unwrap_or(Rank::Street), drawn.origin()?);
    street.name = drawn.name()?;
    street.is_pier = drawn.flag("pier")?;
    street.width = drawn.get::<f64>("width")?.map_or(street.width, |width| width.round() as i32);
    if !(1..=WIDEST).contains(&street.width) {
        return Err(drawn.error(format!("its `width` must be from 1 to {WIDEST} blocks")));
    }

    let stated: Option<Vec<i32>> = if canvas.heights_hold(drawn) { drawn.get("heights")? } else { None };
    match stated.filter(|heights| heights.len() == columns.len()) {
        Some(heights) => street.course = columns.iter().zip(heights).map(|(point, y)| point.at(y)).collect(),
        None => return graded(canvas, drawn, street, &columns),
    }
    if first_fault(canvas, &street.course).is_some() {
        canvas.warn(drawn, "its `heights` cannot be walked here, so they are worked out again");
        street.course.clear();
        return graded(canvas, drawn, street, &columns);
    }
    claims::street(&mut canvas.board, &street);
    canvas.own(drawn, columns);
    Ok(street)
}

/// A street that is drawn out of a wood stops before the trees that stand across the site's edge, which must stay.
fn short_of_the_trees(canvas: &Canvas, drawn: &Drawn, mut columns: Vec<Point>) -> Vec<Point> {
    let inland = canvas.board.area().grown(-WIDEST_CROWN);
    let is_under_a_tree = |it: &Point| canvas.way_heights(*it).is_none() && canvas.obstacle(*it).is_none();
    for _end in 0..2 {
        let at_the_edge = columns.iter().take_while(|it| !inland.contains(**it)).count();
        if let Some(last) = columns[..at_the_edge].iter().rposition(is_under_a_tree)
            && last + 2 < columns.len()
        {
            columns.drain(..=last);
            let Point { x, z } = columns[0];
            canvas.warn(drawn, format!("it ends at {x},{z}, before a tree that reaches beyond the site"));
        }
        columns.reverse();
    }
    columns
}

/// The first block of a course that the ground, another way or its own last block does not allow.
fn first_fault(canvas: &Canvas, course: &[Pos]) -> Option<Pos> {
    let mut heights = rustc_hash::FxHashMap::default();
    let mut before = course.first()?.y;
    course.iter().copied().find(|pos| {
        let point = Point::of(*pos);
        let fits = canvas.way_heights(point).is_some_and(|it| it.contains(&pos.y));
        let is_a_step = std::mem::replace(&mut before, pos.y).abs_diff(pos.y) <= 1;
        !fits || !is_a_step || *heights.entry(point).or_insert(pos.y) != pos.y
    })
}

/// Gives a street the easiest heights along its columns. It is laid in pieces that do not cross themselves.
fn graded<'a>(canvas: &mut Canvas<'a>, drawn: &'a Drawn, mut street: Street, columns: &[Point]) -> Result<Street> {
    let mut first = 0;
    while street.course.len() < columns.len() {
        let mut seen = FxHashSet::default();
        let ahead = &columns[first..];
        let length = ahead.iter().take_while(|point| seen.insert(**point)).count();

        let piece = grade_piece(canvas, ahead, length, street.rank).map_err(|point| canvas.impassable(drawn, point))?;
        for pos in &piece {
            canvas.board.pave(*pos, claims::surface(&street));
        }
        canvas.own(drawn, ahead[..length].iter().copied());
        street.course.truncate(first);
        street.course.extend(piece);
        first += length - 1;
    }
    Ok(street)
}

/// The first `length` columns. If they lead back to one of their own, they end within a step of it.
fn grade_piece(canvas: &Canvas, columns: &[Point], length: usize, rank: Rank) -> Result<Vec<Pos>, Point> {
    let board = &canvas.board;
    let free = grade::best_heights(board, &columns[..length], rank, |index| canvas.way_heights(columns[index]))?;
    let Some(crossing) = columns.get(length).and_then(|next| free.iter().find(|pos| Point::of(**pos) == *next)) else {
        return Ok(free);
    };
    let heights = |index: usize| match columns[index] == Point::of(*crossing) {
        true => Some(crossing.y..=crossing.y),
        false => canvas.way_heights(columns[index]),
    };
    let mut closed = grade::best_heights(board, &columns[..=length], rank, heights)?;
    closed.pop();
    Ok(closed)
}

/// Gives a street the verge that the file states, as far as that still fits, or else one of its width.
pub(super) fn widen(canvas: &mut Canvas, drawn: &Drawn, street: &mut Street) -> Result<()> {
    let fits = |board: &Board, pos: Pos| way_heights(board, Point::of(pos)).is_some_and(|it| it.contains(&pos.y));
    if canvas.is_kept(drawn) {
        street.verge = drawn.get("verge")?.unwrap_or_default();
        street.verge.retain(|pos| fits(&canvas.board, *pos));
        claims::street(&mut canvas.board, street);
    } else {
        // It stays out from under the eaves of what stands beside it.
        let is_open = |board: &Board, pos: Pos| fits(board, pos) && board.claim(Point::of(pos)) != Claim::Apron;
        let radius = if street.width > 1 { (street.width / 2) as f32 + 0.3 } else { 0.0 };
        ways::widen_where(&mut canvas.board, street, radius, is_open);
    }
    Ok(())
}

/// A square that is on the board.
pub(super) fn square<'a>(canvas: &mut Canvas<'a>, drawn: &'a Drawn) -> Result<Square> {
    let mut cells = drawn.cells()?;
    canvas.check_inside(drawn, cells.iter().copied(), 0)?;
    let usual = if cells.len() >= SMALLEST_MARKET { SquareKind::Market } else { SquareKind::Well };
    let kind = drawn.get("use")?.unwrap_or(usual);

    // A building that stands in it keeps its ground, and a way that is there keeps its height.
    let is_a_building = |it: &Point| canvas.way_heights(*it).is_none() && canvas.owner(*it).is_some();
    cells.retain(|cell| !is_a_building(cell));
    let y = level(canvas, drawn, &cells)?;
    cells.retain(|cell| canvas.way_heights(*cell).is_some_and(|it| it.contains(&y)));
    let Some(cells) = patches(cells).into_iter().max_by_key(Vec::len) else {
        return Err(drawn.error("buildings and streets leave none of it"));
    };

    let middle = drawn.column("middle")?.filter(|it| cells.contains(it)).unwrap_or_else(|| shape::middle_of(&cells));
    let mut square = Square::new(kind, middle.at(y), cells, drawn.origin()?);
    square.name = drawn.name()?.unwrap_or_default();
    claims::square(&mut canvas.board, &square);
    canvas.own(drawn, square.cells.iter().copied());
    Ok(square)
}

/// The height that a square states, or else the one that moves least earth, of those that all its open columns allow.
fn level(canvas: &Canvas, drawn: &Drawn, cells: &[Point]) -> Result<i32> {
    let (mut lowest, mut highest, mut easy) = (i32::MIN, i32::MAX, Vec::new());
    for &cell in cells {
        let Some(heights) = canvas.way_heights(cell) else { return Err(canvas.impassable(drawn, cell)) };
        easy.push(if canvas.board.spots[cell].is_way() {
            *heights.start()
        } else {
            canvas.board.easy_height(cell).round() as i32
        });
        if !canvas.board.spots[cell].is_way() {
            (lowest, highest) = (lowest.max(*heights.start()), highest.min(*heights.end()));
        }
    }
    if lowest > highest {
        return Err(drawn.error("its ground is too uneven to be made level; draw it smaller, or elsewhere"));
    }

    let stated: Option<i32> = if canvas.heights_hold(drawn) { drawn.get("y")? } else { None };
    easy.sort_unstable();
    match stated {
        Some(y) if (lowest..=highest).contains(&y) => Ok(y),
        Some(y) => Err(drawn.error(format!("its `y` is {y}, and its ground allows {lowest} to {highest}"))),
        None => Ok(easy.get(easy.len() / 2).map_or(lowest, |y| (*y).clamp(lowest, highest))),
    }
}
