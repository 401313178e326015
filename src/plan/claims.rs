//! The columns that each feature takes. [`paint`] gives a finished plan its raster, from the features alone.

use super::board::{Board, Claim, Surface, Zone};
use super::features::{Berth, Features, Lot, Piece, Rank, Square, Street, Tower, Wall};
use super::span;
use crate::grid::flood;
use crate::site::{Field, Point, Rect};
use crate::voxel::Pos;

/// Claims every feature on a bare board. Where two meet, the earlier in this order has the column.
pub(super) fn paint(board: &mut Board, features: &Features) {
    for (index, own) in features.walls.iter().enumerate() {
        wall(board, own, index);
    }
    for own in &features.streets {
        street(board, own);
    }
    for own in &features.squares {
        square(board, own);
    }
    for own in &features.lots {
        lot(board, own);
    }
    for own in &features.pieces {
        piece(board, own);
    }

    // What follows takes only the columns that are still free.
    for own in &features.walls {
        moat(board, own);
    }
    for own in &features.lots {
        apron(board, own);
    }
    for farm in &features.farms {
        board.take(farm.cells.iter().copied(), Claim::Farm);
    }
    for own in &features.berths {
        berth(board, *own);
    }
    for own in &features.lots {
        channel(board, own);
    }
}

pub(super) fn channel(board: &mut Board, lot: &Lot) {
    if let Some(own) = lot.span {
        span::claim(board, lot.footprint, lot.front.direction(), own);
    }
}

pub(super) fn surface(street: &Street) -> Surface {
    match street.rank {
        _ if street.is_pier => Surface::Pier,
        Rank::Path => Surface::Path,
        Rank::Street | Rank::Road => Surface::Street,
        Rank::Avenue => Surface::Paving,
    }
}

pub(super) fn street(board: &mut Board, street: &Street) {
    for pos in street.course.iter().chain(&street.verge) {
        board.pave(*pos, surface(street));
    }
}

/// Lets searches for the nearest way find a street.
pub(super) fn mark_street(board: &mut Board, street: &Street) {
    for pos in street.course.iter().skip(1).step_by(3) {
        board.waymarks.push(*pos);
    }
}

pub(super) fn square(board: &mut Board, square: &Square) {
    for cell in &square.cells {
        board.pave(cell.at(square.middle.y), Surface::Paving);
    }
}

pub(super) fn mark_square(board: &mut Board, square: &Square) {
    board.waymarks.push(square.middle);
    for cell in square.cells.iter().step_by(9) {
        board.waymarks.push(cell.at(square.middle.y));
    }
}

/// Its footprint, its doorstep and the path to it.
pub(super) fn lot(board: &mut Board, lot: &Lot) {
    for point in lot.footprint.points() {
        board.set(point.at(lot.floor), Claim::Lot);
    }
    board.set(lot.doorstep.at(lot.floor), Claim::Way(Surface::Doorstep));
    for pos in &lot.path {
        board.pave(*pos, Surface::Path);
    }
}

pub(super) fn apron(board: &mut Board, lot: &Lot) {
    board.take(lot.footprint.grown(1).edge(), Claim::Apron);
}

pub(super) fn piece(board: &mut Board, piece: &Piece) {
    board.take(piece.footprint.points(), Claim::Lot);
}

pub(super) fn berth(board: &mut Board, berth: Berth) {
    board.take(berth.hull().grown(1).points(), Claim::Kept);
}

pub(super) fn moat(board: &mut Board, wall: &Wall) {
    board.take(wall.moat.iter().flat_map(|pos| Point::of(*pos).around(1).points()), Claim::Moat);
}

/// A tower and the strip under its battlements, which it takes from its wall too.
pub(super) fn tower(board: &mut Board, tower: &Tower) {
    for point in tower.cells().flat_map(|cell| cell.around(1).points()) {
        if matches!(board.claim(point), Claim::Free | Claim::Wall) {
            board.spots[point].claim = Claim::Tower;
        }
    }
}

/// A wall with its towers. What it encloses becomes the ring that follows `earlier_walls`.
pub(super) fn wall(board: &mut Board, wall: &Wall, earlier_walls: usize) {
    let band: Vec<Point> = wall.body.iter().flat_map(|cell| cell.around(1).points()).collect();
    let ring = (earlier_walls % 255) as u8 + 1;
    for point in enclosed(&band) {
        if board.area().contains(point) {
            board.spots[point].ring = ring;
            board.spots[point].zone = Zone::Yard;
        }
    }

    board.take(band, Claim::Wall);
    for own in &wall.towers {
        tower(board, own);
    }
}

fn enclosed(band: &[Point]) -> Vec<Point> {
    let Some(rect) = Rect::enclosing(band.iter().copied()) else { return Vec::new() };
    let mut is_inside = Field::from_fn(rect.grown(1), |_| true);
    for point in band {
        is_inside[*point] = false;
    }

    flood(rect.grown(1).min, |point, outside| {
        if is_inside.get(point) == Some(&true) {
            is_inside[point] = false;
            outside.extend(point.neighbours());
        }
    });
    rect.points().filter(|point| is_inside[*point]).collect()
}

/// The columns of a wall that can be built, at y 0. What people have built stays, and the wall ends at it.
pub(super) fn walkway(board: &Board, wall: &Wall) -> Vec<Pos> {
    let is_clear = |cell: &&Point| {
        board.area().grown(-1).contains(**cell) && cell.around(1).points().all(|it| !board.column(it).is_closed())
    };
    wall.body.iter().filter(is_clear).map(|cell| cell.at(0)).collect()
}
