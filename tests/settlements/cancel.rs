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

#[cfg(unix)]
#[test]
fn a_second_interrupt_leaves_no_half_save() {
    let folder = tempfile::tempdir().unwrap();
    let names = || -> Vec<_> { folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect() };
    let mut child = crate::command(folder.path(), "build town --size 300x300 --seed 1 -o world/").spawn().unwrap();
    let pause = || std::thread::sleep(std::time::Duration::from_millis(5));
    while names().is_empty() && child.try_wait().unwrap().is_none() {
        pause();
    }
    let process = rustix::process::Pid::from_child(&child);
    for _ in 0..2 {
        rustix::process::kill_process(process, rustix::process::Signal::INT).unwrap();
        pause();
    }
    child.wait().unwrap();
    // On a fast machine the save may be whole before the signals arrive.
    assert!(names().iter().all(|name| name == "world"), "{:?}", names());
}
