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
pub(super) struct Metered<B>(B, Budget);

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
        Metered(body, self.clone())
    }

    fn charge(&self, bytes: Bytes) -> Option<Bytes> {
        /// What holding one piece costs, however short it is.
        const OVERHEAD: usize = 256;
        let share = self.0.clone().try_acquire_many_owned((bytes.len() + OVERHEAD).try_into().ok()?).ok()?;
        Some(Bytes::from_owner(Piece { bytes, _share: share }))
    }
}

impl<B: Body<Data = Bytes, Error: Into<axum::BoxError>> + Unpin> Body for Metered<B> {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Self::Error>>> {
        Poll::Ready(ready!(Pin::new(&mut self.0).poll_frame(context)).map(|frame| {
            match frame.map_err(axum::Error::new)?.into_data() {
                Ok(bytes) => {
                    self.1.charge(bytes).map(Frame::data).ok_or_else(|| axum::Error::new("too much data is in transit"))
                }
                Err(trailers) => Ok(trailers),
            }
        }))
    }

    fn is_end_stream(&self) -> bool {
        self.0.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.0.size_hint()
    }
}
