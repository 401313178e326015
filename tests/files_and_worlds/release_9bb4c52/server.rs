//! `server`.

use std::fmt::Debug;
use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;

use serde::Serialize;
use voxwright::format::Losses;
use voxwright::server::{Addresses, Server, ServerOptions};
use voxwright::voxel::{BlockState, Bounds, Pos, Volume};
use voxwright::{Result, Terrain, Version};

implement!(ServerOptions: Send + Sync + Clone + Default + Debug);
const _: fn(ServerOptions, IpAddr) -> ServerOptions = ServerOptions::host;
const _: fn(ServerOptions, u16, u16, u16, u16) -> ServerOptions = ServerOptions::ports;
const _: fn(ServerOptions, Version) -> ServerOptions = ServerOptions::version;
const _: fn(ServerOptions, Terrain, u64) -> ServerOptions = ServerOptions::terrain;
const _: fn(ServerOptions, Volume) -> ServerOptions = ServerOptions::with;

fn _server_options_biome(it: ServerOptions, biome: impl Into<String>) -> ServerOptions {
    ServerOptions::biome(it, biome)
}

const _: fn(ServerOptions, Bounds) -> ServerOptions = ServerOptions::build_area;

fn _server_options_save(it: ServerOptions, folder: impl Into<PathBuf>) -> ServerOptions {
    ServerOptions::save(it, folder)
}

implement!(Addresses: Send + Sync + Clone + Copy + Debug + Serialize);
const _: fn(Addresses) -> SocketAddr = |it| it.game;
const _: fn(Addresses) -> SocketAddr = |it| it.evocraft;
const _: fn(Addresses) -> SocketAddr = |it| it.gdmc;
const _: fn(Addresses) -> SocketAddr = |it| it.web;

implement!(Server: Send + Sync + Debug);
const _: fn(ServerOptions) -> Result<Server> = Server::start;
const _: fn(&Server) -> Addresses = Server::addresses;
const _: fn(&Server) -> &Losses = Server::losses;
const _: fn(&Server, Pos) -> BlockState = Server::block;
const _: fn(&Server, Bounds) -> Result<Volume> = Server::read;
const _: fn(&Server, &Volume) -> Result<Losses> = Server::paste;
const _: fn(Server) -> Result<()> = Server::stop;
