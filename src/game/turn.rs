//! Rotating and mirroring block states and whole volumes.

use crate::voxel::{BlockId, BlockState, Bounds, Direction, Entity, Pos, Tag, Volume};

/// A mirror (east and west swap), then clockwise quarter turns seen from above.
/// North and south swap under a mirror with two quarter turns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Turn {
    pub(crate) mirror: bool,
    pub(crate) quarters: u8,
}

impl Turn {
    pub(crate) fn quarters(quarters: u8) -> Self {
        Self { mirror: false, quarters }
    }

    /// About the block at the origin.
    pub(crate) fn pos(self, pos: Pos) -> Pos {
        let start = Pos::new(if self.mirror { pos.x.wrapping_neg() } else { pos.x }, pos.y, pos.z);
        (0..self.quarters % 4).fold(start, |pos, _| Pos::new(pos.z.wrapping_neg(), pos.y, pos.x))
    }

    pub(crate) fn bounds(self, bounds: Bounds) -> Bounds {
        Bounds::new(self.pos(bounds.min), self.pos(bounds.max))
    }

    /// What brings a turned box back to its own lowest corner.
    pub(crate) fn shift(self, bounds: Bounds) -> Pos {
        bounds.min - self.bounds(bounds).min
    }

    pub(crate) fn direction(self, direction: Direction) -> Direction {
        let flips = self.mirror && direction.axis() == "x";
        (if flips { direction.opposite() } else { direction }).turned(self.quarters)
    }

    pub(crate) fn state(self, state: &BlockState) -> BlockState {
        let turned: Vec<(&str, String)> =
            state.properties().map(|(key, value)| (self.word(key), self.value(key, value))).collect();
        BlockState::from_parts(state.name(), turned.iter().map(|(key, value)| (*key, value.as_str())))
    }

    fn word(self, word: &str) -> &str {
        Direction::named(word).map_or(word, |direction| self.direction(direction).name())
    }

    fn value(self, key: &str, value: &str) -> String {
        match (key, value) {
            ("axis", "x") if self.quarters % 2 == 1 => "z".into(),
            ("axis", "z") if self.quarters % 2 == 1 => "x".into(),
            ("rotation", _) => value.parse::<u32>().map_or(value.into(), |sixteenths| {
                let start = if self.mirror { 16 - sixteenths % 16 } else { sixteenths % 16 };
                ((start + 4 * u32::from(self.quarters)) % 16).to_string()
            }),
            ("facing" | "shape" | "orientation" | "hinge" | "type" | "side_chain", _) => {
                let mut words: Vec<&str> = value
                    .split('_')
                    .map(|word| match word {
                        "left" if self.mirror => "right",
                        "right" if self.mirror => "left",
                        other => self.word(other),
                    })
                    .collect();
                // A rail names its ends in this order.
                let rank = |word: &&str| ["north", "south", "east", "west"].iter().position(|known| known == word);
                if key == "shape" && words.iter().all(|word| rank(word).is_some()) {
                    words.sort_by_key(rank);
                }
                words.join("_")
            }
            _ => value.into(),
        }
    }

    /// A turned copy with the same lowest corner.
    pub(crate) fn volume(self, volume: &Volume) -> Volume {
        let Some(bounds) = volume.bounds().filter(|_| self != Self::default()) else { return volume.clone() };
        let shift = self.shift(bounds);
        let mut turned = Volume::new(volume.data_version);
        turned.include(self.bounds(bounds).moved(shift));
        let ids: Vec<BlockId> = volume.palette().iter().map(|state| turned.intern(&self.state(state))).collect();
        volume.cells().for_each(|(pos, id)| turned.set_id(self.pos(pos) + shift, ids[id.index()]));
        turned.block_entities =
            volume.block_entities().map(|(pos, entity)| (self.pos(pos) + shift, entity.clone())).collect();
        turned.entities = volume.entities.iter().map(|entity| self.entity(entity, shift)).collect();
        turned.metadata = volume.metadata.clone();
        turned.metadata.spawn = volume.metadata.spawn.map(|spawn| self.pos(bounds.min + spawn) + shift - bounds.min);
        turned.metadata.offset = self.bounds(bounds.moved(volume.metadata.offset - bounds.min)).min;
        turned
    }

    /// Turned about the block at the origin, then moved by `shift`.
    pub(crate) fn entity(self, entity: &Entity, shift: Pos) -> Entity {
        let mut turned = entity.clone();
        let [x, y, z] = entity.position;
        let start = (if self.mirror { 1.0 - x } else { x }, z);
        let (x, z) = (0..self.quarters % 4).fold(start, |(x, z), _| (1.0 - z, x));
        turned.position = [x + f64::from(shift.x), y + f64::from(shift.y), z + f64::from(shift.z)];
        let data = &mut turned.data;
        if let Some(Tag::List(angles)) = data.get_mut("Rotation")
            && let Some(Tag::Float(yaw)) = angles.first_mut()
        {
            *yaw = ((if self.mirror { -*yaw } else { *yaw }) + 90.0 * f32::from(self.quarters)).rem_euclid(360.0);
        }
        // Paintings number the four walls; item frames number all six sides.
        use Direction::{Down, East, North, South, Up, West};
        let numbered: &[Direction] = if entity.id.ends_with("painting") {
            &[South, West, North, East]
        } else {
            &[Down, Up, North, South, West, East]
        };
        for key in ["Facing", "facing"] {
            if let Some(Tag::Byte(number)) = data.get_mut(key)
                && let Some(&facing) = numbered.get(*number as usize)
            {
                *number = numbered.iter().position(|side| *side == self.direction(facing)).unwrap_or(0) as i8;
            }
        }
        if let Some(Tag::IntArray(values)) = data.get_mut("block_pos")
            && let [x, y, z] = values[..]
        {
            *values = <[i32; 3]>::from(self.pos(Pos::new(x, y, z)) + shift).to_vec();
        }
        let keys = ["TileX", "TileY", "TileZ"];
        if let [Some(&Tag::Int(x)), Some(&Tag::Int(y)), Some(&Tag::Int(z))] = keys.map(|key| data.get(key)) {
            let moved: [i32; 3] = (self.pos(Pos::new(x, y, z)) + shift).into();
            data.extend(keys.into_iter().zip(moved).map(|(key, value)| (key.to_owned(), Tag::Int(value))));
        }
        turned
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Blocks;

    #[test]
    fn every_state_stays_valid_and_a_mirror_undoes_itself() {
        let turn = Turn { mirror: true, quarters: 1 };
        for definition in Blocks::DEFAULT.all() {
            for state in (0..definition.state_count()).map(|index| definition.state(index)) {
                let turned = turn.state(&state);
                assert_eq!(definition.nearest(&turned), turned);
                assert_eq!(turn.state(&turned), state);
            }
        }
    }

    #[test]
    fn a_quarter_turn_is_clockwise() {
        let turned = |text: &str| Turn::quarters(1).state(&text.parse().unwrap()).to_string();
        assert_eq!(turned("rail[shape=north_east]"), "minecraft:rail[shape=south_east]");
        assert_eq!(turned("oak_sign[rotation=14]"), "minecraft:oak_sign[rotation=2]");
        assert_eq!(Turn::quarters(1).pos(Direction::North.offset()), Direction::East.offset());
    }
}
