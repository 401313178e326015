//! Where a place is, why, and how far it spreads. Both are worked out on cells of 4×4 columns.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::board::{Board, Claim};
use super::features::Reason;
use crate::base::seed;
use crate::grid::flood;
use crate::site::{Column, Field, Lay, Point, Rect, Site, Water};

pub(super) const CELL: i32 = 4;
pub(super) const MOST_SEATS: usize = 64;

pub(super) fn cell_of(point: Point) -> Point {
    Point::new(point.x.div_euclid(CELL), point.z.div_euclid(CELL))
}

pub(super) fn columns_of(cell: Point) -> Rect {
    Rect::sized(Point::new(cell.x * CELL, cell.z * CELL), CELL, CELL)
}

fn cells_of(area: Rect) -> Rect {
    Rect { min: cell_of(area.min), max: cell_of(area.max) }
}

/// A spot that could be the centre of a place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seat {
    pub(super) centre: Point,
    pub(super) reason: Reason,
    /// There is too little dry land, so houses stand in the water.
    pub(super) on_stilts: bool,
    pub(super) merit: f32,
}

/// How well each cell would carry houses, from 0 to 1.
pub(super) struct Prospect {
    dry: Field<f32>,
    wet: Field<f32>,
    water: Field<f32>,
    height: Field<f32>,
    /// What tells this ground from any other.
    pub(super) ground: u64,
}

/// At this slope, ground is worth half of level ground.
const HALF_WORTH_SLOPE: f32 = 0.5;
/// With less good dry land around than this, and water at hand, a place is built on stilts.
const ENOUGH_DRY_LAND: f32 = 0.4;

// A seat's merit. Room for houses counts most, so that a reason only decides among places that would all do.
const ROOM_MERIT: f32 = 2.6;
const LEVEL_CENTRE_MERIT: f32 = 0.6;
const WATER_MERIT: f32 = 0.6;
const MOST_HILLTOP_MERIT: f32 = 0.35;
const MARSH_MERIT: f32 = 0.2;
/// The seed chooses among spots that are about as good, a patch of cells at a time.
const WHIM_MERIT: f32 = 0.3;
const WHIM_PATCH: i32 = 6;

// The effort of spreading over one cell, which gives a place its shape.
const OPEN_EFFORT: f32 = 1.4;
const ROAD_EFFORT: f32 = 0.9;
/// Noise, which keeps a place on a plain from being a disc.
const RAGGED_EFFORT: f32 = 0.6;
/// For the square of the grade.
const CLIMB_EFFORT: f32 = 5.0;
const WATER_EFFORT: f32 = 2.5;
const WATER_EFFORT_ON_STILTS: f32 = 0.8;

fn is_open(column: Column) -> bool {
    column.obstacle.is_none() && column.ceiling >= column.surface + Lay::HEADROOM
}

impl Prospect {
    pub(super) fn new(site: &Site) -> Self {
        let area = site.area();
        let mean = |value: &(dyn Fn(Column) -> f32 + Sync)| {
            Field::in_parallel(cells_of(area), |cell| {
                let columns = columns_of(cell).clipped(area);
                columns.points().map(|point| value(site.columns[point])).sum::<f32>() / columns.area() as f32
            })
        };
        let worth = |it: Column| 1.0 / (1.0 + (it.slope / HALF_WORTH_SLOPE).powi(3));
        // Stilts are easiest in the shallows, and near the shore.
        let stilt_worth = |it: Column| {
            if it.surface - it.ground <= 3 {
                0.5
            } else if it.shore < 20 {
                0.3
            } else {
                0.15
            }
        };
        Self {
            dry: mean(&|it| if is_open(it) && !it.is_wet() { worth(it) } else { 0.0 }),
            wet: mean(&|it| if it.is_wet() && is_open(it) { stilt_worth(it) } else { 0.0 }),
            water: mean(&|it| if it.is_wet() { 1.0 } else { 0.0 }),
            height: mean(&|it| it.surface as f32),
            ground: site.print(),
        }
    }

    /// The best seats for a place of about this radius, best first, and at least `apart` from each other.
    pub(super) fn seats(&self, site: &Site, radius: f32, apart: f32, pull_to_middle: f32, seed: u64) -> Vec<Seat> {
        let (area, around) = (site.area(), self.around(radius));
        let near = self.dry.blurred(3);
        let span = area.width().min(area.depth());
        let inland = area.grown(-(span / 5).min(12));

        let mut seats = self.dry.rect().gather(|cell, seats| {
            let centre = columns_of(cell).centre();
            if !inland.contains(centre) || !has_room_for_a_square(site, centre) {
                return;
            }
            let mut seat = self.seat(site, centre, &around);

            let spread = centre.around(radius as i32);
            let inside = spread.clipped(area).area() as f32 / spread.area() as f32;
            let room = ROOM_MERIT * (around.dry[cell] + around.wet[cell]) * inside.powi(2).max(0.25);
            let whim = WHIM_MERIT * seed::fraction(seed, &Point::new(cell.x / WHIM_PATCH, cell.z / WHIM_PATCH).key());
            let off_middle = centre.distance(area.centre()) / span as f32;
            seat.merit += room + LEVEL_CENTRE_MERIT * near[cell] + whim - pull_to_middle * off_middle;
            seats.push(seat);
        });
        seats.sort_by(|a, b| b.merit.total_cmp(&a.merit));

        let mut chosen: Vec<Seat> = Vec::new();
        for seat in seats {
            if chosen.len() < MOST_SEATS && chosen.iter().all(|other| other.centre.distance(seat.centre) >= apart) {
                chosen.push(seat);
            }
        }
        chosen
    }

    /// The seat of a place whose centre has been chosen for it.
    pub(super) fn seat_at(&self, site: &Site, centre: Point, radius: f32) -> Seat {
        self.seat(site, centre, &self.around(radius))
    }

    /// With the merit of its reason alone.
    fn seat(&self, site: &Site, centre: Point, around: &Self) -> Seat {
        let cell = cell_of(centre);
        let is_swamp = site.biome().contains("swamp") && around.water[cell] > 0.1;
        let on_stilts = is_swamp || (around.dry[cell] < ENOUGH_DRY_LAND && around.water[cell] > 0.12);
        let (reason, merit) =
            reason(site, centre, self.height[cell] - around.height[cell], around.dry[cell], on_stilts);
        Seat { centre, reason, on_stilts, merit }
    }

    /// The means over the ground that a place of this radius would have.
    fn around(&self, radius: f32) -> Self {
        let cells = ((radius * 0.8) as i32 / CELL).max(1);
        let [dry, wet, water, height] = [&self.dry, &self.wet, &self.water, &self.height].map(|it| it.blurred(cells));
        Self { dry, wet, water, height, ground: self.ground }
    }

    /// Spreads a place of `budget` good columns from its centre: far along roads and valleys, and not far uphill.
    pub(super) fn extent(&self, board: &Board, seat: Seat, budget: f32) -> Extent {
        let area = board.area();
        let mut reach = Field::from_fn(cells_of(area), |_| f32::INFINITY);
        let mut queue = BinaryHeap::from([Reverse((0u32, cell_of(seat.centre)))]);
        let mut filled = 0.0;
        while filled < budget * Extent::COUNTRY.powi(2)
            && let Some(Reverse((cost, cell))) = queue.pop()
        {
            if reach[cell].is_finite() {
                continue;
            }
            reach[cell] = (filled / budget).sqrt();
            filled += self.worth(cell, seat.on_stilts) * (CELL * CELL) as f32;

            for next in cell.around(1).points().filter(|it| reach.get(*it).is_some_and(|it| it.is_infinite())) {
                let middle = columns_of(next).clipped(area).centre();
                let climb = (self.height[next] - self.height[cell]).abs() / CELL as f32;
                let water = self.water[next] * if seat.on_stilts { WATER_EFFORT_ON_STILTS } else { WATER_EFFORT };
                let effort = match board.claim(middle) {
                    Claim::Way(_) => ROAD_EFFORT,
                    _ => {
                        OPEN_EFFORT
                            + board.noise(1, 45.0, middle) * RAGGED_EFFORT
                            + CLIMB_EFFORT * climb * climb
                            + water
                    }
                };
                queue.push(Reverse((cost + (100.0 * effort * next.distance(cell)) as u32, next)));
            }
        }
        Extent(reach)
    }

    /// Even useless ground counts a little, or a place on an islet would spread over the whole sea.
    fn worth(&self, cell: Point, on_stilts: bool) -> f32 {
        if on_stilts {
            (self.dry[cell] + 2.0 * self.wet[cell]).clamp(0.2 + 0.7 * self.water[cell], 1.0)
        } else {
            self.dry[cell].clamp(0.2, 1.0)
        }
    }
}

/// Whether ground that lies above the box's top shuts a column off from every edge, as it does the floor of a cave.
pub(super) fn is_buried(site: &Site, start: Point) -> bool {
    let (mut seen, mut has_a_way_out) = (site.columns.map(|column| column.surface >= site.bounds.max.y), false);
    flood(start, |point, reached| {
        has_a_way_out |= site.area().on_edge(point);
        for next in point.neighbours() {
            if !has_a_way_out && !std::mem::replace(&mut seen[next], true) {
                reached.push(next);
            }
        }
    });
    !has_a_way_out
}

fn has_room_for_a_square(site: &Site, centre: Point) -> bool {
    let Some(middle) = site.column(centre).filter(|it| is_open(*it) && !it.is_wet()) else { return false };
    let is_level = |it: Column| is_open(it) && (it.surface - middle.surface).abs() <= 2;
    let ring = centre.around(3).corners().into_iter().chain(centre.around(1).corners());
    ring.filter(|point| site.column(*point).is_some_and(is_level)).count() >= 7
}

/// Why people would settle here, and how strongly that draws them. `rise` is the height over the land around.
fn reason(site: &Site, centre: Point, rise: f32, good_land: f32, on_stilts: bool) -> (Reason, f32) {
    const WALK_TO_WATER: u8 = 30;
    let column = site.columns[centre];
    if column.shore <= WALK_TO_WATER {
        let angles = (0..12).map(|hour| hour as f32 * std::f32::consts::TAU / 12.0);
        let waters = angles.filter_map(|angle| site.column(centre.radial(angle, f32::from(column.shore) + 5.0)));
        let within_reach = |it: &Column| column.surface - it.surface <= 4 + i32::from(column.shore) / 3;
        let kinds: Vec<Water> = waters.filter(within_reach).filter_map(|it| it.water).collect();
        // A market right on the bank leaves no room for a quay and its houses.
        let draw = if column.shore < 14 { WATER_MERIT / 2.0 } else { WATER_MERIT };
        if kinds.contains(&Water::Sea) {
            return (Reason::Bay, draw);
        }
        if on_stilts {
            return (Reason::Marsh, MARSH_MERIT);
        }
        if kinds.contains(&Water::River) {
            return (Reason::Ford, draw);
        }
    }

    if rise > 3.0 {
        return (Reason::Hilltop, (rise * 0.05).min(MOST_HILLTOP_MERIT));
    }
    if good_land < 0.55 {
        return (Reason::Ledge, 0.0);
    }
    let trees = centre.around(8).edge().filter(|it| site.column(*it).is_some_and(|it| it.is_wooded));
    if trees.count() > 20 { (Reason::Clearing, 0.0) } else { (Reason::Plain, 0.0) }
}

/// How far out each cell is: 0 at a place's centre, and 1 at the edge of its houses.
pub(super) struct Extent(Field<f32>);

impl Extent {
    /// The edge of a place's fields.
    pub(super) const COUNTRY: f32 = 1.6;

    /// A place that fills the whole site.
    pub(super) fn whole(area: Rect, centre: Point) -> Self {
        let furthest = area.corners().into_iter().map(|corner| corner.distance(centre)).fold(1.0, f32::max);
        let cells = cells_of(area);
        Self(Field::from_fn(cells, |cell| (columns_of(cell).centre().distance(centre) / furthest).min(0.99)))
    }

    /// A place that ends at its walls.
    pub(super) fn within_walls(board: &Board, centres: &[Point], radius: f32) -> Self {
        let area = board.area();
        Self(Field::from_fn(cells_of(area), |cell| {
            let middle = columns_of(cell).clipped(area).centre();
            let out = centres.iter().map(|centre| centre.distance(middle)).fold(f32::MAX, f32::min) / radius;
            if board.spots[middle].ring > 0 { (0.6 * out).min(0.7) } else { out.max(1.01) }
        }))
    }

    pub(super) fn reach(&self, point: Point) -> f32 {
        self.0.get(cell_of(point)).copied().unwrap_or(f32::INFINITY)
    }

    /// The cells within `reach`.
    pub(super) fn cells(&self, reach: f32) -> impl Iterator<Item = Point> {
        self.0.rect().points().filter(move |cell| self.0[*cell] <= reach)
    }

    /// The box around the columns within `reach`.
    pub(super) fn bounds(&self, reach: f32, area: Rect) -> Rect {
        let cells = Rect::enclosing(self.cells(reach));
        cells.map_or(area, |cells| columns_of(cells.min).union(columns_of(cells.max)).clipped(area))
    }
}
