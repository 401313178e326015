//! A board on which a file is being laid, and which knows whose each column is.

use std::fmt::Display;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::base::{Error, Result};
use crate::plan::board::{Board, Claim, Surface};
use crate::plan::brief::Brief;
use crate::plan::features::Features;
use crate::plan::file::{Change, Drawn, PlanFile, ground_print};
use crate::site::{Obstacle, Point};

/// A way that was drawn may stand this far above the ground, since it cannot go round.
const HIGHEST_DRAWN_WAY: i32 = 12;
/// A step, and a walker who jumps from it to the next.
const HEADROOM: i32 = 4;

pub(super) struct Canvas<'a> {
    pub(super) brief: &'a Brief<'a>,
    pub(super) file: &'a PlanFile,
    pub(super) board: Board<'a>,
    pub(super) features: Features,
    /// The heights in the file were worked out for other ground.
    pub(super) is_other_ground: bool,
    /// The feature that each street, square and lot came from, for those that came from one.
    pub(super) sources: Sources<'a>,
    owners: FxHashMap<Point, &'a Drawn>,
}

#[derive(Default)]
pub(super) struct Sources<'a> {
    pub(super) streets: Vec<&'a Drawn>,
    pub(super) squares: Vec<&'a Drawn>,
    pub(super) walls: Vec<&'a Drawn>,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(brief: &'a Brief<'a>, file: &'a PlanFile, board: Board<'a>) -> Self {
        let print = file.header.as_ref().and_then(|header| header.ground.as_ref());
        let is_other_ground = print.is_some_and(|print| *print != ground_print(brief.site));
        let (features, sources, owners) = Default::default();
        Self { brief, file, board, features, is_other_ground, sources, owners }
    }

    /// Whether a feature is as we wrote it, for this ground.
    pub(super) fn is_kept(&self, drawn: &Drawn) -> bool {
        drawn.change == Change::None && !self.is_other_ground
    }

    /// Whether the heights that a feature states are meant for where it is now.
    pub(super) fn heights_hold(&self, drawn: &Drawn) -> bool {
        drawn.change == Change::New || (drawn.change != Change::Shape && !self.is_other_ground)
    }

    pub(super) fn warn(&self, drawn: &Drawn, text: impl Display) {
        self.brief.progress.warn(&format!("{}: {}: {text}", self.file.name, drawn.label()));
    }

    pub(super) fn own(&mut self, drawn: &'a Drawn, columns: impl IntoIterator<Item = Point>) {
        self.owners.extend(columns.into_iter().map(|point| (point, drawn)));
    }

    pub(super) fn owner(&self, point: Point) -> Option<&'a Drawn> {
        self.owners.get(&point).copied()
    }

    pub(super) fn check_inside(
        &self,
        drawn: &Drawn,
        columns: impl IntoIterator<Item = Point>,
        margin: i32,
    ) -> Result<()> {
        let area = self.board.area();
        let Some(point) = columns.into_iter().find(|point| !area.grown(-margin).contains(*point)) else {
            return Ok(());
        };
        let place =
            if area.contains(point) { format!("within {margin} blocks of the edge of") } else { "outside".to_owned() };
        Err(drawn.error(format!(
            "{},{} is {place} the site, which runs from {},{} to {},{}",
            point.x, point.z, area.min.x, area.min.z, area.max.x, area.max.z
        )))
    }

    /// The heights that a way which was drawn could have here.
    pub(super) fn way_heights(&self, point: Point) -> Option<RangeInclusive<i32>> {
        way_heights(&self.board, point)
    }

    /// What has a column, if that keeps a feature off it.
    pub(super) fn obstacle(&self, point: Point) -> Option<String> {
        match self.board.column(point).obstacle {
            Some(Obstacle::KeptOut) => return Some("an area to keep out of".to_owned()),
            Some(Obstacle::Building) => return Some("something that is built there".to_owned()),
            Some(Obstacle::Lava) => return Some("lava".to_owned()),
            Some(Obstacle::Void) => return Some("a column with no ground".to_owned()),
            Some(Obstacle::Hollow) | None => {}
        }
        self.owner(point).map(Drawn::label)
    }

    /// The error for a way that cannot get to a column.
    pub(super) fn impassable(&self, drawn: &Drawn, point: Point) -> Error {
        let at = format!("at {},{}", point.x, point.z);
        drawn.error(match (self.way_heights(point), self.obstacle(point)) {
            (None, Some(obstacle)) => format!("{at} it runs into {obstacle}"),
            (None, None) => format!("{at} it has no headroom, under a tree that must stay or the top of the box"),
            (Some(_), Some(way)) if self.board.spots[point].is_way() => {
                format!("{at} it cannot meet {way}, which is too far above or below")
            }
            (Some(_), _) => format!("{at} the ground is too steep to walk; draw it more across the slope"),
        })
    }
}

/// It may cross a wall, a hollow and an obstacle's margin, and is dug as deep as the ground allows.
pub(super) fn way_heights(board: &Board, point: Point) -> Option<RangeInclusive<i32>> {
    let (spot, column) = (board.spots.get(point)?, board.column(point));
    match spot.claim {
        Claim::Way(Surface::Doorstep) | Claim::Lot => return None,
        Claim::Way(_) => return Some(spot.y..=spot.y),
        _ if column.is_closed() => return None,
        _ => {}
    }

    let low = if column.is_wet() { column.surface + 1 } else { column.ground - i32::from(spot.cut) };
    let high = (column.surface + HIGHEST_DRAWN_WAY).min(column.ceiling - 1 - HEADROOM);
    if low <= high { Some(low..=high) } else { None }
}
