//! What a block looks like: a few coloured cuboids. Pictures, the page and glTF all draw these.

use super::body::{CUBE, current_name};
use super::colour::colour_named;
use super::{Body, Colour, Cuboid, colour, holds_water, support};
use crate::voxel::{BlockState, Direction};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub(crate) cuboid: Cuboid,
    pub(crate) side: Colour,
    pub(crate) top: Colour,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Look {
    /// All inside the block's cell. None for air.
    pub(crate) parts: Vec<Part>,
}

impl Look {
    pub(crate) fn of(state: &BlockState) -> Self {
        let name = current_name(state);
        let own = colour(state);
        let mut look = Self::default();
        match name {
            _ if own[3] == 0 => {}
            "grass_block" | "podzol" | "mycelium" | "dirt_path" => {
                let top = if state.has("snowy", "true") { colour_named("snow") } else { own };
                look.parts.push(Part { cuboid: CUBE, side: colour_named("dirt"), top });
            }
            "water" | "lava" | "bubble_column" | "powder_snow" | "farmland" => look.add(CUBE, own),
            "snow" => {
                let layers: i8 = state.property("layers").and_then(|layers| layers.parse().ok()).unwrap_or(1);
                look.add([0, 0, 0, 16, layers.clamp(1, 8) * 2, 16], own);
            }
            "campfire" | "soul_campfire" => {
                look.add([1, 0, 1, 15, 5, 15], own);
                if !state.has("lit", "false") {
                    look.add([5, 5, 5, 11, 13, 11], colour_named("fire"));
                }
            }
            _ if name.starts_with("potted_") => {
                look.add([5, 0, 5, 11, 6, 11], colour_named("flower_pot"));
                look.add([6, 6, 6, 10, 13, 10], own);
            }
            _ if name.ends_with("_bed") && state.has("part", "head") => {
                let facing = state.facing().unwrap_or(Direction::North);
                look.add(turned([0, 2, 0, 16, 9, 7], facing), colour_named("white"));
                look.add(turned([0, 2, 7, 16, 9, 16], facing), own);
            }
            _ if name.ends_with("_fence") => look.fence(state, own),
            _ if name.ends_with("_fence_gate") => {
                let facing = state.facing().unwrap_or(Direction::North);
                let bars = [[0, 5, 7, 2, 16, 9], [14, 5, 7, 16, 16, 9], [2, 6, 7, 14, 9, 9], [2, 12, 7, 14, 15, 9]];
                let shown = if state.has("open", "true") { 2 } else { 4 };
                for bar in bars[..shown].iter() {
                    look.add(turned(*bar, facing), own);
                }
            }
            _ => match Body::of(state).boxes {
                [] => look.without_body(state, name, own),
                boxes => {
                    for cuboid in boxes {
                        look.add(cuboid.map(|side| side.clamp(0, 16)), own);
                    }
                }
            },
        }
        if holds_water(state) && !look.is_cube() {
            look.add(CUBE, colour_named("water"));
        }
        look
    }

    /// Whether it is one whole cube, clear or not.
    pub(crate) fn is_cube(&self) -> bool {
        matches!(self.parts[..], [Part { cuboid: CUBE, .. }])
    }

    /// Whether it hides everything behind its cell.
    pub(crate) fn is_opaque_cube(&self) -> bool {
        self.is_cube() && self.parts[0].side[3] == u8::MAX
    }

    fn add(&mut self, cuboid: Cuboid, colour: Colour) {
        if (0..3).all(|axis| cuboid[axis] < cuboid[axis + 3]) {
            self.parts.push(Part { cuboid, side: colour, top: colour });
        }
    }

    fn fence(&mut self, state: &BlockState, own: Colour) {
        self.add([6, 0, 6, 10, 16, 10], own);
        for side in Direction::HORIZONTAL.into_iter().filter(|side| state.has(side.name(), "true")) {
            self.add(turned([7, 6, 0, 9, 9, 6], side), own);
            self.add(turned([7, 12, 0, 9, 15, 6], side), own);
        }
    }

    /// Blocks that a player walks through have no collision boxes to borrow.
    fn without_body(&mut self, state: &BlockState, name: &str, own: Colour) {
        let wall = support(state).filter(|side| Direction::HORIZONTAL.contains(side));
        let on_wall = |cuboid| wall.map_or(cuboid, |side| turned(cuboid, side));
        let (wood, green) = (colour_named("oak"), colour_named("grass"));
        let flat = ["rail", "pressure_plate", "wire", "litter", "petals", "wildflowers", "tripwire", "frogspawn"];
        match name {
            _ if name.ends_with("torch") => {
                let (lift, z) = if wall.is_some() { (3, 1) } else { (0, 7) };
                self.add(on_wall([7, lift, z, 9, lift + 8, z + 2]), wood);
                self.add(on_wall([7, lift + 8, z, 9, lift + 11, z + 2]), own);
            }
            _ if name.ends_with("wall_sign") => self.add(on_wall([0, 4, 0, 16, 12, 2]), own),
            _ if name.ends_with("wall_banner") => self.add(on_wall([1, 0, 0, 15, 15, 2]), own),
            _ if name.ends_with("sign") || name.ends_with("banner") => {
                let rotation: u8 = state.property("rotation").and_then(|value| value.parse().ok()).unwrap_or(0);
                let facing = Direction::North.turned((rotation % 16 + 2) / 4);
                self.add([7, 0, 7, 9, 8, 9], wood);
                self.add(turned([0, 8, 7, 16, 16, 9], facing), own);
            }
            _ if name.ends_with("button") || name == "lever" || wall.is_some() => {
                self.add(if wall.is_some() { on_wall([5, 6, 0, 11, 10, 2]) } else { [5, 0, 6, 11, 2, 10] }, own);
            }
            _ if flat.iter().any(|end| name.ends_with(end)) => self.add([1, 0, 1, 15, 1, 15], own),
            "vine" | "glow_lichen" | "sculk_vein" => {
                for side in Direction::HORIZONTAL.into_iter().filter(|side| state.has(side.name(), "true")) {
                    self.add(turned([0, 0, 0, 16, 16, 1], side), own);
                }
            }
            "wheat" | "carrots" | "potatoes" | "beetroots" => {
                let age: i8 = state.property("age").and_then(|age| age.parse().ok()).unwrap_or(7);
                let half_steps = if name == "wheat" { 3 } else { 2 };
                let height = 3 + age.clamp(0, 7) * half_steps / 2;
                let ripe = if age >= 5 { own } else { green };
                for z in [2, 10] {
                    self.add([1, 0, z, 15, height, z + 4], ripe);
                }
            }
            _ if own == green || name.contains("grass") || name.contains("bush") || name.starts_with("kelp") => {
                let tall = if state.has("half", "lower") || name == "sugar_cane" { 2 } else { 1 };
                for (x, z, height) in [(3, 4, 6), (10, 3, 8), (6, 10, 8), (12, 11, 5)] {
                    self.add([x, 0, z, x + 2, height * tall, z + 2], own);
                }
            }
            _ if state.has("half", "lower") => self.add([6, 0, 6, 10, 16, 10], green),
            _ => {
                self.add([7, 0, 7, 9, 6, 9], green);
                self.add([5, 6, 5, 11, 10, 11], own);
            }
        }
    }
}

/// A cuboid drawn for the north side, moved to `side`.
fn turned(mut cuboid: Cuboid, side: Direction) -> Cuboid {
    for _ in 0..side as usize % 4 {
        let [x0, y0, z0, x1, y1, z1] = cuboid;
        cuboid = [16 - z1, y0, x0, 16 - z0, y1, x1];
    }
    cuboid
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wall_sign_lies_against_its_wall() {
        let look = Look::of(&"oak_wall_sign[facing=west]".parse().unwrap());
        assert_eq!(look.parts[0].cuboid, [14, 4, 0, 16, 12, 16]);
    }
}
