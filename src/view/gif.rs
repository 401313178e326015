//! Frames as a GIF: on white, with one palette, and each with only what has changed.

use color_quant::NeuQuant;
use rayon::prelude::*;

use super::image::{Image, on_white};
use crate::base::{Error, Result};

/// In all frames together: 1 GiB.
const MOST_PIXELS: usize = 1 << 28;
/// The palette is learnt from about this many pixels.
const SAMPLES: usize = 150_000;
const WHITE: u8 = 254;
/// Leaves a pixel as it was in the frame before.
const UNCHANGED: u8 = 255;

pub(super) struct Reel {
    /// Frames a second.
    rate: f32,
    frames: Vec<Image>,
}

/// The nearest entry of a palette to each colour of six bits a channel, as far as it has been needed.
struct Palette {
    learnt: NeuQuant,
    nearest: Vec<u8>,
}

impl Palette {
    fn of(frames: &[Image]) -> Self {
        let drawn = || frames.iter().flat_map(Image::pixels).filter(|pixel| pixel[3] > 0);
        let step = (drawn().count() / SAMPLES) | 1;
        let mut samples: Vec<u8> = drawn().step_by(step).flat_map(|pixel| on_white(*pixel)).collect();
        // It learns nothing from a few pixels that it sees only once.
        samples.extend([u8::MAX; 4]);
        let samples = samples.repeat(SAMPLES * 4 / samples.len() + 1);
        Self { learnt: NeuQuant::new(3, WHITE.into(), &samples), nearest: vec![UNCHANGED; 1 << 18] }
    }

    fn index(&mut self, pixel: [u8; 4]) -> u8 {
        if pixel[3] == 0 {
            return WHITE;
        }
        let [red, green, blue, _] = on_white(pixel).map(|channel| channel >> 2);
        let slot = &mut self.nearest[usize::from(red) << 12 | usize::from(green) << 6 | usize::from(blue)];
        if *slot == UNCHANGED {
            *slot = self.learnt.index_of(&[red << 2 | 2, green << 2 | 2, blue << 2 | 2, u8::MAX]) as u8;
        }
        *slot
    }
}

impl Reel {
    pub(super) fn new(rate: f32) -> Self {
        Self { rate, frames: Vec::new() }
    }

    /// All must have one size.
    pub(super) fn add(&mut self, frame: Image) -> Result<()> {
        if (self.frames.len() + 1) * frame.pixels().len() > MOST_PIXELS {
            return Err(Error::too_large("the film would have over 268 million pixels; make it narrower or shorter"));
        }
        self.frames.push(frame);
        Ok(())
    }

    /// It plays for ever, and rests on the last frame for `pause` seconds more.
    pub(super) fn gif(self, pause: f32) -> Result<Vec<u8>> {
        let first = self.frames.first().ok_or_else(|| Error::invalid("a film needs at least one frame"))?;
        let (width, height) = (first.width() as u16, first.height() as u16);
        let mut palette = Palette::of(&self.frames);

        let mut frames = Vec::new();
        let mut shown = vec![UNCHANGED; first.pixels().len()];
        for (number, image) in self.frames.iter().enumerate() {
            let mut indices = Vec::with_capacity(shown.len());
            for (pixel, shown) in image.pixels().iter().zip(&mut shown) {
                let index = palette.index(*pixel);
                indices.push(if std::mem::replace(shown, index) == index { UNCHANGED } else { index });
            }
            let seconds = 1.0 / self.rate + if number + 1 == self.frames.len() { pause } else { 0.0 };
            let mut frame = gif::Frame::from_indexed_pixels(width, height, indices, Some(UNCHANGED));
            frame.delay = (100.0 * seconds).round() as u16;
            frame.dispose = gif::DisposalMethod::Keep;
            frames.push(frame);
        }
        frames.par_iter_mut().for_each(gif::Frame::make_lzw_pre_encoded);

        let mut colours = palette.learnt.color_map_rgb();
        colours.resize(3 * 256, u8::MAX);
        let encode = || {
            let mut encoder = gif::Encoder::new(Vec::new(), width, height, &colours)?;
            encoder.set_repeat(gif::Repeat::Infinite)?;
            for frame in &frames {
                encoder.write_lzw_pre_encoded_frame(frame)?;
            }
            Ok(encoder.into_inner()?)
        };
        encode().map_err(|cause: gif::EncodingError| Error::invalid(format!("cannot make the film: {cause}")))
    }
}
