//! A request is worked on in its turn: when a worker of its port is free, and there is room for another reply.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use tokio::task::JoinError;

use super::unread::Unread;
use crate::server::lock;

/// Making a reply takes several times its size, so few are made at once.
const WORKERS: usize = 3;
/// How often the next in line looks for readers that have stalled.
const PATROL: Duration = Duration::from_millis(250);

/// One port's line.
pub(super) struct Turns {
    unread: Arc<Unread>,
    line: Mutex<Line>,
}

#[derive(Default)]
struct Line {
    last_ticket: u64,
    waiting: VecDeque<u64>,
    working: usize,
    /// The ends of the line take turns. So nobody waits for ever, and a newcomer does not wait until a whole crowd
    /// that never reads has been served and evicted.
    is_for_the_newest: bool,
}

/// A place in the line, and then a worker.
struct Ticket {
    turns: Arc<Turns>,
    number: u64,
    is_working: bool,
}

impl Turns {
    pub(super) fn new(unread: Arc<Unread>) -> Arc<Self> {
        Arc::new(Self { unread, line: Mutex::default() })
    }

    async fn wait(self: &Arc<Self>) -> Ticket {
        let mut ticket = self.join();
        loop {
            let changed = self.unread.changed.notified();
            if self.try_to_begin(ticket.number) {
                ticket.is_working = true;
                self.unread.changed.notify_waiters();
                return ticket;
            }
            let _ = tokio::time::timeout(PATROL, changed).await;
        }
    }

    fn join(self: &Arc<Self>) -> Ticket {
        let mut line = lock(&self.line);
        line.last_ticket += 1;
        let number = line.last_ticket;
        line.waiting.push_back(number);
        Ticket { turns: self.clone(), number, is_working: false }
    }

    fn try_to_begin(&self, ticket: u64) -> bool {
        let mut line = lock(&self.line);
        let next = if line.is_for_the_newest { line.waiting.back() } else { line.waiting.front() };
        if next != Some(&ticket) || line.working >= WORKERS {
            return false;
        }
        if !self.unread.has_room(line.working) {
            // If the work under way is all that fills the budget, waiting for it will do.
            if !self.unread.has_room(0) {
                self.unread.evict_stalled();
            }
            return false;
        }

        line.waiting.retain(|other| *other != ticket);
        line.working += 1;
        line.is_for_the_newest = !line.is_for_the_newest;
        true
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        let mut line = lock(&self.turns.line);
        if self.is_working {
            line.working -= 1;
        } else {
            line.waiting.retain(|other| *other != self.number);
        }
        drop(line);
        self.turns.unread.changed.notify_waiters();
    }
}

/// Whoever made one request; it is among the request's extensions. A turn lasts until every copy is dropped, so that
/// the reply is counted before the next is begun.
#[derive(Clone)]
pub(in crate::server) struct Caller {
    turns: Arc<Turns>,
    ticket: Arc<OnceLock<Ticket>>,
    has_left: Arc<AtomicBool>,
}

impl Caller {
    pub(super) fn new(turns: &Arc<Turns>) -> Self {
        Self { turns: turns.clone(), ticket: Arc::default(), has_left: Arc::default() }
    }

    /// Waits for the request's one turn, and then works off the runtime's threads.
    pub(in crate::server) async fn in_turn<T: Send + 'static>(
        self,
        work: impl FnOnce(&Self) -> T + Send + 'static,
    ) -> Result<T, JoinError> {
        /// This future is dropped when the connection closes, but the thread goes on.
        struct Leaving(Arc<AtomicBool>);

        impl Drop for Leaving {
            fn drop(&mut self) {
                self.0.store(true, Ordering::SeqCst);
            }
        }

        let _ = self.ticket.set(self.turns.wait().await);
        let _leaving = Leaving(self.has_left.clone());
        tokio::task::spawn_blocking(move || work(&self)).await
    }

    /// Whether nobody waits for the reply any more.
    pub(in crate::server) fn has_left(&self) -> bool {
        self.has_left.load(Ordering::SeqCst)
    }
}
