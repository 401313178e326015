//! Packs for world generation, as they are written, read back and assembled.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use voxwright::format::worldgen::{Pack, Settings};
use voxwright::format::{self, WriteOptions};
use voxwright::generate::Recipe;
use voxwright::voxel::{BlockEntity, Pos, Tag, Volume};
use voxwright::{Build, Silent, Terrain, Turn};

use crate::mutation::mutate;
use crate::support::*;

fn settings() -> Settings {
    Settings::new("mine".parse().unwrap())
}

fn count(volume: &Volume, name: &str) -> usize {
    volume.blocks().filter(|(_, state)| state.name().ends_with(name)).count()
}

#[test]
fn villages_are_lived_in_and_unlike_one_another() {
    let folder = tempfile::tempdir().unwrap();
    let build = Build::new(Recipe::open("town").unwrap()).seed(3);
    let pack = build.worldgen(&settings().biomes(["plains", "desert", "flower_forest"]).spacing(20), &Silent).unwrap();
    assert_eq!(pack.structures(), ["mine:village_desert", "mine:village_timber"]);
    pack.write(folder.path(), &WriteOptions::default().version(version("1.20.1"))).unwrap();

    let text = |name: &str| fs::read_to_string(folder.path().join("data/mine").join(name)).unwrap();
    assert!(text("worldgen/structure_set/structures.json").contains(r#""spacing": 20"#));
    assert!(text("tags/worldgen/biome/has_structure/village_timber.json").contains("minecraft:flower_forest"));

    let pack = Pack::read(folder.path(), Some("village_timber")).unwrap();
    let mut layouts = BTreeSet::new();
    for seed in 0..3 {
        let village = pack.assemble(None, Terrain::Flat, seed).unwrap();
        assert!(village.beds() >= 20 && village.losses.is_empty(), "{} beds\n{}", village.beds(), village.losses);
        assert_eq!(village.audit().unwrap(), []);
        assert_eq!(count(&village.volume, "jigsaw"), 0);

        let mobs = |id: &str| village.volume.entities().iter().filter(|it| it.id.ends_with(id)).count();
        assert!(mobs("villager") >= 15 && mobs("iron_golem") >= 1);
        let has = |pool: &str| village.pieces.iter().any(|piece| piece.template.contains(pool));
        assert!(["/squares/", "/landmarks/", "/avenues/", "/houses/", "/fields/", "/ends/"].into_iter().all(has));

        let tables = village.volume.block_entities().filter_map(|(_, it)| it.data.get("LootTable")?.as_str());
        let tables = Vec::from_iter(tables.filter_map(|table| table.strip_prefix("mine:")));
        assert!(!tables.is_empty());
        for table in tables {
            assert!(text(&format!("loot_tables/{table}.json")).contains("minecraft:item"));
        }
        layouts.insert(format!("{:?}", Vec::from_iter(village.pieces.iter().map(|piece| piece.bounds))));
    }
    assert_eq!(layouts.len(), 3);
}

#[test]
fn a_schematic_is_generated_whole_in_each_turn() {
    let pack = Pack::of_volume(&yard(), &settings()).unwrap();
    let mut turns = BTreeSet::new();
    for seed in 0..8 {
        let mut found = pack.assemble(None, Terrain::Flat, seed).unwrap();
        let piece = &found.pieces[0];
        let outside = piece.bounds.min - Pos::new(1, 0, 0);
        assert_eq!(found.volume.get(outside).unwrap().name(), "minecraft:grass_block");

        found.volume.crop(piece.bounds);
        assert_same_blocks(&found.volume, &Turn::quarters(piece.quarters).volume(&yard()).moved_to(piece.bounds.min));
        turns.insert(piece.quarters);
    }
    assert!(turns.len() > 2);
}

#[test]
fn a_crypt_lies_under_the_ground_and_can_be_entered() {
    let pack = Build::new(Recipe::open("crypt").unwrap()).seed(2).worldgen(&settings(), &Silent).unwrap();
    let crypt = pack.assemble(None, Terrain::Flat, 0).unwrap();
    assert_eq!(crypt.audit().unwrap(), []);

    let height_of = |name: &str| crypt.volume.blocks().find(|(_, state)| state.name().ends_with(name)).unwrap().0.y;
    assert!(height_of("diamond_block") < height_of("grass_block") - 3);
}

#[test]
fn what_the_game_would_refuse_is_refused() {
    let error = |settings: Settings| Pack::of_volume(&yard(), &settings).unwrap_err().to_string();
    assert!(error(settings().biomes(["plain"])).contains("did you mean `plains`"));
    assert!(error(settings().biomes(["a\"b"])).contains("not the name of a biome"));
    assert!(error(settings().spacing(1)).contains("from 2 to 4096"));
    assert!(error(settings().size(8)).contains("from 2 to 7"));
    assert!(Pack::of_volume(&yard(), &settings().biomes(["#is_forest", "terralith:shield"])).is_ok());

    let mut long = yard();
    long.set(Pos::new(240, 0, 0), &state("stone"));
    assert!(Pack::of_volume(&long, &settings()).unwrap_err().to_string().contains("241×19"));
    let old = WriteOptions::default().version(version("1.19.4"));
    assert!(format::encode(&yard(), format::Format::Worldgen, &old).unwrap_err().to_string().contains("1.20 or later"));
}

const STRUCTURE: &str = r#"{"start_pool":"a:way","size":3,"max_distance_from_center":20,"start_height":{"absolute":0},
    "project_start_to_heightmap":"WORLD_SURFACE_WG","terrain_adaptation":"beard_thin","use_expansion_hack":true}"#;
const POOL: &str = r#"{"fallback":"minecraft:empty","elements":[{"weight":2,"element":
    {"element_type":"minecraft:single_pool_element","location":"a:way","projection":"rigid","processors":"a:mossy"}}]}"#;

/// A pack whose one piece, four blocks long, goes on from its east end.
fn write_corridor(folder: &Path, structure: &[u8], pool: &[u8]) {
    let mut way = row("1.21.11", &["jigsaw[orientation=west_up]", "bricks", "bricks", "jigsaw[orientation=east_up]"]);
    for (x, text) in [(0, r#"{name:"a:in",final_state:"gold_block"}"#), (3, r#"{target:"a:in",pool:"a:way"}"#)] {
        let Ok(Tag::Compound(data)) = text.parse() else { panic!("{text}") };
        way.set_block_entity(Pos::new(x, 0, 0), BlockEntity::new("minecraft:jigsaw", data));
    }

    let template = encode(&way, format::Format::Structure, None).0;
    for (name, bytes) in [
        ("worldgen/structure/s.json", structure),
        ("worldgen/template_pool/way.json", pool),
        ("structure/way.nbt", &template),
    ] {
        let path = folder.join("data/a").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
}

#[test]
fn depth_and_distance_end_a_structure() {
    let folder = tempfile::tempdir().unwrap();
    for (structure, pieces) in
        [(STRUCTURE.to_owned(), 4), (STRUCTURE.replace(":20", ":7"), 2), (STRUCTURE.replace(":3", ":0"), 1)]
    {
        // As Notepad saves it.
        write_corridor(folder.path(), format!("\u{FEFF}{structure}\r\n").as_bytes(), POOL.as_bytes());
        let found = Pack::read(folder.path(), None).unwrap().assemble(None, Terrain::Flat, 1).unwrap();
        assert_eq!([found.pieces.len(), count(&found.volume, "gold_block")], [pieces; 2], "{structure}");
        assert_eq!(found.losses.to_string(), "  the processors a:mossy: left out (1)\n");
    }
}

#[test]
fn mutated_packs_are_assembled_or_refused() {
    let folder = tempfile::tempdir().unwrap();
    let mut assembled = 0;
    mutate(&[STRUCTURE.into(), POOL.into()], 150, |index, bytes| {
        let [structure, pool] = if index == 0 { [bytes, POOL.as_bytes()] } else { [STRUCTURE.as_bytes(), bytes] };
        write_corridor(folder.path(), structure, pool);
        if Pack::read(folder.path(), None).and_then(|pack| pack.assemble(None, Terrain::Flat, 1)).is_ok() {
            assembled += 1;
        }
    });
    assert!(assembled > 0);
}
