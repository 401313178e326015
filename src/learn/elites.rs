//! The archive of MAP-Elites (Mouret and Clune, 2015): the best individual of each kind.

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;

use crate::base::seed::Stream;

#[derive(Clone, Debug)]
pub(crate) struct Elite<G> {
    pub(crate) cell: Vec<usize>,
    pub(crate) fitness: f64,
    pub(crate) genome: G,
}

/// What an individual did to the archive. Later variants, and larger gains, are better.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Offer {
    Refused,
    /// By this much fitness.
    Improved(f64),
    /// A new cell, with this fitness.
    Discovered(f64),
}

#[derive(Clone, Debug)]
pub(crate) struct Archive<G> {
    /// In the order in which their cells were found.
    elites: Vec<Elite<G>>,
    places: BTreeMap<Vec<usize>, usize>,
}

/// Which of `bins` equal parts of `0..1` holds `value`; the nearest if it is outside.
pub(crate) fn bin(value: f64, bins: usize) -> usize {
    ((value * bins as f64) as usize).min(bins - 1)
}

impl<G> Archive<G> {
    pub(crate) fn new() -> Self {
        Self { elites: Vec::new(), places: BTreeMap::new() }
    }

    pub(crate) fn elites(&self) -> &[Elite<G>] {
        &self.elites
    }

    pub(crate) fn get(&self, cell: &[usize]) -> Option<&Elite<G>> {
        self.places.get(cell).map(|&place| &self.elites[place])
    }

    pub(crate) fn pick(&self, random: &mut Stream) -> Option<&G> {
        self.elites.choose(random).map(|elite| &elite.genome)
    }

    pub(crate) fn best_fitness(&self) -> f64 {
        self.elites.iter().map(|elite| elite.fitness).reduce(f64::max).unwrap_or_default()
    }

    pub(crate) fn offer(&mut self, candidate: Elite<G>) -> Offer {
        let fitness = candidate.fitness;
        match self.places.get(&candidate.cell).map(|&place| &mut self.elites[place]) {
            Some(holder) if fitness > holder.fitness => {
                Offer::Improved(fitness - std::mem::replace(holder, candidate).fitness)
            }
            Some(_) => Offer::Refused,
            None => {
                self.places.insert(candidate.cell.clone(), self.elites.len());
                self.elites.push(candidate);
                Offer::Discovered(fitness)
            }
        }
    }
}

impl<G> FromIterator<Elite<G>> for Archive<G> {
    fn from_iter<I: IntoIterator<Item = Elite<G>>>(elites: I) -> Self {
        let mut archive = Self::new();
        for elite in elites {
            archive.offer(elite);
        }
        archive
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_keeps_its_best() {
        let mut archive = Archive::new();
        let offers = [(0, 1.0, 'a'), (0, 0.5, 'b'), (0, 3.0, 'c'), (1, -1.0, 'd')]
            .map(|(cell, fitness, genome)| archive.offer(Elite { cell: vec![cell], fitness, genome }));
        assert_eq!(offers, [Offer::Discovered(1.0), Offer::Refused, Offer::Improved(2.0), Offer::Discovered(-1.0)]);
        assert!(offers[3] > offers[2]);
        assert_eq!(archive.get(&[0]).unwrap().genome, 'c');
        assert_eq!([-0.5, 0.19, 1.0].map(|value| bin(value, 10)), [0, 1, 9]);
    }
}
