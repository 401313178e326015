//! What each format can hold. The losses of a write follow from this.

use super::Format;

/// It has no default, so a new format has to answer every question.
pub(super) struct Capacity {
    pub(super) blocks: BlocksAs,
    pub(super) unset_cells: UnsetCells,
    /// Block entities too.
    pub(super) holds_entities: bool,
    pub(super) holds_ticks: bool,
    pub(super) holds_description: bool,
    /// Several named boxes, and not just one.
    pub(super) holds_regions: bool,
    pub(super) holds_biomes: bool,
    /// A structure's other palettes.
    pub(super) holds_palettes: bool,
    /// Whether it is a world or a part of one. Such a thing is a folder, unless it is zipped.
    pub(super) is_part_of_a_world: bool,
}

/// How a format names a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BlocksAs {
    /// `oak_log[axis=y]`, which no release has changed.
    Text,
    /// The game's own tags, whose layout depends on the release.
    Tags,
    /// The numbers of 1.12.2.
    Numbers,
    /// Bedrock Edition's states.
    Bedrock,
    Colours,
    /// The items that place them. Such a list is no copy of the build, so nothing else is missed in it.
    Items,
}

/// What becomes of the cells that should leave the world alone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum UnsetCells {
    /// They stay unset, and structure voids join them.
    Kept,
    PastedAsAir,
    /// A model is never pasted, so they are only empty.
    Empty,
}

impl Format {
    pub(super) fn capacity(self) -> Capacity {
        match self {
            Self::Schem | Self::SchemV2 | Self::SchemV3 => Capacity {
                blocks: BlocksAs::Text,
                unset_cells: UnsetCells::PastedAsAir,
                holds_entities: true,
                holds_ticks: false,
                holds_description: true,
                holds_regions: false,
                holds_biomes: true,
                holds_palettes: false,
                is_part_of_a_world: false,
            },
            Self::Litematic => Capacity {
                blocks: BlocksAs::Tags,
                unset_cells: UnsetCells::PastedAsAir,
                holds_entities: true,
                holds_ticks: true,
                holds_description: true,
                holds_regions: true,
                holds_biomes: false,
                holds_palettes: false,
                is_part_of_a_world: false,
            },
            Self::Structure | Self::Snbt => Capacity {
                blocks: BlocksAs::Tags,
                unset_cells: UnsetCells::Kept,
                holds_entities: true,
                holds_ticks: false,
                holds_description: true,
                holds_regions: false,
                holds_biomes: false,
                holds_palettes: self == Self::Structure,
                is_part_of_a_world: false,
            },
            Self::Legacy => Capacity {
                blocks: BlocksAs::Numbers,
                unset_cells: UnsetCells::PastedAsAir,
                holds_entities: true,
                holds_ticks: false,
                holds_description: true,
                holds_regions: false,
                holds_biomes: false,
                holds_palettes: false,
                is_part_of_a_world: false,
            },
            Self::McStructure | Self::McPack | Self::McWorld => Capacity {
                blocks: BlocksAs::Bedrock,
                unset_cells: UnsetCells::Kept,
                holds_entities: true,
                holds_ticks: false,
                holds_description: false,
                holds_regions: false,
                holds_biomes: self == Self::McWorld,
                holds_palettes: false,
                is_part_of_a_world: false,
            },
            Self::Vox | Self::Glb => Capacity {
                blocks: BlocksAs::Colours,
                unset_cells: UnsetCells::Empty,
                holds_entities: false,
                holds_ticks: false,
                holds_description: false,
                holds_regions: false,
                holds_biomes: false,
                holds_palettes: false,
                is_part_of_a_world: false,
            },
            Self::McFunction => Capacity {
                blocks: BlocksAs::Tags,
                unset_cells: UnsetCells::Kept,
                holds_entities: true,
                holds_ticks: false,
                holds_description: false,
                holds_regions: false,
                holds_biomes: false,
                holds_palettes: false,
                is_part_of_a_world: false,
            },
            Self::Csv => Capacity {
                blocks: BlocksAs::Items,
                unset_cells: UnsetCells::Empty,
                holds_entities: false,
                holds_ticks: false,
                holds_description: false,
                holds_regions: false,
                holds_biomes: false,
                holds_palettes: false,
                is_part_of_a_world: false,
            },
            Self::Datapack | Self::Worldgen => Capacity {
                blocks: BlocksAs::Tags,
                unset_cells: UnsetCells::Kept,
                holds_entities: true,
                holds_ticks: false,
                holds_description: false,
                holds_regions: false,
                holds_biomes: false,
                holds_palettes: self == Self::Worldgen,
                is_part_of_a_world: true,
            },
            Self::Save => Capacity {
                blocks: BlocksAs::Tags,
                unset_cells: UnsetCells::Kept,
                holds_entities: true,
                holds_ticks: true,
                holds_description: false,
                holds_regions: false,
                holds_biomes: true,
                holds_palettes: false,
                is_part_of_a_world: true,
            },
        }
    }
}
