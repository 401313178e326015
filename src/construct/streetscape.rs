//! What stands in the streets: the market, wells, lamps, benches and signposts.

use rustc_hash::FxHashSet;

use super::land::{Claim, Land, Surface};
use super::palette::{Palette, Role};
use super::streets::Grades;
use super::{Kit, text};
use crate::base::seed;
use crate::game::Turn;
use crate::generate::plan::Lot;
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Pos};

/// Claims a square, with its corners rounded off.
pub(super) fn claim_square(land: &mut Land, rect: Rect) {
    let radius = rect.width().max(rect.depth()) as f32 * 0.5 * 1.18;
    let rect = if rect.width() > 14 { rect.grown(-1) } else { rect };
    for point in rect.points().filter(|point| point.distance(rect.centre()) <= radius - 1.0) {
        if land.is_vacant(point) {
            land.claims[point] = Claim::Road(Surface::Paving);
        }
    }
}

/// Stands a prop on a square, if there is bare paving all round it.
fn stand(
    land: &mut Land,
    grades: &Grades,
    name: &str,
    middle: Point,
    facing: Direction,
    kit: &Kit,
    palette: &Palette,
) -> bool {
    let (prop, turn) = (kit.catalogue.prop(name), Turn::quarters(facing.opposite() as u8));
    let Some(&y) = grades.get(&middle) else { return false };
    let corner = prop.centred(middle.at(y + 1), turn);
    let is_bare = |point: Point| {
        land.claim(point) == Claim::Road(Surface::Paving) && grades[&point] == y && land.get(point.at(y + 1)).is_air()
    };
    let footprint = prop.footprint(Point::of(corner), turn);
    let fits = footprint.grown(1).points().all(is_bare) && y + prop.size.y < land.site.bounds.max.y;
    if fits {
        prop.draw(&mut land.built, corner, turn, palette);
        // Marks the whole footprint as taken for the next prop, and as firm ground for this one.
        footprint.points().for_each(|point| land.claims[point] = Claim::Road(Surface::Street));
    }
    fits
}

/// A well in the middle and, if `stalls`, a ring of stalls and benches around it.
pub(super) fn furnish_square(land: &mut Land, lot: &Lot, stalls: bool, grades: &Grades, kit: &Kit) {
    let (middle, random) = (lot.rect.centre(), &mut seed::stream(lot.seed, &[4]));
    stand(land, grades, "well", middle, Direction::South, kit, &kit.style.civic_palette());
    let mut spots: Vec<Point> = lot.rect.points().filter(|point| stalls && point.distance(middle) >= 4.9).collect();
    spots.sort_by_key(|point| (point.distance(middle) as i32, seed::derive(lot.seed, &point.key())));
    for (name, most) in [("stall", 4), ("bench", 2), ("lamp", 3)] {
        let mut placed: Vec<Point> = Vec::new();
        for &spot in &spots {
            let wanted = placed.len() < most && placed.iter().all(|other| other.distance(spot) > 6.5);
            if wanted && stand(land, grades, name, spot, spot.towards(middle), kit, &kit.style.palette(random)) {
                placed.push(spot);
            }
        }
    }
}

/// Vacant ground beside a road and near its height: the column, the road's side, and its height.
fn verge(land: &Land, grades: &Grades, point: Point) -> Option<(Direction, i32)> {
    let road = Direction::HORIZONTAL
        .into_iter()
        .find(|side| matches!(land.claim(point.step(*side, 1)), Claim::Road(Surface::Street | Surface::Paving)))?;
    let y = grades[&point.step(road, 1)];
    (land.is_vacant(point) && (land.ground(point) - y).abs() <= 1 && y + 5 < land.site.bounds.max.y)
        .then_some((road, y))
}

fn nearest_verge(land: &Land, grades: &Grades, near: Point, radius: i32) -> Option<(Point, Direction, i32)> {
    let verges =
        near.around(radius).points().filter_map(|point| verge(land, grades, point).map(|(road, y)| (point, road, y)));
    verges.min_by_key(|(point, ..)| (point.distance(near) * 8.0) as i32)
}

fn plinth(land: &mut Land, point: Point, y: i32, palette: &Palette) {
    land.level(point, y, palette[Role::Stone].block(), &palette[Role::Stone]);
    land.claims[point] = Claim::Yard;
}

/// A post with `words` on the side towards the road. Returns whether there was room.
pub(super) fn signpost(land: &mut Land, grades: &Grades, near: Point, words: &str, kit: &Kit) -> bool {
    let Some((point, road, y)) = nearest_verge(land, grades, near, 9) else { return false };
    let palette = kit.style.civic_palette();
    plinth(land, point, y, &palette);
    kit.catalogue.prop("signpost").draw(&mut land.built, point.at(y + 1), Turn::default(), &palette);
    land.set(point.at(y + 3), &BlockState::named("lantern"));
    text::sign(&mut land.built, point.step(road, 1).at(y + 2), &palette[Role::Wood].facing("wall_sign", road), words);
    true
}

/// Puts the chronicle on a lectern near `middle`, on the square if there is one.
pub(super) fn lectern(
    land: &mut Land,
    grades: &Grades,
    middle: Point,
    title: &str,
    chapters: &[String],
    kit: &Kit,
) -> Option<Pos> {
    let palette = kit.style.civic_palette();
    let mut spots: Vec<Point> = middle.around(8).points().collect();
    spots.sort_by_key(|point| (point.distance(middle) * 8.0) as i32);
    let on_square =
        spots.into_iter().find(|spot| stand(land, grades, "lectern", *spot, middle.towards(*spot), kit, &palette));
    let (point, facing, y) = match on_square {
        Some(point) => (point, middle.towards(point), grades[&point]),
        None => nearest_verge(land, grades, middle, 40).inspect(|(point, _, y)| plinth(land, *point, *y, &palette))?,
    };
    text::book(
        &mut land.built,
        point.at(y + 1),
        &BlockState::named("lectern").with("facing", facing.name()),
        title,
        chapters,
    );
    Some(point.at(y + 1))
}

/// Lamps along every street, and now and then a bench or some stores.
pub(super) fn line_streets(land: &mut Land, grades: &Grades, kit: &Kit, seed: u64) {
    const SPACING: i32 = 9;
    let civic = kit.style.civic_palette();
    let mut lit: FxHashSet<Point> = FxHashSet::default();
    for point in land.site.area().points() {
        let Some((road, y)) = verge(land, grades, point) else { continue };
        let by_house = point.around(1).points().any(|it| land.claim(it) == Claim::Apron);
        let by_path = point.around(1).points().any(|it| land.claim(it) == Claim::Road(Surface::Path));
        let chance = seed::fraction(seed, &point.key());
        if by_path || land.built.get(point.at(y + 3)).is_some_and(|it| !it.is_air()) {
            continue;
        }
        if !lit.contains(&point) {
            plinth(land, point, y, &civic);
            kit.catalogue.prop("lamp").draw(&mut land.built, point.at(y + 1), Turn::default(), &civic);
            lit.extend(point.around(SPACING).points());
        } else if chance < if by_house { 0.1 } else { 0.02 } {
            let name =
                if by_house { ["casks", "woodpile", "hay", "bench"][(chance * 4000.0) as usize % 4] } else { "bench" };
            let (prop, turn) = (kit.catalogue.prop(name), Turn::quarters(road.opposite() as u8));
            let footprint = prop.footprint(point, turn);
            if footprint.points().all(|it| verge(land, grades, it) == Some((road, y)) && land.ground(it) == y) {
                footprint.points().for_each(|it| land.clear_above(it, y, 2));
                prop.draw(&mut land.built, point.at(y + 1), turn, &civic);
                land.reclaim(footprint, Claim::Open, Claim::Yard);
            }
        }
    }
}
