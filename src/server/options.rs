//! How a server starts.

use std::net::{IpAddr, Ipv4Addr};
use std::path::PathBuf;
use std::sync::Arc;

use super::biomes::Biomes;
use super::ground;
use super::level::Level;
use super::store::Contents;
use super::workshop::Builder;
use crate::base::{Error, Result};
use crate::format::Losses;
use crate::game::Version;
use crate::game::translate::{self, full, since};
use crate::site::Terrain;
use crate::view::Pack;
use crate::voxel::{Bounds, Volume};

/// The default is a flat world with its grass at y = 3, on loopback, on ports that the system picks.
#[derive(Clone)]
pub struct ServerOptions {
    pub(super) host: IpAddr,
    /// Game, Evocraft, GDMC and web.
    pub(super) ports: [u16; 4],
    /// The port and the password.
    pub(super) rcon: Option<(u16, Arc<str>)>,
    version: Option<Version>,
    terrain: Option<(Terrain, u64)>,
    volumes: Vec<Volume>,
    biome: String,
    biomes: Biomes,
    pub(super) build_area: Option<Bounds>,
    pub(super) save: Option<PathBuf>,
    pub(super) builder: Option<Arc<dyn Builder>>,
    pub(super) has_physics: bool,
    pub(super) seed: u64,
    pub(super) pack: Option<Pack>,
}

impl Default for ServerOptions {
    fn default() -> Self {
        Self {
            host: Ipv4Addr::LOCALHOST.into(),
            ports: [0; 4],
            rcon: None,
            version: None,
            terrain: None,
            volumes: Vec::new(),
            biome: "plains".into(),
            biomes: Biomes::default(),
            build_area: None,
            save: None,
            builder: None,
            has_physics: false,
            seed: 0,
            pack: None,
        }
    }
}

impl ServerOptions {
    /// Listens on this address. Beyond loopback, anyone who can reach it can change the world.
    pub fn host(self, host: IpAddr) -> Self {
        Self { host, ..self }
    }

    /// Listens on these ports; 0 lets the system pick.
    pub fn ports(self, game: u16, evocraft: u16, gdmc: u16, web: u16) -> Self {
        Self { ports: [game, evocraft, gdmc, web], ..self }
    }

    /// Also takes commands over RCON on this port, from those who give the password. It may not be empty.
    pub fn rcon(self, port: u16, password: impl Into<String>) -> Self {
        Self { rcon: Some((port, password.into().into())), ..self }
    }

    /// Keeps blocks in this release, 1.18 or later, and tells GDMC scripts so.
    /// The default is the default release, or that of a newer volume that it starts with.
    pub fn version(self, version: Version) -> Self {
        Self { version: Some(version), ..self }
    }

    /// Starts with made ground, and its biome, under the build area. That is 128 blocks square unless one is given.
    pub fn terrain(self, terrain: Terrain, seed: u64) -> Self {
        Self { terrain: Some((terrain, seed)), ..self.biome(terrain.biome()) }
    }

    /// Starts with this volume in the world, at its own coordinates, over any given before.
    /// [`Server::losses`](super::Server::losses) lists what the server's release cannot hold of it.
    pub fn with(mut self, volume: Volume) -> Self {
        self.volumes.push(volume);
        self
    }

    /// The one biome of the world.
    pub fn biome(self, biome: impl Into<String>) -> Self {
        Self { biome: biome.into(), ..self }
    }

    /// The biomes of a save, which take the place of that one where they reach.
    pub(crate) fn biomes(self, biomes: Biomes) -> Self {
        Self { biomes, ..self }
    }

    /// The build area that GDMC scripts are given.
    pub fn build_area(self, area: Bounds) -> Self {
        Self { build_area: Some(area), ..self }
    }

    /// Keeps the world in this folder. A world that is there already is used instead of a new one.
    pub fn save(self, folder: impl Into<PathBuf>) -> Self {
        Self { save: Some(folder.into()), ..self }
    }

    /// Makes the world run, at 20 ticks a second and by the rules of [`tick`](crate::tick).
    pub fn physics(self, has_physics: bool) -> Self {
        Self { has_physics, ..self }
    }

    /// The seed of explosions and of draining lava. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Draws the web page with this pack's models and textures.
    pub fn pack(self, pack: Pack) -> Self {
        Self { pack: Some(pack), ..self }
    }

    /// Lets players and the web page build recipes.
    pub(crate) fn builder(self, builder: Arc<dyn Builder>) -> Self {
        Self { builder: Some(builder), ..self }
    }

    /// A new world. What its release cannot hold of the volumes joins `losses`.
    pub(super) fn contents(&mut self, losses: &mut Losses) -> Result<Contents> {
        if let Some((terrain, seed)) = self.terrain {
            let area = *self.build_area.get_or_insert(ground::USUAL_AREA);
            self.volumes.insert(0, ground::make(terrain, seed, area)?);
        }

        let newest =
            self.volumes.iter().map(|volume| Version::of(volume.data_version)).fold(Version::DEFAULT, Version::max);
        let version = self.version.unwrap_or(newest);
        if version.data_version() < since::TALL_WORLDS {
            return Err(Error::impossible(format!("the server holds worlds of 1.18 or later, not {version}")));
        }

        let blocks = Volume::new(version.data_version());
        let biomes = std::mem::take(&mut self.biomes);
        let mut contents = Contents::new(blocks, full(&self.biome), biomes, Level::default());
        for mut volume in self.volumes.drain(..) {
            losses.drop_layers(&mut volume);
            translate::translate_in_place(&mut volume, version, losses);
            contents.paste(&volume)?;
        }
        contents.home = contents.built;
        Ok(contents)
    }
}

impl std::fmt::Debug for ServerOptions {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("ServerOptions").field("host", &self.host).field("ports", &self.ports).finish_non_exhaustive()
    }
}
