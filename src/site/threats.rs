//! The game's structures in which enemies spawn without end, known by their blocks.

use super::{Point, Rect};
use crate::voxel::{Pos, Volume};

#[derive(Clone, Debug)]
pub(crate) struct Threat {
    /// `outpost`, `hut` or `monument`.
    pub(crate) name: &'static str,
    pub(crate) at: Point,
    /// Nothing is built nearer than this.
    pub(crate) reach: f32,
}

/// What tells one structure from anything else.
struct Signature {
    name: &'static str,
    /// It has at least so many of this block.
    mark: (&'static str, usize),
    /// And this one among them.
    beside: &'static str,
    /// From one of its marks to the furthest other.
    width: f32,
    reach: f32,
}

const SIGNATURES: [Signature; 3] = [
    Signature { name: "outpost", mark: ("white_wall_banner", 4), beside: "dark_oak_log", width: 24.0, reach: 52.0 },
    Signature { name: "hut", mark: ("potted_red_mushroom", 1), beside: "crafting_table", width: 4.0, reach: 24.0 },
    Signature { name: "monument", mark: ("prismarine_bricks", 900), beside: "sea_lantern", width: 90.0, reach: 46.0 },
];

pub(super) fn find(blocks: &Volume) -> Vec<Threat> {
    let mut threats = Vec::new();
    for Signature { name, mark: (mark, fewest), beside, width, reach } in SIGNATURES {
        let is_mark: Vec<bool> = blocks.palette().iter().map(|state| state.short_name() == mark).collect();
        if !is_mark.contains(&true) {
            continue;
        }

        let mut marks: Vec<Pos> = blocks.gather(&is_mark, |pos, found| found.push(pos));
        marks.sort_unstable();
        while let Some(&first) = marks.first() {
            let own: Vec<Pos> =
                marks.extract_if(.., |pos| Point::of(*pos).distance(Point::of(first)) <= width).collect();
            let Some(rect) = Rect::enclosing(own.iter().copied().map(Point::of)) else { break };
            let mut near = rect.grown(4).between(first.y - 4, first.y + 12).positions();
            if own.len() >= fewest && near.any(|pos| blocks.get(pos).is_some_and(|it| it.short_name() == beside)) {
                threats.push(Threat { name, at: rect.centre(), reach });
            }
        }
    }
    threats
}
