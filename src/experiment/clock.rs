//! Processor time, which other work on the machine disturbs less than it does the wall clock.

#[cfg(unix)]
fn seconds() -> f64 {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
}

/// Elsewhere the wall clock stands in.
#[cfg(not(unix))]
fn seconds() -> f64 {
    static START: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
    START.elapsed().as_secs_f64()
}

/// The result of `work`, and the seconds that it took on all threads together.
pub(super) fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = seconds();
    let result = work();
    (result, seconds() - start)
}
