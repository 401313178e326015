//! Furniture and street props: small arrangements of blocks, written as text grids.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::palette::{Palette, Role, Shape};
use crate::base::{Error, Result};
use crate::game::{Blocks, Turn};
use crate::grid::CharGrid;
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Pos, Volume};

const LONGEST_SIDE: usize = 32;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Drawing {
    grid: String,
    key: BTreeMap<char, String>,
    /// Its lowest layer takes the place of the ground.
    #[serde(default)]
    sunk: bool,
}

#[derive(Clone, Debug)]
enum Stuff {
    Block(BlockState),
    /// `$role.shape[properties]`: the block comes from the palette.
    Styled(Role, Option<Shape>, BlockState),
}

/// A small arrangement of blocks, drawn with its back to the north.
#[derive(Clone, Debug)]
pub(crate) struct Prop {
    /// Above the ground.
    pub(crate) size: Pos,
    blocks: Vec<(Pos, Stuff)>,
}

impl Prop {
    pub(super) fn parse(drawing: &Drawing) -> Result<Self> {
        let grid = CharGrid::parse(&drawing.grid)?;
        let pos = |cell: [usize; 3]| Pos::from(cell.map(|it| it as i32));
        if grid.size().iter().any(|side| *side > LONGEST_SIDE) {
            return Err(Error::invalid(format!("a prop may be {LONGEST_SIDE} blocks a side at most")));
        }
        let down = -i32::from(drawing.sunk);
        let block = |cell| {
            let written =
                drawing.key.get(&grid[cell]).ok_or_else(|| Error::invalid(format!("no key for `{}`", grid[cell])))?;
            Ok((pos(cell).up(down), Stuff::parse(written)?))
        };
        let blocks = grid.places().filter(|cell| grid[*cell] != '.').map(block).collect::<Result<_>>()?;
        Ok(Self { size: pos(grid.size()).up(down), blocks })
    }

    /// The columns that it covers when its north-west corner is put at `corner`, then turned.
    pub(crate) fn footprint(&self, corner: Point, turn: Turn) -> Rect {
        Rect::of(turn.bounds(Rect::sized(Point::default(), self.size.x, self.size.z).between(0, 0)).moved(corner.at(0)))
    }

    /// The corner that puts its middle at `middle`.
    pub(crate) fn centred(&self, middle: Pos, turn: Turn) -> Pos {
        middle - turn.pos(Pos::new(self.size.x / 2, 0, self.size.z / 2))
    }

    /// How many beds it has.
    pub(crate) fn beds(&self) -> usize {
        let is_head = |(Stuff::Block(state) | Stuff::Styled(_, _, state)): &Stuff| state.has("part", "head");
        self.blocks.iter().filter(|(_, stuff)| is_head(stuff)).count()
    }

    pub(crate) fn draw(&self, volume: &mut Volume, corner: Pos, turn: Turn, palette: &Palette) {
        for (pos, state) in self.blocks(corner, turn, palette) {
            volume.set(pos, &state);
        }
    }

    pub(crate) fn blocks(&self, corner: Pos, turn: Turn, palette: &Palette) -> Vec<(Pos, BlockState)> {
        let mut blocks = Vec::new();
        for (pos, stuff) in &self.blocks {
            let pos = corner + turn.pos(*pos);
            let state = match stuff {
                Stuff::Block(state) => state.clone(),
                Stuff::Styled(role, shape, given) => {
                    let base = shape.map_or(palette[*role].at(pos), |shape| palette[*role].shaped(shape));
                    BlockState::from_parts(base.name(), base.properties().chain(given.properties()))
                }
            };
            blocks.push((pos, turn.state(&state)));
        }
        blocks
    }
}

impl Stuff {
    fn parse(written: &str) -> Result<Self> {
        let Some(styled) = written.strip_prefix('$') else { return Blocks::DEFAULT.parse(written).map(Self::Block) };
        let given: BlockState = styled.parse()?;
        let (role, shape) =
            given.short_name().split_once('.').map_or((given.short_name(), None), |(a, b)| (a, Some(b)));
        let unknown = || Error::invalid(format!("unknown material `{written}`"));
        let role = Role::ALL.into_iter().find(|known| known.to_string() == role).ok_or_else(unknown)?;
        let shape =
            shape.map(|shape| role.shapes().iter().copied().find(|known| known.name() == shape).ok_or_else(unknown));
        Ok(Self::Styled(role, shape.transpose()?, given.clone()))
    }
}
