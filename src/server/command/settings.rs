//! Commands that set something for the whole world. The values are kept and can be asked for; only `tick` makes time pass.

use serde_json::json;

use super::reader::Reader;
use super::syntax::expected;
use super::{Done, Scene};
use crate::base::{Error, Result};
use crate::format::anvil;
use crate::server::store::Contents;
use crate::server::{no_physics, tables};
use crate::voxel::positions::block_at;
use crate::voxel::{Bounds, Fields, Pos};

const DAY: i32 = 24_000;
/// The game's own limit for one `forceload`.
const MOST_FORCED_AT_ONCE: u64 = 256;
const MOST_FORCED: usize = 1 << 20;

pub(super) fn build_area(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    line.take("set");
    let is_unset = line.is_done() || line.optional(&["unset", "remove"]).is_some();
    let area = if is_unset { None } else { Some(line.bounds()?) };
    line.end()?;
    scene.contents.set_build_area(area);
    Ok(Done::saying(area.map_or("Build area unset".into(), |area| format!("Build area set to {area}"))))
}

/// A game rule's value.
pub(super) fn rule<'a>(contents: &'a Contents, name: &str) -> Result<&'a str> {
    let (name, default) = tables::game_rule(name)?;
    Ok(contents.level().settings.text(name).unwrap_or(default))
}

pub(super) fn game_rule(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let given = line.word();
    let (name, default) = tables::game_rule(given)?;
    if line.is_done() {
        let value = rule(scene.contents, name)?;
        let done = Done::saying(format!("Gamerule {given} is currently set to: {value}"));
        return Ok(done.with("commands.gamerule.query", json!([given, value])));
    }

    let value = match default.parse::<bool>() {
        Ok(_) => line.one_of(&["true", "false"])?.to_owned(),
        Err(_) => line.number(-1..=i32::MAX)?.to_string(),
    };
    line.end()?;
    scene.contents.level_mut().settings.put(name, value.as_str());
    Ok(Done::saying(format!("Gamerule {given} is now set to: {value}"))
        .with("commands.gamerule.set", json!([given, value])))
}

/// `100`, `100t`, `5s` or `0.5d`, in ticks.
fn ticks(word: &str) -> Result<i32> {
    let unit =
        [('d', DAY), ('s', 20), ('t', 1)].into_iter().find_map(|(mark, ticks)| Some((word.strip_suffix(mark)?, ticks)));
    let (number, unit) = unit.unwrap_or((word, 1));
    let number = number.parse::<f64>().ok().filter(|number| *number >= 0.0);
    number.map(|number| (number * f64::from(unit)).round() as i32).ok_or_else(|| expected("a time", word))
}

pub(super) fn time(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let now = scene.contents.level().settings.int("DayTime").unwrap_or(6000);
    let new = match (line.one_of(&["set", "add", "query"])?, line.word()) {
        ("query", what) => {
            let value = match what {
                "daytime" => now % DAY,
                "day" => now / DAY,
                "gametime" => 0,
                _ => return Err(expected("daytime, day or gametime", what)),
            };
            return Ok(Done::saying(format!("The time is {value}")).with("commands.time.query", json!([value])));
        }
        ("set", "day") => 1000,
        ("set", "noon") => 6000,
        ("set", "night") => 13_000,
        ("set", "midnight") => 18_000,
        ("set", word) => ticks(word)?,
        (_, word) => now.saturating_add(ticks(word)?),
    };
    line.end()?;
    scene.contents.level_mut().settings.put("DayTime", new);
    Ok(Done::saying(format!("Set the time to {}", new % DAY)).with("commands.time.set", json!([new % DAY])))
}

pub(super) fn weather(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let weather = line.one_of(&["clear", "rain", "thunder"])?;
    if !line.is_done() {
        ticks(line.rest)?;
    }
    scene.contents.level_mut().settings.put("Weather", weather);
    Ok(Done::saying(format!("Set the weather to {}", weather.replace("thunder", "rain & thunder"))))
}

pub(super) fn difficulty(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    if line.is_done() {
        let now = scene.contents.level().settings.text("Difficulty").unwrap_or("normal");
        return Ok(Done::saying(format!("The difficulty is {}", super::actors::title(now))));
    }
    let new = line.one_of(&["peaceful", "easy", "normal", "hard"])?;
    line.end()?;
    scene.contents.level_mut().settings.put("Difficulty", new);
    Ok(Done::saying(format!("The difficulty has been set to {}", super::actors::title(new))))
}

/// The game says this on several lines, which RCON runs together.
pub(super) fn version(line: &mut Reader, _scene: &mut Scene) -> Result<Done> {
    let (name, data) = (line.version, line.version.data_version());
    Ok(Done::saying(format!("Server version info:id = {name}name = {name}data = {data}series = main")))
}

pub(super) fn world_spawn(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let pos = if line.is_done() { block_at(line.source.position) } else { line.block_pos()? };
    scene.contents.level_mut().settings.put("Spawn", pos);
    Ok(Done::saying(format!("Set the world spawn point to {}, {}, {}", pos.x, pos.y, pos.z)))
}

pub(super) fn tick(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let verb = line.one_of(&["freeze", "unfreeze", "rate", "step", "query"])?;
    if scene.contents.physics().is_none() {
        // Nothing ticks, so the pace cannot matter.
        return if matches!(verb, "step" | "query") { Err(no_physics()) } else { Ok(Done::default()) };
    }

    let clock = &scene.shared.clock;
    let argument = if matches!(verb, "rate" | "step") { line.word() } else { "" };
    line.end()?;
    match verb {
        "step" => {
            let steps = if argument.is_empty() { 1 } else { ticks(argument)? as u32 };
            return Ok(Done { steps_due: steps, ..Done::saying(format!("Stepped {steps} tick(s)")) });
        }
        "rate" => clock.set_rate(argument.parse().map_err(|_| expected("a number", argument))?)?,
        "freeze" | "unfreeze" => clock.set_frozen(verb == "freeze"),
        _ => {}
    }

    let pace = clock.pace();
    let state = if pace.is_frozen { "frozen" } else { "running" };
    Ok(Done::saying(format!("The game is {state}, at a rate of {} ticks a second", pace.rate)))
}

/// Every chunk is always loaded; the marks are only kept.
pub(super) fn force_load(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let verb = line.one_of(&["add", "remove", "query"])?;
    if verb == "query" {
        return forced(line, scene.contents);
    }
    if verb == "remove" && line.take("all") {
        scene.contents.level_mut().forced_chunks.clear();
        return Ok(Done::saying("Unmarked all force loaded chunks in minecraft:overworld"));
    }

    let from = line.column()?;
    let area = Bounds::new(from, if line.is_done() { from } else { line.column()? });
    line.end()?;

    let count = area.sections().cells();
    let chunks = &mut scene.contents.level_mut().forced_chunks;
    if count > MOST_FORCED_AT_ONCE || (verb == "add" && chunks.len() > MOST_FORCED) {
        let message =
            format!("Too many chunks in the specified area (maximum {MOST_FORCED_AT_ONCE}, specified {count})");
        return Err(Error::too_large(message));
    }

    let mut changed = 0;
    for key in anvil::chunks_of(area) {
        let is_changed = if verb == "add" { chunks.insert(key) } else { chunks.remove(&key) };
        if is_changed {
            changed += 1;
        }
    }
    match (verb, changed) {
        ("add", 0) => Err(Error::impossible("No chunks were marked for force loading")),
        (_, 0) => Err(Error::impossible("No chunks were removed from force loading")),
        ("add", _) => Ok(Done::saying(format!("Marked {changed} chunks in minecraft:overworld to be force loaded"))),
        _ => Ok(Done::saying(format!("Unmarked {changed} chunks in minecraft:overworld for force loading"))),
    }
}

fn forced(line: &mut Reader, contents: &Contents) -> Result<Done> {
    let chunks = &contents.level().forced_chunks;
    if line.is_done() {
        let listed: Vec<String> = chunks.iter().map(|(x, z)| format!("[{x}, {z}]")).collect();
        return Ok(Done::saying(match listed.len() {
            0 => "No force loaded chunks were found in minecraft:overworld".into(),
            count => format!("{count} force loaded chunks were found in minecraft:overworld at: {}", listed.join(", ")),
        }));
    }
    let Pos { x, z, .. } = line.column()?.section();
    if chunks.contains(&(x, z)) {
        Ok(Done::saying(format!("Chunk at [{x}, {z}] in minecraft:overworld is marked for force loading")))
    } else {
        Err(Error::impossible(format!("Chunk at [{x}, {z}] in minecraft:overworld is not marked for force loading")))
    }
}
