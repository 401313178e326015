//! One building, drawn in its own coordinates from composable parts.

mod facade;
mod interior;
mod massing;
mod room;
pub(super) mod shell;

pub(super) use massing::{Massing, STOREY, Wing};

use super::catalogue::{Catalogue, Kind};
use super::life;
use super::palette::Role;
use super::style::Style;
use crate::base::seed;
use crate::site::Point;
use crate::voxel::{BlockState, Pos, Volume};
use facade::Facade;
use interior::Interior;

/// What to build, and what the builder needs to know of the ground.
pub(super) struct Brief<'a> {
    pub(super) style: &'a Style,
    pub(super) catalogue: &'a Catalogue,
    pub(super) kind: &'a Kind,
    pub(super) trade: &'a str,
    /// For the sign by the door.
    pub(super) title: &'a str,
    pub(super) seed: u64,
    /// The height of the ground beside the walls, or `None` where a path runs.
    pub(super) ground: &'a dyn Fn(Point) -> Option<i32>,
}

pub(super) fn draw(brief: &Brief, massing: &Massing) -> Volume {
    let random = &mut seed::stream(brief.seed, &[1]);
    let mut palette = brief.style.palette(random);
    if let Some(walls) = brief.kind.walls {
        palette = palette.using(walls, Role::Lower).using(walls, Role::Upper);
        if walls == Role::Masonry {
            palette = palette.using(walls, Role::Frame).using(walls, Role::Trim);
        }
    }
    let (mut volume, palette) = (Volume::default(), &palette);
    let sketch = &mut volume;
    shell::draw(sketch, massing, palette);
    Facade { sketch, brief, massing, palette, random }.draw();
    let fittings = Interior { sketch, brief, massing, palette, random }.draw();
    life::stock_chests(sketch, &brief.catalogue.trades[brief.trade], random);
    if fittings.bed {
        let trade = if fittings.workplace { brief.trade } else { "none" };
        sketch.add_entity(life::villager(fittings.standing, trade, &brief.style.villagers));
    }
    volume
}

fn is_empty(sketch: &Volume, pos: Pos) -> bool {
    sketch.get(pos).is_none_or(BlockState::is_air)
}
