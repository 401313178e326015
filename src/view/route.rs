//! A path as a tube whose colour runs from its start to its end.

use std::ops::Range;

use super::lens::Lens;
use super::vectors::Vector;

/// Green, blue, violet, red: no two stretches are alike, and none is the grey of a wall.
const COLOURS: [Vector; 5] =
    [[40.0, 190.0, 70.0], [20.0, 170.0, 215.0], [60.0, 80.0, 230.0], [190.0, 50.0, 200.0], [235.0, 35.0, 40.0]];
/// In blocks: the tube's, and that of the balls at its two ends.
const RADIUS: f32 = 0.15;
const END_RADIUS: f32 = 0.36;
/// The tube is a row of balls, this many to a block.
const BALLS: f32 = 24.0;
const MOST_BALLS: usize = 10_000;

/// The colour of one cell of a path of `length` cells.
pub(super) fn colour_of_step(step: usize, length: usize) -> [u8; 3] {
    colour(step as f32 / (length - 1).max(1) as f32).map(|channel| channel as u8)
}

/// The colour at this share of the way.
fn colour(share: f32) -> Vector {
    let along = share.clamp(0.0, 1.0) * (COLOURS.len() - 1) as f32;
    let from = (along as usize).min(COLOURS.len() - 2);
    std::array::from_fn(|it| COLOURS[from][it] + (COLOURS[from + 1][it] - COLOURS[from][it]) * (along - from as f32))
}

pub(super) struct Route {
    pub(super) points: Vec<Vector>,
    /// Only the steps that start or end at these heights are drawn.
    pub(super) heights: Range<f32>,
}

impl Route {
    /// Calls `plot` with the index within the band, the nearness and the colour of each pixel.
    pub(super) fn scan(&self, lens: &impl Lens, rows: &Range<usize>, mut plot: impl FnMut(usize, f32, Vector)) {
        let mut draw = |centre: Vector, radius: f32, share: f32| {
            ball(lens, rows, centre, radius, |index, nearness, light| {
                plot(index, nearness, colour(share).map(|it| it * light));
            });
        };

        let is_shown = |point: &Vector| self.heights.contains(&point[1]);
        for (step, pair) in self.points.windows(2).enumerate().filter(|(_, pair)| pair.iter().any(is_shown)) {
            let length: f32 = (0..3).map(|it| (pair[1][it] - pair[0][it]).abs()).sum();
            let balls = ((length * BALLS) as usize).clamp(1, MOST_BALLS);
            for part in (0..balls).map(|ball| ball as f32 / balls as f32) {
                let centre = std::array::from_fn(|it| pair[0][it] + (pair[1][it] - pair[0][it]) * part);
                draw(centre, RADIUS, (step as f32 + part) / (self.points.len() - 1) as f32);
            }
        }

        if let [first, .., last] = self.points[..] {
            for (end, share) in [(first, 0.0), (last, 1.0)].into_iter().filter(|(end, _)| is_shown(end)) {
                draw(end, END_RADIUS, share);
            }
        }
    }
}

fn ball(lens: &impl Lens, rows: &Range<usize>, centre: Vector, radius: f32, mut plot: impl FnMut(usize, f32, f32)) {
    let [x, y, nearness] = lens.project(centre);
    let width = lens.size()[0];
    // A viewer who stands on the path would see nothing else.
    let pixels = match lens.scale(nearness + 1.0) {
        0.0 => return,
        scale => (scale * radius).max(1.5),
    };
    for row in ((y - pixels) as usize).max(rows.start)..((y + pixels + 1.0) as usize).min(rows.end) {
        for column in (x - pixels) as usize..((x + pixels + 1.0) as usize).min(width) {
            let [across, down] = [column as f32 + 0.5 - x, row as f32 + 0.5 - y].map(|it| it / pixels);
            let bulge = (1.0 - across * across - down * down).sqrt();
            if bulge >= 0.0 {
                plot((row - rows.start) * width + column, nearness + bulge * radius, 0.55 + 0.45 * bulge - 0.15 * down);
            }
        }
    }
}
