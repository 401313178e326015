//! `plan`.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use voxwright::generate::Layout;
use voxwright::plan::{
    District, Facing, Farm, Farming, Figures, Footing, Gate, Lot, Place, Plan, Purpose, Rank, Reason, Repairs, Square,
    SquareKind, Street, Stretch, StretchKind, Tower, Use, Wall,
};
use voxwright::site::{Point, Rect, Site};
use voxwright::voxel::Pos;

implement!(Purpose: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Serialize + DeserializeOwned);
const _: [Purpose; 7] = [
    Purpose::Centre,
    Purpose::Craft,
    Purpose::Harbour,
    Purpose::Residential,
    Purpose::Castle,
    Purpose::Farmland,
    Purpose::Hamlet,
];

implement!(District: Send + Sync + Clone + Debug);
const _: fn(District) -> String = |it| it.name;
const _: fn(District) -> Purpose = |it| it.purpose;
const _: fn(District) -> Vec<Point> = |it| it.outline;
const _: fn(District) -> usize = |it| it.place;

implement!(Facing: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Serialize);
const _: [Facing; 4] = [Facing::North, Facing::East, Facing::South, Facing::West];
const _: fn(Facing) = |it| match it {
    Facing::North | Facing::East | Facing::South | Facing::West => {}
};

implement!(Farm: Send + Sync + Clone + Debug);
const _: fn(Farm) -> Farming = |it| it.farming;
const _: fn(Farm) -> Vec<Point> = |it| it.outline;
const _: fn(Farm) -> Point = |it| it.gate;

implement!(Farming: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Serialize);
const _: [Farming; 3] = [Farming::Crops, Farming::Pasture, Farming::Orchard];

implement!(Footing: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Serialize);
const _: [Footing; 3] = [Footing::Ground, Footing::Terrace, Footing::Stilts];

implement!(Gate: Send + Sync + Clone + Debug);
const _: fn(Gate) -> Pos = |it| it.at;
const _: fn(Gate) -> bool = |it| it.is_water_gate;

implement!(Lot: Send + Sync + Clone + Debug);
const _: fn(Lot) -> Rect = |it| it.footprint;
const _: fn(Lot) -> Facing = |it| it.front;
const _: fn(Lot) -> Point = |it| it.doorstep;
const _: fn(Lot) -> i32 = |it| it.floor;
const _: fn(Lot) -> Footing = |it| it.footing;
const _: fn(Lot) -> i32 = |it| it.storeys;
const _: fn(Lot) -> Vec<Facing> = |it| it.shared;
const _: fn(Lot) -> usize = |it| it.district;
const _: fn(Lot) -> Option<usize> = |it| it.street;
const _: fn(&Lot) -> &str = Lot::kind;
const _: fn(&Lot) -> bool = Lot::is_yard;
const _: fn(&Lot) -> [i32; 2] = Lot::size;
const _: fn(&Lot) -> i32 = Lot::headroom;
const _: fn(&Lot) -> Point = Lot::door;

implement!(Place: Send + Sync + Clone + Debug + Serialize);
const _: fn(Place) -> String = |it| it.name;
const _: fn(Place) -> Point = |it| it.centre;
const _: fn(Place) -> Reason = |it| it.reason;

implement!(Rank: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Serialize);
const _: [Rank; 4] = [Rank::Path, Rank::Street, Rank::Avenue, Rank::Road];

implement!(Reason: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Serialize);
const _: [Reason; 7] =
    [Reason::Bay, Reason::Ford, Reason::Hilltop, Reason::Marsh, Reason::Ledge, Reason::Clearing, Reason::Plain];

implement!(Square: Send + Sync + Clone + Debug);
const _: fn(Square) -> String = |it| it.name;
const _: fn(Square) -> SquareKind = |it| it.kind;
const _: fn(Square) -> Vec<Point> = |it| it.outline;
const _: fn(Square) -> Pos = |it| it.middle;

implement!(SquareKind: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Serialize);
const _: [SquareKind; 3] = [SquareKind::Market, SquareKind::Well, SquareKind::Quay];

implement!(Street: Send + Sync + Clone + Debug);
const _: fn(Street) -> Option<String> = |it| it.name;
const _: fn(Street) -> Rank = |it| it.rank;
const _: fn(Street) -> i32 = |it| it.width;
const _: fn(Street) -> Vec<Pos> = |it| it.course;
const _: fn(Street) -> Vec<Stretch> = |it| it.stretches;

implement!(Stretch: Send + Sync + Clone + Copy + Debug + Serialize);
const _: fn(Stretch) -> StretchKind = |it| it.kind;
const _: fn(Stretch) -> usize = |it| it.first;
const _: fn(Stretch) -> usize = |it| it.last;

implement!(StretchKind: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Serialize);
const _: [StretchKind; 3] = [StretchKind::Steps, StretchKind::Bridge, StretchKind::Boardwalk];

implement!(Tower: Send + Sync + Clone + Debug);
const _: fn(Tower) -> Rect = |it| it.footprint;
const _: fn(Tower) -> i32 = |it| it.floor;

implement!(Wall: Send + Sync + Clone + Debug);
const _: fn(Wall) -> Vec<Point> = |it| it.course;
const _: fn(Wall) -> Vec<Tower> = |it| it.towers;
const _: fn(Wall) -> Vec<Gate> = |it| it.gates;

implement!(Figures: Send + Sync + Clone + Debug + Default + Serialize);
const _: fn(Figures) -> u64 = |it| it.earthworks;
const _: fn(Figures) -> f32 = |it| it.walking_distance;
const _: fn(Figures) -> Repairs = |it| it.repairs;

implement!(Repairs: Send + Sync + Clone + Debug + Default + Serialize);
const _: fn(Repairs) -> usize = |it| it.tiles;
const _: fn(Repairs) -> usize = |it| it.tiles_repaired;
const _: fn(Repairs) -> usize = |it| it.streets_dropped;
const _: fn(Repairs) -> usize = |it| it.streets_joined;
const _: fn(Repairs) -> usize = |it| it.lots_dropped;
const _: fn(Repairs) -> usize = |it| it.lots_added;

implement!(Use: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
const _: [Use; 5] = [Use::Wild, Use::Street, Use::Lot, Use::Wall, Use::Farm];

implement!(Plan: Send + Sync + Clone + Debug);
const _: fn(&Plan) -> Value = Plan::to_geojson;
const _: fn(&Plan, Point) -> Use = Plan::use_of;
const _: fn(&Plan) -> &Site = Plan::site;
const _: fn(&Plan) -> &[Place] = Plan::places;
const _: fn(&Plan) -> &[District] = Plan::districts;
const _: fn(&Plan) -> &[Street] = Plan::streets;
const _: fn(&Plan) -> &[Square] = Plan::squares;
const _: fn(&Plan) -> &[Lot] = Plan::lots;
const _: fn(&Plan) -> &[Farm] = Plan::farms;
const _: fn(&Plan) -> &[Wall] = Plan::walls;
const _: fn(&Plan) -> &Figures = Plan::figures;
const _: fn(&Plan) -> &Layout = Plan::layout;
