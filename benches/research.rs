//! The inner loops of the trained generators: `cargo bench --bench research`.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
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

/// Enough different mazes that the processor cannot learn their branches.
fn diameters(criterion: &mut Criterion) {
    const MAZES: u64 = 200;
    let mut group = criterion.benchmark_group("exact 7x7x7 diameter");
    group.throughput(Throughput::Elements(MAZES));
    for (name, settings) in
        [("random", &[("agent", "random")][..]), ("policy", &[]), ("polished", &[("polish", "5000")])]
    {
        let levels = mazes(settings, MAZES).expect("the shipped recipe builds");
        group.bench_function(name, |bench| {
            bench.iter(|| levels.iter().filter_map(|level| maze::measure(level).length).sum::<u32>())
        });
    }
    group.finish();
}

/// Replays each maze from empty, with a diameter for each solid tile.
fn steps(criterion: &mut Criterion) {
    let levels = mazes(&[], 50).expect("the shipped recipe builds");
    let edits = levels.iter().flat_map(Grid::cells).filter(|&&tile| tile == maze::SOLID).count();
    let mut environment = Environment::new(Task::Diameter, [7; 3]).expect("the size is valid");
    criterion.benchmark_group("environment").throughput(Throughput::Elements(edits as u64)).bench_function(
        "edit",
        |bench| {
            bench.iter(|| {
                for level in &levels {
                    environment.reset(0);
                    level.cells().iter().for_each(|&tile| _ = black_box(environment.step(tile)));
                }
            });
        },
    );
}

fn pcgnn(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("pcgnn");
    let trainer =
        Recipe::open("paper-layout").and_then(|recipe| Trainer::new(&recipe)).expect("the shipped recipe is valid");
    group.sample_size(10).bench_function("150 generations of Town", |bench| bench.iter(|| trainer.train(1, &Silent)));
    let model = Model::open("town-layout").expect("the model is shipped");
    group.bench_function("a 100x100 town plan", |bench| bench.iter(|| model.generate(&Request::new([100, 1, 100], 1))));
    group.finish();
}

criterion_group!(benches, diameters, steps, pcgnn);
criterion_main!(benches);
