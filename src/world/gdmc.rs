//! The client of GDMC's HTTP interface.

use std::fmt::Write;
use std::ops::RangeInclusive;
use std::time::Duration;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use ureq::http::Request;

use super::batches::{self, Batch};
use super::retry::{self, Caller};
use super::{Backend, Pulled};
use crate::base::{Error, ErrorKind, Progress, Result};
use crate::format::anvil::{self, HEIGHTS, chunk};
use crate::format::nbt::{self, Edition};
use crate::format::{Losses, contents};
use crate::game::Version;
use crate::game::translate::{block_entity_of, short, since};
use crate::voxel::{BlockId, BlockState, Bounds, Compound, Entity, Fields, Pos, Volume};

const BATCH_CELLS: usize = 10_000;
const BATCH_ENTITIES: usize = 200;
/// The server handles one request at a time; a second is being made ready meanwhile.
const IN_FLIGHT: usize = 2;
/// The side of the square of chunks that one request reads.
const CHUNKS_ACROSS: i32 = 4;
const REPLY_BYTES: u64 = 256 << 20;
/// What `fill` says when every block was right already.
const NOTHING_TO_FILL: &str = "No blocks were filled";

/// The server's word on one block, entity or command. A failure comes with HTTP 200.
#[derive(Deserialize)]
struct Outcome {
    #[serde(default)]
    status: i64,
    message: Option<String>,
}

impl Outcome {
    fn failure(&self) -> Option<&str> {
        self.message.as_deref().filter(|_| self.status == 0)
    }
}

pub(super) struct Client {
    agent: ureq::Agent,
    base: String,
    timeout: Duration,
    caller: Caller,
    version: Version,
    heights: RangeInclusive<i32>,
}

fn strange(what: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the reply is not one of the GDMC interface: {what}"))
}

fn parse<T: DeserializeOwned>(reply: &[u8]) -> Result<T> {
    serde_json::from_slice(reply).map_err(strange)
}

impl Client {
    pub(super) fn connect(authority: &str, timeout: Duration) -> Result<Self> {
        let config = ureq::Agent::config_builder().timeout_global(Some(timeout)).http_status_as_error(false);
        let mut client = Self {
            agent: config.proxy(None).max_redirects(0).build().into(),
            base: format!("http://{authority}"),
            timeout,
            caller: Caller::new(timeout, IN_FLIGHT),
            version: Version::DEFAULT,
            heights: HEIGHTS,
        };
        let name = Caller::FIRST.once(|| client.request("GET", "/version", ""))?;
        client.version = match String::from_utf8_lossy(&name).parse() {
            Ok(version) => version,
            // A release that we do not know by name is treated as the last that we do.
            Err(unknown) => {
                let about =
                    client.caller.once(|| client.request("OPTIONS", "/", "")).and_then(|reply| parse::<Value>(&reply));
                let number = about.ok().and_then(|about| about["DataVersion"].as_i64()?.try_into().ok());
                Version::of(number.ok_or_else(|| strange(unknown.to_string().chars().take(100).collect::<String>()))?)
            }
        };
        if client.version.data_version() < since::TALL_WORLDS {
            client.heights = 0..=255;
        }
        Ok(client)
    }

    /// The status and body of any reply.
    fn exchange(&self, method: &str, path: &str, body: &str) -> Result<(u16, Vec<u8>)> {
        let accept = if path.starts_with("/chunks") { "application/octet-stream" } else { "application/json" };
        let request = Request::builder().method(method).uri(format!("{}{path}", self.base)).header("Accept", accept);
        let reply = match method {
            "GET" | "OPTIONS" => self.agent.run(request.body(()).map_err(Error::invalid)?),
            _ => self.agent.run(
                request.header("Content-Type", "application/json; charset=UTF-8").body(body).map_err(Error::invalid)?,
            ),
        };
        let read = reply.and_then(|mut reply| {
            Ok((reply.status().as_u16(), reply.body_mut().with_config().limit(REPLY_BYTES).read_to_vec()?))
        });
        read.map_err(|cause| match cause {
            ureq::Error::Timeout(_) => retry::timed_out(self.timeout),
            ureq::Error::BodyExceedsLimit(_) => strange(cause),
            _ => retry::unreachable(&cause),
        })
    }

    fn request(&self, method: &str, path: &str, body: &str) -> Result<Vec<u8>> {
        let (status, reply) = self.exchange(method, path, body)?;
        if status == 200 {
            return Ok(reply);
        }
        let reason = parse::<Outcome>(&reply).ok().and_then(|outcome| outcome.message).unwrap_or_default();
        let kind = if matches!(status, 408 | 429 | 502..=504) { ErrorKind::Network } else { ErrorKind::Refused };
        Err(Error::new(
            kind,
            format!("{method} {} gave HTTP {status} {reason}", path.split('?').next().unwrap_or(path)).trim_end(),
        ))
    }

    /// One outcome for each of the `count` things in the body.
    fn outcomes(&self, method: &str, path: &str, body: &str, count: usize) -> Result<Vec<Outcome>> {
        let outcomes: Vec<Outcome> = parse(&self.request(method, path, body)?)?;
        if outcomes.len() == count {
            Ok(outcomes)
        } else {
            Err(strange(format!("{} results for {count} items", outcomes.len())))
        }
    }

    fn read_tile(&self, tile: Bounds) -> Result<Volume> {
        let (keys, mut volume) = (tile.sections(), Volume::new(self.version.data_version()));
        let path = format!("/chunks?x={}&z={}&dx={}&dz={}", keys.min.x, keys.min.z, keys.size().x, keys.size().z);
        let root = nbt::parse(&self.request("GET", &path, "")?, Edition::Java, REPLY_BYTES).map_err(strange)?;
        if root.children("Chunks").count() != anvil::chunks_of(tile).count() {
            return Err(strange("chunks are missing"));
        }
        for (tags, key) in root.children("Chunks").zip(anvil::chunks_of(tile)) {
            volume.paste(&chunk::read(tags, key, tile).map_err(strange)?, Pos::default());
        }
        Ok(volume)
    }

    fn read_entities(&self, bounds: Bounds) -> Result<Vec<Entity>> {
        #[derive(Deserialize)]
        struct Listed {
            data: String,
        }
        let (Pos { x, y, z }, size) = (bounds.min, bounds.size());
        let path = format!("/entities?x={x}&y={y}&z={z}&dx={}&dy={}&dz={}&includeData=true", size.x, size.y, size.z);
        let listed: Vec<Listed> = parse(&self.caller.once(|| self.request("GET", &path, ""))?)?;
        let tags = listed.iter().map(|entry| nbt::text::parse(&entry.data)).collect::<Result<Vec<Compound>>>()?;
        let entities = tags.into_iter().filter_map(|tag| contents::entity_of(tag, Pos::default()));
        Ok(entities.filter(|entity| bounds.contains(entity.block()) && short(&entity.id) != "player").collect())
    }

    /// `spelt` holds each state's part of the JSON.
    fn put_blocks(&self, volume: &Volume, spelt: &[String], cells: &[(Pos, BlockId)]) -> Result<Losses> {
        let mut body = String::with_capacity(cells.len() * 80);
        for (pos @ Pos { x, y, z }, id) in cells {
            let _ = write!(
                body,
                r#"{}{{"x":{x},"y":{y},"z":{z},{}"#,
                if body.is_empty() { '[' } else { ',' },
                spelt[id.index()]
            );
            if let Some(entity) = volume.block_entities.get(pos) {
                let _ = write!(body, r#","data":{}"#, json!(nbt::text::print(&entity.data)));
            }
            body.push('}');
        }
        body.push(']');
        // Without updates the states arrive as they are, and nothing drops.
        let outcomes = self.outcomes("PUT", "/blocks?doBlockUpdates=false&spawnDrops=false", &body, cells.len())?;
        let (mut refused, mut examples) = (Losses::default(), std::collections::BTreeMap::new());
        for ((pos, id), outcome) in cells.iter().zip(&outcomes) {
            if let Some(reason) = outcome.failure() {
                let name = volume.palette()[id.index()].short_name();
                refused.dropped(
                    examples.entry(name).or_insert_with(|| format!("{name}, first at {pos}: {reason}")).clone(),
                    1,
                );
            }
        }
        Ok(refused)
    }

    fn send(&self, volume: &Volume, spelt: &[String], batch: &Batch) -> Result<Losses> {
        let (bounds @ Bounds { min, max }, id) = match batch {
            Batch::Cells(cells) => return self.put_blocks(volume, spelt, cells),
            Batch::Fill(bounds, id) => (*bounds, *id),
        };
        let mode = if self.version.data_version() >= since::NBT_TEXT { " strict" } else { "" };
        let command = format!("fill {min} {max} ").replace(',', " ") + volume.palette()[id.index()].as_str() + mode;
        match self.outcomes("POST", "/command", &command, 1) {
            Ok(outcomes) if outcomes[0].status > 0 || outcomes[0].failure() == Some(NOTHING_TO_FILL) => {
                Ok(Losses::default())
            }
            Err(error) if error.kind() == ErrorKind::Network => Err(error),
            // `fill` fails where no player has the chunks loaded.
            _ => self.put_blocks(volume, spelt, &bounds.positions().map(|pos| (pos, id)).collect::<Vec<_>>()),
        }
    }
}

impl Backend for Client {
    fn version(&self) -> Version {
        self.version
    }

    fn heights(&self) -> RangeInclusive<i32> {
        self.heights.clone()
    }

    fn build_area(&self) -> Result<Option<Bounds>> {
        let (status, reply) = self.caller.once(|| self.exchange("GET", "/buildarea", ""))?;
        if status == 404 {
            return Ok(None);
        }
        let area: Value = parse(&reply)?;
        let corner = |end: &str| {
            let [x, y, z] = ["x", "y", "z"].map(|axis| area[format!("{axis}{end}")].as_i64()?.try_into().ok());
            x.zip(y)
                .zip(z)
                .ok_or_else(|| strange("the build area lacks a corner"))
                .and_then(|((x, y), z)| Pos::new(x, y, z).checked())
        };
        Ok(Some(Bounds::new(corner("From")?, corner("To")?)))
    }

    fn biome(&self, Pos { x, y, z }: Pos) -> Result<Option<String>> {
        let reply = self.caller.once(|| self.request("GET", &format!("/biomes?x={x}&y={y}&z={z}"), ""))?;
        Ok(parse::<Value>(&reply)?[0]["id"].as_str().filter(|id| !id.is_empty()).map(str::to_owned))
    }

    fn read(&self, bounds: Bounds, wanted: &dyn Fn(Bounds) -> bool, progress: &dyn Progress) -> Result<Pulled> {
        let aligned = Bounds::new(Pos { y: bounds.min.y, ..bounds.min.section() * 16 }, bounds.max);
        let tiles = aligned.tiles(Pos::new(16 * CHUNKS_ACROSS, bounds.size().y, 16 * CHUNKS_ACROSS));
        let tiles = tiles.filter_map(|tile| tile.intersection(bounds)).filter(|tile| wanted(*tile));
        let mut volume =
            batches::gather(tiles, self.version.data_version(), self.caller, progress, |tile| self.read_tile(tile))?;
        volume.entities = self.read_entities(bounds)?;
        Ok(Pulled { volume, losses: Losses::default() })
    }

    fn write(&mut self, volume: &Volume, refused: &mut Losses, progress: &dyn Progress) -> Result<()> {
        let spell = |state: &BlockState| {
            let properties: serde_json::Map<_, _> =
                state.properties().map(|(key, value)| (key.to_owned(), value.into())).collect();
            let listed = if properties.is_empty() {
                String::new()
            } else {
                format!(r#","state":{}"#, Value::Object(properties))
            };
            format!(r#""id":{}{listed}"#, json!(state.name()))
        };
        let spelt: Vec<String> = volume.palette().iter().map(spell).collect();
        let can_fill = |state: &BlockState| state.name().starts_with("minecraft:") && block_entity_of(state).is_none();
        let replies = batches::send(volume, BATCH_CELLS, can_fill, self.caller, progress, |batch| {
            self.send(volume, &spelt, batch)
        })?;
        replies.iter().for_each(|reply| refused.extend(reply));
        Ok(())
    }

    fn replace_entities(&mut self, entities: &[Entity], add: bool, refused: &mut Losses) -> Result<()> {
        for entities in entities.chunks(BATCH_ENTITIES) {
            let ids: Value = entities.iter().filter_map(Entity::uuid).map(|uuid| uuid.to_string()).collect();
            let entry = |Entity { id, position: [x, y, z], data }: &Entity| json!({ "id": id, "x": x, "y": y, "z": z, "data": nbt::text::print(data) });
            let body: Value = entities.iter().map(entry).collect();
            let outcomes = self.caller.once(|| {
                self.request("DELETE", "/entities", &ids.to_string())?;
                if add { self.outcomes("PUT", "/entities", &body.to_string(), entities.len()) } else { Ok(Vec::new()) }
            })?;
            for (entity, reason) in
                entities.iter().zip(&outcomes).filter_map(|(entity, outcome)| Some((entity, outcome.failure()?)))
            {
                refused.dropped(format!("entity {}: {reason}", short(&entity.id)), 1);
            }
        }
        Ok(())
    }
}
