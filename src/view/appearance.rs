//! All that a picture or the page needs to know of a block state.

use std::sync::Arc;

use super::pack::{Opacity, Pack, Quad};
use super::pattern::Pattern;
use super::tint::Tint;
use crate::base::Result;
use crate::game::twin::{self, Twins};
use crate::game::{Body, Colour, Look, holds_water};
use crate::voxel::{BlockState, Direction};

/// Grass hangs over the sides of its block down to this sixteenth.
const TURF_FROM: i8 = 11;
/// A block that gives this much light is drawn bright, however dark it is around.
const GLOWS_FROM: u8 = 7;

/// Where blocks get their appearance from.
#[derive(Clone, Default)]
pub(crate) struct Looks {
    pub(super) tint: Tint,
    pub(super) pack: Option<Pack>,
}

impl Looks {
    #[cfg(feature = "server")]
    pub(crate) fn new(biome: &str, pack: Option<Pack>) -> Self {
        Self { tint: Tint::of(biome), pack }
    }

    pub(super) fn of(&self, state: &BlockState, twins: &Twins) -> Result<Appearance> {
        let mut own = Appearance::of(&twin::disguised(state, twins), self.tint);
        let Some(pack) = &self.pack else { return Ok(own) };
        let Some(quads) = pack.model(state)? else { return Ok(own) };

        own.covers = Direction::ALL.map(|side| quads.iter().any(|quad| quad.side == side && quad.covers_its_side()));
        own.is_opaque = own.covers.iter().all(|covers| *covers);
        let is_clear = quads.iter().any(|quad| quad.opacity != Opacity::Solid && !quad.is_water);
        let merges =
            is_clear && !state.name().ends_with("leaves") && (own.look.is_cube() || state.name().ends_with("_pane"));
        own.dress = Some(Dress {
            quads,
            tint: self.tint.of_texture(state),
            water: self.tint.of_water_texture(),
            kin: if merges { Some(state.name().to_owned()) } else { None },
        });
        Ok(own)
    }
}

/// A pack's model, which is drawn in place of our own look.
pub(super) struct Dress {
    pub(super) quads: Arc<[Quad]>,
    tint: Colour,
    water: Colour,
    /// The name of a clear block such as glass: no face is drawn between two of one name.
    pub(super) kin: Option<String>,
}

impl Dress {
    /// What a face's texture is multiplied by. Its opacity is below full if the face is translucent.
    pub(super) fn colour(&self, quad: &Quad) -> Colour {
        let [red, green, blue, _] = match (quad.is_water, quad.is_tinted) {
            (true, _) => self.water,
            (_, true) => self.tint,
            _ => [u8::MAX; 4],
        };
        [red, green, blue, if quad.opacity == Opacity::Translucent { u8::MAX - 1 } else { u8::MAX }]
    }

    /// Whether a face is left out for the neighbour on its `side`.
    pub(super) fn is_culled(&self, quad: &Quad, side: Direction, next: &Appearance) -> bool {
        if next.covers[side.opposite() as usize] {
            true
        } else if quad.is_water {
            next.is_wet
        } else {
            self.kin.is_some() && next.dress.as_ref().is_some_and(|other| other.kin == self.kin)
        }
    }
}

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
    pub(super) is_wet: bool,
    /// The sides of its cell that it hides, by [`Direction`].
    pub(super) covers: [bool; 6],
    pub(super) dress: Option<Dress>,
}

impl Appearance {
    pub(super) fn is_empty(&self) -> bool {
        self.dress.as_ref().map_or(self.look.parts.is_empty(), |dress| dress.quads.is_empty())
    }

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
        Self {
            look,
            patterns: Pattern::of(state),
            is_opaque,
            medium,
            glows: Body::of(state).emits >= GLOWS_FROM,
            is_wet: holds_water(state),
            covers: [is_opaque; 6],
            dress: None,
        }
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
            self.covers = [true; 6];
            self.dress = None;
        }
    }
}
