//! Doors, beds and levels that cannot be walked to from outside, or not left again, by a player or a villager.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Fault;
use super::scene::{Scene, WasThere};
use super::stands::Footholds;
use crate::game::{is_also_furniture, profession_at};
use crate::site::Point;
use crate::voxel::Pos;

/// Where one can walk to from outside, and back.
struct Reach<'a> {
    stands: Footholds<'a>,
    regions: Vec<u32>,
    /// Those that meet the edge of the build.
    at_the_edge: FxHashSet<u32>,
    /// Of those, the one with most new doors, then the largest.
    outside: Option<u32>,
    was_there: WasThere<'a>,
}

impl<'a> Reach<'a> {
    fn new(scene: &Scene, stands: Footholds<'a>, doors: &[Pos], was_there: WasThere<'a>) -> Self {
        let regions = regions(&stands);
        let edge = [0, 1].into_iter().flat_map(|out| scene.area().grown(out).edge());
        let at_the_edge = edge.flat_map(|point| stands.in_column(point)).map(|stand| regions[stand as usize]).collect();
        let mut reach = Self { stands, regions, at_the_edge, outside: None, was_there };

        let mut merits: FxHashMap<u32, (usize, usize)> = reach.at_the_edge.iter().map(|it| (*it, (0, 0))).collect();
        for region in &reach.regions {
            merits.entry(*region).and_modify(|merit| merit.1 += 1);
        }
        for region in doors.iter().filter(|door| !was_there(**door)).flat_map(|door| reach.regions_at(*door, 4)) {
            merits.entry(region).and_modify(|merit| merit.0 += 1);
        }
        reach.outside = merits.iter().max_by_key(|(region, merit)| (**merit, **region)).map(|(region, _)| *region);
        reach
    }

    /// Those of the stands within `slack` sixteenths of the bottom of a cell.
    fn regions_at(&self, feet: Pos, slack: i32) -> impl Iterator<Item = u32> {
        let is_level = move |stand: &u32| (self.stands.all[*stand as usize].floor - feet.y * 16).abs() <= slack;
        self.stands.in_column(Point::of(feet)).filter(is_level).map(|stand| self.regions[stand as usize])
    }

    /// A `goal` that was there may be reached from any edge: a village across a ravine owes nothing to the new town.
    fn has(&self, feet: Pos, slack: i32, goal: Pos) -> bool {
        let leads_out =
            |region| Some(region) == self.outside || ((self.was_there)(goal) && self.at_the_edge.contains(&region));
        self.regions_at(feet, slack).any(leads_out)
    }

    fn has_bedside(&self, scene: &Scene, head: Pos) -> bool {
        let foot = scene.at(head).state.facing().map_or(head, |facing| head.step(facing.opposite()));
        let mut beside = [head, foot].into_iter().flat_map(|half| Point::of(half).neighbours());
        beside.any(|point| self.has(point.at(head.y), 16, head))
    }
}

fn beds(scene: &Scene) -> Vec<Pos> {
    scene.find(|block| block.state.name().ends_with("_bed") && block.state.has("part", "head"))
}

pub(super) fn check(scene: &Scene, was_there: WasThere, entrances: &[Pos]) -> Vec<(Fault, Pos)> {
    let (doors, beds) = (scene.doors(), beds(scene));
    if doors.is_empty() && beds.is_empty() && entrances.is_empty() {
        return Vec::new();
    }

    let reach = Reach::new(scene, Footholds::new(scene), &doors, was_there);
    let doors = doors.into_iter().filter(|door| !reach.has(*door, 4, *door));
    let beds = beds.into_iter().filter(|bed| !reach.has_bedside(scene, *bed));
    let entrances = entrances.iter().filter(|feet| !reach.has(**feet, 4, **feet));
    let faults = doors.map(|door| (Fault::UnreachableDoor, door)).chain(beds.map(|bed| (Fault::UnreachableBed, bed)));
    faults.chain(entrances.map(|feet| (Fault::UnreachableEntrance, *feet))).collect()
}

/// The new beds and workstations that no villager can walk to. Barrels and cauldrons are taken for furniture.
pub(super) fn as_a_villager(scene: &Scene, was_there: WasThere) -> Vec<(Fault, Pos)> {
    let mut beds = beds(scene);
    let mut workstations = scene.find(|block| profession_at(&block.state).is_some_and(|it| !is_also_furniture(it)));
    beds.retain(|pos| !was_there(*pos));
    workstations.retain(|pos| !was_there(*pos));
    if beds.is_empty() && workstations.is_empty() {
        return Vec::new();
    }

    let reach = Reach::new(scene, Footholds::of_villagers(scene), &scene.doors(), was_there);
    beds.retain(|bed| !reach.has_bedside(scene, *bed));
    workstations.retain(|pos| !Point::of(*pos).around(1).points().any(|point| reach.has(point.at(pos.y), 24, *pos)));
    beds.into_iter().chain(workstations).map(|pos| (Fault::OutOfVillagersReach, pos)).collect()
}

/// For each stand, a number that it shares with exactly those that one can walk to and back from.
fn regions(stands: &Footholds) -> Vec<u32> {
    // Nearly all moves can be made both ways. Merging those first leaves a small graph of drops.
    let (mut levels, mut drops) = (UnionFind::<u32>::new(stands.all.len()), Vec::new());
    for (stand, point) in (0..).zip(stands.all.iter().map(|it| it.point)) {
        let beside = stands.in_column(point.plus(1, 0)).chain(stands.in_column(point.plus(0, 1)));
        for other in (stand + 1..stands.in_column(point).end).chain(beside) {
            match (stands.can_move(stand, other), stands.can_move(other, stand)) {
                (true, true) => _ = levels.union(stand, other),
                (true, false) => drops.push((stand, other)),
                (false, true) => drops.push((other, stand)),
                (false, false) => {}
            }
        }
    }

    // Levels that drops join in a circuit are one region.
    let levels = levels.into_labeling();
    let drops = drops.into_iter().map(|(from, to)| (levels[from as usize], levels[to as usize]));
    let graph: DiGraphMap<u32, ()> = drops.filter(|(from, to)| from != to).collect();
    let mut region_of_level: Vec<u32> = (0..levels.len() as u32).collect();
    for circuit in kosaraju_scc(&graph) {
        for level in &circuit {
            region_of_level[*level as usize] = circuit[0];
        }
    }
    levels.into_iter().map(|level| region_of_level[level as usize]).collect()
}
