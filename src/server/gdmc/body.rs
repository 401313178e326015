//! A request's JSON, as leniently as the mod reads it.

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::base::{Error, Result};
use crate::format::nbt::text::unquote;
use crate::server::command::{centred, coordinate};
use crate::voxel::Pos;

/// The longest reply that this gives is a few hundred megabytes.
const MOST_ENTRIES: usize = 1 << 22;

/// Scripts send Python's single quotes and `True`, and keys without quotes. This gives the text as JSON has it.
fn strict(mut rest: &str) -> Result<String> {
    let is_mark = |letter: char| letter.is_whitespace() || "{}[]:,".contains(letter);
    let mut out = String::with_capacity(rest.len());
    while let Some(start) = rest.find(|letter| !is_mark(letter)) {
        out.push_str(&rest[..start]);
        rest = &rest[start..];
        if let Some((string, after)) = unquote(rest).transpose()? {
            out.push_str(&Value::String(string).to_string());
            rest = after;
            continue;
        }
        let word;
        (word, rest) = rest.split_at(rest.find(is_mark).unwrap_or(rest.len()));
        match word {
            "true" | "True" | "false" | "False" | "null" => out.push_str(&word.to_ascii_lowercase()),
            "None" => out.push_str("null"),
            _ if word.starts_with(|first: char| first == '-' || first.is_ascii_digit()) => out.push_str(word),
            _ => out.push_str(&Value::from(word).to_string()),
        }
    }
    Ok(out + rest)
}

fn malformed(cause: serde_json::Error) -> Error {
    Error::invalid(format!("Malformed JSON: {cause}"))
}

/// The entries of the list in `text`, each still as text: parsed all at once, they would take many times its size.
pub(super) fn entries<'a>(text: &'a str, rewritten: &'a mut String) -> Result<Vec<&'a RawValue>> {
    // An entry and its comma take two bytes at least, so a short body needs no counting.
    if text.len() <= 2 * MOST_ENTRIES
        && let Ok(entries) = serde_json::from_str(text)
    {
        return Ok(entries);
    }
    if serde_json::from_str::<serde::de::IgnoredAny>(text).is_err() {
        *rewritten = strict(text)?;
    }
    let text = if rewritten.is_empty() { text } else { rewritten };
    if serde_json::from_str::<Vec<serde::de::IgnoredAny>>(text).map_err(malformed)?.len() > MOST_ENTRIES {
        return Err(Error::too_large(format!("more than the limit of {MOST_ENTRIES} entries for one request")));
    }
    serde_json::from_str(text).map_err(malformed)
}

pub(super) fn parse<'a, T: Deserialize<'a>>(entry: &'a RawValue) -> Result<T> {
    serde_json::from_str(entry.get()).map_err(malformed)
}

/// The position in three JSON values: numbers, coordinates as text, or nothing for the origin's.
/// With `is_centred`, a whole x or z means the middle of that block.
pub(super) fn position(values: [&Value; 3], origin: Pos, is_centred: bool) -> Result<[f64; 3]> {
    let origin = <[i32; 3]>::from(origin).map(f64::from);
    let [x, y, z] = [0, 1, 2].map(|axis| match values[axis] {
        Value::Null => Ok(origin[axis]),
        Value::String(text) if is_centred => centred(text, origin[axis], axis),
        Value::String(text) => coordinate(text, origin[axis]),
        Value::Number(number) if is_centred => centred(&number.to_string(), origin[axis], axis),
        value => value
            .as_f64()
            .filter(|value| value.abs() <= f64::from(Pos::LIMIT))
            .ok_or_else(|| Error::invalid("x, y and z must be coordinates in the world")),
    });
    Ok([x?, y?, z?])
}
