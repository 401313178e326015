//! The updates that blocks have asked for, in the order in which they come due.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::block::Kind;
use crate::voxel::Pos;

/// The game's own limit for one tick.
const MOST_DUE: usize = 65_536;
const MOST_WAITING: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub(super) time: u64,
    /// Lower comes first.
    pub(super) priority: i8,
    serial: u64,
    pub(super) pos: Pos,
    pub(super) kind: Kind,
}

#[derive(Default)]
pub(super) struct Schedule {
    waiting: BinaryHeap<Reverse<Entry>>,
    listed: FxHashSet<(Pos, Kind)>,
    /// This tick's entries that have yet to run, the next one last.
    due: Vec<Entry>,
    due_now: FxHashSet<(Pos, Kind)>,
    serial: u64,
}

impl Schedule {
    pub(super) fn is_empty(&self) -> bool {
        self.waiting.is_empty() && self.due.is_empty()
    }

    /// A block has one entry at most, and keeps the first. Returns false if there was no room.
    pub(super) fn add(&mut self, pos: Pos, kind: Kind, time: u64, priority: i8) -> bool {
        if self.waiting.len() >= MOST_WAITING {
            return false;
        }
        if self.listed.insert((pos, kind)) {
            self.serial += 1;
            self.waiting.push(Reverse(Entry { time, priority, serial: self.serial, pos, kind }));
        }
        true
    }

    /// Whether a block has an entry for a later tick.
    pub(super) fn is_waiting(&self, pos: Pos, kind: Kind) -> bool {
        self.listed.contains(&(pos, kind))
    }

    /// Whether a block has an entry that will still run in this tick.
    pub(super) fn is_due(&self, pos: Pos, kind: Kind) -> bool {
        self.due_now.contains(&(pos, kind))
    }

    /// Takes out what is due, unless an earlier tick left some undone.
    pub(super) fn begin(&mut self, time: u64) {
        if !self.due.is_empty() {
            return;
        }
        while let Some(&Reverse(entry)) = self.waiting.peek() {
            if entry.time > time || self.due.len() == MOST_DUE {
                break;
            }
            self.waiting.pop();
            self.listed.remove(&(entry.pos, entry.kind));
            self.due_now.insert((entry.pos, entry.kind));
            self.due.push(entry);
        }
        self.due.reverse();
    }

    pub(super) fn next_due(&mut self) -> Option<Entry> {
        let entry = self.due.pop()?;
        self.due_now.remove(&(entry.pos, entry.kind));
        Some(entry)
    }

    /// Every entry, the first to run first.
    pub(super) fn entries(&self) -> Vec<Entry> {
        let mut entries: Vec<Entry> = self.waiting.iter().map(|entry| entry.0).collect();
        entries.extend(&self.due);
        entries.sort_unstable();
        entries
    }
}
