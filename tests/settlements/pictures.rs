//! What a picture shows, by its pixels.

use voxwright::view::{Picture, Viewpoint};
use voxwright::voxel::{Compound, Entity, Pos, Volume};

use crate::fill;

/// The width and the pixels of a PNG file.
pub(crate) fn pixels(bytes: &[u8]) -> (usize, Vec<[u8; 4]>) {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut samples = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut samples).unwrap().width;
    (width as usize, samples.as_chunks().0.to_vec())
}

/// A floor of white wool with these changes.
fn floor(changes: &[(&str, &str)]) -> Volume {
    let mut volume = Volume::new(4671);
    for (bounds, state) in [("0,0,0:15,0,15", "white_wool")].iter().chain(changes) {
        fill(&mut volume, bounds, state);
    }
    volume
}

fn drawn(picture: Picture, volume: &Volume) -> Vec<[u8; 4]> {
    let (width, pixels) = pixels(&picture.width(330).png(volume).unwrap());
    assert_eq!(width, 330);
    pixels
}

/// The pixel over the middle of a column, seen from above.
fn seen(picture: Picture, changes: &[(&str, &str)], [x, z]: [f32; 2]) -> [u8; 3] {
    let pixel = |blocks: f32| (5.0 + 20.0 * (blocks + 0.5)) as usize;
    let [red, green, blue, _] = drawn(picture.viewpoint(Viewpoint::Top), &floor(changes))[pixel(z) * 330 + pixel(x)];
    [red, green, blue]
}

fn reds(pixels: &[[u8; 4]]) -> usize {
    pixels.iter().filter(|&&[red, green, ..]| red / 2 > green).count()
}

fn is_red([red, green, _]: [u8; 3]) -> bool {
    red > 120 && green < 90
}

#[test]
fn a_cut_opens_the_roof() {
    let roof = [("2,4,3", "red_wool")];
    assert!(is_red(seen(Picture::default(), &roof, [2.0, 3.0])));
    assert!(!is_red(seen(Picture::default().cut(3), &roof, [2.0, 3.0])));
}

#[test]
fn empty_sky_takes_no_room() {
    let under = |sky: &str| drawn(Picture::default(), &floor(&[(sky, "air")])).len();
    assert_eq!(under("0,1,0:15,40,15"), under("0,1,0:15,15,15"));
}

#[test]
fn glass_is_seen_through_and_a_fence_is_only_a_post() {
    let [red, green, _] = seen(Picture::default(), &[("8,0,8", "red_wool"), ("8,1,8", "glass")], [8.0, 8.0]);
    assert!(red > green + 50);
    let fence = [("8,0,8", "red_wool"), ("8,1,8", "birch_fence")];
    assert!(
        !is_red(seen(Picture::default(), &fence, [8.0, 8.0])) && is_red(seen(Picture::default(), &fence, [7.65, 8.35]))
    );
}

#[test]
fn a_wall_casts_a_shadow_on_one_side() {
    let [west, east] = [6.0, 10.0].map(|x| seen(Picture::default(), &[("8,1,0:8,6,15", "stone")], [x, 6.0])[1]);
    assert!(east + 50 < west, "{west} {east}");
}

#[test]
fn a_path_runs_from_green_to_red_and_hides_behind_blocks() {
    let picture = || Picture::default().path((1..10).map(|x| Pos::new(x, 1, 5)).collect());
    let [red, green, blue] = seen(picture(), &[], [1.0, 5.0]);
    assert!(green > red + 80 && green > blue + 80);
    assert!(is_red(seen(picture(), &[], [9.0, 5.0])));
    let roof = [("0,3,0:15,3,15", "white_wool")];
    assert_eq!(seen(picture(), &roof, [9.0, 5.0]), seen(Picture::default(), &roof, [9.0, 5.0]));
}

#[test]
fn a_cut_away_shows_the_inside_from_every_corner() {
    let shell = floor(&[("0,1,0:15,6,15", "stone"), ("1,1,1:14,5,14", "air"), ("1,1,1:14,1,14", "red_wool")]);
    assert_eq!(reds(&drawn(Picture::default(), &shell)), 0);
    for viewpoint in [Viewpoint::SouthEast, Viewpoint::NorthWest] {
        let picture = Picture::default().viewpoint(viewpoint).cut_away(shell.bounds().unwrap());
        assert!(reds(&drawn(picture, &shell)) > 10_000);
    }
}

#[test]
fn a_sheet_shows_what_is_in_each_layer() {
    let tower = floor(&[("0,1,0:15,4,15", "stone_bricks"), ("4,1,4:11,1,11", "red_wool")]);
    let sheet = drawn(Picture::default().viewpoint(Viewpoint::Top).layers(true), &tower);
    let (upper, lower) = sheet.split_at(sheet.len() / 2);
    assert!(reds(upper) > 5000 && reds(lower) == 0);
}

#[test]
fn deep_ground_is_left_out_unless_it_is_asked_for() {
    let land = floor(&[("0,0,0:15,9,15", "red_wool"), ("0,10,0:15,40,15", "stone")]);
    assert_eq!(reds(&drawn(Picture::default(), &land)), 0);
    assert!(reds(&drawn(Picture::default().whole(true), &land)) > 1000);
}

#[test]
fn at_night_a_lamp_lights_its_own_side_of_a_wall() {
    let room = [("8,1,0:8,9,15", "stone"), ("6,1,8", "lantern")];
    let [lit, behind] = [7.0, 9.0].map(|x| seen(Picture::default().night(true), &room, [x, 8.0])[0]);
    assert!(lit > 180 && behind < 70, "{lit} {behind}");
}

#[test]
fn the_street_view_shows_what_is_ahead_under_a_sky() {
    let street = floor(&[("6,1,0:10,4,0", "red_wool")]);
    let towards = |z| drawn(Picture::default().standing_at(Pos::new(8, 1, 8)).looking_at(Pos::new(8, 2, z)), &street);
    let (ahead, behind) = (towards(0), towards(15));
    // A wall of 5 by 4 blocks, 7.5 away, with the picture's plane 198 pixels from the eye.
    assert!(reds(&ahead).abs_diff(132 * 106) < 500 && reds(&behind) == 0, "{}", reds(&ahead));
    assert!(ahead[0][2] > ahead[0][0] + 50 && ahead.iter().all(|pixel| pixel[3] == 255));
}

#[test]
fn grass_is_yellower_on_a_savanna_and_planks_have_joints() {
    let lawn = [("0,0,0:15,0,15", "grass_block")];
    let [plains, savanna] = ["plains", "savanna"].map(|it| seen(Picture::default().biome(it), &lawn, [8.0, 8.0]));
    assert!(savanna[0] > plains[0] + 30 && savanna[1] == plains[1]);
    let deck = [("0,0,0:15,0,15", "oak_planks")];
    let [joint, board] = [7.77, 7.9].map(|z| seen(Picture::default(), &deck, [8.0, z])[0]);
    assert!(joint + 15 < board, "{joint} {board}");
}

#[test]
fn a_cow_is_drawn_and_a_marker_is_not() {
    let with = |id: &str| {
        let mut pasture = floor(&[]);
        pasture.add_entity(Entity::new(id, [8.5, 1.0, 8.5], Compound::default()));
        drawn(Picture::default(), &pasture)
    };
    assert!(with("minecraft:marker") == drawn(Picture::default(), &floor(&[])));
    assert!(with("minecraft:cow").iter().filter(|pixel| pixel[3] == 255 && pixel[0] < 100).count() > 100);
}
