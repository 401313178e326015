//! One budget for the replies that have been made and not yet read, on all the HTTP and gRPC ports.

use std::collections::HashMap;
use std::pin::Pin;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use bytes::Bytes;
use hyper::body::{Body, Frame, SizeHint};
use tokio::sync::Notify;

use super::Activity;
use crate::server::lock;

/// No new reply is begun while this much is unread.
const BUDGET_BYTES: usize = 192 << 20;
/// What is set aside for a reply that is still being made.
const RESERVED_BYTES: usize = 64 << 20;
/// While others wait for room, a reader has this long for each piece.
const LONGEST_STALL: Duration = Duration::from_secs(3);
const PIECE_BYTES: usize = 256 << 10;

/// For a reply that is made as it is sent: the memory that it holds, to be counted instead of its length.
#[derive(Clone, Copy)]
pub(in crate::server) struct Holds(pub(super) usize);

impl Holds {
    /// For a reply that keeps `kept` bytes and is `length` long.
    pub(in crate::server) fn new(kept: usize, length: usize) -> Self {
        /// About what a connection takes before it waits for its reader.
        const BUFFERED_BYTES: usize = 512 << 10;
        Self(kept + length.min(BUFFERED_BYTES))
    }
}

#[derive(Default)]
pub(in crate::server) struct Unread {
    bytes: AtomicUsize,
    next_id: AtomicU64,
    /// When each reply was last read from, and its connection.
    readers: Mutex<HashMap<u64, (Instant, Activity)>>,
    /// Tells those who wait to look again.
    pub(super) changed: Notify,
}

impl Unread {
    /// Whether another reply may be begun beside so many.
    pub(super) fn has_room(&self, being_made: usize) -> bool {
        self.bytes.load(Ordering::SeqCst) + being_made * RESERVED_BYTES < BUDGET_BYTES
    }

    /// Closes the connections whose replies nobody is reading.
    pub(super) fn evict_stalled(&self) {
        for (last_read, connection) in lock(&self.readers).values() {
            if last_read.elapsed() > LONGEST_STALL {
                connection.close();
            }
        }
    }

    fn charge(self: &Arc<Self>, bytes: usize, connection: &Activity) -> Arc<Charge> {
        let id = self.next_id.fetch_add(1, Ordering::SeqCst);
        self.bytes.fetch_add(bytes, Ordering::SeqCst);
        lock(&self.readers).insert(id, (Instant::now(), connection.clone()));
        Arc::new(Charge { unread: self.clone(), id, bytes })
    }

    /// Counts a reply that takes `bytes` of memory, until the last of it has been sent.
    pub(super) fn count<B>(self: &Arc<Self>, body: B, bytes: usize, connection: &Activity) -> Counted<B> {
        Counted { body, next: None, charge: self.charge(bytes, connection) }
    }

    /// Counts a reply of one message, whose size is known only once it is encoded.
    pub(super) async fn count_message<B: Body<Data = Bytes> + Unpin>(
        self: &Arc<Self>,
        mut body: B,
        connection: &Activity,
    ) -> Result<Counted<B>, B::Error> {
        let next = std::future::poll_fn(|context| Pin::new(&mut body).poll_frame(context)).await.transpose()?;
        let bytes = next.as_ref().and_then(Frame::data_ref).map_or(0, Bytes::len);
        Ok(Counted { body, next, charge: self.charge(bytes, connection) })
    }
}

/// One reply's share of the budget.
struct Charge {
    unread: Arc<Unread>,
    id: u64,
    bytes: usize,
}

impl Charge {
    fn note_reading(&self) {
        if let Some((last_read, connection)) = lock(&self.unread.readers).get_mut(&self.id) {
            *last_read = Instant::now();
            connection.note();
        }
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        lock(&self.unread.readers).remove(&self.id);
        self.unread.bytes.fetch_sub(self.bytes, Ordering::SeqCst);
        self.unread.changed.notify_waiters();
    }
}

/// A piece keeps the whole buffer that it was cut from alive, so it keeps the charge too.
struct Piece {
    bytes: Bytes,
    _charge: Arc<Charge>,
}

impl AsRef<[u8]> for Piece {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// A body that is handed over in pieces, which shows whether it is being read.
pub(super) struct Counted<B> {
    body: B,
    /// Taken from `body` and not yet handed over.
    next: Option<Frame<Bytes>>,
    charge: Arc<Charge>,
}

impl<B: Body<Data = Bytes> + Unpin> Body for Counted<B> {
    type Data = Bytes;
    type Error = B::Error;

    fn poll_frame(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, B::Error>>> {
        let frame = match self.next.take() {
            Some(frame) => frame,
            None => match ready!(Pin::new(&mut self.body).poll_frame(context)) {
                Some(Ok(frame)) => frame,
                end => return Poll::Ready(end),
            },
        };
        let mut bytes = match frame.into_data() {
            Ok(bytes) => bytes,
            Err(trailers) => return Poll::Ready(Some(Ok(trailers))),
        };

        if bytes.len() > PIECE_BYTES {
            self.next = Some(Frame::data(bytes.split_off(PIECE_BYTES)));
        }
        self.charge.note_reading();
        let piece = Piece { bytes, _charge: self.charge.clone() };
        Poll::Ready(Some(Ok(Frame::data(Bytes::from_owner(piece)))))
    }

    fn is_end_stream(&self) -> bool {
        self.next.is_none() && self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        if self.next.is_none() { self.body.size_hint() } else { SizeHint::default() }
    }
}
