//! What an edit does beside the blocks: to points of interest, to Paper's light, and to what is kept outside chunks.

use std::fs;
use std::path::Path;

use fastnbt::{Value, nbt};
use voxwright::Silent;
use voxwright::format::{self, Format, WriteOptions};
use voxwright::voxel::{BlockEntity, Entity, Pos, Tag};
use voxwright::world::{self, UndoOptions};

use crate::saves::{Save, chunk};
use crate::support::*;
use crate::users_files::files_in;

/// Makes this the only chunk of a region, in its first slot and uncompressed.
fn store(region: &Path, chunk: &Value) {
    let data = fastnbt::to_bytes(chunk).unwrap();
    let mut file = vec![0; 8192];
    file[..4].copy_from_slice(&[0, 0, 2, (data.len() / 4096 + 1) as u8]);
    file.extend([&(data.len() as u32 + 1).to_be_bytes()[..], &[3], &data].concat());
    fs::create_dir_all(region.parent().unwrap()).unwrap();
    fs::write(region, file).unwrap();
}

fn undo(save: &Save) -> voxwright::Result<world::Undone> {
    world::undo(None, &UndoOptions::default().undo_folder(save.home.path().join("undo")), &Silent)
}

fn interest(x: i32, y: i32, kind: &str) -> Value {
    nbt!({ "pos": fastnbt::IntArray::new(vec![x, y, 0]), "type": kind, "free_tickets": 0 })
}

fn interests(valid: i8, records: Vec<Value>) -> Value {
    let upstairs = nbt!({ "Valid": 1_i8, "Records": [interest(0, 20, "minecraft:meeting")] });
    nbt!({ "DataVersion": 4671, "Sections": { "0": { "Valid": valid, "Records": records }, "1": upstairs } })
}

#[test]
fn placing_and_undoing_have_the_game_scan_the_edited_sections_again() {
    let save = Save::of(&row("1.21.11", &["composter[level=0]", "smithing_table", "fletching_table"]));
    let poi = save.folder.join("poi/r.0.0.mca");
    let (toolsmith, fletcher) = (interest(1, 0, "minecraft:toolsmith"), interest(2, 0, "minecraft:fletcher"));
    let with = |first: &str| interests(1, vec![interest(0, 0, first), toolsmith.clone(), fletcher.clone()]);
    let stale = interests(0, vec![toolsmith.clone(), fletcher.clone()]);

    store(&poi, &with("minecraft:farmer"));
    let build = row("1.21.11", &["cartography_table", "smithing_table"]);
    world::place(&build, &mut save.open(), &save.options(), &Silent).unwrap();
    assert_eq!(chunk(&poi, 0), stale);

    store(&poi, &with("minecraft:cartographer"));
    undo(&save).unwrap();
    assert_eq!(chunk(&poi, 0), stale);
}

#[test]
fn an_edited_chunk_has_none_of_papers_light_tags() {
    let save = Save::of(&yard());
    let mut paper = chunk(&save.region(), 0);
    entries(&mut paper).insert("starlight.light_version".into(), nbt!(9));
    for key in ["starlight.skylight_state", "starlight.blocklight_state"] {
        entries(value_at(&mut paper, "sections/0")).insert(key.into(), nbt!(2));
    }
    store(&save.region(), &paper);

    world::place(&row("1.21.11", &["dirt"]), &mut save.open(), &save.options(), &Silent).unwrap();
    assert!(!format!("{:?}", chunk(&save.region(), 0)).contains("starlight"));
}

#[test]
fn damage_is_found_by_a_dry_run_and_before_the_first_write() {
    fn point_past_the_end(region: &Path) {
        let mut file = fs::read(region).unwrap();
        file[4 * 700..][..4].copy_from_slice(&[0, 0x70, 0, 1]);
        fs::write(region, file).unwrap();
    }
    type Damage = fn(&Path);
    let damages: [(&str, Damage); 5] = [
        ("region/r.0.0.mca", point_past_the_end),
        ("entities/r.0.0.mca", point_past_the_end),
        ("poi/r.0.0.mca", point_past_the_end),
        ("poi/r.0.0.mca", |region| fs::write(region, "truncated").unwrap()),
        ("region/r.0.0.mca", |region| {
            let mut short = chunk(region, 0);
            *value_at(&mut short, "sections/4/block_states/data") = nbt!([L; 1]);
            store(region, &short);
        }),
    ];

    for (name, damage) in damages {
        let save = Save::of(&yard());
        store(&save.folder.join("poi/r.0.0.mca"), &interests(1, Vec::new()));
        damage(&save.folder.join(name));
        let before = files_in(save.home.path());

        // It spans four regions, of which the damaged one would be written last.
        let options = save.options().at(Pos::new(-10, 0, -10));
        for options in [options.clone().dry_run(true), options.clone().no_undo(true), options] {
            let error = world::place(&yard(), &mut save.open(), &options, &Silent).unwrap_err().to_string();
            assert!(error.replace('\\', "/").contains(name), "{name}: {error}");
            assert!(files_in(save.home.path()) == before, "{name}");
        }
    }
}

#[test]
fn what_a_save_keeps_outside_its_chunks_is_listed() {
    let mut volume = row("1.21.11", &["structure_block[mode=load]", "barrel[facing=up,open=false]"]);
    let named = tags([("name", "minecraft:hut".into())]);
    volume.set_block_entity(Pos::new(0, 0, 0), BlockEntity::new("minecraft:structure_block", named));
    let loot = tags([("LootTable", "mypack:treasure".into())]);
    volume.set_block_entity(Pos::new(1, 0, 0), BlockEntity::new("minecraft:barrel", loot));
    let map = Tag::from(nbt!({ "id": "minecraft:filled_map", "count": 1, "components": { "minecraft:map_id": 7 } }));
    let frame = tags([("Item", map), ("UUID", Tag::IntArray(vec![0, 0, 0, 1]))]);
    volume.add_entity(Entity::new("minecraft:item_frame", [0.5, 0.5, 0.5], frame));

    let save = Save::of(&volume);
    let listed = || save.pull("0,0,0:1,0,0").unwrap().losses.to_string();
    assert_eq!(listed(), "  the pictures of maps, which their world keeps: left out (1)\n");

    let score = nbt!({ "Name": "00000000-0000-0000-0000-000000000001", "Objective": "visits", "Score": 3 });
    let board = gzip(&fastnbt::to_bytes(&nbt!({ "data": { "PlayerScores": [score] } })).unwrap());
    for name in ["data/scoreboard.dat", "generated/minecraft/structures/hut.nbt", "datapacks/mypack.zip"] {
        fs::create_dir_all(save.folder.join(name).parent().unwrap()).unwrap();
        fs::write(save.folder.join(name), &board).unwrap();
    }
    for what in ["scores and teams", "structure blocks have saved", "loot tables"] {
        assert!(listed().contains(what), "{}", listed());
    }

    let refusal = world::place(&volume, &mut save.open(), &save.options().strict(true), &Silent).unwrap_err();
    assert!(refusal.to_string().contains("the picture of a map"), "{refusal}");
    let (_, losses) = format::encode(&volume, Format::Datapack, &WriteOptions::default()).unwrap();
    assert!(losses.to_string().contains("the picture of a map"), "{losses}");
}

#[test]
fn undo_puts_back_the_ticks_that_machines_were_waiting_for() {
    let save = Save::of(&row("1.21.11", &["observer[facing=up,powered=false]"]));
    let ticks = nbt!([{ "i": "minecraft:observer", "x": 0, "y": 0, "z": 0, "t": 2, "p": 0 }]);
    let mut waiting = chunk(&save.region(), 0);
    *value_at(&mut waiting, "block_ticks") = ticks.clone();
    store(&save.region(), &waiting);

    world::place(&row("1.21.11", &["stone"]), &mut save.open(), &save.options(), &Silent).unwrap();
    assert_eq!(value_at(&mut chunk(&save.region(), 0), "block_ticks"), &Value::List(Vec::new()));
    undo(&save).unwrap();
    assert_eq!(value_at(&mut chunk(&save.region(), 0), "block_ticks"), &ticks);
}
