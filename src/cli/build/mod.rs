//! `voxwright build`. It reads the `ground`, builds each seed and lets `deliver` write or place it, unless there is an
//! interrupted run to `resume`. For `worldgen` it makes a pack instead.

mod deliver;
mod ground;
mod resume;
mod worldgen;

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::Console;
use super::figures::describe_build;
use super::picture::has_extension;
use super::recipe::{RecipeArguments, draw_seed};
use super::volumes::{OutputOptions, PlaceOptions, Report, inputs};
use crate::base::{Error, ErrorKind, Progress, Result, files};
use crate::format::Format;
use crate::generate::Size;
use crate::pipeline::{Build, Built};
use crate::plan::PlanFile;
use crate::site::Terrain;
use crate::view::{Image, contact_sheet};
use crate::voxel::Bounds;
use crate::world::World;

/// Generate a settlement or a maze, and save or place it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  voxwright build town --terrain river --seed 7 -o town.schem -o town.png
  voxwright build town --on gdmc://localhost --to gdmc://localhost
  voxwright build walled --set count.houses=30 --count 9 -o sheet.png -o 'walled-{seed}.litematic'")]
pub(super) struct Arguments {
    #[command(flatten)]
    recipe: RecipeArguments,
    /// The same seed gives the same build [default: the plan's, or drawn and printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// In blocks for settlements, in tiles for wfc and the mazes
    #[arg(long, value_name = "XxZ|XxYxZ", allow_hyphen_values = true, conflicts_with = "on")]
    size: Option<Size>,
    /// A built-in style, a style file, or `auto` to pick by biome
    #[arg(long, value_name = "NAME")]
    style: Option<String>,
    /// Fit real ground: evocraft://HOST[:5001], gdmc://HOST[:9000], rcon://HOST[:25575], a save folder or a schematic
    #[arg(long, value_name = "WORLD|FILE")]
    on: Option<String>,
    /// The site in that world; nothing outside it changes [default: the whole columns of the server's build area]
    #[arg(long = "box", value_name = "X,Y,Z:X,Y,Z", allow_hyphen_values = true, requires = "on")]
    bounds: Option<Bounds>,
    /// Fit made ground: flat, hills, river, coast, mountain, desert, cliffs, ravines, swamp, islands or caves
    #[arg(long, value_name = "NAME", conflicts_with = "on")]
    terrain: Option<Terrain>,
    /// Build a .geojson plan that voxwright wrote, edited or not, or complete a sketch
    #[arg(long, value_name = "FILE")]
    with_plan: Option<PathBuf>,
    /// Keep only what the build changes, without the ground
    #[arg(long)]
    no_ground: bool,
    /// A file to write: .schem .litematic .nbt .snbt .schematic .mcstructure .mcworld .mcpack .mcfunction .zip .csv
    /// .vox .glb .png .html .gif, or NAME/ for a save; of the plan, .geojson, .svg (a map) or .txt (its tiles).
    /// `{seed}` stands for the seed, and `{building}` makes a file for each building
    #[arg(short, long = "output", value_name = "FILE")]
    output: Vec<PathBuf>,
    /// A world to place the build in
    #[arg(long, value_name = "WORLD", conflicts_with = "count")]
    to: Option<String>,
    /// Replay a maze's construction in that world, edit by edit
    #[arg(long, requires = "to", conflicts_with_all = ["dry_run", "rotate", "mirror"])]
    animate: bool,
    /// Build this many seeds, counting up; a .png without `{seed}` becomes a contact sheet
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=10_000))]
    count: u64,
    /// Audit what was built, leaving out the ground's own faults, and fail if there are findings
    #[arg(long)]
    audit: bool,
    /// Draw the plan's tile map in a .png, not the blocks
    #[arg(long, help_heading = "Pictures")]
    plan: bool,
    #[command(flatten)]
    options: OutputOptions,
    #[command(flatten)]
    place: PlaceOptions,
}

const SEED: &str = "{seed}";
const BUILDING: &str = "{building}";
const OF_THE_PLAN: [&str; 3] = ["txt", "geojson", "svg"];
const SHEET_WIDTH: u32 = 2400;

/// What the seeds that have been built leave to tell and to draw.
#[derive(Default)]
struct Outcome {
    reports: Vec<Value>,
    text: String,
    thumbnails: Vec<(u64, Image)>,
    /// Why the command fails, once all of that has been shown.
    failure: Option<Error>,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        if self.options.format == Some(Format::Worldgen) {
            return self.write_packs(console)?.show(console);
        }
        self.check_outputs()?;
        let mut world = self.to.as_deref().map(|address| self.place.world.open(address)).transpose()?;
        if let Some(world) = &mut world
            && !self.animate
            && let Some(finished) = self.finish_pending(world, console)?
        {
            return finished.show(console);
        }

        let plan = self.plan_file()?;
        let first = self.seed.or(plan.as_ref().and_then(PlanFile::seed)).unwrap_or_else(draw_seed);
        let build = self.prepare(plan, console)?;
        if self.seed.is_none() && world.is_some() {
            console.note(format_args!("seed {first}"));
        }
        let mut outcome = Outcome::default();
        for step in 0..self.count {
            self.run_seed(&build, first.wrapping_add(step), world.as_mut(), &mut outcome, console)?;
            (console as &dyn Progress).check()?;
        }

        let Outcome { mut reports, mut text, thumbnails, failure } = outcome;
        for path in self.sheets() {
            files::replace(path, &contact_sheet(&thumbnails).png()?)?;
            text += &format!("wrote {}\n", path.display());
        }
        if self.output.is_empty() && world.is_none() && !self.audit {
            console.note("nothing was saved: add -o FILE or --to WORLD");
        }

        let json = if self.count == 1 { reports.remove(0) } else { json!({ "builds": reports }) };
        Report { json, text, failure }.show(console)
    }

    fn is_for_all_seeds(&self, path: &Path) -> bool {
        self.count > 1 && !path.to_string_lossy().contains(SEED)
    }

    /// The contact sheets.
    fn sheets(&self) -> impl Iterator<Item = &PathBuf> {
        self.output.iter().filter(|path| self.is_for_all_seeds(path))
    }

    /// The files that each seed gets.
    fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.output.iter().filter(|path| !self.is_for_all_seeds(path))
    }

    /// Fails before any long work for a file that could not be written.
    fn check_outputs(&self) -> Result<()> {
        if let Some(path) = self.sheets().find(|path| !has_extension(path, "png")) {
            return Err(Error::invalid(format!("{}: with --count, put {SEED} in the name", path.display())));
        }
        for path in self.outputs() {
            if !OF_THE_PLAN.iter().any(|extension| has_extension(path, extension)) {
                self.options.check(path)?;
            }
        }
        self.outputs().try_for_each(|path| self.keep_inputs(path))
    }

    fn run_seed(
        &self,
        build: &Build,
        seed: u64,
        world: Option<&mut World>,
        outcome: &mut Outcome,
        console: &Console,
    ) -> Result<()> {
        let mut built = build.clone().seed(seed).run_with(console).map_err(|error| match error.kind() {
            ErrorKind::Impossible => error.within(format!("seed {seed}")),
            _ => error,
        })?;
        outcome.text += &describe_build(&built.report);

        if self.audit {
            let findings = built.audit()?;
            outcome.text.extend(findings.iter().map(|finding| format!("{finding}\n")));
            if !findings.is_empty() && outcome.failure.is_none() {
                outcome.failure = Some(Error::invalid(format!("seed {seed}: the audit has findings")));
            }
            built.findings = Some(findings);
        } else if self.outputs().any(|path| has_extension(path, "html")) {
            built.findings = built.audit().ok();
        }

        let mut shown = self.shown(built, console)?;
        if world.is_none() {
            // Only placing needs them, and a city's take much memory.
            shown.changes = None;
        }
        let mut report = shown.report.clone();
        if self.audit {
            report.insert("findings".into(), json!(shown.findings));
        }

        let mut written = Vec::new();
        for file in self.write_outputs(build, &shown, seed, console)? {
            outcome.text += &file.text;
            written.push(file.json);
        }
        report.insert("outputs".into(), written.into());

        if let Some(world) = world {
            let placed = self.place(&shown, &report, world, console)?;
            outcome.text += &placed.text;
            if placed.failure.is_some() {
                outcome.failure = placed.failure;
            }
            report.insert("placed".into(), placed.json);
        }
        outcome.reports.push(Value::Object(report));

        if self.sheets().next().is_some() {
            let columns = crate::view::columns_for(self.count as usize) as u32;
            let width = self.options.picture.width.unwrap_or(SHEET_WIDTH) / columns;
            outcome.thumbnails.push((seed, self.draw(&shown, Some(width.max(16)))?));
        }
        // Nobody need wait while a city's memory is freed.
        rayon::spawn(move || drop(shown));
        Ok(())
    }

    fn write_outputs(&self, build: &Build, built: &Built, seed: u64, console: &Console) -> Result<Vec<Report>> {
        let mut written = Vec::new();
        for pattern in self.outputs() {
            let path = match pattern.to_str() {
                Some(name) => name.replace(SEED, &seed.to_string()).into(),
                None => pattern.clone(),
            };
            self.keep_inputs(&path)?;

            console.stage(&format!("writing {}", path.display()), 0);
            match path.to_str() {
                Some(name) if name.contains(BUILDING) => written.extend(self.write_buildings(build, built, name)?),
                _ => written.push(self.write(built, &path, console)?),
            }
        }
        Ok(written)
    }

    /// Fails if writing `output` would replace the ground, the plan, or the world that is to take the build.
    fn keep_inputs(&self, output: &Path) -> Result<()> {
        if let Some(ground) = &self.on {
            inputs::keep_file(Path::new(ground), output)?;
        }
        if let Some(plan) = &self.with_plan {
            inputs::keep(plan, output)?;
        }
        if let Some(world) = &self.to {
            inputs::keep_world(world, output)?;
        }
        Ok(())
    }

    fn plan_file(&self) -> Result<Option<PlanFile>> {
        self.with_plan.as_ref().map(PlanFile::open).transpose()
    }

    /// The build with all but its seed.
    fn prepare(&self, plan: Option<PlanFile>, console: &Console) -> Result<Build> {
        let mut build = Build::new(self.recipe.open()?);
        if let Some(plan) = plan {
            build = build.with_plan(plan);
        }
        if let Some(size) = self.size {
            build = build.size(size);
        }
        if let Some(style) = &self.style {
            build = build.style(style);
        }
        if let Some(terrain) = self.terrain {
            build = build.terrain(terrain);
        }
        if let Some(address) = &self.on {
            build = build.site(self.survey(address, console)?);
        }
        Ok(build)
    }
}
