//! A reply that has one entry for each thing asked.

use std::collections::VecDeque;
use std::pin::Pin;
use std::task::{Context, Poll};

use axum::response::Response;
use bytes::Bytes;
use hyper::body::{Body, Frame, SizeHint};
use lz4_flex::block::{DecompressError, compress_prepend_size, decompress_size_prepended};
use serde_json::json;

use super::{JSON, reply};
use crate::base::Result;
use crate::server::net::Holds;

/// A reply grows piece by piece, since one buffer would be copied each time that it doubled.
const PIECE_BYTES: usize = 128 << 10;

#[derive(Default)]
pub(super) struct Listing {
    /// Compressed, since a short request can ask for the same long entry a million times.
    pieces: VecDeque<Vec<u8>>,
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
            // A copy leaves the compressor's spare room behind.
            self.pieces.push_back(compress_prepend_size(self.last.as_bytes()).as_slice().to_vec());
            self.last.clear();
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
        let held = Holds::new(self.pieces.iter().map(Vec::len).sum::<usize>() + self.last.capacity(), self.bytes);

        let mut response = reply(JSON, axum::body::Body::new(self));
        response.extensions_mut().insert(held);
        response
    }
}

impl Body for Listing {
    type Data = Bytes;
    type Error = DecompressError;

    fn poll_frame(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, Self::Error>>> {
        let piece = match self.pieces.pop_front() {
            Some(compressed) => decompress_size_prepended(&compressed)?,
            None if self.last.is_empty() => return Poll::Ready(None),
            None => std::mem::take(&mut self.last).into_bytes(),
        };
        self.bytes -= piece.len();
        Poll::Ready(Some(Ok(Frame::data(piece.into()))))
    }

    fn size_hint(&self) -> SizeHint {
        SizeHint::with_exact(self.bytes as u64)
    }
}
