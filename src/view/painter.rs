//! Colours each pixel: patterns, the sun or moon and its shadows, dark corners, lamps and haze.

use std::ops::Range;

use super::faces::{CORNERS, Face, Scenery, corner_axes};
use super::image::Image;
use super::lens::Lens;
use super::pack::{Opacity, texel};
use super::parallel::Parallel;
use super::pattern::SIDE;
use super::route::Route;
use super::vectors::{Vector, between, dot, middle, vector};
use crate::base::seed;
use crate::game::{Colour, Light};
use crate::voxel::{Bounds, Direction, Pos};

/// Each pixel is the mean of this many samples, each way.
pub(super) const SAMPLES: usize = 2;
const SUN_ELEVATION: f32 = 52.0;
const LARGEST_SHADOW_MAP: f32 = 4096.0;
/// How much sun a plant gets, whichever way its faces look.
const EVEN_SUNLIGHT: f32 = 0.6;
/// A cut-out texture is there from this opacity on. Below a half, leaves stay thick in the distance.
const CUT_OFF: f32 = 0.4;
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
struct Wash<'a> {
    skin: Option<Skin<'a>>,
    colour: Vector,
    dots: &'static [f32; SIDE * SIDE],
    /// At each corner, how much light comes from the sky and from lamps.
    corners: [[f32; 2]; 4],
    sunlight: f32,
}

/// A pack's texture, as it lies on a face.
struct Skin<'a> {
    pixels: (&'a [Colour], usize),
    corner: Vector,
    uv: [f32; 2],
    /// How fast each of the texture's coordinates grows along x, y and z.
    slopes: [Vector; 2],
}

impl<'a> Skin<'a> {
    /// With no more detail than shows at `scale` samples to a block.
    fn of(face: &Face<'a>, scale: f32) -> Option<Self> {
        let quad = face.quad?;
        let [corner, first, second] = face.patch();
        let slopes = [0, 1].map(|it| {
            let along_first = (quad.uvs[1][it] - quad.uvs[0][it]) / dot(first, first);
            let along_second = (quad.uvs[3][it] - quad.uvs[0][it]) / dot(second, second);
            [0, 1, 2].map(|axis| first[axis] * along_first + second[axis] * along_second)
        });
        Some(Self { pixels: quad.sprite.at_most((scale * 1.5) as usize), corner, uv: quad.uvs[0], slopes })
    }

    /// Each channel from 0 to 1.
    #[inline]
    fn at(&self, place: Vector) -> [f32; 4] {
        let offset = between(self.corner, place);
        let uv = [self.uv[0] + dot(offset, self.slopes[0]), self.uv[1] + dot(offset, self.slopes[1])];
        let [red, green, blue, opacity] = texel(self.pixels, uv);
        [f32::from(red) / 255.0, f32::from(green) / 255.0, f32::from(blue) / 255.0, f32::from(opacity) / 255.0]
    }
}

impl<'a, L: Lens> Painter<'a, L> {
    /// Shadows fall within `boxes`, and have at most `detail` pixels to a block.
    pub(super) fn new(
        scenery: &'a Scenery,
        boxes: &[Bounds],
        lens: L,
        sun_bearing: f32,
        detail: f32,
        lamps: Option<&'a Light>,
    ) -> Self {
        let scale = |[across, down]: [f32; 2]| detail.min(LARGEST_SHADOW_MAP / across.max(down));
        let sun = Parallel::fitted(sun_bearing, SUN_ELEVATION, boxes, scale);
        let band = |rows: Range<usize>, faces: &[Face]| {
            let mut nearest = vec![f32::MIN; rows.len() * sun.size()[0]];
            for face in faces.iter().filter(|face| face.is_solid()) {
                let has_holes = face.quad.is_some_and(|quad| quad.opacity == Opacity::CutOut);
                let skin = if has_holes { Skin::of(face, sun.scale(0.0)) } else { None };
                sun.scan(face, &rows, |index, nearness, place| {
                    if skin.as_ref().is_none_or(|skin| skin.at(place)[3] >= CUT_OFF) {
                        nearest[index] = nearest[index].max(nearness);
                    }
                });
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
                    let (sample, opacity) = self.shade(face, wash, place);
                    if opacity >= CUT_OFF {
                        nearest[index] = nearness;
                        samples[index] = sample;
                    }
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
                    let (sample, opacity) = self.shade(face, wash, place);
                    blend(&mut samples[index], sample, opacity * f32::from(face.colour[3]) / 255.0);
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

    fn wash<'f>(&self, face: &Face<'f>, nearness: f32) -> Wash<'f> {
        let Pos { x, y, z } = face.block;
        // No two blocks are quite the same colour.
        let place = i64::from(x) << 40 ^ i64::from(y) << 20 ^ i64::from(z);
        let grain =
            if face.is_solid() && face.quad.is_none() { 0.975 + 0.05 * seed::fraction(0, &[place]) } else { 1.0 };
        let exposure = if face.side == Direction::Up { 1.0 } else { 0.88 };
        let sky = |corner: usize| exposure * (0.5 + f32::from(face.openness[corner]) / 6.0);
        let scale = self.lens.scale(nearness.min(-1.0));
        let is_shaded = face.quad.is_none_or(|quad| quad.is_shaded);
        Wash {
            skin: Skin::of(face, scale),
            colour: std::array::from_fn(|channel| f32::from(face.colour[channel]) * grain),
            dots: face.pattern.dots(scale),
            corners: std::array::from_fn(|corner| [sky(corner), sky(corner) * self.lamplight(face, corner)]),
            sunlight: if is_shaded { dot(face.normal(), self.sun.eye()).max(0.0) } else { EVEN_SUNLIGHT },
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

    /// The colour at a place, and the opacity of the texture there.
    #[inline(always)]
    fn shade(&self, face: &Face, wash: &Wash, place: Vector) -> (Sample, f32) {
        let [_, u, v] = corner_axes(face.side);
        let block = vector(face.block);
        let sky = self.sky();

        // This runs for every sample, where `map` on arrays is not inlined.
        let within = |axis: usize| (place[axis] - block[axis]).clamp(0.0, 0.999);
        let (s, t) = (within(u), within(v));
        let pattern = wash.dots[usize::from((t * SIDE as f32) as u8) * SIDE + usize::from((s * SIDE as f32) as u8)];
        let texture = wash.skin.as_ref().map_or([pattern, pattern, pattern, 1.0], |skin| skin.at(place));
        let [a, b, c, d] = wash.corners;
        let mixed = |it: usize| (a[it] * (1.0 - s) + b[it] * s) * (1.0 - t) + (c[it] * (1.0 - s) + d[it] * s) * t;
        let (open, lamp) = (mixed(0), mixed(1));

        let sunlight = if wash.sunlight > 0.0 && self.is_sunlit(face, place) { wash.sunlight } else { 0.0 };
        let light = |it: usize| {
            if face.glows { 1.15 } else { open * sky.ambient[it] + sunlight * sky.direct[it] + lamp * LAMPLIGHT[it] }
        };
        let channel = |it: usize| (wash.colour[it] * texture[it] * light(it)).min(255.0);
        ([channel(0), channel(1), channel(2), 1.0], texture[3])
    }

    #[inline]
    fn is_sunlit(&self, face: &Face, place: Vector) -> bool {
        // Looking up the shadow a pixel off the surface keeps a face from shading itself.
        let normal = if face.quad.is_some_and(|quad| !quad.is_shaded) { self.sun.eye() } else { face.normal() };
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
