//! Many environments of one PCGRL task, stepped in one call.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use voxwright::generate::maze::{self, Environment, Targets, Task};
use voxwright::grid::Cell;
use voxwright::view::Picture;
use voxwright::voxel::{Bounds, Pos, Volume};
use voxwright::{Error, ErrorKind, Result, Version};

use crate::convert::{OrRaise, buffer, invalid};
use crate::work;

type Buffer = Py<PyByteArray>;

/// After one channel for each tile: the cursor, the path, and the cell that each door opens onto.
const MARK_CHANNELS: usize = 4;

/// An environment and its path, which is found again only when a tile changes.
#[derive(Clone)]
struct Maze {
    environment: Environment,
    path: Vec<Cell>,
}

impl Maze {
    /// The reward, and whether the episode is over. A tile that the task lacks does nothing.
    fn step(&mut self, tile: u8) -> (f32, bool) {
        let was = self.environment.level()[self.environment.cursor()];
        let Ok(step) = self.environment.step(tile) else { return (0.0, false) };
        if tile != was {
            self.path = self.environment.path();
        }
        (step.reward, step.done)
    }

    /// As in `voxwright.envs.MEASURES`.
    fn measures(&self) -> [u32; 6] {
        let it = self.environment.metrics();
        [it.length.unwrap_or(0), it.jumps, it.chests, it.enemies, it.nearest_enemy, self.environment.is_valid().into()]
    }
}

#[pyclass(module = "voxwright._native")]
pub(crate) struct Mazes {
    mazes: Vec<Maze>,
    tiles: usize,
}

#[pymethods]
impl Mazes {
    #[new]
    fn new(task: &str, size: Cell, count: usize, sweeps: usize, targets: Option<(u32, Option<u32>)>) -> PyResult<Self> {
        let task: Task = serde_json::from_value(task.into()).map_err(invalid)?;
        let mut first = Environment::new(task, size).and_then(|it| it.with_sweeps(sweeps)).or_raise()?;
        if let Some((length, jumps)) = targets {
            first = first.with_targets(Targets::new(length, jumps)).or_raise()?;
        }
        if !(1..=1 << 16).contains(&count) {
            return Err(invalid(format!("{count} environments; give from 1 to 65536")));
        }
        let last_tile = if task == Task::Dungeon { maze::ENEMY } else { maze::SOLID };
        Ok(Self {
            mazes: vec![Maze { path: first.path(), environment: first }; count],
            tiles: usize::from(last_tile) + 1,
        })
    }

    fn __deepcopy__(&self, _memo: &Bound<'_, PyAny>) -> Self {
        Self { mazes: self.mazes.clone(), tiles: self.tiles }
    }

    fn tiles(&self) -> usize {
        self.tiles
    }

    fn channels(&self) -> usize {
        self.tiles + MARK_CHANNELS
    }

    fn reset(&mut self, index: usize, seed: u64) {
        if let Some(maze) = self.mazes.get_mut(index) {
            maze.environment.reset(seed);
            maze.path = maze.environment.path();
        }
    }

    /// Rewards as `f32`, and a byte for each episode that is over.
    fn step(&mut self, py: Python<'_>, tiles: &[u8]) -> (Buffer, Buffer) {
        let steps: Vec<_> = py.detach(|| self.mazes.iter_mut().zip(tiles).map(|(it, &tile)| it.step(tile)).collect());
        let rewards: Vec<u8> = steps.iter().flat_map(|(reward, _)| reward.to_ne_bytes()).collect();
        let ended: Vec<u8> = steps.iter().map(|&(_, ended)| ended.into()).collect();
        (buffer(py, &rewards), buffer(py, &ended))
    }

    /// All that a lone environment's step gives, in one call: the observation, reward, end and measures.
    fn step_first(&mut self, py: Python<'_>, tile: u8) -> PyResult<(Buffer, f32, bool, [u32; 6])> {
        let (reward, ended) = self.mazes[0].step(tile);
        Ok((self.observe(py)?, reward, ended, self.mazes[0].measures()))
    }

    /// Bytes indexed `[environment, channel, x, y, z]`.
    fn observe(&self, py: Python<'_>) -> PyResult<Buffer> {
        let each = self.channels() * self.mazes[0].environment.level().cells().len();
        let filled = PyByteArray::new_with(py, each * self.mazes.len(), |out| {
            for (maze, out) in self.mazes.iter().zip(out.chunks_mut(each)) {
                observe(maze, self.tiles, out);
            }
            Ok(())
        });
        filled.map(Bound::unbind)
    }

    /// An `i32` for each environment and measure.
    fn measures(&self, py: Python<'_>) -> Buffer {
        buffer(py, &self.mazes.iter().flat_map(Maze::measures).flat_map(u32::to_ne_bytes).collect::<Vec<_>>())
    }

    /// For each environment: the picture's height, and its RGBA pixels.
    fn draw(&self, py: Python<'_>, width: u32) -> PyResult<Vec<(u32, Buffer)>> {
        let mazes = self.mazes.clone();
        let pictures: Vec<_> = work::run(py, move |_| mazes.iter().map(|it| draw(&it.environment, width)).collect())?;
        Ok(pictures.into_iter().map(|(height, pixels)| (height, buffer(py, &pixels))).collect())
    }
}

fn observe(Maze { environment, path }: &Maze, tiles: usize, out: &mut [u8]) {
    let level = environment.level();
    let size @ [width, height, depth] = level.size();
    let mut mark = |channel: usize, [x, y, z]: Cell| out[((channel * width + x) * height + y) * depth + z] = 1;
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
