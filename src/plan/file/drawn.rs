//! One feature of a file: its shape, its properties, and whether it is still as we wrote it.

use std::fmt::Display;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::geometry::{Geometry, column};
use crate::base::{Error, ErrorKind, Result, seed, text};
use crate::plan::features::Origin;
use crate::plan::shape::{self, Vertex};
use crate::site::{Point, Rect};

/// What a feature is, by its `kind`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::plan) enum Subject {
    Place,
    District,
    Street,
    Square,
    Lot,
    Building,
    Field,
    Garden,
    Wall,
    Tower,
    Gate,
    Moat,
    Berth,
    Piece,
    Neighbour,
    KeepOut,
}

const KINDS: [(&str, Subject); 19] = [
    ("place", Subject::Place),
    ("centre", Subject::Place),
    ("center", Subject::Place),
    ("district", Subject::District),
    ("street", Subject::Street),
    ("square", Subject::Square),
    ("lot", Subject::Lot),
    ("building", Subject::Building),
    ("yard", Subject::Building),
    ("field", Subject::Field),
    ("garden", Subject::Garden),
    ("wall", Subject::Wall),
    ("tower", Subject::Tower),
    ("gate", Subject::Gate),
    ("moat", Subject::Moat),
    ("berth", Subject::Berth),
    ("piece", Subject::Piece),
    ("neighbour", Subject::Neighbour),
    ("keep_out", Subject::KeepOut),
];

/// The properties that decide blocks. Changing any other leaves a feature its origin.
const RULING: [&str; 19] = [
    "use", "front", "door", "floor", "footing", "storeys", "round", "path", "rank", "width", "heights", "verge", "y",
    "middle", "gate", "body", "heading", "part", "room",
];
/// These are text, even where they read as a number or a list.
const WORDS: [&str; 8] = ["name", "use", "place", "district", "street", "schematic", "lives_by", "landmark"];
const LONGEST_NAME: usize = 100;
pub(super) const MOST_FEATURES: usize = 100_000;

/// How a feature differs from what we wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::plan) enum Change {
    None,
    Properties,
    /// It was moved or redrawn, so its heights and its door no longer hold.
    Shape,
    /// We never wrote it.
    New,
}

#[derive(Clone, Debug)]
pub(in crate::plan) struct Drawn {
    pub(in crate::plan) subject: Subject,
    pub(in crate::plan) change: Change,
    /// From 1, in the order of the file.
    pub(in crate::plan) number: usize,
    pub(super) geometry: Geometry,
    properties: Arc<Map<String, Value>>,
}

/// With keys in lower case, and values as we write them. GIS programs write 3 as 3.0, lists as text, and a null for
/// each property that only other features have.
fn tidied(properties: &Value) -> Map<String, Value> {
    let mut tidy = Map::new();
    for (key, value) in properties.as_object().into_iter().flatten() {
        let key = key.trim().to_lowercase();
        let value = match value {
            Value::String(text) if !WORDS.contains(&key.as_str()) => {
                serde_json::from_str(text).map_or_else(|_| text.trim().into(), |inner| whole_numbers(&inner))
            }
            other => whole_numbers(other),
        };
        let is_empty = value.is_null() || value == "" || value.as_array().is_some_and(Vec::is_empty);
        if !is_empty {
            tidy.insert(key, value);
        }
    }
    tidy
}

fn whole_numbers(value: &Value) -> Value {
    match (value, value.as_f64()) {
        (Value::Array(items), _) => items.iter().map(whole_numbers).collect(),
        (Value::Bool(is_so), _) => u8::from(*is_so).into(),
        (_, Some(number)) if number.fract() == 0.0 && number.abs() < 1e15 => (number as i64).into(),
        _ => value.clone(),
    }
}

/// Two short sums, of a feature's shape and of its ruling properties, by which we know it again.
pub(super) fn check(geometry: &Geometry, properties: &Value) -> String {
    format!("{}/{}", shape_sum(geometry), ruling_sum(&tidied(properties)))
}

/// The same wherever a ring starts, and whichever way it winds.
fn shape_sum(geometry: &Geometry) -> String {
    let vertices = geometry.lines().into_iter().flatten();
    let mut corners: Vec<[i64; 2]> = vertices.map(|it| it.map(|along| (along * 64.0).round() as i64)).collect();
    corners.sort_unstable();
    corners.dedup();
    format!("{:08x}", seed::derive(0, corners.as_flattened()) as u32)
}

fn ruling_sum(properties: &Map<String, Value>) -> String {
    let ruling: Vec<Option<&Value>> = RULING.iter().map(|key| properties.get(*key)).collect();
    format!("{:08x}", sum_of_text(&serde_json::json!(ruling).to_string()) as u32)
}

pub(super) fn sum_of_text(text: &str) -> u64 {
    text.bytes().fold(0, |sum, byte| seed::derive(sum, &[byte.into()]))
}

impl Drawn {
    /// A feature with a multi-geometry gives one for each part. There is `room` for so many more.
    pub(super) fn read(feature: &Value, number: usize, room: usize) -> Result<Vec<Self>> {
        let properties = Arc::new(tidied(&feature["properties"]));
        let within = |error: Error| error.within(label(number, &properties));
        let subject = subject(&properties).map_err(within)?;

        let geometries = Geometry::read(&feature["geometry"]).map_err(within)?;
        if geometries.len() > room {
            return Err(Error::too_large(format!("a plan may have {MOST_FEATURES} features")));
        }

        let ruling = ruling_sum(&properties);
        let mut parts = Vec::new();
        for geometry in geometries {
            let shape = shape_sum(&geometry);
            let change = match properties.get("check").and_then(Value::as_str).and_then(|it| it.split_once('/')) {
                None => Change::New,
                Some((own, _)) if own != shape => Change::Shape,
                Some((_, own)) if own != ruling => Change::Properties,
                Some(_) => Change::None,
            };
            parts.push(Self { subject, change, number, geometry, properties: properties.clone() });
        }
        Ok(parts)
    }

    /// Such as ``feature 12 (street `High Street`)``.
    pub(in crate::plan) fn label(&self) -> String {
        label(self.number, &self.properties)
    }

    pub(in crate::plan) fn error(&self, cause: impl Display) -> Error {
        Error::new(ErrorKind::Invalid, format!("{}: {cause}", self.label()))
    }

    /// A property, unless it has none of that name.
    pub(in crate::plan) fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        let Some(value) = self.properties.get(key) else { return Ok(None) };
        let lower_case = value.as_str().map(|word| Value::from(word.trim().to_lowercase()));
        let read =
            T::deserialize(value).or_else(|cause| T::deserialize(lower_case.as_ref().unwrap_or(value)).or(Err(cause)));
        read.map(Some).map_err(|cause| self.error(format!("`{key}`: {}", shortened(&cause.to_string()))))
    }

    pub(in crate::plan) fn text(&self, key: &str) -> Option<String> {
        Some(words(self.properties.get(key)?)).filter(|text| !text.is_empty())
    }

    pub(in crate::plan) fn name(&self) -> Result<Option<String>> {
        let name = self.text("name");
        if name.as_ref().is_some_and(|name| name.chars().count() > LONGEST_NAME || name.contains(char::is_control)) {
            return Err(self.error(format!("its name must be one line of at most {LONGEST_NAME} characters")));
        }
        Ok(name)
    }

    pub(in crate::plan) fn flag(&self, key: &str) -> Result<bool> {
        Ok(self.get::<u8>(key)?.is_some_and(|number| number > 0))
    }

    pub(in crate::plan) fn column(&self, key: &str) -> Result<Option<Point>> {
        Ok(self.get::<[i32; 2]>(key)?.map(|[x, z]| Point::new(x, z)))
    }

    /// The seed of its details. Any text will do, so that a user can ask for another of the same.
    pub(in crate::plan) fn variant(&self) -> Option<u64> {
        let text = self.text("variant")?;
        let ours = text.strip_prefix('v').and_then(|digits| u64::from_str_radix(digits, 16).ok());
        Some(ours.unwrap_or_else(|| sum_of_text(&text)))
    }

    /// What it says, if it is as we wrote it.
    pub(in crate::plan) fn origin(&self) -> Result<Origin> {
        if self.change != Change::None {
            return Ok(Origin::Given);
        }
        Ok(self.get("origin")?.unwrap_or(Origin::Given))
    }

    /// The box around the columns that it touches.
    pub(in crate::plan) fn extent(&self) -> Rect {
        let corners = self.geometry.lines().into_iter().flatten().copied().map(column);
        Rect::enclosing(corners).unwrap_or(Point::default().around(0))
    }

    pub(in crate::plan) fn is_a_point(&self) -> bool {
        matches!(self.geometry, Geometry::Point(_))
    }

    /// A point, or the middle of anything else.
    pub(in crate::plan) fn point(&self) -> Point {
        self.extent().centre()
    }

    /// The corners of a line, or of a polygon's outer ring. One that closes repeats its first.
    pub(in crate::plan) fn line(&self) -> Result<Vec<Point>> {
        let mut corners: Vec<Point> = match &self.geometry {
            Geometry::Point(_) => return Err(self.error("it must be a line, not a point")),
            Geometry::Line(line) => line.iter().copied().map(column).collect(),
            Geometry::Polygon(rings) => rings[0].iter().chain(rings[0].first()).copied().map(column).collect(),
        };
        corners.dedup();
        Ok(corners)
    }

    /// The columns whose middles are inside a polygon, or a line that closes. There is at least one.
    pub(in crate::plan) fn cells(&self) -> Result<Vec<Point>> {
        let is_closed = |line: &[Vertex]| line.len() > 3 && line.first() == line.last();
        let cells = match &self.geometry {
            Geometry::Polygon(rings) => shape::inside(rings),
            Geometry::Line(line) if is_closed(line) => shape::inside(std::slice::from_ref(line)),
            Geometry::Line(_) | Geometry::Point(_) => return Err(self.error("it must be a polygon")),
        };
        if cells.is_empty() {
            return Err(self.error("it covers no block; a plan's coordinates are x and z in blocks"));
        }
        Ok(cells)
    }
}

fn subject(properties: &Map<String, Value>) -> Result<Subject> {
    let Some(kind) = properties.get("kind").map(words) else {
        return Err(Error::invalid("it has no `kind`; give it one such as street, square, wall, building or keep_out"));
    };
    let spelt = kind.to_lowercase().replace([' ', '-'], "_");
    let known = KINDS.iter().find(|(name, _)| *name == spelt);
    known
        .map(|(_, subject)| *subject)
        .ok_or_else(|| text::unknown("kind", &shortened(&kind), KINDS.map(|(name, _)| name)))
}

fn words(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), |text| text.trim().to_owned())
}

/// Fit for one line of a message.
fn shortened(text: &str) -> String {
    text.chars().take(2 * LONGEST_NAME).map(|it| if it.is_control() { ' ' } else { it }).collect()
}

fn label(number: usize, properties: &Map<String, Value>) -> String {
    let word = |key: &str| properties.get(key).map(|value| shortened(&words(value)));
    match (word("kind"), word("name").or(word("use"))) {
        (Some(kind), Some(name)) => format!("feature {number} ({kind} `{name}`)"),
        (Some(kind), None) => format!("feature {number} ({kind})"),
        (None, _) => format!("feature {number}"),
    }
}
