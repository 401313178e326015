//! The order of the works, from a plan and a site to blocks.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::land::{Claim, Land};
use super::palette::Role;
use super::siting::{Plot, site_buildings};
use super::streets::{self, Grades};
use super::summary::{BuildingSummary, Summary};
use super::{Kit, assembly, fortify, grounds, raise, story, streetscape, tidy};
use crate::base::{Error, Progress, Result};
use crate::game::translate::add_blank_block_entities;
use crate::game::{Blocks, Turn, connect};
use crate::generate::plan::{Lot, Part, Plan, Purpose};
use crate::site::{Point, Rect, Site};
use crate::voxel::{Direction, Pos, Tag, Volume};

/// What to change on the site, and an account of it. The volume's spawn is in the site's coordinates.
pub(crate) fn build(
    plan: &Plan,
    site: &Site,
    kit: &Kit,
    name: Option<&str>,
    seed: u64,
    progress: &dyn Progress,
) -> Result<(Volume, Summary)> {
    progress.stage("laying streets", 0);
    let (mut land, civic) = (Land::new(site), kit.style.civic_palette());
    let land = &mut land;
    let lots_of = |part: Part| plan.lots.iter().filter(move |lot| lot.part() == Some(part));
    fortify::prepare(land, plan, &civic);
    let standing = claim_lots(land, plan, kit)?;
    let road_out = streets::lay_out(land, plan);
    for entrance in standing.iter().filter_map(|it| it.entrance) {
        if land.is_vacant(entrance) {
            streets::lead_path(land, entrance, 60);
        }
    }
    lots_of(Part::Garden).for_each(|lot| land.reclaim(lot.rect, Claim::Planned, Claim::Open));
    let plots = site_buildings(land, plan, kit);
    if plots.is_empty() && standing.is_empty() {
        let share = 100.0 * site.buildable_share(site.area());
        let bounds = site.bounds;
        return Err(Error::impossible(format!(
            "there is nowhere to build in {bounds}: {share:.0}% of it is dry, gentle ground. \
             Choose a larger or flatter box, from below the ground to 30 blocks above it"
        )));
    }
    land.reclaim(site.area(), Claim::Planned, Claim::Open);
    let farms: Vec<_> = lots_of(Part::Farm).filter_map(|lot| grounds::claim_farm(land, lot)).collect();
    let grades = streets::grade_roads(land, &landings(land, plan, &plots));
    let bridges = streets::pave(land, &grades, &civic);
    progress.check()?;

    let mut street_names = story::street_names(plan, &plots, kit, seed);
    fortify::build(land, plan, &grades, kit, seed);
    street_names.retain(|(point, name)| streetscape::signpost(land, &grades, *point, name, kit));
    let titles = story::titles(&plots, &street_names);
    raise::raise(land, &plots, &titles, &grades, kit, progress)?;
    standing.iter().for_each(|it| it.raise(land, &grades, kit));

    progress.stage("finishing", 0);
    let name = name.map_or_else(|| story::settlement_name(site, seed), str::to_owned);
    let arrival = road_out.get(3.min(road_out.len().saturating_sub(1))).copied();
    streetscape::signpost(land, &grades, arrival.unwrap_or(plan.centre), &format!("Welcome to\n{name}"), kit);
    lots_of(Part::Market)
        .chain(lots_of(Part::Well))
        .for_each(|lot| streetscape::furnish_square(land, lot, lot.part() == Some(Part::Market), &grades, kit));
    let mut summary = Summary::new(name, &kit.style.name, plan);
    summary.buildings = plots.iter().zip(titles).map(|(plot, title)| describe(plot, title, &grades)).collect();
    summary.buildings.iter().for_each(|building| *summary.kinds.entry(building.kind.clone()).or_default() += 1);
    summary.streets = street_names.into_iter().map(|(_, name)| name).collect();
    (summary.bridges, summary.gates) = (bridges, lots_of(Part::Gate).count());
    let chapters = story::chronicle(site, &summary, &trades(&land.built), farms.len());
    summary.chronicle = streetscape::lectern(land, &grades, plan.centre, &summary.name, &chapters, kit);
    streetscape::line_streets(land, &grades, kit, seed);
    farms.iter().for_each(|farm| grounds::farm(land, farm, kit));
    lots_of(Part::Garden).for_each(|lot| grounds::garden(land, lot, kit));

    summary.trees_felled = tidy::tidy(land, &civic[Role::Stone]);
    summary.ground_kept = ground_kept(land, plan);
    summary.spawn = spawn(land, &grades, plan.centre);
    let mut built = std::mem::replace(&mut land.built, Volume::new(0));
    built.map_states(|state| {
        Blocks::DEFAULT.get(state.short_name()).map_or_else(|| state.clone(), |it| it.nearest(state))
    });
    connect(&mut built);
    add_blank_block_entities(&mut built);
    Ok((built, summary))
}

/// An assembly on its lot: a maze, a schematic, or a map of tiles.
struct Standing {
    volume: Volume,
    rect: Rect,
    /// The column outside its way in, and the height of its floor there.
    entrance: Option<Point>,
    threshold: i32,
}

impl Standing {
    fn new(volume: Volume, lot: &Lot) -> Option<Self> {
        let size = volume.bounds()?.size();
        let corner = Point::new(
            lot.rect.min.x + (lot.rect.width() - size.x) / 2,
            lot.rect.min.z + (lot.rect.depth() - size.z) / 2,
        );
        let rect = Rect::sized(corner, size.x, size.z);
        let spawn = volume.metadata().spawn;
        let entrance = spawn.and_then(|spawn| {
            let inside = Point::of(spawn + corner.at(0));
            let way_out =
                |side: Direction| (1..).map(|out| inside.step(side, out)).find(|point| !rect.contains(*point));
            Direction::HORIZONTAL.into_iter().filter_map(way_out).min_by_key(|point| point.distance(inside) as i32)
        });
        Some(Self {
            volume: volume.moved_to(corner.at(0)),
            rect,
            entrance,
            threshold: spawn.map_or(0, |spawn| spawn.y - 1),
        })
    }

    fn raise(&self, land: &mut Land, grades: &Grades, kit: &Kit) {
        let palette = kit.style.civic_palette();
        let (low, high) = land.site.relief(self.rect);
        let ground = self.entrance.and_then(|point| grades.get(&point).copied()).unwrap_or((low + high + 1) / 2);
        let base = (ground - self.threshold).max(land.site.bounds.min.y);
        self.rect
            .points()
            .for_each(|point| land.level(point, base, palette[Role::Stone].block(), &palette[Role::Stone]));
        land.paste(&self.volume, Pos::new(0, base, 0), Turn::default(), |_| false);
    }
}

fn claim_lots(land: &mut Land, plan: &Plan, kit: &Kit) -> Result<Vec<Standing>> {
    let mut standing = Vec::new();
    for lot in &plan.lots {
        match &lot.purpose {
            Purpose::Part(Part::Market | Part::Well) => streetscape::claim_square(land, lot.rect),
            Purpose::Part(Part::House | Part::Keep | Part::Garden | Part::Farm) => {
                land.reclaim(lot.rect, Claim::Open, Claim::Planned)
            }
            Purpose::Part(_) => {}
            Purpose::Assembly(parts) => {
                let built = Standing::new(assembly::build(parts, &kit.style, None)?.volume, lot);
                if let Some(built) = built.filter(|it| it.rect.points().all(|point| land.claim(point) == Claim::Open)) {
                    land.reclaim(built.rect, Claim::Open, Claim::Solid);
                    standing.push(built);
                }
            }
        }
    }
    Ok(standing)
}

/// Doorsteps wish to be at the height of the ground under their houses; gateways are level.
fn landings(land: &Land, plan: &Plan, plots: &[Plot]) -> FxHashMap<Point, i32> {
    let gates = plan.lots.iter().filter(|lot| lot.part() == Some(Part::Gate)).flat_map(|lot| lot.rect.points());
    let gateways = gates.filter(|point| land.is_road(*point)).map(|point| (point, land.columns[point].surface));
    // The columns before a doorstep are level too, so that no step stands under a porch's edge.
    let doorsteps = plots.iter().flat_map(|plot| {
        let near = plot.doorstep.neighbours().into_iter().chain([plot.doorstep]);
        near.filter(|point| land.is_road(*point)).map(|point| (point, land.ground(plot.rect.centre())))
    });
    gateways.chain(doorsteps).collect()
}

fn describe(plot: &Plot, title: String, grades: &Grades) -> BuildingSummary {
    let floor = grades[&plot.doorstep];
    BuildingSummary {
        kind: plot.kind_name().to_owned(),
        title,
        door: plot.doorstep.at(floor + 1),
        footprint: plot.rect.between(floor, floor),
    }
}

/// How many villagers follow each trade.
fn trades(built: &Volume) -> BTreeMap<String, usize> {
    let mut trades = BTreeMap::new();
    let professions = built
        .entities()
        .iter()
        .filter_map(|entity| entity.data.get("VillagerData")?.get("profession").and_then(Tag::as_str));
    for trade in professions.map(|it| it.trim_start_matches("minecraft:")).filter(|it| *it != "none") {
        *trades.entry(trade.to_owned()).or_default() += 1;
    }
    trades
}

/// The share of the columns outside lots and roads whose ground has the height that it had.
fn ground_kept(land: &Land, plan: &Plan) -> f32 {
    let mut is_counted = crate::site::Field::from_fn(land.site.area(), |point| !land.is_road(point));
    plan.lots.iter().flat_map(|lot| lot.rect.points()).for_each(|point| is_counted[point] = false);
    let counted = land.site.area().points().filter(|point| is_counted[*point]);
    let kept = counted.clone().filter(|point| land.ground(*point) == land.site.columns[*point].ground).count();
    (kept as f32 + 1e-6) / (counted.count() as f32 + 1e-6)
}

/// The bare piece of road nearest the centre.
fn spawn(land: &Land, grades: &Grades, centre: Point) -> Pos {
    let roads = land.site.area().points().filter_map(|point| Some(point.at(grades.get(&point)? + 1)));
    let is_bare =
        |pos: &Pos| Point::of(*pos).around(1).points().all(|it| (0..2).all(|up| land.get(it.at(pos.y + up)).is_air()));
    let mut near: Vec<Pos> = roads.filter(|pos| Point::of(*pos).distance(centre) < 80.0).collect();
    near.sort_by_key(|pos| (Point::of(*pos).distance(centre) * 8.0) as i32);
    near.into_iter().find(is_bare).unwrap_or(centre.at(land.columns[centre].surface + 1))
}
