//! Trees, bushes and flowers in the gardens of the maps, between the houses, and along the roads.

use rand::Rng;

use crate::base::seed::{self, Stream};
use crate::catalogue::Role;
use crate::construct::draws::Draw;
use crate::construct::land::Land;
use crate::game::{Turn, holds};
use crate::plan::{Claim, Rank};
use crate::site::{Field, Point, Species, plant};
use crate::voxel::{BlockState, Pos, Volume};

/// One column in so many is tried for each.
const TREE_ONE_IN: u32 = 22;
const BUSH_ONE_IN: u32 = 16;
const FLOWER_ONE_IN: u32 = 7;
/// Free ground this near a house is its garden.
const YARD: u8 = 4;

pub(in crate::construct) fn plant_gardens(land: &mut Land) {
    let plan = land.plan;
    let area = land.site.area();
    let to_a_lot = plan.spots.map(|spot| spot.claim == Claim::Lot).distances();
    line_roads(land, &to_a_lot);

    let mut is_garden = to_a_lot.map(|distance| *distance <= YARD);
    for point in plan.features.gardens.iter().flat_map(|garden| garden.cells.iter().copied()) {
        is_garden[point] = true;
    }
    for point in area.points() {
        if is_garden[point] && plan.spots[point].claim == Claim::Free {
            plant_something(land, point);
        }
    }
}

/// Low lamps at those corners of the houses that no street lights, so that nothing spawns under their windows.
pub(in crate::construct) fn light_gardens(land: &mut Land) {
    /// A column this near a way or another lamp has light.
    const LIT: i32 = 5;
    let plan = land.plan;
    let Some(lamp) = plan.catalogue.fixture("waymark") else { return };
    let mut is_lit = plan.spots.map(|spot| spot.is_way()).distances().map(|distance| i32::from(*distance) <= LIT);

    let buildings = plan.lots().iter().filter(|lot| !lot.is_yard());
    for corner in buildings.flat_map(|lot| lot.footprint.grown(2).corners()) {
        if is_lit.get(corner) != Some(&false) {
            continue;
        }
        let fits = |point: Point| {
            let footprint = lamp.footprint(point, Turn::default());
            Some(point.at(land.level_and_vacant(footprint, lamp.size.y)? + 1))
        };
        let Some(foot) = corner.around(1).points().find_map(fits) else { continue };
        land.stand(lamp, foot, Turn::default(), land.civic(corner));
        for point in corner.around(2 * LIT).clipped(land.site.area()).points() {
            is_lit[point] = true;
        }
    }
}

/// A tree, a bush, a flower or, most often, nothing.
fn plant_something(land: &mut Land, point: Point) {
    let plan = land.plan;
    let random = &mut seed::stream(plan.seed ^ Draw::Gardens as u64, &point.key());
    let is_tree = random.random_ratio(1, TREE_ONE_IN);
    let is_bush = random.random_ratio(1, BUSH_ONE_IN);
    let is_due = is_tree || is_bush || random.random_ratio(1, FLOWER_ONE_IN);
    if !is_due || !land.is_vacant(point, 2) {
        return;
    }

    let pos = point.at(land.ground[point] + 1);
    let is_soil = holds(land.get(pos.up(-1)), &BlockState::named("poppy"));
    if !is_soil || (land.column(point).is_snowy && !is_tree) {
        return;
    }

    // Beds of one flower, a few blocks across.
    let bed = &mut seed::stream(plan.seed, &Point::new(point.x.div_euclid(6), point.z.div_euclid(6)).key());
    let flower = land.style(point).palette(bed)[Role::Flower].block().clone();

    let is_spacious =
        |it: Point| !land.is_occupied(it) && !matches!(land.claim(it), Claim::Lot | Claim::Wall | Claim::Tower);
    let is_shaded =
        |it: Point| land.site.column(it).is_none_or(|column| column.is_wooded && land.touched[it] == i32::MIN);
    if is_tree && point.disc(3.2).all(is_spacious) && !point.disc(2.0).any(is_shaded) {
        plant_tree(land, point, false, random);
    } else if is_bush && land.get(pos).is_air() {
        land.set(pos, &BlockState::named(&format!("{}_leaves", wood_at(land, point))).with("persistent", "true"));
    } else if land.get(pos).is_air() && holds(land.get(pos.up(-1)), &flower) && flower.short_name() != "cactus" {
        land.set(pos, &flower);
    }
}

/// Trees on both sides of the roads that lead out through open country.
fn line_roads(land: &mut Land, to_a_lot: &Field<u8>) {
    const SPACING: usize = 9;
    const SETBACK: f32 = 4.0;
    const OUTSKIRTS: std::ops::Range<u8> = 7..60;
    let plan = land.plan;
    let roads = plan.streets().iter().filter(|street| street.rank == Rank::Road);
    for stretch in roads.flat_map(|road| road.course.chunks_exact(SPACING)) {
        let along = stretch[SPACING - 1] - stretch[0];
        let middle = Point::of(stretch[SPACING / 2]);
        for side in [-1, 1] {
            let point = middle.radial(libm::atan2f((side * along.x) as f32, (-side * along.z) as f32), SETBACK);
            let is_open = |it: Point| {
                !land.is_occupied(it)
                    && !land.column(it).is_wooded
                    && matches!(land.claim(it), Claim::Free | Claim::Way(_))
            };
            let is_a_verge = point.around(1).points().all(is_open)
                && land.is_vacant(point, 2)
                && OUTSKIRTS.contains(&to_a_lot[point]);
            if is_a_verge && holds(land.get(point.at(land.ground[point])), &BlockState::named("poppy")) {
                let random = &mut seed::stream(plan.seed ^ Draw::RoadsideTrees as u64, &point.key());
                plant_tree(land, point, false, random);
            }
        }
    }
}

/// The wood that suits a column: one that grows on the site, and a conifer in the snow.
fn wood_at<'a>(land: &Land<'a>, point: Point) -> &'a str {
    if land.column(point).is_snowy { "spruce" } else { &land.site.materials.woods[0] }
}

/// Plants a tree if its trunk has room. One that `bears_fruit` has blossom among its leaves.
pub(super) fn plant_tree(land: &mut Land, point: Point, bears_fruit: bool, random: &mut Stream) {
    if !land.has_room(point, Species::HEIGHT) {
        return;
    }

    let root = point.at(land.ground[point] + 1);
    let wood = wood_at(land, point);
    let is_open = |pos: Pos| {
        let column = Point::of(pos);
        land.is_open(pos) && land.claim(column) != Claim::Lot && land.way(column).is_none_or(|y| pos.y > y + 4)
    };
    let mut tree = Volume::default();
    let is_orchard = bears_fruit && matches!(wood, "oak" | "birch" | "dark_oak");
    plant(&mut tree, root, &Species::new(if is_orchard { "oak" } else { wood }), random, is_open);
    if is_orchard {
        add_blossom(&mut tree, random);
    }

    land.level(point, root.y - 1, &BlockState::named("dirt"));
    land.paste(&tree, Pos::default(), Turn::default(), |_, _, _| true);
    land.occupy(point.around(2).points());
}

fn add_blossom(tree: &mut Volume, random: &mut Stream) {
    let mut blossom = Vec::new();
    for (pos, state) in tree.blocks() {
        if state.name().ends_with("_leaves") && random.random_bool(0.4) {
            blossom.push((pos, state.renamed("flowering_azalea_leaves")));
        }
    }
    for (pos, state) in blossom {
        tree.set(pos, &state);
    }
}
