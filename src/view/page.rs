//! A web page that shows a build in 3D, and the data that it draws: blocks here, the map from
//! `overview`, and signs, books and figures from `notes`.
//!
//! In the browser, `world.js` holds the blocks, `mesher.js` and `shaders.js` make them look as in a picture,
//! and `stage.js` draws them. `panel.js`, `map.js` and `cameras.js` take the user's input, and
//! `live.js` keeps the world in step with a server's.

mod notes;
mod overview;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::appearance::Appearance;
use super::pattern::{Pattern, SIDE};
use super::tint::Tint;
use super::{Picture, crop, route};
use crate::audit::{Finding, audit};
use crate::base::{Error, Result};
use crate::game::{Body, items_for, stack_size};
use crate::voxel::{BlockId, BlockState, Bounds, Pos, Section, Volume};

/// The ground that is kept below the lowest land: enough for a cellar or a crypt to be cut open.
const GROUND_DEPTH: i32 = 12;

/// What is shown over the blocks.
#[derive(Clone, Default)]
pub(crate) struct Overlays<'a> {
    pub(crate) path: &'a [Pos],
    /// A maze's construction, edit by edit.
    pub(crate) steps: &'a [Vec<(Pos, BlockState)>],
    /// `None` if the build was not audited.
    pub(crate) findings: Option<Vec<Finding>>,
    /// The box of a level, which a picture cuts open.
    pub(crate) level: Option<Bounds>,
    pub(crate) biome: &'a str,
    /// Keeps the ground down to its lowest layer.
    pub(crate) is_whole: bool,
}

/// The page's JavaScript modules, by the names that they import each other by.
const MODULES: [(&str, &str); 12] = [
    ("three", include_str!("page/three.min.js")),
    ("page/world.js", include_str!("page/world.js")),
    ("page/mesher.js", include_str!("page/mesher.js")),
    ("page/light.js", include_str!("page/light.js")),
    ("page/shaders.js", include_str!("page/shaders.js")),
    ("page/overlays.js", include_str!("page/overlays.js")),
    ("page/map.js", include_str!("page/map.js")),
    ("page/stage.js", include_str!("page/stage.js")),
    ("page/cameras.js", include_str!("page/cameras.js")),
    ("page/panel.js", include_str!("page/panel.js")),
    ("page/live.js", include_str!("page/live.js")),
    ("page/main.js", include_str!("page/main.js")),
];

/// The audit's findings for a page; a build too large to audit is still worth looking at.
pub(crate) fn findings(volume: &Volume) -> Option<Vec<Finding>> {
    audit(volume).ok()
}

/// One file that needs no network.
pub(crate) fn standalone(volume: &Volume, overlays: Overlays) -> Result<String> {
    let whole = volume.bounds().ok_or_else(|| Error::invalid("there are no blocks to show"))?;
    let mut shown = if overlays.is_whole { whole } else { crop::below_surface(volume, whole, GROUND_DEPTH) };
    for feet in overlays.path {
        shown.min.y = shown.min.y.min(feet.y - 1);
    }
    shown.min.y = shown.min.y.max(whole.min.y);

    // Ground from a save has air up to the top of the world, which the camera should not frame.
    let mut framed = shown;
    if shown.min.y > whole.min.y {
        framed.max.y = crop::skyline(volume).unwrap_or(shown.max.y);
    }

    let (data, survey) =
        rayon::join(|| blocks_in(volume, Some(framed), overlays.biome), || survey(volume, shown, overlays.biome));
    let mut data = data?;
    data["name"] = json!(volume.metadata().name);
    data["spawn"] = json!(volume.metadata().spawn.map(|spawn| spawn + whole.min));
    data["overlays"] = overlays.to_json(Pos::default());
    data["survey"] = survey?;
    Ok(document(data))
}

/// The page around some data. With a key `live` it fetches its blocks from its server.
pub(crate) fn document(mut data: Value) -> String {
    let dots = Pattern::ALL.iter().flat_map(|pattern| pattern.dots(SIDE as f32));
    data["patterns"] = STANDARD.encode(dots.map(|dot| (dot * 128.0) as u8).collect::<Vec<_>>()).into();
    // With no `<` in it, nothing in a name or a sign can end the script element.
    let data = data.to_string().replace('<', "\\u003c");
    let inline = |(name, code): (&str, &str)| {
        (name.to_owned(), json!(format!("data:text/javascript;base64,{}", STANDARD.encode(code))))
    };
    let imports = json!({ "imports": MODULES.into_iter().map(inline).collect::<serde_json::Map<_, _>>() });
    let page = include_str!("page/index.html").replace("{{LICENCE}}", include_str!("page/three.LICENSE"));
    page.replace("{{IMPORTS}}", &imports.to_string()).replace("{{DATA}}", &data)
}

impl Overlays<'_> {
    /// Gives a picture the path and the biome, and cuts a level open.
    pub(crate) fn on(&self, picture: Picture) -> Picture {
        let picture = picture.biome(self.biome).path(self.path.to_vec()).whole(self.is_whole);
        match self.level {
            Some(level) if !self.is_whole => picture.cut_away(level),
            _ => picture,
        }
    }

    /// For a build that has been moved `by`.
    pub(crate) fn to_json(&self, by: Pos) -> Value {
        let mut palette = Volume::default();
        let mut edit =
            |(pos, state): &(Pos, BlockState)| (*pos + by, if state.is_air() { 0 } else { palette.intern(state).0 });
        let steps: Vec<Vec<(Pos, u32)>> = self.steps.iter().map(|step| step.iter().map(&mut edit).collect()).collect();
        let path =
            self.path.iter().enumerate().map(|(step, pos)| (*pos + by, route::colour_of_step(step, self.path.len())));
        json!({
            "path": path.collect::<Vec<_>>(),
            "steps": steps,
            "palette": describe(palette.palette(), self.biome),
            "findings": self.findings.as_ref().map(|all| all.iter().map(|it| (it.at + by, it.to_string())).collect::<Vec<_>>()),
        })
    }
}

/// The map, buildings and books of all of a volume, and the figures that are `near`.
pub(crate) fn survey(volume: &Volume, near: Bounds, biome: &str) -> Result<Value> {
    Ok(json!({
        "map": overview::of(volume, Tint::of(biome))?,
        "buildings": notes::buildings(volume),
        "books": notes::books(volume),
        "figures": notes::figures(volume, near),
    }))
}

/// Every section of a volume, with its palette and signs.
#[cfg(feature = "server")]
pub(crate) fn blocks(volume: &Volume, biome: &str) -> Result<Value> {
    blocks_in(volume, volume.bounds(), biome)
}

/// The blocks from the floor of `bounds` up, with their palette and signs.
fn blocks_in(volume: &Volume, bounds: Option<Bounds>, biome: &str) -> Result<Value> {
    let floor = bounds.map_or(i32::MIN, |it| it.min.y);
    let mut palette = Volume::new(volume.data_version());
    let mut number =
        |(state, count): (&BlockState, u64)| if count == 0 || state.is_air() { 0 } else { palette.intern(state).0 };
    let numbers: Vec<u32> = volume.palette().iter().zip(volume.counts()).map(&mut number).collect();
    if palette.palette().len() > usize::from(u16::MAX) {
        return Err(Error::too_large("a page can show at most 65,535 different block states"));
    }

    let mut sections = volume.sections();
    sections.retain(|(key, _)| key.y >= floor >> 4);
    let encoded = |(key, section): &(Pos, &Section)| {
        runs(section, if key.y == floor >> 4 { floor as usize & 15 } else { 0 }, &numbers)
    };
    Ok(json!({
        "bounds": bounds,
        "palette": describe(palette.palette(), biome),
        "sections": sections.iter().map(|(key, _)| key).collect::<Vec<_>>(),
        "runs": overview::packed(sections.par_iter().map(encoded).collect::<Vec<_>>())?,
        "signs": notes::signs(volume).filter(|(pos, _)| pos.y >= floor).collect::<Vec<_>>(),
    }))
}

/// A section, less its lowest `hidden` layers, as pairs of 16-bit numbers: a length, and a palette index.
fn runs(section: &Section, hidden: usize, numbers: &[u32]) -> Vec<u8> {
    let mut cells = section.cells();
    let mut bytes = Vec::new();
    cells[..hidden * 16 * 16].fill(BlockId::UNSET);
    for run in cells.chunk_by(|a, b| a == b) {
        bytes.extend([run.len() as u16, numbers[run[0].index()] as u16].map(u16::to_le_bytes).as_flattened());
    }
    bytes
}

pub(crate) fn describe(palette: &[BlockState], biome: &str) -> Vec<Value> {
    let tint = Tint::of(biome);
    let block = |state: &BlockState| {
        let own = Appearance::of(state, tint);
        let body = Body::of(state);
        let opens = ["_door", "_fence_gate"].iter().any(|end| state.name().ends_with(end));
        json!({
            "state": state.as_str(),
            "items": items_for(state).iter().map(|(item, count)| json!([item, count, stack_size(item)])).collect::<Vec<_>>(),
            "parts": own.look.parts.iter().map(|part| json!([part.cuboid, part.side, part.top])).collect::<Vec<_>>(),
            "patterns": own.patterns.map(|pattern| pattern as u8),
            "opaque": own.is_opaque,
            "glows": own.glows,
            "emits": body.emits,
            "filters": body.filters,
            "boxes": if opens { &[] } else { body.boxes },
        })
    };
    palette.iter().map(block).collect()
}
