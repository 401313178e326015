//! Packs, films, sheets and grids. The packs are drawn here, in flat colours.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use voxwright::generate::Recipe;
use voxwright::view::{self, Drawing, Medium, Motion, Pack, Picture, Viewpoint};
use voxwright::voxel::{Pos, Volume};
use voxwright::{Build, Silent, Version};

use crate::mutation::mutate;
use crate::pictures::pixels;

type Pixel = [u8; 4];

const RED: Pixel = [255, 0, 0, 255];
const BLUE: Pixel = [0, 0, 255, 255];

fn volume(blocks: &[([i32; 3], &str)]) -> Volume {
    let mut volume = Volume::default();
    for (pos, state) in blocks {
        volume.set((*pos).into(), &Version::default().block(state).unwrap());
    }
    volume
}

/// Two pixels by two: the upper row and the lower.
fn texture(upper: Pixel, lower: Pixel) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 2);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data([upper, upper, lower, lower].as_flattened()).unwrap();
    bytes
}

/// Furnaces are cubes whose top is red at the front and blue at the back.
fn files() -> Vec<(&'static str, Vec<u8>)> {
    let face = |side: &str| (side.to_owned(), json!({ "texture": "#all", "cullface": side }));
    let faces: Value = ["up", "down", "north", "south", "west", "east"].map(face).into_iter().collect();
    let variants =
        json!({ "facing=north": { "model": "block/oven" }, "facing=south": [{ "model": "block/oven", "y": 180 }] });
    let text = |value: Value| value.to_string().into_bytes();
    vec![
        ("blockstates/furnace.json", text(json!({ "variants": variants }))),
        (
            "models/block/cube.json",
            text(json!({ "elements": [{ "from": [0, 0, 0], "to": [16, 16, 16], "faces": faces }] })),
        ),
        (
            "models/block/oven.json",
            text(json!({ "parent": "minecraft:block/cube", "textures": { "all": "#own", "own": "block/oven" } })),
        ),
        ("textures/block/oven.png", texture(RED, BLUE)),
    ]
}

fn zipped(folder: &Path, name: &str, files: &[(&str, Vec<u8>)]) -> PathBuf {
    let path = folder.join(name);
    let mut zip = zip::ZipWriter::new(std::fs::File::create(&path).unwrap());
    for (name, bytes) in files {
        zip.start_file(format!("My Pack/assets/minecraft/{name}"), zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap();
    path
}

/// The strongest channel of the northern and the southern half of one block, seen from above.
fn halves(pack: &Pack, state: &str) -> [Option<usize>; 2] {
    let picture = Picture::default().pack(pack.clone()).viewpoint(Viewpoint::Top).width(64);
    let (width, pixels) = pixels(&picture.png(&volume(&[([0; 3], state)])).unwrap());
    [16, 48]
        .map(|row| pixels[row * width + 32])
        .map(|pixel| if pixel[3] > 0 { (0..3).max_by_key(|it| pixel[*it]) } else { None })
}

#[test]
fn a_pack_turns_its_models_and_a_later_one_wins() {
    let folder = tempfile::tempdir().unwrap();
    let base = zipped(folder.path(), "base.jar", &files());
    let pack = Pack::open([&base]).unwrap();
    assert_eq!(halves(&pack, "furnace[facing=north]"), [Some(0), Some(2)]);
    assert_eq!(halves(&pack, "furnace[facing=south]"), [Some(2), Some(0)]);

    let over = folder.path().join("over");
    std::fs::create_dir_all(over.join("assets/minecraft/textures/block")).unwrap();
    std::fs::write(over.join("assets/minecraft/textures/block/oven.png"), texture([0, 255, 0, 255], [0; 4])).unwrap();
    assert_eq!(halves(&Pack::open([&base, &over]).unwrap(), "furnace"), [Some(1), None], "the clear half is cut out");
    assert_eq!(halves(&Pack::open([&over, &base]).unwrap(), "furnace"), [Some(0), Some(2)]);
}

#[test]
fn a_model_has_no_faces_between_blocks_and_what_the_pack_lacks_is_listed() {
    let folder = tempfile::tempdir().unwrap();
    let drawing =
        Drawing::new(Picture::default().pack(Pack::open([zipped(folder.path(), "a.zip", &files())]).unwrap()));
    let row = volume(&[([0, 0, 0], "furnace"), ([1, 0, 0], "furnace"), ([2, 0, 0], "gold_block")]);
    let lacking = drawing.lacking(&[&row]).unwrap();
    assert_eq!(lacking.iter().map(|loss| (loss.what, loss.count)).collect::<Vec<_>>(), [("gold_block", 1)]);

    let glb = drawing.bytes(&row, Medium::Glb, &Silent).unwrap();
    let length = u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
    let document: Value = serde_json::from_slice(&glb[20..20 + length]).unwrap();
    let quads = |primitive: &Value| {
        let corners = &document["accessors"][primitive["attributes"]["POSITION"].as_u64().unwrap() as usize]["count"];
        (
            document["materials"][primitive["material"].as_u64().unwrap() as usize]["name"].clone(),
            corners.as_u64().unwrap() / 4,
        )
    };
    let found: Vec<_> = document["meshes"][0]["primitives"].as_array().unwrap().iter().map(quads).collect();
    assert_eq!(found, [(json!("furnace"), 9), (json!("gold_block"), 5)]);
}

fn draw_with(folder: &Path, name: &str, bytes: &[u8]) -> voxwright::Result<Vec<u8>> {
    let mut files = files();
    files.iter_mut().find(|(own, _)| own.ends_with(name)).unwrap().1 = bytes.to_vec();
    Picture::default()
        .width(32)
        .pack(Pack::open([zipped(folder, "bad.zip", &files)])?)
        .png(&volume(&[([0; 3], "furnace")]))
}

#[test]
fn a_damaged_or_huge_pack_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let mut huge = Vec::new();
    png::Encoder::new(&mut huge, 30_000, 30_000).write_header().unwrap().write_chunk(png::chunk::IDAT, &[0]).unwrap();
    let far = br##"{"elements": [{"from": [0,0,0], "to": [1e9,1,1], "faces": {"up": {"texture": "#all"}}}]}"##;
    for (name, bytes, message) in [
        (
            "cube.json",
            &br#"{"parent": "block/oven"}"#[..],
            "their own parents: block/oven → minecraft:block/cube → block/oven",
        ),
        ("cube.json", b"{\"elements\": [", "bad.zip: assets/minecraft/models/block/cube.json: EOF"),
        ("cube.json", far, "reaches far beyond its block"),
        ("oven.png", &huge, "30000×30000 pixels are over the limit"),
        ("oven.png", &vec![0; 17 << 20], "oven.png: over the limit of 16 MiB"),
    ] {
        let error = draw_with(folder.path(), name, bytes).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }

    std::fs::write(folder.path().join("cut.jar"), b"PK\x03\x04").unwrap();
    assert!(Pack::open([folder.path().join("cut.jar")]).unwrap_err().to_string().contains("not a sound jar or zip"));
    assert!(Pack::open([folder.path()]).unwrap_err().to_string().contains("no `assets` folder"));
}

#[test]
fn no_damage_to_a_packs_files_is_a_panic() {
    let folder = tempfile::tempdir().unwrap();
    let (names, seeds): (Vec<_>, Vec<_>) = files().into_iter().unzip();
    mutate(&seeds, 600, |index, bytes| drop(draw_with(folder.path(), names[index], bytes)));
}

/// Each frame as it is shown, as indices into the film's palette.
fn frames(gif: &[u8]) -> Vec<Vec<u8>> {
    let mut decoder = gif::DecodeOptions::new().read_info(gif).unwrap();
    let mut frames: Vec<Vec<u8>> = Vec::new();
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        let mut shown = frames.last().cloned().unwrap_or_else(|| frame.buffer.to_vec());
        for (shown, index) in
            shown.iter_mut().zip(frame.buffer.iter()).filter(|(_, it)| Some(**it) != frame.transparent)
        {
            *shown = *index;
        }
        frames.push(shown);
    }
    frames
}

/// Which pixels are not the background, which the first of any frame is.
fn outline(frame: &[u8]) -> Vec<bool> {
    frame.iter().map(|index| *index != frame[0]).collect()
}

fn area(frame: &[u8]) -> usize {
    outline(frame).into_iter().filter(|is_drawn| *is_drawn).count()
}

#[test]
fn the_camera_of_a_film_stays_where_it_is() {
    let (west, east) = (([0, 0, 0], "red_wool"), ([9, 0, 0], "red_wool"));
    let volumes = [volume(&[west]), volume(&[east]), volume(&[west, east]), Volume::default()];
    let shown: Vec<_> =
        frames(&Drawing::default().film(&volumes, &Silent).unwrap()).iter().map(|it| outline(it)).collect();
    let either: Vec<bool> = shown[0].iter().zip(&shown[1]).map(|(west, east)| west != east).collect();
    assert!(either == shown[2] && either.contains(&true) && !shown[3].contains(&true));
}

#[test]
fn builds_are_filmed_as_they_come_about() {
    let film = |recipe: &str, size: &str| {
        let built = Build::new(Recipe::open(recipe).unwrap()).seed(1).size(size.parse().unwrap()).run().unwrap();
        frames(&built.draw(&Drawing::new(Picture::default().width(160)).frames(6), Medium::Gif, &Silent).unwrap())
    };

    let collapsing: Vec<usize> = film("wfc", "20x20").iter().map(|frame| area(frame)).collect();
    assert!(collapsing[0] == 0 && collapsing.is_sorted() && collapsing[2] < collapsing[5] * 4 / 5, "{collapsing:?}");
    for (recipe, size) in [("maze", "7x7x7"), ("town", "64x64")] {
        let frames = film(recipe, size);
        assert!(frames.len() == 6 && frames.windows(2).all(|pair| pair[0] != pair[1]), "{recipe}");
        assert!(area(&frames[0]) > area(&frames[5]) / 2, "{recipe} starts from its rock or its ground");
    }
}

#[test]
fn a_turntable_keeps_all_in_sight_and_a_machine_keeps_its_blocks() {
    let mut beam = Volume::default();
    beam.fill("0,0,0:11,0,0".parse().unwrap(), &"red_wool".parse().unwrap());
    let drawing = Drawing::new(Picture::default().width(200)).frames(8);
    let turning = frames(&drawing.bytes(&beam, Medium::Gif, &Silent).unwrap());
    assert_ne!(outline(&turning[0]), outline(&turning[1]));
    for (front, back) in turning.iter().zip(&turning[4..]) {
        assert!(area(front).abs_diff(area(back)) * 50 < area(front));
    }

    let machine = volume(&[([0, 0, 0], "redstone_block"), ([1, 0, 0], "piston[facing=east]"), ([2, 0, 0], "red_wool")]);
    let running = frames(&drawing.motion(Motion::Run).ticks(3).bytes(&machine, Medium::Gif, &Silent).unwrap());
    assert!(running.len() == 4 && area(&running[1]) > area(&running[0]), "a block that moves is still drawn");
}

#[test]
fn a_population_is_labelled_on_a_sheet_and_in_the_world() {
    let tower = volume(&[([50, 7, 50], "red_wool"), ([50, 8, 50], "red_wool")]);
    let population = |label: &str| [label, "b", "c"].map(|label| (label.to_owned(), tower.clone()));
    let sheet = |label: &str| pixels(&Drawing::default().sheet(&population(label), &Silent).unwrap());
    let ((width, one), (_, other)) = (sheet("fitness 0.5"), sheet("größer"));
    let differing: Vec<usize> = (0..one.len()).filter(|at| one[*at] != other[*at]).collect();
    assert!(!differing.is_empty() && differing.iter().all(|at| at / width < 24 && at % width < width / 2));

    let (grid, _) = view::grid(&population("the \"best\" of generation twelve"), 2).unwrap();
    for corner in [[0, 0, 0], [3, 0, 0], [0, 0, 5]] {
        assert_eq!(grid.get(corner.into()).unwrap().name(), "minecraft:red_wool");
    }
    let lines = grid.block_entity(Pos::new(0, 0, 2)).unwrap().data["front_text"].get("messages").unwrap();
    let lines: Vec<_> = lines.as_list().unwrap().iter().map(|line| line.as_str().unwrap()).collect();
    assert_eq!(lines, ["the \"best\" of", "generation", "twelve", ""]);
}
