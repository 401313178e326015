//! `voxwright assemble`.

use std::path::PathBuf;

use serde_json::json;

use super::Console;
use super::recipe::draw_seed;
use super::volumes::{OutputOptions, Report};
use crate::base::{Error, Result};
use crate::format::Losses;
use crate::format::worldgen::Pack;
use crate::site::Terrain;

/// Put a worldgen pack's structure together by the game's rules, to look at it without the game
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  voxwright assemble villages.zip --structure village_timber --seed 3 -o village.png"
)]
pub(super) struct Arguments {
    /// A datapack or a mod: a folder, a .zip or a .jar
    pack: PathBuf,
    /// One of its jigsaw structures [default: the first]
    #[arg(long, value_name = "NAME")]
    structure: Option<String>,
    /// Picks the pieces and the ground; it is not a world's seed [default: drawn and printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The shape of the ground: any that `build --terrain` takes
    #[arg(long, value_name = "NAME", default_value = "flat")]
    terrain: Terrain,
    /// A picture, a page or a schematic to write
    #[arg(short, long = "output", value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Audit it, and fail if there are findings
    #[arg(long)]
    audit: bool,
    #[command(flatten)]
    options: OutputOptions,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        self.output.iter().try_for_each(|path| self.options.check(path))?;
        let seed = self.seed.unwrap_or_else(draw_seed);
        let assembled = Pack::read(&self.pack, self.structure.as_deref())?.assemble(None, self.terrain, seed)?;

        let (name, beds, entities) = (&assembled.structure, assembled.beds(), assembled.volume.entities().len());
        let mut text =
            format!("{name}, seed {seed}: {} pieces, {beds} beds, {entities} entities\n", assembled.pieces.len());
        let mut json = json!({
            "structure": name, "seed": seed, "pieces": assembled.pieces, "beds": beds, "entities": entities,
            "bounds": assembled.volume.bounds(), "losses": assembled.losses,
        });
        if !assembled.losses.is_empty() {
            text += &format!("not shown:\n{}", assembled.losses.digest());
        }

        let mut failure = None;
        if self.audit {
            let findings = assembled.audit()?;
            text.extend(findings.iter().map(|finding| format!("{finding}\n")));
            if !findings.is_empty() {
                failure = Some(Error::invalid(format!("seed {seed}: the audit has findings")));
            }
            json["findings"] = json!(findings);
        }

        let mut written = Vec::new();
        for path in &self.output {
            let file = self.options.change_and_write(assembled.volume.clone(), Losses::default(), path, console)?;
            text += &file.text;
            written.push(file.json);
        }
        json["outputs"] = written.into();
        Report { json, text, failure }.show(console)
    }
}
