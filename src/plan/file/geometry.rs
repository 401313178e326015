//! GeoJSON's geometries, as any program writes them.

use serde_json::{Value, json};

use crate::base::{Error, Result, text};
use crate::plan::shape::Vertex;
use crate::site::Point;

/// No world reaches further.
const FURTHEST: f64 = 30_000_000.0;
/// Rounding in another program may leave a whole number this far below itself.
const SLACK: f64 = 1e-6;
const TYPES: [&str; 7] =
    ["Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection"];

#[derive(Clone, Debug)]
pub(super) enum Geometry {
    Point(Vertex),
    Line(Vec<Vertex>),
    /// The outer ring, then the holes.
    Polygon(Vec<Vec<Vertex>>),
}

/// The block that a point of a drawing is in.
pub(super) fn column([x, z]: Vertex) -> Point {
    Point::new((x + SLACK).floor() as i32, (z + SLACK).floor() as i32)
}

impl Geometry {
    pub(super) fn point(point: Point) -> Self {
        Self::Point(vertex_of(&point))
    }

    pub(super) fn line(points: &[Point]) -> Self {
        let mut line: Vec<Vertex> = points.iter().map(vertex_of).collect();
        // GeoJSON has no line of one position.
        if let [only] = line[..] {
            line.push(only);
        }
        Self::Line(line)
    }

    /// From rings that do not repeat their first corner.
    pub(super) fn polygon(rings: &[Vec<Point>]) -> Self {
        Self::Polygon(rings.iter().map(|ring| ring.iter().chain(ring.first()).map(vertex_of).collect()).collect())
    }

    /// Each part of a geometry.
    pub(super) fn read(geometry: &Value) -> Result<Vec<Self>> {
        let Some(name) = geometry["type"].as_str() else { return Err(Error::invalid("it has no geometry")) };
        let coordinates = &geometry["coordinates"];
        let point = |it: &Value| vertex(it).map(Self::Point);
        let line = |it: &Value| each(it, vertex).map(Self::Line);
        let polygon = |it: &Value| each(it, |ring| each(ring, vertex)).map(Self::Polygon);

        match name {
            "Point" => Ok(vec![point(coordinates)?]),
            "LineString" | "LinearRing" => Ok(vec![line(coordinates)?]),
            "Polygon" => Ok(vec![polygon(coordinates)?]),
            "MultiPoint" => each(coordinates, point),
            "MultiLineString" => each(coordinates, line),
            "MultiPolygon" => each(coordinates, polygon),
            "GeometryCollection" => Ok(each(&geometry["geometries"], Self::read)?.concat()),
            _ => Err(text::unknown("geometry", name, TYPES)),
        }
    }

    /// Our own coordinates are whole numbers.
    pub(super) fn to_json(&self) -> Value {
        let columns = |line: &[Vertex]| line.iter().copied().map(column).collect::<Vec<_>>();
        match self {
            Self::Point(point) => json!({ "type": "Point", "coordinates": column(*point) }),
            Self::Line(line) => json!({ "type": "LineString", "coordinates": columns(line) }),
            Self::Polygon(rings) => {
                json!({ "type": "Polygon", "coordinates": rings.iter().map(|ring| columns(ring)).collect::<Vec<_>>() })
            }
        }
    }

    /// Its lines or rings. A point is a line of one.
    pub(super) fn lines(&self) -> Vec<&[Vertex]> {
        match self {
            Self::Point(point) => vec![std::slice::from_ref(point)],
            Self::Line(line) => vec![line],
            Self::Polygon(rings) => rings.iter().map(Vec::as_slice).collect(),
        }
    }

    /// In steps from block to block, with one more for each corner.
    pub(super) fn length(&self) -> f64 {
        let steps = |pair: &[Vertex]| 1.0 + (pair[0][0] - pair[1][0]).abs() + (pair[0][1] - pair[1][1]).abs();
        self.lines().into_iter().flat_map(|line| line.windows(2)).map(steps).sum()
    }
}

fn vertex_of(point: &Point) -> Vertex {
    [point.x.into(), point.z.into()]
}

fn each<T>(list: &Value, read: impl Fn(&Value) -> Result<T>) -> Result<Vec<T>> {
    match list.as_array() {
        Some(items) if !items.is_empty() => items.iter().map(read).collect(),
        Some(_) => Err(Error::invalid("its geometry is empty")),
        None => Err(Error::invalid("its coordinates are not nested as its type of geometry needs")),
    }
}

/// A third number is a height, which is worked out instead.
fn vertex(position: &Value) -> Result<Vertex> {
    let (Some(x), Some(z)) = (position[0].as_f64(), position[1].as_f64()) else {
        return Err(Error::invalid("a position must be two numbers, x and z"));
    };
    if x.abs().max(z.abs()) > FURTHEST {
        return Err(Error::invalid(format!("{x:e},{z:e} is beyond the edge of any world")));
    }
    Ok([x, z])
}
