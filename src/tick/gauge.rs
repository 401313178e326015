//! What a comparator reads from a container, a cake or a cauldron.

use super::power::FULL;
use super::world::World;
use crate::game::stack_size;
use crate::voxel::{Fields, Pos};

impl World<'_> {
    /// `None` for a block that has nothing to read.
    pub(super) fn gauge(&self, pos: Pos) -> Option<u8> {
        let id = self.id(pos);
        if !self.block(id).is_gauged {
            return None;
        }

        let state = self.state(id);
        let number = |key: &str| state.property(key).and_then(|value| value.parse::<u8>().ok()).unwrap_or(0);
        let slots = match state.short_name() {
            "end_portal_frame" => return Some(if state.has("eye", "true") { FULL } else { 0 }),
            name if name.ends_with("cake") => return Some(2 * (7 - number("bites").min(6))),
            name if name.ends_with("cauldron") || name == "composter" => return Some(number("level").min(FULL)),
            "furnace" | "blast_furnace" | "smoker" => 3,
            "hopper" | "brewing_stand" => 5,
            "dispenser" | "dropper" => 9,
            _ => 27,
        };

        // A double chest is read as one.
        let other_half = match state.property("type") {
            Some("left") => Some(pos.step(self.block(id).facing.turned(1))),
            Some("right") => Some(pos.step(self.block(id).facing.turned(3))),
            _ => None,
        };
        let fullness = match other_half {
            Some(other) => (self.stacks_in(pos) + self.stacks_in(other)) / f64::from(2 * slots),
            None => self.stacks_in(pos) / f64::from(slots),
        };
        Some(if fullness > 0.0 { 1 + (fullness.min(1.0) * 14.0) as u8 } else { 0 })
    }

    fn stacks_in(&self, pos: Pos) -> f64 {
        let Some(container) = self.blocks.block_entity(pos) else { return 0.0 };
        let mut stacks = 0.0;
        for item in container.data.children("Items") {
            let count = item.int("count").or(item.int("Count")).unwrap_or(1);
            stacks += f64::from(count) / f64::from(stack_size(item.text("id").unwrap_or_default()));
        }
        stacks
    }
}
