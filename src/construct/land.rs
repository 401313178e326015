//! The site while it is being built on: what has changed, and the earthworks.

use rustc_hash::FxHashMap;

use super::Kit;
use crate::base::seed::Stream;
use crate::catalogue::{Material, Palette, Prop, Role, Style, Tries};
use crate::game::{Body, Turn};
use crate::plan::{Claim, Plan, Spot};
use crate::site::{Column, Cover, Field, Point, Rect, Site};
use crate::voxel::{BlockId, BlockState, Pos, Volume, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lane {
    Pavement,
    Carriageway,
    Marking,
}

pub(super) struct Land<'a> {
    pub(super) site: &'a Site,
    pub(super) plan: &'a Plan,
    pub(super) kit: &'a Kit,
    /// For each style, the materials of what everyone shares.
    civic: &'a [Palette<'a>],
    /// Only what changes.
    pub(super) built: Volume,
    /// The y of the ground as it is now.
    pub(super) ground: Field<i32>,
    /// The highest y that has changed, or `i32::MIN`.
    pub(super) touched: Field<i32>,
    /// Columns that the plan left free or paved, and on which something now stands.
    is_occupied: Field<bool>,
    /// What each column is of a street that has kerbs.
    pub(super) lanes: FxHashMap<Point, Lane>,
    pub(super) tries: Tries,
    air: BlockState,
}

/// The land as it is now, for a pass that reads all of it. Each block state has an index, old or new.
pub(super) struct Snapshot<'a> {
    new: Window<'a>,
    old: Window<'a>,
    palettes: [&'a [BlockState]; 2],
}

impl Snapshot<'_> {
    /// An answer for each index.
    pub(super) fn table<T>(&self, answer: impl Fn(&BlockState) -> T) -> Vec<T> {
        self.palettes.into_iter().flatten().map(answer).collect()
    }

    #[inline(always)]
    pub(super) fn index(&self, pos: Pos) -> usize {
        match self.new.id_at(pos) {
            BlockId::UNSET => self.old.id_at(pos).index(),
            id => self.palettes[0].len() + id.index(),
        }
    }
}

impl<'a> Land<'a> {
    pub(super) fn new(site: &'a Site, plan: &'a Plan, kit: &'a Kit, civic: &'a [Palette<'a>]) -> Self {
        Self {
            site,
            plan,
            kit,
            civic,
            built: Volume::default(),
            ground: site.columns.map(|column| column.ground),
            touched: site.columns.map(|_| i32::MIN),
            is_occupied: site.columns.map(|_| false),
            lanes: FxHashMap::default(),
            tries: Tries::default(),
            air: BlockState::air(),
        }
    }

    /// Public works keep the style of their place's centre, so that a street does not change halfway.
    pub(super) fn civic(&self, point: Point) -> &'a Palette<'a> {
        &self.civic[self.style_index(point)]
    }

    /// The public materials, with these `roles` drawn afresh, so that no two stalls or sails need match.
    pub(super) fn civic_with_own(&self, point: Point, roles: &[Role], random: &mut Stream) -> Palette<'a> {
        self.civic(point).clone().borrowing(&self.style(point).palette(random), roles)
    }

    pub(super) fn style(&self, point: Point) -> &'a Style {
        &self.kit.styles[self.style_index(point)]
    }

    fn style_index(&self, point: Point) -> usize {
        if self.civic.len() == 1 { 0 } else { self.kit.index_of(self.plan.places(), self.nearest_place(point)) }
    }

    pub(super) fn nearest_place(&self, point: Point) -> usize {
        let places = self.plan.places();
        (0..places.len()).min_by_key(|index| places[*index].centre.distance(point) as i32).unwrap_or(0)
    }

    pub(super) fn column(&self, point: Point) -> Column {
        self.site.columns[point]
    }

    pub(super) fn claim(&self, point: Point) -> Claim {
        self.plan.spots.get(point).map_or(Claim::Kept, |spot| spot.claim)
    }

    /// The y of the block that is walked on, if the column is part of a way.
    pub(super) fn way(&self, point: Point) -> Option<i32> {
        self.plan.spots.get(point).copied().filter(|spot| Spot::is_way(*spot)).map(|spot| spot.y)
    }

    pub(super) fn is_occupied(&self, point: Point) -> bool {
        self.is_occupied.get(point) != Some(&false)
    }

    pub(super) fn occupy(&mut self, points: impl IntoIterator<Item = Point>) {
        for point in points.into_iter().filter(|point| self.site.area().contains(*point)) {
            self.is_occupied[point] = true;
        }
    }

    /// Whether a column is dry, unclaimed and empty for `height` blocks above its ground.
    pub(super) fn is_vacant(&self, point: Point, height: i32) -> bool {
        self.claim(point) == Claim::Free && self.has_room(point, height)
    }

    pub(super) fn has_room(&self, point: Point, height: i32) -> bool {
        self.site.area().grown(-1).contains(point)
            && !self.is_occupied(point)
            && (!self.column(point).is_wet() || self.ground[point] >= self.column(point).surface)
            && (1..=height).all(|up| self.is_open(point.at(self.ground[point] + up)))
    }

    /// Whether a cell may be built in, and holds nothing but air or a plant of the site.
    pub(super) fn is_open(&self, pos: Pos) -> bool {
        self.may_change(pos)
            && match self.built.get(pos) {
                Some(state) => state.is_air(),
                None => matches!(self.site.cover(pos), Cover::Air | Cover::Plant),
            }
    }

    pub(super) fn get(&self, pos: Pos) -> &BlockState {
        self.built.get(pos).or_else(|| self.site.blocks.get(pos)).unwrap_or(&self.air)
    }

    pub(super) fn snapshot(&self) -> Snapshot<'_> {
        let (old, new) = (&*self.site.blocks, &self.built);
        Snapshot { new: new.whole_window(), old: old.whole_window(), palettes: [old.palette(), new.palette()] }
    }

    pub(super) fn is_changed(&self, pos: Pos) -> bool {
        self.built.id_at(pos) != BlockId::UNSET
    }

    pub(super) fn may_change(&self, pos: Pos) -> bool {
        if !self.site.bounds.contains(pos) {
            return false;
        }
        let column = self.column(Point::of(pos));
        !column.is_closed() && pos.y < column.ceiling
    }

    pub(super) fn set(&mut self, pos: Pos, state: &BlockState) {
        if self.may_change(pos) {
            self.replace(pos, state);
        }
    }

    /// Sets a block of the site, even over a building or under a protected tree. That is for removing plants whole.
    pub(super) fn replace(&mut self, pos: Pos, state: &BlockState) {
        self.built.set(pos, state);
        self.touch(pos);
    }

    pub(super) fn touch(&mut self, pos: Pos) {
        let top = &mut self.touched[Point::of(pos)];
        *top = pos.y.max(*top);
    }

    pub(super) fn clear(&mut self, pos: Pos) {
        if !self.get(pos).is_air() {
            self.set(pos, &BlockState::air());
        }
    }

    /// Fills a column from `low` to `high`.
    pub(super) fn fill(&mut self, point: Point, low: i32, high: i32, material: &Material) {
        for pos in (low..=high).map(|y| point.at(y)) {
            self.set(pos, material.at(pos));
        }
    }

    /// Clears a column above `y`: the ground, and the plants on it.
    pub(super) fn clear_above(&mut self, point: Point, y: i32) {
        let mut pos = point.at(y + 1);
        let top = self.ground[point].max(self.column(point).surface);
        while pos.y <= top || self.site.cover(pos) == Cover::Plant {
            // Where vines hung, a floor or a roof may have been built since.
            if pos.y <= top || !self.is_changed(pos) {
                self.clear(pos);
            }
            pos.y += 1;
        }
    }

    /// Brings a column's ground to `y`, with `top` as its surface and stone under any rise.
    pub(super) fn level(&mut self, point: Point, y: i32, top: &BlockState) {
        self.clear_above(point, y);
        self.fill(point, self.ground[point] + 1, y - 1, &self.civic(point)[Role::Stone]);
        self.set(point.at(y), top);
        self.ground[point] = y;
    }

    /// Levels a column, and gives it the turf that it had.
    pub(super) fn returf(&mut self, point: Point, y: i32) {
        let soil = self.site.soil(point).filter(|it| it.short_name() != "powder_snow");
        let turf = match soil.unwrap_or(self.civic(point)[Role::Stone].block()) {
            soil if soil.property("snowy").is_some() => soil.with("snowy", "false"),
            soil => soil.clone(),
        };
        if y == self.ground[point] { self.clear_above(point, y) } else { self.level(point, y, &turf) }
    }

    /// Stands a prop with its corner at `corner`, on ground that is made firm and bare. The caller has found all of
    /// its footprint free.
    pub(super) fn stand(&mut self, prop: &Prop, corner: Pos, turn: Turn, palette: &Palette) {
        let footprint = prop.footprint(Point::of(corner), turn);
        for point in footprint.points() {
            self.clear_above(point, corner.y - 1);
            let base = self.get(point.at(corner.y - 1));
            if !Body::of(base).is_full_cube() {
                self.set(point.at(corner.y - 1), self.civic(point)[Role::Stone].block());
            }
        }
        self.draw(prop, corner, turn, palette);
        self.occupy(footprint.points());
    }

    /// Only a prop's own blocks and creatures, whatever is there.
    pub(super) fn draw(&mut self, prop: &Prop, corner: Pos, turn: Turn, palette: &Palette) {
        for (pos, state) in prop.blocks(corner, turn, palette) {
            self.set(pos, &state);
        }
        self.built.entities.extend(prop.entities(corner, turn));
    }

    /// The height of a rectangle's ground, if it is level, and vacant for `height` blocks.
    pub(super) fn level_and_vacant(&self, rect: Rect, height: i32) -> Option<i32> {
        let y = *self.ground.get(rect.min)?;
        let fits = rect.points().all(|point| self.is_vacant(point, height) && self.ground[point] == y);
        if fits { Some(y) } else { None }
    }

    /// Copies the cells of a sketch that `keep` accepts, turned about its origin and then moved there.
    pub(super) fn paste(
        &mut self,
        sketch: &Volume,
        origin: Pos,
        turn: Turn,
        keep: impl Fn(&Self, Pos, &BlockState) -> bool,
    ) {
        // Each state is turned once, however many cells have it.
        let mut ids = vec![BlockId::UNSET; sketch.palette().len()];
        for (pos, id) in sketch.cells() {
            let placed = origin + turn.pos(pos);
            let state = &sketch.palette()[id.index()];
            if self.may_change(placed) && keep(self, placed, state) {
                if ids[id.index()] == BlockId::UNSET {
                    ids[id.index()] = self.built.intern(&turn.state(state));
                }
                self.built.set_id(placed, ids[id.index()]);
                self.touch(placed);
            }
        }

        for (pos, entity) in sketch.block_entities() {
            let placed = origin + turn.pos(pos);
            let id = ids[sketch.id_at(pos).index()];
            if id != BlockId::UNSET && self.built.id_at(placed) == id {
                self.built.set_block_entity(placed, entity.clone());
            }
        }
        for entity in sketch.entities() {
            self.built.add_entity(turn.entity(entity, origin));
        }
    }
}
