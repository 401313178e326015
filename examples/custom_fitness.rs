//! Evolves a town generator with a fitness function of your own: `cargo run --example custom_fitness`.

use voxwright::Silent;
use voxwright::generate::pcgnn::Trainer;
use voxwright::generate::{Generator, Recipe, Request};
use voxwright::grid::Grid;

/// The place of `garden` in the recipe's `tiles`.
const GARDEN: u8 = 2;

/// The share of the town's edge that is garden.
fn green_belt(town: &Grid) -> f64 {
    let edge: Vec<_> = town.places().filter(|&cell| town.neighbours(cell).count() < 4).collect();
    edge.iter().filter(|&&cell| town[cell] == GARDEN).count() as f64 / edge.len() as f64
}

fn main() -> voxwright::Result<()> {
    let recipe = Recipe::open("paper-layout")?;
    let model = Trainer::new(&recipe)?.with_fitness(1.0, green_belt).train(1, &Silent)?;
    println!("fitness {:.2}", model.fitness());
    print!("{}", model.generate(&Request::new([16, 1, 10], 7))?.to_text());
    Ok(())
}
