//! The client of GDMC's HTTP interface.
//!
//! The mod handles one request at a time, finishes those that are abandoned, and may generate chunks for minutes.
//! So a request is waited for while its connection lives (`http`, `socket`), and is sized by how long the last ones
//! took (`pace`). This file reads and writes blocks, and `entities` the rest, in chunks that `loading` has loaded.
//! `dimension` makes sure that all of it goes to the right place.

mod dimension;
mod entities;
mod http;
mod loading;
mod pace;
mod socket;

use std::fmt::Write;
use std::ops::RangeInclusive;
use std::time::Duration;

use http::{Http, REPLY_BYTES, bad_reply, parse};
use pace::Pace;
use serde_json::{Value, json};

use super::batches::{self, Batch};
use super::retry::{self, Caller};
use super::{Backend, Pulled, Reach, Search};
use crate::base::{ErrorKind, Progress, Result, Silent};
use crate::format::Losses;
use crate::format::anvil::{self, HEIGHTS, chunk};
use crate::format::nbt::{self, Edition};
use crate::game::Version;
use crate::game::translate::{block_entity_of, since};
use crate::voxel::{BlockId, BlockState, Bounds, Entity, Fields, Pos, Volume};

const CELLS_A_REQUEST: RangeInclusive<usize> = 250..=10_000;
const CHUNKS_A_REQUEST: RangeInclusive<usize> = 1..=32;
/// A layer of a box has up to 1,024 blocks.
const LAYERS_A_FILL: RangeInclusive<usize> = 1..=32;
/// The server handles one request at a time; a second is being made ready meanwhile.
const IN_FLIGHT: usize = 2;
/// What `fill` says when every block was right already.
const NOTHING_TO_FILL: &str = "No blocks were filled";

pub(super) struct Client {
    http: Http,
    caller: Caller,
    reading: Pace,
    placing: Pace,
    filling: Pace,
    version: Version,
    heights: RangeInclusive<i32>,
}

/// The release that a server runs. One that we do not know by name is known by its data version.
fn ask_version(http: &Http) -> Result<Version> {
    let name = Caller::FIRST.once(|| http.request("GET /version", "", &Silent))?;
    String::from_utf8_lossy(&name).parse::<Version>().or_else(|unknown| {
        let about = Caller::FIRST.once(|| http.request("OPTIONS /", "", &Silent)).and_then(|it| parse::<Value>(&it));
        let number = about.ok().and_then(|about| about["DataVersion"].as_i64()?.try_into().ok());
        number
            .map(Version::following)
            .ok_or_else(|| bad_reply(unknown.to_string().chars().take(100).collect::<String>()))
    })
}

/// The chunk's part of `bounds`, from the lowest to the highest section that is `wanted`.
fn wanted_part(key: anvil::ChunkKey, bounds: Bounds, wanted: &dyn Fn(Bounds) -> bool) -> Option<Bounds> {
    let column = anvil::column(key, bounds.min.y..=bounds.max.y).intersection(bounds)?;
    let sections = column.sections().positions().filter_map(|key| Bounds::of_section(key).intersection(column));
    sections.filter(|section| wanted(*section)).reduce(Bounds::union)
}

impl Client {
    pub(super) fn connect(authority: &str, dimension: Option<&anvil::Dimension>, timeout: Duration) -> Result<Self> {
        // What has never answered may be no GDMC server at all, so it is not waited for.
        let version = ask_version(&Http::new(authority, retry::bounded(timeout)))?;
        let is_low = version.data_version() < since::TALL_WORLDS || dimension.is_some_and(|it| it.is_nether_or_end());
        let client = Self {
            http: Http::new(authority, timeout).in_dimension(dimension.map(dimension::parameter)),
            caller: Caller::new(timeout, IN_FLIGHT),
            reading: Pace::new(CHUNKS_A_REQUEST, timeout),
            placing: Pace::new(CELLS_A_REQUEST, timeout),
            filling: Pace::new(LAYERS_A_FILL, timeout),
            version,
            heights: if is_low { 0..=255 } else { HEIGHTS },
        };

        if let Some(dimension) = dimension {
            client.confirm(dimension)?;
        }
        Ok(client)
    }

    /// Reads parts of chunks that follow one another eastwards.
    fn read_chunks(&self, parts: &[Bounds], progress: &dyn Progress) -> Result<Vec<Volume>> {
        let first = parts[0].min.section();
        let line = format!("GET /chunks?x={}&z={}&dx={}&dz=1", first.x, first.z, parts.len());
        let root =
            nbt::parse(&self.http.request(&line, "", progress)?, Edition::Java, REPLY_BYTES).map_err(bad_reply)?;
        if root.children("Chunks").count() != parts.len() {
            return Err(bad_reply("chunks are missing"));
        }

        let mut volumes = Vec::new();
        for ((tags, part), x) in root.children("Chunks").zip(parts).zip(first.x..) {
            volumes.push(chunk::read(tags, (x, first.z), *part).map_err(bad_reply)?);
            progress.advance(part.cells());
        }
        Ok(volumes)
    }

    fn put_blocks(&self, sending: &Sending, cells: &[(Pos, BlockId)]) -> Result<Losses> {
        let Sending { volume, spelt, progress } = sending;
        let mut body = String::with_capacity(cells.len() * 80);
        for (pos @ Pos { x, y, z }, id) in cells {
            body.push(if body.is_empty() { '[' } else { ',' });
            let _ = write!(body, r#"{{"x":{x},"y":{y},"z":{z},{}"#, spelt[id.index()]);
            if let Some(entity) = volume.block_entities.get(pos) {
                let _ = write!(body, r#","data":{}"#, json!(nbt::text::print(&entity.data)));
            }
            body.push('}');
        }
        body.push(']');

        // Without updates the states arrive as they are, and nothing drops.
        let line = "PUT /blocks?doBlockUpdates=false&spawnDrops=false";
        let outcomes = self.http.outcomes(line, &body, cells.len(), *progress)?;
        progress.advance(cells.len() as u64);

        let mut refused = Losses::default();
        let mut examples = std::collections::BTreeMap::new();
        for ((pos, id), outcome) in cells.iter().zip(&outcomes) {
            if let Some(reason) = outcome.failure() {
                let name = volume.palette()[id.index()].short_name();
                let example = examples.entry(name).or_insert_with(|| format!("{name}, first at {pos}: {reason}"));
                refused.dropped(example.clone(), 1);
            }
        }
        Ok(refused)
    }

    /// Whether the server filled the box. It cannot where no player has the chunks loaded.
    fn fill(&self, sending: &Sending, bounds @ Bounds { min, max }: Bounds, id: BlockId) -> Result<bool> {
        let corners = format!("{min} {max}").replace(',', " ");
        let command = format!("fill {corners} {} strict", sending.volume.palette()[id.index()]);
        match self.http.outcomes("POST /command", &command, 1, sending.progress) {
            Ok(outcomes) if outcomes[0].is_done() || outcomes[0].failure() == Some(NOTHING_TO_FILL) => {
                sending.progress.advance(bounds.cells());
                Ok(true)
            }
            Err(error) if matches!(error.kind(), ErrorKind::Network | ErrorKind::Cancelled) => Err(error),
            _ => Ok(false),
        }
    }

    fn send(&self, sending: &Sending, batch: &Batch) -> Result<Vec<Losses>> {
        let put =
            |cells: &[_]| self.placing.run(cells, self.caller, sending.progress, |it| self.put_blocks(sending, it));
        let (bounds, id) = match batch {
            Batch::Cells(cells) => return put(cells),
            Batch::Fill(bounds, id) => (*bounds, *id),
        };

        let layers: Vec<Bounds> = bounds.tiles(Pos { y: 1, ..bounds.size() }).collect();
        let unfilled = self.filling.run(&layers, self.caller, sending.progress, |layers| {
            let part = layers[0].union(layers[layers.len() - 1]);
            if self.fill(sending, part, id)? { Ok(None) } else { Ok(Some(part)) }
        })?;
        put(&unfilled.into_iter().flatten().flat_map(Bounds::positions).map(|pos| (pos, id)).collect::<Vec<_>>())
    }
}

/// A volume on its way.
struct Sending<'a> {
    volume: &'a Volume,
    /// Each state's part of the JSON.
    spelt: Vec<String>,
    progress: &'a dyn Progress,
}

impl Backend for Client {
    fn version(&self) -> Version {
        self.version
    }

    fn heights(&self) -> RangeInclusive<i32> {
        self.heights.clone()
    }

    fn build_area(&self) -> Result<Option<Bounds>> {
        let (status, reply) = self.caller.once(|| self.http.exchange("GET /buildarea", "", &Silent))?;
        if status == 404 {
            return Ok(None);
        }
        let area: Value = parse(&http::accepted("GET /buildarea", status, reply)?)?;
        let corner =
            |end: &str| match ["x", "y", "z"].map(|axis| area[format!("{axis}{end}")].as_i64()?.try_into().ok()) {
                [Some(x), Some(y), Some(z)] => Pos::new(x, y, z).checked(),
                _ => Err(bad_reply("the build area lacks a corner")),
            };
        Ok(Some(Bounds::new(corner("From")?, corner("To")?)))
    }

    fn biome(&self, Pos { x, y, z }: Pos) -> Result<Option<String>> {
        let reply = self.caller.once(|| self.http.request(&format!("GET /biomes?x={x}&y={y}&z={z}"), "", &Silent))?;
        Ok(parse::<Value>(&reply)?[0]["id"].as_str().filter(|id| !id.is_empty()).map(str::to_owned))
    }

    fn read(&self, bounds: Bounds, wanted: &dyn Fn(Bounds) -> bool, progress: &dyn Progress) -> Result<Pulled> {
        let parts: Vec<Bounds> = anvil::chunks_of(bounds).filter_map(|key| wanted_part(key, bounds, wanted)).collect();
        let follows = |a: &Bounds, b: &Bounds| a.min.z == b.min.z && a.max.x + 1 == b.min.x;
        let rows: Vec<&[Bounds]> =
            parts.chunk_by(follows).flat_map(|row| row.chunks(*CHUNKS_A_REQUEST.end())).collect();

        let mut volume = Volume::new(self.version.data_version());
        // Replies are joined often, so that they do not all wait in memory.
        for rows in rows.chunks(4 * IN_FLIGHT) {
            let read =
                |row: &&[Bounds]| self.reading.run(row, self.caller, progress, |it| self.read_chunks(it, progress));
            for part in self.caller.unretried().each(rows, progress, read)?.iter().flatten().flatten() {
                volume.paste(part, Pos::default());
            }
            volume.pack();
        }
        Ok(Pulled { volume, losses: Losses::default() })
    }

    fn add_entities(&self, pulled: &mut Pulled, bounds: Bounds, reach: Reach, progress: &dyn Progress) -> Result<()> {
        pulled.volume.entities = match reach {
            Reach::LoadedChunks => self.read_entities(bounds, progress)?,
            Reach::AllChunks => self.read_all_entities(bounds, &mut pulled.losses, progress)?,
        };
        Ok(())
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
        let sending = Sending { volume, spelt: volume.palette().iter().map(spell).collect(), progress };

        // Before `strict`, a fill updates its neighbours: sand falls, water flows and torches drop.
        let is_strict = self.version.data_version() >= since::NBT_TEXT;
        let can_fill = |state: &BlockState| {
            is_strict && state.name().starts_with("minecraft:") && block_entity_of(state).is_none()
        };
        let send = |batch: &Batch| self.send(&sending, batch);
        let replies = batches::send(volume, *CELLS_A_REQUEST.end(), can_fill, self.caller.unretried(), progress, send)?;
        for reply in replies.iter().flatten() {
            refused.extend(reply);
        }
        Ok(())
    }

    fn replace_entities(&mut self, entities: &[Entity], refused: &mut Losses) -> Result<()> {
        self.put_entities(entities, refused)
    }

    fn find_entities(&self, entities: &[Entity], reach: Reach, progress: &dyn Progress) -> Result<Search> {
        self.search(entities, reach, progress)
    }

    fn remove_entities(&mut self, entities: &[Entity], progress: &dyn Progress) -> Result<Vec<Entity>> {
        self.delete_entities(entities, progress)
    }
}
