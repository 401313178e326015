//! Writing never costs the user a file of their own, nor a file its owner, mode or link.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;
use voxwright::Result;
use voxwright::format::{self, Format, WriteOptions};
use voxwright::voxel::{Pos, Volume};

use crate::mutation::mutate;
use crate::support::*;

/// Every file in a folder, with its bytes.
pub fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = PathBuf::from(path.file_name().unwrap());
        if path.is_dir() {
            files.extend(files_in(&path).into_iter().map(|(inner, bytes)| (name.join(inner), bytes)));
        } else {
            files.insert(name, fs::read(path).unwrap());
        }
    }
    files
}

fn put(path: PathBuf, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn write(volume: &Volume, folder: &Path, format: Format) -> Result<()> {
    format::write(volume, folder, &WriteOptions::default().format(format)).map(drop)
}

/// More than one tile of a datapack, and more than one region of a save.
fn long_wall() -> Volume {
    let mut wall = row("1.21.11", &[]);
    wall.fill(bounds("0,0,0:529,0,0"), &state("bricks"));
    wall
}

fn written(volume: &Volume, format: Format) -> (TempDir, PathBuf) {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("out");
    write(volume, &folder, format).unwrap();
    (home, folder)
}

#[test]
fn writing_a_folder_again_replaces_our_files_and_keeps_the_users() {
    for format in [Format::Datapack, Format::Save] {
        let (_home, folder) = written(&long_wall(), format);
        let own = [".git/HEAD", "README.md", "data/voxwright/function/mine.mcfunction", "datapacks/mine.zip"];
        for name in own {
            put(folder.join(name), name);
        }
        write(&yard(), &folder, format).unwrap();

        let mut expected = files_in(&written(&yard(), format).1);
        expected.extend(own.map(|name| (name.into(), name.into())));
        assert!(files_in(&folder) == expected, "{format}: {:?}", files_in(&folder).keys());
    }
}

#[test]
fn a_folder_is_refused_whole_if_anything_in_it_would_be_lost() {
    let cases = [
        (Format::Datapack, "pack.mcmeta"),
        (Format::Save, "level.dat"),
        (Format::Save, "region/r.0.0.mca"),
        (Format::Save, "region/r.9.9.mca"),
        (Format::Save, "playerdata/someone.dat"),
    ];
    for (format, name) in cases {
        let (_home, folder) = written(&yard(), format);
        put(folder.join(name), "the user's");
        let before = files_in(&folder);

        let error = write(&long_wall(), &folder, format).unwrap_err().to_string();
        assert!(error.replace('\\', "/").contains(name), "{error}");
        assert!(files_in(&folder) == before, "{name}");
    }
}

#[test]
fn a_users_file_with_the_name_of_a_new_one_is_not_overwritten() {
    let (_home, folder) = written(&yard(), Format::Datapack);
    let old = files_in(&folder);
    let larger = files_in(&written(&long_wall(), Format::Datapack).1);
    let name = larger.keys().find(|name| !old.contains_key(*name)).unwrap();
    put(folder.join(name), "the user's");
    let before = files_in(&folder);

    let error = write(&long_wall(), &folder, Format::Datapack).unwrap_err().to_string();
    assert!(error.contains(name.to_str().unwrap()), "{error}");
    assert!(files_in(&folder) == before);
}

#[test]
fn a_folder_that_is_not_known_to_be_ours_or_is_of_another_kind_is_refused() {
    let (_home, folder) = written(&yard(), Format::Save);
    let before = files_in(&folder);
    assert!(write(&yard(), &folder, Format::Datapack).unwrap_err().to_string().contains("level.dat"));
    assert!(files_in(&folder) == before);

    fs::remove_file(folder.join(".voxwright.json")).unwrap();
    assert!(write(&yard(), &folder, Format::Save).unwrap_err().to_string().contains("level.dat"));
}

/// The fixture lists one file, which held `old`.
#[test]
fn a_manifest_of_version_1_is_honoured() {
    let home = tempfile::tempdir().unwrap();
    put(home.path().join(".voxwright.json"), include_str!("fixtures/manifest-1.json"));
    put(home.path().join("data/old/function/build.mcfunction"), "changed");
    assert!(write(&yard(), home.path(), Format::Datapack).unwrap_err().to_string().contains("were changed"));

    put(home.path().join("data/old/function/build.mcfunction"), "old");
    write(&yard(), home.path(), Format::Datapack).unwrap();
    assert!(!home.path().join("data/old").exists());
}

#[test]
fn a_manifest_never_leads_to_the_loss_of_another_file() {
    let (home, folder) = written(&row("1.21.11", &["stone"]), Format::Datapack);
    let path = folder.join(".voxwright.json");
    let manifest = fs::read_to_string(&path).unwrap();
    let outside = home.path().join("pack.mcmeta");
    fs::copy(folder.join("pack.mcmeta"), &outside).unwrap();
    put(folder.join("README.md"), "notes");

    fs::write(&path, manifest.replace("\"pack.mcmeta", "\"../pack.mcmeta")).unwrap();
    assert!(write(&yard(), &folder, Format::Datapack).unwrap_err().to_string().contains("not inside the folder"));

    mutate(&[manifest.into_bytes()], 200, |_, bytes| {
        fs::write(&path, bytes).unwrap();
        let _ = write(&row("1.21.11", &["stone"]), &folder, Format::Datapack);
        assert!(outside.exists() && fs::read(folder.join("README.md")).unwrap() == b"notes");
    });
}

#[test]
fn an_output_folder_that_holds_the_commands_input_is_refused() {
    let (home, folder) = written(&yard().moved_to(Pos::new(0, 4, 0)), Format::Save);
    write(&yard(), &folder.join("only.schem"), Format::Schem).unwrap();
    write(&yard(), &home.path().join("world.zip"), Format::Save).unwrap();
    let before = files_in(home.path());

    for line in [
        "convert out/only.schem out/",
        "pull --from out --box 0,0,0:9,9,9 -o out/",
        "pull --from out/level.dat --box 0,0,0:9,9,9 -o ./out/../out/",
        "pull --from world.zip --box 0,0,0:9,9,9 -o world.zip",
        "build maze --on out --box 0,0,0:30,40,30 -o out/",
        "build maze --to out --at 0,4,0 --no-undo -o out/",
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_voxwright"));
        let output = command.current_dir(home.path()).args(line.split(' ')).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && said.contains("this command needs"), "{line}: {said}");
        assert!(files_in(home.path()) == before, "{line}");
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, symlink};

    use voxwright::Silent;
    use voxwright::world::{self, PlaceOptions};

    use super::*;

    fn set_mode(path: &Path, mode: u32) {
        fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
    }

    fn place(save: &Path, options: PlaceOptions) -> Result<()> {
        let mut world = world::open(save.to_str().unwrap())?;
        world::place(&yard(), &mut world, &options.at(Pos::new(-5, 20, -5)).no_undo(true), &Silent).map(drop)
    }

    #[test]
    fn links_are_followed_and_modes_kept() {
        let (home, folder) = written(&long_wall(), Format::Save);
        let at = |name: &str| home.path().join(name);
        put(at("real/a.schem"), "old");
        set_mode(&at("real/a.schem"), 0o640);
        for (link, target) in [("a.schem", "real/a.schem"), ("b.schem", "real/new.schem"), ("world", "out")] {
            symlink(target, at(link)).unwrap();
        }

        write(&yard(), &at("a.schem"), Format::Schem).unwrap();
        write(&yard(), &at("b.schem"), Format::Schem).unwrap();
        write(&yard(), &at("world/"), Format::Save).unwrap();

        assert!(["a.schem", "b.schem", "world"].iter().all(|link| at(link).is_symlink()));
        assert_same_blocks(&format::read(at("real/a.schem")).unwrap(), &yard());
        assert_same_blocks(&format::read(at("real/new.schem")).unwrap(), &yard());
        assert_eq!(fs::metadata(at("real/a.schem")).unwrap().mode() & 0o777, 0o640);
        assert!(folder.join("region/r.0.0.mca").exists() && !folder.join("region/r.1.0.mca").exists());
    }

    #[test]
    fn a_pipe_is_written_to_and_stays_a_pipe() {
        let home = tempfile::tempdir().unwrap();
        let pipe = home.path().join("pipe");
        assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());

        let reader = std::thread::spawn({
            let pipe = pipe.clone();
            move || fs::read(pipe).unwrap()
        });
        write(&yard(), &pipe, Format::Schem).unwrap();
        assert!(fs::metadata(&pipe).unwrap().file_type().is_fifo());
        assert_same_blocks(&format::decode(&reader.join().unwrap()).unwrap().volume, &yard());
    }

    #[test]
    fn a_read_only_file_is_refused_before_any_other_is_written() {
        let (home, folder) = written(&yard(), Format::Save);
        put(home.path().join("a.schem"), "old");
        set_mode(&home.path().join("a.schem"), 0o444);
        set_mode(&folder.join("region/r.0.0.mca"), 0o444);
        let before = files_in(home.path());

        let attempts = [
            write(&yard(), &home.path().join("a.schem"), Format::Schem),
            write(&long_wall(), &folder, Format::Save),
            place(&folder, PlaceOptions::default().dry_run(true)),
            place(&folder, PlaceOptions::default()),
        ];
        for attempt in attempts {
            assert!(attempt.unwrap_err().to_string().contains("read-only"));
        }
        assert!(files_in(home.path()) == before);
    }

    /// Only root can give a file away. For anyone else this shows just that the files stay their own.
    #[test]
    fn files_keep_their_owner_and_new_ones_take_their_folders() {
        let home = tempfile::tempdir().unwrap();
        if rustix::process::geteuid().is_root() {
            chown(home.path(), Some(4321), Some(8765)).unwrap();
        }
        let owner = |path: &Path| fs::metadata(path).map(|found| (found.uid(), found.gid())).unwrap();

        let save = home.path().join("saves/world");
        write(&row("1.21.11", &["stone"]), &save, Format::Save).unwrap();
        place(&save, PlaceOptions::default()).unwrap();

        let files = files_in(home.path());
        assert!(["session.lock", "entities/r.-1.0.mca"].iter().all(|name| save.join(name).exists()));
        for path in files.keys().flat_map(|file| file.ancestors()) {
            assert_eq!(owner(&home.path().join(path)), owner(home.path()), "{path:?}");
        }

        let file = home.path().join("a.schem");
        put(file.clone(), "old");
        let first = owner(&file);
        write(&yard(), &file, Format::Schem).unwrap();
        assert_eq!(owner(&file), first);
    }
}
