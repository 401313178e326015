//! Placing a build in any world so that nothing is lost.

use std::collections::BTreeSet;
use std::hash::Hasher;
use std::path::PathBuf;

use serde::Serialize;
use twox_hash::XxHash64;

use super::journal::{Journal, Record};
use super::{Backend, World, identities, verify};
use crate::base::{Error, Progress, Result};
use crate::format::{Losses, limits, nbt};
use crate::voxel::{BlockId, BlockState, Bounds, Entity, Pos, Section, Volume};

/// What an error says if the world may have been changed.
pub(super) const PARTLY_PLACED: &str = "The build is partly placed.";

/// [`Placed::differences`] stops at this many.
const DIFFERENCES_LISTED: usize = 1000;

/// How to place a build. The default keeps its coordinates, records an undo, and does not verify.
#[derive(Clone, Debug, Default)]
pub struct PlaceOptions {
    at: Option<Pos>,
    verify: bool,
    dry_run: bool,
    no_undo: bool,
    strict: bool,
    undo_folder: Option<PathBuf>,
    known_as: Option<u64>,
}

impl PlaceOptions {
    /// Puts the build's lowest corner here.
    pub fn at(self, corner: Pos) -> Self {
        Self { at: Some(corner), ..self }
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

/// A place where the world does not hold what was sent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// Where.
    pub at: Pos,
    /// The block state, block entity or entity that was sent.
    pub expected: String,
    /// What is there instead.
    pub found: String,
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
    let (mut build, mut losses) =
        (if bounds == own { volume.packed() } else { volume.moved_to(bounds.min) }, Losses::default());
    build.unset_voids();
    world.backend.adapt(&mut build, &mut losses);
    if !world.backend.holds_ticks() {
        losses.dropped("scheduled ticks", std::mem::take(&mut build.ticks).len() as u64);
    }
    losses.extend(&world.backend.further_losses(&build)?);
    if options.strict {
        losses.forbid()?;
    }
    let is_needed = !options.no_undo || !build.entities.is_empty();
    let fingerprint = options.known_as.unwrap_or_else(|| if is_needed { fingerprint(&build) } else { 0 });
    for entity in &mut build.entities {
        entity.block().checked()?;
        entity.settle();
    }
    identities::renew(&mut build, fingerprint);
    let mut placed = Placed {
        bounds,
        blocks: build.block_count(),
        cells: build.counts().iter().sum(),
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
    let (mut record, mut needed): (Option<Record>, Option<Volume>) = (None, None);
    if !options.no_undo {
        let journal = Journal::open(options.undo_folder.as_deref())?;
        record = journal.latest(Some(&world.address)).filter(|record| record.build == fingerprint);
        placed.resumed = record.as_ref().is_some_and(|record| !record.is_finished);
        if !placed.resumed {
            let mut before = read_under(build, &*world.backend, "recording undo", progress)?;
            // Placing a build on itself must not bury the record of what it first replaced.
            if record.is_none() || mismatches(build, &before, &*world.backend).cells().next().is_some() {
                warn_of_vague_blocks(&before, &*world.backend, progress);
                before.entities = build.entities.clone();
                record = Some(journal.begin(&world.address, fingerprint, &before)?);
            }
            // Most of a build is air over air, which need not be sent.
            let (own_air, old_air) = (air_ids(build), air_ids(&before));
            needed = Some(build.select(&before, |own, old| !(own_air[own.index()] && old_air[old.index()])));
        }
    }

    let needed = needed.as_ref().unwrap_or(build);
    progress.stage("placing", needed.counts().iter().sum());
    let written = world.backend.write(needed, &mut placed.refused, progress);
    let written = written.and_then(|()| record.as_ref().map_or(Ok(()), Record::note_entities_sent));
    written.and_then(|()| world.backend.replace_entities(&build.entities, &mut placed.refused)).map_err(|error| {
        let way_back = if record.is_some() { ", or `voxwright undo` to take it back" } else { "" };
        Error::new(error.kind(), format!("{error}\n{PARTLY_PLACED} Run the same command to finish it{way_back}."))
    })?;
    if let Some(record) = &mut record {
        record.mark(true)?;
    }
    if options.verify {
        verify(build, &*world.backend, placed, progress)?;
    }
    Ok(())
}

fn air_ids(volume: &Volume) -> Vec<bool> {
    let air = BlockState::air();
    volume.palette().iter().enumerate().map(|(id, state)| id != 0 && *state == air).collect()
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

/// What the world holds in the cells that `build` sets, and the entities around them.
fn read_under(build: &Volume, backend: &dyn Backend, stage: &str, progress: &dyn Progress) -> Result<Volume> {
    let Some(bounds) = build.bounds() else { return Ok(Volume::new(build.data_version)) };
    let is_filled = |key| !matches!(build.section(key), None | Some(Section::Uniform(BlockId::UNSET)));
    progress.stage(stage, bounds.cells());
    let found = backend.read(bounds, &|tile| tile.sections().positions().any(is_filled), progress)?.volume;
    let mut under = found.select(build, |_, own| own != BlockId::UNSET);
    under.entities = found.entities;
    Ok(under)
}

/// The cells of `build` that do not read as they should in `found`.
fn mismatches(build: &Volume, found: &Volume, backend: &dyn Backend) -> Volume {
    let ids: rustc_hash::FxHashMap<&BlockState, usize> = found.palette().iter().zip(0..).skip(1).collect();
    let expected: Vec<_> = build.palette().iter().map(|state| ids.get(&backend.as_read(state)).copied()).collect();
    build.select(found, |own, theirs| expected[own.index()] != Some(theirs.index()))
}

fn warn_of_vague_blocks(before: &Volume, backend: &dyn Backend, progress: &dyn Progress) {
    let counted = before.palette().iter().zip(before.counts());
    let vague = counted.filter(|(state, count)| *count > 0 && backend.is_vague(state));
    let listed: Vec<String> = vague.map(|(state, count)| format!("{} ({count})", state.short_name())).collect();
    if !listed.is_empty() {
        let listed = listed.join(", ");
        progress.warn(&format!(
            "this server tells only a block's type, so undo cannot restore the variant, facing or contents of: {listed}"
        ));
    }
}

fn verify(build: &Volume, backend: &dyn Backend, placed: &mut Placed, progress: &dyn Progress) -> Result<()> {
    let found = read_under(build, backend, "verifying", progress)?;
    let wrong = mismatches(build, &found, backend);
    let difference = |at: Pos, expected: String, found: Option<&BlockState>| Difference {
        at,
        expected,
        found: found.map_or_else(|| "nothing".to_owned(), BlockState::to_string),
    };
    let blocks = wrong.blocks().map(|(at, state)| difference(at, state.to_string(), found.get(at)));
    let mut others = Vec::new();
    for (at, sent) in build.block_entities().filter(|(at, _)| wrong.get(*at).is_none()) {
        let Some(read) = found.block_entity(at) else {
            others.push(difference(at, format!("data of {}", sent.id), None));
            continue;
        };
        if let Some(tag) = verify::compare(&sent.data, &read.data, build.data_version) {
            others.push(Difference {
                at,
                expected: format!("{} with {} = {}", sent.id, tag.path, tag.expected),
                found: tag.found,
            });
        }
    }
    let uuids = |entity: &Entity| entity.uuid().into_iter().chain(entity.rider_uuids());
    let present: BTreeSet<_> = found.entities.iter().flat_map(uuids).collect();
    let absent = build.entities.iter().filter(|entity| uuids(entity).any(|uuid| !present.contains(&uuid)));
    let absent = absent.filter(|entity| placed.bounds.contains(entity.block()));
    others.extend(absent.map(|entity| difference(entity.block(), format!("entity {}", entity.id), None)));
    placed.different = Some(wrong.counts().iter().sum::<u64>() + others.len() as u64);
    placed.differences = blocks.chain(others).take(DIFFERENCES_LISTED).collect();
    Ok(())
}
