//! Truncated, corrupt and absurd files.

use voxwright::ErrorKind;
use voxwright::format::{self, Format, WriteOptions};
use voxwright::voxel::{BlockState, Pos, Volume};

use crate::mutation::mutate;
use crate::support::*;

pub const READABLE: [Format; 7] = [
    Format::SchemV2,
    Format::SchemV3,
    Format::Litematic,
    Format::Structure,
    Format::Legacy,
    Format::McStructure,
    Format::Vox,
];

/// Mostly tags and few blocks, so that mutations hit structure.
pub fn small() -> Volume {
    let (yard, mut small) =
        (yard(), row("1.21.11", &["red_bed", "potted_fern", "white_banner", "oak_door[half=upper]"]));
    for (pos, entity) in yard.block_entities() {
        small.set(pos, yard.get(pos).unwrap());
        small.set_block_entity(pos, entity.clone());
    }
    small.add_entity(yard.entities()[0].clone());
    small
}

#[test]
fn every_truncation_is_an_error() {
    for format in READABLE {
        let bytes = encode(&small(), format, None).0;
        for length in 0..bytes.len() {
            assert!(format::decode(&bytes[..length]).is_err(), "{format} cut to {length} of {}", bytes.len());
        }
    }
}

#[test]
fn a_wrong_checksum_is_noticed() {
    let mut bytes = encode(&yard(), Format::Schem, None).0;
    let at = bytes.len() - 6;
    bytes[at] ^= 1;
    assert!(format::decode(&bytes).unwrap_err().to_string().contains("corrupt"));
}

#[test]
fn absurd_declarations_are_refused_by_name() {
    let root = |body: &[u8]| gzip(&[&[10, 0, 0], body].concat());
    for (body, cause) in [
        ([10, 0, 1, b'a'].repeat(100_000), "nested deeper"),
        ([&[9, 0, 1, b'a'][..], &[9, 0, 0, 0, 1].repeat(100_000)].concat(), "nested deeper"),
        (vec![12, 0, 1, b'a', 0x7F, 0xFF, 0xFF, 0xFF], "unpacks to more"),
        (vec![9, 0, 1, b'a', 10, 0x7F, 0xFF, 0xFF, 0xFF], "unpacks to more"),
    ] {
        let error = format::decode(&root(&body)).unwrap_err();
        assert!(error.kind() == ErrorKind::TooLarge && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_paste_offset_beyond_the_world_is_refused() {
    let mut file = nbt_of(&encode(&small(), Format::SchemV3, None).0);
    *value_at(&mut file, "Schematic/Offset") = fastnbt::nbt!([I; 0, i32::MAX, 0]);
    assert!(decode_nbt(&file).unwrap_err().to_string().starts_with("the paste offset"));
}

#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.schem");
    std::fs::write(&path, "old").unwrap();
    let mut long = row("1.21.11", &["stone"]);
    long.set(Pos::new(70_000, 0, 0), &state("stone"));
    assert!(format::write(&long, &path, &WriteOptions::default()).unwrap_err().to_string().contains("65,535"));
    assert_eq!((std::fs::read(&path).unwrap(), folder.path().read_dir().unwrap().count()), (b"old".to_vec(), 1));
}

#[test]
fn mutated_files_are_read_and_converted_or_refused() {
    let plain = |bytes: Vec<u8>| if bytes[0] == 0x1F { gunzip(&bytes) } else { bytes };
    let mut seeds = READABLE.map(|format| plain(encode(&small(), format, None).0)).to_vec();
    seeds.push(plain(encode(&small(), Format::Structure, Some("1.14")).0));
    let (mut read, mut refused) = (0, 0);
    mutate(&seeds, 3000, |_, bytes| match format::decode(bytes) {
        Ok(loaded) => {
            read += 1;
            let size = loaded.volume.bounds().map_or(Pos::default(), |bounds| bounds.size());
            if size.x.max(size.y).max(size.z) < 100 {
                let format = READABLE[read % READABLE.len()];
                let options = if read % 2 == 0 {
                    WriteOptions::default()
                } else {
                    WriteOptions::default().version(version("1.16.5"))
                };
                if let Ok((bytes, _)) = format::encode(&loaded.volume, format, &options) {
                    format::decode(&bytes).unwrap();
                }
            }
        }
        Err(_) => refused += 1,
    });
    assert!(read > 100 && refused > 100, "{read} read, {refused} refused");
}

#[test]
fn mutated_block_states_print_as_they_parse() {
    mutate(
        &[b"minecraft:oak_stairs[facing=east,half=top]".to_vec(), b" Mod:A/b [ x = 1 , ] ".to_vec()],
        20_000,
        |_, bytes| {
            if let Ok(parsed) = String::from_utf8_lossy(bytes).parse::<BlockState>() {
                assert_eq!(state(parsed.as_str()), parsed);
            }
        },
    );
}
