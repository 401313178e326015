//! What the items that are new since release 0.1 do. Nothing here depends on which blocks a seed gives.

use voxwright::format::{self, Format, WriteOptions};
use voxwright::generate::{Generator, Layout, Recipe, Request};
use voxwright::grid::{Cell, Grid};
use voxwright::plan::{Lot, Use};
use voxwright::site::{Point, Rect, Site};
use voxwright::voxel::{BlockState, Bounds, Pos, Tag, Volume};
use voxwright::{Build, Progress, Result, Silent, Terrain, Turn, Version};

/// A user's types need give no more than these methods.
struct Own;

impl Progress for Own {}

impl Generator for Own {
    fn generate(&self, request: &Request) -> Result<Layout> {
        Ok(Layout::new(Grid::new(request.size, 0), Vec::new()))
    }
}

impl voxwright::generate::pcgnn::Fitness for Own {
    fn score(&self, _level: &Grid) -> f64 {
        0.0
    }
}

implement!(fn(&Grid) -> f64: voxwright::generate::pcgnn::Fitness);

/// A grid holds any type.
fn _grid<T: Clone>(cell: T, at: Cell) -> (T, Vec<T>) {
    let mut grid: Grid<T> = Grid::new([1, 1, 1], cell.clone());
    grid[at] = Grid::from_fn(grid.size(), |_| cell.clone())[at].clone();
    (grid[at].clone(), grid.cells().to_vec())
}

#[test]
fn volumes_are_edited_turned_and_translated() -> Result<()> {
    let (stairs, stone) = (Version::default().block("cherry_stairs[facing=north]")?, "stone".parse::<BlockState>()?);
    let mut volume = Volume::default();
    volume.set_array("0,0,0:0,0,3".parse()?, &[None, Some(stairs), Some(stone.clone())], &[1, 0, 2, 2])?;
    assert_eq!(volume.to_array(|block| block.is_some())?, [true, false, true, true]);
    assert_eq!(volume.replace(|block| (*block == stone).then(BlockState::air)), 2);

    volume.unset_where(BlockState::is_air);
    volume.crop("0,0,0:0,0,2".parse()?);
    assert_eq!((volume.block_counts().len(), volume.bounds().map(Bounds::size)), (1, Some(Pos::new(1, 1, 3))));

    let mut turned = Turn::quarters(1).volume(&volume);
    assert_eq!(turned.get(Pos::new(2, 0, 0)).and_then(|block| block.property("facing")), Some("east"));
    assert_eq!(Turn::MIRROR_X.then(Turn::MIRROR_Z), Turn::quarters(2));

    let old: Version = "1.16.5".parse()?;
    assert_eq!((turned.translate(old)?.iter().count(), turned.version()), (1, old));
    let (text, _) = format::encode(&turned, Format::Snbt, &WriteOptions::default())?;
    assert_eq!(format::decode(&text)?.volume.block_count(), 1);
    Ok(())
}

#[test]
fn tags_are_parsed_and_looked_into() -> Result<()> {
    let tag: Tag = "{a:{b:3b},c:[1.5d],d:'e'}".parse()?;
    assert_eq!(tag.at(&["a", "b"]).and_then(Tag::as_i64), Some(3));
    assert_eq!(tag.get("c").and_then(Tag::as_list).and_then(|items| items[0].as_f64()), Some(1.5));
    assert_eq!(tag.as_compound().and_then(|entries| entries["d"].as_str()), Some("e"));
    assert_eq!(tag.to_string().parse::<Tag>()?, tag);
    assert_eq!(Tag::from(fastnbt::Value::from(tag.clone())), tag);
    Ok(())
}

#[test]
fn a_settlement_is_made_in_stages() -> Result<()> {
    let site = Site::terrain(Terrain::Flat, [64, 64], 7)?.with_biomes([(Point::new(0, 0), "plains".to_owned())]);
    assert!(site.column(Point::new(5, 5)).is_some_and(|column| column.water.is_none()));
    assert_eq!(Rect { min: Point::new(0, 0), max: Point { x: 1, z: 2 } }.points().count(), 6);

    let build = Build::new(Recipe::open("town")?).seed(7);
    let plan = build.plan_with(&site, &Own)?;
    let lot = plan.lots().iter().find(|lot| !lot.is_yard()).unwrap();
    assert_eq!(plan.use_of(lot.footprint.min), Use::Lot);
    assert_eq!(plan.to_geojson()["type"], "FeatureCollection");

    let mut asked = 0;
    let builder = |_: &Lot| {
        asked += 1;
        Ok(None)
    };
    let town = build.construct_with(&plan, builder, &Silent)?;
    let summary = town.summary.unwrap();
    assert!(asked > 0 && !summary.buildings.is_empty());
    assert_eq!(town.report["name"], summary.name);
    Ok(())
}
