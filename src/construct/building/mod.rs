//! One building, drawn in its own coordinates: the front is to the north at z = 0, and the ground floor at y = 0.
//!
//! `massing` and `landmarks` arrange a few roofed boxes and drums, each a `wing`, and add `dormers`. `shell` gives
//! them floors, walls and roofs; `facade` cuts the door and the windows, and `ornament` adds what the kind's features
//! ask for. `interior` joins the storeys and divides each `floor` into rooms, which `furnish` fills and lights under
//! their `joists`; `nooks` lights the rest. `stairs` has the flights and ladders, and `block` the walls of a
//! flat-roofed block. A `castle`, an `abbey`, a `headframe` and a `pit` are each a `compound` of such buildings and other
//! work. A `yard` and a `rampart` have none. A `maze_tower` is a shell around a level.

mod abbey;
mod block;
mod castle;
mod compound;
mod dormers;
mod facade;
mod floor;
mod furnish;
mod headframe;
mod interior;
mod joists;
mod landmarks;
mod massing;
mod maze_tower;
mod nooks;
mod ornament;
mod pit;
mod rampart;
mod shell;
mod stairs;
pub(super) mod tower;
mod wing;
mod yard;

use crate::base::seed;
use crate::catalogue::{Catalogue, Form, Kind, Palette, Role, STOREY, Style, Tries};
use crate::construct::draws::Draw;
use crate::game::Body;
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Pos, Volume};
use facade::Facade;
use interior::Interior;
use landmarks::Landmark;
use massing::{Massing, Outline};
pub(super) use maze_tower::MazeTower;

/// What lies in a column around a building.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outside {
    /// Open ground, at this height.
    Ground(i32),
    /// Water, with its top block at this height.
    Water(i32),
    /// A way, which must keep its headroom.
    Way,
    /// A neighbour's wall.
    Taken,
}

/// What a building is told of its surroundings. Heights are from its floor.
#[derive(Clone, Copy)]
pub(super) struct Ground<'a> {
    pub(super) outside: &'a (dyn Fn(Point) -> Outside + Sync),
    /// The height that a column had before any work, even under the building.
    pub(super) old: &'a (dyn Fn(Point) -> i32 + Sync),
    pub(super) is_snowy: bool,
    /// How far it may dig.
    pub(super) depth: i32,
}

impl Ground<'_> {
    /// For a building that stands alone.
    pub(super) const LEVEL: Self = Self { outside: &|_| Outside::Ground(0), old: &|_| 0, is_snowy: false, depth: 0 };
}

/// What to build.
#[derive(Clone, Copy)]
pub(super) struct BuildingBrief<'a> {
    pub(super) style: &'a Style,
    pub(super) catalogue: &'a Catalogue,
    pub(super) kind: &'a Kind,
    /// Along the front, and from front to back.
    pub(super) size: [i32; 2],
    /// The door's x.
    pub(super) door: i32,
    pub(super) storeys: i32,
    pub(super) headroom: i32,
    pub(super) is_round: bool,
    pub(super) is_in_a_row: bool,
    /// Those of its adults, who each want a workplace.
    pub(super) trades: &'a [String],
    /// For the sign by the door.
    pub(super) title: &'a str,
    pub(super) epitaphs: &'a [String],
    pub(super) seed: u64,
    /// Buildings with the same one share their roofs and timbers.
    pub(super) quarter_seed: u64,
    pub(super) ground: Ground<'a>,
}

/// A building, and what fitted into it.
#[derive(Default)]
pub(super) struct Drawn {
    pub(super) volume: Volume,
    /// The column of the door.
    pub(super) door: Point,
    pub(super) beds: usize,
    /// The trades whose workplaces it has.
    pub(super) workplaces: Vec<String>,
    /// Free spots indoors, for the people.
    pub(super) free_spots: Vec<Pos>,
    pub(super) rooms: Vec<String>,
    pub(super) tries: Tries,
}

impl<'a> BuildingBrief<'a> {
    fn rect(&self) -> Rect {
        Rect::sized(Point::default(), self.size[0], self.size[1])
    }

    fn palette(&self) -> Palette<'a> {
        use Role::*;
        let own = self.style.palette(&mut Draw::Materials.stream(self.seed));
        let quarter = self.style.palette(&mut seed::stream(self.quarter_seed, &[]));
        // One house in four has been roofed again since its quarter was built.
        let shared: &[Role] =
            if self.seed.is_multiple_of(4) { &[Frame, Stone, Wood] } else { &[Frame, Stone, Wood, Roof, Trim] };
        let palette = own.borrowing(&quarter, shared).borrowing(&self.style.civic_palette(), &[Masonry]);
        match self.kind.walls {
            Some(Masonry) => palette.using(Masonry, &[Lower, Upper, Trim]),
            Some(walls) => palette.using(walls, &[Lower, Upper]),
            None => palette,
        }
    }
}

pub(super) fn draw(brief: &BuildingBrief) -> Drawn {
    match brief.kind.form {
        Form::House | Form::Hall => draw_roofed(brief, Outline::House),
        Form::Court => draw_roofed(brief, Outline::Court),
        Form::Tower => draw_roofed(brief, Outline::Landmark(Landmark::Tower)),
        Form::Mill => draw_roofed(brief, Outline::Landmark(Landmark::Mill)),
        Form::Church => draw_roofed(brief, Outline::Landmark(Landmark::Church)),
        Form::Belfry => draw_roofed(brief, Outline::Landmark(Landmark::Belfry)),
        Form::Keep => draw_roofed(brief, Outline::Landmark(Landmark::Keep)),
        Form::Block => draw_roofed(brief, Outline::Block),
        Form::Castle => compound::draw(brief, castle::draw),
        Form::Abbey => compound::draw(brief, abbey::draw),
        Form::Headframe => compound::draw(brief, headframe::draw),
        Form::Pit => compound::draw(brief, pit::draw),
        Form::Rampart => yard::draw(brief, rampart::draw),
        Form::Yard => yard::draw(brief, yard::enclose),
        Form::Ruin => yard::draw(brief, yard::ruin),
        Form::Frame => yard::draw(brief, yard::frame),
    }
}

fn draw_roofed(brief: &BuildingBrief, outline: Outline) -> Drawn {
    let random = &mut Draw::Design.stream(brief.seed);
    let palette = &brief.palette();
    let massing = &Massing::design(brief, outline, random);

    let mut volume = Volume::default();
    let mut tries = Tries::default();
    let sketch = &mut volume;
    shell::draw(sketch, massing, palette, brief.ground.is_snowy);
    let entrances = Facade { sketch, brief, massing, palette, random, tries: &mut tries }.draw();
    let fitted = Interior { sketch, brief, massing, palette, random, tries: &mut tries }.draw(&entrances);
    nooks::light(sketch, massing, brief.rect(), palette);
    Drawn { volume, door: massing.door, tries, ..fitted }
}

fn is_empty(sketch: &Volume, pos: Pos) -> bool {
    sketch.get(pos).is_none_or(BlockState::is_air)
}

fn is_solid(sketch: &Volume, pos: Pos) -> bool {
    sketch.get(pos).is_some_and(|it| Body::of(it).is_full_cube())
}

/// Hangs a lamp at `pos`, on a chain from whatever is above it.
fn hang_lamp(sketch: &mut Volume, pos: Pos, palette: &Palette) {
    const LONGEST_CHAIN: i32 = 48;
    let links: Vec<Pos> = (1..LONGEST_CHAIN).map(|up| pos.up(up)).take_while(|it| is_empty(sketch, *it)).collect();
    for link in links {
        sketch.set(link, palette[Role::Chain].block());
    }
    sketch.set(pos, palette[Role::HangingLamp].block());
}
