//! `voxwright build`.

mod deliver;

use std::path::PathBuf;

use serde_json::{Value, json};

use super::Console;
use super::exchange::{OutputOptions, PlaceOptions, box_or_build_area};
use super::figures::describe_build;
use super::picture::has_extension;
use super::recipe::{RecipeArguments, draw_seed};
use crate::audit::{audit, audit_except};
use crate::base::{Error, ErrorKind, Progress, Result, files};
use crate::generate::Size;
use crate::pipeline::Build;
use crate::site::Terrain;
use crate::view::contact_sheet;
use crate::voxel::{Bounds, Pos, Volume};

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
    /// Fit the ground of a world: evocraft://HOST[:5001], gdmc://HOST[:9000] or a save folder
    #[arg(long, value_name = "WORLD")]
    on: Option<String>,
    /// The site in that world; nothing outside it changes [default: the server's build area]
    #[arg(long = "box", value_name = "X,Y,Z:X,Y,Z", allow_hyphen_values = true, requires = "on")]
    bounds: Option<Bounds>,
    /// Fit made ground: flat, hills, river, coast, mountain or desert
    #[arg(long, value_name = "NAME", conflicts_with = "on")]
    terrain: Option<Terrain>,
    /// Keep only what the build changes, without the ground
    #[arg(long)]
    no_ground: bool,
    /// A file to write: .schem .litematic .nbt .schematic .mcstructure .vox .glb .png .html, .txt for
    /// the plan's tiles, or NAME/ for a save. `{seed}` stands for the seed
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
const SHEET_WIDTH: u32 = 2400;

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let is_shared = |path: &&PathBuf| self.count > 1 && !path.to_string_lossy().contains(SEED);
        let (sheets, outputs): (Vec<&PathBuf>, Vec<&PathBuf>) = self.output.iter().partition(is_shared);
        if let Some(path) = sheets.iter().find(|path| !has_extension(path, "png")) {
            return Err(Error::invalid(format!("{}: with --count, put {SEED} in the name", path.display())));
        }
        outputs.iter().filter(|path| !has_extension(path, "txt")).try_for_each(|path| self.options.check(path))?;
        let (build, ground) = self.prepare(console)?;
        let mut world = self.to.as_deref().map(|address| self.place.patience.open(address)).transpose()?;
        let first = self.seed.unwrap_or_else(draw_seed);
        if self.seed.is_none() && world.is_some() {
            console.note(format_args!("seed {first}; if this run is interrupted, add --seed {first} to finish it"));
        }
        let (mut reports, mut text, mut thumbnails, mut failure) = (Vec::new(), String::new(), Vec::new(), None);
        for seed in (0..self.count).map(|step| first.wrapping_add(step)) {
            let built = build.clone().seed(seed).run_with(console).map_err(|error| match error.kind() {
                ErrorKind::Impossible => error.within(format!("seed {seed}")),
                _ => error,
            })?;
            let mut report = built.report.clone();
            text += &describe_build(&report);
            if self.audit {
                let findings =
                    ground.as_ref().map_or_else(|| audit(&built.volume), |it| audit_except(&built.volume, it))?;
                text.extend(findings.iter().map(|finding| format!("{finding}\n")));
                failure = failure
                    .or(findings.first().map(|_| Error::invalid(format!("seed {seed}: the audit has findings"))));
                report.insert("findings".into(), json!(findings));
            }
            let shown = self.shown(built);
            let mut written = Vec::new();
            for path in &outputs {
                let path = path.to_str().map_or(path.to_path_buf(), |it| it.replace(SEED, &seed.to_string()).into());
                console.stage(&format!("writing {}", path.display()), 0);
                let done = self.write(&shown, &path)?;
                text += &done.text;
                written.push(done.json);
            }
            report.insert("outputs".into(), written.into());
            if let Some(world) = &mut world {
                let done = self.place(&shown, world, console)?;
                (text, failure) = (text + &done.text, done.failure.or(failure));
                report.insert("placed".into(), done.json);
            }
            if !sheets.is_empty() {
                let width = self.options.picture.width.unwrap_or(SHEET_WIDTH) / ((self.count as u32 - 1).isqrt() + 1);
                thumbnails.push((seed, self.draw(&shown, Some(width.max(16)))?));
            }
            reports.push(Value::Object(report));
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

    /// The build with all but its seed, and for an audit the ground that was read.
    fn prepare(&self, console: &Console) -> Result<(Build, Option<Volume>)> {
        let build = self.size.into_iter().fold(Build::new(self.recipe.open()?), Build::size);
        let build = self.terrain.into_iter().fold(self.style.iter().fold(build, Build::style), Build::terrain);
        let Some(address) = &self.on else { return Ok((build, None)) };
        let world = self.place.patience.open(address)?;
        let bounds = box_or_build_area(self.bounds, &world)?;
        let pulled = world.read(bounds, console)?;
        if !pulled.losses.is_empty() {
            console.warn(format!("parts of the site could not be read:\n{}", pulled.losses).trim_end());
        }
        // Caves have biomes of their own, so it is asked high up.
        let (Bounds { min, max }, top) = (bounds, *world.heights().end());
        let biome = world.biome(Pos::new(min.x.midpoint(max.x), max.y.min(top), min.z.midpoint(max.z)))?;
        let ground = self.audit.then(|| pulled.volume.clone());
        Ok((build.on(pulled.volume, biome), ground))
    }
}
