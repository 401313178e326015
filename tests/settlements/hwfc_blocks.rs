//! HWFC block by block, and pixel by pixel.

use std::collections::BTreeSet;

use voxwright::audit::audit;
use voxwright::voxel::{Pos, Volume};

use crate::mutation::mutate;
use crate::pictures::pixels;
use crate::{build, failure, report};

fn places(volume: &Volume, is_wanted: impl Fn(&str) -> bool) -> Vec<Pos> {
    volume.blocks().filter(|(_, state)| is_wanted(state.as_str())).map(|(pos, _)| pos).collect()
}

/// The audit finds open roofs, doors and beds that cannot be reached, and water that would spill.
fn is_sound_and_on_ground(volume: &Volume) {
    assert_eq!(audit(volume).unwrap(), []);
    let size = volume.bounds().unwrap().size();
    let bedding = places(volume, |state| state == "minecraft:dirt").into_iter().filter(|pos| pos.y == 0);
    assert_eq!(bedding.count() as i32, size.x * size.z);
}

#[test]
fn the_papers_settlement_has_its_huts_and_ponds() {
    for seed in 0..2 {
        let volume = build("paper-walled", "40x7x40", &[]).seed(seed).run().unwrap().volume;
        is_sound_and_on_ground(&volume);
        let beds = places(&volume, |state| state.contains("part=head")).len();
        let gardens = places(&volume, |state| state.contains("fence_gate")).len();
        // Two huts and a garden in the compound, and two of either within the moat.
        assert!(beds >= 2 && gardens >= 1 && beds + gardens == 5, "{beds} {gardens}");
        assert!(!places(&volume, |state| state.contains("lily_pad")).is_empty());
    }
}

#[test]
fn every_cottage_of_a_hamlet_has_a_door_and_a_bed() {
    let volume = build("hwfc-hamlet", "40x7x40", &[]).seed(1).run().unwrap().volume;
    is_sound_and_on_ground(&volume);
    let doors = places(&volume, |state| state.contains("_door") && state.contains("lower")).len();
    let beds = places(&volume, |state| state.contains("part=head")).len();
    assert!(doors >= 7 && beds == doors, "{doors} {beds}");
}

const COLOURS: [[u8; 4]; 3] = [[250, 240, 200, 255], [10, 20, 30, 255], [0, 0, 0, 0]];
const DRAWING: [&str; 5] = ["00000", "01110", "01210", "01110", "00000"];

fn drawing() -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 5, 5);
    encoder.set_color(png::ColorType::Rgba);
    let samples: Vec<u8> = DRAWING.concat().bytes().flat_map(|digit| COLOURS[usize::from(digit - b'0')]).collect();
    encoder.write_header().unwrap().write_image_data(&samples).unwrap();
    bytes
}

#[test]
fn a_picture_is_an_example_and_an_output() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.png"), drawing()).unwrap();
    let line = "build wfc --set example=in.png --set n=3 --set periodic_input=true --size 16x12 --seed 1 -o out.png";
    report(folder.path(), line);
    let (width, drawn) = pixels(&std::fs::read(folder.path().join("out.png")).unwrap());
    assert_eq!((width, drawn.len()), (16, 16 * 12));
    assert_eq!(drawn.iter().copied().collect::<BTreeSet<_>>(), COLOURS.into());
    for hole in (0..drawn.len() - 16).filter(|at| drawn[*at] == COLOURS[2]) {
        assert_eq!(drawn[hole + 16], COLOURS[1]);
    }
    std::fs::write(folder.path().join("in.png"), &drawing()[..50]).unwrap();
    assert!(failure(folder.path(), line, 1).contains("in.png: not a whole PNG"));
}

#[test]
fn mutated_pictures_are_built_from_or_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("in.png");
    mutate(&[drawing()], 300, |_, bytes| {
        std::fs::write(&path, with_right_checksums(bytes)).unwrap();
        if let Ok(built) = build("wfc", "4x4", &[("example", path.to_str().unwrap()), ("n", "2")]).run() {
            assert_eq!(built.layout.to_text().lines().count(), 4);
        }
    });
}

/// Without them the decoder would refuse nearly every mutation at once.
fn with_right_checksums(bytes: &[u8]) -> Vec<u8> {
    let (mut bytes, mut chunk) = (bytes.to_vec(), 8);
    while let Some(length) = bytes.get(chunk..chunk + 4).map(|it| u32::from_be_bytes(it.try_into().unwrap())) {
        let end = chunk + 8 + length as usize;
        if end + 4 > bytes.len() {
            break;
        }
        let mut checksum = flate2::Crc::new();
        checksum.update(&bytes[chunk + 4..end]);
        bytes[end..end + 4].copy_from_slice(&checksum.sum().to_be_bytes());
        chunk = end + 4;
    }
    bytes
}
