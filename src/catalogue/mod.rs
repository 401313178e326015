//! What settlements are made of, as data that users can copy and extend. A `Catalogue` holds the kinds of building,
//! their rooms and their furniture; the planner reads their sizes and places, and the builder the rest. A `Style`
//! gives the materials and the shapes, and a `Custom` is a user's own schematic.

mod custom;
mod kind;
mod lines;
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
pub(crate) use kind::{CATHEDRAL_DEPTH, CATHEDRAL_WIDTH, Feature, Form, Kind, Room, STOREY, Stands};
use kind::{LONGEST_SIDE, MAZE_SIDE};
use lines::at_path;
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

/// Fails for the first name in an entry's `lists`, each given with its key, that is not among `all` of its sort.
fn check_names<T>(
    (sort, all): (&str, &BTreeMap<String, T>),
    lists: &[(&str, &[String])],
    [table, entry]: [&str; 2],
    text: &str,
) -> Result<()> {
    for &(key, names) in lists {
        let may_have_the_workplace = matches!(key, "walls" | "middle" | "rich");
        for name in names {
            let is_known = all.contains_key(name) || (may_have_the_workplace && name == WORKPLACE);
            if !is_known {
                let error = text::unknown(sort, name, all.keys().map(String::as_str));
                return Err(at_path(error, text, &[table, entry, key, name]));
            }
        }
    }
    Ok(())
}

/// Fails if a kind cannot be drawn or placed as it is written.
fn check_rules(kind: &Kind, text: &str) -> Result<()> {
    let fault = |key: &str, rule: &str| {
        let error = Error::invalid(format!("kind `{}`: `{key}` {rule}", kind.name));
        Err(at_path(error, text, &["kind", &kind.name, key]))
    };
    let check_range = |key: &str, [low, high]: [i32; 2], least: i32, most: i32| {
        if low < least || high < low || high > most {
            return fault(key, &format!("must be [least, most], from {least} to {most} for this form"));
        }
        Ok(())
    };

    let [width, depth] = kind.form.least_size();
    check_range("width", kind.width, width, LONGEST_SIDE)?;
    check_range("depth", kind.depth, depth, LONGEST_SIDE)?;
    check_range("storeys", kind.storeys, 1, MOST_STOREYS)?;

    if kind.form.has_middle_door() && kind.width[0] % 2 == 0 {
        return fault("width", "must start at an odd number, since this form has its door in the middle");
    }
    if kind.form.is_square() && kind.width != kind.depth {
        return fault("depth", "must equal `width` for this form");
    }
    if kind.has(Feature::Maze) && (kind.form != Form::Tower || kind.width[0] < MAZE_SIDE) {
        return fault("features", &format!("may have `maze` only in a tower at least {MAZE_SIDE} wide"));
    }
    if !(0.0..=1e6).contains(&kind.weight) || (kind.is_dwelling() && kind.is_yard()) {
        return fault("weight", "must be from 0 to a million, and 0 for a yard");
    }
    if kind.stands == Stands::Street && kind.districts.is_empty() {
        return fault("districts", "must name where it may stand, as in districts = [\"centre\"]");
    }
    Ok(())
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
        for (name, room) in &file.room {
            let props = [
                ("focus", room.focus.as_slice()),
                ("rows", room.rows.as_slice()),
                ("walls", &room.walls),
                ("middle", &room.middle),
                ("rich", &room.rich),
            ];
            check_names(("prop", &self.props), &props, ["room", name], text)?;
        }

        for workplace in file.trade.values().map(|trade| &trade.workplace) {
            if !self.props.contains_key(workplace.get_ref()) {
                let error = text::unknown("prop", workplace.get_ref(), self.props.keys().map(String::as_str));
                return Err(text::at_line_of(error, text, workplace));
            }
        }

        for kind in &file.kind {
            let entry = ["kind", &kind.name];
            let rooms = [
                ("ground", kind.ground.as_slice()),
                ("upper", kind.upper.as_slice()),
                ("attic", kind.attic.as_slice()),
                ("cellar", kind.cellar.as_slice()),
            ];
            check_names(("room", &self.rooms), &rooms, entry, text)?;
            check_names(("prop", &self.props), &[("outside", &kind.outside)], entry, text)?;
            check_names(("trade", &self.trades), &[("trades", &kind.trades)], entry, text)?;
            check_rules(kind, text)?;
        }
        Ok(())
    }

    /// A prop that a checked catalogue names, or a built-in one that the code does.
    pub(crate) fn prop(&self, name: &str) -> &Prop {
        &self.props[name]
    }

    /// By its name, or by that as it stands in a file's name: `town hall`, `town-hall` or `town_hall`.
    pub(crate) fn kind(&self, name: &str) -> Result<&Arc<Kind>> {
        if let Some(kind) = self.kinds.iter().find(|kind| kind.name.eq_ignore_ascii_case(name.trim())) {
            return Ok(kind);
        }
        let hyphenated = name.trim().replace('_', "-");
        let found = self.kinds.iter().find(|kind| kind.name.replace(' ', "-").eq_ignore_ascii_case(&hyphenated));
        found.ok_or_else(|| text::unknown("kind of building", name, self.kinds.iter().map(|it| it.name.as_str())))
    }
}
