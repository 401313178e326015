//! A reply that has one entry for each thing asked.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll};

use axum::response::Response;
use bytes::Bytes;
use hyper::body::{Body, Frame, SizeHint};
use serde_json::json;

use super::{JSON, reply};
use crate::base::Result;

/// A reply grows piece by piece, since one buffer would be copied each time that it doubled.
const PIECE_BYTES: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Listing {
    pieces: VecDeque<Bytes>,
    last: String,
    bytes: usize,
}

/// `{"status":1}` or `{"status":0}`.
pub(super) fn status(is_changed: bool) -> &'static str {
    if is_changed { r#"{"status":1}"# } else { r#"{"status":0}"# }
}

impl Listing {
    fn push(&mut self, text: &str) {
        if self.last.len() + text.len() > PIECE_BYTES {
            self.pieces.push_back(std::mem::replace(&mut self.last, String::with_capacity(PIECE_BYTES)).into());
        }
        self.last.push_str(text);
        self.bytes += text.len();
    }

    /// Adds an entry's JSON, or the reason why it failed.
    pub(super) fn add(&mut self, outcome: Result<impl AsRef<str>>) {
        self.push(if self.bytes == 0 { "[" } else { "," });
        match outcome {
            Ok(entry) => self.push(entry.as_ref()),
            Err(error) => self.push(&json!({ "status": 0, "message": error.to_string() }).to_string()),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn into_response(mut self) -> Response {
        self.push(if self.bytes == 0 { "[]" } else { "]" });
        self.pieces.push_back(std::mem::take(&mut self.last).into());
        reply(JSON, axum::body::Body::new(self))
    }
}

impl Body for Listing {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        let piece = self.pieces.pop_front();
        self.bytes -= piece.as_ref().map_or(0, Bytes::len);
        Poll::Ready(piece.map(|piece| Ok(Frame::data(piece))))
    }

    fn size_hint(&self) -> SizeHint {
        SizeHint::with_exact(self.bytes as u64)
    }
}
