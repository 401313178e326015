//! The PCGNN paper's DirectGA baselines: a genetic search for each single level (after Ferreira,
//! Pereira and Toledo, 2014), with the settings of its Tables VIII and IX.

use rand::Rng;
use rand::distr::weighted::WeightedIndex;

use crate::base::seed::{self, Stream};
use crate::grid::distance::Sketch;
use crate::grid::flat_maze::FlatMaze;
use crate::grid::{Cell, CharGrid, Grid};
use crate::learn::{first_highest, novelty};

const MUTATION: f64 = 0.2;
/// A fitness is the inverse of the distance from its goal, up to this.
const BEST: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Variant {
    /// The settings of Ferreira et al.
    Original,
    /// DirectGA+, tuned for solvability.
    Tuned,
    Novelty,
}

struct Search {
    population: usize,
    generations: usize,
    /// Genes run from 0 to one less than this.
    values: u8,
    /// The cuts of a crossover: 1 or 2.
    cuts: usize,
    /// Where novelty counts: its neighbours, and its weight against the fitness.
    novelty: Option<(usize, f64)>,
}

impl Search {
    /// Roulette selection, with the best individual kept.
    fn run(
        &self,
        mut first: impl FnMut(&mut Stream) -> Vec<u8>,
        fitness: impl Fn(&[u8]) -> f64,
        random: &mut Stream,
    ) -> Vec<u8> {
        let mut genomes: Vec<Vec<u8>> = (0..self.population).map(|_| first(random)).collect();
        let mut archive = Vec::new();
        for _ in 0..self.generations {
            let mut scores: Vec<f64> = genomes.iter().map(|genome| fitness(genome)).collect();
            if let Some((neighbours, weight)) = self.novelty {
                let sketches: Vec<Sketch> = genomes.iter().cloned().map(Sketch::Tiles).collect();
                let novelties = novelty::scores(&sketches, &archive, neighbours, Sketch::distance);
                for (score, novelty) in scores.iter_mut().zip(novelties) {
                    *score += weight * BEST * novelty;
                }
                novelty::remember(&mut archive, &sketches, 1, random);
            }
            let best = first_highest(&scores);
            let Ok(roulette) = WeightedIndex::new(&scores) else { break };
            let mut child = || {
                let mut child = genomes[random.sample(&roulette)].clone();
                let mate = &genomes[random.sample(&roulette)];
                let cuts =
                    [0, 1].map(|cut| if cut < self.cuts { random.random_range(0..mate.len()) } else { mate.len() });
                let swapped = cuts[0].min(cuts[1])..cuts[0].max(cuts[1]);
                child[swapped.clone()].copy_from_slice(&mate[swapped]);
                if random.random_bool(MUTATION) {
                    child[random.random_range(0..mate.len())] = random.random_range(0..self.values);
                }
                child
            };
            genomes = std::iter::once(genomes[best].clone()).chain((1..self.population).map(|_| child())).collect();
        }
        genomes.swap_remove(0)
    }
}

fn closeness(value: f64, goal: f64) -> f64 {
    (1.0 / (value - goal).abs()).min(BEST)
}

fn mean_of_chunks(genes: &[u8], length: usize, measure: impl Fn(&[u8]) -> f64) -> f64 {
    genes.chunks(length).map(measure).sum::<f64>() / genes.len().div_ceil(length) as f64
}

/// From 0 to 1.
fn entropy(genes: &[u8], values: u8) -> f64 {
    let shares =
        (0..values).map(|value| genes.iter().filter(|&&gene| gene == value).count() as f64 / genes.len() as f64);
    -shares.filter(|&share| share > 0.0).map(|share| share * libm::log2(share)).sum::<f64>() / libm::log2(values.into())
}

/// The mean distance between the things in `genes`, as a share of the most possible; 0 with fewer than two.
fn sparseness(genes: &[u8]) -> f64 {
    let mut count = 0;
    let mut sum_of_places = 0;
    let mut distances = 0;
    for place in (0..genes.len()).filter(|&place| genes[place] > 0) {
        distances += count * place - sum_of_places;
        count += 1;
        sum_of_places += place;
    }
    if count < 2 { 0.0 } else { 2.0 * distances as f64 / (count * (count - 1) * (genes.len() - 1)) as f64 }
}

pub(super) fn maze(variant: Variant, size: Cell, generations: usize, seed: u64) -> Grid {
    let is_novel = variant == Variant::Novelty;
    let search = Search {
        population: if is_novel { 50 } else { 100 },
        generations,
        values: 2,
        cuts: 2,
        novelty: if is_novel { Some((15, 1.0)) } else { None },
    };
    let level = |genes: &[u8]| {
        let mut level = Grid::new(size, 0);
        level.cells_mut().copy_from_slice(genes);
        level
    };
    let fitness = |genes: &[u8]| {
        let solved = [genes[0] == 0, genes[genes.len() - 1] == 0, FlatMaze(&level(genes)).solve().is_some()];
        let mixing = mean_of_chunks(genes, size[0], |row| entropy(row, 2));
        let wanted_mixing = if is_novel { 0.0 } else { 1.0 };
        closeness(mixing, wanted_mixing) + closeness(solved.map(f64::from).iter().sum::<f64>() / 3.0, 1.0)
    };
    let noise = |random: &mut Stream| (0..size[0] * size[2]).map(|_| random.random_range(0..2)).collect();
    level(&search.run(noise, fitness, &mut seed::stream(seed, &[])))
}

/// Evolves the ground's height, the enemies, the coins and the blocks of each column apart, from a flat, empty level.
pub(super) fn platformer(
    variant: Variant,
    size @ [width, _, rows]: Cell,
    most_generations: usize,
    seed: u64,
) -> CharGrid {
    // The goal and the chunk length of the ground's entropy, then of the sparseness of the others.
    let (population, generations, goals) = match variant {
        Variant::Tuned => (10, 50, [(0.5, 20), (0.5, 20), (0.5, 10), (0.5, 40)]),
        Variant::Original => (20, 100, [(0.0, 114), (0.0, 20), (1.0, 10), (0.5, 10)]),
        Variant::Novelty => (100, 100, [(0.0, 114), (0.0, 20), (1.0, 10), (0.5, 10)]),
    };
    let [ground, enemies, coins, blocks] = [0, 1, 2, 3].map(|layer| {
        let (goal, chunk) = goals[layer];
        let values = [3, 2, 2, 3][layer];
        let novelty = if variant == Variant::Novelty { Some((6, 1.0)) } else { None };
        let search = Search { population, generations: most_generations.min(generations), values, cuts: 1, novelty };
        let measure = |genes: &[u8]| if layer == 0 { entropy(genes, values) } else { sparseness(genes) };
        let fitness = |genes: &[u8]| closeness(mean_of_chunks(genes, chunk, measure), goal);
        search.run(|_| vec![u8::from(layer == 0); width], fitness, &mut seed::stream(seed, &[layer as i64]))
    });
    Grid::from_fn(size, |[x, _, row]| match (rows - 1 - row).checked_sub(ground[x].into()) {
        None => 'X',
        Some(0) if enemies[x] > 0 && ground[x] > 0 => 'E',
        Some(1) if coins[x] > 0 => 'o',
        Some(3) => ['-', 'S', '?'][usize::from(blocks[x])],
        Some(_) => '-',
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entropy_and_sparseness_run_from_zero_to_one() {
        assert_eq!([entropy(&[1, 1], 2), entropy(&[0, 1], 2)], [0.0, 1.0]);
        assert_eq!(
            [sparseness(&[0, 1, 0]), sparseness(&[1, 0, 1]), sparseness(&[1, 1, 0, 0, 1])],
            [0.0, 1.0, 2.0 / 3.0]
        );
    }

    #[test]
    fn the_search_makes_mazes_solvable() {
        let solved = |generations| {
            (0..6)
                .filter(|&seed| FlatMaze(&maze(Variant::Tuned, [9, 1, 9], generations, seed)).solve().is_some())
                .count()
        };
        assert!(solved(0) <= 1 && solved(60) >= 5);
    }
}
