//! The blocks of the roads: surfaces, steps, embankments and bridges.

use rustc_hash::FxHashMap;

use super::{Grades, Wish, grade};
use crate::construct::land::{Claim, Land, Surface};
use crate::construct::palette::{Material, Palette, Role};
use crate::grid::flood;
use crate::site::Point;
use crate::voxel::{BlockState, Direction};

const HEADROOM: i32 = 4;

/// Heights for every road. `landings` are the columns that must be level, with their wished heights.
pub(in crate::construct) fn grade_roads(land: &Land, landings: &FxHashMap<Point, i32>) -> Grades {
    let wish = |point: Point| {
        let column = land.columns[point];
        let water = point
            .around(1)
            .points()
            .filter_map(|it| land.columns.get(it))
            .filter(|it| it.is_wet())
            .map(|it| it.surface);
        let least = water.max().map_or(land.site.bounds.min.y, |water| water + i32::from(column.is_wet()));
        let height = landings
            .get(&point)
            .copied()
            .unwrap_or((column.surface + 2 * i32::from(column.is_wet())).max(land.site.columns[point].surface));
        (
            point,
            Wish {
                height,
                least,
                landing: landings.contains_key(&point) || land.claim(point) == Claim::Road(Surface::Paving),
            },
        )
    };
    grade(&land.site.area().points().filter(|point| land.is_road(*point)).map(wish).collect::<Vec<_>>())
}

/// The slab or stair that stands on a column at the foot of a rise.
pub(in crate::construct) fn step(grades: &Grades, point: Point, material: &Material) -> Option<BlockState> {
    let rise = |side: Direction| grades.get(&point.step(side, 1)).map_or(0, |y| y - grades[&point]);
    let steep = Direction::HORIZONTAL.into_iter().find(|side| rise(*side) > 0 && rise(side.opposite()) < 0);
    let gentle = Direction::HORIZONTAL.into_iter().any(|side| rise(side) > 0).then(|| material.shaped("slab").clone());
    steep.map(|side| material.facing("stairs", side)).or(gentle)
}

/// Returns the number of bridges.
pub(in crate::construct) fn pave(land: &mut Land, grades: &Grades, palette: &Palette) -> usize {
    let roads: Vec<Point> = land.site.area().points().filter(|point| land.is_road(*point)).collect();
    let (wet, dry): (Vec<Point>, Vec<Point>) = roads.into_iter().partition(|point| land.columns[*point].is_wet());
    let (stone, wood) = (&palette[Role::Stone], &palette[Role::Wood]);
    for point in dry {
        let (y, step) = (grades[&point], step(grades, point, &palette[Role::Steps]));
        let material = match land.claim(point) {
            // Trodden earth turns back to dirt under a block, and would spill from an embankment.
            _ if step.is_some() => &palette[Role::Steps],
            _ if y > land.ground(point) + 1 => stone,
            Claim::Road(Surface::Paving) => &palette[Role::Paving],
            Claim::Road(Surface::Street) => &palette[Role::Street],
            _ => &palette[Role::Path],
        };
        land.level(point, y, material.at(point.at(y)), stone);
        land.clear_above(point, y, HEADROOM);
        step.inspect(|step| land.set(point.at(y + 1), step));
    }
    for &point in &wet {
        let y = grades[&point];
        land.set(point.at(y), wood.block());
        land.clear_above(point, y, HEADROOM);
        step(grades, point, wood).inspect(|step| land.set(point.at(y + 1), step));
    }
    wet.iter().for_each(|point| rail(land, grades, *point, palette));
    count_bridges(wet)
}

/// A beam and a fence on each open side of a bridge's deck, with a pier every few blocks.
fn rail(land: &mut Land, grades: &Grades, deck: Point, palette: &Palette) {
    let y = grades[&deck];
    for point in deck.around(1).points() {
        if land.claim(point) != Claim::Open || land.columns[point].surface >= y {
            continue;
        }
        land.claims[point] = Claim::Yard;
        land.clear_above(point, y - 1, 3);
        let is_pier = (point.x + point.z).rem_euclid(4) == 0;
        if is_pier || !land.columns[point].is_wet() {
            (land.ground(point) + 1..=y).for_each(|y| land.set(point.at(y), palette[Role::Stone].at(point.at(y))));
            land.set(point.at(y + 1), palette[Role::Stone].shaped("wall"));
            if (point.x + point.z).rem_euclid(8) == 0 {
                land.set(point.at(y + 2), &BlockState::named("lantern"));
            }
        } else {
            land.set(point.at(y), palette[Role::Wood].block());
            land.set(point.at(y + 1), palette[Role::Wood].shaped("fence"));
        }
    }
}

/// Separate stretches over water that are more than a road's wet shoulder.
fn count_bridges(decks: Vec<Point>) -> usize {
    const SMALLEST: usize = 9;
    let (mut left, mut bridges): (std::collections::BTreeSet<Point>, usize) = (decks.into_iter().collect(), 0);
    while let Some(first) = left.pop_first() {
        let deck = flood(first, |point, deck| deck.extend(point.neighbours().into_iter().filter(|it| left.remove(it))));
        bridges += usize::from(deck.len() >= SMALLEST);
    }
    bridges
}
