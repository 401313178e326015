//! Whether the ground takes a building, at what height, and the claim that it then makes.

use super::proposal::Proposal;
use crate::base::seed;
use crate::plan::board::{Board, Claim, Spot, Surface};
use crate::plan::draft::Draft;
use crate::plan::features::{Facing, Footing, Lot, Origin};
use crate::site::{Point, Rect};
use crate::voxel::{Direction, Pos};

const LONGEST_STILT: i32 = 32;

/// A footprint with its door.
#[derive(Clone, Copy)]
pub(in crate::plan) struct Plot {
    pub(in crate::plan) footprint: Rect,
    pub(in crate::plan) front: Direction,
    pub(in crate::plan) doorstep: Point,
}

/// The heights that a floor could have.
#[derive(Clone, Copy)]
pub(in crate::plan) struct Floors {
    pub(in crate::plan) lowest: i32,
    pub(in crate::plan) highest: i32,
    /// The one that moves the least earth.
    pub(in crate::plan) best: i32,
    /// From the lowest ground to the highest.
    pub(in crate::plan) relief: i32,
}

impl Plot {
    /// With the door `door` blocks along the front.
    pub(in crate::plan) fn behind(doorstep: Point, front: Direction, [width, depth]: [i32; 2], door: i32) -> Self {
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
    pub(in crate::plan) fn has_free_corners(self, board: &Board, proposal: &Proposal) -> bool {
        let area = board.area().grown(-2);
        self.footprint.corners().into_iter().all(|corner| area.contains(corner) && is_open(board, proposal, corner))
    }

    /// `None` if something is in the way, or the ground is too rough.
    pub(in crate::plan) fn floors(self, board: &Board, proposal: &Proposal) -> Option<Floors> {
        if !self.has_free_corners(board, proposal) {
            return None;
        }
        let mut floors = self.floors_on_the_ground(board, proposal)?;

        let height = proposal.height();
        for point in self.ring(1) {
            floors.highest = floors.highest.min(board.column(point).ceiling - 1 - height);
            match board.claim(point) {
                Claim::Free => {}
                Claim::Kept if !board.column(point).is_closed() => {}
                Claim::Apron | Claim::Party | Claim::Wall if proposal.margin == 0 => {}
                Claim::Lot if proposal.is_in_a_row && !self.is_before_front(point) => {}
                // A way under the eaves keeps its headroom if it is no higher than the floor.
                Claim::Way(surface) if surface != Surface::Doorstep => {
                    floors.lowest = floors.lowest.max(board.spots[point].y);
                }
                _ => return None,
            }
        }

        let is_crowded = (2..=proposal.margin).flat_map(|out| self.ring(out)).any(|it| board.claim(it) == Claim::Apron);
        if floors.lowest > floors.highest || is_crowded || board.claim(self.doorstep) != Claim::Free {
            return None;
        }
        floors.best = floors.best.clamp(floors.lowest, floors.highest);
        Some(floors)
    }

    /// What its own columns allow, whatever is around them.
    fn floors_on_the_ground(self, board: &Board, proposal: &Proposal) -> Option<Floors> {
        let height = proposal.height();
        let (mut lowest, mut highest) = (i32::MIN, i32::MAX);
        let (mut low, mut high, mut sum) = (i32::MAX, i32::MIN, 0);
        for point in self.footprint.points().chain([self.doorstep]) {
            let column = board.column(point);
            let is_too_wet =
                column.is_wet() && (!proposal.may_stand_in_water || column.surface - column.ground > LONGEST_STILT);
            if !is_open(board, proposal, point) || is_too_wet {
                return None;
            }

            let dry = if column.is_wet() { column.surface + 1 } else { column.ground };
            let cut = if column.is_wet() { 0 } else { i32::from(board.spots[point].cut).min(proposal.earthwork) };
            lowest = lowest.max(dry - cut);
            highest = highest.min(column.surface + proposal.earthwork).min(column.ceiling - 1 - height);
            if lowest > highest {
                return None;
            }
            (low, high) = (low.min(column.surface), high.max(column.surface));
            sum += i64::from(dry);
        }

        let mean = sum as f32 / (self.footprint.area() + 1) as f32;
        Some(Floors { lowest, highest, best: mean.round() as i32 + proposal.stilts, relief: high - low })
    }

    /// Takes the columns. Returns them as they were.
    pub(in crate::plan) fn claim(self, board: &mut Board, proposal: &Proposal, floor: i32) -> Vec<(Point, Spot)> {
        let before = self.footprint.grown(1).points().map(|point| (point, board.spots[point])).collect();
        for point in self.footprint.points() {
            board.set(point.at(floor), Claim::Lot);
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
        board.set(self.doorstep.at(floor), Claim::Way(Surface::Doorstep));
        before
    }

    /// Its lot, with no path, and nothing yet of what follows from its neighbours.
    pub(in crate::plan) fn lot(self, board: &Board, proposal: &Proposal, floor: i32, seed: u64, origin: Origin) -> Lot {
        let columns = || self.footprint.points().map(|point| board.column(point));
        let footing = if proposal.stilts > 0 || columns().any(|it| it.is_wet()) {
            Footing::Stilts
        } else if columns().any(|it| (it.ground - floor).abs() > 1) {
            Footing::Terrace
        } else {
            Footing::Ground
        };
        Lot {
            footprint: self.footprint,
            front: Facing::of(self.front),
            doorstep: self.doorstep,
            floor,
            footing,
            storeys: proposal.storeys,
            shared: Vec::new(),
            district: 0,
            street: None,
            origin,
            name: None,
            path: Vec::new(),
            content: proposal.content.clone(),
            seed: seed::derive(seed, &self.doorstep.key()),
            is_round: proposal.is_round,
            headroom: 0,
            span: None,
        }
    }
}

fn is_open(board: &Board, proposal: &Proposal, point: Point) -> bool {
    match board.claim(point) {
        Claim::Party => proposal.is_in_a_row,
        claim => claim == Claim::Free,
    }
}

/// Whether a recipe's count allows one more building here.
pub(in crate::plan) fn has_room_for(board: &Board, draft: &Draft, proposal: &Proposal, point: Point) -> bool {
    !proposal.is_counted() || draft.counts.has_room(board.ring(point))
}

/// A plot that has been claimed, with its height and the way to it.
pub(in crate::plan) struct Sited {
    pub(in crate::plan) plot: Plot,
    pub(in crate::plan) floor: i32,
    pub(in crate::plan) path: Vec<Pos>,
}

pub(in crate::plan) fn add_lot(board: &Board, draft: &mut Draft, proposal: &Proposal, sited: Sited, origin: Origin) {
    let Sited { plot, floor, path } = sited;
    if proposal.is_counted() {
        draft.counts.add_house(board.ring(plot.footprint.centre()));
    }
    draft.features.lots.push(Lot { path, ..plot.lot(board, proposal, floor, draft.charter.seed, origin) });
}
