//! The order in which a file is laid. What we wrote comes first, so that a change has to fit in with the rest.

use rustc_hash::FxHashSet;

use super::canvas::Canvas;
use super::join::Network;
use super::{buildings, grounds, walls, ways};
use crate::base::Result;
use crate::plan::board::Claim;
use crate::plan::claims;
use crate::plan::features::{Lot, Rank};
use crate::plan::file::{Change, Drawn, Subject};
use crate::site::{Point, Rect};
use crate::voxel::Pos;

const NO_PATH: &str = "no path can reach its door; leave it more room, or draw a street to it";

/// A building of the file, and its lot once it has one.
pub(super) struct Building<'a> {
    drawn: &'a Drawn,
    lot: Option<Lot>,
}

/// Lays all that has its own place: walls, pieces, the buildings that we wrote, squares and streets.
pub(super) fn shapes<'a>(canvas: &mut Canvas<'a>) -> Result<Vec<Building<'a>>> {
    let file = canvas.file;
    for drawn in file.all(Subject::Wall) {
        walls::body(canvas, drawn)?;
    }
    for drawn in file.all(Subject::Piece) {
        grounds::piece(canvas, drawn)?;
    }

    let mut buildings = Vec::new();
    for drawn in ruling_buildings(canvas) {
        let is_in_place =
            drawn.subject == Subject::Building && drawn.change != Change::New && canvas.heights_hold(drawn);
        let lot = if is_in_place { buildings::kept(canvas, drawn)? } else { None };
        buildings.push(Building { drawn, lot });
    }

    let (mut squares, mut streets) = (Vec::new(), Vec::new());
    for kept in [true, false] {
        for drawn in file.all(Subject::Square) {
            if canvas.is_kept(drawn) == kept {
                squares.push((drawn, ways::square(canvas, drawn)?));
            }
        }
        let first = streets.len();
        for drawn in file.all(Subject::Street) {
            if canvas.is_kept(drawn) == kept {
                streets.push((drawn, ways::street(canvas, drawn)?));
            }
        }
        for (drawn, street) in &mut streets[first..] {
            ways::widen(canvas, drawn, street)?;
        }
        for lot in buildings.iter().filter_map(|it| it.lot.as_ref()) {
            claims::apron(&mut canvas.board, lot);
        }
    }

    // They keep the order of the file.
    squares.sort_by_key(|(drawn, _)| drawn.number);
    streets.sort_by_key(|(drawn, _)| drawn.number);
    (canvas.sources.squares, canvas.features.squares) = squares.into_iter().unzip();
    (canvas.sources.streets, canvas.features.streets) = streets.into_iter().unzip();
    walls::open_drawn_gates(canvas)?;
    walls::towers(canvas)?;

    for street in &canvas.features.streets {
        claims::mark_street(&mut canvas.board, street);
    }
    for square in &canvas.features.squares {
        claims::mark_square(&mut canvas.board, square);
    }
    Ok(buildings)
}

/// A `building` rules over its `lot`. Only a lot that the user drew, and that has no building in it, counts.
fn ruling_buildings<'a>(canvas: &Canvas<'a>) -> Vec<&'a Drawn> {
    let middles: FxHashSet<Point> = canvas.file.all(Subject::Building).map(Drawn::point).collect();
    let has_a_building = |rect: Rect| rect.points().any(|point| middles.contains(&point));
    let is_untouched = |rect: Rect| {
        let inside = |it: &&Drawn| rect.grown(8).contains(it.point());
        canvas.file.all(Subject::Building).filter(inside).all(|it| it.change == Change::None)
    };

    let mut ruling = Vec::new();
    for drawn in canvas.file.features.iter() {
        match (drawn.subject, drawn.change) {
            (Subject::Building, _) => ruling.push(drawn),
            (Subject::Lot, Change::New) if !has_a_building(drawn.extent()) => ruling.push(drawn),
            (Subject::Lot, Change::Shape | Change::Properties) if is_untouched(drawn.extent()) => {
                canvas.warn(drawn, "a change to a `lot` has no effect; change its `building`");
            }
            _ => {}
        }
    }
    ruling
}

/// Lays the rest, and joins all of it to `centre`, which is on a way.
pub(super) fn the_rest<'a>(canvas: &mut Canvas<'a>, mut buildings: Vec<Building<'a>>, centre: Point) -> Result<()> {
    let file = canvas.file;
    // Nothing that is routed may cross a building that is still to come.
    for index in 0..buildings.len() {
        if buildings[index].lot.is_none() {
            let best = buildings::placings(canvas, buildings[index].drawn)?.swap_remove(0);
            make_way_for(canvas, &mut buildings, best.footprint);
        }
    }
    walls::moats(canvas)?;
    for drawn in file.all(Subject::Field) {
        let farm = grounds::field(canvas, drawn)?;
        canvas.features.farms.push(farm);
    }
    for drawn in file.all(Subject::Berth) {
        grounds::berth(canvas, drawn)?;
    }

    let mut network = Network::new(&canvas.board, centre);
    join_ways(canvas, &mut network)?;
    for building in &mut buildings {
        if building.lot.is_none() {
            building.lot = Some(site(canvas, &mut network, building.drawn)?);
        }
    }
    for Building { drawn, lot } in buildings {
        let Some(lot) = lot else { continue };
        if !network.has(lot.doorstep) && !network.reach(canvas, &lot) {
            return Err(drawn.error(NO_PATH));
        }
        canvas.features.lots.push(lot);
    }
    for (index, drawn) in file.all(Subject::Field).enumerate() {
        grounds::open_field(canvas, drawn, index)?;
    }

    for drawn in file.all(Subject::Garden) {
        grounds::garden(canvas, drawn)?;
    }
    for drawn in file.all(Subject::Neighbour) {
        canvas.check_inside(drawn, [drawn.point()], 0)?;
        canvas.features.neighbours.push(drawn.point());
    }
    Ok(())
}

fn join_ways(canvas: &mut Canvas, network: &mut Network) -> Result<()> {
    for (index, drawn) in canvas.sources.squares.clone().into_iter().enumerate() {
        let square = &canvas.features.squares[index];
        let blocks: Vec<Pos> = square.cells.iter().map(|cell| cell.at(square.middle.y)).collect();
        network.join(canvas, drawn, &blocks, Rank::Street)?;
    }
    for (index, drawn) in canvas.sources.streets.clone().into_iter().enumerate() {
        let street = &canvas.features.streets[index];
        let (course, rank) = (street.course.clone(), street.rank);
        network.join(canvas, drawn, &course, rank)?;
    }
    Ok(())
}

/// Takes the verges and door paths in a footprint from those that had them.
fn make_way_for(canvas: &mut Canvas, buildings: &mut [Building], footprint: Rect) {
    for point in footprint.points() {
        canvas.board.spots[point].claim = Claim::Apron;
    }
    canvas.board.take(footprint.grown(1).edge(), Claim::Apron);

    let is_clear = |pos: &Pos| !footprint.contains(Point::of(*pos));
    for street in &mut canvas.features.streets {
        street.verge.retain(is_clear);
    }
    for lot in buildings.iter_mut().filter_map(|it| it.lot.as_mut()) {
        lot.path.retain(is_clear);
    }
}

/// The best way for a building to stand that a path can reach.
fn site<'a>(canvas: &mut Canvas<'a>, network: &mut Network, drawn: &'a Drawn) -> Result<Lot> {
    for lot in buildings::placings(canvas, drawn)? {
        if lot.footprint.points().any(|it| canvas.board.spots[it].is_way()) {
            continue;
        }

        let before: Vec<_> = lot.footprint.grown(1).points().map(|point| (point, canvas.board.spots[point])).collect();
        claims::lot(&mut canvas.board, &lot);
        if network.reach(canvas, &lot) {
            buildings::claim(canvas, drawn, &lot);
            claims::apron(&mut canvas.board, &lot);
            buildings::tell_differences(canvas, drawn, &lot)?;
            network.refresh(&canvas.board);
            return Ok(lot);
        }
        for (point, spot) in before {
            canvas.board.spots[point] = spot;
        }
    }
    Err(drawn.error(NO_PATH))
}
