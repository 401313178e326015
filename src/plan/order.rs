//! The order of the work: for each place its centre, its landmarks and roads, its streets, its lots and its fields.

use std::sync::Arc;

use super::counts::Counts;
use super::demand::is_cramped;
use super::planner::{Brief, COLUMNS_PER_HOUSE, ENOUGH_BUILDINGS, Planner, Start};
use super::refusal::nowhere_to_build;
use super::siting::{Extent, Prospect, Seat, is_buried};
use super::{Figures, Place, Plan, Rank, SquareKind, ways};
use crate::base::{ErrorKind, Result, seed};
use crate::generate::Layout;
use crate::generate::mchamr::Node;
use crate::site::{Point, Rect};
use crate::voxel::Pos;

/// A place covers this share of a site of its recipe's own size, or of a smaller one.
const BUILT_SHARE: f32 = 0.46;
/// On a larger site it grows by this power of the area, so that open country is left.
const GROWTH: f32 = 0.33;
/// Below this a site has no room to spare for open country.
const SMALLEST_RAGGED: i32 = 72;
const HOUSES_FOR_A_FOURTH_ROAD: usize = 90;
const ATTEMPTS: usize = 5;
/// A smaller site has no room for villages beyond a city's fields.
const SMALLEST_REGION: usize = 440 * 440;
const COLUMNS_PER_VILLAGE: usize = 270 * 270;
/// The least and the most ground that a village covers.
const VILLAGE_COLUMNS: [f32; 2] = [2600.0, 6500.0];

/// Plans at the best seat; where that takes too few buildings, at the next best too.
pub(crate) fn plan(brief: &Brief) -> Result<Plan> {
    let (site, prospect) = (brief.site, Prospect::new(brief.site));
    let budget = budget(brief.root, site.area());
    let radius = (budget / std::f32::consts::PI).sqrt();
    let mut seats = prospect.seats(site, radius, (radius * 0.6).max(8.0), 1.0, brief.seed);
    if site.columns.values().iter().any(|column| column.surface >= site.bounds.max.y) {
        seats.retain(|seat| !is_buried(site, seat.centre));
    }
    let wanted = ENOUGH_BUILDINGS.min((budget / COLUMNS_PER_HOUSE / 2.0) as usize).max(1);
    let (mut best, mut failure, mut shortfalls): (Option<Plan>, _, _) = (None, None, 0);
    for attempt in 0..if seats.is_empty() { 0 } else { ATTEMPTS } {
        // A count that was not met is first tried with more room at the same seat.
        let seat = seats[(attempt - shortfalls.min(2)) % seats.len()];
        match Planner::new(brief, &prospect, seat, shortfalls).run(budget, attempt) {
            Ok(plan)
                if plan.structures() >= wanted || brief.root.hierarchy.is_some() && plan.figures.counts_are_exact =>
            {
                return Ok(plan);
            }
            Ok(plan) => best = best.into_iter().chain([plan]).max_by_key(Plan::structures),
            Err(error) if error.kind() == ErrorKind::Impossible && !is_cramped(brief.root, site.area()) => {
                (failure, shortfalls) = (Some(error), shortfalls + 1)
            }
            Err(error) => return Err(error),
        }
    }
    best.filter(|plan| plan.structures() > 0).ok_or_else(|| failure.unwrap_or_else(|| nowhere_to_build(site)))
}

fn budget(root: &Node, area: Rect) -> f32 {
    let columns = area.area() as f32;
    let usual = root.size.map_or(columns, |size| (size.x * size.z) as f32);
    match () {
        () if area.width().min(area.depth()) < SMALLEST_RAGGED => columns,
        () if !root.settlement.ragged && root.hierarchy.is_none() => columns,
        () if columns > usual => BUILT_SHARE * usual * libm::powf(columns / usual, GROWTH),
        // A small site is used more fully.
        () => columns * (BUILT_SHARE + 0.2 * (1.0 - columns / usual)),
    }
}

impl Plan {
    fn structures(&self) -> usize {
        self.lots.iter().filter(|lot| !lot.is_yard()).count() + self.pieces.len()
    }
}

impl<'a> Planner<'a> {
    fn run(mut self, budget: f32, attempt: usize) -> Result<Plan> {
        let Brief { root, site, seed, .. } = *self.brief;
        let seed = if attempt == 0 { seed } else { seed::derive(seed, &[9, attempt as i64]) };
        let layout = self.settle(root, self.seat, budget, seed)?;
        let counts_are_exact = self.counts.is_exact();
        if let Some(village) = root.villages.as_deref().filter(|_| site.area().area() >= SMALLEST_REGION) {
            self.settle_villages(village)?;
        }
        self.finish_walls();
        self.finish_lots();
        self.name_all();
        let measured = Figures::measure(&self.board, &self.places, &self.lots);
        let figures = Figures { counts_are_exact, repairs: self.repairs.clone(), ..measured };
        let Self {
            places, districts, streets, squares, lots, farms, walls, berths, gardens, pieces, neighbours, ..
        } = self;
        Ok(Plan {
            seed: self.brief.seed,
            places,
            districts,
            streets,
            squares,
            lots,
            farms,
            walls,
            berths,
            gardens,
            pieces,
            neighbours,
            figures,
            layout,
            spots: Arc::new(self.board.spots),
            site: site.clone(),
            catalogue: self.brief.catalogue.clone(),
        })
    }

    fn settle_villages(&mut self, village: &'a Node) -> Result<()> {
        /// Far enough that their fields do not meet.
        const APART: f32 = 150.0;
        /// A seat with less merit has room for too few houses.
        const POOREST_SEAT: f32 = 1.5;
        const RADIUS: f32 = 36.0;
        let (site, city) = (self.brief.site, self.places[0].centre);
        let clear_of_city = Extent::COUNTRY * (self.budget / std::f32::consts::PI).sqrt() + 30.0;
        let mut seats = self.prospect.seats(site, RADIUS, APART, 0.0, self.brief.seed);
        seats.retain(|seat| {
            let is_inland = site.area().grown(-RADIUS as i32).contains(seat.centre);
            is_inland
                && seat.merit > POOREST_SEAT
                && self.extent.reach(seat.centre) > Extent::COUNTRY
                && seat.centre.distance(city) > clear_of_city
        });
        seats.truncate(site.area().area() / COLUMNS_PER_VILLAGE + 1);
        // The nearer villages come first, so that the roads to the further ones run through them.
        seats.sort_by_key(|seat| seat.centre.distance(city) as i32);
        for seat in seats {
            let seed = seed::derive(self.brief.seed, &seat.centre.key());
            let [least, most] = VILLAGE_COLUMNS;
            self.board.on_stilts = false;
            let Some(road) = ways::to_network(&self.board, seat.centre, None, Rank::Road) else { continue };
            self.add_street(&road, Rank::Road);
            self.settle(village, seat, least + (most - least) * seed::fraction(seed, &[]), seed)?;
        }
        Ok(())
    }

    /// Plans one place, and returns its root's map.
    fn settle(&mut self, node: &'a Node, seat: Seat, budget: f32, seed: u64) -> Result<Layout> {
        let (site, progress) = (self.brief.site, self.brief.caller.progress);
        (self.seat, self.budget, self.seed, self.counts) = (seat, budget, seed, Counts::default());
        self.start = Start { lots: self.lots.len(), squares: self.squares.len(), districts: self.districts.len() };
        self.board.on_stilts = seat.on_stilts;
        let first_street = self.streets.len();
        self.spread(node);
        let area = if self.is_village() { self.extent.bounds(Extent::COUNTRY, site.area()) } else { site.area() };
        let mut layout = self.compose(node, area, seed, true)?;
        progress.check()?;
        self.cut_lots(node.settlement.repair != Some(false))?;
        self.lay_farms();
        self.site_in_the_country();
        self.counts.settle(&mut layout)?;
        self.outline_districts();
        for street in &mut self.streets[first_street..] {
            street.stretches = ways::stretches(&self.board, &street.course, seat.on_stilts);
        }
        self.places.push(Place { name: String::new(), centre: self.seat.centre, reason: seat.reason });
        Ok(layout)
    }

    /// Works out the extent of a place that has no wall to end at.
    fn spread(&mut self, node: &Node) {
        let area = self.brief.site.area();
        if node.hierarchy.is_none() && self.budget < area.area() as f32 {
            self.extent = self.prospect.extent(&self.board, self.seat, self.budget);
        }
    }

    /// The middle of the place's first square, which is laid now if the recipe has none.
    pub(super) fn centre(&mut self) -> Option<Pos> {
        if self.squares.len() == self.start.squares {
            self.lay_square(self.seat.centre.around(3), SquareKind::Well);
        }
        self.squares.get(self.start.squares).map(|square| square.middle)
    }

    /// Lays what the streets will have to go round or join: landmarks, main roads, the harbour and the gates.
    pub(super) fn found(&mut self, node: &Node) -> Result<()> {
        let Some(centre) = self.centre() else { return Ok(()) };
        self.seat.centre = Point::of(centre);
        self.site_landmarks();
        if !self.is_village() {
            let count = 3 + usize::from(self.size() > HOUSES_FOR_A_FOURTH_ROAD);
            let roads = self.lead_roads_out(centre, self.seat.reason, count);
            self.spread(node);
            if node.tile[0] > super::tiling::LARGEST_LOT {
                for road in roads {
                    let is_in_town = |pos: &&Pos| self.extent.reach(Point::of(**pos)) < 0.9;
                    let avenue: Vec<Pos> = road.iter().take_while(is_in_town).copied().collect();
                    ways::widen(&mut self.board, &avenue, Rank::Avenue);
                }
            }
            self.join_old_villages();
        }
        self.lay_harbour();
        self.open_gates(centre);
        self.divide_into_districts();
        self.brief.caller.progress.check()
    }
}
