//! Opening the world that a record is of.

use super::{Failure, UndoOptions};
use crate::base::{Error, ErrorKind, Result};
use crate::world::change::Change;
use crate::world::{self, World};

pub(super) fn open(address: &str, change: &Change, options: &UndoOptions) -> Result<World, Failure> {
    let Some((server, name)) = unchecked_dimension(address, change) else { return open_at(address, options) };

    // The mod took a name with a namespace, or one that it did not know, for the overworld.
    if !name.contains(':') {
        match open_at(&format!("{server}/minecraft:{name}"), options) {
            Err(Failure::Lasting(_)) => {}
            outcome => return outcome,
        }
    }
    open_at(server, options)
}

/// Whether the build may have gone to another dimension than the one in its address.
pub(super) fn may_be_elsewhere(address: &str, change: &Change) -> bool {
    unchecked_dimension(address, change).is_some()
}

/// The server and the dimension's name in a record of release 0.1, which sent any name to a GDMC server unchecked.
fn unchecked_dimension<'a>(address: &'a str, change: &Change) -> Option<(&'a str, &'a str)> {
    const SCHEME: &str = "gdmc://";

    if change.after.is_some() {
        return None;
    }
    let (authority, name) = address.strip_prefix(SCHEME)?.split_once('/')?;
    Some((&address[..SCHEME.len() + authority.len()], name))
}

fn open_at(address: &str, options: &UndoOptions) -> Result<World, Failure> {
    world::open_in(address, None, options.timeout).map_err(|error| {
        if error.kind() != ErrorKind::Network {
            return Failure::Lasting(error);
        }
        // The server may only be starting, so another `undo` must not go on to some other world.
        let message =
            format!("{error}\n`voxwright undo --to WORLD` picks another world; --forget deletes this record.");
        Failure::ForNow(Error::new(error.kind(), message))
    })
}
