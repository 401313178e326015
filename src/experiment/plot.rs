//! Plots, as SVG text.

use std::ops::Range;

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::summary::{Series, Summary};
use crate::base::{Error, Result};
use crate::generate::archive::EliteMap;
use crate::learn::Curve;

const SIZE: (u32, u32) = (640, 400);
const FONT: &str = "sans-serif";
/// More points than this add bytes and no detail.
const MOST_POINTS: usize = 120;
/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

/// The title, and the names of the x and y axes.
pub(crate) type Labels<'a> = [&'a str; 3];

fn draw(size: (u32, u32), paint: impl FnOnce(Area) -> Painted) -> Result<String> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    let painted = area.fill(&WHITE).and_then(|()| paint(area));
    painted.map_err(|cause| Error::impossible(format!("cannot draw the plot: {cause}")))?;
    Ok(svg)
}

type Area<'a> = DrawingArea<SVGBackend<'a>, plotters::coord::Shift>;
type Painted<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

fn frame<'a, 'b>(area: &'a Area<'b>, title: &str, xs: Range<f64>, ys: Range<f64>) -> Painted<Chart<'a, 'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.caption(title, (FONT, 19)).margin(12).x_label_area_size(40).y_label_area_size(52);
    builder.build_cartesian_2d(xs, ys)
}

fn range(values: impl Iterator<Item = f64>) -> Range<f64> {
    let mut low = f64::MAX;
    let mut high = f64::MIN;
    for value in values {
        low = low.min(value);
        high = high.max(value);
    }
    match high - low {
        1e-9.. => low..high,
        0.0.. => low - 0.5..low + 0.5,
        _ => 0.0..1.0,
    }
}

fn tick(value: &f64) -> String {
    match value.abs() {
        1e6.. => format!("{}M", (value / 1e3).round() / 1e3),
        1e4.. => format!("{}k", value.round() / 1e3),
        _ => ((value * 1e4).round() / 1e4 + 0.0).to_string(),
    }
}

/// Lines, each in a band of its spread.
pub(crate) fn lines([title, x_name, y_name]: Labels, series: &[Series]) -> Result<String> {
    let points = || series.iter().flat_map(|line| &line.points);
    let xs = range(points().map(|point| point[0]));
    let ys = range(points().flat_map(|&[_, y, spread]| [y - spread, y + spread]));
    let margin = 0.05 * (ys.end - ys.start);
    draw(SIZE, |area| {
        let (area, key) = area.split_horizontally(SIZE.0 - 130);
        let mut chart = frame(&area, title, xs, ys.start - margin..ys.end + margin)?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(x_name).y_desc(y_name).label_style((FONT, 14)).max_light_lines(0).bold_line_style(BLACK.mix(0.1));
        mesh.x_labels(8).x_label_formatter(&tick).y_label_formatter(&tick).draw()?;
        for ((line, colour), y) in series.iter().zip(COLOURS.iter().cycle()).zip((50..).step_by(22)) {
            let mean = |run: &[[f64; 3]]| {
                [0, 1, 2].map(|part| run.iter().map(|point| point[part]).sum::<f64>() / run.len() as f64)
            };
            let points: Vec<[f64; 3]> =
                line.points.chunks(line.points.len().div_ceil(MOST_POINTS).max(1)).map(mean).collect();
            let edge = |side: f64| points.iter().map(move |&[x, y, spread]| (x, y + side * spread));
            chart
                .draw_series([Polygon::new(edge(1.0).chain(edge(-1.0).rev()).collect::<Vec<_>>(), colour.mix(0.15))])?;
            chart.draw_series(LineSeries::new(edge(0.0), colour.stroke_width(2)))?;
            legend(&key, &line.name, colour, y)?;
        }
        area.present()
    })
}

fn legend(key: &Area, name: &str, colour: &RGBColor, y: i32) -> Painted {
    key.draw(&PathElement::new([(0, y + 5), (16, y + 5)], colour.stroke_width(4)))?;
    key.draw(&Text::new(name, (21, y), (FONT, 14)))
}

/// A cluster of bars for each of `clusters`, with one bar in it from each named set.
pub(super) fn bars(
    [title, x_name, y_name]: Labels,
    clusters: &[&str],
    sets: &[(&str, Vec<Summary>)],
) -> Result<String> {
    let tops = sets.iter().flat_map(|set| &set.1).map(|bar| 1.05 * (bar.mean + bar.deviation));
    let cluster_at = |x: &f64| match clusters.get(*x as usize) {
        Some(name) if x.fract() == 0.0 => name.to_string(),
        _ => String::new(),
    };
    draw(SIZE, |area| {
        let (area, key) = area.split_horizontally(SIZE.0 - 130);
        let mut chart = frame(&area, title, -0.5..clusters.len() as f64 - 0.5, range(tops.chain([0.0])))?;
        let mut mesh = chart.configure_mesh();
        mesh.disable_mesh().x_desc(x_name).y_desc(y_name).label_style((FONT, 14));
        mesh.x_label_formatter(&cluster_at).y_label_formatter(&tick).draw()?;
        let width = 0.8 / sets.len() as f64;
        for (place, ((name, bars), colour)) in sets.iter().zip(COLOURS.iter().cycle()).enumerate() {
            for (cluster, &Summary { mean, deviation, .. }) in bars.iter().enumerate() {
                let left = cluster as f64 - 0.4 + place as f64 * width;
                let whisker = [(mean - deviation).max(0.0), mean + deviation].map(|y| (left + width / 2.0, y));
                chart.draw_series([Rectangle::new([(left, 0.0), (left + width, mean)], colour.filled())])?;
                chart.draw_series([PathElement::new(whisker, BLACK)])?;
            }
            legend(&key, name, colour, 50 + 22 * place as i32)?;
        }
        area.present()
    })
}

/// The second column of a training curve against the first.
pub(crate) fn curve(title: &str, curve: &Curve) -> Result<String> {
    let points = curve.rows.iter().filter_map(|row| Some([*row.first()?, *row.get(1)?, 0.0])).collect();
    let name = |column: usize| curve.columns.get(column).map_or("", String::as_str);
    lines([title, name(0), name(1)], &[Series { name: name(1).to_owned(), points }])
}

/// From dark blue through green to yellow, as `share` runs from 0 to 1.
fn heat(share: f64) -> RGBColor {
    const STOPS: [[f64; 3]; 4] = [[68.0, 1.0, 84.0], [49.0, 104.0, 142.0], [53.0, 183.0, 121.0], [253.0, 231.0, 37.0]];
    let place = share.clamp(0.0, 0.999) * 3.0;
    let (from, to) = (STOPS[place as usize], STOPS[place as usize + 1]);
    let [red, green, blue] = [0, 1, 2].map(|part| (from[part] + place.fract() * (to[part] - from[part])) as u8);
    RGBColor(red, green, blue)
}

/// A square for each of `cells`, coloured by its value, with the scale beside them.
pub(crate) fn heat_map([title, x_name, y_name]: Labels, cells: &[([usize; 2], f64)]) -> Result<String> {
    let values = range(cells.iter().map(|cell| cell.1));
    let [xs, ys] = [0, 1].map(|axis| -0.5..cells.iter().map(|cell| cell.0[axis]).max().unwrap_or(0) as f64 + 0.5);
    let whole = |value: &f64| if value.fract() == 0.0 { tick(value) } else { String::new() };
    draw((520, 440), |area| {
        let (area, scale) = area.split_horizontally(450);
        let mut chart = frame(&area, title, xs, ys)?;
        let mut mesh = chart.configure_mesh();
        mesh.disable_mesh().x_desc(x_name).y_desc(y_name).label_style((FONT, 14));
        mesh.x_label_formatter(&whole).y_label_formatter(&whole).draw()?;
        chart.draw_series(cells.iter().map(|&(cell, value)| {
            let [x, y] = cell.map(|bin| bin as f64);
            let colour = heat((value - values.start) / (values.end - values.start));
            Rectangle::new([(x - 0.5, y - 0.5), (x + 0.5, y + 0.5)], colour.filled())
        }))?;
        for step in 0..30 {
            scale.draw(&Rectangle::new(
                [(5, 350 - 10 * step), (25, 360 - 10 * step)],
                heat(f64::from(step) / 29.0).filled(),
            ))?;
        }
        scale.draw(&Text::new(format!("{:.2}", values.end), (3, 44), (FONT, 14)))?;
        scale.draw(&Text::new(format!("{:.2}", values.start), (3, 366), (FONT, 14)))?;
        area.present()
    })
}

/// An archive's fitness over its last two axes; the best of the cells behind each square.
pub(crate) fn archive(title: &str, map: &EliteMap) -> Result<String> {
    let first = map.axes.len() - 2;
    let mut best = std::collections::BTreeMap::new();
    for (cell, fitness) in &map.cells {
        let so_far = best.entry([cell[first], cell[first + 1]]).or_insert(*fitness);
        *so_far = fitness.max(*so_far);
    }
    heat_map([title, &map.axes[first].0, &map.axes[first + 1].0], &Vec::from_iter(best))
}
