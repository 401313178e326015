//! An isometric or top-down picture, with sunlight, shadows and ambient occlusion.

use std::ops::Range;

use super::faces::{Face, Scenery, corner_axes};
use super::image::Image;
use super::raster::{Camera, Vector, dot, vector};
use crate::base::{Error, Result, seed};
use crate::voxel::{Bounds, Direction, Pos, Volume};

/// Where a picture is seen from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is the corner of its name")]
pub enum Viewpoint {
    #[default]
    SouthEast,
    SouthWest,
    NorthWest,
    NorthEast,
    /// Straight down, with north at the top.
    Top,
}

/// How to draw a build.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    viewpoint: Viewpoint,
    cut: Option<i32>,
    width: Option<u32>,
    path: Vec<Pos>,
}

/// Each pixel is the mean of this many samples, each way.
const SAMPLES: usize = 2;
const WIDTHS: Range<u32> = 16..8193;
const TALLEST: f32 = 8192.0;
const PATH_COLOUR: [f32; 3] = [230.0, 30.0, 40.0];

impl Picture {
    /// Draws from this side.
    pub fn viewpoint(self, viewpoint: Viewpoint) -> Self {
        Self { viewpoint, ..self }
    }

    /// Leaves out the blocks above this y.
    pub fn cut(self, y: i32) -> Self {
        Self { cut: Some(y), ..self }
    }

    /// The width in pixels, from 16 to 8192. By default it follows the size of the build.
    pub fn width(self, pixels: u32) -> Self {
        Self { width: Some(pixels), ..self }
    }

    /// Draws a line through these cells, such as a maze's path. It shows faintly through walls.
    pub fn path(self, path: Vec<Pos>) -> Self {
        Self { path, ..self }
    }

    /// The bytes of a PNG file, with a clear background.
    pub fn png(&self, volume: &Volume) -> Result<Vec<u8>> {
        self.draw(volume)?.png()
    }

    pub(crate) fn draw(&self, volume: &Volume) -> Result<Image> {
        if self.width.is_some_and(|width| !WIDTHS.contains(&width)) {
            return Err(Error::invalid(format!(
                "a picture's width must be from {} to {}",
                WIDTHS.start,
                WIDTHS.end - 1
            )));
        }
        let mut bounds = volume.bounds().ok_or_else(|| Error::invalid("there are no blocks to draw"))?;
        bounds.max.y = bounds.max.y.min(self.cut.unwrap_or(i32::MAX));
        if bounds.max.y < bounds.min.y {
            return Err(Error::invalid(format!(
                "the cut is below the build, whose lowest layer is y = {}",
                bounds.min.y
            )));
        }
        let scenery = Scenery::new(volume, bounds);
        let boxes: Vec<Bounds> = scenery
            .sections()
            .into_iter()
            .filter_map(|key| Some(Bounds::of_section(key).intersection(bounds)?.moved(-bounds.min)))
            .collect();
        let (bearing, elevation) = match self.viewpoint {
            Viewpoint::SouthEast => (45.0, 33.0),
            Viewpoint::NorthEast => (135.0, 33.0),
            Viewpoint::NorthWest => (225.0, 33.0),
            Viewpoint::SouthWest => (315.0, 33.0),
            Viewpoint::Top => (0.0, 90.0),
        };
        let camera = Camera::fitted(bearing, elevation, &boxes, |[across, down]| {
            let width = self.width.map_or_else(|| (across * 12.0).clamp(800.0, 1800.0).round(), |width| width as f32);
            (width / across).min(TALLEST / down) * SAMPLES as f32
        });
        let sun = Camera::fitted(bearing - 68.0, 52.0, &boxes, |[across, down]| {
            (camera.scale * 0.55).min(4096.0 / across.max(down))
        });
        let painter = Painter { origin: bounds.min, camera, sun, shadows: shadows(&scenery, &sun), path: &self.path };
        let rows = ((camera.scale * 40.0) as usize).clamp(64, 512) / SAMPLES * SAMPLES;
        let pixels = camera.bands(&scenery, rows, |rows, faces| painter.band(rows, faces)).concat();
        Ok(Image::new(camera.size[0] / SAMPLES, pixels))
    }
}

/// The nearness to the sun of what it lights, at each of its pixels.
fn shadows(scenery: &Scenery, sun: &Camera) -> Vec<f32> {
    let band = |rows: Range<usize>, faces: &[Face]| {
        let mut nearest = vec![f32::MIN; rows.len() * sun.size[0]];
        for face in faces.iter().filter(|face| face.colour[3] == u8::MAX) {
            sun.scan(face, scenery.bounds.min, &rows, |index, nearness, _| {
                nearest[index] = nearest[index].max(nearness)
            });
        }
        nearest
    };
    sun.bands(scenery, ((sun.scale * 64.0) as usize).clamp(64, 512), band).concat()
}

struct Painter<'a> {
    origin: Pos,
    camera: Camera,
    sun: Camera,
    shadows: Vec<f32>,
    path: &'a [Pos],
}

impl Painter<'_> {
    fn band(&self, rows: Range<usize>, faces: &[Face]) -> Vec<[u8; 4]> {
        let (camera, width) = (&self.camera, self.camera.size[0]);
        let mut nearest = vec![f32::MIN; rows.len() * width];
        // Colours are multiplied by their opacity.
        let mut samples = vec![[0.0f32; 4]; rows.len() * width];
        let (solid, mut clear): (Vec<&Face>, Vec<&Face>) = faces.iter().partition(|face| face.colour[3] == u8::MAX);
        // Nearest first, so that hidden pixels are never shaded.
        let nearness = |face: &Face| dot(vector(face.block - self.origin), camera.eye());
        let mut solid: Vec<(f32, &Face)> = solid.into_iter().map(|face| (nearness(face), face)).collect();
        solid.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, face) in solid {
            let tint = self.tint(face);
            camera.scan(face, self.origin, &rows, |index, nearness, place| {
                if nearness > nearest[index] {
                    (nearest[index], samples[index]) = (nearness, self.shade(face, tint, place));
                }
            });
        }
        clear.sort_by(|a, b| nearness(a).total_cmp(&nearness(b)));
        let mut last_drawn = vec![f32::MIN; if clear.is_empty() { 0 } else { nearest.len() }];
        for face in clear {
            let tint = self.tint(face);
            camera.scan(face, self.origin, &rows, |index, nearness, place| {
                if nearness > nearest[index]
                    && (nearness - std::mem::replace(&mut last_drawn[index], nearness)).abs() > 0.01
                {
                    blend(&mut samples[index], self.shade(face, tint, place), f32::from(face.colour[3]) / 255.0);
                }
            });
        }
        self.trace_path(&rows, &nearest, &mut samples);
        let pixel = |row: usize, column: usize| {
            let block = (0..SAMPLES * SAMPLES)
                .map(|it| samples[(row * SAMPLES + it / SAMPLES) * width + column * SAMPLES + it % SAMPLES]);
            let [red, green, blue, alpha] =
                block.fold([0.0; 4], |sum, it| std::array::from_fn(|channel| sum[channel] + it[channel]));
            [red / alpha, green / alpha, blue / alpha, alpha * 255.0 / (SAMPLES * SAMPLES) as f32].map(|it| it as u8)
        };
        (0..rows.len() / SAMPLES).flat_map(|row| (0..width / SAMPLES).map(move |column| pixel(row, column))).collect()
    }

    /// A face's colour, varied a little from block to block in place of a texture.
    fn tint(&self, face: &Face) -> Vector {
        let Pos { x, y, z } = face.block - self.origin;
        let grain = if face.colour[3] == u8::MAX {
            seed::fraction(0, &[i64::from(x) << 40 ^ i64::from(y) << 20 ^ i64::from(z)])
        } else {
            0.5
        };
        std::array::from_fn(|channel| f32::from(face.colour[channel]) * (0.965 + 0.07 * grain))
    }

    #[inline]
    fn shade(&self, face: &Face, tint: Vector, place: Vector) -> [f32; 4] {
        const WARM: Vector = [1.08, 1.0, 0.86];
        const COOL: Vector = [0.95, 0.99, 1.08];
        let (normal, [_, u, v]) = (vector(face.side.offset()), corner_axes(face.side));
        let block = vector(face.block - self.origin);
        let (s, t, open) = (place[u] - block[u], place[v] - block[v], face.openness.map(f32::from));
        let openness =
            ((open[0] * (1.0 - s) + open[1] * s) * (1.0 - t) + (open[2] * (1.0 - s) + open[3] * s) * t) / 3.0;
        let ambient = (if face.side == Direction::Up { 0.7 } else { 0.62 }) * (0.5 + 0.5 * openness);
        let facing = dot(normal, self.sun.eye()).max(0.0);
        // Looking up the shadow a pixel off the surface keeps a face from shading itself.
        let [column, row, nearness] =
            self.sun.project(std::array::from_fn(|it| place[it] + normal[it] * 1.2 / self.sun.scale));
        let is_lit = facing > 0.0
            && self
                .shadows
                .get(row as usize * self.sun.size[0] + column as usize)
                .is_none_or(|it| nearness >= it - 0.02);
        let direct = if is_lit { 0.52 * facing } else { 0.0 };
        let [red, green, blue] = std::array::from_fn(|it| tint[it] * (ambient * COOL[it] + direct * WARM[it]));
        [red, green, blue, 1.0]
    }

    fn trace_path(&self, rows: &Range<usize>, nearest: &[f32], samples: &mut [[f32; 4]]) {
        let mut strength = vec![0.0f32; if self.path.is_empty() { 0 } else { nearest.len() }];
        let (radius, width) = ((self.camera.scale * 0.11).max(1.5), self.camera.size[0]);
        let middle = |pos: Pos| self.camera.project(std::array::from_fn(|it| vector(pos - self.origin)[it] + 0.5));
        for (from, to) in self.path.windows(2).map(|pair| (middle(pair[0]), middle(pair[1]))) {
            let dabs = (((to[0] - from[0]).abs() + (to[1] - from[1]).abs()) * 2.0 / radius) as usize + 1;
            for dab in 0..=dabs.min(10_000) {
                let [x, y, nearness] =
                    std::array::from_fn(|it| from[it] + (to[it] - from[it]) * dab as f32 / dabs as f32);
                for row in ((y - radius) as usize).max(rows.start)..((y + radius + 1.0) as usize).min(rows.end) {
                    for column in ((x - radius) as usize..((x + radius + 1.0) as usize).min(width))
                        .filter(|it| (*it as f32 - x).hypot(row as f32 - y) <= radius)
                    {
                        let index = (row - rows.start) * width + column;
                        strength[index] = strength[index].max(if nearness >= nearest[index] { 0.95 } else { 0.4 });
                    }
                }
            }
        }
        let [red, green, blue] = PATH_COLOUR;
        samples
            .iter_mut()
            .zip(strength)
            .for_each(|(sample, strength)| blend(sample, [red, green, blue, 1.0], strength));
    }
}

fn blend(under: &mut [f32; 4], over: [f32; 4], opacity: f32) {
    *under = std::array::from_fn(|channel| under[channel] * (1.0 - opacity) + over[channel] * opacity);
}
