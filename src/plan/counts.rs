//! The counts of an HWFC recipe, held against what the ground really took.

use std::collections::BTreeMap;

use super::board::Board;
use super::tiling::Block;
use crate::base::{Error, Result};
use crate::generate::Layout;
use crate::generate::mchamr::{Fill, Node, Part};

#[derive(Default)]
pub(super) struct Counts {
    /// By level: the fewest that must be built, and how many were.
    levels: BTreeMap<String, [usize; 2]>,
    /// By ring, with 0 for the open land: the level of its houses, and how many more may be built.
    rooms: BTreeMap<u8, (String, usize)>,
}

impl Counts {
    pub(super) fn tally(&mut self, level: Option<&str>) {
        if let Some([_, built]) = level.and_then(|level| self.levels.get_mut(level)) {
            *built += 1;
        }
    }

    /// Whether the houses' count leaves no room for more.
    pub(super) fn is_exact(&self) -> bool {
        !self.rooms.is_empty() && self.rooms.values().all(|(_, left)| *left == 0)
    }

    pub(super) fn has_room(&self, ring: u8) -> bool {
        self.rooms.get(&ring).is_none_or(|(_, left)| *left > 0)
    }

    /// Whether the count of a ring's houses says that it should have more.
    pub(super) fn wants_more(&self, ring: u8) -> bool {
        self.rooms.get(&ring).is_some_and(|(level, left)| *left > 0 && self.levels[level][1] < self.levels[level][0])
    }

    pub(super) fn add_house(&mut self, ring: u8) {
        if let Some((level, left)) = self.rooms.get_mut(&ring) {
            *left = left.saturating_sub(1);
            self.levels.entry(level.clone()).or_default()[1] += 1;
        }
    }

    /// Fails if a count was not met. Otherwise the layout's report gets the numbers that were built.
    pub(super) fn settle(&self, layout: &mut Layout) -> Result<()> {
        for (level, [fewest, built]) in &self.levels {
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
        let ring_of = |block: &Block| board.spots[block.rect.centre()].ring;
        let mut rings: Vec<u8> = blocks.iter().map(ring_of).filter(|ring| *ring > 0).collect();
        rings.sort_unstable();
        rings.dedup();
        for (name, slot) in &node.slots {
            let (Fill::Part(part), Some(count)) = (&slot.fill, solver.count_of(name)) else { continue };
            if !matches!(part, Part::House | Part::Keep | Part::Market | Part::Well | Part::Farm) {
                continue;
            }
            let placed = || blocks.iter().filter(|block| block.is_element && block.name == name);
            let fewest = count.fewest * if count.in_each { rings.len().max(1) } else { 1 };
            self.levels.entry(count.level.to_owned()).or_default()[0] += fewest.min(placed().count());
            if *part != Part::House {
                continue;
            }
            let is_exact = count.fewest == count.most;
            // An exact count is of all the buildings, so none is added outside the walls.
            for ring in rings.iter().copied().chain((is_whole_place && (is_exact || rings.is_empty())).then_some(0)) {
                let own = placed().filter(|block| ring_of(block) == ring).count();
                let most = if !is_exact && (count.in_each || rings.len() <= 1) { count.most } else { own };
                self.rooms.insert(ring, (count.level.to_owned(), most));
            }
        }
    }
}
