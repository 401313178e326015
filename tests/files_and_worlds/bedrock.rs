//! Contents on their way to and from Bedrock.

use voxwright::format::{self, Format};

use crate::snippets::*;
use crate::support::*;

/// Whether a file holds this key or string.
fn holds(file: &[u8], text: &str) -> bool {
    let wanted = [&(text.len() as u16).to_le_bytes(), text.as_bytes()].concat();
    file.windows(wanted.len()).any(|window| window == wanted)
}

#[test]
fn contents_take_bedrocks_form_and_come_back() {
    let one = |stack: &str| format!(r#"{{Items:[{{Slot:2b,count:1,{stack}}}]}}"#);
    let barrel = "barrel{facing:up,open:false}";
    for (block, data, spelt) in [
        ("spawner", r#"{SpawnData:{entity:{id:"minecraft:zombified_piglin"}}}"#.into(), "minecraft:zombie_pigman"),
        ("jukebox{has_record:true}", r#"{RecordItem:{id:"minecraft:music_disc_cat",count:1}}"#.into(), "Name"),
        (barrel, r#"{LootTable:"minecraft:chests/simple_dungeon"}"#.into(), "loot_tables/chests/simple_dungeon.json"),
        (barrel, one(r#"id:"minecraft:iron_spear""#), "minecraft:iron_spear"),
        (barrel, one(r#"id:"minecraft:blue_bed""#), "minecraft:bed"),
        (barrel, one(r#"id:"minecraft:tipped_arrow",components:{"minecraft:potion_contents":{potion:"minecraft:poison"}}"#), "minecraft:arrow"),
        (barrel, one(r#"id:"minecraft:bow",components:{"minecraft:enchantments":{"minecraft:power":3}}"#), "ench"),
        (barrel, one(r#"id:"minecraft:lever",components:{"minecraft:can_place_on":{blocks:["minecraft:bricks"]}}"#), "minecraft:brick_block"),
        ("brewing_stand{has_bottle_0:false,has_bottle_1:false,has_bottle_2:true}", r#"{Fuel:3b,Items:[{Slot:2b,id:"minecraft:glass_bottle",count:1}]}"#.into(), "FuelAmount"),
        ("lectern{facing:north,has_book:true,powered:false}", r#"{Page:0,Book:{id:"minecraft:writable_book",count:1,components:{"minecraft:writable_book_content":{pages:[{raw:"A"}]}}}}"#.into(), "totalPages"),
        ("shulker_box{facing:west}", "{Items:[]}".into(), "facing"),
    ] {
        let java = scene("1.21.11", &[(block, &data)], &[]);
        let (file, losses) = encode(&java, Format::McStructure, None);
        let back = format::decode(&file).unwrap();
        assert!(holds(&file, spelt) && losses.is_empty() && back.losses.is_empty(), "{data}\n{losses}{}", back.losses);
        assert_eq!((back.volume.get(at(0)), data_at(&back.volume, at(0))), (java.get(at(0)), data_at(&java, at(0))));
    }
}

#[test]
fn frames_are_blocks_there_and_entities_here() {
    let frame = r#"{id:"minecraft:item_frame",Pos:[1.03125d,0.5d,0.5d],Rotation:[270.0f,0.0f],Facing:5b,block_pos:[I;1,0,0],
        ItemRotation:3b,ItemDropChance:1.0f,Item:{id:"minecraft:apple",count:1}}"#;
    let java = scene("1.21.11", &[("stone", ""), ("air", "")], &[frame]);
    let (file, losses) = encode(&java, Format::McStructure, None);
    assert!(holds(&file, "minecraft:frame") && losses.is_empty(), "{losses}");
    let back = format::decode(&file).unwrap().volume;
    assert_same_blocks(&back, &java);
    assert_eq!(back.entities(), java.entities());
}

#[test]
fn new_blocks_are_kept_and_what_bedrock_lacks_is_listed() {
    let java = scene(
        "1.21.11",
        &[("iron_chain{axis:y,waterlogged:false}", ""), ("copper_torch", ""), ("chest", r#"{lock:{items:"stick"}}"#)],
        &[],
    );
    let (file, losses) = encode(&java, Format::McStructure, None);
    assert!(holds(&file, "minecraft:iron_chain") && holds(&file, "minecraft:copper_torch"));
    assert_eq!(losses.to_string(), "  `lock` of chest: left out (1)\n");
}

#[test]
fn doors_gates_and_hearts_have_todays_states() {
    for (block, key, value) in [
        ("oak_door[facing=north]", "minecraft:cardinal_direction", "east"),
        ("waxed_copper_door[facing=west]", "minecraft:cardinal_direction", "north"),
        ("birch_fence_gate[facing=east]", "minecraft:cardinal_direction", "east"),
        ("creaking_heart[creaking_heart_state=dormant]", "creaking_heart_state", "dormant"),
    ] {
        let java = row("1.21.11", &[version("1.21.11").block(block).unwrap().as_str()]);
        let (file, losses) = encode(&java, Format::McStructure, None);
        assert!(holds(&file, key) && holds(&file, value) && !holds(&file, "direction"), "{block}");
        assert!(losses.is_empty(), "{losses}");
        assert_same_blocks(&format::decode(&file).unwrap().volume, &java);
    }
}

#[test]
fn the_states_that_earlier_releases_wrote_still_read() {
    let loaded = format::decode(include_bytes!("fixtures/doors-9bb4c52.mcstructure")).unwrap();
    let property = |x, key| loaded.volume.get(at(x)).and_then(|block| block.property(key));
    assert_eq!([0, 1, 2].map(|x| property(x, "facing")), [Some("north"), Some("west"), Some("east")]);
    assert_eq!(property(3, "creaking_heart_state"), Some("awake"));
    assert_eq!(loaded.volume.get(at(4)).unwrap().name(), "minecraft:mushroom_stem");
    assert!(loaded.losses.is_empty(), "{}", loaded.losses);
}

#[test]
fn a_jigsaw_keeps_its_way_and_its_names() {
    let data = r#"{name:"a:b",target:"a:t",pool:"a:c",joint:"aligned",final_state:"minecraft:bricks"}"#;
    let java = scene("1.21.11", &[("jigsaw{orientation:up_west}", data), ("jigsaw{orientation:east_up}", data)], &[]);
    let (file, losses) = encode(&java, Format::McStructure, None);
    assert!(holds(&file, "target_pool") && holds(&file, "minecraft:brick_block") && losses.is_empty(), "{losses}");
    let back = format::decode(&file).unwrap().volume;
    assert_same_blocks(&back, &java);
    assert_eq!(data_at(&back, at(0)), data_at(&java, at(0)));
}

#[test]
fn mobs_keep_what_sets_them_apart() {
    let trade = r#"{buy:{id:"minecraft:paper",count:24},sell:{id:"minecraft:emerald",count:1},maxUses:16,uses:2,xp:5,
        demand:0,rewardExp:1b,priceMultiplier:0.05f}"#;
    let librarian = format!(
        r#"VillagerData:{{profession:"minecraft:librarian",level:3,type:"minecraft:desert"}},Xp:80,Offers:{{Recipes:[{trade}]}}"#
    );
    for (id, tags, spelt) in [
        ("villager", librarian.as_str(), "+librarian +desert_villager +adult buyA PreferredProfession"),
        ("sheep", "Color:14b,Sheared:0b,Age:-100", "+minecraft:sheep_red +minecraft:sheep_baby"),
        ("cat", r#"variant:"minecraft:black""#, "+minecraft:cat_tuxedo"),
        ("horse", "Variant:515", "+minecraft:base_brown +minecraft:markings_white_fields"),
        ("axolotl", "Variant:1", "+axolotl_wild"),
        ("cow", r#"variant:"minecraft:cold""#, "minecraft:climate_variant"),
        ("armor_stand", r#"equipment:{head:{id:"minecraft:iron_helmet",count:1}}"#, "Armor"),
    ] {
        let java = scene("1.21.11", &[("stone", "")], &[&format!(r#"{{id:"{id}",Pos:[0.5d,0.5d,0.5d],{tags}}}"#)]);
        let (file, losses) = encode(&java, Format::McStructure, None);
        assert!(spelt.split(' ').all(|word| holds(&file, word)) && losses.is_empty(), "{id}: {losses}");

        let back = format::decode(&file).unwrap();
        assert!(back.losses.is_empty(), "{id}: {}", back.losses);
        assert_eq!(back.volume.entities()[0].data, java.entities()[0].data);
    }
}

#[test]
fn a_packs_tiles_add_up_to_the_build() {
    let mut build = yard();
    build.paste(&yard(), voxwright::voxel::Pos::new(55, 0, 0));
    let options = format::WriteOptions::default().namespace("mine".parse().unwrap());
    let file = format::encode(&build, Format::McPack, &options).unwrap().0;

    let mut pack = zip::ZipArchive::new(std::io::Cursor::new(file)).unwrap();
    let mut read = |name: &str| {
        let mut bytes = Vec::new();
        std::io::copy(&mut pack.by_name(name).unwrap(), &mut bytes).unwrap();
        bytes
    };
    let manifest: serde_json::Value = serde_json::from_slice(&read("manifest.json")).unwrap();
    assert_ne!(manifest["header"]["uuid"], manifest["modules"][0]["uuid"]);
    let function = "structure load \"mine:0_0_0\" ~0 ~0 ~0\nstructure load \"mine:64_0_0\" ~64 ~0 ~0\n";
    assert_eq!(read("functions/mine/build.mcfunction"), function.as_bytes());

    let mut whole = format::decode(&read("structures/mine/0_0_0.mcstructure")).unwrap().volume;
    whole.paste(&format::decode(&read("structures/mine/64_0_0.mcstructure")).unwrap().volume, at(64));
    assert_same_blocks(&whole, &build);
    assert_eq!(whole.entities().len(), 2);
}
