//! Whose plan it is, and what users' generators and fitnesses see.

use std::sync::{Arc, Mutex};

use voxwright::generate::pcgnn::Trainer;
use voxwright::generate::{Generator, Layout, Recipe, Request, TileKind};
use voxwright::grid::{Cell, Grid};
use voxwright::plan::{Origin, Plan, Rank};
use voxwright::site::Point;
use voxwright::{Build, Result, Silent, Terrain};

use crate::{build, planned};

struct Drawn<F>(F);

impl<F: Fn(&Request, Cell) -> u8 + Send + Sync> Generator for Drawn<F> {
    fn generate(&self, request: &Request) -> Result<Layout> {
        let legend = [("house", 'H'), ("road", '+'), ("garden", '.')].map(|(name, symbol)| TileKind::new(name, symbol));
        Ok(Layout::new(Grid::from_fn(request.size, |cell| self.0(request, cell)), legend.into()))
    }
}

fn town_of(settings: &[(&str, &str)], tile: impl Fn(&Request, Cell) -> u8 + Send + Sync + 'static) -> Build {
    build("town", "130x130", &[&[("generator", "mine")], settings].concat()).seed(4).generator("mine", Drawn(tile))
}

#[test]
fn a_map_of_gardens_gets_no_credit_for_the_town() {
    let unrepaired = planned(&town_of(&[("settlement.repair", "false")], |_, _| 2)).figures().origins;
    assert!(unrepaired.buildings.rule > 0);
    assert_eq!(unrepaired.buildings.total(), unrepaired.buildings.rule);
    assert_eq!(unrepaired.streets.total(), unrepaired.streets.rule);

    let repaired = planned(&town_of(&[], |_, _| 2));
    let figures = repaired.figures();
    assert!(figures.origins.buildings.repair > 0 && figures.origins.buildings.map == 0);
    assert_eq!(figures.origins.buildings.repair, figures.repairs.lots_added);
}

#[test]
fn streets_that_a_map_lacks_are_repairs() {
    let all_houses = planned(&town_of(&[], |_, _| 0)).figures().origins;
    assert!(
        all_houses.streets.repair > 100 && all_houses.streets.map < all_houses.streets.repair / 4,
        "{all_houses:?}"
    );

    for key in ["repair", "settlement.repair"] {
        let plan = planned(&town_of(&[(key, "false")], |_, _| 0));
        assert!(plan.streets().iter().all(|street| street.origin != Origin::Repair));
        assert!(plan.lots().iter().all(|lot| lot.origin != Origin::Repair));
    }
}

#[test]
fn most_buildings_stand_where_the_generator_put_them() {
    for recipe in ["town", "walled"] {
        let plan = planned(&build(recipe, "152x152", &[]).seed(2).terrain(Terrain::Hills));
        let origins = plan.figures().origins;
        assert!(origins.buildings.map * 4 > origins.buildings.total() * 3, "{recipe}: {origins:?}");
        assert_eq!(origins.walls.rule, origins.walls.total(), "a rule draws the wall");
    }
}

#[test]
fn two_rings_and_a_cross_are_built_as_they_are_drawn() {
    let is_road = |[x, _, z]: Cell| x == 6 || z == 6 || [2, 5].contains(&x.abs_diff(6).max(z.abs_diff(6)));
    let plan = planned(&town_of(&[("settlement.as_drawn", "true")], move |_, cell| u8::from(is_road(cell))));
    assert!(plan.streets().iter().all(|street| street.rank != Rank::Road));

    let drawn = plan.streets().iter().filter(|street| street.origin == Origin::Map).flat_map(|street| &street.course);
    let tiles: Vec<Cell> = drawn.map(|pos| [pos.x as usize / 10, 0, pos.z as usize / 10]).collect();
    assert!(tiles.iter().all(|tile| is_road(*tile)));
    let missing: Vec<Cell> =
        Grid::new([13, 1, 13], ()).places().filter(|it| is_road(*it) && !tiles.contains(it)).collect();
    assert!(missing.iter().all(|tile| *tile == [6, 0, 6]), "{missing:?}");
}

#[test]
fn a_users_generator_sees_the_land() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let record = seen.clone();
    let town = town_of(&[], move |request, cell| {
        record.lock().unwrap().push((cell, request.land().unwrap().tile(cell).unwrap()));
        u8::from(cell[0] % 3 == 1)
    });
    let plan = planned(&town.terrain(Terrain::Hills));

    let seen = seen.lock().unwrap();
    let in_town: Vec<_> = seen.iter().filter(|(_, tile)| tile.reach <= 1.0).collect();
    assert!(in_town.iter().any(|(_, tile)| tile.rise[0] > 0.15 && tile.levelling > 0.3));
    for ([x, _, z], tile) in in_town {
        let middle = plan.site().column(Point::new(*x as i32 * 10 + 5, *z as i32 * 10 + 5)).unwrap();
        assert!((tile.height - middle.surface as f32).abs() < 3.0, "{x},{z}");
    }
}

fn short_training() -> Trainer {
    let mut recipe = Recipe::open("town-layout").unwrap();
    let settings =
        [("generations", "2"), ("population", "4"), ("finalists", "1"), ("plan_sites", "1"), ("plans_from", "2")];
    for (key, value) in settings.into_iter().chain([("train_on", "[\"hills\"]"), ("train_sizes", "[\"8x8\"]")]) {
        recipe.set(key, value).unwrap();
    }
    Trainer::new(&recipe).unwrap()
}

#[test]
fn a_users_fitness_scores_plans_and_sees_the_land() {
    let lots = Arc::new(Mutex::new(Vec::new()));
    let record = lots.clone();
    let of_plans = short_training().with_plan_fitness(1e6, move |plan: &Plan| {
        record.lock().unwrap().push(plan.lots().len());
        plan.lots().len() as f64 / 200.0
    });
    let fitness = of_plans.train(1, &Silent).unwrap().fitness();
    let lots = lots.lock().unwrap();
    assert_eq!(lots.len(), 4, "only the second generation is planned");
    assert!((fitness - *lots.iter().max().unwrap() as f64 / 200.0).abs() < 1e-3);

    let on_land = short_training().with_land_fitness(1e6, |level, land| {
        let is_hilly = level.places().any(|cell| land.tile(cell).is_some_and(|tile| tile.levelling > 0.0));
        if is_hilly && land.size() == level.size() { 0.25 } else { 0.0 }
    });
    assert!((on_land.train(1, &Silent).unwrap().fitness() - 0.25).abs() < 1e-3);
}
