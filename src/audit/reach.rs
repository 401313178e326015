//! Doors, beds and levels that cannot be walked to from outside, or not left again.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::Fault;
use super::scene::{Scene, WasThere};
use super::stands::Footholds;
use crate::site::Point;
use crate::voxel::Pos;

/// What `was_there` may be reached from any edge: a village across a ravine owes nothing to the new town.
pub(super) fn check(scene: &Scene, was_there: WasThere, entrances: &[Pos]) -> Vec<(Fault, Pos)> {
    let doors = scene.doors();
    let beds = scene.find(|block| block.state.name().ends_with("_bed") && block.state.has("part", "head"));
    if doors.is_empty() && beds.is_empty() && entrances.is_empty() {
        return Vec::new();
    }

    let stands = Footholds::new(scene);
    let regions = regions(&stands);
    let regions_at = |point: Point, y: i32, slack: i32| {
        let level = stands.in_column(point).filter(|it| (stands.all[*it as usize].floor - y * 16).abs() <= slack);
        level.map(|it| regions[it as usize]).collect::<Vec<_>>()
    };

    // Outside is a region that meets the edge of the build: the one with most doors, then the largest.
    let mut merits: FxHashMap<u32, (usize, usize)> = FxHashMap::default();
    for stand in [0, 1].into_iter().flat_map(|out| scene.area().grown(out).edge()).flat_map(|it| stands.in_column(it)) {
        merits.insert(regions[stand as usize], (0, 0));
    }
    for region in &regions {
        merits.entry(*region).and_modify(|merit| merit.1 += 1);
    }
    for region in
        doors.iter().filter(|door| !was_there(**door)).flat_map(|door| regions_at(Point::of(*door), door.y, 4))
    {
        merits.entry(region).and_modify(|merit| merit.0 += 1);
    }
    let outside = merits.iter().max_by_key(|(region, merit)| (**merit, **region)).map(|(region, _)| *region);

    let leads_out = |found: Vec<u32>, pos: Pos| {
        outside.is_some_and(|it| found.contains(&it))
            || was_there(pos) && found.iter().any(|region| merits.contains_key(region))
    };
    let is_at_bedside = |head: &Pos| {
        let foot = scene.at(*head).state.facing().map_or(*head, |facing| head.step(facing.opposite()));
        [*head, foot]
            .into_iter()
            .flat_map(|half| Point::of(half).neighbours())
            .any(|point| leads_out(regions_at(point, head.y, 16), *head))
    };

    let doors = doors.into_iter().filter(|door| !leads_out(regions_at(Point::of(*door), door.y, 4), *door));
    let beds = beds.into_iter().filter(|bed| !is_at_bedside(bed));
    let entrances = entrances.iter().filter(|feet| !leads_out(regions_at(Point::of(**feet), feet.y, 4), **feet));
    let faults = doors.map(|door| (Fault::UnreachableDoor, door)).chain(beds.map(|bed| (Fault::UnreachableBed, bed)));
    faults.chain(entrances.map(|feet| (Fault::UnreachableEntrance, *feet))).collect()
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
