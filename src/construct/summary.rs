//! An account of a settlement. Its fields are keys of `build --json`.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::plan::{Origins, Place, Repairs};
use crate::site::Point;
use crate::voxel::{Bounds, Pos};

/// One building or yard.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Building {
    /// Its kind in the catalogue, or the name of the user's schematic.
    pub kind: String,
    /// The words on its sign.
    pub title: String,
    /// Where a player's feet are, just outside its door.
    pub door: Pos,
    /// The box around its ground floor.
    pub footprint: Bounds,
    /// Its index in [`Plan::lots`](crate::plan::Plan::lots).
    pub lot: usize,
    /// The name of its district.
    pub district: String,
    /// The style that it is built in.
    pub style: String,
    /// The kinds of its rooms.
    pub rooms: Vec<String>,
    /// The names of the villagers who live in it.
    pub residents: Vec<String>,
    /// It is a schematic, or what a user's builder gave.
    #[serde(skip)]
    pub(crate) is_users: bool,
}

impl Building {
    /// With each of its positions put through `moved`, which may turn, mirror and shift.
    pub(crate) fn moved(self, moved: impl Fn(Pos) -> Pos) -> Self {
        let footprint = Bounds::new(moved(self.footprint.min), moved(self.footprint.max));
        Self { door: moved(self.door), footprint, ..self }
    }
}

/// What was built.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The settlement's name.
    pub name: String,
    /// The style at its centre.
    pub style: String,
    /// The site's commonest biome.
    pub biome: String,
    /// The settlement, then any villages around it.
    pub places: Vec<Place>,
    /// A bare spot on the main square.
    pub spawn: Pos,
    /// The lectern that holds the chronicle.
    pub chronicle: Option<Pos>,
    /// Everything with a roof and a door.
    pub buildings: Vec<Building>,
    /// Graveyards, ruins and other open lots.
    pub yards: Vec<Building>,
    /// The mazes in its towers, and the crypt under its church.
    pub levels: Vec<super::PlacedLevel>,
    /// How many buildings there are of each kind.
    pub kinds: BTreeMap<String, usize>,
    /// The names on the signposts.
    pub streets: Vec<String>,
    /// Spans over water.
    pub bridges: usize,
    /// Openings for roads in the town walls.
    pub gates: usize,
    /// Fields, pastures and orchards.
    pub fields: usize,
    /// As in `repairs`.
    pub tiles: usize,
    /// As in `repairs`.
    pub tiles_repaired: usize,
    /// Every step that changed or added to the generators' maps.
    pub repairs: Repairs,
    /// Who decided where the buildings, streets and walls are.
    pub origins: Origins,
    /// The blocks dug or filled under ways and lots.
    pub earthworks: u64,
    /// The mean walk from a door to the centre, in blocks.
    pub walking_distance: f32,
    /// The props of users' catalogues that were wanted somewhere, and fitted nowhere.
    pub props_left_out: Vec<String>,
    /// The mods' blocks in it that are like none of the game's, and were taken for plain cubes.
    pub blocks_without_a_twin: Vec<String>,
    /// The trees that were removed, each whole.
    pub trees_felled: usize,
    /// The share of the columns outside lots and roads that keep their height.
    pub ground_kept: f32,
}

impl Summary {
    /// With each position of a block put through `moved`.
    pub(crate) fn moved(self, moved: impl Fn(Pos) -> Pos + Copy) -> Self {
        let place = |place: Place| Place { centre: Point::of(moved(place.centre.at(0))), ..place };
        Self {
            places: self.places.into_iter().map(place).collect(),
            spawn: moved(self.spawn),
            chronicle: self.chronicle.map(moved),
            buildings: self.buildings.into_iter().map(|building| building.moved(moved)).collect(),
            yards: self.yards.into_iter().map(|yard| yard.moved(moved)).collect(),
            levels: self.levels.into_iter().map(|level| level.moved(moved)).collect(),
            ..self
        }
    }
}
