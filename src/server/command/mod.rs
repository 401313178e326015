//! The game's commands, as far as they can be carried out with no game. `docs/server.md` lists them.
//!
//! A command is accepted only if its effect is kept or cannot matter offline. `reader` and `syntax` take a line apart,
//! `selector` and `actors` find who is meant, and `path` and `holder` find tags. Each other file has a family of
//! commands, and [`run`] picks among them.

mod actors;
mod blocks;
mod chat;
mod data;
mod entities;
mod execute;
mod holder;
mod items;
mod path;
mod reader;
mod selector;
mod settings;
mod syntax;

pub(super) use actors::{Actor, Source};
use reader::Reader;
pub(super) use selector::Selector;
use serde_json::Value;
pub(super) use syntax::{centred, coordinate, split_balanced};

use super::store::Contents;
use super::{Shared, clock};
use crate::base::{Error, Result};

/// What a command works on.
pub(super) struct Scene<'a> {
    pub(super) shared: &'a Shared,
    pub(super) contents: &'a mut Contents,
}

/// What a command that succeeded has to say.
#[derive(Default)]
pub(super) struct Done {
    pub(super) message: Option<String>,
    /// The game's translation key for the message, and the figures in it.
    pub(super) figures: Option<(&'static str, Value)>,
    /// Whether the world is to be saved, which can be done only once the command has let go of it.
    is_save_due: bool,
    /// Likewise, the ticks that are to be run.
    steps_due: u32,
}

impl Done {
    fn saying(message: impl Into<String>) -> Self {
        Self { message: Some(message.into()), ..Self::default() }
    }

    fn with(self, key: &'static str, figures: Value) -> Self {
        Self { figures: Some((key, figures)), ..self }
    }
}

/// Runs one line, given without its slash, while nobody else has the store.
pub(super) fn run_alone(line: &str, source: &Source, shared: &Shared) -> Result<Done> {
    let done = run(line, source, &mut Scene { shared, contents: &mut shared.store.write() })?;
    if done.is_save_due {
        shared.save()?;
    }
    clock::step(shared, done.steps_due)?;
    Ok(done)
}

fn run(line: &str, source: &Source, scene: &mut Scene) -> Result<Done> {
    let mut line = Reader::new(line, source, scene.shared.store.version);
    let name = line.word();
    let command: fn(&mut Reader, &mut Scene) -> Result<Done> = match name {
        "setblock" => blocks::set_block,
        "fill" => blocks::fill,
        "clone" => blocks::clone,
        "fillbiome" => blocks::fill_biome,
        "summon" => entities::summon,
        "kill" => entities::kill,
        "tp" | "teleport" => entities::teleport,
        "tag" => entities::tag,
        "gamemode" => entities::game_mode,
        "item" => items::replace,
        "give" => items::give,
        "clear" => items::clear,
        "data" => data::run,
        "execute" => execute::run,
        "setbuildarea" | "buildarea" => settings::build_area,
        "gamerule" => settings::game_rule,
        "time" => settings::time,
        "weather" => settings::weather,
        "difficulty" => settings::difficulty,
        "setworldspawn" => settings::world_spawn,
        "version" => settings::version,
        "forceload" => settings::force_load,
        "tick" => settings::tick,
        "save-all" => |_, _| Ok(Done { is_save_due: true, ..Done::default() }),
        "save-on" | "save-off" => |_, _| Ok(Done::default()),
        "say" | "me" => chat::say,
        "msg" | "tell" | "w" => chat::whisper,
        "tellraw" => chat::tell_raw,
        "title" => chat::title,
        "list" => chat::list,
        "particle" | "playsound" | "stopsound" => chat::ignore_effect,
        _ => {
            let name: String = name.chars().take(40).collect();
            return Err(Error::invalid(format!("`{name}` was not run: this server does not have that command")));
        }
    };
    command(&mut line, scene)
}
