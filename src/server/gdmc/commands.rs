//! `/command`.

use std::fmt::Write;

use axum::response::Response;
use serde_json::json;

use super::{Call, Listing};
use crate::base::{Error, Result};
use crate::server::command::{self, Done, Source};

/// The reply has an entry for each line, and some commands say a great deal.
const MOST_REPLY_BYTES: usize = 400 << 20;

fn entry(Done { message, figures, .. }: Done) -> String {
    let mut entry = String::from(r#"{"status":1"#);
    if let Some(message) = message {
        let _ = write!(entry, r#","message":{}"#, json!(message));
    }
    if let Some((key, figures)) = figures {
        let _ = write!(entry, r#","data":{{"{key}":{figures}}}"#);
    }
    entry + "}"
}

pub(super) fn post(call: &Call) -> Result<Response> {
    let source = Source::at(call.query.origin()?);
    let shared = &*call.shared;
    let mut listing = Listing::default();
    let lines = call.text()?.lines().map(|line| line.trim().trim_start_matches('/')).filter(|line| !line.is_empty());
    for (count, line) in lines.enumerate() {
        if shared.is_stopping() {
            return Err(Error::impossible(format!("the server is stopping; the first {count} commands were run")));
        } else if listing.bytes() > MOST_REPLY_BYTES {
            let limit = MOST_REPLY_BYTES >> 20;
            return Err(Error::too_large(format!(
                "the first {count} commands were run, and filled the reply's {limit} MiB"
            )));
        }
        listing.add(command::run_alone(line, &source, shared).map(entry));
    }
    Ok(listing.into_response())
}
