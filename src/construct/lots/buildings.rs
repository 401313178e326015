//! Drawing each lot's building, on all cores, and putting it in its place.

use rayon::prelude::*;

use super::drawing::Drawing;
use crate::base::{Error, Progress, Result};
use crate::construct::building::{Ground, Outside};
use crate::construct::land::Land;
use crate::construct::people::{Census, Hosts};
use crate::construct::{Building, Summary, assembly};
use crate::game::translate::{Losses, translate};
use crate::game::{Body, Turn, Version};
use crate::plan::{Claim, Footing, Lot};
use crate::site::{Cover, Point, Rect, Site};
use crate::voxel::{BlockState, Direction, Pos, Volume};

/// A user's own builder: the blocks for a lot, or `None` for ours.
pub(crate) type OwnBuilder<'a> = &'a mut dyn FnMut(&Lot) -> Result<Option<Volume>>;

/// Sketches are drawn this many at a time, which bounds their memory.
const BATCH: usize = 128;

/// Adds each building, and any maze in it, to the `summary`.
pub(in crate::construct) fn put_up_buildings(
    land: &mut Land,
    census: &Census,
    own: OwnBuilder,
    summary: &mut Summary,
    progress: &dyn Progress,
) -> Result<()> {
    let plan = land.plan;
    progress.stage("building", plan.lots().len() as u64);
    for (batch, lots) in plan.lots().chunks(BATCH).enumerate() {
        // A user's builder is asked on this thread, lot by lot.
        let mut given = Vec::new();
        for lot in lots {
            given.push(own(lot)?.map(|volume| checked(volume, lot)).transpose()?);
        }

        let first = batch * BATCH;
        let draw = |(index, given): (usize, Option<Volume>)| match given {
            Some(volume) => {
                let (lot, household) = (&lots[index], &census.households[first + index]);
                let hosts = Hosts { catalogue: &plan.catalogue, style: land.kit.style_of(plan, lot), seed: lot.seed };
                Ok(Drawing::of_users(volume, lot.door(), household, hosts))
            }
            None => on_its_ground(land, census, first + index),
        };
        let drawings: Vec<Result<Drawing>> = given.into_par_iter().enumerate().map(draw).collect();
        for (index, drawing) in (first..).zip(drawings) {
            put_up(land, index, drawing?, summary)?;
        }
        progress.advance(lots.len() as u64);
        progress.check()?;
    }

    for piece in &plan.features.pieces {
        let volume = piece.turn.volume(&assembly::build(&piece.assembly, &land.kit.styles[0], None)?.volume);
        land.paste(&volume.moved_to(Pos::default()), piece.footprint.min.at(piece.base), Turn::default(), |_, _, _| {
            true
        });
    }
    Ok(())
}

fn put_up(land: &mut Land, index: usize, drawing: Drawing, summary: &mut Summary) -> Result<()> {
    let Drawing { drawn, residents, title, maze, is_users } = drawing;
    let plan = land.plan;
    let lot = &plan.lots()[index];
    if let Some(maze) = maze {
        // A maze cannot be made lower, as a roof can, and must not lose its top.
        check_fit(&drawn.volume, lot)?;
        summary.levels.push(maze.moved(|pos| lot.place(Point::of(pos)).at(lot.floor + pos.y)));
    }

    let keep = |land: &Land, pos: Pos, state: &BlockState| may_put(land, lot, pos, state);
    land.paste(&drawn.volume, lot.origin().at(lot.floor), lot.turn(), keep);
    land.tries.add(drawn.tries);

    let building = Building {
        kind: lot.kind().to_owned(),
        title,
        door: lot.place(drawn.door.step(Direction::North, 1)).at(lot.floor + 1),
        footprint: lot.footprint.between(lot.floor, lot.floor),
        lot: index,
        district: plan.districts()[lot.district].name.clone(),
        style: land.kit.style_of(plan, lot).name.clone(),
        rooms: drawn.rooms,
        residents,
        is_users,
    };
    if lot.is_yard() {
        summary.yards.push(building);
    } else {
        *summary.kinds.entry(building.kind.clone()).or_default() += 1;
        summary.buildings.push(building);
    }
    Ok(())
}

fn check_fit(volume: &Volume, lot: &Lot) -> Result<()> {
    let [width, depth] = lot.size();
    let room = Rect::sized(Point::default(), width, depth).grown(1).between(i32::MIN / 2, lot.headroom);
    if let Some((pos, _)) = volume.blocks().find(|(pos, state)| !state.is_air() && !room.contains(*pos)) {
        return Err(Error::invalid(format!(
            "the builder's block at {pos} is outside its lot ({} at {},{}): x may be from -1 to {width}, z from -1 to {depth}, and y up to {}",
            lot.kind(),
            lot.doorstep.x,
            lot.doorstep.z,
            lot.headroom
        )));
    }
    Ok(())
}

/// A user's building in the version that builds are made in, unless it is too large for its lot.
fn checked(volume: Volume, lot: &Lot) -> Result<Volume> {
    check_fit(&volume, lot)?;

    let mut losses = Losses::default();
    let volume = translate(&volume, Version::DEFAULT, &mut losses).into_owned();
    if !losses.is_empty() {
        return Err(Error::invalid(format!("the builder's blocks cannot be carried over:\n{losses}")));
    }
    Ok(volume)
}

/// Eaves and ornaments give way to neighbours, and to those who walk beneath.
fn may_put(land: &Land, lot: &Lot, pos: Pos, state: &BlockState) -> bool {
    let point = Point::of(pos);
    if lot.footprint.contains(point) {
        return !(state.is_air() && land.get(pos).is_air());
    }
    let is_free = land.is_open(pos) || !land.is_changed(pos) && land.site.cover(pos) == Cover::Water;
    // A neighbour that was built first may have its eaves where the sign goes.
    let is_an_eave = || {
        let name = land.get(pos).name();
        pos.y > land.ground[point] + 1 && (name.ends_with("_stairs") || name.ends_with("_slab"))
    };
    let is_free = is_free || (state.name().ends_with("wall_sign") && is_an_eave());
    is_free && !state.is_air() && land.claim(point) != Claim::Lot && clears_the_way(land, pos, state)
}

/// Whether a block is above the head of one who walks beneath it, and who steps up from there.
fn clears_the_way(land: &Land, pos: Pos, state: &BlockState) -> bool {
    let point = Point::of(pos);
    let Some(way) = land.way(point) else { return true };
    // Heights are in sixteenths of a block.
    let Some(underside) = Body::of(state).boxes.iter().map(|it| 16 * pos.y + i32::from(it[1])).min() else {
        return true;
    };

    // One may stand on the top of a step here, or on the lower half of one that is next to it.
    let has_a_step = |column: Point, y: i32| !land.get(column.at(y + 1)).is_air();
    let mut feet = if has_a_step(point, way) { 16 * (way + 2) } else { 16 * (way + 1) };
    for next in point.neighbours() {
        if let Some(y) = land.way(next).filter(|y| *y <= way + 1) {
            let step = if has_a_step(next, y) { 8 } else { 0 };
            feet = feet.max(16 * (y + 1) + step);
        }
    }
    underside >= feet + Body::PLAYER_HEIGHT
}

fn on_its_ground(land: &Land, census: &Census, index: usize) -> Result<Drawing> {
    let lot = &land.plan.lots()[index];
    let outside = |local: Point| {
        let point = lot.place(local);
        match land.claim(point) {
            _ if lot.footprint.contains(point) => Outside::Ground(0),
            _ if !land.site.area().contains(point) || land.column(point).is_closed() => Outside::Taken,
            Claim::Way(_) => Outside::Way,
            Claim::Lot | Claim::Tower => Outside::Taken,
            _ if land.column(point).is_wet() => Outside::Water(land.column(point).surface - lot.floor),
            _ => Outside::Ground(land.ground[point] - lot.floor),
        }
    };
    let old = |local: Point| land.site.column(lot.place(local)).map_or(0, |column| column.ground - lot.floor);
    let depth = if lot.footing == Footing::Stilts { 0 } else { lot.floor - land.site.bounds.min.y - 1 };
    let ground = Ground { outside: &outside, old: &old, is_snowy: is_snowy(land.site, lot), depth };
    Drawing::of_lot(land.plan, index, census, land.kit.style_of(land.plan, lot), ground)
}

/// One snowy corner is not enough for snow on the roof.
fn is_snowy(site: &Site, lot: &Lot) -> bool {
    let samples = lot.footprint.corners().into_iter().chain([lot.footprint.centre()]);
    samples.filter(|point| site.columns[*point].is_snowy).count() > 1
}
