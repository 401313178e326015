//! Stopping a build while its generator runs.

use std::sync::atomic::{AtomicU32, Ordering};

use voxwright::{ErrorKind, Progress};

use crate::build;

/// Cancels once it has been asked this often.
struct Patience(AtomicU32);

impl Progress for Patience {
    fn cancelled(&self) -> bool {
        self.0.fetch_update(Ordering::SeqCst, Ordering::SeqCst, |left| left.checked_sub(1)).is_err()
    }
}

#[test]
fn slow_generators_stop_in_the_middle() {
    // Each is asked less often than this before and after its slow part.
    let cases = [
        (build("wfc", "64x64", &[]), 20),
        (build("labyrinth", "15x7x15", &[]), 20),
        (build("maze", "7x7x7", &[]), 20),
        (build("maze", "7x7x7", &[("polish", "100000")]), 20_000),
    ];
    for (index, (build, asked)) in cases.into_iter().enumerate() {
        let outcome = build.seed(1).run_with(&Patience(asked.into()));
        assert_eq!(outcome.err().map(|error| error.kind()), Some(ErrorKind::Cancelled), "case {index}");
    }
}
