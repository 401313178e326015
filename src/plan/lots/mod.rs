//! Plots for buildings. `fit` says whether the ground takes one, and claims it. `frontage` cuts them along the
//! streets, where the maps ask for houses. `apart` sites those that choose their ground first, and leads a way there.

mod apart;
mod fit;
mod frontage;

use std::sync::Arc;

use rand::Rng;

use super::board::{Claim, MOST_EARTHWORK};
use super::planner::Planner;
use super::{Content, Facing};
use crate::base::seed::Stream;
use crate::catalogue::{Form, Kind, Stands};
use crate::site::Point;
use crate::voxel::Direction;

/// Where the bustle is greater, houses stand wall to wall. A town of 50 houses has that out to 0.7 of its radius.
const TERRACED_FROM: f32 = 0.42;

/// A building in search of a plot.
#[derive(Clone)]
struct Proposal {
    content: Content,
    /// Along the front, and from front to back.
    size: [i32; 2],
    storeys: i32,
    /// It may stand against its neighbours.
    is_in_a_row: bool,
    is_round: bool,
    /// The open columns that it keeps between its eaves and the next building's.
    margin: i32,
    /// How far its floor may be from the ground.
    earthwork: i32,
    /// How far its floor is to be above the ground.
    stilts: i32,
    may_stand_in_water: bool,
}

impl Proposal {
    /// The places along the front where the door may be.
    fn doors(&self) -> Vec<i32> {
        let width = self.size[0];
        match &self.content {
            Content::Custom(custom) => vec![custom.door],
            Content::Kind(kind) if kind.form.has_middle_door() || self.is_round || width <= 5 => vec![width / 2],
            Content::Kind(_) => vec![2, width - 3, width / 2],
        }
    }

    fn height(&self) -> i32 {
        match &self.content {
            Content::Custom(custom) => custom.size.y,
            Content::Kind(kind) => kind.height(self.storeys, self.size),
        }
    }

    /// The same building, nearer to its least size. `None` if it has that already.
    fn smaller(&self) -> Option<Self> {
        let Content::Kind(kind) = &self.content else { return None };
        let least = if self.is_round { [7, 7] } else { [kind.width[0], kind.depth[0]] };
        let size: [i32; 2] =
            std::array::from_fn(|axis| (self.size[axis] - 2 * (1 + self.size[axis] / 16)).max(least[axis]));
        let storeys = if size == self.size { kind.storeys[0].min(self.storeys) } else { self.storeys };
        (size != self.size || storeys != self.storeys).then(|| Self { size, storeys, ..self.clone() })
    }

    fn shrinking(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), Self::smaller)
    }
}

impl Planner<'_> {
    /// A building of this kind for a spot near `point`: taller and tighter the nearer the centre of a larger place.
    fn propose(&self, kind: &Arc<Kind>, point: Point, random: &mut Stream) -> Proposal {
        let reach = self.extent.reach(point).min(1.0);
        let bustle = (1.15 - reach) * (0.6 + self.size() as f32 / 130.0).min(1.5);
        let mut side = |[least, most]: [i32; 2]| least + 2 * random.random_range(0..=(most - least) / 2);
        let mut size = [side(kind.width), side(kind.depth)];
        let shapes = self.brief.shapes_at(point);
        let is_round = kind.form == Form::House && kind.is_dwelling() && random.random_bool(shapes.round.into());
        if is_round {
            size = [size[0].max(size[1]).clamp(7, 11) | 1; 2];
        } else if kind.form.is_square() {
            size = [size[0].min(size[1]); 2];
        }
        let [fewest, most] = kind.storeys;
        let storeys =
            fewest + ((most - fewest + 1) as f32 * (bustle * random.random_range(0.45..1.1)).min(0.99)) as i32;
        let storeys = if is_round { 1 } else { storeys };
        let stilts = if kind.form == Form::House { shapes.stilts.into() } else { 0 };
        Proposal {
            content: Content::Kind(kind.clone()),
            size,
            storeys,
            is_in_a_row: kind.attached && bustle > TERRACED_FROM && shapes.rows && !is_round,
            is_round,
            margin: if bustle > TERRACED_FROM {
                0
            } else if reach < 0.8 {
                1
            } else {
                random.random_range(1..=3)
            },
            earthwork: if kind.is_yard() && kind.stands != Stands::Rock { 2 } else { MOST_EARTHWORK },
            stilts,
            may_stand_in_water: self.board.on_stilts && !kind.is_yard(),
        }
    }

    /// Whether a place of this size has any of a kind, and how many.
    fn due(&self, kind: &Kind) -> usize {
        let size = self.size();
        let is_due = !kind.is_dwelling() && size >= kind.from && kind.until.is_none_or(|until| size < until);
        usize::from(is_due) * (1 + kind.every.map_or(0, |every| size.saturating_sub(kind.from) / every.max(1)))
    }

    pub(super) fn finish_lots(&mut self) {
        for lot in &mut self.lots {
            let rect = lot.footprint;
            let touches = |side: &Direction| {
                rect.edge()
                    .map(|it| it.step(*side, 1))
                    .any(|it| !rect.contains(it) && self.board.claim(it) == Claim::Lot)
            };
            lot.shared = Direction::HORIZONTAL.into_iter().filter(touches).map(Facing::of).collect();
        }
    }
}
