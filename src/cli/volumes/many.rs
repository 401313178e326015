//! `voxwright film` and `voxwright grid`: several files shown together.

use std::path::PathBuf;

use serde_json::json;

use super::{ON_THE_GROUND, OutputOptions, PlaceOptions, Report, listed};
use crate::base::{Error, Result, files};
use crate::cli::Console;
use crate::cli::picture::{PictureOptions, has_extension};
use crate::format::{self, Losses};
use crate::view::{self, Drawing};
use crate::voxel::Volume;

/// Make a .gif with one frame for each file
#[derive(clap::Args)]
#[command(after_help = "A film of one build comes from `build` or `convert`, with an output that ends in .gif.\n\n\
    Example:\n  voxwright film generation-*.schem -o evolution.gif --fps 4")]
pub(in crate::cli) struct Film {
    /// The frames, in order. Each has its lowest corner in the same place
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The .gif to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    picture: PictureOptions,
}

/// Lay files out in a labelled grid: as a picture, as one build, or in a world
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright grid elites/*.schem -o elites.png --to evocraft://localhost")]
pub(in crate::cli) struct Grid {
    /// The builds, row by row
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// One for each file, in order [default: its name]
    #[arg(long = "label", value_name = "TEXT")]
    labels: Vec<String>,
    /// The blocks between two plots
    #[arg(long, value_name = "N", default_value_t = 3)]
    gap: u16,
    /// A .png is a sheet of pictures. Any other file holds the grid, with a sign for each build
    #[arg(short, long = "output", value_name = "FILE", required_unless_present = "to")]
    outputs: Vec<PathBuf>,
    /// A world to place the grid in
    #[arg(long, value_name = "WORLD")]
    to: Option<String>,
    #[command(flatten)]
    options: OutputOptions,
    #[command(flatten)]
    place: PlaceOptions,
}

fn load_all(paths: &[PathBuf], losses: &mut Losses) -> Result<Vec<Volume>> {
    let mut volumes = Vec::new();
    for path in paths {
        let loaded = format::load(path)?;
        losses.extend(&loaded.losses);
        volumes.push(loaded.volume);
    }
    Ok(volumes)
}

fn written(path: &std::path::Path, drawing: &Drawing, volumes: &[Volume], mut losses: Losses) -> Result<Report> {
    losses.extend(&drawing.lacking(volumes)?);
    let text = format!("wrote {}: {} builds\n", path.display(), volumes.len()) + &listed("changed on the way", &losses);
    Ok(Report {
        json: json!({ "file": path.to_string_lossy(), "builds": volumes.len(), "losses": losses }),
        text,
        failure: None,
    })
}

impl Film {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        if !has_extension(&self.output, "gif") {
            return Err(Error::invalid(format!("{}: a film's name ends in .gif", self.output.display())));
        }
        let drawing = self.picture.drawing()?;
        let mut losses = Losses::default();
        let volumes = load_all(&self.files, &mut losses)?;
        let frames: Vec<Volume> = volumes.into_iter().map(|volume| volume.moved_to(Default::default())).collect();

        files::replace(&self.output, &drawing.film(&frames, console)?)?;
        written(&self.output, &drawing, &frames, losses)?.show(console)
    }
}

impl Grid {
    pub(super) fn run(mut self, console: &Console) -> Result<()> {
        if self.labels.is_empty() {
            let name = |path: &PathBuf| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            self.labels = self.files.iter().map(name).collect();
        } else if self.labels.len() != self.files.len() {
            return Err(Error::invalid(format!(
                "there are {} files, but {} labels",
                self.files.len(),
                self.labels.len()
            )));
        }
        for path in &self.outputs {
            self.options.check(path)?;
        }

        let mut losses = Losses::default();
        let mut volumes = Vec::new();
        for volume in load_all(&self.files, &mut losses)? {
            volumes.push(self.options.change.apply(volume, self.options.mc, &mut losses, console)?);
        }
        let labelled: Vec<(String, &Volume)> = self.labels.iter().cloned().zip(&volumes).collect();
        let (grid, translated) = view::grid(&labelled, self.gap)?;
        losses.extend(&translated);

        let mut all = Report { json: json!({}), text: String::new(), failure: None };
        let mut outputs = Vec::new();
        for path in &self.outputs {
            let report = if has_extension(path, "png") {
                let drawing = self.options.picture.drawing()?;
                files::replace(path, &drawing.sheet(&labelled, console)?)?;
                written(path, &drawing, &volumes, losses.clone())?
            } else {
                self.options.write(&grid, path, &losses)?
            };
            all.text += &report.text;
            outputs.push(report.json);
        }
        all.json["outputs"] = outputs.into();

        if let Some(address) = &self.to {
            let mut world = self.place.world.open(address)?;
            if self.place.at.is_none() {
                self.place.at = Some(world.build_area()?.map_or(ON_THE_GROUND, |area| area.min));
            }
            let placed = self.place.place(&grid, &mut world, self.options.change.strict, console)?;
            all.text += &placed.text;
            all.json["placed"] = placed.json;
            all.failure = placed.failure;
        }
        all.show(console)
    }
}
