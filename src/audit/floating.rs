//! What hangs in the air. Blocks hold each other by a face, an edge or a corner, as the courses of a roof do.
//!
//! Rock would take long to flood block by block, so the flood goes from one stack of blocks to the next, and
//! leaves out the stacks that stand on the lowest layer.

use std::ops::Range;

use super::scene::Scene;
use crate::grid::flood;
use crate::site::{Cover, Field, Point};
use crate::voxel::Pos;

/// Blocks on top of each other, with air below and above.
struct Stack {
    point: Point,
    heights: Range<i32>,
}

struct Column {
    /// The first height above the stack that stands on the lowest layer.
    ground: i32,
    /// The other stacks.
    aloft: Range<u32>,
}

pub(super) fn find(scene: &Scene) -> Vec<Pos> {
    let (area, is_filled) = (scene.area(), &scene.table(|block| block.cover != Cover::Air));
    let filled = |point: Point| scene.runs(point).filter(|(_, id)| is_filled[*id]).map(|(heights, _)| heights);
    let bottom = area.points().filter_map(|point| Some(filled(point).next()?.start)).min();

    let mut stacks: Vec<Stack> = Vec::new();
    let columns = Field::from_fn(area, |point| {
        let (first, mut ground) = (stacks.len(), i32::MIN);
        for heights in filled(point) {
            match stacks[first..].last_mut() {
                Some(stack) if stack.heights.end == heights.start => stack.heights.end = heights.end,
                _ if Some(heights.start) == bottom || heights.start == ground => ground = heights.end,
                _ => stacks.push(Stack { point, heights }),
            }
        }
        Column { ground, aloft: first as u32..stacks.len() as u32 }
    });

    // A crown at the edge may belong to a tree outside.
    let is_held_outside = |stack: &Stack| {
        let is_green = |y: i32| matches!(scene.at(stack.point.at(y)).cover, Cover::Leaves | Cover::Plant);
        area.on_edge(stack.point) && stack.heights.clone().any(is_green)
    };

    let (mut is_seen, mut floating) = (vec![false; stacks.len()], Vec::new());
    for start in 0..stacks.len() {
        if std::mem::replace(&mut is_seen[start], true) {
            continue;
        }

        let mut is_held = false;
        let piece = flood(start, |index, piece| {
            let stack @ Stack { point, heights } = &stacks[index];
            is_held = is_held || is_held_outside(stack);
            for column in point.around(1).points().filter_map(|it| columns.get(it)) {
                is_held |= heights.start <= column.ground;
                for other in column.aloft.clone().map(|it| it as usize) {
                    let beside = &stacks[other].heights;
                    let touches = beside.start <= heights.end && heights.start <= beside.end;
                    if touches && !std::mem::replace(&mut is_seen[other], true) {
                        piece.push(other);
                    }
                }
            }
        });

        if is_held {
            continue;
        }
        for index in piece {
            let stack = &stacks[index];
            floating.extend(stack.heights.clone().map(|y| stack.point.at(y)));
        }
    }
    floating
}
