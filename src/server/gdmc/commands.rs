//! `/command`: the few commands that generators use.

use axum::Json;
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};

use super::blocks::{self, block_entity, parse_block};
use super::query::{block_at, coordinate};
use super::{Call, entities, outcome};
use crate::base::{Error, Result};
use crate::format::nbt;
use crate::server::Shared;
use crate::server::players::Notice;
use crate::server::store::check_inside;
use crate::voxel::{BlockState, Bounds, Compound, Pos};

/// The game's own limit for `fill`.
const MOST_FILLED: u64 = 32_768;
const MOST_COMMANDS: usize = 100_000;
const LONGEST_CHAT: usize = 256;

pub(super) fn post(call: &Call) -> Result<Response> {
    let origin = <[i32; 3]>::from(call.query.origin()?).map(f64::from);
    let lines =
        || Ok(call.text()?.lines().map(|line| line.trim().trim_start_matches('/')).filter(|line| !line.is_empty()));
    if lines()?.count() > MOST_COMMANDS {
        return Err(Error::too_large(format!("more than the limit of {MOST_COMMANDS} commands for one request")));
    }
    let run = |rest| Line { rest, origin }.run(&call.shared).map(|message| json!({ "status": 1, "message": message }));
    Ok(Json(lines()?.map(|line| outcome(run(line))).collect::<Value>()).into_response())
}

struct Line<'a> {
    rest: &'a str,
    origin: [f64; 3],
}

impl<'a> Line<'a> {
    fn word(&mut self) -> &'a str {
        let rest = self.rest.trim_start();
        let (word, rest) = rest.split_once(' ').unwrap_or((rest, ""));
        self.rest = rest.trim_start();
        word
    }

    fn block_pos(&mut self) -> Result<Pos> {
        let [x, y, z] = self.origin.map(|origin| coordinate(self.word(), origin));
        Ok(block_at([x?, y?, z?]))
    }

    /// A whole x or z means the middle of that block.
    fn position(&mut self) -> Result<[f64; 3]> {
        let [x, y, z] = [0, 1, 2].map(|axis| {
            let word = self.word();
            coordinate(word, self.origin[axis])
                .map(|value| if axis != 1 && word.parse::<i32>().is_ok() { value + 0.5 } else { value })
        });
        Ok([x?, y?, z?])
    }

    fn block(&mut self, shared: &Shared) -> Result<(BlockState, Option<Compound>)> {
        let (state, data, rest) = parse_block(self.rest, shared.store.version)?;
        self.rest = rest;
        Ok((state, data))
    }

    fn run(mut self, shared: &Shared) -> Result<String> {
        match self.word() {
            "setblock" => {
                let pos = self.block_pos()?;
                match self.fill(Bounds::new(pos, pos), shared)? {
                    0 => Err(Error::impossible("Could not set the block")),
                    _ => Ok(format!("Changed the block at {}, {}, {}", pos.x, pos.y, pos.z)),
                }
            }
            "fill" => {
                let bounds = Bounds::new(self.block_pos()?, self.block_pos()?);
                match self.fill(bounds, shared)? {
                    0 => Err(Error::impossible("No blocks were filled")),
                    count => Ok(format!("Successfully filled {count} block(s)")),
                }
            }
            "setbuildarea" | "buildarea" => {
                self.rest = self.rest.trim_start_matches("set ");
                let area = match self.rest {
                    "" | "unset" => None,
                    _ => Some(Bounds::new(self.block_pos()?, self.block_pos()?)),
                };
                shared.store.write().set_build_area(area);
                Ok(area.map_or("Build area unset".into(), |area| format!("Build area set to {area}")))
            }
            "summon" => {
                let id = self.word();
                let position = if self.rest.is_empty() { self.origin } else { self.position()? };
                let data = if self.rest.is_empty() { Compound::new() } else { nbt::text::parse(self.rest)? };
                entities::summon(&mut shared.store.write(), id, position, data).map(|_| format!("Summoned new {id}"))
            }
            "tp" | "teleport" => self.teleport(shared),
            "say" => {
                let text = format!("[GDMC] {}", self.rest.chars().take(LONGEST_CHAT).collect::<String>());
                shared.players.tell(None, Notice::Say(text.clone()));
                Ok(text)
            }
            other => {
                let name: String = other.chars().take(40).collect();
                Err(Error::invalid(format!(
                    "`{name}` was not run: this server has only setblock, fill, setbuildarea, summon, tp and say"
                )))
            }
        }
    }

    /// Reads a block and a mode, and gives the number of blocks that changed.
    fn fill(&mut self, bounds: Bounds, shared: &Shared) -> Result<u64> {
        let (state, data) = self.block(shared)?;
        check_inside(bounds)?;
        if bounds.cells() > MOST_FILLED {
            return Err(Error::too_large(format!(
                "Too many blocks in the specified area (maximum {MOST_FILLED}, specified {})",
                bounds.cells()
            )));
        }
        let (mode, entity) = (self.word(), block_entity(&state, data));
        let filter: Option<BlockState> = match (mode, self.word()) {
            ("replace", filter) if !filter.is_empty() => Some(filter.parse()?),
            ("" | "replace" | "destroy" | "strict" | "keep" | "hollow" | "outline", _) => None,
            _ => return Err(Error::invalid("the mode is one of replace, destroy, strict, keep, hollow and outline")),
        };
        let mut contents = shared.store.write();
        if entity.is_none() && filter.is_none() && !matches!(mode, "keep" | "hollow" | "outline") {
            let old = contents.copy(bounds);
            let same = old.palette().iter().zip(old.counts()).filter(|(old, _)| **old == state).map(|(_, count)| count);
            return contents.fill(bounds, &state).map(|()| bounds.cells() - same.sum::<u64>());
        }
        let (id, air, mut changed) = (contents.intern(&state), contents.intern(&BlockState::air()), 0);
        for pos in bounds.positions() {
            let is_core =
                bounds.min.lowest(pos - Pos::new(1, 1, 1)) == bounds.min && bounds.contains(pos + Pos::new(1, 1, 1));
            let old = contents.block(pos);
            let passes = |filter: &BlockState| {
                filter.name() == old.name() && filter.properties().all(|(key, value)| old.has(key, value))
            };
            changed += u64::from(match mode {
                "hollow" if is_core => blocks::set(&mut contents, pos, air, None)?,
                "outline" if is_core => false,
                "keep" if !old.is_air() => false,
                _ => filter.as_ref().is_none_or(passes) && blocks::set(&mut contents, pos, id, entity.clone())?,
            });
        }
        Ok(changed)
    }

    fn teleport(&mut self, shared: &Shared) -> Result<String> {
        let (target, mut players) = (self.word(), shared.players.list());
        let position = self.position()?;
        match target {
            "@a" => {}
            "@p" | "@r" => players.truncate(1),
            _ if target.starts_with('@') => {
                return Err(Error::invalid("this server teleports only @a, @p, @r or a player by name"));
            }
            name => players.retain(|player| player.name.eq_ignore_ascii_case(name)),
        }
        players.iter().for_each(|player| shared.players.tell(Some(player.uuid), Notice::Teleport(position)));
        match players.len() {
            0 => Err(Error::impossible("No entity was found")),
            count => Ok(format!("Teleported {count} player(s)")),
        }
    }
}
