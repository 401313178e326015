//! Unset cells on their way into formats that have none.

use voxwright::format::{self, Format, Losses, WriteOptions};
use voxwright::generate::Recipe;
use voxwright::voxel::{Pos, Volume};
use voxwright::{Build, Built, Turn};

use crate::support::*;

const WITH_NO_UNSET_CELL: [Format; 5] =
    [Format::Schem, Format::SchemV2, Format::SchemV3, Format::Litematic, Format::Legacy];

fn became_air(losses: &Losses) -> u64 {
    losses.iter().filter(|loss| loss.what == "cells that leave the world as it is").map(|loss| loss.count).sum()
}

fn unset(volume: &Volume) -> u64 {
    volume.bounds().unwrap().positions().filter(|pos| volume.get(*pos).is_none()).count() as u64
}

fn town() -> Built {
    Build::new(Recipe::open("town").unwrap()).size("64x64".parse().unwrap()).run().unwrap()
}

#[test]
fn ground_that_a_paste_would_clear_is_listed_with_the_remedy() {
    let changes = town().changes.unwrap();
    let mut reworked = Turn::quarters(1).volume(&changes).moved_to(Pos::new(5, 5, 5));
    reworked.crop(bounds("9,5,9:40,20,40"));
    let mut holed = yard();
    holed.unset(bounds("0,0,0:1,0,1"));

    for volume in [through(&changes, Format::Structure, None), changes, reworked, holed] {
        for format in WITH_NO_UNSET_CELL {
            assert_eq!(became_air(&encode(&volume, format, None).1), unset(&volume), "{format}");
            let refusal = format::encode(&volume, format, &WriteOptions::default().strict(true)).unwrap_err();
            assert!(refusal.to_string().contains("//paste -a"), "{refusal}");
        }
        for format in [Format::Structure, Format::McStructure, Format::Datapack] {
            assert_eq!(became_air(&encode(&volume, format, None).1), 0, "{format}");
        }
    }
}

#[test]
fn the_space_around_a_build_is_no_loss() {
    let alone = |recipe| Build::new(Recipe::open(recipe).unwrap()).run().unwrap().volume;
    let house = alone("building");
    let model = through(&house, Format::Vox, None);
    for volume in [town().volume, house, alone("wfc"), model] {
        assert!(unset(&volume) > 0);
        for format in [Format::Schem, Format::Litematic] {
            format::encode(&volume, format, &WriteOptions::default().strict(true)).unwrap();
        }
    }
}

#[cfg(feature = "server")]
#[test]
fn every_command_lists_it() {
    use crate::commands::run;

    let home = tempfile::tempdir().unwrap();
    let (folder, town) = (home.path(), "build town --seed 1 --size 64x64");
    run(folder, &format!("{town} --strict -o whole.schem"), 0);
    run(folder, &format!("{town} --no-ground --strict -o x.schem"), 1);
    assert!(!folder.join("x.schem").exists());

    run(folder, &format!("{town} --no-ground --strict -o x.nbt"), 0);
    let expected = unset(&format::read(folder.join("x.nbt")).unwrap());
    let built = run(folder, &format!("{town} --no-ground -o x.schem"), 0);
    for report in [&built["outputs"][0], &run(folder, "convert x.nbt y.litematic --rotate 90", 0)] {
        assert_eq!(report["losses"][0]["count"], expected);
        assert!(report["losses"][0]["advice"].as_str().unwrap().contains("//paste -a"));
    }

    // Without its level.dat, a save has no ground beyond its chunks.
    run(folder, "convert whole.schem w/", 0);
    std::fs::remove_file(folder.join("w/level.dat")).unwrap();
    let pulled = run(folder, "pull --from w --box 0,0,0:999,0,0 -o pulled.schem", 0);
    assert!(pulled["losses"].to_string().contains("//paste -a"), "{pulled}");
}
