//! Lots along the streets: public buildings first, then dwellings from the centre outwards, each against the last.

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Proposal;
use super::fit::Plot;
use crate::base::{Result, seed};
use crate::catalogue::{Kind, Purpose, Stands};
use crate::plan::Content;
use crate::plan::board::{Board, Claim, Surface, Zone};
use crate::plan::planner::{ENOUGH_BUILDINGS, Planner};
use crate::site::{Point, Rect};
use crate::voxel::Direction;

/// The most columns between a street and a doorstep, beyond what the stilts need.
const LONGEST_PATH: i32 = 4;
/// On steeper ground plots are scarce, so even a hut is welcome.
const HARD_SLOPE: f32 = 0.35;
/// One dwelling in this many is one of the user's schematics.
const CUSTOM_ONE_IN: u32 = 4;

/// A column of a way, and the side on which it has open ground.
#[derive(Clone, Copy)]
struct Frontage {
    way: Point,
    out: Direction,
}

/// Where a lot's middle may be.
type Allowed<'a> = &'a dyn Fn(&Board, Point) -> bool;

/// In the map's house tiles, or on the spare ground of a street tile that has houses behind it.
fn as_mapped(board: &Board, middle: Point, back: Point) -> bool {
    let zone = |point: Point| board.spots.get(point).map_or(Zone::Wild, |spot| spot.zone);
    zone(middle) == Zone::Houses || (zone(middle) == Zone::Street && zone(back) == Zone::Houses)
}

impl Planner<'_> {
    /// With `repairs`, houses are also put where the maps have none, or where no street reaches.
    pub(in crate::plan) fn cut_lots(&mut self, repairs: bool) -> Result<()> {
        if self.districts.len() == self.start.districts {
            self.divide_into_districts();
        }
        let house_grounds = std::mem::take(&mut self.house_grounds);
        if house_grounds.is_empty() && self.brief.root.hierarchy.is_none() && !self.brief.root.has_houses() {
            return Ok(());
        }
        let area = self.extent.bounds(1.1, self.board.site.area());
        let frontages = self.frontages(area);
        self.site_public_buildings(&frontages);
        for ground in house_grounds.iter().filter(|ground| ground.is_element) {
            let is_inside = |_: &Board, middle: Point| ground.rect.grown(1).contains(middle);
            let is_built = self.board.claim(ground.rect.centre()) == Claim::Lot
                || self.frontages(ground.rect.grown(3)).into_iter().any(|it| self.add_dwelling(it, Some(&is_inside)));
            self.repairs.lots_dropped += usize::from(!is_built);
        }
        if house_grounds.iter().any(|ground| !ground.is_element) {
            for frontage in &frontages {
                self.add_dwelling(*frontage, None);
            }
        }
        self.brief.caller.progress.check()?;
        if !repairs {
            return Ok(());
        }
        let before = self.lots.len();
        let is_walled = |board: &Board, middle: Point| {
            board.spots.get(middle).is_some_and(|it| it.ring > 0 && it.zone != Zone::Garden)
        };
        for frontage in frontages.iter().filter(|_| !self.walls.is_empty()).copied().collect::<Vec<_>>() {
            self.add_dwelling(frontage, Some(&is_walled));
        }
        self.repairs.lots_added += self.lots.len() - before;
        for ground in house_grounds
            .iter()
            .filter(|ground| !ground.is_element || self.board.spots[ground.rect.centre()].ring > 0)
            .collect::<Vec<_>>()
        {
            let is_empty = ground.rect.grown(-2).points().all(|point| self.board.claim(point) == Claim::Free);
            if is_empty && self.extent.reach(ground.rect.centre()) < 0.8 {
                self.add_house_apart(ground.rect.centre(), 3.0);
            }
        }
        self.make_up_the_numbers();
        Ok(())
    }

    /// On hard ground the maps give too few houses, so more are sited wherever they fit, nearest first.
    fn make_up_the_numbers(&mut self) {
        let before = self.lots.len();
        let wanted = (ENOUGH_BUILDINGS + 4).min(self.size() * 2 / 3).max(1);
        let mut hearts = vec![self.seat.centre];
        hearts.extend(
            self.walls.iter().filter_map(|wall| Rect::enclosing(wall.course.iter().copied())).map(Rect::centre),
        );
        for heart in hearts {
            let ring = self.board.spots[heart].ring;
            let is_short =
                |planner: &Self| planner.lots.len() - planner.start.lots < wanted || planner.counts.wants_more(ring);
            for radius in [20.0, 32.0, 48.0, 70.0, 100.0] {
                let is_near = |_: &Board, middle: Point| middle.distance(heart) < radius;
                while is_short(self) {
                    let frontages = self.frontages(heart.around(radius as i32).clipped(self.board.site.area()));
                    for frontage in frontages {
                        if is_short(self) {
                            self.add_dwelling(frontage, Some(&is_near));
                        }
                    }
                    if !is_short(self) || !self.add_house_apart(heart, radius) {
                        break;
                    }
                }
            }
        }
        self.repairs.lots_added += self.lots.len() - before;
    }

    fn add_house_apart(&mut self, near: Point, radius: f32) -> bool {
        let Some(proposal) = self.dwelling(near) else { return false };
        let proposal = Proposal { margin: 0, is_in_a_row: false, ..proposal };
        let least = if radius > 10.0 { self.least_dwelling(near) } else { None };
        let nearness = |_: &Board, rect: Rect| Some(-0.3 * rect.centre().distance(near));
        let is_built = proposal
            .shrinking()
            .step_by(2)
            .chain(least)
            .any(|proposal| self.site_apart(&proposal, near, radius, &nearness));
        self.repairs.streets_joined += usize::from(is_built);
        is_built
    }

    /// The frontages in an area, from the centre outwards.
    fn frontages(&self, area: Rect) -> Vec<Frontage> {
        let (board, mut frontages) = (&self.board, Vec::new());
        for way in area.clipped(board.site.area()).points().filter(|point| board.is_thoroughfare(*point)) {
            if board.claim(way) != Claim::Way(Surface::Pier) {
                let sides =
                    Direction::HORIZONTAL.into_iter().filter(|out| board.claim(way.step(*out, 1)) == Claim::Free);
                frontages.extend(sides.map(|out| Frontage { way, out }));
            }
        }
        frontages.sort_by_key(|it| (8.0 * it.way.distance(self.seat.centre)) as i32);
        frontages
    }

    fn purpose_at(&self, point: Point) -> Purpose {
        self.districts[self.district_at(point)].purpose
    }

    /// The first of each kind is as near the centre as its districts allow; the others are scattered over them.
    fn site_public_buildings(&mut self, frontages: &[Frontage]) {
        const MOST_TRIES: usize = 500;
        let catalogue = self.brief.catalogue.clone();
        let in_town = frontages.iter().filter(|it| self.extent.reach(it.way) <= 1.0);
        let in_town: Vec<(Frontage, Purpose)> = in_town.map(|it| (*it, self.purpose_at(it.way))).collect();
        for (index, kind) in catalogue.kinds.iter().enumerate().filter(|(_, kind)| kind.stands == Stands::Street) {
            let mut options: Vec<Frontage> =
                in_town.iter().filter(|(_, it)| kind.districts.contains(it)).map(|it| it.0).collect();
            for number in 0..self.due(kind) {
                let random = &mut seed::stream(self.seed, &[10, index as i64, number as i64]);
                let home = self.districts[self.start.districts..]
                    .iter()
                    .find(|it| kind.districts.first() == Some(&it.purpose));
                let at_home = home.filter(|_| number == 0).map(|district| district.heart);
                let Some(target) = at_home.or_else(|| options.choose(random).map(|it| it.way)) else { break };
                options.sort_by_key(|it| (4.0 * it.way.distance(target)) as i32);
                let is_not_a_garden = |board: &Board, middle: Point| {
                    board.spots.get(middle).is_some_and(|it| !matches!(it.zone, Zone::Garden | Zone::Wild))
                };
                let proposal = self.propose(kind, target, random);
                let mut proposals: Vec<Proposal> = proposal.shrinking().collect();
                proposals.drain(1..proposals.len().max(2) - 1);
                for frontage in options.iter().take(MOST_TRIES) {
                    if proposals.iter().any(|proposal| self.try_front(*frontage, proposal, Some(&is_not_a_garden))) {
                        break;
                    }
                }
            }
        }
    }

    /// The next dwelling for a spot. It stays the same until one is built, so that a row closes up.
    fn dwelling(&self, point: Point) -> Option<Proposal> {
        let random = &mut seed::stream(self.seed, &[11, self.lots.len() as i64]);
        let (purpose, reach) = (self.purpose_at(point), self.extent.reach(point).min(1.0));
        let suits = |kind: &&Arc<Kind>| {
            kind.is_dwelling()
                && kind.districts.contains(&purpose)
                && self.size() >= kind.from
                && (kind.reach[0]..=kind.reach[1]).contains(&reach)
        };
        let kinds: Vec<&Arc<Kind>> = self.brief.catalogue.kinds.iter().filter(suits).collect();
        let Ok(kind) = kinds.choose_weighted(random, |kind| kind.weight) else { return self.least_dwelling(point) };
        let proposal = self.propose(kind, point, random);
        match self.brief.customs.choose(random).filter(|_| random.random_ratio(1, CUSTOM_ONE_IN)) {
            Some(custom) => {
                let (content, size) = (Content::Custom(custom.clone()), [custom.size.x, custom.size.z]);
                Some(Proposal { content, size, is_in_a_row: false, stilts: 0, ..proposal })
            }
            None => Some(proposal),
        }
    }

    /// The smallest dwelling of all.
    fn least_dwelling(&self, point: Point) -> Option<Proposal> {
        let dwellings = self.brief.catalogue.kinds.iter().filter(|kind| kind.is_dwelling());
        let kind = dwellings.min_by_key(|kind| (kind.storeys[0], kind.width[0] * kind.depth[0]))?;
        let least = self.propose(kind, point, &mut seed::stream(self.seed, &point.key())).shrinking().last()?;
        Some(Proposal { margin: least.margin.min(1), ..least })
    }

    fn add_dwelling(&mut self, frontage: Frontage, allowed: Option<Allowed>) -> bool {
        if self.board.claim(frontage.way.step(frontage.out, 1)) != Claim::Free {
            return false;
        }
        let Some(proposal) = self.dwelling(frontage.way) else { return false };
        // Where the ground is kind, a gap that only a hut would fit is better left as a yard.
        let is_hard = self.board.column(frontage.way).slope > HARD_SLOPE || allowed.is_some();
        let least = if is_hard { self.least_dwelling(frontage.way) } else { None };
        proposal.shrinking().chain(least).any(|proposal| self.try_front(frontage, &proposal, allowed))
    }

    /// Puts a building on a frontage, as near the street as it can be, with a path that climbs to its floor.
    fn try_front(&mut self, Frontage { way, out }: Frontage, proposal: &Proposal, allowed: Option<Allowed>) -> bool {
        let (board, road) = (&self.board, self.board.spots[way].y);
        let mut best: Option<(i32, Plot, i32, i32)> = None;
        for setback in 1..=1 + proposal.stilts + LONGEST_PATH {
            let doorstep = way.step(out, setback);
            if board.claim(doorstep) != Claim::Free || best.is_some_and(|(demerit, ..)| demerit <= setback) {
                break;
            }
            for door in proposal.doors() {
                let plot = Plot::behind(doorstep, out.opposite(), proposal.size, door);
                let middle = plot.footprint.centre();
                let is_allowed = match allowed {
                    Some(allowed) => allowed(board, middle),
                    None => as_mapped(board, middle, doorstep.step(out, proposal.size[1] + 1)),
                };
                let Some(floors) =
                    (is_allowed && self.has_room_for(proposal, middle)).then(|| plot.floors(board, proposal)).flatten()
                else {
                    continue;
                };
                // The doorstep is level with the path's end, or one above it.
                let (lowest, highest) = (floors.lowest.max(road - setback + 1), floors.highest.min(road + setback));
                if lowest > highest {
                    continue;
                }
                let floor = floors.best.clamp(lowest, highest);
                let can_climb = (1..setback).all(|at| {
                    board
                        .way_heights(way.step(out, at), false)
                        .is_some_and(|it| it.contains(&path_height(road, floor, at)))
                });
                let demerit = setback + (floor - floors.best).abs() * if proposal.stilts > 0 { 3 } else { 1 };
                if can_climb && best.is_none_or(|(least, ..)| demerit < least) {
                    best = Some((demerit, plot, floor, setback));
                }
            }
        }
        let Some((_, plot, floor, setback)) = best else { return false };
        plot.claim(&mut self.board, proposal, floor);
        for at in 1..setback {
            self.board.pave(way.step(out, at).at(path_height(road, floor, at)), Surface::Path);
        }
        self.add_lot(plot, proposal, floor);
        true
    }
}

fn path_height(road: i32, floor: i32, from_road: i32) -> i32 {
    floor.clamp(road - from_road, road + from_road)
}
