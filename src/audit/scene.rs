//! A build as one dense box, with what the checks need to know of each block.

use crate::base::{Error, Result};
use crate::game::{Body, holds_water};
use crate::site::Cover;
use crate::voxel::{BlockState, Bounds, Direction, Pos, Volume};

pub(super) struct Block {
    pub(super) state: BlockState,
    pub(super) body: Body,
    pub(super) cover: Cover,
    /// The sides of its cell that it closes, by [`Direction`].
    pub(super) covers: [bool; 6],
    pub(super) is_wet: bool,
}

pub(super) struct Scene {
    pub(super) bounds: Bounds,
    pub(super) blocks: Vec<Block>,
    /// Column by column, since most checks look up and down.
    cells: Vec<u16>,
    size: Pos,
}

impl Scene {
    const MOST_CELLS: u64 = 1 << 29;

    /// `None` for a volume with nothing in it.
    pub(super) fn new(volume: &Volume) -> Result<Option<Self>> {
        let Some(bounds) = volume.bounds() else { return Ok(None) };
        if bounds.grown(Pos::new(1, 1, 1)).cells() > Self::MOST_CELLS || volume.palette().len() > usize::from(u16::MAX)
        {
            return Err(Error::too_large(format!(
                "{bounds} is too large to audit at once; audit it in parts of under 500 million cells"
            )));
        }
        let block = |state: &BlockState| {
            let body = Body::of(state);
            let covers = Direction::ALL.map(|side| body.covers(side));
            Block { state: state.clone(), body, cover: Cover::of(state), covers, is_wet: holds_water(state) }
        };
        let blocks = volume.palette().iter().map(block).collect();
        let mut scene = Self { bounds, blocks, cells: vec![0; bounds.cells() as usize], size: bounds.size() };
        for (pos, id) in volume.cells().filter(|(pos, _)| bounds.contains(*pos)) {
            let index = scene.index(pos);
            scene.cells[index] = id.0 as u16;
        }
        Ok(Some(scene))
    }

    /// The place of a cell inside the bounds, in any list with one entry for each.
    #[inline]
    pub(super) fn index(&self, pos: Pos) -> usize {
        let Pos { x, y, z } = pos - self.bounds.min;
        (z as usize * self.size.x as usize + x as usize) * self.size.y as usize + y as usize
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// The index into `blocks`. Outside the bounds is air.
    #[inline]
    pub(super) fn id(&self, pos: Pos) -> usize {
        if self.bounds.contains(pos) { self.cells[self.index(pos)].into() } else { 0 }
    }

    #[inline]
    pub(super) fn at(&self, pos: Pos) -> &Block {
        &self.blocks[self.id(pos)]
    }

    /// Where the blocks of some kind are.
    pub(super) fn find(&self, wanted: impl Fn(&Block) -> bool) -> Vec<Pos> {
        let is_wanted: Vec<bool> = self.blocks.iter().map(wanted).collect();
        let (width, height) = (self.size.x as usize, self.size.y as usize);
        let pos = |index: usize| {
            Pos::new((index / height % width) as i32, (index % height) as i32, (index / height / width) as i32)
        };
        let found = self.cells.iter().enumerate().filter(|(_, id)| is_wanted[usize::from(**id)]);
        found.map(|(index, _)| self.bounds.min + pos(index)).collect()
    }
}
