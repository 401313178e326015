//! The site while it is being planned: who has each column, and at what height.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fastnoise_lite::FastNoiseLite;

use super::draws::Draw;
use super::waymarks::Waymarks;
use crate::catalogue::Streets;
use crate::site::{Column, Field, Obstacle, Point, Rect, Site};
use crate::voxel::Pos;

/// What is underfoot on a way, from the least to the most finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Surface {
    Path,
    Street,
    Paving,
    Pier,
    /// Level with a door. No route passes over it, since it carries no step.
    Doorstep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Claim {
    Free,
    /// Left as it is: an obstacle or its margin.
    Kept,
    Way(Surface),
    Lot,
    /// The strip around a building, under its eaves.
    Apron,
    /// An apron that a neighbour in a row may yet build on. A finished plan has none.
    Party,
    /// A town wall and the strip under its battlements.
    Wall,
    Tower,
    Moat,
    Farm,
}

/// What a generator's map asks for at a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Zone {
    Wild,
    Houses,
    /// One building in the country.
    Plot,
    Street,
    Garden,
    /// Inside a wall, and given to nothing.
    Yard,
    /// Any street may pass the wall here.
    Gate,
    Moat,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub(crate) claim: Claim,
    /// For a way or a lot: the y of the block that is walked on.
    pub(crate) y: i32,
    /// The wall that it lies inside, from 1; else 0.
    pub(crate) ring: u8,
    /// How deep it may be dug without opening a cave or letting water in. Below 0 it must be raised.
    pub(crate) cut: i8,
    pub(super) zone: Zone,
    /// The effort of making a block of road here, in sixteenths of that on open, level ground.
    pub(super) toll: u8,
}

impl Spot {
    pub(crate) fn is_way(self) -> bool {
        matches!(self.claim, Claim::Way(_))
    }
}

/// Nothing is dug deeper, or raised higher, than this.
pub(super) const MOST_EARTHWORK: i32 = 5;
const DEEPEST_ROAD_CUT: i32 = 3;
const HIGHEST_EMBANKMENT: i32 = 4;
const HIGHEST_BRIDGE: i32 = 7;
/// A step, and a walker who jumps from it to the next.
const ROAD_HEADROOM: i32 = 4;
/// The room that is left around lava and other people's buildings.
const MARGIN: u8 = 2;

// A column's toll, in blocks of level road.
const LEAST_TOLL: f32 = 0.8;
const SLOPE_TOLL: f32 = 0.7;
const WOOD_TOLL: f32 = 0.25;
/// Noise stands for soft ground and boundaries, which bend a road even on a plain. Its patches are this wide.
const WANDER_TOLL: f32 = 0.45;
const WANDER_SCALE: f32 = 34.0;

#[derive(Clone)]
pub(super) struct Board<'a> {
    pub(super) site: &'a Site,
    /// For the whole site, or for a village's part of it.
    pub(super) spots: Field<Spot>,
    pub(super) waymarks: Waymarks,
    /// Whether the place that is planned on it builds over water.
    pub(super) on_stilts: bool,
    /// How its people make their streets.
    pub(super) streets: Streets,
    noise: Arc<FastNoiseLite>,
}

/// How deep a column may be dug without opening a cave or letting water in.
fn deepest_cut(site: &Site, point: Point) -> i32 {
    let column = site.columns[point];
    let beside = point.neighbours().into_iter().filter_map(|it| site.columns.get(it));
    let water = beside.filter(|it| it.is_wet()).map(|it| it.surface).max();

    let above_water = water.map_or(MOST_EARTHWORK, |level| column.ground - level);
    let above_caves = i32::from(column.crust) - 2;
    let above_floor = column.ground - site.bounds.min.y;
    above_water.min(above_caves).min(above_floor).clamp(-MOST_EARTHWORK, MOST_EARTHWORK)
}

impl<'a> Board<'a> {
    /// With nothing claimed but obstacles and their margins.
    pub(super) fn new(site: &'a Site, seed: u64) -> Self {
        let mut noise = FastNoiseLite::with_seed(Draw::Noise.seed(seed, &[]) as i32);
        noise.set_frequency(Some(1.0));
        let needs_room =
            |it: &Column| matches!(it.obstacle, Some(Obstacle::Lava | Obstacle::Building)) && !it.is_trodden;
        let clearance = site.columns.map(needs_room).distances();

        let spots = Field::in_parallel(site.area(), |point| {
            let column = site.columns[point];
            let wander = 1.0 + noise.get_noise_2d(point.x as f32 / WANDER_SCALE, point.z as f32 / WANDER_SCALE);
            let mut toll = LEAST_TOLL + WANDER_TOLL * wander + SLOPE_TOLL * column.slope;
            if column.is_wooded {
                toll += WOOD_TOLL;
            }

            let is_kept = column.obstacle.is_some() || clearance[point] <= MARGIN;
            let claim = if is_kept { Claim::Kept } else { Claim::Free };
            let cut = deepest_cut(site, point) as i8;
            Spot { claim, y: column.surface, ring: 0, cut, zone: Zone::Wild, toll: (16.0 * toll) as u8 }
        });
        let (waymarks, streets) = Default::default();
        Self { site, spots, waymarks, on_stilts: false, streets, noise: Arc::new(noise) }
    }

    /// A board for the columns of `rect` that are `its_own`. The others are kept out of.
    pub(super) fn part(&self, rect: Rect, is_its_own: impl Fn(Point) -> bool) -> Self {
        let rect = rect.clipped(self.area());
        let spot = |point: Point| match is_its_own(point) {
            true => self.spots[point],
            false => Spot { claim: Claim::Kept, ..self.spots[point] },
        };
        let waymarks = self.waymarks.only(|pos| rect.contains(Point::of(pos)) && is_its_own(Point::of(pos)));
        Self {
            site: self.site,
            spots: Field::from_fn(rect, spot),
            waymarks,
            on_stilts: false,
            streets: self.streets,
            noise: self.noise.clone(),
        }
    }

    pub(super) fn area(&self) -> Rect {
        self.spots.rect()
    }

    /// The wall that a column lies inside, from 1; else 0.
    pub(super) fn ring(&self, point: Point) -> u8 {
        self.spots.get(point).map_or(0, |spot| spot.ring)
    }

    pub(super) fn zone(&self, point: Point) -> Zone {
        self.spots.get(point).map_or(Zone::Wild, |spot| spot.zone)
    }

    /// About -1 to 1, with features `scale` blocks across. Each `layer` is independent.
    pub(super) fn noise(&self, layer: u8, scale: f32, point: Point) -> f32 {
        self.noise.get_noise_2d(point.x as f32 / scale + f32::from(layer) * 53.1, point.z as f32 / scale)
    }

    pub(super) fn column(&self, point: Point) -> Column {
        self.site.columns[point]
    }

    pub(super) fn claim(&self, point: Point) -> Claim {
        self.spots.get(point).map_or(Claim::Kept, |spot| spot.claim)
    }

    /// Whether a route may join the network here.
    pub(super) fn is_thoroughfare(&self, point: Point) -> bool {
        matches!(self.claim(point), Claim::Way(surface) if surface != Surface::Doorstep)
    }

    pub(super) fn is_dry_and_free(&self, point: Point) -> bool {
        self.claim(point) == Claim::Free && !self.column(point).is_wet()
    }

    /// The heights that a way could have here, if it can pass at all.
    #[inline(always)]
    pub(super) fn way_heights(&self, point: Point, through_walls: bool) -> Option<RangeInclusive<i32>> {
        let spot = self.spots.get(point)?;
        match spot.claim {
            Claim::Way(Surface::Doorstep) => return None,
            Claim::Way(_) => return Some(spot.y..=spot.y),
            Claim::Wall if through_walls || spot.zone == Zone::Gate => {}
            Claim::Free => {}
            _ => return None,
        }
        let column = self.column(point);
        let (mut low, mut high) = if column.is_wet() {
            (column.surface + 1, column.surface + HIGHEST_BRIDGE)
        } else {
            (column.ground - i32::from(spot.cut).min(DEEPEST_ROAD_CUT), column.ground + HIGHEST_EMBANKMENT)
        };
        // What lies beyond the site is unknown, so a road leaves it on the ground.
        if self.site.area().on_edge(point) {
            (low, high) = (low.max(column.ground), column.ground);
        }

        high = high.min(column.ceiling - 1 - ROAD_HEADROOM);
        if low <= high { Some(low..=high) } else { None }
    }

    /// The height at which a way would like to be: on the smoothed ground, or just clear of the water.
    #[inline]
    pub(super) fn easy_height(&self, point: Point) -> f32 {
        let column = self.column(point);
        if column.is_wet() { (column.surface + 1) as f32 } else { self.site.smooth[point] }
    }

    /// Makes a column part of the network. One that already is keeps its height, and takes the better surface.
    pub(super) fn pave(&mut self, pos: Pos, surface: Surface) {
        let spot = &mut self.spots[Point::of(pos)];
        match spot.claim {
            Claim::Way(old) => spot.claim = Claim::Way(old.max(surface)),
            _ => (spot.claim, spot.y) = (Claim::Way(surface), pos.y),
        }
    }

    pub(super) fn nearest_way(&self, point: Point) -> Option<Pos> {
        self.waymarks.nearest(point.at(self.column(self.site.area().nearest(point)).surface))
    }

    /// Nobody bridges a wide river for one building or field.
    pub(super) fn is_worth_a_path(&self, course: &[Pos]) -> bool {
        const LONGEST_FOOTBRIDGE: usize = 14;
        let is_new_bridge = |point: &Point| self.column(*point).is_wet() && !self.spots[*point].is_way();
        self.on_stilts || course.iter().copied().map(Point::of).filter(is_new_bridge).count() <= LONGEST_FOOTBRIDGE
    }

    /// Gives the free columns among `points` to `claim`.
    pub(super) fn take(&mut self, points: impl IntoIterator<Item = Point>, claim: Claim) {
        for point in points {
            if self.claim(point) == Claim::Free {
                self.spots[point].claim = claim;
            }
        }
    }

    /// Gives a column to `claim` at a height, whoever had it.
    pub(super) fn set(&mut self, pos: Pos, claim: Claim) {
        let spot = &mut self.spots[Point::of(pos)];
        spot.claim = claim;
        spot.y = pos.y;
    }

    pub(super) fn set_zone(&mut self, rect: Rect, zone: Zone) {
        for point in rect.clipped(self.area()).points() {
            self.spots[point].zone = zone;
        }
    }
}
