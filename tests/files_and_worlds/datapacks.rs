//! Where a datapack puts its build, and what it calls its files. `Game` follows the commands that our packs use.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read};
use std::path::Path;

use voxwright::format::{self, Format, Namespace, WriteOptions};
use voxwright::generate::Recipe;
use voxwright::site::Site;
use voxwright::voxel::{BlockState, Pos, Tag, Volume};
use voxwright::{Build, Built, Silent, Terrain, Turn, world};

use crate::mutation::mutate;
use crate::support::*;

type Files = BTreeMap<String, Vec<u8>>;

/// Far from the site, and in another dimension.
const PLAYER: Pos = Pos::new(5000, 68, -7000);
const PLAYERS_DIMENSION: &str = "minecraft:the_end";
const CORNER: Pos = Pos::new(-208, 16, 96);

fn unzipped(bytes: Vec<u8>) -> Files {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut files = Files::new();
    for index in 0..archive.len() {
        let (mut file, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        files.insert(file.name().to_owned(), bytes);
    }
    files
}

fn pack(volume: &Volume, release: Option<&str>) -> Files {
    unzipped(encode(volume, Format::Datapack, release).0)
}

fn own_function(files: &Files) -> String {
    let about: serde_json::Value = serde_json::from_slice(&files["pack.mcmeta"]).unwrap();
    about["pack"]["description"].as_str().unwrap().rsplit(' ').next().unwrap().to_owned()
}

#[derive(Default)]
struct Game {
    /// What has been written in each dimension.
    dimensions: BTreeMap<String, Volume>,
    forced: BTreeSet<(String, i32, i32)>,
    /// As if players stood all over the site.
    is_all_loaded: bool,
    /// A structure block that waits for its signal.
    armed: Option<(Pos, Tag)>,
}

impl Game {
    fn after(files: &Files, function: &str) -> Self {
        let mut game = Self::default();
        game.run(files, function);
        game
    }

    fn run(&mut self, files: &Files, function: &str) {
        let text = String::from_utf8(find(files, "function", function, "mcfunction").to_vec()).unwrap();
        for line in text.lines() {
            let (dimension, command) = match line.strip_prefix("execute in ") {
                Some(rest) => rest.split_once(" run ").unwrap(),
                None => (PLAYERS_DIMENSION, line),
            };
            self.command(files, dimension, &command.split(' ').collect::<Vec<_>>());
        }
        assert!(self.forced.is_empty(), "chunks stay loaded");
    }

    fn command(&mut self, files: &Files, dimension: &str, words: &[&str]) {
        match *words {
            ["forceload", verb, west, north, east, south] => {
                let (from, to) = (position(west, "0", north), position(east, "0", south));
                for (x, z) in (from.x >> 4..=to.x >> 4).flat_map(|x| (from.z >> 4..=to.z >> 4).map(move |z| (x, z))) {
                    let key = (dimension.to_owned(), x, z);
                    assert!(if verb == "add" { self.forced.insert(key) } else { self.forced.remove(&key) });
                }
            }
            ["place", "template", id, x, y, z, ..] => self.paste(dimension, &tile(files, id), position(x, y, z)),
            ["setblock", x, y, z, block] => {
                let (at, (name, tags)) = (position(x, y, z), block.split_at(block.find('{').unwrap_or(block.len())));
                self.paste(dimension, &row("1.21.11", &[name]), at);
                if !tags.is_empty() {
                    self.armed = Some((at, tags.parse().unwrap()));
                } else if name == "redstone_block" {
                    let (below, tags) = self.armed.take().unwrap();
                    let offset = ["posX", "posY", "posZ"].map(|key| tags.get(key).unwrap().as_i64().unwrap() as i32);
                    assert!(at == below + Pos::new(0, 1, 0) && offset.iter().all(|side| side.abs() <= 48));
                    let id = tags.get("name").unwrap().as_str().unwrap();
                    self.paste(dimension, &tile(files, id), below + offset.into());
                }
            }
            _ => panic!("an unknown command: {words:?}"),
        }
    }

    fn paste(&mut self, dimension: &str, blocks: &Volume, at: Pos) {
        for pos in [at, at + blocks.bounds().unwrap().max] {
            let is_near = dimension == PLAYERS_DIMENSION && (pos.x - PLAYER.x).abs().max((pos.z - PLAYER.z).abs()) < 64;
            let is_forced = self.forced.contains(&(dimension.to_owned(), pos.x >> 4, pos.z >> 4));
            assert!(is_near || is_forced || self.is_all_loaded, "{pos} is not loaded");
        }
        self.dimensions.entry(dimension.to_owned()).or_default().paste(blocks, at);
    }

    #[track_caller]
    fn assert_holds(&self, dimension: &str, expected: &Volume) {
        assert_eq!(self.dimensions.keys().collect::<Vec<_>>(), [dimension]);
        assert_same_blocks(&self.dimensions[dimension], expected);
    }
}

fn position(x: &str, y: &str, z: &str) -> Pos {
    let along = |word: &str, origin: i32| match word.strip_prefix('~') {
        Some(offset) => origin + offset.parse::<i32>().unwrap(),
        None => word.parse().unwrap(),
    };
    Pos::new(along(x, PLAYER.x), along(y, PLAYER.y), along(z, PLAYER.z))
}

fn find<'a>(files: &'a Files, registry: &str, id: &str, extension: &str) -> &'a [u8] {
    let (namespace, name) = id.split_once(':').unwrap();
    let paths = ["", "s"].map(|plural| format!("data/{namespace}/{registry}{plural}/{name}.{extension}"));
    paths.iter().find_map(|path| files.get(path)).unwrap_or_else(|| panic!("the pack has no {id}"))
}

fn tile(files: &Files, id: &str) -> Volume {
    format::decode(find(files, "structure", id, "nbt")).unwrap().volume
}

fn in_release(volume: &Volume, release: &str) -> Volume {
    let mut translated = volume.clone();
    translated.translate(version(release)).unwrap();
    translated
}

/// A save whose ground begins at `CORNER`, in the dimension that has this folder.
fn save_with_ground(save: &Path, release: &str, dimension_folder: &str) {
    let ground = Site::terrain(Terrain::Flat, [64, 64], 1).unwrap().blocks().moved_to(CORNER);
    format::write(&ground, save, &WriteOptions::default().format(Format::Save).version(version(release))).unwrap();
    std::fs::create_dir_all(save.join(dimension_folder)).unwrap();
    std::fs::rename(save.join("region"), save.join(dimension_folder).join("region")).unwrap();
}

fn town_on(release: &str, dimension_folder: &str) -> Built {
    let folder = tempfile::tempdir().unwrap();
    save_with_ground(folder.path(), release, dimension_folder);
    let world = world::open(folder.path().join(dimension_folder).to_str().unwrap()).unwrap();
    let site = world.survey(Some(bounds("-208,16,96:-145,63,159")), &Silent).unwrap();
    Build::new(Recipe::open("town").unwrap()).seed(3).site(site).run().unwrap()
}

#[test]
fn a_build_on_a_world_lands_where_it_was_fitted() {
    let town = town_on("1.21.11", "");
    let changes = town.changes.unwrap();
    Game::after(&pack(&town.volume, None), "voxwright:build").assert_holds("minecraft:overworld", &town.volume);
    for release in ["26.3", "1.21.11", "1.20.1"] {
        let game = Game::after(&pack(&changes, Some(release)), "voxwright:build");
        game.assert_holds("minecraft:overworld", &in_release(&changes, release));
    }

    // As when it is placed directly, a turn keeps the lowest corner and a crop moves nothing.
    let mut turned = Turn::quarters(1).volume(&changes);
    turned.crop(bounds("-200,0,100:0,100,200"));
    Game::after(&pack(&turned, None), "voxwright:build").assert_holds("minecraft:overworld", &turned);

    let moved = changes.moved_to(Pos::default());
    Game::after(&pack(&moved, None), "voxwright:build").assert_holds(PLAYERS_DIMENSION, &moved.moved_to(PLAYER));
}

#[test]
fn structure_blocks_leave_no_holes_in_the_ground() {
    let town = town_on("1.21.11", "");
    for (release, dimension) in
        [("1.18.2", "minecraft:overworld"), ("1.15.2", "minecraft:overworld"), ("1.13", "overworld")]
    {
        let ground = in_release(town.site.as_ref().unwrap().blocks(), release);
        let mut game = Game { is_all_loaded: release == "1.13", ..Game::default() };
        game.dimensions.insert(dimension.to_owned(), ground);
        game.run(&pack(town.changes.as_ref().unwrap(), Some(release)), "voxwright:build");
        game.assert_holds(dimension, &in_release(&town.volume, release));
    }
}

#[test]
fn a_fitted_pack_is_for_its_dimension_and_its_worlds_release() {
    for (folder, dimension) in [("DIM-1", "minecraft:the_nether"), ("dimensions/mypack/mining", "mypack:mining")] {
        let changes = town_on("1.20.1", folder).changes.unwrap();
        let files = pack(&changes, None);
        assert!(files.contains_key("data/voxwright/functions/build.mcfunction"));
        Game::after(&files, &own_function(&files)).assert_holds(dimension, &in_release(&changes, "1.20.1"));
    }
}

#[test]
fn blocks_below_an_old_world_are_listed() {
    let mut town = town_on("1.21.11", "").volume;
    town.fill(bounds("-208,-2,96:-207,0,96"), &state("stone"));
    let listed = |release| encode(&town, Format::Datapack, Some(release)).1.to_string();
    assert!(listed("1.17.1").contains("below a world of that release: left out (4)"));
    assert!(!listed("1.18.2").contains("below a world"));
}

#[test]
fn a_copy_or_a_build_on_made_ground_lands_where_the_player_stands() {
    let folder = tempfile::tempdir().unwrap();
    save_with_ground(folder.path(), "1.21.11", "");
    let world = world::open(folder.path().to_str().unwrap()).unwrap();
    let copy = world.read(bounds("-208,16,96:-120,22,99"), &Silent).unwrap().volume;
    let made = Build::new(Recipe::open("town").unwrap()).size("64x64".parse().unwrap()).run().unwrap().volume;
    let mut sparse = row("1.15.2", &["stone"; 33]);
    sparse.fill(bounds("0,1,0:32,1,0"), &BlockState::air());

    for volume in [copy, made, sparse] {
        Game::after(&pack(&volume, None), "voxwright:build").assert_holds(PLAYERS_DIMENSION, &volume.moved_to(PLAYER));
    }
}

#[test]
fn packs_in_one_world_keep_their_own_tiles_and_functions() {
    let folder = tempfile::tempdir().unwrap();
    let plain = WriteOptions::default();
    let named = |namespace: &str| plain.namespace(namespace.parse().unwrap());
    let orders = [
        ("a.zip", "stone", plain),
        ("a.zip", "bricks", plain),
        ("町.zip", "glass", plain),
        ("My Town.zip", "dirt", plain),
        ("a.zip", "sand", named("my-town.2")),
        ("a.zip", "clay", named("other")),
    ];

    let (mut all, mut functions) = (Files::new(), Vec::new());
    for (name, block, options) in orders {
        let volume = row("1.21.11", &[block]);
        format::write(&volume, folder.path().join(name), &options).unwrap();
        let files = unzipped(std::fs::read(folder.path().join(name)).unwrap());
        functions.push((own_function(&files), volume));
        all.extend(files);
    }

    for (function, volume) in &functions {
        Game::after(&all, function).assert_holds(PLAYERS_DIMENSION, &volume.moved_to(PLAYER));
    }
    assert!(functions[3].0.starts_with("voxwright:my_town_"), "{}", functions[3].0);
    assert_eq!(functions[4].0, "my-town.2:build");
    // The old name runs the last pack that has no namespace of its own.
    Game::after(&all, "voxwright:build").assert_holds(PLAYERS_DIMENSION, &functions[3].1.moved_to(PLAYER));
}

#[test]
fn a_namespace_is_one_that_the_game_takes() {
    for name in ["", "Town", "a b", "a:b", "a/b", "..", ".a", "a\nsay", "é", "minecraft", &"a".repeat(65)] {
        assert!(name.parse::<Namespace>().unwrap_err().to_string().contains("cannot be a namespace"), "{name}");
    }

    let (volume, mut accepted) = (row("1.21.11", &["stone"]), 0);
    mutate(&[b"my-town_2.0".to_vec()], 300, |_, bytes| {
        let Ok(namespace) = String::from_utf8_lossy(bytes).parse::<Namespace>() else { return };
        let options = WriteOptions::default().namespace(namespace);
        let files = unzipped(format::encode(&volume, Format::Datapack, &options).unwrap().0);
        assert!(files.keys().all(|path| !path.contains("..") && matches!(path.matches('/').count(), 0 | 3)));
        Game::after(&files, &format!("{namespace}:build")).assert_holds(PLAYERS_DIMENSION, &volume.moved_to(PLAYER));
        accepted += 1;
    });
    assert!(accepted > 0);
}

#[cfg(feature = "server")]
#[test]
fn the_command_tells_which_function_to_run_and_where_it_builds() {
    use crate::commands::run;

    let home = tempfile::tempdir().unwrap();
    save_with_ground(&home.path().join("w"), "1.21.11", "DIM1");
    let line = "build town --seed 3 --on w --dimension end --box -208,16,96:-145,63,159 --no-ground";
    let report = run(home.path(), &format!("{line} --namespace fit -o fit.zip"), 0);
    let told = ["function", "dimension", "at"].map(|key| report["outputs"][0][key].to_string());
    assert_eq!(told, [r#""fit:build""#, r#""minecraft:the_end""#, "[-208,16,96]"]);
    run(home.path(), &format!("{line} --namespace Fit -o fit.zip"), 2);
}
