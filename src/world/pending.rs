//! A generated build that is on its way into a world.
//!
//! Generating it again would not give the same build: the seed may have been drawn, and the half-placed blocks would
//! be taken for the ground. So it is kept beside the undo records until it is all there.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use twox_hash::XxHash64;

use super::World;
use super::journal::{Journal, Record};
use super::place::{PARTLY_PLACED, fingerprint};
use crate::base::{Error, ErrorKind, Progress, Result, seed};
use crate::format::{nbt::missing, snapshot};
use crate::voxel::{Bounds, Pos, Tag, Volume, compound};

const PURPOSE: &str = "VoxwrightPending";
/// Landmarks lie on a grid of this many a side.
const LANDMARKS_ACROSS: i32 = 4;

/// What is kept with the blocks.
#[derive(Serialize, Deserialize)]
pub(crate) struct Notes {
    /// Stands for the build in its undo record, and gives its entities their UUIDs.
    pub(crate) identity: u64,
    pub(crate) at: Option<Pos>,
    pub(crate) report: Map<String, Value>,
    /// Top blocks that the build leaves alone. They tell its world from another at the same address.
    landmarks: Vec<(Pos, String)>,
}

/// The file for one command's build in one world.
pub(crate) struct Pending {
    path: PathBuf,
    /// Whether another command has left a build unfinished in that world.
    pub(crate) has_others: bool,
}

impl Notes {
    /// `whole` is the build with its ground, if it was fitted to the place where it goes.
    pub(crate) fn new(build: &Volume, whole: Option<&Volume>, at: Option<Pos>, report: Map<String, Value>) -> Self {
        let corner = <[i32; 3]>::from(at.unwrap_or_default()).map(i64::from);
        let landmarks = whole.map(|whole| landmarks(whole, build)).unwrap_or_default();
        Self { identity: seed::derive(fingerprint(build), &corner), at, report, landmarks }
    }

    /// Whether the world still has the ground that the build was made for. Some may have changed by itself.
    pub(crate) fn fits(&self, world: &World, progress: &dyn Progress) -> Result<bool> {
        let mut same = 0;
        for (pos, name) in &self.landmarks {
            let found = world.backend.read(Bounds::new(*pos, pos.up(1)), &|_| true, progress);
            let found = found.map_err(|error| world.address.blame(error))?.volume;
            let is_top = found.get(pos.up(1)).is_none_or(|above| above.is_air());
            if is_top && found.get(*pos).is_some_and(|state| !state.is_air() && state.name() == name) {
                same += 1;
            }
        }
        Ok(2 * same >= self.landmarks.len())
    }
}

fn landmarks(whole: &Volume, changes: &Volume) -> Vec<(Pos, String)> {
    let Some(bounds @ Bounds { min, max }) = whole.bounds() else { return Vec::new() };
    let along = |low: i32, length: i32, step: i32| low + length * (2 * step + 1) / (2 * LANDMARKS_ACROSS);
    let mut found = Vec::new();
    for step in 0..LANDMARKS_ACROSS * LANDMARKS_ACROSS {
        let x = along(min.x, bounds.size().x, step / LANDMARKS_ACROSS);
        let z = along(min.z, bounds.size().z, step % LANDMARKS_ACROSS);
        for y in (min.y..=max.y).rev() {
            let pos = Pos::new(x, y, z);
            if changes.get(pos).is_some() {
                break;
            }
            let Some(state) = whole.get(pos).filter(|state| !state.is_air()) else { continue };
            // A block at the top of the box may have more above it.
            if y < max.y {
                found.push((pos, state.name().to_owned()));
            }
            break;
        }
    }
    found
}

fn read(path: &Path) -> Result<(Volume, Notes)> {
    let (build, extra) = snapshot::read(path, PURPOSE)?;
    let Some(Tag::ByteArray(notes)) = extra.get("Notes") else { return Err(missing("Notes").within(path.display())) };
    let notes: Vec<u8> = notes.iter().map(|&byte| byte as u8).collect();
    Ok((build, serde_json::from_slice(&notes).map_err(|cause| Error::io(path, cause))?))
}

impl Pending {
    /// `command` is the same text for every run that asks for the same build.
    pub(crate) fn of(world: &World, command: &str, undo_folder: Option<&Path>) -> Result<Self> {
        let journal = Journal::open(undo_folder)?;
        let path = journal.pending_path(&world.address, XxHash64::oneshot(0, command.as_bytes()));
        Ok(Self { has_others: journal.pending_paths(&world.address).iter().any(|other| *other != path), path })
    }

    pub(crate) fn load(&self) -> Result<Option<(Volume, Notes)>> {
        let explain = |error: Error| Error::new(error.kind(), format!("{error}\nDelete that file to build afresh."));
        if !self.path.exists() {
            return Ok(None);
        }
        read(&self.path).map(Some).map_err(explain)
    }

    pub(crate) fn store(&self, build: &Volume, notes: &Notes) -> Result<()> {
        // A string tag holds only 65,535 bytes.
        let notes = serde_json::to_vec(notes).map_err(Error::impossible)?.into_iter().map(|byte| byte as i8);
        snapshot::write(&self.path, PURPOSE, build, &compound! { "Notes" => Tag::ByteArray(notes.collect()) })
    }

    pub(crate) fn discard(&self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Whether a placement that failed like this may have changed the world.
pub(crate) fn may_have_begun(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Network | ErrorKind::Cancelled) || error.to_string().contains(PARTLY_PLACED)
}

/// After an undo, only the builds that have another record still have their ground.
pub(super) fn forget_undone(journal: &Journal, world: &World, undone: &Record) {
    let records = journal.records(Some(&world.address));
    let is_recorded = |identity| identity != undone.build && records.iter().any(|record| record.build == identity);
    for path in journal.pending_paths(&world.address) {
        if read(&path).is_ok_and(|(_, notes)| !is_recorded(notes.identity)) {
            let _ = fs::remove_file(path);
        }
    }
}
