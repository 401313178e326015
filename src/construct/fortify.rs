//! Town walls that follow the ground, with their towers, gates and moat.

use rand::seq::IndexedRandom;

use super::Kit;
use super::building::{Massing, STOREY, Wing, shell};
use super::land::{Claim, Land, Surface};
use super::palette::{Palette, Role};
use super::streets::{Grades, Wish, grade, step};
use crate::base::seed;
use crate::game::Turn;
use crate::generate::plan::{Lot, Part, Plan};
use crate::grid::flood;
use crate::site::{Field, Point, Rect};
use crate::voxel::{BlockState, Direction, Volume};

/// From the ground to the walkway.
const HEIGHT: i32 = 7;
/// The clear height of a gate.
const GATEWAY: i32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Outside,
    Inside,
    Wall,
    Gate,
    Tower,
}

fn lots_of<'a>(plan: &'a Plan, parts: &'a [Part]) -> impl Iterator<Item = &'a Lot> {
    plan.lots.iter().filter(|lot| lot.part().is_some_and(|part| parts.contains(&part)))
}

/// Claims the walls and digs the moat, before the streets are laid.
pub(super) fn prepare(land: &mut Land, plan: &Plan, palette: &Palette) {
    const STRETCH: i32 = 4;
    lots_of(plan, &[Part::Wall, Part::Tower]).for_each(|lot| land.reclaim(lot.rect, Claim::Open, Claim::Solid));
    let water = BlockState::named("water");
    for lot in lots_of(plan, &[Part::Moat, Part::Bridge]) {
        // Each stretch has a level of its own, so the moat climbs a hill as a chain of pools.
        for corner in lot
            .rect
            .points()
            .filter(|it| (it.x - lot.rect.min.x) % STRETCH == 0 && (it.z - lot.rect.min.z) % STRETCH == 0)
        {
            let stretch = Rect::sized(corner, STRETCH, STRETCH).clipped(lot.rect);
            let banks = stretch.grown(1).clipped(land.site.area()).points().map(|point| land.site.columns[point]);
            let level = banks.map(|column| column.surface - i32::from(!column.is_wet())).min().unwrap_or(0);
            for point in stretch
                .points()
                .filter(|point| land.is_vacant(*point) && level - 2 >= land.site.bounds.min.y)
                .collect::<Vec<_>>()
            {
                land.level(point, level - 2, palette[Role::Stone].block(), &palette[Role::Stone]);
                (level - 1..=level).for_each(|y| land.set(point.at(y), &water));
                land.columns[point].surface = level;
            }
        }
    }
}

/// Raises the walls, once the roads through the gates have their heights.
pub(super) fn build(land: &mut Land, plan: &Plan, roads: &Grades, kit: &Kit, seed: u64) {
    let Some(sides) = sides(land, plan) else { return };
    let palette = kit.style.civic_palette();
    let masonry = &palette[Role::Masonry];
    let side = |point: Point| sides.get(point).copied().unwrap_or(Side::Outside);
    let is_built = |point: &Point| !matches!(side(*point), Side::Outside | Side::Inside);
    let wish = |point: Point| {
        let near = point
            .around(2)
            .clipped(land.site.area())
            .points()
            .map(|it| land.columns[it].surface.max(roads.get(&it).copied().unwrap_or(i32::MIN)));
        let base = near.max().unwrap_or(0);
        let least = base + if side(point) == Side::Gate { GATEWAY + 2 } else { HEIGHT - 3 };
        (point, Wish { height: land.columns[point].surface + HEIGHT, least, landing: side(point) != Side::Wall })
    };
    let wishes: Vec<(Point, Wish)> = sides.rect().points().filter(is_built).map(wish).collect();
    let tops = grade(&wishes);
    for &(point, _) in &wishes {
        let (top, column) = (tops[&point], land.columns[point]);
        let bottom = match roads.get(&point) {
            Some(road) => road + GATEWAY + 1,
            // A river passes under the wall, between piers.
            None if column.is_wet() && side(point) == Side::Wall && (point.x + point.z).rem_euclid(3) != 0 => {
                column.surface + 1
            }
            None => column.ground + 1,
        };
        land.clear_above(point, top, 4);
        (bottom..=top).for_each(|y| land.set(point.at(y), masonry.at(point.at(y))));
        if side(point) == Side::Tower {
            continue;
        }
        let touches = |wanted: Side| point.around(1).points().any(|it| side(it) == wanted);
        if touches(Side::Inside) {
            land.set(point.at(top + 1), palette[Role::Wood].shaped("fence"));
            if (point.x + point.z).rem_euclid(8) == 0 {
                land.set(point.at(top + 2), &BlockState::named("lantern"));
            }
        } else if let Some(step) = step(&tops, point, masonry) {
            land.set(point.at(top + 1), &step);
        }
        for outwards in Direction::HORIZONTAL.into_iter().filter(|it| side(point.step(*it, 1)) == Side::Outside) {
            battlement(land, point.step(outwards, 1), top, outwards, &palette);
        }
        if let Some(road) = roads.get(&point).filter(|_| !touches(Side::Inside) && touches(Side::Outside)) {
            land.set(point.at(road + GATEWAY), &BlockState::named("iron_bars"));
        } else if roads.contains_key(&point)
            && touches(Side::Inside)
            && point.neighbours().iter().all(|it| roads.contains_key(it))
        {
            land.set(point.at(bottom - 1), &BlockState::named("lantern").with("hanging", "true"));
        }
    }
    lots_of(plan, &[Part::Tower]).for_each(|lot| tower(land, lot.rect, &tops, &side, kit, seed));
    lots_of(plan, &[Part::Gate]).for_each(|lot| ladder(land, lot.rect, &tops, &side));
}

/// What each column around the walls is, if there are walls.
fn sides(land: &Land, plan: &Plan) -> Option<Field<Side>> {
    let lots = || lots_of(plan, &[Part::Wall, Part::Tower, Part::Gate]);
    let outline = lots().map(|lot| lot.rect).reduce(Rect::union)?.grown(1);
    let mut sides = Field::from_fn(outline, |_| Side::Inside);
    for lot in lots() {
        let side = match lot.part() {
            Some(Part::Wall) => Side::Wall,
            Some(Part::Gate) => Side::Gate,
            _ => Side::Tower,
        };
        lot.rect.clipped(land.site.area()).points().for_each(|point| sides[point] = side);
    }
    flood(outline.min, |point, reached| {
        if sides.get(point) == Some(&Side::Inside) {
            sides[point] = Side::Outside;
            reached.extend(point.neighbours());
        }
    });
    Some(sides)
}

/// A parapet that juts out on corbels, with a merlon on every other block.
fn battlement(land: &mut Land, point: Point, top: i32, outwards: Direction, palette: &Palette) {
    let masonry = &palette[Role::Masonry];
    let is_merlon = (point.x + point.z).rem_euclid(2) == 0;
    (top..=top + 1 + i32::from(is_merlon)).for_each(|y| land.set(point.at(y), masonry.at(point.at(y))));
    if is_merlon {
        land.set(point.at(top - 1), &masonry.corbel(outwards.opposite()));
    }
    land.reclaim(point.around(0), Claim::Open, Claim::Apron);
}

/// A guard room on the walkway, open where the walkway enters it.
fn tower(land: &mut Land, rect: Rect, tops: &Grades, side: &dyn Fn(Point) -> Side, kit: &Kit, seed: u64) {
    let Some(&floor) = tops.get(&rect.min) else { return };
    let roof = kit.style.shapes.tower_roofs.choose(&mut seed::stream(seed, &[3])).copied();
    let Some(roof) = roof.filter(|_| rect.width().min(rect.depth()) >= 3) else { return };
    let palette = [Role::Lower, Role::Upper, Role::Frame, Role::Stone]
        .into_iter()
        .fold(kit.style.civic_palette(), |it, role| it.using(Role::Masonry, role));
    let mut sketch = Volume::default();
    shell::draw(
        &mut sketch,
        &Massing { wings: vec![Wing::new(rect, 1, roof).with_eave(STOREY + 2)], door: rect.min },
        &palette,
    );
    for point in rect.edge() {
        let is_walkway = |it: &Point| {
            matches!(side(*it), Side::Wall | Side::Gate)
                && it.neighbours().iter().all(|next| side(*next) != Side::Inside)
        };
        let is_corner = point.neighbours().iter().filter(|it| !rect.contains(**it)).count() == 2;
        if point.neighbours().iter().any(is_walkway) && !is_corner {
            (1..STOREY).for_each(|y| sketch.set(point.at(y), &BlockState::air()));
        } else if !is_corner && (point.x + point.z).rem_euclid(3) == 0 {
            (2..=3).for_each(|y| sketch.set(point.at(y), &BlockState::named("iron_bars")));
        }
    }
    let inside = rect.grown(-1);
    for point in
        [inside.min, inside.max, Point::new(inside.min.x, inside.max.z), Point::new(inside.max.x, inside.min.z)]
    {
        let wall = Direction::HORIZONTAL
            .into_iter()
            .find(|it| sketch.get(point.step(*it, 1).at(STOREY)).is_some_and(|it| !it.is_air()));
        wall.inspect(|wall| {
            sketch.set(point.at(STOREY), &BlockState::named("wall_torch").with("facing", wall.opposite().name()))
        });
    }
    land.paste(&sketch, Point::default().at(floor), Turn::default(), |_| false);
    land.reclaim(rect.grown(1), Claim::Open, Claim::Apron);
}

/// A way up to the walkway, on the inside of the wall nearest a gate.
fn ladder(land: &mut Land, gate: Rect, tops: &Grades, side: &dyn Fn(Point) -> Side) {
    let feet = gate.grown(24).points().filter(|point| side(*point) == Side::Inside && land.is_vacant(*point));
    let options = feet.flat_map(|foot| Direction::HORIZONTAL.map(|wall| (foot, wall))).filter(|&(foot, wall)| {
        let (face, before) = (foot.step(wall, 1), foot.step(wall, -1));
        let is_clear = land.is_vacant(before) || land.claim(before) == Claim::Road(Surface::Street);
        side(face) == Side::Wall && land.ground(face) <= land.ground(foot) && !land.columns[face].is_wet() && is_clear
    });
    let Some((foot, wall)) = options.min_by_key(|(foot, _)| foot.distance(gate.centre()) as i32) else { return };
    let (face, rung) = (foot.step(wall, 1), BlockState::named("ladder").with("facing", wall.opposite().name()));
    land.clear_above(foot, land.ground(foot), tops[&face] + 3 - land.ground(foot));
    (land.ground(foot) + 1..=tops[&face]).for_each(|y| land.set(foot.at(y), &rung));
    (1..=2).for_each(|up| land.clear(face.at(tops[&face] + up)));
    land.reclaim(foot.around(1), Claim::Open, Claim::Yard);
}
