//! The tags that the game stores in each release. `tools/block-tables/schema.js` makes the table.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::short;
use crate::voxel::{Compound, Fields};

/// What a tag may be.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Shape {
    /// Something that is the same in every release, or that the game only passes on.
    Any,
    /// Something whose shape the table leaves out.
    Unchecked,
    Byte,
    Short,
    Int,
    Long,
    Float,
    Double,
    String,
    Ints,
    /// One of these strings, each from a data version on.
    Words(Vec<(String, i32)>),
    /// A name in this registry.
    Id(String),
    List(Box<Shape>),
    Either(Vec<Shape>),
    Fields(Vec<Field>),
    Map(Box<Shape>, Box<Shape>),
    /// The fields of the definition `registry/value`, where the value is at this key.
    Selected(String, String),
    Named(String),
    /// From one data version up to another, and absent in the rest.
    Span(i32, i32, Box<Shape>),
    Part(Part),
}

/// Things that have their own history of changes.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub(super) enum Part {
    Stack,
    Components,
    Entity,
    BlockEntity,
    State,
    Text,
    Effect,
    Command,
}

/// The table writes it as an array, in the order of these fields.
#[derive(Debug, Deserialize)]
pub(super) struct Field {
    /// An empty key stands for another compound's fields, and `*` for any key.
    key: String,
    pub(super) shape: Shape,
    /// Whether its compound is useless without it.
    pub(super) is_required: bool,
}

static DEFINITIONS: LazyLock<FxHashMap<String, Shape>> =
    LazyLock::new(|| serde_json::from_str(include_str!("data/schema.json")).unwrap_or_default());

pub(super) fn named(name: &str) -> Option<&'static Shape> {
    DEFINITIONS.get(name)
}

/// The fields that a compound has in one version, and those that it has only in others.
#[derive(Default)]
pub(super) struct Layout {
    current: Vec<&'static Field>,
    others: Vec<&'static Field>,
}

impl Shape {
    /// The shape behind names and spans, if the version has it.
    pub(super) fn in_version(&'static self, version: i32) -> Option<&'static Self> {
        match self {
            Self::Named(name) => named(name)?.in_version(version),
            Self::Span(since, until, inner) if (*since..*until).contains(&version) => inner.in_version(version),
            Self::Span(..) => None,
            _ => Some(self),
        }
    }
}

impl Layout {
    pub(super) fn of(shapes: &[&'static Shape], data: &Compound, version: i32) -> Self {
        let mut layout = Self::default();
        for shape in shapes {
            layout.add(shape, data, version, true);
        }
        layout
    }

    fn add(&mut self, shape: &'static Shape, data: &Compound, version: i32, is_current: bool) {
        match shape {
            Shape::Span(since, until, inner) => {
                self.add(inner, data, version, is_current && (*since..*until).contains(&version));
            }
            Shape::Named(name) => {
                if let Some(inner) = named(name) {
                    self.add(inner, data, version, is_current);
                }
            }
            Shape::Selected(key, registry) => {
                if let Some(inner) = data.text(key).and_then(|id| named(&format!("{registry}/{}", short(id)))) {
                    self.add(inner, data, version, is_current);
                }
            }
            Shape::Either(options) => {
                for option in options {
                    self.add(option, data, version, is_current);
                }
            }
            Shape::Fields(fields) => {
                for field in fields {
                    if field.key.is_empty() {
                        self.add(&field.shape, data, version, is_current);
                    } else if is_current {
                        self.current.push(field);
                    } else {
                        self.others.push(field);
                    }
                }
            }
            _ => {}
        }
    }

    /// The field that the version has at `key`. Of several, the last counts.
    pub(super) fn field(&self, key: &str, version: i32) -> Option<&'static Field> {
        self.current.iter().rev().copied().find(|field| field.key == key && field.shape.in_version(version).is_some())
    }

    /// Whether any version has this key.
    pub(super) fn has_ever(&self, key: &str) -> bool {
        self.current.iter().chain(&self.others).any(|field| field.key == key)
    }

    /// How badly a compound fits: the needed keys that it lacks, then the keys that it has besides.
    pub(super) fn misfit(&self, data: &Compound, version: i32) -> (usize, usize) {
        let needed = self.current.iter().filter(|field| field.is_required && field.shape.in_version(version).is_some());
        let lacking = needed.filter(|field| !data.contains_key(&field.key)).count();
        (lacking, data.keys().filter(|key| self.field(key, version).is_none()).count())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_leads_to_a_shape() {
        for (name, shape) in DEFINITIONS.iter() {
            let chain = std::iter::successors(Some(shape), |shape| match shape {
                Shape::Named(next) => Some(named(next).unwrap()),
                Shape::Span(.., inner) => Some(inner),
                _ => None,
            });
            assert!(chain.take(10).count() < 10, "{name}");
        }
    }

    #[test]
    fn every_entity_has_a_definition() {
        serde_json::from_str::<FxHashMap<String, Shape>>(include_str!("data/schema.json")).unwrap();
        let names = super::super::pairs(include_str!("data/entities.tsv")).map(|(name, _)| name);
        assert_eq!(names.filter(|name| named(&format!("entity/{name}")).is_none()).collect::<Vec<_>>(), ["player"]);
    }
}
