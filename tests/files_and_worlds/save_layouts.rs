//! Saves of today's releases, their dimensions and heights, and what a placement brings into them.

use std::fs;
use std::path::{Path, PathBuf};

use fastnbt::nbt;
use tempfile::TempDir;
use voxwright::Silent;
use voxwright::format::{self, Format, WriteOptions};
use voxwright::voxel::{Pos, Volume};
use voxwright::world::{self, PlaceOptions, UndoOptions, World};

use crate::saves::chunk;
use crate::snippets::*;
use crate::support::*;

fn save_of(volume: &Volume, release: &str) -> (TempDir, PathBuf) {
    let home = tempfile::tempdir().unwrap();
    format::write(volume, home.path().join("w/"), &WriteOptions::default().version(version(release))).unwrap();
    let folder = home.path().join("w");
    (home, folder)
}

fn open(folder: &Path) -> World {
    world::open(folder.to_str().unwrap()).unwrap()
}

fn pull(world: &World, area: &str) -> Volume {
    world.read(bounds(area), &Silent).unwrap().volume
}

fn place(volume: &Volume, world: &mut World, corner: Pos, home: &TempDir) {
    let options = PlaceOptions::default().undo_folder(home.path().join("undo")).verify(true).at(corner);
    assert_eq!(world::place(volume, world, &options, &Silent).unwrap().differences, []);
}

#[test]
fn a_save_of_26_3_has_its_own_layout_and_is_edited_and_undone() {
    let (home, folder) = save_of(&yard(), "26.3");
    let mut rules = nbt_of(&fs::read(folder.join("data/minecraft/game_rules.dat")).unwrap());
    assert_eq!(value_at(&mut rules, "data/minecraft:respawn_radius"), &nbt!(0));
    let mut level = nbt_of(&fs::read(folder.join("level.dat")).unwrap());
    assert_eq!(value_at(&mut level, "Data/difficulty_settings/difficulty"), &nbt!("easy"));

    place(&row("1.21.11", &["oak_log[axis=x]", "oak_log[axis=y]"]), &mut open(&folder), Pos::new(96, 0, 0), &home);
    let mut edited = chunk(&folder.join("dimensions/minecraft/overworld/region/r.0.0.mca"), 6);
    let expected = nbt!([{"id": "minecraft:oak_log", "properties": {"axis": "x"}}, {"": "minecraft:oak_log"}, {"": "minecraft:air"}]);
    assert_eq!(value_at(&mut edited, "sections/4/block_states/palette"), &expected);
    world::undo(None, &UndoOptions::default().undo_folder(home.path().join("undo")), &Silent).unwrap();
    let after = pull(&open(&folder), "96,-1,0:96,0,0");
    assert_eq!(
        Vec::from_iter(after.blocks().map(|(_, state)| state.clone())),
        [state("grass_block[snowy=false]"), state("air")]
    );
}

#[test]
fn spawners_work_and_beds_show_in_a_new_save() {
    let (_home, folder) = save_of(&row("1.21.11", &["red_bed[facing=north,occupied=false,part=head]"]), "1.21.11");
    let mut level = nbt_of(&fs::read(folder.join("level.dat")).unwrap());
    assert_eq!(value_at(&mut level, "Data/Difficulty"), &nbt!(1_i8));
    assert_eq!(value_at(&mut level, "Data/game_rules/minecraft:respawn_radius"), &nbt!(0));
    assert_eq!(pull(&open(&folder), "0,0,0:0,0,0").block_entity(at(0)).unwrap().id, "minecraft:bed");
}

#[test]
fn the_nether_is_found_in_every_layout() {
    let (home, folder) = save_of(&row("1.21.11", &["stone"]), "1.21.11");
    let (_other, nether) = save_of(&row("1.21.11", &["netherrack"]), "1.21.11");
    let mut region = nether.join("region");
    for own in ["w/DIM-1", "w/dimensions/minecraft/the_nether", "w_nether/DIM-1"].map(|own| home.path().join(own)) {
        fs::create_dir_all(&own).unwrap();
        fs::rename(std::mem::replace(&mut region, own.join("region")), own.join("region")).unwrap();
        let mut by_name = world::open_dimension(folder.to_str().unwrap(), "nether").unwrap();
        assert_eq!(by_name.to_string(), open(&own).to_string());
        place(&row("1.21.11", &["glass"]), &mut by_name, at(1), &home);
        assert_eq!(
            Vec::from_iter(blocks(&pull(&open(&own), "0,0,0:1,0,0")).into_values()),
            ["minecraft:netherrack", "minecraft:glass"]
        );
        world::undo(None, &UndoOptions::default().undo_folder(home.path().join("undo")), &Silent).unwrap();
    }
    assert_eq!(pull(&open(&home.path().join("w_nether")), "0,0,0:0,0,0").get(at(0)), Some(&state("netherrack")));
    assert!(
        world::open_dimension(folder.to_str().unwrap(), "end")
            .unwrap_err()
            .to_string()
            .contains("overworld, the_nether")
    );
}

#[test]
fn a_zipped_save_is_read_and_not_edited() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("w.zip");
    fs::write(&path, encode(&yard(), Format::Save, None).0).unwrap();
    assert_same_blocks(&pull(&open(&path), "0,0,0:19,5,18"), &yard());
    let refusal = world::place(&yard(), &mut open(&path), &PlaceOptions::default().no_undo(true), &Silent).unwrap_err();
    assert!(refusal.to_string().contains("unpack it"), "{refusal}");
}

#[test]
fn new_chunks_have_the_heights_of_a_tall_world_far_from_the_origin() {
    let (home, folder) = save_of(&row("1.21.11", &["stone"]), "1.21.11");
    fs::remove_dir_all(folder.join("region")).unwrap();
    fs::create_dir(folder.join("region")).unwrap();
    let section = |y: i8| nbt!({"Y": y, "block_states": {"palette": [{"Name": "minecraft:air"}]}});
    let sections: Vec<_> = (-32..32).map(section).collect();
    let data = fastnbt::to_bytes(&nbt!({"DataVersion": 4671, "yPos": -32, "sections": sections})).unwrap();
    let mut file = vec![0; 8192];
    file[..4].copy_from_slice(&[0, 0, 2, 2]);
    file.extend([&(data.len() as u32 + 1).to_be_bytes()[..], &[3], &data].concat());
    fs::write(folder.join("region/r.50000.0.mca"), file).unwrap();

    place(&row("1.21.11", &["glass"]), &mut open(&folder), Pos::new(25_600_016, 400, 0), &home);
    let column = pull(&open(&folder), "25600016,-512,0:25600016,511,0");
    assert_eq!(
        [-512, 400].map(|y| column.get(Pos::new(25_600_016, y, 0)).unwrap().name()),
        ["minecraft:bedrock", "minecraft:glass"]
    );
}

#[test]
fn each_placement_has_its_own_uuids_and_leaves_voids_alone() {
    let (home, folder) = save_of(&row("1.21.11", &["stone"; 9]), "1.21.11");
    let cart = r#"{id:"minecraft:minecart",Pos:[0.5d,0.0d,0.5d],UUID:[I;1,1,1,1],
        Passengers:[{id:"minecraft:pig",UUID:[I;2,2,2,2],leash:{UUID:[I;1,1,1,1]}}]}"#;
    let build = scene("1.21.11", &[("glass", ""), ("structure_void", "")], &[cart]);
    for x in [0, 4] {
        place(&build, &mut open(&folder), at(x), &home);
    }
    let after = pull(&open(&folder), "0,0,0:9,1,0");
    assert_eq!(after.get(at(5)), Some(&state("stone")));
    let mut uuids = vec![snbt("[I;1,1,1,1]"), snbt("[I;2,2,2,2]")];
    for cart in after.entities() {
        assert_eq!(tag_at(&cart.data, "Passengers/0/leash/UUID"), &cart.data["UUID"]);
        for uuid in ["UUID", "Passengers/0/UUID"].map(|path| tag_at(&cart.data, path)) {
            assert!(!uuids.contains(uuid));
            uuids.push(uuid.clone());
        }
    }
    assert_eq!(uuids.len(), 6);
}
