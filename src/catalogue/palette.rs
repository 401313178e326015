//! The materials of one building, by the job that each does.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Index;

use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, seed};
use crate::game::Blocks;
use crate::game::twin::{self, Twins};
use crate::voxel::{BlockState, Direction, Pos};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Role {
    /// The ground storey's walls.
    Lower,
    /// The walls above.
    Upper,
    /// Posts and beams.
    Frame,
    /// Foundations, chimneys and retaining walls.
    Stone,
    /// Town walls, towers and grand buildings.
    Masonry,
    Floor,
    Roof,
    /// The roof's edges.
    Trim,
    /// Doors, shutters, fences and furniture.
    Wood,
    Window,
    Cloth,
    Flower,
    Street,
    Path,
    Paving,
    /// The slabs and stairs of sloping streets.
    Steps,

    // The fittings, which a style may leave to the usual ones.
    /// A light that stands on a post or a wall.
    Lamp,
    HangingLamp,
    /// A light on the outside of a wall that faces north.
    WallLight,
    /// A light for a dark corner. A whole block is let into the floor.
    FloorLight,
    /// A light that is let into a street.
    SunkLight,
    /// What lamps and loads hang on.
    Chain,
    /// Grilles and portcullises.
    Bars,
    /// What tops a chimney.
    Smoke,
    /// What tops a spire.
    Spike,
    /// Whole blocks of glass, for a curtain wall.
    Glass,
    /// The panes of a lancet.
    Stained,
    /// What grows under a window.
    Bush,
    /// Sails and awnings.
    Canvas,
    /// A clock's face, and a beacon's pale bands.
    Dial,
    /// A beacon's dark bands.
    Band,
    /// A ship's planking.
    Hull,
    /// The ground of a ruin.
    Ash,
    /// What lies on it.
    Rubble,
    /// Its posts.
    Charred,
    /// What a mine digs for.
    Ore,
    /// The carriageway of a street that has pavements.
    Road,
    /// The lines on it.
    Marking,
}

impl Role {
    pub(crate) const ALL: [Self; 38] = {
        use Role::*;
        [
            Lower,
            Upper,
            Frame,
            Stone,
            Masonry,
            Floor,
            Roof,
            Trim,
            Wood,
            Window,
            Cloth,
            Flower,
            Street,
            Path,
            Paving,
            Steps,
            Lamp,
            HangingLamp,
            WallLight,
            FloorLight,
            SunkLight,
            Chain,
            Bars,
            Smoke,
            Spike,
            Glass,
            Stained,
            Bush,
            Canvas,
            Dial,
            Band,
            Hull,
            Ash,
            Rubble,
            Charred,
            Ore,
            Road,
            Marking,
        ]
    };

    pub(super) fn is_a_fitting(self) -> bool {
        self > Self::Steps
    }

    /// The other blocks of its material's family that the builder uses.
    pub(crate) fn shapes(self) -> &'static [Shape] {
        use Shape::*;
        match self {
            Self::Stone | Self::Masonry => &[Stairs, Slab, Wall],
            Self::Roof | Self::Trim | Self::Steps | Self::Road | Self::Marking => &[Stairs, Slab],
            Self::Wood => &[Stairs, Slab, Fence, FenceGate, Door, Trapdoor, WallSign, PressurePlate],
            Self::Cloth => &[Bed, Carpet, WallBanner],
            Self::Flower => &[Potted],
            _ => &[],
        }
    }
}

/// A member of a material's family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shape {
    Stairs,
    Slab,
    Wall,
    Fence,
    FenceGate,
    Door,
    Trapdoor,
    WallSign,
    PressurePlate,
    Bed,
    Carpet,
    WallBanner,
    Potted,
}

impl Shape {
    /// As in the names of its blocks.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Stairs => "stairs",
            Self::Slab => "slab",
            Self::Wall => "wall",
            Self::Fence => "fence",
            Self::FenceGate => "fence_gate",
            Self::Door => "door",
            Self::Trapdoor => "trapdoor",
            Self::WallSign => "wall_sign",
            Self::PressurePlate => "pressure_plate",
            Self::Bed => "bed",
            Self::Carpet => "carpet",
            Self::WallBanner => "wall_banner",
            Self::Potted => "potted",
        }
    }

    /// The name of this member of the family of `stem`.
    fn of(self, stem: &str) -> String {
        match self {
            Self::Potted => format!("potted_{stem}"),
            _ => format!("{stem}_{}", self.name()),
        }
    }

    /// A block of this shape. All of them have the same properties.
    pub(super) fn example(self) -> &'static str {
        match self {
            Self::Stairs => "oak_stairs",
            Self::Slab => "oak_slab",
            Self::Wall => "cobblestone_wall",
            Self::Fence => "oak_fence",
            Self::FenceGate => "oak_fence_gate",
            Self::Door => "oak_door",
            Self::Trapdoor => "oak_trapdoor",
            Self::WallSign => "oak_wall_sign",
            Self::PressurePlate => "oak_pressure_plate",
            Self::Bed => "red_bed",
            Self::Carpet => "red_carpet",
            Self::WallBanner => "red_wall_banner",
            Self::Potted => "potted_poppy",
        }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, letter) in format!("{self:?}").char_indices() {
            let gap = if index > 0 && letter.is_ascii_uppercase() { "_" } else { "" };
            write!(out, "{gap}{}", letter.to_ascii_lowercase())?;
        }
        Ok(())
    }
}

/// A block or a weighted mix, written `stone_bricks*3 | cracked_stone_bricks`, and its family.
#[derive(Clone, Debug)]
pub(crate) struct Material {
    mix: Vec<BlockState>,
    family: BTreeMap<Shape, BlockState>,
    /// The stairs of those blocks of the mix that have any, rising in each level [`Direction`].
    stairs: Vec<[BlockState; 4]>,
    /// The first block, lying along each [`Direction`].
    beams: [BlockState; 6],
}

impl Material {
    pub(crate) fn parse(role: Role, text: &str, twins: &Twins) -> Result<Self> {
        let mut mix = Vec::new();
        for part in text.split('|') {
            let (block, weight) = part.split_once('*').unwrap_or((part, "1"));
            let Ok(weight @ 1..=100) = weight.trim().parse::<usize>() else {
                return Err(Error::invalid(format!("in `{}`: a weight must be from 1 to 100", part.trim())));
            };
            mix.extend(std::iter::repeat_n(twin::adopted(&Blocks::DEFAULT.parse(block)?, twins), weight));
        }

        let mut family = BTreeMap::new();
        for &shape in role.shapes() {
            family.insert(shape, relative(&mix[0], shape, twins)?);
        }

        let mut stairs = Vec::new();
        if family.contains_key(&Shape::Stairs) {
            for own in mix.chunk_by(|a, b| a == b) {
                let Ok(one) = relative(&own[0], Shape::Stairs, twins) else { continue };
                let rising = Direction::HORIZONTAL.map(|up| one.with("facing", up.name()));
                stairs.extend(std::iter::repeat_n(rising, own.len()));
            }
        }

        let has_grain = mix[0].property("axis").is_some();
        let beams =
            Direction::ALL.map(|along| if has_grain { mix[0].with("axis", along.axis()) } else { mix[0].clone() });
        Ok(Self { mix, family, stairs, beams })
    }

    /// The first block of the mix.
    pub(crate) fn block(&self) -> &BlockState {
        &self.mix[0]
    }

    /// Each block of the mix, as often as its weight says.
    pub(crate) fn mix(&self) -> &[BlockState] {
        &self.mix
    }

    /// The block of the mix that belongs at `pos`.
    pub(crate) fn at(&self, pos: Pos) -> &BlockState {
        match &self.mix[..] {
            [only] => only,
            mix => &mix[scatter(pos) % mix.len()],
        }
    }

    /// One of its role's [`Role::shapes`].
    pub(crate) fn shaped(&self, shape: Shape) -> &BlockState {
        debug_assert!(self.family.contains_key(&shape), "{} has no {shape:?}", self.block());
        self.family.get(&shape).unwrap_or(self.block())
    }

    pub(crate) fn facing(&self, shape: Shape, direction: Direction) -> BlockState {
        self.shaped(shape).with("facing", direction.name())
    }

    /// Stairs that rise towards `direction`.
    pub(crate) fn stairs(&self, direction: Direction) -> BlockState {
        self.facing(Shape::Stairs, direction)
    }

    /// The stairs of the mix that belong at `pos`, which mottle a roof.
    pub(crate) fn stairs_at(&self, pos: Pos, direction: Direction) -> &BlockState {
        let own = self.stairs.get(scatter(pos) % self.stairs.len().max(1));
        own.and_then(|stairs| stairs.get(direction as usize)).unwrap_or(self.block())
    }

    pub(crate) fn top_slab(&self) -> BlockState {
        self.shaped(Shape::Slab).with("type", "top")
    }

    /// An open trapdoor, flat against the side of its cell that is opposite to `facing`.
    pub(crate) fn panel(&self, facing: Direction) -> BlockState {
        self.facing(Shape::Trapdoor, facing).with("open", "true")
    }

    /// The block lying along an axis, if it has a grain.
    pub(crate) fn beam(&self, along: Direction) -> &BlockState {
        &self.beams[along as usize]
    }

    /// Upside-down stairs with their back to `direction`.
    pub(crate) fn corbel(&self, direction: Direction) -> BlockState {
        self.stairs(direction).with("half", "top")
    }
}

fn scatter(pos: Pos) -> usize {
    (seed::derive(0, &[pos.x.into(), pos.y.into(), pos.z.into()]) >> 32) as usize
}

/// The stairs, slab or other relative of a block, found by the game's naming habits.
fn relative(block: &BlockState, shape: Shape, twins: &Twins) -> Result<BlockState> {
    if twin::is_modded(block) {
        return Ok(twin::adopted(&modded_relative(block, shape, twins), twins));
    }
    let name = block.short_name();
    for stem in [name, stem_of(name)] {
        if let Some(found) = Blocks::DEFAULT.get(&shape.of(stem)) {
            return Ok(found.default_state());
        }
    }
    Err(Error::invalid(format!("`{name}` has no {} block; choose a material that has", shape.name())))
}

/// The mod's block that is stated to be like the relative of this one's twin. A mod's blocks cannot be looked up, so
/// any other is taken to be named as the game would name it.
fn modded_relative(block: &BlockState, shape: Shape, twins: &Twins) -> BlockState {
    let own = twin::unmasked(block);
    let (namespace, path) = own.name().split_once(':').unwrap_or_default();
    if let Some(stated) = twins.get(own.name())
        && let Ok(wanted) = relative(&BlockState::named(stated), shape, twins)
        && let Some((name, _)) =
            twins.iter().find(|(name, twin)| *twin == wanted.short_name() && name.starts_with(namespace))
    {
        return BlockState::named(name);
    }
    BlockState::named(&format!("{namespace}:{}", shape.of(stem_of(path))))
}

fn stem_of(name: &str) -> &str {
    ["_planks", "_wool", "_block", "s"].iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(name)
}

#[derive(Clone)]
pub(crate) struct Palette<'a> {
    materials: [&'a Material; Role::ALL.len()],
    /// Its style's, for the mods' blocks that props name.
    pub(crate) twins: &'a Twins,
}

impl<'a> Palette<'a> {
    pub(super) fn new(twins: &'a Twins, material: impl FnMut(Role) -> &'a Material) -> Self {
        Self { materials: Role::ALL.map(material), twins }
    }

    /// With the material of `from` doing the jobs of `roles` too.
    pub(crate) fn using(mut self, from: Role, roles: &[Role]) -> Self {
        for role in roles {
            self.materials[*role as usize] = self.materials[from as usize];
        }
        self
    }

    /// With these roles' materials taken from another palette.
    pub(crate) fn borrowing(mut self, other: &Self, roles: &[Role]) -> Self {
        for role in roles {
            self.materials[*role as usize] = other.materials[*role as usize];
        }
        self
    }
}

impl Index<Role> for Palette<'_> {
    type Output = Material;

    fn index(&self, role: Role) -> &Material {
        self.materials[role as usize]
    }
}
