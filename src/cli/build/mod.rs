//! `voxwright build`.

mod deliver;
mod ground;
mod resume;

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::Console;
use super::figures::describe_build;
use super::picture::has_extension;
use super::recipe::{RecipeArguments, draw_seed};
use super::volumes::{OutputOptions, PlaceOptions, inputs};
use crate::base::{Error, ErrorKind, Progress, Result, files};
use crate::generate::Size;
use crate::pipeline::Build;
use crate::site::{Site, Terrain};
use crate::view::contact_sheet;
use crate::voxel::Bounds;

/// Generate a settlement or a maze, and save or place it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  voxwright build town --terrain river --seed 7 -o town.schem -o town.png
  voxwright build town --on gdmc://localhost --to gdmc://localhost
  voxwright build walled --set count.houses=30 --count 9 -o sheet.png -o 'walled-{seed}.litematic'")]
pub(super) struct Arguments {
    #[command(flatten)]
    recipe: RecipeArguments,
    /// The same seed gives the same build [default: drawn and printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// In blocks for settlements, in tiles for wfc and the mazes
    #[arg(long, value_name = "XxZ|XxYxZ", allow_hyphen_values = true, conflicts_with = "on")]
    size: Option<Size>,
    /// A built-in style, a style file, or `auto` to pick by biome
    #[arg(long, value_name = "NAME")]
    style: Option<String>,
    /// Fit real ground: evocraft://HOST[:5001], gdmc://HOST[:9000], a save folder or a schematic
    #[arg(long, value_name = "WORLD|FILE")]
    on: Option<String>,
    /// The site in that world; nothing outside it changes [default: the whole columns of the server's build area]
    #[arg(long = "box", value_name = "X,Y,Z:X,Y,Z", allow_hyphen_values = true, requires = "on")]
    bounds: Option<Bounds>,
    /// Fit made ground: flat, hills, river, coast, mountain, desert, cliffs, ravines, swamp, islands or caves
    #[arg(long, value_name = "NAME", conflicts_with = "on")]
    terrain: Option<Terrain>,
    /// Keep only what the build changes, without the ground
    #[arg(long)]
    no_ground: bool,
    /// A file to write: .schem .litematic .nbt .schematic .mcstructure .vox .glb .png .html, or NAME/ for a
    /// save; of the plan, .geojson, .svg (a map) or .txt (its tiles). `{seed}` stands for the seed, and
    /// `{building}` makes a file for each building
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

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let is_shared = |path: &&PathBuf| self.count > 1 && !path.to_string_lossy().contains(SEED);
        let (sheets, outputs): (Vec<&PathBuf>, Vec<&PathBuf>) = self.output.iter().partition(is_shared);
        if let Some(path) = sheets.iter().find(|path| !has_extension(path, "png")) {
            return Err(Error::invalid(format!("{}: with --count, put {SEED} in the name", path.display())));
        }
        let is_of_blocks = |path: &&&PathBuf| !OF_THE_PLAN.iter().any(|extension| has_extension(path, extension));
        outputs.iter().filter(is_of_blocks).try_for_each(|path| self.options.check(path))?;
        for path in &outputs {
            self.keep_inputs(path)?;
        }
        let mut world = self.to.as_deref().map(|address| self.place.world.open(address)).transpose()?;
        if let Some(finished) = self.finish_pending(world.as_mut(), console)? {
            return finished.show(console);
        }
        let build = self.prepare(console)?;
        let first = self.seed.unwrap_or_else(draw_seed);
        if self.seed.is_none() && world.is_some() {
            console.note(format_args!("seed {first}"));
        }
        let (mut reports, mut text, mut thumbnails, mut failure) = (Vec::new(), String::new(), Vec::new(), None);
        for seed in (0..self.count).map(|step| first.wrapping_add(step)) {
            let mut built = build.clone().seed(seed).run_with(console).map_err(|error| match error.kind() {
                ErrorKind::Impossible => error.within(format!("seed {seed}")),
                _ => error,
            })?;
            let mut report = built.report.clone();
            text += &describe_build(&report);
            if self.audit {
                let findings = built.audit()?;
                text.extend(findings.iter().map(|finding| format!("{finding}\n")));
                failure = failure
                    .or(findings.first().map(|_| Error::invalid(format!("seed {seed}: the audit has findings"))));
                report.insert("findings".into(), json!(findings));
                built.findings = Some(findings);
            } else if outputs.iter().any(|path| has_extension(path, "html")) {
                built.findings = built.audit().ok();
            }
            let shown = self.shown(built);
            self.options.change.turn_report(&mut report, &shown.volume);
            let mut written = Vec::new();
            for path in &outputs {
                let path = path.to_str().map_or(path.to_path_buf(), |it| it.replace(SEED, &seed.to_string()).into());
                self.keep_inputs(&path)?;
                console.stage(&format!("writing {}", path.display()), 0);
                let done = match path.to_str().filter(|name| name.contains(BUILDING)) {
                    Some(pattern) => self.write_buildings(&build, &shown, pattern)?,
                    None => vec![self.write(&shown, &path)?],
                };
                text.extend(done.iter().map(|it| it.text.as_str()));
                written.extend(done.into_iter().map(|it| it.json));
            }
            report.insert("outputs".into(), written.into());
            if let Some(world) = &mut world {
                let done = self.place(&shown, &report, world, console)?;
                (text, failure) = (text + &done.text, done.failure.or(failure));
                report.insert("placed".into(), done.json);
            }
            if !sheets.is_empty() {
                let width = self.options.picture.width.unwrap_or(SHEET_WIDTH) / ((self.count as u32 - 1).isqrt() + 1);
                thumbnails.push((seed, self.draw(&shown, Some(width.max(16)))?));
            }
            reports.push(Value::Object(report));
            // Nobody need wait while a city's memory is freed.
            rayon::spawn(move || drop(shown));
            (console as &dyn Progress).check()?;
        }
        for path in sheets {
            files::replace(path, &contact_sheet(&thumbnails).png()?)?;
            text += &format!("wrote {}\n", path.display());
        }
        if self.output.is_empty() && world.is_none() && !self.audit {
            console.note("nothing was saved: add -o FILE or --to WORLD");
        }
        console.report(&if self.count == 1 { reports.remove(0) } else { json!({ "builds": reports }) }, text);
        failure.map_or(Ok(()), Err)
    }

    /// Fails if writing `output` would replace the ground, or the world that is to take the build.
    fn keep_inputs(&self, output: &Path) -> Result<()> {
        if let Some(ground) = &self.on {
            inputs::keep_file(Path::new(ground), output)?;
        }
        if let Some(world) = &self.to {
            inputs::keep_world(world, output)?;
        }
        Ok(())
    }

    /// The build with all but its seed.
    fn prepare(&self, console: &Console) -> Result<Build> {
        let build = self.size.into_iter().fold(Build::new(self.recipe.open()?), Build::size);
        let build = self.terrain.into_iter().fold(self.style.iter().fold(build, Build::style), Build::terrain);
        let site: Option<Site> = self.on.as_deref().map(|address| self.survey(address, console)).transpose()?;
        Ok(site.into_iter().fold(build, Build::site))
    }
}
