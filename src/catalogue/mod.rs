//! What settlements are made of, as data that users can copy and extend. A `Catalogue` holds the kinds of building,
//! their rooms and their furniture; the planner reads their sizes and places, and the builder the rest. A `Style`
//! gives the materials and the shapes, and a `Custom` is a user's own schematic.

mod custom;
mod kind;
mod palette;
mod prop;
mod style;
mod trade;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

pub(crate) use custom::Custom;
pub use kind::Purpose;
pub(crate) use kind::{Feature, Form, Kind, Room, Stands};
pub(crate) use palette::{Material, Palette, Role, Shape};
pub(crate) use prop::{Prop, Tries};
pub(crate) use style::{Roof, Shapes, Style};
pub(crate) use trade::Trade;

use crate::base::source::Source;
use crate::base::{Error, Result, text};

const FORMAT_VERSION: u32 = 1;
const BUILT_IN: [&str; 3] = ["furniture", "rooms", "buildings"];
/// In a room's list, the prop of the resident's trade.
pub(crate) const WORKPLACE: &str = "workplace";
const LONGEST_SIDE: i32 = 63;
/// The maze and its stairs fill a lot of this many blocks each way.
const MAZE_SIDE: i32 = 15;
const MOST_STOREYS: i32 = 8;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    version: Option<u32>,
    #[serde(default, rename = "description")]
    _description: String,
    #[serde(default)]
    kind: Vec<Kind>,
    #[serde(default)]
    room: BTreeMap<String, Room>,
    #[serde(default)]
    trade: BTreeMap<Spanned<String>, trade::TradeKeys>,
    #[serde(default)]
    prop: BTreeMap<Spanned<String>, prop::Drawing>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Catalogue {
    pub(crate) kinds: Vec<Arc<Kind>>,
    pub(crate) rooms: BTreeMap<String, Room>,
    pub(crate) trades: BTreeMap<String, Trade>,
    props: BTreeMap<String, Prop>,
}

/// Puts before an error the line on which the last of `marks` first stands, looking for each after the one before.
fn at_line(error: Error, text: &str, marks: &[&str]) -> Error {
    let lines: Vec<&str> = text.lines().collect();
    let find = |from: usize, mark: &&str| {
        lines[from..]
            .iter()
            .position(|line| !line.trim_start().starts_with('#') && line.contains(*mark))
            .map(|it| from + it)
    };
    match marks.iter().fold(None, |found: Option<usize>, mark| find(found.unwrap_or(0), mark).or(found)) {
        Some(index) => error.within(format!("line {}", index + 1)),
        None => error,
    }
}

impl Catalogue {
    /// Keeps the levels that a recipe asks for. A church with no crypt keeps its cellar instead.
    pub(crate) fn with_levels(mut self, maze_tower: bool, crypt: bool) -> Self {
        self.kinds.retain(|kind| maze_tower || !kind.has(Feature::Maze));
        for kind in self.kinds.iter_mut().filter(|kind| kind.has(Feature::Catacombs)).map(Arc::make_mut) {
            if crypt {
                kind.cellar = None;
            } else {
                kind.features.retain(|feature| *feature != Feature::Catacombs);
            }
        }
        self
    }

    /// The built-in catalogue, extended by each file in turn.
    pub(crate) fn load(extensions: &[Source]) -> Result<Self> {
        let built_in: Vec<Source> =
            BUILT_IN.iter().map(|name| Source::built_in("catalogue", name)).collect::<Result<_>>()?;
        let mut catalogue = Self::default().extended(&built_in)?;
        for prop in catalogue.props.values_mut() {
            prop.is_built_in = true;
        }
        catalogue.extended(extensions)
    }

    /// An entry replaces the one of its name, or else is added.
    fn extended(mut self, sources: &[Source]) -> Result<Self> {
        let mut files = Vec::new();
        for source in sources {
            let text = source.text()?;
            let file = self.add(&text).map_err(|error| error.within(source))?;
            files.push((source, text, file));
        }
        // One file may name what a later one defines.
        for (source, text, file) in files {
            self.check(&file, &text).map_err(|error| error.within(source))?;
        }
        Ok(self)
    }

    fn add(&mut self, text: &str) -> Result<File> {
        let file: File = text::parse_toml(text)?;
        text::check_version("catalogue", file.version, FORMAT_VERSION)?;
        for (name, drawing) in &file.prop {
            let prop = Prop::read(name, drawing, text)?;
            // A copy of a built-in file is still ours, where it has not been changed.
            if !self.props.get(&prop.name).is_some_and(|known| known.is_drawn_as(&prop)) {
                self.props.insert(prop.name.clone(), prop);
            }
        }
        self.rooms.extend(file.room.clone());
        for (name, keys) in &file.trade {
            self.trades.insert(name.get_ref().clone(), Trade::read(name, keys, text)?);
        }
        for kind in file.kind.iter().cloned().map(Arc::new) {
            match self.kinds.iter_mut().find(|known| known.name == kind.name) {
                Some(known) => *known = kind,
                None => self.kinds.push(kind),
            }
        }
        Ok(file)
    }

    fn check(&self, file: &File, text: &str) -> Result<()> {
        fn known<'a, T>(
            what: &str,
            all: &BTreeMap<String, T>,
            mut names: impl Iterator<Item = &'a String>,
            text: &str,
            entry: &str,
        ) -> Result<()> {
            let Some(name) = names.find(|name| !all.contains_key(*name)) else { return Ok(()) };
            Err(at_line(
                text::unknown(what, name, all.keys().map(String::as_str)),
                text,
                &[entry, &format!("\"{name}\"")],
            ))
        }
        for (name, room) in &file.room {
            let listed = room.walls.iter().chain(&room.middle).chain(&room.rich).filter(|prop| *prop != WORKPLACE);
            let props = room.focus.iter().chain(&room.rows).chain(listed);
            known("prop", &self.props, props, text, &format!("room.{name}"))?;
        }
        for workplace in file.trade.values().map(|trade| &trade.workplace) {
            if !self.props.contains_key(workplace.get_ref()) {
                let error = text::unknown("prop", workplace.get_ref(), self.props.keys().map(String::as_str));
                return Err(text::at_line_of(error, text, workplace));
            }
        }
        for kind in &file.kind {
            let entry = format!("\"{}\"", kind.name);
            known(
                "room",
                &self.rooms,
                kind.ground.iter().chain(&kind.upper).chain(&kind.attic).chain(&kind.cellar),
                text,
                &entry,
            )?;
            known("prop", &self.props, kind.outside.iter(), text, &entry)?;
            known("trade", &self.trades, kind.trades.iter(), text, &entry)?;
            let fault = |key: &str, rule: String| {
                Err(at_line(Error::invalid(format!("kind `{}`: `{key}` {rule}", kind.name)), text, &[&entry, key]))
            };
            let [width, depth] = kind.form.least_size();
            for (key, [low, high], least, most) in [
                ("width", kind.width, width, LONGEST_SIDE),
                ("depth", kind.depth, depth, LONGEST_SIDE),
                ("storeys", kind.storeys, 1, MOST_STOREYS),
            ] {
                if low < least || high < low || high > most {
                    return fault(key, format!("must be [least, most], from {least} to {most} for this form"));
                }
            }
            if kind.form.has_middle_door() && kind.width[0] % 2 == 0 {
                return fault(
                    "width",
                    "must start at an odd number, since this form has its door in the middle".into(),
                );
            } else if kind.form.is_square() && kind.width != kind.depth {
                return fault("depth", "must equal `width` for this form".into());
            } else if kind.has(Feature::Maze) && (kind.form != Form::Tower || kind.width[0] < MAZE_SIDE) {
                return fault("features", format!("may have `maze` only in a tower at least {MAZE_SIDE} wide"));
            } else if !(0.0..=1e6).contains(&kind.weight) || (kind.weight > 0.0 && kind.is_yard()) {
                return fault("weight", "must be from 0 to a million, and 0 for a yard".into());
            } else if kind.stands == Stands::Street && kind.districts.is_empty() {
                return fault("districts", "must name where it may stand, as in districts = [\"centre\"]".into());
            }
        }
        Ok(())
    }

    /// A prop that a checked catalogue names, or a built-in one that the code does.
    pub(crate) fn prop(&self, name: &str) -> &Prop {
        &self.props[name]
    }

    pub(crate) fn kind(&self, name: &str) -> Result<&Arc<Kind>> {
        let found = self.kinds.iter().find(|kind| kind.name.eq_ignore_ascii_case(name.trim()));
        let by_file_name = || {
            self.kinds
                .iter()
                .find(|kind| kind.name.replace(' ', "-").eq_ignore_ascii_case(&name.trim().replace('_', "-")))
        };
        found
            .or_else(by_file_name)
            .ok_or_else(|| text::unknown("kind of building", name, self.kinds.iter().map(|it| it.name.as_str())))
    }
}
