//! Keeps web pages in the user's browser away from the HTTP ports.

use std::net::IpAddr;

use axum::Json;
use axum::response::{IntoResponse, Response};
use hyper::http::uri::Authority;
use hyper::{Request, StatusCode};
use serde_json::json;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::server) enum Audience {
    /// No page may call it.
    Scripts,
    /// Only the page that this port serves may.
    OwnPage,
}

/// An error as the GDMC interface gives them.
pub(in crate::server) fn failure(status: StatusCode, message: impl std::fmt::Display) -> Response {
    (status, Json(json!({ "status": status.as_u16(), "message": message.to_string() }))).into_response()
}

/// The reply when a request's work did not end. If the server is only stopping, the client may try again.
pub(in crate::server) fn unfinished(cause: &tokio::task::JoinError) -> Response {
    if cause.is_cancelled() {
        failure(StatusCode::SERVICE_UNAVAILABLE, "the server is stopping")
    } else {
        failure(StatusCode::INTERNAL_SERVER_ERROR, format!("the request could not be finished: {cause}"))
    }
}

/// A name that a stranger's DNS cannot point at this machine.
fn is_own_name(host: &str, is_exposed: bool) -> bool {
    let Ok(authority) = host.to_ascii_lowercase().parse::<Authority>() else { return false };
    let name = authority.host();
    match name.trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(address) => is_exposed || address.is_loopback() || address.is_unspecified(),
        Err(_) => name == "localhost" || (is_exposed && (!name.contains('.') || name.ends_with(".local"))),
    }
}

pub(super) fn refusal<B>(request: &Request<B>, audience: Audience, is_exposed: bool) -> Option<Response> {
    let header = |name: &str| request.headers().get(name).map(|value| value.to_str().unwrap_or("?"));
    let host = header("host").unwrap_or("localhost");
    let is_own_page = |origin: &str| audience == Audience::OwnPage && origin.strip_prefix("http://") == Some(host);
    // A link to the page may be followed from anywhere.
    let is_link = audience == Audience::OwnPage && request.method() == "GET" && request.uri() == "/";
    let is_foreign = header("sec-fetch-site").is_some_and(|site| !matches!(site, "same-origin" | "none")) && !is_link;
    if !is_own_name(host, is_exposed) {
        Some(failure(StatusCode::FORBIDDEN, "the Host is not this machine's; use `localhost` or its IP address"))
    } else if is_foreign || header("origin").is_some_and(|origin| !is_own_page(origin)) {
        Some(failure(StatusCode::FORBIDDEN, "requests from web pages are refused"))
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn work_cut_short_by_a_stop_may_be_tried_again() {
        let work = tokio::spawn(std::future::pending::<()>());
        work.abort();
        assert_eq!(unfinished(&work.await.unwrap_err()).status(), StatusCode::SERVICE_UNAVAILABLE);
    }
}
