//! Doors and beds that cannot be walked to from outside, or not left again.

use rustc_hash::FxHashMap;

use super::Fault;
use super::scene::Scene;
use super::stands::Stands;
use crate::site::{Point, Rect};
use crate::voxel::Pos;

const UNSEEN: u32 = u32::MAX;

pub(super) fn check(scene: &Scene) -> Vec<(Fault, Pos)> {
    let doors = scene.find(|block| block.state.name().ends_with("_door") && !block.state.has("half", "upper"));
    let beds = scene.find(|block| block.state.name().ends_with("_bed") && block.state.has("part", "head"));
    if doors.is_empty() && beds.is_empty() {
        return Vec::new();
    }
    let stands = Stands::new(scene);
    let regions = regions(&stands);
    let regions_at = |point: Point, y: i32, slack: i32| {
        let level = stands.in_column(point).filter(|it| (stands.all[*it as usize].floor - y * 16).abs() <= slack);
        level.map(|it| regions[it as usize]).collect::<Vec<_>>()
    };
    // Outside is a region that meets the edge of the build: the one with most doors, then the largest.
    let mut merits: FxHashMap<u32, (usize, usize)> = FxHashMap::default();
    for stand in Rect::of(scene.bounds)
        .grown(1)
        .points()
        .filter(|point| !Rect::of(scene.bounds).grown(-1).contains(*point))
        .flat_map(|it| stands.in_column(it))
    {
        merits.insert(regions[stand as usize], (0, 0));
    }
    for region in &regions {
        merits.entry(*region).and_modify(|merit| merit.1 += 1);
    }
    for region in doors.iter().flat_map(|door| regions_at(Point::of(*door), door.y, 4)) {
        merits.entry(region).and_modify(|merit| merit.0 += 1);
    }
    let outside =
        merits.into_iter().max_by_key(|(region, merit)| (*merit, *region)).map_or(UNSEEN, |(region, _)| region);
    let is_at_bedside = |head: &Pos| {
        let foot = scene.at(*head).state.facing().map_or(*head, |facing| head.step(facing.opposite()));
        [*head, foot]
            .into_iter()
            .flat_map(|half| Point::of(half).neighbours())
            .any(|point| regions_at(point, head.y, 16).contains(&outside))
    };
    let doors = doors.into_iter().filter(|door| !regions_at(Point::of(*door), door.y, 4).contains(&outside));
    let beds = beds.into_iter().filter(|bed| !is_at_bedside(bed));
    doors.map(|door| (Fault::UnreachableDoor, door)).chain(beds.map(|bed| (Fault::UnreachableBed, bed))).collect()
}

/// For each stand, a number that it shares with exactly those that one can walk to and back from
/// (Kosaraju's algorithm).
fn regions(stands: &Stands) -> Vec<u32> {
    let count = stands.all.len() as u32;
    let (mut seen, mut finished) = (vec![false; count as usize], Vec::new());
    let mut stack: Vec<(u32, bool)> = (0..count).map(|stand| (stand, false)).collect();
    while let Some((stand, is_done)) = stack.pop() {
        if is_done {
            finished.push(stand);
        } else if !std::mem::replace(&mut seen[stand as usize], true) {
            stack.push((stand, true));
            stack.extend(
                stands
                    .near(stand)
                    .filter(|next| !seen[*next as usize] && stands.can_move(stand, *next))
                    .map(|next| (next, false)),
            );
        }
    }
    let mut regions = vec![UNSEEN; count as usize];
    for root in finished.into_iter().rev() {
        let mut open = vec![root];
        while let Some(stand) = open.pop() {
            if regions[stand as usize] == UNSEEN {
                regions[stand as usize] = root;
                open.extend(
                    stands
                        .near(stand)
                        .filter(|before| regions[*before as usize] == UNSEEN && stands.can_move(*before, stand)),
                );
            }
        }
    }
    regions
}
