//! Target selectors, such as `@e[type=cow,distance=..20,limit=3,sort=nearest]`.

use std::ops::RangeInclusive;

use rand::seq::SliceRandom;
use uuid::Uuid;

use super::actors::{self, Actor, GAME_MODES, Source};
use super::path::is_within;
use super::syntax::bracketed;
use super::syntax::expected;
use crate::base::{Error, Result};
use crate::format::contents::entity_tag;
use crate::format::nbt::text;
use crate::game::translate::{is_entity, short};
use crate::server::Shared;
use crate::server::store::Contents;
use crate::server::tables::{self, Members};
use crate::voxel::{Entity, Fields, Pos, Tag};

#[derive(Clone, Copy, Default, PartialEq)]
enum Order {
    #[default]
    Arbitrary,
    Nearest,
    Furthest,
    Random,
}

enum Test {
    Kind(String),
    KindAmong(&'static Members),
    Name(String),
    /// A player's name without a selector, in any letter case.
    Login(String),
    Uuid(Uuid),
    /// Empty for one with no tags.
    Tagged(String),
    Team(String),
    Tags(Tag),
    GameMode(i32),
    Level(RangeInclusive<f64>),
    /// Of the yaw (0) or the pitch (1).
    Angle(usize, RangeInclusive<f64>),
    /// Nobody has scores or advancements here.
    Never,
}

#[derive(Default)]
pub(in crate::server) struct Selector {
    is_for_players: bool,
    is_own: bool,
    origin: [Option<f64>; 3],
    reach: [Option<f64>; 3],
    distance: Option<RangeInclusive<f64>>,
    /// Each with the answer that it must give.
    tests: Vec<(Test, bool)>,
    order: Order,
    limit: Option<usize>,
}

fn number(text: &str) -> Result<f64> {
    text.parse().ok().filter(|it: &f64| it.is_finite()).ok_or_else(|| expected("a number", text))
}

/// `5`, `..5`, `2..` or `2..5`.
fn range(text: &str) -> Result<RangeInclusive<f64>> {
    let end = |text: &str, open: f64| if text.is_empty() { Ok(open) } else { number(text) };
    match text.split_once("..") {
        Some((low, high)) => Ok(end(low, f64::MIN)?..=end(high, f64::MAX)?),
        None => number(text).map(|value| value..=value),
    }
}

/// A range of angles may run through 180°.
fn has_angle(range: &RangeInclusive<f64>, angle: f32) -> bool {
    let wrapped = |angle: f64| (angle + 180.0).rem_euclid(360.0) - 180.0;
    let low = if *range.start() == f64::MIN { 0.0 } else { *range.start() };
    let high = if *range.end() == f64::MAX { 359.0 } else { *range.end() };
    let [low, high, angle] = [low, high, angle.into()].map(wrapped);
    if low > high { angle >= low || angle <= high } else { (low..=high).contains(&angle) }
}

impl Selector {
    pub(in crate::server) fn parse(text: &str) -> Result<Self> {
        let mut selector = Self::default();
        let Some((kind, options)) = text.strip_prefix('@').and_then(|rest| rest.split_at_checked(1)) else {
            if text.is_empty() || text.starts_with('@') {
                return Err(expected("a selector, a name or a UUID", text));
            }
            let test = match text.parse() {
                Ok(uuid) => Test::Uuid(uuid),
                Err(_) => Test::Login(text.into()),
            };
            selector.tests.push((test, true));
            return Ok(selector);
        };

        if !matches!(kind, "e" | "s" | "n" | "a" | "p" | "r") {
            return Err(Error::invalid(format!("Unknown selector type '@{kind}'")));
        }
        selector.is_own = kind == "s";
        selector.is_for_players = matches!(kind, "a" | "p" | "r");
        if matches!(kind, "n" | "p" | "r") {
            selector.order = if kind == "r" { Order::Random } else { Order::Nearest };
            selector.limit = Some(1);
        }

        let (options, rest) = bracketed(options)?;
        for (key, value) in options {
            selector.add(key, value)?;
        }
        if rest.trim().is_empty() { Ok(selector) } else { Err(expected("the end of the selector", rest)) }
    }

    fn add(&mut self, key: &str, value: &str) -> Result<()> {
        let axis = |name: &str| ["x", "y", "z"].iter().position(|axis| *axis == name);
        if let Some(axis) = axis(key) {
            self.origin[axis] = Some(number(value)?);
        } else if let Some(axis) = key.strip_prefix('d').and_then(axis) {
            self.reach[axis] = Some(number(value)?);
        } else if key == "distance" {
            self.distance = Some(range(value)?);
        } else if key == "limit" {
            let limit = value.parse().ok().filter(|limit| *limit > 0);
            self.limit = Some(limit.ok_or_else(|| Error::invalid("Limit must be at least 1"))?);
        } else if key == "sort" {
            self.order = match value {
                "nearest" => Order::Nearest,
                "furthest" => Order::Furthest,
                "random" => Order::Random,
                "arbitrary" => Order::Arbitrary,
                _ => return Err(expected("nearest, furthest, random or arbitrary", value)),
            };
        } else if !(matches!(key, "scores" | "advancements") && value.replace(' ', "") == "{}") {
            let denied = value.strip_prefix('!').map(str::trim_start);
            self.tests.push((Test::parse(key, denied.unwrap_or(value))?, denied.is_none()));
        }
        Ok(())
    }

    /// The box from `corner` that reaches `reach` further, and one block more.
    pub(in crate::server) fn of_box(corner: Pos, reach: Pos) -> Self {
        let [origin, reach] = [corner, reach].map(|pos| <[i32; 3]>::from(pos).map(|value| Some(f64::from(value))));
        Self { origin, reach, ..Self::default() }
    }

    /// An entity is in the box if any part of its body is.
    fn is_in_reach(&self, origin: [f64; 3], entity: &Entity) -> bool {
        if self.reach.iter().all(Option::is_none) {
            return true;
        }
        let (width, height) = tables::entity_size(&entity.id);
        (0..3).all(|axis| {
            let reach = self.reach[axis].unwrap_or(0.0);
            let at = entity.position[axis];
            let (low, high) = if axis == 1 { (at, at + height) } else { (at - width / 2.0, at + width / 2.0) };
            low < origin[axis] + reach.max(0.0) + 1.0 && high.max(low + 1e-9) > origin[axis] + reach.min(0.0)
        })
    }

    pub(in crate::server) fn find(&self, source: &Source, shared: &Shared, contents: &Contents) -> Vec<Actor> {
        let origin: [f64; 3] = std::array::from_fn(|axis| self.origin[axis].unwrap_or(source.position[axis]));
        let distance = |at: [f64; 3]| (0..3).map(|axis| (at[axis] - origin[axis]).powi(2)).sum::<f64>().sqrt();
        let own = source.actor.as_ref().map(|actor| actor.uuid);
        let data_version = contents.written().data_version;
        let fits = |entity: &Entity, player: Option<&str>| {
            self.distance.as_ref().is_none_or(|range| range.contains(&distance(entity.position)))
                && self.tests.iter().all(|(test, answer)| test.ask(entity, player, data_version) == Some(*answer))
                && self.is_in_reach(origin, entity)
        };

        let mut found = actors::players(shared, contents);
        found.retain(|it| (!self.is_own || own == Some(it.uuid)) && fits(&it.as_player(contents), Some(&it.name)));
        let entities = match own.and_then(|uuid| contents.entity(uuid)) {
            _ if self.is_for_players => &[],
            Some(own) if self.is_own => std::slice::from_ref(own),
            _ if self.is_own => &[],
            _ => contents.written().entities(),
        };
        found.extend(entities.iter().filter(|it| fits(it, None)).map(|entity| Actor::of(entity, data_version)));

        match self.order {
            Order::Arbitrary => {}
            Order::Nearest => found.sort_by(|a, b| distance(a.position).total_cmp(&distance(b.position))),
            Order::Furthest => found.sort_by(|a, b| distance(b.position).total_cmp(&distance(a.position))),
            Order::Random => found.shuffle(&mut rand::rng()),
        }
        found.truncate(self.limit.unwrap_or(usize::MAX));
        found
    }
}

impl Test {
    fn parse(key: &str, value: &str) -> Result<Self> {
        let word = || -> Result<String> {
            match text::unquote(value).transpose()? {
                Some((word, _)) => Ok(word),
                None => Ok(value.to_owned()),
            }
        };
        Ok(match key {
            "type" => match value.strip_prefix('#') {
                Some(tag) => Self::KindAmong(tables::entity_tag(tag)?),
                None if is_entity(value) => Self::Kind(short(value).into()),
                None => return Err(Error::invalid(format!("Invalid or unknown entity type '{value}'"))),
            },
            "name" => Self::Name(word()?),
            "tag" => Self::Tagged(word()?),
            "team" => Self::Team(word()?),
            "nbt" => Self::Tags(text::parse(value)?.into()),
            "gamemode" => {
                let mode = GAME_MODES.iter().position(|mode| *mode == value);
                Self::GameMode(mode.ok_or_else(|| expected("a game mode", value))? as i32)
            }
            "level" => Self::Level(range(value)?),
            "y_rotation" => Self::Angle(0, range(value)?),
            "x_rotation" => Self::Angle(1, range(value)?),
            "scores" | "advancements" => Self::Never,
            "predicate" => return Err(Error::invalid("this server has no predicates")),
            _ => return Err(Error::invalid(format!("Unknown option '{key}'"))),
        })
    }

    /// `None` for a question that only a player can answer, either way.
    fn ask(&self, entity: &Entity, player: Option<&str>, data_version: i32) -> Option<bool> {
        Some(match self {
            Self::Kind(kind) => short(&entity.id) == kind,
            Self::KindAmong(kinds) => kinds.contains(short(&entity.id)),
            Self::Name(name) => match player {
                Some(own) => own == name,
                None => actors::name_of(entity, data_version) == *name,
            },
            Self::Login(name) => player?.eq_ignore_ascii_case(name),
            Self::Uuid(uuid) => entity.uuid() == Some(*uuid),
            Self::Tagged(tag) if tag.is_empty() => entity.data.items("Tags").is_empty(),
            Self::Tagged(tag) => entity.data.items("Tags").iter().any(|own| own.as_str() == Some(tag)),
            Self::Team(team) => entity.data.text("Team").unwrap_or_default() == team,
            Self::Tags(tags) => is_within(tags, &entity_tag(entity, Pos::default()).into()),
            Self::GameMode(mode) => player.and(entity.data.int("playerGameType"))? == *mode,
            Self::Level(range) => range.contains(&player.and(entity.data.int("XpLevel"))?.into()),
            Self::Angle(index, range) => has_angle(range, actors::rotation_of(&entity.data)[*index]),
            Self::Never => false,
        })
    }
}
