//! A recipe: a TOML file that names a generator and its settings.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::str::FromStr;

use serde::de::DeserializeOwned;
use toml::{Table, Value};

use crate::base::source::Source;
use crate::base::{Error, Result, text};
use crate::format::parcel::{self, Parcel, bytes_in, bytes_tag, text_in};
use crate::voxel::{Compound, Fields, Tag, compound};

const FORMAT_VERSION: u32 = 1;

/// The keys that every recipe may have; all others are its generator's settings.
const COMMON_KEYS: [&str; 10] =
    ["version", "generator", "description", "size", "style", "builder", "tile_size", "coalesce", "settlement", "parts"];

/// A generator and its settings, from a built-in name, a TOML file or TOML text.
///
/// ```
/// use voxwright::generate::{Recipe, Request};
///
/// let recipe: Recipe = "generator = 'hwfc'\nexample = 'stripes'\nn = 2".parse()?;
/// let generator = recipe.with_file("stripes", b"abab\nabab").to_generator()?;
/// assert!(generator.generate(&Request::new([6, 1, 2], 7))?.to_text().contains("ababa"));
/// # Ok::<(), voxwright::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Recipe {
    source: Source,
    text: String,
    table: Table,
    /// Values given by `set`. Files that they name are relative to the working folder.
    overrides: BTreeSet<String>,
    /// Files given by `with_file`.
    files: BTreeMap<String, Source>,
}

impl Recipe {
    /// Opens a recipe file, or a built-in recipe such as `town`.
    pub fn open(name: &str) -> Result<Self> {
        Self::read(Source::find("recipe", name, None)?)
    }

    pub(crate) fn read(source: Source) -> Result<Self> {
        let text = source.text()?;
        let table: Table = text::parse_toml(&text).map_err(|error| error.within(&source))?;
        let recipe = Self { source, text, table, overrides: BTreeSet::new(), files: BTreeMap::new() };
        text::check_version("recipe", recipe.get("version")?, FORMAT_VERSION).map_err(|error| recipe.error(error))?;
        Ok(recipe)
    }

    /// Changes a setting, as `--set KEY=VALUE` does. A dotted key reaches into tables. The value
    /// is read as TOML, or else taken as text.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let value = value.trim().parse().unwrap_or_else(|_| Value::String(value.trim().to_owned()));
        remember_texts(&value, &mut self.overrides);
        let mut path: Vec<&str> = key.split('.').map(str::trim).collect();
        let last = path.pop().unwrap_or_default();
        let mut table = &mut self.table;
        for step in path {
            table = table
                .entry(step)
                .or_insert_with(|| Table::new().into())
                .as_table_mut()
                .ok_or_else(|| Error::invalid(format!("cannot set `{key}`: `{step}` is not a table")))?;
        }
        table.insert(last.to_owned(), value);
        Ok(())
    }

    /// Supplies an example, a model, a schematic or another recipe that this one calls `name`, with no file on disk.
    #[must_use]
    pub fn with_file(mut self, name: &str, contents: &[u8]) -> Self {
        self.files.insert(name.to_owned(), Source::Given(name.into(), contents.into()));
        self
    }

    /// Takes on the settings that a parent recipe gives; a table changes only the keys that it has.
    pub(crate) fn merge(&mut self, settings: Table) {
        merge_tables(&mut self.table, settings);
    }

    /// The recipe's name: its file's, without the extension.
    pub fn name(&self) -> String {
        self.source.stem()
    }

    /// All that it says, with what has been `set`.
    pub(crate) fn keys(&self) -> &Table {
        &self.table
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    /// The name of the generator.
    pub(crate) fn generator(&self) -> Result<String> {
        self.get("generator")?
            .ok_or_else(|| self.error("no `generator` key; `voxwright init town` writes a recipe to start from"))
    }

    /// One top-level value.
    pub(crate) fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        self.table.get(key).map(|value| self.convert(value.clone(), key)).transpose()
    }

    /// The generator's settings: every key that is not common to all recipes.
    /// `T` must deny unknown fields, so that a misspelt key is never ignored.
    pub(crate) fn settings<T: DeserializeOwned>(&self) -> Result<T> {
        let mut own = self.table.clone();
        own.retain(|key, _| !COMMON_KEYS.contains(&key));
        self.convert(own.into(), "")
    }

    fn convert<T: DeserializeOwned>(&self, value: Value, key: &str) -> Result<T> {
        value.try_into().map_err(|cause: toml::de::Error| {
            let mut message = cause.to_string();
            let misspelt =
                message.strip_prefix("unknown field `").and_then(|rest| rest.split('`').next()).map(str::to_owned);
            let inner = message.split_once("\nin `").and_then(|(_, path)| path.split('`').next()).map(str::to_owned);
            let place = [key, inner.as_deref().unwrap_or_default()].join(".").trim_matches('.').to_owned();
            if misspelt.is_some() && place.is_empty() {
                message = format!("{}, `{}`", message.trim(), COMMON_KEYS.join("`, `"));
            }
            let mut error = text::explain_toml(message.split("\nin `").next().unwrap_or_default());
            if !place.is_empty() {
                error = error.within(format!("`{place}`"));
            }
            match self.line_of(misspelt.as_deref().or(place.rsplit('.').next()).unwrap_or_default()) {
                Some(line) => self.error(format!("line {line}: {error}")),
                None => self.error(error),
            }
        })
    }

    /// The line that sets `key`, if only one does.
    fn line_of(&self, key: &str) -> Option<usize> {
        let sets_key = |line: &str| line.split_once('=').is_some_and(|(left, _)| left.trim() == key);
        let lines: Vec<usize> =
            (1..).zip(self.text.lines()).filter(|(_, line)| sets_key(line)).map(|(number, _)| number).collect();
        if let [only] = lines[..] { Some(only) } else { None }
    }

    /// Finds a `kind` of file (`model`, `example`, `recipe`) that this recipe names.
    pub(crate) fn find(&self, kind: &str, name: &str) -> Result<Source> {
        if let Some(given) = self.files.get(name.trim()) {
            return Ok(given.clone());
        }
        Source::find(kind, name, self.near(name)).map_err(|error| error.within(&self.source))
    }

    /// As [`Self::find`], but a folder stands for each file in it.
    pub(crate) fn find_all(&self, kind: &str, name: &str) -> Result<Vec<Source>> {
        if let Some(given) = self.files.get(name.trim()) {
            return Ok(vec![given.clone()]);
        }
        Source::find_all(kind, name, self.near(name)).map_err(|error| error.within(&self.source))
    }

    /// A name that was set from outside is found from the working folder.
    fn near(&self, name: &str) -> Option<&Source> {
        if self.overrides.contains(name) { None } else { Some(&self.source) }
    }

    /// An error that names this recipe.
    pub(crate) fn error(&self, message: impl fmt::Display) -> Error {
        Error::invalid(message).within(&self.source)
    }
}

impl FromStr for Recipe {
    type Err = Error;

    /// Reads a recipe's text. Its name is `recipe`, and files that it names are looked for in the working folder.
    fn from_str(text: &str) -> Result<Self> {
        Self::read(Source::Given("recipe".into(), text.as_bytes().into()))
    }
}

/// It carries its text, settings and given files. Files on disk that it names are read where it arrives.
impl Parcel for Recipe {
    fn to_parcel(&self) -> Result<Vec<u8>> {
        let (origin, name) = match &self.source {
            // The other process may work in another folder.
            Source::Disk(path) => ("disk", std::path::absolute(path).unwrap_or(path.clone()).display().to_string()),
            Source::Shipped(_) => ("shipped", self.name()),
            Source::Given(name, _) => ("given", name.to_string()),
        };
        let mut files = Compound::new();
        for (name, source) in &self.files {
            files.put(name, bytes_tag(&source.bytes()?));
        }
        let overrides = self.overrides.iter().map(|text| compound! { "text" => bytes_tag(text.as_bytes()) });
        parcel::seal(compound! {
            "origin" => origin,
            "name" => name,
            "text" => bytes_tag(self.text.as_bytes()),
            "table" => bytes_tag(toml::to_string(&self.table).map_err(Error::invalid)?.as_bytes()),
            "overrides" => Tag::from_iter(overrides),
            "files" => files,
        })
    }

    fn from_parcel(bytes: &[u8]) -> Result<Self> {
        parcel::open(bytes, |tags| {
            let (name, text) = (tags.text("name")?, text_in(tags, "text")?);
            let source = match tags.text("origin")? {
                "disk" => Source::Disk(name.into()),
                "shipped" => Source::built_in("recipe", name).ok()?,
                _ => Source::Given(name.into(), text.as_bytes().into()),
            };
            let table = text_in(tags, "table")?.parse().ok()?;
            let overrides = tags.children("overrides").filter_map(|it| text_in(it, "text")).collect();

            let mut recipe = Self { source, text, table, overrides, files: BTreeMap::new() };
            let files = tags.child("files")?;
            for name in files.keys() {
                recipe = recipe.with_file(name, &bytes_in(files, name)?);
            }
            Some(recipe)
        })
    }
}

fn merge_tables(table: &mut Table, changes: Table) {
    for (key, value) in changes {
        match (table.get_mut(&key), value) {
            (Some(Value::Table(inner)), Value::Table(changes)) => merge_tables(inner, changes),
            (_, value) => drop(table.insert(key, value)),
        }
    }
}

fn remember_texts(value: &Value, texts: &mut BTreeSet<String>) {
    match value {
        Value::String(text) => drop(texts.insert(text.clone())),
        Value::Array(items) => {
            for item in items {
                remember_texts(item, texts);
            }
        }
        Value::Table(table) => {
            for item in table.values() {
                remember_texts(item, texts);
            }
        }
        _ => {}
    }
}
