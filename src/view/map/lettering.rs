//! The names on a map, and the title, scale and compass in its margins.

use std::fmt::Write;

use super::{INK, PAPER, course, middle};
use crate::plan::Plan;
use crate::site::{Point, Rect};

/// The width of a letter, as a share of its height.
const LETTER: f32 = 0.56;

/// XML has no way to write most control characters, so they become spaces.
pub(super) fn escaped(text: &str) -> String {
    let plain = text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ");
    plain.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Sets names so that none covers another.
pub(super) struct Lettering {
    unit: f32,
    /// The middle and height of every letter that is set.
    taken: Vec<([f32; 2], f32)>,
    svg: String,
}

impl Lettering {
    pub(super) fn new(unit: f32) -> Self {
        Self { unit, taken: Vec::new(), svg: String::new() }
    }

    pub(super) fn names(mut self, plan: &Plan, sheet: Rect, landmark: usize) -> String {
        // A single place is named by the title.
        if plan.places().len() > 1 {
            for place in plan.places() {
                let [x, z] = middle(place.centre);
                let size = 3.4 * self.unit;
                let half = 0.65 * LETTER * size * place.name.chars().count() as f32;
                let x = x.min(sheet.max.x as f32 - half).max(sheet.min.x as f32 + half);
                self.set(&place.name, [x, z - 12.0], 0.0, size, r#"font-weight="bold""#);
            }
        }

        let small = (1.2 * self.unit).clamp(2.1, 3.4);
        for square in plan.squares() {
            self.set(&square.name, middle(Point::of(square.middle)), 0.0, small, "");
        }
        for lot in plan.lots().iter().filter(|lot| lot.footprint.area() >= landmark) {
            let name = plan.catalogue.words.title(&lot.kind().replace('-', " "));
            self.set(&name, middle(lot.footprint.centre()), 0.0, small, r#"font-weight="bold""#);
        }

        for street in plan.streets() {
            if let Some(name) = &street.name {
                self.set_along(name, &course(street), small);
            }
        }

        for district in plan.districts().iter().filter(|it| it.place == 0) {
            let [x, z] = middle(district.heart);
            let name = district.name.to_uppercase();
            for shift in [0.0, -7.0, 7.0, -14.0, 14.0] {
                if self.set(&name, [x, z + shift], 0.0, 1.3 * small, "") {
                    break;
                }
            }
        }
        self.svg
    }

    /// On the straightest free stretch of the street.
    fn set_along(&mut self, name: &str, course: &[[f32; 2]], size: f32) {
        struct Stretch {
            /// How far it bends, and how far it is from the middle of the street.
            fault: f32,
            at: [f32; 2],
            angle: f32,
        }

        let length = ((name.chars().count() as f32 * LETTER * size) as usize).min(course.len()).max(2);
        let mut stretches = Vec::new();
        for (index, stretch) in course.windows(length).enumerate().step_by(2) {
            let ([x0, z0], [x1, z1]) = (stretch[0], stretch[length - 1]);
            let span = (x1 - x0).hypot(z1 - z0).max(0.1);
            let bend = stretch
                .iter()
                .map(|[x, z]| ((x - x0) * (z1 - z0) - (z - z0) * (x1 - x0)).abs() / span)
                .fold(0.0, f32::max);
            let off_centre = (index + length / 2).abs_diff(course.len() / 2) as f32;
            let angle = if x1 == x0 { -std::f32::consts::FRAC_PI_2 } else { ((z1 - z0) / (x1 - x0)).atan() };
            stretches.push(Stretch { fault: bend + 0.01 * off_centre, at: [x0.midpoint(x1), z0.midpoint(z1)], angle });
        }

        stretches.sort_by(|a, b| a.fault.total_cmp(&b.fault));
        for Stretch { at, angle, .. } in stretches {
            if self.set(name, at, angle, size, r#"font-style="italic""#) {
                break;
            }
        }
    }

    /// Whether there was room.
    fn set(&mut self, name: &str, [x, z]: [f32; 2], angle: f32, size: f32, style: &str) -> bool {
        let count = name.chars().count();
        let offsets = (0..count).map(|index| (index as f32 - count as f32 / 2.0) * LETTER * size * 1.1);
        let letters: Vec<_> = offsets.map(|along| ([x + along * angle.cos(), z + along * angle.sin()], size)).collect();
        let is_free = |([x, z], _): &([f32; 2], f32)| {
            self.taken.iter().all(|([u, v], other)| (x - u).hypot(z - v) > 0.6 * (size + other))
        };
        if !letters.iter().all(is_free) {
            return false;
        }
        self.taken.extend(letters);

        let place = format!(
            r#"transform="translate({x:.1} {z:.1}) rotate({:.0})" y="{:.1}" font-size="{size:.1}" {style}"#,
            angle.to_degrees(),
            0.33 * size
        );
        let name = escaped(name);
        let _ = writeln!(
            self.svg,
            r#"<text {place} fill="{PAPER}" stroke="{PAPER}" stroke-width="{:.2}" opacity=".85" aria-hidden="true">{name}</text><text {place} fill="{INK}">{name}</text>"#,
            0.25 * size
        );
        true
    }
}

pub(super) fn margins(plan: &Plan, sheet: Rect, unit: f32, interval: i32) -> String {
    let (left, top) = (sheet.min.x as f32, sheet.min.z as f32);
    let (right, bottom) = (sheet.max.x as f32 + 1.0, sheet.max.z as f32 + 1.0);
    let name = &plan.places()[0].name;
    let title = (9.0 * unit).min((right - left) / (name.chars().count().max(1) as f32 * 0.95));
    let scale = [500, 200, 100, 50, 20].into_iter().find(|length| length * 4 <= sheet.width()).unwrap_or(10);
    let foot = bottom + 8.0 * unit;
    let small = 2.6 * unit;
    let centre = plan.places()[0].centre;

    format!(
        r#"<g fill="{INK}" font-size="{small:.1}"><text x="{:.1}" y="{:.1}" font-size="{title:.1}" letter-spacing="{:.1}">{}</text>
<path d="M{left} {foot:.1}m0 -{unit:.1}v{unit:.1}h{scale}v-{unit:.1}" fill="none" stroke="{INK}" stroke-width="{:.2}"/>
<text x="{:.1}" y="{:.1}">{scale} blocks</text>
<text x="{right}" y="{foot:.1}" text-anchor="end" font-style="italic">The centre is at x {}, z {}. Contours are {interval} blocks apart.</text>
<g transform="translate({:.1} {:.1}) scale({unit:.2})"><circle r="6" fill="{PAPER}" stroke="{INK}" stroke-width=".25"/><path d="M0 -1.8L1.8 4.5L0 3L-1.8 4.5Z"/><text y="-2.4" font-size="3">N</text></g></g>
"#,
        left.midpoint(right),
        top - 8.0 * unit,
        title * 0.15,
        escaped(&name.to_uppercase()),
        0.35 * unit,
        left + scale as f32 / 2.0,
        foot + 3.4 * unit,
        centre.x,
        centre.z,
        right - 9.0 * unit,
        top + 9.0 * unit,
    )
}
