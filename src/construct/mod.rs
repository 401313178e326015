//! Turns plans into blocks.

pub(crate) mod assembly;
mod building;
mod catalogue;
mod custom;
mod fortify;
mod grounds;
mod land;
pub(crate) mod level;
mod life;
mod palette;
mod raise;
pub(crate) mod settlement;
mod siting;
mod story;
mod streets;
mod streetscape;
mod style;
mod summary;
mod text;
mod tidy;

pub(crate) use custom::Custom;
pub(crate) use style::{Local, Style};
use summary::Summary;

use crate::base::Result;
use catalogue::Catalogue;

/// Everything that a settlement is built from.
pub(crate) struct Kit {
    style: Style,
    catalogue: Catalogue,
    customs: Vec<Custom>,
}

impl Kit {
    pub(crate) fn new(style: Style, customs: Vec<Custom>) -> Result<Self> {
        Ok(Self { style, catalogue: Catalogue::load()?, customs })
    }
}
