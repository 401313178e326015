//! Replacing blocks, material lists, folders, biomes, palettes and readable losses.

use std::fs;

use fastnbt::Value;
use voxwright::format::{self, Format, WriteOptions};
use voxwright::voxel::{Pos, Volume};
use voxwright::{Replaced, Turn};

use crate::snippets::*;
use crate::support::*;

fn replaced(volume: &mut Volume, rules: &[&str]) -> Replaced {
    volume.apply(&Vec::from_iter(rules.iter().map(|rule| rule.parse().unwrap()))).unwrap()
}

fn names(volume: &Volume) -> String {
    let names = Vec::from_iter(blocks(volume).into_values().map(|it| state(&it).name().replace("minecraft:", "")));
    names.join(" ")
}

#[test]
fn a_family_is_replaced_part_for_part() {
    for (rules, before, after) in [
        (
            "oak=cherry",
            "oak_planks stripped_oak_log potted_oak_sapling",
            "cherry_planks stripped_cherry_log potted_cherry_sapling",
        ),
        ("oak=cherry", "dark_oak_log pale_oak_door", "dark_oak_log pale_oak_door"),
        ("oak=crimson", "oak_log oak_wood oak_leaves", "crimson_stem crimson_hyphae oak_leaves"),
        ("bamboo=oak", "bamboo bamboo_block bamboo_planks", "bamboo oak_log oak_planks"),
        ("stone_brick=deepslate_tile", "stone_bricks stone_brick_wall", "deepslate_tiles deepslate_tile_wall"),
        ("stone=andesite", "stone stone_slab", "andesite stone_slab"),
        ("stone*=andesite*", "stone stone_slab stone_bricks", "andesite andesite_slab stone_bricks"),
        ("red=brown", "red_wool red_mushroom red_sand", "brown_wool red_mushroom red_sand"),
        ("oak=birch birch=oak", "oak_slab birch_slab", "birch_slab oak_slab"),
        ("oak=mod:fir", "stripped_oak_log oak_planks", "mod:stripped_fir_log mod:fir_planks"),
        ("oak_slab[type=top]=glass", "oak_slab[type=top] oak_slab[type=bottom]", "glass oak_slab"),
    ] {
        let mut volume = row("1.21.11", &Vec::from_iter(before.split(' ')));
        replaced(&mut volume, &Vec::from_iter(rules.split(' ')));
        assert_eq!(names(&volume), after, "{rules}");
    }
}

#[test]
fn a_replaced_block_keeps_its_states_and_a_sign_its_text() {
    let mut volume = yard();
    let done = replaced(&mut volume, &["oak=cherry", "chest=furnace[lit=true]", "spruce=granite", "gold_block=air"]);
    assert_eq!(done.cells, [3, 1, 1, 0]);
    assert_eq!(volume.get(SIGN), Some(&state("cherry_sign[rotation=4,waterlogged=false]")));
    assert_eq!(data_at(&volume, SIGN), data_at(&yard(), SIGN));
    assert_eq!(volume.get(CHEST), Some(&state("furnace[facing=west,lit=true]")));
    assert_eq!(volume.block_entity(CHEST), None);

    let done = replaced(&mut volume, &["cherry=granite"]);
    assert_eq!(Vec::from_iter(done.unmatched), ["cherry_door", "cherry_sign"]);
}

#[test]
fn a_slip_in_a_replacement_is_named() {
    for (rule, cause) in [("oak_plank=stone", "did you mean `oak_planks`"), ("oak=chery", "`chery` is no family")] {
        let error = yard().apply(&[rule.parse().unwrap()]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    for rule in ["", "oak", "=", "a[b=c]", "a]=[", "é[=]é", "a=b=c"] {
        assert!(rule.parse::<voxwright::Replacement>().is_err(), "{rule}");
    }
}

#[test]
fn a_material_list_counts_items() {
    let states = "oak_door[half=lower] oak_door[half=upper] candle[candles=4] oak_slab[type=double] potted_poppy torch \
        wall_torch water[level=0] water[level=3] air cobblestone_wall +1:x";
    let mut volume = row("1.21.11", &Vec::from_iter(states.split(' ')));
    volume.fill(bounds("0,1,0:99,1,17"), &state("stone"));
    volume.fill(bounds("0,2,0:16,2,0"), &state("oak_wall_sign"));

    let (file, losses) = encode(&volume, Format::Csv, None);
    let expected = "item,count,stacks,shulker_boxes stone,1800,29,2 oak_sign,17,2,1 candle,4,1,1 oak_slab,2,1,1 torch,2,1,1 \
        '+1:x,1,1,1 cobblestone_wall,1,1,1 flower_pot,1,1,1 oak_door,1,1,1 poppy,1,1,1 water_bucket,1,1,1 ";
    assert_eq!(String::from_utf8(file).unwrap().replace("\r\n", " "), expected);
    assert!(losses.is_empty() && encode(&yard(), Format::Csv, None).1.is_empty());
}

#[cfg(feature = "server")]
#[test]
fn a_folder_is_converted_although_one_file_is_bad() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir_all(path("in/deep")).unwrap();
    for name in ["in/a.nbt", "in/a.litematic", "in/b.nbt", "in/deep/c.schem"] {
        format::write(&yard(), path(name), &WriteOptions::default()).unwrap();
    }
    fs::write(path("in/bad.schem"), "not a schematic").unwrap();
    fs::write(path("in/notes.txt"), "hello").unwrap();

    let report = crate::commands::run(folder.path(), "convert in out/{name}.schem --replace oak=birch", 1);
    assert_eq!(
        (&report["failed"][0]["input"], &report["skipped"][0]),
        (&"in/bad.schem".into(), &"in/notes.txt".into())
    );
    for name in ["a-nbt", "a-litematic", "b", "deep/c"] {
        let volume = format::read(path(&format!("out/{name}.schem"))).unwrap();
        assert_eq!(volume.get(SIGN).unwrap().name(), "minecraft:birch_sign");
    }

    fs::remove_file(path("in/bad.schem")).unwrap();
    for _ in 0..2 {
        let report = crate::commands::run(folder.path(), "convert in in/new/ --format nbt", 0);
        assert_eq!(report["converted"].as_array().unwrap().len(), 4);
    }
    crate::commands::run(folder.path(), "convert in one.schem", 1);
}

/// 8×1×1, with a swamp in the west and a cherry grove in the east.
fn two_biomes() -> Volume {
    let root = r#"{Version:2,DataVersion:3465,Width:8s,Height:1s,Length:1s,Palette:{"minecraft:stone":0},
        BlockData:[B;0B,0B,0B,0B,0B,0B,0B,0B],BiomePalette:{"minecraft:swamp":0,"minecraft:cherry_grove":1},
        BiomeData:[B;0B,0B,0B,0B,1B,1B,1B,1B]}"#;
    let loaded = load(root);
    assert!(loaded.losses.is_empty(), "{}", loaded.losses);
    loaded.volume
}

/// The first and the last biome of a `.schem`, as another reader of NBT finds them.
fn end_biomes(file: &[u8], [palette, data]: [&str; 2]) -> [String; 2] {
    let mut root = nbt_of(file);
    let Value::ByteArray(cells) = value_at(&mut root, data).clone() else { panic!("no {data}") };
    let names = entries(value_at(&mut root, palette));
    let name = |index: i8| names.iter().find(|(_, own)| **own == Value::Int(index.into())).unwrap().0.clone();
    [name(cells[0]), name(cells[cells.len() - 1])].map(|name| name.replace("minecraft:", ""))
}

#[test]
fn biomes_turn_with_a_schem_and_follow_its_release() {
    const V2: [&str; 2] = ["BiomePalette", "BiomeData"];
    const V3: [&str; 2] = ["Schematic/Biomes/Palette", "Schematic/Biomes/Data"];
    let turned = Turn::quarters(3).volume(&two_biomes());
    assert_eq!(end_biomes(&encode(&turned, Format::Schem, None).0, V2), ["cherry_grove", "swamp"]);

    let (file, losses) = encode(&two_biomes(), Format::Schem, Some("1.21.11"));
    assert!(end_biomes(&file, V3) == ["swamp", "cherry_grove"] && losses.is_empty(), "{losses}");
    let (file, losses) = encode(&format::decode(&file).unwrap().volume, Format::Schem, Some("1.19.4"));
    assert_eq!(end_biomes(&file, V2), ["swamp", "meadow"]);
    assert_eq!(losses.to_string(), "  biome cherry_grove became meadow (1)\n");

    assert_eq!(encode(&turned, Format::Litematic, None).1.to_string(), "  biomes: left out (1)\n");
}

#[test]
fn biomes_go_into_a_new_save_and_come_back() {
    let folder = tempfile::tempdir().unwrap();
    let save = folder.path().join("world/");
    assert!(format::write(&two_biomes(), &save, &WriteOptions::default()).unwrap().is_empty());

    let world = voxwright::world::open(save.to_str().unwrap()).unwrap();
    let biome = |x, z| world.biome(Pos::new(x, 20, z)).unwrap().unwrap().replace("minecraft:", "");
    assert_eq!([biome(0, 0), biome(7, 0), biome(8, 0), biome(0, 4)], ["swamp", "cherry_grove", "plains", "plains"]);

    let mut pulled = world.read(bounds("2,0,0:5,0,0"), &voxwright::Silent).unwrap();
    world.read_biomes(&mut pulled).unwrap();
    let file = encode(&pulled.volume, Format::Schem, None).0;
    assert_eq!(end_biomes(&file, ["BiomePalette", "BiomeData"]), ["swamp", "cherry_grove"]);
}

#[test]
fn every_palette_is_kept_turned_and_translated() {
    // Two entries that are one block in the first palette.
    let root = r#"{DataVersion:3465,size:[3,1,1],blocks:[{pos:[0,0,0],state:0},{pos:[1,0,0],state:1},{pos:[2,0,0],state:1}],
        palettes:[[{Name:"stone"},{Name:"stone"}],[{Name:"grass"},{Name:"oak_log",Properties:{axis:"x"}}]]}"#;
    let mut volume = Turn::quarters(1).volume(&load(root).volume);
    volume.set(Pos::new(0, 0, 2), &state("glass"));
    let (file, losses) = encode(&volume, Format::Structure, Some("1.21.11"));
    assert!(losses.is_empty(), "{losses}");

    let mut root = nbt_of(&file);
    let second = value_at(&mut root, "palettes/1").clone();
    *value_at(&mut root, "palettes") = Value::List(vec![second]);
    let second = decode_nbt(&root).unwrap();
    assert_eq!(names(&second), "short_grass oak_log glass");
    assert_eq!(second.get(Pos::new(0, 0, 1)).unwrap().property("axis"), Some("z"));
    assert_eq!(names(&format::decode(&file).unwrap().volume), "stone stone glass");

    assert_eq!(encode(&volume, Format::Schem, None).1.to_string(), "  alternative palettes: left out (1)\n");
}

#[test]
fn a_digest_puts_the_gravest_first_and_like_losses_together() {
    let mob = |id: &str| format!(r#"{{id:"minecraft:{id}",Pos:[0.5d,1.0d,0.5d]}}"#);
    let blocks = [("cherry_planks", ""), ("mud", ""), ("mud", ""), ("chest", "{Energy:3}")];
    let volume = scene("1.21.11", &blocks, &[&mob("allay"), &mob("frog")]);
    let digest = encode(&volume, Format::Litematic, Some("1.18.2")).1.digest();

    let lines = Vec::from_iter(digest.lines());
    assert_eq!(lines.len(), 3, "{digest}");
    assert_eq!(lines[0], "  entities left out: allay (1); frog (1)");
    assert!(lines[1].starts_with("  blocks replaced: mud became") && lines[1].contains("; cherry_planks"), "{digest}");
    assert!(lines[2].contains("`Energy` of chest"), "{digest}");
}
