//! Keeping chunks loaded for a while, and leaving the server's own forced chunks as they were.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::Client;
use super::http::Outcome;
use crate::base::{ErrorKind, Progress, Result, Silent};
use crate::format::anvil::ChunkKey;
use crate::game::translate::since;

const COMMANDS_A_REQUEST: usize = 200;
/// Chunks load in the background. The wait ends when nothing has changed for this long.
const PATIENCE: Duration = Duration::from_secs(5);
const POLL: Duration = Duration::from_millis(100);
/// The wait on a release that cannot say whether a chunk is loaded.
const BLIND_WAIT: Duration = Duration::from_secs(1);

impl Client {
    /// Does `work` while these chunks are loaded. Also gives the chunks that would not load.
    pub(super) fn with_loaded<T>(
        &self,
        chunks: Vec<ChunkKey>,
        progress: &dyn Progress,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<(T, Vec<ChunkKey>)> {
        let unloaded = self.unloaded(chunks, progress)?;

        // Forcing fails for a chunk that the user has forced, which must stay so. It is not interrupted, since
        // then we would not know what to release.
        let outcomes = self.for_chunks(&unloaded, |x, z| format!("forceload add {x} {z}"), &Silent)?;
        let forced: Vec<ChunkKey> = outcomes.iter().filter(|(_, it)| it.is_done()).map(|(key, _)| *key).collect();

        let waited = if forced.is_empty() { Ok(unloaded) } else { self.await_loading(unloaded, progress) };
        let done = waited.and_then(|unloaded| Ok((work()?, unloaded)));

        // The chunks are released even if the work has failed.
        let released = self.for_chunks(&forced, |x, z| format!("forceload remove {x} {z}"), &Silent);
        let done = done?;
        released?;
        Ok(done)
    }

    /// Those of these chunks that the server does not say are loaded.
    pub(super) fn unloaded(&self, mut chunks: Vec<ChunkKey>, progress: &dyn Progress) -> Result<Vec<ChunkKey>> {
        let tests = self.for_chunks(&chunks, |x, z| format!("execute if loaded {x} 0 {z}"), progress)?;
        let loaded: BTreeSet<ChunkKey> = tests.iter().filter(|(_, it)| it.has_passed()).map(|(key, _)| *key).collect();
        chunks.retain(|key| !loaded.contains(key));
        Ok(chunks)
    }

    /// Gives the chunks that are still not loaded in the end.
    fn await_loading(&self, mut chunks: Vec<ChunkKey>, progress: &dyn Progress) -> Result<Vec<ChunkKey>> {
        if self.version.data_version() < since::WORLD_TESTS {
            std::thread::sleep(BLIND_WAIT);
            return Ok(Vec::new());
        }

        let mut last_change = Instant::now();
        loop {
            let count = chunks.len();
            chunks = self.unloaded(chunks, progress)?;
            if chunks.len() < count {
                last_change = Instant::now();
            }
            if chunks.is_empty() || last_change.elapsed() > PATIENCE {
                return Ok(chunks);
            }
            progress.check()?;
            std::thread::sleep(POLL);
        }
    }

    /// Runs a command for each chunk's corner. A server that takes no commands gives no outcomes.
    fn for_chunks(
        &self,
        chunks: &[ChunkKey],
        command: impl Fn(i32, i32) -> String,
        progress: &dyn Progress,
    ) -> Result<Vec<(ChunkKey, Outcome)>> {
        let mut all = Vec::new();
        for chunks in chunks.chunks(COMMANDS_A_REQUEST) {
            let lines: Vec<String> = chunks.iter().map(|(x, z)| command(x * 16, z * 16)).collect();
            let call = || self.http.outcomes("POST /command", &lines.join("\n"), lines.len(), progress);
            match self.caller.once(call) {
                Ok(outcomes) => all.extend(chunks.iter().copied().zip(outcomes)),
                Err(error) if matches!(error.kind(), ErrorKind::Refused | ErrorKind::Invalid) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(all)
    }
}
