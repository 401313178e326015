//! Reading a culture from its files, each of which adds to those before it, changes them, or starts again.

use std::cmp::Reverse;
use std::sync::{Arc, LazyLock};

use serde::Deserialize;

use super::check;
use super::culture::Catalogue;
use super::custom::Custom;
use super::file::{File, Removals};
use super::kind::Kind;
use super::lines::at_path;
use super::prop::Prop;
use super::trade::Trade;
use crate::base::source::Source;
use crate::base::{Error, Result, text};

const FORMAT_VERSION: u32 = 1;
/// The culture that every other starts from, unless it starts from nothing.
const USUAL: [&str; 6] = ["furniture", "outdoors", "rooms", "buildings", "livelihoods", "english"];
const MOST_FILES: usize = 200;

/// A file that is yet to be checked, since it may name what a later one defines.
struct Pending {
    source: Source,
    text: String,
    file: File,
    /// The paths of its lists of words.
    lists: Vec<Vec<String>>,
}

#[derive(Default)]
struct Loader {
    catalogue: Catalogue,
    pending: Vec<Pending>,
    /// The files that are being read, each included by the one before.
    open: Vec<Source>,
    files_read: usize,
}

impl Catalogue {
    /// The usual culture, extended by each file in turn.
    pub(crate) fn load(extensions: &[Source]) -> Result<Self> {
        static BUILT_IN: LazyLock<std::result::Result<Catalogue, String>> = LazyLock::new(|| {
            let sources: Result<Vec<Source>> = USUAL.iter().map(|name| Source::built_in("catalogue", name)).collect();
            sources.and_then(|sources| Catalogue::default().extended(&sources)).map_err(|error| error.to_string())
        });
        BUILT_IN.clone().map_err(Error::invalid)?.extended(extensions)
    }

    fn extended(self, sources: &[Source]) -> Result<Self> {
        let mut loader = Loader { catalogue: self, ..Loader::default() };
        for source in sources {
            loader.read(source)?;
        }

        let Loader { catalogue, pending, .. } = loader;
        for Pending { source, text, file, lists } in &pending {
            check::file(&catalogue, file, lists, text).map_err(|error| error.within(source))?;
        }
        if let Some(last) = pending.last() {
            check::whole(&catalogue).map_err(|error| error.within(&last.source))?;
        }
        Ok(catalogue)
    }

    /// With each schematic that a recipe lists as a kind of its own. Between them they take a quarter of the dwellings.
    pub(crate) fn with_schematics(mut self, sources: &[Source]) -> Result<Self> {
        const SHARE_OF_THE_REST: f32 = 1.0 / 3.0;
        const KEYS: &str = "name = ''\ndistricts = ['centre', 'craft', 'harbour', 'residential', 'castle', 'hamlet']";

        let customs = Custom::read_all(sources)?;

        // About half of a culture's dwellings suit any one spot.
        let rivals = self.kinds.iter().map(|kind| kind.weight).sum::<f32>() / 2.0;
        let weight = (SHARE_OF_THE_REST * rivals / customs.len().max(1) as f32).max(0.01);
        for custom in customs {
            let mut kind = Kind { name: custom.name.clone(), weight, is_users: true, ..text::parse_toml(KEYS)? };
            give_schematics(&mut kind, vec![custom]);
            self.kinds.push(Arc::new(kind));
        }
        Ok(self)
    }

    /// It replaces the kind of its name, or takes the place of the one that it is built instead of, or comes last.
    fn add_kind(&mut self, kind: Kind) {
        self.retired.retain(|known| known.name != kind.name);
        // One that has been replaced already stands for its successor.
        let replaced = kind.instead_of.as_ref().map(|other| self.built_as(other).map_or(other, |it| &it.name).clone());
        if let Some(other) = replaced.filter(|other| *other != kind.name) {
            self.kinds.retain(|known| known.name != kind.name);
            self.successors.insert(other.clone(), kind.name.clone());
            if let Some(known) = self.kinds.iter_mut().find(|known| known.name == other) {
                self.retired.push(std::mem::replace(known, Arc::new(kind)));
                return;
            }
        }
        put(&mut self.kinds, Arc::new(kind), |kind| &kind.name);
    }

    fn remove(&mut self, removals: &Removals, text: &str) -> Result<()> {
        let unknown = |sort: &str, key: &str, name: &str, known: Vec<&str>| {
            Err(at_path(text::unknown(sort, name, known), text, &["remove", key, name]))
        };
        for name in &removals.kinds {
            if self.all_kinds().all(|kind| kind.name != *name) {
                return unknown("kind of building", "kinds", name, self.all_kinds().map(|it| &*it.name).collect());
            }
            self.retired.extend(self.kinds.extract_if(.., |kind| kind.name == *name));
        }
        for name in &removals.livelihoods {
            if self.livelihood(name).is_none() {
                return unknown(
                    "livelihood",
                    "livelihoods",
                    name,
                    self.livelihoods.iter().map(|it| &*it.name).collect(),
                );
            }
            self.livelihoods.retain(|livelihood| livelihood.name != *name);
        }
        for name in &removals.events {
            if self.event(name).is_none() {
                return unknown("event", "events", name, self.events.iter().map(|it| &*it.name).collect());
            }
            self.events.retain(|event| event.name != *name);
        }
        for name in &removals.words {
            if !self.words.remove(name) {
                return unknown("list of words", "words", name, self.words.names().collect());
            }
        }
        Ok(())
    }
}

/// Replaces the entry of the same name, or else adds it.
fn put<T>(entries: &mut Vec<T>, entry: T, name: fn(&T) -> &String) {
    match entries.iter_mut().find(|known| name(known) == name(&entry)) {
        Some(known) => *known = entry,
        None => entries.push(entry),
    }
}

fn give_schematics(kind: &mut Kind, mut customs: Vec<Arc<Custom>>) {
    customs.sort_by_key(|custom| Reverse(i64::from(custom.size.x) * i64::from(custom.size.z)));
    let range = |side: fn(&Custom) -> i32| {
        let sides = || customs.iter().map(|custom| side(custom));
        [sides().min().unwrap_or(0), sides().max().unwrap_or(0)]
    };
    (kind.width, kind.depth) = (range(|custom| custom.size.x), range(|custom| custom.size.z));
    kind.customs = customs;
}

impl Loader {
    fn read(&mut self, source: &Source) -> Result<()> {
        self.files_read += 1;
        if self.open.contains(&source.identity()) || self.files_read > MOST_FILES {
            return Err(Error::invalid(format!("{source} includes itself, or there are over {MOST_FILES} catalogues")));
        }

        let text = source.text()?;
        self.open.push(source.identity());
        let (file, lists) = self.add(source, &text).map_err(|error| error.within(source))?;
        self.open.pop();
        self.pending.push(Pending { source: source.clone(), text, file, lists });
        Ok(())
    }

    fn add(&mut self, source: &Source, text: &str) -> Result<(File, Vec<Vec<String>>)> {
        let mut file: File = text::parse_toml(text)?;
        text::check_version("catalogue", file.version, FORMAT_VERSION)?;
        if file.from_nothing {
            self.catalogue = Catalogue::default();
            self.pending.clear();
        }
        for name in &file.include {
            let found = Source::find("catalogue", name, Some(source));
            self.read(&found.map_err(|error| at_path(error, text, &["include", name]))?)?;
        }
        self.catalogue.remove(&file.remove, text)?;

        self.add_furnishings(&file, source, text)?;
        // Only the text tells a key that was given from one that has its default.
        let inherits = file.kind.iter().any(|kind| kind.like.is_some() || kind.instead_of.is_some());
        let plain: toml::Table = if inherits { text::parse_toml(text)? } else { toml::Table::new() };
        for (index, kind) in file.kind.iter_mut().enumerate() {
            let given = plain.get("kind").and_then(|kinds| kinds.get(index)?.as_table());
            *kind = self.complete(kind, given, source, text)?;
            self.catalogue.add_kind(kind.clone());
        }

        let catalogue = &mut self.catalogue;
        for livelihood in &file.livelihood {
            put(&mut catalogue.livelihoods, livelihood.clone().read(text)?, |it| &it.name);
        }
        for event in &file.event {
            put(&mut catalogue.events, event.clone(), |it| &it.name);
        }
        catalogue.habits.add(&file.habits, text)?;
        catalogue.words.terms.extend(file.terms.clone());
        let lists = catalogue.words.add(&file.words, text)?;
        Ok((file, lists))
    }

    fn add_furnishings(&mut self, file: &File, source: &Source, text: &str) -> Result<()> {
        let catalogue = &mut self.catalogue;
        for (name, drawing) in &file.prop {
            let mut prop = Prop::read(name, drawing, text)?;
            prop.is_built_in = matches!(source, Source::Shipped(_));
            // A copy of a built-in file is still ours, where it has not been changed.
            if !catalogue.props.get(&prop.name).is_some_and(|known| known.is_drawn_as(&prop)) {
                catalogue.props.insert(prop.name.clone(), prop);
            }
        }
        catalogue.rooms.extend(file.room.clone());
        for (name, keys) in &file.trade {
            catalogue.trades.insert(name.get_ref().clone(), Trade::read(name, keys, text)?);
        }
        Ok(())
    }

    /// A kind with the keys of any that it is like, but for those that are `given`, and with its schematics read.
    fn complete(&self, written: &Kind, given: Option<&toml::Table>, source: &Source, text: &str) -> Result<Kind> {
        let at_key = |key: &'static str| move |error: Error| at_path(error, text, &["kind", &written.name, key]);
        let mut kind = written.clone();
        for (key, model) in [("like", &written.like), ("instead_of", &written.instead_of)] {
            if let Some(model) = model {
                let model = self.catalogue.kind(model).map_err(at_key(key))?;
                kind = inherited(model, given)?;
                kind.customs.clone_from(&model.customs);
                break;
            }
        }
        if let Some(other) = &written.instead_of {
            kind.instead_of = Some(self.catalogue.kind(other).map_err(at_key("instead_of"))?.name.clone());
        }

        let mut customs = Vec::new();
        for name in &written.schematics {
            let found = Source::find_all("schematic", name, Some(source));
            customs.extend(found.and_then(|sources| Custom::read_all(&sources)).map_err(at_key("schematics"))?);
        }
        if !customs.is_empty() {
            give_schematics(&mut kind, customs);
        }
        kind.is_users = !matches!(source, Source::Shipped(_)) && (kind.story.is_some() || !kind.customs.is_empty());
        Ok(kind)
    }
}

fn inherited(model: &Kind, given: Option<&toml::Table>) -> Result<Kind> {
    let mut keys = toml::Table::try_from(model).map_err(|cause| Error::invalid(cause.to_string()))?;
    keys.extend(given.into_iter().flatten().map(|(key, value)| (key.clone(), value.clone())));
    Kind::deserialize(keys).map_err(|cause| text::explain_toml(cause.message()))
}
