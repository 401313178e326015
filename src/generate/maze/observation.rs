//! What a policy sees. Nothing in it depends on the level's size, so a policy runs in any box.
//!
//! Models depend on this order and these scales: a change needs a new model version.

use super::Environment;
use super::doors::walled;
use super::task::{Metrics, SOLID};
use crate::generate::model::NetworkKind;
use crate::grid::Cell;
use crate::learn::convolution::Window;

/// A dense policy's window reaches this far to each side of the cursor, and so far up and down for the path.
const SIDE: isize = 2;
/// It reaches this far up and down for solid tiles.
const HEIGHT: usize = 3;
const WIDTH: usize = 2 * SIDE as usize + 1;
const SOLIDS: usize = WIDTH * WIDTH * (2 * HEIGHT + 1);
const PATH: usize = WIDTH * WIDTH * WIDTH;
const PLACE: usize = 12;
const END: usize = 12;
const STATE: usize = 15;
const PREVIEW: usize = 9;

/// What a convolution sees around the cursor: where there is air, and where the path runs.
const CUBE: Window = Window { side: 7, planes: 2 };
/// The paper's view holds all the walls, and so tells where the cursor is. Our smaller one is
/// followed by one input for each part of the level, cut this many times each way.
const PARTS: usize = 7;
/// That one input is set this high, to be heard among the hundreds from the convolution.
const PART_SIGNAL: f32 = 8.0;

pub(super) fn window(network: NetworkKind) -> Option<Window> {
    if network.is_dense() { None } else { Some(CUBE) }
}

/// The number of inputs of a policy with this many actions.
pub(super) fn inputs(network: NetworkKind, actions: usize) -> usize {
    let seen = if network.is_dense() { SOLIDS + PATH } else { CUBE.inputs() + PARTS.pow(3) };
    seen + PLACE + 2 * END + STATE + PREVIEW * (actions - 1)
}

/// Near-linear around 0, and within ±2 however large `value` is.
fn squash(value: f32, scale: f32) -> f32 {
    2.0 * value / (scale + value.abs())
}

fn offset(from: Cell, to: Cell) -> [isize; 3] {
    [0, 1, 2].map(|axis| to[axis] as isize - from[axis] as isize)
}

impl Environment {
    /// Appends the observation, and returns a bit for each action that may be taken. With
    /// `preview`, it includes what each edit would do to the metrics.
    pub(super) fn observe(&mut self, network: NetworkKind, preview: bool, out: &mut Vec<f32>) -> u32 {
        match network {
            NetworkKind::Dense => self.observe_window(out),
            NetworkKind::Convolutional => self.observe_cube(out),
        }
        self.observe_place(out);
        self.observe_state(out);

        let mut allowed = 1;
        for action in 1..self.draft.goal.task.tiles() {
            let Some(tile) = self.tile_for(action) else {
                out.extend([0.0; PREVIEW]);
                continue;
            };
            allowed |= 1 << action;
            if preview {
                let after = self.preview(tile);
                out.extend(self.effect(&after));
            } else {
                out.extend([0.0; PREVIEW]);
            }
        }
        allowed
    }

    fn observe_window(&self, out: &mut Vec<f32>) {
        let here = walled(self.cursor());
        for by in (-SIDE..=SIDE).flat_map(|dz| (-SIDE..=SIDE).map(move |dx| [dx, dz])) {
            let air = self.draft.terrain.air_near(here, by, HEIGHT);
            out.extend((0..=2 * HEIGHT).map(|bit| (!air >> bit & 1) as f32));
        }
        self.observe_path(WIDTH, out);
    }

    fn observe_cube(&self, out: &mut Vec<f32>) {
        let (cursor, level, side) = (self.cursor(), self.level(), CUBE.side);
        let start = out.len();
        out.resize(start + side.pow(3), 0.0);
        let [xs, ys, zs] = [0, 1, 2]
            .map(|axis| cursor[axis].saturating_sub(side / 2)..level.size()[axis].min(cursor[axis] + side / 2 + 1));
        let within = |at: usize, axis: usize| at + side / 2 - cursor[axis];
        for y in ys {
            for z in zs.clone() {
                let row = start + (within(y, 1) * side + within(z, 2)) * side;
                for x in xs.clone() {
                    out[row + within(x, 0)] = f32::from(level[[x, y, z]] != SOLID);
                }
            }
        }
        self.observe_path(side, out);
        let [x, y, z] = [0, 1, 2].map(|axis| cursor[axis] * PARTS / level.size()[axis]);
        let start = out.len();
        out.resize(start + PARTS.pow(3), 0.0);
        out[start + (y * PARTS + z) * PARTS + x] = PART_SIGNAL;
    }

    /// The cells of the path in a cube of this `side` around the cursor.
    fn observe_path(&self, side: usize, out: &mut Vec<f32>) {
        let (start, here) = (out.len(), walled(self.cursor()));
        out.resize(start + side.pow(3), 0.0);
        for &cell in &self.draft.survey.path {
            let [x, y, z] = offset(here, cell).map(|along| (along + side as isize / 2) as usize);
            if x < side && y < side && z < side {
                out[start + (y * side + z) * side + x] = 1.0;
            }
        }
    }

    fn observe_place(&self, out: &mut Vec<f32>) {
        let (cell, size) = (self.cursor(), self.level().size());
        let sweeps_left = self.sweeps.saturating_sub(self.steps / self.level().cells().len());
        out.extend([0, 1, 2].map(|axis| 2.0 * (cell[axis] as f32 + 0.5) / size[axis] as f32 - 1.0));
        out.extend([self.steps < self.level().cells().len(), sweeps_left == 2, sweeps_left == 1].map(f32::from));
        out.extend([(cell[0] + cell[2]) % 2 == 1, cell[1] % 2 == 1].map(f32::from));
        out.extend([0, 1, 2, 3].map(|tile| f32::from(self.level()[cell] == tile)));
        let mut ends = self.draft.survey.ends.map(|end| offset(walled(cell), end));
        // A diameter has no direction, so its nearer end comes first.
        if self.doors().is_none() {
            ends.sort_by_key(|end| end.iter().map(|along| along.abs()).sum::<isize>());
        }
        for end @ [dx, dy, dz] in ends {
            out.extend(end.map(|along| squash(along as f32, 4.0)));
            out.extend([0, 1, 2, 3].map(|across| f32::from(dx.abs() + dz.abs() == across)));
            out.extend([-2, -1, 0, 1, 2].map(|up| f32::from(dy == up)));
        }
    }

    fn observe_state(&self, out: &mut Vec<f32>) {
        let (now, targets) = (self.metrics(), self.draft.goal.targets);
        let length = now.length.unwrap_or(0) as f32;
        let length_to_go = targets.map_or(0.0, |targets| targets.length as f32 - length);
        let wanted_jumps = targets.and_then(|targets| targets.jumps);
        let jumps_to_go = wanted_jumps.map_or(0.0, |jumps| jumps as f32 - now.jumps as f32);

        let state: [f32; STATE] = [
            f32::from(now.length.is_none()),
            squash(length, 100.0),
            squash(now.reach as f32, 100.0),
            squash(now.jumps as f32, 5.0),
            squash(now.gap as f32, 4.0),
            squash(length_to_go, 3.0),
            squash(length_to_go, 30.0),
            f32::from(wanted_jumps.is_some()),
            squash(jumps_to_go.max(0.0), 2.0),
            squash(jumps_to_go.min(0.0), 2.0),
            squash(now.chests as f32, 1.0),
            squash(now.enemies as f32, 3.0),
            squash(now.nearest_enemy as f32, 5.0),
            f32::from(now.jumps < 2),
            f32::from(self.is_valid()),
        ];
        out.extend(state);
    }

    fn effect(&self, after: &Metrics) -> [f32; PREVIEW] {
        let now = self.metrics();
        let gain = self.draft.shaped_loss() - self.draft.goal.shaped_loss(after);
        let change = |of: fn(&Metrics) -> u32, scale: f32| squash(of(after) as f32 - of(&now) as f32, scale);
        [
            2.0 * f32::from(gain > 0.0),
            2.0 * f32::from(gain < 0.0),
            2.0 * squash(gain, 3.0),
            2.0 * squash(gain, 30.0),
            change(|metrics| metrics.length.unwrap_or(0), 5.0),
            change(|metrics| metrics.reach, 5.0),
            change(|metrics| metrics.jumps, 1.0),
            change(|metrics| metrics.gap, 1.0),
            change(|metrics| metrics.length.is_some().into(), 0.5),
        ]
    }
}
