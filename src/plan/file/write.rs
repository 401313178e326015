//! Writing a plan, with all that is needed to build the same blocks from it.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::drawn::check;
use super::geometry::Geometry;
use super::header::{Header, MEMBER};
use crate::base::{Result, files};
use crate::plan::features::{Lot, Origin, Wall};
use crate::plan::shape::{self, patches};
use crate::plan::whole::Plan;
use crate::site::{Point, Rect};

#[derive(Default)]
struct Collection(Vec<Value>);

impl Collection {
    fn add(&mut self, kind: &str, origin: Origin, geometry: Geometry, mut properties: Value) {
        properties["kind"] = kind.into();
        properties["origin"] = json!(origin);
        properties["check"] = check(&geometry, &properties).into();
        self.0.push(json!({ "type": "Feature", "geometry": geometry.to_json(), "properties": properties }));
    }
}

fn rectangle(rect: Rect) -> Geometry {
    Geometry::polygon(&[shape::of_rect(rect)])
}

fn patch(cells: &[Point]) -> Geometry {
    Geometry::polygon(&shape::rings(cells))
}

/// With a letter first, so that no program takes it for a number.
fn variant(seed: u64) -> String {
    format!("v{seed:x}")
}

impl Plan {
    /// A FeatureCollection in `[x, z]`, which [`PlanFile`](crate::plan::PlanFile) reads back. Every feature has a
    /// `kind` and an `origin`. Polygons run along the blocks' edges; points and lines are the coordinates of blocks.
    pub fn to_geojson(&self) -> Value {
        let mut out = Collection::default();
        self.write_places(&mut out);
        self.write_ways(&mut out);
        for lot in self.lots() {
            self.write_lot(&mut out, lot);
        }
        for farm in self.farms() {
            let properties = json!({ "use": farm.farming, "gate": farm.gate, "variant": variant(farm.seed) });
            out.add("field", farm.origin, patch(&farm.cells), properties);
        }
        for wall in self.walls() {
            write_wall(&mut out, wall);
        }
        self.write_the_rest(&mut out);
        json!({ "type": "FeatureCollection", MEMBER: Header::of(self), "features": out.0 })
    }

    /// Writes [`Self::to_geojson`] with a line for each feature, so that it can be edited and compared as text.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        files::replace(path.as_ref(), self.to_text().as_bytes())
    }

    fn to_text(&self) -> String {
        let json = self.to_geojson();
        let features: Vec<String> = json["features"].as_array().into_iter().flatten().map(Value::to_string).collect();
        let (header, features) = (&json[MEMBER], features.join(",\n"));
        format!("{{\"type\":\"FeatureCollection\",\n\"{MEMBER}\":{header},\n\"features\":[\n{features}\n]}}\n")
    }

    fn write_places(&self, out: &mut Collection) {
        for place in self.places() {
            let properties = json!({
                "name": place.name, "reason": place.reason, "stilts": place.on_stilts, "lives_by": place.lives_by,
                "landmark": place.landmark, "events": place.events, "variant": variant(place.seed),
            });
            out.add("place", place.origin, Geometry::point(place.centre), properties);
        }
        for it in self.districts() {
            let place = &self.places()[it.place].name;
            let properties = json!({ "name": it.name, "purpose": it.purpose, "place": place, "heart": it.heart });
            out.add("district", Origin::Rule, Geometry::polygon(std::slice::from_ref(&it.outline)), properties);
        }
    }

    fn write_ways(&self, out: &mut Collection) {
        for it in self.streets() {
            let line: Vec<Point> = it.course.iter().copied().map(Point::of).collect();
            let heights: Vec<i32> = it.course.iter().map(|pos| pos.y).collect();
            let properties = json!({
                "name": it.name, "rank": it.rank, "width": it.width, "heights": heights, "stretches": it.stretches,
                "verge": it.verge, "pier": it.is_pier,
            });
            out.add("street", it.origin, Geometry::line(&line), properties);
        }
        for it in self.squares() {
            let properties =
                json!({ "name": it.name, "use": it.kind, "y": it.middle.y, "middle": Point::of(it.middle) });
            out.add("square", it.origin, patch(&it.cells), properties);
        }
    }

    fn write_lot(&self, out: &mut Collection, lot: &Lot) {
        let mut properties = json!({
            "use": lot.kind(), "front": lot.front, "door": lot.doorstep, "floor": lot.floor, "footing": lot.footing,
            "storeys": lot.storeys, "shared": lot.shared, "district": self.districts()[lot.district].name,
            "street": lot.street.map(|index| &self.streets()[index].name),
        });
        // A lot reaches from the back wall to the doorstep, and never overlaps a neighbour's walls.
        out.add("lot", lot.origin, rectangle(lot.footprint.union(lot.doorstep.around(0))), properties.clone());

        properties["name"] = json!(lot.name);
        properties["schematic"] = json!(lot.content.custom.as_ref().map(|custom| &custom.name));
        properties["round"] = lot.is_round.into();
        properties["path"] = json!(lot.path);
        properties["variant"] = variant(lot.seed).into();
        out.add(if lot.is_yard() { "yard" } else { "building" }, lot.origin, rectangle(lot.footprint), properties);
    }

    fn write_the_rest(&self, out: &mut Collection) {
        let features = &self.features;
        for garden in &features.gardens {
            out.add("garden", garden.origin, patch(&garden.cells), json!({}));
        }
        for berth in &features.berths {
            let properties = json!({ "heading": berth.heading.name(), "y": berth.stern.y });
            out.add("berth", Origin::Rule, rectangle(berth.hull()), properties);
        }
        for it in &features.pieces {
            let properties = json!({
                "part": it.part, "room": it.room, "variant": variant(it.seed), "y": it.base,
                "mirrored": it.turn.mirror, "quarters": it.turn.quarters,
            });
            out.add("piece", Origin::Map, rectangle(it.footprint), properties);
        }
        for end in &features.neighbours {
            out.add("neighbour", Origin::Rule, Geometry::point(*end), json!({}));
        }
        for cells in &features.keep_out {
            let is_shunned = self.site.threats.iter().any(|threat| cells.contains(&threat.at));
            out.add("keep_out", if is_shunned { Origin::Rule } else { Origin::Given }, patch(cells), json!({}));
        }
    }
}

fn write_wall(out: &mut Collection, wall: &Wall) {
    // A wall that a map's tiles made is not three thick along its line.
    let body = if wall.body == wall.body_of_course() { None } else { Some(&wall.body) };
    out.add("wall", wall.origin, Geometry::line(&wall.line()), json!({ "body": body }));

    for tower in &wall.towers {
        let cells: Vec<Point> = tower.cells().collect();
        out.add("tower", Origin::Rule, patch(&cells), json!({ "floor": tower.floor, "round": tower.is_round }));
    }
    for gate in &wall.gates {
        let properties = json!({ "y": gate.at.y, "water": gate.is_water_gate });
        out.add("gate", Origin::Rule, Geometry::point(Point::of(gate.at)), properties);
    }

    let mut levels: BTreeMap<i32, Vec<Point>> = BTreeMap::new();
    for pos in &wall.moat {
        levels.entry(pos.y).or_default().push(Point::of(*pos));
    }
    for (y, cells) in levels {
        for pool in patches(cells) {
            out.add("moat", Origin::Rule, patch(&pool), json!({ "y": y }));
        }
    }
}
