//! The materials of one building, by the job that each does.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Index;

use serde::Deserialize;

use crate::base::{Error, Result, seed};
use crate::game::Blocks;
use crate::voxel::{BlockState, Direction, Pos};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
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
}

impl Role {
    pub(crate) const ALL: [Self; 16] = {
        use Role::*;
        [
            Lower, Upper, Frame, Stone, Masonry, Floor, Roof, Trim, Wood, Window, Cloth, Flower, Street, Path, Paving,
            Steps,
        ]
    };

    /// The other blocks of its material's family that the builder uses.
    pub(crate) fn shapes(self) -> &'static [Shape] {
        use Shape::*;
        match self {
            Self::Stone | Self::Masonry => &[Stairs, Slab, Wall],
            Self::Roof | Self::Trim | Self::Steps => &[Stairs, Slab],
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
        out.write_str(&format!("{self:?}").to_lowercase())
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
    pub(crate) fn parse(role: Role, text: &str) -> Result<Self> {
        let mut mix = Vec::new();
        for part in text.split('|') {
            let (block, weight) = part.split_once('*').unwrap_or((part, "1"));
            let Ok(weight @ 1..=100) = weight.trim().parse::<usize>() else {
                return Err(Error::invalid(format!("in `{}`: a weight must be from 1 to 100", part.trim())));
            };
            mix.extend(std::iter::repeat_n(Blocks::DEFAULT.parse(block)?, weight));
        }

        let mut family = BTreeMap::new();
        for &shape in role.shapes() {
            family.insert(shape, relative(&mix[0], shape)?);
        }

        let mut stairs = Vec::new();
        if family.contains_key(&Shape::Stairs) {
            for own in mix.iter().filter_map(|block| relative(block, Shape::Stairs).ok()) {
                stairs.push(Direction::HORIZONTAL.map(|up| own.with("facing", up.name())));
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
fn relative(block: &BlockState, shape: Shape) -> Result<BlockState> {
    let name = block.short_name();
    let stem = ["_planks", "_wool", "_block", "s"].iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(name);
    let name_from = |stem: &str| match shape {
        Shape::Potted => format!("potted_{stem}"),
        _ => format!("{stem}_{}", shape.name()),
    };

    // A mod's blocks cannot be looked up.
    if !block.name().starts_with("minecraft:") {
        return Ok(BlockState::named(&name_from(stem)));
    }
    for stem in [name, stem] {
        if let Some(found) = Blocks::DEFAULT.get(&name_from(stem)) {
            return Ok(found.default_state());
        }
    }
    Err(Error::invalid(format!("`{name}` has no {} block; choose a material that has", shape.name())))
}

#[derive(Clone)]
pub(crate) struct Palette<'a>(Vec<&'a Material>);

impl<'a> Palette<'a> {
    /// From one material for each of [`Role::ALL`].
    pub(crate) fn new(materials: Vec<&'a Material>) -> Self {
        Self(materials)
    }

    /// With the material of `from` doing the jobs of `roles` too.
    pub(crate) fn using(mut self, from: Role, roles: &[Role]) -> Self {
        for role in roles {
            self.0[*role as usize] = self.0[from as usize];
        }
        self
    }

    /// With these roles' materials taken from another palette.
    pub(crate) fn borrowing(mut self, other: &Self, roles: &[Role]) -> Self {
        for role in roles {
            self.0[*role as usize] = other.0[*role as usize];
        }
        self
    }
}

impl Index<Role> for Palette<'_> {
    type Output = Material;

    fn index(&self, role: Role) -> &Material {
        self.0[role as usize]
    }
}
