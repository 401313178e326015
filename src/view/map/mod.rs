//! A plan as a map for the wall, in SVG. One unit is one block, and north is up.

mod contours;
mod lettering;

use std::fmt::Write;

use crate::plan::{Farming, Plan, Rank, StretchKind};
use crate::site::{Point, Rect, Site};
use contours::isolines;
use lettering::{Lettering, escaped};

const PAPER: &str = "#f3ead3";
const INK: &str = "#463527";
const PAVING: &str = "#fbf6e6";
const WATER: &str = "#b4cfd0";
const SHORE: &str = "#5f8b94";
/// Open country that is shown around what is built.
const SURROUNDINGS: i32 = 36;
const PIXELS: f32 = 1600.0;
/// A building of this many columns is inked and named.
const LANDMARK: usize = 190;

type Line = Vec<[f32; 2]>;

/// Draws a plan with its site's contours, water and woods, and the names of its streets.
pub fn map(plan: &Plan) -> String {
    let site = plan.site();
    let sheet = sheet(plan);
    let (width, depth) = (sheet.width() as f32, sheet.depth() as f32);
    // The frame and its lettering keep their share of the page, whatever the scale.
    let unit = width.max(depth) / 200.0;
    let (left, top) = (sheet.min.x as f32, sheet.min.z as f32);
    let border = 9.0 * unit;
    let page = [left - border, top - 2.4 * border, width + 2.0 * border, depth + 4.0 * border];
    let rectangle =
        |[x, y, width, height]: [f32; 4]| format!(r#"x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}""#);
    let frame = rectangle([left, top, width, depth]);

    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{PIXELS}" height="{:.0}" viewBox="{:.1} {:.1} {:.1} {:.1}" font-family="Georgia, 'DejaVu Serif', serif" text-anchor="middle" stroke-linejoin="round" stroke-linecap="round">
<title>{}</title>
<defs><clipPath id="sheet"><rect {frame}/></clipPath>
<pattern id="furrows" width="2" height="2" patternUnits="userSpaceOnUse" patternTransform="rotate(35)"><rect width="2" height="2" fill="#e8d79f"/><path d="M0 1h2" stroke="#c2a862" stroke-width=".25"/></pattern>
<pattern id="orchard" width="3" height="3" patternUnits="userSpaceOnUse"><rect width="3" height="3" fill="#dde0b2"/><circle cx="1.5" cy="1.5" r=".6" fill="#7f9a5c"/></pattern></defs>
<rect {} fill="{PAPER}"/>
<g clip-path="url(#sheet)">
"##,
        PIXELS * page[3] / page[2],
        page[0],
        page[1],
        page[2],
        page[3],
        escaped(&plan.places()[0].name),
        rectangle(page),
    );

    svg += &land(site, sheet);
    svg += &works(plan);
    svg += &Lettering::new(unit).names(plan, sheet, LANDMARK);
    let outer = rectangle([left - 1.6 * unit, top - 1.6 * unit, width + 3.2 * unit, depth + 3.2 * unit]);
    let _ = writeln!(
        svg,
        r#"</g><g fill="none" stroke="{INK}"><rect {frame} stroke-width="{:.2}"/><rect {outer} stroke-width="{:.2}"/></g>"#,
        0.25 * unit,
        0.7 * unit
    );
    svg + &lettering::margins(plan, sheet, unit, interval(site, sheet)) + "</svg>\n"
}

fn sheet(plan: &Plan) -> Rect {
    let farms = plan.farms().iter().flat_map(|farm| farm.outline.iter().copied());
    let walls = plan.walls().iter().flat_map(|wall| wall.course.iter().copied());
    let points = plan.lots().iter().flat_map(|lot| lot.footprint.corners()).chain(farms).chain(walls);
    let centre = plan.places()[0].centre;
    let built = points.fold(centre.around(0), |rect, point| rect.union(point.around(0)));
    built.grown(SURROUNDINGS).clipped(plan.site.area())
}

/// The blocks of height between contours.
fn interval(site: &Site, sheet: Rect) -> i32 {
    let (low, high) = site.relief(sheet);
    [2, 5, 10].into_iter().find(|step| high - low <= 22 * step).unwrap_or(20)
}

fn path(lines: &[Line], is_closed: bool, style: &str) -> String {
    let mut data = String::new();
    for line in lines {
        for (index, [x, z]) in line.iter().enumerate() {
            let _ = write!(data, "{}{x:.1} {z:.1}", if index == 0 { 'M' } else { ' ' });
        }
        if is_closed {
            data.push('Z');
        }
    }
    if data.is_empty() { data } else { format!("<path d=\"{data}\" {style}/>\n") }
}

fn corners(ring: &[Point]) -> Line {
    ring.iter().map(|point| [point.x as f32, point.z as f32]).collect()
}

fn middle(point: Point) -> [f32; 2] {
    [point.x as f32 + 0.5, point.z as f32 + 0.5]
}

fn outline(rect: Rect) -> Line {
    corners(&Rect { min: rect.min, max: Point::new(rect.max.x + 1, rect.max.z + 1) }.corners())
}

/// Takes the steps of the block grid out of a line, and keeps its ends.
fn eased(line: &[[f32; 2]]) -> Line {
    let mean = |index: usize| {
        let reach = index.min(line.len() - 1 - index).min(3);
        let near = &line[index - reach..=index + reach];
        [0, 1].map(|axis| near.iter().map(|point| point[axis]).sum::<f32>() / near.len() as f32)
    };
    (0..line.len()).map(mean).collect()
}

fn land(site: &Site, sheet: Rect) -> String {
    let share = |is: fn(&crate::site::Column) -> bool| {
        let at = move |point: Point| f32::from(is(&site.columns[site.area().nearest(point)]));
        isolines(sheet, 0.5, |point| point.around(1).points().map(at).sum::<f32>() / 9.0)
    };
    let mut svg = path(&share(|column| column.is_wooded), true, r##"fill="#d3d9ae" fill-rule="evenodd""##);

    let (low, high) = site.relief(sheet);
    let step = interval(site, sheet);
    for level in (low..high).filter(|level| level.rem_euclid(step) == 0) {
        let width = if level.rem_euclid(5 * step) == 0 { 0.35 } else { 0.15 };
        let lines = isolines(sheet, level as f32 + 0.5, |point| site.smooth[site.area().nearest(point)]);
        svg += &path(
            &lines,
            true,
            &format!(
                r##"class="contour" fill="#8a6a3a" fill-opacity=".025" fill-rule="evenodd" stroke="#b0895a" stroke-width="{width}""##
            ),
        );
    }

    let water = share(|column| column.is_wet());
    svg + &path(&water, true, &format!(r#"fill="{WATER}" fill-rule="evenodd" stroke="{SHORE}" stroke-width=".4""#))
}

fn works(plan: &Plan) -> String {
    let mut svg = String::new();
    for farm in plan.farms() {
        let fill = match farm.farming {
            Farming::Pasture => "#d8e0b0",
            Farming::Orchard => "url(#orchard)",
            _ => "url(#furrows)",
        };
        svg +=
            &path(&[corners(&farm.outline)], true, &format!(r##"fill="{fill}" stroke="#8f8350" stroke-width=".25""##));
    }

    // Every casing goes under every surface, so that streets run into each other.
    let courses: Vec<Line> = plan.streets().iter().map(course).collect();
    let squares: Vec<Line> = plan.squares().iter().map(|square| corners(&square.outline)).collect();
    for (colour, casing) in [(INK, 0.5), (PAVING, 0.0)] {
        for (street, course) in plan.streets().iter().zip(&courses) {
            let width = if street.rank == Rank::Path { 0.8 } else { street.width as f32 - 0.4 } + casing;
            svg += &path(
                std::slice::from_ref(course),
                false,
                &format!(r#"fill="none" stroke="{colour}" stroke-width="{width}""#),
            );
        }
        svg += &path(&squares, true, &format!(r#"fill="{PAVING}" stroke="{colour}" stroke-width="{casing}""#));
    }

    for (street, course) in plan.streets().iter().zip(&courses) {
        for stretch in &street.stretches {
            let colour = if stretch.kind == StretchKind::Steps { "#b9ab90" } else { "#8b6a45" };
            let style = format!(
                r#"fill="none" stroke="{colour}" stroke-width="{}" stroke-dasharray=".25 .6" stroke-linecap="butt""#,
                street.width as f32 - 0.4
            );
            svg += &path(&[course[stretch.first..=stretch.last].to_vec()], false, &style);
        }
    }

    for lot in plan.lots() {
        let fill = if lot.is_yard() {
            "#cdd5a8"
        } else if lot.footprint.area() >= LANDMARK {
            "#7d4a3c"
        } else {
            "#c9836a"
        };
        svg += &path(
            &[outline(lot.footprint)],
            true,
            &format!(r#"class="lot" fill="{fill}" stroke="{INK}" stroke-width=".3""#),
        );
    }

    for wall in plan.walls() {
        let line: Line = wall.course.iter().copied().map(middle).collect();
        svg += &path(&[line], !wall.is_open, &format!(r#"fill="none" stroke="{INK}" stroke-width="2.2""#));
        for [x, z] in wall.towers.iter().map(|tower| middle(tower.footprint.centre())) {
            let _ =
                writeln!(svg, r##"<circle cx="{x}" cy="{z}" r="3" fill="#9b9284" stroke="{INK}" stroke-width=".8"/>"##);
        }
        for gate in &wall.gates {
            let [x, z] = middle(Point::of(gate.at));
            let fill = if gate.is_water_gate { WATER } else { PAVING };
            let _ =
                writeln!(svg, r#"<circle cx="{x}" cy="{z}" r="2" fill="{fill}" stroke="{INK}" stroke-width=".8"/>"#);
        }
    }
    svg
}

fn course(street: &crate::plan::Street) -> Line {
    eased(&street.course.iter().map(|pos| middle(Point::of(*pos))).collect::<Line>())
}
