//! Holds tags against the target's schema. What fits stays, what is nested is carried, and the rest is listed.

use std::sync::LazyLock;

use super::schema::{Layout, Part, Shape};
use super::{Carrier, fits, pairs, short, since};
use crate::voxel::{Compound, Tag};

/// What became of a tag.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Kept,
    /// It goes, and it said nothing.
    Void,
    /// It goes, and that has been listed.
    Lost,
}

/// Where a tag is, for the list of losses.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) owner: &'a str,
    pub(super) key: &'a str,
    /// A mod may mean anything by its tags, so none is taken away.
    pub(super) is_modded: bool,
}

/// Keys with the value that the game assumes without them; `*` for those that it works out again.
static DEFAULTS: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
    pairs(include_str!("data/defaults.tsv"))
        .flat_map(|(value, keys)| keys.split(' ').map(move |key| (key, value)))
        .collect()
});

/// Whether a tag can be left out without changing anything.
pub(crate) fn is_default(key: &str, tag: &Tag) -> bool {
    let mut values = DEFAULTS.iter().filter(|(pattern, _)| fits(pattern, key)).map(|(_, value)| *value).peekable();
    if values.peek().is_none() {
        return tag.is_blank();
    }
    values.any(|value| match tag.as_str() {
        _ if value == "*" => true,
        Some(text) => short(text) == value,
        None => tag.as_f64().is_some_and(|number| value.parse() == Ok(number)),
    })
}

impl Carrier<'_> {
    /// Fits each entry of a compound. It is lost if an entry that it needs is.
    pub(super) fn fit_fields(&mut self, data: &mut Compound, shapes: &[&'static Shape], place: Place) -> Fate {
        let layout = Layout::of(shapes, data, self.to);
        let mut whole = Fate::Kept;
        data.retain(|key, tag| {
            let place = Place { key, ..place };
            let fate = match layout.field(key, self.to) {
                Some(field) => {
                    let fate = self.fit(tag, &field.shape, place);
                    if fate == Fate::Lost && field.is_required {
                        whole = Fate::Lost;
                    }
                    fate
                }
                None if layout.has_ever(key) => self.misfit(tag, place),
                None if layout.has_ever("*") => Fate::Kept,
                None => self.unknown(tag, place),
            };
            fate == Fate::Kept
        });
        whole
    }

    /// A tag that no release has here. A plugin or a mod may want it, so it stays.
    fn unknown(&mut self, tag: &Tag, place: Place) -> Fate {
        // Before 1.11 kinds of mob shared one set of tags, and most of them were zero.
        let may_go = !tag.is_blank() || tag.as_f64().is_none() || self.from < since::FLATTENING;
        if may_go && !place.is_modded && is_default(place.key, tag) {
            return Fate::Void;
        }
        self.note_unchecked(place);
        Fate::Kept
    }

    fn note_unchecked(&mut self, Place { owner, key, is_modded }: Place) {
        if is_modded {
            self.losses.unchecked(format!("tags of {owner}"), 1);
        } else {
            self.losses.unchecked(format!("`{}` of {owner}", short(key)), 1);
        }
    }

    /// A tag that the target lacks, or has in a shape that we cannot make.
    pub(super) fn misfit(&mut self, tag: &Tag, place: Place) -> Fate {
        if place.is_modded {
            self.note_unchecked(place);
            return Fate::Kept;
        }
        // A component means something by being there.
        if is_default(place.key, tag) && !place.key.starts_with("minecraft:") {
            return Fate::Void;
        }
        self.losses.dropped(format!("`{}` of {}", short(place.key), place.owner), 1);
        Fate::Lost
    }

    pub(super) fn fit(&mut self, tag: &mut Tag, shape: &'static Shape, place: Place) -> Fate {
        let Some(shape) = shape.in_version(self.to).filter(|shape| self.could_be(tag, shape)) else {
            return self.misfit(tag, place);
        };
        match (shape, &mut *tag) {
            (Shape::Unchecked, _) => self.note_unchecked(place),
            (Shape::Id(registry), Tag::String(id)) => return self.id(registry, id),
            (Shape::Part(part), _) => return self.part(*part, tag, place),
            (Shape::Either(options), _) => {
                if let Some(option) = self.choose(tag, options) {
                    return self.fit(tag, option, place);
                }
            }
            (Shape::List(item), Tag::List(items)) => return self.fit_list(items, item, place),
            (Shape::Fields(_), Tag::Compound(data)) => return self.fit_fields(data, &[shape], place),
            (Shape::Map(keys, values), Tag::Compound(data)) => {
                for (key, mut value) in std::mem::take(data) {
                    let mut name = Tag::String(key);
                    if self.fit(&mut name, keys, place) == Fate::Kept
                        && self.fit(&mut value, values, place) == Fate::Kept
                    {
                        data.insert(name.as_str().unwrap_or_default().to_owned(), value);
                    }
                }
            }
            _ => {
                if let Some(number) = retyped(tag, shape) {
                    *tag = number;
                }
            }
        }
        Fate::Kept
    }

    fn fit_list(&mut self, items: &mut Vec<Tag>, shape: &'static Shape, place: Place) -> Fate {
        // In these lists an item's index says where it is.
        let filler = match short(place.key) {
            "HandItems" | "ArmorItems" => Some(Tag::Compound(Compound::new())),
            "sherds" | "pot_decorations" => Some("minecraft:brick".into()),
            _ => None,
        };
        items.retain_mut(|item| match (self.fit(item, shape, place), &filler) {
            (Fate::Kept, _) => true,
            (_, Some(filler)) => {
                *item = filler.clone();
                true
            }
            (_, None) => false,
        });
        Fate::Kept
    }

    /// Whether a tag is of the right type for a shape, whatever is inside it.
    fn could_be(&self, tag: &Tag, shape: &'static Shape) -> bool {
        let Some(shape) = shape.in_version(self.to) else { return false };
        match (shape, tag) {
            (Shape::Any | Shape::Unchecked, _) => true,
            (Shape::Either(options), _) => options.iter().any(|option| self.could_be(tag, option)),
            (Shape::Words(words), Tag::String(text)) => {
                words.iter().any(|(word, since)| *since <= self.to && word == short(text))
            }
            (Shape::String | Shape::Id(_), _) | (Shape::Part(Part::Command), _) => tag.as_str().is_some(),
            (Shape::Ints, Tag::List(items)) => items.iter().all(|item| item.as_i64().is_some()),
            (Shape::Ints | Shape::List(_), Tag::IntArray(_)) | (Shape::List(_), Tag::List(_)) => true,
            (Shape::Part(Part::Text), Tag::String(_) | Tag::List(_)) => true,
            (Shape::Part(Part::Stack | Part::State), Tag::String(_)) => true,
            (Shape::Fields(_) | Shape::Map(..) | Shape::Part(_), Tag::Compound(_)) => true,
            (Shape::Byte | Shape::Short | Shape::Int | Shape::Long | Shape::Float | Shape::Double, _) => {
                tag.as_f64().is_some()
            }
            _ => false,
        }
    }

    /// The option that suits a tag best.
    fn choose(&self, tag: &Tag, options: &'static [Shape]) -> Option<&'static Shape> {
        let possible = options.iter().filter_map(|option| option.in_version(self.to));
        possible.filter(|option| self.could_be(tag, option)).min_by_key(|option| match (option, tag) {
            (Shape::Fields(_), Tag::Compound(data)) => Layout::of(&[option], data, self.to).misfit(data, self.to),
            _ if retyped(tag, option).is_some_and(|number| number != *tag) => (0, 1),
            _ => (0, 0),
        })
    }
}

/// A number in the type that a shape has, if it fits there; or a list of integers as an array.
fn retyped(tag: &Tag, shape: &Shape) -> Option<Tag> {
    let whole = || tag.as_i64().or(tag.as_f64().filter(|value| value.fract() == 0.0).map(|value| value as i64));
    match shape {
        Shape::Byte => whole()?.try_into().ok().map(Tag::Byte),
        Shape::Short => whole()?.try_into().ok().map(Tag::Short),
        Shape::Int => whole()?.try_into().ok().map(Tag::Int),
        Shape::Long => whole().map(Tag::Long),
        Shape::Float => tag.as_f64().map(|value| Tag::Float(value as f32)),
        Shape::Double => tag.as_f64().map(Tag::Double),
        Shape::Ints => {
            tag.as_list()?.iter().map(|item| item.as_i64()?.try_into().ok()).collect::<Option<_>>().map(Tag::IntArray)
        }
        _ => None,
    }
}
