//! One budget for the bytes of all the bodies that a port holds in memory.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use hyper::body::{Body, Frame, SizeHint};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

const BUDGET_BYTES: usize = 512 << 20;

#[derive(Clone)]
pub(super) struct Budget(Arc<Semaphore>);

/// A body whose pieces count against a budget until they are dropped. It fails when that runs out.
pub(super) struct Metered<B> {
    body: B,
    budget: Budget,
    first: Option<Result<Frame<Bytes>, axum::Error>>,
}

struct Piece {
    bytes: Bytes,
    _share: OwnedSemaphorePermit,
}

impl AsRef<[u8]> for Piece {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Budget {
    pub(super) fn new() -> Self {
        Self(Arc::new(Semaphore::new(BUDGET_BYTES - 1)))
    }

    pub(super) fn meter<B>(&self, body: B) -> Metered<B> {
        Metered { body, budget: self.clone(), first: None }
    }

    fn charge(&self, bytes: Bytes) -> Option<Bytes> {
        /// What holding one piece costs, however short it is.
        const OVERHEAD: usize = 256;
        let share = self.0.clone().try_acquire_many_owned((bytes.len() + OVERHEAD).try_into().ok()?).ok()?;
        Some(Bytes::from_owner(Piece { bytes, _share: share }))
    }
}

impl<B: Body<Data = Bytes, Error: Into<axum::BoxError>> + Unpin> Metered<B> {
    /// Charges for the first piece now. A gRPC reply that is never read would otherwise wait uncounted.
    pub(super) async fn primed(mut self) -> Self {
        self.first = std::future::poll_fn(|context| Pin::new(&mut self).poll_frame(context)).await;
        self
    }
}

impl<B: Body<Data = Bytes, Error: Into<axum::BoxError>> + Unpin> Body for Metered<B> {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Self::Error>>> {
        if self.first.is_some() {
            return Poll::Ready(self.first.take());
        }
        Poll::Ready(ready!(Pin::new(&mut self.body).poll_frame(context)).map(|frame| {
            match frame.map_err(axum::Error::new)?.into_data() {
                Ok(bytes) => self
                    .budget
                    .charge(bytes)
                    .map(Frame::data)
                    .ok_or_else(|| axum::Error::new("too much data is in transit")),
                Err(trailers) => Ok(trailers),
            }
        }))
    }

    fn is_end_stream(&self) -> bool {
        self.first.is_none() && self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        if self.first.is_none() { self.body.size_hint() } else { SizeHint::default() }
    }
}
