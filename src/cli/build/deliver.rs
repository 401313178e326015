//! Where a finished build goes: files and worlds.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use serde_json::{Map, Value, json};

use super::resume::Delivery;
use super::{Arguments, BUILDING};
use crate::base::{Error, Progress, Result, Silent, files};
use crate::cli::Console;
use crate::cli::picture::has_extension;
use crate::cli::volumes::{ON_THE_GROUND, Report};
use crate::game::Turn;
use crate::generate::Layout;
use crate::pipeline::{Build, Built};
use crate::plan::Plan;
use crate::view::{Image, Picture, map, pixel_map, tile_map};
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
        for pos in built.path.iter_mut().chain(built.findings.iter_mut().flatten().map(|finding| &mut finding.at)) {
            moved(pos);
        }
        for (pos, state) in built.steps.iter_mut().flatten() {
            moved(pos);
            *state = turn.state(state);
        }
        Built { volume: turn.volume(&built.volume), changes: built.changes.map(|it| turn.volume(&it)), ..built }
    }

    pub(super) fn draw(&self, built: &Built, width: Option<u32>) -> Result<Image> {
        let (options, Layout { grid, legend, path, .. }) = (&self.options.picture, &built.layout);
        let names: Vec<&str> = legend.iter().map(|kind| kind.name.as_str()).collect();
        if self.plan {
            return Ok(tile_map(grid, &names, path, width.unwrap_or(800) as usize));
        }
        match pixel_map(grid, &names, width.map(|it| it as usize)).filter(|_| !options.has_camera()) {
            Some(image) => Ok(image),
            None => width.into_iter().fold(options.picture(built.overlays()), Picture::width).draw(&built.volume),
        }
    }

    pub(super) fn write(&self, built: &Built, path: &Path) -> Result<Report> {
        if has_extension(path, "txt") {
            files::replace(path, built.layout.to_text().as_bytes())?;
        } else if has_extension(path, "geojson") {
            files::replace(path, self.plan_of(built, path)?.to_geojson().to_string().as_bytes())?;
        } else if has_extension(path, "svg") {
            files::replace(path, map(self.plan_of(built, path)?).as_bytes())?;
        } else if has_extension(path, "png") {
            files::replace(path, &self.draw(built, self.options.picture.width)?.png()?)?;
        } else if has_extension(path, "html") {
            self.options.picture.write(&built.volume, built.overlays(), path)?;
        } else {
            return self.options.write(&built.volume, path, &self.options.change.as_turn().doubts(&built.volume));
        }
        Ok(Report {
            json: json!({ "file": path.to_string_lossy() }),
            text: format!("wrote {}\n", path.display()),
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
        let write = |name: &str, volume: &Volume| {
            // A user's kind names a file, and never a folder.
            let name = name.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "_");
            self.options.write(
                volume,
                Path::new(&pattern.replace(BUILDING, &name)),
                &self.options.change.as_turn().doubts(volume),
            )
        };
        if let Some(kind) = built.report.get("kind").and_then(Value::as_str).filter(|_| built.plan.is_none()) {
            return Ok(vec![write(kind, &built.volume)?]);
        }
        let (plan, mut counts) = (self.plan_of(built, Path::new(pattern))?, BTreeMap::new());
        let mut reports = Vec::new();
        build.each_building(plan, |lot, volume| {
            let number = counts.entry(lot.kind().to_owned()).and_modify(|count| *count += 1).or_insert(1);
            reports.push(write(&format!("{}-{number}", lot.kind()), &self.options.change.as_turn().volume(&volume))?);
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
            let ground = is_in_place.then_some(&built.volume);
            return self.place_resumably(Delivery { volume, ground, report, options }, world, console);
        }
        if built.steps.is_empty() {
            return Err(Error::invalid(format!(
                "`{}` has no edits to replay; --animate is for the mazes",
                self.recipe.recipe
            )));
        }

        let mut cleared = Volume::new(volume.data_version());
        if let Some(bounds) = volume.bounds() {
            cleared.fill(bounds, &BlockState::air());
        }
        let mut whole = cleared.clone();
        whole.paste(volume, Pos::default());

        // One undo record covers the replay, wherever it stops.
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
