//! Rotating and mirroring. Block states and whole volumes are turned here, what they store in `stored`,
//! and `doubts` lists what may have been turned wrongly.

mod doubts;
mod stored;

use crate::voxel::{BlockId, BlockState, Bounds, Direction, Pos, Tick, Volume};

/// A mirror (east and west swap), then clockwise quarter turns seen from above. The default changes nothing.
///
/// ```
/// use voxwright::Turn;
/// use voxwright::voxel::{Pos, Volume};
///
/// let mut steps = Volume::default();
/// steps.set(Pos::default(), &"oak_stairs[facing=north]".parse()?);
/// let turned = Turn::quarters(1).volume(&steps);
/// assert_eq!(turned.get(Pos::default()).and_then(|state| state.property("facing")), Some("east"));
/// # Ok::<(), voxwright::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Turn {
    pub(crate) mirror: bool,
    pub(crate) quarters: u8,
}

impl Turn {
    /// Swaps east and west.
    pub const MIRROR_X: Self = Self { mirror: true, quarters: 0 };
    /// Swaps north and south.
    pub const MIRROR_Z: Self = Self { mirror: true, quarters: 2 };

    /// Clockwise quarter turns.
    pub fn quarters(quarters: u8) -> Self {
        Self { mirror: false, quarters: quarters % 4 }
    }

    /// This turn, and then another.
    pub fn then(self, next: Self) -> Self {
        let own = if next.mirror { 4 - self.quarters % 4 } else { self.quarters % 4 };
        Self { mirror: self.mirror != next.mirror, quarters: (own + next.quarters % 4) % 4 }
    }

    /// About the block at the origin.
    pub(crate) fn pos(self, mut pos: Pos) -> Pos {
        if self.mirror {
            pos.x = pos.x.wrapping_neg();
        }
        for _ in 0..self.quarters % 4 {
            pos = Pos::new(pos.z.wrapping_neg(), pos.y, pos.x);
        }
        pos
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

    /// A block state, turned.
    pub fn state(self, state: &BlockState) -> BlockState {
        let turned: Vec<(&str, String)> =
            state.properties().map(|(key, value)| (self.word(key), self.value(key, value))).collect();
        BlockState::from_parts(state.name(), turned.iter().map(|(key, value)| (*key, value.as_str())))
    }

    fn word(self, word: &str) -> &str {
        match word {
            "x" if self.quarters % 2 == 1 => "z",
            "z" if self.quarters % 2 == 1 => "x",
            _ => Direction::named(word).map_or(word, |direction| self.direction(direction).name()),
        }
    }

    fn value(self, key: &str, value: &str) -> String {
        match (key, value) {
            ("axis", _) => self.word(value).into(),
            // Create's shafts and tracks.
            ("axis_along_first", "true" | "false") if self.quarters % 2 == 1 => (value == "false").to_string(),
            ("shape", "xo" | "zo") => format!("{}o", self.word(&value[..1])),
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

    /// A turned copy with the same lowest corner. [`Self::doubts`] tells what it may get wrong.
    pub fn volume(self, volume: &Volume) -> Volume {
        let Some(bounds) = volume.bounds() else { return volume.clone() };
        if self == Self::default() {
            return volume.clone();
        }

        let shift = self.shift(bounds);
        let mut turned = Volume::new(volume.data_version);
        turned.include(self.bounds(bounds).moved(shift));

        let ids: Vec<BlockId> = volume.palette().iter().map(|state| turned.intern(&self.state(state))).collect();
        for (pos, id) in volume.cells() {
            turned.set_id(self.pos(pos) + shift, ids[id.index()]);
        }

        turned.block_entities = volume
            .block_entities()
            .map(|(pos, entity)| (self.pos(pos) + shift, self.block_entity(entity, shift)))
            .collect();
        turned.entities = volume.entities.iter().map(|entity| self.entity(entity, shift)).collect();
        turned.ticks =
            volume.ticks.iter().map(|tick| Tick { pos: self.pos(tick.pos) + shift, ..tick.clone() }).collect();
        turned.regions = volume.regions.iter().map(|region| region.mapped(|corner| self.pos(corner) + shift)).collect();

        // These turn within the box of the blocks, which may be larger than their own.
        let along = |layer: &Volume| self.volume(&layer.cropped(bounds));
        turned.biomes = volume.biomes.as_deref().map(along).map(Box::new);
        turned.palettes = volume.palettes.iter().map(along).collect();

        turned.ties = volume.ties.clone();
        turned.metadata = volume.metadata.clone();
        turned.metadata.spawn = volume.metadata.spawn.map(|spawn| self.pos(bounds.min + spawn) + shift - bounds.min);
        turned.metadata.offset = self.bounds(bounds.moved(volume.metadata.offset - bounds.min)).min;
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
    fn two_turns_make_one() {
        let all = (0..8).map(|index| Turn { mirror: index > 3, quarters: index % 4 });
        for (first, second) in all.clone().flat_map(|first| all.clone().map(move |second| (first, second))) {
            assert_eq!(first.then(second).pos(Pos::new(1, 2, 3)), second.pos(first.pos(Pos::new(1, 2, 3))));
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
