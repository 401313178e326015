//! The checks that a player would make, from a build's blocks alone.
//!
//! ```
//! use voxwright::audit::{Fault, audit};
//! use voxwright::voxel::{Pos, Volume};
//!
//! let mut build = Volume::default();
//! build.set(Pos::new(0, 0, 0), &"stone".parse()?);
//! build.set(Pos::new(0, 5, 0), &"oak_planks".parse()?);
//! assert_eq!(audit(&build)?[0].fault, Fault::Floating);
//! # Ok::<(), voxwright::Error>(())
//! ```

mod physics;
mod reach;
mod rooms;
mod scene;
mod stands;

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;

use crate::base::Result;
use crate::grid::flood;
use crate::voxel::{Pos, Volume};
use scene::Scene;

/// What is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fault {
    /// A player cannot walk to this door and back.
    UnreachableDoor,
    /// A player cannot walk to this bed and back.
    UnreachableBed,
    /// Blocks that touch nothing that stands on the ground.
    Floating,
    /// A torch, plant or the like with nothing to hold it.
    WouldDrop,
    /// Sand or the like with nothing beneath it.
    WouldFall,
    /// Leaves too far from a log.
    WouldDecay,
    /// One half of a door.
    HalfDoor,
    /// One half of a bed.
    HalfBed,
    /// A source of water or lava with a way out.
    WouldSpill,
    /// Indoor floor with no light, where mobs spawn.
    Dark,
    /// Indoor floor under the open sky.
    RoofHole,
}

/// One fault, or a patch of the same fault.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// What is wrong.
    pub fault: Fault,
    /// Where; for a patch, one of its blocks.
    pub at: Pos,
    /// The block there.
    pub block: String,
    /// How many blocks the patch has.
    pub blocks: usize,
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { at, block, .. } = self;
        match self.fault {
            Fault::UnreachableDoor | Fault::UnreachableBed => {
                write!(out, "{at}: a player cannot walk to this {block} and back")
            }
            Fault::Floating => write!(out, "{at}: {block} floats"),
            Fault::WouldDrop => write!(out, "{at}: {block} has nothing to hold it and would drop"),
            Fault::WouldFall => write!(out, "{at}: {block} would fall"),
            Fault::WouldDecay => write!(out, "{at}: {block} are too far from a log and would decay"),
            Fault::HalfDoor | Fault::HalfBed => write!(out, "{at}: {block} lacks its other half"),
            Fault::WouldSpill => write!(out, "{at}: {block} would spill"),
            Fault::Dark => write!(out, "{at}: indoor floor is dark enough for mobs"),
            Fault::RoofHole => write!(out, "{at}: there is a hole in the roof above this floor"),
        }?;
        if self.blocks > 1 { write!(out, " ({} blocks)", self.blocks) } else { Ok(()) }
    }
}

/// Every fault in a build. Unset cells count as air.
pub fn audit(volume: &Volume) -> Result<Vec<Finding>> {
    Ok(gather(volume, faults(volume)?))
}

/// The faults of a build that the ground had not before it, in the same coordinates.
pub fn audit_except(volume: &Volume, ground: &Volume) -> Result<Vec<Finding>> {
    let old = faults(ground)?;
    Ok(gather(volume, faults(volume)?.difference(&old).copied().collect()))
}

fn faults(volume: &Volume) -> Result<BTreeSet<(Fault, Pos)>> {
    let Some(scene) = Scene::new(volume)? else { return Ok(BTreeSet::new()) };
    let (walking, (physics, rooms)) =
        rayon::join(|| reach::check(&scene), || rayon::join(|| physics::check(&scene), || rooms::check(&scene)));
    Ok(walking.into_iter().chain(physics).chain(rooms).collect())
}

/// Makes one finding of each patch of touching blocks with the same fault.
fn gather(volume: &Volume, mut faults: BTreeSet<(Fault, Pos)>) -> Vec<Finding> {
    let mut findings = Vec::new();
    while let Some((fault, at)) = faults.pop_first() {
        let spreads =
            matches!(fault, Fault::Floating | Fault::WouldDecay | Fault::WouldSpill | Fault::Dark | Fault::RoofHole);
        let patch =
            flood(at, |pos, patch| patch.extend(pos.touching().filter(|it| spreads && faults.remove(&(fault, *it)))));
        let block = volume.get(at).map_or("air", |state| state.short_name()).to_owned();
        findings.push(Finding { fault, at, block, blocks: patch.len() });
    }
    findings
}
