//! Who is in the game, and what other threads have to tell them.

use std::collections::VecDeque;
use std::sync::Mutex;

use uuid::Uuid;

use super::lock;

pub(super) const MOST_PLAYERS: usize = 32;
/// The game's own limit, in characters.
pub(super) const LONGEST_CHAT: usize = 256;
/// Older notices are dropped once this many wait.
const MOST_NOTICES: usize = 256;

#[derive(Clone)]
pub(super) struct Player {
    pub(super) name: String,
    pub(super) uuid: Uuid,
    pub(super) position: [f64; 3],
    /// Yaw and pitch.
    pub(super) rotation: [f32; 2],
}

pub(super) enum Notice {
    Say(String),
    Teleport([f64; 3]),
}

#[derive(Default)]
pub(super) struct Players {
    present: Mutex<Vec<Player>>,
    notices: Mutex<VecDeque<(Option<Uuid>, Notice)>>,
}

impl Players {
    /// As of the last tick.
    pub(super) fn list(&self) -> Vec<Player> {
        lock(&self.present).clone()
    }

    pub(super) fn update(&self, present: Vec<Player>) {
        *lock(&self.present) = present;
    }

    /// For one player, or for all.
    pub(super) fn tell(&self, player: Option<Uuid>, notice: Notice) {
        let mut notices = lock(&self.notices);
        if notices.len() == MOST_NOTICES {
            notices.pop_front();
        }
        notices.push_back((player, notice));
    }

    pub(super) fn take_notices(&self) -> VecDeque<(Option<Uuid>, Notice)> {
        std::mem::take(&mut lock(&self.notices))
    }
}
