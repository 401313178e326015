//! Calls to a server: several at once, each tried again when the network fails.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::base::{Error, ErrorKind, Progress, Result, Silent};

/// A user's timeout is cut to this, so that adding it to an instant cannot overflow.
const LONGEST: Duration = Duration::from_secs(24 * 60 * 60);
/// Stands for no timeout, and is none that a user can set: a call is waited for while its connection lives.
const UNLIMITED: Duration = LONGEST.saturating_add(Duration::from_secs(1));
/// For what must have a limit when the user has set none.
const USUAL_LIMIT: Duration = Duration::from_secs(6);
const FIRST_PAUSE: Duration = Duration::from_millis(20);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
/// A server that has never answered is more likely absent than restarting.
const FIRST_CONTACT: Duration = Duration::from_millis(700);

#[derive(Clone, Copy)]
pub(super) struct Caller {
    /// How long calls may go on failing with no success among them.
    patience: Duration,
    /// Whether a long call is a sign of life, so that patience counts from its failure.
    is_waiting: bool,
    in_flight: usize,
}

/// The timeout of a world, from the user's.
pub(super) fn timeout(given: Option<Duration>) -> Duration {
    given.map_or(UNLIMITED, |it| it.min(LONGEST))
}

/// The timeout for a call that a living server answers at once.
pub(super) fn bounded(timeout: Duration) -> Duration {
    if timeout == UNLIMITED { USUAL_LIMIT } else { timeout }
}

impl Caller {
    pub(super) const FIRST: Self = Self { patience: FIRST_CONTACT, is_waiting: false, in_flight: 1 };

    pub(super) fn new(timeout: Duration, in_flight: usize) -> Self {
        let is_waiting = timeout == UNLIMITED;
        Self { patience: if is_waiting { USUAL_LIMIT } else { timeout * 2 }, is_waiting, in_flight }
    }

    pub(super) fn in_order(self) -> Self {
        Self { in_flight: 1, ..self }
    }

    /// For calls that do their own retrying.
    pub(super) fn unretried(self) -> Self {
        Self { patience: Duration::ZERO, ..self }
    }

    pub(super) fn once<T>(self, call: impl Fn() -> Result<T>) -> Result<T> {
        self.watched(&Silent, call)
    }

    /// As [`Self::once`], telling `progress` and stopping if it asks.
    pub(super) fn watched<T>(self, progress: &dyn Progress, call: impl Fn() -> Result<T>) -> Result<T> {
        self.persist(&Mutex::new(Instant::now()), &|| progress.check(), progress, call)
    }

    fn persist<T>(
        self,
        last_success: &Mutex<Instant>,
        go_on: &dyn Fn() -> Result<()>,
        progress: &dyn Progress,
        call: impl Fn() -> Result<T>,
    ) -> Result<T> {
        let mut pause = FIRST_PAUSE;
        loop {
            go_on()?;
            let outcome = call();
            let mut last_success = last_success.lock().unwrap_or_else(PoisonError::into_inner);
            if self.is_waiting && pause == FIRST_PAUSE {
                *last_success = Instant::now();
            }
            match outcome {
                Err(error) if error.kind() == ErrorKind::Network && last_success.elapsed() < self.patience => {
                    progress.status(&format!("{error}; trying again"));
                }
                Err(error) => return Err(error),
                Ok(value) => {
                    *last_success = Instant::now();
                    if pause > FIRST_PAUSE {
                        progress.status("");
                    }
                    return Ok(value);
                }
            }
            drop(last_success);
            std::thread::sleep(pause);
            pause = (pause * 2).min(LONGEST_PAUSE);
        }
    }

    /// Calls once for each item, and gives the replies in the items' order. No call is still running when it returns.
    pub(super) fn each<I: Sync, T: Send>(
        self,
        items: &[I],
        progress: &dyn Progress,
        call: impl Fn(&I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let next = AtomicUsize::new(0);
        let failed = AtomicBool::new(false);
        let last_success = Mutex::new(Instant::now());
        let outcomes = Mutex::new(Vec::new());
        let go_on = || {
            if failed.load(Ordering::SeqCst) {
                return Err(Error::new(ErrorKind::Cancelled, "another call failed"));
            }
            progress.check()
        };

        let work = || {
            while !failed.load(Ordering::SeqCst) {
                let index = next.fetch_add(1, Ordering::SeqCst);
                let Some(item) = items.get(index) else { break };
                let outcome = self.persist(&last_success, &go_on, progress, || call(item));
                // Only the first failure is the cause.
                if outcome.is_ok() || !failed.swap(true, Ordering::SeqCst) {
                    outcomes.lock().unwrap_or_else(PoisonError::into_inner).push((index, outcome));
                }
            }
        };

        std::thread::scope(|scope| {
            for _ in 1..self.in_flight.min(items.len()) {
                scope.spawn(work);
            }
            work();
        });
        let mut outcomes = outcomes.into_inner().unwrap_or_else(PoisonError::into_inner);
        outcomes.sort_by_key(|(index, _)| *index);
        outcomes.into_iter().map(|(_, outcome)| outcome).collect()
    }
}

/// The error for a call that ran out of time.
pub(super) fn timed_out(timeout: Duration) -> Error {
    Error::new(ErrorKind::Network, format!("no reply within {timeout:?}; if the server is only slow, raise --timeout"))
}

/// The error for a connection that could not be made or was lost.
pub(super) fn unreachable(mut cause: &dyn std::error::Error) -> Error {
    while let Some(deeper) = cause.source() {
        cause = deeper;
    }
    Error::new(ErrorKind::Network, format!("{cause}; is the server running? `voxwright serve` starts one"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_very_long_timeout_is_not_taken_for_none() {
        let seconds = |given| bounded(timeout(given)).as_secs();
        assert_eq!([None, Some(LONGEST), Some(Duration::MAX)].map(seconds), [6, 86_400, 86_400]);
    }
}
