//! The counts of an HWFC recipe, held against what the ground really took.

use std::collections::BTreeMap;

use super::board::Board;
use super::tiling::Block;
use crate::base::{Error, Result};
use crate::generate::Layout;
use crate::generate::mchamr::{Fill, Node, Part};

#[derive(Clone, Copy, Default)]
struct Tally {
    fewest: usize,
    built: usize,
}

/// The houses of one ring.
struct Quota {
    level: String,
    /// How many more may be built.
    left: usize,
}

#[derive(Default)]
pub(super) struct Counts {
    levels: BTreeMap<String, Tally>,
    /// By ring, with 0 for the open land.
    quotas: BTreeMap<u8, Quota>,
}

impl Counts {
    pub(super) fn tally(&mut self, level: Option<&str>) {
        if let Some(tally) = level.and_then(|level| self.levels.get_mut(level)) {
            tally.built += 1;
        }
    }

    /// Whether the houses' count leaves no room for more.
    pub(super) fn is_exact(&self) -> bool {
        !self.quotas.is_empty() && self.quotas.values().all(|quota| quota.left == 0)
    }

    pub(super) fn has_room(&self, ring: u8) -> bool {
        self.quotas.get(&ring).is_none_or(|quota| quota.left > 0)
    }

    /// Whether the count of a ring's houses says that it should have more.
    pub(super) fn wants_more(&self, ring: u8) -> bool {
        let Some(quota) = self.quotas.get(&ring) else { return false };
        let tally = self.levels[&quota.level];
        quota.left > 0 && tally.built < tally.fewest
    }

    pub(super) fn add_house(&mut self, ring: u8) {
        if let Some(quota) = self.quotas.get_mut(&ring) {
            quota.left = quota.left.saturating_sub(1);
            self.levels.entry(quota.level.clone()).or_default().built += 1;
        }
    }

    /// Fails if a count was not met. Otherwise the layout's report gets the numbers that were built.
    pub(super) fn settle(&self, layout: &mut Layout) -> Result<()> {
        for (level, Tally { fewest, built }) in &self.levels {
            if built < fewest {
                return Err(Error::impossible(format!(
                    "level `{level}`: only {built} of {fewest} could be built on this ground; \
                     give a larger size or a smaller count, or a range such as [0, {fewest}]"
                )));
            }
            if let Some(reported) = layout.report.get_mut(level) {
                *reported = (*built).into();
            }
        }
        Ok(())
    }

    /// Notes the counts of the parts that a solved map has.
    pub(super) fn note(&mut self, board: &Board, node: &Node, is_whole_place: bool, blocks: &[Block]) {
        let Some(solver) = &node.hierarchy else { return };
        let ring_of = |block: &Block| board.ring(block.rect.centre());
        let mut rings: Vec<u8> = blocks.iter().map(ring_of).filter(|ring| *ring > 0).collect();
        rings.sort_unstable();
        rings.dedup();

        for (name, slot) in &node.slots {
            let (Fill::Part(part), Some(count)) = (&slot.fill, solver.count_of(name)) else { continue };
            if !matches!(part, Part::House | Part::Keep | Part::Market | Part::Well | Part::Farm) {
                continue;
            }
            let placed: Vec<&Block> = blocks.iter().filter(|block| block.is_element && block.name == name).collect();
            let fewest = if count.in_each { count.fewest * rings.len().max(1) } else { count.fewest };
            self.levels.entry(count.level.to_owned()).or_default().fewest += fewest.min(placed.len());
            if *part != Part::House {
                continue;
            }

            // An exact count is of all the buildings, so none is added outside the walls.
            let is_exact = count.fewest == count.most;
            let mut counted = rings.clone();
            if is_whole_place && (is_exact || rings.is_empty()) {
                counted.push(0);
            }
            for ring in counted {
                let own = placed.iter().filter(|block| ring_of(block) == ring).count();
                let left = if !is_exact && (count.in_each || rings.len() <= 1) { count.most } else { own };
                self.quotas.insert(ring, Quota { level: count.level.to_owned(), left });
            }
        }
    }
}
