//! What a plan costs, and how much of it the generators did not give.

use std::collections::VecDeque;

use serde::Serialize;

use super::board::{Board, Claim};
use super::{Lot, Place};
use crate::site::Point;

/// Every step that changed or added to the generators' maps.
#[derive(Clone, Debug, Default, Serialize)]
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
    /// Houses that stand where no map had any, to fill a wall or to make up a place on hard ground.
    pub lots_added: usize,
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
    #[serde(skip)]
    pub(super) counts_are_exact: bool,
}

impl Figures {
    pub(super) fn measure(board: &Board, places: &[Place], lots: &[Lot]) -> Self {
        let (spots, site) = (&board.spots, board.site);
        let mut earthworks = 0;
        for (spot, column) in spots.values().iter().zip(site.columns.values()) {
            if (spot.is_way() || spot.claim == Claim::Lot) && !column.is_wet() {
                earthworks += u64::from(spot.y.abs_diff(column.ground));
            }
        }
        let mut steps = spots.map(|_| u32::MAX);
        let mut open: VecDeque<Point> = places.iter().map(|place| place.centre).collect();
        for centre in &open {
            steps[*centre] = 0;
        }
        while let Some(point) = open.pop_front() {
            for next in point.neighbours() {
                if spots.get(next).is_some_and(|it| it.is_way() && (it.y - spots[point].y).abs() <= 1)
                    && steps[next] == u32::MAX
                {
                    steps[next] = steps[point] + 1;
                    open.push_back(next);
                }
            }
        }
        let walks = lots.iter().map(|lot| steps[lot.doorstep]);
        debug_assert!(walks.clone().all(|walk| walk != u32::MAX), "a door is off the network");
        let walking_distance = walks.map(|walk| walk as f32).sum::<f32>() / lots.len().max(1) as f32;
        Self { earthworks, walking_distance, ..Self::default() }
    }
}
