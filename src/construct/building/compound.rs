//! A lot that holds one or more buildings among other work.

use super::massing::{Massing, Outline};
use super::{BuildingBrief, Drawn, Ground, Outside, draw_roofed, nooks};
use crate::base::seed::Stream;
use crate::catalogue::{Kind, Palette};
use crate::construct::draws::Draw;
use crate::game::Turn;
use crate::site::{Point, Rect};
use crate::voxel::Direction;

/// A compound while it is being drawn.
pub(super) struct Compound<'a> {
    pub(super) brief: &'a BuildingBrief<'a>,
    pub(super) palette: &'a Palette<'a>,
    pub(super) random: Stream,
    pub(super) drawn: Drawn,
}

/// One building of a compound.
pub(super) struct Part<'a> {
    pub(super) kind: Kind,
    pub(super) outline: Outline,
    pub(super) footprint: Rect,
    pub(super) front: Direction,
    pub(super) storeys: i32,
    /// The culture's list of words for its sign.
    pub(super) sign: &'a str,
}

pub(super) fn draw(brief: &BuildingBrief, work: fn(&mut Compound)) -> Drawn {
    let drawn = Drawn { door: Point::new(brief.door, 0), ..Drawn::default() };
    let palette = &brief.palette();
    let mut compound = Compound { brief, palette, random: Draw::Design.stream(brief.seed), drawn };
    work(&mut compound);

    // Its open ground is lit as a building's yard is.
    let mut drawn = compound.drawn;
    nooks::light(&mut drawn.volume, &Massing::default(), brief.rect(), palette);
    drawn
}

impl Compound<'_> {
    /// Draws a building facing north, and turns it into its place.
    pub(super) fn add(&mut self, part: Part) {
        let (whole, Part { footprint, front, .. }) = (self.brief, &part);
        let (turn, origin) = (Turn::quarters(*front as u8), footprint.corners()[*front as usize].at(0));
        let mut size = [footprint.width(), footprint.depth()];
        if front.axis() == "x" {
            size.reverse();
        }

        let outside = |local: Point| match Point::of(origin + turn.pos(local.at(0))) {
            point if whole.rect().contains(point) => Outside::Ground(0),
            point => (whole.ground.outside)(point),
        };
        let title = whole.catalogue.words.say(part.sign, &Default::default(), &mut self.random);
        let brief = BuildingBrief {
            kind: &part.kind,
            size,
            door: size[0] / 2,
            storeys: part.storeys,
            is_in_a_row: true,
            trades: whole.trades.get(self.drawn.workplaces.len()..).unwrap_or_default(),
            title: title.as_deref().unwrap_or(whole.title),
            ground: Ground { outside: &outside, ..whole.ground },
            ..*whole
        };
        let own = draw_roofed(&brief, part.outline);

        let drawn = &mut self.drawn;
        for (pos, state) in own.volume.blocks() {
            // Its eaves and ornaments give way to what is there.
            let placed = origin + turn.pos(pos);
            if footprint.contains(Point::of(placed)) || super::is_empty(&drawn.volume, placed) {
                drawn.volume.set(placed, &turn.state(state));
                if let Some(entity) = own.volume.block_entity(pos) {
                    drawn.volume.set_block_entity(placed, entity.clone());
                }
            }
        }
        drawn.volume.entities.extend(own.volume.entities().iter().map(|entity| turn.entity(entity, origin)));
        drawn.free_spots.extend(own.free_spots.iter().map(|pos| origin + turn.pos(*pos)));
        drawn.beds += own.beds;
        drawn.workplaces.extend(own.workplaces);
        drawn.rooms.extend(own.rooms);
        drawn.tries.add(own.tries);
    }
}
