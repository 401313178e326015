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
pub(super) enum Role {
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
    pub(super) const ALL: [Self; 16] = {
        use Role::*;
        [
            Lower, Upper, Frame, Stone, Masonry, Floor, Roof, Trim, Wood, Window, Cloth, Flower, Street, Path, Paving,
            Steps,
        ]
    };

    /// The other blocks of its material's family that the builder uses.
    pub(super) fn shapes(self) -> &'static [&'static str] {
        match self {
            Self::Stone | Self::Masonry => &["stairs", "slab", "wall"],
            Self::Roof | Self::Trim | Self::Steps => &["stairs", "slab"],
            Self::Wood => &["stairs", "slab", "fence", "fence_gate", "door", "trapdoor", "wall_sign", "pressure_plate"],
            Self::Cloth => &["bed", "carpet", "wall_banner"],
            Self::Flower => &["potted"],
            _ => &[],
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
pub(super) struct Material {
    mix: Vec<BlockState>,
    family: BTreeMap<&'static str, BlockState>,
}

impl Material {
    pub(super) fn parse(role: Role, text: &str) -> Result<Self> {
        let mut mix = Vec::new();
        for part in text.split('|') {
            let (block, weight) = part.split_once('*').unwrap_or((part, "1"));
            let weight = weight.trim().parse().ok().filter(|weight| (1..=100).contains(weight));
            let weight = weight
                .ok_or_else(|| Error::invalid(format!("in `{}`: a weight must be from 1 to 100", part.trim())))?;
            mix.extend(std::iter::repeat_n(Blocks::DEFAULT.parse(block)?, weight));
        }
        let family =
            role.shapes().iter().map(|&shape| Ok((shape, relative(&mix[0], shape)?))).collect::<Result<_>>()?;
        Ok(Self { mix, family })
    }

    /// The first block of the mix.
    pub(super) fn block(&self) -> &BlockState {
        &self.mix[0]
    }

    /// The block of the mix that belongs at `pos`.
    pub(super) fn at(&self, pos: Pos) -> &BlockState {
        match &self.mix[..] {
            [only] => only,
            mix => &mix[seed::derive(0, &[pos.x.into(), pos.y.into(), pos.z.into()]) as usize % mix.len()],
        }
    }

    /// One of its role's [`Role::shapes`].
    pub(super) fn shaped(&self, shape: &str) -> &BlockState {
        debug_assert!(self.family.contains_key(shape), "{} has no {shape}", self.block());
        self.family.get(shape).unwrap_or(self.block())
    }

    pub(super) fn facing(&self, shape: &str, direction: Direction) -> BlockState {
        self.shaped(shape).with("facing", direction.name())
    }

    /// Upside-down stairs with their back to `direction`.
    pub(super) fn corbel(&self, direction: Direction) -> BlockState {
        self.facing("stairs", direction).with("half", "top")
    }
}

/// The stairs, slab or other relative of a block, found by the game's naming habits.
fn relative(block: &BlockState, shape: &str) -> Result<BlockState> {
    let name = block.short_name();
    let stem = ["_planks", "_wool", "_block", "s"].iter().find_map(|ending| name.strip_suffix(ending));
    let mut names = [Some(name), stem].into_iter().flatten().map(|stem| match shape {
        "potted" => format!("potted_{stem}"),
        _ => format!("{stem}_{shape}"),
    });
    if !block.name().starts_with("minecraft:") {
        return Ok(names.next_back().map_or(block.clone(), |name| BlockState::named(&name)));
    }
    let found = names.find_map(|name| Blocks::DEFAULT.get(&name));
    found
        .map(|it| it.default_state())
        .ok_or_else(|| Error::invalid(format!("`{name}` has no {shape} block; choose a material that has")))
}

#[derive(Clone)]
pub(super) struct Palette<'a>(Vec<&'a Material>);

impl<'a> Palette<'a> {
    /// From one material for each of [`Role::ALL`].
    pub(super) fn new(materials: Vec<&'a Material>) -> Self {
        Self(materials)
    }

    /// With the material of `from` doing the job of `role` too.
    pub(super) fn using(mut self, from: Role, role: Role) -> Self {
        self.0[role as usize] = self.0[from as usize];
        self
    }
}

impl Index<Role> for Palette<'_> {
    type Output = Material;

    fn index(&self, role: Role) -> &Material {
        self.0[role as usize]
    }
}
