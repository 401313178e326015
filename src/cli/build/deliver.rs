//! Where a finished build goes: files and worlds.

use std::path::Path;
use std::time::Duration;

use serde_json::json;

use super::Arguments;
use crate::base::{Error, Progress, Result, Silent, files};
use crate::cli::Console;
use crate::cli::exchange::{ON_THE_GROUND, Report};
use crate::cli::picture::has_extension;
use crate::format::Losses;
use crate::game::Turn;
use crate::pipeline::Built;
use crate::view::page::Overlays;
use crate::view::{Image, Picture, tile_map};
use crate::voxel::{BlockState, Pos, Volume};
use crate::world::{self, World};

/// The pause between the edits of an animation: one tick.
const FRAME: Duration = Duration::from_millis(50);

impl Arguments {
    /// The build after `--no-ground`, `--mirror` and `--rotate`.
    pub(super) fn shown(&self, mut built: Built) -> Built {
        if let Some(changes) = built.changes.as_ref().filter(|_| self.no_ground) {
            built.volume = changes.clone();
        }
        let turn = self.options.change.as_turn();
        let Some(bounds) = built.volume.bounds().filter(|_| turn != Turn::default()) else { return built };
        let moved = |pos: &mut Pos| *pos = turn.pos(*pos) + turn.shift(bounds);
        built.path.iter_mut().for_each(moved);
        for (pos, state) in built.steps.iter_mut().flatten() {
            moved(pos);
            *state = turn.state(state);
        }
        Built { volume: turn.volume(&built.volume), changes: built.changes.map(|it| turn.volume(&it)), ..built }
    }

    pub(super) fn draw(&self, built: &Built, width: Option<u32>) -> Result<Image> {
        if self.plan {
            let names: Vec<&str> = built.layout.legend.iter().map(|kind| kind.name.as_str()).collect();
            return Ok(tile_map(&built.layout.grid, &names, &built.layout.path, width.unwrap_or(800) as usize));
        }
        width
            .into_iter()
            .fold(self.options.picture.picture(), Picture::width)
            .path(built.path.clone())
            .draw(&built.volume)
    }

    pub(super) fn write(&self, built: &Built, path: &Path) -> Result<Report> {
        if has_extension(path, "txt") {
            files::replace(path, built.layout.to_text().as_bytes())?;
        } else if has_extension(path, "png") {
            files::replace(path, &self.draw(built, self.options.picture.width)?.png()?)?;
        } else if has_extension(path, "html") {
            let overlays = Overlays { path: &built.path, steps: &built.steps, findings: None };
            self.options.picture.write(&built.volume, overlays, path)?;
        } else {
            return self.options.write(&built.volume, path, &Losses::default());
        }
        Ok(Report {
            json: json!({ "file": path.to_string_lossy() }),
            text: format!("wrote {}\n", path.display()),
            failure: None,
        })
    }

    pub(super) fn place(&self, built: &Built, world: &mut World, console: &Console) -> Result<Report> {
        let (mut options, strict) = (self.place.clone(), self.options.change.strict);
        let is_in_place = self.on.as_ref().is_some_and(|on| world.is_at(on))
            && options.at.is_none()
            && self.options.change.as_turn() == Turn::default();
        if self.on.is_none() && options.at.is_none() {
            // A settlement brings four layers of ground, which take the place of a flat world's.
            let flat = if built.changes.is_some() { Pos::default() } else { ON_THE_GROUND };
            let is_flat = world.is_evocraft().then_some(flat);
            let corner = is_flat.or(world.build_area()?.map(|area| area.min));
            options.at =
                Some(corner.ok_or_else(|| Error::invalid(format!("say where in {world} it goes, with --at X,Y,Z")))?);
        }
        let volume = built.changes.as_ref().filter(|_| is_in_place).unwrap_or(&built.volume);
        if !self.animate {
            return options.place(volume, world, strict, console);
        }
        if built.steps.is_empty() {
            return Err(Error::invalid(format!(
                "`{}` has no edits to replay; --animate is for the mazes",
                self.recipe.recipe
            )));
        }
        // Clearing the place first makes the one undo record.
        let mut cleared = Volume::new(volume.data_version());
        volume.bounds().into_iter().for_each(|bounds| cleared.fill(bounds, &BlockState::air()));
        options.place(&cleared, world, strict, console)?;
        console.stage("replaying", built.steps.len() as u64);
        for step in built.steps.iter().filter(|step| !step.is_empty()) {
            let mut edit = Volume::new(volume.data_version());
            step.iter().for_each(|(pos, state)| edit.set(*pos + options.at.unwrap_or_default(), state));
            world::place(&edit, world, &world::PlaceOptions::default().no_undo(true), &Silent)?;
            std::thread::sleep(FRAME);
            console.advance(1);
            (console as &dyn Progress).check()?;
        }
        options.without_undo().place(volume, world, strict, console)
    }
}
