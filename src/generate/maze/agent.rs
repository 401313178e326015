//! Who picks the tiles: a trained policy, or a baseline to compare it with.

use rand::Rng;
use rand::seq::IndexedRandom;
use serde::{Deserialize, Serialize};

use super::{Environment, Task, observation};
use crate::base::source::Source;
use crate::base::{Error, Progress, Result, seed};
use crate::generate::model::{NetworkKind, Stamp};
use crate::grid::Tile;
use crate::learn::actor::{Actor, Scratch};
use crate::learn::dense;
use crate::learn::tensors::TensorFile;

pub(super) const POLICY_FORMAT: &str = "voxwright-pcgrl";

/// What a policy was trained for.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Header {
    #[serde(flatten)]
    pub(super) stamp: Stamp,
    pub(super) task: Task,
    /// Whether it follows targets.
    pub(super) control: bool,
    /// Whether it sees what each edit would do to the metrics.
    pub(super) preview: bool,
    #[serde(default, skip_serializing_if = "NetworkKind::is_dense")]
    pub(super) network: NetworkKind,
}

#[derive(Clone, Debug)]
pub(crate) struct Policy {
    pub(super) header: Header,
    pub(super) network: Actor,
}

impl Policy {
    pub(crate) fn read(source: &Source) -> Result<Self> {
        let bytes = source.bytes()?;
        let parse = || {
            let mut file = TensorFile::parse(&bytes)?;
            let header: Header = Stamp::parse_up_to(POLICY_FORMAT, NetworkKind::LATEST_VERSION, &file.header)?;
            let actions = header.task.tiles();
            let (window, inputs) = (observation::window(header.network), observation::inputs(header.network, actions));
            let network = Actor::take(&mut file, window, inputs, actions)?;
            Ok(Self { header, network })
        };
        parse().map_err(|error: Error| error.within(source))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Agent {
    /// Draws each action from the network's distribution.
    Policy(Policy),
    /// Takes the action that lowers the shaped loss most, and any of equals.
    Greedy,
    /// Takes any action.
    Random,
}

impl Agent {
    /// Plays the environment's episode to its end.
    pub(crate) fn play(&self, environment: &mut Environment, seed: u64, progress: &dyn Progress) -> Result<()> {
        let (mut random, mut scratch, mut inputs) = (seed::stream(seed, &[]), Scratch::default(), Vec::new());
        let actions = environment.draft.goal.task.tiles();
        let choices =
            |environment: &Environment| (0..actions).filter_map(|action| environment.tile_for(action)).collect();

        while !environment.is_done() {
            progress.check()?;
            let tiles: Vec<Tile> = match self {
                Self::Policy(policy) => {
                    inputs.clear();
                    let allowed = environment.observe(policy.header.network, policy.header.preview, &mut inputs);
                    let logits = &policy.network.run(&inputs, &mut scratch)[..actions];
                    environment.tile_for(dense::draw(logits, allowed, random.random()).0).into_iter().collect()
                }
                Self::Greedy => {
                    let (goal, mut tiles): (_, Vec<Tile>) = (environment.draft.goal, choices(environment));
                    let mut loss = |tile: Tile| goal.shaped_loss(&environment.preview(tile));
                    let least = tiles.iter().map(|&tile| loss(tile)).fold(f32::INFINITY, f32::min);
                    tiles.retain(|&tile| loss(tile) == least);
                    tiles
                }
                Self::Random => choices(environment),
            };
            environment.place(tiles.choose(&mut random).copied().unwrap_or_default());
        }
        Ok(())
    }
}
