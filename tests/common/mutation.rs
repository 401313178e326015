//! Fuzzing by mutation. `VOXWRIGHT_FUZZ_SECONDS` makes each test that uses it run that long.

use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// Calls `attempt` with mutations of the `seeds`: `rounds` times, or for as long as the environment asks.
pub fn mutate(seeds: &[Vec<u8>], rounds: u64, mut attempt: impl FnMut(usize, &[u8])) {
    const EDGES: [&[u8]; 10] = [
        &[0],
        &[0xFF],
        &[0x7F, 0xFF, 0xFF, 0xFF],
        &[0x80, 0, 0, 0],
        &[0xFF; 8],
        &[0, 0, 0, 1],
        b"-",
        b"'",
        b"2147483647",
        b"\xC3\xA9",
    ];
    let seconds = std::env::var("VOXWRIGHT_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    for round in (0..).take_while(|&round| round < rounds || Instant::now() < end) {
        let (mut random, seed) = (Pcg64Mcg::seed_from_u64(round), round as usize % seeds.len());
        let mut bytes = seeds[seed].clone();
        for _ in 0..random.random_range(1..4) {
            let (at, from) = (random.random_range(0..bytes.len()), random.random_range(0..bytes.len()));
            let edge = EDGES[random.random_range(0..EDGES.len())];
            match random.random_range(0..8) {
                0 | 1 => bytes[at] ^= 1 << random.random_range(0..8),
                2 => bytes[at] = random.random(),
                3 => drop(bytes.splice(at..at, edge.iter().copied())),
                4 => drop(bytes.splice(
                    at..at,
                    bytes[from..].iter().take(random.random_range(1..40)).copied().collect::<Vec<_>>(),
                )),
                _ => {
                    for (byte, new) in bytes[at..].iter_mut().zip(edge) {
                        *byte = *new;
                    }
                }
            }
        }
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| attempt(seed, &bytes)));
        assert!(outcome.is_ok(), "round {round} failed");
    }
}
