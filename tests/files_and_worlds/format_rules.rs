//! One test for each kind of fault that other tools have shipped, and for the rules that real files bend.

use fastnbt::{Value, nbt};
use voxwright::format::{self, Format, WriteOptions};
use voxwright::voxel::{Pos, Tag};

use crate::support::*;

fn written(states: &[&str], format: Format, release: &str) -> Value {
    nbt_of(&encode(&row(release, states), format, None).0)
}

#[test]
fn optional_lists_are_always_written_and_never_demanded() {
    for (format, lists) in [
        (Format::SchemV2, ["Entities", "BlockEntities"]),
        (Format::SchemV3, ["Schematic/Entities", "Schematic/Blocks/BlockEntities"]),
    ] {
        let mut file = written(&["stone"], format, "1.21.11");
        for path in lists {
            assert_eq!(value_at(&mut file, path), &Value::List(vec![]));
            let (parent, key) = path.rsplit_once('/').map_or((None, path), |(parent, key)| (Some(parent), key));
            entries(parent.into_iter().fold(&mut file, value_at)).remove(key);
        }
        assert_eq!(decode_nbt(&file).unwrap().block_count(), 1);
    }
}

#[test]
fn the_paste_offset_survives() {
    let mut volume = yard();
    volume.metadata_mut().offset = Pos::new(-7, 2, -30);
    for format in [Format::SchemV2, Format::SchemV3, Format::Litematic, Format::Legacy] {
        volume = through(&volume, format, None);
        assert_eq!(
            (volume.metadata().offset, volume.entities()[0].position),
            (Pos::new(-7, 2, -30), [2.5, 1.0, 17.5]),
            "{format}"
        );
    }
}

#[test]
fn worldedits_entities_are_in_world_coordinates() {
    let mut file = written(&["stone", "air"], Format::SchemV2, "1.20.1");
    entries(&mut file).insert("Offset".into(), nbt!([I; 100, 64, -200]));
    entries(&mut file).insert("Entities".into(), nbt!([{"Id": "minecraft:pig", "Pos": [101.5, 64.0, -199.5]}]));
    assert_eq!(decode_nbt(&file).unwrap().entities()[0].position, [1.5, 0.0, 0.5]);
}

#[test]
fn the_declared_palette_size_is_right_and_is_not_trusted() {
    let mut file = written(&["stone", "dirt"], Format::SchemV2, "1.20.1");
    let length = entries(value_at(&mut file, "Palette")).len() as i32;
    assert_eq!(std::mem::replace(value_at(&mut file, "PaletteMax"), nbt!(1)), nbt!(length));
    assert_eq!(decode_nbt(&file).unwrap().block_count(), 2);
}

#[test]
fn indices_above_127_are_varints() {
    let file = nbt!({
        "Version": 2, "DataVersion": 3465, "Width": 2_i16, "Height": 1_i16, "Length": 1_i16,
        "Palette": {"minecraft:stone": 300, "minecraft:dirt": 127}, "BlockData": [B; -84, 2, 127],
    });
    assert_same_blocks(&decode_nbt(&file).unwrap(), &row("1.20.1", &["stone", "dirt"]));
}

#[test]
fn litematicas_values_take_two_bits_and_span_words() {
    let words = |states: &[&str]| match value_at(
        &mut written(states, Format::Litematic, "1.20.1"),
        "Regions/Unnamed/BlockStates",
    ) {
        Value::LongArray(words) => words.to_vec(),
        other => panic!("{other:?}"),
    };
    assert_eq!(words(&["stone"; 33]), [0x5555_5555_5555_5555, 1]);
    // Five entries need three bits, so the 22nd value, 4, has its top bit in the second word.
    let mut states = vec!["a:a"; 19];
    states.extend(["a:b", "a:c", "a:d"]);
    assert_eq!(words(&states)[1], 0b10);
}

#[test]
fn regions_with_negative_sizes_reach_back_from_their_position() {
    let region = |position: i32, size: i32, name: &str| {
        nbt!({
            "Position": {"x": position, "y": 0, "z": 0}, "Size": {"x": size, "y": 1, "z": 1}, "BlockStates": [L; 1],
            "BlockStatePalette": [{"Name": "minecraft:air"}, {"Name": name}],
            "TileEntities": [{"x": 0, "y": 0, "z": 0}], "Entities": [{"id": "minecraft:pig", "Pos": [0.5, 0.0, 0.5]}],
        })
    };
    let regions = nbt!({"a": region(-1, -3, "minecraft:furnace"), "b": region(0, 2, "minecraft:chest")});
    let volume = decode_nbt(&nbt!({"Version": 6, "MinecraftDataVersion": 3465, "Regions": regions})).unwrap();
    assert_same_blocks(&volume, &row("1.20.1", &["furnace", "air", "air", "chest", "air"]));
    let found: Vec<_> = volume.block_entities().map(|(pos, entity)| (pos.x, entity.id.as_str())).collect();
    assert_eq!(found, [(0, "minecraft:furnace"), (3, "minecraft:chest")]);
    assert_eq!(volume.entities().iter().map(|pig| pig.position[0]).collect::<Vec<_>>(), [2.5, 3.5]);
}

#[test]
fn air_in_one_region_does_not_erase_another() {
    let region = |cells: i64, name: &str| {
        nbt!({
            "Position": {"x": 0, "y": 0, "z": 0}, "Size": {"x": 2, "y": 1, "z": 1}, "BlockStates": fastnbt::LongArray::new(vec![cells]),
            "BlockStatePalette": [{"Name": "minecraft:air"}, {"Name": name}],
        })
    };
    let regions = nbt!({"a": region(0b0001, "minecraft:stone"), "b": region(0b0100, "minecraft:dirt")});
    assert_same_blocks(
        &decode_nbt(&nbt!({"Version": 6, "Regions": regions})).unwrap(),
        &row("1.20.1", &["stone", "dirt"]),
    );
}

#[test]
fn each_release_gets_the_format_version_that_its_mods_read() {
    for (release, litematica, sponge) in [("1.16.5", 5, 2), ("1.20.4", 6, 2), ("1.20.5", 7, 3), ("26.1", 7, 3)] {
        let revision = |format| format::decode(&encode(&yard(), format, Some(release)).0).unwrap().revision;
        assert_eq!((revision(Format::Litematic), revision(Format::Schem)), (Some(litematica), Some(sponge)));
    }
}

#[test]
fn sizes_whose_product_overflows_32_bits_are_not_taken_for_small() {
    let mut file = written(&["stone"], Format::Litematic, "1.20.1");
    *value_at(&mut file, "Regions/Unnamed/Size") = nbt!({"x": 65536, "y": 1, "z": 65536});
    assert!(decode_nbt(&file).unwrap_err().to_string().contains("over the limit"));
    *value_at(&mut file, "Regions/Unnamed/Size") = nbt!({"x": 2048, "y": 512, "z": 2048});
    assert!(decode_nbt(&file).unwrap_err().to_string().contains("too short"));
}

#[test]
fn a_structures_entities_have_their_wrapper_and_are_read_without_it() {
    let mut file = nbt_of(&encode(&yard(), Format::Structure, None).0);
    assert_eq!(value_at(&mut file, "entities/0/nbt/id"), &nbt!("minecraft:villager"));
    *value_at(&mut file, "entities/0") = value_at(&mut file, "entities/0/nbt").clone();
    assert_eq!(decode_nbt(&file).unwrap().entities(), yard().entities());
}

#[test]
fn a_1_12_target_never_gets_a_modern_file() {
    let refusal = |format, release| {
        format::encode(&yard(), format, &WriteOptions::default().version(version(release))).unwrap_err().to_string()
    };
    assert!(refusal(Format::Schem, "1.12.2").contains(".schematic"));
    assert!(refusal(Format::Litematic, "1.12.2").contains(".schematic"));
    assert!(refusal(Format::Legacy, "1.20.1").contains("write .schem"));
    let mut file = nbt_of(&encode(&yard(), Format::Legacy, Some("1.12.2")).0);
    assert!(!entries(&mut file).contains_key("DataVersion"));
    assert_eq!(value_at(&mut file, "Materials"), &nbt!("Alpha"));
}

#[test]
fn block_entities_reach_an_mcstructure() {
    let bytes = encode(&yard(), Format::McStructure, None).0;
    for text in ["block_entity_data", "FrontText", SIGN_TEXT, "minecraft:bread"] {
        assert!(bytes.windows(text.len()).any(|found| found == text.as_bytes()), "{text}");
    }
}

#[test]
fn fences_chests_and_dust_from_formats_without_connections_are_connected() {
    let fence = "oak_fence[east=false,north=false,south=false,waterlogged=false,west=false]";
    let chest = |half: &str| format!("chest[facing=north,type={half},waterlogged=false]");
    let volume =
        row("1.21.11", &[fence, fence, "air", &chest("left"), &chest("right"), "redstone_wire", "redstone_block"]);
    for format in [Format::Legacy, Format::McStructure] {
        let back = through(&volume, format, None);
        let property = |x, key| back.get(Pos::new(x, 0, 0)).unwrap().property(key).unwrap();
        assert_eq!([property(0, "east"), property(0, "west"), property(1, "west")], ["true", "false", "true"]);
        assert_eq!(
            [property(3, "type"), property(4, "type"), property(5, "east"), property(5, "north")],
            ["left", "right", "side", "none"]
        );
    }
}

#[test]
fn files_that_bend_the_rules_are_read() {
    let file = nbt!({
        "Width": 2, "Height": 1_i8, "Length": 1_i64, "Palette": {"Minecraft:Cherry_Planks": 0_i8, "stone": 1_i16}, "BlockData": [B; 0, 1],
        "BlockEntities": [{"Pos": [0_i16, 0_i16, 0_i16], "Id": "mod:thing", "Note": 1}],
    });
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("misnamed.litematic");
    std::fs::write(&path, fastnbt::to_bytes(&file).unwrap()).unwrap();
    let loaded = format::load(&path).unwrap();
    assert_eq!((loaded.format, loaded.volume.data_version()), (Format::Schem, version("1.19.4").data_version()));
    assert_same_blocks(&loaded.volume, &row("1.19.4", &["cherry_planks", "stone"]));
    assert_eq!(tag_at(data_at(&loaded.volume, Pos::default()), "Note"), &Tag::Int(1));
}
