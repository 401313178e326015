//! `voxwright serve`.

use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::json;

use crate::base::{Progress, Result};
use crate::cli::Console;
use crate::format::{self, Losses, anvil::HEIGHTS};
use crate::game::Version;
use crate::server::biomes::Biomes;
use crate::server::{Addresses, Server, ServerOptions, autosave};
use crate::site::Terrain;
use crate::view::Pack;
use crate::voxel::{Bounds, Pos, Volume};
use crate::world;

/// The space between files that are shown side by side.
const GAP: i32 = 8;
/// How far from its spawn a save is shown, unless a build area says otherwise.
const SAVE_RADIUS: i32 = 256;

/// Run an offline Minecraft server for players, Evocraft scripts, GDMC scripts and the browser
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  voxwright serve town.schem\n  voxwright serve --terrain hills --build-area 0,0,0:127,127,127"
)]
pub(in crate::cli) struct Arguments {
    /// Schematics to show side by side, or a save folder to show a copy of
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Where the first schematic's lowest corner goes [default: 0,4,0]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
    at: Option<Pos>,
    /// Ground to build on, under the build area: any that `build --terrain` takes
    #[arg(long, value_name = "NAME")]
    terrain: Option<Terrain>,
    /// The seed of the terrain, and of explosions
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The build area that GDMC scripts are given
    #[arg(long, value_name = "X,Y,Z:X,Y,Z", allow_hyphen_values = true)]
    build_area: Option<Bounds>,
    /// The Minecraft release that blocks are kept in and that GDMC scripts are told [default: 1.21.11, or a newer file's]
    #[arg(long, value_name = "VERSION")]
    mc: Option<Version>,
    /// Keep the world in this folder across restarts
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    /// Make the world run: pistons, redstone, water, sand and TNT, at 20 ticks a second
    #[arg(long)]
    physics: bool,
    /// Also take commands over RCON on this port, with the password in $VOXWRIGHT_RCON_PASSWORD
    #[arg(long, value_name = "P")]
    rcon_port: Option<u16>,
    #[command(flatten)]
    listen: Listen,
}

#[derive(clap::Args, Clone)]
pub(in crate::cli) struct Listen {
    /// The port for Minecraft 1.20.1 clients; 0 picks a free one
    #[arg(long, value_name = "P", default_value_t = 25565)]
    game_port: u16,
    /// The port for Evocraft scripts
    #[arg(long, value_name = "P", default_value_t = 5001)]
    evocraft_port: u16,
    /// The port for GDMC scripts
    #[arg(long, value_name = "P", default_value_t = 9000)]
    gdmc_port: u16,
    /// The port for the web page
    #[arg(long, value_name = "P", default_value_t = 8080)]
    web_port: u16,
    /// The address to listen on. Beyond loopback, anyone who can reach it can change the world
    #[arg(long, value_name = "IP", default_value = "127.0.0.1")]
    listen: IpAddr,
    /// Draw the page with the block models and textures of a game jar, a resource pack or a mod. It may be repeated
    #[arg(long = "pack", value_name = "FILE")]
    packs: Vec<PathBuf>,
}

impl Listen {
    pub(in crate::cli) fn options(&self, console: &Console) -> Result<ServerOptions> {
        if !self.listen.is_loopback() {
            console.warn(&format!(
                "listening on {}: anyone who can reach this machine can read and change the world",
                self.listen
            ));
        }
        let mut options = ServerOptions::default().builder(Arc::new(crate::cli::orders::Shipped));
        if !self.packs.is_empty() {
            options = options.pack(Pack::open(&self.packs)?);
        }
        Ok(options.host(self.listen).ports(self.game_port, self.evocraft_port, self.gdmc_port, self.web_port))
    }
}

/// How to reach a server, in whole lines.
pub(in crate::cli) fn directions(Addresses { game, evocraft, gdmc, web, rcon }: Addresses) -> String {
    let rcon = rcon.map(|rcon| format!("RCON       rcon://{rcon}\n")).unwrap_or_default();
    format!(
        "web page   http://{web}\nMinecraft  {game} (Java Edition 1.20.1, Multiplayer, Direct Connection)\n\
         Evocraft   evocraft://{evocraft}\nGDMC       gdmc://{gdmc}\n{rcon}Press Ctrl-C to stop.\n"
    )
}

/// Whether closing the terminal is meant to leave the process running, as under `nohup`.
#[cfg(unix)]
fn ignores_hangups() -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}

/// Runs a server until Ctrl-C.
pub(in crate::cli) fn wait(server: Server, console: &Console) -> Result<()> {
    // Service managers stop a server with SIGTERM, and a closed terminal with SIGHUP. The world is saved then too.
    let terminated = Arc::new(AtomicBool::new(false));
    let _ = signal_hook::flag::register(signal_hook::consts::SIGTERM, terminated.clone());
    #[cfg(unix)]
    if !ignores_hangups() {
        let _ = signal_hook::flag::register(signal_hook::consts::SIGHUP, terminated.clone());
    }

    while !console.cancelled() && !terminated.load(Ordering::SeqCst) {
        std::thread::sleep(Duration::from_millis(50));
        for note in server.take_notes() {
            console.warn(&note);
        }
        if let Some(error) = server.take_save_failure() {
            console.warn(&error.to_string());
        }
    }
    server.stop()
}

fn warn_of(losses: &Losses, doing: &str, console: &Console) {
    if !losses.is_empty() {
        console.warn(format!("changed in {doing}:\n{}", losses.digest()).trim_end());
    }
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let mut options = self.listen.options(console)?.physics(self.physics).seed(self.seed);
        if let Some(version) = self.mc {
            options = options.version(version);
        }
        if let Some(port) = self.rcon_port {
            options = options.rcon(port, world::rcon::connection::password()?);
        }
        if let Some(area) = self.build_area {
            options = options.build_area(area);
        }
        if let Some(folder) = &self.save {
            options = options.save(folder);
        }

        let mut shown = Vec::new();
        if self.save.as_ref().is_some_and(|folder| folder.join(autosave::FILE_NAME).exists()) {
            console.note("continuing the saved world; files, --terrain and --mc apply only to a new one");
        } else {
            if let Some(terrain) = self.terrain {
                options = options.terrain(terrain, self.seed);
            }
            let mut corner = self.at.unwrap_or(super::ON_THE_GROUND);
            let mut biomes = Biomes::default();
            for path in &self.files {
                let volume = if path.is_dir() {
                    let (volume, biome) = self.read_save(path, &mut biomes, console)?;
                    if let Some(biome) = biome {
                        options = options.biome(biome);
                    }
                    volume
                } else {
                    let format::Loaded { volume, losses, .. } = format::load(path)?;
                    warn_of(&losses, &format!("reading {}", path.display()), console);
                    let volume = volume.moved_to(corner);
                    corner.x += volume.bounds().map_or(0, |bounds| bounds.size().x) + GAP;
                    volume
                };
                shown.push(json!({ "file": path.to_string_lossy(), "bounds": volume.bounds() }));
                options = options.with(volume);
            }
            options = options.biomes(biomes);
        }

        let server = Server::start(options)?;
        warn_of(server.losses(), "translating to the server's release", console);
        let mut object = json!(server.addresses());
        object["shown"] = shown.into();
        console.report(&object, directions(server.addresses()));
        wait(server, console)
    }

    /// The part of a save around the build area, or else around its spawn, and the biome in its middle.
    fn read_save(&self, folder: &Path, biomes: &mut Biomes, console: &Console) -> Result<(Volume, Option<String>)> {
        let save = format::anvil::Save::open_in(folder, None)?;
        let first = save.first_chunk()?.map(|((x, z), _)| Pos::new(x * 16, 64, z * 16));
        let centre = save.spawn.or(first).unwrap_or_default();
        let around = Bounds::new(centre, centre).grown(Pos::new(SAVE_RADIUS, 0, SAVE_RADIUS));
        let Bounds { min, max } = self.build_area.map_or(around, |area| area.grown(Pos::new(32, 0, 32)));
        let heights = [*HEIGHTS.start().max(save.heights.start()), *HEIGHTS.end().min(save.heights.end())];

        let world = world::open(&folder.to_string_lossy())?;
        let pulled = world.read(Bounds::new(Pos { y: heights[0], ..min }, Pos { y: heights[1], ..max }), console)?;
        if !pulled.losses.is_empty() {
            console.warn(
                format!(
                    "{} is shown from x,z {},{} to {},{}, with flat ground for what it lacks:\n{}",
                    folder.display(),
                    min.x,
                    min.z,
                    max.x,
                    max.z,
                    pulled.losses
                )
                .trim_end(),
            );
        }
        save.visit_chunks(Bounds::new(min, max), |key, chunk| biomes.read_chunk(key, chunk))?;
        Ok((pulled.volume, world.biome(Pos::new(min.x.midpoint(max.x), 64, min.z.midpoint(max.z)))?))
    }
}
