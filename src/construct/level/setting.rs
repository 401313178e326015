//! Levels in the world: on open ground, in a tower, and under a church.

use serde::Serialize;

use super::opening::{Opened, ladder};
use super::stairwell::masonry;
use super::{Level, build};
use crate::base::source::Source;
use crate::base::{Error, Result, seed};
use crate::construct::building::{BuildingBrief, MazeTower};
use crate::construct::finish::finished;
use crate::construct::land::Land;
use crate::construct::torches;
use crate::game::{Body, Turn, holds};
use crate::generate::{Recipe, Request, Size, learned};
use crate::plan::Lot;
use crate::plan::level::{Seat, flight, on_open_ground, under_a_building};
use crate::site::{Cover, Point, Rect, Site};
use crate::voxel::{BlockState, Bounds, Pos, Volume};

/// A level that has no way in is drawn again, up to this often.
const DRAWS: i64 = 16;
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

/// Opens the first level that `draw` gives and that has a way in. The first draw has the seed itself.
pub(crate) fn open(builder: &str, seed: u64, mut draw: impl FnMut(u64) -> Result<Level>) -> Result<(Opened, i64)> {
    for number in 0..DRAWS {
        let level = draw(if number == 0 { seed } else { seed::derive(seed, &[number]) })?;
        let opened = if builder == "crypt" { Opened::crypt(level) } else { Opened::maze(level) };
        if let Some(opened) = opened {
            return Ok((opened, number));
        }
    }
    Err(Error::impossible("no level had a way in from its side"))
}

fn built_in(name: &str, seed: u64) -> Result<Opened> {
    let recipe = Recipe::read(Source::built_in("recipe", name)?)?;
    let (Some(builder), Some(size)) = (recipe.get::<String>("builder")?, recipe.get::<Size>("size")?) else {
        return Err(recipe.error("it is no level"));
    };
    let generator = learned::load(&recipe)?;

    let mut stone = recipe.clone();
    stone.set("style", "stone")?;
    let draw = |seed| build(&builder, &generator.generate(&Request::new(size.or_height(1), seed))?, &stone, None, seed);
    Ok(open(&builder, seed, draw)?.0)
}

/// What to change on a site to set a level on it, or in it.
pub(crate) fn on_site(opened: &Opened, site: &Site, recipe: String) -> Result<(Volume, PlacedLevel)> {
    let shape = &opened.shape;
    let seat = on_open_ground(site, shape)?;
    let bounds = seat.level(shape);
    let (mut blocks, path) = opened.seated(seat);

    // What stands above the ground, with the y of its underside.
    let mut standing = vec![(seat.stairwell(shape), seat.doorstep.y - 1)];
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
    Ok((finished(changes), PlacedLevel { recipe, door: seat.doorstep, bounds, path }))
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
        if !torches::is_one_in_sight(pos, TORCH_SPACING, |it| is_cave(&it), |it| blocks.get(it) == Some(&torch)) {
            blocks.set(pos, &torch);
        }
    }
}

/// A tower with a maze at its top, and that maze, both in the building's own coordinates.
pub(in crate::construct) fn tower(brief: &BuildingBrief) -> Result<(Volume, PlacedLevel)> {
    const RECIPE: &str = "maze";
    let opened = built_in(RECIPE, brief.seed)?;
    let rise = -flight(TOWER_BASE - opened.shape.level.min.y);
    let seat = Seat { doorstep: Pos::new(brief.door, 1, -1), turn: Turn::default(), rise };
    let (level, path) = opened.seated(seat);
    let maze = seat.level(&opened.shape);

    let tower = MazeTower { level: &level, maze, turret: seat.stairwell(&opened.shape), is_snowy: brief.is_snowy };
    let volume = tower.draw(brief.style, brief.seed, brief.headroom);
    Ok((volume, PlacedLevel { recipe: RECIPE.to_owned(), door: seat.doorstep, bounds: maze, path }))
}

/// Digs a crypt under a finished building, with stairs from its floor. `None` if the ground has no room for one.
pub(in crate::construct) fn catacombs(land: &mut Land, lot: &Lot) -> Result<Option<PlacedLevel>> {
    const RECIPE: &str = "crypt";
    let opened = built_in(RECIPE, lot.seed)?;
    let shape = &opened.shape;
    let feet = lot.floor + 1;

    let is_fixture = |pos: Pos| {
        let is_needed =
            ["door", "ladder", "bed", "lectern", "chest"].iter().any(|end| land.get(pos).name().ends_with(end));
        is_needed || !land.get(Pos { y: feet + 2, ..pos }).is_air()
    };
    // Pews make way; pillars, walls and what people use do not.
    let clutter = |seat: Seat| {
        let stairwell = seat.stairwell(shape);
        let is_free =
            |point: Point| !is_fixture(point.at(feet)) && Body::of(land.get(point.at(lot.floor))).is_full_cube();
        if !stairwell.points().chain(Point::of(seat.doorstep).around(1).points()).all(is_free) {
            return None;
        }
        Some(stairwell.grown(1).between(feet, feet + 1).positions().filter(|pos| !land.get(*pos).is_air()).count())
    };
    let ground = |point: Point| land.ground[point].min(land.column(point).ground);
    let Some(seat) = under_a_building(land.site, shape, (lot.footprint, lot.floor), &ground, &clutter) else {
        return Ok(None);
    };

    let around = seat.stairwell(shape).grown(1).points().filter(|point| !is_fixture(point.at(feet)));
    for point in around.collect::<Vec<_>>() {
        land.clear(point.at(feet));
        land.clear(point.at(feet + 1));
    }

    let (mut blocks, path) = opened.seated(seat);
    light_caves_above(&mut blocks, seat.level(shape), land.site);
    land.built.paste(&blocks, Pos::default());
    Ok(Some(PlacedLevel { recipe: RECIPE.to_owned(), door: seat.doorstep, bounds: seat.level(shape), path }))
}
