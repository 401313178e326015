//! A plan that turns and mirrors with its blocks.

use std::sync::Arc;

use super::board::Board;
use super::features::{Facing, Features, Lot, Wall};
use super::whole::Plan;
use super::{claims, shape};
use crate::game::Turn;
use crate::site::{Point, Rect};
use crate::voxel::Pos;

/// A turn, and the shift that brings a site back to its own lowest corner.
#[derive(Clone, Copy)]
struct Motion {
    turn: Turn,
    shift: Pos,
}

impl Motion {
    fn pos(self, pos: &mut Pos) {
        *pos = self.turn.pos(*pos) + self.shift;
    }

    fn point(self, point: &mut Point) {
        *point = Point::of(self.turn.pos(point.at(0)) + self.shift);
    }

    fn all(self, blocks: &mut [Pos]) {
        for pos in blocks {
            self.pos(pos);
        }
    }

    /// They are left in order.
    fn cells(self, cells: &mut [Point]) {
        for cell in cells.iter_mut() {
            self.point(cell);
        }
        cells.sort_unstable();
    }

    fn rect(self, rect: &mut Rect) {
        *rect = Rect::of(self.turn.bounds(rect.between(0, 0)).moved(self.shift));
    }

    /// Corners lie between blocks, and stay clockwise.
    fn outline(self, corners: &mut [Point]) {
        let mut block = Point::default().around(0).union(Point::new(-1, -1).around(0));
        self.rect(&mut block);
        for corner in corners.iter_mut() {
            *corner = Point::of(self.turn.pos(corner.at(0)) + block.max.at(0));
        }
        if self.turn.mirror {
            corners.reverse();
        }
    }

    fn facing(self, facing: &mut Facing) {
        *facing = Facing::of(self.turn.direction(facing.direction()));
    }

    fn lot(self, lot: &mut Lot) {
        self.rect(&mut lot.footprint);
        self.point(&mut lot.doorstep);
        self.all(&mut lot.path);
        self.facing(&mut lot.front);
        for side in &mut lot.shared {
            self.facing(side);
        }
    }

    fn wall(self, wall: &mut Wall) {
        for corner in &mut wall.course {
            self.point(corner);
        }
        for tower in &mut wall.towers {
            self.rect(&mut tower.footprint);
        }
        for gate in &mut wall.gates {
            self.pos(&mut gate.at);
        }
        self.cells(&mut wall.body);
        self.all(&mut wall.walkway);
        self.all(&mut wall.moat);
    }

    fn places(self, features: &mut Features) {
        for place in &mut features.places {
            self.point(&mut place.centre);
        }
        for district in &mut features.districts {
            self.outline(&mut district.outline);
            self.point(&mut district.heart);
        }
        for end in &mut features.neighbours {
            self.point(end);
        }
    }

    fn ways(self, features: &mut Features) {
        for street in &mut features.streets {
            self.all(&mut street.course);
            self.all(&mut street.verge);
        }
        for square in &mut features.squares {
            self.pos(&mut square.middle);
            self.cells(&mut square.cells);
            square.outline = shape::around(&square.cells);
        }
    }

    fn grounds(self, features: &mut Features) {
        for farm in &mut features.farms {
            self.point(&mut farm.gate);
            self.cells(&mut farm.cells);
            farm.outline = shape::around(&farm.cells);
        }
        for garden in &mut features.gardens {
            self.cells(&mut garden.cells);
        }
        for cells in &mut features.keep_out {
            self.cells(cells);
        }
        for berth in &mut features.berths {
            self.pos(&mut berth.stern);
            berth.heading = self.turn.direction(berth.heading);
        }
        for piece in &mut features.pieces {
            self.rect(&mut piece.footprint);
            piece.turn = piece.turn.then(self.turn);
        }
    }
}

impl Plan {
    /// The plan and its site, turned as [`Turn::volume`] turns their blocks: they keep their lowest corner.
    #[must_use]
    pub fn turned(&self, turn: Turn) -> Self {
        let motion = Motion { turn, shift: turn.shift(self.site.bounds) };
        let mut features = Features::clone(&self.features);
        motion.places(&mut features);
        motion.ways(&mut features);
        motion.grounds(&mut features);
        for lot in &mut features.lots {
            motion.lot(lot);
        }
        for wall in &mut features.walls {
            motion.wall(wall);
        }

        let mut levels = self.levels.clone();
        if let Some(crypt) = &mut Arc::make_mut(&mut levels).crypt {
            motion.pos(&mut crypt.seat.doorstep);
            crypt.seat.turn = crypt.seat.turn.then(turn);
        }

        let site = self.site.turned(turn);
        let mut board = Board::new(&site, self.seed);
        claims::paint(&mut board, &features);
        let (features, spots) = (Arc::new(features), Arc::new(board.spots));
        Self { features, spots, levels, site, layout: self.layout.turned(turn), ..self.clone() }
    }
}
