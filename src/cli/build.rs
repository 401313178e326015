//! `voxwright build`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use super::Console;
use super::picture::{PictureOptions, has_extension};
use crate::base::{Error, Result, files};
use crate::generate::{Recipe, Size};
use crate::pipeline::{Build, Built};
use crate::site::Terrain;
use crate::view::page::Overlays;
use crate::view::{contact_sheet, tile_map};

/// Generate a settlement or a maze, and save or place it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  voxwright build town --terrain river --seed 7 -o town.schem -o town.png
  voxwright build town --on gdmc://localhost --to gdmc://localhost
  voxwright build walled --set count.houses=30 --count 9 -o sheet.png -o 'walled-{seed}.litematic'")]
pub(super) struct Arguments {
    /// A recipe file, or a built-in recipe (see `voxwright list`)
    recipe: String,
    /// The same seed gives the same build [default: drawn and printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// In blocks for settlements, in tiles for wfc and the mazes
    #[arg(long, value_name = "XxZ|XxYxZ", allow_hyphen_values = true)]
    size: Option<Size>,
    /// A built-in style, a style file, or `auto` to pick by biome
    #[arg(long, value_name = "NAME")]
    style: Option<String>,
    /// Change a setting of the recipe
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
    /// Build on made ground: flat, hills, river, coast, mountain or desert
    #[arg(long, value_name = "NAME")]
    terrain: Option<Terrain>,
    /// Write only what the build changes, without the ground
    #[arg(long)]
    no_ground: bool,
    /// A file to write, in the format of its extension; `{seed}` in the name stands for the seed
    #[arg(short, long = "output", value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Build this many seeds, counting up; a .png without `{seed}` becomes a contact sheet
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=10_000))]
    count: u64,
    /// Audit what was built, and fail if there are findings
    #[arg(long)]
    audit: bool,
    /// Draw the plan's tile map in a .png, not the blocks
    #[arg(long, help_heading = "Pictures")]
    plan: bool,
    #[command(flatten)]
    picture: PictureOptions,
}

fn setting(text: &str) -> Result<(String, String)> {
    let (key, value) = text.split_once('=').ok_or_else(|| Error::invalid("write KEY=VALUE, as in count.houses=30"))?;
    Ok((key.to_owned(), value.to_owned()))
}

const SEED: &str = "{seed}";
const SHEET_WIDTH: u32 = 2400;

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let mut recipe = Recipe::open(&self.recipe)?;
        self.set.iter().try_for_each(|(key, value)| recipe.set(key, value))?;
        let is_shared = |path: &&PathBuf| self.count > 1 && !path.to_string_lossy().contains(SEED);
        let (sheets, outputs): (Vec<&PathBuf>, Vec<&PathBuf>) = self.output.iter().partition(is_shared);
        if let Some(path) = sheets.iter().find(|path| !has_extension(path, "png")) {
            return Err(Error::invalid(format!("{}: with --count, put {SEED} in the name", path.display())));
        }
        let build = self.size.into_iter().fold(Build::new(recipe), Build::size);
        let build = self.style.iter().fold(build, Build::style);
        let build = self.terrain.into_iter().fold(build, Build::terrain);
        let first = self.seed.unwrap_or_else(|| rand::random_range(0..1_000_000));
        let (mut reports, mut text, mut thumbnails, mut findings) = (Vec::new(), String::new(), Vec::new(), 0);
        for seed in (0..self.count).map(|step| first.wrapping_add(step)) {
            let built =
                build.clone().seed(seed).run_with(console).map_err(|error| error.within(format!("seed {seed}")))?;
            let mut report = built.report.clone();
            text += &describe(&report);
            let paths: Vec<PathBuf> = outputs
                .iter()
                .map(|path| path.to_str().map_or(path.to_path_buf(), |it| it.replace(SEED, &seed.to_string()).into()))
                .collect();
            for path in &paths {
                self.write(&built, path, console)?;
                text += &format!("Wrote {}\n", path.display());
            }
            report.insert("outputs".into(), json!(paths.iter().map(|it| it.to_string_lossy()).collect::<Vec<_>>()));
            if self.audit {
                let found = crate::audit::audit(&built.volume)?;
                found.iter().for_each(|finding| text += &format!("{finding}\n"));
                findings += found.len();
                report.insert("findings".into(), json!(found));
            }
            if !sheets.is_empty() {
                let width =
                    self.picture.width.unwrap_or(SHEET_WIDTH) / (self.count as u32 - 1).isqrt().saturating_add(1);
                thumbnails.push((seed, self.draw(&built, Some(width.max(16)))?));
            }
            reports.push(Value::Object(report));
        }
        for path in sheets {
            files::replace(path, &contact_sheet(&thumbnails).png()?)?;
            text += &format!("Wrote {}\n", path.display());
        }
        if self.output.is_empty() && !self.audit {
            console.note("Nothing was saved: add -o FILE or --to WORLD.");
        }
        console.report(&if self.count == 1 { reports.remove(0) } else { json!({ "builds": reports }) }, text);
        if findings > 0 { Err(Error::invalid(format!("the audit has {findings} findings"))) } else { Ok(()) }
    }

    fn draw(&self, built: &Built, width: Option<u32>) -> Result<crate::view::Image> {
        if self.plan {
            let names: Vec<&str> = built.layout.legend.iter().map(|kind| kind.name.as_str()).collect();
            return Ok(tile_map(&built.layout.grid, &names, &built.layout.path, width.unwrap_or(800) as usize));
        }
        let picture = width.into_iter().fold(self.picture.picture(), crate::view::Picture::width);
        picture.path(built.path.clone()).draw(self.blocks(built))
    }

    fn blocks<'a>(&self, built: &'a Built) -> &'a crate::voxel::Volume {
        built.changes.as_ref().filter(|_| self.no_ground).unwrap_or(&built.volume)
    }

    fn write(&self, built: &Built, path: &Path, _console: &Console) -> Result<()> {
        if has_extension(path, "txt") {
            files::replace(path, built.layout.to_text().as_bytes())
        } else if has_extension(path, "png") {
            files::replace(path, &self.draw(built, self.picture.width)?.png()?)
        } else if PictureOptions::handles(path) {
            self.picture.write(
                self.blocks(built),
                Overlays { path: &built.path, steps: &built.steps, findings: None },
                path,
            )
        } else {
            crate::format::write(self.blocks(built), path, &Default::default()).map(drop)
        }
    }
}

/// The report in words: one line of basics, then each simple figure.
pub(super) fn describe(report: &Map<String, Value>) -> String {
    let word = |key: &str| {
        report.get(key).map(|value| value.as_str().map_or_else(|| value.to_string(), str::to_owned)).unwrap_or_default()
    };
    let size = word("size").trim_matches(['[', ']']).replace(',', "×");
    let title =
        if report.contains_key("name") { format!("{} ({})", word("name"), word("recipe")) } else { word("recipe") };
    let mut text = format!("Built {title} from seed {}: {size}, {} blocks\n", word("seed"), word("blocks"));
    for (key, value) in
        report.iter().filter(|(key, _)| !["name", "recipe", "seed", "size", "blocks"].contains(&key.as_str()))
    {
        let shown = match value {
            Value::Array(items) if items.iter().all(Value::is_number) && items.len() <= 3 => {
                word(key).trim_matches(['[', ']']).to_owned()
            }
            Value::Array(items) => items.len().to_string(),
            Value::Object(entries) => {
                entries.iter().map(|(name, value)| format!("{name} {value}")).collect::<Vec<_>>().join(", ")
            }
            Value::Number(number) if number.is_f64() => format!("{:.3}", number.as_f64().unwrap_or_default()),
            _ => word(key),
        };
        let _ = writeln!(text, "  {}: {shown}", key.replace('_', " "));
    }
    text
}
