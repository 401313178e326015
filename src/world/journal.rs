//! Undo records: one file for each placement, written before the world is touched.

use std::fs;
use std::path::{Path, PathBuf};

use twox_hash::XxHash64;

use super::address::Address;
use crate::base::{Error, Result};
use crate::format::nbt::missing;
use crate::format::snapshot;
use crate::voxel::{Fields, Volume, compound};

const PURPOSE: &str = "VoxwrightUndo";
const FOLDER_VARIABLE: &str = "VOXWRIGHT_UNDO_DIR";
/// Finished records beyond this many for one world are deleted, oldest first.
const KEPT: usize = 100;

/// A record's file is named `SEQUENCE-WORLD-BUILD.open`, and renamed `.done` when the placement ends.
/// While it is open, an empty `.sent` beside it says that its entities may have reached the world.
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
            let is_finished = ["open", "done"].iter().position(|known| *known == ending)? == 1;
            Some(Record { path, sequence, world, build, is_finished })
        };
        let entries = fs::read_dir(&self.0).into_iter().flatten().flatten();
        let mut records: Vec<Record> = entries.filter_map(|entry| record(entry.path())).collect();
        records.retain(|record| world.is_none_or(|world| world_hash(world) == record.world));
        records.sort_by_key(|record| (record.sequence, record.world));
        records
    }

    pub(super) fn latest(&self, world: Option<&Address>) -> Option<Record> {
        self.records(world).pop()
    }

    /// `before` holds what will be overwritten, and as its entities those that will be added.
    pub(super) fn begin(&self, address: &Address, build: u64, before: &Volume) -> Result<Record> {
        let (sequence, world) =
            (self.latest(None).map_or(0, |record| record.sequence.saturating_add(1)), world_hash(address));
        let path = self.0.join(format!("{sequence:08x}-{world:016x}-{build:016x}.open"));
        snapshot::write(&path, PURPOSE, before, &compound! { "World" => address.to_string() })?;
        let finished = self.records(Some(address)).into_iter().rev().filter(|record| record.is_finished);
        finished.skip(KEPT).try_for_each(Record::discard)?;
        Ok(Record { path, sequence, world, build, is_finished: false })
    }
}

impl Record {
    /// The world's address, and what [`Journal::begin`] was given.
    pub(super) fn read(&self) -> Result<(String, Volume)> {
        let (before, extra) = snapshot::read(&self.path, PURPOSE)?;
        Ok((extra.text("World").ok_or_else(|| missing("World").within(self.path.display()))?.to_owned(), before))
    }

    /// Replaces what the record holds by what is left to undo.
    pub(super) fn rewrite(&self, address: &str, left: &Volume) -> Result<()> {
        snapshot::write(&self.path, PURPOSE, left, &compound! { "World" => address })
    }

    fn sent_marker(&self) -> PathBuf {
        self.path.with_extension("sent")
    }

    pub(super) fn note_entities_sent(&self) -> Result<()> {
        fs::write(self.sent_marker(), "").map_err(|cause| Error::io(&self.sent_marker(), cause))
    }

    pub(super) fn were_entities_sent(&self) -> bool {
        self.is_finished || self.sent_marker().exists()
    }

    pub(super) fn mark(&mut self, is_finished: bool) -> Result<()> {
        if self.is_finished && !is_finished {
            self.note_entities_sent()?;
        }
        let path = self.path.with_extension(if is_finished { "done" } else { "open" });
        fs::rename(&self.path, &path).map_err(|cause| Error::io(&self.path, cause))?;
        (self.path, self.is_finished) = (path, is_finished);
        if is_finished {
            let _ = fs::remove_file(self.sent_marker());
        }
        Ok(())
    }

    pub(super) fn discard(self) -> Result<()> {
        fs::remove_file(&self.path).map_err(|cause| Error::io(&self.path, cause))?;
        let _ = fs::remove_file(self.sent_marker());
        Ok(())
    }

    /// Keeps the record for its entities alone. It no longer stands for the build, which may be placed afresh.
    pub(super) fn keep_for(self, address: &str, entities: &Volume) -> Result<()> {
        self.rewrite(address, entities)?;
        let path = self.path.with_file_name(format!("{:08x}-{:016x}-{:016x}.done", self.sequence, self.world, 0));
        fs::rename(&self.path, path).map_err(|cause| Error::io(&self.path, cause))?;
        let _ = fs::remove_file(self.sent_marker());
        Ok(())
    }
}
