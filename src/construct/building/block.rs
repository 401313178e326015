//! The walls of a block: regular windows, bands or a curtain of glass, with shop fronts, balconies and a plant room.

use super::STOREY;
use super::facade::Facade;
use super::wing::Wing;
use crate::catalogue::{Feature, Role, Shape};
use crate::site::Point;
use crate::voxel::Direction;

/// From one mullion of a curtain wall to the next.
const MULLION_SPACING: i32 = 4;
/// From this many storeys a block has a plant room on its roof, and from twice as many a mast.
const PLANT_FROM: i32 = 5;

impl Facade<'_> {
    pub(super) fn dress_block(&mut self) {
        for wing in &self.massing.wings {
            for point in wing.edge() {
                for floor in (wing.base..wing.eave).step_by(STOREY as usize) {
                    self.bay(wing, point, floor);
                }
            }
        }
        self.plant_room();
    }

    /// One storey of one column of wall.
    fn bay(&mut self, wing: &Wing, point: Point, floor: i32) {
        let (kind, palette, side) = (self.brief.kind, self.palette, wing.face(point).side);
        let along = side.turned(1);
        let to_the_end = |way: Direction| (1..).take_while(|out| wing.covers(point.step(way, *out))).count() as i32;
        let from_end = to_the_end(along).min(to_the_end(along.opposite()));

        let is_a_shop = floor == 0 && side == Direction::North && kind.has(Feature::Shopfront);
        let is_a_mullion = from_end % MULLION_SPACING == 0;
        let (heights, glass) = if is_a_shop || kind.has(Feature::Glazed) {
            (1..=3, if is_a_mullion && (from_end == 0 || !is_a_shop) { Role::Frame } else { Role::Glass })
        } else if from_end > 0 && (kind.has(Feature::Ribbons) || from_end % 3 != 0) {
            (2..=3, Role::Window)
        } else {
            return;
        };

        // The wall beside a door carries its sign and its light.
        if floor == 0 && point.distance(self.massing.door) < 1.5 {
            return self.canopy(point, is_a_shop);
        }
        let mut is_open = false;
        for pos in heights.map(|up| point.at(floor + up)) {
            if self.is_exposed(wing, pos, side) || from_end == 0 {
                self.sketch.set(pos, palette[glass].beam(Direction::Up));
                is_open = true;
            }
        }

        if kind.has(Feature::Glazed) && floor > 0 {
            self.sketch.set(point.at(floor), palette[Role::Frame].beam(along));
        }
        if is_a_shop {
            self.canopy(point, true);
        }
        let has_a_balcony = kind.has(Feature::Balconies) && floor > 0 && side.axis() == "z" && from_end % 6 < 3;
        let ledge = point.step(side, 1).at(floor);
        if is_open && has_a_balcony && self.adorn(ledge, &palette[Role::Trim].top_slab()) {
            self.adorn(ledge.up(1), palette[Role::Bars].block());
        }
    }

    /// A shelter over the pavement. A shop's has a fascia of its own colour above it.
    fn canopy(&mut self, wall: Point, is_a_shop: bool) {
        self.adorn(wall.step(Direction::North, 1).at(STOREY), self.palette[Role::Trim].shaped(Shape::Slab));
        if is_a_shop {
            self.sketch.set(wall.at(STOREY + 1), self.palette[Role::Cloth].block());
        }
    }

    fn plant_room(&mut self) {
        let Some(top) = self.massing.highest_rooms().filter(|wing| wing.storeys >= PLANT_FROM) else { return };
        let room = top.rect.centre().plus(0, 1).around(top.rect.width().min(top.rect.depth()) / 5);
        for pos in room.between(top.eave + 1, top.eave + 3).positions() {
            self.sketch.set(pos, self.palette[Role::Masonry].at(pos));
        }
        if top.storeys >= 2 * PLANT_FROM {
            for y in top.eave + 4..(top.eave + 10).min(self.brief.headroom) {
                self.sketch.set(room.centre().at(y), self.palette[Role::Spike].block());
            }
        }
    }
}
