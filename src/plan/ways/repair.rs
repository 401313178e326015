//! The repair of a tile map: one road network that reaches every house, and the streets that it needs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grid::{Cell, Grid};

/// What a tile means to the road network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Road,
    /// Needs a road beside one of the tiles with this number; `crossing` is the cost of paving it.
    Served {
        unit: u32,
        crossing: Option<u32>,
    },
    /// May be paved, at this cost.
    Open(u32),
    Barrier,
}

impl Role {
    fn cost(self) -> Option<u32> {
        match self {
            Self::Road => Some(0),
            Self::Served { crossing, .. } => crossing,
            Self::Open(cost) => Some(cost),
            Self::Barrier => None,
        }
    }
}

fn units_beside(roles: &Grid<Role>, cell: Cell) -> impl Iterator<Item = u32> {
    roles
        .neighbours(cell)
        .filter_map(|next| if let Role::Served { unit, .. } = roles[next] { Some(unit) } else { None })
}

/// Grows one network from `starts`, always by the cheapest way to a house that it does not reach
/// yet, paving what lies between. Returns the network's tiles.
pub(super) fn repair(roles: &mut Grid<Role>, starts: &[Cell]) -> Grid<bool> {
    let mut network = Grid::new(roles.size(), false);
    let mut best: Grid<(u32, Option<Cell>)> = Grid::new(roles.size(), (u32::MAX, None));
    let mut served = FxHashSet::default();
    let mut queue: BinaryHeap<_> = starts.iter().map(|start| Reverse((0, *start))).collect();
    for start in starts {
        best[*start].0 = 0;
    }
    while let Some(Reverse((cost, cell))) = queue.pop() {
        if cost > best[cell].0 {
            continue;
        }
        if !network[cell] && (cost == 0 || units_beside(roles, cell).any(|unit| !served.contains(&unit))) {
            let mut next = Some(cell);
            while let Some(paved) = next.filter(|paved| !network[*paved]) {
                next = best[paved].1;
                (network[paved], roles[paved], best[paved]) = (true, Role::Road, (0, None));
                served.extend(units_beside(roles, paved));
                queue.push(Reverse((0, paved)));
            }
            continue;
        }
        for next in roles.neighbours(cell) {
            if let Some(total) = roles[next].cost().map(|step| cost + step).filter(|total| *total < best[next].0) {
                best[next] = (total, Some(cell));
                queue.push(Reverse((total, next)));
            }
        }
    }
    network
}

/// For each road tile, those that a street joins it to. Long straight runs come first, a link that would
/// only close a tiny loop is left out, and so are dead ends that lead to no house and are not `kept`.
pub(super) fn streets(roles: &Grid<Role>, kept: impl Fn(Cell) -> bool) -> Grid<Vec<Cell>> {
    let mut links: Grid<Vec<Cell>> = Grid::new(roles.size(), Vec::new());
    for [from, to] in straightest_first(roles) {
        if !is_near(&links, from, to) {
            links[from].push(to);
            links[to].push(from);
        }
    }
    prune(&mut links, roles, kept);
    links
}

/// All pairs of road tiles that share a side.
fn straightest_first(roles: &Grid<Role>) -> Vec<[Cell; 2]> {
    let road = |cell: Cell, by: [isize; 3]| roles.shifted(cell, by).filter(|next| roles[*next] == Role::Road);
    let mut pairs = Vec::new();
    for cell in roles.places().filter(|cell| roles[*cell] == Role::Road) {
        for by in [[1, 0, 0], [0, 0, 1]] {
            let run = |by| std::iter::successors(Some(cell), move |at| road(*at, by)).take(8).count();
            if let Some(next) = road(cell, by) {
                pairs.push((Reverse(run(by) + run(by.map(|it| -it))), [cell, next]));
            }
        }
    }
    pairs.sort_unstable();
    pairs.into_iter().map(|(_, pair)| pair).collect()
}

/// Whether two tiles are so few links apart that one more would only close a tiny loop.
fn is_near(links: &Grid<Vec<Cell>>, from: Cell, to: Cell) -> bool {
    const SHORT_DETOUR: usize = 5;
    let mut near = vec![from];
    for _ in 0..SHORT_DETOUR {
        for index in 0..near.len() {
            near.extend(&links[near[index]]);
        }
        near.sort_unstable();
        near.dedup();
    }
    near.contains(&to)
}

/// Shortens dead ends for as long as every house keeps a road.
fn prune(links: &mut Grid<Vec<Cell>>, roles: &Grid<Role>, kept: impl Fn(Cell) -> bool) {
    let mut ends: Vec<Cell> = roles.places().filter(|cell| !links[*cell].is_empty()).collect();
    let mut frontages: FxHashMap<u32, usize> = FxHashMap::default();
    for unit in ends.iter().flat_map(|cell| units_beside(roles, *cell)) {
        *frontages.entry(unit).or_default() += 1;
    }

    while let Some(end) = ends.pop() {
        let [before] = links[end][..] else { continue };
        let has_another = |unit: u32| frontages[&unit] > units_beside(roles, end).filter(|it| *it == unit).count();
        if kept(end) || !units_beside(roles, end).all(has_another) {
            continue;
        }
        for unit in units_beside(roles, end) {
            *frontages.entry(unit).or_default() -= 1;
        }
        links[end].clear();
        links[before].retain(|cell| *cell != end);
        ends.push(before);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seed;

    #[test]
    fn every_house_ends_up_beside_one_network() {
        for case in 0..40 {
            let mut roles =
                Grid::from_fn([12, 1, 9], |[x, _, z]| match seed::derive(case, &[x as i64, z as i64]) % 5 {
                    0 => Role::Road,
                    1 => Role::Open(2),
                    _ => Role::Served { unit: (z * 12 + x) as u32, crossing: Some(5) },
                });
            let network = repair(&mut roles, &[[6, 0, 4]]);
            let mut reached = vec![[6, 0, 4]];
            for index in 0.. {
                let Some(&cell) = reached.get(index) else { break };
                let new: Vec<_> =
                    roles.neighbours(cell).filter(|it| roles[*it] == Role::Road && !reached.contains(it)).collect();
                reached.extend(new);
            }
            assert_eq!(reached.len(), network.cells().iter().filter(|it| **it).count());
            for house in roles.places().filter(|cell| matches!(roles[*cell], Role::Served { .. })) {
                assert!(roles.neighbours(house).any(|next| reached.contains(&next)), "case {case}: {house:?}");
            }
        }
    }
}
