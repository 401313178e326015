//! Fields, pastures and orchards, which keep the heights of the ground.

use rand::Rng;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

use super::gardens::plant_tree;
use crate::base::seed::Stream;
use crate::catalogue::{Prop, Role, Shape};
use crate::construct::draws::Draw;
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

pub(in crate::construct) fn farm(land: &mut Land) {
    let plan = land.plan;
    for farm in plan.farms() {
        let random = &mut Draw::Materials.stream(farm.seed);
        let cells: FxHashSet<Point> = farm.cells.iter().copied().collect();
        let (inside, edge): (Vec<Point>, Vec<Point>) =
            farm.cells.iter().partition(|cell| cell.around(1).points().all(|it| cells.contains(&it)));

        // Pastures and orchards keep their grass.
        let cleared = if farm.farming == Farming::Crops { &farm.cells } else { &edge };
        for cell in cleared {
            land.clear_above(*cell, land.ground[*cell]);
        }

        enclose(land, farm, &edge, random);
        match farm.farming {
            Farming::Crops => till(land, &inside, random),
            Farming::Pasture => stock(land, &inside, random),
            Farming::Orchard => plant_orchard(land, &inside, farm.gate, random),
        }
        land.occupy(farm.cells.iter().copied());
    }
}

fn plant_orchard(land: &mut Land, inside: &[Point], gate: Point, random: &mut Stream) {
    let plan = land.plan;
    let lives_by = plan.places()[land.nearest_place(gate)].lives_by.as_ref();
    if let Some(name) = lives_by.and_then(|name| plan.catalogue.livelihood(name)?.rows.as_ref()) {
        return plant_rows(land, plan.catalogue.prop(name), inside, gate);
    }

    for &cell in inside {
        let is_in_a_row = (cell.x - gate.x) % ORCHARD_SPACING == 0 && (cell.z - gate.z) % ORCHARD_SPACING == 0;
        if is_in_a_row && cell.distance(gate) > 2.0 {
            plant_tree(land, cell, true, random);
        }
    }
}

/// A prop end to end, with an alley between the rows. Each of its columns keeps to its own ground.
fn plant_rows(land: &mut Land, prop: &Prop, inside: &[Point], gate: Point) {
    let period = Point::new(prop.size.x, prop.size.z + 2);
    let blocks = prop.blocks(Pos::default(), Turn::default(), land.civic(gate));
    for &cell in inside.iter().filter(|cell| cell.distance(gate) > 2.0) {
        let own = Point::new(cell.x.rem_euclid(period.x), cell.z.rem_euclid(period.z));
        if own.z >= prop.size.z || !land.has_room(cell, prop.size.y) {
            continue;
        }
        let ground = land.ground[cell];
        land.clear_above(cell, ground);
        for (pos, state) in blocks.iter().filter(|(pos, _)| Point::of(*pos) == own) {
            land.set(cell.at(ground + 1 + pos.y), state);
        }
        land.tries.note(prop, true);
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
    let Some(crop) = land.plan.catalogue.habits.crops.choose(random) else { return };

    // Water would run out at a brink, so wells are dug elsewhere.
    let ground = |point: Point| land.ground[point];
    let is_brink = |point: Point| point.neighbours().into_iter().any(|it| ground(it) < ground(point));
    let (brinks, dry): (Vec<Point>, Vec<Point>) =
        inside.iter().partition(|it| is_brink(**it) && land.column(**it).slope < STEEPEST_TERRACE);
    let on_the_ground = |point: &Point| point.at(ground(*point));
    let places = inside.iter().filter(|it| !is_brink(**it)).map(on_the_ground);
    let (wells, mut tilled) = irrigate(places, dry.iter().map(on_the_ground).collect());
    tilled.retain(|point| !wells.contains(point));

    let is_young = random.random_range(0..=1) == 1;
    let [grown, late] = [0, 1].map(|behind| match crop.property("age").and_then(|age| age.parse::<u8>().ok()) {
        Some(ripe) => {
            let age = if is_young { ripe - ripe / 3 } else { ripe };
            crop.with("age", &age.saturating_sub(behind).to_string())
        }
        None => crop.clone(),
    });
    let farmland = BlockState::named("farmland").with("moisture", "7");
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
        let water = if land.column(point).is_snowy {
            land.civic(point)[Role::Wood].top_slab().with("waterlogged", "true")
        } else {
            BlockState::named("water")
        };
        land.set(point.at(land.ground[point]), &water);
    }
    put_up_a_scarecrow(land, &tilled, random);
}

/// Among the crops, on ground that is level all round it.
fn put_up_a_scarecrow(land: &mut Land, tilled: &[Point], random: &mut Stream) {
    let Some(scarecrow) = land.plan.catalogue.fixture("scarecrow") else { return };
    let turn = Turn::default();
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
    land.draw(scarecrow, corner, turn, land.civic(Point::of(corner)));
    land.tries.note(scarecrow, true);
}

fn stock(land: &mut Land, inside: &[Point], random: &mut Stream) {
    let Some(animal) = land.plan.catalogue.habits.livestock.choose(random) else { return };
    let spots = inside.choose_multiple(random, 3 + inside.len() / COLUMNS_PER_ANIMAL).copied();

    // Far enough from the fence that nothing climbs out by it.
    let is_in_the_middle = |it: &&Point| it.around(2).points().all(|it| inside.contains(&it));
    let middle = inside.iter().find(is_in_the_middle).copied();
    if let Some(point) = middle {
        land.clear_above(point, land.ground[point]);
        land.set(point.at(land.ground[point] + 1), &BlockState::named("hay_block"));
    }

    for point in spots.filter(|point| Some(*point) != middle) {
        land.built.add_entity(mob(animal, point.at(land.ground[point] + 1)));
    }
}
