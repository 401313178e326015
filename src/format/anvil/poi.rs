//! Points of interest: the beds, workstations, bells, hives and portals that the game has noted in each section.
//!
//! The game scans a section's blocks only if its entry here is missing or not valid.

use super::region::Region;
use super::{ChunkKey, chunk};
use crate::base::Result;
use crate::format::nbt;
use crate::voxel::{Bounds, Compound, Fields, Pos, Tag, Volume};

/// Fails unless the entries of these chunks can be changed.
pub(super) fn check(region: &Region, chunks: &[ChunkKey]) -> Result<()> {
    let mut has_entries = false;
    for &key in chunks {
        has_entries |= region.chunk(key)?.is_some();
    }
    if has_entries {
        region.check_saving(chunks)?;
    }
    Ok(())
}

/// Has the game scan again the sections that `part` is about to edit in `old_chunk`. Tells whether `noted` had any.
pub(super) fn invalidate(noted: &mut Compound, old_chunk: &Compound, key: ChunkKey, part: &Volume) -> Result<bool> {
    let Some(sections) = noted.child_mut("Sections") else { return Ok(false) };

    let mut is_changed = false;
    for (y, section) in sections {
        let (Ok(y), Tag::Compound(section)) = (y.parse(), section) else { continue };
        if !part.is_filled(Pos::new(key.0, y, key.1)) {
            continue;
        }

        // A scan keeps the record that a position has, whatever block is there now. So those of replaced blocks go,
        // and the others stay, with their villagers' claims.
        let mut kept = Vec::new();
        for record in section.take_children("Records").unwrap_or_default() {
            if !is_replaced(&record, old_chunk, key, part)? {
                kept.push(record);
            }
        }
        section.put("Records", Tag::from_iter(kept));
        section.put("Valid", false);
        is_changed = true;
    }
    Ok(is_changed)
}

fn is_replaced(record: &Compound, old_chunk: &Compound, key: ChunkKey, part: &Volume) -> Result<bool> {
    let Some(pos) = nbt::triple(record.get("pos")) else { return Ok(false) };
    let Some(new) = part.get(pos) else { return Ok(false) };

    let old = chunk::read(old_chunk, key, Bounds::new(pos, pos))?;
    Ok(old.get(pos) != Some(new))
}
