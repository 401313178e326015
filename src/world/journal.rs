//! Undo records: one file for each placement, written before the world is touched.

use std::fs;
use std::path::{Path, PathBuf};

use twox_hash::XxHash64;

use super::address::Address;
use super::change::Change;
use crate::base::{Error, Result, files};
use crate::format::nbt::missing;
use crate::format::snapshot;
use crate::voxel::{Fields, compound};

const PURPOSE: &str = "VoxwrightUndo";
/// The volume of what was placed. Its entities are those that the placement replaced.
const PLACED: &str = "Placed";
const FOLDER_VARIABLE: &str = "VOXWRIGHT_UNDO_DIR";
/// Finished records beyond this many for one world are deleted, oldest first.
const KEPT: usize = 100;
/// The fingerprint of a record that stands for no build.
const NO_BUILD: u64 = 0;

/// A record's file is named `SEQUENCE-WORLD-BUILD.open`, and renamed `.done` when the placement ends.
/// While it is open, an empty `.sent` beside it says that its entities may have reached the world.
/// An empty `.passed` says that it could not be applied, and that the user has been told.
#[derive(Clone)]
pub(super) struct Record {
    path: PathBuf,
    sequence: u64,
    world: u64,
    /// The fingerprint of what was placed, and where.
    pub(super) build: u64,
    pub(super) is_finished: bool,
}

pub(super) struct Journal(PathBuf);

fn world_hash(address: &Address) -> u64 {
    XxHash64::oneshot(0, address.identity().as_bytes())
}

impl Journal {
    /// In `folder`, or else where the environment says, or else in the user's data folder.
    pub(super) fn open(folder: Option<&Path>) -> Result<Self> {
        let named = std::env::var_os(FOLDER_VARIABLE).filter(|folder| !folder.is_empty()).map(PathBuf::from);
        let usual = || Some(dirs::data_local_dir()?.join("voxwright").join("undo"));
        let folder = folder.map(Path::to_owned).or(named).or_else(usual);
        folder.map(Self).ok_or_else(|| {
            Error::impossible(format!("no folder for undo records; set {FOLDER_VARIABLE}, or pass --no-undo"))
        })
    }

    /// Where a world's unfinished build is kept.
    pub(super) fn pending_path(&self, address: &Address, command: u64) -> PathBuf {
        self.0.join(format!("{:016x}-{command:016x}.pending", world_hash(address)))
    }

    /// The files of a world's unfinished builds.
    pub(super) fn pending_paths(&self, address: &Address) -> Vec<PathBuf> {
        let start = format!("{:016x}-", world_hash(address));
        let is_own = |name: &str| name.starts_with(&start) && name.ends_with(".pending");
        let entries = fs::read_dir(&self.0).into_iter().flatten().flatten();
        entries.filter(|entry| entry.file_name().to_str().is_some_and(is_own)).map(|entry| entry.path()).collect()
    }

    /// The records of one world or of all, oldest first.
    pub(super) fn records(&self, world: Option<&Address>) -> Vec<Record> {
        let record = |path: PathBuf| {
            let (stem, ending) = path.file_name()?.to_str()?.split_once('.')?;
            let numbers: Option<Vec<u64>> = stem.split('-').map(|part| u64::from_str_radix(part, 16).ok()).collect();
            let [sequence, world, build] = numbers?.try_into().ok()?;
            let is_finished = match ending {
                "open" => false,
                "done" => true,
                _ => return None,
            };
            Some(Record { path, sequence, world, build, is_finished })
        };
        let entries = fs::read_dir(&self.0).into_iter().flatten().flatten();
        let mut records: Vec<Record> = entries.filter_map(|entry| record(entry.path())).collect();
        records.retain(|record| world.is_none_or(|world| world_hash(world) == record.world));
        records.sort_by_key(|record| (record.sequence, record.world));
        records
    }

    pub(super) fn begin(&self, address: &Address, build: u64, change: &Change) -> Result<Record> {
        let sequence = self.records(None).last().map_or(0, |record| record.sequence.saturating_add(1));
        let world = world_hash(address);
        let path = self.0.join(format!("{sequence:08x}-{world:016x}-{build:016x}.open"));
        let record = Record { path, sequence, world, build, is_finished: false };
        record.write(&address.to_string(), change)?;

        let finished = self.records(Some(address)).into_iter().rev().filter(|record| record.is_finished);
        for old in finished.skip(KEPT) {
            old.discard()?;
        }
        Ok(record)
    }
}

impl Record {
    /// The world's address, and what was done there.
    pub(super) fn read(&self) -> Result<(String, Change)> {
        let (mut before, extra) = snapshot::read(&self.path, PURPOSE)?;
        let within = |error: Error| error.within(self.path.display());
        let address = extra.text("World").ok_or_else(|| within(missing("World")))?;
        let mut after = extra.child(PLACED).map(snapshot::volume_of).transpose().map_err(within)?;

        let added = std::mem::take(&mut before.entities);
        let replaced = after.as_mut().map(|after| std::mem::take(&mut after.entities)).unwrap_or_default();
        Ok((address.to_owned(), Change { before, after, added, replaced }))
    }

    pub(super) fn write(&self, address: &str, change: &Change) -> Result<()> {
        let mut before = change.before.clone();
        before.entities = change.added.clone();
        let mut after = change.after.clone();
        if let Some(after) = &mut after {
            after.entities = change.replaced.clone();
        }

        let placed = after.as_ref().map(|after| (PLACED, after));
        snapshot::write_with(&self.path, PURPOSE, &before, &compound! { "World" => address }, placed)
    }

    fn sent_marker(&self) -> PathBuf {
        self.path.with_extension("sent")
    }

    pub(super) fn note_entities_sent(&self) -> Result<()> {
        files::replace(&self.sent_marker(), b"")
    }

    pub(super) fn were_entities_sent(&self) -> bool {
        self.is_finished || self.sent_marker().exists()
    }

    fn passed_marker(&self) -> PathBuf {
        self.path.with_extension("passed")
    }

    /// Lets the next undo go on to the record before this one, if this still cannot be applied.
    pub(super) fn pass_over(&self) -> Result<()> {
        files::replace(&self.passed_marker(), b"")
    }

    pub(super) fn is_passed_over(&self) -> bool {
        self.passed_marker().exists()
    }

    pub(super) fn mark(&mut self, is_finished: bool) -> Result<()> {
        if self.is_finished && !is_finished {
            self.note_entities_sent()?;
        }

        let path = self.path.with_extension(if is_finished { "done" } else { "open" });
        fs::rename(&self.path, &path).map_err(|cause| Error::io(&self.path, cause))?;
        self.path = path;
        self.is_finished = is_finished;

        let _ = fs::remove_file(self.passed_marker());
        if is_finished {
            self.remove_markers();
        }
        Ok(())
    }

    pub(super) fn discard(&self) -> Result<()> {
        fs::remove_file(&self.path).map_err(|cause| Error::io(&self.path, cause))?;
        self.remove_markers();
        Ok(())
    }

    /// Keeps the record for what is `left` of it. It no longer stands for the build, which may be placed afresh.
    pub(super) fn keep_for(&self, address: &str, left: &Change) -> Result<()> {
        self.write(address, left)?;

        let name = format!("{:08x}-{:016x}-{NO_BUILD:016x}.done", self.sequence, self.world);
        fs::rename(&self.path, self.path.with_file_name(name)).map_err(|cause| Error::io(&self.path, cause))?;
        self.remove_markers();
        Ok(())
    }

    /// Whether [`Self::keep_for`] left it.
    pub(super) fn is_leftover(&self) -> bool {
        self.build == NO_BUILD
    }

    fn remove_markers(&self) {
        let _ = fs::remove_file(self.sent_marker());
        let _ = fs::remove_file(self.passed_marker());
    }
}
