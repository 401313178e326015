//! `execute`: changing who runs a command and where, and running it only if something holds.

use super::actors::facing;
use super::blocks::{Filter, check_size, read_biome};
use super::holder::Holder;
use super::path::Path;
use super::reader::Reader;
use super::syntax::expected;
use super::{Actor, Done, Scene, Source, entities};
use crate::base::{Error, Result};
use crate::format::anvil::{HEIGHTS, heightmap};
use crate::game::translate::short;
use crate::server::store::check_inside;
use crate::voxel::Pos;
use crate::voxel::positions::block_at;

/// The game's own limit.
const MOST_FORKS: usize = 65_536;
const SUBCOMMANDS: [&str; 12] =
    ["run", "positioned", "as", "at", "if", "unless", "in", "align", "anchored", "rotated", "facing", "summon"];

/// Each subcommand turns every source into none, one or several, and `run` goes through those that are left.
pub(super) fn run(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let mut sources = vec![line.source.clone()];
    let mut rest = line.rest;
    let mut steps = 0;
    loop {
        let mut ahead = Reader::new(rest, line.source, line.version);
        if ahead.take("run") {
            if !ahead.take("execute") {
                return run_each(ahead.rest, &sources, scene);
            }
            rest = ahead.rest;
            continue;
        }

        // Each source reads the same subcommand for itself, since `~` and `@s` depend on it.
        let is_test = ahead.optional(&["if", "unless"]).is_some();
        let mut next = Vec::new();
        let mut unread = 0;
        for source in &sources {
            let mut own = Reader::new(rest, source, line.version);
            next.extend(step(&mut own, scene)?);
            unread = own.rest.len();
            steps += 1;
            if next.len() > MOST_FORKS || steps > 16 * MOST_FORKS {
                return Err(Error::too_large(format!("Maximum number of contexts ({MOST_FORKS}) reached")));
            }
        }
        sources = next;
        rest = &rest[rest.len() - unread..];

        if sources.is_empty() {
            return Err(Error::impossible(if is_test { "Test failed" } else { "No entity was found" }));
        }
        if is_test && rest.is_empty() {
            return Ok(Done::saying("Test passed"));
        }
    }
}

/// It has succeeded if it did for any source.
fn run_each(command: &str, sources: &[Source], scene: &mut Scene) -> Result<Done> {
    let mut outcome = Err(Error::impossible("No entity was found"));
    for source in sources {
        let own = super::run(command, source, scene);
        if own.is_ok() || outcome.is_err() {
            outcome = own;
        }
    }
    outcome
}

fn step(line: &mut Reader, scene: &mut Scene) -> Result<Vec<Source>> {
    let mut source = line.source.clone();
    if line.take("summon") {
        source.actor = Some(entities::spawn(line.word(), source.position, Default::default(), scene)?);
        return Ok(vec![source]);
    }

    let forked = |actors: Vec<Actor>, change: &dyn Fn(&mut Source, Actor)| {
        let fork = |actor| {
            let mut fork = source.clone();
            change(&mut fork, actor);
            fork
        };
        Ok(actors.into_iter().map(fork).collect())
    };

    match line.one_of(&SUBCOMMANDS)? {
        "as" => return forked(line.anyone(scene)?, &|fork, actor| fork.actor = Some(actor)),
        "at" => {
            return forked(line.anyone(scene)?, &|fork, at| {
                fork.position = at.position;
                fork.rotation = at.rotation;
            });
        }
        "positioned" if line.take("as") => {
            return forked(line.anyone(scene)?, &|fork, it| fork.position = it.position);
        }
        "rotated" if line.take("as") => return forked(line.anyone(scene)?, &|fork, it| fork.rotation = it.rotation),
        "facing" if line.take("entity") => {
            let actors = line.anyone(scene)?;
            let is_at_eyes = line.one_of(&["eyes", "feet"])? == "eyes";
            return forked(actors, &|fork, mut actor| {
                if is_at_eyes {
                    actor.position[1] += actor.eye_height();
                }
                fork.rotation = facing(fork.anchor(), actor.position);
            });
        }
        "positioned" if line.take("over") => source.position[1] = surface(line, scene)?.into(),
        "positioned" => {
            source.position = line.position()?;
            source.is_at_eyes = false;
        }
        "rotated" => source.rotation = line.rotation()?,
        "facing" => source.rotation = facing(source.anchor(), line.position()?),
        "anchored" => source.is_at_eyes = line.one_of(&["eyes", "feet"])? == "eyes",
        "in" => line.overworld()?,
        "align" => {
            for letter in line.word().chars() {
                let axis = "xyz".find(letter).ok_or_else(|| expected("x, y or z", &letter.to_string()))?;
                source.position[axis] = source.position[axis].floor();
            }
        }
        if_or_unless => {
            if holds(line, scene)? != (if_or_unless == "if") {
                return Ok(Vec::new());
            }
        }
    }
    Ok(vec![source])
}

/// The first free height in the source's column, by the heightmap that is named next.
fn surface(line: &mut Reader, scene: &Scene) -> Result<i32> {
    let kinds = ["world_surface", "motion_blocking", "motion_blocking_no_leaves", "ocean_floor"];
    let kind = line.one_of(&kinds)?.to_uppercase();
    let column = block_at(line.source.position);
    let counts =
        |&y: &i32| heightmap::Traits::of(scene.contents.block(Pos { y, ..column })).count_in(&kind) == Some(true);
    Ok(HEIGHTS.rev().find(counts).map_or(*HEIGHTS.start(), |y| y + 1))
}

fn holds(line: &mut Reader, scene: &Scene) -> Result<bool> {
    let contents = &*scene.contents;
    Ok(match line.one_of(&["block", "blocks", "entity", "data", "biome", "loaded", "dimension"])? {
        "block" => {
            let pos = line.block_pos()?;
            Filter::read(line)?.passes(contents, pos)
        }
        "blocks" => {
            let from = line.bounds()?;
            let to = line.block_pos()?;
            let is_masked = line.one_of(&["all", "masked"])? == "masked";
            check_size(from, contents)?;
            check_inside(from.moved(to - from.min))?;
            let cell = |pos: Pos| (contents.block(pos), contents.written().block_entities.get(&pos));
            from.positions().all(|pos| (is_masked && cell(pos).0.is_air()) || cell(pos) == cell(pos + (to - from.min)))
        }
        "entity" => !line.anyone(scene)?.is_empty(),
        "data" => {
            let tags = Holder::read(line, scene)?.tags(contents)?;
            !Path::parse(line.argument())?.get(tags).is_empty()
        }
        "biome" => contents.biome_at(line.block_pos()?) == read_biome(line)?,
        "loaded" => line.block_pos().map(|_| true)?,
        _ => short(line.word()) == "overworld",
    })
}
