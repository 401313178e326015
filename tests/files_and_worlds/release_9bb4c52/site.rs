//! `site`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use voxwright::site::{Column, Obstacle, Point, Rect, Site, Water};
use voxwright::voxel::{Bounds, Pos, Volume};
use voxwright::{Error, Result, Terrain};

implement!(Point: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq + Hash + PartialOrd + Ord);
implement!(Point: Serialize);
const _: fn(Point) -> i32 = |it| it.x;
const _: fn(Point) -> i32 = |it| it.z;
const _: fn(i32, i32) -> Point = |x, z| Point { x, z };
const _: fn(i32, i32) -> Point = Point::new;
const _: fn(Point, i32) -> Pos = Point::at;
const _: Point = Point::new(0, 0);

implement!(Rect: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
const _: fn(Rect) -> Point = |it| it.min;
const _: fn(Rect) -> Point = |it| it.max;
const _: fn(Point, Point) -> Rect = |min, max| Rect { min, max };

fn _rect_points(it: Rect) -> impl Iterator<Item = Point> + Clone {
    Rect::points(it)
}

implement!(Column: Send + Sync + Clone + Copy + Debug);
const _: fn(Column) -> i32 = |it| it.ground;
const _: fn(Column) -> i32 = |it| it.surface;
const _: fn(Column) -> f32 = |it| it.slope;
const _: fn(Column) -> Option<Water> = |it| it.water;
const _: fn(Column) -> u8 = |it| it.shore;
const _: fn(Column) -> Option<Obstacle> = |it| it.obstacle;
const _: fn(Column) -> bool = |it| it.is_wooded;
const _: fn(Column) -> bool = |it| it.is_snowy;

implement!(Obstacle: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
const _: [Obstacle; 4] = [Obstacle::Building, Obstacle::Lava, Obstacle::Hollow, Obstacle::Void];

implement!(Water: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
const _: [Water; 3] = [Water::Pond, Water::River, Water::Sea];

implement!(Site: Send + Sync + Clone + Debug);
const _: fn(Terrain, [usize; 2], u64) -> Result<Site> = Site::terrain;

fn _site_survey(blocks: impl Into<Arc<Volume>>, biome: Option<&str>) -> Result<Site> {
    Site::survey(blocks, biome)
}

fn _site_with_biomes(it: Site, samples: impl IntoIterator<Item = (Point, String)>) -> Site {
    Site::with_biomes(it, samples)
}

const _: fn(&Site) -> Bounds = Site::bounds;
const _: fn(&Site) -> &Volume = Site::blocks;
const _: fn(&Site, Point) -> Option<Column> = Site::column;
const _: fn(&Site) -> &str = Site::biome;
const _: fn(&Site, Point) -> &str = Site::biome_at;

implement!(Terrain: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + DeserializeOwned);
implement!(Terrain: TryFrom<String, Error = Error> + FromStr<Err = Error> + Display);
const _: [Terrain; 11] = [
    Terrain::Flat,
    Terrain::Hills,
    Terrain::River,
    Terrain::Coast,
    Terrain::Mountain,
    Terrain::Desert,
    Terrain::Cliffs,
    Terrain::Ravines,
    Terrain::Swamp,
    Terrain::Islands,
    Terrain::Caves,
];
