//! Formats, worlds and the embedded server, through the library's public API and the real command.
//!
//! `support`, `snippets` and `wire` are helpers. `evocraft_double` and `gdmc_double` have the real servers' habits, and
//! `faulty_proxy` breaks connections. Every other file holds tests. `fixtures/` has files that earlier releases wrote,
//! which are never edited.

mod bedrock;
mod builders_tools;
mod damaged_files;
mod datapacks;
mod edited_saves;
mod file_packing;
mod format_rules;
mod formats;
mod library;
#[path = "../common/mutation.rs"]
mod mutation;
mod old_files;
mod release_0_1;
mod release_9bb4c52;
mod save_layouts;
mod saves;
mod snippets;
mod stored_data;
mod support;
mod turning;
mod unset_cells;
mod users_files;
mod versions;
mod worldgen;

#[cfg(feature = "server")]
mod building_on_worlds;
#[cfg(feature = "server")]
mod commands;
#[cfg(feature = "server")]
mod evocraft_client;
#[cfg(feature = "server")]
mod evocraft_double;
#[cfg(feature = "server")]
mod faulty_proxy;
#[cfg(feature = "server")]
mod game_commands;
#[cfg(feature = "server")]
mod gdmc_client;
#[cfg(feature = "server")]
mod gdmc_double;
#[cfg(feature = "server")]
mod gdmc_server;
#[cfg(feature = "server")]
mod placing;
#[cfg(feature = "server")]
mod rcon;
#[cfg(feature = "server")]
mod server_limits;
#[cfg(feature = "server")]
mod server_orders;
#[cfg(feature = "server")]
mod server_replies;
#[cfg(feature = "server")]
mod server_worlds;
#[cfg(feature = "server")]
mod undo_model;
#[cfg(feature = "server")]
mod undoing;
#[cfg(feature = "server")]
mod wire;
