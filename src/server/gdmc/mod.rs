//! GDMC's HTTP interface, as its mod (1.8) answers it. `docs/server.md` lists what differs.

mod blocks;
mod commands;
mod entities;
mod query;
mod structure;
mod terrain;

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{Request, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Json, Router};
use query::Query;
pub(super) use query::coordinate;
use serde_json::{Value, json};
use tokio::sync::Semaphore;

use super::Shared;
use super::net::failure;
use crate::base::{Error, Result};

const BODY_BYTES: usize = 64 << 20;
/// Parsing a body takes several times its size, so few are worked on at once.
const REQUESTS_AT_ONCE: usize = 3;
const INTERFACE_VERSION: &str = "1.8.3";

struct Call {
    shared: Arc<Shared>,
    query: Query,
    headers: HeaderMap,
    body: Bytes,
}

impl Call {
    fn header_has(&self, name: header::HeaderName, word: &str) -> bool {
        self.headers.get(name).and_then(|value| value.to_str().ok()).is_some_and(|value| value.contains(word))
    }

    fn text(&self) -> Result<&str> {
        std::str::from_utf8(&self.body).map_err(|_| Error::invalid("the body is not UTF-8"))
    }
}

fn reply(content_type: &'static str, body: impl Into<axum::body::Body>) -> Response {
    ([(header::CONTENT_TYPE, content_type)], body.into()).into_response()
}

fn json_text(text: String) -> Response {
    reply("application/json; charset=UTF-8", text)
}

/// One entry of a reply that has one for each thing asked.
fn outcome(result: Result<Value>) -> Value {
    result.unwrap_or_else(|error| json!({ "status": 0, "message": error.to_string() }))
}

pub(super) fn router(shared: Arc<Shared>) -> Router {
    Router::new().fallback(receive).with_state((shared, Arc::new(Semaphore::new(REQUESTS_AT_ONCE))))
}

async fn receive(State((shared, turns)): State<(Arc<Shared>, Arc<Semaphore>)>, request: Request) -> Response {
    let (head, body) = request.into_parts();
    let too_large = || {
        failure(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("the body is cut short, or over the limit of {} MiB", BODY_BYTES >> 20),
        )
    };
    if axum::body::HttpBody::size_hint(&body).lower() > BODY_BYTES as u64 {
        return too_large();
    }
    let Ok(body) = axum::body::to_bytes(body, BODY_BYTES).await else { return too_large() };
    let turn = turns.acquire_owned().await;
    let answer = move || {
        let _turn = turn;
        let call = Call { shared, query: Query::new(&head.uri)?, headers: head.headers, body };
        route(head.method.as_str(), head.uri.path(), &call)
    };
    match tokio::task::spawn_blocking(answer).await {
        Ok(answer) => answer.unwrap_or_else(|error| failure(StatusCode::BAD_REQUEST, error)),
        Err(_) => failure(StatusCode::INTERNAL_SERVER_ERROR, "the request could not be finished"),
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
        ("heightmap", "GET") => terrain::heightmap(call),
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
