//! Keeping the world in a folder across restarts.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::biomes::Biomes;
use super::level::Level;
use super::store::{Contents, Store};
use super::{Shared, lock};
use crate::base::{Error, Result, files};
use crate::format::snapshot;
use crate::voxel::{Fields, compound};

pub(crate) const FILE_NAME: &str = "world.voxwright";
const PURPOSE: &str = "VoxwrightWorld";
const INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Autosave {
    path: PathBuf,
    _lock: File,
    /// Its own, since the global pool has no threads in a process that was forked after using it.
    threads: ThreadPool,
    saved_revision: Mutex<u64>,
    failure: Mutex<Option<Error>>,
}

impl Autosave {
    pub(super) fn open(folder: &Path) -> Result<Self> {
        files::create_folders(folder).map_err(|cause| Error::io(folder, cause))?;
        files::check_writable(&folder.join(FILE_NAME))?;
        let file = files::open_lock(&folder.join("world.lock"))?;
        file.try_lock().map_err(|_| Error::io(folder, "another server keeps its world here"))?;
        let threads = ThreadPoolBuilder::new().build().map_err(Error::impossible)?;
        Ok(Self {
            path: folder.join(FILE_NAME),
            _lock: file,
            threads,
            saved_revision: Mutex::new(0),
            failure: Mutex::new(None),
        })
    }

    pub(super) fn load(&self) -> Result<Option<Contents>> {
        if !self.path.exists() {
            return Ok(None);
        }

        let (blocks, extra) = snapshot::read(&self.path, PURPOSE)?;
        let biomes = extra.child("Biomes").map(Biomes::from_tags).transpose();
        let biomes = biomes.map_err(|error| error.within(self.path.display()))?.unwrap_or_default();
        let usual = extra.text("Biome").unwrap_or("minecraft:plains");
        let level = extra.child("Level").map(Level::from_tags).unwrap_or_default();

        let mut contents = Contents::new(blocks, usual.to_owned(), biomes, level);
        contents.build_area = extra.text("BuildArea").and_then(|area| area.parse().ok());
        Ok(Some(contents))
    }

    /// Saves the world if it has changed. Writers wait only while it is copied.
    pub(super) fn save(&self, store: &Store) -> Result<()> {
        store.settle();
        let mut saved = lock(&self.saved_revision);
        let contents = store.read();
        if *saved == contents.revision() {
            return Ok(());
        }

        let area = contents.build_area.map(|area| area.to_string()).unwrap_or_default();
        let extra = compound! {
            "Biome" => contents.biome.as_str(), "Biomes" => contents.biomes().to_tags(),
            "BuildArea" => area, "Level" => contents.level().to_tags(),
        };
        let revision = contents.revision();
        let mut blocks = contents.written().clone();
        contents.add_under_way(None, &mut blocks);
        drop(contents);

        self.threads.install(|| snapshot::write(&self.path, PURPOSE, &blocks, &extra))?;
        *saved = revision;
        Ok(())
    }

    /// Saves until the server stops, spending at most a tenth of the time on it.
    pub(super) fn run(&self, shared: &Shared) {
        let mut pause = INTERVAL;
        let mut was_failing = false;
        while !shared.is_stopping() {
            std::thread::park_timeout(pause);
            let start = Instant::now();
            let failure = self.save(&shared.store).err();

            // Only the first of a run of failures is reported.
            let is_failing = failure.is_some();
            if !was_failing {
                *lock(&self.failure) = failure;
            }
            was_failing = is_failing;
            pause = INTERVAL.max(start.elapsed() * 10);
        }
    }

    pub(super) fn take_failure(&self) -> Option<Error> {
        lock(&self.failure).take()
    }
}
