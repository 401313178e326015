//! The order of the work: a seat is chosen, the place is drafted on it, and then the villages around it.

use std::f32::consts::PI;

use super::board::Board;
use super::brief::Brief;
use super::demand::is_cramped;
use super::draft::{COLUMNS_PER_HOUSE, Charter, Draft, ENOUGH_BUILDINGS};
use super::draws::Draw;
use super::refusal::nowhere_to_build;
use super::siting::{Prospect, Seat, is_buried};
use super::whole::Plan;
use super::{compose, finish, region};
use crate::base::{ErrorKind, Result};
use crate::generate::Layout;
use crate::generate::mchamr::Node;
use crate::site::Rect;

/// A place covers this share of a site of its recipe's own size, or of a smaller one.
const BUILT_SHARE: f32 = 0.46;
/// On a larger site it grows by this power of the area, so that open country is left.
const GROWTH: f32 = 0.33;
/// Below this a site has no room to spare for open country.
const SMALLEST_RAGGED: i32 = 72;
const ATTEMPTS: usize = 5;

/// One try at the settlement itself.
struct Attempt<'a> {
    board: Board<'a>,
    draft: Draft<'a>,
    layout: Layout,
}

pub(crate) fn plan(brief: &Brief) -> Result<Plan> {
    let (prospect, bare) = rayon::join(|| Prospect::new(brief.site), || Board::new(brief.site, brief.seed));
    let Attempt { mut board, mut draft, layout } = best_attempt(brief, &prospect, &bare)?;
    region::settle_villages(&mut board, &mut draft)?;
    drop(board);
    finish::plan(brief, bare, draft.features, draft.repairs, layout)
}

/// Plans at the best seat; where that takes too few buildings, at the next best too.
fn best_attempt<'a>(brief: &'a Brief, prospect: &'a Prospect, bare: &Board<'a>) -> Result<Attempt<'a>> {
    let budget = budget(brief.root, brief.site.area());
    let wanted = ENOUGH_BUILDINGS.min((budget / COLUMNS_PER_HOUSE / 2.0) as usize).max(1);
    let seats = seats(brief, prospect, budget);
    if seats.is_empty() {
        return Err(nowhere_to_build(brief.site));
    }

    let mut best: Option<Attempt> = None;
    let (mut failure, mut shortfalls) = (None, 0);
    for number in 0..ATTEMPTS {
        // A count that was not met is first tried with more room at the same seat.
        let seat = seats[(number - shortfalls.min(2)) % seats.len()];
        let seed = if number == 0 { brief.seed } else { Draw::Attempt.seed(brief.seed, &[number]) };
        let charter = Charter { seat, budget, seed, is_village: false, shortfalls };
        match attempt(brief, prospect, bare.clone(), charter) {
            Ok(attempt) => {
                let built = attempt.draft.features.structures();
                if built >= wanted || (brief.root.hierarchy.is_some() && attempt.draft.counts.is_exact()) {
                    return Ok(attempt);
                }
                if built > best.as_ref().map_or(0, |best| best.draft.features.structures()) {
                    best = Some(attempt);
                }
            }
            Err(error) if error.kind() == ErrorKind::Impossible && !is_cramped(brief.root, brief.site.area()) => {
                failure = Some(error);
                shortfalls += 1;
            }
            Err(error) => return Err(error),
        }
    }
    best.ok_or_else(|| failure.unwrap_or_else(|| nowhere_to_build(brief.site)))
}

fn attempt<'a>(
    brief: &'a Brief,
    prospect: &'a Prospect,
    mut board: Board<'a>,
    charter: Charter,
) -> Result<Attempt<'a>> {
    let mut draft = Draft::new(brief, prospect, charter, board.area());
    let layout = compose::place(&mut board, &mut draft, brief.root)?;
    Ok(Attempt { board, draft, layout })
}

fn seats(brief: &Brief, prospect: &Prospect, budget: f32) -> Vec<Seat> {
    let (site, radius) = (brief.site, (budget / PI).sqrt());
    let mut seats = prospect.seats(site, radius, (radius * 0.6).max(8.0), 1.0, brief.seed);
    if site.columns.values().iter().any(|column| column.surface >= site.bounds.max.y) {
        seats.retain(|seat| !is_buried(site, seat.centre));
    }
    seats
}

/// The good columns that the settlement is to cover.
fn budget(root: &Node, area: Rect) -> f32 {
    let columns = area.area() as f32;
    let fills_its_box = !root.settlement.ragged && root.hierarchy.is_none();
    if fills_its_box || area.width().min(area.depth()) < SMALLEST_RAGGED {
        return columns;
    }

    let usual = root.size.map_or(columns, |size| (size.x * size.z) as f32);
    if columns > usual {
        return BUILT_SHARE * usual * libm::powf(columns / usual, GROWTH);
    }
    // A small site is used more fully.
    columns * (BUILT_SHARE + 0.2 * (1.0 - columns / usual))
}
