//! Formats and placement, each beside its peers in the same run. `benches/peers/run` sets this up.

#[allow(dead_code, reason = "the tests use more of it")]
#[path = "../tests/files_and_worlds/evocraft_double.rs"]
mod double;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use voxwright::format::{self, WriteOptions};
use voxwright::voxel::Pos;
use voxwright::world::{self, PlaceOptions};
use voxwright::{Result, Silent};

const ROUNDS: usize = 15;

/// The least wall time of some rounds, and the mean processor time of all threads, in seconds.
fn measure<T>(rounds: usize, mut work: impl FnMut() -> Result<T>) -> Result<[f64; 2]> {
    let (before, mut least) = (processor_time(), f64::MAX);
    for _ in 0..rounds {
        let start = Instant::now();
        work()?;
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok([least, (processor_time() - before) / rounds as f64])
}

fn processor_time() -> f64 {
    #[cfg(unix)]
    {
        let time = rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime);
        time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
    }
    #[cfg(not(unix))]
    f64::NAN
}

/// Runs one of `benches/peers`, which prints its own lines.
fn peer(script: &str, argument: &Path) {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/peers").join(script);
    assert!(
        Command::new("python").arg(script).arg(argument).status().is_ok_and(|status| status.success()),
        "run benches/peers/run"
    );
}

fn main() -> Result<()> {
    let shared = std::env::var_os("VOXWRIGHT_SHARED").expect("run benches/peers/run");
    let source = PathBuf::from(shared).join("data/bench-town.schem");
    let (town, folder) = (format::read(&source)?, tempfile::tempdir().expect("a temporary folder"));

    for extension in ["schem", "litematic"] {
        let path = folder.path().join(format!("town.{extension}"));
        let [wall, cpu] = measure(ROUNDS, || format::write(&town, &path, &WriteOptions::default()))?;
        let bytes = path.metadata().map_or(0, |file| file.len());
        println!("voxwright  save .{extension:<9} {wall:.4} s wall, {cpu:.4} s CPU, {bytes} bytes");
        let loaded = if extension == "schem" { &source } else { &path };
        let [wall, cpu] = measure(ROUNDS, || format::read(loaded))?;
        println!("voxwright  load .{extension:<9} {wall:.4} s wall, {cpu:.4} s CPU");
        peer("formats.py", loaded);
    }

    peer("placing.py", &source);
    for no_undo in [true, false] {
        let options = PlaceOptions::default().at(Pos::new(0, 4, 0)).no_undo(no_undo).undo_folder(folder.path());
        let double = double::Double::start();
        let mut world = world::open(&format!("evocraft://{}", double.address))?;
        let [wall, _] = measure(1, || world::place(&town, &mut world, &options, &Silent))?;
        println!(
            "voxwright  place on the strict double, {} undo: {wall:.2} s",
            if no_undo { "without" } else { "with" }
        );
    }
    Ok(())
}
