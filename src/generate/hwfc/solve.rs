//! The lowest level: collapse the window of least entropy until none is left. A contradiction is
//! met by backtracking, and if that is slow by redoing an ever larger neighbourhood.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::Rng;

use super::hierarchy::Placer;
use super::settings::Mode;
use super::wave::{Contradiction, Wave, members};
use crate::base::Result;
use crate::base::seed::Stream;
use crate::grid::Cell;

/// Choices that are kept for backtracking.
const REMEMBERED: usize = 256;
/// Each step back is one setback. Past this many, a neighbourhood is redone.
const MOST_SETBACKS: u32 = 96;
/// A step back that meets another contradiction counts this many more, since the cause lies deep.
const FAILED_STEP_SETBACKS: u32 = 7;
/// Open windows up to this far beyond a redone neighbourhood still lack the patterns that its choices ruled out.
const REOPENED_MARGIN: usize = 6;
/// A redo counts against the windows this near its centre, which makes their next one wider.
const BLAMED_RADIUS: usize = 4;
/// A large map is finished this many rows at a time. Otherwise open patches get walled in far behind
/// the frontier, where only redoing everything around them would help.
const BAND: usize = 4;
const DEEPEST_UNBANDED: usize = 64;
const DECIDED: u32 = u32::MAX;

struct Choice {
    mark: usize,
    window: usize,
    pattern: usize,
}

/// Undecided windows by band, then entropy.
struct Agenda {
    heap: BinaryHeap<Reverse<(u32, u32, u32)>>,
    /// Each window's current key; heap entries with another key are stale.
    keys: Vec<u32>,
    /// Windows from here on may be undecided and yet not in the heap, since nothing has touched them.
    unvisited: usize,
    salt: u32,
    /// For each window, the last round in which it was updated.
    updated: Vec<u32>,
    round: u32,
    next_purge: usize,
    /// For each window, the round in which it was last decided.
    decided: Vec<u32>,
}

impl Agenda {
    fn update(&mut self, wave: &Wave, window: usize) {
        let (mut count, mut total, mut information) = (0, 0.0, 0.0);
        for pattern in members(wave.set(window)) {
            count += 1;
            total += wave.patterns.weights[pattern];
            information += wave.patterns.information[pattern];
        }
        let key = match count {
            0 | 1 => DECIDED,
            // The low bits break ties differently in each run.
            _ => {
                (((libm::logf(total) - information / total) * 4096.0) as u32) << 12
                    | (window as u32).wrapping_mul(self.salt) >> 20
            }
        };
        if key == DECIDED {
            self.decided[window] = self.round;
        }
        if std::mem::replace(&mut self.keys[window], key) != key && key != DECIDED {
            let depth = wave.windows.size()[2];
            let band = if depth > DEEPEST_UNBANDED { wave.windows.place_of(window)[2] / BAND } else { 0 };
            self.heap.push(Reverse((band as u32, key, window as u32)));
        }
    }

    fn update_all(&mut self, wave: &Wave, windows: &[u32]) {
        self.round = self.round.wrapping_add(1);
        for window in windows.iter().map(|window| *window as usize) {
            if std::mem::replace(&mut self.updated[window], self.round) != self.round {
                self.update(wave, window);
            }
        }
    }

    fn next(&mut self, wave: &Wave) -> Option<usize> {
        // Stale entries would otherwise make the heap as large as the map, and slow.
        if self.heap.len() > self.next_purge {
            self.heap.retain(|Reverse((_, key, window))| self.keys[*window as usize] == *key);
            self.next_purge = 2 * self.heap.len() + 1024;
        }
        loop {
            match self.heap.pop() {
                Some(Reverse((_, key, window))) if self.keys[window as usize] == key => {
                    self.keys[window as usize] = DECIDED;
                    return Some(window as usize);
                }
                Some(_) => {}
                None if self.unvisited == self.keys.len() => return None,
                None => {
                    let decided = self.decided[self.unvisited];
                    self.update(wave, self.unvisited);
                    self.decided[self.unvisited] = decided;
                    self.unvisited += 1;
                }
            }
        }
    }
}

struct Search {
    agenda: Agenda,
    choices: Vec<Choice>,
    /// The sets before any choice, which a neighbourhood is put back to.
    base: Vec<u64>,
    /// For each window, how many redone neighbourhoods were centred near it.
    redone: Vec<u8>,
    setbacks: u32,
}

/// Decides every window within `budget` work. Returns how often each pattern was chosen.
pub(super) fn collapse(placer: &mut Placer, budget: u64) -> Result<Vec<u32>> {
    let count = placer.wave.windows.cells().len();
    let agenda = Agenda {
        heap: BinaryHeap::new(),
        keys: vec![DECIDED; count],
        unvisited: 0,
        salt: placer.random.random::<u32>() | 1,
        updated: vec![0; count],
        round: 0,
        next_purge: 0,
        decided: vec![0; count],
    };
    let mut search =
        Search { agenda, choices: Vec::new(), base: placer.wave.snapshot(), redone: vec![0; count], setbacks: 0 };
    let limit = placer.wave.work + budget;
    let mut chosen = vec![0; placer.wave.patterns.count()];

    placer.wave.forget();
    let [width, _, depth] = placer.wave.windows.size();
    let starts = if depth > DEEPEST_UNBANDED { width } else { count };
    search.agenda.update(&placer.wave, placer.random.random_range(0..starts));

    while let Some(window) = search.agenda.next(&placer.wave) {
        placer.request.progress.check()?;
        let mark = placer.wave.mark();
        if placer.model.mode == Mode::Mwfc
            && let Some(stamped) = placer.offer_elements(window)
        {
            search.pin(&mut placer.wave, window, mark, &stamped);
            continue;
        }

        let (wave, random) = (&mut placer.wave, &mut placer.random);
        let laid = placer.model.larger.iter().find_map(|larger| larger.lay(wave, window, random));
        let pattern = laid.unwrap_or_else(|| draw(wave, window, random));
        chosen[pattern] += 1;
        search.choices.push(Choice { mark, window, pattern });
        wave.decide(window, pattern);
        match wave.propagate() {
            Ok(()) => search.agenda.update_all(wave, wave.changed_since(mark)),
            Err(place) if wave.work > limit => return Err(wave.explain(&place, "the rules could not be met")),
            Err(place) => search.recover(wave, place),
        }
        if search.choices.len() >= REMEMBERED {
            search.commit(wave);
        }
    }
    placer.decided = search.agenda.decided;
    Ok(chosen)
}

fn draw(wave: &Wave, window: usize, random: &mut Stream) -> usize {
    let weight = |pattern: usize| wave.patterns.weights[pattern];
    let mut left = random.random::<f32>() * members(wave.set(window)).map(weight).sum::<f32>();
    let mut last = 0;
    for pattern in members(wave.set(window)) {
        (last, left) = (pattern, left - weight(pattern));
        if left < 0.0 {
            break;
        }
    }
    last
}

impl Search {
    fn commit(&mut self, wave: &mut Wave) {
        self.choices.clear();
        self.setbacks = 0;
        wave.forget();
    }

    /// Makes an element's tiles survive the redoing of their neighbourhood.
    fn pin(&mut self, wave: &mut Wave, window: usize, mark: usize, stamped: &[(Cell, u8)]) {
        for &(cell, tile) in stamped {
            let (window, offset) = wave.window_of(cell);
            let base = &mut self.base[window * wave.patterns.words..];
            for (word, holding) in base.iter_mut().zip(wave.patterns.holding(offset, tile)) {
                *word &= holding;
            }
        }
        self.agenda.update_all(wave, wave.changed_since(mark));
        self.agenda.update(wave, window);
        self.commit(wave);
    }

    fn recover(&mut self, wave: &mut Wave, mut place: Contradiction) {
        let mut touched = Vec::new();
        while let Some(Choice { mark, window, pattern }) = self.choices.pop() {
            touched.extend_from_slice(wave.changed_since(mark));
            wave.undo(mark);
            self.setbacks += 1;
            wave.change(window, |index, word| if index == pattern / 64 { word & !(1 << (pattern % 64)) } else { word });
            let outcome = wave.propagate();
            touched.extend_from_slice(wave.changed_since(mark));
            match outcome {
                Ok(()) if self.setbacks <= MOST_SETBACKS => return self.agenda.update_all(wave, &touched),
                Ok(()) => {}
                Err(deeper) => place = deeper,
            }

            wave.undo(mark);
            self.setbacks += FAILED_STEP_SETBACKS;
            if self.setbacks > MOST_SETBACKS {
                break;
            }
        }

        self.commit(wave);
        self.redo_around(wave, place.0);
        self.agenda.update_all(wave, &touched);
        self.agenda.update_all(wave, wave.changed_since(0));
        wave.forget();
    }

    /// Puts the windows around `centre` back as they were before any choice.
    fn redo_around(&mut self, wave: &mut Wave, centre: usize) {
        let (middle, size) = (wave.windows.place_of(centre), wave.windows.size());
        // Mostly small, and twice as wide half as often: a large redo brings contradictions of its own.
        let radius = 2 + (2 << (u32::from(self.redone[centre]) + 1).trailing_zeros());

        let range = |axis: usize, radius: usize| {
            middle[axis].saturating_sub(radius)..(middle[axis] + radius + 1).min(size[axis])
        };
        let reach = radius + REOPENED_MARGIN;
        for y in range(1, reach + 1) {
            for (z, x) in range(2, reach + 1).flat_map(|z| range(0, reach + 1).map(move |x| (z, x))) {
                let window = wave.windows.index_of([x, y, z]);
                let within = |radius| [x, y, z].iter().enumerate().all(|(axis, at)| range(axis, radius).contains(at));
                if within(BLAMED_RADIUS) {
                    self.redone[window] = self.redone[window].wrapping_add(1);
                }
                if within(radius) || (within(reach) && members(wave.set(window)).nth(1).is_some()) {
                    let base = &self.base[window * wave.patterns.words..];
                    wave.change(window, |index, _| base[index]);
                }
                wave.enqueue(window);
            }
        }
        // Sets only grew from a consistent state, so this cannot fail; if it did, nothing is lost.
        if wave.propagate().is_err() {
            wave.undo(0);
        }
    }
}
