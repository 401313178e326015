//! The levels that belong to buildings. Each follows from its lot: the lot's seed draws it, and its walls seat it.

use std::collections::BTreeMap;

use super::seat::{LevelSeat, seats_at};
use super::way_in::{Shape, WayIn, with_a_way_in};
use crate::base::Result;
use crate::base::source::Source;
use crate::catalogue::{CATHEDRAL_DEPTH, CATHEDRAL_WIDTH, Feature, Form};
use crate::generate::{Layout, Recipe, Request, Size, learned};
use crate::plan::board::{Board, Claim};
use crate::plan::features::Lot;
use crate::site::{Point, Rect};

/// The ground that is left over a crypt, for the town's cellars and wells.
const COVER: i32 = 6;
/// A moat's bed is no further below the ground.
const MOAT_DEPTH: i32 = 4;
/// The floor of a cathedral's transept begins at least this far from its back.
const TRANSEPT_FROM_BACK: i32 = 17;

/// A map from a shipped recipe, with its way in.
#[derive(Clone, Debug)]
pub(crate) struct DrawnLevel {
    pub(crate) recipe: Recipe,
    pub(crate) builder: String,
    pub(crate) layout: Layout,
    pub(crate) seed: u64,
    pub(crate) way_in: WayIn,
}

#[derive(Clone, Debug)]
pub(crate) struct Crypt {
    pub(crate) level: DrawnLevel,
    pub(crate) seat: LevelSeat,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct InnerLevels {
    /// By the index of their tower's lot.
    pub(crate) mazes: BTreeMap<usize, DrawnLevel>,
    /// Under the largest building that may have one, if the ground has room.
    pub(crate) crypt: Option<Crypt>,
}

impl InnerLevels {
    pub(in crate::plan) fn of(board: &Board, lots: &[Lot]) -> Result<Self> {
        let mut levels = Self::default();
        for (index, lot) in lots.iter().enumerate().filter(|(_, lot)| lot.has(Feature::Maze)) {
            levels.mazes.insert(index, tower_maze(lot.seed)?);
        }

        let churches = lots.iter().filter(|lot| lot.has(Feature::Catacombs));
        if let Some(church) = churches.max_by_key(|lot| lot.footprint.area()) {
            let level = draw("crypt", church.seed)?;
            levels.crypt = seat_under(board, church, &level.way_in.shape).map(|seat| Crypt { level, seat });
        }
        Ok(levels)
    }
}

pub(crate) fn tower_maze(seed: u64) -> Result<DrawnLevel> {
    draw("maze", seed)
}

fn draw(name: &str, seed: u64) -> Result<DrawnLevel> {
    let mut recipe = Recipe::read(Source::built_in("recipe", name)?)?;
    let (Some(builder), Some(size)) = (recipe.get::<String>("builder")?, recipe.get::<Size>("size")?) else {
        return Err(recipe.error("it is no level"));
    };
    let generator = learned::load(&recipe)?;
    let drawn =
        with_a_way_in(&builder, seed, |seed| Ok((seed, generator.generate(&Request::new(size.or_height(1), seed))?)))?;

    recipe.set("style", "stone")?;
    Ok(DrawnLevel { recipe, builder, layout: drawn.layout, seed: drawn.level, way_in: drawn.way_in })
}

/// With its stairs out of the way in the building, and as much of it beneath that building as can be.
fn seat_under(board: &Board, lot: &Lot, shape: &Shape) -> Option<LevelSeat> {
    let corners = corners_for_stairs(lot);
    let mut seats: Vec<LevelSeat> =
        lot.footprint.points().flat_map(|point| seats_at(point.at(lot.floor + 1))).collect();
    let entrance = lot.footprint.side(lot.front.direction());
    seats.retain(|seat| {
        let (doorstep, stairwell) = (Point::of(seat.doorstep), seat.stairwell());
        let faces_the_room = doorstep.distance(entrance) < stairwell.centre().distance(entrance) + 1.0;
        corners.contains(&stairwell) && faces_the_room && lot.footprint.grown(-2).contains(doorstep)
    });
    seats.sort_by_key(|seat| std::cmp::Reverse(Rect::of(seat.level(shape)).clipped(lot.footprint).area()));

    let ground = |point: Point| {
        let (spot, ground) = (board.spots[point], board.column(point).ground);
        match spot.claim {
            Claim::Way(_) | Claim::Lot => spot.y.min(ground),
            Claim::Moat => ground - MOAT_DEPTH,
            _ => ground,
        }
    };
    let mut fitted = seats.into_iter().filter_map(|seat| seat.fitted(board.site, shape, &ground, COVER));
    fitted.find(|seat| seat.is_unbuilt(board.site, shape))
}

/// In each arm of a cathedral's transept, or else in each back corner.
fn corners_for_stairs(lot: &Lot) -> [Rect; 2] {
    let [width, depth] = lot.size();
    let is_a_church = lot.content.kind.form == Form::Church;
    let has_a_transept = is_a_church && width >= CATHEDRAL_WIDTH && depth >= CATHEDRAL_DEPTH;
    let z = if has_a_transept { depth - TRANSEPT_FROM_BACK } else { depth - 6 };
    [1, width - 6].map(|x| Rect::spanning(lot.place(Point::new(x, z)), lot.place(Point::new(x + 4, z + 4))))
}
