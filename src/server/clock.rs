//! The ticks of a world that runs.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::{Shared, lock};
use crate::base::{Error, Result};

/// The game's own, in ticks a second.
const USUAL_RATE: f64 = 20.0;
const RATES: std::ops::RangeInclusive<f64> = 1.0..=10_000.0;
/// A day of the game's time.
pub(super) const MOST_STEPS: u32 = 1_728_000;
/// Ticks that are later than this are not made up for.
const MOST_LATE: Duration = Duration::from_secs(1);
/// After ticking for this long, the store is left to others for a moment.
const TURN: Duration = Duration::from_millis(10);
const PAUSE: Duration = Duration::from_millis(1);
/// How soon a change of pace is noticed.
const LONGEST_SLEEP: Duration = Duration::from_millis(50);

#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub(super) is_frozen: bool,
    pub(super) rate: f64,
}

pub(super) struct Clock(Mutex<Pace>);

impl Default for Clock {
    fn default() -> Self {
        Self(Mutex::new(Pace { is_frozen: false, rate: USUAL_RATE }))
    }
}

impl Clock {
    pub(super) fn pace(&self) -> Pace {
        *lock(&self.0)
    }

    pub(super) fn set_frozen(&self, is_frozen: bool) {
        lock(&self.0).is_frozen = is_frozen;
    }

    pub(super) fn set_rate(&self, rate: f64) -> Result<()> {
        if !RATES.contains(&rate) {
            return Err(Error::invalid(format!("the rate must be 1 to 10000 ticks a second, and is {rate}")));
        }
        lock(&self.0).rate = rate;
        Ok(())
    }
}

/// Runs up to `ticks` ticks in one hold of the store, and tells how many are over. A still world gets through all.
fn take_turn(shared: &Shared, ticks: u32, is_wanted: impl Fn() -> bool) -> u32 {
    if shared.store.read().is_still() {
        return ticks;
    }

    let start = Instant::now();
    let mut contents = shared.store.write();
    let mut done = 0;
    while done < ticks && start.elapsed() < TURN {
        if contents.is_still() || !is_wanted() {
            return ticks;
        }
        contents.run(|world| world.tick());
        done += 1;
    }
    drop(contents);

    // The lock is not fair: without this, a world that is always busy would answer nobody.
    if start.elapsed() >= TURN {
        std::thread::sleep(PAUSE.max(start.elapsed() / 4));
    }
    done
}

/// Runs ticks now, as fast as they go. The caller must not hold the store.
pub(super) fn step(shared: &Shared, ticks: u32) -> Result<()> {
    if ticks > MOST_STEPS {
        return Err(Error::too_large(format!("at most {MOST_STEPS} ticks can be stepped at once")));
    }
    let mut done = 0;
    while done < ticks {
        if shared.is_stopping() {
            return Err(Error::impossible(format!("the server is stopping; {done} ticks were run")));
        }
        done += take_turn(shared, ticks - done, || true);
    }
    Ok(())
}

/// Keeps time until the server stops.
pub(super) fn run(shared: &Shared) {
    let mut last = Instant::now();
    while !shared.is_stopping() {
        let period = Duration::from_secs_f64(1.0 / shared.clock.pace().rate);
        if last.elapsed() > MOST_LATE + period {
            last = Instant::now() - period;
        }

        let due = last.elapsed().div_duration_f64(period) as u32;
        if due == 0 {
            std::thread::park_timeout(period.saturating_sub(last.elapsed()).clamp(PAUSE, LONGEST_SLEEP));
        } else {
            last += period * take_turn(shared, due, || !shared.clock.pace().is_frozen);
        }
    }
}
