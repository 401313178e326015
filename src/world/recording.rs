//! Making the undo record of a placement, before anything is written.

use super::change::Change;
use super::compare::{self, Likeness};
use super::journal::{Journal, Record};
use super::{Backend, Reach, Search, World, review, tags};
use crate::base::{Progress, Result};
use crate::voxel::{BlockState, Entity, Pos, Volume};

const STAGE: &str = "recording undo";

pub(super) struct Recorded {
    pub(super) record: Record,
    /// Whether it is the record of an earlier run, which was interrupted.
    pub(super) is_resumed: bool,
    /// The build without its air over air, which is most of it and need not be sent.
    pub(super) needed: Volume,
    /// The entities in the world that have the UUIDs of the build's, without their riders.
    pub(super) twins: Vec<Entity>,
}

pub(super) fn record(
    build: &Volume,
    fingerprint: u64,
    world: &World,
    journal: &Journal,
    progress: &dyn Progress,
) -> Result<Recorded> {
    let backend = &*world.backend;
    let records = journal.records(Some(&world.address));
    let under = compare::read_under(build, backend, STAGE, progress)?;
    let search = find_twins(build, &under, fingerprint, &records, backend, progress)?;
    let twins = search.singles(&build.entities);
    let needed = without_air_over_air(build, &under);

    if let Some(last) = records.last().filter(|record| record.build == fingerprint).cloned() {
        if let Some((address, earlier)) = unfinished(&last, &under, backend) {
            let is_resumed = !earlier.is_unforeseen();

            // Cells that were as the build has them may have changed since, and are now overwritten too.
            let mut original = under;
            original.paste(&earlier.before, Pos::default());
            last.write(&address, &Change::between(&original, build, earlier.replaced, backend))?;
            return Ok(Recorded { record: last, is_resumed, needed, twins });
        }

        // Placing a build on itself must not bury the record of what it first replaced.
        if last.is_finished && is_as_placed(build, &under, &twins, backend) {
            return Ok(Recorded { record: last, is_resumed: false, needed, twins });
        }
    }

    let change = Change::between(&under, build, search.found, backend);
    warn_of_vague_blocks(&under, backend, progress);
    let record = journal.begin(&world.address, fingerprint, &change)?;
    Ok(Recorded { record, is_resumed: false, needed, twins })
}

/// Records every cell that `build` sets, for a placement that will pass through other blocks on its way.
pub(super) fn reserve(
    build: &Volume,
    fingerprint: u64,
    world: &World,
    journal: &Journal,
    progress: &dyn Progress,
) -> Result<()> {
    let backend = &*world.backend;
    let records = journal.records(Some(&world.address));
    let mut under = compare::read_under(build, backend, STAGE, progress)?;

    // What an interrupted run found there is still the state to return to.
    if let Some(last) = records.last().filter(|record| record.build == fingerprint)
        && let Some((address, earlier)) = unfinished(last, &under, backend)
    {
        under.paste(&earlier.before, Pos::default());
        return last.write(&address, &Change::unforeseen(under, build.entities.clone(), earlier.replaced));
    }

    let replaced = find_twins(build, &under, fingerprint, &records, backend, progress)?.found;
    warn_of_vague_blocks(&under, backend, progress);
    journal.begin(&world.address, fingerprint, &Change::unforeseen(under, build.entities.clone(), replaced))?;
    Ok(())
}

/// What the record of an interrupted run holds, unless it is damaged or of another world.
fn unfinished(record: &Record, under: &Volume, backend: &dyn Backend) -> Option<(String, Change)> {
    if record.is_finished {
        return None;
    }
    let (address, change) = record.read().ok()?;
    if review::foreign_to_unfinished(&change, under, backend).is_some() {
        return None;
    }
    Some((address, change))
}

/// The entities that an earlier placement of this build left there.
fn find_twins(
    build: &Volume,
    under: &Volume,
    fingerprint: u64,
    records: &[Record],
    backend: &dyn Backend,
    progress: &dyn Progress,
) -> Result<Search> {
    if build.entities.is_empty() {
        return Ok(Search::default());
    }

    // A server need not load chunks to look for what is unlikely to be there.
    let is_recorded = records.iter().any(|record| record.build == fingerprint);
    let absent_blocks = compare::unlike(build, under, Likeness::Name, backend).block_count();
    let is_standing = 2 * absent_blocks <= build.block_count();
    let reach = if is_recorded || is_standing { Reach::AllChunks } else { Reach::LoadedChunks };
    backend.find_entities(&build.entities, reach, progress)
}

/// Whether the world holds the build just as it would be placed.
fn is_as_placed(build: &Volume, under: &Volume, twins: &[Entity], backend: &dyn Backend) -> bool {
    let is_there = |own: Entity| {
        let Some(twin) = twins.iter().find(|twin| twin.uuid() == own.uuid()) else { return false };
        twin.block() == own.block() && !tags::is_customised(&own.data, &twin.data, build.data_version)
    };
    let is_unaltered = compare::altered(build, under, backend).cell_count() == 0;
    is_unaltered && build.entities.iter().flat_map(Entity::dismounted).all(is_there)
}

fn without_air_over_air(build: &Volume, under: &Volume) -> Volume {
    let air_ids = |volume: &Volume| -> Vec<bool> {
        let air = BlockState::air();
        volume.palette().iter().enumerate().map(|(id, state)| id != 0 && *state == air).collect()
    };
    let (own_air, old_air) = (air_ids(build), air_ids(under));
    build.select(under, |own, old| !(own_air[own.index()] && old_air[old.index()]))
}

fn warn_of_vague_blocks(under: &Volume, backend: &dyn Backend, progress: &dyn Progress) {
    let vague = under.block_counts().into_iter().filter(|(state, _)| backend.is_vague(state));
    let listed: Vec<String> = vague.map(|(state, count)| format!("{} ({count})", state.short_name())).collect();
    if !listed.is_empty() {
        let listed = listed.join(", ");
        progress.warn(&format!(
            "this server tells only a block's type, so undo cannot restore the variant, facing or contents of: {listed}"
        ));
    }
}
