//! Formats, worlds and the embedded server, through the library's public API and the real command.

mod damage;
mod faults;
mod formats;
#[path = "../common/mutation.rs"]
mod mutation;
mod saves;
mod support;
mod versions;

#[cfg(feature = "server")]
mod commands;
#[cfg(feature = "server")]
mod double;
#[cfg(feature = "server")]
mod evocraft;
#[cfg(feature = "server")]
mod gdmc;
#[cfg(feature = "server")]
mod hardening;
#[cfg(feature = "server")]
mod placing;
#[cfg(feature = "server")]
mod proxy;
#[cfg(feature = "server")]
mod wire;
