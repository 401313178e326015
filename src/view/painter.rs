//! Colours each pixel: patterns, the sun or moon and its shadows, dark corners, lamps and haze.

use std::ops::Range;

use super::faces::{CORNERS, Face, Scenery, corner_axes};
use super::image::Image;
use super::lens::{Lens, Vector, dot, middle, vector};
use super::parallel::Parallel;
use super::pattern::SIDE;
use super::route::Route;
use crate::base::seed;
use crate::game::Light;
use crate::voxel::{Bounds, Direction, Pos};

/// Each pixel is the mean of this many samples, each way.
pub(super) const SAMPLES: usize = 2;
const SUN_ELEVATION: f32 = 52.0;
const LARGEST_SHADOW_MAP: f32 = 4096.0;
const LAMPLIGHT: Vector = [1.3, 1.0, 0.6];

/// The light of a time of day. The first two multiply a block's colour.
struct Sky {
    ambient: Vector,
    direct: Vector,
    horizon: Vector,
    zenith: Vector,
}

const DAY: Sky = Sky {
    ambient: [0.68, 0.71, 0.77],
    direct: [0.56, 0.52, 0.45],
    horizon: [214.0, 229.0, 240.0],
    zenith: [96.0, 152.0, 226.0],
};
const NIGHT: Sky = Sky {
    ambient: [0.15, 0.19, 0.33],
    direct: [0.08, 0.1, 0.15],
    horizon: [36.0, 46.0, 78.0],
    zenith: [8.0, 12.0, 32.0],
};

/// A colour that is multiplied by its opacity.
type Sample = [f32; 4];

pub(super) struct Painter<'a, L> {
    scenery: &'a Scenery<'a>,
    lens: L,
    sun: Parallel,
    /// The nearness to the sun of what it lights, at each of its pixels.
    shadows: Vec<f32>,
    /// At night only.
    lamps: Option<&'a Light>,
}

/// What is the same for all of a face.
struct Wash {
    colour: Vector,
    dots: &'static [f32; SIDE * SIDE],
    /// At each corner, how much light comes from the sky and from lamps.
    corners: [[f32; 2]; 4],
    sunlight: f32,
}

impl<'a, L: Lens> Painter<'a, L> {
    /// Shadows have at most `detail` pixels to a block.
    pub(super) fn new(scenery: &'a Scenery, lens: L, sun_bearing: f32, detail: f32, lamps: Option<&'a Light>) -> Self {
        let boxes: Vec<Bounds> = scenery.sections.iter().map(|(_, part)| *part).collect();
        let scale = |[across, down]: [f32; 2]| detail.min(LARGEST_SHADOW_MAP / across.max(down));
        let sun = Parallel::fitted(sun_bearing, SUN_ELEVATION, &boxes, scale);
        let band = |rows: Range<usize>, faces: &[Face]| {
            let mut nearest = vec![f32::MIN; rows.len() * sun.size()[0]];
            for face in faces.iter().filter(|face| face.is_solid()) {
                sun.scan(face, &rows, |index, nearness, _| nearest[index] = nearest[index].max(nearness));
            }
            nearest
        };
        Self { scenery, lens, sun, shadows: sun.bands(scenery, band).concat(), lamps }
    }

    pub(super) fn paint(&self, route: &Route) -> Image {
        let pixels = self.lens.bands(self.scenery, |rows, faces| self.band(rows, faces, route)).concat();
        Image::new(self.lens.size()[0] / SAMPLES, pixels)
    }

    fn sky(&self) -> &'static Sky {
        if self.lamps.is_some() { &NIGHT } else { &DAY }
    }

    fn band(&self, rows: Range<usize>, faces: &[Face], route: &Route) -> Vec<[u8; 4]> {
        let lens = &self.lens;
        let width = lens.size()[0];
        let mut nearest = vec![f32::MIN; rows.len() * width];
        let mut samples: Vec<Sample> = vec![[0.0; 4]; rows.len() * width];

        // Nearest first, so that hidden pixels are never shaded.
        let mut sorted: Vec<(f32, &Face)> = faces.iter().map(|it| (lens.project(middle(it.block))[2], it)).collect();
        sorted.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(distance, face) in sorted.iter().filter(|(_, face)| face.is_solid()) {
            if lens.is_hidden(face, &rows, &nearest) {
                continue;
            }
            let mut wash = None;
            lens.scan(face, &rows, |index, nearness, place| {
                if nearness > nearest[index] {
                    let wash = wash.get_or_insert_with(|| self.wash(face, distance));
                    nearest[index] = nearness;
                    samples[index] = self.shade(face, wash, place);
                }
            });
        }

        route.scan(lens, &rows, |index, nearness, [red, green, blue]| {
            if nearness > nearest[index] {
                nearest[index] = nearness;
                samples[index] = [red, green, blue, 1.0];
            }
        });

        // What is clear goes over the rest, farthest first.
        for &(distance, face) in sorted.iter().rev().filter(|(_, face)| !face.is_solid()) {
            let mut wash = None;
            lens.scan(face, &rows, |index, nearness, place| {
                // Neighbours overlap by a hair, which must not be tinted twice.
                if nearness > nearest[index] + 0.01 {
                    let wash = wash.get_or_insert_with(|| self.wash(face, distance));
                    blend(&mut samples[index], self.shade(face, wash, place), f32::from(face.colour[3]) / 255.0);
                    nearest[index] = nearness;
                }
            });
        }

        self.add_air(&rows, &nearest, &mut samples);
        averaged(&samples, width)
    }

    /// The sky behind everything, and haze before it.
    fn add_air(&self, rows: &Range<usize>, nearest: &[f32], samples: &mut [Sample]) {
        let Sky { horizon, zenith, .. } = self.sky();
        let width = self.lens.size()[0];
        for (index, sample) in samples.iter_mut().enumerate() {
            let Some((height, haze)) = self.lens.air(rows.start + index / width, nearest[index]) else { return };
            let [red, green, blue] =
                [0, 1, 2].map(|it| horizon[it] + (zenith[it] - horizon[it]) * (height * 1.7).clamp(0.0, 1.0));
            let mut seen = [red, green, blue, 1.0];
            let cover = sample[3] * (1.0 - haze);
            if cover > 0.0 {
                blend(&mut seen, sample.map(|it| it / sample[3]), cover);
            }
            *sample = seen;
        }
    }

    fn wash(&self, face: &Face, nearness: f32) -> Wash {
        let Pos { x, y, z } = face.block;
        // No two blocks are quite the same colour.
        let place = i64::from(x) << 40 ^ i64::from(y) << 20 ^ i64::from(z);
        let grain = if face.is_solid() { 0.975 + 0.05 * seed::fraction(0, &[place]) } else { 1.0 };
        let exposure = if face.side == Direction::Up { 1.0 } else { 0.88 };
        let sky = |corner: usize| exposure * (0.5 + f32::from(face.openness[corner]) / 6.0);
        Wash {
            colour: std::array::from_fn(|channel| f32::from(face.colour[channel]) * grain),
            dots: face.pattern.dots(self.lens.scale(nearness.min(-1.0))),
            corners: std::array::from_fn(|corner| [sky(corner), sky(corner) * self.lamplight(face, corner)]),
            sunlight: dot(vector(face.side.offset()), self.sun.eye()).max(0.0),
        }
    }

    /// From 0 to 1: the mean of the lit cells around a corner.
    fn lamplight(&self, face: &Face, corner: usize) -> f32 {
        let Some(lamps) = self.lamps else { return 0.0 };
        let own = self.scenery.bounds.min + face.block;
        let [_, u, v] = corner_axes(face.side);
        let (du, dv) = CORNERS[corner];

        let front = <[i32; 3]>::from(if face.is_flush() || lamps.at(own) == 0 { own.step(face.side) } else { own });
        let levels = [(0, 0), (du, 0), (0, dv), (du, dv)].map(|(du, dv)| {
            let mut cell = front;
            cell[u] += du as i32;
            cell[v] += dv as i32;
            lamps.at(cell.into())
        });
        let lit = levels.iter().filter(|level| **level > 0).count().max(1);
        let share = f32::from(levels.iter().sum::<u8>()) / lit as f32 / 15.0;
        share * (0.25 + 0.75 * share)
    }

    #[inline(always)]
    fn shade(&self, face: &Face, wash: &Wash, place: Vector) -> Sample {
        let [_, u, v] = corner_axes(face.side);
        let block = vector(face.block);
        let sky = self.sky();

        // This runs for every sample, where `map` on arrays is not inlined.
        let within = |axis: usize| (place[axis] - block[axis]).clamp(0.0, 0.999);
        let (s, t) = (within(u), within(v));
        let pattern = wash.dots[usize::from((t * SIDE as f32) as u8) * SIDE + usize::from((s * SIDE as f32) as u8)];
        let [a, b, c, d] = wash.corners;
        let mixed = |it: usize| (a[it] * (1.0 - s) + b[it] * s) * (1.0 - t) + (c[it] * (1.0 - s) + d[it] * s) * t;
        let (open, lamp) = (mixed(0), mixed(1));

        let sunlight = if wash.sunlight > 0.0 && self.is_sunlit(face, place) { wash.sunlight } else { 0.0 };
        let light = |it: usize| {
            if face.glows { 1.15 } else { open * sky.ambient[it] + sunlight * sky.direct[it] + lamp * LAMPLIGHT[it] }
        };
        let channel = |it: usize| (wash.colour[it] * pattern * light(it)).min(255.0);
        [channel(0), channel(1), channel(2), 1.0]
    }

    #[inline]
    fn is_sunlit(&self, face: &Face, place: Vector) -> bool {
        // Looking up the shadow a pixel off the surface keeps a face from shading itself.
        let normal = vector(face.side.offset());
        let lift = 1.2 / self.sun.scale(0.0);
        let lifted = |it: usize| place[it] + normal[it] * lift;
        let [column, row, nearness] = self.sun.project([lifted(0), lifted(1), lifted(2)]);
        let index = usize::from(row as u16) * self.sun.size()[0] + usize::from(column as u16);
        self.shadows.get(index).is_none_or(|it| nearness >= it - 0.02)
    }
}

/// The pixels of rows of samples.
fn averaged(samples: &[Sample], width: usize) -> Vec<[u8; 4]> {
    let mut pixels = Vec::with_capacity(samples.len() / (SAMPLES * SAMPLES));
    for rows in samples.chunks_exact(SAMPLES * width) {
        for column in (0..width / SAMPLES).map(|it| it * SAMPLES) {
            let mut sum = [0.0; 4];
            for it in 0..SAMPLES * SAMPLES {
                let sample = rows[it / SAMPLES * width + column + it % SAMPLES];
                sum = [sum[0] + sample[0], sum[1] + sample[1], sum[2] + sample[2], sum[3] + sample[3]];
            }
            let [red, green, blue, alpha] = sum;
            let opacity = alpha * 255.0 / (SAMPLES * SAMPLES) as f32;
            pixels.push([(red / alpha) as u8, (green / alpha) as u8, (blue / alpha) as u8, (opacity + 0.5) as u8]);
        }
    }
    pixels
}

fn blend(under: &mut Sample, over: Sample, opacity: f32) {
    *under = std::array::from_fn(|channel| under[channel] * (1.0 - opacity) + over[channel] * opacity);
}
