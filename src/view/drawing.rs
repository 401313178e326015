//! One set of options for all that can be drawn: pictures, pages, films and textured models.

use std::path::Path;
use std::str::FromStr;

use super::film::{Film, Motion, Settings};
use super::page::{self, Overlays};
use super::{Picture, image, model};
use crate::base::{Error, Progress, Result, files, text};
use crate::game::translate::Losses;
use crate::tick::as_seen;
use crate::voxel::Volume;

const SHEET_WIDTH: u32 = 1800;

/// What a drawing is made as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Medium {
    /// A picture.
    Png,
    /// A page to explore the build in, which needs no network.
    Html,
    /// A film.
    Gif,
    /// A model with a pack's textures. [`format`](crate::format) writes one without.
    Glb,
}

impl FromStr for Medium {
    type Err = Error;

    /// Reads a file's extension.
    fn from_str(extension: &str) -> Result<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "png" => Ok(Self::Png),
            "html" => Ok(Self::Html),
            "gif" => Ok(Self::Gif),
            "glb" => Ok(Self::Glb),
            _ => Err(text::unknown("kind of drawing", extension, ["png", "html", "gif", "glb"])),
        }
    }
}

impl Medium {
    /// The one that a path's extension names.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        path.extension()
            .unwrap_or_default()
            .to_string_lossy()
            .parse()
            .map_err(|error: Error| error.within(path.display()))
    }
}

/// Writes a drawing's bytes, with the care that [`crate::format::write`] takes of a file that is there.
pub fn write(path: impl AsRef<Path>, bytes: &[u8]) -> Result<()> {
    files::replace(path.as_ref(), bytes)
}

/// A [`Picture`]'s point of view, colours and pack, and the settings of films.
///
/// ```no_run
/// use voxwright::Silent;
/// use voxwright::view::{Drawing, Motion, Pack, Picture};
///
/// let machine = voxwright::format::read("flyer.schem")?;
/// let picture = Picture::default().pack(Pack::open(["1.21.11.jar"])?).width(480);
/// Drawing::new(picture).motion(Motion::Run).ticks(100).save(&machine, "flyer.gif", &Silent)?;
/// # Ok::<(), voxwright::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    picture: Picture,
    film: Settings,
}

impl Drawing {
    /// Draws as this picture does. Pages and models take only its biome, its pack and whether it is whole.
    pub fn new(picture: Picture) -> Self {
        Self { picture, ..Self::default() }
    }

    /// What happens in a film. By default a [`Built`](crate::Built) is built, and any other volume turns.
    pub fn motion(mut self, motion: Motion) -> Self {
        self.film.motion = Some(motion);
        self
    }

    /// How many frames a film of one volume has at most, from 2 to 1,000. The default is 48, or one for two ticks.
    pub fn frames(mut self, count: u32) -> Self {
        self.film.frames = Some(count);
        self
    }

    /// Frames a second, from 0.1 to 50. The default is 10.
    pub fn rate(mut self, frames_a_second: f32) -> Self {
        self.film.rate = Some(frames_a_second);
        self
    }

    /// How long a machine runs. The default is 200 ticks.
    pub fn ticks(mut self, ticks: u32) -> Self {
        self.film.ticks = Some(ticks);
        self
    }

    /// The bytes of a file.
    pub fn bytes(&self, volume: &Volume, medium: Medium, progress: &dyn Progress) -> Result<Vec<u8>> {
        self.with_overlays(volume, Overlays::default(), medium, progress)
    }

    /// Writes the medium that the path's extension names, and tells what the pack lacked.
    pub fn save(&self, volume: &Volume, path: impl AsRef<Path>, progress: &dyn Progress) -> Result<Losses> {
        let path = path.as_ref();
        files::replace(path, &self.bytes(volume, Medium::of_path(path)?, progress)?)?;
        self.lacking(&[volume])
    }

    /// The blocks of these volumes that the pack has no model for; none if there is no pack.
    pub fn lacking<V: AsRef<Volume>>(&self, volumes: &[V]) -> Result<Losses> {
        let mut losses = Losses::default();
        if let Some(pack) = &self.picture.pack {
            for volume in volumes {
                losses.extend(&pack.lacking(&as_seen(volume.as_ref()))?);
            }
        }
        Ok(losses)
    }

    /// A GIF with one frame for each volume. Each is drawn at its own coordinates, and the camera stays where it is.
    pub fn film<V: AsRef<Volume>>(&self, volumes: &[V], progress: &dyn Progress) -> Result<Vec<u8>> {
        Film::new(self.film, self.picture.clone(), progress)?.of_volumes(volumes)
    }

    /// A PNG with the volumes in a grid, all at one scale, each under its label.
    pub fn sheet<V: AsRef<Volume>>(&self, labelled: &[(String, V)], progress: &dyn Progress) -> Result<Vec<u8>> {
        if !(1..=image::MOST_ON_A_SHEET).contains(&labelled.len()) {
            return Err(Error::invalid(format!("a sheet takes 1 to {} volumes", image::MOST_ON_A_SHEET)));
        }
        let at_the_origin = |volume: &V| volume.as_ref().moved_to(Default::default());
        let volumes: Vec<Volume> = labelled.iter().map(|(_, volume)| at_the_origin(volume)).collect();

        self.picture.check()?;
        let columns = super::image::columns_for(labelled.len()) as u32;
        let width = (self.picture.width.unwrap_or(SHEET_WIDTH.min(columns * 450)) / columns).max(16);
        let picture = self.picture.clone().width(width).fixed_on(&volumes)?;

        let mut pictures = Vec::new();
        for ((label, _), volume) in labelled.iter().zip(&volumes) {
            progress.check()?;
            pictures.push((label.as_str(), picture.draw(volume)?));
        }
        image::contact_sheet(&pictures).png()
    }

    pub(crate) fn with_overlays(
        &self,
        volume: &Volume,
        mut overlays: Overlays,
        medium: Medium,
        progress: &dyn Progress,
    ) -> Result<Vec<u8>> {
        let picture = overlays.on(self.picture.clone());
        match medium {
            Medium::Png => picture.png(volume),
            Medium::Gif => Film::new(self.film, picture, progress)?.of_one(volume, &overlays),
            Medium::Glb => model::glb(volume, &picture.looks()),
            Medium::Html => {
                overlays.findings = overlays.findings.or_else(|| page::findings(volume));
                page::standalone(volume, &overlays, &picture).map(String::into_bytes)
            }
        }
    }
}
