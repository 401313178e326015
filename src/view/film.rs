//! Films: the frames of a build that grows, turns or runs, all from one fixed camera.

use std::str::FromStr;

use rustc_hash::FxHashMap;

use super::Picture;
use super::gif::Reel;
use super::page::Overlays;
use crate::base::{Error, Progress, Result, text};
use crate::grid::Grid;
use crate::tick::Simulation;
use crate::voxel::{BlockId, BlockState, Pos, Volume};

const WIDTH: u32 = 640;
const USUAL_FRAMES: u32 = 48;
const MOST_FRAMES: u32 = 1000;
const USUAL_RATE: f32 = 10.0;
const USUAL_TICKS: u32 = 200;
/// A finished build stays in sight for this many seconds before the film starts again.
const LAST_LOOK: f32 = 2.0;
/// Of the time that a town takes to rise, this share passes before the work reaches its edge.
const SPREADING: f32 = 0.6;

/// What happens in a film of one volume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// A maze is carved edit by edit, WFC's tiles appear as they were decided, and anything else rises from the ground.
    Build,
    /// It turns once round.
    Turn,
    /// Its pistons, redstone, water and sand run, as in [`tick`](crate::tick).
    Run,
}

impl FromStr for Motion {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "build" => Ok(Self::Build),
            "turn" => Ok(Self::Turn),
            "run" => Ok(Self::Run),
            _ => Err(text::unknown("film", name, ["build", "turn", "run"])),
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Settings {
    pub(super) motion: Option<Motion>,
    pub(super) frames: Option<u32>,
    pub(super) rate: Option<f32>,
    pub(super) ticks: Option<u32>,
}

pub(super) struct Film<'a> {
    settings: Settings,
    picture: Picture,
    reel: Reel,
    progress: &'a dyn Progress,
}

impl<'a> Film<'a> {
    pub(super) fn new(settings: Settings, mut picture: Picture, progress: &'a dyn Progress) -> Result<Self> {
        let rate = settings.rate.unwrap_or(USUAL_RATE);
        if !(0.1..=50.0).contains(&rate) {
            return Err(Error::invalid("a film has 0.1 to 50 frames a second"));
        } else if settings.frames.is_some_and(|frames| !(2..=MOST_FRAMES).contains(&frames)) {
            return Err(Error::invalid(format!("a film has 2 to {MOST_FRAMES} frames")));
        }
        picture.width.get_or_insert(WIDTH);
        Ok(Self { settings, picture, reel: Reel::new(rate), progress })
    }

    fn shoot(&mut self, picture: &Picture, volume: &Volume) -> Result<()> {
        self.progress.check()?;
        self.reel.add(picture.draw(volume)?)?;
        self.progress.advance(1);
        Ok(())
    }

    fn frame_count(&self) -> u32 {
        self.settings.frames.unwrap_or(USUAL_FRAMES)
    }

    pub(super) fn of_volumes<V: AsRef<Volume>>(mut self, volumes: &[V]) -> Result<Vec<u8>> {
        let picture = self.picture.clone().fixed_on(volumes)?;
        self.progress.stage("filming", volumes.len() as u64);
        for volume in volumes {
            self.shoot(&picture, volume.as_ref())?;
        }
        self.reel.gif(0.0)
    }

    pub(super) fn of_one(self, volume: &Volume, overlays: &Overlays) -> Result<Vec<u8>> {
        let usual = if overlays.is_generated { Motion::Build } else { Motion::Turn };
        match self.settings.motion.unwrap_or(usual) {
            Motion::Turn => self.turning(volume),
            Motion::Run => self.running(volume),
            Motion::Build if !overlays.steps.is_empty() => self.carving(volume, overlays.steps),
            Motion::Build => self.growing(volume, overlays),
        }
    }

    fn turning(mut self, volume: &Volume) -> Result<Vec<u8>> {
        let count = self.frame_count();
        let picture = self.picture.clone().on_a_turntable(volume, count)?;
        self.progress.stage("filming", count.into());
        for frame in 0..count {
            self.shoot(&picture.turned_by(360.0 * frame as f32 / count as f32), volume)?;
        }
        self.reel.gif(0.0)
    }

    fn running(self, volume: &Volume) -> Result<Vec<u8>> {
        let ticks = self.settings.ticks.unwrap_or(USUAL_TICKS);
        let every = match self.settings.frames {
            Some(count) => ticks.div_ceil(count - 1).max(1),
            None => ticks.div_ceil(MOST_FRAMES - 1).max(2),
        };

        // It stands on a floor, or its sand and water would leave the picture.
        let floor = volume.bounds().map_or(0, |bounds| bounds.min.y - 1);
        let mut simulation = Simulation::new(ticks);
        if volume.palette().iter().any(crate::tick::comes_down) {
            simulation = simulation.floor(floor);
        }
        let frames = simulation.frames(volume, every, self.progress)?;
        self.of_volumes(&frames)
    }

    /// The first step lays down the whole of the maze's rock.
    fn carving(self, volume: &Volume, steps: &[Vec<(Pos, BlockState)>]) -> Result<Vec<u8>> {
        let mut start = volume.clone();
        for (pos, _) in steps.iter().flatten() {
            start.set(*pos, &BlockState::air());
        }

        let last_frame = (self.frame_count() as usize).min(steps.len()).max(2) - 1;
        let mut edits = vec![Vec::new(); last_frame + 1];
        for (index, step) in steps.iter().enumerate() {
            let frame = (index * last_frame).div_ceil((steps.len() - 1).max(1));
            edits[frame].extend(step.iter().map(|(pos, state)| (*pos, start.intern(state))));
        }
        self.of_edits(start, &edits, volume)
    }

    fn growing(self, volume: &Volume, overlays: &Overlays) -> Result<Vec<u8>> {
        let mut start = overlays.ground.cloned().unwrap_or_else(|| Volume::new(volume.data_version()));
        let ids: Vec<BlockId> = volume.palette().iter().map(|state| start.intern(state)).collect();
        let is_air: Vec<bool> = start.palette().iter().map(BlockState::is_air).collect();
        let is_new = |&(pos, id): &(Pos, BlockId)| {
            let old = start.id_at(pos);
            old != id && !(is_air[old.index()] && is_air[id.index()])
        };
        let cells: Vec<(Pos, BlockId)> =
            volume.cells().map(|(pos, id)| (pos, ids[id.index()])).filter(is_new).collect();

        let times = match overlays.order {
            Some(order) if overlays.ground.is_none() => collapse_times(volume, order, &cells),
            _ => rising_times(&cells, |id| is_air[id.index()]),
        };
        let last_frame = self.frame_count() as usize - 1;
        let latest = times.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        let mut edits = vec![Vec::new(); last_frame + 1];
        for (cell, time) in cells.into_iter().zip(times) {
            edits[((time / latest * last_frame as f32).ceil() as usize).clamp(1, last_frame)].push(cell);
        }
        self.of_edits(start, &edits, volume)
    }

    /// The last frame is `finished` itself, with its path and its people.
    fn of_edits(mut self, mut volume: Volume, edits: &[Vec<(Pos, BlockId)>], finished: &Volume) -> Result<Vec<u8>> {
        let last = self.picture.clone().fixed_on(&[finished, &volume])?;
        let picture = last.clone().path(Vec::new());
        self.progress.stage("filming", edits.len() as u64);
        for edit in &edits[..edits.len() - 1] {
            for &(pos, id) in edit {
                volume.set_id(pos, id);
            }
            self.shoot(&picture, &volume)?;
        }
        self.shoot(&last, finished)?;
        self.reel.gif(LAST_LOOK)
    }
}

/// For each cell, when the solver decided the tile that it lies in.
fn collapse_times(volume: &Volume, order: &Grid<u32>, cells: &[(Pos, BlockId)]) -> Vec<f32> {
    let Some(bounds) = volume.bounds() else { return Vec::new() };
    let (blocks, tiles) = (<[i32; 3]>::from(bounds.size()), order.size());
    let time = |(pos, _): &(Pos, BlockId)| {
        let offset = <[i32; 3]>::from(*pos - bounds.min);
        order[[0, 1, 2].map(|axis| offset[axis] as usize * tiles[axis] / blocks[axis] as usize)] as f32
    };
    cells.iter().map(time).collect()
}

/// The work spreads from the middle outwards. Each column is cleared first, and then built from the bottom up.
fn rising_times(cells: &[(Pos, BlockId)], is_air: impl Fn(BlockId) -> bool) -> Vec<f32> {
    let mut feet: FxHashMap<[i32; 2], i32> = FxHashMap::default();
    for (pos, _) in cells {
        feet.entry([pos.x, pos.z]).and_modify(|foot| *foot = pos.y.min(*foot)).or_insert(pos.y);
    }
    let middle =
        [0, 1].map(|axis| feet.keys().map(|column| i64::from(column[axis])).sum::<i64>() / feet.len().max(1) as i64);

    let distance =
        |pos: Pos| libm::hypotf((i64::from(pos.x) - middle[0]) as f32, (i64::from(pos.z) - middle[1]) as f32);
    let height = |pos: Pos, id: BlockId| if is_air(id) { 0.0 } else { (pos.y - feet[&[pos.x, pos.z]]) as f32 };
    let widest = cells.iter().map(|(pos, _)| distance(*pos)).fold(1.0, f32::max);
    let tallest = cells.iter().map(|&(pos, id)| height(pos, id)).fold(1.0, f32::max);

    // One building only rises.
    let spreading = if widest > 2.0 * tallest { SPREADING } else { 0.0 };
    let time = |&(pos, id): &(Pos, BlockId)| {
        spreading * distance(pos) / widest + (1.0 - spreading) * height(pos, id) / tallest
    };
    cells.iter().map(time).collect()
}
