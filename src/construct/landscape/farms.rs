//! Fields, pastures and orchards, which keep the heights of the ground.

use rand::Rng;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

use super::gardens::plant_tree;
use crate::base::seed::{self, Stream};
use crate::catalogue::{Role, Shape};
use crate::construct::land::Land;
use crate::construct::people::mob;
use crate::game::Turn;
use crate::plan::{Farm, Farming};
use crate::site::Point;
use crate::voxel::{BlockState, Pos};

/// Farmland stays moist this far from water on its own level or the one above.
const IRRIGATION: i32 = 4;
/// On a gentler slope each step of a field is edged with stone.
const STEEPEST_TERRACE: f32 = 0.3;
const ORCHARD_SPACING: i32 = 6;
const COLUMNS_PER_ANIMAL: usize = 45;
const CROPS: [(&str, i32); 6] =
    [("wheat", 7), ("wheat", 7), ("wheat", 7), ("carrots", 7), ("potatoes", 7), ("beetroots", 3)];

pub(in crate::construct) fn farm(land: &mut Land) {
    let plan = land.plan;
    for farm in &plan.farms {
        let (random, cells) =
            (&mut seed::stream(farm.seed, &[1]), farm.cells.iter().copied().collect::<FxHashSet<Point>>());
        let (inside, edge): (Vec<Point>, Vec<Point>) =
            farm.cells.iter().partition(|cell| cell.around(1).points().all(|it| cells.contains(&it)));
        for cell in farm.cells.iter().filter(|_| farm.farming == Farming::Crops).chain(&edge) {
            land.clear_above(*cell, land.ground[*cell]);
        }
        enclose(land, farm, &edge, random);
        match farm.farming {
            Farming::Crops => till(land, &inside, random),
            Farming::Pasture => stock(land, &inside, random),
            Farming::Orchard => {
                let is_in_a_row = |it: &&Point| {
                    (it.x - farm.gate.x) % ORCHARD_SPACING == 0 && (it.z - farm.gate.z) % ORCHARD_SPACING == 0
                };
                for cell in inside.iter().filter(is_in_a_row).filter(|it| it.distance(farm.gate) > 2.0) {
                    plant_tree(land, *cell, true, random);
                }
            }
        }
        land.occupy(farm.cells.iter().copied());
    }
}

/// A fence, a dry-stone wall or a hedge, with a gate.
fn enclose(land: &mut Land, farm: &Farm, edge: &[Point], random: &mut Stream) {
    let palette = land.civic(farm.gate);
    let hedge = BlockState::named(&format!("{}_leaves", land.site.materials.woods[0])).with("persistent", "true");
    let (fence, wall) = (palette[Role::Wood].shaped(Shape::Fence), palette[Role::Stone].shaped(Shape::Wall));
    let border =
        if farm.farming == Farming::Pasture { fence } else { [fence, wall, &hedge, &hedge][random.random_range(0..4)] };
    for &point in edge {
        let pos = point.at(land.ground[point] + 1);
        if point == farm.gate {
            let outside = point.neighbours().into_iter().find(|it| land.way(*it).is_some()).unwrap_or(point);
            land.set(pos, &palette[Role::Wood].facing(Shape::FenceGate, outside.towards(point)));
        } else if border != &hedge || random.random_bool(0.85) {
            land.set(pos, border);
            // A fence at the foot of a step would be low enough to jump.
            if border == fence && point.neighbours().into_iter().any(|it| land.ground[it] >= pos.y) {
                land.set(pos.up(1), border);
            }
        }
    }
}

/// Digs wells at some of `places`, each where it waters most of what is still `dry`. Returns them, and what they water.
fn irrigate(places: impl Iterator<Item = Pos>, mut dry: Vec<Pos>) -> (Vec<Point>, Vec<Point>) {
    /// A well that waters fewer is not worth its own block.
    const FEWEST_SERVED: usize = 3;
    let waters = |well: Pos, soil: Pos| {
        let Pos { x, y, z } = well - soil;
        (x.abs() <= IRRIGATION) & (z.abs() <= IRRIGATION) & (0..=1).contains(&y)
    };
    let served = |well: Pos, soil: &[Pos]| soil.iter().filter(|it| waters(well, **it)).count();
    let mut places: Vec<(usize, Pos)> = places.map(|well| (served(well, &dry), well)).collect();
    let (mut wells, mut tilled) = (Vec::new(), Vec::new());
    while let Some(&(FEWEST_SERVED.., well)) = places.iter().max_by_key(|(count, _)| *count) {
        let watered: Vec<Pos> = dry.extract_if(.., |soil| waters(well, *soil)).collect();
        for (count, other) in &mut places {
            *count -= served(*other, &watered);
        }
        tilled.extend(watered.into_iter().map(Point::of));
        wells.push(Point::of(well));
    }
    (wells, tilled)
}

fn till(land: &mut Land, inside: &[Point], random: &mut Stream) {
    let Some(&(crop, ripe)) = CROPS.choose(random) else { return };
    let ground = |point: Point| land.ground[point];
    let is_brink = |point: Point| point.neighbours().into_iter().any(|it| ground(it) < ground(point));
    let (brinks, dry): (Vec<Point>, Vec<Point>) =
        inside.iter().partition(|it| is_brink(**it) && land.column(**it).slope < STEEPEST_TERRACE);
    let on_the_ground = |point: &Point| point.at(ground(*point));
    let places = inside.iter().filter(|it| !is_brink(**it)).map(on_the_ground);
    let (wells, mut tilled) = irrigate(places, dry.iter().map(on_the_ground).collect());
    let (farmland, age) =
        (BlockState::named("farmland").with("moisture", "7"), ripe - random.random_range(0..=1) * (ripe / 3));
    let [grown, late] = [age, age - 1].map(|age| BlockState::named(crop).with("age", &age.to_string()));
    tilled.retain(|point| !wells.contains(point));
    for &point in &tilled {
        let pos = point.at(land.ground[point]);
        land.set(pos, &farmland);
        land.set(pos.up(1), if random.random_bool(0.2) { &late } else { &grown });
    }
    for point in brinks {
        let pos = point.at(land.ground[point]);
        land.set(pos, land.civic(point)[Role::Stone].at(pos));
    }
    for &point in &wells {
        // Water in a slab does not freeze.
        let covered = land.civic(point)[Role::Wood].top_slab().with("waterlogged", "true");
        land.set(
            point.at(land.ground[point]),
            &if land.column(point).is_snowy { covered } else { BlockState::named("water") },
        );
    }
    put_up_a_scarecrow(land, &tilled, random);
}

/// Among the crops, on ground that is level all round it.
fn put_up_a_scarecrow(land: &mut Land, tilled: &[Point], random: &mut Stream) {
    let (scarecrow, turn) = (land.plan.catalogue.prop("scarecrow"), Turn::default());
    let corner_at = |middle: Point| scarecrow.centred(middle.at(land.ground[middle] + 1), turn);
    let fits = |middle: &Point| {
        let corner = corner_at(*middle);
        let mut columns = scarecrow.footprint(Point::of(corner), turn).union(middle.around(1)).points();
        columns.all(|point| {
            tilled.contains(&point)
                && land.ground[point] + 1 == corner.y
                && corner.y + scarecrow.size.y <= land.column(point).ceiling
        })
    };
    let corners: Vec<Pos> = tilled.iter().copied().filter(fits).map(corner_at).collect();

    // The smaller a field, the less likely it is to have one.
    let Some(&corner) = corners.get(random.random_range(0..60)) else {
        if corners.is_empty() {
            land.tries.note(scarecrow, false);
        }
        return;
    };
    for (pos, state) in scarecrow.blocks(corner, turn, land.civic(Point::of(corner))) {
        land.set(pos, &state);
    }
    land.tries.note(scarecrow, true);
}

fn stock(land: &mut Land, inside: &[Point], random: &mut Stream) {
    let animal = ["sheep", "sheep", "cow", "pig", "chicken"][random.random_range(0..5)];
    let mut spots = inside.choose_multiple(random, 3 + inside.len() / COLUMNS_PER_ANIMAL).copied();
    // Far enough from the fence that nothing climbs out by it.
    let is_in_the_middle = |it: &&Point| it.around(2).points().all(|it| inside.contains(&it));
    let middle = inside.iter().find(is_in_the_middle).copied();
    if let Some(point) = middle {
        land.clear_above(point, land.ground[point]);
        land.set(point.at(land.ground[point] + 1), &BlockState::named("hay_block"));
    }
    for point in spots.by_ref().filter(|point| Some(*point) != middle) {
        land.built.add_entity(mob(animal, point.at(land.ground[point] + 1)));
    }
}
