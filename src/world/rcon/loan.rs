//! What is borrowed of a server for a while: chunks that are forced to load, and the silence of its chat and log.
//!
//! Each loan is first noted in the server's own storage, so that the next run gives back what a killed one could not.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use super::Client;
use crate::base::{Error, ErrorKind, Progress, Result};
use crate::format::anvil::{ChunkKey, chunks_of};
use crate::format::commands::STORAGE;
use crate::game::translate::since;
use crate::voxel::{Bounds, Tag};

/// The work goes a square of this many blocks a side at a time.
const AREA: i32 = 128;
/// As many as one command can note.
const CHUNKS_IN_A_NOTE: usize = 64;
const LOADING_TIME: Duration = Duration::from_secs(120);
const POLL: Duration = Duration::from_millis(50);
/// The rules that would show each command to every operator, by their names since 1.21.11 and before.
const RULES: [(&str, &str); 2] =
    [("send_command_feedback", "sendCommandFeedback"), ("log_admin_commands", "logAdminCommands")];

impl Client {
    /// Does `work` on the items of each area in turn, in their order, while the chunks of their boxes are loaded.
    pub(super) fn visit<T: Clone>(
        &self,
        items: &[T],
        bounds_of: impl Fn(&T) -> Bounds,
        progress: &dyn Progress,
        mut work: impl FnMut(&[T]) -> Result<()>,
    ) -> Result<()> {
        let mut areas: BTreeMap<(i32, i32), Vec<T>> = BTreeMap::new();
        for item in items {
            let corner = bounds_of(item).min;
            areas.entry((corner.x.div_euclid(AREA), corner.z.div_euclid(AREA))).or_default().push(item.clone());
        }

        for items in areas.into_values() {
            let chunks = items.iter().flat_map(|item| chunks_of(bounds_of(item))).collect();
            self.give_back()?;
            let done = self.hush().and_then(|()| self.load(&chunks, progress)).and_then(|()| work(&items));
            // A server that has gone is not waited for a second time.
            if !done.as_ref().is_err_and(|error| error.kind() == ErrorKind::Network) {
                self.give_back()?;
            }
            done?;
        }
        Ok(())
    }

    fn rules(&self) -> [&'static str; 2] {
        RULES.map(|(new, old)| if self.version.data_version() >= since::NAMESPACED_RULES { new } else { old })
    }

    fn hush(&self) -> Result<()> {
        for rule in self.rules() {
            if self.ask(&format!("gamerule {rule}"))?.trim_end().ends_with("true") {
                self.note(rule)?;
                self.ask(&format!("gamerule {rule} false"))?;
            }
        }
        Ok(())
    }

    fn load(&self, chunks: &BTreeSet<ChunkKey>, progress: &dyn Progress) -> Result<()> {
        let mut ours = Vec::new();
        for &(x, z) in chunks {
            let reply = self.run(&format!("forceload query {} {}", x * 16, z * 16))?;
            if reply.contains("is not marked") {
                ours.push((x, z));
            } else if !reply.contains("is marked") {
                return Err(Error::new(ErrorKind::Refused, format!("the server will not load chunks: {reply}")));
            }
        }

        let dimension = self.address.dimension.as_ref().map_or("minecraft:overworld", |it| it.id());
        for ours in ours.chunks(CHUNKS_IN_A_NOTE) {
            let listed: String = ours.iter().map(|(x, z)| format!(" {x},{z}")).collect();
            self.note(&format!("{dimension}{listed}"))?;
            for (x, z) in ours {
                progress.check()?;
                self.run(&format!("forceload add {} {}", x * 16, z * 16))?;
            }
        }
        self.await_loading(chunks, progress)
    }

    /// The blocks are there once `forceload` has answered, but the entities come later.
    fn await_loading(&self, chunks: &BTreeSet<ChunkKey>, progress: &dyn Progress) -> Result<()> {
        if self.version.data_version() < since::WORLD_TESTS {
            std::thread::sleep(10 * POLL);
            return Ok(());
        }

        let start = Instant::now();
        for (x, z) in chunks {
            while !self.passes(&format!("loaded {} 0 {}", x * 16, z * 16))? {
                if start.elapsed() > LOADING_TIME {
                    return Err(Error::new(ErrorKind::Refused, format!("the server does not load chunk {x},{z}")));
                }
                progress.check()?;
                std::thread::sleep(POLL);
            }
        }
        Ok(())
    }

    /// A note is a rule's name, or a dimension and its chunks.
    fn note(&self, loan: &str) -> Result<()> {
        self.ask(&format!("data modify {STORAGE} loans append value {}", Tag::from(loan))).map(drop)
    }

    fn give_back(&self) -> Result<()> {
        let reply = self.ask(&format!("data get {STORAGE} loans"))?;
        let Some(Ok(Tag::List(loans))) = reply.split_once("contents: ").map(|(_, tag)| tag.parse()) else {
            return Ok(());
        };

        // The rules come last, so that nobody is told of the chunks.
        for loan in loans.iter().rev().filter_map(Tag::as_str) {
            let (name, chunks) = loan.split_once(' ').unwrap_or((loan, ""));
            if self.rules().contains(&name) {
                self.ask(&format!("gamerule {name} true"))?;
            }
            for (x, z) in chunks.split(' ').filter_map(chunk_of) {
                self.ask(&format!("execute in {name} run forceload remove {} {}", x * 16, z * 16))?;
            }
        }
        self.ask(&format!("data remove {STORAGE} loans")).map(drop)
    }
}

fn chunk_of(text: &str) -> Option<(i64, i64)> {
    let (x, z) = text.split_once(',')?;
    Some((x.parse::<i32>().ok()?.into(), z.parse::<i32>().ok()?.into()))
}
