//! A box of a build, cell by cell and column by column, with what the checks need to know of each block.

use std::ops::Range;

use super::columns::Columns;
use crate::base::{Error, Result};
use crate::game::{Blocks, Body, Definition, Light, Shade, Version, holds_water, twin};
use crate::site::{Cover, Point, Rect};
use crate::voxel::{BlockState, Bounds, Direction, Pos, Volume, Window};

/// Whether a cell holds what it held before the build.
pub(super) type WasThere<'a> = &'a (dyn Fn(Pos) -> bool + Sync);

pub(super) struct Block {
    /// With the properties that the build leaves to their defaults.
    pub(super) state: BlockState,
    pub(super) body: Body,
    pub(super) cover: Cover,
    /// The sides of its cell that it closes, by [`Direction`].
    pub(super) covers: [bool; 6],
    pub(super) is_wet: bool,
    /// Stairs or a slab.
    is_shaped: bool,
}

impl Block {
    fn of(state: &BlockState) -> Self {
        let usual = Blocks(Version::newest()).get(state.short_name()).map(Definition::default_state);
        let state = &BlockState::from_parts(state.name(), usual.iter().chain([state]).flat_map(BlockState::properties));
        let body = Body::of(state);
        Self {
            state: state.clone(),
            body,
            cover: Cover::of(state),
            covers: Direction::ALL.map(|side| body.covers(side)),
            is_wet: holds_water(state),
            is_shaped: state.name().ends_with("_stairs") || state.name().ends_with("_slab"),
        }
    }

    /// Whether it is nothing that one would touch or swim in.
    pub(super) fn is_clear(&self) -> bool {
        self.body.boxes.is_empty() && !self.is_wet
    }

    pub(super) fn bears_mobs(&self) -> bool {
        self.covers[Direction::Up as usize] && (self.body.filters == 15 || self.is_shaped)
    }
}

pub(super) struct Scene<'a> {
    pub(super) bounds: Bounds,
    /// For each entry of the volume's palette.
    pub(super) blocks: Vec<Block>,
    cells: Window<'a>,
    columns: Columns,
}

impl<'a> Scene<'a> {
    const MOST_CELLS: u64 = 1 << 29;

    pub(super) fn new(volume: &'a Volume, bounds: Bounds) -> Result<Self> {
        let longest = volume.palette().len().max(bounds.size().y as usize);
        if bounds.grown(Pos::new(1, 1, 1)).cells() > Self::MOST_CELLS || longest > usize::from(u16::MAX) {
            return Err(Error::too_large(format!(
                "{bounds} is too large to audit at once; audit it in parts of under 500 million cells"
            )));
        }
        let blocks =
            volume.palette().iter().map(|it| Block::of(&twin::disguised(it, &volume.metadata.twins))).collect();
        Ok(Self { bounds, blocks, cells: volume.window(bounds), columns: Columns::read(volume, bounds) })
    }

    pub(super) fn area(&self) -> Rect {
        Rect::of(self.bounds)
    }

    /// A column as runs of one block, from the bottom up: their heights, and their index into `blocks`.
    #[inline]
    pub(super) fn runs(&self, point: Point) -> impl DoubleEndedIterator<Item = (Range<i32>, usize)> + Clone {
        self.columns.runs(point)
    }

    /// The y of a column's highest block whose index `is_wanted`.
    pub(super) fn highest(&self, point: Point, is_wanted: &[bool]) -> Option<i32> {
        self.runs(point).rev().find(|(_, id)| is_wanted[*id]).map(|(heights, _)| heights.end - 1)
    }

    /// The index into `blocks`. Outside the bounds is air.
    #[inline(always)]
    pub(super) fn id(&self, pos: Pos) -> usize {
        self.cells.id_at(pos).index()
    }

    #[inline]
    pub(super) fn at(&self, pos: Pos) -> &Block {
        &self.blocks[self.id(pos)]
    }

    #[inline]
    pub(super) fn is_clear(&self, pos: Pos) -> bool {
        self.at(pos).is_clear()
    }

    /// An answer for each entry of `blocks`.
    pub(super) fn table<T>(&self, answer: impl Fn(&Block) -> T) -> Vec<T> {
        self.blocks.iter().map(answer).collect()
    }

    /// The lower halves.
    pub(super) fn doors(&self) -> Vec<Pos> {
        self.find(|block| block.state.name().ends_with("_door") && !block.state.has("half", "upper"))
    }

    /// Where the blocks of some kind are.
    pub(super) fn find(&self, wanted: impl Fn(&Block) -> bool) -> Vec<Pos> {
        self.find_where(wanted, |_| true)
    }

    /// As [`Self::find`], for those that pass a test.
    pub(super) fn find_where(&self, wanted: impl Fn(&Block) -> bool, test: impl Fn(Pos) -> bool + Sync) -> Vec<Pos> {
        self.find_listed(&self.table(wanted), &test)
    }

    fn find_listed(&self, is_wanted: &[bool], test: &(dyn Fn(Pos) -> bool + Sync)) -> Vec<Pos> {
        if !is_wanted.contains(&true) {
            return Vec::new();
        }
        self.area().gather(|point, found| {
            for (heights, _) in self.runs(point).filter(|(_, id)| is_wanted[*id]) {
                found.extend(heights.map(|y| point.at(y)).filter(|pos| test(*pos)));
            }
        })
    }

    pub(super) fn light(&self) -> Light {
        let shades = self.table(|block| Shade {
            filters: block.body.filters,
            stops: block.covers.map(|is_covered| is_covered && block.is_shaped),
        });
        let lamps = self.find(|block| block.body.emits > 0).into_iter().map(|pos| (pos, self.at(pos).body.emits));
        let mut light = Light::dark(self.bounds);
        light.shine(lamps, |pos| shades[self.id(pos)]);
        light
    }
}
