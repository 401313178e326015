//! The order of the work: a seat is chosen, the place is drafted on it, and then the villages around it.

use std::f32::consts::PI;

use super::board::Board;
use super::brief::Brief;
use super::demand::is_cramped;
use super::draft::{COLUMNS_PER_HOUSE, Charter, Draft, ENOUGH_BUILDINGS};
use super::draws::Draw;
use super::features::Features;
use super::file::PlanFile;
use super::given::sketch::{self, Start};
use super::lots::proposal;
use super::refusal::nowhere_to_build;
use super::siting::{Prospect, Seat, is_buried};
use super::whole::Plan;
use super::{compose, finish, given, region};
use crate::base::{Error, ErrorKind, Result};
use crate::generate::Layout;
use crate::generate::mchamr::Node;
use crate::site::{Point, Rect};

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

/// The plan of a file of ours, or else a new one, which completes any sketch.
pub(crate) fn plan(brief: &Brief, file: Option<&PlanFile>) -> Result<Plan> {
    let within = |error: Error| match file {
        Some(file) if error.kind() == ErrorKind::Invalid => error.within(&file.name),
        _ => error,
    };
    let mut keep_out = match file {
        Some(file) => given::kept_out(file, brief.site.area()).map_err(within)?,
        None => Vec::new(),
    };
    let whole = file.and_then(|file| Some((file, file.header.as_ref()?)));
    if whole.is_none() {
        keep_out.extend(shunned(brief, file));
    }

    let site = brief.site.fenced(keep_out.iter().flatten().copied());
    let brief = &Brief { site: &site, ..brief.clone() };
    let Some((file, header)) = whole else { return plan_anew(brief, file, keep_out) };

    let bare = bare_board(brief);
    let features = given::whole::features(brief, file, bare.clone()).map_err(within)?;
    finish::plan(brief, bare, Features { keep_out, ..features }, header.repairs.clone(), header.layout())
}

/// The ground around each structure that spawns enemies, unless the user has drawn on it or there is little else.
fn shunned(brief: &Brief, sketch: Option<&PlanFile>) -> Vec<Vec<Point>> {
    const LARGEST_SHARE: f32 = 0.75;
    let area = brief.site.area();
    let mut areas = Vec::new();
    for threat in &brief.site.threats {
        let mut cells: Vec<Point> = threat.at.disc(threat.reach).filter(|point| area.contains(*point)).collect();
        cells.sort_unstable();
        let is_drawn_on = sketch.is_some_and(|file| file.is_drawn_near(threat.at, threat.reach + 3.0));
        if is_drawn_on || cells.len() as f32 > LARGEST_SHARE * area.area() as f32 {
            let Point { x, z } = threat.at;
            brief.progress.warn(&format!("enemies spawn in the {} at {x},{z}, and the place is near it", threat.name));
        } else {
            areas.push(cells);
        }
    }
    areas
}

fn bare_board<'a>(brief: &Brief<'a>) -> Board<'a> {
    let mut board = Board::new(brief.site, brief.seed);
    board.streets = brief.styles[0].streets;
    board.streets.straight |= brief.root.settlement.as_drawn;
    board
}

fn warn_of_schematics(draft: &Draft) {
    let is_built = |name: &str| {
        draft.features.lots.iter().any(|lot| lot.content.custom.as_ref().is_some_and(|it| it.name == name))
    };
    let mut left_out: Vec<&str> = draft.left_out.iter().map(String::as_str).collect();
    for kind in draft.brief.catalogue.kinds.iter().filter(|kind| proposal::due(draft, kind) > 0) {
        if kind.customs.iter().all(|custom| !is_built(&custom.name)) {
            left_out.extend(kind.customs.iter().map(|custom| custom.name.as_str()));
        }
    }
    for name in left_out.into_iter().filter(|name| !is_built(name)) {
        draft.brief.progress.warn(&format!("schematic `{name}` is left out, since it fits no lot where it may stand"));
    }
}

fn plan_anew(brief: &Brief, sketch: Option<&PlanFile>, keep_out: Vec<Vec<Point>>) -> Result<Plan> {
    let (prospect, bare) = rayon::join(|| Prospect::new(brief.site), || bare_board(brief));
    let Attempt { mut board, mut draft, layout } = match sketch.filter(|file| sketch::places_the_town(file)) {
        Some(file) => complete(brief, &prospect, &bare, file)?,
        None => best_attempt(brief, &prospect, &bare)?,
    };
    warn_of_schematics(&draft);
    region::settle_villages(&mut board, &mut draft)?;
    drop(board);
    finish::plan(brief, bare, Features { keep_out, ..draft.features }, draft.repairs, layout)
}

/// A sketch says where the place is, so there is one attempt.
fn complete<'a>(brief: &'a Brief, prospect: &'a Prospect, bare: &Board<'a>, file: &'a PlanFile) -> Result<Attempt<'a>> {
    let budget = budget(brief.root, brief.site.area());
    let seat = prospect.seat_at(brief.site, sketch::heart(file, bare.area()), (budget / PI).sqrt());
    let mut board = bare.clone();
    board.on_stilts = seat.on_stilts;
    let Start { mut board, features, centre, origin, name } =
        sketch::lay(brief, file, board).map_err(|error| error.within(&file.name))?;

    let charter = Charter { seat: Seat { centre, ..seat }, budget, seed: brief.seed, is_village: false, shortfalls: 0 };
    let mut draft = Draft { features, ..Draft::new(brief, prospect, charter, board.area()) };
    let layout = compose::place(&mut board, &mut draft, brief.root)?;
    draft.features.places[0].origin = origin;
    draft.features.places[0].name = name.unwrap_or_default();
    Ok(Attempt { board, draft, layout })
}

/// Plans at the best seat; where that takes too few buildings, at the next best too.
fn best_attempt<'a>(brief: &'a Brief, prospect: &'a Prospect, bare: &Board<'a>) -> Result<Attempt<'a>> {
    let budget = budget(brief.root, brief.site.area());
    let wanted = ENOUGH_BUILDINGS.min((budget / COLUMNS_PER_HOUSE / 2.0) as usize).max(1);
    let seats = seats(brief, prospect, budget);
    if seats.is_empty() {
        return Err(nowhere_to_build(brief.site));
    }

    let mut best: Option<(usize, Attempt)> = None;
    let (mut failure, mut shortfalls) = (None, 0);
    for number in 0..ATTEMPTS {
        // A ring that held too little is first tried with more room at the same seat.
        let seat = seats[(number - shortfalls.min(2)) % seats.len()];
        let seed = if number == 0 { brief.seed } else { Draw::Attempt.seed(brief.seed, &[number]) };
        let charter = Charter { seat, budget, seed, is_village: false, shortfalls };
        match attempt(brief, prospect, bare.clone(), charter) {
            Ok(attempt) => {
                // Houses that no map had make a seat no better.
                let made_up = attempt.draft.repairs.lots_added;
                let built = attempt.draft.features.structures().saturating_sub(made_up);
                if built >= wanted || (brief.root.hierarchy.is_some() && attempt.draft.counts.is_exact()) {
                    return Ok(attempt);
                }
                if built + made_up > 0 && best.as_ref().is_none_or(|(most, _)| built > *most) {
                    best = Some((built, attempt));
                }
                if brief.root.hierarchy.is_some() {
                    shortfalls += 1;
                }
            }
            Err(error) if error.kind() == ErrorKind::Impossible && !is_cramped(brief.root, brief.site.area()) => {
                failure = Some(error);
                shortfalls += 1;
            }
            Err(error) => return Err(error),
        }
    }
    best.map(|(_, attempt)| attempt).ok_or_else(|| failure.unwrap_or_else(|| nowhere_to_build(brief.site)))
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
    let fills_its_box = root.settlement.as_drawn || (!root.settlement.ragged && root.hierarchy.is_none());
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
