//! `build --format worldgen`, which makes a pack and no one build.

use serde_json::json;

use super::Arguments;
use crate::base::{Error, Result};
use crate::cli::Console;
use crate::cli::recipe::draw_seed;
use crate::cli::volumes::Report;
use crate::format::Losses;
use crate::game::Turn;

impl Arguments {
    pub(super) fn write_packs(&self, console: &Console) -> Result<Report> {
        let has_a_place = self.to.is_some() || self.on.is_some() || self.terrain.is_some() || self.with_plan.is_some();
        let is_turned = self.options.change.as_turn() != Turn::default();
        let shows_one =
            self.audit || self.count > 1 || self.output.iter().any(|path| self.options.picture.handles(path));
        if has_a_place || is_turned || shows_one || self.output.is_empty() {
            return Err(Error::invalid(
                "--format worldgen only writes a pack, given with -o, since the game picks the place and the turn; \
                 `voxwright assemble` draws and audits what it generates",
            ));
        }

        let seed = self.seed.unwrap_or_else(draw_seed);
        let build = self.prepare(None, console)?.seed(seed);
        let mut text = format!("seed {seed}\n");
        let mut written = Vec::new();
        for path in &self.output {
            let mut pack = build.worldgen(&self.options.worldgen_settings(path)?, console)?;
            pack.apply(&self.options.change.replace)?;
            let file = self.options.write_pack(&pack, path, &Losses::default())?;
            text += &file.text;
            written.push(file.json);
        }
        Ok(Report { json: json!({ "seed": seed, "outputs": written }), text, failure: None })
    }
}
