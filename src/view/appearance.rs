//! All that a picture or the page needs to know of a block state.

use super::pattern::Pattern;
use super::tint::Tint;
use crate::game::{Body, Colour, Look, holds_water};
use crate::voxel::BlockState;

/// Grass hangs over the sides of its block down to this sixteenth.
const TURF_FROM: i8 = 11;
/// A block that gives this much light is drawn bright, however dark it is around.
const GLOWS_FROM: u8 = 7;

pub(super) struct Appearance {
    pub(super) look: Look,
    /// For the sides that face along x, y and z.
    pub(super) patterns: [Pattern; 3],
    /// It hides everything behind its cell.
    pub(super) is_opaque: bool,
    /// The colour of what fills it, if that is clear: no face is drawn between two of the same.
    pub(super) medium: Option<Colour>,
    /// It is a lamp.
    pub(super) glows: bool,
}

impl Appearance {
    pub(super) fn of(state: &BlockState, tint: Tint) -> Self {
        let mut look = Look::of(state);
        let is_opaque = look.is_opaque_cube();
        for part in &mut look.parts {
            let is_plain = part.side == part.top;
            part.top = match part.top {
                water if holds_water(state) && water[3] < u8::MAX => tint.on_water(water),
                snow if state.has("snowy", "true") => snow,
                own => tint.on_block(state.short_name(), own),
            };
            if is_plain {
                part.side = part.top;
            }
        }

        if let [soil] = &mut look.parts[..]
            && soil.side != soil.top
        {
            let mut turf = *soil;
            turf.cuboid[1] = TURF_FROM;
            turf.side = turf.top;
            soil.cuboid[4] = TURF_FROM;
            look.parts.push(turf);
        }

        let filling = look.parts.last().filter(|part| part.side[3] < u8::MAX && part.cuboid == [0, 0, 0, 16, 16, 16]);
        let medium = filling.map(|part| part.side);
        Self { look, patterns: Pattern::of(state), is_opaque, medium, glows: Body::of(state).emits >= GLOWS_FROM }
    }

    /// Makes a whole block of glass hide what is behind it, and dims it so that it stands out from white.
    pub(super) fn frost(&mut self) {
        if self.look.is_cube() && !self.is_opaque {
            let part = &mut self.look.parts[0];
            let [red, green, blue, _] = part.side.map(|channel| channel - channel / 4);
            part.side = [red, green, blue, u8::MAX];
            part.top = part.side;
            self.is_opaque = true;
            self.medium = None;
        }
    }
}
