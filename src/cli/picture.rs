//! The options of `.png` and `.html` outputs.

use std::path::Path;

use crate::base::{Result, files};
use crate::view::page::{self, Overlays};
use crate::view::{Picture, Viewpoint, tinted_biome};
use crate::voxel::{Pos, Volume};

#[derive(Clone, Copy, clap::ValueEnum)]
enum View {
    Se,
    Sw,
    Nw,
    Ne,
    Top,
    Street,
}

#[derive(clap::Args, Clone, Default)]
pub(super) struct PictureOptions {
    /// The corner to look from, straight down, or from the street [default: se]
    #[arg(long, help_heading = "Pictures", value_enum)]
    view: Option<View>,
    /// Look from the street, with the viewer's feet here [default: near the build's spawn]
    #[arg(long, help_heading = "Pictures", value_name = "X,Y,Z", allow_hyphen_values = true)]
    stand: Option<Pos>,
    /// Look from the street, at this block [default: where there is most to see]
    #[arg(long, help_heading = "Pictures", value_name = "X,Y,Z", allow_hyphen_values = true)]
    look: Option<Pos>,
    /// Draw by moonlight and lamplight
    #[arg(long, help_heading = "Pictures")]
    night: bool,
    /// Leave out the blocks above this height
    #[arg(long, help_heading = "Pictures", value_name = "Y", allow_negative_numbers = true)]
    cut: Option<i32>,
    /// Keep the deep ground, and a level's shell
    #[arg(long, help_heading = "Pictures")]
    whole: bool,
    /// Draw a sheet with one picture for each layer
    #[arg(long, help_heading = "Pictures")]
    layers: bool,
    /// Colour grass, leaves and water as in this biome [default: a settlement's own, or plains]
    #[arg(long, help_heading = "Pictures", value_name = "BIOME", value_parser = tinted_biome)]
    tint: Option<String>,
    /// The picture's width
    #[arg(long, help_heading = "Pictures", value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(16..=8192))]
    pub(super) width: Option<u32>,
}

/// Whether a path ends in this extension, in any letter case.
pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl PictureOptions {
    /// Whether the path names a picture or a page rather than blocks.
    pub(super) fn handles(path: &Path) -> bool {
        has_extension(path, "png") || has_extension(path, "html")
    }

    /// Whether the user said where to look from.
    pub(super) fn has_camera(&self) -> bool {
        self.view.is_some() || self.stand.is_some() || self.look.is_some()
    }

    fn adjusted<'a>(&'a self, overlays: Overlays<'a>) -> Overlays<'a> {
        Overlays { biome: self.tint.as_deref().unwrap_or(overlays.biome), is_whole: self.whole, ..overlays }
    }

    pub(super) fn picture(&self, overlays: Overlays) -> Picture {
        use Viewpoint::{NorthEast, NorthWest, SouthEast, SouthWest, Street, Top};
        let viewpoint =
            [SouthEast, SouthWest, NorthWest, NorthEast, Top, Street][self.view.map_or(0, |it| it as usize)];
        let picture = Picture::default().viewpoint(viewpoint).night(self.night).layers(self.layers);
        let mut picture = self.adjusted(overlays).on(picture);

        if let Some(stand) = self.stand {
            picture = picture.standing_at(stand);
        }
        if let Some(look) = self.look {
            picture = picture.looking_at(look);
        }
        if let Some(cut) = self.cut {
            picture = picture.cut(cut);
        }
        if let Some(width) = self.width {
            picture = picture.width(width);
        }
        picture
    }

    /// Writes the picture or page that [`Self::handles`] the path.
    pub(super) fn write(&self, volume: &Volume, overlays: Overlays, path: &Path) -> Result<()> {
        let bytes = if has_extension(path, "png") {
            self.picture(overlays).png(volume)
        } else {
            let mut overlays = self.adjusted(overlays);
            overlays.findings = overlays.findings.or_else(|| page::findings(volume));
            page::standalone(volume, overlays).map(String::into_bytes)
        };
        files::replace(path, &bytes.map_err(|error| error.within(path.display()))?)
    }
}
