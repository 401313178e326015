//! Where a finished build goes: files and worlds.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use serde_json::{Map, Value, json};

use super::{Arguments, BUILDING};
use crate::base::{Error, Progress, Result, Silent, files};
use crate::cli::Console;
use crate::cli::picture::has_extension;
use crate::cli::volumes::{ON_THE_GROUND, PlaceOptions, Report, listed};
use crate::game::Turn;
use crate::game::translate::{Losses, translate};
use crate::generate::Layout;
use crate::pipeline::{Build, Built};
use crate::plan::Plan;
use crate::view::{Image, map, pixel_map, tile_map};
use crate::voxel::{BlockState, Pos, Volume};
use crate::world::{self, World};

/// The pause between the edits of an animation: one tick.
const FRAME: Duration = Duration::from_millis(50);

impl Arguments {
    /// The build after `--replace`, `--no-ground`, `--mirror` and `--rotate`.
    pub(super) fn shown(&self, mut built: Built, console: &Console) -> Result<Built> {
        if !self.options.change.replace.is_empty() {
            self.replace_in(&mut built, console)?;
        }
        if self.no_ground
            && let Some(changes) = &built.changes
        {
            built.volume = changes.clone();
        }
        Ok(built.turned(self.options.change.as_turn()))
    }

    /// Replaces in what was built, and leaves the ground as it was.
    fn replace_in(&self, built: &mut Built, console: &Console) -> Result<()> {
        let Some(changes) = &mut built.changes else {
            return self.options.change.replace_in(&mut built.volume, console);
        };
        self.options.change.replace_in(changes, console)?;

        let mut blocks = translate(changes, built.volume.version(), &mut Losses::default()).into_owned();
        blocks.entities.clear();
        built.volume.paste(&blocks, Pos::default());
        Ok(())
    }

    pub(super) fn draw(&self, built: &Built, width: Option<u32>) -> Result<Image> {
        let Layout { grid, legend, path, .. } = &built.layout;
        let names: Vec<&str> = legend.iter().map(|kind| kind.name.as_str()).collect();
        if self.plan {
            return Ok(tile_map(grid, &names, path, width.unwrap_or(800) as usize));
        }

        let options = &self.options.picture;
        if !options.has_camera()
            && let Some(image) = pixel_map(grid, &names, width.map(|it| it as usize))
        {
            return Ok(image);
        }

        let mut picture = built.overlays().on(options.picture()?);
        if let Some(width) = width {
            picture = picture.width(width);
        }
        picture.draw(&built.volume)
    }

    pub(super) fn write(&self, built: &Built, path: &Path, console: &Console) -> Result<Report> {
        let picture = &self.options.picture;
        let mut losses = Losses::default();
        if picture.handles(path) {
            losses = picture.lacking(&built.volume, self.options.change.strict)?;
        }

        if has_extension(path, "txt") {
            files::replace(path, built.layout.to_text().as_bytes())?;
        } else if has_extension(path, "geojson") {
            self.plan_of(built, path)?.save(path)?;
        } else if has_extension(path, "svg") {
            files::replace(path, map(self.plan_of(built, path)?).as_bytes())?;
        } else if has_extension(path, "png") {
            files::replace(path, &self.draw(built, self.options.picture.width)?.png()?)?;
        } else if picture.handles(path) {
            picture.write(&built.volume, built.overlays(), path, console)?;
        } else {
            return self.options.write(&built.volume, path, &self.options.change.as_turn().doubts(&built.volume));
        }
        Ok(Report {
            json: json!({ "file": path.to_string_lossy(), "losses": losses }),
            text: format!("wrote {}\n", path.display()) + &listed("changed on the way", &losses),
            failure: None,
        })
    }

    fn plan_of<'a>(&self, built: &'a Built, path: &Path) -> Result<&'a Plan> {
        let missing =
            || format!("{}: only a settlement has a plan, and `{}` is none", path.display(), self.recipe.recipe);
        built.plan.as_ref().ok_or_else(|| Error::invalid(missing()))
    }

    /// Each building alone, named by its kind and its number among them.
    pub(super) fn write_buildings(&self, build: &Build, built: &Built, pattern: &str) -> Result<Vec<Report>> {
        let turn = self.options.change.as_turn();
        let write = |name: &str, volume: &Volume| {
            // A user's kind names a file, and never a folder.
            let name = name.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "_");
            self.options.write(volume, Path::new(&pattern.replace(BUILDING, &name)), &turn.doubts(volume))
        };
        if let Some(kind) = built.lone_kind() {
            return Ok(vec![write(kind, &built.volume)?]);
        }

        let mut counts = BTreeMap::new();
        let mut reports = Vec::new();
        build.each_building(self.plan_of(built, Path::new(pattern))?, |lot, mut volume| {
            self.options.change.replace_in(&mut volume, &Silent)?;
            let number = counts.entry(lot.kind().to_owned()).or_insert(0);
            *number += 1;
            reports.push(write(&format!("{}-{number}", lot.kind()), &turn.volume(&volume))?);
            Ok(())
        })?;
        Ok(reports)
    }

    pub(super) fn place(
        &self,
        built: &Built,
        report: &Map<String, Value>,
        world: &mut World,
        console: &Console,
    ) -> Result<Report> {
        let mut options = self.place.clone();
        if self.on.is_none() && options.at.is_none() {
            options.at = Some(usual_corner(built, world)?);
        }

        // Where the ground is there already, only the changes are sent.
        let is_in_place = self.on.as_ref().is_some_and(|on| world.is_at(on))
            && options.at.is_none()
            && self.options.change.as_turn() == Turn::default();
        let volume = match &built.changes {
            Some(changes) if is_in_place => changes,
            _ => &built.volume,
        };
        if self.animate {
            return self.replay(built, volume, &options, world, console);
        }

        let whole = if is_in_place { Some(&built.volume) } else { None };
        let placed = self.job(world, &options)?.begin(volume, whole, report, world, console)?;
        Ok(options.describe(&placed, world))
    }

    /// Clears the box of `volume`, plays the build's edits in it, and places the volume.
    fn replay(
        &self,
        built: &Built,
        volume: &Volume,
        options: &PlaceOptions,
        world: &mut World,
        console: &Console,
    ) -> Result<Report> {
        if built.steps.is_empty() {
            let recipe = &self.recipe.recipe;
            return Err(Error::invalid(format!("`{recipe}` has no edits to replay; --animate is for the mazes")));
        }

        let mut cleared = Volume::new(volume.data_version());
        if let Some(bounds) = volume.bounds() {
            cleared.fill(bounds, &BlockState::air());
        }
        let mut whole = cleared.clone();
        whole.paste(volume, Pos::default());

        // One undo record covers the replay, wherever it stops.
        let strict = self.options.change.strict;
        options.reserving().place(&whole, world, strict, console)?;
        options.without_undo().place(&cleared, world, strict, console)?;

        console.stage("replaying", built.steps.len() as u64);
        for step in built.steps.iter().filter(|step| !step.is_empty()) {
            let mut edit = Volume::new(volume.data_version());
            for (pos, state) in step {
                edit.set(*pos + options.at.unwrap_or_default(), state);
            }
            world::place(&edit, world, &world::PlaceOptions::default().no_undo(true), &Silent)?;
            std::thread::sleep(FRAME);
            console.advance(1);
            (console as &dyn Progress).check()?;
        }
        options.place(&whole, world, strict, console)
    }
}

/// Where a build goes if neither `--at` nor `--on` says.
fn usual_corner(built: &Built, world: &World) -> Result<Pos> {
    if world.is_evocraft() {
        // A settlement brings four layers of ground, which take the place of a flat world's.
        return Ok(if built.changes.is_some() { Pos::default() } else { ON_THE_GROUND });
    }
    match world.build_area()? {
        Some(area) => Ok(area.min),
        None => Err(Error::invalid(format!("say where in {world} it goes, with --at X,Y,Z"))),
    }
}
