//! How much to ask for in one request, from how long the last ones took.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crate::base::{Progress, Result};
use crate::world::retry::Caller;

/// Short enough that progress shows and Ctrl-C leaves the server little to finish.
const AIM: Duration = Duration::from_millis(1500);
/// Loaded chunks answer at once, and say little about the next ones.
const MOST_GROWTH: usize = 2;

pub(super) struct Pace {
    size: AtomicUsize,
    sizes: RangeInclusive<usize>,
    aim: Duration,
}

impl Pace {
    /// Starts with the smallest of `sizes`, and stays well within `timeout`.
    pub(super) fn new(sizes: RangeInclusive<usize>, timeout: Duration) -> Self {
        Self { size: AtomicUsize::new(*sizes.start()), sizes, aim: AIM.min(timeout / 4) }
    }

    fn note(&self, count: usize, took: Duration) {
        let fitting = (count as f64 * self.aim.as_secs_f64() / took.as_secs_f64().max(1e-6)) as usize;
        let size = self.size.load(Ordering::Relaxed);
        // A short remainder that came back in time is mostly overhead, and no measure of the pace.
        let next = if took > self.aim { fitting } else { fitting.min(count * MOST_GROWTH).max(size) };
        self.size.store(next.clamp(*self.sizes.start(), *self.sizes.end()), Ordering::Relaxed);
    }

    /// Calls for one part of `items` after another. A part that is tried again may have become smaller.
    pub(super) fn run<I, T>(
        &self,
        mut items: &[I],
        caller: Caller,
        progress: &dyn Progress,
        call: impl Fn(&[I]) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut replies = Vec::new();
        while !items.is_empty() {
            let (count, reply) = caller.watched(progress, || {
                let count = self.size.load(Ordering::Relaxed).min(items.len());
                let start = Instant::now();
                let reply = call(&items[..count]);
                if reply.is_ok() || start.elapsed() > self.aim {
                    self.note(count, start.elapsed());
                }
                Ok((count, reply?))
            })?;
            replies.push(reply);
            items = &items[count..];
        }
        Ok(replies)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn requests_grow_while_they_are_quick_and_shrink_at_once() {
        let pace = Pace::new(100..=10_000, Duration::MAX);
        let after = |count, milliseconds| {
            pace.note(count, Duration::from_millis(milliseconds));
            pace.size.load(Ordering::Relaxed)
        };
        assert_eq!([after(100, 1), after(3, 100), after(8000, 1), after(10_000, 4000)], [200, 200, 10_000, 3750]);
        assert_eq!(after(3750, 600_000), 100);
    }
}
