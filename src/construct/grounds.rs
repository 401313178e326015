//! The open ground: gardens, ponds, fields, pens and orchards.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::land::{Claim, Land};
use super::palette::Role;
use super::{Kit, life, streets};
use crate::base::seed::{self, Stream};
use crate::game::Turn;
use crate::generate::plan::Lot;
use crate::site::{Cover, Point, Rect, Species, plant};
use crate::voxel::{BlockState, Direction, Pos};

/// A farm's ground, with a path to its gate.
pub(super) struct Farm {
    rect: Rect,
    gate: Point,
    seed: u64,
}

/// Claims the largest fair piece of a lot that is still vacant, and a path to it.
pub(super) fn claim_farm(land: &mut Land, lot: &Lot) -> Option<Farm> {
    let mut rect = lot.rect.clipped(land.site.area().grown(-2));
    rect.max = Point::new(rect.max.x - 1, rect.max.z - 1);
    while let Some(taken) = rect.points().find(|point| !land.is_vacant(*point)) {
        let Rect { min, max } = rect;
        let cuts = [
            Rect { min: Point::new(taken.x + 1, min.z), max },
            Rect { min: Point::new(min.x, taken.z + 1), max },
            Rect { min, max: Point::new(taken.x - 1, max.z) },
            Rect { min, max: Point::new(max.x, taken.z - 1) },
        ];
        rect = cuts.into_iter().max_by_key(|cut| cut.area())?;
    }
    let (low, high) = land.site.relief(rect);
    if rect.width().min(rect.depth()) < 6 || high - low > 2 + rect.width().max(rect.depth()) / 4 {
        return None;
    }
    land.reclaim(rect, Claim::Open, Claim::Yard);
    let to_road = |side: &Direction| {
        (1..60)
            .position(|out| rect.side(*side).step(*side, out).around(1).points().any(|it| land.is_road(it)))
            .unwrap_or(60)
    };
    let side = Direction::HORIZONTAL.into_iter().min_by_key(to_road)?;
    let (gate, outside) = (rect.side(side), rect.side(side).step(side, 1));
    if land.is_vacant(outside) {
        streets::lead_path(land, outside, 40);
    }
    Some(Farm { rect, gate, seed: lot.seed })
}

pub(super) fn farm(land: &mut Land, farm: &Farm, kit: &Kit) {
    let random = &mut seed::stream(farm.seed, &[2]);
    let (low, high) = land.site.relief(farm.rect);
    let uncrossed = farm.rect.points().all(|point| !land.is_road(point));
    match random.random_range(0..10) {
        0..3 if high - low <= 2 && uncrossed => pen(land, farm, kit, random),
        3 => {
            land.reclaim(farm.rect, Claim::Yard, Claim::Open);
            for point in farm
                .rect
                .grown(-1)
                .points()
                .filter(|it| (it.x - farm.rect.min.x) % 5 == 2 && (it.z - farm.rect.min.z) % 5 == 2)
            {
                tree(land, point, random);
            }
        }
        _ => field(land, farm, kit, random),
    }
}

fn field(land: &mut Land, farm: &Farm, kit: &Kit, random: &mut Stream) {
    let palette = kit.style.civic_palette();
    let (crop, ripe) = [("wheat", 7), ("wheat", 7), ("wheat", 7), ("carrots", 7), ("potatoes", 7), ("beetroots", 3)]
        [random.random_range(0..6)];
    let (soil, inside) = (BlockState::named("farmland").with("moisture", "7"), farm.rect.grown(-1));
    // Water keeps soil moist for four blocks around.
    let is_spring = |at: i32, low: i32, high: i32| (at - low) % 7 == 3 || (at == high && (at - low) % 7 < 3);
    for point in farm.rect.points().filter(|point| land.claim(*point) == Claim::Yard).collect::<Vec<_>>() {
        let y = land.ground(point);
        if !inside.contains(point) {
            land.level(point, y, &BlockState::named("coarse_dirt"), &palette[Role::Stone]);
            if point != farm.gate && random.random_bool(0.75) {
                let hedge = BlockState::named(&format!("{}_leaves", land.site.woods[0])).with("persistent", "true");
                land.set(
                    point.at(y + 1),
                    if farm.seed.is_multiple_of(2) { &hedge } else { palette[Role::Stone].shaped("wall") },
                );
            }
        } else if is_spring(point.x, inside.min.x, inside.max.x) && is_spring(point.z, inside.min.z, inside.max.z) {
            let brim = point.neighbours().into_iter().map(|it| land.ground(it)).fold(y, i32::min);
            land.level(point, brim, &BlockState::named("water"), &palette[Role::Stone]);
        } else {
            land.level(point, y, &soil, &palette[Role::Stone]);
            land.set(
                point.at(y + 1),
                &BlockState::named(crop).with("age", &random.random_range(ripe * 3 / 4..=ripe).to_string()),
            );
        }
    }
    let middle = Point::new(inside.centre().x + 1, inside.centre().z + 1);
    if farm.rect.area() > 100
        && middle
            .around(1)
            .points()
            .all(|point| land.claim(point) == Claim::Yard && land.ground(point) == land.ground(middle))
    {
        let (scarecrow, foot) = (kit.catalogue.prop("scarecrow"), middle.at(land.ground(middle)));
        land.set(foot, &BlockState::named("coarse_dirt"));
        scarecrow.draw(&mut land.built, scarecrow.centred(foot.up(1), Turn::default()), Turn::default(), &palette);
    }
}

fn pen(land: &mut Land, farm: &Farm, kit: &Kit, random: &mut Stream) {
    let palette = kit.style.palette(random);
    let wood = &palette[Role::Wood];
    for point in farm.rect.edge() {
        // Where the ground inside is higher, an animal would step over one fence.
        let top = point.around(1).clipped(farm.rect).points().map(|it| land.ground(it)).max().unwrap_or(0);
        land.clear_above(point, land.ground(point), 2);
        if point == farm.gate && top == land.ground(point) {
            land.set(point.at(top + 1), &wood.facing("fence_gate", point.towards(farm.rect.centre())));
        } else {
            (land.ground(point) + 1..=top + 1).for_each(|y| land.set(point.at(y), wood.shaped("fence")));
        }
    }
    let animal = ["sheep", "cow", "pig", "chicken"][random.random_range(0..4)];
    let spots: Vec<Point> = farm.rect.grown(-2).points().collect();
    for (index, &point) in spots.choose_multiple(random, 5 + spots.len() / 40).enumerate() {
        land.clear_above(point, land.ground(point), 2);
        let pos = point.at(land.ground(point) + 1);
        match index {
            0 => land.set(pos, &BlockState::named("hay_block")),
            1 => land.set(pos, &BlockState::named("water_cauldron").with("level", "3")),
            _ => land.built.add_entity(life::mob(animal, pos)),
        }
    }
}

/// Plants a local tree where its crown touches no building and clears every road.
fn tree(land: &mut Land, point: Point, random: &mut Stream) -> bool {
    let is_clear = |it: Point| land.claim(it) != Claim::Solid && land.site.area().grown(-1).contains(it);
    if !point.around(1).points().all(|it| land.is_vacant(it)) || !point.around(Species::RADIUS).points().all(is_clear) {
        return false;
    }
    let root = point.at(land.ground(point) + 1);
    let is_wooded = (0..Species::HEIGHT).any(|up| !matches!(land.site.cover(root.up(up)), Cover::Air | Cover::Plant));
    if is_wooded
        || root.y + Species::HEIGHT > land.site.bounds.max.y
        || (0..Species::HEIGHT).any(|up| land.built.get(root.up(up)).is_some())
    {
        return false;
    }
    let species = Species::new(land.site.woods.choose(random).map_or("oak", String::as_str));
    land.clear_above(point, root.y - 1, 1);
    land.set(root.up(-1), &BlockState::named("dirt"));
    let Land { built, columns, site, .. } = land;
    plant(built, root, &species, random, |pos: Pos| {
        site.cover(pos) == Cover::Air && pos.y > columns[Point::of(pos)].surface + 3
    });
    land.claims[point] = Claim::Yard;
    true
}

pub(super) fn garden(land: &mut Land, lot: &Lot, kit: &Kit) {
    let random = &mut seed::stream(lot.seed, &[2]);
    let palette = kit.style.palette(random);
    let spots: Vec<Point> = lot.rect.points().filter(|point| land.is_vacant(*point)).collect();
    if random.random_bool(0.45) {
        let _ = spots.choose_multiple(random, 12).any(|point| pond(land, *point, lot.seed, kit));
    }
    let wanted = spots.len().div_ceil(70);
    let tried: Vec<Point> = spots.choose_multiple(random, wanted * 4).copied().collect();
    tried.into_iter().filter(|point| tree(land, *point, random)).take(wanted).for_each(drop);
    let flowers = [palette[Role::Flower].block().clone(), kit.style.palette(random)[Role::Flower].block().clone()];
    let beds: Vec<Point> = spots.choose_multiple(random, spots.len().div_ceil(45)).copied().collect();
    for (bed, flower) in beds.into_iter().zip(flowers.iter().cycle()) {
        for point in bed.around(2).points().filter(|point| point.distance(bed) < 2.4) {
            if land.is_vacant(point) && random.random_bool(0.55) {
                let above = point.at(land.ground(point) + 1);
                if crate::game::holds(land.get(above.up(-1)), flower) && land.get(above).is_air() {
                    land.set(above, flower);
                }
            }
        }
    }
}

/// Water no higher than the lowest ground around it, so that it stays.
fn pond(land: &mut Land, middle: Point, seed: u64, kit: &Kit) -> bool {
    let basin = middle.around(3);
    let (level, high) = land.site.relief(basin);
    if !basin.points().all(|point| land.is_vacant(point)) || high - level > 1 || level - 1 < land.site.bounds.min.y {
        return false;
    }
    let palette = kit.style.civic_palette();
    for point in middle
        .around(2)
        .points()
        .filter(|point| point.distance(middle) < 1.6 + 1.2 * seed::fraction(seed, &point.key()))
    {
        land.level(point, level - 1, &BlockState::named("clay"), &palette[Role::Stone]);
        land.set(point.at(level), &BlockState::named("water"));
        land.columns[point].surface = level;
        if seed::fraction(seed ^ 1, &point.key()) < 0.2 {
            land.set(point.at(level + 1), &BlockState::named("lily_pad"));
        }
    }
    true
}
