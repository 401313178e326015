//! What block entities, entities and items hold is translated at every depth, or listed.

use voxwright::format::{self, Format, WriteOptions};

use crate::snippets::*;
use crate::support::*;

#[test]
fn block_entities_go_up_and_come_back() {
    let old = scene(
        "1.16.5",
        &[
            (
                "spawner",
                r#"{SpawnData:{id:"minecraft:zombie",HandItems:[{id:"minecraft:grass",Count:1b},{}],ArmorItems:[{},{},{},{}]},SpawnPotentials:[{Weight:2,Entity:{id:"minecraft:blaze"}}]}"#,
            ),
            (
                "beehive{facing:north,honey_level:0}",
                r#"{FlowerPos:{X:1,Y:2,Z:3},Bees:[{EntityData:{id:"minecraft:bee",HivePos:{X:1,Y:0,Z:0}},MinOccupationTicks:600,TicksInHive:5}]}"#,
            ),
            ("beacon", r#"{Primary:3,Secondary:10,Lock:"key"}"#),
            ("end_gateway", "{ExitPortal:{X:1,Y:70,Z:2}}"),
            ("furnace{facing:north,lit:true}", "{BurnTime:40s,CookTime:3s,CookTimeTotal:200s}"),
        ],
        &[],
    );
    let new = carried_whole(&old, "26.3");
    assert_tags(
        data_at(&new, at(0)),
        &[
            ("SpawnData entity equipment", r#"{mainhand:{id:"minecraft:short_grass",count:1}}"#),
            ("SpawnPotentials", r#"[{weight:2,data:{entity:{id:"minecraft:blaze"}}}]"#),
        ],
    );
    assert_tags(
        data_at(&new, at(1)),
        &[
            ("flower_pos", "[I;1,2,3]"),
            (
                "bees",
                r#"[{entity_data:{id:"minecraft:bee",hive_pos:[I;1,0,0]},min_ticks_in_hive:600,ticks_in_hive:5}]"#,
            ),
        ],
    );
    assert_tags(
        data_at(&new, at(2)),
        &[
            ("primary_effect", r#""minecraft:haste""#),
            ("secondary_effect", r#""minecraft:regeneration""#),
            ("lock", r#"{components:{"minecraft:custom_name":"key"}}"#),
        ],
    );
    assert_tags(data_at(&new, at(3)), &[("exit_portal", "[I;1,70,2]")]);
    assert_tags(data_at(&new, at(4)), &[("lit_time_remaining", "40"), ("BurnTime", "-")]);
    let back = carried_whole(&new, "1.16.5");
    assert_eq!(Vec::from_iter(back.block_entities()), Vec::from_iter(old.block_entities()));
}

#[test]
fn entities_and_their_riders_go_up_and_come_back() {
    let horse = r#"{id:"minecraft:horse",Pos:[0.5d,0.0d,0.5d],Rotation:[0.0f,0.0f],FallDistance:1.5f,Leash:{X:1,Y:0,Z:0},
        SaddleItem:{id:"minecraft:saddle",Count:1b},Attributes:[{Name:"minecraft:horse.jump_strength",Base:0.7d}],
        ActiveEffects:[{Id:1,Duration:20}],
        Passengers:[{id:"minecraft:block_display",Pos:[0.5d,0.0d,0.5d],block_state:{Name:"minecraft:chain",Properties:{axis:"x",waterlogged:"false"}}}]}"#;
    let old = scene("1.20.1", &[("stone", "")], &[horse]);
    let new = carried_whole(&old, "26.3");
    assert_tags(
        &new.entities()[0].data,
        &[
            ("equipment saddle id", r#""minecraft:saddle""#),
            ("attributes", r#"[{id:"minecraft:jump_strength",base:0.7d}]"#),
            ("active_effects", r#"[{id:"minecraft:speed",duration:20}]"#),
            ("leash", "[I;1,0,0]"),
            ("fall_distance", "1.5d"),
            ("Passengers 0 block_state", r#"{id:"minecraft:iron_chain",properties:{axis:"x",waterlogged:"false"}}"#),
        ],
    );
    let back = &carried_whole(&new, "1.20.1").entities()[0].data.clone();
    for (key, tag) in &old.entities()[0].data {
        assert_eq!(&back[key], tag, "{key}");
    }
}

#[test]
fn every_kind_of_item_tag_becomes_components_and_comes_back() {
    for (id, tag, component, value) in [
        (
            "firework_rocket",
            "{Fireworks:{Flight:2b,Explosions:[{Type:1b,Colors:[I;5],Trail:1b}]}}",
            "fireworks explosions 0 shape",
            r#""large_ball""#,
        ),
        (
            "potion",
            r#"{Potion:"minecraft:water",CustomPotionEffects:[{Id:19,Duration:9}]}"#,
            "potion_contents custom_effects",
            r#"[{id:"minecraft:poison",duration:9}]"#,
        ),
        ("stick", "{CustomModelData:7}", "custom_model_data", "{floats:[7.0f]}"),
        (
            "stick",
            "{Unbreakable:1b,HideFlags:4}",
            "tooltip_display",
            r#"{hidden_components:["minecraft:unbreakable"]}"#,
        ),
        (
            "stick",
            r##"{CanDestroy:["#minecraft:logs","minecraft:grass"]}"##,
            "can_break",
            r##"[{blocks:"#minecraft:logs"},{blocks:"minecraft:short_grass"}]"##,
        ),
        (
            "shield",
            r#"{BlockEntityTag:{id:"minecraft:banner",Base:14,Patterns:[{Pattern:"cr",Color:4}]}}"#,
            "base_color",
            r#""red""#,
        ),
        (
            "shulker_box",
            r#"{BlockEntityTag:{id:"minecraft:shulker_box",Items:[{Slot:3b,id:"minecraft:scute",Count:2b}]}}"#,
            "container",
            r#"[{slot:3,item:{id:"minecraft:turtle_scute",count:2}}]"#,
        ),
        (
            "spawner",
            r#"{BlockEntityTag:{id:"minecraft:mob_spawner",SpawnData:{entity:{id:"minecraft:pig",Saddle:1b,
                HandItems:[{},{}],HandDropChances:[0.085f,0.085f],
                ArmorItems:[{},{},{},{}],ArmorDropChances:[0.085f,0.085f,0.085f,0.085f]}}}}"#,
            "block_entity_data SpawnData entity equipment saddle id",
            r#""minecraft:saddle""#,
        ),
        (
            "crossbow",
            r#"{Charged:1b,ChargedProjectiles:[{id:"minecraft:arrow",Count:1b}]}"#,
            "charged_projectiles 0 count",
            "1",
        ),
        (
            "compass",
            r#"{LodestoneDimension:"minecraft:overworld",LodestonePos:{X:1,Y:2,Z:3},LodestoneTracked:1b}"#,
            "lodestone_tracker target pos",
            "[I;1,2,3]",
        ),
        ("tropical_fish_bucket", "{BucketVariantTag:117506305}", "tropical_fish/pattern", r#""stripey""#),
        (
            "player_head",
            r#"{SkullOwner:{Name:"Alex",Properties:{textures:[{Value:"e30="}]}}}"#,
            "profile properties 0 value",
            r#""e30=""#,
        ),
        (
            "suspicious_stew",
            "{Effects:[{EffectId:16,EffectDuration:100}]}",
            "suspicious_stew_effects 0 id",
            r#""minecraft:night_vision""#,
        ),
        (
            "stick",
            r#"{AttributeModifiers:[{AttributeName:"minecraft:generic.max_health",Name:"00000001-0000-0002-0000-000300000004",Amount:2.0d,Operation:1,UUID:[I;1,2,3,4],Slot:"head"}]}"#,
            "attribute_modifiers 0 type",
            r#""minecraft:max_health""#,
        ),
    ] {
        let chest = format!(r#"{{Items:[{{Slot:0b,id:"minecraft:{id}",Count:1b,tag:{tag}}}]}}"#);
        let old = scene("1.20.1", &[("barrel{facing:up,open:false}", &chest)], &[]);
        let new = carried_whole(&old, "1.21.11");
        assert_tags(data_at(&new, at(0)), &[(&format!("Items 0 components minecraft:{component}"), value)]);
        assert_eq!(data_at(&carried_whole(&new, "1.20.1"), at(0)), data_at(&old, at(0)), "{tag}");
    }
}

#[test]
fn what_is_not_understood_is_listed_however_deep_it_lies() {
    let box_of = |inner: &str| {
        format!(
            r#"{{Items:[{{Slot:0b,id:"minecraft:shulker_box",count:1,components:{{"minecraft:container":[{{slot:0,item:{inner}}}]}}}}]}}"#
        )
    };
    for (block, data, target, line) in [
        ("chest", box_of(r#"{id:"minecraft:mace"}"#), "1.20.4", "item mace: left out"),
        (
            "chest",
            box_of(r#"{id:"minecraft:stick",components:{"minecraft:glider":{}}}"#),
            "1.21.1",
            "`glider` of item stick: left out",
        ),
        (
            "chest",
            box_of(r#"{id:"minecraft:bow",components:{"minecraft:enchantments":{"minecraft:lunge":1}}}"#),
            "1.21.5",
            "enchantment lunge: left out",
        ),
        (
            "chest",
            box_of(r#"{id:"minecraft:no_such_thing"}"#),
            "26.1",
            "unknown item no_such_thing became an unchecked copy",
        ),
        ("chest", "{Surprise:1}".into(), "26.1", "`Surprise` of chest became an unchecked copy"),
        (
            "spawner",
            r#"{SpawnData:{entity:{id:"minecraft:pig",variant:"minecraft:cold"}}}"#.into(),
            "1.21.4",
            "`variant` of pig: left out",
        ),
        (
            "spawner",
            r#"{SpawnData:{entity:{id:"minecraft:pig",Passengers:[{id:"minecraft:breeze"}]}}}"#.into(),
            "1.20.1",
            "entity breeze: left out",
        ),
        (
            "command_block",
            r#"{Command:"give @p stick[damage=1]"}"#.into(),
            "1.20.1",
            "a command became an unchecked copy",
        ),
        ("mod:machine", "{Energy:5}".into(), "26.1", "tags of mod:machine became an unchecked copy"),
    ] {
        let volume = scene("1.21.11", &[(block, &data)], &[]);
        let losses = carried(&volume, target).1;
        assert!(losses.contains(line) && losses.lines().count() == 1, "{line}: {losses}");
        assert!(
            format::encode(&volume, Format::Schem, &WriteOptions::default().version(version(target)).strict(true))
                .is_err()
        );
    }
}

#[test]
fn a_key_names_the_block_that_stands_in_for_its_lock() {
    let chest = r#"{Items:[{Slot:0b,id:"minecraft:lever",count:1,components:{"minecraft:can_place_on":{blocks:["minecraft:lodestone"]}}}]}"#;
    let old = carried(&scene("1.21.11", &[("chest", chest), ("lodestone", "")], &[]), "1.15.2").0;
    assert_tags(
        data_at(&old, at(0)),
        &[("Items 0 tag CanPlaceOn", &format!(r#"["{}"]"#, old.get(at(1)).unwrap().name()))],
    );
}

#[test]
fn states_of_26_3_have_ids_and_may_leave_out_their_defaults() {
    let mut file = nbt_of(&encode(&row("1.21.11", &["oak_log[axis=x]"]), Format::Structure, Some("26.3")).0);
    assert_eq!(
        value_at(&mut file, "palette/0"),
        &fastnbt::nbt!({"id": "minecraft:oak_log", "properties": {"axis": "x"}})
    );
    let read =
        load(r#"{DataVersion:5023,size:[1,1,1],palette:["minecraft:poplar_log"],blocks:[{pos:[0,0,0],state:0}]}"#)
            .volume;
    assert_eq!(read.get(at(0)), Some(&state("poplar_log[axis=y]")));
    let (old, losses) = carried(&read, "26.2");
    assert!(losses.contains("poplar_log became") && old.get(at(0)).unwrap().property("axis") == Some("y"), "{losses}");
    assert_eq!(
        carried_whole(&scene("26.1", &[("red_bed{facing:north,occupied:false,part:head}", "{}")], &[]), "26.2")
            .block_entities()
            .count(),
        0
    );
}
