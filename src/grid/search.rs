//! A* over the numbered states of any game.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;

/// A game in which every action costs one step.
pub(crate) trait Game {
    type State: Copy + Eq + Hash;

    /// A lower bound on the steps left; 0 at a goal and nowhere else.
    fn estimate(&self, state: Self::State) -> u32;

    /// Calls `visit` with each action and the state that it leads to.
    fn moves(&self, state: Self::State, visit: impl FnMut(u8, Self::State));
}

/// A shortest way to a goal.
#[derive(Clone, Debug)]
pub(crate) struct Solution<State> {
    /// From the start to the goal.
    pub(crate) states: Vec<State>,
    pub(crate) actions: Vec<u8>,
    /// How many states the search expanded, the goal included.
    pub(crate) expanded: usize,
}

struct Visit<State> {
    state: State,
    steps: u32,
    parent: u32,
    action: u8,
    closed: bool,
}

/// Searches from `start`, and gives up after expanding `budget` states.
pub(crate) fn solve<G: Game>(game: &G, start: G::State, budget: usize) -> Option<Solution<G::State>> {
    let mut visits = vec![Visit { state: start, steps: 0, parent: 0, action: 0, closed: false }];
    let mut known = FxHashMap::with_capacity_and_hasher(1024, Default::default());
    known.insert(start, 0u32);
    // Of equally promising states the one nearest the goal goes first, then the oldest.
    let rank = |steps: u32, left: u32, index: u32| Reverse((u64::from(steps + left) << 32 | u64::from(left), index));
    let mut open = BinaryHeap::from([rank(0, game.estimate(start), 0)]);
    let mut expanded = 0;

    while let Some(Reverse((key, index))) = open.pop() {
        if std::mem::replace(&mut visits[index as usize].closed, true) {
            continue;
        }
        expanded += 1;
        let steps_left = key as u32;
        if steps_left == 0 {
            return Some(trace(&visits, index, expanded));
        }
        if expanded >= budget {
            break;
        }

        let Visit { state, steps, .. } = visits[index as usize];
        game.moves(state, |action, next| {
            let visit = Visit { state: next, steps: steps + 1, parent: index, action, closed: false };
            let place = match known.entry(next) {
                Entry::Occupied(place) if visits[*place.get() as usize].steps <= visit.steps => return,
                Entry::Occupied(place) => {
                    visits[*place.get() as usize] = visit;
                    *place.get()
                }
                Entry::Vacant(place) => {
                    visits.push(visit);
                    *place.insert(visits.len() as u32 - 1)
                }
            };
            open.push(rank(steps + 1, game.estimate(next), place));
        });
    }
    None
}

fn trace<State: Copy>(visits: &[Visit<State>], goal: u32, expanded: usize) -> Solution<State> {
    let mut way = vec![&visits[goal as usize]];
    let mut index = goal;
    while index != 0 {
        index = visits[index as usize].parent;
        way.push(&visits[index as usize]);
    }
    way.reverse();
    Solution {
        states: way.iter().map(|visit| visit.state).collect(),
        actions: way[1..].iter().map(|visit| visit.action).collect(),
        expanded,
    }
}

/// How many states can be reached from `start`, itself included.
pub(crate) fn count_reachable<G: Game>(game: &G, start: G::State) -> usize {
    let mut seen = rustc_hash::FxHashSet::from_iter([start]);
    let reached = super::flood(start, |state, reached| {
        game.moves(state, |_, next| {
            if seen.insert(next) {
                reached.push(next);
            }
        });
    });
    reached.len()
}
