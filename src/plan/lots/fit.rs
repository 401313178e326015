//! Whether the ground takes a building, at what height, and the claim that it then makes.

use super::Proposal;
use crate::base::seed;
use crate::catalogue::Stands;
use crate::plan::board::{Board, Claim, Spot, Surface};
use crate::plan::planner::Planner;
use crate::plan::{Content, Facing, Footing, Lot};
use crate::site::{Point, Rect};
use crate::voxel::Direction;

const LONGEST_STILT: i32 = 32;

/// A footprint with its door.
#[derive(Clone, Copy)]
pub(super) struct Plot {
    pub(super) footprint: Rect,
    pub(super) front: Direction,
    pub(super) doorstep: Point,
}

/// The heights that a floor could have.
#[derive(Clone, Copy)]
pub(super) struct Floors {
    pub(super) lowest: i32,
    pub(super) highest: i32,
    /// The one that moves the least earth.
    pub(super) best: i32,
    /// From the lowest ground to the highest.
    pub(super) relief: i32,
}

impl Plot {
    /// With the door `door` blocks along the front.
    pub(super) fn behind(doorstep: Point, front: Direction, [width, depth]: [i32; 2], door: i32) -> Self {
        let origin = doorstep.step(front, -1).step(front.turned(1), -door);
        let far = origin.step(front.turned(1), width - 1).step(front, 1 - depth);
        Self { footprint: Rect::spanning(origin, far), front, doorstep }
    }

    /// The columns `out` from the walls, all round.
    fn ring(self, out: i32) -> impl Iterator<Item = Point> {
        let corners = self.footprint.grown(out).corners();
        (0..4).flat_map(move |side| corners[side].line_to(corners[(side + 1) % 4]))
    }

    fn is_before_front(self, point: Point) -> bool {
        self.footprint.contains(point.step(self.front, -1))
    }

    /// A quick test that most plots fail.
    pub(super) fn has_free_corners(self, board: &Board, proposal: &Proposal) -> bool {
        let area = board.site.area().grown(-2);
        self.footprint.corners().into_iter().all(|corner| area.contains(corner) && is_open(board, proposal, corner))
    }

    /// `None` if something is in the way, or the ground is too rough.
    pub(super) fn floors(self, board: &Board, proposal: &Proposal) -> Option<Floors> {
        if !self.has_free_corners(board, proposal) {
            return None;
        }
        let (rect, height) = (self.footprint, proposal.height());
        let (mut lowest, mut highest, mut low, mut high, mut sum) = (i32::MIN, i32::MAX, i32::MAX, i32::MIN, 0);
        for point in rect.points().chain([self.doorstep]) {
            let column = board.column(point);
            let is_too_wet =
                column.is_wet() && (!proposal.may_stand_in_water || column.surface - column.ground > LONGEST_STILT);
            if !is_open(board, proposal, point) || is_too_wet {
                return None;
            }
            let least = if column.is_wet() {
                column.surface + 1
            } else {
                column.ground - i32::from(board.spots[point].cut).min(proposal.earthwork)
            };
            lowest = lowest.max(least);
            highest = highest.min(column.surface + proposal.earthwork).min(column.ceiling - 1 - height);
            (low, high) = (low.min(column.surface), high.max(column.surface));
            sum += i64::from(column.surface + i32::from(column.is_wet()));
            if lowest > highest {
                return None;
            }
        }
        for point in self.ring(1) {
            highest = highest.min(board.column(point).ceiling - 1 - height);
            match board.claim(point) {
                Claim::Free => {}
                Claim::Kept if !board.column(point).is_closed() => {}
                Claim::Apron | Claim::Party | Claim::Wall if proposal.margin == 0 => {}
                Claim::Lot if proposal.is_in_a_row && !self.is_before_front(point) => {}
                // A way under the eaves keeps its headroom if it is no higher than the floor.
                Claim::Way(surface) if surface != Surface::Doorstep => lowest = lowest.max(board.spots[point].y),
                _ => return None,
            }
        }
        let is_crowded = (2..=proposal.margin).flat_map(|out| self.ring(out)).any(|it| board.claim(it) == Claim::Apron);
        if lowest > highest || is_crowded || board.claim(self.doorstep) != Claim::Free {
            return None;
        }
        let mean = sum as f32 / (rect.area() + 1) as f32;
        Some(Floors {
            lowest,
            highest,
            best: (mean.round() as i32 + proposal.stilts).clamp(lowest, highest),
            relief: high - low,
        })
    }

    /// Takes the columns. Returns them as they were.
    pub(super) fn claim(self, board: &mut Board, proposal: &Proposal, floor: i32) -> Vec<(Point, Spot)> {
        let before = self.footprint.grown(1).points().map(|point| (point, board.spots[point])).collect();
        for point in self.footprint.points() {
            (board.spots[point].claim, board.spots[point].y) = (Claim::Lot, floor);
        }
        for point in self.ring(1) {
            let is_behind = self.footprint.contains(point.step(self.front, 1));
            let may_be_shared = proposal.is_in_a_row && !self.is_before_front(point) && !is_behind;
            match board.claim(point) {
                Claim::Free if may_be_shared => board.spots[point].claim = Claim::Party,
                Claim::Party if may_be_shared => {}
                Claim::Free | Claim::Party => board.spots[point].claim = Claim::Apron,
                _ => {}
            }
        }
        (board.spots[self.doorstep].claim, board.spots[self.doorstep].y) = (Claim::Way(Surface::Doorstep), floor);
        before
    }
}

fn is_open(board: &Board, proposal: &Proposal, point: Point) -> bool {
    match board.claim(point) {
        Claim::Party => proposal.is_in_a_row,
        claim => claim == Claim::Free,
    }
}

impl Planner<'_> {
    /// Whether a recipe's count allows one more building here.
    pub(super) fn has_room_for(&self, proposal: &Proposal, point: Point) -> bool {
        !is_counted(&proposal.content)
            || self.board.spots.get(point).is_some_and(|spot| self.counts.has_room(spot.ring))
    }

    /// Adds the lot of a plot that has been claimed.
    pub(super) fn add_lot(&mut self, plot: Plot, proposal: &Proposal, floor: i32) {
        let columns = || plot.footprint.points().map(|point| self.board.column(point));
        let footing = match () {
            () if proposal.stilts > 0 || columns().any(|it| it.is_wet()) => Footing::Stilts,
            () if columns().any(|it| (it.ground - floor).abs() > 1) => Footing::Terrace,
            () => Footing::Ground,
        };
        let ceiling =
            plot.footprint.grown(1).points().map(|point| self.board.column(point).ceiling).min().unwrap_or(floor);
        if is_counted(&proposal.content) {
            self.counts.add_house(self.board.spots[plot.footprint.centre()].ring);
        }
        self.lots.push(Lot {
            footprint: plot.footprint,
            front: Facing::of(plot.front),
            doorstep: plot.doorstep,
            floor,
            footing,
            storeys: proposal.storeys,
            shared: Vec::new(),
            district: 0,
            street: None,
            content: proposal.content.clone(),
            seed: seed::derive(self.seed, &plot.doorstep.key()),
            is_round: proposal.is_round,
            headroom: ceiling - 1 - floor,
        });
    }
}

/// Keeps have a count of their own, and yards none.
fn is_counted(content: &Content) -> bool {
    !matches!(content, Content::Kind(kind) if kind.is_yard() || kind.stands == Stands::Keep)
}
