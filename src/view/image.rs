//! Pixels, and the pictures that need no camera: tile maps and contact sheets.

use font8x8::{BASIC_FONTS, GREEK_FONTS, LATIN_FONTS, UnicodeFonts};

use super::route;
use crate::base::{Error, Result, seed};
use crate::game::{colour, paint};
use crate::grid::{Cell, Grid};
use crate::voxel::BlockState;

type Pixel = [u8; 4];

const WHITE: Pixel = [255; 4];
pub(super) const MOST_ON_A_SHEET: usize = 1024;

pub(super) fn on_white(pixel: Pixel) -> Pixel {
    let channel = |it: usize| (255 - (255 - u32::from(pixel[it])) * u32::from(pixel[3]) / 255) as u8;
    [channel(0), channel(1), channel(2), u8::MAX]
}

pub(crate) struct Image {
    width: usize,
    pixels: Vec<Pixel>,
}

impl Image {
    pub(super) fn new(width: usize, pixels: Vec<Pixel>) -> Self {
        Self { width, pixels }
    }

    fn blank(width: usize, height: usize) -> Self {
        Self::new(width, vec![WHITE; width * height])
    }

    pub(super) fn pixels(&self) -> &[Pixel] {
        &self.pixels
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    fn square(&mut self, [x, y]: [usize; 2], side: usize, colour: Pixel) {
        for row in y..(y + side).min(self.height()) {
            self.pixels[row * self.width..][x.min(self.width)..(x + side).min(self.width)].fill(colour);
        }
    }

    pub(crate) fn png(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height() as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fast);
        let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(self.pixels.as_flattened()));
        written.map_err(|cause| Error::invalid(format!("cannot make the picture: {cause}")))?;
        Ok(bytes)
    }

    /// Writes one line, as large as fits into `room` pixels. What does not fit even so is left out.
    fn label(&mut self, [x, y]: [usize; 2], text: &str, room: usize) {
        const LETTER: usize = 8;
        let dot = if text.chars().count() * 2 * LETTER <= room { 2 } else { 1 };
        for (place, letter) in text.chars().take(room / LETTER).enumerate() {
            let known = BASIC_FONTS.get(letter).or(LATIN_FONTS.get(letter)).or(GREEK_FONTS.get(letter));
            for (row, dots) in known.or(BASIC_FONTS.get('?')).unwrap_or_default().into_iter().enumerate() {
                for column in (0..LETTER).filter(|column| dots >> column & 1 == 1) {
                    self.square([x + (place * LETTER + column) * dot, y + row * dot], dot, [40, 40, 40, 255]);
                }
            }
        }
    }
}

/// Pictures in a grid on white, each under its label.
pub(crate) fn contact_sheet<N: ToString>(pictures: &[(N, Image)]) -> Image {
    const MARGIN: usize = 24;
    let columns = columns_for(pictures.len());
    let width = pictures.iter().map(|(_, image)| image.width).max().unwrap_or(1);
    let height = pictures.iter().map(|(_, image)| image.height()).max().unwrap_or(1) + MARGIN;
    let mut sheet = Image::blank(columns * width, pictures.len().div_ceil(columns).max(1) * height);

    for (index, (label, image)) in pictures.iter().enumerate() {
        let (left, top) = (index % columns * width, index / columns * height);
        for (at, pixel) in image.pixels.iter().enumerate() {
            let target = (top + height - image.height() + at / image.width) * sheet.width + left + at % image.width;
            sheet.pixels[target] = on_white(*pixel);
        }
        sheet.label([left + 8, top + 6], &label.to_string(), width.saturating_sub(12));
    }
    sheet
}

fn tile_colour(name: &str) -> Pixel {
    if let Some(colour) = paint::parse(name) {
        return colour;
    }
    let block = match name {
        "house" | "town" | "roof" => "bricks",
        "road" | "street" | "bridge" | "avenue" => "sand",
        "garden" | "tree" | "park" => "oak_leaves",
        "wild" | "grass" | "yard" => "lime_terracotta",
        "farm" | "field" => "hay_block",
        "market" | "square" | "well" | "gate" => "gold_block",
        "wall" | "#" | "solid" => "deepslate",
        "tower" | "keep" => "blackstone",
        "moat" | "water" => "blue_ice",
        "." | "air" | "empty" | "minecraft:air" => "snow",
        block if block.contains(':') => block,
        _ => {
            let [red, green, blue, ..] =
                seed::derive(0, &name.bytes().map(i64::from).collect::<Vec<_>>()).to_le_bytes();
            return [red, green, blue, 255];
        }
    };
    let [red, green, blue, _] = block.parse::<BlockState>().map_or(WHITE, |state| colour(&state));
    [red, green, blue, 255]
}

/// A map of tiles seen from above, with its layers side by side from the bottom up.
pub(crate) fn tile_map(grid: &Grid, names: &[&str], path: &[Cell], width: usize) -> Image {
    let [across, layers, down] = grid.size();
    let columns = columns_for(layers);
    let tiles = [columns * (across + 1) - 1, layers.div_ceil(columns) * (down + 1) - 1];
    let side = (width.min(8192) / tiles[0]).min(8192 / tiles[1]).max(1);
    let corner = |[x, y, z]: Cell| [(y % columns * (across + 1) + x) * side, (y / columns * (down + 1) + z) * side];

    let colours: Vec<Pixel> = names.iter().map(|name| tile_colour(name)).collect();
    let mut image = Image::blank(tiles[0] * side, tiles[1] * side);
    // Large tiles leave a line between them.
    let drawn_side = if side >= 8 { side - 1 } else { side };
    for cell in grid.places() {
        image.square(corner(cell), drawn_side, colours.get(usize::from(grid[cell])).copied().unwrap_or(WHITE));
    }

    for (step, cell) in path.iter().enumerate() {
        let [red, green, blue] = route::colour_of_step(step, path.len());
        image.square(corner(*cell).map(|it| it + side / 3), side.div_ceil(3), [red, green, blue, 255]);
    }
    image
}

/// A flat map whose tiles are all named for colours: a pixel for each, or as many as fit `width`.
pub(crate) fn pixel_map(grid: &Grid, names: &[&str], width: Option<usize>) -> Option<Image> {
    let [across, 1, down] = grid.size() else { return None };
    let colours: Vec<Pixel> = names.iter().map(|name| paint::parse(name)).collect::<Option<_>>()?;
    let side = (width.unwrap_or(0) / across).min(8192 / down).max(1);
    let mut image = Image::blank(across * side, down * side);
    for cell @ [x, _, z] in grid.places() {
        image.square([x * side, z * side], side, *colours.get(usize::from(grid[cell]))?);
    }
    Some(image)
}

/// How many things stand side by side when so many are laid out in about a square.
pub(crate) fn columns_for(count: usize) -> usize {
    count.saturating_sub(1).isqrt() + 1
}
