//! A world's ground as a site to build on.

use super::{Reach, World};
use crate::base::{Error, Progress, Result};
use crate::format::anvil::{self, heightmap};
use crate::site::{Point, Site};
use crate::voxel::{Bounds, Volume};

/// A few peaks or pits that the box cuts are not worth a warning.
const NOTABLE_SHARE: f64 = 0.05;
/// A biome is asked for this far above the surface, since caves have biomes of their own.
const ABOVE_THE_CAVES: i32 = 8;

impl World {
    /// The box if there is one, or else the build area.
    pub fn box_or_build_area(&self, given: Option<Bounds>) -> Result<Bounds> {
        if let Some(bounds) = given {
            return Ok(bounds);
        }
        self.build_area()?.ok_or_else(|| Error::invalid(format!("{self} has no build area; give a box, as with --box")))
    }

    /// Reads and surveys a box, or else the build area at the world's full height. `progress` is warned of parts
    /// that cannot be read, and of a box that cuts the land.
    pub fn survey(&self, area: Option<Bounds>, progress: &dyn Progress) -> Result<Site> {
        let mut bounds = self.box_or_build_area(area)?;
        let (bottom, top) = self.heights().into_inner();
        if area.is_none() {
            // A build area is set for its rectangle. Its height is often one block, or wherever the player stood.
            bounds.min.y = bottom;
            bounds.max.y = top;
        }

        let mut pulled = self.read_box(bounds, Reach::LoadedChunks, progress)?;
        // The build gets a copy of the ground, which then costs nothing.
        pulled.volume.pack();
        if !pulled.losses.is_empty() {
            progress.warn(format!("parts of the site could not be read:\n{}", pulled.losses).trim_end());
        }
        warn_of_height(&pulled.volume, bottom, top, progress);

        progress.stage("surveying", 0);
        let site = Site::survey(pulled.volume, None)?;
        let biomes = sample_biomes(&site, self)?;
        Ok(site.with_biomes(biomes))
    }
}

/// The coarse grid on which a site's biomes are known.
pub(super) fn biome_points(site: &Site) -> Vec<Point> {
    const SAMPLES_A_SIDE: i32 = 8;
    let area = site.area();
    let along = |least: i32, side: i32, step: i32| least + side * (2 * step + 1) / (2 * SAMPLES_A_SIDE);
    let mut points = Vec::new();
    for i in 0..SAMPLES_A_SIDE {
        for j in 0..SAMPLES_A_SIDE {
            points.push(Point::new(along(area.min.x, area.width(), i), along(area.min.z, area.depth(), j)));
        }
    }
    points
}

fn sample_biomes(site: &Site, world: &World) -> Result<Vec<(Point, String)>> {
    let mut samples = Vec::new();
    for point in biome_points(site) {
        let height = site.column(point).map_or(site.bounds().max.y, |column| column.surface + ABOVE_THE_CAVES);
        if let Some(name) = world.biome(point.at(height.min(*world.heights().end())))? {
            samples.push((point, name));
        }
    }
    Ok(samples)
}

/// Says so if the site's top or floor, and not the land, will limit the build.
fn warn_of_height(blocks: &Volume, world_bottom: i32, world_top: i32, progress: &dyn Progress) {
    let Some(bounds @ Bounds { min, max }) = blocks.bounds() else { return };
    let is_ground = |state| heightmap::Traits::of(state).count_in("MOTION_BLOCKING_NO_PLANTS") == Some(true);
    let ground: Vec<bool> = blocks.palette().iter().map(is_ground).collect();

    let mut cramped = 0u32;
    let mut floorless = 0u32;
    for key in anvil::chunks_of(bounds) {
        let free = heightmap::columns(blocks, key, min.y..=max.y, &ground);
        for (pos, free) in anvil::column(key, min.y..=min.y).positions().zip(free) {
            if !bounds.contains(pos) || blocks.get(pos).is_none() {
                continue;
            }
            if free == min.y {
                floorless += 1;
            } else if max.y - free + 1 < Site::HEADROOM {
                cramped += 1;
            }
        }
    }

    let share = |count: u32| f64::from(count) / (f64::from(bounds.size().x) * f64::from(bounds.size().z));
    if share(cramped) >= NOTABLE_SHARE {
        let (owner, advice) = if max.y < world_top { ("box", "; raise the top of --box") } else { ("world", "") };
        progress.warn(&format!(
            "the height limits this build: {:.0}% of the ground is less than {} blocks below the top of the \
             {owner} (y = {}), so buildings are left out there{advice}",
            100.0 * share(cramped),
            Site::HEADROOM,
            max.y
        ));
    }
    if share(floorless) >= NOTABLE_SHARE && min.y > world_bottom {
        progress.warn(&format!(
            "the height limits this build: {:.0}% of the ground is below the box (y = {}); lower the floor of --box",
            100.0 * share(floorless),
            min.y
        ));
    }
}
