//! MCHAMR trees: any generator as a node, any depth, and no recipe inside itself.

use std::fs;

use voxwright::format::{self, WriteOptions};
use voxwright::generate::{Generator, Layout, Recipe, Request, TileKind};
use voxwright::grid::Grid;
use voxwright::voxel::{Pos, Volume};
use voxwright::{Build, Result};

use crate::{build, fill};

/// `a` in the west half, `b` in the east.
struct Halves;

impl Generator for Halves {
    fn generate(&self, request: &Request) -> Result<Layout> {
        let grid = Grid::from_fn(request.size, |[x, ..]| u8::from(2 * x >= request.size[0]));
        Ok(Layout::new(grid, vec![TileKind::new("a", 'a'), TileKind::new("b", 'b')]))
    }
}

fn row(files: &[(&str, &str)]) -> Result<String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), format!("generator = 'halves'\nsize = '16x1'\n{text}")).unwrap();
    }
    let built = Build::new(Recipe::open(folder.path().join(files[0].0).to_str().unwrap())?)
        .generator("halves", Halves)
        .run()?;
    Ok((0..16).map(|x| &built.volume.get(Pos::new(x, 0, 0)).unwrap().name()["minecraft:".len()..][..1]).collect())
}

const LEAF: (&str, &str) = ("leaf.toml", "[parts]\na.block = 'dirt'\nb.block = 'glass'");

#[test]
fn tiles_are_filled_by_other_generators_to_any_depth() {
    let middle = ("middle.toml", "tile_size = '2x1'\n[parts]\na.block = 'clay'\nb.recipe = 'leaf.toml'");
    let top = ("top.toml", "tile_size = '4x1'\n[parts]\na.block = 'stone'\nb.recipe = 'middle.toml'");
    assert_eq!(row(&[top, middle, LEAF]).unwrap(), "ssssssssccccddgg");
}

#[test]
fn coalescing_can_be_switched_off_or_capped() {
    let top = |text: &str| {
        row(&[("top.toml", &format!("tile_size = '2x1'\n{text}\na.block = 'stone'\nb.recipe = 'leaf.toml'")), LEAF])
            .unwrap()
    };
    assert_eq!(top("[parts]"), "ssssssssddddgggg");
    assert_eq!(top("coalesce = false\n[parts]"), "ssssssssdgdgdgdg");
    assert_eq!(top("[parts]\nb.coalesce = '2x1'"), "ssssssssddggddgg");
}

#[test]
fn a_recipe_inside_itself_is_named() {
    let error =
        row(&[("one.toml", "parts.a.recipe = 'two.toml'"), ("two.toml", "parts.b.recipe = './one.toml'")]).unwrap_err();
    assert!(error.to_string().ends_with("the recipe includes itself: one → two → one"), "{error}");
}

#[test]
fn a_part_for_no_tile_is_not_ignored() {
    let error = build("town", "60x60", &[("parts.hose.part", "house")]).run().unwrap_err();
    assert!(error.to_string().contains("unknown tile `hose`; did you mean `house`?"), "{error}");
}

#[test]
fn a_city_has_a_walled_quarter() {
    let city = build("walled-city", "240x240", &[]).seed(2).run().unwrap();
    assert!(city.report["gates"].as_u64() >= Some(1) && city.report["kinds"]["keep"] == 1);
    assert_eq!(voxwright::audit::audit(&city.volume).unwrap(), []);
}

#[test]
fn users_schematics_stand_among_the_houses_and_can_be_entered() {
    let (folder, mut shed) = (tempfile::tempdir().unwrap(), Volume::new(4671));
    let door = |half: &str| format!("oak_door[half={half},facing=west]");
    for (bounds, state) in [
        ("0,0,0:6,5,4", "lapis_block"),
        ("1,2,1:5,4,3", "air"),
        ("3,2,2", "lantern"),
        ("6,2,2", &door("lower")),
        ("6,3,2", &door("upper")),
    ] {
        fill(&mut shed, bounds, state);
    }
    let path = folder.path().join("shed.schem");
    format::write(&shed, &path, &WriteOptions::default()).unwrap();
    let town = build("town", "100x100", &[("settlement.buildings", &format!("['{}']", path.display()))])
        .terrain(voxwright::Terrain::Hills)
        .run()
        .unwrap();
    let sheds = town.report["kinds"]["shed"].as_u64().unwrap() as usize;
    let lapis = |volume: &Volume| volume.blocks().filter(|(_, state)| state.name() == "minecraft:lapis_block").count();
    assert_eq!(lapis(&town.volume), sheds * lapis(&shed));
    assert_eq!(voxwright::audit::audit(&town.volume).unwrap(), []);
}
