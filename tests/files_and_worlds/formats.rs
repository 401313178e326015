//! What each format keeps.

use fastnbt::nbt;
use rand::{Rng, SeedableRng};
use voxwright::format::{self, Format, WriteOptions};
use voxwright::voxel::{Bounds, Pos, Tag, Volume};

use crate::support::*;

const LOSSLESS: [Format; 4] = [Format::SchemV2, Format::SchemV3, Format::Litematic, Format::Structure];

#[test]
fn java_formats_keep_everything() {
    let mut yard = yard();
    yard.set(Pos::new(0, 5, 0), &state("create:shaft[axis=q,speed=-3]"));
    (yard.metadata_mut().name, yard.metadata_mut().author) = (Some("Yard".into()), Some("Ünal".into()));
    for format in LOSSLESS {
        let back = through(&yard, format, None);
        assert_same_blocks(&back, &yard);
        assert!(back.block_entities().eq(yard.block_entities()), "{format}");
        assert_eq!((back.entities(), back.metadata()), (yard.entities(), yard.metadata()), "{format}");
    }
}

#[test]
fn numbered_blocks_and_bedrock_keep_what_they_can() {
    let yard = yard();
    for format in [Format::Legacy, Format::McStructure] {
        let back = through(&yard, format, None);
        assert_same_blocks(&back, &yard);
        assert_eq!(tag_at(data_at(&back, SIGN), "front_text/messages/0"), &Tag::from(SIGN_TEXT), "{format}");
        assert_eq!(tag_at(data_at(&back, CHEST), "Items"), tag_at(data_at(&yard, CHEST), "Items"), "{format}");
        assert_eq!(back.entities(), yard.entities(), "{format}");
    }
}

#[test]
fn bedrock_keeps_water_in_its_second_layer_and_unset_cells() {
    let mut volume = row("1.21.11", &["oak_slab[type=top,waterlogged=true]", "oak_slab[type=top,waterlogged=false]"]);
    volume.set(Pos::new(3, 1, 2), &state("addon:thing[addon/size=2]"));
    assert_same_blocks(&through(&volume, Format::McStructure, None), &volume);
}

#[test]
fn numbers_above_255_go_in_add_blocks() {
    let file = nbt!({
        "Width": 3_i16, "Height": 1_i16, "Length": 1_i16, "Materials": "Alpha",
        "Blocks": [B; 1, 2, 3], "Data": [B; 5, 0, 0], "AddBlocks": [B; 0x04, 0x0F],
    });
    let expected =
        row("1.21.11", &["legacy:block_1025[data=5]", "grass_block[snowy=false]", "legacy:block_3843[data=0]"]);
    assert_same_blocks(&decode_nbt(&file).unwrap(), &expected);
    assert_eq!(value_at(&mut nbt_of(&encode(&expected, Format::Legacy, None).0), "AddBlocks"), &nbt!([B; 0x04, 0x0F]));
}

#[test]
fn litematica_4_has_the_names_of_1_12() {
    for (name, properties, expected) in [
        ("wool", nbt!({"color": "silver"}), "light_gray_wool"),
        ("wool", nbt!({"color": "gray"}), "gray_wool"),
        ("stone", nbt!({"variant": "smooth_granite"}), "polished_granite"),
        ("stone", nbt!({"variant": "stone"}), "stone"),
        ("log", nbt!({"variant": "birch", "axis": "z"}), "birch_log[axis=z]"),
        ("stone_slab", nbt!({"variant": "stone", "half": "top"}), "smooth_stone_slab[type=top,waterlogged=false]"),
        ("stone_slab", nbt!({"variant": "brick", "half": "bottom"}), "brick_slab[type=bottom,waterlogged=false]"),
        ("torch", nbt!({"facing": "up"}), "torch"),
        ("torch", nbt!({"facing": "west"}), "wall_torch[facing=west]"),
        ("tallgrass", nbt!({"type": "tall_grass"}), "short_grass"),
        ("lit_furnace", nbt!({"facing": "east"}), "furnace[facing=east,lit=true]"),
    ] {
        let region = nbt!({
            "Position": {"x": 0, "y": 0, "z": 0}, "Size": {"x": 1, "y": 1, "z": 1}, "BlockStates": [L; 1],
            "BlockStatePalette": [{"Name": "minecraft:air"}, {"Name": format!("minecraft:{name}"), "Properties": properties}],
        });
        let volume = decode_nbt(&nbt!({"Version": 4, "Regions": {"r": region}})).unwrap();
        assert_eq!(volume.get(Pos::default()), Some(&state(expected)));
    }
}

#[test]
fn vox_splits_models_and_puts_them_back() {
    let mut volume = row("1.21.11", &["yellow_concrete"]);
    for (pos, name) in [([300, 0, 0], "lapis_block"), ([255, 257, 1], "red_concrete"), ([256, 3, 600], "stone")] {
        volume.set(pos.into(), &state(name));
    }
    let (bytes, _) = encode(&volume, Format::Vox, None);
    assert!(bytes.windows(4).filter(|name| name == b"SIZE").count() >= 4);
    assert_same_blocks(&format::decode(&bytes).unwrap().volume, &volume);
}

#[test]
fn gltf_merges_faces_and_keeps_shapes() {
    let scene = |volume: &Volume| -> serde_json::Value {
        let bytes = encode(volume, Format::Glb, None).0;
        serde_json::from_slice(&bytes[20..][..u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize]).unwrap()
    };
    let mut glass = row("1.21.11", &[]);
    glass.fill(bounds("0,0,0:39,19,39"), &state("glass"));
    assert_eq!(scene(&glass)["accessors"][0]["count"], 6 * 4);
    assert_eq!(scene(&glass)["materials"][0]["alphaMode"], "BLEND");
    let slab = scene(&row("1.21.11", &["stone_slab[type=top,waterlogged=false]"]));
    assert_eq!(slab["accessors"][0]["min"], serde_json::json!([0.0, 0.5, 0.0]));
}

#[test]
fn a_datapack_places_tiles_that_join_up() {
    let folder = tempfile::tempdir().unwrap();
    let mut volume = yard();
    volume.fill(bounds("40,0,0:99,1,1"), &state("stone"));
    for (release, plural) in [("1.20.1", "s"), ("1.21.11", "")] {
        let pack = folder.path().join("pack");
        format::write(&volume, &pack, &WriteOptions::default().format(Format::Datapack).version(version(release)))
            .unwrap();
        let function =
            std::fs::read_to_string(pack.join(format!("data/voxwright/function{plural}/build.mcfunction"))).unwrap();
        let mut joined = row(release, &[]);
        for line in function.lines().filter_map(|line| line.strip_prefix("place template voxwright:")) {
            let words: Vec<&str> = line.split(' ').collect();
            let tile = format::read(pack.join(format!("data/voxwright/structure{plural}/{}.nbt", words[0]))).unwrap();
            assert!(tile.bounds().unwrap().size().x <= 48);
            joined.paste(&tile, words[1..4].join(",").replace('~', "").parse().unwrap());
        }
        assert_same_blocks(&joined, &volume);
        assert_eq!((joined.entities().len(), joined.block_entities().count()), (1, 2));
    }
}

#[test]
fn a_box_too_large_to_hold_unpacked_keeps_its_far_corner() {
    let (mut volume, far) = (row("1.21.11", &["stone"]), Pos::new(1022, 69, 999));
    volume.set(far, &state("dirt"));
    for format in [Format::Schem, Format::Litematic] {
        let back = through(&volume, format, None);
        assert_eq!((back.block_count(), back.get(far)), (2, Some(&state("dirt"))));
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_thread_count() {
    let mut volume = yard();
    volume.set(Pos::new(200, 60, 200), &state("stone"));
    for format in [Format::Schem, Format::Litematic, Format::Glb, Format::Save] {
        let with = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| encode(&volume, format, None).0)
        };
        assert!(with(1) == with(4), "{format}");
    }
}

#[test]
fn any_volume_survives() {
    for seed in 0..48 {
        let mut random = rand_pcg::Pcg64::seed_from_u64(seed);
        let [corner, size] =
            [-40..40, 0..20].map(|range| Pos::from([(); 3].map(|()| random.random_range(range.clone()))));
        let states: Vec<_> =
            (0..random.random_range(1..600)).map(|kind| state(&format!("mod:block[kind={kind}]"))).collect();
        let mut volume = row("1.20.1", &[]);
        for pos in Bounds::new(corner, corner + size).positions() {
            volume.set(pos, &states[random.random_range(0..states.len())]);
        }
        for format in LOSSLESS.into_iter().chain([Format::McStructure]) {
            assert_same_blocks(&through(&volume, format, None), &volume.moved_to(Pos::default()));
        }
    }
}
