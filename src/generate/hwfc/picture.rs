//! A PNG as an example: one tile for each colour.

use std::io::Cursor;

use png::{ColorType, Transformations};

use crate::base::{Error, Result};
use crate::game::Colour;
use crate::grid::Grid;

pub(super) const SIGNATURE: &[u8] = b"\x89PNG";

/// The pixels, with x across and z down. All that are wholly clear are the same colour.
pub(super) fn colours(bytes: &[u8], most_pixels: u64) -> Result<Grid<Colour>> {
    let damaged = |cause| Error::invalid(format!("not a whole PNG ({cause})"));
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (width, height) = reader.info().size();
    if u64::from(width) * u64::from(height) > most_pixels {
        return Err(Error::too_large(format!("an example may have at most {most_pixels} pixels")));
    }
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let frame = reader.next_frame(&mut samples).map_err(damaged)?;
    Ok(Grid::from_fn([frame.width as usize, 1, frame.height as usize], |[x, _, z]| {
        let pixel = &samples[z * frame.line_size + x * frame.color_type.samples()..];
        let colour = match frame.color_type {
            ColorType::Rgba => [pixel[0], pixel[1], pixel[2], pixel[3]],
            ColorType::Rgb => [pixel[0], pixel[1], pixel[2], u8::MAX],
            ColorType::GrayscaleAlpha => [pixel[0], pixel[0], pixel[0], pixel[1]],
            ColorType::Grayscale | ColorType::Indexed => [pixel[0], pixel[0], pixel[0], u8::MAX],
        };
        if colour[3] == 0 { [0; 4] } else { colour }
    }))
}
