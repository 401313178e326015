//! Comparing a volume with what a world holds in its cells.

use rustc_hash::FxHashMap;

use super::{Backend, tags};
use crate::base::{Progress, Result};
use crate::voxel::{BlockId, BlockState, Bounds, Compound, Pos, Volume};

/// How closely two blocks must agree.
#[derive(Clone, Copy)]
pub(super) enum Likeness {
    /// A door that was opened, or wheat that has grown, is still the same block.
    Name,
    State,
}

/// The blocks that the world holds in the cells that `build` sets.
pub(super) fn read_under(
    build: &Volume,
    backend: &dyn Backend,
    stage: &str,
    progress: &dyn Progress,
) -> Result<Volume> {
    let Some(bounds) = build.bounds() else { return Ok(Volume::new(build.data_version)) };
    let is_wanted = |part: Bounds| part.sections().positions().any(|key| build.is_filled(key));

    progress.stage(stage, bounds.cells());
    if let Some(found) = backend.test(build, progress)? {
        return Ok(found);
    }
    let found = backend.read(bounds, &is_wanted, progress)?.volume;
    Ok(within(&found, build))
}

/// The cells of `volume` that are set in `other`.
pub(super) fn within(volume: &Volume, other: &Volume) -> Volume {
    volume.select(other, |_, theirs| theirs != BlockId::UNSET)
}

/// The cells of `volume` that `found` does not hold, as far as the backend can tell.
pub(super) fn unlike(volume: &Volume, found: &Volume, likeness: Likeness, backend: &dyn Backend) -> Volume {
    // Blocks that agree get one number.
    let mut numbers = FxHashMap::default();
    let mut number_of = |state: &BlockState| {
        let key = match likeness {
            Likeness::Name => state.name(),
            Likeness::State => state.as_str(),
        };
        let next = numbers.len();
        *numbers.entry(key.to_owned()).or_insert(next)
    };
    let expected: Vec<usize> = volume.palette().iter().map(|state| number_of(&backend.as_read(state))).collect();
    let actual: Vec<usize> = found.palette().iter().map(number_of).collect();

    volume.select(found, |own, theirs| theirs == BlockId::UNSET || expected[own.index()] != actual[theirs.index()])
}

/// The cells of `volume` in which `found` has another state, or other tags in any way.
pub(super) fn not_identical(volume: &Volume, found: &Volume, backend: &dyn Backend) -> Volume {
    with_other_tags(volume, found, backend, |own, theirs| own != theirs)
}

/// The cells of `volume` in which `found` has another state, or tags that the game would not have made of ours.
pub(super) fn altered(volume: &Volume, found: &Volume, backend: &dyn Backend) -> Volume {
    with_other_tags(volume, found, backend, |own, theirs| tags::compare(own, theirs, volume.data_version).is_some())
}

fn with_other_tags(
    volume: &Volume,
    found: &Volume,
    backend: &dyn Backend,
    differ: impl Fn(&Compound, &Compound) -> bool,
) -> Volume {
    let mut cells = unlike(volume, found, Likeness::State, backend);

    let none = Compound::new();
    let holders: Vec<Pos> = volume.block_entities.keys().chain(found.block_entities.keys()).copied().collect();
    for pos in holders {
        let id = volume.id_at(pos);
        if id == BlockId::UNSET || cells.get(pos).is_some() {
            continue;
        }

        let own = volume.block_entity(pos);
        let theirs = found.block_entity(pos);
        if differ(own.map_or(&none, |own| &own.data), theirs.map_or(&none, |theirs| &theirs.data)) {
            cells.set_id(pos, id);
            if let Some(own) = own {
                cells.set_block_entity(pos, own.clone());
            }
        }
    }
    cells
}
