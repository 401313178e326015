//! An offline Minecraft: one store of blocks behind a game port, Evocraft's gRPC protocol, GDMC's
//! HTTP interface and a web page.
//!
//! The `store` is flat ground and what has been written over it, with its `biomes` and the `level` that commands set.
//! `options` and `ground` give it its first contents, `memory` counts what its tags take, and `autosave` keeps it on
//! disk. With physics the `clock` makes it run. `notes` are what the server has to tell whoever runs it.
//!
//! Each endpoint takes connections through `net`: `game`, `evocraft`, `gdmc`, `web` and `rcon`. They change the store through
//! `edit`, by a `command` (which consults `tables`), or by ordering a build from the `workshop`. They reach those in
//! the game through `players`.
//!
//! ```
//! use voxwright::server::{Server, ServerOptions};
//! use voxwright::voxel::Pos;
//!
//! let server = Server::start(ServerOptions::default())?;
//! println!("connect to evocraft://{}", server.addresses().evocraft);
//! assert_eq!(server.block(Pos::new(0, 3, 0)).name(), "minecraft:grass_block");
//! server.stop()?;
//! # Ok::<(), voxwright::Error>(())
//! ```

pub(crate) mod autosave;
pub(crate) mod biomes;
mod clock;
mod command;
mod edit;
mod evocraft;
mod game;
mod gdmc;
mod ground;
mod level;
mod memory;
mod net;
mod notes;
mod options;
mod players;
mod rcon;
mod store;
mod tables;
mod web;
pub(crate) mod workshop;

use std::net::{SocketAddr, TcpListener};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use std::thread::JoinHandle;
use std::time::Duration;

pub use options::ServerOptions;
use serde::Serialize;

use crate::base::{Error, ErrorKind, Result};
use crate::format::{Losses, limits};
use crate::game::translate;
use crate::view::Pack;
use crate::voxel::{BlockState, Bounds, Pos, Volume};
use autosave::Autosave;
use clock::Clock;
use players::Players;
use store::Store;
use workshop::Workshop;

/// Where a running server listens.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Addresses {
    /// For a Minecraft 1.20.1 client.
    pub game: SocketAddr,
    /// For Evocraft scripts.
    pub evocraft: SocketAddr,
    /// For GDMC scripts.
    pub gdmc: SocketAddr,
    /// For a browser.
    pub web: SocketAddr,
    /// For RCON, if it was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rcon: Option<SocketAddr>,
}

/// What all four endpoints work on.
struct Shared {
    store: Store,
    clock: Clock,
    /// Tells this run from an earlier one on the same port.
    run: u32,
    pack: Option<Pack>,
    players: Players,
    workshop: Workshop,
    stopping: AtomicBool,
    /// Weak, so that the folder is free as soon as the server has stopped.
    autosave: Weak<Autosave>,
}

impl Shared {
    fn is_stopping(&self) -> bool {
        self.stopping.load(Ordering::SeqCst)
    }

    /// Saves the world, if it has a folder for that. The caller must not hold the store.
    fn save(&self) -> Result<()> {
        match self.autosave.upgrade() {
            Some(autosave) => autosave.save(&self.store),
            None => Ok(()),
        }
    }
}

/// A running server. Dropping it stops it.
pub struct Server {
    shared: Arc<Shared>,
    addresses: Addresses,
    threads: Vec<JoinHandle<()>>,
    autosave: Option<Arc<Autosave>>,
    losses: Losses,
}

impl Server {
    /// Starts listening. When it returns, every endpoint takes connections.
    pub fn start(mut options: ServerOptions) -> Result<Self> {
        let mut autosave = None;
        let mut kept = None;
        if let Some(folder) = &options.save {
            let opened = Autosave::open(folder)?;
            kept = opened.load()?;
            autosave = Some(Arc::new(opened));
        }
        let mut losses = Losses::default();
        let mut contents = match kept {
            Some(contents) => contents,
            None => options.contents(&mut losses)?,
        };
        contents.build_area = options.build_area.or(contents.build_area);
        if options.has_physics {
            contents.start_physics(options.seed);
        }

        let shared = Arc::new(Shared {
            store: Store::new(contents),
            clock: Clock::default(),
            run: rand::random(),
            pack: options.pack.take(),
            players: Players::default(),
            workshop: Workshop::new(options.builder.take()),
            stopping: AtomicBool::new(false),
            autosave: autosave.as_ref().map(Arc::downgrade).unwrap_or_default(),
        });

        let [game, evocraft, gdmc, web] = options.ports;
        let game = listen("game", SocketAddr::new(options.host, game))?;
        let evocraft = listen("evocraft", SocketAddr::new(options.host, evocraft))?;
        let gdmc = listen("gdmc", SocketAddr::new(options.host, gdmc))?;
        let web = listen("web", SocketAddr::new(options.host, web))?;
        let addresses = Addresses { game: game.0, evocraft: evocraft.0, gdmc: gdmc.0, web: web.0, rcon: None };
        let mut server =
            Self { shared: shared.clone(), addresses, threads: Vec::new(), autosave: autosave.clone(), losses };

        let runtime = tokio::runtime::Builder::new_multi_thread().max_blocking_threads(12).enable_all().build();
        let runtime = runtime.map_err(Error::impossible)?;
        let (admission, arrivals) = game::admission(shared.clone());
        let is_exposed = !options.host.is_loopback();
        runtime.spawn(net::accept(game.1, move |stream, activity| admission.clone().admit(stream, activity)));
        let unread = Arc::new(net::Unread::default());
        runtime.spawn(net::serve_grpc(evocraft.1, evocraft::service(shared.clone()), unread.clone()));
        runtime.spawn(net::serve_http(
            gdmc.1,
            gdmc::router(shared.clone()),
            net::Audience::Scripts,
            is_exposed,
            unread.clone(),
        ));
        runtime.spawn(net::serve_http(web.1, web::router(shared.clone()), net::Audience::OwnPage, is_exposed, unread));

        if let Some((port, password)) = options.rcon {
            if password.is_empty() {
                return Err(Error::invalid("RCON needs a password"));
            }
            let (address, listener) = listen("rcon", SocketAddr::new(options.host, port))?;
            let shared = shared.clone();
            let serve = move |stream, activity| rcon::serve(stream, activity, password.clone(), shared.clone());
            runtime.spawn(net::accept(listener, serve));
            server.addresses.rcon = Some(address);
        }

        server.spawn("game", move |shared| {
            game::run(shared, &arrivals);
            // This closes every socket before `stop` returns. A cancelled build that is slow to notice is left behind.
            runtime.shutdown_timeout(Duration::from_secs(2));
        })?;
        if options.has_physics {
            server.spawn("tick", |shared| clock::run(shared))?;
        }
        if let Some(autosave) = autosave {
            autosave.save(&shared.store)?;
            server.spawn("save", move |shared| autosave.run(shared))?;
        }
        Ok(server)
    }

    fn spawn(&mut self, name: &str, work: impl FnOnce(&Arc<Shared>) + Send + 'static) -> Result<()> {
        let shared = self.shared.clone();
        let thread = std::thread::Builder::new().name(name.into()).spawn(move || work(&shared));
        self.threads.push(thread.map_err(Error::impossible)?);
        Ok(())
    }

    /// Where it listens.
    pub fn addresses(&self) -> Addresses {
        self.addresses
    }

    /// What its release could not hold of the volumes that it started with.
    pub fn losses(&self) -> &Losses {
        &self.losses
    }

    /// The block at a position.
    pub fn block(&self, pos: Pos) -> BlockState {
        self.shared.store.settle();
        self.shared.store.read().block(pos).clone()
    }

    /// The blocks, block entities and entities in a box.
    pub fn read(&self, bounds: Bounds) -> Result<Volume> {
        self.shared.store.settle();
        let bounds = limits::check_box(Bounds::new(bounds.min, bounds.max))?;
        let contents = self.shared.store.read();
        let mut copy = contents.copy(bounds);
        contents.add_under_way(Some(bounds), &mut copy);
        Ok(copy)
    }

    /// Writes a volume straight into the world, at its own coordinates. It [wakes](Self::wake) nothing.
    pub fn paste(&self, volume: &Volume) -> Result<Losses> {
        let mut losses = Losses::default();
        let volume = translate::translate(volume, self.shared.store.version, &mut losses);
        self.shared.store.write().paste(&volume)?;
        Ok(losses)
    }

    /// Gives every block in a box an update, as if something beside it had changed.
    pub fn wake(&self, bounds: Bounds) -> Result<()> {
        let bounds = Bounds::new(bounds.min.checked()?, bounds.max.checked()?);
        self.shared.store.write().run(|world| world.wake(bounds)).ok_or_else(no_physics)
    }

    /// Stops the clock. Blocks that are placed still update their neighbours.
    pub fn freeze(&self) -> Result<()> {
        self.check_physics()?;
        self.shared.clock.set_frozen(true);
        // A tick that has begun is over by the time that this returns.
        drop(self.shared.store.write());
        Ok(())
    }

    /// Starts the clock again.
    pub fn unfreeze(&self) -> Result<()> {
        self.check_physics()?;
        self.shared.clock.set_frozen(false);
        Ok(())
    }

    /// Sets the clock to 1 to 10,000 ticks a second.
    pub fn set_rate(&self, ticks_a_second: f64) -> Result<()> {
        self.check_physics()?;
        self.shared.clock.set_rate(ticks_a_second)
    }

    /// Runs this many ticks as fast as they go, and returns when they are over.
    pub fn step(&self, ticks: u32) -> Result<()> {
        self.check_physics()?;
        clock::step(&self.shared, ticks)
    }

    fn check_physics(&self) -> Result<()> {
        self.shared.store.read().physics().map(drop).ok_or_else(no_physics)
    }

    /// What it has had to say since the last call: that a script needs physics, that a mechanism is not simulated, or
    /// that a limit was met. Each is said once.
    pub fn take_notes(&self) -> Vec<String> {
        self.shared.store.read().take_notes()
    }

    /// Why the world could not be saved last time, if so. Each failure is told once.
    pub(crate) fn take_save_failure(&self) -> Option<Error> {
        self.autosave.as_ref()?.take_failure()
    }

    /// Closes every port and, if it has a folder for that, saves the world.
    pub fn stop(mut self) -> Result<()> {
        self.shut_down()
    }

    fn shut_down(&mut self) -> Result<()> {
        self.shared.stopping.store(true, Ordering::SeqCst);
        for thread in self.threads.drain(..) {
            thread.thread().unpark();
            let _ = thread.join();
        }
        match self.autosave.take() {
            Some(autosave) => autosave.save(&self.shared.store),
            None => Ok(()),
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.shut_down();
    }
}

impl std::fmt::Debug for Server {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Server").field(&self.addresses).finish()
    }
}

fn no_physics() -> Error {
    Error::impossible("this world stands still: the server was started without physics")
}

/// A listener, with the address that it got. `name` is that of its `--…-port` flag.
fn listen(name: &str, address: SocketAddr) -> Result<(SocketAddr, TcpListener)> {
    let failed = |cause: std::io::Error| {
        let message = format!("cannot listen on {address}: {cause}; choose another with --{name}-port, or 0 for any");
        Error::new(ErrorKind::Io, message)
    };
    let listener = TcpListener::bind(address).map_err(failed)?;
    Ok((listener.local_addr().map_err(failed)?, listener))
}

/// Locks a mutex whose data stays valid if a holder panics.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
