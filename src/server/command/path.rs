//! NBT paths, such as `Items[{Slot:0b}].components."minecraft:lore"[-1]`.

use super::syntax::expected;
use super::syntax::split_balanced;
use crate::base::{Error, Result};
use crate::format::nbt::text;
use crate::voxel::{Compound, Tag};

/// With the nesting of a value, this stays within what can be saved and read again.
const MOST_STEPS: usize = 64;

enum Step {
    Key(String),
    /// Stays on a compound that has these tags.
    Having(Tag),
    Index(i32),
    /// The items of a list that have these tags, or all.
    Items(Option<Tag>),
}

pub(super) struct Path {
    steps: Vec<Step>,
    text: String,
}

/// Whether `tag` has all that `pattern` has. A list may have more items, in any order.
pub(super) fn is_within(pattern: &Tag, tag: &Tag) -> bool {
    match (pattern, tag) {
        (Tag::Compound(wanted), Tag::Compound(found)) => {
            wanted.iter().all(|(key, pattern)| found.get(key).is_some_and(|tag| is_within(pattern, tag)))
        }
        (Tag::List(wanted), Tag::List(found)) if !wanted.is_empty() => {
            wanted.iter().all(|pattern| found.iter().any(|tag| is_within(pattern, tag)))
        }
        _ => pattern == tag,
    }
}

/// A negative index counts from the end.
pub(super) fn resolve(index: i32, length: usize) -> Option<usize> {
    let at = if index < 0 { length.checked_sub(index.unsigned_abs() as usize)? } else { index as usize };
    if at < length { Some(at) } else { None }
}

/// Works on an array as on a list. It stays an array, without what is no whole number.
pub(super) fn as_items<T>(tag: &mut Tag, work: impl FnOnce(&mut Vec<Tag>) -> T) -> Option<T> {
    fn through<N: Copy + Into<Tag>, T>(
        values: &mut Vec<N>,
        cast: fn(i64) -> N,
        work: impl FnOnce(&mut Vec<Tag>) -> T,
    ) -> T {
        let mut items = values.iter().map(|&value| value.into()).collect();
        let outcome = work(&mut items);
        *values = items.iter().filter_map(Tag::as_i64).map(cast).collect();
        outcome
    }
    match tag {
        Tag::List(items) => Some(work(items)),
        Tag::ByteArray(values) => Some(through(values, |value| value as i8, work)),
        Tag::IntArray(values) => Some(through(values, |value| value as i32, work)),
        Tag::LongArray(values) => Some(through(values, |value| value, work)),
        _ => None,
    }
}

/// Calls `act` on each tag that `steps` lead to. With a `blank`, what is missing on the way is made.
fn walk(steps: &[Step], tag: &mut Tag, blank: Option<&Tag>, act: &mut dyn FnMut(&mut Tag)) {
    let Some((step, rest)) = steps.split_first() else { return act(tag) };
    let fresh = || {
        let blank = blank?;
        Some(match rest.first() {
            None => blank.clone(),
            Some(Step::Key(_)) => Compound::new().into(),
            Some(Step::Having(pattern)) => pattern.clone(),
            Some(Step::Index(_) | Step::Items(_)) => Tag::List(Vec::new()),
        })
    };

    match (step, tag) {
        (Step::Key(key), Tag::Compound(entries)) => {
            if !entries.contains_key(key)
                && let Some(made) = fresh()
            {
                entries.insert(key.clone(), made);
            }
            if let Some(inner) = entries.get_mut(key) {
                walk(rest, inner, blank, act);
            }
        }
        (Step::Having(pattern), tag) if is_within(pattern, tag) => walk(rest, tag, blank, act),
        (Step::Index(index), tag) => {
            as_items(tag, |items| resolve(*index, items.len()).map(|at| walk(rest, &mut items[at], blank, act)));
        }
        (Step::Items(pattern), tag) => {
            let fits = |item: &Tag| pattern.as_ref().is_none_or(|pattern| is_within(pattern, item));
            as_items(tag, |items| {
                if blank.is_some() && !items.iter().any(fits) {
                    items.extend(pattern.clone().or_else(fresh));
                }
                for item in items.iter_mut().filter(|item| fits(item)) {
                    walk(rest, item, blank, act);
                }
            });
        }
        _ => {}
    }
}

impl Step {
    /// The step that a text begins with, and what follows it.
    fn parse(text: &str) -> Result<(Self, &str)> {
        if text.starts_with('{') {
            let (tags, rest) = text::parse_start(text)?;
            return Ok((Self::Having(tags.into()), rest));
        }
        if let Some(inside) = text.strip_prefix('[') {
            let (inside, after) = split_balanced(inside, &[']']);
            let step = match inside.parse() {
                Ok(index) => Self::Index(index),
                Err(_) if inside.is_empty() => Self::Items(None),
                Err(_) => Self::Items(Some(text::parse(inside)?.into())),
            };
            return Ok((step, after.strip_prefix(']').ok_or_else(|| expected("`]`", ""))?));
        }
        if let Some((key, rest)) = text::unquote(text).transpose()? {
            return Ok((Self::Key(key), rest));
        }

        let (key, rest) = text.split_at(text.find(['.', '[', ']', '{', '}', '"']).unwrap_or(text.len()));
        if key.is_empty() {
            return Err(expected("an NBT path", text));
        }
        Ok((Self::Key(key.into()), rest))
    }
}

impl Path {
    pub(super) fn parse(path: &str) -> Result<Self> {
        let mut steps = Vec::new();
        let mut rest = path;
        while !rest.is_empty() && steps.len() <= MOST_STEPS {
            let (step, after) = Step::parse(rest)?;
            steps.push(step);
            rest = after.strip_prefix('.').unwrap_or(after);
        }

        if (1..=MOST_STEPS).contains(&steps.len()) {
            Ok(Self { steps, text: path.into() })
        } else {
            Err(expected("an NBT path", path))
        }
    }

    fn not_found(&self) -> Error {
        Error::impossible(format!("Found no elements matching {}", self.text))
    }

    pub(super) fn get(&self, root: Compound) -> Vec<Tag> {
        let mut found = Vec::new();
        walk(&self.steps, &mut root.into(), None, &mut |tag| found.push(tag.clone()));
        found
    }

    /// As [`Self::get`], where finding nothing is an error.
    pub(super) fn get_some(&self, root: Compound) -> Result<Vec<Tag>> {
        let found = self.get(root);
        if found.is_empty() { Err(self.not_found()) } else { Ok(found) }
    }

    /// Changes each tag at the path, which is `blank` where it was missing.
    pub(super) fn change(
        &self,
        root: &mut Tag,
        blank: &Tag,
        mut act: impl FnMut(&mut Tag) -> Result<()>,
    ) -> Result<()> {
        let mut outcome = None;
        walk(&self.steps, root, Some(blank), &mut |tag| {
            // Nothing more is changed after a failure.
            if !matches!(outcome, Some(Err(_))) {
                outcome = Some(act(tag));
            }
        });
        outcome.unwrap_or_else(|| Err(self.not_found()))
    }

    pub(super) fn remove(&self, root: &mut Tag) {
        let (steps, having) = match &self.steps[..] {
            [steps @ .., Step::Having(pattern)] => (steps, Some(pattern)),
            steps => (steps, None),
        };
        let Some((last, parents)) = steps.split_last() else { return };
        let fits = |pattern: Option<&Tag>, tag: &Tag| pattern.is_none_or(|pattern| is_within(pattern, tag));
        walk(parents, root, None, &mut |parent| match (last, parent) {
            (Step::Key(key), Tag::Compound(entries)) => entries.retain(|name, tag| name != key || !fits(having, tag)),
            (Step::Index(index), list) => _ = as_items(list, |it| resolve(*index, it.len()).map(|at| it.remove(at))),
            (Step::Items(pattern), list) => _ = as_items(list, |it| it.retain(|item| !fits(pattern.as_ref(), item))),
            _ => {}
        });
    }
}
