//! GDMC's HTTP interface, as its mod (1.8) answers it. `docs/server.md` lists what differs.
//!
//! `queue` takes a request in, `query` and `body` read it, and `listing` and `cells` make most replies. The other files
//! are the endpoints.

mod blocks;
mod body;
mod cells;
mod commands;
mod entities;
mod heightmap;
mod listing;
mod query;
mod queue;
mod structure;
mod terrain;

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json, Router};
use listing::Listing;
use query::Query;
use queue::Queue;
use serde_json::json;

use super::Shared;
use super::net::{Caller, failure, unfinished};
use super::store::Contents;
use crate::base::{Error, Result};
use crate::voxel::Bounds;

const JSON: &str = "application/json; charset=UTF-8";
const INTERFACE_VERSION: &str = "1.8.3";

struct Call {
    shared: Arc<Shared>,
    query: Query,
    headers: HeaderMap,
    body: Vec<u8>,
}

impl Call {
    fn header_has(&self, name: header::HeaderName, word: &str) -> bool {
        self.headers.get(name).and_then(|value| value.to_str().ok()).is_some_and(|value| value.contains(word))
    }

    /// The build area, if the request asks to stay within it.
    fn confinement(&self, contents: &Contents) -> Option<Bounds> {
        if self.query.flag("withinbuildarea") { contents.build_area } else { None }
    }

    /// With `withinBuildArea`, the part of `area` that is in the build area, once that is put in the same `units`.
    fn within_build_area(&self, area: Bounds, units: fn(Bounds) -> Bounds) -> Option<Bounds> {
        match self.confinement(&self.shared.store.read()) {
            Some(build_area) => area.intersection(units(build_area)),
            None => Some(area),
        }
    }

    fn text(&self) -> Result<&str> {
        std::str::from_utf8(&self.body).map_err(|_| Error::invalid("the body is not UTF-8"))
    }
}

fn reply(content_type: &'static str, body: impl Into<axum::body::Body>) -> Response {
    ([(header::CONTENT_TYPE, content_type)], body.into()).into_response()
}

pub(super) fn router(shared: Arc<Shared>) -> Router {
    Router::new().fallback(receive).with_state((shared, Queue::new()))
}

async fn receive(
    State((shared, queue)): State<(Arc<Shared>, Queue)>,
    Extension(caller): Extension<Caller>,
    request: Request,
) -> Response {
    let (head, body) = request.into_parts();
    let (body, place) = match queue.read(body).await {
        Ok(read) => read,
        Err(refusal) => return refusal,
    };
    let answer = move |_: &Caller| {
        let _place = place;
        let call = Call { shared, query: Query::new(&head.uri)?, headers: head.headers, body };
        route(head.method.as_str(), head.uri.path(), &call)
    };
    match caller.in_turn(answer).await {
        Ok(answer) => answer.unwrap_or_else(|error| failure(StatusCode::BAD_REQUEST, error)),
        Err(cause) => unfinished(&cause),
    }
}

fn route(method: &str, path: &str, call: &Call) -> Result<Response> {
    const ENDPOINTS: [&str; 11] = [
        "blocks",
        "chunks",
        "heightmap",
        "biomes",
        "buildarea",
        "command",
        "structure",
        "entities",
        "players",
        "version",
        "",
    ];
    // The mod matches by prefix, which is why both `/command` and `/commands` work.
    let name = path.trim_start_matches('/');
    let Some(endpoint) =
        ENDPOINTS.into_iter().find(|known| name.starts_with(known) && known.is_empty() == name.is_empty())
    else {
        return Ok(failure(StatusCode::NOT_FOUND, "there is no such endpoint"));
    };

    let version = call.shared.store.version;
    match (endpoint, method) {
        ("blocks", "GET") => blocks::get(call),
        ("blocks", "PUT") => blocks::put(call),
        ("chunks", "GET") => terrain::chunks(call),
        ("heightmap", "GET") => heightmap::get(call),
        ("biomes", "GET") => terrain::biomes(call),
        ("buildarea", "GET") => Ok(terrain::build_area(call)),
        ("command", "POST") => commands::post(call),
        ("structure", "GET") => structure::get(call),
        ("structure", "POST") => structure::post(call),
        ("entities", "GET") => entities::get(call),
        ("entities", "PUT") => entities::put(call),
        ("entities", "PATCH") => entities::patch(call),
        ("entities", "DELETE") => entities::delete(call),
        ("players", "GET") => entities::players(call),
        ("version", "GET") => Ok(reply("text/plain; charset=UTF-8", version.to_string())),
        ("", "OPTIONS") => {
            let about = json!({ "minecraftVersion": version.to_string(), "DataVersion": version.data_version(), "interfaceVersion": INTERFACE_VERSION });
            Ok(Json(about).into_response())
        }
        _ => Ok(failure(StatusCode::METHOD_NOT_ALLOWED, format!("{method} is not allowed here"))),
    }
}
