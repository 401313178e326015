//! Reading a build back, and listing what differs.

use serde::Serialize;

use super::compare::{self, Likeness};
use super::{Backend, Reach, tags};
use crate::base::{Progress, Result};
use crate::voxel::{BlockState, Pos, Volume, uuids_of};

const DIFFERENCES_LISTED: usize = 1000;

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

pub(super) struct Verdict {
    pub(super) count: u64,
    pub(super) first: Vec<Difference>,
}

pub(super) fn verify(build: &Volume, backend: &dyn Backend, progress: &dyn Progress) -> Result<Verdict> {
    let found = compare::read_under(build, backend, "verifying", progress)?;
    let wrong = compare::unlike(build, &found, Likeness::State, backend);

    let mut others = wrong_block_entities(build, &found, &wrong);
    others.extend(absent_entities(build, backend, progress)?);

    let blocks = wrong.blocks().map(|(at, state)| Difference {
        at,
        expected: state.to_string(),
        found: found.get(at).map_or("nothing", BlockState::as_str).to_owned(),
    });
    let count = wrong.cell_count() + others.len() as u64;
    Ok(Verdict { count, first: blocks.chain(others).take(DIFFERENCES_LISTED).collect() })
}

/// Those in `wrong` cells are counted already.
fn wrong_block_entities(build: &Volume, found: &Volume, wrong: &Volume) -> Vec<Difference> {
    let mut differences = Vec::new();
    for (at, sent) in build.block_entities() {
        if wrong.get(at).is_some() {
            continue;
        }
        let Some(read) = found.block_entity(at) else {
            differences.push(Difference { at, expected: format!("data of {}", sent.id), found: "nothing".to_owned() });
            continue;
        };
        if let Some(tag) = tags::compare(&sent.data, &read.data, build.data_version) {
            let expected = format!("{} with {} = {}", sent.id, tag.path, tag.expected);
            differences.push(Difference { at, expected, found: tag.found });
        }
    }
    differences
}

fn absent_entities(build: &Volume, backend: &dyn Backend, progress: &dyn Progress) -> Result<Vec<Difference>> {
    let search = backend.find_entities(&build.entities, Reach::AllChunks, progress)?;
    let (present, unreached) = (uuids_of(&search.found), uuids_of(&search.unreached));

    let mut differences = Vec::new();
    for entity in &build.entities {
        let uuids = uuids_of(std::slice::from_ref(entity));
        if uuids.is_subset(&present) {
            continue;
        }
        let found = if uuids.is_disjoint(&unreached) { "nothing" } else { "a chunk that the server would not load" };
        let expected = format!("entity {}", entity.id);
        differences.push(Difference { at: entity.block(), expected, found: found.to_owned() });
    }
    Ok(differences)
}
