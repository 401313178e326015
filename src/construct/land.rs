//! The site while it is being built on: who has which column, and the earthworks.

use super::palette::Material;
use crate::game::Turn;
use crate::site::{Column, Cover, Field, Point, Rect, Site};
use crate::voxel::{BlockId, BlockState, Pos, Volume};

/// A road's surface, from the least to the most important.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Surface {
    Path,
    Street,
    Paving,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    Open,
    /// Planned for something, so streets go round it if they can.
    Planned,
    /// The strip around a building, under its eaves.
    Apron,
    /// A field, a garden's pond, a lamp: in use, but not a wall.
    Yard,
    Road(Surface),
    /// A building or a wall; or ground that may not change.
    Solid,
}

pub(super) struct Land<'a> {
    pub(super) site: &'a Site,
    /// Only what changes.
    pub(super) built: Volume,
    /// The ground as it is now.
    pub(super) columns: Field<Column>,
    pub(super) claims: Field<Claim>,
    air: BlockState,
}

impl<'a> Land<'a> {
    pub(super) fn new(site: &'a Site) -> Self {
        // The rim is left alone, since what lies beyond it is unknown: it may be water.
        let is_closed = |point| site.columns[point].closed || (site.is_part_of_world && site.area().on_edge(point));
        let claims = Field::from_fn(site.area(), |point| if is_closed(point) { Claim::Solid } else { Claim::Open });
        let built = Volume::default();
        Self { site, built, columns: site.columns.clone(), claims, air: BlockState::air() }
    }

    pub(super) fn claim(&self, point: Point) -> Claim {
        self.claims.get(point).copied().unwrap_or(Claim::Solid)
    }

    pub(super) fn is_road(&self, point: Point) -> bool {
        matches!(self.claim(point), Claim::Road(_))
    }

    /// Whether a column is unclaimed and dry.
    pub(super) fn is_vacant(&self, point: Point) -> bool {
        self.claim(point) == Claim::Open && !self.columns[point].is_wet()
    }

    /// Gives every column of `rect` that has claim `from` to `to`.
    pub(super) fn reclaim(&mut self, rect: Rect, from: Claim, to: Claim) {
        for point in rect.clipped(self.site.area()).points() {
            if self.claims[point] == from {
                self.claims[point] = to;
            }
        }
    }

    pub(super) fn ground(&self, point: Point) -> i32 {
        self.columns[point].ground
    }

    pub(super) fn get(&self, pos: Pos) -> &BlockState {
        self.built.get(pos).or_else(|| self.site.blocks.get(pos)).unwrap_or(&self.air)
    }

    pub(super) fn may_change(&self, pos: Pos) -> bool {
        self.site.bounds.contains(pos) && !self.site.columns[Point::of(pos)].closed
    }

    pub(super) fn set(&mut self, pos: Pos, state: &BlockState) {
        if self.may_change(pos) {
            self.built.set(pos, state);
        }
    }

    pub(super) fn clear(&mut self, pos: Pos) {
        if self.may_change(pos) && !self.get(pos).is_air() {
            self.built.set(pos, &self.air);
        }
    }

    /// Clears a column above `y`: the ground, what grows on it, and `headroom` blocks at least.
    pub(super) fn clear_above(&mut self, point: Point, y: i32, headroom: i32) {
        let mut pos = point.at(y + 1);
        while pos.y <= (y + headroom).max(self.columns[point].surface + 1) || self.site.cover(pos) == Cover::Plant {
            self.clear(pos);
            pos.y += 1;
        }
    }

    /// Brings a column's ground to `y`, with `top` as its surface and `fill` under any rise.
    pub(super) fn level(&mut self, point: Point, y: i32, top: &BlockState, fill: &Material) {
        for pos in (self.ground(point) + 1..y).map(|y| point.at(y)) {
            self.set(pos, fill.at(pos));
        }
        self.set(point.at(y), top);
        self.clear_above(point, y, 1);
        (self.columns[point].ground, self.columns[point].surface) = (y, y);
    }

    /// Cuts a column down to `y`, and gives it the turf that it had.
    pub(super) fn cut(&mut self, point: Point, y: i32, fill: &Material) {
        let turf = self.site.soil(point).map_or(fill.block().clone(), |soil| match soil.property("snowy") {
            Some(_) => soil.with("snowy", "false"),
            None => soil.clone(),
        });
        self.level(point, y, &turf, fill);
    }

    /// Copies a sketch, turned about its origin and then moved there, except the cells to `skip`.
    pub(super) fn paste(&mut self, sketch: &Volume, origin: Pos, turn: Turn, skip: impl Fn(Pos) -> bool) {
        let mut ids = vec![BlockId::UNSET; sketch.palette().len()];
        for (pos, id) in sketch.cells() {
            let placed = origin + turn.pos(pos);
            if self.may_change(placed) && !skip(placed) {
                if ids[id.index()] == BlockId::UNSET {
                    ids[id.index()] = self.built.intern(&turn.state(&sketch.palette()[id.index()]));
                }
                self.built.set_id(placed, ids[id.index()]);
            }
        }
        for (pos, entity) in sketch.block_entities().map(|(pos, entity)| (origin + turn.pos(pos), entity)) {
            if self.may_change(pos) && !skip(pos) {
                self.built.set_block_entity(pos, entity.clone());
            }
        }
        sketch.entities().iter().for_each(|entity| self.built.add_entity(turn.entity(entity, origin)));
    }
}
