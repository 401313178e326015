//! Placing a build in any world so that nothing is lost.

use std::hash::Hasher;
use std::path::PathBuf;

use serde::Serialize;
use twox_hash::XxHash64;

use super::journal::Journal;
use super::recording::{self, Recorded};
use super::verify::{self, Difference};
use super::{World, identities};
use crate::base::{Error, Progress, Result};
use crate::format::{Losses, anvil, limits, nbt};
use crate::voxel::{BlockId, Bounds, Pos, Section, Volume};

/// What an error says if the world may have been changed.
pub(super) const PARTLY_PLACED: &str = "The build is partly placed.";

/// How to place a build. The default keeps its coordinates, records an undo, and does not verify.
#[derive(Clone, Debug, Default)]
pub struct PlaceOptions {
    pub(super) at: Option<Pos>,
    verify: bool,
    pub(super) dry_run: bool,
    no_undo: bool,
    strict: bool,
    pub(super) undo_folder: Option<PathBuf>,
    known_as: Option<u64>,
    only_reserve: bool,
}

impl PlaceOptions {
    /// Puts the build's lowest corner here.
    pub fn at(self, corner: Pos) -> Self {
        Self { at: Some(corner), ..self }
    }

    pub(crate) fn corner(&self) -> Option<Pos> {
        self.at
    }

    /// Reads the build back afterwards, and lists what differs.
    pub fn verify(self, verify: bool) -> Self {
        Self { verify, ..self }
    }

    /// Only reports what would be placed.
    pub fn dry_run(self, dry_run: bool) -> Self {
        Self { dry_run, ..self }
    }

    /// Skips the record of what is overwritten.
    pub fn no_undo(self, no_undo: bool) -> Self {
        Self { no_undo, ..self }
    }

    /// Makes any substitution an error, before anything is written.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Stands in for the fingerprint, for a build that is placed again from a stored copy.
    pub(crate) fn known_as(self, known_as: Option<u64>) -> Self {
        Self { known_as, ..self }
    }

    /// Writes nothing, but records all that the build will cover, as if placing it had been interrupted. Whatever is
    /// then put there on the way to the build is undone with it.
    pub(crate) fn only_reserve(self, only_reserve: bool) -> Self {
        Self { only_reserve, ..self }
    }

    /// Keeps undo records here, not in `$VOXWRIGHT_UNDO_DIR` or the user's data folder.
    pub fn undo_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { undo_folder: Some(folder.into()), ..self }
    }
}

/// What [`place`] did, or in a dry run would do.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Placed {
    /// Where the build is.
    pub bounds: Bounds,
    /// How many blocks other than air.
    pub blocks: u64,
    /// How many cells, air included.
    pub cells: u64,
    /// How many block entities.
    pub block_entities: usize,
    /// How many entities.
    pub entities: usize,
    /// What the world cannot hold, and what stands in for it.
    pub losses: Losses,
    /// What the server rejected one by one, with its reasons.
    pub refused: Losses,
    /// Whether this finished a placement that had been interrupted.
    pub resumed: bool,
    /// How many things differed when read back; `None` without verification.
    pub different: Option<u64>,
    /// The first thousand of them.
    pub differences: Vec<Difference>,
}

/// Writes a build into a world. If it is interrupted, the same call finishes the job and keeps the
/// first undo record. Look at [`Placed::refused`] and [`Placed::different`] too: neither is an `Err`.
pub fn place(volume: &Volume, world: &mut World, options: &PlaceOptions, progress: &dyn Progress) -> Result<Placed> {
    let own = limits::check_box(volume.bounds().ok_or_else(|| Error::impossible("there are no blocks to place"))?)?;
    let bounds = Bounds::sized(options.at.unwrap_or(own.min).checked()?, own.size());
    bounds.max.checked()?;
    if ![bounds.min.y, bounds.max.y].iter().all(|y| world.heights().contains(y)) {
        return Err(world.beyond_heights(bounds));
    }

    if !options.no_undo && !options.dry_run {
        world.backend.check_readable().map_err(|error| world.address.blame(error))?;
    }

    let mut build = if bounds == own { volume.packed() } else { volume.moved_to(bounds.min) };
    let mut losses = Losses::default();
    losses.drop_layers(&mut build);
    build.unset_voids();
    world.backend.adapt(&mut build, &mut losses);
    if !world.backend.holds_ticks() {
        losses.dropped("scheduled ticks", std::mem::take(&mut build.ticks).len() as u64);
    }
    anvil::note_maps(&build, &mut losses);
    losses.extend(&world.backend.further_losses(&build)?);
    if options.strict {
        losses.forbid()?;
    }

    let is_needed = !options.no_undo || !build.entities.is_empty();
    let fingerprint = match options.known_as {
        Some(known) => known,
        None if is_needed => fingerprint(&build),
        None => 0,
    };
    for entity in &mut build.entities {
        entity.block().checked()?;
        entity.settle();
    }
    identities::renew(&mut build, fingerprint);

    let mut placed = Placed {
        bounds,
        blocks: build.block_count(),
        cells: build.cell_count(),
        block_entities: build.block_entities.len(),
        entities: build.entities.len(),
        losses,
        refused: Losses::default(),
        resumed: false,
        different: None,
        differences: Vec::new(),
    };

    if !options.dry_run {
        world.backend.prepare(&build)?;
        carry_out(&build, fingerprint, world, options, &mut placed, progress)
            .map_err(|error| world.address.blame(error))?;
    }
    Ok(placed)
}

fn carry_out(
    build: &Volume,
    fingerprint: u64,
    world: &mut World,
    options: &PlaceOptions,
    placed: &mut Placed,
    progress: &dyn Progress,
) -> Result<()> {
    let mut recorded = None;
    if !options.no_undo {
        let journal = Journal::open(options.undo_folder.as_deref())?;
        if options.only_reserve {
            return recording::reserve(build, fingerprint, world, &journal, progress);
        }
        recorded = Some(recording::record(build, fingerprint, world, &journal, progress)?);
    }
    placed.resumed = recorded.as_ref().is_some_and(|recorded| recorded.is_resumed);

    if let Err(error) = write(build, recorded.as_ref(), world, &mut placed.refused, progress) {
        let way_back = if recorded.is_some() { ", or `voxwright undo` to take it back" } else { "" };
        let message = format!("{error}\n{PARTLY_PLACED} Run the same command to finish it{way_back}.");
        return Err(Error::new(error.kind(), message));
    }

    if let Some(recorded) = &mut recorded {
        recorded.record.mark(true)?;
    }

    if options.verify {
        let verdict = verify::verify(build, &*world.backend, progress)?;
        placed.different = Some(verdict.count);
        placed.differences = verdict.first;
    }
    Ok(())
}

fn write(
    build: &Volume,
    recorded: Option<&Recorded>,
    world: &mut World,
    refused: &mut Losses,
    progress: &dyn Progress,
) -> Result<()> {
    let needed = recorded.map_or(build, |recorded| &recorded.needed);
    progress.stage("placing", needed.cell_count());
    world.backend.write(needed, refused, progress)?;

    if let Some(recorded) = recorded {
        recorded.record.note_entities_sent()?;
        // Adding an entity replaces its twin only in a loaded chunk.
        world.backend.remove_entities(&recorded.twins, progress)?;
    }
    world.backend.replace_entities(&build.entities, refused)
}

/// The same for the same blocks in the same place.
pub(super) fn fingerprint(build: &Volume) -> u64 {
    let states: Vec<u64> =
        build.palette().iter().map(|state| XxHash64::oneshot(0, state.as_str().as_bytes())).collect();
    let mut hasher = XxHash64::with_seed(0);
    for (key, section) in build.filled_sections() {
        let value = |id: BlockId| if id == BlockId::UNSET { 0 } else { states[id.index()] };
        let cells = match section {
            Section::Uniform(id) => value(*id),
            mixed => mixed
                .cells()
                .iter()
                .zip((1..).step_by(2))
                .fold(0u64, |sum, (id, odd)| sum.rotate_left(7).wrapping_add(value(*id).wrapping_mul(odd))),
        };
        hasher.write(format!("{key}{cells}").as_bytes());
    }
    let block_entities = build.block_entities().map(|(pos, entity)| (pos, &entity.data));
    for (pos, data) in block_entities.chain(build.entities.iter().map(|entity| (entity.block(), &entity.data))) {
        hasher.write(format!("{pos}{}", nbt::text::print(data)).as_bytes());
    }
    hasher.finish()
}
