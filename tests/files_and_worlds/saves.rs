//! World saves, checked with a region reader and writer of the tests' own.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use fastnbt::{Value, nbt};
use tempfile::TempDir;
use voxwright::format::{self, WriteOptions};
use voxwright::voxel::{BlockEntity, Pos, Tag, Volume};
use voxwright::world::{self, PlaceOptions, Pulled, UndoOptions};
use voxwright::{Result, Silent};

use crate::mutation::mutate;
use crate::support::*;

pub struct Save {
    pub home: TempDir,
    pub folder: PathBuf,
}

impl Save {
    pub fn of(volume: &Volume) -> Self {
        let home = tempfile::tempdir().unwrap();
        format::write(volume, home.path().join("world/"), &WriteOptions::default()).unwrap();
        Self { folder: home.path().join("world"), home }
    }

    pub fn open(&self) -> world::World {
        world::open(self.folder.to_str().unwrap()).unwrap()
    }

    pub fn pull(&self, area: &str) -> Result<Pulled> {
        world::open(self.folder.to_str().unwrap())?.read(bounds(area), &Silent)
    }

    pub fn options(&self) -> PlaceOptions {
        PlaceOptions::default().undo_folder(self.home.path().join("undo")).verify(true)
    }

    pub fn region(&self) -> PathBuf {
        self.folder.join("region/r.0.0.mca")
    }

    /// Makes chunk 0,0 the only one of its region.
    fn store(&self, method: u8, data: &[u8]) {
        let mut file = vec![0; 8192];
        file[..4].copy_from_slice(&[0, 0, 2, (data.len() / 4096 + 1) as u8]);
        file.extend([&(data.len() as u32 + 1).to_be_bytes()[..], &[method], data].concat());
        fs::write(self.region(), file).unwrap();
    }
}

/// A slot's compression byte and data.
fn stored(region: &Path, slot: usize) -> Vec<u8> {
    let file = fs::read(region).unwrap();
    let number = |at: usize| u32::from_be_bytes(file[at..at + 4].try_into().unwrap()) as usize;
    let start = (number(4 * slot) >> 8) * 4096;
    file[start + 4..][..number(start)].to_vec()
}

fn plain_chunk(region: &Path, slot: usize) -> Vec<u8> {
    let mut plain = Vec::new();
    flate2::read::ZlibDecoder::new(&stored(region, slot)[1..]).read_to_end(&mut plain).unwrap();
    plain
}

pub fn chunk(region: &Path, slot: usize) -> Value {
    fastnbt::from_bytes(&plain_chunk(region, slot)).unwrap()
}

/// A save also has an empty block entity for each bed.
fn with_data(volume: &Volume) -> Vec<(Pos, &BlockEntity)> {
    volume.block_entities().filter(|(_, entity)| !entity.data.is_empty()).collect()
}

fn lz4(plain: &[u8]) -> Vec<u8> {
    let block = |method: u8, packed: &[u8], plain: &[u8], checksum: u32| {
        let numbers = [packed.len() as u32, plain.len() as u32, checksum].map(u32::to_le_bytes);
        [b"LZ4Block", &[method][..], numbers.as_flattened(), packed].concat()
    };
    let checksum = |part| twox_hash::XxHash32::oneshot(0x9747_B28C, part) & 0x0FFF_FFFF;
    let (first, second) = plain.split_at(100);
    [
        block(0x16, first, first, checksum(first)),
        block(0x26, &lz4_flex::block::compress(second), second, checksum(second)),
        block(0x16, &[], &[], 0),
    ]
    .concat()
}

#[test]
fn a_new_save_holds_the_build_on_grass_with_chunks_in_their_own_slots() {
    let yard = yard().moved_to(Pos::new(-5, 10, -5));
    let save = Save::of(&yard);
    let back = save.pull("-5,10,-5:14,15,13").unwrap().volume;
    assert_same_blocks(&back, &yard);
    assert!(with_data(&back) == with_data(&yard) && back.entities() == yard.entities());
    assert_eq!(
        save.pull("20,9,0:20,9,0").unwrap().volume.blocks().next().unwrap().1,
        &state("grass_block[snowy=false]")
    );
    let mut corner = chunk(&save.folder.join("region/r.-1.0.mca"), 31);
    assert_eq!([value_at(&mut corner, "xPos").clone(), value_at(&mut corner, "zPos").clone()], [nbt!(-1), nbt!(0)]);
    assert_eq!(value_at(&mut nbt_of(&fs::read(save.folder.join("level.dat")).unwrap()), "Data/SpawnY"), &nbt!(10));
}

#[test]
fn saves_of_older_releases_stand_on_four_layers_and_are_not_edited() {
    for release in ["1.13.2", "1.15.2", "1.16.5", "1.17.1"] {
        let old = through(&yard(), format::Format::Schem, Some(release));
        let save = Save::of(&old);
        let back = save.pull("0,4,0:19,9,18").unwrap().volume.moved_to(Pos::default());
        assert_same_blocks(&back, &old);
        assert!(with_data(&back) == with_data(&old) && back.entities() == old.entities(), "{release}");
        assert!(
            world::place(&old, &mut save.open(), &save.options(), &Silent)
                .unwrap_err()
                .to_string()
                .contains("1.18 or later")
        );
    }
}

#[test]
fn a_save_that_someone_may_have_played_is_never_replaced() {
    let save = Save::of(&yard());
    let again = || format::write(&yard(), save.home.path().join("world/"), &WriteOptions::default());
    again().unwrap();
    fs::write(save.folder.join("session.lock"), "").unwrap();
    assert!(again().unwrap_err().to_string().contains("not replaced"));
}

#[test]
fn every_compression_is_read() {
    let save = Save::of(&yard());
    let (expected, plain) = (save.pull("0,0,0:15,5,15").unwrap().volume, plain_chunk(&save.region(), 0));
    fs::write(save.folder.join("region/c.0.0.mcc"), gzip(&plain)).unwrap();
    for (method, data) in [(1, gzip(&plain)), (3, plain.clone()), (4, lz4(&plain)), (0x81, vec![])] {
        save.store(method, &data);
        assert_same_blocks(&save.pull("0,0,0:15,5,15").unwrap().volume, &expected);
    }
}

#[test]
fn values_span_words_before_1_16() {
    let save = Save::of(&yard());
    let palette: Vec<Value> = (0..17).map(|index| nbt!({"Name": format!("mod:b{index}")})).collect();
    // Five bits each: the 13th value, 16, is the second word's lowest bit, or in 1.16 its fifth.
    for (data_version, length, second) in [(2230, 320, 1), (2586, 342, 16)] {
        let mut words = vec![0i64; length];
        words[1] = second;
        let section = nbt!({"Y": 0_i8, "Palette": palette.clone(), "BlockStates": fastnbt::LongArray::new(words)});
        save.store(
            3,
            &fastnbt::to_bytes(
                &nbt!({"DataVersion": data_version, "Level": {"Status": "full", "Sections": [section]}}),
            )
            .unwrap(),
        );
        assert_eq!(save.pull("12,0,0:12,0,0").unwrap().volume.get(Pos::new(12, 0, 0)), Some(&state("mod:b16")));
    }
}

#[test]
fn missing_unfinished_and_misplaced_chunks_are_told() {
    let save = Save::of(&yard());
    let partly = save.pull("0,0,0:79,0,0").unwrap();
    assert_eq!(partly.losses.to_string(), "  chunks that the save does not have: left out (2)\n");
    assert_eq!(partly.volume.get(Pos::new(79, 0, 0)), None);
    let good = chunk(&save.region(), 0);
    for (key, value, told) in
        [("Status", nbt!("minecraft:carvers"), "has not finished"), ("xPos", nbt!(7), "chunk 7,0")]
    {
        let mut changed = good.clone();
        *value_at(&mut changed, key) = value;
        save.store(3, &fastnbt::to_bytes(&changed).unwrap());
        assert!(save.pull("0,0,0:1,1,1").unwrap_err().to_string().contains(told));
    }
    fs::remove_file(save.folder.join("level.dat")).unwrap();
    let refusal =
        world::place(&yard(), &mut save.open(), &save.options().at(Pos::new(100, 0, 0)), &Silent).unwrap_err();
    assert!(refusal.to_string().contains("chunk 6,0 is missing"), "{refusal}");
}

#[test]
fn editing_keeps_unknown_tags_and_other_chunks_and_can_be_undone() {
    let save = Save::of(&yard());
    let mut modded = chunk(&save.region(), 0);
    entries(&mut modded).extend([("mod:data".to_owned(), nbt!([L; 1, 2])), ("isLightOn".to_owned(), nbt!(1_i8))]);
    let mut file = fs::OpenOptions::new().append(true).open(save.region()).unwrap();
    let (sector, data) = (file.metadata().unwrap().len() / 4096, fastnbt::to_bytes(&modded).unwrap());
    file.write_all(&[&(data.len() as u32 + 1).to_be_bytes()[..], &[3], &data].concat()).unwrap();
    fs::OpenOptions::new().write(true).open(save.region()).unwrap().write_all(&[0, 0, sector as u8, 9]).unwrap();
    let (before, neighbour) = (save.pull("0,-64,0:31,319,31").unwrap().volume, stored(&save.region(), 1));

    let mut build = row("1.20.1", &["grass"]);
    build.set(Pos::new(0, 99, 0), &state("stone"));
    build.set(CHEST, &state("dirt"));
    build.add_entity(yard().moved_to(Pos::new(0, 0, -17)).entities()[0].clone());
    for _ in 0..2 {
        assert_eq!(world::place(&build, &mut save.open(), &save.options(), &Silent).unwrap().different, Some(0));
    }
    let after = save.pull("0,0,0:31,99,31").unwrap().volume;
    assert_eq!(
        (after.get(Pos::default()), with_data(&after).len(), after.entities().len()),
        (Some(&state("short_grass")), 1, 2)
    );
    let mut edited = chunk(&save.region(), 0);
    assert_eq!(
        [value_at(&mut edited, "mod:data").clone(), value_at(&mut edited, "isLightOn").clone()],
        [nbt!([L; 1, 2]), nbt!(0_i8)]
    );
    let Value::LongArray(heights) = value_at(&mut edited, "Heightmaps/MOTION_BLOCKING") else { panic!() };
    assert_eq!((heights.len(), heights[0] & 511), (37, 100 + 64));
    assert_eq!(stored(&save.region(), 1), neighbour);

    world::undo(None, &UndoOptions::default().undo_folder(save.home.path().join("undo")), &Silent).unwrap();
    let undone = save.pull("0,-64,0:31,319,31").unwrap().volume;
    assert_same_blocks(&undone, &before);
    assert!(undone.block_entities().eq(before.block_entities()) && undone.entities() == before.entities());
}

#[test]
fn a_chunk_over_a_mebibyte_gets_a_file_of_its_own() {
    let mut volume = yard();
    let noise = Tag::LongArray((0..150_000u64).map(|index| twox_hash::XxHash64::oneshot(index, b"") as i64).collect());
    volume.set_block_entity(CHEST, BlockEntity::new("minecraft:chest", tags([("Noise", noise)])));
    let save = Save::of(&volume);
    assert_eq!(stored(&save.region(), 0), [0x82]);
    assert!(data_at(&save.pull("0,0,0:9,5,9").unwrap().volume, CHEST) == data_at(&volume, CHEST));
}

/// The game's lock belongs to a process, so another process has to meet it.
#[cfg(unix)]
#[test]
fn a_save_that_the_game_has_open_is_refused() {
    let save = Save::of(&yard());
    let file = save.home.path().join("stone.schem");
    format::write(&row("1.21.11", &["stone"]), &file, &WriteOptions::default()).unwrap();
    let (lock, before) =
        (fs::File::create(save.folder.join("session.lock")).unwrap(), fs::read(save.region()).unwrap());
    rustix::fs::fcntl_lock(&lock, rustix::fs::FlockOperation::LockExclusive).unwrap();
    let mut folders = vec![save.folder.clone()];
    for dimension in ["DIM-1", "dimensions/minecraft/the_end"].map(|name| save.folder.join(name)) {
        fs::create_dir_all(dimension.join("region")).unwrap();
        fs::write(dimension.join("region/r.0.0.mca"), &before).unwrap();
        folders.push(dimension);
    }
    for folder in folders {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_voxwright"));
        let output = command.arg("place").arg(&file).arg("--no-undo").arg("--to").arg(&folder).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("the game has this save open"));
        assert!(output.status.code() == Some(1) && fs::read(folder.join("region/r.0.0.mca")).unwrap() == before);
    }
}

#[test]
fn what_is_newer_than_our_tables_is_neither_edited_nor_written_under_its_stamp() {
    let save = Save::of(&yard());
    let mut newer = chunk(&save.region(), 0);
    *value_at(&mut newer, "DataVersion") = nbt!(9999);
    save.store(3, &fastnbt::to_bytes(&newer).unwrap());
    let before = fs::read(save.region()).unwrap();
    let refusal = world::place(&row("1.21.11", &["stone"]), &mut save.open(), &save.options(), &Silent).unwrap_err();
    assert!(refusal.to_string().contains("data version 9999 is newer"), "{refusal}");
    assert_eq!(fs::read(save.region()).unwrap(), before);
    assert!(save.pull("0,0,0:1,1,1").unwrap().losses.to_string().contains("newer version 9999"));

    let mut volume = Volume::new(9999);
    volume.set(Pos::default(), &state("stone"));
    for format in [format::Format::Litematic, format::Format::Structure, format::Format::Datapack, format::Format::Save]
    {
        assert!(format::encode(&volume, format, &WriteOptions::default()).unwrap_err().to_string().contains("9999"));
        assert!(!encode(&volume, format, Some("1.21.11")).1.is_empty());
    }
}

#[test]
fn a_snapshot_of_1_18_reaches_below_zero() {
    let save = Save::of(&yard());
    let mut early = chunk(&save.region(), 0);
    *value_at(&mut early, "DataVersion") = nbt!(2855);
    save.store(3, &fastnbt::to_bytes(&early).unwrap());
    for name in ["level.dat", "region/r.-1.0.mca", "region/r.0.-1.mca", "region/r.-1.-1.mca"] {
        fs::remove_file(save.folder.join(name)).unwrap();
    }
    assert_eq!(save.open().heights(), -64..=319);
    assert_eq!(save.pull("0,-64,0:0,-64,0").unwrap().volume.get(Pos::new(0, -64, 0)), Some(&state("bedrock")));
}

#[test]
fn mutated_regions_are_read_and_edited_or_refused() {
    let save = Save::of(&crate::damaged_files::small());
    let plain = plain_chunk(&save.region(), 0);
    let (seeds, mut read) = ([plain.clone(), plain.clone(), lz4(&plain), fs::read(save.region()).unwrap()], 0);
    mutate(&seeds, 600, |seed, bytes| {
        match seed {
            3 => fs::write(save.region(), bytes).unwrap(),
            _ => save.store(if seed == 2 { 4 } else { 3 }, bytes),
        }
        if save.pull("0,-64,0:15,40,15").is_ok() {
            read += 1;
            if read % 8 == 0
                && world::place(&row("1.21.11", &["stone"]), &mut save.open(), &save.options().no_undo(true), &Silent)
                    .is_ok()
            {
                assert_eq!(save.pull("0,0,0:0,0,0").unwrap().volume.get(Pos::default()), Some(&state("stone")));
            }
        }
    });
    assert!(read > 50, "{read}");
}
