//! What is around the blocks in a file: its packing, its regions and ticks, and the tiles of a datapack.

use std::io::Read;

use voxwright::format::{self, Format};
use voxwright::voxel::{Pos, Volume};

use crate::mutation::mutate;
use crate::snippets::*;
use crate::support::*;

#[test]
fn padding_after_a_gzip_stream_is_ignored() {
    let file = encode(&yard(), Format::Schem, None).0;
    for padding in (1..12).flat_map(|length| [vec![0; length], vec![b'\n'; length]]) {
        assert_same_blocks(&format::decode(&[&file[..], &padding].concat()).unwrap().volume, &yard());
    }
}

#[test]
fn a_format_that_is_not_read_is_named() {
    for (bytes, named) in [
        (b"\x0A\xE5\xBB\x36\0\0\0\x10".to_vec(), "Axiom"),
        (gzip(b"BD@\0"), "BDX"),
        (gzip(&fastnbt::to_bytes(&fastnbt::nbt!({"size_x": 1})).unwrap()), "Structurize"),
        (b"\nsome text".to_vec(), "not a .schem"),
        (b"x marks the spot".to_vec(), "not a .schem"),
    ] {
        let message = format::decode(&bytes).unwrap_err().to_string();
        assert!(message.contains(named) && !message.contains("truncated"), "{message}");
    }
}

#[test]
fn regions_descriptions_and_ticks_go_from_litematic_to_litematic() {
    let region = |x: i32, size: i32, ticks: &str| {
        format!(
            r#"{{Position:{{x:{x},y:0,z:0}},Size:{{x:{size},y:1,z:1}},BlockStates:[L;5L],PendingBlockTicks:[{ticks}],
            BlockStatePalette:[{{Name:"minecraft:air"}},{{Name:"minecraft:stone"}}]}}"#
        )
    };
    let tick = r#"{Block:"minecraft:stone",Priority:-1,SubTick:7L,Time:2,x:1,y:0,z:0}"#;
    let root = format!(
        r#"{{Version:7,MinecraftDataVersion:4671,Metadata:{{Description:"Two"}},Regions:{{a:{},b:{}}}}}"#,
        region(0, 1, ""),
        region(9, -2, tick)
    );
    let volume = load(&root).volume;
    let (bytes, losses) = encode(&volume, Format::Litematic, None);
    let mut file = nbt_of(&bytes);
    assert!(losses.is_empty(), "{losses}");
    for (path, value) in [
        ("Metadata/Description", r#""Two""#),
        ("Regions/b/Position/x", "9"),
        ("Regions/b/Size/x", "-2"),
        ("Regions/b/PendingBlockTicks/0", tick),
    ] {
        assert_eq!(value_at(&mut file, path), &fastnbt::Value::from(snbt(value)), "{path}");
    }
    let losses = encode(&volume, Format::Schem, None).1;
    let listed: Vec<_> = losses.iter().map(|loss| (loss.what, loss.count)).collect();
    assert_eq!(listed, [("cells that leave the world as it is", 7), ("regions", 2), ("scheduled ticks", 1)]);
}

#[test]
fn structure_void_is_left_out_of_a_structure() {
    let volume = row("1.21.11", &["stone", "structure_void", "stone"]);
    for format in [Format::Structure, Format::McStructure, Format::Snbt] {
        assert_eq!(through(&volume, format, None).get(at(1)), None);
    }
}

#[test]
fn a_datapack_places_nothing_before_its_other_half_or_its_wall() {
    let mut volume = Volume::default();
    for x in 0..60 {
        volume.set(Pos::new(x, 0, x), &state("red_bed[facing=east,occupied=false,part=foot]"));
        volume.set(Pos::new(x + 1, 0, x), &state("red_bed[facing=east,occupied=false,part=head]"));
        volume.set(Pos::new(x, 2, x), &state("oak_wall_sign[facing=west,waterlogged=false]"));
        volume.set(Pos::new(x + 1, 2, x), &state("stone"));
    }
    let mut pack =
        zip::ZipArchive::new(std::io::Cursor::new(encode(&volume, Format::Datapack, Some("1.21.1")).0)).unwrap();
    let mut file = |name: &str| {
        let mut bytes = Vec::new();
        pack.by_name(&format!("data/voxwright/{name}")).unwrap().read_to_end(&mut bytes).unwrap();
        bytes
    };
    let mut world = Volume::default();
    for line in String::from_utf8(file("function/build.mcfunction")).unwrap().lines() {
        let Some((name, corner)) = line.strip_prefix("place template voxwright:").and_then(|rest| rest.split_once(' '))
        else {
            continue;
        };
        let tile = format::decode(&file(&format!("structure/{name}.nbt"))).unwrap().volume;
        world.paste(&tile, corner.replace('~', "").replace(' ', ",").parse().unwrap());
        for (pos, state) in world.blocks().filter(|(_, state)| state.name() != "minecraft:stone") {
            let needed = pos + Pos::new(if state.property("part") == Some("head") { -1 } else { 1 }, 0, 0);
            assert!(world.get(needed).is_some(), "{state} at {pos} drops after `{line}`");
        }
    }
    assert_same_blocks(&world, &volume);
}

#[test]
fn mutated_text_structures_are_read_and_translated_or_refused() {
    let mob = r#"{id:"zombie",Pos:[0.5d,0.0d,0.5d],Facing:1b,Leash:{X:1,Y:2,Z:3},Attributes:[{Name:"generic.armor",Base:1d}],HandItems:[{id:"shield",Count:1b,
        tag:{HideFlags:63,CanDestroy:["a[b=c]{}"],BlockEntityTag:{Base:1,Patterns:[{Pattern:"cr",Color:4}],Items:[{Slot:1b,id:"bow",Count:1b}]}}}]}"#;
    let old = scene(
        "1.16.5",
        &[("spawner", &format!("{{SpawnData:{mob}}}")), ("structure_block", "{posX:1,sizeX:2}")],
        &[mob],
    );
    let seeds = [None, Some("26.3")].map(|release| encode(&old, Format::Snbt, release).0);
    let mut read = 0;
    mutate(&seeds, 1500, |_, bytes| {
        let Ok(loaded) = format::decode(bytes) else { return };
        read += 1;
        let turned = voxwright::Turn::MIRROR_Z.volume(&loaded.volume);
        for (format, release) in [
            (Format::Litematic, "1.13"),
            (Format::Litematic, "26.3"),
            (Format::Legacy, "1.12.2"),
            (Format::McStructure, "1.21.11"),
        ] {
            if turned.bounds().is_some_and(|bounds| bounds.positions().nth(1000).is_none()) {
                format::decode(&encode(&turned, format, Some(release)).0).unwrap();
            }
        }
    });
    assert!(read > 50, "{read}");
}
