//! Blocks, signs, books and items, carried from one version or edition to another.

mod block_entities;
mod losses;

pub(crate) use block_entities::block_entity_of;
pub use losses::{Loss, Losses};

/// The data versions of the releases in which stored data changed shape.
pub(crate) mod since {
    /// 1.13: names and properties replace block numbers.
    pub(crate) const FLATTENING: i32 = 1519;
    /// 1.18: chunks lose their `Level` wrapper and reach below y = 0.
    pub(crate) const TALL_WORLDS: i32 = 2860;
    /// 1.20.5: item stacks hold components instead of a tag.
    pub(crate) const COMPONENTS: i32 = 3837;
}
