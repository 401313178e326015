//! Drawing each lot's building, on all cores, and putting it in its place.

use rayon::prelude::*;

use crate::base::{Error, Progress, Result, seed};
use crate::catalogue::{Kind, Style};
use crate::construct::Building;
use crate::construct::building::{self, Brief, Drawn, Outside};
use crate::construct::land::Land;
use crate::construct::people::Census;
use crate::game::translate::{Losses, translate};
use crate::game::{Body, Turn, Version};
use crate::plan::{Claim, Content, Footing, Lot, Plan};
use crate::site::{Cover, Point, Rect, Site};
use crate::voxel::{BlockState, Direction, Pos, Volume};

/// A user's own builder: the blocks for a lot, or `None` for ours.
pub(crate) type OwnBuilder<'a> = &'a mut dyn FnMut(&Lot) -> Result<Option<Volume>>;

/// Sketches are drawn this many at a time, which bounds their memory.
const BATCH: usize = 128;
/// A cellar's floor is this far below the ground floor.
const CELLAR: i32 = 4;

pub(in crate::construct) fn put_up_buildings(
    land: &mut Land,
    census: &Census,
    own: OwnBuilder,
    progress: &dyn Progress,
) -> Result<Vec<Building>> {
    let (plan, mut buildings) = (land.plan, Vec::new());
    progress.stage("building", plan.lots.len() as u64);
    for (batch, lots) in plan.lots.chunks(BATCH).enumerate() {
        let given: Vec<Option<Volume>> =
            lots.iter().map(|lot| own(lot)?.map(|it| checked(it, lot)).transpose()).collect::<Result<_>>()?;
        let first = batch * BATCH;
        let draw = |(index, given): (usize, Option<Volume>)| match given {
            Some(volume) => (Drawn { volume, door: lots[index].door(), ..Drawn::default() }, Vec::new()),
            None => on_its_ground(land, census, first + index),
        };
        let drawings: Vec<(Drawn, Vec<String>)> = given.into_par_iter().enumerate().map(draw).collect();
        for (index, (lot, (drawn, residents))) in (first..).zip(lots.iter().zip(drawings)) {
            land.paste(&drawn.volume, lot.origin().at(lot.floor), lot.turn(), |land, pos, state| {
                may_put(land, lot, pos, state)
            });
            land.tries.add(drawn.tries);
            buildings.push(Building {
                kind: lot.kind().to_owned(),
                title: census.households[index].title.clone(),
                door: lot.place(drawn.door.step(Direction::North, 1)).at(lot.floor + 1),
                footprint: lot.footprint.between(lot.floor, lot.floor),
                lot: index,
                district: plan.districts[lot.district].name.clone(),
                style: land.kit.style_at(lot.footprint.centre()).name.clone(),
                rooms: drawn.rooms,
                residents,
            });
        }
        progress.advance(lots.len() as u64);
        progress.check()?;
    }
    for piece in &plan.pieces {
        land.paste(&piece.volume, piece.footprint.min.at(piece.base), Turn::default(), |_, _, _| true);
    }
    Ok(buildings)
}

/// A user's building in the version that builds are made in, unless it is too large for its lot.
fn checked(volume: Volume, lot: &Lot) -> Result<Volume> {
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
    let mut losses = Losses::default();
    let volume = translate(&volume, Version::DEFAULT, &mut losses).into_owned();
    if losses.is_empty() {
        Ok(volume)
    } else {
        Err(Error::invalid(format!("the builder's blocks cannot be carried over:\n{losses}")))
    }
}

/// Eaves and ornaments give way to neighbours, and to those who walk beneath.
fn may_put(land: &Land, lot: &Lot, pos: Pos, state: &BlockState) -> bool {
    let point = Point::of(pos);
    if lot.footprint.contains(point) {
        return !(state.is_air() && land.get(pos).is_air());
    }
    let is_free = land.is_open(pos) || !land.is_changed(pos) && land.site.cover(pos) == Cover::Water;
    is_free && !state.is_air() && land.claim(point) != Claim::Lot && clears_the_way(land, pos, state)
}

/// Whether a block is above the head of one who walks beneath it, and who steps up from there.
fn clears_the_way(land: &Land, pos: Pos, state: &BlockState) -> bool {
    /// In sixteenths of a block, as are the other heights.
    const WALKER: i32 = 29;
    let point = Point::of(pos);
    let Some(way) = land.way(point) else { return true };
    let Some(underside) = Body::of(state).boxes.iter().map(|it| 16 * pos.y + i32::from(it[1])).min() else {
        return true;
    };

    let has_a_step = |column: Point, y: i32| !land.get(column.at(y + 1)).is_air();
    let mut feet = 16 * (way + 1 + i32::from(has_a_step(point, way)));
    for next in point.neighbours() {
        if let Some(y) = land.way(next).filter(|y| *y <= way + 1) {
            feet = feet.max(16 * (y + 1) + 8 * i32::from(has_a_step(next, y)));
        }
    }
    underside >= feet + WALKER
}

fn on_its_ground(land: &Land, census: &Census, index: usize) -> (Drawn, Vec<String>) {
    let lot = &land.plan.lots[index];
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
    let ground = Ground {
        outside: &outside,
        is_snowy: is_snowy(land.site, lot),
        may_have_a_cellar: lot.footing != Footing::Stilts && lot.floor - CELLAR > land.site.bounds.min.y,
    };
    draw(land.plan, index, census, land.kit.style_at(lot.footprint.centre()), ground)
}

/// One snowy corner is not enough for snow on the roof.
pub(in crate::construct) fn is_snowy(site: &Site, lot: &Lot) -> bool {
    let samples = lot.footprint.corners().into_iter().chain([lot.footprint.centre()]);
    samples.filter(|point| site.columns[*point].is_snowy).count() > 1
}

/// What a building is told of its surroundings.
pub(super) struct Ground<'a> {
    pub(super) outside: &'a (dyn Fn(Point) -> Outside + Sync),
    pub(super) is_snowy: bool,
    pub(super) may_have_a_cellar: bool,
}

/// A lot's building with its people, and their names.
pub(super) fn draw(plan: &Plan, index: usize, census: &Census, style: &Style, ground: Ground) -> (Drawn, Vec<String>) {
    let (lot, household) = (&plan.lots[index], &census.households[index]);
    let kind: &Kind = match &lot.content {
        Content::Kind(kind) => kind,
        Content::Custom(custom) => {
            return (Drawn { volume: custom.volume.clone(), door: lot.door(), ..Drawn::default() }, Vec::new());
        }
    };
    let mut drawn = building::draw(&Brief {
        style,
        catalogue: &plan.catalogue,
        kind,
        size: lot.size(),
        door: lot.door().x,
        storeys: lot.storeys,
        headroom: lot.headroom,
        is_round: lot.is_round,
        is_in_a_row: !lot.shared.is_empty(),
        is_snowy: ground.is_snowy,
        may_have_a_cellar: ground.may_have_a_cellar,
        trade: household.trade.as_deref(),
        title: &household.title,
        epitaphs: &census.epitaphs,
        seed: lot.seed,
        quarter_seed: seed::derive(plan.seed, &[15, lot.district as i64]),
        outside: ground.outside,
    });
    let residents = household.move_in(&mut drawn, &plan.catalogue, &style.villagers, lot.seed);
    (drawn, residents)
}
