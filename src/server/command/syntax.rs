//! The small pieces of a command's text: coordinates, and lists in brackets.

use crate::base::{Error, Result};
use crate::voxel::Pos;

pub(super) fn expected(what: &str, found: &str) -> Error {
    match found.chars().take(30).collect::<String>() {
        found if found.is_empty() => Error::invalid(format!("Incomplete command: expected {what}")),
        found => Error::invalid(format!("Expected {what} at `{found}`")),
    }
}

/// A coordinate as commands write it: `12`, `1.5`, `~` or `~-3`.
pub(in crate::server) fn coordinate(text: &str, origin: f64) -> Result<f64> {
    let value = match text.strip_prefix(['~', '^']) {
        Some("") => Some(origin),
        Some(offset) => offset.parse::<f64>().ok().map(|offset| origin + offset),
        None => text.parse().ok(),
    };
    value
        .filter(|value| value.abs() <= f64::from(Pos::LIMIT))
        .ok_or_else(|| Error::invalid(format!("`{text}` is not a coordinate in the world")))
}

/// As [`coordinate`], where a whole x or z means the middle of that block.
pub(in crate::server) fn centred(text: &str, origin: f64, axis: usize) -> Result<f64> {
    coordinate(text, origin).map(|value| if axis != 1 && text.parse::<i32>().is_ok() { value + 0.5 } else { value })
}

/// Splits before the first of `ends` that is outside quotes and brackets.
pub(in crate::server) fn split_balanced<'a>(text: &'a str, ends: &[char]) -> (&'a str, &'a str) {
    let mut depth = 0usize;
    let mut quote = None;
    let mut is_escaped = false;
    for (at, letter) in text.char_indices() {
        match (quote, letter) {
            _ if is_escaped => is_escaped = false,
            (Some(_), '\\') => is_escaped = true,
            (Some(mark), _) if mark == letter => quote = None,
            (Some(_), _) => {}
            _ if depth == 0 && ends.contains(&letter) => return text.split_at(at),
            (_, '"' | '\'') => quote = Some(letter),
            (_, '[' | '{') => depth += 1,
            (_, ']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    (text, "")
}

/// The `key=value` entries of a `[…]` that `text` begins with, and what follows it.
pub(super) fn bracketed(text: &str) -> Result<(Vec<(&str, &str)>, &str)> {
    let Some(inside) = text.strip_prefix('[') else { return Ok((Vec::new(), text)) };
    let (mut listed, after) = split_balanced(inside, &[']']);
    let mut entries = Vec::new();
    while !listed.trim().is_empty() {
        let (entry, rest) = split_balanced(listed, &[',']);
        let (key, value) = entry.split_once('=').unwrap_or((entry, ""));
        entries.push((key.trim(), value.trim()));
        listed = rest.strip_prefix(',').unwrap_or(rest);
    }
    Ok((entries, after.strip_prefix(']').ok_or_else(|| expected("`]`", ""))?))
}
