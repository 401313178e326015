//! Copying one volume into another.

use super::{BlockId, Bounds, Pos, Section, Tick, Volume};

impl Volume {
    /// Copies the set cells, block entities and entities of `other`, moved `by`. Positions that are
    /// stored in them move too. Nothing is translated between data versions.
    pub fn paste(&mut self, other: &Volume, by: Pos) {
        if let Some(bounds) = other.bounds {
            self.paste_part(other, bounds, by);
        }
        // Entities may stand outside the blocks' box.
        let outside =
            other.entities.iter().filter(|entity| !other.bounds.is_some_and(|bounds| bounds.contains(entity.block())));
        self.entities.extend(outside.map(|entity| entity.moved(by)));
    }

    /// As [`Self::paste`], for what lies in `part` of `other`.
    pub(crate) fn paste_part(&mut self, other: &Volume, part: Bounds, by: Pos) {
        self.include(part.moved(by));

        let mut ids = vec![BlockId::UNSET; other.palette.len()];
        // Either the part's sections are looked up or the volume's are listed, whichever are fewer.
        let sections = if part.sections().cells() < other.sections.len() as u64 {
            part.sections().positions().filter_map(|key| Some((key, other.section(key)?))).collect()
        } else {
            other.sections()
        };
        for (key, section) in sections {
            let Some(inside) = Bounds::of_section(key).intersection(part) else { continue };
            let mut id_for = |volume: &mut Self, id: BlockId| {
                if ids[id.index()] == BlockId::UNSET {
                    ids[id.index()] = volume.intern(&other.palette[id.index()]);
                }
                ids[id.index()]
            };
            match section {
                Section::Uniform(BlockId::UNSET) => {}
                Section::Uniform(id) => {
                    let id = id_for(self, *id);
                    self.fill_id(inside.moved(by), id);
                }
                mixed => {
                    let cells = mixed.mapped(|id| if id == BlockId::UNSET { id } else { id_for(self, id) });
                    self.lay(&cells, inside, by);
                }
            }
        }

        self.paste_contents(other, part, by);
    }

    /// Copies the block entities, ticks and entities in `part` of `other`. Those of the cells that it covers go.
    fn paste_contents(&mut self, other: &Volume, part: Bounds, by: Pos) {
        let target = part.moved(by);
        let near = self.block_entities.range(target.min.lowest(target.max)..=target.min.highest(target.max));
        let covered =
            near.map(|(pos, _)| *pos).filter(|&pos| target.contains(pos) && other.id_at(pos - by) != BlockId::UNSET);
        for pos in covered.collect::<Vec<_>>() {
            self.block_entities.remove(&pos);
        }
        let block_entities = other.block_entities.range(part.min..=part.max).filter(|(pos, _)| part.contains(**pos));
        self.block_entities.extend(block_entities.map(|(pos, entity)| (*pos + by, entity.moved(by))));

        self.ticks.retain(|tick| !target.contains(tick.pos) || other.id_at(tick.pos - by) == BlockId::UNSET);
        let ticks = other.ticks.iter().filter(|tick| part.contains(tick.pos));
        self.ticks.extend(ticks.map(|tick| Tick { pos: tick.pos + by, ..tick.clone() }));

        let entities = other.entities.iter().filter(|entity| part.contains(entity.block()));
        self.entities.extend(entities.map(|entity| entity.moved(by)));
    }

    /// Takes over the biomes and other palettes in `part` of `other`.
    fn copy_layers(&mut self, other: &Volume, part: Bounds, by: Pos) {
        let copy = |layer: &Volume| {
            let mut copy = Self::new(layer.data_version);
            copy.paste_part(layer, part, by);
            copy
        };
        self.biomes = other.biomes.as_deref().map(copy).map(Box::new);
        self.palettes = other.palettes.iter().map(copy).collect();
    }

    /// What lies in `part`, at the same coordinates.
    pub(crate) fn cropped(&self, part: Bounds) -> Self {
        let mut copy = Self::new(self.data_version);
        copy.paste_part(self, part, Pos::default());
        copy.copy_layers(self, part, Pos::default());
        copy
    }

    /// A copy whose lowest corner is at `corner`.
    pub fn moved_to(&self, corner: Pos) -> Self {
        let mut copy = Self::new(self.data_version);
        copy.metadata = self.metadata.clone();
        let by = corner - self.bounds.map_or(corner, |bounds| bounds.min);
        copy.paste(self, by);
        if let Some(bounds) = self.bounds {
            copy.copy_layers(self, bounds, by);
        }
        copy.ties = self.ties.clone();
        if by != Pos::default() {
            copy.ties.home = None;
        }
        copy.regions = self.regions.iter().map(|region| region.mapped(|corner| corner + by)).collect();
        copy
    }
}
