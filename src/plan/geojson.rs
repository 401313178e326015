//! A plan as a GeoJSON FeatureCollection, in `[x, z]` block coordinates.

use serde_json::{Value, json};

use super::{Plan, shape};
use crate::site::Point;
use crate::voxel::Pos;

impl Plan {
    /// Every feature has a `kind`: `place`, `district`, `street`, `square`, `lot`, `building`, `yard`, `field`, `wall`,
    /// `tower` or `gate`. Polygons run along the blocks' edges; points and lines are the coordinates of blocks.
    pub fn to_geojson(&self) -> Value {
        let mut features = Vec::new();
        let mut add = |geometry: Value, properties: Value| {
            features.push(json!({ "type": "Feature", "geometry": geometry, "properties": properties }));
        };
        for place in &self.features.places {
            add(point(place.centre), json!({ "kind": "place", "name": place.name, "reason": place.reason }));
        }
        for it in &self.features.districts {
            let place = &self.features.places[it.place].name;
            add(
                polygon(&it.outline),
                json!({ "kind": "district", "name": it.name, "purpose": it.purpose, "place": place }),
            );
        }
        for it in self.features.streets.iter().filter(|street| street.course.len() > 1) {
            let heights: Vec<i32> = it.course.iter().map(|pos| pos.y).collect();
            let properties = json!({
                "kind": "street", "name": it.name, "rank": it.rank, "width": it.width, "heights": heights,
                "stretches": it.stretches,
            });
            add(line(it.course.iter().copied().map(Point::of)), properties);
        }
        for it in &self.features.squares {
            add(polygon(&it.outline), json!({ "kind": "square", "name": it.name, "use": it.kind, "y": it.middle.y }));
        }
        for it in &self.features.lots {
            let mut properties = json!({
                "kind": "lot", "use": it.kind(), "front": it.front, "door": it.doorstep, "floor": it.floor,
                "footing": it.footing, "storeys": it.storeys, "shared": it.shared,
                "district": self.features.districts[it.district].name,
                "street": it.street.map(|index| &self.features.streets[index].name),
            });
            // A lot reaches from the back wall to the doorstep, and never overlaps a neighbour's walls.
            add(polygon(&shape::of_rect(it.footprint.union(it.doorstep.around(0)))), properties.clone());
            properties["kind"] = (if it.is_yard() { "yard" } else { "building" }).into();
            add(polygon(&shape::of_rect(it.footprint)), properties);
        }
        for it in &self.features.farms {
            add(polygon(&it.outline), json!({ "kind": "field", "use": it.farming, "gate": it.gate }));
        }
        for wall in &self.features.walls {
            add(line(wall.course.iter().chain(wall.course.first()).copied()), json!({ "kind": "wall" }));
            for tower in &wall.towers {
                let cells: Vec<Point> = tower.cells().collect();
                add(polygon(&shape::around(&cells)), json!({ "kind": "tower", "floor": tower.floor }));
            }
            for gate in &wall.gates {
                let Pos { y, .. } = gate.at;
                add(point(Point::of(gate.at)), json!({ "kind": "gate", "y": y, "water": gate.is_water_gate }));
            }
        }
        json!({ "type": "FeatureCollection", "features": features })
    }
}

fn point(point: Point) -> Value {
    json!({ "type": "Point", "coordinates": point })
}

fn line(points: impl Iterator<Item = Point>) -> Value {
    json!({ "type": "LineString", "coordinates": points.collect::<Vec<_>>() })
}

fn polygon(outline: &[Point]) -> Value {
    json!({ "type": "Polygon", "coordinates": [outline.iter().chain(outline.first()).collect::<Vec<_>>()] })
}
