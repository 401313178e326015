//! Levels in the world: on open ground, in a tower, and under a church.

use serde::Serialize;

use super::opening::{Opened, ladder};
use super::stairwell::masonry;
use crate::base::Result;
use crate::construct::building::{BuildingBrief, MazeTower};
use crate::construct::finish::finished;
use crate::construct::land::Land;
use crate::construct::lights;
use crate::game::{Turn, holds};
use crate::plan::level::{Crypt, DrawnLevel, LevelSeat, Shape, flight};
use crate::site::{Cover, Point, Rect, Site};
use crate::voxel::{BlockState, Bounds, Pos, Volume};

/// A tower's maze begins at least this far above the ground.
const TOWER_BASE: i32 = 8;
/// One torch serves this far in a straight line.
const TORCH_SPACING: i32 = 6;

/// A maze or crypt that stands in the world.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PlacedLevel {
    /// The recipe that made it.
    pub recipe: String,
    /// Where a player's feet are, before the door of its stairs.
    pub door: Pos,
    /// Its box, without the stairs.
    pub bounds: Bounds,
    /// Where a player's feet pass, from its entrance to its exit.
    pub path: Vec<Pos>,
}

impl PlacedLevel {
    /// With each of its positions put through `moved`, which may turn, mirror and shift.
    pub(crate) fn moved(self, moved: impl Fn(Pos) -> Pos) -> Self {
        Self {
            recipe: self.recipe,
            door: moved(self.door),
            bounds: Bounds::new(moved(self.bounds.min), moved(self.bounds.max)),
            path: self.path.into_iter().map(moved).collect(),
        }
    }
}

fn opened(level: &DrawnLevel) -> Result<Opened> {
    let built = super::build(&level.builder, &level.layout, &level.recipe, None, level.seed)?;
    Ok(Opened::new(built, &level.way_in))
}

/// What to change on a site to set a level on it, or in it.
pub(crate) fn on_site(
    opened: &Opened,
    shape: &Shape,
    seat: LevelSeat,
    site: &Site,
    recipe: String,
) -> (Volume, PlacedLevel) {
    let bounds = seat.level(shape);
    let (mut blocks, path) = opened.seated(seat);

    // What stands above the ground, with the y of its underside.
    let mut standing = vec![(seat.stairwell(), seat.doorstep.y - 1)];
    if !shape.is_buried {
        standing.push((Rect::of(bounds), bounds.min.y));
    }

    let mut changes = Volume::default();
    let is_near = |pos: &Pos| standing.iter().any(|(rect, _)| rect.grown(2).contains(Point::of(*pos)));
    for tree in site.trees.iter().filter(|tree| !tree.protected && tree.blocks.iter().any(is_near)) {
        for pos in &tree.blocks {
            changes.set(*pos, &BlockState::air());
        }
    }

    // Plants are cleared from around it, and masonry fills the gap beneath.
    let ground = |point: Point| site.columns[point].ground;
    for (rect, underside) in standing {
        for point in rect.grown(1).points() {
            let column = (ground(point) + 1..=site.bounds.max.y).map(|y| point.at(y));
            for pos in column.clone().take_while(|pos| site.cover(*pos) == Cover::Plant) {
                changes.set(pos, &BlockState::air());
            }
            for pos in column.take_while(|pos| pos.y < underside && rect.contains(point)) {
                blocks.set(pos, &masonry());
            }
        }
    }

    if !shape.is_buried
        && let Some(exit) = path.last()
    {
        ladder(&mut blocks, Rect::of(bounds), *exit, ground);
    }
    light_caves_above(&mut blocks, bounds, site);
    changes.paste(&blocks, Pos::default());
    (finished(changes), PlacedLevel { recipe, door: seat.doorstep, bounds, path })
}

/// Where a buried level cuts through a cave, its roof becomes the cave's floor, and gets torches.
fn light_caves_above(blocks: &mut Volume, level: Bounds, site: &Site) {
    let torch = BlockState::named("torch");
    for pos in Rect::of(level).points().map(|point| point.at(level.max.y + 1)) {
        let is_cave = |pos: &Pos| {
            site.blocks().get(*pos).is_some_and(BlockState::is_air) && pos.y < site.columns[Point::of(*pos)].ground
        };
        if !is_cave(&pos) || blocks.get(pos).is_some() || !blocks.get(pos.up(-1)).is_some_and(|it| holds(it, &torch)) {
            continue;
        }
        if !lights::is_one_in_sight(pos, TORCH_SPACING, |it| is_cave(&it), |it| blocks.get(it) == Some(&torch)) {
            blocks.set(pos, &torch);
        }
    }
}

/// A tower with a maze at its top, and that maze, both in the building's own coordinates.
pub(in crate::construct) fn tower(brief: &BuildingBrief, drawn: &DrawnLevel) -> Result<(Volume, PlacedLevel)> {
    let shape = &drawn.way_in.shape;
    let rise = -flight(TOWER_BASE - shape.level.min.y);
    let seat = LevelSeat { doorstep: Pos::new(brief.door, 1, -1), turn: Turn::default(), rise };
    let (level, path) = opened(drawn)?.seated(seat);
    let maze = seat.level(shape);

    let tower = MazeTower { level: &level, maze, turret: seat.stairwell(), is_snowy: brief.ground.is_snowy };
    let volume = tower.draw(brief.style, brief.seed, brief.headroom);
    Ok((volume, PlacedLevel { recipe: drawn.recipe.name(), door: seat.doorstep, bounds: maze, path }))
}

/// Digs a crypt under a finished building. `None` if its stairs would take the place of something that people need.
pub(in crate::construct) fn catacombs(land: &mut Land, crypt: &Crypt) -> Result<Option<PlacedLevel>> {
    let Crypt { level, seat, .. } = crypt;
    let (stairwell, feet) = (seat.stairwell(), seat.doorstep.y);
    let is_needed = |point: Point| {
        ["door", "ladder", "bed", "lectern"].iter().any(|end| land.get(point.at(feet)).name().ends_with(end))
    };
    if stairwell.points().chain([Point::of(seat.doorstep)]).any(is_needed) {
        return Ok(None);
    }

    // Pews make way; pillars and walls do not.
    let is_furniture = |point: &Point| !is_needed(*point) && land.get(point.at(feet + 2)).is_air();
    let mut cleared: Vec<Point> = stairwell.grown(1).points().filter(is_furniture).collect();
    cleared.push(Point::of(seat.doorstep));
    for point in cleared {
        land.clear(point.at(feet));
        land.clear(point.at(feet + 1));
    }

    let (mut blocks, path) = opened(level)?.seated(*seat);
    let bounds = seat.level(&level.way_in.shape);
    light_caves_above(&mut blocks, bounds, land.site);
    land.built.paste(&blocks, Pos::default());
    Ok(Some(PlacedLevel { recipe: level.recipe.name(), door: seat.doorstep, bounds, path }))
}
