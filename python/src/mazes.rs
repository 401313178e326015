//! Many environments of one PCGRL task, stepped in one call.

use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::types::PyByteArray;
use voxwright::generate::maze::{self, Door, Environment, Targets, Task};
use voxwright::grid::Cell;
use voxwright::view::Picture;
use voxwright::voxel::{Bounds, Pos, Volume};
use voxwright::{Error, ErrorKind, Result, Version};

use crate::convert::{self, OrRaise, buffer, invalid};
use crate::work;

type Buffer = Py<PyByteArray>;
/// The length, and perhaps the jumps.
type Wanted = Option<(u32, Option<u32>)>;
/// The targets, doors, cells, steps and cursor.
type Episode = (Wanted, Option<[Door; 2]>, Buffer, usize, Cell);
/// As in `voxwright.envs.MEASURES`.
type Measures = [u32; 6];

/// After one channel for each tile: the cursor, the path, and the cell that each door opens onto.
const MARK_CHANNELS: usize = 4;
const MOST_CELLS_IN_A_WINDOW: usize = 1 << 18;

/// An environment and its path, which is found again only when a tile changes.
#[derive(Clone)]
struct Maze {
    environment: Environment,
    path: Vec<Cell>,
    /// The level that `path` was found in.
    cells: Vec<u8>,
}

impl Maze {
    fn new(environment: Environment) -> Self {
        Self { path: environment.path(), cells: environment.level().cells().to_vec(), environment }
    }

    /// The reward, whether the targets are met, and whether time is up. A number that is no action does nothing.
    fn step(&mut self, action: u32) -> (f32, bool, bool) {
        let Ok(step) = self.environment.act(action as usize) else { return (0.0, false, false) };
        if self.cells != self.environment.level().cells() {
            self.cells.copy_from_slice(self.environment.level().cells());
            self.path = self.environment.path();
        }
        (step.reward, step.meets_targets, step.is_out_of_time)
    }

    fn measures(&self) -> Measures {
        let it = self.environment.metrics();
        [it.length.unwrap_or(0), it.jumps, it.chests, it.enemies, it.nearest_enemy, self.environment.is_valid().into()]
    }
}

#[pyclass(frozen, module = "voxwright._native")]
pub(crate) struct Mazes {
    mazes: Mutex<Vec<Maze>>,
    tiles: usize,
    /// The size of an observation that is centred on the cursor.
    window: Option<Cell>,
}

impl Mazes {
    /// Threads that share an environment take turns.
    fn lock(&self, py: Python<'_>) -> MutexGuard<'_, Vec<Maze>> {
        self.mazes.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    fn environment(&self, py: Python<'_>, index: usize) -> PyResult<Environment> {
        let found = self.lock(py).get(index).map(|maze| maze.environment.clone());
        found.ok_or_else(|| invalid(format!("there is no environment {index}")))
    }
}

fn named<T: serde::de::DeserializeOwned>(name: &str) -> PyResult<T> {
    serde_json::from_value(name.into()).map_err(invalid)
}

#[pymethods]
impl Mazes {
    #[new]
    fn new(
        task: &str,
        size: Cell,
        count: usize,
        sweeps: usize,
        representation: &str,
        weights: Vec<(String, f32)>,
        window: Option<Cell>,
    ) -> PyResult<Self> {
        let task: Task = named(task)?;
        let mut first = Environment::new(task, size).and_then(|it| it.with_sweeps(sweeps)).or_raise()?;
        first = first.with_representation(named(representation)?);
        for (term, weight) in weights {
            first = first.with_weight(named(&term)?, weight).or_raise()?;
        }
        if !(1..=1 << 16).contains(&count) {
            return Err(invalid(format!("{count} environments; give from 1 to 65536")));
        }
        if window.is_some_and(|sides| sides.into_iter().fold(1, usize::saturating_mul) > MOST_CELLS_IN_A_WINDOW) {
            return Err(invalid(format!("a `window` may have at most {MOST_CELLS_IN_A_WINDOW} cells")));
        }

        let last_tile = if task == Task::Dungeon { maze::ENEMY } else { maze::SOLID };
        Ok(Self { mazes: Mutex::new(vec![Maze::new(first); count]), tiles: usize::from(last_tile) + 1, window })
    }

    fn tiles(&self) -> usize {
        self.tiles
    }

    fn channels(&self) -> usize {
        self.tiles + MARK_CHANNELS
    }

    fn actions(&self, py: Python<'_>) -> usize {
        self.lock(py)[0].environment.actions()
    }

    /// Doors that are not given are drawn from the seed. If it fails, the episode goes on as it was.
    fn reset(
        &self,
        py: Python<'_>,
        index: usize,
        seed: u64,
        targets: Wanted,
        doors: Option<[Door; 2]>,
        cells: Option<&[u8]>,
    ) -> PyResult<()> {
        let mut environment = self.environment(py, index)?;
        environment.set_targets(targets.map(|(length, jumps)| Targets::new(length, jumps))).or_raise()?;
        match doors {
            Some(doors) => environment.reset_with_doors(doors).or_raise()?,
            None => environment.reset(seed),
        }
        if let Some(cells) = cells {
            let level = convert::grid(environment.level().size(), cells)?;
            environment.reset_with_level(level).or_raise()?;
        }
        self.lock(py)[index] = Maze::new(environment);
        Ok(())
    }

    fn episode(&self, py: Python<'_>, index: usize) -> PyResult<Episode> {
        let mazes = self.lock(py);
        let it = &mazes.get(index).ok_or_else(|| invalid(format!("there is no environment {index}")))?.environment;
        let targets = it.targets().map(|targets| (targets.length, targets.jumps));
        Ok((targets, it.doors(), buffer(py, it.level().cells()), it.steps(), it.cursor()))
    }

    fn resume(&self, py: Python<'_>, index: usize, steps: usize, cursor: Cell) -> PyResult<()> {
        let mut environment = self.environment(py, index)?;
        environment.resume(steps, cursor).or_raise()?;
        self.lock(py)[index].environment = environment;
        Ok(())
    }

    /// Takes a `u32` for each. Gives rewards as `f32`, and bytes for those that meet their targets or are out of time.
    fn step(&self, py: Python<'_>, actions: &[u8]) -> (Buffer, Buffer, Buffer) {
        let (mut rewards, mut terminated, mut truncated) = (Vec::new(), Vec::new(), Vec::new());
        py.detach(|| {
            let mut mazes = self.mazes.lock().unwrap_or_else(PoisonError::into_inner);
            for (maze, action) in mazes.iter_mut().zip(actions.as_chunks().0) {
                let (reward, meets_targets, is_out_of_time) = maze.step(u32::from_ne_bytes(*action));
                rewards.extend(reward.to_ne_bytes());
                terminated.push(meets_targets.into());
                truncated.push(is_out_of_time.into());
            }
        });
        (buffer(py, &rewards), buffer(py, &terminated), buffer(py, &truncated))
    }

    /// All that a lone environment's step gives, in one call: the observation, reward, two ends and measures.
    fn step_first(&self, py: Python<'_>, action: u32) -> PyResult<(Buffer, f32, bool, bool, Measures)> {
        let mut mazes = self.lock(py);
        let (reward, terminated, truncated) = mazes[0].step(action);
        let measures = mazes[0].measures();
        drop(mazes);
        Ok((self.observe(py)?, reward, terminated, truncated, measures))
    }

    /// Bytes indexed `[environment, channel, x, y, z]`.
    fn observe(&self, py: Python<'_>) -> PyResult<Buffer> {
        let mazes = self.lock(py);
        let size = self.window.unwrap_or(mazes[0].environment.level().size());
        let each = self.channels() * size.iter().product::<usize>();
        let filled = PyByteArray::new_with(py, each * mazes.len(), |out| {
            for (maze, out) in mazes.iter().zip(out.chunks_mut(each)) {
                observe(maze, self.tiles, self.window, out);
            }
            Ok(())
        });
        filled.map(Bound::unbind)
    }

    /// An `i32` for each environment and measure.
    fn measures(&self, py: Python<'_>) -> Buffer {
        buffer(py, &self.lock(py).iter().flat_map(Maze::measures).flat_map(u32::to_ne_bytes).collect::<Vec<_>>())
    }

    /// For each environment: the picture's height, and its RGBA pixels.
    fn draw(&self, py: Python<'_>, width: u32) -> PyResult<Vec<(u32, Buffer)>> {
        let mazes = self.lock(py).clone();
        let pictures: Vec<_> = work::run(py, move |_| mazes.iter().map(|it| draw(&it.environment, width)).collect())?;
        Ok(pictures.into_iter().map(|(height, pixels)| (height, buffer(py, &pixels))).collect())
    }
}

fn observe(maze: &Maze, tiles: usize, window: Option<Cell>, out: &mut [u8]) {
    let ([width, height, depth], cursor) = (maze.environment.level().size(), maze.environment.cursor());
    let Some(window) = window else {
        return each_mark(maze, tiles, |channel, [x, y, z]| out[((channel * width + x) * height + y) * depth + z] = 1);
    };

    each_mark(maze, tiles, |channel, cell| {
        // A cell before the window wraps round to a large number, and so is left out too.
        let [x, y, z] = [0, 1, 2].map(|axis| (cell[axis] + window[axis] / 2).wrapping_sub(cursor[axis]));
        if x < window[0] && y < window[1] && z < window[2] {
            out[((channel * window[0] + x) * window[1] + y) * window[2] + z] = 1;
        }
    });
}

/// Calls `mark` with each channel and cell that is set in an observation.
fn each_mark(Maze { environment, path, .. }: &Maze, tiles: usize, mut mark: impl FnMut(usize, Cell)) {
    let level = environment.level();
    let size @ [width, _, depth] = level.size();
    for (row, cells) in level.cells().chunks(width).enumerate() {
        let (y, z) = (row / depth, row % depth);
        for (x, &tile) in cells.iter().enumerate() {
            mark(tile.into(), [x, y, z]);
        }
    }
    mark(tiles, environment.cursor());
    for &cell in path.iter().filter(|cell| (0..3).all(|axis| cell[axis] < size[axis])) {
        mark(tiles + 1, cell);
    }
    for (channel, door) in (tiles + 2..).zip(environment.doors().into_iter().flatten()) {
        mark(channel, [0, 1, 2].map(|axis| door[axis].clamp(0, size[axis] as isize - 1) as usize));
    }
}

/// Glass for walls, so that the path can be followed through them.
fn draw(environment: &Environment, width: u32) -> Result<(u32, Vec<u8>)> {
    let pos = |cell: Cell| Pos::from(cell.map(|along| along as i32));
    let (level, version, mut volume) = (environment.level(), Version::default(), Volume::default());
    let far = pos(level.size());
    volume.fill(Bounds::new(Pos::new(-1, -1, -1), Pos { y: -1, ..far }), &version.block("smooth_stone")?);
    for cell in level.places() {
        let block = ["air", "light_blue_stained_glass", "gold_block", "redstone_block"][usize::from(level[cell])];
        volume.set(pos(cell), &version.block(block)?);
    }
    for (door, block) in environment.doors().into_iter().flatten().zip(["lime_wool", "purple_wool"]) {
        volume.set(door.map(|along| along as i32).into(), &version.block(block)?);
    }
    let file = Picture::default().width(width).path(environment.path().into_iter().map(pos).collect()).png(&volume)?;
    let unreadable = |cause: png::DecodingError| Error::new(ErrorKind::Invalid, cause);
    let mut reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().map_err(unreadable)?;
    let mut pixels = vec![0; reader.output_buffer_size().unwrap_or(0)];
    Ok((reader.next_frame(&mut pixels).map_err(unreadable)?.height, pixels))
}
