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
//!
//! A `scene` gives the build cell by cell and as `columns`. `physics` and `floating` find what the game would
//! change, `rooms` the dark and roofless floors, and `fit` how the build sits on the ground that was there.
//! `stands` lists where a player can be, which `reach` follows to doors and beds and `levels` through mazes.
//! `enclosure` tells a level from a home.

mod columns;
mod enclosure;
mod fit;
mod floating;
mod levels;
mod physics;
mod reach;
mod rooms;
mod scene;
mod stands;

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;

use crate::base::Result;
use crate::game::Light;
use crate::grid::flood;
use crate::site::{Point, Site};
use crate::voxel::{BlockId, Bounds, Pos, SECTION_CELLS, Section, Volume};
use levels::Levels;
use scene::{Scene, WasThere};

/// Whether a kind of fault is to be looked for.
type IsAsked<'a> = &'a (dyn Fn(Fault) -> bool + Sync);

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
    /// A door far below the ground, or at the bottom of a pit. Found by [`audit_except`] alone, as are the rest.
    Sunk,
    /// A door far above the ground, with no storey beneath it.
    Perched,
    /// Ground that is cut deep and left open to the sky.
    Trench,
    /// Paving with no light, where mobs spawn.
    DarkStreet,
    /// A level's diamond block, which a player cannot get to from its gold one.
    UnreachableExit,
    /// The start of a level on the ground, which a player cannot walk to and back.
    UnreachableEntrance,
    /// A bed or a workstation that a villager cannot walk to. Found by [`audit_as_a_villager`] alone.
    OutOfVillagersReach,
}

impl Fault {
    /// The fewest touching blocks that make a finding; `None` for a fault of single things.
    fn least_patch(self) -> Option<usize> {
        match self {
            Self::Floating | Self::WouldDecay | Self::WouldSpill | Self::Dark | Self::RoofHole => Some(1),
            Self::Trench => Some(48),
            Self::DarkStreet => Some(12),
            _ => None,
        }
    }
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
            Fault::UnreachableExit => write!(out, "{at}: a player cannot get from the level's entrance to this exit"),
            Fault::UnreachableEntrance => write!(out, "{at}: a player cannot walk to this level's entrance and back"),
            Fault::OutOfVillagersReach => write!(out, "{at}: a villager cannot walk to this {block} and back"),
            Fault::Floating => write!(out, "{at}: {block} floats"),
            Fault::WouldDrop => write!(out, "{at}: {block} has nothing to hold it and would drop"),
            Fault::WouldFall => write!(out, "{at}: {block} would fall"),
            Fault::WouldDecay => write!(out, "{at}: {block} are too far from a log and would decay"),
            Fault::HalfDoor | Fault::HalfBed => write!(out, "{at}: {block} lacks its other half"),
            Fault::WouldSpill => write!(out, "{at}: {block} would spill"),
            Fault::Dark => write!(out, "{at}: indoor floor is dark enough for mobs"),
            Fault::RoofHole => write!(out, "{at}: there is a hole in the roof above this floor"),
            Fault::Sunk => write!(out, "{at}: this {block} is sunk far below the ground around it"),
            Fault::Perched => write!(out, "{at}: this {block} is perched far above the ground"),
            Fault::Trench => write!(out, "{at}: the ground is cut into a trench"),
            Fault::DarkStreet => write!(out, "{at}: the street is dark enough for mobs"),
        }?;
        if self.blocks > 1 { write!(out, " ({} blocks)", self.blocks) } else { Ok(()) }
    }
}

/// Every fault in a build. Unset cells count as air.
pub fn audit(volume: &Volume) -> Result<Vec<Finding>> {
    let Some(bounds) = volume.bounds() else { return Ok(Vec::new()) };
    Ok(gather(volume, faults(&Scene::new(volume, bounds)?, &|_| false, None, &|_| true)))
}

/// The faults of a build that the ground had not before it, in the same coordinates, and how it sits on that ground.
pub fn audit_except(volume: &Volume, ground: &Volume) -> Result<Vec<Finding>> {
    let Some(bounds) = worth_a_look(volume, ground) else { return Ok(Vec::new()) };
    let scene = Scene::new(volume, bounds)?;
    new_findings(&scene, volume, ground, &Site::survey(ground.cropped(bounds), None)?)
}

/// The beds and workstations that a villager cannot walk to, since it climbs no ladder and opens no gate. Those that
/// the `ground` had before the build are left out.
pub fn audit_as_a_villager(volume: &Volume, ground: Option<&Volume>) -> Result<Vec<Finding>> {
    let Some(bounds) = ground.map_or(volume.bounds(), |ground| worth_a_look(volume, ground)) else {
        return Ok(Vec::new());
    };
    Ok(out_of_villagers_reach(&Scene::new(volume, bounds)?, volume, ground))
}

/// As [`audit_except`], on ground that has been surveyed, and with [`audit_as_a_villager`]'s if it `has_villagers`.
pub(crate) fn audit_on(volume: &Volume, site: &Site, has_villagers: bool) -> Result<Vec<Finding>> {
    let ground = site.blocks();
    let Some(bounds) = worth_a_look(volume, ground) else { return Ok(Vec::new()) };
    let scene = Scene::new(volume, bounds)?;
    let as_a_villager =
        || if has_villagers { out_of_villagers_reach(&scene, volume, Some(ground)) } else { Vec::new() };
    let (findings, more) = rayon::join(|| new_findings(&scene, volume, ground, site), as_a_villager);
    Ok([findings?, more].concat())
}

fn out_of_villagers_reach(scene: &Scene, volume: &Volume, ground: Option<&Volume>) -> Vec<Finding> {
    let was_there = |pos: Pos| ground.is_some_and(|ground| ground.get(pos) == volume.get(pos));
    gather(volume, reach::as_a_villager(scene, &was_there).into_iter().collect())
}

/// The light that lamps give in and next to `part`, as the audit sees it.
pub(crate) fn lamplight(volume: &Volume, part: Bounds) -> Result<Light> {
    /// No lamp shines further.
    const REACH: i32 = 15;
    Ok(Scene::new(volume, part.grown(Pos::new(REACH, REACH, REACH)))?.light())
}

fn new_findings(scene: &Scene, volume: &Volume, ground: &Volume, site: &Site) -> Result<Vec<Finding>> {
    let was_there = |pos: Pos| ground.get(pos) == volume.get(pos);
    let was_a_cave = |feet: Pos| {
        let Some(column) = site.column(Point::of(feet)).filter(|it| it.ground > feet.y) else { return false };
        // It is ours once we have made both its floor and its ceiling.
        let has_its_ceiling = (feet.y + 2..=column.ground).all(|y| was_there(Pos { y, ..feet }));
        was_there(feet) && was_there(feet.up(1)) && (has_its_ceiling || was_there(feet.up(-1)))
    };
    let mut found = faults(scene, &was_there, Some(site), &|_| true);
    found.retain(|(fault, pos)| !(*fault == Fault::Dark && was_a_cave(*pos)));
    // How a build sits on its ground cannot be the ground's own fault.
    let is_of_the_fit =
        |fault: &Fault| matches!(fault, Fault::Sunk | Fault::Perched | Fault::Trench | Fault::DarkStreet);
    let in_doubt: BTreeSet<Fault> = found.iter().map(|(fault, _)| *fault).filter(|it| !is_of_the_fit(it)).collect();
    if !in_doubt.is_empty() {
        let old = faults(&Scene::new(ground, scene.bounds)?, &|_| true, None, &|fault| in_doubt.contains(&fault));
        found.retain(|fault| !old.contains(fault));
    }
    Ok(gather(volume, found))
}

/// The build's box without the depths and the sky, where nothing has changed.
fn worth_a_look(volume: &Volume, ground: &Volume) -> Option<Bounds> {
    /// What is kept under the lowest change, so that the ground around it still holds together.
    const BELOW: i32 = 12;
    let Bounds { min, max } = volume.bounds()?;
    // The palette's first entry stands for unset cells, and is air as a later one may be.
    let find = |state| ground.palette().iter().rposition(|it| it == state);
    let before: Vec<Option<usize>> = [Some(0)].into_iter().chain(volume.palette()[1..].iter().map(find)).collect();

    let top = |blocks: &Volume| {
        let is_air =
            |section: &Section| matches!(section, Section::Uniform(id) if blocks.palette()[id.index()].is_air());
        blocks.sections().into_iter().filter(|(_, it)| !is_air(it)).map(|(key, _)| key.y * 16 + 15).max()
    };
    let (mut low, high) = (max.y, top(volume).max(top(ground)).unwrap_or(max.y));

    let has_same_ids = volume.palette().starts_with(ground.palette());
    for (key, section) in volume.sections() {
        let old = ground.section(key);
        if key.y * 16 >= low || has_same_ids && old.is_some_and(|old| old.is_shared_with(section)) {
            continue;
        }

        let old = old.map_or([BlockId::UNSET; SECTION_CELLS], Section::cells);
        let differs = |(new, old): (&BlockId, &BlockId)| before[new.index()] != Some(old.index());
        // Cells are in order of height.
        let first = section.cells().iter().zip(&old).position(differs);
        low = first.map_or(low, |cell| low.min(key.y * 16 + Section::offset(cell).y));
    }

    Some(Bounds::new(Pos { y: min.y.max(low.min(high) - BELOW), ..min }, Pos { y: max.y.min(high + 2), ..max }))
}

/// Checks that could find none of the faults that `is_asked` are left out.
fn faults(scene: &Scene, was_there: WasThere, before: Option<&Site>, is_asked: IsAsked) -> BTreeSet<(Fault, Pos)> {
    let on_foot = || {
        let levels = Levels::find(scene);
        // With no ground, a level needs no way in.
        let entrances = if before.is_some() { levels.entrances() } else { Vec::new() };
        let must_walk = !entrances.is_empty() || is_asked(Fault::UnreachableDoor) || is_asked(Fault::UnreachableBed);
        let unreached = if must_walk { reach::check(scene, was_there, &entrances) } else { Vec::new() };
        (levels, unreached)
    };
    let by_light = || {
        if before.is_none() && !is_asked(Fault::Dark) && !is_asked(Fault::RoofHole) {
            return Vec::new();
        }
        let light = scene.light();
        let fit = before.map(|site| fit::check(scene, &light, site, was_there));
        [rooms::check(scene, &light), fit.unwrap_or_default()].concat()
    };
    // Light and the walk each keep to one core, so they start first; physics fills whichever core is free.
    let (rooms, ((levels, unreached), physics)) =
        rayon::join(by_light, || rayon::join(on_foot, || physics::check(scene, is_asked)));
    let all = unreached.into_iter().chain(physics).chain(rooms).chain(levels.faults());
    all.filter(|(fault, at)| !levels.excuses(scene, *fault, *at)).collect()
}

/// Makes one finding of each patch of touching blocks with the same fault.
fn gather(volume: &Volume, mut faults: BTreeSet<(Fault, Pos)>) -> Vec<Finding> {
    let mut findings = Vec::new();
    while let Some((fault, at)) = faults.pop_first() {
        let least = fault.least_patch();
        let patch = flood(at, |pos, patch| {
            if least.is_some() {
                patch.extend(pos.touching().filter(|it| faults.remove(&(fault, *it))));
            }
        });

        if patch.len() >= least.unwrap_or(1) {
            let block = volume.get(at).map_or("air", |state| state.short_name()).to_owned();
            findings.push(Finding { fault, at, block, blocks: patch.len() });
        }
    }
    findings
}
