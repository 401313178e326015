//! A texture, with smaller copies for when it is far away.

use std::io::Cursor;

use crate::base::{Error, Result};
use crate::game::Colour;

/// A larger texture is scaled down to this.
const LARGEST: usize = 256;
/// A file with more pixels is refused: 4096×4096, or a long strip of frames.
const MOST_PIXELS: u64 = 1 << 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Opacity {
    Solid,
    /// Each pixel is there or not, as in leaves.
    CutOut,
    Translucent,
}

pub(crate) struct Sprite {
    /// Its file in the pack.
    pub(crate) name: String,
    /// The length of its sides, a power of two.
    pub(crate) side: usize,
    pub(crate) opacity: Opacity,
    /// Its pixels, and then each copy of half the size.
    levels: Vec<Vec<Colour>>,
}

impl Sprite {
    pub(super) fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8() | png::Transformations::ALPHA);
        let mut reader = decoder.read_info().map_err(Error::invalid)?;
        let (width, height) = reader.info().size();
        if u64::from(width) * u64::from(height) > MOST_PIXELS {
            return Err(Error::too_large(format!("{width}×{height} pixels are over the limit of 4096×4096")));
        }

        let mut data = vec![0; reader.output_buffer_size().unwrap_or(0)];
        let channels = reader.next_frame(&mut data).map_err(Error::invalid)?.color_type.samples();
        let (width, height) = (width as usize, height as usize);
        let pixel = |x: usize, y: usize| match data[(y * width + x) * channels..][..channels] {
            [grey] => [grey, grey, grey, u8::MAX],
            [grey, opacity] => [grey, grey, grey, opacity],
            [red, green, blue] => [red, green, blue, u8::MAX],
            [red, green, blue, opacity, ..] => [red, green, blue, opacity],
            [] => [0; 4],
        };

        // A strip of frames shows its first.
        let height = if height % width == 0 { width } else { height };
        let side = width.max(height).next_power_of_two().min(LARGEST);
        let pixels = (0..side * side).map(|at| pixel(at % side * width / side, at / side * height / side));
        Ok(Self::new(name, side, pixels.collect()))
    }

    fn new(name: &str, side: usize, pixels: Vec<Colour>) -> Self {
        let opacity_of = |pixel: &Colour| match pixel[3] {
            u8::MAX => Opacity::Solid,
            0 => Opacity::CutOut,
            _ => Opacity::Translucent,
        };
        let opacity = pixels.iter().map(opacity_of).max().unwrap_or(Opacity::Solid);

        let mut levels = vec![pixels];
        for level in 0..side.ilog2() as usize {
            levels.push(halved(&levels[level], side >> level));
        }
        Self { name: name.to_owned(), side, opacity, levels }
    }

    /// The copy whose sides are at most this long, and their length.
    pub(crate) fn at_most(&self, side: usize) -> (&[Colour], usize) {
        let level = self.side.ilog2().saturating_sub(side.max(1).ilog2());
        (&self.levels[level as usize], self.side >> level)
    }
}

/// The pixel at a place from 0 to 1 on a square.
#[inline]
pub(crate) fn texel((pixels, side): (&[Colour], usize), [u, v]: [f32; 2]) -> Colour {
    let along = |share: f32| ((share * side as f32) as usize).min(side - 1);
    pixels[along(v) * side + along(u)]
}

/// Clear pixels have no say in the colour.
fn halved(pixels: &[Colour], side: usize) -> Vec<Colour> {
    let mean = |at: usize| {
        let first = at / (side / 2) * 2 * side + at % (side / 2) * 2;
        let four = [0, 1, side, side + 1].map(|step| pixels[first + step].map(u32::from));
        let cover: u32 = four.iter().map(|pixel| pixel[3]).sum();
        let channel = |it: usize| (four.iter().map(|pixel| pixel[it] * pixel[3]).sum::<u32>() / cover.max(1)) as u8;
        [channel(0), channel(1), channel(2), cover.div_ceil(4) as u8]
    };
    (0..pixels.len() / 4).map(mean).collect()
}
