//! Turning the places in a build's report along with the build.

use serde_json::{Map, Value, json};

use crate::game::Turn;
use crate::voxel::{Bounds, Pos};

/// The keys of a position, or of a list of them.
const POSITIONS: [&str; 8] = ["at", "chronicle", "door", "entrance", "exit", "path", "pos", "spawn"];

/// `turned` is the build's box after the turn, which keeps the lowest corner.
pub(super) fn report(report: &mut Map<String, Value>, turn: Turn, turned: Bounds) {
    let Pos { x, y, z } = turned.size();
    let own = Bounds::sized(turned.min, if turn.quarters % 2 == 1 { Pos::new(z, y, x) } else { turned.size() });
    if report.get("size") == Some(&json!(own.size())) {
        report.insert("size".into(), json!(turned.size()));
    }
    for (key, value) in report {
        follow(key, value, turn, turn.shift(own));
    }
}

fn follow(key: &str, value: &mut Value, turn: Turn, shift: Pos) {
    if let Some(Ok(pos)) = POSITIONS.contains(&key).then(|| serde_json::from_value(value.clone())) {
        *value = json!(turn.pos(pos) + shift);
    } else if let Some(Ok(bounds)) = value.get("min").map(|_| serde_json::from_value(value.clone())) {
        *value = json!(turn.bounds(bounds).moved(shift));
    } else if let Value::Object(entries) = value {
        for (key, value) in entries {
            follow(key, value, turn, shift);
        }
    } else if let Value::Array(items) = value {
        for item in items {
            follow(key, item, turn, shift);
        }
    }
}
