//! The buildings of a file, and the lots that it leaves to a building of our choosing.

use std::ops::RangeInclusive;

use super::canvas::Canvas;
use super::uses;
use crate::base::Result;
use crate::plan::claims;
use crate::plan::features::{Content, Facing, Footing, Lot};
use crate::plan::file::{Change, Drawn, Subject};
use crate::plan::lots::fit::Plot;
use crate::plan::lots::proposal::Proposal;
use crate::site::{Point, Rect};
use crate::voxel::{Direction, Pos};

/// An outline that fills less of its box is no rectangle along the axes.
const LEAST_FILL: f32 = 0.7;
/// A building that was drawn may stand this far above its ground.
const HIGHEST_FOOTING: i32 = 12;

/// A building where we wrote it, with its door and its path. `None` if what it states does not hold.
pub(super) fn kept<'a>(canvas: &mut Canvas<'a>, drawn: &'a Drawn) -> Result<Option<Lot>> {
    let footprint = room(canvas, drawn)?;
    let content = uses::named(canvas.brief, drawn)?;
    let (front, doorstep, floor) = (drawn.get::<Facing>("front")?, drawn.column("door")?, drawn.get::<i32>("floor")?);
    let (Some(content), Some(front), Some(doorstep), Some(floor)) = (content, front, doorstep, floor) else {
        return Ok(None);
    };

    let plot = Plot { footprint, front: front.direction(), doorstep };
    let size = sides(footprint, plot.front);
    let proposal = uses::proposal(canvas.brief, drawn, &content, size)?;
    let is_as_drawn = uses::size_within(&content, size, Subject::Building) == Some(size)
        && proposal
            .doors()
            .into_iter()
            .any(|door| in_room(footprint, plot.front, &proposal, door).doorstep == doorstep);
    if !is_as_drawn || !floors(canvas, drawn, plot, &proposal).is_ok_and(|floors| floors.contains(&floor)) {
        return Ok(None);
    }

    let mut lot = lot(canvas, drawn, plot, &proposal, floor)?;
    match drawn.get("footing")? {
        Some(footing) if footing == Footing::Stilts || canvas.is_kept(drawn) => lot.footing = footing,
        _ => {}
    }
    lot.path = drawn.get("path")?.unwrap_or_default();
    lot.path.retain(|pos| canvas.way_heights(Point::of(*pos)).is_some_and(|it| it.contains(&pos.y)));
    claim(canvas, drawn, &lot);
    tell_differences(canvas, drawn, &lot)?;
    Ok(Some(lot))
}

/// The ways that a drawn building could stand, best first, each with a floor. There is at least one.
pub(super) fn placings(canvas: &Canvas, drawn: &Drawn) -> Result<Vec<Lot>> {
    let room = room(canvas, drawn)?;
    let contents = match uses::named(canvas.brief, drawn)? {
        Some(content) => vec![content],
        None if drawn.subject == Subject::Lot => uses::landmarks(canvas.brief),
        None => return Err(drawn.error("it has no `use`; give it one such as cottage, inn or temple")),
    };

    let mut refusal = None;
    for content in &contents {
        let mut lots = Vec::new();
        for (plot, proposal) in plots(canvas, drawn, content, room)? {
            match floor(canvas, drawn, plot, &proposal) {
                Ok(floor) => lots.push(lot(canvas, drawn, plot, &proposal, floor)?),
                Err(error) => refusal = refusal.or(Some(error)),
            }
        }
        if !lots.is_empty() {
            return Ok(lots);
        }
    }

    let [width, depth] = contents.last().map_or([5, 5], |content| uses::least_size(content, drawn.subject));
    let (x, z) = (room.width(), room.depth());
    Err(refusal.unwrap_or_else(|| drawn.error(format!("it is {x}x{z} blocks, and needs {width}x{depth}"))))
}

/// Says where a building is not quite what was drawn.
pub(super) fn tell_differences(canvas: &Canvas, drawn: &Drawn, lot: &Lot) -> Result<()> {
    let (room, [x, z]) = (room(canvas, drawn)?, [lot.footprint.width(), lot.footprint.depth()]);
    if drawn.subject == Subject::Building && room != lot.footprint {
        canvas.warn(drawn, format!("it is built {x}x{z}, the nearest size that a {} can have", lot.kind()));
    }
    if drawn.get::<i32>("storeys")?.is_some_and(|storeys| storeys != lot.storeys) {
        canvas.warn(drawn, format!("it has {} storeys, the nearest that a {} can have", lot.storeys, lot.kind()));
    }
    if drawn.get::<Facing>("front")?.is_some_and(|front| front != lot.front) {
        canvas.warn(
            drawn,
            format!("it faces {}, since it cannot be entered from its `front`", lot.front.direction().name()),
        );
    }
    Ok(())
}

pub(super) fn claim<'a>(canvas: &mut Canvas<'a>, drawn: &'a Drawn, lot: &Lot) {
    claims::lot(&mut canvas.board, lot);
    canvas.own(drawn, lot.footprint.points().chain([lot.doorstep]));
}

/// The box around an outline.
fn room(canvas: &Canvas, drawn: &Drawn) -> Result<Rect> {
    let cells = drawn.cells()?;
    canvas.check_inside(drawn, cells.iter().copied(), 2)?;
    let mut room = Rect::enclosing(cells.iter().copied()).unwrap_or(drawn.extent());
    if drawn.subject == Subject::Building && (cells.len() as f32) < LEAST_FILL * room.area() as f32 {
        return Err(drawn.error("it must be a rectangle whose sides run north and east; a `lot` may have any shape"));
    }

    // On a lot the building keeps inside the outline. The side that juts out most is drawn in until none does.
    let is_outside = |point: &Point| cells.binary_search(point).is_err();
    while drawn.subject == Subject::Lot && room.area() > 1 {
        let jutting =
            |side: &Direction| room.edge().filter(|it| !room.contains(it.step(*side, 1))).filter(is_outside).count();
        let Some(side) = Direction::HORIZONTAL.into_iter().max_by_key(jutting).filter(|side| jutting(side) > 0) else {
            break;
        };
        room = room.clipped(Rect { min: room.min.step(side, -1), max: room.max.step(side, -1) });
    }
    Ok(room)
}

/// Along the front, and from front to back.
fn sides(rect: Rect, front: Direction) -> [i32; 2] {
    if front.axis() == "z" { [rect.width(), rect.depth()] } else { [rect.depth(), rect.width()] }
}

/// In the middle of the room's front.
fn in_room(room: Rect, front: Direction, proposal: &Proposal, door: i32) -> Plot {
    let spare = sides(room, front)[0] - proposal.size[0];
    let doorstep = room.corners()[front as usize].step(front.turned(1), spare / 2 + door).step(front, 1);
    Plot::behind(doorstep, front, proposal.size, door)
}

/// Each side, door and size that its room allows. Those that fill most of the room, nearest a way, come first.
fn plots(canvas: &Canvas, drawn: &Drawn, content: &Content, room: Rect) -> Result<Vec<(Plot, Proposal)>> {
    let stated = drawn.get::<Facing>("front")?.map(Facing::direction);
    let stated_door = drawn.column("door")?;
    let mut plots = Vec::new();
    for front in Direction::HORIZONTAL {
        let Some(size) = uses::size_within(content, sides(room, front), drawn.subject) else { continue };
        let proposal = uses::proposal(canvas.brief, drawn, content, size)?;
        // On a lot, a smaller building may suit ground that the largest does not.
        let sizes = if drawn.subject == Subject::Lot { usize::MAX } else { 1 };
        for proposal in proposal.shrinking().take(sizes) {
            for door in proposal.doors() {
                plots.push((in_room(room, front, &proposal, door), proposal.clone()));
            }
        }
    }

    let demerit = |plot: &Plot| {
        let walk = canvas.board.nearest_way(plot.doorstep).map_or(0.0, |way| Point::of(way).distance(plot.doorstep));
        let waste = room.area() - plot.footprint.area();
        (stated != Some(plot.front), stated_door != Some(plot.doorstep), waste, walk as i32)
    };
    plots.sort_by_cached_key(|(plot, _)| demerit(plot));
    Ok(plots)
}

/// The heights that its floor may have, or what is in its way. It may take the verge of a street, and no more.
fn floors(canvas: &Canvas, drawn: &Drawn, plot: Plot, proposal: &Proposal) -> Result<RangeInclusive<i32>> {
    let board = &canvas.board;
    let (mut lowest, mut highest) = (i32::MIN, i32::MAX);
    for point in plot.footprint.points().chain([plot.doorstep]) {
        let (spot, column) = (board.spots[point], board.column(point));
        let is_its_street = point == plot.doorstep && board.is_thoroughfare(point);
        if is_its_street && canvas.owner(point).is_some() {
            (lowest, highest) = (lowest.max(spot.y), highest.min(spot.y));
        } else if let Some(obstacle) = canvas.obstacle(point) {
            return Err(drawn.error(format!("at {},{} it overlaps {obstacle}", point.x, point.z)));
        }
        lowest = lowest.max(if column.is_wet() { column.surface + 1 } else { column.ground - i32::from(spot.cut) });
        highest = highest.min(column.surface + HIGHEST_FOOTING);
    }
    if lowest > highest {
        return Err(drawn.error("its ground is too steep for one floor"));
    }

    let ceiling = plot.footprint.grown(1).points().map(|point| board.column(point).ceiling).min().unwrap_or(i32::MAX);
    highest = highest.min(ceiling - 1 - proposal.height());
    if lowest > highest {
        let height = proposal.height();
        return Err(drawn
            .error(format!("it is {height} blocks tall, and a tree that must stay or the top of the box is lower")));
    }
    Ok(lowest..=highest)
}

/// The floor that it states, or else the one that moves least earth and can be climbed to from the nearest way.
fn floor(canvas: &Canvas, drawn: &Drawn, plot: Plot, proposal: &Proposal) -> Result<i32> {
    let board = &canvas.board;
    let (mut lowest, mut highest) = floors(canvas, drawn, plot, proposal)?.into_inner();
    let stated: Option<i32> = if canvas.heights_hold(drawn) { drawn.get("floor")? } else { None };
    match stated {
        Some(floor) if (lowest..=highest).contains(&floor) => return Ok(floor),
        Some(floor) if drawn.change != Change::None => {
            return Err(drawn.error(format!("its `floor` is {floor}, and there it can be from {lowest} to {highest}")));
        }
        _ => {}
    }

    let before_the_door = plot.doorstep.step(plot.front, 1);
    if let Some(approach) = board.way_heights(before_the_door, false)
        && lowest <= approach.end() + 1
        && highest >= *approach.start()
    {
        (lowest, highest) = (lowest.max(*approach.start()), highest.min(approach.end() + 1));
    }
    let dry = |point: Point| board.column(point).surface + if board.column(point).is_wet() { 1 } else { 0 };
    let sum: i64 = plot.footprint.points().map(|point| i64::from(dry(point))).sum();
    let mean = (sum as f64 / plot.footprint.area() as f64).round() as i32;
    Ok((mean + proposal.stilts).clamp(lowest, highest))
}

fn lot(canvas: &Canvas, drawn: &Drawn, plot: Plot, proposal: &Proposal, floor: i32) -> Result<Lot> {
    let mut lot = plot.lot(&canvas.board, proposal, floor, canvas.brief.seed, drawn.origin()?);
    lot.seed = drawn.variant().unwrap_or(lot.seed);
    lot.name = drawn.name()?;
    Ok(lot)
}

/// Where a path to a lot's door may start, and at what heights: level with the doorstep, or one below.
pub(super) fn approaches(lot: &Lot) -> Vec<Pos> {
    let front = lot.front.direction();
    let beside = [front, front.turned(1), front.turned(3)].map(|side| lot.doorstep.step(side, 1));
    beside.into_iter().flat_map(|point| [point.at(lot.floor), point.at(lot.floor - 1)]).collect()
}
