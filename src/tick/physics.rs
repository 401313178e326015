//! All that is under way in a world, apart from its blocks.

use std::collections::{BTreeSet, VecDeque};
use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::block::Block;
use super::schedule::Schedule;
use crate::voxel::{BlockId, Bounds, Direction, Pos};

/// What lies around the cells that are set.
pub(crate) struct Surroundings {
    pub(crate) heights: RangeInclusive<i32>,
    /// What an unset cell holds, at each height from the lowest.
    pub(crate) ground: Vec<BlockId>,
    /// If given, every unset cell is this block instead: a wall that holds anything up and never changes.
    pub(crate) walls: Option<BlockId>,
    /// Nothing spreads to a further section once the blocks have this many.
    pub(crate) most_sections: usize,
}

/// A piston's wish to move, which is granted or dropped after the scheduled updates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stroke {
    pub(super) pos: Pos,
    pub(super) is_sticky: bool,
    pub(super) is_outwards: bool,
}

/// The block inside a `moving_piston`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cargo {
    pub(super) block: BlockId,
    /// That of the piston.
    pub(super) facing: Direction,
    pub(super) is_outwards: bool,
    /// Whether it is the piston's own head or base.
    pub(super) is_piston: bool,
    pub(super) lands_at: u64,
    pub(super) serial: u64,
}

/// A falling block or lit TNT.
#[derive(Clone, Copy, Debug)]
pub(super) struct Faller {
    pub(super) block: BlockId,
    /// The middle of its underside.
    pub(super) position: [f64; 3],
    pub(super) velocity: [f64; 3],
    pub(super) age: u32,
    /// For TNT, the ticks until it explodes.
    pub(super) fuse: Option<u32>,
    pub(super) is_gone: bool,
}

/// A limit that a world has met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Limit {
    Work,
    Updates,
    Fallers,
    Sections,
}

impl Limit {
    pub(crate) fn message(self) -> &'static str {
        match self {
            Self::Work => "a tick had more work than its limit, and left the rest to later ticks",
            Self::Updates => "over 1,048,576 updates were waiting, and further ones were dropped",
            Self::Fallers => "over 16,384 blocks were falling or about to explode, and further ones had to wait",
            Self::Sections => "the world is full, and nothing spreads any further",
        }
    }
}

/// A change of one property, or a block by its name. Each is worked out once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Variant {
    Switched(BlockId, bool),
    Opened(BlockId, bool),
    Levelled(BlockId, u8),
    Head(Direction, bool),
    Moving(Direction, bool),
    Named(&'static str),
}

pub(crate) struct Physics {
    pub(super) around: Surroundings,
    pub(super) seed: u64,
    pub(super) time: u64,
    /// By id.
    pub(super) known: Vec<Block>,
    /// Whether the palette has any, and any that can power a solid block. Most machines need not look for them.
    pub(super) has_observers: bool,
    pub(super) has_strong_sources: bool,
    pub(super) variants: FxHashMap<Variant, BlockId>,
    /// Whether the first block holds up the second.
    pub(super) holds: FxHashMap<(BlockId, BlockId), bool>,

    pub(super) schedule: Schedule,
    pub(super) strokes: VecDeque<Stroke>,
    /// Those that have been asked for since the present round began.
    pub(super) new_strokes: FxHashSet<Stroke>,
    /// How many of `strokes` are left of that round.
    pub(super) round: usize,
    pub(super) cargo: FxHashMap<Pos, Cargo>,
    /// Cargo by its serial, in the order in which it set off.
    pub(super) landings: VecDeque<(Pos, u64)>,
    pub(super) serial: u64,
    pub(super) fallers: Vec<Faller>,
    /// Water and lava that have not come to rest. To 1.12 they are blocks of their own.
    pub(super) flowing: FxHashSet<Pos>,
    /// The torches that went out lately, with the time, and how often each did.
    pub(super) flickers: VecDeque<(u64, Pos)>,
    pub(super) flicker_counts: FxHashMap<Pos, u8>,

    /// How many updates are running inside one another.
    pub(super) depth: u32,
    /// What may still be done in this tick or call.
    pub(super) work_left: i64,
    /// Updates that were too deep, or over the limit of work.
    pub(super) put_off: VecDeque<Pos>,
    pub(super) is_put_off: FxHashSet<Pos>,
    pub(super) limits_met: BTreeSet<Limit>,

    /// Dust and repeaters whose looks may be out of date.
    pub(super) misshapen: FxHashSet<Pos>,
    /// The sections that look different, if anyone is watching.
    pub(super) touched: Option<FxHashSet<Pos>>,
    /// The box around the blocks that have appeared in them.
    pub(super) reached: Option<Bounds>,
}

impl Physics {
    pub(crate) fn new(around: Surroundings, seed: u64) -> Self {
        Self {
            around,
            seed,
            time: 0,
            known: Vec::new(),
            has_observers: false,
            has_strong_sources: false,
            variants: FxHashMap::default(),
            holds: FxHashMap::default(),
            schedule: Schedule::default(),
            strokes: VecDeque::new(),
            new_strokes: FxHashSet::default(),
            round: 0,
            cargo: FxHashMap::default(),
            landings: VecDeque::new(),
            serial: 0,
            fallers: Vec::new(),
            flowing: FxHashSet::default(),
            flickers: VecDeque::new(),
            flicker_counts: FxHashMap::default(),
            depth: 0,
            work_left: 0,
            put_off: VecDeque::new(),
            is_put_off: FxHashSet::default(),
            limits_met: BTreeSet::new(),
            misshapen: FxHashSet::default(),
            touched: None,
            reached: None,
        }
    }

    /// Whether a tick would change nothing.
    pub(crate) fn is_still(&self) -> bool {
        self.schedule.is_empty()
            && self.strokes.is_empty()
            && self.landings.is_empty()
            && self.fallers.is_empty()
            && self.flickers.is_empty()
            && self.put_off.is_empty()
    }

    /// The limits that have been met since the last call.
    pub(crate) fn take_limits(&mut self) -> BTreeSet<Limit> {
        std::mem::take(&mut self.limits_met)
    }
}

#[cfg(feature = "server")]
impl Physics {
    /// From now on, notes what changes for [`Self::take_changes`].
    pub(crate) fn watched(self) -> Self {
        Self { touched: Some(FxHashSet::default()), ..self }
    }

    /// The sections that look different since the last call, and the box around the blocks that have appeared.
    pub(crate) fn take_changes(&mut self) -> (FxHashSet<Pos>, Option<Bounds>) {
        (self.touched.as_mut().map(std::mem::take).unwrap_or_default(), self.reached.take())
    }

    /// The blocks that are on their way, each in the cell where it is to be shown.
    pub(crate) fn in_flight(&self) -> impl Iterator<Item = (Pos, BlockId)> {
        let pushed = self.cargo.iter().map(|(pos, cargo)| (*pos, cargo.block));
        pushed.chain(self.fallers.iter().map(|faller| (faller.cell(), faller.block)))
    }

    /// The cells of a box whose water or lava is what 1.12 calls flowing.
    pub(crate) fn flowing_in(&self, bounds: Bounds) -> Vec<Pos> {
        self.flowing.iter().copied().filter(|pos| bounds.contains(*pos)).collect()
    }
}

impl Faller {
    /// The cell that holds its middle.
    pub(super) fn cell(&self) -> Pos {
        let [x, y, z] = self.position;
        Pos::new(x.floor() as i32, (y + 0.5).floor() as i32, z.floor() as i32)
    }
}
