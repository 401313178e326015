//! The options of pictures, pages and films.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::base::{Progress, Result, files};
use crate::format::Losses;
use crate::view::page::Overlays;
use crate::view::{Drawing, Medium, Motion, Pack, Picture, Viewpoint, tinted_biome};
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
    /// Draw with the block models and textures of a game jar, a resource pack or a mod, also in a .glb. It may be
    /// repeated, and later ones win
    #[arg(long = "pack", help_heading = "Pictures", value_name = "FILE")]
    packs: Vec<PathBuf>,
    /// What happens in a .gif: build, turn or run [default: build for what is generated, or else turn]
    #[arg(long, help_heading = "Films", value_name = "WHAT")]
    film: Option<Motion>,
    /// How many frames it has at most [default: 48, or one for two ticks]
    #[arg(long, help_heading = "Films", value_name = "N")]
    frames: Option<u32>,
    /// Frames a second [default: 10]
    #[arg(long, help_heading = "Films", value_name = "N")]
    fps: Option<f32>,
    /// How long a machine runs [default: 200]
    #[arg(long, help_heading = "Films", value_name = "N")]
    ticks: Option<u32>,
    #[arg(skip)]
    opened: OnceLock<Result<Pack>>,
}

/// Whether a path ends in this extension, in any letter case.
pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl PictureOptions {
    /// Whether the path names something that is drawn, rather than blocks.
    pub(super) fn handles(&self, path: &Path) -> bool {
        Medium::of_path(path).is_ok_and(|medium| medium != Medium::Glb || !self.packs.is_empty())
    }

    /// Whether the user said where to look from, or how blocks look.
    pub(super) fn has_camera(&self) -> bool {
        self.view.is_some() || self.stand.is_some() || self.look.is_some() || !self.packs.is_empty()
    }

    pub(super) fn picture(&self) -> Result<Picture> {
        use Viewpoint::{NorthEast, NorthWest, SouthEast, SouthWest, Street, Top};
        let viewpoint =
            [SouthEast, SouthWest, NorthWest, NorthEast, Top, Street][self.view.map_or(0, |it| it as usize)];
        let mut picture =
            Picture::default().viewpoint(viewpoint).night(self.night).layers(self.layers).whole(self.whole);
        if let Some(biome) = &self.tint {
            picture = picture.biome(biome);
        }
        if let Some(feet) = self.stand {
            picture = picture.standing_at(feet);
        }
        if let Some(target) = self.look {
            picture = picture.looking_at(target);
        }
        if let Some(y) = self.cut {
            picture = picture.cut(y);
        }
        if let Some(width) = self.width {
            picture = picture.width(width);
        }
        if !self.packs.is_empty() {
            picture = picture.pack(self.opened.get_or_init(|| Pack::open(&self.packs)).clone()?);
        }
        Ok(picture)
    }

    pub(super) fn drawing(&self) -> Result<Drawing> {
        let mut drawing = Drawing::new(self.picture()?);
        if let Some(motion) = self.film {
            drawing = drawing.motion(motion);
        }
        if let Some(count) = self.frames {
            drawing = drawing.frames(count);
        }
        if let Some(rate) = self.fps {
            drawing = drawing.rate(rate);
        }
        if let Some(ticks) = self.ticks {
            drawing = drawing.ticks(ticks);
        }
        Ok(drawing)
    }

    /// What the packs lack for a volume. If `is_strict`, that is an error.
    pub(super) fn lacking(&self, volume: &Volume, is_strict: bool) -> Result<Losses> {
        let losses = self.drawing()?.lacking(&[volume])?;
        if is_strict {
            losses.forbid()?;
        }
        Ok(losses)
    }

    /// Writes what it [handles](Self::handles).
    pub(super) fn write(
        &self,
        volume: &Volume,
        overlays: Overlays,
        path: &Path,
        progress: &dyn Progress,
    ) -> Result<()> {
        let bytes = self.drawing()?.with_overlays(volume, overlays, Medium::of_path(path)?, progress);
        files::replace(path, &bytes.map_err(|error| error.within(path.display()))?)
    }
}
