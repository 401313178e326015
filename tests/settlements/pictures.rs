//! What a picture shows, by its pixels.

use voxwright::view::{Picture, Viewpoint};
use voxwright::voxel::{Pos, Volume};

use crate::fill;

/// The pixel over the middle of a column, seen from above, of a floor of white wool with these changes.
fn seen(picture: Picture, changes: &[(&str, &str)], [x, z]: [f32; 2]) -> [u8; 3] {
    let mut volume = Volume::new(4671);
    [("0,0,0:15,0,15", "white_wool")]
        .iter()
        .chain(changes)
        .for_each(|(bounds, state)| fill(&mut volume, bounds, state));
    let bytes = picture.viewpoint(Viewpoint::Top).width(330).png(&volume).unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    assert_eq!(reader.next_frame(&mut pixels).unwrap().width, 330);
    let pixel = |blocks: f32| (5.0 + 20.0 * (blocks + 0.5)) as usize;
    pixels[(pixel(z) * 330 + pixel(x)) * 4..][..3].try_into().unwrap()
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
fn a_path_is_drawn() {
    assert!(is_red(seen(Picture::default().path(vec![Pos::new(1, 1, 5), Pos::new(9, 1, 5)]), &[], [4.0, 5.0])));
}
