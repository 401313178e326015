//! A web page that shows a build in 3D, and the data that it draws: blocks here, their looks from
//! `palette`, the map from `overview`, buildings from `doors`, and signs, books and figures from `notes`.
//!
//! In the browser, `world.js` holds the blocks, `mesher.js`, `shaders.js` and `atlas.js` make them look as in a
//! picture, and `stage.js` draws them. `panel.js`, `map.js` and `cameras.js` take the user's input. `live.js` keeps the
//! world in step with a server's, and `form.js` orders builds there.

mod doors;
mod notes;
mod overview;
mod palette;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
pub(crate) use doors::Entrance;
pub(crate) use palette::Palette;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::appearance::Looks;
use super::pattern::{Pattern, SIDE};
use super::{Pack, Picture, crop, route};
use crate::audit::{Finding, audit};
use crate::base::{Error, Result};
use crate::grid::Grid;
use crate::tick::as_seen;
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
    pub(crate) seed: Option<u64>,
    /// Whether a generator made it just now.
    pub(crate) is_generated: bool,
    pub(crate) entrances: Vec<Entrance>,
    /// The land as it was before.
    pub(crate) ground: Option<&'a Volume>,
    /// For WFC: when each tile was decided.
    pub(crate) order: Option<&'a Grid<u32>>,
}

/// The page's JavaScript modules, by the names that they import each other by.
const MODULES: [(&str, &str); 14] = [
    ("three", include_str!("page/three.min.js")),
    ("page/atlas.js", include_str!("page/atlas.js")),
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
    ("page/form.js", include_str!("page/form.js")),
    ("page/main.js", include_str!("page/main.js")),
];

/// The audit's findings for a page; a build too large to audit is still worth looking at.
pub(crate) fn findings(volume: &Volume) -> Option<Vec<Finding>> {
    audit(volume).ok()
}

/// One file that needs no network, in the colours of a picture.
pub(super) fn standalone(volume: &Volume, overlays: &Overlays, picture: &Picture) -> Result<String> {
    let (volume, looks) = (&*as_seen(volume), picture.looks());
    let whole = volume.bounds().ok_or_else(|| Error::invalid("there are no blocks to show"))?;
    let mut shown = if picture.is_whole { whole } else { crop::below_surface(volume, whole, GROUND_DEPTH) };
    for feet in overlays.path {
        shown.min.y = shown.min.y.min(feet.y - 1);
    }
    shown.min.y = shown.min.y.max(whole.min.y);

    // Ground from a save has air up to the top of the world, which the camera should not frame.
    let mut framed = shown;
    if shown.min.y > whole.min.y {
        framed.max.y = crop::skyline(volume).unwrap_or(shown.max.y);
    }

    let surveying = || survey(volume, volume.bounds(), shown, &overlays.entrances, &looks);
    let (data, survey) = rayon::join(|| blocks_in(volume, Some(framed), &looks), surveying);
    let mut data = data?;
    data["name"] = json!(volume.metadata().name);
    data["spawn"] = json!(volume.metadata().spawn.map(|spawn| spawn + whole.min));
    data["overlays"] = overlays.to_json(Pos::default(), &looks)?;
    data["survey"] = survey?;
    Ok(document(data, &looks))
}

/// The page around some data. With a key `live` it fetches its blocks from its server.
pub(crate) fn document(mut data: Value, looks: &Looks) -> String {
    data["packs"] = json!(looks.pack.as_ref().map(Pack::names));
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
    /// Gives a picture the path, and the biome if it has none, and cuts a level open.
    pub(crate) fn on(&self, mut picture: Picture) -> Picture {
        if picture.tint.is_none() {
            picture = picture.biome(self.biome);
        }
        if !self.path.is_empty() {
            picture = picture.path(self.path.to_vec());
        }
        match self.level {
            Some(level) if !picture.is_whole => picture.cut_away(level),
            _ => picture,
        }
    }

    /// For a build that has been moved `by`.
    pub(crate) fn to_json(&self, by: Pos, looks: &Looks) -> Result<Value> {
        let mut palette = Volume::default();
        let mut edit =
            |(pos, state): &(Pos, BlockState)| (*pos + by, if state.is_air() { 0 } else { palette.intern(state).0 });
        let steps: Vec<Vec<(Pos, u32)>> = self.steps.iter().map(|step| step.iter().map(&mut edit).collect()).collect();
        let path =
            self.path.iter().enumerate().map(|(step, pos)| (*pos + by, route::colour_of_step(step, self.path.len())));
        Ok(json!({
            "seed": self.seed.map(|seed| seed.to_string()),
            "path": path.collect::<Vec<_>>(),
            "steps": steps,
            "palette": Palette::of(palette.palette(), &palette.metadata.twins, looks)?,
            "findings": self.findings.as_ref().map(|all| all.iter().map(|it| (it.at + by, it.to_string())).collect::<Vec<_>>()),
        }))
    }
}

/// The map of a volume's `mapped` part, all its buildings and books, and the figures that are `near`.
pub(crate) fn survey(
    volume: &Volume,
    mapped: Option<Bounds>,
    near: Bounds,
    known: &[Entrance],
    looks: &Looks,
) -> Result<Value> {
    Ok(json!({
        "map": overview::of(volume, mapped, looks.tint)?,
        "buildings": doors::listed(volume, known),
        "books": notes::books(volume),
        "figures": notes::figures(volume, near),
    }))
}

/// Every section of a volume, with its palette and signs.
#[cfg(feature = "server")]
pub(crate) fn blocks(volume: &Volume, looks: &Looks) -> Result<Value> {
    blocks_in(volume, volume.bounds(), looks)
}

/// The blocks from the floor of `bounds` up, with their palette and signs.
fn blocks_in(volume: &Volume, bounds: Option<Bounds>, looks: &Looks) -> Result<Value> {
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
        "palette": Palette::of(palette.palette(), &volume.metadata.twins, looks)?,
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
