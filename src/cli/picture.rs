//! The options of `.png` and `.html` outputs.

use std::path::Path;

use crate::base::{Result, files};
use crate::view::page::{self, Overlays};
use crate::view::{Picture, Viewpoint};
use crate::voxel::{Pos, Volume};

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum View {
    #[default]
    Se,
    Sw,
    Nw,
    Ne,
    Top,
}

#[derive(clap::Args, Clone, Default)]
pub(super) struct PictureOptions {
    /// The corner to look from, or straight down
    #[arg(long, help_heading = "Pictures", value_enum, default_value = "se")]
    view: View,
    /// Leave out the blocks above this height
    #[arg(long, help_heading = "Pictures", value_name = "Y", allow_negative_numbers = true)]
    cut: Option<i32>,
    /// The picture's width
    #[arg(long, help_heading = "Pictures", value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(16..=8192))]
    pub(super) width: Option<u32>,
}

/// Whether a path ends in this extension, in any letter case.
pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The audit's findings for a page; a build too large to audit is still worth looking at.
pub(super) fn findings(volume: &Volume) -> Option<Vec<(Pos, String)>> {
    crate::audit::audit(volume).ok().map(|findings| findings.iter().map(|it| (it.at, it.to_string())).collect())
}

impl PictureOptions {
    /// Whether the path names a picture or a page rather than blocks.
    pub(super) fn handles(path: &Path) -> bool {
        has_extension(path, "png") || has_extension(path, "html")
    }

    pub(super) fn picture(&self) -> Picture {
        use Viewpoint::{NorthEast, NorthWest, SouthEast, SouthWest, Top};
        let picture =
            Picture::default().viewpoint([SouthEast, SouthWest, NorthWest, NorthEast, Top][self.view as usize]);
        let picture = self.cut.into_iter().fold(picture, Picture::cut);
        self.width.into_iter().fold(picture, Picture::width)
    }

    /// Writes the picture or page that [`Self::handles`] the path.
    pub(super) fn write(&self, volume: &Volume, overlays: Overlays, path: &Path) -> Result<()> {
        let bytes = match has_extension(path, "png") {
            true => self.picture().path(overlays.path.to_vec()).png(volume),
            false => {
                page::standalone(volume, Overlays { findings: findings(volume), ..overlays }).map(String::into_bytes)
            }
        };
        files::replace(path, &bytes.map_err(|error| error.within(path.display()))?)
    }
}
