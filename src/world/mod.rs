//! Places that hold blocks: Evocraft servers, GDMC servers, servers with RCON, and saves.
//!
//! An `address` opens one of four backends: `evocraft`, `gdmc`, `rcon` or `save`. The first two send `batches` in a
//! safe order, and all servers are called through `retry`.
//!
//! [`place()`] adapts a build to the backend and gives its entities new `identities`. `recording` puts the `change`
//! that it will make in the `journal`; then it writes, and may `verify`. [`undo()`] makes a `review` of what has become
//! of a change, and reverses it. All of these `compare` blocks and their `tags`. `pending` keeps a generated build
//! until all of it is placed, so that a later run can `resume` it. `survey` reads a world's ground as a site.
//!
//! ```no_run
//! use voxwright::world::{self, PlaceOptions};
//! use voxwright::{Silent, format, voxel::Pos};
//!
//! let mut world = world::open("gdmc://localhost")?;
//! let options = PlaceOptions::default().at(Pos::new(0, 64, 0)).verify(true);
//! let placed = world::place(&format::read("house.schem")?, &mut world, &options, &Silent)?;
//! println!("{} blocks, {} differences", placed.blocks, placed.differences.len());
//! # Ok::<(), voxwright::Error>(())
//! ```

mod address;
mod batches;
mod change;
mod compare;
pub(crate) mod evocraft;
mod gdmc;
mod identities;
mod journal;
mod pending;
mod place;
pub(crate) mod rcon;
mod recording;
pub(crate) mod resume;
mod retry;
mod review;
mod save;
mod site_parcel;
mod survey;
mod tags;
mod undo;
mod verify;

use std::ops::RangeInclusive;
use std::time::Duration;

pub use evocraft::types::evocraft_block;
pub use place::{PlaceOptions, Placed, place};
pub use undo::{UndoOptions, Undone, undo};
pub use verify::Difference;

use crate::base::{Error, Progress, Result};
use crate::format::anvil::{self, Dimension, Save};
use crate::format::{Losses, limits};
use crate::game::Version;
use crate::game::translate;
use crate::voxel::{BlockState, Bounds, Entity, Home, Pos, Ties, Volume, uuids_of};
use address::Address;

/// What each kind of world does. Ordering, batching, retry, undo and verification are built on it.
trait Backend: Send {
    /// The release that blocks are read in and written in.
    fn version(&self) -> Version;

    fn heights(&self) -> RangeInclusive<i32>;

    /// The dimension that it found, where the address need not tell.
    fn dimension(&self) -> Option<&Dimension> {
        None
    }

    fn build_area(&self) -> Result<Option<Bounds>> {
        Ok(None)
    }

    fn biome(&self, _pos: Pos) -> Result<Option<String>> {
        Ok(None)
    }

    /// A grid of the biomes in a box. `None` if it cannot give one.
    fn biomes(&self, _bounds: Bounds) -> Result<Option<Volume>> {
        Ok(None)
    }

    /// Changes a volume into what this world would hold.
    fn adapt(&self, volume: &mut Volume, losses: &mut Losses) {
        translate::translate_in_place(volume, self.version(), losses);
    }

    /// Whether scheduled ticks can be written.
    fn holds_ticks(&self) -> bool {
        false
    }

    /// What would be lost of an adapted volume, in parts of the world that are of an older version.
    /// Fails if it cannot be written.
    fn further_losses(&self, _volume: &Volume) -> Result<Losses> {
        Ok(Losses::default())
    }

    /// What a block that was written reads back as.
    fn as_read(&self, state: &BlockState) -> BlockState {
        state.clone()
    }

    /// Whether a block that reads as `state` may be more than that, so that undo cannot restore it.
    fn is_vague(&self, _state: &BlockState) -> bool {
        false
    }

    /// Gets ready to write a volume that has passed [`Self::further_losses`].
    fn prepare(&mut self, _volume: &Volume) -> Result<()> {
        Ok(())
    }

    /// Reads a box; it may leave out the parts of it that are not `wanted`.
    fn read(&self, bounds: Bounds, wanted: &dyn Fn(Bounds) -> bool, progress: &dyn Progress) -> Result<Pulled>;

    /// Fails if [`Self::read`] would, whatever the box.
    fn check_readable(&self) -> Result<()> {
        Ok(())
    }

    /// For a world that cannot be read, but can say whether it holds a block: as much of `build` as it holds.
    fn test(&self, _build: &Volume, _progress: &dyn Progress) -> Result<Option<Volume>> {
        Ok(None)
    }

    /// Adds the entities of the box, if [`Self::read`] does not get them with the blocks.
    fn add_entities(
        &self,
        _pulled: &mut Pulled,
        _bounds: Bounds,
        _reach: Reach,
        _progress: &dyn Progress,
    ) -> Result<()> {
        Ok(())
    }

    /// Lists what the world keeps outside its chunks for a volume that was read from it.
    fn note_left_behind(&self, _volume: &Volume, _losses: &mut Losses) {}

    /// Writes set cells and block entities. Blocks that the world rejects are noted in `refused`.
    fn write(&mut self, volume: &Volume, refused: &mut Losses, progress: &dyn Progress) -> Result<()>;

    /// Removes the entities with these UUIDs, and then adds them, so it can be repeated.
    fn replace_entities(&mut self, _entities: &[Entity], _refused: &mut Losses) -> Result<()> {
        Ok(())
    }

    /// Looks near each of these entities for those with its UUID or its riders'.
    fn find_entities(&self, _entities: &[Entity], _reach: Reach, _progress: &dyn Progress) -> Result<Search> {
        Ok(Search::default())
    }

    /// Removes the entities with these UUIDs, and gives those that may still be there.
    fn remove_entities(&mut self, _entities: &[Entity], _progress: &dyn Progress) -> Result<Vec<Entity>> {
        Ok(Vec::new())
    }
}

/// How hard a server looks for entities. The game finds them only in loaded chunks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    LoadedChunks,
    AllChunks,
}

/// What [`Backend::find_entities`] gives. An entity that is in neither list has died, or gone far away.
#[derive(Default)]
struct Search {
    /// As they are now, with whoever rides them.
    found: Vec<Entity>,
    /// Those that may be in chunks that could not be loaded.
    unreached: Vec<Entity>,
}

impl Search {
    /// Those found that are among `wanted` or their riders, each by itself. Whoever has since mounted one is left out.
    fn singles(&self, wanted: &[Entity]) -> Vec<Entity> {
        let uuids = uuids_of(wanted);
        self.found.iter().flat_map(Entity::dismounted).filter(|entity| entity.is_among(&uuids)).collect()
    }
}

/// A server that has answered, or a save that is there.
pub struct World {
    address: Address,
    backend: Box<dyn Backend>,
    /// The dimension that was asked for.
    dimension: Option<Dimension>,
}

/// A box of a world.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pulled {
    /// The blocks and entities, at the world's coordinates. What could not be read is unset.
    pub volume: Volume,
    /// What could not be read, such as chunks that a save does not have.
    pub losses: Losses,
}

/// Opens `evocraft://HOST[:5001]`, `gdmc://HOST[:9000]`, `rcon://HOST[:25575]` or the path of a save, which may be zipped.
///
/// RCON's password is `$VOXWRIGHT_RCON_PASSWORD`. Its address may end in `?folder=PATH`, the server's folder, without
/// which nothing can be read or undone.
///
/// A GDMC server that has answered once is waited for while its connection lives. Other calls have 6 s.
pub fn open(address: &str) -> Result<World> {
    open_in(address, None, None)
}

/// As [`open`], with the time that a server may take over one call. Failed calls are tried again
/// until nothing has succeeded for twice that long.
pub fn open_with_timeout(address: &str, timeout: Duration) -> Result<World> {
    open_in(address, None, Some(timeout))
}

/// As [`open`], for a dimension: `overworld`, `nether`, `end`, or a data pack's `namespace:name`.
pub fn open_dimension(address: &str, dimension: &str) -> Result<World> {
    open_in(address, Some(&dimension.parse()?), None)
}

pub(crate) fn open_in(address: &str, dimension: Option<&Dimension>, timeout: Option<Duration>) -> Result<World> {
    let mut address = address.parse::<Address>()?.in_dimension(dimension)?;
    let timeout = retry::timeout(timeout);
    let backend: Result<Box<dyn Backend>> = match &address {
        Address::Evocraft(authority) => {
            evocraft::Client::connect(authority, timeout).map(|client| Box::new(client) as _)
        }
        Address::Gdmc(authority, dimension) => {
            gdmc::Client::connect(authority, dimension.as_ref(), timeout).map(|client| Box::new(client) as _)
        }
        Address::Rcon(rcon) => rcon::Client::connect(rcon, timeout).map(|client| Box::new(client) as _),
        Address::Save(path) => {
            let save = Save::open_in(path, dimension)?;
            address = Address::Save(save.path());
            Ok(Box::new(save))
        }
    };
    Ok(World { backend: backend.map_err(|error| address.blame(error))?, address, dimension: dimension.cloned() })
}

impl World {
    /// The release that blocks are read and written in. For 1.12 it is the default release.
    pub fn version(&self) -> Version {
        self.backend.version()
    }

    /// The lowest and highest y that can hold a block.
    pub fn heights(&self) -> RangeInclusive<i32> {
        self.backend.heights()
    }

    /// A GDMC server's build area, if one is set.
    pub fn build_area(&self) -> Result<Option<Bounds>> {
        self.backend.build_area().map_err(|error| self.address.blame(error))
    }

    /// The biome at a position, such as `minecraft:plains`, where the world can tell.
    pub fn biome(&self, pos: Pos) -> Result<Option<String>> {
        self.backend.biome(pos).map_err(|error| self.address.blame(error))
    }

    /// Reads the part of a box that lies within the world's heights. It is an error if none of it can be read.
    pub fn read(&self, bounds: Bounds, progress: &dyn Progress) -> Result<Pulled> {
        let mut pulled = self.read_box(bounds, Reach::AllChunks, progress)?;

        self.backend.note_left_behind(&pulled.volume, &mut pulled.losses);
        pulled.losses.dropped("the pictures of maps, which their world keeps", anvil::count_maps(&pulled.volume));
        Ok(pulled)
    }

    /// Adds the biomes to what [`Self::read`] gave, if this is a save of 1.18 or later. Otherwise they are listed as lost.
    pub fn read_biomes(&self, pulled: &mut Pulled) -> Result<()> {
        let Some(bounds) = pulled.volume.bounds() else { return Ok(()) };
        match self.backend.biomes(bounds).map_err(|error| self.address.blame(error))? {
            Some(biomes) if biomes.bounds().is_some() => pulled.volume.biomes = Some(Box::new(biomes)),
            _ => pulled.losses.dropped("biomes", 1),
        }
        Ok(())
    }

    /// As [`Self::read`], without listing what a copy would lack.
    fn read_box(&self, bounds: Bounds, reach: Reach, progress: &dyn Progress) -> Result<Pulled> {
        let heights = self.heights();
        let Bounds { min, max } = bounds;
        let within =
            Bounds::new(Pos { y: *heights.start(), ..min.checked()? }, Pos { y: *heights.end(), ..max.checked()? });
        let inside = limits::check_box(within.intersection(bounds).ok_or_else(|| self.beyond_heights(bounds))?)?;
        progress.stage("reading", inside.cells());
        let mut pulled = self.backend.read(inside, &|_| true, progress).map_err(|error| self.address.blame(error))?;
        if pulled.volume.bounds().is_none() {
            let message = format!("{}: nothing in {bounds} has been generated\n{}", self.address, pulled.losses);
            return Err(Error::impossible(message.trim_end()));
        }
        self.backend.add_entities(&mut pulled, inside, reach, progress).map_err(|error| self.address.blame(error))?;
        pulled.volume.include(inside);

        let home = Home { dimension: self.dimension_id(), data_version: self.version().data_version() };
        pulled.volume.ties = Ties { home: Some(home), is_fitted: false, spares_the_world: true };
        if inside != bounds {
            progress.warn(&format!(
                "the world spans y = {} to {}, so only {inside} was read",
                heights.start(),
                heights.end()
            ));
        }
        Ok(pulled)
    }

    /// Whether `address` is one of the spellings of this world.
    pub(crate) fn is_at(&self, address: &str) -> bool {
        let dimension = self.dimension.as_ref();
        let other = address.parse::<Address>().and_then(|other| match other.in_dimension(dimension)? {
            Address::Save(path) => Save::open_in(&path, dimension).map(|save| Address::Save(save.path())),
            server => Ok(server),
        });
        other.is_ok_and(|other| other.identity() == self.address.identity())
    }

    /// The dimension that is read and written, however it was named.
    fn dimension_id(&self) -> String {
        let dimension = match &self.address {
            Address::Gdmc(_, dimension) => dimension.as_ref(),
            _ => self.backend.dimension(),
        };
        dimension.map_or("minecraft:overworld", Dimension::id).to_owned()
    }

    /// Evocraft's world is flat, so a build needs no `--at`.
    pub(crate) fn is_evocraft(&self) -> bool {
        matches!(self.address, Address::Evocraft(_))
    }

    fn beyond_heights(&self, bounds: Bounds) -> Error {
        let (low, high) = self.heights().into_inner();
        let (from, to) = (bounds.min.y, bounds.max.y);
        Error::impossible(format!(
            "{}: y = {from} to {to} does not fit in the world's y = {low} to {high}",
            self.address
        ))
    }
}

impl std::fmt::Display for World {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.address.fmt(out)
    }
}

impl std::fmt::Debug for World {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "World({self})")
    }
}
