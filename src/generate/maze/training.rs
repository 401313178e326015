//! Trains a maze policy with PPO.

use std::path::Path;
use std::time::{Duration, Instant};

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::agent::{Header, POLICY_FORMAT};
use super::environment::USUAL_SWEEPS;
use super::generator::Settings;
use super::{Environment, Targets, Task, observation};
use crate::base::{Error, Progress, Result, files, seed};
use crate::generate::Recipe;
use crate::generate::limits::{check_range, check_size, check_widths};
use crate::generate::model::{NetworkKind, Stamp};
use crate::generate::trained::Trained;
use crate::grid::Cell;
use crate::learn::convolution::LANES;
use crate::learn::ppo::{self, Episode};
use crate::learn::tensors::TensorFile;

const CHECKPOINT_FORMAT: &str = "voxwright-checkpoint";
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(20);
const LARGEST_CHECKPOINT: u64 = 1 << 30;
/// Brings the values that the network must predict near 1.
const REWARD_SCALE: f32 = 0.1;
/// A round keeps the observations of 16 whole episodes in memory.
const MOST_STEPS_IN_AN_EPISODE: usize = 50_000;
/// The targets that a controllable policy practises on. Most episodes also ask for jumps, as many as the length has
/// room for.
const PRACTISED_LENGTHS: std::ops::RangeInclusive<u32> = 8..=75;
const SHARE_WITH_JUMPS: f64 = 0.75;
const LENGTH_A_JUMP: u32 = 5;
const MOST_JUMPS: u32 = 7;
/// The report's figures are the means of this many last rounds, since one round is noisy.
const REPORTED_ROUNDS: usize = 8;

struct TrainingEpisode {
    environment: Environment,
    network: NetworkKind,
    preview: bool,
}

impl Episode for TrainingEpisode {
    fn observe(&mut self, inputs: &mut Vec<f32>) -> u32 {
        self.environment.observe(self.network, self.preview, inputs)
    }

    fn act(&mut self, action: usize) -> (f32, bool) {
        let before = self.environment.draft.shaped_loss();
        self.environment.place(self.environment.tile_for(action).unwrap_or_default());
        (REWARD_SCALE * (before - self.environment.draft.shaped_loss()), self.environment.is_done())
    }

    fn outcome(&self) -> f64 {
        let draft = &self.environment.draft;
        match (draft.goal.task, draft.goal.targets) {
            (_, Some(_)) => draft.shaped_loss().into(),
            (Task::Diameter, None) => draft.survey.metrics.length.unwrap_or(0).into(),
            _ => draft.is_met().into(),
        }
    }
}

/// Everything but the weights that a run depends on.
struct RunSettings {
    header: Header,
    sizes: Vec<Cell>,
    sweeps: usize,
    ppo: ppo::Settings,
}

#[derive(Serialize, Deserialize)]
struct CheckpointHeader {
    #[serde(flatten)]
    stamp: Stamp,
    settings: serde_json::Value,
}

impl RunSettings {
    fn new(settings: Settings, seed: u64) -> Result<Self> {
        let Settings { task, control, network, .. } = settings;
        let channels = check_range("`channels`", settings.channels.unwrap_or(LANES), LANES..=256)?;
        if !channels.is_multiple_of(LANES) {
            return Err(Error::invalid(format!("`channels` is {channels}, but must be a multiple of {LANES}")));
        }
        if network.is_dense() && settings.channels.is_some() {
            return Err(Error::invalid("`channels` needs network = \"convolutional\""));
        }

        let sizes =
            settings.train_sizes.map_or(vec![[7; 3]], |sizes| sizes.iter().map(|size| size.or_height(7)).collect());
        check_range("the number of `train_sizes`", sizes.len(), 1..=64)?;
        let run = Self {
            header: Header {
                stamp: network.stamp(POLICY_FORMAT, seed),
                task,
                control,
                preview: settings.preview.unwrap_or(true),
                network,
            },
            sizes,
            sweeps: check_range("`sweeps`", settings.sweeps.unwrap_or(USUAL_SWEEPS), 1..=100)?,
            ppo: ppo::Settings {
                inputs: observation::inputs(network, task.tiles()),
                convolution: observation::window(network).map(|window| (window, channels)),
                hidden: check_widths(settings.hidden.unwrap_or_else(|| vec![64, 64]))?,
                actions: task.tiles(),
                steps: check_range("`steps`", settings.steps.unwrap_or(5_000_000), 1..=1 << 40)?,
                learning_rate: check_range("`learning_rate`", settings.learning_rate.unwrap_or(1.5e-3), 0.0..=1.0)?,
                entropy: check_range("`entropy`", settings.entropy.unwrap_or(0.005), 0.0..=10.0)?,
                discount: check_range("`discount`", settings.discount.unwrap_or(0.99), 0.0..=1.0)?,
                caution: 2.0,
            },
        };

        for &size in &run.sizes {
            check_size(size, MOST_STEPS_IN_AN_EPISODE / run.sweeps).map_err(|error| error.within("`train_sizes`"))?;
        }
        Ok(run)
    }

    fn start(&self, seed: u64) -> Result<TrainingEpisode> {
        let mut random = seed::stream(seed, &[]);
        let size = self.sizes[random.random_range(0..self.sizes.len())];
        let mut environment = Environment::new(self.header.task, size)?.with_sweeps(self.sweeps)?;
        if self.header.control {
            let length: u32 = random.random_range(PRACTISED_LENGTHS);
            let mut jumps = None;
            if random.random_bool(SHARE_WITH_JUMPS) {
                jumps = Some(random.random_range(0..=(length / LENGTH_A_JUMP).min(MOST_JUMPS)));
            }
            environment = environment.with_targets(Targets::new(length, jumps))?;
        }
        environment.reset(random.random());
        Ok(TrainingEpisode { environment, network: self.header.network, preview: self.header.preview })
    }

    fn outcome_name(&self) -> &'static str {
        match (self.header.task, self.header.control) {
            (_, true) => "error",
            (Task::Diameter, _) => "diameter",
            (Task::Doors, _) => "share connected",
            (Task::Dungeon, _) => "share valid",
        }
    }

    fn fingerprint(&self) -> serde_json::Value {
        let ppo::Settings { convolution, hidden, steps, learning_rate, entropy, discount, .. } = &self.ppo;
        let hidden: Vec<usize> = convolution.iter().map(|&(_, channels)| channels).chain(hidden.clone()).collect();
        serde_json::json!([self.header, self.sizes, self.sweeps, hidden, steps, learning_rate, entropy, discount])
    }

    fn save(&self, trainer: &ppo::Trainer, seed: u64, path: &Path) -> Result<()> {
        let header = CheckpointHeader { stamp: Stamp::new(CHECKPOINT_FORMAT, seed), settings: self.fingerprint() };
        let mut file = TensorFile { header: serde_json::json!(header).to_string(), ..TensorFile::default() };
        trainer.store(&mut file)?;
        files::replace(path, &file.to_bytes()?)
    }

    fn resume(&self, trainer: &mut ppo::Trainer, bytes: &[u8]) -> Result<()> {
        let file = TensorFile::parse(bytes)?;
        if Stamp::parse::<CheckpointHeader>(CHECKPOINT_FORMAT, &file.header)?.settings != self.fingerprint() {
            return Err(Error::invalid("left by a run with other settings or another seed; delete it to start afresh"));
        }
        trainer.restore(file)
    }
}

/// Trains the policy of a `pcgrl` recipe. It goes on from `checkpoint` if that file exists, and
/// rewrites it every 20 seconds and when it is cancelled.
pub(crate) fn train(recipe: &Recipe, seed: u64, checkpoint: Option<&Path>, progress: &dyn Progress) -> Result<Trained> {
    let run = RunSettings::new(recipe.settings()?, seed).map_err(|error| error.within(recipe.source()))?;
    let mut trainer = ppo::Trainer::new(run.ppo.clone(), run.outcome_name(), seed);
    if let Some(path) = checkpoint.filter(|path| path.exists()) {
        let bytes = files::read(path, LARGEST_CHECKPOINT)?;
        run.resume(&mut trainer, &bytes).map_err(|error| error.within(path.display()))?;
    }

    let resumed_at = trainer.steps_taken();
    progress.stage("training", run.ppo.steps);
    progress.advance(resumed_at);
    let mut saved = Instant::now();
    while !trainer.is_done() {
        let before = trainer.steps_taken();
        trainer.round(|seed| run.start(seed))?;
        progress.advance(trainer.steps_taken() - before);
        progress.status(&format!("{} {:.2}", run.outcome_name(), trainer.curve.last(1)));

        let stop = progress.check();
        if let Some(path) = checkpoint
            && (stop.is_err() || saved.elapsed() > CHECKPOINT_INTERVAL)
        {
            run.save(&trainer, seed, path)?;
            saved = Instant::now();
        }
        stop?;
    }

    let mut file = TensorFile { header: serde_json::json!(run.header).to_string(), ..TensorFile::default() };
    trainer.network.store(&mut file);

    let recent = &trainer.curve.rows[trainer.curve.rows.len().saturating_sub(REPORTED_ROUNDS)..];
    let mean = |column: usize| recent.iter().filter_map(|row| row.get(column)).sum::<f64>() / recent.len() as f64;
    let report = [
        ("fitness".to_owned(), (mean(2) / f64::from(REWARD_SCALE)).into()),
        (run.outcome_name().replace(' ', "_"), mean(1).into()),
        ("steps".to_owned(), trainer.steps_taken().into()),
        ("resumed_at_step".to_owned(), resumed_at.into()),
    ];
    Ok(Trained { bytes: file.to_bytes()?, report: report.into(), curve: trainer.curve, map: None })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{ErrorKind, Silent};

    struct Interrupted;

    impl Progress for Interrupted {
        fn cancelled(&self) -> bool {
            true
        }
    }

    #[test]
    fn a_resumed_run_ends_with_the_same_weights() {
        let mut recipe = Recipe::open("maze").unwrap();
        for (key, value) in [("steps", "20000"), ("hidden", "[4]"), ("train_sizes", r#"["4x4x4"]"#)] {
            recipe.set(key, value).unwrap();
        }
        let folder = tempfile::tempdir().unwrap();
        let checkpoint = folder.path().join("checkpoint");
        assert_eq!(train(&recipe, 1, Some(&checkpoint), &Interrupted).err().unwrap().kind(), ErrorKind::Cancelled);
        let (resumed, whole) =
            (train(&recipe, 1, Some(&checkpoint), &Silent).unwrap(), train(&recipe, 1, None, &Silent).unwrap());
        assert_eq!(resumed.report["resumed_at_step"], 16 * 768);
        assert!(resumed.bytes == whole.bytes);
    }
}
