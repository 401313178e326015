//! A recipe: a TOML file that names a generator and its settings.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Table, Value};

use crate::base::source::Source;
use crate::base::{Error, Result, text};

const FORMAT_VERSION: u32 = 1;

/// The keys that every recipe may have; all others are its generator's settings.
const COMMON_KEYS: [&str; 10] =
    ["version", "generator", "description", "size", "style", "builder", "tile_size", "coalesce", "settlement", "parts"];

/// A generator and its settings, from a built-in name or a TOML file.
#[derive(Clone, Debug)]
pub struct Recipe {
    source: Source,
    text: String,
    table: Table,
    /// Values given by `set`. Files that they name are relative to the working folder.
    overrides: BTreeSet<String>,
}

impl Recipe {
    /// Opens a recipe file, or a built-in recipe such as `town`.
    pub fn open(name: &str) -> Result<Self> {
        Self::read(Source::find("recipe", name, None)?)
    }

    pub(crate) fn read(source: Source) -> Result<Self> {
        let text = source.text()?;
        let table: Table = text::parse_toml(&text).map_err(|error| error.within(&source))?;
        let recipe = Self { source, text, table, overrides: BTreeSet::new() };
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

    /// Takes on the settings that a parent recipe gives; a table changes only the keys that it has.
    pub(crate) fn merge(&mut self, settings: Table) {
        merge_tables(&mut self.table, settings);
    }

    /// The recipe's name: its file's, without the extension.
    pub fn name(&self) -> String {
        self.source.stem()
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
        let near = (!self.overrides.contains(name)).then_some(&self.source);
        Source::find(kind, name, near).map_err(|error| error.within(&self.source))
    }

    /// An error that names this recipe.
    pub(crate) fn error(&self, message: impl fmt::Display) -> Error {
        Error::invalid(message).within(&self.source)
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
        Value::Array(items) => items.iter().for_each(|item| remember_texts(item, texts)),
        Value::Table(table) => table.values().for_each(|item| remember_texts(item, texts)),
        _ => {}
    }
}

/// A size written `XxZ` or `XxYxZ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Size {
    pub(crate) x: usize,
    pub(crate) y: Option<usize>,
    pub(crate) z: usize,
}

impl Size {
    const LONGEST_SIDE: usize = 8192;

    /// The three sides, with `height` where none was given.
    pub(crate) fn or_height(self, height: usize) -> [usize; 3] {
        [self.x, self.y.unwrap_or(height), self.z]
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let sides: Option<Vec<i128>> = text.split(['x', 'X', '×']).map(|side| side.trim().parse().ok()).collect();
        let (x, y, z) = match sides.as_deref() {
            Some(&[x, z]) => (x, None, z),
            Some(&[x, y, z]) => (x, Some(y), z),
            _ => return Err(Error::invalid(format!("`{text}` is not a size; write XxZ or XxYxZ, as in 128x96"))),
        };
        if [x, y.unwrap_or(1), z].iter().any(|side| !(1..=Self::LONGEST_SIDE as i128).contains(side)) {
            return Err(Error::invalid(format!("size `{text}`: each side must be from 1 to {}", Self::LONGEST_SIDE)));
        }
        Ok(Self { x: x as usize, y: y.map(|y| y as usize), z: z as usize })
    }
}

impl TryFrom<String> for Size {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl fmt::Display for Size {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.y {
            Some(y) => write!(out, "{}x{y}x{}", self.x, self.z),
            None => write!(out, "{}x{}", self.x, self.z),
        }
    }
}
