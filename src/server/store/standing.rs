//! What stands in the world: where it differs from the flat ground, whatever has been written and written back.

use rustc_hash::FxHashMap;

use super::{Contents, SURFACE};
use crate::server::lock;
use crate::voxel::{BlockId, Bounds, Pos, Volume};

/// What [`Contents::standing`] has worked out, each with the revision that it holds for.
#[derive(Default)]
pub(super) struct Extents {
    whole: Option<(u64, Option<Bounds>)>,
    sections: FxHashMap<Pos, (u64, Option<Bounds>)>,
}

impl Contents {
    /// The box around the cells of a section that differ from the flat world, with or without holes in its ground.
    fn differing(&self, key: Pos, with_holes: bool) -> Option<Bounds> {
        let (section, palette) = (self.blocks.section(key)?, self.blocks.palette());
        let mut found: Option<Bounds> = None;
        // Neighbouring cells are mostly alike.
        let mut last = (BlockId::UNSET, 0, false);
        for (pos, id) in Bounds::of_section(key).positions().zip(section.cells()) {
            if (id, pos.y) != (last.0, last.1) {
                let (state, ground) = (&palette[id.index()], Self::ground(pos.y));
                let differs = if state.is_air() { with_holes && !ground.is_air() } else { state != ground };
                last = (id, pos.y, id != BlockId::UNSET && differs);
            }
            if last.2 {
                let own = Bounds::new(pos, pos);
                found = Some(found.map_or(own, |found| found.union(own)));
            }
        }
        found
    }

    /// The box around all that differs from the flat world. A hole is nothing that stands.
    pub(in crate::server) fn standing(&self) -> Option<Bounds> {
        let mut known = lock(&self.extents);
        if let Some((revision, whole)) = known.whole
            && revision == self.revision
        {
            return whole;
        }

        let mut whole = self.in_flight().map(|(pos, _)| Bounds::new(pos, pos)).reduce(Bounds::union);
        for (&key, &revision) in &self.changed {
            if whole.is_some_and(|whole| whole.union(Bounds::of_section(key)) == whole) {
                continue;
            }
            let extent = known.sections.entry(key).or_insert((0, None));
            if extent.0 != revision {
                *extent = (revision, self.differing(key, false));
            }
            whole = whole.into_iter().chain(extent.1).reduce(Bounds::union);
        }
        known.whole = Some((self.revision, whole));
        whole
    }

    /// These sections as the page shows them. It draws flat ground by itself, so it gets only what has been dug into.
    pub(in crate::server) fn shown(&self, keys: impl Iterator<Item = Pos>) -> Volume {
        let mut shown = Volume::new(self.blocks.data_version);
        for key in keys {
            let mut part = Bounds::of_section(key);
            if key.y <= 0 {
                let is_dug = self.differing(key, true).is_some_and(|differing| differing.min.y <= SURFACE);
                if !is_dug {
                    part.min.y = SURFACE + 1;
                } else if key.y == 0 {
                    for y in 0..=SURFACE {
                        shown.fill(Bounds::new(Pos { y, ..part.min }, Pos { y, ..part.max }), Self::ground(y));
                    }
                }
            }
            if part.min.y <= part.max.y {
                shown.paste_part(&self.blocks, part, Pos::default());
            }
            // A section that was emptied must still be sent.
            shown.section_mut(key);
        }

        for (pos, id) in self.in_flight() {
            if shown.section(pos.section()).is_some() {
                shown.set(pos, &self.blocks.palette()[id.index()]);
            }
        }
        shown
    }
}
