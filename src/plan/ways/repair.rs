//! The repair of a tile map: one road network that reaches every house, and the streets that it needs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grid::{Cell, Grid};

/// What a tile means to the road network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::plan) enum Use {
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

impl Use {
    fn cost(self) -> Option<u32> {
        match self {
            Self::Road => Some(0),
            Self::Served { crossing, .. } => crossing,
            Self::Open(cost) => Some(cost),
            Self::Barrier => None,
        }
    }
}

fn units_beside(uses: &Grid<Use>, cell: Cell) -> impl Iterator<Item = u32> {
    uses.neighbours(cell).filter_map(|next| if let Use::Served { unit, .. } = uses[next] { Some(unit) } else { None })
}

/// Grows one network from `starts`, always by the cheapest way to a house that it does not reach
/// yet, paving what lies between. Returns the network's tiles.
pub(in crate::plan) fn repair(uses: &mut Grid<Use>, starts: &[Cell]) -> Grid<bool> {
    let mut network = Grid::new(uses.size(), false);
    let mut best: Grid<(u32, Option<Cell>)> = Grid::new(uses.size(), (u32::MAX, None));
    let mut served = FxHashSet::default();
    let mut queue: BinaryHeap<_> = starts.iter().map(|start| Reverse((0, *start))).collect();
    for start in starts {
        best[*start].0 = 0;
    }
    while let Some(Reverse((cost, cell))) = queue.pop() {
        if cost > best[cell].0 {
            continue;
        }
        if !network[cell] && (cost == 0 || units_beside(uses, cell).any(|unit| !served.contains(&unit))) {
            let mut next = Some(cell);
            while let Some(paved) = next.filter(|paved| !network[*paved]) {
                next = best[paved].1;
                (network[paved], uses[paved], best[paved]) = (true, Use::Road, (0, None));
                served.extend(units_beside(uses, paved));
                queue.push(Reverse((0, paved)));
            }
            continue;
        }
        for next in uses.neighbours(cell) {
            if let Some(total) = uses[next].cost().map(|step| cost + step).filter(|total| *total < best[next].0) {
                best[next] = (total, Some(cell));
                queue.push(Reverse((total, next)));
            }
        }
    }
    network
}

/// The pairs of road tiles that a street joins. Long straight runs come first, a link that would
/// only close a tiny loop is left out, and so are dead ends that lead to no house and are not `kept`.
pub(in crate::plan) fn streets(uses: &Grid<Use>, kept: impl Fn(Cell) -> bool) -> Vec<[Cell; 2]> {
    /// A link is redundant if its ends are already this few steps apart.
    const SHORT_DETOUR: usize = 5;
    let road = |cell: Cell, by: [isize; 3]| uses.shifted(cell, by).filter(|next| uses[*next] == Use::Road);
    let mut candidates = Vec::new();
    for cell in uses.places().filter(|cell| uses[*cell] == Use::Road) {
        for by in [[1, 0, 0], [0, 0, 1]] {
            let run = |by| std::iter::successors(Some(cell), move |at| road(*at, by)).take(8).count();
            candidates.extend(road(cell, by).map(|next| (Reverse(run(by) + run(by.map(|it| -it))), cell, next)));
        }
    }
    candidates.sort_unstable();
    let mut links: Grid<Vec<Cell>> = Grid::new(uses.size(), Vec::new());
    for (_, from, to) in candidates {
        let mut near = vec![from];
        for _ in 0..SHORT_DETOUR {
            near.extend(near.iter().flat_map(|cell| links[*cell].clone()).collect::<Vec<_>>());
            near.sort_unstable();
            near.dedup();
        }
        if !near.contains(&to) {
            links[from].push(to);
            links[to].push(from);
        }
    }
    let mut frontages: FxHashMap<u32, usize> = FxHashMap::default();
    let roads: Vec<Cell> = uses.places().filter(|cell| !links[*cell].is_empty()).collect();
    for unit in roads.iter().flat_map(|cell| units_beside(uses, *cell)) {
        *frontages.entry(unit).or_default() += 1;
    }
    let mut ends = roads.clone();
    while let Some(end) = ends.pop() {
        if let [before] = links[end][..]
            && !kept(end)
            && units_beside(uses, end)
                .all(|unit| frontages[&unit] > units_beside(uses, end).filter(|it| *it == unit).count())
        {
            for unit in units_beside(uses, end) {
                *frontages.entry(unit).or_default() -= 1;
            }
            links[end].clear();
            links[before].retain(|cell| *cell != end);
            ends.push(before);
        }
    }
    let pairs = roads.iter().flat_map(|&from| links[from].iter().map(move |&to| [from, to]));
    pairs.filter(|[from, to]| from < to).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seed;

    #[test]
    fn every_house_ends_up_beside_one_network() {
        for case in 0..40 {
            let mut uses = Grid::from_fn([12, 1, 9], |[x, _, z]| match seed::derive(case, &[x as i64, z as i64]) % 5 {
                0 => Use::Road,
                1 => Use::Open(2),
                _ => Use::Served { unit: (z * 12 + x) as u32, crossing: Some(5) },
            });
            let network = repair(&mut uses, &[[6, 0, 4]]);
            let mut reached = vec![[6, 0, 4]];
            for index in 0.. {
                let Some(&cell) = reached.get(index) else { break };
                let new: Vec<_> =
                    uses.neighbours(cell).filter(|it| uses[*it] == Use::Road && !reached.contains(it)).collect();
                reached.extend(new);
            }
            assert_eq!(reached.len(), network.cells().iter().filter(|it| **it).count());
            for house in uses.places().filter(|cell| matches!(uses[*cell], Use::Served { .. })) {
                assert!(uses.neighbours(house).any(|next| reached.contains(&next)), "case {case}: {house:?}");
            }
        }
    }
}
