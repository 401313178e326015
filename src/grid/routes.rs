//! Shortest paths and the exact diameter, under the moves of the 3D PCGRL paper.

use super::Cell;
use super::moves::{Effort, JUMP_BITS, Move, Moves, Terrain};

/// Small enough that two can be added.
const UNREACHED: Effort = Effort::MAX / 4;

/// The size of a path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    /// 1 plus the costs of its moves; 0 if there is no path.
    pub(crate) length: u32,
    pub(crate) jumps: u32,
}

impl Span {
    fn of(effort: Effort) -> Self {
        Self { length: 1 + (effort >> JUMP_BITS) as u32, jumps: (effort & ((1 << JUMP_BITS) - 1)) as u32 }
    }
}

/// The shortest paths from one stand.
#[derive(Clone, Debug, Default)]
struct Tree {
    efforts: Vec<Effort>,
    parents: Vec<u32>,
    /// Every stand that was reached, once for each time that its effort fell.
    reached: Vec<u32>,
}

impl Tree {
    fn clear(&mut self, stands: usize) {
        for stand in self.reached.drain(..) {
            self.efforts[stand as usize] = UNREACHED;
        }
        self.efforts.resize(stands, UNREACHED);
        self.parents.resize(stands, 0);
    }

    /// Moves cost 1 to 3, so a plain queue seldom visits a stand twice, and beats a heap.
    #[inline]
    fn grow<const N: usize>(&mut self, moves: &[[Move; N]], root: u32, allowed: impl Fn(usize) -> bool) {
        self.clear(moves.len());
        let Self { efforts, parents, reached } = self;
        efforts[root as usize] = 0;
        parents[root as usize] = root;
        reached.push(root);
        let mut next = 0;
        while let Some(&stand) = reached.get(next) {
            next += 1;
            let so_far = efforts[stand as usize];
            for step in &moves[stand as usize] {
                let to = step.to as usize;
                let effort = so_far + Effort::from(step.effort);
                if effort < efforts[to] && allowed(to) {
                    efforts[to] = effort;
                    parents[to] = stand;
                    reached.push(step.to);
                }
            }
        }
    }

    fn farthest(&self) -> Option<(Effort, u32)> {
        self.reached.iter().map(|&stand| (self.efforts[stand as usize], stand)).max_by_key(|entry| entry.0)
    }
}

/// Finds paths in one terrain after another, with no allocation after the first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Router {
    moves: Moves,
    reversed: Vec<[Move; 8]>,
    outward: Tree,
    inward: Tree,
    /// Lower and upper bounds on the longest shortest path from each stand.
    bounds: Vec<(Effort, Effort)>,
    candidates: Vec<u32>,
}

impl Router {
    /// Reads the terrain that the other methods answer for.
    pub(crate) fn survey(&mut self, terrain: &Terrain) {
        self.moves.survey(terrain);
    }

    /// Finds the shortest paths from `start`. If it is no stand, nothing is reached.
    pub(crate) fn explore(&mut self, start: Cell) {
        match self.moves.stand_at(start) {
            Some(root) => self.outward.grow(&self.moves.from, root, |_| true),
            None => self.outward.clear(self.moves.stands.len()),
        }
    }

    /// The stands that the last exploration reached, some of them twice.
    pub(crate) fn reached(&self) -> impl Iterator<Item = Cell> + Clone {
        self.outward.reached.iter().map(|&stand| self.moves.stands[stand as usize])
    }

    pub(crate) fn farthest(&self) -> Option<(Span, Cell)> {
        self.outward.farthest().map(|(effort, stand)| (Span::of(effort), self.moves.stands[stand as usize]))
    }

    pub(crate) fn span_to(&self, end: Cell) -> Option<Span> {
        let effort = self.outward.efforts[self.moves.stand_at(end)? as usize];
        if effort < UNREACHED { Some(Span::of(effort)) } else { None }
    }

    /// Appends the stands from the last exploration's start to `end`, if that was reached.
    pub(crate) fn trace(&self, end: Cell, path: &mut Vec<Cell>) {
        if self.span_to(end).is_none() {
            return;
        }
        let Some(mut stand) = self.moves.stand_at(end) else { return };

        let first = path.len();
        loop {
            path.push(self.moves.stands[stand as usize]);
            let parent = self.outward.parents[stand as usize];
            if parent == stand {
                break;
            }
            stand = parent;
        }
        path[first..].reverse();
    }

    /// The longest shortest path over all ordered pairs of stands, with its two ends.
    ///
    /// Each search bounds the answer of every stand that can both reach its root and be reached
    /// from it (Takes and Kosters, 2011), so a few searches rule out all the rest.
    pub(crate) fn diameter(&mut self) -> Option<(Span, [Cell; 2])> {
        let Self { moves, reversed, outward, inward, bounds, candidates } = self;
        let count = moves.stands.len();
        reversed.clear();
        bounds.clear();
        bounds.resize(count, (0, UNREACHED));
        let mut longest = 0;
        let mut ends = [0, 0];

        for first in 0..count as u32 {
            let (_, upper) = bounds[first as usize];
            let is_isolated = || moves.from[first as usize].iter().all(|step| step.effort == 0);
            if upper <= longest || is_isolated() {
                continue;
            }

            let mut root = first;
            let mut two_way = true;
            for round in 0.. {
                outward.grow(&moves.from, root, |_| true);
                let (reach, end) = outward.farthest()?;
                if reach > longest {
                    longest = reach;
                    ends = [root, end];
                }

                // If every move can be made backwards, the way in is the way out, and one search is saved.
                if round == 0 {
                    two_way = !outward.reached.iter().any(|&stand| moves.has_one_way_exit(stand));
                }
                if !two_way {
                    if reversed.is_empty() {
                        moves.reverse_into(reversed);
                    }
                    inward.grow(reversed, root, |stand| outward.efforts[stand] < UNREACHED);
                }
                let inward = if two_way { &*outward } else { &*inward };
                if round == 0 {
                    candidates.clone_from(&inward.reached);
                }

                candidates.retain(|&stand| {
                    let (there, back) = (outward.efforts[stand as usize], inward.efforts[stand as usize]);
                    let (lower, upper) = &mut bounds[stand as usize];
                    *lower = (*lower).max(back).max(reach - there);
                    *upper = (*upper).min(back + reach);
                    *upper > longest
                });

                // Outlying stands raise the answer; central ones lower the bounds of the others.
                let next = if round < 2 || round % 2 == 1 {
                    candidates.iter().max_by_key(|&&stand| bounds[stand as usize].1)
                } else {
                    candidates.iter().min_by_key(|&&stand| bounds[stand as usize].0)
                };
                let Some(&next) = next else { break };
                root = next;
            }
        }

        if count == 0 {
            return None;
        }
        Some((Span::of(longest), ends.map(|stand| moves.stands[stand as usize])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seed;
    use crate::grid::Grid;

    /// The moves as the paper words them, and Floyd and Warshall's search over all pairs.
    fn plain_diameter(air: &Grid<bool>) -> u32 {
        let is_air = |cell: Cell, by: [isize; 3]| air.shifted(cell, by).is_some_and(|cell| air[cell]);
        let stands: Vec<Cell> =
            air.places().filter(|&cell| air[cell] && is_air(cell, [0, 1, 0]) && !is_air(cell, [0, -1, 0])).collect();
        let cost = |&a: &Cell, &b: &Cell| {
            let [dx, dy, dz] = [0, 1, 2].map(|axis| b[axis] as isize - a[axis] as isize);
            let tall = |cell| is_air(cell, [0, 2, 0]);
            let gap = || dx * dz == 0 && (-2..=2).all(|up| is_air(a, [dx / 2, up, dz / 2]));
            match (dx.abs() + dz.abs(), dy.abs()) {
                (0, 0) => 0,
                (1, 0) => 1,
                (1, 1) if tall(if dy > 0 { a } else { b }) => 2,
                (2, rise @ (0 | 1)) if gap() && tall(a) && tall(b) => 2 + rise as u32,
                _ => 9999,
            }
        };
        let mut costs: Vec<Vec<u32>> = stands.iter().map(|a| stands.iter().map(|b| cost(a, b)).collect()).collect();
        for via in 0..stands.len() {
            let onward = costs[via].clone();
            for row in costs.iter_mut().filter(|row| row[via] < 9999) {
                let first = row[via];
                for (cost, rest) in row.iter_mut().zip(&onward) {
                    *cost = (*cost).min(first + rest);
                }
            }
        }
        costs.concat().into_iter().filter(|&cost| cost < 9999).max().map_or(0, |cost| cost + 1)
    }

    #[test]
    fn the_diameter_equals_a_search_over_all_pairs() {
        let mut router = Router::default();
        for case in 0..600 {
            let size = [[7, 7, 7], [9, 5, 3], [3, 120, 3], [1, 2, 1]][case as usize % 4];
            let solid_share = 0.05 + 0.4 * seed::fraction(case, &[]);
            let air = Grid::from_fn(size, |cell| seed::fraction(case, &cell.map(|at| at as i64)) > solid_share);
            router.survey(&Terrain::new(size, |cell| air[cell]));
            let found = router.diameter();
            assert_eq!(found.map_or(0, |(span, _)| span.length), plain_diameter(&air), "case {case}");
            if let Some((span, [start, end])) = found {
                router.explore(start);
                assert_eq!(router.span_to(end), Some(span));
            }
        }
    }

    #[test]
    fn a_staircase_crosses_the_bands_of_tall_terrain() {
        let mut router = Router::default();
        router.survey(&Terrain::new([130, 132, 1], |[x, y, _]| y >= x));
        assert_eq!(router.diameter().unwrap().0, Span { length: 1 + 2 * 129, jumps: 0 });
    }
}
