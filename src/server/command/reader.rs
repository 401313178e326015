//! Taking a command apart, argument by argument.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::syntax::centred;
use super::syntax::coordinate;
use super::syntax::expected;
use super::syntax::split_balanced;
use super::{Actor, Scene, Selector, Source};
use crate::base::{Error, Result};
use crate::format::nbt::text;
use crate::game::Version;
use crate::game::translate::short;
use crate::voxel::positions::block_at;
use crate::voxel::{Bounds, Compound, Pos, Tag};

pub(super) struct Reader<'a> {
    pub(super) rest: &'a str,
    pub(super) source: &'a Source,
    pub(super) version: Version,
}

impl<'a> Reader<'a> {
    pub(super) fn new(line: &'a str, source: &'a Source, version: Version) -> Self {
        Self { rest: line.trim(), source, version }
    }

    /// Goes on from `rest`, which is what another parser has left.
    pub(super) fn resume(&mut self, rest: &'a str) {
        self.rest = rest.trim_start();
    }

    pub(super) fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    pub(super) fn end(&self) -> Result<()> {
        if self.is_done() { Ok(()) } else { Err(expected("the end of the command", self.rest)) }
    }

    /// Empty at the end of the line.
    pub(super) fn word(&mut self) -> &'a str {
        let (word, rest) = self.rest.split_once(' ').unwrap_or((self.rest, ""));
        self.resume(rest);
        word
    }

    /// A word that may hold spaces within quotes and brackets.
    pub(super) fn argument(&mut self) -> &'a str {
        let (argument, rest) = split_balanced(self.rest, &[' ']);
        self.resume(rest);
        argument
    }

    /// Passes over `word` if it is next.
    pub(super) fn take(&mut self, word: &str) -> bool {
        let is_next = self.rest.split(' ').next() == Some(word);
        if is_next {
            self.word();
        }
        is_next
    }

    pub(super) fn one_of(&mut self, words: &[&'static str]) -> Result<&'static str> {
        let word = self.word();
        words.iter().copied().find(|known| *known == word).ok_or_else(|| expected(&words.join(" or "), word))
    }

    pub(super) fn optional(&mut self, words: &[&'static str]) -> Option<&'static str> {
        words.iter().copied().find(|word| self.take(word))
    }

    pub(super) fn number<T: FromStr + PartialOrd + std::fmt::Debug>(&mut self, range: RangeInclusive<T>) -> Result<T> {
        let word = self.word();
        word.parse()
            .ok()
            .filter(|it| range.contains(it))
            .ok_or_else(|| expected(&format!("a number in {range:?}"), word))
    }

    pub(super) fn overworld(&mut self) -> Result<()> {
        match self.word() {
            name if short(name) == "overworld" => Ok(()),
            other => Err(expected("the overworld, which is this server's only dimension,", other)),
        }
    }

    fn coordinates(&mut self, is_centred: bool) -> Result<[f64; 3]> {
        let words = [self.word(), self.word(), self.word()];
        if words.iter().all(|word| word.starts_with('^')) {
            let [left, up, forward] = words.map(|word| coordinate(word, 0.0));
            let position = self.source.ahead([left?, up?, forward?]);
            block_at(position).checked()?;
            return Ok(position);
        }

        let origin = self.source.position;
        let [x, y, z] = [0, 1, 2].map(|axis| {
            if is_centred { centred(words[axis], origin[axis], axis) } else { coordinate(words[axis], origin[axis]) }
        });
        Ok([x?, y?, z?])
    }

    pub(super) fn is_at_position(&self) -> bool {
        let word = self.rest.split(' ').next().unwrap_or_default();
        coordinate(word, 0.0).is_ok()
    }

    pub(super) fn position(&mut self) -> Result<[f64; 3]> {
        self.coordinates(true)
    }

    pub(super) fn block_pos(&mut self) -> Result<Pos> {
        self.coordinates(false).map(block_at)
    }

    pub(super) fn bounds(&mut self) -> Result<Bounds> {
        Ok(Bounds::new(self.block_pos()?, self.block_pos()?))
    }

    /// An x and a z, at y = 0.
    pub(super) fn column(&mut self) -> Result<Pos> {
        let [x, _, z] = self.source.position;
        Ok(block_at([coordinate(self.word(), x)?, 0.0, coordinate(self.word(), z)?]))
    }

    /// A yaw and a pitch.
    pub(super) fn rotation(&mut self) -> Result<[f32; 2]> {
        let [yaw, pitch] = self.source.rotation.map(|own| coordinate(self.word(), own.into()));
        Ok([yaw? as f32, pitch? as f32])
    }

    pub(super) fn compound(&mut self) -> Result<Compound> {
        let (tags, rest) = text::parse_start(self.rest)?;
        self.resume(rest);
        Ok(tags)
    }

    pub(super) fn tag(&mut self) -> Result<Tag> {
        self.argument().parse()
    }

    /// Those whom a selector finds, which may be none.
    pub(super) fn anyone(&mut self, scene: &Scene) -> Result<Vec<Actor>> {
        Ok(Selector::parse(self.argument())?.find(self.source, scene.shared, scene.contents))
    }

    pub(super) fn actors(&mut self, scene: &Scene) -> Result<Vec<Actor>> {
        let actors = self.anyone(scene)?;
        if actors.is_empty() { Err(Error::impossible("No entity was found")) } else { Ok(actors) }
    }

    pub(super) fn actor(&mut self, scene: &Scene) -> Result<Actor> {
        let one = <[Actor; 1]>::try_from(self.actors(scene)?).map(|[actor]| actor);
        one.map_err(|_| Error::invalid("Only one entity is allowed, but the provided selector allows more than one"))
    }

    pub(super) fn players(&mut self, scene: &Scene) -> Result<Vec<Actor>> {
        let mut players = self.anyone(scene)?;
        players.retain(Actor::is_player);
        if players.is_empty() { Err(Error::impossible("No player was found")) } else { Ok(players) }
    }

    /// The players named next, or else the one who runs the command.
    pub(super) fn players_or_own(&mut self, scene: &Scene) -> Result<Vec<Actor>> {
        if !self.is_done() {
            return self.players(scene);
        }
        match &self.source.actor {
            Some(own) if own.is_player() => Ok(vec![own.clone()]),
            _ => Err(Error::impossible("A player is required to run this command here")),
        }
    }
}
