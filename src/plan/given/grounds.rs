//! The rest of a file: areas to keep out of, pieces, fields, gardens and berths.

use std::sync::Arc;

use super::canvas::Canvas;
use crate::base::{Result, seed, text};
use crate::catalogue::Farming;
use crate::game::Turn;
use crate::generate::mchamr::{Fill, Node};
use crate::plan::board::Claim;
use crate::plan::features::{Berth, Facing, Farm, Garden, Origin, Piece, Rank};
use crate::plan::file::{Drawn, PlanFile, Subject};
use crate::plan::shape::{self, patches};
use crate::plan::{claims, farms, harbour, pieces, ways};
use crate::site::{Point, Rect};
use crate::voxel::Pos;

/// No side of a piece is longer.
const LARGEST_PIECE: i32 = 512;

/// The columns of each area to keep out of, as far as they are on the site.
pub(in crate::plan) fn kept_out(file: &PlanFile, area: Rect) -> Result<Vec<Vec<Point>>> {
    let mut areas = Vec::new();
    for drawn in file.all(Subject::KeepOut) {
        let mut cells = drawn.cells()?;
        cells.retain(|cell| area.contains(*cell));
        if cells.is_empty() {
            let Rect { min, max } = area;
            return Err(drawn
                .error(format!("it is outside the site, which runs from {},{} to {},{}", min.x, min.z, max.x, max.z)));
        }
        areas.extend(patches(cells));
    }
    Ok(areas)
}

/// Generates a piece again, from the part of the recipe that it names.
pub(super) fn piece<'a>(canvas: &mut Canvas<'a>, drawn: &'a Drawn) -> Result<()> {
    let (Some(part), Some(room)) = (drawn.get::<Vec<String>>("part")?, drawn.get::<Pos>("room")?) else {
        return Err(drawn.error("it needs the `part` and the `room` that it was written with"));
    };
    if ![room.x, room.y, room.z].iter().all(|side| (1..=LARGEST_PIECE).contains(side)) {
        return Err(drawn.error(format!("each side of its `room` must be from 1 to {LARGEST_PIECE}")));
    }
    let root = canvas.brief.root;
    let fill = fill_of(root, &part).or_else(|error| fill_of(root.villages.as_deref().ok_or(error)?, &part));
    let fill = fill.map_err(|error| drawn.error(error))?;

    let seed = drawn.variant().unwrap_or(canvas.brief.seed);
    let assembly = pieces::generate(fill, &part[part.len() - 1], room, seed, canvas.brief.progress)?;
    let turn = Turn { mirror: drawn.flag("mirrored")?, quarters: drawn.get::<u8>("quarters")?.unwrap_or(0) % 4 };
    let size = turn.pos(assembly.blocks());
    let footprint = Rect::sized(drawn.cells()?[0], size.x.abs(), size.z.abs());
    canvas.check_inside(drawn, footprint.corners(), 0)?;
    if let Some((point, obstacle)) = footprint.points().find_map(|it| Some((it, canvas.obstacle(it)?))) {
        return Err(drawn.error(format!("at {},{} it overlaps {obstacle}", point.x, point.z)));
    }

    let (low, high) = canvas.board.site.relief(footprint);
    let sunk = assembly.entrance().map_or(0, |entrance| entrance.y - 1);
    let stated: Option<i32> = if canvas.heights_hold(drawn) { drawn.get("y")? } else { None };
    let bounds = canvas.board.site.bounds;
    let base = stated.unwrap_or((low + high + 1) / 2 - sunk).clamp(bounds.min.y, bounds.max.y);

    let piece = Piece { part, room, seed, assembly: Arc::new(assembly), footprint, base, turn };
    claims::piece(&mut canvas.board, &piece);
    canvas.own(drawn, footprint.points());
    canvas.features.pieces.push(piece);
    Ok(())
}

fn fill_of<'a>(node: &'a Node, path: &[String]) -> Result<&'a Fill> {
    let name = path.first().map_or("", String::as_str);
    let slot =
        node.slots.get(name).ok_or_else(|| text::unknown("part", name, node.slots.keys().map(String::as_str)))?;
    match &slot.fill {
        Fill::Node(inner) if inner.is_settlement() => fill_of(inner, &path[1..]),
        fill => Ok(fill),
    }
}

/// A field on those of its columns that nothing else has. Its gate is chosen later, if it needs a new one.
pub(super) fn field(canvas: &mut Canvas, drawn: &Drawn) -> Result<Farm> {
    let mut cells = drawn.cells()?;
    canvas.check_inside(drawn, cells.iter().copied(), 2)?;
    let drawn_columns = cells.len();
    cells.retain(|cell| canvas.board.is_dry_and_free(*cell));
    let Some(cells) = patches(cells).into_iter().max_by_key(Vec::len) else {
        return Err(drawn.error("none of it is dry and free"));
    };
    if cells.len() < drawn_columns {
        canvas
            .warn(drawn, format!("{} of its columns are wet or taken, and are left out", drawn_columns - cells.len()));
    }
    canvas.board.take(cells.iter().copied(), Claim::Farm);

    let middle = shape::middle_of(&cells);
    let gate = drawn.column("gate")?.filter(|gate| cells.contains(gate)).unwrap_or(middle);
    let seed = drawn.variant().unwrap_or(seed::derive(canvas.brief.seed, &middle.key()));
    Ok(Farm::new(drawn.get("use")?.unwrap_or(Farming::Crops), gate, cells, seed, drawn.origin()?))
}

/// Gives a field a gate and a path, unless a way leads to the gate that it has.
pub(super) fn open_field(canvas: &mut Canvas, drawn: &Drawn, index: usize) -> Result<()> {
    let farm = &canvas.features.farms[index];
    if farm.gate.neighbours().into_iter().any(|it| canvas.board.is_thoroughfare(it)) {
        return Ok(());
    }
    let Some((gate, path)) = farms::way_in(&canvas.board, &farm.cells, farm.gate) else {
        return Err(drawn.error("no path can reach it; it needs a level stretch of edge with open ground beyond"));
    };
    canvas.features.farms[index].gate = gate;
    ways::add(&mut canvas.board, &mut canvas.features, &path, Rank::Path, Origin::Repair);
    Ok(())
}

pub(super) fn garden(canvas: &mut Canvas, drawn: &Drawn) -> Result<()> {
    let cells = drawn.cells()?;
    canvas.check_inside(drawn, cells.iter().copied(), 0)?;
    for cells in patches(cells) {
        canvas.features.gardens.push(Garden { cells, origin: drawn.origin()? });
    }
    Ok(())
}

pub(super) fn berth(canvas: &mut Canvas, drawn: &Drawn) -> Result<()> {
    let cells = drawn.cells()?;
    canvas.check_inside(drawn, cells.iter().copied(), 2)?;
    let hull = Rect::enclosing(cells).unwrap_or(drawn.extent());
    let lengthwise = if hull.width() > hull.depth() { Facing::East } else { Facing::South };
    let heading = drawn.get("heading")?.unwrap_or(lengthwise).direction();

    let stern = hull.side(heading.opposite());
    let water = canvas.board.column(stern).surface;
    let fitting = harbour::VESSELS.into_iter().find_map(|vessel| {
        let berth = Berth { stern: stern.at(water), heading, length: vessel.length, beam: vessel.beam };
        let is_within = berth.hull().clipped(hull) == berth.hull();
        if is_within && harbour::floats(&canvas.board, berth, vessel) { Some(berth) } else { None }
    });
    let Some(berth) = fitting else {
        return Err(drawn.error("it needs open water: 3x7 for a boat, or 7x23 and 3 deep for a ship"));
    };
    canvas.board.take(berth.hull().points(), Claim::Kept);
    canvas.features.berths.push(berth);
    Ok(())
}
