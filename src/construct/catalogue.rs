//! The kinds of building, and the furniture and street props, which are data rather than code.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::palette::{Palette, Role};
use super::style::Roof;
use crate::base::{Error, Result, text};
use crate::game::{Blocks, Turn};
use crate::grid::CharGrid;
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Pos, Volume};

/// Where in a settlement a kind of building belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Zone {
    /// Public buildings, sited first and nearest the centre.
    Centre,
    Edge,
    /// Dwellings, which take the lots that are left.
    Inner,
    Outer,
    /// Only on a lot planned for it.
    Keep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Form {
    /// A rectangle, L or T.
    House,
    Hall,
    Tower,
    /// A tower with sails.
    Mill,
    /// A nave behind a bell tower.
    Temple,
    /// A block with corner turrets.
    Keep,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Kind {
    pub(super) name: String,
    pub(super) zone: Zone,
    pub(super) form: Form,
    /// The least and the most, between the outer faces of the walls.
    pub(super) width: [i32; 2],
    pub(super) depth: [i32; 2],
    pub(super) storeys: [i32; 2],
    /// The least distance between two of this kind.
    #[serde(default)]
    pub(super) spacing: f32,
    pub(super) roof: Option<Roof>,
    pub(super) walls: Option<Role>,
    pub(super) trades: Vec<String>,
    /// Props for the ground storey, and for each one above, most important first.
    pub(super) downstairs: Vec<String>,
    #[serde(default)]
    pub(super) upstairs: Vec<String>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Trade {
    /// The prop that holds its job site block.
    pub(super) workplace: String,
    /// Items, with the most in a stack.
    pub(super) stock: BTreeMap<String, i32>,
    /// What a street may be named after.
    pub(super) street: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Drawing {
    grid: String,
    key: BTreeMap<char, String>,
}

enum Stuff {
    Block(BlockState),
    /// `$role.shape[properties]`: the block comes from the palette.
    Styled(Role, Option<&'static str>, BlockState),
}

/// A small arrangement of blocks, drawn with its back to the north.
pub(super) struct Prop {
    pub(super) size: Pos,
    blocks: Vec<(Pos, Stuff)>,
}

impl Prop {
    fn parse(drawing: &Drawing) -> Result<Self> {
        let grid = CharGrid::parse(&drawing.grid)?;
        let pos = |cell: [usize; 3]| Pos::from(cell.map(|it| it as i32));
        let block = |cell| {
            let written =
                drawing.key.get(&grid[cell]).ok_or_else(|| Error::invalid(format!("no key for `{}`", grid[cell])))?;
            Ok((pos(cell), Stuff::parse(written)?))
        };
        let blocks = grid.places().filter(|cell| grid[*cell] != '.').map(block).collect::<Result<_>>()?;
        Ok(Self { size: pos(grid.size()), blocks })
    }

    /// The columns that it covers when its north-west corner is put at `corner`, then turned.
    pub(super) fn footprint(&self, corner: Point, turn: Turn) -> Rect {
        Rect::of(turn.bounds(Rect::sized(Point::default(), self.size.x, self.size.z).between(0, 0)).moved(corner.at(0)))
    }

    /// The corner that puts its middle at `middle`.
    pub(super) fn centred(&self, middle: Pos, turn: Turn) -> Pos {
        middle - turn.pos(Pos::new(self.size.x / 2, 0, self.size.z / 2))
    }

    pub(super) fn draw(&self, volume: &mut Volume, corner: Pos, turn: Turn, palette: &Palette) {
        for (pos, stuff) in &self.blocks {
            let pos = corner + turn.pos(*pos);
            let state = match stuff {
                Stuff::Block(state) => state.clone(),
                Stuff::Styled(role, shape, given) => {
                    let base = shape.map_or(palette[*role].at(pos), |shape| palette[*role].shaped(shape));
                    BlockState::from_parts(base.name(), base.properties().chain(given.properties()))
                }
            };
            volume.set(pos, &turn.state(&state));
        }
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
        let shape = shape.map(|shape| role.shapes().iter().copied().find(|known| *known == shape).ok_or_else(unknown));
        Ok(Self::Styled(role, shape.transpose()?, given.clone()))
    }
}

pub(super) struct Catalogue {
    pub(super) kinds: Vec<Kind>,
    pub(super) trades: BTreeMap<String, Trade>,
    props: BTreeMap<String, Prop>,
}

impl Catalogue {
    pub(super) fn load() -> Result<Self> {
        #[derive(Deserialize)]
        struct Buildings {
            kind: Vec<Kind>,
            trades: BTreeMap<String, Trade>,
        }
        let Buildings { kind, trades } = text::parse_toml(include_str!("data/buildings.toml"))?;
        let drawings: BTreeMap<String, Drawing> = text::parse_toml(include_str!("data/props.toml"))?;
        let props =
            drawings.iter().map(|(name, it)| Ok((name.clone(), Prop::parse(it).map_err(|error| error.within(name))?)));
        Ok(Self { kinds: kind, trades, props: props.collect::<Result<_>>()? })
    }

    /// The prop of a name that the code or the catalogue gives.
    pub(super) fn prop(&self, name: &str) -> &Prop {
        &self.props[name]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_in_the_catalogue_is_defined() {
        let catalogue = Catalogue::load().unwrap();
        for kind in &catalogue.kinds {
            assert!(kind.trades.iter().all(|trade| catalogue.trades.contains_key(trade)), "{}", kind.name);
        }
        let furniture = catalogue.kinds.iter().flat_map(|kind| kind.downstairs.iter().chain(&kind.upstairs));
        for name in furniture.chain(catalogue.trades.values().map(|trade| &trade.workplace)) {
            assert!(catalogue.props.contains_key(name), "{name}");
        }
    }
}
