//! What is stored in entities and block entities moves and turns with the build.

use voxwright::Turn;
use voxwright::format::Format;
use voxwright::voxel::{Pos, Tag};

use crate::snippets::*;
use crate::support::*;

const ROW: [(&str, &str); 3] = [("beehive", "{flower_pos:[I;2,0,0]}"), ("stone", ""), ("stone", "")];
const CART: &str = r#"{id:"minecraft:minecart",Pos:[2.5d,0.0d,0.5d],Rotation:[0.0f,0.0f],Motion:[1.0d,0.0d,0.0d],Passengers:[
    {id:"minecraft:villager",Pos:[900.5d,70.0d,900.5d],Rotation:[10.0f,0.0f],sleeping_pos:[I;1,0,0],
     Brain:{memories:{"minecraft:home":{value:{pos:[I;1,0,0],dimension:"minecraft:overworld"}}}}}]}"#;

#[test]
fn positions_and_facings_turn_at_every_depth() {
    let turned = Turn::quarters(1).volume(&scene("1.21.11", &ROW, &[CART]));
    assert_tags(data_at(&turned, at(0)), &[("flower_pos", "[I;0,0,2]")]);
    assert_tags(
        &turned.entities()[0].data,
        &[
            ("Motion", "[0.0d,0.0d,1.0d]"),
            ("Passengers 0 Pos", "[0.5d,0.0d,2.5d]"),
            ("Passengers 0 Rotation", "[100.0f,0.0f]"),
            ("Passengers 0 sleeping_pos", "[I;0,0,1]"),
            ("Passengers 0 Brain memories minecraft:home value pos", "[I;0,0,1]"),
        ],
    );
}

#[test]
fn positions_move_and_every_format_holds_them_relative_to_its_corner() {
    let own = scene("1.21.11", &ROW, &[CART]);
    let moved = own.moved_to(Pos::new(100, 5, -7));
    assert_tags(data_at(&moved, Pos::new(100, 5, -7)), &[("flower_pos", "[I;102,5,-7]")]);
    assert_tags(&moved.entities()[0].data, &[("Passengers 0 sleeping_pos", "[I;101,5,-7]")]);
    for format in [Format::SchemV2, Format::SchemV3, Format::Litematic, Format::Structure, Format::Snbt] {
        let back = through(&moved, format, None);
        assert!(back.block_entities().eq(own.block_entities()) && back.entities() == own.entities(), "{format}");
    }
}

#[test]
fn positions_that_were_left_in_the_worlds_coordinates_are_found() {
    let loaded = load(
        r#"{DataVersion:4671,size:[2,1,1],palette:[{Name:"minecraft:stone"}],blocks:[{pos:[0,0,0],state:0}],
        entities:[{pos:[0.5d,0.0d,0.5d],nbt:{id:"minecraft:bee",Pos:[500.5d,64.0d,500.5d],hive_pos:[I;501,64,500]}}]}"#,
    );
    assert_tags(&loaded.volume.entities()[0].data, &[("hive_pos", "[I;1,0,0]")]);
}

#[test]
fn the_item_in_a_flat_frame_turns() {
    for (facing, item, turn, expected) in [
        (1, "arrow", Turn::quarters(1), 3),
        (0, "arrow", Turn::quarters(1), 7),
        (1, "filled_map", Turn::quarters(1), 2),
        (3, "arrow", Turn::quarters(1), 1),
        (1, "arrow", Turn::MIRROR_X, 7),
    ] {
        let frame = format!(
            r#"{{id:"minecraft:item_frame",Pos:[0.5d,0.5d,0.5d],Facing:{facing}b,ItemRotation:1b,Item:{{id:"minecraft:{item}"}}}}"#
        );
        assert_eq!(
            turn.volume(&scene("1.21.11", &[("air", "")], &[&frame])).entities()[0].data["ItemRotation"],
            Tag::Byte(expected)
        );
    }
}

#[test]
fn modded_states_with_no_known_rule_are_listed() {
    let volume = row("1.20.1", &["mod:stairs[facing=north,half=top,shape=straight]", "mod:belt[slope=sideways]"]);
    assert_eq!(Turn::quarters(1).doubts(&volume).to_string(), "  mod:belt became a guess at its turned form (1)\n");
    assert!(Turn::default().doubts(&volume).is_empty());
}

#[test]
fn a_rider_that_is_also_listed_on_its_own_appears_once() {
    let rider = r#"{id:"minecraft:pig",Pos:[0.5d,0.5d,0.5d],UUID:[I;2,2,2,2]}"#;
    let cart = format!(r#"{{id:"minecraft:minecart",Pos:[0.5d,0.0d,0.5d],Passengers:[{rider}]}}"#);
    assert_eq!(scene("1.21.11", &[("stone", "")], &[rider, &cart]).entities().len(), 1);
}

#[test]
fn a_volume_is_cropped_unset_and_stripped() {
    let mut volume = yard();
    volume.crop(bounds("1,1,0:3,9,18"));
    assert_eq!((volume.bounds(), volume.metadata().offset), (Some(bounds("1,1,0:3,5,18")), Pos::new(1, 1, 0)));
    volume.unset(bounds("1,1,0:1,1,0"));
    assert!(volume.get(SIGN).is_none() && volume.block_entity(SIGN).is_none() && volume.block_entity(CHEST).is_some());
    assert_eq!(volume.remove_entities(|entity| entity.id == "minecraft:villager").len(), 1);
    assert!(volume.translate(version("1.20.1")).unwrap().is_empty() && volume.entities().is_empty());
    assert_tags(data_at(&volume, CHEST), &[("Items 0 Count", "5b")]);
}
