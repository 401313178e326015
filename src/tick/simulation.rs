//! Running volumes, with no server.

use std::collections::BTreeSet;
use std::str::FromStr;

use rayon::prelude::*;

use super::block::is_unsimulated;
use super::edit::Spawned;
use super::physics::{Physics, Surroundings};
use super::world::World;
use crate::base::{Error, Progress, Result, Silent, text};
use crate::game::Blocks;
use crate::voxel::{BlockId, BlockState, Pos, Volume};

/// The game's, since 1.18. They grow to hold a volume that lies beyond them.
const HEIGHTS: [i32; 2] = [-64, 319];
const TALLEST: i32 = 1 << 16;
/// How many sections of 16³ a run may add: 128 MiB of blocks.
const MOST_NEW_SECTIONS: usize = 1 << 14;
/// The sections of all the frames of one run: 2 GiB.
const MOST_FRAME_SECTIONS: usize = 1 << 18;

/// What sets a volume going.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// Every block gets an update, from the highest x, y and z to the lowest.
    #[default]
    Wake,
    /// The blocks are placed one by one from the lowest to the highest, as Evocraft's `spawnBlocks` would place them.
    /// Observers then pulse, and what comes before its support drops.
    Spawn,
    /// Nothing: only what was under way goes on, as in the result of an earlier run.
    Resume,
}

impl FromStr for Start {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "wake" => Ok(Self::Wake),
            "spawn" => Ok(Self::Spawn),
            "resume" => Ok(Self::Resume),
            _ => Err(text::unknown("start", name, ["wake", "spawn", "resume"])),
        }
    }
}

/// How volumes are run. Each is alone in a world of air, at its own coordinates.
///
/// A result has air where a block has left. What is still moving is a `moving_piston` or an entity, as in the game.
/// A mechanism that is not simulated, or a limit that is met, is told once to [`Progress::warn`].
#[derive(Clone, Debug)]
pub struct Simulation {
    ticks: u32,
    seed: u64,
    start: Start,
    floor: Option<i32>,
    is_closed: Option<bool>,
}

/// The volume after this many ticks, of which the game runs 20 a second. [`Simulation`] has the settings.
pub fn simulate(volume: &Volume, ticks: u32) -> Result<Volume> {
    Simulation::new(ticks).run(volume, &Silent)
}

impl Simulation {
    /// A run of this many ticks.
    pub fn new(ticks: u32) -> Self {
        Self { ticks, seed: 0, start: Start::default(), floor: None, is_closed: None }
    }

    /// The seed of explosions and of draining lava. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// What sets the volume going.
    pub fn start(self, start: Start) -> Self {
        Self { start, ..self }
    }

    /// Makes the unset cells at this height and below bedrock. Evocraft's ground is at 3.
    pub fn floor(self, y: i32) -> Self {
        Self { floor: Some(y), ..self }
    }

    /// Makes every unset cell a wall, so that a piece of land keeps its rivers.
    /// By default a settlement or a level is closed, and anything else is open.
    pub fn closed(self, is_closed: bool) -> Self {
        Self { is_closed: Some(is_closed), ..self }
    }

    /// The volume afterwards.
    pub fn run(&self, volume: &Volume, progress: &dyn Progress) -> Result<Volume> {
        let mut run = Run::new(self, volume)?;
        run.advance(self.ticks, progress)?;
        let (after, notes) = run.end();
        tell(notes, progress);
        Ok(after)
    }

    /// Each volume afterwards. They run on all cores, and the results do not depend on how many there are.
    pub fn run_all<V: AsRef<Volume> + Sync>(&self, volumes: &[V], progress: &dyn Progress) -> Result<Vec<Volume>> {
        let run_one = |volume: &V| {
            let mut run = Run::new(self, volume.as_ref())?;
            run.advance(self.ticks, progress)?;
            Ok(run.end())
        };
        let ended: Vec<(Volume, BTreeSet<String>)> = volumes.par_iter().map(run_one).collect::<Result<_>>()?;

        let (after, notes): (Vec<_>, Vec<_>) = ended.into_iter().unzip();
        tell(notes.into_iter().flatten().collect(), progress);
        Ok(after)
    }

    /// The volume at the start, after each `every` ticks, and at the end.
    pub fn frames(&self, volume: &Volume, every: u32, progress: &dyn Progress) -> Result<Vec<Volume>> {
        if every == 0 {
            return Err(Error::invalid("frames must be at least one tick apart"));
        }

        let mut run = Run::new(self, volume)?;
        let mut frames = vec![run.frame()];
        let mut sections = 0;
        for done in (0..self.ticks).step_by(every as usize) {
            run.advance(every.min(self.ticks - done), progress)?;
            sections += run.blocks.section_count().max(1);
            if sections > MOST_FRAME_SECTIONS {
                return Err(Error::too_large("the frames would take over 2 GiB; ask for fewer"));
            }
            frames.push(run.frame());
        }
        tell(run.end().1, progress);
        Ok(frames)
    }
}

impl AsRef<Volume> for Volume {
    fn as_ref(&self) -> &Volume {
        self
    }
}

fn tell(notes: BTreeSet<String>, progress: &dyn Progress) {
    for note in notes {
        progress.warn(&note);
    }
}

/// One volume on its way.
struct Run {
    blocks: Volume,
    physics: Physics,
    notes: BTreeSet<String>,
}

impl Run {
    fn new(settings: &Simulation, volume: &Volume) -> Result<Self> {
        let mut blocks = volume.clone();
        let around = surroundings(settings, &mut blocks)?;
        let mut physics = Physics::new(around, settings.seed);

        let mut world = World::new(&mut blocks, &mut physics);
        let notes = unsimulated_in(&world);
        world.resume();
        match (settings.start, volume.bounds()) {
            (Start::Wake, Some(bounds)) => world.wake(bounds),
            (Start::Spawn, _) => respawn(&mut world),
            _ => {}
        }
        world.finish();
        Ok(Self { blocks, physics, notes })
    }

    fn advance(&mut self, ticks: u32, progress: &dyn Progress) -> Result<()> {
        progress.check()?;
        let mut world = World::new(&mut self.blocks, &mut self.physics);
        for _ in 0..ticks {
            if world.physics.is_still() {
                break;
            }
            progress.check()?;
            world.tick();
        }
        Ok(())
    }

    fn frame(&self) -> Volume {
        let mut frame = self.blocks.clone();
        self.physics.store(self.blocks.palette(), None, &mut frame);
        frame
    }

    fn end(mut self) -> (Volume, BTreeSet<String>) {
        let palette = self.blocks.palette().to_vec();
        self.physics.store(&palette, None, &mut self.blocks);
        self.notes.extend(self.physics.take_limits().into_iter().map(|limit| limit.message().to_owned()));
        (self.blocks, self.notes)
    }
}

fn surroundings(settings: &Simulation, blocks: &mut Volume) -> Result<Surroundings> {
    let [mut lowest, mut highest] = HEIGHTS;
    if let Some(bounds) = blocks.bounds() {
        lowest = lowest.min(bounds.min.checked()?.y);
        highest = highest.max(bounds.max.checked()?.y);
    }
    if highest - lowest >= TALLEST {
        return Err(Error::too_large(format!("a world that runs is at most {TALLEST} blocks high; move the volume")));
    }

    let is_a_build = blocks.ties.is_fitted || blocks.metadata.spawn.is_some();
    let mut bedrock = || blocks.intern(&BlockState::named("bedrock"));
    let walls = if settings.is_closed.unwrap_or(is_a_build) { Some(bedrock()) } else { None };
    let ground = match settings.floor {
        Some(floor) => vec![bedrock(); (floor.clamp(lowest - 1, highest) - lowest + 1) as usize],
        None => Vec::new(),
    };
    let most_sections = blocks.section_count() + MOST_NEW_SECTIONS;
    Ok(Surroundings { heights: lowest..=highest, ground, walls, most_sections })
}

fn unsimulated_in(world: &World) -> BTreeSet<String> {
    let palette = world.blocks.palette();
    if !world.physics.known.iter().any(|block| block.is_unsimulated) {
        return BTreeSet::new();
    }
    let used = palette.iter().zip(world.blocks.counts()).filter(|(state, count)| *count > 0 && is_unsimulated(state));
    used.map(|(state, _)| format!("{} is not simulated", state.short_name())).collect()
}

/// Takes every block out, and places it again.
fn respawn(world: &mut World) {
    let is_block = |id: BlockId| id != BlockId::UNSET && id != world.air;
    let mut cells: Vec<(Pos, BlockId)> = world.blocks.cells_where(is_block).collect();
    cells.sort_unstable();
    for (pos, _) in &cells {
        world.write(*pos, world.air);
    }

    for (pos, id) in cells {
        // The plugin turns a block only after it has placed it. Only pistons and observers act in between.
        let state = world.state(id).clone();
        let mut usual = id;
        if matches!(state.short_name(), "piston" | "sticky_piston" | "observer")
            && let Some(definition) = Blocks(world.blocks.version()).get(state.short_name())
        {
            usual = world.intern(&definition.default_state());
        }
        world.spawn(pos, Spawned { usual, facing: id, flows: true });
    }
}
