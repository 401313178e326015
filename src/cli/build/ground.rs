//! Reading the ground of a build from a world or a file.

use std::path::Path;

use super::Arguments;
use crate::base::{Error, Progress, Result};
use crate::cli::Console;
use crate::format;
use crate::site::Site;
use crate::voxel::{Bounds, Pos};

impl Arguments {
    pub(super) fn survey(&self, address: &str, console: &Console) -> Result<Site> {
        let is_file = Path::new(address).is_file() && !address.ends_with("level.dat");
        if !is_file {
            return self.place.world.open(address)?.survey(self.bounds, console);
        }

        let mut blocks = format::read(address)?;
        match (self.bounds, blocks.bounds()) {
            (Some(wanted), Some(held)) => {
                let outside = || Error::invalid(format!("--box {wanted} is outside {address}, which holds {held}"));
                blocks = blocks.cropped(wanted.intersection(held).ok_or_else(outside)?);
            }
            // A schematic is often cut just above its tallest tree. What is above it is sky.
            (None, Some(held)) => {
                let highest = blocks.blocks().filter(|(_, state)| !state.is_air()).map(|(pos, _)| pos.y).max();
                let top = held.max.y.max(highest.unwrap_or(held.min.y) + Site::HEADROOM);
                blocks.include(Bounds::new(held.min, Pos::new(held.max.x, top, held.max.z)));
            }
            (_, None) => {}
        }
        blocks.pack();

        console.stage("surveying", 0);
        Site::survey(blocks, None)
    }
}
