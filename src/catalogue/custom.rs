//! Users' own schematics, as buildings of a settlement.

use std::sync::Arc;

use crate::base::source::Source;
use crate::base::{Error, Result};
use crate::game::Turn;
use crate::generate::read_blocks;
use crate::site::{Point, Rect};
use crate::voxel::{Direction, Pos, Volume};

/// A schematic laid out as our own buildings are: front to the north at z = 0, floor at y = 0.
#[derive(Debug)]
pub(crate) struct Custom {
    pub(crate) name: String,
    pub(crate) volume: Volume,
    pub(crate) size: Pos,
    /// The x of the way in.
    pub(crate) door: i32,
}

impl Custom {
    pub(super) fn read_all(sources: &[Source]) -> Result<Vec<Arc<Self>>> {
        let mut customs = Vec::new();
        for source in sources {
            let volume = read_blocks(&source.bytes()?).map_err(|error| error.within(source))?;
            if volume.bounds().is_none() {
                return Err(Error::invalid(format!("{source} has no blocks")));
            }
            customs.push(Arc::new(Self::new(source.stem(), &volume)));
        }
        Ok(customs)
    }

    /// Along the front, and from front to back.
    pub(crate) fn plot(&self) -> [i32; 2] {
        [self.size.x, self.size.z]
    }

    /// The front is the side nearest its lowest door, and that door's threshold meets the street.
    /// With no door it faces north and stands on its lowest layer.
    fn new(name: String, volume: &Volume) -> Self {
        let front = way_in(volume).map_or(Direction::North, |(_, side)| side);
        let turned = Turn::quarters(4 - front as u8).volume(volume).moved_to(Pos::default());
        let size = turned.bounds().map_or(Pos::new(1, 1, 1), |bounds| bounds.size());
        let (door, floor) = match way_in(&turned) {
            Some((pos, _)) => (pos.x, pos.y - 1),
            None => (size.x / 2, 0),
        };
        Self { name, volume: turned.moved_to(Pos::new(0, -floor, 0)), size, door }
    }
}

/// The lowest door, and the side of it from which the edge of the schematic is nearest.
fn way_in(volume: &Volume) -> Option<(Pos, Direction)> {
    let mut ways = Vec::new();
    for (pos, state) in volume.blocks() {
        if state.name().ends_with("_door")
            && state.has("half", "lower")
            && let Some(facing) = state.facing()
        {
            ways.extend([(pos, facing), (pos, facing.opposite())]);
        }
    }

    let outline = Rect::of(volume.bounds()?);
    let walk =
        |pos: Pos, side: Direction| (1..).take_while(|out| outline.contains(Point::of(pos).step(side, *out))).count();
    ways.into_iter().min_by_key(|&(pos, side)| (pos.y, walk(pos, side), side))
}
