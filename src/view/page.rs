//! A web page that shows a build in 3D, and the data that it draws.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde_json::{Value, json};

use crate::base::{Error, Result};
use crate::game::{Body, Look};
use crate::voxel::{BlockState, Pos, Section, Volume};

/// What is shown over the blocks.
#[derive(Clone, Default)]
pub(crate) struct Overlays<'a> {
    pub(crate) path: &'a [Pos],
    /// A maze's construction, edit by edit.
    pub(crate) steps: &'a [Vec<(Pos, BlockState)>],
    /// `None` if the build was not audited.
    pub(crate) findings: Option<Vec<(Pos, String)>>,
}

/// The page's JavaScript modules, by the names that they import each other by.
const MODULES: [(&str, &str); 8] = [
    ("three", include_str!("page/three.min.js")),
    ("page/world.js", include_str!("page/world.js")),
    ("page/mesher.js", include_str!("page/mesher.js")),
    ("page/stage.js", include_str!("page/stage.js")),
    ("page/cameras.js", include_str!("page/cameras.js")),
    ("page/panel.js", include_str!("page/panel.js")),
    ("page/live.js", include_str!("page/live.js")),
    ("page/main.js", include_str!("page/main.js")),
];

/// One file that needs no network.
pub(crate) fn standalone(volume: &Volume, overlays: Overlays) -> Result<String> {
    if volume.bounds().is_none() {
        return Err(Error::invalid("there are no blocks to show"));
    }
    let mut data = blocks(volume, overlays.steps)?;
    data["path"] = json!(overlays.path);
    data["findings"] = json!(overlays.findings);
    Ok(document(&data))
}

/// The page around some data. With `{"live": true}` it fetches its blocks from its server.
pub(crate) fn document(data: &Value) -> String {
    // With no `<` in it, nothing in a name or a sign can end the script element.
    let data = data.to_string().replace('<', "\\u003c");
    let inline = |(name, code): (&str, &str)| {
        (name.to_owned(), json!(format!("data:text/javascript;base64,{}", STANDARD.encode(code))))
    };
    let imports = json!({ "imports": MODULES.into_iter().map(inline).collect::<serde_json::Map<_, _>>() });
    let page = include_str!("page/index.html").replace("{{LICENCE}}", include_str!("page/three.LICENSE"));
    page.replace("{{IMPORTS}}", &imports.to_string()).replace("{{DATA}}", &data)
}

/// Every section of a volume, with its palette and signs.
pub(crate) fn blocks(volume: &Volume, steps: &[Vec<(Pos, BlockState)>]) -> Result<Value> {
    let mut palette = Volume::new(volume.data_version());
    let mut number = |state: &BlockState| if state.is_air() { 0 } else { palette.intern(state).0 };
    let counts = volume.counts();
    let numbers: Vec<u32> =
        volume.palette().iter().zip(counts).map(|(state, count)| if count == 0 { 0 } else { number(state) }).collect();
    let steps: Vec<Vec<(Pos, u32)>> =
        steps.iter().map(|step| step.iter().map(|(pos, state)| (*pos, number(state))).collect()).collect();
    if palette.palette().len() > usize::from(u16::MAX) {
        return Err(Error::too_large("a page can show at most 65,535 different block states"));
    }
    let sections = volume.sections();
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::new(4));
    let packed = sections
        .iter()
        .try_for_each(|(_, section)| packer.write_all(&runs(section, &numbers)))
        .and_then(|()| packer.finish());
    let signs: Vec<(Pos, String)> = volume
        .block_entities()
        .filter_map(|(pos, entity)| Some((pos, sign_text(&entity.data, volume.data_version())?)))
        .collect();
    Ok(json!({
        "name": volume.metadata().name,
        "bounds": volume.bounds(),
        "spawn": volume.metadata().spawn.zip(volume.bounds()).map(|(spawn, bounds)| spawn + bounds.min),
        "palette": palette.palette().iter().map(describe).collect::<Vec<_>>(),
        "sections": sections.iter().map(|(key, _)| key).collect::<Vec<_>>(),
        "runs": STANDARD.encode(packed.map_err(Error::invalid)?),
        "signs": signs,
        "steps": steps,
    }))
}

/// A section as pairs of 16-bit numbers: a length, and a palette index.
fn runs(section: &Section, numbers: &[u32]) -> Vec<u8> {
    let cells = section.cells();
    let pairs = cells.chunk_by(|a, b| a == b).flat_map(|run| [run.len() as u16, numbers[run[0].index()] as u16]);
    pairs.flat_map(u16::to_le_bytes).collect()
}

fn describe(state: &BlockState) -> Value {
    let look = Look::of(state);
    let opens = ["_door", "_fence_gate"].iter().any(|end| state.name().ends_with(end));
    json!({
        "state": state.as_str(),
        "parts": look.parts.iter().map(|part| json!([part.cuboid, part.side, part.top])).collect::<Vec<_>>(),
        "opaque": look.is_opaque_cube(),
        "boxes": if opens { &[] } else { Body::of(state).boxes },
    })
}

fn sign_text(data: &crate::voxel::Compound, data_version: i32) -> Option<String> {
    let lines: Vec<_> = match data.get("front_text") {
        Some(side) => side.get("messages")?.as_list()?.iter().collect(),
        None => ["Text1", "Text2", "Text3", "Text4"].iter().filter_map(|key| data.get(*key)).collect(),
    };
    let plain = lines.into_iter().map(|line| crate::game::translate::text::plain(line, data_version));
    Some(plain.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")).filter(|text| !text.is_empty())
}
