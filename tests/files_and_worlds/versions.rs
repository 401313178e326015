//! Translation between releases.

use voxwright::format::{self, Format, WriteOptions};
use voxwright::voxel::{BlockEntity, Compound, Pos, Tag, Volume};

use crate::support::*;

fn to(volume: &Volume, release: &str) -> Volume {
    through(volume, Format::Structure, Some(release))
}

#[test]
fn renames_and_changed_properties_go_both_ways_without_loss() {
    for (old_release, old, new) in [
        ("1.20.1", "grass", "short_grass"),
        ("1.16.5", "grass_path", "dirt_path"),
        ("1.21.4", "chain[axis=x,waterlogged=false]", "iron_chain[axis=x,waterlogged=false]"),
        ("1.13.2", "stone_slab[type=top,waterlogged=false]", "smooth_stone_slab[type=top,waterlogged=false]"),
        ("1.13.2", "wall_sign[facing=east,waterlogged=false]", "oak_wall_sign[facing=east,waterlogged=false]"),
        ("1.16.5", "cauldron[level=2]", "water_cauldron[level=2]"),
        ("1.16.5", "cauldron[level=0]", "cauldron"),
        (
            "1.18.2",
            "oak_leaves[distance=3,persistent=true]",
            "oak_leaves[distance=3,persistent=true,waterlogged=false]",
        ),
        ("1.15.2", "jigsaw[facing=east]", "jigsaw[orientation=east_up]"),
        (
            "1.15.2",
            "cobblestone_wall[east=true,north=false,south=false,up=true,waterlogged=false,west=false]",
            "cobblestone_wall[east=low,north=none,south=none,up=true,waterlogged=false,west=none]",
        ),
    ] {
        for (from, target, expected) in
            [(row(old_release, &[old]), "1.21.11", new), (row("1.21.11", &[new]), old_release, old)]
        {
            let (bytes, losses) = encode(&from, Format::Schem, Some(target));
            assert_eq!(format::decode(&bytes).unwrap().volume.get(Pos::default()), Some(&state(expected)));
            assert!(losses.is_empty(), "{losses}");
        }
    }
}

#[test]
fn a_block_that_the_target_lacks_keeps_its_shape_and_is_reported() {
    let volume = row(
        "1.21.11",
        &[
            "cherry_stairs[facing=west,half=top,shape=straight,waterlogged=false]",
            "mod:thing[a=b]",
            "minecraft:from_the_future",
        ],
    );
    let (bytes, losses) = encode(&volume, Format::Schem, Some("1.13"));
    let back = format::decode(&bytes).unwrap().volume;
    let stairs = back.get(Pos::default()).unwrap();
    assert!(stairs.name().ends_with("_stairs") && stairs.as_str().contains("facing=west,half=top"), "{stairs}");
    assert_eq!([1, 2].map(|x| back.get(Pos::new(x, 0, 0))), [1, 2].map(|x| volume.get(Pos::new(x, 0, 0))));
    assert_eq!(
        losses.iter().map(|loss| (loss.what, loss.count)).collect::<Vec<_>>(),
        [("cherry_stairs", 1), ("unknown block from_the_future", 1)]
    );

    let strict = WriteOptions::default().version(version("1.13")).strict(true);
    assert!(format::encode(&volume, Format::Schem, &strict).unwrap_err().to_string().contains("cherry_stairs"));
}

#[test]
fn sign_text_crosses_1_20_and_1_21_5() {
    let json = Tag::from(serde_json::json!({ "text": SIGN_TEXT }).to_string());
    assert_eq!(tag_at(data_at(&to(&yard(), "1.21.4"), SIGN), "front_text/messages/0"), &json);
    let old = to(&yard(), "1.16.5");
    assert_eq!(tag_at(data_at(&old, SIGN), "Text1"), &json);
    assert_eq!(
        tag_at(data_at(&to(&old, "26.1"), SIGN), "front_text/messages"),
        tag_at(data_at(&yard(), SIGN), "front_text/messages")
    );
}

#[test]
fn styled_text_beside_plain_text_is_a_mixed_list() {
    let mut volume = row("1.19.4", &["oak_sign[rotation=0,waterlogged=false]"]);
    let styled = r#"{"bold":true,"clickEvent":{"action":"run_command","value":"/say hi"},"text":"A"}"#;
    volume.set_block_entity(
        Pos::default(),
        BlockEntity::new("minecraft:sign", tags([("Text1", styled.into()), ("Text2", r#""B""#.into())])),
    );
    let mut file = nbt_of(&encode(&volume, Format::Structure, Some("1.21.5")).0);
    assert_eq!(
        value_at(&mut file, "blocks/0/nbt/front_text/messages/0/click_event/command"),
        &fastnbt::nbt!("/say hi")
    );
    assert_eq!(value_at(&mut file, "blocks/0/nbt/front_text/messages/1"), &fastnbt::nbt!({"": "B"}));
    assert_eq!(tag_at(data_at(&to(&to(&volume, "1.21.5"), "1.19.4"), Pos::default()), "Text1"), &Tag::from(styled));
}

fn chest_of(release: &str, stacks: Vec<Compound>) -> Volume {
    let mut volume = row(release, &["chest[facing=north,type=single,waterlogged=false]"]);
    volume.set_block_entity(
        Pos::default(),
        BlockEntity::new("minecraft:chest", tags([("Items", Tag::from_iter(stacks))])),
    );
    volume
}

#[test]
fn books_and_enchanted_items_cross_1_20_5_and_come_back() {
    let stack = |id: &str, tag: Compound| tags([("id", id.into()), ("Count", Tag::Byte(1)), ("tag", tag.into())]);
    let book = tags([
        ("title", "Annals".into()),
        ("author", "Clerk".into()),
        ("pages", Tag::from_iter([r#"{"text":"One"}"#])),
    ]);
    let sword = tags([
        ("Damage", Tag::Int(7)),
        ("Enchantments", Tag::from_iter([tags([("id", "minecraft:sharpness".into()), ("lvl", Tag::Short(2))])])),
        ("display", tags([("Name", r#"{"text":"Edge"}"#.into())]).into()),
        ("CanDestroy", Tag::from_iter(["minecraft:cobweb"])),
        ("Owner", "a mod's tag".into()),
    ]);
    let old = chest_of("1.20.4", vec![stack("minecraft:written_book", book), stack("minecraft:iron_sword", sword)]);
    for (release, page, level) in
        [("1.21.1", r#"{"text":"One"}"#, "levels/minecraft:sharpness"), ("1.21.11", "One", "minecraft:sharpness")]
    {
        let new = to(&old, release);
        let at = |path: &str| tag_at(data_at(&new, Pos::default()), path).clone();
        assert_eq!(at("Items/0/components/minecraft:written_book_content/pages/0/raw"), page.into());
        assert_eq!(at(&format!("Items/1/components/minecraft:enchantments/{level}")), Tag::Int(2));
        assert_eq!((at("Items/1/count"), at("Items/1/components/minecraft:damage")), (Tag::Int(1), Tag::Int(7)));
        assert_eq!(data_at(&to(&new, "1.20.4"), Pos::default()), data_at(&old, Pos::default()));
    }
}

#[test]
fn items_are_renamed_or_reported() {
    let stack = |id: &str| tags([("id", id.into()), ("count", Tag::Int(2))]);
    let (bytes, losses) = encode(
        &chest_of("1.21.11", vec![stack("minecraft:mace"), stack("minecraft:turtle_scute")]),
        Format::Schem,
        Some("1.20.1"),
    );
    let expected = Tag::from_iter([tags([("id", "minecraft:scute".into()), ("Count", Tag::Byte(2))])]);
    assert_eq!(tag_at(data_at(&format::decode(&bytes).unwrap().volume, Pos::default()), "Items"), &expected);
    assert_eq!(losses.to_string(), "  item mace: left out (1)\n");
}
