//! Levels in the world: on open ground, in a tower, and under a church.

use serde::Serialize;

use super::opening::{Opened, ladder};
use super::stairwell::masonry;
use super::{Level, build};
use crate::base::source::Source;
use crate::base::{Error, Result, seed};
use crate::catalogue::Style;
use crate::construct::building::MazeTower;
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
pub struct Placed {
    /// The recipe that made it.
    pub recipe: String,
    /// Where a player's feet are, before the door of its stairs.
    pub door: Pos,
    /// Its box, without the stairs.
    pub bounds: Bounds,
    /// Where a player's feet pass, from its entrance to its exit.
    pub path: Vec<Pos>,
}

/// Opens the first level that `draw` gives and that has a way in. The first draw has the seed itself.
pub(crate) fn open(builder: &str, seed: u64, mut draw: impl FnMut(u64) -> Result<Level>) -> Result<(Opened, i64)> {
    for number in 0..DRAWS {
        let level = draw(if number == 0 { seed } else { seed::derive(seed, &[number]) })?;
        if let Some(opened) = if builder == "crypt" { Opened::crypt(level) } else { Opened::maze(level) } {
            return Ok((opened, number));
        }
    }
    Err(Error::impossible("no level had a way in from its side"))
}

fn built_in(name: &str, seed: u64) -> Result<Opened> {
    let recipe = Recipe::read(Source::built_in("recipe", name)?)?;
    let (builder, size): (Option<String>, Option<Size>) = (recipe.get("builder")?, recipe.get("size")?);
    let (builder, size) = builder.zip(size).ok_or_else(|| recipe.error("it is no level"))?;
    let generator = learned::load(&recipe)?;
    let mut stone = recipe.clone();
    stone.set("style", "stone")?;
    let draw = |seed| build(&builder, &generator.generate(&Request::new(size.or_height(1), seed))?, &stone, None, seed);
    Ok(open(&builder, seed, draw)?.0)
}

/// What to change on a site to set a level on it, or in it.
pub(crate) fn on_site(opened: &Opened, site: &Site, recipe: String) -> Result<(Volume, Placed)> {
    let (shape, ground) = (&opened.shape, |point: Point| site.columns[point].ground);
    let seat = on_open_ground(site, shape)?;
    let ((mut blocks, path), bounds) = (opened.seated(seat), seat.level(shape));
    let built_on = [Some(seat.stairwell(shape)), (!shape.is_buried).then(|| Rect::of(bounds))];
    let is_near = |point: Point| built_on.iter().flatten().any(|rect| rect.grown(2).contains(point));
    let (mut changes, air) = (Volume::default(), BlockState::air());
    for tree in site.trees.iter().filter(|tree| !tree.protected && tree.blocks.iter().any(|it| is_near(Point::of(*it))))
    {
        for pos in &tree.blocks {
            changes.set(*pos, &air);
        }
    }
    let bottoms = [seat.doorstep.y - 1, bounds.min.y];
    for (rect, bottom) in built_on.into_iter().zip(bottoms).filter_map(|(rect, y)| Some((rect?, y))) {
        for point in rect.grown(1).points() {
            let column = (ground(point) + 1..=site.bounds.max.y).map(|y| point.at(y));
            for pos in column.clone().take_while(|pos| site.cover(*pos) == Cover::Plant) {
                changes.set(pos, &air);
            }
            for pos in column.take_while(|pos| pos.y < bottom && rect.contains(point)) {
                blocks.set(pos, &masonry());
            }
        }
    }
    if let Some(exit) = path.last().filter(|_| !shape.is_buried) {
        ladder(&mut blocks, Rect::of(bounds), *exit, ground);
    }
    light_caves_above(&mut blocks, bounds, site);
    changes.paste(&blocks, Pos::default());
    Ok((finished(changes), Placed { recipe, door: seat.doorstep, bounds, path }))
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

/// A tower with a maze at its top, drawn as a lot's building is; and that maze, on the site.
pub(in crate::construct) fn tower(lot: &Lot, style: &Style, is_snowy: bool) -> Result<(Volume, Placed)> {
    const RECIPE: &str = "maze";
    let opened = built_in(RECIPE, lot.seed)?;
    let rise = -flight(TOWER_BASE - opened.shape.level.min.y);
    let seat = Seat { doorstep: lot.door().plus(0, -1).at(1), turn: Turn::default(), rise };
    let ((level, path), maze) = (opened.seated(seat), seat.level(&opened.shape));
    let tower = MazeTower { level: &level, maze, turret: seat.stairwell(&opened.shape), is_snowy };
    let volume = tower.draw(style, lot.seed, lot.headroom);
    let place = |pos: Pos| lot.place(Point::of(pos)).at(lot.floor + pos.y);
    let (door, bounds) = (place(seat.doorstep), Bounds::new(place(maze.min), place(maze.max)));
    Ok((volume, Placed { recipe: RECIPE.to_owned(), door, bounds, path: path.into_iter().map(place).collect() }))
}

/// Digs a crypt under a finished building, with stairs from its floor. `None` if the ground has no room for one.
pub(in crate::construct) fn catacombs(land: &mut Land, lot: &Lot) -> Result<Option<Placed>> {
    const RECIPE: &str = "crypt";
    let opened = built_in(RECIPE, lot.seed)?;
    let (shape, feet) = (&opened.shape, lot.floor + 1);
    let is_fixture = |pos: Pos| {
        let is_needed =
            ["door", "ladder", "bed", "lectern", "chest"].iter().any(|end| land.get(pos).name().ends_with(end));
        is_needed || !land.get(Pos { y: feet + 2, ..pos }).is_air()
    };
    // Pews make way; pillars, walls and what people use do not.
    let clutter = |seat: Seat| {
        let (stairwell, doorstep) = (seat.stairwell(shape), Point::of(seat.doorstep));
        let is_free =
            |point: Point| !is_fixture(point.at(feet)) && Body::of(land.get(point.at(lot.floor))).is_full_cube();
        let things = stairwell.grown(1).between(feet, feet + 1).positions().filter(|pos| !land.get(*pos).is_air());
        stairwell.points().chain(doorstep.around(1).points()).all(is_free).then(|| things.count())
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
    Ok(Some(Placed { recipe: RECIPE.to_owned(), door: seat.doorstep, bounds: seat.level(shape), path }))
}
