//! The villages around a city. Each is drafted on ground of its own, so that all can be planned side by side.

use rayon::prelude::*;

use super::board::Board;
use super::draft::{Charter, Draft};
use super::features::{Origin, Rank};
use super::siting::{Extent, Seat};
use super::{compose, ways};
use crate::base::{Result, seed};
use crate::site::Point;

/// A smaller site has no room for villages beyond a city's fields.
const SMALLEST_REGION: usize = 440 * 440;
const COLUMNS_PER_VILLAGE: usize = 270 * 270;
/// The least and the most ground that a village covers.
const VILLAGE_COLUMNS: [f32; 2] = [2600.0, 6500.0];
/// Far enough that their fields do not meet.
const APART: f32 = 150.0;
/// A seat with less merit has room for too few houses.
const POOREST_SEAT: f32 = 1.5;
const RADIUS: f32 = 36.0;
/// Nothing of a village lies further than this from its seat.
const TERRITORY: i32 = 120;
/// The land between two villages that neither may touch.
const BORDER: f32 = 6.0;

/// Adds the villages that the city's recipe asks for to its features, with a road to each.
pub(super) fn settle_villages(board: &mut Board, city: &mut Draft) -> Result<()> {
    let (brief, prospect) = (city.brief, city.prospect);
    let Some(recipe) = &brief.root.villages else { return Ok(()) };
    if board.area().area() < SMALLEST_REGION {
        return Ok(());
    }

    board.on_stilts = false;
    let mut reached = Vec::new();
    for seat in seats(board, city) {
        if let Some(road) = ways::to_network(board, seat.centre, None, Rank::Road) {
            ways::add(board, &mut city.features, &road, Rank::Road, Origin::Rule);
            reached.push(seat);
        }
    }

    let board = &*board;
    let draft_village = |seat: &Seat| {
        let mut own = territory(board, seat.centre, &reached);
        let seed = seed::derive(brief.seed, &seat.centre.key());
        let [least, most] = VILLAGE_COLUMNS;
        let budget = least + (most - least) * seed::fraction(seed, &[]);
        let charter = Charter { seat: *seat, budget, seed, is_village: true, shortfalls: 0 };

        let mut draft = Draft::new(brief, prospect, charter, own.area());
        compose::place(&mut own, &mut draft, recipe)?;
        Ok((draft.features, draft.repairs))
    };
    // All are drafted before any error is looked at, so that the one that is told does not depend on the threads.
    let villages: Vec<Result<_>> = reached.par_iter().map(draft_village).collect();
    for village in villages {
        let (features, repairs) = village?;
        city.features.append(features);
        city.repairs.add(&repairs);
    }
    Ok(())
}

/// The nearer come first, so that the roads to the further ones run through them.
fn seats(board: &Board, city: &Draft) -> Vec<Seat> {
    let (area, centre) = (board.area(), city.charter.seat.centre);
    let clear_of_city = Extent::COUNTRY * city.radius() + 30.0;
    let mut seats = city.prospect.seats(board.site, RADIUS, APART, 0.0, city.brief.seed);
    seats.retain(|seat| {
        area.grown(-RADIUS as i32).contains(seat.centre)
            && seat.merit > POOREST_SEAT
            && city.extent.reach(seat.centre) > Extent::COUNTRY
            && seat.centre.distance(centre) > clear_of_city
    });
    seats.truncate(area.area() / COLUMNS_PER_VILLAGE + 1);
    seats.sort_by_key(|seat| seat.centre.distance(centre) as i32);
    seats
}

/// The columns that are nearer to one village than to any other.
fn territory<'a>(board: &Board<'a>, centre: Point, all: &[Seat]) -> Board<'a> {
    let is_a_rival = |other: &Point| *other != centre && other.distance(centre) < 3.0 * TERRITORY as f32;
    let rivals: Vec<Point> = all.iter().map(|seat| seat.centre).filter(is_a_rival).collect();
    let is_its_own = |point: Point| rivals.iter().all(|other| point.distance(centre) + BORDER < point.distance(*other));
    board.part(centre.around(TERRITORY), is_its_own)
}
