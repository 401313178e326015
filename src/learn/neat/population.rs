//! Generations of genomes, in species that share their fitness.

use rand::Rng;

use super::{Genome, Innovations, Mutation};
use crate::base::seed::Stream;

const SPECIES_THRESHOLD: f32 = 3.0;
/// Generations without progress after which a species dies out, unless it is among the best.
const STAGNATION: usize = 20;
const PROTECTED_SPECIES: usize = 2;
/// The best of each species pass on unchanged.
const ELITES: usize = 2;
const SURVIVING_SHARE: f64 = 0.2;

struct Species {
    representative: Genome,
    members: Vec<usize>,
    record: f64,
    stale: usize,
}

pub(crate) struct Population {
    size: usize,
    genomes: Vec<Genome>,
    species: Vec<Species>,
    innovations: Innovations,
    rates: Mutation,
    random: Stream,
}

impl Population {
    pub(crate) fn new(size: usize, mut innovations: Innovations, rates: Mutation, mut random: Stream) -> Self {
        let genomes = (0..size).map(|_| Genome::new(&mut innovations, &rates, &mut random)).collect();
        let mut population = Self { size, genomes, species: Vec::new(), innovations, rates, random };
        population.speciate();
        population
    }

    pub(crate) fn genomes(&self) -> &[Genome] {
        &self.genomes
    }

    /// Replaces the genomes by their offspring, given the fitness of each.
    pub(crate) fn advance(&mut self, fitness: &[f64]) {
        self.cull(fitness);
        let quotas = self.quotas(fitness);
        let mut next = Vec::with_capacity(self.size);
        for (species, quota) in self.species.iter().zip(quotas) {
            let members = &species.members;
            let elites = ELITES.min(members.len()).min(quota);
            next.extend(members[..elites].iter().map(|&member| self.genomes[member].clone()));
            let parents = ((members.len() as f64 * SURVIVING_SHARE).ceil() as usize).max(2).min(members.len());
            for _ in elites..quota {
                let [a, b] = [(); 2].map(|()| self.random.random_range(0..parents));
                let (fitter, other) = (&self.genomes[members[a.min(b)]], &self.genomes[members[a.max(b)]]);
                let mut child = fitter.crossed(other, &mut self.random);
                child.mutate(&mut self.innovations, &self.rates, &mut self.random);
                next.push(child);
            }
        }
        self.genomes = next;
        self.speciate();
    }

    /// Sorts species and their members best first, and drops species that have stagnated.
    fn cull(&mut self, fitness: &[f64]) {
        for species in &mut self.species {
            species.members.sort_by(|&a, &b| fitness[b].total_cmp(&fitness[a]));
            let best = fitness[species.members[0]];
            species.stale = if best > species.record { 0 } else { species.stale + 1 };
            species.record = species.record.max(best);
        }
        self.species.sort_by(|a, b| fitness[b.members[0]].total_cmp(&fitness[a.members[0]]));
        let mut rank = 0;
        self.species.retain(|species| {
            rank += 1;
            rank <= PROTECTED_SPECIES || species.stale < STAGNATION
        });
        // With more species than this, elites alone would fill the population.
        self.species.truncate((self.size / (2 * ELITES)).max(1));
    }

    /// The size of each species in the next generation: half-way to its share of the mean fitness.
    fn quotas(&self, fitness: &[f64]) -> Vec<usize> {
        let lowest = fitness.iter().copied().fold(f64::INFINITY, f64::min);
        let merit = |species: &Species| {
            species.members.iter().map(|&member| fitness[member] - lowest).sum::<f64>() / species.members.len() as f64
                + 1e-9
        };
        let total: f64 = self.species.iter().map(merit).sum();
        let claim = |species: &Species| merit(species) / total * self.size as f64 + species.members.len() as f64;
        let all_claims: f64 = self.species.iter().map(claim).sum();
        let spare = self.size.saturating_sub(ELITES * self.species.len()) as f64;
        let mut quotas: Vec<usize> =
            self.species.iter().map(|species| ELITES + (claim(species) / all_claims * spare) as usize).collect();
        quotas[0] += self.size.saturating_sub(quotas.iter().sum());
        quotas
    }

    fn speciate(&mut self) {
        let mut free: Vec<usize> = (0..self.genomes.len()).collect();
        for species in &mut self.species {
            let distances = free.iter().map(|&index| species.representative.distance(&self.genomes[index]));
            let heir = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map(|(place, _)| free.remove(place));
            species.members = heir.into_iter().collect();
            if let Some(heir) = heir {
                species.representative = self.genomes[heir].clone();
            }
        }
        self.species.retain(|species| !species.members.is_empty());
        for index in free {
            let genome = &self.genomes[index];
            let distances = self.species.iter_mut().map(|species| (species.representative.distance(genome), species));
            match distances.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((distance, species)) if distance < SPECIES_THRESHOLD => species.members.push(index),
                _ => self.species.push(Species {
                    representative: genome.clone(),
                    members: vec![index],
                    record: f64::NEG_INFINITY,
                    stale: 0,
                }),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seed;
    use crate::learn::neat::Network;

    #[test]
    fn it_learns_exclusive_or_and_forms_species() {
        let mut population = Population::new(100, Innovations::new(2, 1), Mutation::PCGNN, seed::stream(1, &[]));
        let score = |genome: &Genome| {
            let network = Network::compile(genome);
            let error = |a: u8, b: u8| (network.answer(&[a.into(), b.into()])[0] - f32::from(a ^ b)).powi(2);
            -f64::from(error(0, 0) + error(0, 1) + error(1, 0) + error(1, 1))
        };
        let mut most_species = 0;
        for _ in 0..100 {
            let fitness: Vec<f64> = population.genomes().iter().map(score).collect();
            population.advance(&fitness);
            assert_eq!(population.genomes().len(), 100);
            most_species = most_species.max(population.species.len());
        }
        assert!(population.genomes().iter().any(|genome| score(genome) > -0.05));
        assert!(most_species > 1);
    }
}
