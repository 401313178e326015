//! The inner loops of the trained generators: `cargo bench --bench learning`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use voxwright::generate::maze::{self, Environment, Task};
use voxwright::generate::pcgnn::{Model, Trainer};
use voxwright::generate::{Generator, Recipe, Request};
use voxwright::grid::Grid;
use voxwright::{Build, Result, Silent};

fn mazes(settings: &[(&str, &str)], count: u64) -> Result<Vec<Grid>> {
    let mut recipe = Recipe::open("maze")?;
    settings.iter().try_for_each(|(key, value)| recipe.set(key, value))?;
    (0..count).map(|seed| Ok(Build::new(recipe.clone()).seed(seed).run()?.layout.grid)).collect()
}

/// Prints the median time for one of the `count` things that `work` does.
fn measure<T>(name: &str, count: usize, mut work: impl FnMut() -> T) {
    let (began, mut times) = (Instant::now(), Vec::new());
    while times.len() < 5 || began.elapsed() < Duration::from_secs(3) {
        let start = Instant::now();
        black_box(work());
        times.push(start.elapsed());
    }
    times.sort();
    println!("{name}: {:.2?}, the median of {} rounds", times[times.len() / 2] / count as u32, times.len());
}

fn diameters() -> Result<()> {
    for (name, settings) in
        [("random", &[("agent", "random")][..]), ("policy", &[]), ("polished", &[("polish", "5000")])]
    {
        // Enough different mazes that the processor cannot learn their branches.
        let levels = mazes(settings, 200)?;
        measure(&format!("exact 7x7x7 diameter, {name}"), levels.len(), || {
            levels.iter().filter_map(|level| maze::measure(level).length).sum::<u32>()
        });
    }
    Ok(())
}

/// Replays each maze from empty, with a diameter for each solid tile.
fn steps() -> Result<()> {
    let levels = mazes(&[], 50)?;
    let edits = levels.iter().flat_map(Grid::cells).filter(|&&tile| tile == maze::SOLID).count();
    let mut environment = Environment::new(Task::Diameter, [7; 3])?;
    measure("an edit of the environment", edits, || {
        for level in &levels {
            environment.reset(0);
            for &tile in level.cells() {
                _ = black_box(environment.step(tile));
            }
        }
    });
    Ok(())
}

fn pcgnn() -> Result<()> {
    let trainer = Trainer::new(&Recipe::open("paper-layout")?)?;
    measure("PCGNN, 150 generations of Town", 1, || trainer.train(1, &Silent));
    let model = Model::open("town-layout")?;
    measure("PCGNN, a 100x100 town plan", 1, || model.generate(&Request::new([100, 1, 100], 1)));
    Ok(())
}

fn main() -> Result<()> {
    diameters()?;
    steps()?;
    pcgnn()
}
