//! A sketch, laid as the start of a place that the planner completes.

use super::canvas::Canvas;
use super::lay;
use crate::base::Result;
use crate::catalogue::Purpose;
use crate::plan::board::{Board, Zone};
use crate::plan::brief::Brief;
use crate::plan::features::{District, Features, Origin, Square, SquareKind};
use crate::plan::file::{Drawn, PlanFile, Subject};
use crate::plan::ways::squares;
use crate::plan::{claims, districts, shape};
use crate::site::{Point, Rect};

/// From a centre that was drawn to the edge of its market, and of the court that it has if there is a square elsewhere.
const MARKET_RADIUS: f32 = 9.0;
const COURT_RADIUS: f32 = 3.5;

/// What a sketch gives the planner.
#[derive(Clone)]
pub(in crate::plan) struct Start<'a> {
    pub(in crate::plan) board: Board<'a>,
    pub(in crate::plan) features: Features,
    pub(in crate::plan) centre: Point,
    /// That of the centre.
    pub(in crate::plan) origin: Origin,
    pub(in crate::plan) name: Option<String>,
}

/// Whether a sketch has anything that says where the place is. Areas to keep out of do not.
pub(in crate::plan) fn places_the_town(file: &PlanFile) -> bool {
    file.features.iter().any(|it| it.subject != Subject::KeepOut)
}

/// Where the place is, before the ground is looked at.
pub(in crate::plan) fn heart(file: &PlanFile, area: Rect) -> Point {
    let first = |subject| file.all(subject).next().map(Drawn::point);
    let longest =
        file.all(Subject::Street).filter_map(|it| it.line().ok()).map(|it| shape::along(&it)).max_by_key(Vec::len);
    let all = file.features.iter().filter(|it| it.subject != Subject::KeepOut).map(Drawn::point);
    let middle = Rect::enclosing(all).map_or(area.centre(), Rect::centre);

    let on_the_street = |near: Point| longest.iter().flatten().copied().min_by_key(|it| it.distance(near) as i32);
    let in_the_wall = first(Subject::Wall)
        .map(|inside| on_the_street(inside).filter(|it| it.distance(inside) < 20.0).unwrap_or(inside));
    area.nearest(
        first(Subject::Place).or(first(Subject::Square)).or(in_the_wall).or(on_the_street(middle)).unwrap_or(middle),
    )
}

pub(in crate::plan) fn lay<'a>(brief: &'a Brief<'a>, file: &'a PlanFile, bare: Board<'a>) -> Result<Start<'a>> {
    let mut canvas = Canvas::new(brief, file, bare);
    let buildings = lay::shapes(&mut canvas)?;

    let mut places = file.all(Subject::Place);
    let place = places.next();
    for other in places {
        canvas.warn(other, "a sketch has one centre, and this is not its first");
    }
    let centre = main_square(&mut canvas, place)?;
    lay::the_rest(&mut canvas, buildings, centre)?;

    for drawn in file.all(Subject::District) {
        let heart = canvas.board.area().nearest(drawn.point());
        let purpose = drawn.get("purpose")?.unwrap_or(Purpose::Residential);
        let name = drawn.name()?.unwrap_or_default();
        canvas.features.districts.push(District { name, ..districts::unnamed(purpose, heart) });
    }
    for cell in canvas.features.gardens.iter().flat_map(|garden| &garden.cells) {
        canvas.board.spots[*cell].zone = Zone::Garden;
    }

    let name = place.map(Drawn::name).transpose()?.flatten();
    let origin = if place.is_some() { Origin::Given } else { Origin::Rule };
    Ok(Start { board: canvas.board, features: canvas.features, centre, origin, name })
}

/// Makes the place's first square the one at its centre, and lays one there if none was drawn. Returns that centre.
fn main_square<'a>(canvas: &mut Canvas<'a>, place: Option<&'a Drawn>) -> Result<Point> {
    if let Some(place) = place {
        canvas.check_inside(place, [place.point()], 0)?;
    }
    let heart = heart(canvas.file, canvas.board.area());
    let squares = &mut canvas.features.squares;
    let holding = squares.iter().position(|square| square.cells.binary_search(&heart).is_ok());
    if place.is_none() && !squares.is_empty() {
        return Ok(Point::of(squares[0].middle));
    }
    if let Some(index) = holding {
        squares[index].middle = heart.at(squares[index].middle.y);
        squares.swap(0, index);
        canvas.sources.squares.swap(0, index);
        return Ok(heart);
    }

    // HWFC places a walled town's market itself.
    let is_market = squares.is_empty() && canvas.brief.root.hierarchy.is_none();
    let (kind, radius) = if is_market { (SquareKind::Market, MARKET_RADIUS) } else { (SquareKind::Well, COURT_RADIUS) };
    let drawn = place.unwrap_or(&canvas.file.features[0]);
    let buildings: Vec<Rect> = [Subject::Building, Subject::Lot, Subject::Field, Subject::Garden]
        .into_iter()
        .flat_map(|subject| canvas.file.all(subject).map(|it| it.extent().grown(1)))
        .collect();
    let is_open = |point: Point| buildings.iter().all(|rect| !rect.contains(point));

    let middle = match place {
        Some(_) => heart,
        None => open_ground_near(canvas, heart, is_open).unwrap_or(heart),
    };
    let heights = canvas.way_heights(middle).ok_or_else(|| canvas.impassable(drawn, middle))?;
    let level = (canvas.board.easy_height(middle).round() as i32).clamp(*heights.start(), *heights.end());
    let is_wanted = |board: &Board, point: Point| {
        point.distance(middle) <= radius && is_open(point) && (board.on_stilts || !board.column(point).is_wet())
    };

    let cells = squares::level_ground(&canvas.board, middle.at(level), &is_wanted);
    let square = Square::new(kind, middle.at(level), cells, Origin::Rule);
    claims::square(&mut canvas.board, &square);
    claims::mark_square(&mut canvas.board, &square);
    canvas.features.squares.insert(0, square);
    canvas.sources.squares.insert(0, drawn);
    Ok(middle)
}

/// The nearest column with level, dry and open ground around it. One on a street is worth a longer walk.
fn open_ground_near(canvas: &Canvas, heart: Point, is_open: impl Fn(Point) -> bool) -> Option<Point> {
    let board = &canvas.board;
    let is_possible = |it: Point| board.way_heights(it, false).is_some() && !board.column(it).is_wet() && is_open(it);
    let demerit = |it: &Point| {
        let aside = if board.is_thoroughfare(*it) { 0.0 } else { 12.0 };
        (it.distance(heart) + 30.0 * board.column(*it).slope + aside) as i32
    };
    let near = heart.around(40).clipped(board.area()).points().filter(|it| board.ring(*it) == board.ring(heart));
    near.filter(|it| is_possible(*it) && it.around(3).corners().into_iter().all(is_possible)).min_by_key(demerit)
}
