//! Files of 1.12 and before.

use voxwright::format::{Format, Loaded};

use crate::snippets::*;
use crate::support::*;

fn schematic(block: u8, rest: &str) -> Loaded {
    load(&format!(
        r#"{{Width:1s,Height:1s,Length:1s,Materials:"Alpha",Blocks:[B;{}B],Data:[B;0B],{rest}}}"#,
        block as i8
    ))
}

#[test]
fn mobs_of_1_8_become_todays() {
    for (old, id, path, value) in [
        (r#"id:"Villager",Profession:3,Career:2"#, "villager", "VillagerData profession", r#""minecraft:weaponsmith""#),
        (r#"id:"Skeleton",SkeletonType:1b"#, "wither_skeleton", "SkeletonType", "-"),
        (r#"id:"EntityHorse",Type:2,Variant:0,Saddle:1b"#, "mule", "equipment saddle id", r#""minecraft:saddle""#),
        (
            r#"id:"Zombie",IsVillager:1b,Equipment:[{id:267s,Count:1b,Damage:3s},{},{},{},{}]"#,
            "zombie_villager",
            "equipment mainhand id",
            r#""minecraft:iron_sword""#,
        ),
        (r#"id:"Sheep",Riding:{id:"Boat"}"#, "oak_boat", "Passengers 0 id", r#""minecraft:sheep""#),
        (r#"id:"Ozelot",CatType:3,CustomName:"Tom""#, "cat", "variant", r#""minecraft:siamese""#),
        (r#"id:"Wolf",CollarColor:1b"#, "wolf", "CollarColor", "14b"),
        (
            r#"id:"FallingSand",Block:"minecraft:sand",Data:1b"#,
            "falling_block",
            "BlockState Name",
            r#""minecraft:red_sand""#,
        ),
        (
            r#"id:"Pig",Attributes:[{Name:"generic.maxHealth",Base:4.0d}]"#,
            "pig",
            "attributes 0 id",
            r#""minecraft:max_health""#,
        ),
    ] {
        let loaded = schematic(0, &format!("Entities:[{{Pos:[0.5d,0.0d,0.5d],{old}}}]"));
        assert_eq!(
            (loaded.volume.entities()[0].id.clone(), loaded.losses.to_string()),
            (format!("minecraft:{id}"), String::new())
        );
        assert_tags(&loaded.volume.entities()[0].data, &[(path, value)]);
    }
}

#[test]
fn items_of_1_8_become_todays_and_go_back_to_1_12() {
    for (old, id, path, value) in [
        ("id:373s,Damage:16450s", "splash_potion", "minecraft:potion_contents potion", r#""minecraft:long_swiftness""#),
        ("id:383s,Damage:92s", "cow_spawn_egg", "minecraft:entity_data", "-"),
        (
            r#"id:"minecraft:banner",Damage:1s,tag:{BlockEntityTag:{Patterns:[{Pattern:"cr",Color:4}]}}"#,
            "red_banner",
            "minecraft:banner_patterns 0 color",
            r#""blue""#,
        ),
        (
            r#"id:"minecraft:bow",Damage:0s,tag:{display:{Lore:["{old}"]},ench:[{id:48s,lvl:2s}]}"#,
            "bow",
            "minecraft:lore",
            r#"["{old}"]"#,
        ),
    ] {
        let loaded =
            schematic(54, &format!(r#"TileEntities:[{{id:"Chest",x:0,y:0,z:0,Items:[{{Slot:0b,Count:1b,{old}}}]}}]"#));
        let chest = data_at(&loaded.volume, at(0));
        assert_tags(
            chest,
            &[("Items 0 id", &format!(r#""minecraft:{id}""#)), (&format!("Items 0 components {path}"), value)],
        );
        assert_eq!(data_at(&through(&loaded.volume, Format::Legacy, None), at(0)), chest);
    }
}

#[test]
fn spawners_are_read_and_written_in_the_old_form() {
    let loaded = schematic(52, r#"TileEntities:[{id:"MobSpawner",x:0,y:0,z:0,EntityId:"LavaSlime"}]"#);
    assert_tags(data_at(&loaded.volume, at(0)), &[("SpawnData", r#"{entity:{id:"minecraft:magma_cube"}}"#)]);
    let mut file = nbt_of(&encode(&loaded.volume, Format::Legacy, None).0);
    assert_eq!(value_at(&mut file, "TileEntities/0/SpawnData"), &fastnbt::nbt!({"id": "minecraft:magma_cube"}));
}

#[test]
fn a_files_own_names_decide_and_what_is_unread_is_listed() {
    assert_eq!(
        schematic(200, r#"SchematicaMapping:{"mod:marble":200s}"#).volume.get(at(0)),
        Some(&state("mod:marble"))
    );
    assert_eq!(schematic(7, r#"BlockIDs:{"7":"minecraft:glass"}"#).volume.get(at(0)), Some(&state("glass")));
    let losses = schematic(1, "TileTicks:[{t:1}],Biomes:[B;2B],Extra:3,Entities:[{}]").losses.to_string();
    assert!(["scheduled ticks", "biomes", "`Extra`", "no id"].iter().all(|what| losses.contains(what)), "{losses}");
}

#[test]
fn named_states_of_1_12_are_flattened() {
    for (old, new) in [
        (r#"Name:"minecraft:silver_shulker_box",Properties:{facing:"east"}"#, "light_gray_shulker_box[facing=east]"),
        (r#"Name:"minecraft:monster_egg",Properties:{variant:"stone_brick"}"#, "infested_stone_bricks"),
        (
            r#"Name:"minecraft:red_mushroom_block",Properties:{variant:"south"}"#,
            "red_mushroom_block[down=false,east=false,north=false,south=true,up=true,west=false]",
        ),
    ] {
        let loaded =
            load(&format!("{{DataVersion:1343,size:[1,1,1],palette:[{{{old}}}],blocks:[{{pos:[0,0,0],state:0}}]}}"));
        assert_eq!(loaded.volume.get(at(0)), Some(&state(new)));
    }
}
