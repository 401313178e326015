//! A request's parameters, as leniently as the mod reads them.

use std::collections::HashMap;

use axum::http::Uri;

use crate::base::{Error, Result};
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

    /// Whether blocks are to be placed with block updates.
    pub(super) fn has_updates(&self) -> bool {
        match self.text("customflags").filter(|flags| !flags.starts_with('-')) {
            // The flags are in binary, and the lowest asks for updates.
            Some(flags) => flags.ends_with('1'),
            None => self.text("doblockupdates").is_none() || self.flag("doblockupdates"),
        }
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

    /// The box of `x y z dx dy dz`, each defaulting to `usual`'s. It always holds the corner: a size
    /// of -2 reaches two blocks further back, and one of 0 is one block.
    pub(super) fn area(&self, usual: Option<Bounds>, most_cells: u64) -> Result<Bounds> {
        let usual = usual.unwrap_or(Bounds::new(Pos::default(), Pos::default()));
        let corner = self.triple(["x", "y", "z"], usual.min)?;
        let size = self.triple(["dx", "dy", "dz"], usual.size())?;
        let reach = <[i32; 3]>::from(size).map(|size| if size > 0 { size - 1 } else { size });
        let bounds = Bounds::new(corner, corner + reach.into());
        if bounds.cells() > most_cells {
            return Err(Error::too_large(format!(
                "{} is more than the limit of {most_cells} for one request",
                bounds.cells()
            )));
        }
        Ok(bounds)
    }
}

/// A box with only its x and z.
pub(super) fn flattened(bounds: Bounds) -> Bounds {
    Bounds::new(Pos { y: 0, ..bounds.min }, Pos { y: 0, ..bounds.max })
}
