//! Kinds of building, and the rooms in them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::custom::Custom;
use super::palette::Role;
use super::style::Roof;
use crate::site::Offer;

/// From one floor to the next.
pub(crate) const STOREY: i32 = 4;
/// From this width and depth a church has aisles, a transept and two towers.
pub(crate) const CATHEDRAL_WIDTH: i32 = 17;
pub(crate) const CATHEDRAL_DEPTH: i32 = 35;
/// From this width a mill has a stage, and sails that are made to its size.
pub(crate) const GREAT_MILL: i32 = 15;
pub(super) const LONGEST_SIDE: i32 = 63;
/// The maze and its stairs fill a lot of this many blocks each way.
pub(super) const MAZE_SIDE: i32 = 15;

/// What a district is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Purpose {
    /// Around the market: the tallest and tightest houses, shops and public buildings.
    Centre,
    /// Workshops.
    Craft,
    /// Around the quay.
    Harbour,
    /// Homes.
    Residential,
    /// Around the castle.
    Castle,
    /// Fields.
    Farmland,
    /// The whole of a village.
    Hamlet,
}

/// Where the planner looks for a kind's ground.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Stands {
    /// On a frontage in one of its `districts`.
    #[default]
    Street,
    /// By the main square, before any street is laid.
    Square,
    /// On the highest ground in town.
    Height,
    /// On a map's `keep` tiles.
    Keep,
    /// By the sea, near the harbour.
    Headland,
    /// With one side in a river.
    River,
    Fields,
    /// Just outside the houses.
    Edge,
    Woods,
    /// Under a rock face.
    Rock,
    /// On the highest ground of the country around.
    Summit,
    /// On a circle half-way out, where the town once ended.
    Ring,
    /// At the edge, towards whatever threatens the place.
    Threat,
    /// On both sides of a bridge that is built for it.
    Bridge,
    /// At the end of a mole that is built out to sea for it.
    Mole,
}

/// How a kind's walls and roofs are arranged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Form {
    /// A rectangle, L or T, in the shapes of the style.
    #[default]
    House,
    /// One plain range.
    Hall,
    /// Three ranges around a forecourt.
    Court,
    /// Round or eight-sided.
    Tower,
    /// A round tower, with room for sails.
    Mill,
    /// A nave and an apse behind a tower; from 17 wide, with aisles, a transept and two towers.
    Church,
    /// A range with a tower at its front.
    Belfry,
    /// A block with corner turrets.
    Keep,
    /// A walled bailey with a hall and a keep.
    Castle,
    /// Flat-roofed storeys with regular windows. A tall one rises from a podium.
    Block,
    /// A church and a range around a cloister.
    Abbey,
    /// A winding tower over a shaft, and its engine house.
    Headframe,
    /// A stepped hollow. With rooms it has a lodge and a great crane.
    Pit,
    /// A stretch of wall with a tower, or with no masonry a palisade.
    Rampart,
    /// Open ground with props.
    Yard,
    /// The walls of a burnt house.
    Ruin,
    /// The timbers of a house that is being built.
    Frame,
}

impl Form {
    pub(crate) fn has_middle_door(self) -> bool {
        !matches!(self, Self::House | Self::Hall)
    }

    pub(crate) fn is_square(self) -> bool {
        matches!(self, Self::Tower | Self::Mill | Self::Keep)
    }

    pub(super) fn most_storeys(self) -> i32 {
        if self == Self::Block { 24 } else { 8 }
    }

    /// The least width and depth at which it can be drawn.
    pub(super) fn least_size(self) -> [i32; 2] {
        match self {
            Self::House | Self::Hall | Self::Yard | Self::Ruin | Self::Frame => [5, 5],
            Self::Tower => [7, 7],
            Self::Church => [7, 13],
            Self::Belfry => [11, 9],
            Self::Mill | Self::Keep => [11, 11],
            Self::Court => [15, 11],
            Self::Castle => [31, 31],
            Self::Block => [7, 7],
            Self::Abbey => [19, 19],
            Self::Headframe => [13, 17],
            Self::Pit => [13, 15],
            Self::Rampart => [11, 5],
        }
    }
}

/// Something that a kind has, whatever its form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Feature {
    /// A wide window under an awning.
    Shopfront,
    /// The ground floor is set back behind pillars.
    Arcade,
    Chimney,
    /// A beam and a hook above a loading door.
    Hoist,
    Sails,
    /// A water wheel.
    Wheel,
    Bell,
    Clock,
    /// A light at the top, and banded walls.
    Beacon,
    /// Stained glass from floor to eaves, between buttresses.
    Lancets,
    /// A yard's props stand in rows, and bear the names of the dead.
    Graves,
    /// It is a tower with a 3D PCGRL maze at its top.
    Maze,
    /// A CPPN2GAN crypt lies under it, in place of a cellar.
    Catacombs,
    /// A channel of water runs from its back, on arches or with no masonry on trestles.
    Aqueduct,
    /// A block's walls are glass from floor to ceiling.
    Glazed,
    /// A block's windows run in bands.
    Ribbons,
    /// A block has a balcony on each floor.
    Balconies,
    /// A rampart is broken, and a pit flooded.
    Derelict,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Kind {
    pub(crate) name: String,
    /// It has this kind's keys, but for those that it gives.
    #[serde(skip_serializing)]
    pub(crate) like: Option<String>,
    /// As `like`, and it takes that kind's place wherever that would have been built.
    #[serde(skip_serializing)]
    pub(crate) instead_of: Option<String>,
    /// The user's own buildings, of which it is one in place of a form: files, or folders of them.
    #[serde(default, skip_serializing)]
    pub(crate) schematics: Vec<String>,
    /// Those, read. The largest is first.
    #[serde(skip)]
    pub(crate) customs: Vec<Arc<Custom>>,
    /// Its story is the user's, and so is always told.
    #[serde(skip)]
    pub(crate) is_users: bool,
    #[serde(default)]
    pub(crate) form: Form,
    #[serde(default)]
    pub(crate) stands: Stands,
    #[serde(default)]
    pub(crate) districts: Vec<Purpose>,
    /// The least and the most, between the outer faces of the walls.
    #[serde(default)]
    pub(crate) width: [i32; 2],
    #[serde(default)]
    pub(crate) depth: [i32; 2],
    #[serde(default = "one_storey")]
    pub(crate) storeys: [i32; 2],
    /// A place has one from this many houses, up to `until`, and one more for `every` so many.
    #[serde(default)]
    pub(crate) from: usize,
    pub(crate) until: Option<usize>,
    pub(crate) every: Option<usize>,
    /// The share of such towns that have it, which is greater among cities. At 0 it is built only for a livelihood or an event.
    #[serde(default = "always")]
    pub(crate) chance: f32,
    /// What the land must offer.
    pub(crate) needs: Option<Offer>,
    /// Above 0 it is a dwelling, and takes this share of the lots that are left.
    #[serde(default)]
    pub(crate) weight: f32,
    /// How far out a dwelling may be, from 0 at the centre to 1 at the edge.
    #[serde(default = "anywhere")]
    pub(crate) reach: [f32; 2],
    /// It may share walls.
    #[serde(default)]
    pub(crate) attached: bool,
    pub(crate) roof: Option<Roof>,
    pub(crate) walls: Option<Role>,
    #[serde(default)]
    pub(crate) features: Vec<Feature>,
    /// Its rooms get their `rich` furniture.
    #[serde(default)]
    pub(crate) rich: bool,
    #[serde(default)]
    pub(crate) trades: Vec<String>,
    /// The rooms of the ground floor, from the entrance inwards, and of each floor above.
    #[serde(default)]
    pub(crate) ground: Vec<String>,
    #[serde(default)]
    pub(crate) upper: Vec<String>,
    pub(crate) attic: Option<String>,
    pub(crate) cellar: Option<String>,
    /// Props around a building, or in a yard.
    #[serde(default)]
    pub(crate) outside: Vec<String>,
    /// A yard's ground.
    pub(crate) surface: Option<Role>,
    /// Lists of words; its name is one from each. With none, the culture's `words.names` may have one for it.
    #[serde(default)]
    pub(crate) names: Vec<Vec<String>>,
    /// For the chronicle, in place of the culture's `words.stories`.
    pub(crate) story: Option<String>,
}

fn one_storey() -> [i32; 2] {
    [1, 1]
}

fn always() -> f32 {
    1.0
}

fn anywhere() -> [f32; 2] {
    [0.0, 1.0]
}

impl Kind {
    pub(crate) fn is_yard(&self) -> bool {
        match self.form {
            Form::Yard | Form::Ruin | Form::Frame | Form::Rampart => true,
            Form::Pit => self.ground.is_empty(),
            _ => false,
        }
    }

    /// Whether it takes a share of the lots that are left once the public buildings have theirs.
    pub(crate) fn is_dwelling(&self) -> bool {
        self.weight > 0.0
    }

    /// Whether its walls are all of masonry, as a church's are.
    pub(crate) fn is_grand(&self) -> bool {
        self.walls == Some(Role::Masonry)
    }

    /// The least and the most that its form can be drawn at, each as width and depth.
    pub(crate) fn drawable(&self) -> [[i32; 2]; 2] {
        let least = if self.has(Feature::Maze) { [MAZE_SIDE; 2] } else { self.form.least_size() };
        [least, [LONGEST_SIDE; 2]]
    }

    pub(crate) fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// The room that it needs above its floor, with the lowest roof that it can have. The planner leaves at least
    /// this much, and the builder takes a taller roof only where there is more.
    pub(crate) fn height(&self, storeys: i32, [width, depth]: [i32; 2]) -> i32 {
        let above_the_storeys = match self.form {
            Form::Yard | Form::Ruin | Form::Frame => 5,
            Form::House | Form::Hall | Form::Court => width.min(depth) / 2 + 2,
            Form::Rampart => 7,
            Form::Pit if self.is_yard() => 5,
            Form::Block => 4,
            Form::Mill if width >= GREAT_MILL => width / 2 + 4,
            Form::Tower | Form::Mill => 12,
            Form::Pit | Form::Headframe => 26,
            Form::Church if width >= CATHEDRAL_WIDTH => 54,
            Form::Church | Form::Belfry | Form::Abbey => 32,
            Form::Keep | Form::Castle => 20,
        };
        STOREY * storeys + above_the_storeys
    }
}

/// The furniture of one kind of room, most important first. `workplace` stands for the resident's.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Room {
    /// Stands at the far end, facing the entrance.
    pub(crate) focus: Option<String>,
    /// Repeated in rows that face the focus.
    pub(crate) rows: Option<String>,
    pub(crate) walls: Vec<String>,
    pub(crate) middle: Vec<String>,
    /// Along the walls of a rich house.
    pub(crate) rich: Vec<String>,
    pub(crate) rug: bool,
    /// On the ground floor it has flagstones instead of boards.
    pub(crate) flagged: bool,
}
