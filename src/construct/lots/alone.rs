//! One building with no ground: facing north, with its lowest corner at the origin.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::drawing::Drawing;
use crate::base::seed::Stream;
use crate::base::{Error, Result};
use crate::catalogue::{Catalogue, Kind, Role, Style};
use crate::construct::building::{BuildingBrief, Ground};
use crate::construct::draws::Draw;
use crate::construct::finish::finished;
use crate::construct::people::{Census, Hosts};
use crate::construct::{Building, Kit};
use crate::plan::Plan;
use crate::plan::level::DrawnLevel;
use crate::site::{Point, Rect};
use crate::voxel::{Direction, Pos, Volume};

/// Taller than anything that is drawn.
const OPEN_SKY: i32 = 128;

/// A building that is part of no settlement.
pub(crate) struct Lone {
    pub(crate) volume: Volume,
    pub(crate) building: Building,
    /// The user's props that did not fit.
    pub(crate) props_left_out: Vec<String>,
}

/// What a user asks of a lone building. What is not given is drawn from the kind's ranges.
pub(crate) struct Wishes {
    pub(crate) size: Option<[i32; 2]>,
    pub(crate) storeys: Option<i32>,
    /// For the top of a maze tower.
    pub(crate) maze: Option<DrawnLevel>,
}

/// The buildings of a plan, in the order of its lots.
pub(crate) fn of_plan<'a>(plan: &'a Plan, kit: &'a Kit) -> impl Iterator<Item = Result<Volume>> + 'a {
    let census = Census::take(plan);
    plan.lots().iter().enumerate().map(move |(index, lot)| {
        let drawing = Drawing::of_lot(plan, index, &census, kit.style_of(plan, lot), Ground::LEVEL)?;
        Ok(finished(drawing.drawn.volume).moved_to(Pos::default()))
    })
}

fn any_size(kind: &Kind, random: &mut Stream) -> [i32; 2] {
    // In steps of two, so that an odd width stays odd.
    let mut side = |[least, most]: [i32; 2]| least + 2 * random.random_range(0..=(most - least) / 2);
    let width = side(kind.width);
    let depth = if kind.form.is_square() { width } else { side(kind.depth) };
    [width, depth]
}

fn check_size(kind: &Kind, [width, depth]: [i32; 2], storeys: i32) -> Result<()> {
    let name = &kind.name;
    let check = |key: &str, value: i32, [least, most]: [i32; 2]| {
        if (least..=most).contains(&value) {
            return Ok(());
        }
        Err(Error::invalid(format!("the {key} of `{name}` must be from {least} to {most}, not {value}")))
    };
    check("width", width, kind.width)?;
    check("depth", depth, kind.depth)?;
    check("storeys", storeys, kind.storeys)?;

    if (kind.form.has_middle_door() && width % 2 == 0) || (kind.form.is_square() && width != depth) {
        let square = if kind.form.is_square() { ", and the same as its depth" } else { "" };
        return Err(Error::invalid(format!("the width of `{name}` must be odd{square}")));
    }
    Ok(())
}

/// Returns it with its width and depth.
fn draw(kind: &Kind, wishes: Wishes, hosts: Hosts) -> Result<(Drawing, [i32; 2])> {
    let Hosts { catalogue, style, seed } = hosts;
    let census = Census::alone(catalogue, kind, seed);
    let household = &census.households[0];
    let random = &mut Draw::LoneBuilding.stream(seed);
    if let Some(custom) = kind.customs.choose(random) {
        if wishes.size.is_some() || wishes.storeys.is_some() {
            return Err(Error::invalid(format!("`{}` is a schematic, so its size and storeys are fixed", kind.name)));
        }
        return Ok((
            Drawing::of_users(custom.volume.clone(), Point::new(custom.door, 0), household, hosts),
            custom.plot(),
        ));
    }

    // Both are drawn even if they are given, so that giving one does not change the rest.
    let size = wishes.size.unwrap_or(any_size(kind, random));
    let storeys = wishes.storeys.unwrap_or(random.random_range(kind.storeys[0]..=kind.storeys[1]));
    check_size(kind, size, storeys)?;

    let is_lived_in = !kind.is_yard() && wishes.maze.is_none();
    let brief = BuildingBrief {
        style,
        catalogue,
        kind,
        size,
        door: if kind.form.has_middle_door() || size[0] <= 5 || random.random() { size[0] / 2 } else { 2 },
        storeys,
        headroom: OPEN_SKY,
        is_round: false,
        is_in_a_row: false,
        trades: &household.trades,
        title: &household.title(&catalogue.words, is_lived_in, household.trades.first().map(String::as_str)),
        epitaphs: &census.epitaphs,
        seed,
        quarter_seed: seed,
        ground: Ground::LEVEL,
    };
    Ok((Drawing::of_brief(&brief, household, wishes.maze.as_ref())?, size))
}

pub(crate) fn of_kind(kind: &Kind, wishes: Wishes, style: &Style, catalogue: &Catalogue, seed: u64) -> Result<Lone> {
    let (Drawing { mut drawn, residents, title, is_users, .. }, size) =
        draw(kind, wishes, Hosts { catalogue, style, seed })?;

    // It stands on a plinth of its own, which carries its doorstep, its chimney and its yard.
    let footprint = Rect::sized(Point::default(), size[0], size[1]);
    let stone = &style.civic_palette()[Role::Stone].clone();
    for pos in footprint.grown(1).between(0, 0).positions() {
        if drawn.volume.get(pos).is_none() {
            drawn.volume.set(pos, stone.at(pos));
        }
    }

    let doorstep = drawn.door.step(Direction::North, 1).at(0);
    let shift = -drawn.volume.bounds().map_or(Pos::default(), |bounds| bounds.min);
    let building = Building {
        kind: kind.name.clone(),
        title,
        door: doorstep.up(1) + shift,
        footprint: footprint.between(0, 0).moved(shift),
        lot: 0,
        district: String::new(),
        style: style.name.clone(),
        rooms: drawn.rooms,
        residents,
        is_users,
    };
    let volume = finished(drawn.volume).moved_to(Pos::default());
    Ok(Lone { volume, building, props_left_out: drawn.tries.left_out() })
}
