//! Large requests wait their turn before they are read, so that many at once take no more memory than one.

use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::http::StatusCode;
use axum::response::Response;
use hyper::body::Body as _;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, timeout_at};

use crate::server::net::failure;

/// For one body, and for all the large ones together.
const BODY_BYTES: usize = 64 << 20;
/// This much is read without waiting, so small requests pass large ones, and a silent peer holds no turn.
const FREE_BYTES: usize = 1 << 20;
const LONGEST_PAUSE: Duration = Duration::from_secs(20);
const LONGEST_UPLOAD: Duration = Duration::from_secs(90);

#[derive(Clone)]
pub(super) struct Queue(Arc<Semaphore>);

/// A large request's place in memory.
type Turn = Option<OwnedSemaphorePermit>;

impl Queue {
    pub(super) fn new() -> Self {
        Self(Arc::new(Semaphore::new(BODY_BYTES)))
    }

    /// Reads a whole body, or gives the reply that refuses it.
    pub(super) async fn read(&self, mut body: Body) -> Result<(Vec<u8>, Turn), Response> {
        let too_large = || {
            failure(StatusCode::PAYLOAD_TOO_LARGE, format!("the body is over the limit of {} MiB", BODY_BYTES >> 20))
        };
        let length = body.size_hint().exact().unwrap_or(BODY_BYTES as u64);
        if length > BODY_BYTES as u64 {
            return Err(too_large());
        }

        let mut bytes = Vec::new();
        let mut turn = None;
        let mut deadline = Instant::now() + LONGEST_UPLOAD;
        loop {
            let next = std::future::poll_fn(|context| Pin::new(&mut body).poll_frame(context));
            let piece = match timeout_at(deadline.min(Instant::now() + LONGEST_PAUSE), next).await {
                Ok(None) => return Ok((bytes, turn)),
                Ok(Some(Ok(frame))) => frame.into_data().unwrap_or_default(),
                Ok(Some(Err(cause))) => {
                    return Err(failure(StatusCode::BAD_REQUEST, format!("the body is cut short: {cause}")));
                }
                Err(_) => return Err(failure(StatusCode::REQUEST_TIMEOUT, "the body took too long to arrive")),
            };
            if bytes.len() + piece.len() > BODY_BYTES {
                return Err(too_large());
            }
            if bytes.len() + piece.len() > FREE_BYTES && turn.is_none() {
                turn = self.0.clone().acquire_many_owned(length as u32).await.ok();
                deadline = Instant::now() + LONGEST_UPLOAD;
                bytes.reserve_exact(length as usize - bytes.len());
            }
            bytes.extend_from_slice(&piece);
        }
    }
}
