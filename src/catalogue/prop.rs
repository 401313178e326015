//! Furniture and street props: small arrangements of blocks, written as text grids.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use toml::Spanned;

use super::creature::{self, creature};
use super::palette::{Palette, Role, Shape};
use crate::base::{Error, Result, text};
use crate::game::{Blocks, Turn, is_a_crop, is_also_furniture, profession_at, support, twin};
use crate::grid::CharGrid;
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Compound, Direction, Entity, Pos, Volume};

const LONGEST_SIDE: usize = 32;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Drawing {
    grid: String,
    key: BTreeMap<char, Spanned<String>>,
    /// Its lowest layer takes the place of the ground.
    #[serde(default)]
    sunk: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Stuff {
    Block(BlockState),
    /// `$role.shape[properties]`: the block comes from the palette.
    Styled {
        role: Role,
        shape: Option<Shape>,
        given: BlockState,
    },
    /// `@entity{tags}`: a creature, a painting or a cart.
    Entity(String, Compound),
}

/// A small arrangement of blocks, drawn with its back to the north.
#[derive(Clone, Debug)]
pub(crate) struct Prop {
    pub(super) name: String,
    pub(super) is_built_in: bool,
    /// Above the ground.
    pub(crate) size: Pos,
    blocks: Vec<(Pos, Stuff)>,
}

/// For each of a user's props that a place was sought for: whether one was ever found.
#[derive(Default)]
pub(crate) struct Tries(BTreeMap<String, bool>);

impl Tries {
    /// Returns `fits`.
    pub(crate) fn note(&mut self, prop: &Prop, fits: bool) -> bool {
        if !prop.is_built_in {
            *self.0.entry(prop.name.clone()).or_default() |= fits;
        }
        fits
    }

    pub(crate) fn add(&mut self, other: Self) {
        for (name, fits) in other.0 {
            *self.0.entry(name).or_default() |= fits;
        }
    }

    /// The names of those that fitted nowhere.
    pub(crate) fn left_out(&self) -> Vec<String> {
        self.0.iter().filter(|(_, fits)| !**fits).map(|(name, _)| name.clone()).collect()
    }
}

impl Prop {
    /// `text` is the file that it stands in, for the lines of errors.
    pub(super) fn read(name: &Spanned<String>, drawing: &Drawing, text: &str) -> Result<Self> {
        let fault =
            |error: Error, at: &Spanned<String>| text::at_line_of(error.within(format!("prop `{name}`")), text, at);
        let grid = CharGrid::parse(&drawing.grid).map_err(|error| fault(error, name))?;
        if grid.size().iter().any(|side| *side > LONGEST_SIDE) {
            return Err(fault(Error::invalid(format!("a prop may be {LONGEST_SIDE} blocks a side at most")), name));
        }

        let lowest = if drawing.sunk { -1 } else { 0 };
        let pos = |cell: [usize; 3]| Pos::from(cell.map(|it| it as i32)).up(lowest);
        let mut blocks = Vec::new();
        for cell in grid.places().filter(|cell| grid[*cell] != '.') {
            let Some(written) = drawing.key.get(&grid[cell]) else {
                return Err(fault(Error::invalid(format!("no key for `{}`", grid[cell])), name));
            };
            blocks.push((pos(cell), Stuff::parse(written.get_ref()).map_err(|error| fault(error, written))?));
        }
        Ok(Self { name: name.get_ref().clone(), is_built_in: false, size: pos(grid.size()), blocks })
    }

    pub(super) fn is_drawn_as(&self, other: &Self) -> bool {
        self.size == other.size && self.blocks == other.blocks
    }

    /// The columns that it covers when its north-west corner is put at `corner`, then turned.
    pub(crate) fn footprint(&self, corner: Point, turn: Turn) -> Rect {
        Rect::of(turn.bounds(Rect::sized(Point::default(), self.size.x, self.size.z).between(0, 0)).moved(corner.at(0)))
    }

    /// The corner that puts its middle at `middle`.
    pub(crate) fn centred(&self, middle: Pos, turn: Turn) -> Pos {
        middle - turn.pos(Pos::new(self.size.x / 2, 0, self.size.z / 2))
    }

    /// The corner that puts it, unturned, on one side of a column and centred on it.
    pub(crate) fn beside(&self, column: Point, side: Direction) -> Point {
        let Pos { x: width, z: depth, .. } = self.size;
        match side {
            Direction::North => column.plus(-width / 2, -depth),
            Direction::South => column.plus(-width / 2, 1),
            Direction::West => column.plus(-width, -depth / 2),
            _ => column.plus(1, -depth / 2),
        }
    }

    /// How many beds it has.
    pub(crate) fn beds(&self) -> usize {
        self.written_states().filter(|state| state.has("part", "head")).count()
    }

    /// Whether a villager would want to get to it, to sleep or to work.
    pub(crate) fn draws_villagers(&self) -> bool {
        self.beds() > 0 || self.written_states().any(|state| profession_at(state).is_some())
    }

    /// Whether it has a workstation that is no mere barrel or cauldron.
    pub(crate) fn is_worked_at(&self) -> bool {
        self.written_states().filter_map(profession_at).any(|profession| !is_also_furniture(profession))
    }

    /// Whether any of it hangs on the wall behind it.
    pub(crate) fn hangs(&self) -> bool {
        let is_a_picture = |(pos, stuff): &(Pos, Stuff)| pos.y > 0 && matches!(stuff, Stuff::Entity(..));
        self.blocks.iter().any(is_a_picture) || self.written_states().any(|it| support(it) == Some(Direction::North))
    }

    /// How many blocks of food grow in it.
    pub(crate) fn crops(&self) -> usize {
        self.written_states().filter(|state| is_a_crop(state)).count()
    }

    fn written_states(&self) -> impl Iterator<Item = &BlockState> {
        self.blocks.iter().filter_map(|(_, stuff)| match stuff {
            Stuff::Block(state) | Stuff::Styled { given: state, .. } => Some(state),
            Stuff::Entity(..) => None,
        })
    }

    pub(crate) fn draw(&self, volume: &mut Volume, corner: Pos, turn: Turn, palette: &Palette) {
        for (pos, state) in self.blocks(corner, turn, palette) {
            volume.set(pos, &state);
        }
        volume.entities.extend(self.entities(corner, turn));
    }

    pub(crate) fn entities(&self, corner: Pos, turn: Turn) -> Vec<Entity> {
        let mut entities = Vec::new();
        for (pos, stuff) in &self.blocks {
            if let Stuff::Entity(id, tags) = stuff {
                entities.push(turn.entity(&creature(id, tags, *pos), corner));
            }
        }
        entities
    }

    pub(crate) fn blocks(&self, corner: Pos, turn: Turn, palette: &Palette) -> Vec<(Pos, BlockState)> {
        let mut blocks = Vec::new();
        for (pos, stuff) in &self.blocks {
            let pos = corner + turn.pos(*pos);
            let state = match stuff {
                Stuff::Entity(..) => continue,
                Stuff::Block(state) => twin::adopted(state, palette.twins),
                Stuff::Styled { role, shape, given } => {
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
        if let Some(entity) = written.trim().strip_prefix('@') {
            let (id, tags) = creature::parse(entity)?;
            return Ok(Self::Entity(id, tags));
        }
        let Some(styled) = written.trim().strip_prefix('$') else {
            return Blocks::DEFAULT.parse(written).map(Self::Block);
        };
        let given: BlockState = styled.parse()?;
        let (role, shape) = match given.short_name().split_once('.') {
            Some((role, shape)) => (role, Some(shape)),
            None => (given.short_name(), None),
        };

        let within = |error: Error| error.within(format!("`{written}`"));
        let role = role_named(role).map_err(within)?;
        let shape = shape.map(|name| shape_named(role, name)).transpose().map_err(within)?;
        check_properties(&given, shape).map_err(within)?;
        Ok(Self::Styled { role, shape, given })
    }
}

fn role_named(name: &str) -> Result<Role> {
    let names = Role::ALL.map(|role| role.to_string());
    match names.iter().position(|known| known == name) {
        Some(index) => Ok(Role::ALL[index]),
        None => Err(text::unknown("material", name, names.iter().map(String::as_str))),
    }
}

fn shape_named(role: Role, name: &str) -> Result<Shape> {
    let found = role.shapes().iter().copied().find(|shape| shape.name() == name);
    found.ok_or_else(|| text::unknown(&format!("shape of {role}"), name, role.shapes().iter().map(|it| it.name())))
}

/// The style chooses the block later, so a property is right if any block of that shape can have it.
fn check_properties(given: &BlockState, shape: Option<Shape>) -> Result<()> {
    if given.properties().next().is_none() {
        return Ok(());
    }
    let blocks = match shape {
        Some(shape) => Vec::from_iter(Blocks::DEFAULT.get(shape.example())),
        None => Blocks::DEFAULT.all(),
    };
    let known = || blocks.iter().flat_map(|block| &block.properties);

    for (key, value) in given.properties() {
        let values: BTreeSet<&str> =
            known().filter(|(name, _)| *name == key).flat_map(|(_, values)| values.iter().copied()).collect();
        if values.is_empty() {
            return Err(text::unknown("property", key, known().map(|(name, _)| *name)));
        }
        if !values.contains(value) {
            return Err(text::unknown(key, value, values));
        }
    }
    Ok(())
}
