//! A request's parameters and its JSON, as leniently as the mod reads them.

use std::borrow::Cow;
use std::collections::HashMap;

use axum::http::Uri;
use serde::Deserialize;

use crate::base::{Error, Result};
use crate::format::nbt::text::unquote;
use crate::game::translate::short;
use crate::voxel::{Bounds, Pos};

pub(super) struct Query(HashMap<String, String>);

impl Query {
    /// Names are matched in any letter case, and an empty value counts as none.
    pub(super) fn new(uri: &Uri) -> Result<Self> {
        let pairs = axum::extract::Query::<Vec<(String, String)>>::try_from_uri(uri).map_err(Error::invalid)?.0;
        let given = pairs.into_iter().filter(|(_, value)| !value.is_empty());
        let query = Self(given.map(|(key, value)| (key.to_ascii_lowercase(), value)).collect());
        match query.text("dimension").filter(|dimension| short(dimension) != "overworld") {
            Some(other) => Err(Error::invalid(format!("this server has only the overworld, not `{other}`"))),
            None => Ok(query),
        }
    }

    pub(super) fn text(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    pub(super) fn flag(&self, key: &str) -> bool {
        self.text(key).is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }

    pub(super) fn number(&self, key: &str, default: i32) -> Result<i32> {
        let parse = |text: &str| text.parse().ok().filter(|value| (-Pos::LIMIT..=Pos::LIMIT).contains(value));
        let number = self.text(key).map_or(Some(default), parse);
        number.ok_or_else(|| {
            Error::invalid(format!("Could not parse query parameter: `{key}` must be a whole number within the world"))
        })
    }

    pub(super) fn triple(&self, [x, y, z]: [&str; 3], default: Pos) -> Result<Pos> {
        Ok(Pos::new(self.number(x, default.x)?, self.number(y, default.y)?, self.number(z, default.z)?))
    }

    pub(super) fn origin(&self) -> Result<Pos> {
        self.triple(["x", "y", "z"], Pos::default())
    }

    /// The box of `x y z dx dy dz`, each defaulting to `usual`'s. A negative size reaches back from
    /// the corner and leaves it out; a size of 0 gives no box.
    pub(super) fn area(&self, usual: Option<Bounds>, most_cells: u64) -> Result<Option<Bounds>> {
        let usual = usual.unwrap_or(Bounds::new(Pos::default(), Pos::default()));
        let (corner, size) = (self.triple(["x", "y", "z"], usual.min)?, self.triple(["dx", "dy", "dz"], usual.size())?);
        let ends = Bounds::new(corner, corner + size);
        if [size.x, size.y, size.z].contains(&0) {
            return Ok(None);
        }
        let bounds = Bounds::new(ends.min, ends.max - Pos::new(1, 1, 1));
        if bounds.cells() > most_cells {
            return Err(Error::too_large(format!(
                "{} is more than the limit of {most_cells} for one request",
                bounds.cells()
            )));
        }
        Ok(Some(bounds))
    }
}

/// GDPC writes `data` with Python's single quotes. This gives the text with JSON's.
pub(super) fn strict_json(text: &str) -> Result<Cow<'_, str>> {
    if !text.contains('\'') {
        return Ok(text.into());
    }
    let (mut out, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find(['"', '\'']) {
        let Some((string, after)) = unquote(&rest[start..]).transpose()? else { break };
        out.extend([&rest[..start], &serde_json::Value::String(string).to_string()]);
        rest = after;
    }
    Ok((out + rest).into())
}

pub(super) fn parse_json<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    serde_json::from_str(text).map_err(|cause| Error::invalid(format!("Malformed JSON: {cause}")))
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

/// The position in three JSON values, each a number or a coordinate as text.
pub(super) fn position(values: [&serde_json::Value; 3], origin: Pos) -> Result<[f64; 3]> {
    let [x, y, z] = [0, 1, 2].map(|axis| match values[axis] {
        serde_json::Value::String(text) => coordinate(text, <[i32; 3]>::from(origin)[axis].into()),
        value => value
            .as_f64()
            .filter(|value| value.abs() <= f64::from(Pos::LIMIT))
            .ok_or_else(|| Error::invalid("x, y and z must be coordinates in the world")),
    });
    Ok([x?, y?, z?])
}

pub(super) fn block_at(position: [f64; 3]) -> Pos {
    position.map(|value| value.floor() as i32).into()
}
