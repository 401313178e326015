//! The game port: valence shows the store to Minecraft 1.20.1 clients.
//!
//! `login` admits a connection and hands it to the tick, which [`run`] drives. Each tick, `visitors` welcomes newcomers
//! and passes on news, `commands`, `interact` and `hands` act on what players type and click, and `chunks` and
//! `entities` bring what they see up to date with the store.

mod chunks;
mod commands;
mod entities;
mod hands;
mod interact;
mod login;
mod visitors;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

pub(super) use login::admission;
use valence::ServerSettings;
use valence::client::{ClientBundle, ClientBundleArgs};
use valence::inventory::InventoryPlugin;
use valence::prelude::*;

use super::Shared;
use crate::base::Result as Outcome;
use crate::format::nbt::{self, Edition};

const TICK: Duration = Duration::from_millis(50);
/// How much of a tick may go on joining up fences and stairs.
const SETTLING: Duration = Duration::from_millis(5);

/// The rest of the server, as the systems see it.
#[derive(Resource)]
struct Hub(Arc<Shared>);

fn new_app(shared: &Arc<Shared>) -> App {
    let mut app = App::new();
    // On loopback, compression would only cost time.
    app.insert_resource(ServerSettings { compression_threshold: None, ..Default::default() })
        .insert_resource(Hub(shared.clone()))
        .init_resource::<hands::Hotbars>()
        .add_plugins(DefaultPlugins.build().disable::<InventoryPlugin>())
        .add_systems(Startup, create_layer)
        .add_systems(
            Update,
            (
                despawn_disconnected_clients,
                visitors::welcome,
                commands::run_typed,
                hands::follow_hotbars,
                hands::break_blocks,
                interact::use_blocks,
                visitors::exchange_news,
                chunks::show,
                entities::show,
            )
                .chain(),
        );
    app.finish();
    app.cleanup();
    app.update();
    app
}

fn create_layer(
    mut commands: Commands,
    hub: Res<Hub>,
    server: Res<Server>,
    dimensions: Res<DimensionTypeRegistry>,
    mut biomes: ResMut<BiomeRegistry>,
) {
    // Chunks have the first biome unless told otherwise.
    if let Ok(biome) = Ident::new(hub.0.store.read().biome.as_str()) {
        biomes.swap_to_front(biome.as_str_ident());
    }
    commands.spawn(LayerBundle::new(ident!("overworld"), &dimensions, &biomes, &server));
}

/// Ticks until the server stops.
pub(super) fn run(shared: &Arc<Shared>, arrivals: &Receiver<ClientBundleArgs>) {
    let mut app = None;
    while !shared.is_stopping() {
        let start = Instant::now();
        // A server that nobody joins never pays for valence.
        for arrival in arrivals.try_iter() {
            app.get_or_insert_with(|| new_app(shared)).world.spawn(ClientBundle::new(arrival));
        }
        // If valence fails, its players are disconnected, but the blocks and the other ports live on.
        if app.as_mut().is_some_and(|app| catch_unwind(AssertUnwindSafe(|| app.update())).is_err()) {
            shared.players.update(Vec::new());
            app = None;
        }

        let settling = Instant::now();
        let is_due = || shared.store.try_read().is_some_and(|contents| contents.is_unsettled());
        while settling.elapsed() < SETTLING && is_due() && shared.store.settle_one() {}
        std::thread::park_timeout(TICK.saturating_sub(start.elapsed()));
    }
}

/// Our tags as valence's.
fn valence_tags(tags: &crate::voxel::Compound) -> Outcome<Compound> {
    let bytes = nbt::to_bytes(tags, Edition::Java)?;
    Compound::from_binary(&mut &bytes[..]).map(|(tags, _)| tags).map_err(crate::base::Error::invalid)
}
