//! CPPN2GAN against Direct2GAN: how many bins of the archive each fills, in both games.

use std::cell::OnceCell;

use super::results::{Job, Records, Report, Results};
use super::{Experiment, Options, plot, recipe};
use crate::base::{Error, Progress, Result};
use crate::generate::archive::EliteMap;
use crate::generate::cppn2gan::{Gan, Training};

/// The paper has 30, which would take hours on a small machine.
const SEEDS: u64 = 3;
struct Game {
    /// Its folder in the corpus.
    name: &'static str,
    /// The recipe whose levels stand in for it.
    stand_in: &'static str,
    /// The size of a level.
    segments: &'static str,
    axes: [&'static str; 2],
}

const GAMES: [Game; 2] = [
    Game { name: "mario", stand_in: "course", segments: "10x1", axes: ["coverage", "leniency"] },
    Game { name: "zelda", stand_in: "crypt", segments: "10x10", axes: ["wall (tenths)", "rooms"] },
];
const ENCODINGS: [(&str, &str); 2] = [("cppn", "CPPN2GAN"), ("direct", "Direct2GAN")];
/// Levels from this bin on have at least as many prizes as dangers.
const FIRST_LENIENT_BIN: usize = 5;
/// A cell is recorded as one number, with this many values for each bin.
const BASE: u64 = 1000;

pub(super) struct Encodings {
    options: Options,
    /// The first so many of `GAMES` are played.
    games: usize,
    /// Changes to the recipes' GANs.
    network: Vec<(&'static str, &'static str)>,
    /// As in the paper, all runs of a game share one GAN.
    gans: [OnceCell<Gan>; 2],
}

impl Encodings {
    pub(super) fn dense(options: Options) -> Self {
        let network = vec![("gan_steps", options.scale("6000", "5"))];
        Self { options, games: GAMES.len(), network, gans: Default::default() }
    }

    /// A quarter of the paper's channels, and fewer, longer steps, to train in minutes on one core.
    pub(super) fn convolutional(options: Options) -> Self {
        let network = vec![
            ("network", "convolutional"),
            ("hidden", options.scale("[64, 32, 16]", "[4, 4, 4]")),
            ("gan_steps", options.scale("3000", "2")),
            ("learning_rate", "0.0005"),
        ];
        Self { options, games: 1, network, gans: Default::default() }
    }
}

impl Experiment for Encodings {
    fn jobs(&self) -> Vec<Job> {
        self.options.jobs(
            GAMES[..self.games]
                .iter()
                .flat_map(|game| ENCODINGS.map(|(encoding, _)| format!("{}-{encoding}", game.name))),
            SEEDS,
        )
    }

    fn run(&self, job: &Job, progress: &dyn Progress) -> Result<Records> {
        let (game, encoding) = job.group.split_once('-').unwrap_or_default();
        let index = GAMES.iter().position(|known| known.name == game).unwrap_or(0);
        let Game { stand_in, segments, .. } = GAMES[index];
        let settings: [(&str, &dyn ToString); 3] =
            [("encoding", &encoding), ("segments", &segments), ("evaluations", &self.options.scale(50_000, 100))];
        let mut recipe = recipe(stand_in, &settings)?;
        for (key, value) in &self.network {
            recipe.set(key, value)?;
        }
        if let Some(folder) = self.options.data.as_ref().map(|data| data.join(game)) {
            if !folder.is_dir() {
                return Err(Error::io(&folder, "no such folder; --data must hold `mario` and `zelda`"));
            }
            recipe.set("data", &toml::Value::from(folder.to_string_lossy().as_ref()).to_string())?;
        }

        let training = Training::new(&recipe)?;
        let gan = match self.gans[index].get() {
            Some(gan) => gan,
            None => {
                let (gan, _) = training.train_gan(1, progress)?;
                self.gans[index].get_or_init(|| gan)
            }
        };
        let trained = training.evolve(gan, job.seed, progress)?;

        let mut records = Records::default();
        records.add("bins", trained.curve.last(1));
        records.add("solvable bins", trained.curve.last(2));
        let cells = trained.map.map(|map| map.cells).unwrap_or_default();
        if index == 0 {
            records.add("lenient bins", cells.iter().filter(|(cell, _)| cell[2] >= FIRST_LENIENT_BIN).count() as f64);
        }
        records.add_curve("bins by evaluations", &trained.curve);
        // Only the first seed's archive is drawn.
        if job.seed == 1 {
            for (cell, fitness) in cells {
                records.add_at(
                    "fitness by cell",
                    cell.iter().fold(0, |number, &bin| number * BASE + bin as u64),
                    fitness,
                );
            }
        }
        Ok(records)
    }

    fn report(&self, results: &Results) -> Result<Report> {
        let mut report = Report::default();
        for (Game { name: game, stand_in, axes, .. }, published) in
            GAMES.into_iter().take(self.games).zip([["about 555", "about 285"], ["more", "fewer"]])
        {
            let levels =
                if self.options.data.is_some() { game.to_owned() } else { format!("{stand_in} (in place of {game})") };
            for ((encoding, name), published) in ENCODINGS.into_iter().zip(published) {
                let group = format!("{game}-{encoding}");
                report.row(format!("{levels}: bins filled, {name}"), results.summary(&group, "bins"), published);
                report.row(format!("{levels}: bins solvable, {name}"), results.summary(&group, "solvable bins"), "");
                let lenient = results.summary(&group, "lenient bins");
                if lenient.count > 0 {
                    report.row(format!("{levels}: bins of positive leniency, {name}"), lenient, "");
                }
                let cell = |(number, fitness): (u64, f64)| {
                    ([number / BASE % BASE, number % BASE].map(|bin| bin as usize).to_vec(), fitness)
                };
                let cells = results.values(&group, "fitness by cell").map(cell).collect();
                let map = EliteMap { axes: axes.map(|axis| (axis.to_owned(), BASE as usize)).to_vec(), cells };
                report.plot(
                    format!("cppn2gan-{group}-archive"),
                    plot::archive(&format!("{name}, {levels}: best fitness"), &map)?,
                );
            }
            let series = ENCODINGS
                .map(|(encoding, name)| results.series(name, &format!("{game}-{encoding}"), "bins by evaluations"));
            report.plot(
                format!("cppn2gan-{game}"),
                plot::lines([&format!("Bins filled: {levels}"), "individuals", "bins"], &series)?,
            );
        }
        Ok(report)
    }
}
