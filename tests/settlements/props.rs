//! Users' props of any size, and the ids that catalogues and styles name.

use std::fs;
use std::path::Path;

use voxwright::generate::Recipe;
use voxwright::plan::Use;
use voxwright::site::Point;
use voxwright::voxel::{Pos, Volume};
use voxwright::{Build, Built, Result, Terrain};

use crate::{build, run};

/// A slab of amethyst with a lantern on it.
fn plinth(name: &str, width: usize, depth: usize) -> String {
    let layer = |letter: &str| format!("{}\n", letter.repeat(width)).repeat(depth);
    let top = layer(".").replacen('.', "l", 1);
    format!("[prop.{name}]\nkey = {{ a = 'amethyst_block', l = 'lantern' }}\ngrid = '''\n{}\n{top}'''\n", layer("a"))
}

fn town_with(catalogue: &str) -> Result<Built> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    fs::write(&path, catalogue).unwrap();
    build("town", "128x128", &[("settlement.catalogue", &format!("['{}']", path.display()))]).seed(2).run()
}

fn amethysts(volume: &Volume) -> Vec<Pos> {
    volume.blocks().filter(|(_, state)| state.name() == "minecraft:amethyst_block").map(|(pos, _)| pos).collect()
}

#[test]
fn a_wide_prop_stands_whole_and_cuts_into_no_lot() {
    for (name, width, depth) in [("lamp", 3, 3), ("waymark", 4, 2), ("signpost", 2, 5), ("scarecrow", 5, 3)] {
        let town = town_with(&plinth(name, width, depth)).unwrap();
        let (blocks, plan) = (amethysts(&town.volume), town.plan.unwrap());
        assert!(!blocks.is_empty() && blocks.len().is_multiple_of(width * depth), "{name}: {}", blocks.len());
        assert!(blocks.iter().all(|pos| plan.use_of(Point::new(pos.x, pos.z)) != Use::Lot), "{name}");
        assert_eq!(town.summary.unwrap().props_left_out, [""; 0], "{name}");
        assert_eq!(voxwright::audit::audit_except(&town.volume, plan.site().blocks()).unwrap(), [], "{name}");
    }
}

#[test]
fn a_prop_that_fits_nowhere_is_left_out_and_named() {
    let names = ["bench", "scarecrow", "table", "well"];
    let town = town_with(&names.map(|name| plinth(name, 32, 32)).concat()).unwrap();
    assert_eq!(amethysts(&town.volume), []);
    assert_eq!(town.summary.unwrap().props_left_out, names);

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mine.toml"), plinth("sails", 9, 9)).unwrap();
    let output = run(folder.path(), "build building --set kind=mill --set catalogue=['mine.toml']");
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && said.contains("warning: prop `sails` is left out"), "{said}");
}

#[test]
fn a_copy_of_the_built_in_furniture_is_not_the_users() {
    let copy = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("worlds/catalogues/furniture.toml"));
    assert_eq!(town_with(&copy.unwrap()).unwrap().summary.unwrap().props_left_out, [""; 0]);
}

fn farmer(stock: &str, buys: &str) -> String {
    format!(
        "# The farmer sells bred.\n[trade.farmer]\nworkplace = 'composter'\nstock = {{ {stock} }}\nbuys = {{ {buys} }}\n"
    )
}

fn prop_of(block: &str) -> String {
    format!("[prop.thing]\ngrid = 'a'\nkey = {{ a = '{block}' }}\n")
}

#[test]
fn a_wrong_id_in_a_catalogue_gets_its_line() {
    for (catalogue, message) in [
        (farmer("bred = 5", ""), "line 4: unknown item `bred`; did you mean `bread`?"),
        (farmer("", "'minecraft:wheet' = 5"), "line 5: unknown item `wheet`; did you mean `wheat`?"),
        (farmer("'Golden Carrot' = 5", ""), "line 4: unknown item `Golden Carrot`; did you mean `golden_carrot`?"),
        (farmer("wall_torch = 5", ""), "line 4: unknown item `wall_torch`"),
        (farmer("air = 5", ""), "line 4: unknown item `air`"),
        (farmer("'my mod:pie' = 5", ""), "line 4: `my mod:pie` is no id"),
        (farmer("'mod:' = 5", ""), "line 4: `mod:` is no id"),
        (farmer("'minecraft:a:b' = 5", ""), "line 4: `minecraft:a:b` is no id"),
        (farmer("bread = 5, Bread = 2", ""), "line 4: `Bread` is listed twice"),
        (farmer("", "bread = 65"), "line 5: the count of `bread` must be from 1 to 64"),
        (farmer("", "").replace("trade.farmer", "trade.farmr"), "line 2: unknown villager's profession `farmr`"),
        (prop_of("$wood.stairs[facing=nrth]"), "unknown facing `nrth`; did you mean `north`?"),
        (prop_of("$wood.stairs[facing=up]"), "line 3: prop `thing`: `$wood.stairs[facing=up]`: unknown facing `up`"),
        (prop_of("$wood.slab[facing=north]"), "unknown property `facing`"),
        (prop_of("$frame[axs=x]"), "unknown property `axs`; did you mean `axis`?"),
        (prop_of("$frame[axis=w]"), "unknown axis `w`; choose from x, y, z"),
        (prop_of("$wod.stairs"), "unknown material `wod`; did you mean `wood`?"),
        (prop_of("$wood.stair"), "unknown shape of wood `stair`; did you mean `stairs`?"),
    ] {
        let error = town_with(&catalogue).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn right_ids_are_written_as_the_game_spells_them() {
    let town = town_with(&farmer("' Golden_Carrot ' = 5, 'Farm-Mod:food/pie' = 2", "chain = 3")).unwrap();
    let villagers = format!("{:?}", town.volume.entities());
    for id in ["minecraft:golden_carrot", "farm-mod:food/pie", "minecraft:iron_chain"] {
        assert!(villagers.contains(&format!("{id:?}")), "{id}");
    }
}

#[test]
fn a_level_style_names_real_mobs_and_loot() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    let dungeon = |text: &str| {
        fs::write(&path, format!("version = 1\n{text}")).unwrap();
        Build::new(Recipe::open("dungeon").unwrap()).style(path.to_str().unwrap()).terrain(Terrain::Flat).run()
    };

    for (text, message) in [
        ("mobs = [\n'husk',\n'zombi']", "line 4: unknown entity `zombi`; did you mean `zombie`?"),
        ("mobs = ['boat']", "line 2: 1.21.11, which builds are made in, has no entity `boat`"),
        (
            "loot = 'chests/simple_dungon'",
            "line 2: unknown loot table `chests/simple_dungon`; did you mean `chests/simple_dungeon`?",
        ),
        ("[blocks]\nsolid = 'ston'", "line 3: `solid`: unknown block `ston`"),
    ] {
        let error = dungeon(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    for (written, id) in [
        ("Blocks/Stone", "minecraft:blocks/stone"),
        ("my_pack:chests/hoard", "my_pack:chests/hoard"),
        ("minecraft:chests/my_vault", "minecraft:chests/my_vault"),
    ] {
        let level = dungeon(&format!("loot = '{written}'\nmobs = ['mod:imp']")).unwrap().volume;
        let tags = format!("{:?}", Vec::from_iter(level.block_entities()));
        assert!(tags.contains(id) && tags.contains("mod:imp"), "{tags}");
    }
}

#[test]
fn no_damage_to_a_trade_or_a_prop_causes_a_panic() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    let seeds = [farmer("bread = 5, 'mod:pie' = 2", "'minecraft:wheat' = 9"), prop_of("$wood.stairs[facing=north]")];
    crate::mutation::mutate(&seeds.map(String::into_bytes), 200, |_, bytes| {
        fs::write(&path, bytes).unwrap();
        let mut recipe = Recipe::open("building").unwrap();
        recipe.set("catalogue", &format!("['{}']", path.display())).unwrap();
        drop(Build::new(recipe).run());
    });
}
