//! `view`.

use std::fmt::Debug;

use voxwright::Result;
use voxwright::plan::Plan;
use voxwright::view::{Picture, Viewpoint};
use voxwright::voxel::{Bounds, Pos, Volume};

const _: fn(&Plan) -> String = voxwright::view::map;

implement!(Picture: Send + Sync + Clone + Debug + Default);
const _: fn(Picture, Viewpoint) -> Picture = Picture::viewpoint;
const _: fn(Picture, Pos) -> Picture = Picture::standing_at;
const _: fn(Picture, Pos) -> Picture = Picture::looking_at;
const _: fn(Picture, i32) -> Picture = Picture::cut;
const _: fn(Picture, u32) -> Picture = Picture::width;
const _: fn(Picture, Vec<Pos>) -> Picture = Picture::path;
const _: fn(Picture, Bounds) -> Picture = Picture::cut_away;
const _: fn(Picture, &str) -> Picture = Picture::biome;
const _: fn(Picture, bool) -> Picture = Picture::night;
const _: fn(Picture, bool) -> Picture = Picture::whole;
const _: fn(Picture, bool) -> Picture = Picture::layers;
const _: fn(&Picture, &Volume) -> Result<Vec<u8>> = Picture::png;

implement!(Viewpoint: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq);
const _: [Viewpoint; 6] = [
    Viewpoint::SouthEast,
    Viewpoint::SouthWest,
    Viewpoint::NorthWest,
    Viewpoint::NorthEast,
    Viewpoint::Top,
    Viewpoint::Street,
];
