//! What a plan costs, and whose it is.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::board::{Board, Claim};
use super::features::{Features, Origin};
use crate::site::{Field, Point};

/// Every step that changed or added to the generators' maps.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Repairs {
    /// The tiles that the generators made.
    pub tiles: usize,
    /// Tiles that were paved, or returned to the wild, to join every house tile to one network.
    pub tiles_repaired: usize,
    /// Stretches of street in the maps that the ground did not allow.
    pub streets_dropped: usize,
    /// Streets and paths that no map had, laid to reach a street or a house tile that was cut off.
    pub streets_joined: usize,
    /// Elements and pieces in the maps that the ground did not allow.
    pub lots_dropped: usize,
    /// Houses that stand where no map had any, to make up a place on hard ground.
    pub lots_added: usize,
}

impl Repairs {
    pub(super) fn add(&mut self, other: &Self) {
        self.tiles += other.tiles;
        self.tiles_repaired += other.tiles_repaired;
        self.streets_dropped += other.streets_dropped;
        self.streets_joined += other.streets_joined;
        self.lots_dropped += other.lots_dropped;
        self.lots_added += other.lots_added;
    }
}

/// How much of something has each [`Origin`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[allow(missing_docs, reason = "each is the origin of its name")]
#[non_exhaustive]
pub struct Shares {
    pub given: usize,
    pub map: usize,
    pub rule: usize,
    pub repair: usize,
}

impl Shares {
    fn add(&mut self, origin: Origin, amount: usize) {
        match origin {
            Origin::Given => self.given += amount,
            Origin::Map => self.map += amount,
            Origin::Rule => self.rule += amount,
            Origin::Repair => self.repair += amount,
        }
    }

    /// Of all origins.
    pub fn total(&self) -> usize {
        self.given + self.map + self.rule + self.repair
    }
}

/// Whose plan it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Origins {
    /// In buildings. Yards do not count.
    pub buildings: Shares,
    /// In blocks of length.
    pub streets: Shares,
    /// In walls.
    pub walls: Shares,
}

impl Origins {
    fn of(features: &Features) -> Self {
        let mut origins = Self::default();
        for lot in features.lots.iter().filter(|lot| !lot.is_yard()) {
            origins.buildings.add(lot.origin, 1);
        }
        for street in &features.streets {
            origins.streets.add(street.origin, street.course.len());
        }
        for wall in &features.walls {
            origins.walls.add(wall.origin, 1);
        }
        origins
    }
}

/// The measures of a plan.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// The blocks that are dug or filled under ways and lots on dry land.
    pub earthworks: u64,
    /// The mean walk along the ways from a door to the nearest place's centre, in blocks.
    pub walking_distance: f32,
    /// The repairs.
    pub repairs: Repairs,
    /// Who decided how much of it.
    pub origins: Origins,
}

impl Figures {
    pub(super) fn measure(board: &Board, features: &Features, repairs: Repairs) -> Self {
        let mut earthworks = 0;
        for (spot, column) in board.spots.values().iter().zip(board.site.columns.values()) {
            if (spot.is_way() || spot.claim == Claim::Lot) && !column.is_wet() {
                earthworks += u64::from(spot.y.abs_diff(column.ground));
            }
        }

        let steps = steps_from(board, features.places.iter().map(|place| place.centre));
        let walks = features.lots.iter().map(|lot| steps[lot.doorstep]);
        debug_assert!(walks.clone().all(|walk| walk != UNREACHED), "a door is off the network");
        let walking_distance = walks.map(|walk| walk as f32).sum::<f32>() / features.lots.len().max(1) as f32;

        Self { earthworks, walking_distance, repairs, origins: Origins::of(features) }
    }
}

pub(super) const UNREACHED: u32 = u32::MAX;

/// The steps along the ways to each column, from the nearest start.
pub(super) fn steps_from(board: &Board, starts: impl IntoIterator<Item = Point>) -> Field<u32> {
    let spots = &board.spots;
    let mut steps = spots.map(|_| UNREACHED);
    let mut open: VecDeque<Point> = starts.into_iter().collect();
    for start in &open {
        steps[*start] = 0;
    }

    while let Some(point) = open.pop_front() {
        for next in point.neighbours() {
            let is_a_step = spots.get(next).is_some_and(|it| it.is_way() && (it.y - spots[point].y).abs() <= 1);
            if is_a_step && steps[next] == UNREACHED {
                steps[next] = steps[point] + 1;
                open.push_back(next);
            }
        }
    }
    steps
}
