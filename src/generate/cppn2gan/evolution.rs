//! Trains the GAN, then fills an archive by MAP-Elites with CPPNs or with direct genomes.

use rand::Rng;
use rayon::prelude::*;

use super::domain::Domain;
use super::dungeon::{Dungeon, Rooms};
use super::encoding::Encoding;
use super::generator::{self, EncodingKind, FORMAT, Header, Settings};
use super::{Gan, gan, platform};
use crate::base::seed::{self, Stream};
use crate::base::{Error, Progress, Result};
use crate::generate::Recipe;
use crate::generate::limits::{check_range, check_size, check_widths};
use crate::generate::model::NetworkKind;
use crate::generate::trained::Trained;
use crate::grid::Tile;
use crate::grid::platformer::Platformer;
use crate::learn::Curve;
use crate::learn::elites::{Archive, Elite};
use crate::learn::gan::{self as wgan, convolutional, dense};
use crate::learn::neat::{self, Innovations, Mutation, Network};
use crate::learn::tensors::TensorFile;

/// The size of the random first population, and of each batch that is judged in parallel after it.
const BATCH: usize = 100;
const CROSSOVER: f64 = 0.5;
const GENE_MUTATION: f64 = 0.3;
/// The distribution index of polynomial mutation (Deb and Agrawal, 1995).
const MUTATION_INDEX: f32 = 20.0;

/// What a random stream decides.
enum Draw {
    Gan = 0,
    Breeding = 1,
}

#[derive(Clone)]
enum Genome {
    Cppn(neat::Genome),
    Direct(Vec<f32>),
}

/// What a recipe asks to be trained.
pub(crate) struct Training {
    domain: Domain,
    samples: Vec<Vec<Tile>>,
    network: NetworkKind,
    gan: wgan::Settings,
    encoding: EncodingKind,
    segments: [usize; 2],
    evaluations: usize,
}

impl Training {
    pub(crate) fn new(recipe: &Recipe) -> Result<Self> {
        let settings: Settings = recipe.settings()?;
        let data = settings.data.as_deref().ok_or_else(|| recipe.error("training needs `data`, a folder of levels"))?;
        let samples = settings.domain.samples(recipe, data)?;
        Self::with_samples(settings, samples).map_err(|error| error.within(recipe.source()))
    }

    fn with_samples(settings: Settings, samples: Vec<Vec<Tile>>) -> Result<Self> {
        let domain = settings.domain;
        let usual = [10, if domain == Domain::Dungeon { 10 } else { 1 }];
        let segments = settings.segments.map_or(usual, |size| [size.x, size.z]);
        check_size([segments[0], 1, segments[1]], generator::MOST_SEGMENTS)
            .map_err(|error| error.within("`segments`"))?;
        if domain == Domain::Platform && segments[1] != 1 {
            return Err(Error::invalid("a platform level is one row of screens, as in segments = \"10x1\""));
        }

        let (usual_hidden, usual_rate) = match settings.network {
            NetworkKind::Dense => (vec![64, 64], dense::USUAL_LEARNING_RATE),
            NetworkKind::Convolutional => (convolutional::PAPER_CHANNELS.to_vec(), convolutional::PAPER_LEARNING_RATE),
        };
        let hidden = check_widths(settings.hidden.unwrap_or(usual_hidden))?;
        if !settings.network.is_dense() && hidden.len() != convolutional::PAPER_CHANNELS.len() {
            return Err(Error::invalid("a convolutional GAN has three `hidden` layers, as in [64, 32, 16]"));
        }

        Ok(Self {
            domain,
            samples,
            network: settings.network,
            gan: wgan::Settings {
                latent: domain.latent(),
                hidden,
                size: domain.segment(),
                learning_rate: check_range("`learning_rate`", settings.learning_rate.unwrap_or(usual_rate), 0.0..=1.0)?,
                tiles: domain.tiles(),
                steps: check_range("`gan_steps`", settings.gan_steps.unwrap_or(3000), 1..=100_000_000)?,
            },
            encoding: settings.encoding,
            segments,
            evaluations: check_range("`evaluations`", settings.evaluations.unwrap_or(50_000), 0..=100_000_000)?,
        })
    }

    pub(crate) fn train_gan(&self, seed: u64, progress: &dyn Progress) -> Result<(Gan, Curve)> {
        let seed = seed::derive(seed, &[Draw::Gan as i64]);
        let (network, curve) = if self.network.is_dense() {
            let (network, curve) = dense::train(&self.samples, &self.gan, seed, progress)?;
            (gan::Network::Dense(network), curve)
        } else {
            let (network, curve) = convolutional::train(&self.samples, &self.gan, seed, progress)?;
            (gan::Network::Convolutional(network), curve)
        };
        Ok((Gan { domain: self.domain, network }, curve))
    }

    /// Evolves an archive for `gan`, and returns the two as a model.
    pub(crate) fn evolve(&self, gan: &Gan, seed: u64, progress: &dyn Progress) -> Result<Trained> {
        let mut innovations = Innovations::new(self.domain.coordinates(), self.domain.genes());
        let mut random = seed::stream(seed, &[Draw::Breeding as i64]);
        let mut archive = Archive::new();
        let mut curve = Curve::new(&["evaluations", "cells filled", "cells solvable"]);

        progress.stage("evolving", self.evaluations as u64);
        for batch in 0..=self.evaluations.div_ceil(BATCH) {
            progress.check()?;
            let genomes: Vec<Genome> =
                (0..BATCH).map(|_| self.breed(&archive, &mut innovations, &mut random)).collect();
            let judged: Vec<_> =
                genomes.into_par_iter().filter_map(|genome| self.judge(gan, genome, &archive)).collect();
            for candidate in judged {
                archive.offer(candidate);
            }

            let solvable = archive.elites().iter().filter(|elite| elite.fitness > 0.0).count();
            curve.rows.push([batch * BATCH, archive.elites().len(), solvable].map(|count| count as f64).to_vec());
            progress.status(&format!("{} cells", archive.elites().len()));
            progress.advance(if batch > 0 { BATCH as u64 } else { 0 });
        }

        let Self { domain, segments, network, .. } = *self;
        let header = Header { stamp: network.stamp(FORMAT, seed), domain, segments, network };
        let elites: Vec<_> =
            archive.elites().iter().map(|elite| (&elite.cell, elite.fitness, self.encode(&elite.genome))).collect();
        let appendix = serde_json::to_string(&elites).map_err(Error::invalid)?;
        let mut file = TensorFile { header: serde_json::json!(header).to_string(), appendix, ..TensorFile::default() };
        gan.store(&mut file);
        Ok(Trained::of_archive(file.to_bytes()?, curve, generator::map(self.domain, self.segments, &archive)))
    }

    /// A child of one or two elites, or a random genome while there are none.
    fn breed(&self, archive: &Archive<Genome>, innovations: &mut Innovations, random: &mut Stream) -> Genome {
        let mate = if random.random_bool(CROSSOVER) { archive.pick(random) } else { None };
        match (archive.pick(random), mate) {
            (Some(Genome::Cppn(parent)), mate) => {
                let mut child =
                    if let Some(Genome::Cppn(mate)) = mate { parent.crossed(mate, random) } else { parent.clone() };
                child.mutate(innovations, &Mutation::CPPN, random);
                Genome::Cppn(child)
            }
            (Some(Genome::Direct(parent)), mate) => {
                let mut child = parent.clone();
                if let Some(Genome::Direct(mate)) = mate {
                    let cut = random.random_range(0..child.len());
                    child[cut..].copy_from_slice(&mate[cut..]);
                }
                for gene in &mut child {
                    if random.random_bool(GENE_MUTATION) {
                        *gene = (*gene + 2.0 * polynomial_step(random.random())).clamp(-1.0, 1.0);
                    }
                }
                Genome::Direct(child)
            }
            (None, _) if self.encoding == EncodingKind::Cppn => {
                Genome::Cppn(neat::Genome::new(innovations, &Mutation::CPPN, random))
            }
            (None, _) => {
                let length = self.segments[0] * self.segments[1] * self.domain.genes();
                Genome::Direct((0..length).map(|_| random.random_range(-1.0..=1.0)).collect())
            }
        }
    }

    fn encode(&self, genome: &Genome) -> Encoding {
        match genome {
            Genome::Cppn(genome) => Encoding::Cppn(Network::compile(genome)),
            Genome::Direct(genes) => Encoding::Direct(self.segments[0], genes.clone()),
        }
    }

    /// `None` if the genome's cell already holds a perfect score, which spares the search.
    fn judge(&self, gan: &Gan, genome: Genome, archive: &Archive<Genome>) -> Option<Elite<Genome>> {
        let encoding = self.encode(&genome);
        if self.domain == Domain::Dungeon {
            let dungeon = Dungeon::new(gan, &encoding, self.segments, Rooms::AsEvolved);
            let cell = dungeon.bins();
            let can_win = archive.get(&cell).is_none_or(|holder| holder.fitness < 1.0);
            if !can_win {
                return None;
            }
            return Some(Elite { cell, fitness: dungeon.fitness(), genome });
        }

        let sketch = platform::sketch(gan, &encoding, self.segments[0]);
        let cell = platform::bins(&sketch);
        let steps = Platformer(&platform::complete(sketch)).solve().map_or(0, |solution| solution.actions.len());
        Some(Elite { cell, fitness: steps as f64, genome })
    }
}

/// A change in ±1, most often a small one, from a `roll` in `0..1`.
fn polynomial_step(roll: f32) -> f32 {
    (1.0 - libm::powf(2.0 * roll.min(1.0 - roll), 1.0 / (MUTATION_INDEX + 1.0))).copysign(roll - 0.5)
}

/// Trains the GAN and the archive of a `cppn2gan` recipe.
pub(crate) fn train(recipe: &Recipe, seed: u64, progress: &dyn Progress) -> Result<Trained> {
    let training = Training::new(recipe)?;
    let (gan, curve) = training.train_gan(seed, progress)?;
    let mut trained = training.evolve(&gan, seed, progress)?;
    trained.report.insert("samples".to_owned(), training.samples.len().into());
    trained.report.insert("wasserstein_distance".to_owned(), curve.last(1).into());
    Ok(trained)
}
