//! Fields in the farmland: each lies along its contour, ends where the ground steepens, and has a path.

use rand::Rng;
use rustc_hash::FxHashSet;

use super::board::{Board, Claim, Zone};
use super::draft::{Draft, Farmland};
use super::features::{Farm, Origin, Rank};
use super::shape::patches;
use super::ways;
use crate::base::seed::{self, Stream};
use crate::catalogue::Farming;
use crate::site::{Point, Rect};
use crate::voxel::Pos;

/// A large tile of farmland has a field for each square of about this side.
const SPACING: i32 = 15;
const SMALLEST: usize = 48;
const STEEPEST: f32 = 0.62;
const HOUSES_PER_FIELD: usize = 3;
/// The share of the fields that raise what the place lives by, if that is raised in fields.
const OWN_FARMING: f64 = 0.7;
/// No field reaches further from its middle.
const FURTHEST: i32 = 16;
/// Where else a field that is counted is tried.
const OFFSETS: [(i32, i32); 9] = [(0, 0), (6, 0), (-6, 0), (0, 6), (0, -6), (14, 9), (-14, -9), (9, -14), (-9, 14)];

pub(super) fn lay_all(board: &mut Board, draft: &mut Draft) {
    let farmland = std::mem::take(&mut draft.wanted.farmland);
    let mut seeds: Vec<(Point, &Farmland)> = Vec::new();
    for ground in &farmland {
        seeds.extend(middles(ground).map(|middle| (middle, ground)));
    }
    // Fields near a road come first, and their paths then serve those behind.
    seeds.sort_by_cached_key(|(middle, _)| board.nearest_way(*middle).map(|it| Point::of(it).distance(*middle) as i32));

    let most = 3 + draft.size() / HOUSES_PER_FIELD;
    for (middle, ground) in seeds {
        let origin = if ground.is_outskirts { Origin::Rule } else { Origin::Map };
        if let Some(level) = &ground.level {
            if OFFSETS.iter().any(|(x, z)| lay(board, draft, middle.plus(*x, *z), origin)) {
                draft.counts.tally(Some(level));
            }
        } else if draft.features.farms.len() < most {
            lay(board, draft, middle, origin);
        }
    }
}

/// Where the fields of some farmland are to be. Farmland that is counted is one field.
fn middles(ground: &Farmland) -> impl Iterator<Item = Point> {
    let rect = ground.rect;
    let fields_in = |side: i32| if ground.level.is_some() { 1 } else { (side / SPACING).max(1) };
    let (across, down) = (fields_in(rect.width()), fields_in(rect.depth()));
    Rect::sized(Point::default(), across, down).points().map(move |Point { x, z }| {
        rect.min.plus((2 * x + 1) * rect.width() / (2 * across), (2 * z + 1) * rect.depth() / (2 * down))
    })
}

fn lay(board: &mut Board, draft: &mut Draft, middle: Point, origin: Origin) -> bool {
    let seed = seed::derive(draft.charter.seed, &middle.key());
    let random = &mut seed::stream(seed, &[]);
    let Some(cells) = field_around(board, middle, random) else { return false };

    board.take(cells.iter().copied(), Claim::Farm);
    let Some((gate, path)) = way_in(board, &cells, middle) else {
        for cell in cells {
            board.spots[cell].claim = Claim::Free;
        }
        return false;
    };

    let is_even = cells.iter().all(|it| board.column(*it).slope < 0.3);
    let mut farming = match random.random_range(0..10) {
        0..3 if is_even => Farming::Pasture,
        3 | 4 => Farming::Orchard,
        _ => Farming::Crops,
    };
    if let Some(own) = draft.character.livelihood().and_then(|livelihood| livelihood.farming)
        && random.random_bool(OWN_FARMING)
    {
        farming = own;
    }
    ways::add(board, &mut draft.features, &path, Rank::Path, Origin::Rule);
    draft.features.farms.push(Farm::new(farming, gate, cells, seed, origin));
    true
}

/// The arable part of a rectangle that lies along the contour.
fn field_around(board: &Board, middle: Point, random: &mut Stream) -> Option<Vec<Point>> {
    if !is_arable(board, middle) {
        return None;
    }
    // On level ground neighbouring fields share a direction, as if they had been ploughed together.
    let [east, south] = board.site.smooth.gradient(middle);
    let is_sloping = board.column(middle).slope > 0.12;
    let uphill = if is_sloping { libm::atan2f(south, east) } else { 1.5 * board.noise(5, 160.0, middle) };

    let (sin, cos) = libm::sincosf(uphill);
    let half_length = random.random_range(8.0..13.0f32);
    let half_width = random.random_range(5.5..8.0f32);
    let is_within = |point: Point| {
        let (x, z) = ((point.x - middle.x) as f32, (point.z - middle.z) as f32);
        (x * cos + z * sin).abs() <= half_width && (z * cos - x * sin).abs() <= half_length
    };
    let near = middle.around(FURTHEST).points();
    let arable: FxHashSet<Point> = near.clone().filter(|it| is_within(*it) && is_arable(board, *it)).collect();

    // Only what a square of five fits into is kept, so that a field has no tails.
    let cores = near.filter(|it| it.around(2).points().all(|it| arable.contains(&it)));
    let cells = patches(cores.flat_map(|core| core.around(2).points()).collect()).into_iter().max_by_key(Vec::len)?;
    if cells.len() >= SMALLEST { Some(cells) } else { None }
}

/// A gate in the edge of a field that has been claimed, and a path from it to the network.
pub(super) fn way_in(board: &Board, cells: &[Point], middle: Point) -> Option<(Point, Vec<Pos>)> {
    let way = Point::of(board.nearest_way(middle)?);
    let mut gates: Vec<(Point, Point)> =
        cells.iter().flat_map(|gate| gate.neighbours().map(|outside| (*gate, outside))).collect();
    gates.retain(|(gate, outside)| {
        let inside = gate.step(outside.towards(*gate), 1);
        let is_level = |it: Point| board.column(it).ground == board.column(*gate).ground;
        board.is_dry_and_free(*outside) && board.claim(inside) == Claim::Farm && is_level(*outside) && is_level(inside)
    });
    gates.sort_by_key(|(gate, _)| gate.distance(way) as i32);

    for &(gate, outside) in gates.iter().step_by(8).take(2) {
        if let Some(path) = ways::to_network(board, outside, Some(board.column(gate).ground), Rank::Path)
            && board.is_worth_a_path(&path)
        {
            return Some((gate, path));
        }
    }
    None
}

fn is_arable(board: &Board, point: Point) -> bool {
    let is_for_a_building = |it: Point| board.zone(it) == Zone::Plot;
    let is_clear = |it: Point| {
        board.is_dry_and_free(it)
            && board.ring(it) == 0
            && !is_for_a_building(it)
            && board.column(it).ceiling > board.column(it).ground + 9
    };
    if !board.area().grown(-3).contains(point) || !is_clear(point) {
        return false;
    }

    let ground = board.column(point).ground;
    let is_even = |it: Point| is_clear(it) && (board.column(it).ground - ground).abs() <= 1;
    board.column(point).slope < STEEPEST && point.neighbours().into_iter().all(is_even)
}
