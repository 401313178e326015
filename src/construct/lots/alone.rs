//! One building with no ground: facing north, with its lowest corner at the origin.

use rand::Rng;

use super::buildings::{self, Ground};
use crate::base::{Error, Result, seed};
use crate::catalogue::{Catalogue, Kind, Role, Style};
use crate::construct::building::{self, Brief, Drawn, Outside};
use crate::construct::finish::finished;
use crate::construct::people::{Census, Household};
use crate::construct::{Building, Kit};
use crate::plan::Plan;
use crate::site::{Point, Rect};
use crate::voxel::{Direction, Pos, Volume};

/// Taller than anything that is drawn.
const OPEN_SKY: i32 = 128;

/// The buildings of a plan, in the order of its lots.
pub(crate) fn of_plan<'a>(plan: &'a Plan, kit: &'a Kit) -> impl Iterator<Item = Volume> + 'a {
    let census = Census::take(plan);
    plan.lots.iter().enumerate().map(move |(index, lot)| {
        let ground = Ground { outside: &|_| Outside::Ground(0), is_snowy: false, may_have_a_cellar: false };
        let (drawn, _) = buildings::draw(plan, index, &census, kit.style_at(lot.footprint.centre()), ground);
        finished(drawn.volume).moved_to(Pos::default())
    })
}

/// What is not given is drawn from the kind's ranges. Also returns the user's props that did not fit.
pub(crate) fn of_kind(
    kind: &Kind,
    (size, storeys): (Option<[i32; 2]>, Option<i32>),
    style: &Style,
    catalogue: &Catalogue,
    seed: u64,
) -> Result<(Volume, Building, Vec<String>)> {
    let random = &mut seed::stream(seed, &[16]);
    let mut side = |[least, most]: [i32; 2]| least + 2 * random.random_range(0..=(most - least) / 2);
    let drawn_size = if kind.form.is_square() { [side(kind.width); 2] } else { [side(kind.width), side(kind.depth)] };
    let (size, storeys) =
        (size.unwrap_or(drawn_size), storeys.unwrap_or(random.random_range(kind.storeys[0]..=kind.storeys[1])));
    for (key, value, [least, most]) in
        [("width", size[0], kind.width), ("depth", size[1], kind.depth), ("storeys", storeys, kind.storeys)]
    {
        if !(least..=most).contains(&value) {
            return Err(Error::invalid(format!(
                "the {key} of `{}` must be from {least} to {most}, not {value}",
                kind.name
            )));
        }
    }
    if kind.form.has_middle_door() && size[0] % 2 == 0 || kind.form.is_square() && size[0] != size[1] {
        let square = if kind.form.is_square() { ", and the same as its depth" } else { "" };
        return Err(Error::invalid(format!("the width of `{}` must be odd{square}", kind.name)));
    }
    let (household, epitaphs) = Household::alone(kind, seed);
    let mut drawn: Drawn = building::draw(&Brief {
        style,
        catalogue,
        kind,
        size,
        door: if kind.form.has_middle_door() || size[0] <= 5 || random.random() { size[0] / 2 } else { 2 },
        storeys,
        headroom: OPEN_SKY,
        is_round: false,
        is_in_a_row: false,
        is_snowy: false,
        may_have_a_cellar: false,
        trade: household.trade.as_deref(),
        title: &household.title,
        epitaphs: &epitaphs,
        seed,
        quarter_seed: seed,
        outside: &|_| Outside::Ground(0),
    });
    let residents = household.move_in(&mut drawn, catalogue, &style.villagers, seed);
    let doorstep = drawn.door.step(Direction::North, 1).at(0);
    let footprint = Rect::sized(Point::default(), size[0], size[1]);
    // It stands on a plinth of its own, which carries its doorstep, its chimney and its yard.
    let stone = &style.civic_palette()[Role::Stone].clone();
    for pos in footprint.grown(1).between(0, 0).positions() {
        if drawn.volume.get(pos).is_none() {
            drawn.volume.set(pos, stone.at(pos));
        }
    }
    let shift = -drawn.volume.bounds().map_or(Pos::default(), |bounds| bounds.min);
    let building = Building {
        kind: kind.name.clone(),
        title: household.title,
        door: doorstep.up(1) + shift,
        footprint: footprint.between(0, 0).moved(shift),
        lot: 0,
        district: String::new(),
        style: style.name.clone(),
        rooms: drawn.rooms,
        residents,
    };
    Ok((finished(drawn.volume).moved_to(Pos::default()), building, drawn.tries.left_out()))
}
