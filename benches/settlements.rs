//! Times and peak memory of HWFC, settlements and pictures. Each case runs in a process of its own.
//! `cargo bench --bench settlements -- WORD` runs the cases whose names hold the word.

use std::process::Command;
use std::time::Instant;

use voxwright::generate::Recipe;
use voxwright::view::Picture;
use voxwright::{Build, Built, Result, Terrain, audit, format};

type Case = fn() -> Result<String>;

const CASES: [(&str, Case); 12] = [
    ("walled, 100 seeds", || median(100, |seed| Build::new(Recipe::open("walled")?).seed(seed).run())),
    ("walled 256x256", || median(5, |seed| sized("walled", "256x256", seed)?.run())),
    ("hwfc 3D 30x7x30", || median(11, |seed| sized("hwfc-hamlet", "30x7x30", seed)?.run())),
    ("wfc 128x128", || median(21, |seed| flat_wfc("128x128", seed))),
    ("wfc 512x512", || median(5, |seed| flat_wfc("512x512", seed))),
    ("town 256x256 on hills", || median(5, |seed| on_hills("town", "256x256", seed))),
    ("picture of that town", || after(on_hills("town", "256x256", 0)?, |town| Picture::default().png(&town.volume))),
    ("audit of that town", || after(on_hills("town", "256x256", 0)?, |town| audit::audit(&town.volume))),
    ("city 256x256 on hills, saved", || median(5, |seed| saved(on_hills("city", "256x256", seed)?))),
    ("city 1024x1024 on hills", || median(1, |seed| on_hills("city", "1024x1024", seed))),
    ("city 2048x2048 on hills, saved", || median(1, |seed| saved(on_hills("city", "2048x2048", seed)?))),
    ("walled on a mountain", || {
        median(11, |seed| Build::new(Recipe::open("walled")?).terrain(Terrain::Mountain).seed(seed).run())
    }),
];

fn sized(recipe: &str, size: &str, seed: u64) -> Result<Build> {
    Ok(Build::new(Recipe::open(recipe)?).size(size.parse()?).seed(seed))
}

fn on_hills(recipe: &str, size: &str, seed: u64) -> Result<Built> {
    sized(recipe, size, seed)?.terrain(Terrain::Hills).run()
}

fn flat_wfc(size: &str, seed: u64) -> Result<Built> {
    let mut recipe = Recipe::open("wfc")?;
    recipe.set("periodic_input", "true")?;
    recipe.set("example", concat!(env!("CARGO_MANIFEST_DIR"), "/benches/maze-10x10.txt"))?;
    Build::new(recipe).size(size.parse()?).seed(seed).run()
}

fn saved(built: Built) -> Result<Built> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    format::write(&built.volume, format!("{}/city/", folder.path().display()), &Default::default())?;
    Ok(built)
}

fn middle(mut seconds: Vec<f64>) -> String {
    seconds.sort_by(f64::total_cmp);
    format!("median {:.3} s of {}", seconds[seconds.len() / 2], seconds.len())
}

/// Any seed that fails ends the case.
fn median(seeds: u64, run: impl Fn(u64) -> Result<Built>) -> Result<String> {
    let (mut seconds, mut facts) = (Vec::new(), String::new());
    for seed in 0..seeds {
        let start = Instant::now();
        let built = run(seed)?;
        seconds.push(start.elapsed().as_secs_f64());
        facts = ["blocks", "patterns"]
            .iter()
            .filter_map(|key| Some(format!(", {} {key}", built.report.get(*key)?)))
            .collect();
    }
    Ok(middle(seconds) + &facts)
}

fn after<T>(built: Built, run: impl Fn(&Built) -> Result<T>) -> Result<String> {
    let timed = |_| {
        let start = Instant::now();
        run(&built).map(|_| start.elapsed().as_secs_f64())
    };
    (0..5).map(timed).collect::<Result<_>>().map(middle)
}

/// Known on Linux only.
fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes: u64 = status.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok()?;
    Some(format!(", peak {} MB", kilobytes / 1024))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    if let Ok(number) = std::env::var("VOXWRIGHT_BENCH_CASE") {
        let (name, case) = CASES[number.parse::<usize>()?];
        println!("{name:<32} {}{}", case()?, peak_memory().unwrap_or_default());
        return Ok(());
    }
    let word = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    for (number, (name, _)) in CASES.iter().enumerate().filter(|(_, (name, _))| name.contains(&word)) {
        if !Command::new(std::env::current_exe()?).env("VOXWRIGHT_BENCH_CASE", number.to_string()).status()?.success() {
            return Err(format!("{name} failed").into());
        }
    }
    Ok(())
}
