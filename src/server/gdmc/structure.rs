//! `/structure`.

use axum::Json;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde_json::json;

use super::Call;
use super::query::flattened;
use super::terrain::nbt_reply;
use crate::base::{Error, Result};
use crate::format::{Losses, structure};
use crate::game::{Blocks, Turn, translate};
use crate::voxel::{BlockState, Pos};

const MOST_CELLS: u64 = 1 << 21;
const UNPACKED_BYTES: u64 = 1 << 30;

pub(super) fn get(call: &Call) -> Result<Response> {
    let area = call.query.area(None, MOST_CELLS)?;
    let area = call.within_build_area(area, |area| area).unwrap_or(area);
    if area.sections().cells() > MOST_CELLS / 256 {
        return Err(Error::too_large("the box is too long and thin for one request"));
    }

    let mut volume = call.shared.store.read().copy(area);
    if !call.query.flag("entities") {
        volume.entities.clear();
    }
    if call.header_has(header::ACCEPT, "application/json") {
        return Err(Error::invalid("this server gives structures only as application/octet-stream or text/plain"));
    }
    nbt_reply(call, |out| structure::write(&volume, out))
}

pub(super) fn post(call: &Call) -> Result<Response> {
    let mut loaded = structure::read(&structure::parse(&call.body, UNPACKED_BYTES)?)?;
    loaded.settle_version();
    let mut volume = loaded.volume;
    let version = call.shared.store.version;
    translate::translate_in_place(&mut volume, version, &mut Losses::default());
    // As in the game, a block that does not exist becomes air.
    volume.map_states(|state| match Blocks(version).get(state.short_name()) {
        Some(known) => known.nearest(state),
        None => BlockState::air(),
    });

    if !call.query.flag("entities") {
        volume.entities.clear();
    }

    let quarters = call.query.number("rotate", 0)?.rem_euclid(4) as u8;
    let turn = match call.query.text("mirror") {
        None => Turn::quarters(quarters),
        Some("x") => Turn::MIRROR_X.then(Turn::quarters(quarters)),
        Some("z") => Turn::MIRROR_Z.then(Turn::quarters(quarters)),
        Some(other) => return Err(Error::invalid(format!("mirror is `x` or `z`, not `{other}`"))),
    };
    // The game mirrors about the origin and then turns about the pivot.
    let pivot = Pos::new(call.query.number("pivotx", 0)?, 0, call.query.number("pivotz", 0)?);
    let own = volume.bounds().ok_or_else(|| Error::invalid("the structure is empty"))?;
    let corner = turn.bounds(own).min + pivot - Turn::quarters(quarters).pos(pivot) + call.query.origin()?;
    let mut volume = turn.volume(&volume).moved_to(corner);
    volume.unset_voids();

    let mut contents = call.shared.store.write();
    if let Some(area) = call.confinement(&contents)
        && let Some(bounds) = volume.bounds()
        && flattened(area.union(bounds)) != flattened(area)
    {
        return Err(Error::invalid("the structure reaches outside the build area"));
    }
    contents.paste(&volume)?;
    if let Some(bounds) = volume.bounds()
        && call.query.has_updates()
    {
        contents.wake_around(bounds);
    }
    Ok(Json(json!({ "status": 1 })).into_response())
}
